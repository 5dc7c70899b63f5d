//! One run on several objectives, and the measures of a front.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use numpy::PyArray2;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};
use volery::engine::pareto::{self, Goal, MAX_VALUE, ObjectiveSpace, Objectives, Pareto};
use volery::engine::{Bits, Error, Problem, Repairer, Rng, RunOptions};

use crate::algorithm::as_dict;
use crate::errors::Raise;
use crate::instance::Instance;
use crate::lock::{is_heavy, locked, released_if, watched};
use crate::run::built_in_algorithm;
use crate::{arrays, values};

/// An exception cancels the run and waits here, so that the front so far is kept.
#[derive(Default)]
struct Interruption {
    flag: AtomicBool,
    exception: Mutex<Option<PyErr>>,
}

/// A Python function, as the package describes it.
#[derive(FromPyObject)]
pub struct Function {
    /// From rows to their values, one row after another, and their violations. It checks both.
    measure: Py<PyAny>,
    repair: Option<Py<PyAny>>,
    bits: usize,
    are_maximised: Vec<bool>,
    is_constrained: bool,
    batch: bool,
}

struct Calls(Function, Arc<Interruption>);

impl Calls {
    fn attempt<T>(&self, call: impl FnOnce(Python<'_>) -> PyResult<T>) -> Option<T> {
        let Interruption { flag, exception } = &*self.1;
        if flag.load(Ordering::Relaxed) {
            return None;
        }
        let keep = |error| {
            *locked(exception) = Some(error);
            flag.store(true, Ordering::Relaxed);
        };
        Python::attach(call).map_err(keep).ok()
    }

    /// After an exception, every candidate is the worst there is.
    fn violations(&self, candidates: &[Bits], values: &mut [f64]) -> Vec<f64> {
        let measured: Option<(Vec<f64>, Vec<f64>)> = self.attempt(|py| {
            let rows = arrays::rows(py, candidates)?;
            self.0.measure.bind(py).call1((rows,))?.extract()
        });
        match measured.filter(|it| (it.0.len(), it.1.len()) == (values.len(), candidates.len())) {
            Some((own, violations)) => {
                values.copy_from_slice(&own);
                violations
            }
            None => vec![f64::INFINITY; candidates.len()],
        }
    }
}

fn goals(are_maximised: &[bool]) -> Vec<Goal> {
    let goal = |(at, &is_maximised)| Goal::new(&format!("f{at}"), values::direction(is_maximised));
    (1..).zip(are_maximised).map(goal).collect()
}

impl Objectives for Calls {
    fn bits(&self) -> usize {
        self.0.bits
    }

    fn goals(&self) -> Vec<Goal> {
        goals(&self.0.are_maximised)
    }

    fn measure(&self, bits: &Bits, values: &mut [f64]) -> Result<f64, Error> {
        Ok(self.violations(std::slice::from_ref(bits), values)[0])
    }

    fn measure_batch(&self, all: &[Bits], values: &mut [f64]) -> Option<Result<Vec<f64>, Error>> {
        Some(Ok(self.violations(all, values)))
    }

    fn prefers_batches(&self) -> bool {
        self.0.batch
    }

    fn is_constrained(&self) -> bool {
        self.0.is_constrained || self.0.repair.is_some()
    }

    fn repairer(&self) -> Option<&dyn Repairer> {
        self.0.repair.as_ref().map(|_| self as _)
    }
}

impl Repairer for Calls {
    fn repair(&self, bits: &mut Bits, _: f64, _: &mut Rng) -> Result<(), Error> {
        let repaired = self.0.repair.as_ref().and_then(|repair| {
            self.attempt(|py| {
                let given = repair.bind(py).call1((arrays::one(py, bits),))?;
                Ok(arrays::candidates(given.cast::<PyBytes>()?.as_bytes(), bits.len()).pop())
            })
        });
        repaired.flatten().iter().for_each(|it| bits.copy_from(it));
        Ok(())
    }

    fn is_required(&self) -> bool {
        true
    }
}

#[derive(FromPyObject)]
pub enum Subject {
    Instance(Py<Instance>),
    Function(Function),
}

#[derive(IntoPyObject)]
pub struct Traced<'py> {
    values: Vec<Vec<f64>>,
    bits: Bound<'py, PyArray2<bool>>,
    evaluations: u64,
    iterations: u64,
    algorithm: String,
    parameters: Bound<'py, PyDict>,
    /// What ended the run early.
    exception: Option<PyErr>,
}

