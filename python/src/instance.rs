//! Built-in problems: from suites, files and arrays.

use std::sync::Arc;

use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use volery::campaign::Executor;
use volery::datasets::{self, Reference, Sources, arrays as from_arrays};
use volery::engine::pareto::Goal;
use volery::engine::{Direction, Error, Problem, ProblemSpec};
use volery::families::{self, NamedProblem};

use crate::errors::Raise;
use crate::library::built_in;
use crate::lock::{in_pool, released_if, whole};
use crate::{arrays, values};

/// Scoring more bits than this at once is worth releasing the interpreter's lock.
const MAX_LIGHT_BYTES: usize = 1 << 14;

#[pyclass(frozen, module = "volery._native")]
pub struct Instance {
    pub named: NamedProblem,
    pub problem: Arc<dyn Problem>,
}

impl Instance {
    fn of(named: impl Into<NamedProblem>) -> PyResult<Self> {
        let named = named.into();
        let problem = Executor::build(&built_in(), &named.spec).map_err(Raise::raise)?;
        Ok(Self { named, problem })
    }

    /// A file's notices are kept only if it has a layout, which arrays lack.
    fn of_arrays(read: Result<datasets::Instance, datasets::Error>) -> PyResult<Self> {
        let read = read.map_err(Raise::raise)?;
        let notices = read.interpretation.notices.clone();
        let mut named = notices
            .into_iter()
            .fold(NamedProblem::from(read), NamedProblem::notice);
        named.origin = "arrays".to_owned();
        Self::of(named)
    }
}

/// A name, a kind, data, and a known value with whether it is optimal.
type Parts = (String, String, Vec<u8>, Option<(f64, bool)>);

#[pymethods]
impl Instance {
    /// The reverse of `parts`, for another process.
    #[new]
    fn new(parts: Parts) -> PyResult<Self> {
        let (name, kind, payload, reference) = parts;
        let mut named = NamedProblem::new(&name, ProblemSpec { kind, payload });
        named.reference = reference.map(|(value, optimal)| Reference { value, optimal });
        Self::of(named)
    }

    fn parts(&self) -> Parts {
        let ProblemSpec { kind, payload } = self.named.spec.clone();
        (self.name().to_owned(), kind, payload, self.reference())
    }

    #[getter]
    fn name(&self) -> &str {
        &self.named.name
    }

    #[getter]
    fn bits(&self) -> usize {
        self.problem.bits()
    }

    #[getter]
    fn is_maximised(&self) -> bool {
        self.problem.direction() == Direction::Maximise
    }

    /// For each objective.
    #[getter]
    fn are_maximised(&self) -> Vec<bool> {
        let is_maximised = |goal: &Goal| goal.direction == Direction::Maximise;
        let goals = self.problem.pareto().map(|it| it.goals().iter());
        goals.map_or(vec![self.is_maximised()], |it| {
            it.map(is_maximised).collect()
        })
    }

    #[getter]
    fn reference(&self) -> Option<(f64, bool)> {
        let stated = self.named.reference.map(|it| (it.value, it.optimal));
        stated.or_else(|| Some((self.problem.optimum()?, true)))
    }

    #[getter]
    fn notices(&self) -> Vec<String> {
        let notes = self.named.notes.as_ref();
        notes.map_or(Vec::new(), |it| it.interpretation.notices.clone())
    }

    /// The values, one row after another, and the violation of each row.
    fn score(&self, py: Python<'_>, rows: &[u8]) -> PyResult<(Vec<f64>, Vec<f64>)> {
        let score = || -> Result<_, Error> {
            let candidates = arrays::candidates(rows, self.bits());
            let Some(pareto) = self.problem.pareto() else {
                let scores = self.problem.score_batch(&candidates)?;
                return Ok(scores.iter().map(|it| (it.value, it.violation)).unzip());
            };
            let measured = candidates.iter().map(|it| pareto.measure(it));
            let (values, violations): (Vec<_>, _) = measured.collect::<Result<_, _>>()?;
            Ok((values.concat(), violations))
        };
        released_if(py, rows.len() > MAX_LIGHT_BYTES, score).map_err(Raise::raise)
    }
}

/// The instances of what would be a `[[problems]]` entry.
#[pyfunction]
pub fn load(py: Python<'_>, keys: &str, threads: usize) -> PyResult<Vec<Instance>> {
    let keys = values::from_json(keys)?;
    let read = || families::of(&built_in()).read(&keys.to_entry()?, &Sources::disk(""));
    let build = |_: &_| {
        read()
            .map_err(Raise::raise)?
            .into_iter()
            .map(Instance::of)
            .collect()
    };
    whole(in_pool(py, threads, build)?)?
}

type Numbers<'py> = PyReadonlyArray1<'py, f64>;
type Indices<'py> = PyReadonlyArray1<'py, u32>;

#[pyfunction]
pub fn knapsack(
    py: Python<'_>,
    profits: Numbers<'_>,
    weights: Vec<Numbers<'_>>,
    capacities: Numbers<'_>,
) -> PyResult<Instance> {
    let weights: Vec<_> = weights.iter().map(copied).collect();
    let (profits, capacities) = (copied(&profits), copied(&capacities));
    py.detach(|| Instance::of_arrays(from_arrays::knapsack(&profits, &weights, &capacities)))
}

#[pyfunction]
pub fn qubo(
    py: Python<'_>,
    bits: usize,
    ends: [Indices<'_>; 2],
    weights: Numbers<'_>,
    is_maximised: bool,
) -> PyResult<Instance> {
    let (ends, weights, direction) = (
        zipped(&ends),
        copied(&weights),
        values::direction(is_maximised),
    );
    py.detach(|| Instance::of_arrays(from_arrays::qubo(bits, ends, &weights, direction)))
}

#[pyfunction]
pub fn max_cut(
    py: Python<'_>,
    nodes: usize,
    ends: [Indices<'_>; 2],
    weights: Numbers<'_>,
) -> PyResult<Instance> {
    let (ends, weights) = (zipped(&ends), copied(&weights));
    py.detach(|| Instance::of_arrays(from_arrays::max_cut(nodes, ends, &weights)))
}

fn copied(numbers: &Numbers<'_>) -> Vec<f64> {
    numbers.as_array().to_vec()
}

fn zipped([rows, columns]: &[Indices<'_>; 2]) -> Vec<(u32, u32)> {
    let (rows, columns) = (rows.as_array(), columns.as_array());
    rows.iter().copied().zip(columns.iter().copied()).collect()
}
