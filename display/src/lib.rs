//! Tables, figures and numbers as people read them, for the report and for families' parts of it.
//!
//! This crate is private to Volery, and any of it may change.

#![doc(hidden)]
#![allow(missing_docs)]

pub mod figure;
pub mod table;
mod tabs;
pub mod text;

pub use tabs::tabs;
