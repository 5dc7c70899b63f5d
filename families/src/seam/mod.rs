//! What a family brings, and how generic code finds it. Nothing here names a family.

mod entrances;
mod families;
mod family;
mod named;
mod notes;
mod outline;
mod part;
mod request;
#[cfg(test)]
mod tests;

pub use families::Families;
pub(crate) use family::register_missing;
pub use family::{Explanation, Family};
pub use named::{MAX_INSTANCE_BYTES, NamedProblem};
pub use notes::Notes;
pub use outline::Outline;
pub use part::{BestRun, Measure, Part, Section, Solved, StoredRun};
pub use request::Request;
