//! An algorithm written in Python, and what Python is told of ours.

use std::sync::Arc;
use std::sync::atomic::{AtomicPtr, Ordering};
use std::thread::{self, ThreadId};

use numpy::PyArray2;
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use volery::engine::{self, Description, Parameter, Registry, Settings, Value};

use crate::errors::{Stop, set_aside};
use crate::lock::is_heavy;
use crate::run::Subject;
use crate::{arrays, values};

#[pyclass(frozen, from_py_object, module = "volery._native")]
#[derive(Clone)]
pub struct Algorithm {
    description: Description,
    /// It takes a `Search`, a seed and the parameters.
    function: Arc<Py<PyAny>>,
    keys: Vec<String>,
}

#[pymethods]
impl Algorithm {
    #[new]
    fn new(
        function: Py<PyAny>,
        name: &str,
        title: &str,
        revision: u32,
        defaults: &str,
    ) -> PyResult<Self> {
        const HELP: &str = "a keyword of the Python function";
        let mut description = Description::new(name, title).revision(revision);
        let mut keys = Vec::new();
        for (key, default) in values::parameters(defaults)? {
            if description.parameters.iter().any(|it| it.name == key) {
                return Err(PyValueError::new_err(format!(
                    "every algorithm has a parameter `{key}`, so give that of {name} another name"
                )));
            }
            let parameter = match default {
                Value::Bool(flag) => Parameter::flag(&key, flag, HELP),
                Value::Integer(whole) => {
                    Parameter::integer(&key, whole, -(1 << 53)..=1 << 53, HELP)
                }
                Value::Number(number) => {
                    Parameter::number(&key, number, f64::NEG_INFINITY..=f64::INFINITY, HELP)
                }
                _ => continue,
            };
            description = description.parameter(parameter);
            keys.push(key);
        }
        Ok(Self {
            description,
            function: Arc::new(function),
            keys,
        })
    }
}

impl Algorithm {
    fn call(
        &self,
        py: Python<'_>,
        settings: &Settings,
        search: &mut engine::Search<'_>,
    ) -> PyResult<()> {
        let own = settings
            .all()
            .filter(|(key, _)| self.keys.iter().any(|it| it == key));
        let (parameters, seed) = (as_dict(py, own)?, search.rng().next_u64());
        let lent = Search {
            bits: search.bits(),
            is_heavy: is_heavy(search.bits(), settings),
            thread: thread::current().id(),
            search: AtomicPtr::new(std::ptr::from_mut(search).cast()),
        };
        let lent = Loan(Bound::new(py, lent)?);
        self.function
            .call1(py, (&lent.0, seed, parameters))
            .map(drop)
    }
}

impl engine::Algorithm for Algorithm {
    fn describe(&self) -> Description {
        self.description.clone()
    }

    fn run(
        &self,
        settings: &Settings,
        search: &mut engine::Search<'_>,
    ) -> Result<(), engine::Stop> {
        Python::attach(|py| match self.call(py, settings, search) {
            Err(error) if !error.is_instance_of::<Stop>(py) => {
                Err(search.fail(set_aside(py, error)))
            }
            _ => Ok(()),
        })
    }
}

/// The engine's `Search`, while a Python algorithm runs.
#[pyclass(frozen, module = "volery._native")]
pub struct Search {
    #[pyo3(get)]
    bits: usize,
    is_heavy: bool,
    thread: ThreadId,
    /// Null while it is in use, and once the run is over.
    search: AtomicPtr<engine::Search<'static>>,
}

/// Ends the loan however the algorithm ends, since Python may keep the object.
struct Loan<'py>(Bound<'py, Search>);

impl Drop for Loan<'_> {
    fn drop(&mut self) {
        (self.0.get().search).store(std::ptr::null_mut(), Ordering::Relaxed);
    }
}

struct Borrowed<'a, 'b>(&'a mut engine::Search<'b>);

// SAFETY: it is only handed to `detach`, whose closure runs on the same thread.
unsafe impl Send for Borrowed<'_, '_> {}

impl Borrowed<'_, '_> {
    /// Each call but the first is an iteration, so no algorithm can miss its budget.
    fn evaluate(self, candidates: &mut [engine::Bits]) -> Result<Vec<f64>, engine::Stop> {
        if self.0.evaluations() > 0 {
            self.0.next_iteration()?;
        }
        let mut fitness = Vec::with_capacity(candidates.len());
        self.0
            .evaluate_batch(candidates, &mut fitness)
            .map(|()| fitness)
    }
}

impl Search {
    fn with<T>(&self, work: impl FnOnce(&mut engine::Search<'_>) -> T) -> PyResult<T> {
        let take = || self.search.swap(std::ptr::null_mut(), Ordering::Relaxed);
        let taken = (thread::current().id() == self.thread).then(take);
        let Some(search) = taken.filter(|it| !it.is_null()) else {
            return Err(PyRuntimeError::new_err(
                "a search can be used only by its own algorithm, on its own thread, until that returns",
            ));
        };
        // SAFETY: the pointer is null once `Algorithm::call` gives up its exclusive borrow, which is
        // further up this thread's stack. It is null during `work` too, so nothing else has it.
        let done = work(unsafe { &mut *search });
        self.search.store(search, Ordering::Relaxed);
        Ok(done)
    }
}

type Evaluated<'py> = (Vec<f64>, Option<Bound<'py, PyArray2<bool>>>);

#[pymethods]
impl Search {
    /// The fitness of each row, and the rows if a repair has changed any.
    fn evaluate<'py>(&self, py: Python<'py>, rows: &[u8]) -> PyResult<Evaluated<'py>> {
        let given = arrays::candidates(rows, self.bits);
        let mut candidates = given.clone();
        let fitness = self.with(|search| {
            let search = Borrowed(search);
            crate::lock::released_if(py, self.is_heavy, || search.evaluate(&mut candidates))
        })?;
        let fitness = fitness.map_err(|_| Stop::new_err(()))?;
        let changed = (candidates != given).then(|| arrays::rows(py, &candidates));
        Ok((fitness, changed.transpose()?))
    }

    #[getter]
    fn progress(&self) -> PyResult<f64> {
        self.with(|search| search.progress())
    }

    #[getter]
    fn evaluations(&self) -> PyResult<u64> {
        self.with(|search| search.evaluations())
    }
}

pub fn as_dict<'py, 'a>(
    py: Python<'py>,
    parameters: impl Iterator<Item = (&'a str, &'a Value)>,
) -> PyResult<Bound<'py, PyDict>> {
    let dict = PyDict::new(py);
    for (key, value) in parameters {
        dict.set_item(key, values::to_python(py, value)?)?;
    }
    Ok(dict)
}

/// The defaults of each built-in algorithm that can run on `problem`, by name.
#[pyfunction]
pub fn describe_algorithms(
    py: Python<'_>,
    problem: Option<Subject>,
) -> PyResult<Bound<'_, PyDict>> {
    let all = PyDict::new(py);
    for algorithm in Registry::builtin().algorithms() {
        let description = algorithm.describe();
        let Ok(settings) = description.resolve(&[]) else {
            continue;
        };
        let suits = |it: &Subject| engine::check(it.problem(), algorithm, &settings).is_ok();
        if problem.as_ref().is_none_or(suits) {
            all.set_item(description.name, as_dict(py, settings.all())?)?;
        }
    }
    Ok(all)
}
