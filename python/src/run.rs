//! One run, either done at once or stepped through by ask and tell.

use std::ops::ControlFlow;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, LazyLock, Mutex, MutexGuard};

use numpy::PyArray2;
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use volery::datasets::keys::{fold, suggest};
use volery::datasets::text::quote;
use volery::engine::{self, Bits, Budget, Problem, Registry, RunError, RunOptions, Settings};

use crate::algorithm::{Algorithm, as_dict};
use crate::errors::{Raise, raised};
use crate::foreign::Foreign;
use crate::function::{Calls, Function, paired};
use crate::instance::Instance;
use crate::lock::{is_heavy, locked, released_if, watched, whole};
use crate::stepper::Stepper;
use crate::tracker::{State, Tracker};
use crate::{arrays, values};

static BUILT_IN: LazyLock<Registry> = LazyLock::new(Registry::builtin);

#[derive(FromPyObject)]
pub enum Subject {
    Function(Py<Function>),
    Instance(Py<Instance>),
}

impl Subject {
    pub fn problem(&self) -> &dyn Problem {
        match self {
            Self::Function(function) => &*function.get().0,
            Self::Instance(instance) => &*instance.get().problem,
        }
    }

    fn function(&self) -> Option<&Foreign<Calls>> {
        match self {
            Self::Function(function) => Some(&function.get().0),
            Self::Instance(_) => None,
        }
    }
}

#[derive(FromPyObject)]
enum Choice {
    Named(String),
    Python(Py<Algorithm>),
}

impl Choice {
    fn algorithm(&self) -> PyResult<&dyn engine::Algorithm> {
        match self {
            Self::Python(algorithm) => Ok(algorithm.get()),
            Self::Named(name) => built_in_algorithm(name),
        }
    }
}

pub fn built_in_algorithm(name: &str) -> PyResult<&'static dyn engine::Algorithm> {
    BUILT_IN
        .algorithm(&fold(name).replace('_', "-"))
        .ok_or_else(|| {
            let names: Vec<_> = BUILT_IN.algorithms().map(|it| it.describe().name).collect();
            let (quoted, advice) = (quote(name), suggest(name, &names));
            PyValueError::new_err(format!("there is no algorithm {quoted}; {advice}"))
        })
}

/// All of a run but its problem.
struct Setup {
    choice: Choice,
    settings: Settings,
    budget: Budget,
    seed: u64,
    target: Option<f64>,
    starts: Vec<Bits>,
    tracker: Mutex<Tracker>,
}

impl Setup {
    fn run(
        &self,
        problem: &dyn Problem,
        cancel: Option<&AtomicBool>,
        mut should_stop: impl FnMut() -> bool,
    ) -> Result<(), RunError> {
        let algorithm = (self.choice.algorithm()).expect("`Run::new` has found it");
        let mut options = RunOptions::new(self.seed, self.budget);
        (options.target, options.starts) = (self.target, &self.starts);
        (options.cancel, options.keep_if_cancelled) = (cancel, true);
        let outcome = engine::run_watched(problem, algorithm, &self.settings, &options, |now| {
            locked(&self.tracker).see(now);
            match should_stop() {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            }
        })?;
        locked(&self.tracker).end(&outcome);
        Ok(())
    }
}

type Steps = Stepper<Result<(), RunError>>;

#[pyclass(frozen, module = "volery._native")]
pub struct Run {
    subject: Subject,
    setup: Arc<Setup>,
    is_heavy: bool,
    stepper: Mutex<Option<Steps>>,
    #[pyo3(get)]
    label: String,
    #[pyo3(get)]
    scores_generations: bool,
}

#[pymethods]
impl Run {
    #[new]
    fn new(
        problem: Subject,
        algorithm: Choice,
        parameters: &str,
        budget: &str,
        seed: u64,
        target: Option<f64>,
        starts: &[u8],
    ) -> PyResult<Self> {
        let (description, bits) = (algorithm.algorithm()?.describe(), problem.problem().bits());
        let settings = (description.resolve(&values::parameters(parameters)?))
            .map_err(|error| PyValueError::new_err(error.message))?;
        engine::check(problem.problem(), algorithm.algorithm()?, &settings)
            .map_err(Raise::raise)?;
        Ok(Self {
            label: description.label(&settings),
            scores_generations: description.scores_generations,
            is_heavy: is_heavy(bits, &settings),
            setup: Arc::new(Setup {
                choice: algorithm,
                settings,
                budget: serde_json::from_str(budget)
                    .map_err(|error| PyValueError::new_err(error.to_string()))?,
                seed,
                target,
                starts: arrays::candidates(starts, bits),
                tracker: Mutex::default(),
            }),
            subject: problem,
            stepper: Mutex::default(),
        })
    }

