//! A Python function as a problem.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use numpy::{PyArray1, PyArrayMethods};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyFloat, PyInt, PyType};
use volery::engine::{Bits, Error, Score};

use crate::errors::set_aside;
use crate::foreign::{Foreign, Shape, Source, only};
use crate::lock::locked;
use crate::memory::Memory;
use crate::{arrays, values};

/// As often as the interpreter lets other threads run. A function written in C never does.
const TURN: Duration = Duration::from_millis(5);
const CALLS_PER_READING: u64 = 32;

/// What a function takes, and what it gives.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    /// A candidate; a number.
    One,
    /// Rows; a number for each.
    Rows,
    /// Rows; their values and their violations, which the package has checked.
    Checked,
}

pub struct Calls {
    function: Py<PyAny>,
    form: Form,
    repair: Option<Py<PyAny>>,
    /// The package's `Checks`, which takes whatever is not plainly a good score.
    checks: Py<PyAny>,
    numpy_integer: Py<PyType>,
    /// The infinity that would beat everything.
    unbeatable: f64,
    memory: Option<Memory>,
    /// Candidates that have been scored, and those of them that reached the function.
    scored: AtomicU64,
    called: AtomicU64,
    turn: Mutex<Instant>,
}

#[pyclass(frozen, module = "volery._native")]
pub struct Function(pub Arc<Foreign<Calls>>);

#[pymethods]
impl Function {
    #[new]
    #[pyo3(signature = (function, *, form, checks, bits, is_maximised, is_constrained, takes_batches, repair, cache, optimum))]
    #[allow(clippy::too_many_arguments)]
    fn new(
        function: Bound<'_, PyAny>,
        form: &str,
        checks: Py<PyAny>,
        bits: usize,
        is_maximised: bool,
        is_constrained: bool,
        takes_batches: bool,
        repair: Option<Py<PyAny>>,
        cache: bool,
        optimum: Option<f64>,
    ) -> PyResult<Self> {
        let shape = Shape {
            bits,
            direction: values::direction(is_maximised),
            is_constrained,
            has_repair: repair.is_some(),
            takes_batches,
            optimum,
        };
        let source = Calls {
            numpy_integer: function.py().import("numpy")?.getattr("int64")?.extract()?,
            function: function.unbind(),
            form: match form {
                "one" => Form::One,
                "rows" => Form::Rows,
                _ => Form::Checked,
            },
            repair,
            checks,
            unbeatable: shape.direction.orient(f64::INFINITY),
            memory: cache.then(Memory::default),
            scored: AtomicU64::new(0),
            called: AtomicU64::new(0),
            turn: Mutex::new(Instant::now()),
        };
        Ok(Self(Arc::new(Foreign::new(shape, source))))
    }
}

impl Calls {
    pub fn scored(&self) -> u64 {
        self.scored.load(Ordering::Relaxed)
    }

    pub fn called(&self) -> u64 {
        self.called.load(Ordering::Relaxed)
    }

    /// Counts candidates that did not come from the memory.
    pub fn count(&self, count: usize) {
        self.scored.fetch_add(count as u64, Ordering::Relaxed);
        self.called.fetch_add(count as u64, Ordering::Relaxed);
    }

    pub fn scores(&self, py: Python<'_>, candidates: &[Bits]) -> PyResult<Vec<Score>> {
        self.let_others_in(py, candidates.len())?;
        let scores = match &self.memory {
            Some(memory) => memory.recall(candidates, |new| self.call(py, new)),
            None => self.call(py, candidates),
        }?;
        self.scored
            .fetch_add(candidates.len() as u64, Ordering::Relaxed);
        Ok(scores)
    }

    /// The commonest case allocates nothing but its array.
    fn score_one(&self, py: Python<'_>, candidate: &Bits) -> PyResult<Score> {
        if self.form != Form::One || self.memory.is_some() {
            return self.scores(py, std::slice::from_ref(candidate)).map(only);
        }
        self.let_others_in(py, 1)?;
        let score = self.call_one(py, candidate)?;
        self.count(1);
        Ok(score)
    }

    /// Signals, and other threads.
    fn let_others_in(&self, py: Python<'_>, candidates: usize) -> PyResult<()> {
        let reads_clock = candidates > 1 || self.scored().is_multiple_of(CALLS_PER_READING);
        if reads_clock && locked(&self.turn).elapsed() >= TURN {
            py.detach(|| ());
            *locked(&self.turn) = Instant::now();
        }
        py.check_signals()
    }

