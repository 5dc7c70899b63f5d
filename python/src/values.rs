//! The keys of a campaign, which the package sends as JSON.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use volery::datasets::keys::Values;
use volery::engine::{Direction, Value};

use crate::errors::Raise;

pub fn from_json(text: &str) -> PyResult<Values> {
    let table: toml::Table = serde_json::from_str(text).map_err(|_| {
        PyValueError::new_err("a value is None or too large, which no campaign can hold")
    })?;
    Ok((table.iter()).fold(Values::new(), |values, (key, value)| values.set(key, value)))
}

/// An algorithm's parameters.
pub fn parameters(text: &str) -> PyResult<Vec<(String, Value)>> {
    let entry = from_json(text)?.to_entry().map_err(Raise::raise)?;
    let fields = entry.fields().iter();
    let read =
        fields.map(|field| Ok((field.key().to_owned(), field.value().map_err(Raise::raise)?)));
    read.collect()
}

pub fn to_python<'py>(py: Python<'py>, value: &Value) -> PyResult<Bound<'py, PyAny>> {
    use pyo3::IntoPyObjectExt;
    match *value {
        Value::Bool(flag) => flag.into_bound_py_any(py),
        Value::Integer(whole) => whole.into_bound_py_any(py),
        Value::Number(number) => number.into_bound_py_any(py),
        Value::Ramp(start, end) => (start, end).into_bound_py_any(py),
        _ => value.to_string().into_bound_py_any(py),
    }
}

pub fn direction(is_maximised: bool) -> Direction {
    match is_maximised {
        true => Direction::Maximise,
        false => Direction::Minimise,
    }
}
