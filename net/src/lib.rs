//! How Volery reaches a server: whose certificate it trusts, and whether a failure is worth
//! waiting out. The queue and the client share it. Nothing here is meant for use outside Volery.

#![doc(hidden)]

mod dial;
mod fault;
mod trust;
mod wait;

pub use dial::{Dialer, Socket, first_answer};
pub use fault::{Fault, Prospect};
pub use trust::{provider, verifier};
pub use wait::Wait;
