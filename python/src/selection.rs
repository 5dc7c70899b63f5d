//! Feature selection on arrays, for `volery.sklearn`.

use std::any::Any;
use std::sync::Arc;

use numpy::{PyReadonlyArray1, PyReadonlyArray2};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use volery::engine::{Bits, Problem, ProblemSpec};
use volery::families::NamedProblem;
use volery_features::{Dataset, Feature, KIND, Protocol, Question, Selection, Split, Target};

use crate::arrays;
use crate::errors::{Raise, set_aside};
use crate::instance::Instance;

/// Classes or amounts.
#[derive(FromPyObject)]
pub enum Truth<'py> {
    Classes(PyReadonlyArray1<'py, u32>),
    Amounts(PyReadonlyArray1<'py, f64>),
}

fn target(truth: &Truth<'_>) -> Target {
    match truth {
        Truth::Classes(codes) => Target::Classes(codes.as_array().to_vec()),
        Truth::Amounts(amounts) => Target::Amounts(amounts.as_array().to_vec()),
    }
}

fn protocol(json: &str) -> PyResult<Protocol> {
    serde_json::from_str(json).map_err(|error| PyValueError::new_err(error.to_string()))
}

/// It is run in this process and never stored, so its spec stays empty.
fn instance(problem: Arc<dyn Problem>) -> Instance {
    let named = NamedProblem::new("the selection", ProblemSpec::new(KIND, &()));
    Instance { named, problem }
}

/// The rows of each fold. Classes and groups are codes below the number of rows.
#[pyfunction]
pub fn deal_folds(
    truth: Truth<'_>,
    groups: Option<Vec<u32>>,
    folds: usize,
    seed: u64,
) -> Vec<Vec<u32>> {
    let data = Dataset {
        features: Vec::new(),
        target: target(&truth),
        groups,
    };
    let protocol = Protocol {
        folds,
        test_share: 0.0,
        ..Protocol::default()
    };
    Split::new(&data, &protocol, seed, 1).folds
}

/// A selection by nearest neighbours, and the evaluations that it usually gets.
#[pyfunction]
pub fn selection(
    py: Python<'_>,
    table: PyReadonlyArray2<'_, f64>,
    is_categorical: Vec<bool>,
    truth: Truth<'_>,
    settings: &str,
    threads: usize,
) -> PyResult<(Instance, u64)> {
    let table = table.as_array();
    volery_features::limits::check(table.nrows(), table.ncols()).map_err(Raise::raise)?;
    let columns = table.columns().into_iter().zip(is_categorical);
    let features = columns.map(|(column, is_categorical)| match is_categorical {
        true => Feature::Categories(column.iter().map(|&code| code as u32).collect()),
        false => Feature::Numbers(column.to_vec()),
    });
    let data = Dataset {
        features: features.collect(),
        target: target(&truth),
        groups: None,
    };
    let protocol = protocol(settings)?;
    let selection = py.detach(|| Question { data, protocol }.first_run(0));
    let selection = selection.map_err(Raise::raise)?.with_threads(threads);
    let evaluations = selection.usual_evaluations();
    Ok((instance(Arc::new(selection)), evaluations))
}

/// A selection by a function that gives a candidate's error.
#[pyfunction]
pub fn selection_by(features: usize, settings: &str, error: Py<PyAny>) -> PyResult<Instance> {
    let judge = move |bits: &Bits| {
        Python::attach(|py| {
            let answer = error.bind(py).call1((arrays::one(py, bits),));
            (answer.and_then(|it| it.extract())).map_err(|exception| set_aside(py, exception))
        })
    };
    let problem = volery_features::judged_by(features, &protocol(settings)?, judge);
    Ok(instance(problem.map_err(Raise::raise)?))
}

/// The cross-validated error of one candidate of a [`selection`].
#[pyfunction]
pub fn cv_error(py: Python<'_>, instance: &Instance, row: &[u8]) -> Option<f64> {
    let selection: &Selection = (&*instance.problem as &dyn Any).downcast_ref()?;
    let bits = arrays::candidates(row, selection.bits()).pop()?;
    Some(py.detach(|| selection.cv_error(&bits)))
}
