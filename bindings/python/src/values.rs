//! From Python's values to a record's, and from a block's outputs to NumPy.

use bittrue_rtlgen::model::Output;
use numpy::IntoPyArray;
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyComplex, PyDict, PyFloat, PyInt, PyList, PyRange, PyString, PyTuple};
use serde_json::{Map, Value};

/// Deeper than any block's input is nested. It stops the recursion on a list that contains itself.
const MAX_DEPTH: usize = 8;

pub fn members(fields: &Bound<PyDict>) -> PyResult<Map<String, Value>> {
    members_at(fields, 0)
}

fn members_at(fields: &Bound<PyDict>, depth: usize) -> PyResult<Map<String, Value>> {
    let member = |(key, field): (Bound<PyAny>, Bound<PyAny>)| {
        let key: String = key.extract()?;
        Ok((key.clone(), value(&key, &field, depth)?))
    };
    fields.iter().map(member).collect()
}

fn value(name: &str, object: &Bound<PyAny>, depth: usize) -> PyResult<Value> {
    // JSON has no infinity, so a record takes it as text.
    let real =
        |real: f64| if real.is_finite() { Value::from(real) } else { real.to_string().into() };
    if depth > MAX_DEPTH {
        return Err(PyValueError::new_err(format!("{name} nests more than {MAX_DEPTH} deep")));
    }
    Ok(if object.is_none() {
        Value::Null
    } else if let Ok(number) = object.cast::<PyFloat>() {
        real(number.value())
    } else if let Ok(flag) = object.cast::<PyBool>() {
        flag.is_true().into()
    } else if object.is_instance_of::<PyInt>() {
        object.extract::<i64>().map(Value::from).or_else(|_| object.extract().map(real))?
    } else if let Ok(number) = object.cast::<PyComplex>() {
        [real(number.real()), real(number.imag())].into()
    } else if let Ok(text) = object.cast::<PyString>() {
        text.to_cow()?.into()
    } else if let Ok(fields) = object.cast::<PyDict>() {
        members_at(fields, depth + 1)?.into()
    } else if object.is_instance_of::<PyList>()
        || object.is_instance_of::<PyTuple>()
        || object.is_instance_of::<PyRange>()
    {
        object.try_iter()?.map(|item| value(name, &item?, depth + 1)).collect::<PyResult<_>>()?
    } else if object.hasattr("tolist")? {
        value(name, &object.call_method0("tolist")?, depth + 1)?
    } else {
        let kind = object.get_type().name()?;
        return Err(PyTypeError::new_err(format!(
            "{name} has a {kind}, which is no number, word or array"
        )));
    })
}

pub fn object<'py>(py: Python<'py>, output: Output) -> PyResult<Bound<'py, PyAny>> {
    match output {
        Output::Bits(bits) => {
            Ok(Vec::from_iter(bits.into_iter().map(u8::from)).into_pyarray(py).into_any())
        }
        Output::Integers(values) => Ok(values.into_pyarray(py).into_any()),
        Output::Singles(values) => Ok(values.into_pyarray(py).into_any()),
        Output::Reals(values) => Ok(values.into_pyarray(py).into_any()),
        Output::Complex(values) => Ok(values.into_pyarray(py).into_any()),
        Output::List(items) => {
            let are_rows =
                items.iter().all(|item| matches!(item, Output::Integers(_) | Output::Complex(_)));
            let list = list(py, items)?;
            if are_rows { py.import("numpy")?.call_method1("array", (list,)) } else { Ok(list) }
        }
        Output::Record(fields) => record(py, fields),
        Output::Plain(Value::Null) => Ok(py.None().into_bound(py)),
        Output::Plain(Value::Bool(flag)) => flag.into_bound_py_any(py),
        Output::Plain(Value::String(text)) => text.into_bound_py_any(py),
        Output::Plain(Value::Number(number)) => match number.as_i64() {
            Some(whole) => whole.into_bound_py_any(py),
            None => number.as_f64().into_bound_py_any(py),
        },
        Output::Plain(Value::Array(items)) => list(py, items.into_iter().map(Output::Plain)),
        Output::Plain(Value::Object(fields)) => {
            record(py, fields.into_iter().map(|(name, field)| (name, Output::Plain(field))))
        }
    }
}

fn list<'py>(
    py: Python<'py>,
    items: impl IntoIterator<Item = Output>,
) -> PyResult<Bound<'py, PyAny>> {
    let items = items.into_iter().map(|item| object(py, item));
    items.collect::<PyResult<Vec<_>>>()?.into_bound_py_any(py)
}

fn record<'py>(
    py: Python<'py>,
    fields: impl IntoIterator<Item = (String, Output)>,
) -> PyResult<Bound<'py, PyAny>> {
    let record = PyDict::new(py);
    fields.into_iter().try_for_each(|(name, field)| record.set_item(name, object(py, field)?))?;
    Ok(record.into_any())
}
