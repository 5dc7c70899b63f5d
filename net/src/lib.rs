//! How Volery reaches a server: whose certificate it trusts, and whether a failure is worth
//! waiting out; and how its own servers keep strangers out. Nothing here is meant for use outside Volery.

#![doc(hidden)]

mod dial;
mod fault;
mod guard;
mod trust;
mod wait;

pub use dial::{Dialer, Socket, first_answer};
pub use fault::{Fault, Prospect};
pub use guard::{acceptor, check_token, is_token};
pub use trust::{provider, verifier};
pub use wait::Wait;
