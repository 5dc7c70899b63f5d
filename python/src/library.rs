//! Volery's problems and algorithms together with those written in Python, and plans made of them.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use volery::campaign::{self, Planner, Proofs, Sources};
use volery::datasets::{Error, text};
use volery::engine::{self, Direction, Problem, ProblemSpec, Registry};
use volery::families::{Family, NamedProblem, Outline, Request};

use crate::algorithm::Algorithm;
use crate::errors::Raise;
use crate::foreign::Foreign;
use crate::function::{Calls, Function};
use crate::instance::Instance;
use crate::lock::{in_pool, whole};
use crate::plan::Plan;
use crate::values;

pub fn built_in() -> Registry {
    let mut registry = Registry::builtin();
    volery::families::complete(&mut registry);
    registry
}

/// A Python problem is a family of one instance. Its kind is its name, and its revision its
/// version, so workers take only its tasks if they have both. No spec can name any other code.
#[derive(Clone)]
pub struct Offered {
    kind: String,
    revision: u32,
    pub function: Arc<Foreign<Calls>>,
}

/// Its bits and direction, and whether it has constraints and a repair. Seeds depend on it.
type Payload = (usize, Direction, bool, bool);

impl Offered {
    fn named(&self, name: &str) -> NamedProblem {
        let shape = self.function.shape;
        let payload: Payload = (
            shape.bits,
            shape.direction,
            shape.is_constrained,
            shape.has_repair,
        );
        let mut named = NamedProblem::new(name, ProblemSpec::new(&self.kind, &payload));
        named.origin.clone_from(&self.kind);
        named
    }
}

impl Family for Offered {
    fn describe(&self) -> Outline {
        Outline::new(&self.kind, "A problem written in Python").revision(self.revision)
    }

    fn read(&self, request: &Request<'_>) -> Result<Vec<NamedProblem>, Error> {
        let keys = request.keys();
        if let Some(field) = keys.get("parameters").or(keys.get("file")) {
            return Err(field.error(format!(
                "a Python problem takes no `{}`; its module defines all of it",
                field.key()
            )));
        }
        let name = self.kind.split_once(':').map_or(&*self.kind, |it| it.1);
        Ok(vec![self.named(name)])
    }

    fn build(&self, spec: &ProblemSpec) -> Result<Arc<dyn Problem>, Error> {
        if *spec != self.named("").spec {
            return Err(Error::new(format!(
                "`{}` has other bits, another direction, or other constraints here than when the campaign \
                 was planned, under the same version; raise its `version`",
                self.kind
            )));
        }
        Ok(Arc::clone(&self.function) as _)
    }
}

pub struct Contents {
    pub registry: Registry,
    /// By kind.
    pub problems: HashMap<String, Offered>,
    pub algorithms: Vec<&'static str>,
}

#[pyclass(frozen, module = "volery._native")]
pub struct Library(pub Arc<Contents>);

#[derive(FromPyObject)]
enum Given {
    Kind(String),
    Instance(Py<Instance>),
}

#[pymethods]
impl Library {
    /// Each problem comes with its kind and its revision.
    #[new]
    fn new(problems: Vec<(String, u32, Py<Function>)>, algorithms: Vec<Algorithm>) -> Self {
        let mut contents = Contents {
            registry: built_in(),
            problems: HashMap::new(),
            algorithms: Vec::new(),
        };
        for (kind, revision, function) in problems {
            let function = Arc::clone(&function.get().0);
            let offered = Offered {
                kind,
                revision,
                function,
            };
            offered.clone().register(&mut contents.registry);
            contents.problems.insert(offered.kind.clone(), offered);
        }
        for algorithm in algorithms {
            (contents.algorithms).push(engine::Algorithm::describe(&algorithm).name);
            contents.registry.add_algorithm(algorithm);
        }
        Self(Arc::new(contents))
    }

    fn plan_file(&self, py: Python<'_>, path: PathBuf, threads: usize) -> PyResult<Plan> {
        let text = text::read(&path).map_err(Raise::raise)?;
        let (file, folder) = (
            path.display().to_string(),
            path.parent().unwrap_or(Path::new("")),
        );
        self.plan_with(py, folder, threads, |planner| planner.plan(&file, &text))
    }

    /// Plans a campaign's keys on problems that are given with their names.
    fn plan(
        &self,
        py: Python<'_>,
        keys: &str,
        problems: Vec<(String, Given)>,
        threads: usize,
    ) -> PyResult<Plan> {
        let named = |(name, given): (String, Given)| match given {
            Given::Kind(kind) => (self.0.problems.get(&kind).map(|it| it.named(&name)))
                .ok_or_else(|| PyValueError::new_err(format!("there is no problem {kind}"))),
            Given::Instance(instance) => {
                let mut named = instance.get().named.clone();
                named.name = name;
                Ok(named)
            }
        };
        let problems = problems.into_iter().map(named).collect::<PyResult<_>>()?;
        let keys = values::from_json(keys)?;
        self.plan_with(py, Path::new(""), threads, |planner| {
            planner.plan_values(&keys, problems)
        })
    }

    /// The reverse of `Plan.encode`, for another process.
    fn decode(&self, plan: &[u8]) -> PyResult<Plan> {
        Ok(Plan::new(
            &self.0,
            campaign::Plan::decode(plan).map_err(Raise::raise)?,
        ))
    }
}

impl Library {
    fn plan_with(
        &self,
        py: Python<'_>,
        folder: &Path,
        threads: usize,
        plan: impl FnOnce(Planner<'_>) -> Result<campaign::Plan, campaign::Error> + Send,
    ) -> PyResult<Plan> {
        let planned = in_pool(py, threads, |cancel| {
            let (sources, tables) = (Sources::disk(folder), volery::report::published_tables());
            let proofs = Proofs::in_cache();
            let planner = Planner::new(&self.0.registry, &sources);
            plan(
                planner
                    .published_tables(&tables)
                    .proofs(&proofs)
                    .cancel(cancel),
            )
        });
        Ok(Plan::new(&self.0, whole(planned?)?.map_err(Raise::raise)?))
    }
}
