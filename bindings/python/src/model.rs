//! The model's blocks.

use std::sync::{Mutex, PoisonError};

use bittrue_golden::downlink::Stages;
use bittrue_jobs::model::{self, Block, Output, Record};
use bittrue_jobs::words::parse_stage;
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
        let (block, record) = (Block::named(block).map_err(raised)?, Record(members(inputs)?));
        let run = || self.0.lock().unwrap_or_else(PoisonError::into_inner).run(block, &record);
        let outputs = inputs.py().detach(run).map_err(raised)?;
        object(inputs.py(), Output::Record(outputs))
    }
}

/// Each block's name, inputs and outputs. Optional inputs are in brackets.
#[pyfunction]
pub fn blocks() -> Vec<(&'static str, &'static str, &'static str)> {
    Block::all().map(|block| (block.name, block.inputs, block.outputs)).collect()
}
