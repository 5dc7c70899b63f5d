//! The algorithms and kinds of problem that a program knows.

use std::any::Any;
use std::collections::BTreeMap;
use std::sync::Arc;

use crate::{
    Algorithm, Description, Error, Problem, ProblemSpec, Revisions, algorithms, limits, problems,
};

type Builder = dyn Fn(&ProblemSpec) -> Result<Arc<dyn Problem>, Error> + Send + Sync;

#[derive(Clone)]
struct Kind {
    build: Arc<Builder>,
    revisions: Revisions,
    /// Its family, whose files and reports are beyond the engine.
    family: Option<Arc<dyn Any + Send + Sync>>,
}

/// Finds algorithms by name, and builds problems from their specs.
#[derive(Clone)]
pub struct Registry {
    algorithms: Vec<(&'static str, Arc<dyn Algorithm>)>,
    problems: BTreeMap<String, Kind>,
}

impl Registry {
    /// Everything that comes with Volery.
    pub fn builtin() -> Self {
        let mut registry = Self {
            algorithms: Vec::new(),
            problems: BTreeMap::new(),
        };
        algorithms::register(&mut registry);
        for kinds in problems::ALL {
            for name in kinds.names {
                registry.add_kind(name, kinds.revisions, None, kinds.build);
            }
        }
        registry
    }

    /// Adds an algorithm, in place of any other of its name.
    pub fn add_algorithm(&mut self, algorithm: impl Algorithm + 'static) -> &mut Self {
        let name = algorithm.describe().name;
        self.algorithms.retain(|(other, _)| *other != name);
        self.algorithms.push((name, Arc::new(algorithm)));
        self
    }

    /// Adds a kind of problem. Specs arrive over the network, so `build` must check what it reads.
    pub fn add_problem(
        &mut self,
        kind: &str,
        build: impl Fn(&ProblemSpec) -> Result<Arc<dyn Problem>, Error> + Send + Sync + 'static,
    ) -> &mut Self {
        self.add_kind(kind, Revisions::FIRST, None, build);
        self
    }

    /// Adds a kind of problem that belongs to a family.
    #[doc(hidden)]
    pub fn add_kind(
        &mut self,
        kind: &str,
        revisions: Revisions,
        family: Option<Arc<dyn Any + Send + Sync>>,
        build: impl Fn(&ProblemSpec) -> Result<Arc<dyn Problem>, Error> + Send + Sync + 'static,
    ) {
        let build = Arc::new(build);
        self.problems.insert(
            kind.to_owned(),
            Kind {
                build,
                revisions,
                family,
            },
        );
    }

    /// The family that a kind was added with.
    #[doc(hidden)]
    pub fn family(&self, kind: &str) -> Option<&(dyn Any + Send + Sync)> {
        self.problems.get(kind)?.family.as_deref()
    }

    /// All the revisions of a kind of problem, if this program has it.
    #[doc(hidden)]
    pub fn revisions(&self, kind: &str) -> Option<Revisions> {
        Some(self.problems.get(kind)?.revisions)
    }

    /// The revision of a kind of problem, if this program has it.
    pub fn problem_revision(&self, kind: &str) -> Option<u32> {
        Some(self.revisions(kind)?.problem)
    }

    /// An algorithm's revision on a kind of problem. That of `auto` belongs to the kind's family,
    /// if it has a method of its own.
    pub fn algorithm_revision(&self, algorithm: &Description, kind: &str) -> u32 {
        let kind = self.problems.get(kind).filter(|_| algorithm.uses_solvers);
        (kind.and_then(|kind| kind.revisions.auto)).unwrap_or(algorithm.revision)
    }

    /// The algorithm of this name, in any letter case.
    pub fn algorithm(&self, name: &str) -> Option<&dyn Algorithm> {
        let found = self
            .algorithms
            .iter()
            .find(|(known, _)| known.eq_ignore_ascii_case(name));
        found.map(|(_, algorithm)| algorithm.as_ref())
    }

    /// Every algorithm, in the order of adding.
    pub fn algorithms(&self) -> impl Iterator<Item = &dyn Algorithm> {
        self.algorithms
            .iter()
            .map(|(_, algorithm)| algorithm.as_ref())
    }

    /// Every kind of problem, sorted.
    pub fn problem_kinds(&self) -> impl Iterator<Item = &str> {
        self.problems.keys().map(String::as_str)
    }

    /// Builds a problem.
    ///
    /// # Errors
    /// If its kind is unknown, or its data is invalid or passes the [`limits`].
    pub fn build(&self, spec: &ProblemSpec) -> Result<Arc<dyn Problem>, Error> {
        let kind = self.problems.get(&spec.kind).ok_or_else(|| {
            let known: Vec<_> = self.problem_kinds().collect();
            let (kind, known) = (&spec.kind, known.join(", "));
            Error::new(format!(
                "this program has no problem of kind {kind:?}; it has {known}"
            ))
        })?;
        let problem = (kind.build)(spec)?;
        limits::check_bits(problem.bits())?;
        Ok(problem)
    }
}
