//! The model's blocks.

use std::sync::{Mutex, PoisonError};

use bittrue_golden::downlink::Stages;
use bittrue_jobs::words::parse_stage;
use bittrue_rtlgen::entry::{Parameter, Signature};
use bittrue_rtlgen::model::{self, Output, Record};
use bittrue_rtlgen::{Entry, catalogue};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::design::Design;
use crate::errors::raised;
use crate::values::{members, object};

#[pyclass(frozen, module = "bittrue._bittrue")]
pub struct Model(Mutex<model::Model>);

#[pymethods]
impl Model {
    /// The stages that are named as `exceptions` take the other arithmetic.
    #[new]
    fn new(design: &Design, is_fixed: bool, exceptions: Vec<String>) -> PyResult<Self> {
        let mut stages = if is_fixed { Stages::ALL } else { Stages::NONE };
        for name in exceptions {
            let stage = parse_stage(&name).map_err(|why| raised(why.context(name)))?;
            stages = stages.with(stage, !is_fixed);
        }
        Ok(Self(Mutex::new(model::Model::new(&design.0, stages))))
    }

    fn run<'py>(&self, block: &str, inputs: &Bound<'py, PyDict>) -> PyResult<Bound<'py, PyAny>> {
        let (block, record) = (catalogue::find(block).map_err(raised)?, Record(members(inputs)?));
        let run = || self.0.lock().unwrap_or_else(PoisonError::into_inner).run(block, &record);
        let outputs = inputs.py().detach(run).map_err(raised)?;
        object(inputs.py(), Output::Record(outputs))
    }
}

/// The inputs and the outputs of one way to call a block. Optional inputs are in brackets.
type Fields = [String; 2];

/// Each block's name, summary and signatures.
#[pyfunction]
pub fn blocks() -> Vec<(&'static str, &'static str, Vec<Fields>)> {
    let fields = |it: &Signature| [&it.inputs, &it.outputs].map(|side| Parameter::list(side));
    let described =
        |it: &Entry| (it.name, it.summary, it.signatures().iter().map(fields).collect());
    catalogue::all().map(described).collect()
}
