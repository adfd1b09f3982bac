//! Maps errors to Python's built-in exceptions.

use std::io;

use pyo3::PyErr;
use pyo3::exceptions::{PyRuntimeError, PyValueError};

/// `RuntimeError` for a tool, an `OSError` for a file, and `ValueError` for all other bad input.
pub fn raised(error: impl Into<anyhow::Error>) -> PyErr {
    let error = error.into();
    let message = format!("{error:#}");
    if error.is::<bittrue_testbench::Error>() {
        return PyRuntimeError::new_err(message);
    }
    match error.downcast_ref::<io::Error>() {
        Some(cause) => io::Error::new(cause.kind(), message).into(),
        None => PyValueError::new_err(message),
    }
}
