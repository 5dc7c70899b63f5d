//! Generates the code.
fn main() {}
