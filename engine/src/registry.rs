//! The algorithms and kinds of problem that a program knows.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::{Algorithm, Error, Problem, ProblemSpec, algorithms, limits, problems};

type Builder = dyn Fn(&ProblemSpec) -> Result<Arc<dyn Problem>, Error> + Send + Sync;

/// Finds algorithms by name, and builds problems from their specs.
#[derive(Clone)]
pub struct Registry {
    algorithms: Vec<(&'static str, Arc<dyn Algorithm>)>,
    problems: BTreeMap<String, Arc<Builder>>,
}

impl Registry {
    /// Everything that comes with Volery.
    pub fn builtin() -> Self {
        let mut registry = Self {
            algorithms: Vec::new(),
            problems: BTreeMap::new(),
        };
        algorithms::register(&mut registry);
        problems::register(&mut registry);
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
        self.problems.insert(kind.to_owned(), Arc::new(build));
        self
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

    /// Every kind of problem.
    pub fn problem_kinds(&self) -> impl Iterator<Item = &str> {
        self.problems.keys().map(String::as_str)
    }

    /// Builds a problem.
    ///
    /// # Errors
    /// If its kind is unknown, or its data is invalid or passes the [`limits`].
    pub fn build(&self, spec: &ProblemSpec) -> Result<Arc<dyn Problem>, Error> {
        let build = self.problems.get(&spec.kind).ok_or_else(|| {
            let known: Vec<_> = self.problem_kinds().collect();
            let (kind, known) = (&spec.kind, known.join(", "));
            Error::new(format!(
                "this program has no problem of kind {kind:?}; it has {known}"
            ))
        })?;
        let problem = build(spec)?;
        limits::check_bits(problem.bits())?;
        Ok(problem)
    }
}