#[pyfunction]
pub fn trace_front<'py>(
    py: Python<'py>,
    subject: Subject,
    algorithm: &str,
    parameters: &str,
    budget: &str,
    seed: u64,
    starts: &[u8],
) -> PyResult<Traced<'py>> {
    let (algorithm, interruption) = (built_in_algorithm(algorithm)?, Arc::default());
    let description = algorithm.describe();
    let settings = (description.resolve(&values::parameters(parameters)?))
        .map_err(|error| PyValueError::new_err(error.message))?;
    let budget =
        serde_json::from_str(budget).map_err(|it| PyValueError::new_err(it.to_string()))?;
    let is_python = matches!(subject, Subject::Function(_));
    let problem: Arc<dyn Problem> = match subject {
        Subject::Instance(instance) => Arc::clone(&instance.get().problem),
        Subject::Function(own) => {
            Arc::new(Pareto::new(Calls(own, Arc::clone(&interruption))).map_err(Raise::raise)?)
        }
    };
    // Nothing beats this, so no time goes to a hypervolume, and no call to finding a reference point.
    let goals = problem.pareto().map_or(&[][..], Pareto::goals);
    let corner: Vec<f64> = goals
        .iter()
        .map(|it| it.direction.orient(MAX_VALUE))
        .collect();
    let starts = arrays::candidates(starts, problem.bits());
    let run = |cancel: &AtomicBool| {
        let mut options = RunOptions::new(seed, budget);
        (options.starts, options.reference_point) = (&starts, Some(&corner[..]));
        (options.cancel, options.keep_if_cancelled) = (Some(cancel), true);
        pareto::run(&*problem, algorithm, &settings, &options)
    };
    let (ended, exception) = match is_python {
        true => {
            let is_heavy = is_heavy(problem.bits(), &settings);
            let ended = released_if(py, is_heavy, || run(&interruption.flag));
            (ended, locked(&interruption.exception).take())
        }
        false => watched(py, |_| Ok(()), run)?,
    };
    let (outcome, front) = match ended {
        Ok(ended) => ended,
        Err(error) => return Err(exception.unwrap_or_else(|| error.raise())),
    };
    let (values, bits): (_, Vec<Bits>) = front.into_iter().map(|it| (it.values, it.bits)).unzip();
    Ok(Traced {
        values,
        bits: arrays::rows(py, &bits)?,
        evaluations: outcome.evaluations,
        iterations: outcome.iterations,
        algorithm: description.label(&settings),
        parameters: as_dict(py, settings.all())?,
        exception,
    })
}

type Points = Vec<Vec<f64>>;

fn space(
    are_maximised: &[bool],
    reference_point: Vec<f64>,
    exact_front: Points,
) -> PyResult<ObjectiveSpace> {
    let space = ObjectiveSpace {
        goals: goals(are_maximised),
        reference_point,
        exact_front,
    };
    space.check().map(|()| space).map_err(Raise::raise)
}

#[pyfunction]
pub fn hypervolume(
    py: Python<'_>,
    points: Points,
    are_maximised: Vec<bool>,
    reference_point: Vec<f64>,
) -> PyResult<f64> {
    let space = space(&are_maximised, reference_point, Vec::new())?;
    Ok(py.detach(|| space.hypervolume(&points)))
}

/// Reports use it. It is here, with `ranks`, so that tests can hold both against another program.
#[pyfunction]
pub fn igd_plus(
    points: Points,
    are_maximised: Vec<bool>,
    exact_front: Points,
) -> PyResult<Option<f64>> {
    Ok(space(&are_maximised, vec![0.0; are_maximised.len()], exact_front)?.igd_plus(&points))
}

#[pyfunction]
pub fn ranks(points: Points, are_maximised: Vec<bool>) -> PyResult<Vec<usize>> {
    let space = space(&are_maximised, vec![0.0; are_maximised.len()], points)?;
    Ok(pareto::ranks(&space.goals, &space.exact_front))
}
