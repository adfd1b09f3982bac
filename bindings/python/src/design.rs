//! A design.

use std::path::{Path, PathBuf};

use bittrue_fixtures::{design_to_toml, find_design, with_placed_settings};
use bittrue_jobs::model::Output;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use serde_json::json;

use crate::errors::raised;
use crate::values::{members, object};

/// Word lengths and an architecture: a named design, a file or another design, with `fields` changed.
#[pyclass(frozen, eq, from_py_object, module = "bittrue")]
#[derive(Clone, PartialEq)]
pub struct Design(pub bittrue_golden::Design);

#[derive(FromPyObject)]
enum Base<'py> {
    Design(PyRef<'py, Design>),
    #[pyo3(annotation = "str | os.PathLike")]
    Name(PathBuf),
}

#[pymethods]
impl Design {
    #[new]
    #[pyo3(signature = (base = None, /, **fields))]
    fn new(base: Option<Base>, fields: Option<&Bound<PyDict>>) -> PyResult<Self> {
        let base = match base {
            Some(Base::Design(design)) => design.0.clone(),
            Some(Base::Name(name)) => find_design(&name).map_err(raised)?,
            None => find_design(Path::new("default")).map_err(raised)?,
        };
        let fields = fields.map(members).transpose()?.unwrap_or_default();
        let settings = fields.into_iter().filter(|(_, value)| !value.is_null());
        let settings = settings.map(|(key, value)| {
            [key.clone(), value.to_string().replace('"', ""), format!("{key}={value}")]
        });
        with_placed_settings(&base, settings).map(Self).map_err(raised)
    }

    /// Each key of a design file, and its value.
    #[getter]
    fn fields<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        object(py, Output::Plain(json!(self.0.fields())))
    }

    /// A design file.
    fn to_toml(&self) -> String {
        design_to_toml(&self.0)
    }

    fn __repr__(&self) -> String {
        let (usual, own) =
            (json!(bittrue_golden::Design::default().fields()), json!(self.0.fields()));
        let changed =
            own.as_object().into_iter().flatten().filter(|&(key, value)| usual[key] != *value);
        let changed = changed.map(|(key, value)| match value.as_bool() {
            Some(flag) => format!("{key}={}", if flag { "True" } else { "False" }),
            None => format!("{key}={value}"),
        });
        format!("Design({})", changed.collect::<Vec<_>>().join(", "))
    }

    fn __getnewargs_ex__<'py>(&self, py: Python<'py>) -> PyResult<((&str,), Bound<'py, PyAny>)> {
        Ok((("default",), self.fields(py)?))
    }
}

/// The names of the designs that are built in.
#[pyfunction]
pub fn design_names() -> Vec<&'static str> {
    bittrue_fixtures::design_names().collect()
}
