//! The kinds of problem of one family, as the engine knows them.

use std::sync::Arc;

use crate::{Error, Problem, ProblemSpec};

/// What a family's stored runs depend on, besides their instance, algorithm and settings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Revisions {
    /// Of its problems: their scores and their abilities.
    pub problem: u32,
    /// Of `auto` on them, if they have a method of their own. Otherwise `auto`'s own holds.
    pub auto: Option<u32>,
}

impl Revisions {
    /// Those of a family that has never changed, and has no method of its own.
    pub const FIRST: Self = Self {
        problem: 1,
        auto: None,
    };
}

/// A family whose problems are in the engine, where [`Registry::builtin`](crate::Registry::builtin)
/// has always had them.
#[derive(Clone, Copy)]
pub struct Kinds {
    /// The kinds of its specs.
    pub names: &'static [&'static str],
    /// Raised whenever results change. The golden pins insist.
    pub revisions: Revisions,
    /// Builds a spec of any of those kinds.
    pub build: fn(&ProblemSpec) -> Result<Arc<dyn Problem>, Error>,
}
