//! Errors on their way to Python, and Python's on their way through the engine.

use std::cell::Cell;
use std::fmt::Display;

use pyo3::exceptions::{
    PyBaseException, PyConnectionError, PyOSError, PyRuntimeError, PyValueError,
};
use pyo3::prelude::*;
use volery::embedding::Failure;
use volery::engine::{Error, ErrorKind, RunError};

pyo3::create_exception!(
    volery,
    Stop,
    PyBaseException,
    "The run is over. `Search.evaluate` raises it, and an algorithm lets it pass."
);

thread_local! {
    /// The engine's errors hold only text, so the exception itself waits here.
    static RAISED: Cell<Option<PyErr>> = const { Cell::new(None) };
}

/// Keeps an exception for [`raised`], and gives the reason that fails its run.
pub fn set_aside(py: Python<'_>, error: PyErr) -> Error {
    let describe = || {
        let module = py.import("volery._scores")?;
        module
            .call_method1("describe", (error.clone_ref(py).into_value(py),))?
            .extract()
    };
    let reason: String = describe().unwrap_or_else(|_: PyErr| error.to_string());
    drop(RAISED.replace(Some(error)));
    Error::new(reason)
}

/// The exception that failed this thread's last run, if one did.
pub fn raised() -> PyResult<()> {
    RAISED.take().map_or(Ok(()), Err)
}

/// The libraries' advice names the command's flags.
fn in_python_terms(message: impl Display) -> String {
    let flags = [
        ("add --force", "pass force=True"),
        ("--out", "`out`"),
        ("--seconds", "`seconds`"),
        ("--coordinator", "`coordinator`"),
        (" --ca ", " VOLERY_CA "),
    ];
    let message = message.to_string();
    (flags.iter()).fold(message, |text, (flag, keyword)| text.replace(flag, keyword))
}

fn of_kind(kind: ErrorKind, message: impl Display) -> PyErr {
    let message = in_python_terms(message);
    match kind {
        ErrorKind::Io | ErrorKind::Busy => PyOSError::new_err(message),
        ErrorKind::Network => PyConnectionError::new_err(message),
        ErrorKind::Score | ErrorKind::Cancelled => PyRuntimeError::new_err(message),
        _ => PyValueError::new_err(message),
    }
}

/// An error of one of Volery's libraries.
pub trait Raise {
    fn raise(self) -> PyErr;
}

macro_rules! raise_by_kind {
    ($($type:ty),*) => {$(
        impl Raise for $type {
            fn raise(self) -> PyErr {
                of_kind(self.kind(), self)
            }
        }
    )*};
}

raise_by_kind!(
    Error,
    RunError,
    volery::campaign::Error,
    volery::datasets::Error,
    volery_client::Error
);

impl Raise for Failure {
    fn raise(self) -> PyErr {
        match self {
            Self::Input(message) => of_kind(ErrorKind::Input, message),
            Self::Work(message) => PyRuntimeError::new_err(in_python_terms(message)),
        }
    }
}