    /// Does the whole run. It ends early once `should_stop` returns true.
    fn execute(&self, py: Python<'_>, should_stop: Option<Py<PyAny>>) -> PyResult<()> {
        let run = |cancel: Option<&AtomicBool>| {
            let mut exception = None;
            let ended = self.setup.run(self.subject.problem(), cancel, || {
                let ask = |it: &Py<PyAny>| Python::attach(|py| it.call0(py)?.is_truthy(py));
                let answer = should_stop.as_ref().map_or(Ok(false), ask);
                answer.unwrap_or_else(|error| {
                    exception = Some(error);
                    true
                })
            });
            let ended = ended.map_err(|error| raised().err().unwrap_or_else(|| error.raise()));
            exception.map_or(ended, Err)
        };
        match (&self.subject, &self.setup.choice) {
            (Subject::Instance(_), Choice::Named(_)) => {
                whole(watched(py, |_| Ok(()), |cancel| run(Some(cancel)))?)?
            }
            _ => released_if(py, self.is_heavy, || run(None)),
        }
    }

    /// The candidates that wait for their scores. There are none once the run is over.
    fn ask<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray2<bool>>> {
        let mut stepper = self.stepper()?;
        arrays::rows(py, self.advance(py, &mut stepper)?.asked())
    }

    fn tell(&self, py: Python<'_>, values: Vec<f64>, violations: Vec<f64>) -> PyResult<()> {
        let mut stepper = self.stepper()?;
        let stepper = self.advance(py, &mut stepper)?;
        let scores = paired(values, violations, stepper.asked().len())?;
        self.function()?.source.count(scores.len());
        stepper.tell(py, scores);
        Ok(())
    }

    /// Counts what was scored of a batch that never came back to the run.
    fn salvage(&self, rows: &[u8], values: Vec<f64>, violations: Vec<f64>) -> PyResult<()> {
        let Some(Foreign { shape, source, .. }) = self.subject.function() else {
            return Ok(());
        };
        let candidates = arrays::candidates(rows, shape.bits);
        for (bits, score) in candidates
            .iter()
            .zip(paired(values, violations, candidates.len())?)
        {
            source.count(1);
            locked(&self.setup.tracker).offer(bits, score, source.scored(), shape.direction);
        }
        Ok(())
    }

    /// Nothing until a candidate has been scored.
    fn state<'py>(&self, py: Python<'py>) -> Option<State<'py>> {
        let head = locked(&self.setup.tracker).head();
        let counts = (self.subject.function()).map(|it| (it.source.scored(), it.source.called()));
        head.state(py, self.subject.problem().direction(), counts)
    }

    fn trace(&self, start: usize) -> Vec<(u64, f64)> {
        let tracker = locked(&self.setup.tracker);
        tracker.trace.get(start..).unwrap_or_default().to_vec()
    }

    fn has_reached_target(&self) -> bool {
        let best = locked(&self.setup.tracker)
            .score()
            .filter(|it| it.is_feasible());
        let direction = self.subject.problem().direction();
        (best.zip(self.setup.target))
            .is_some_and(|(best, target)| direction.reaches(best.value, target))
    }

    fn parameters<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        as_dict(py, self.setup.settings.all())
    }
}

impl Run {
    fn function(&self) -> PyResult<&Foreign<Calls>> {
        let is_built_in = matches!(self.setup.choice, Choice::Named(_));
        (self.subject.function().filter(|_| is_built_in))
            .ok_or_else(|| PyValueError::new_err("ask and tell need a built-in algorithm"))
    }

    /// Waiting could be for a thread that needs the interpreter's lock, or for this one.
    fn stepper(&self) -> PyResult<MutexGuard<'_, Option<Steps>>> {
        (self.stepper.try_lock())
            .map_err(|_| PyRuntimeError::new_err("this optimizer is busy with another call"))
    }

    /// Takes the run to where it needs scores, or to its end.
    fn advance<'a>(
        &self,
        py: Python<'_>,
        stepper: &'a mut Option<Steps>,
    ) -> PyResult<&'a mut Steps> {
        let function = self.function()?;
        let stepper = match stepper {
            Some(stepper) => stepper,
            None => {
                let setup = Arc::clone(&self.setup);
                let run = move |problem: &dyn Problem| setup.run(problem, None, || false);
                stepper.insert(Stepper::new(py, function.shape, self.is_heavy, run)?)
            }
        };
        stepper.advance(py, &function.source)?;
        match stepper.ended().cloned() {
            Some(Err(error)) => Err(error.raise()),
            _ => Ok(stepper),
        }
    }
}
