//! The one trait that a family implements.

use std::sync::Arc;

use serde_json::{Map, Value};
use volery_datasets::Error;
use volery_engine::{Bits, Problem, ProblemSpec, Registry};

use super::{NamedProblem, Outline, Part, Request, Solved};

/// A family of problems: its files, its problems and its part of the report.
///
/// Its best method, its repair and its other abilities belong to the [`Problem`] that it builds.
pub trait Family: Send + Sync + 'static {
    /// Its name, its revisions, and the layouts, suites and keys that it reads.
    fn describe(&self) -> Outline;

    /// Reads the instances of one entry of a campaign, or of the file given to `volery solve`.
    ///
    /// By default, the entry's `file` and `parameters` go into one spec as they are, for
    /// `ProblemInput` to unpack.
    ///
    /// # Errors
    /// With what is wrong, where, and what to do.
    fn read(&self, request: &Request<'_>) -> Result<Vec<NamedProblem>, Error> {
        request.unread().map(|problem| vec![problem])
    }

    /// Builds the problem of a spec that [`read`](Self::read) gave. That happens when a campaign is
    /// planned, and again on each worker.
    ///
    /// # Errors
    /// If the data is not valid. Specs arrive over the network, so check them, sizes above all.
    fn build(&self, spec: &ProblemSpec) -> Result<Arc<dyn Problem>, Error>;

    /// Whether a `file` with no `format` is in the family's first layout. Added families are asked
    /// before Volery's own.
    fn recognises(&self, _request: &Request<'_>) -> bool {
        false
    }

    /// Its part of a report that has these instances of it.
    ///
    /// # Errors
    /// If a spec is damaged.
    fn report(&self, _instances: &[Solved<'_>]) -> Result<Part, Error> {
        Ok(Part::default())
    }

    /// What `volery solve` says of a solution, besides its value.
    #[doc(hidden)]
    fn explain(&self, _problem: &NamedProblem, solution: &Bits) -> Explanation {
        let ones: Vec<_> = solution.ones().map(|bit| (bit + 1).to_string()).collect();
        let text = format!(
            "{} of {} bits, counted from 1: {}",
            ones.len(),
            solution.len(),
            ones.join(" ")
        );
        Explanation {
            rows: vec![["ones".to_owned(), text]],
            json: Map::new(),
        }
    }

    /// Adds the family to `registry`, in place of any other that has its name.
    fn register(self, registry: &mut Registry)
    where
        Self: Sized,
    {
        register(&(Arc::new(self) as Arc<dyn Family>), registry);
    }
}

/// A solution in its family's terms.
#[derive(Default)]
pub struct Explanation {
    /// A name and a value each, for people.
    pub rows: Vec<[String; 2]>,
    /// More keys for `--json`.
    pub json: Map<String, Value>,
}

fn register(family: &Arc<dyn Family>, registry: &mut Registry) {
    let outline = family.describe();
    for kind in &outline.kinds {
        let builder = Arc::clone(family);
        let build = move |spec: &ProblemSpec| {
            let for_engine =
                |error: Error| volery_engine::Error::new(error.to_string()).of_kind(error.kind());
            builder.build(spec).map_err(for_engine)
        };
        registry.add_kind(
            kind,
            outline.revisions,
            Some(Arc::new(Arc::clone(family))),
            build,
        );
    }
}

/// The family that [`Family::register`] left with a kind.
pub(super) fn registered(registry: &Registry, kind: &str) -> Option<Arc<dyn Family>> {
    registry.family(kind)?.downcast_ref().cloned()
}

/// Registers those of `families` of which `registry` has no kind.
pub(crate) fn register_missing(families: Vec<Arc<dyn Family>>, registry: &mut Registry) {
    for family in families {
        let is_missing = |kind: &String| registry.problem_revision(kind).is_none();
        if family.describe().kinds.iter().all(is_missing) {
            register(&family, registry);
        }
    }
}