    fn call_one(&self, py: Python<'_>, candidate: &Bits) -> PyResult<Score> {
        let given = self
            .function
            .bind(py)
            .call1((arrays::one(py, candidate),))?;
        self.number(&given, candidate).map(Score::feasible)
    }

    fn call(&self, py: Python<'_>, candidates: &[Bits]) -> PyResult<Vec<Score>> {
        let function = self.function.bind(py);
        let scores = match self.form {
            Form::One => candidates.iter().map(|it| self.call_one(py, it)).collect(),
            Form::Rows => {
                let given = function.call1((arrays::rows(py, candidates)?,))?;
                Ok(self
                    .numbers(&given, candidates)?
                    .into_iter()
                    .map(Score::feasible)
                    .collect())
            }
            Form::Checked => {
                let (values, violations) = function
                    .call1((arrays::rows(py, candidates)?,))?
                    .extract()?;
                paired(values, violations, candidates.len())
            }
        }?;
        self.called
            .fetch_add(candidates.len() as u64, Ordering::Relaxed);
        Ok(scores)
    }

    fn is_score(&self, value: &f64) -> bool {
        !value.is_nan() && *value != self.unbeatable
    }

    fn number(&self, given: &Bound<'_, PyAny>, candidate: &Bits) -> PyResult<f64> {
        let py = given.py();
        let is_plain = given.get_type_ptr().cast() == self.numpy_integer.as_ptr()
            || given.is_instance_of::<PyInt>()
            || given.is_instance_of::<PyFloat>();
        match is_plain.then(|| given.extract()) {
            Some(Ok(value)) if self.is_score(&value) => Ok(value),
            _ => (self.checks.bind(py))
                .call_method1("value", (given, arrays::one(py, candidate)))?
                .extract(),
        }
    }

    fn numbers(&self, given: &Bound<'_, PyAny>, candidates: &[Bits]) -> PyResult<Vec<f64>> {
        let py = given.py();
        let plain = match given.cast_exact::<PyArray1<i64>>() {
            Ok(whole) => {
                (whole.to_vec().ok()).map(|it| it.into_iter().map(|it| it as f64).collect())
            }
            Err(_) => (given.cast_exact::<PyArray1<f64>>().ok()).and_then(|it| it.to_vec().ok()),
        };
        match plain {
            Some(values)
                if values.len() == candidates.len()
                    && values.iter().all(|it| self.is_score(it)) =>
            {
                Ok(values)
            }
            _ => (self.checks.bind(py))
                .call_method1("values", (given, arrays::rows(py, candidates)?))?
                .extract(),
        }
    }

    pub fn repair_in_place(&self, py: Python<'_>, candidate: &mut Bits) -> PyResult<()> {
        if let Some(repair) = &self.repair {
            let repaired = repair.bind(py).call1((arrays::one(py, candidate),))?;
            let mut found =
                arrays::candidates(repaired.cast::<PyBytes>()?.as_bytes(), candidate.len());
            *candidate = found
                .pop()
                .ok_or_else(|| PyValueError::new_err("the repair gave no candidate"))?;
        }
        Ok(())
    }
}

/// The scores of `count` candidates.
pub fn paired(values: Vec<f64>, violations: Vec<f64>, count: usize) -> PyResult<Vec<Score>> {
    if (values.len(), violations.len()) != (count, count) {
        return Err(PyValueError::new_err(format!(
            "{count} candidates need as many scores"
        )));
    }
    let pairs = values.into_iter().zip(violations);
    Ok(pairs
        .map(|(value, violation)| Score { value, violation })
        .collect())
}

impl Source for Calls {
    fn score_all(&self, candidates: &[Bits]) -> Result<Vec<Score>, Error> {
        Python::attach(|py| (self.scores(py, candidates)).map_err(|error| set_aside(py, error)))
    }

    fn score(&self, candidate: &Bits) -> Result<Score, Error> {
        Python::attach(|py| (self.score_one(py, candidate)).map_err(|error| set_aside(py, error)))
    }

    fn check_signals(&self) -> Result<(), Error> {
        Python::attach(|py| py.check_signals().map_err(|error| set_aside(py, error)))
    }

    fn repair(&self, candidate: &mut Bits) -> Result<(), Error> {
        Python::attach(|py| {
            (self.repair_in_place(py, candidate)).map_err(|error| set_aside(py, error))
        })
    }
}
