//! `bler` and `sim`. Each returns the command's JSON document.

use std::num::NonZeroU64;
use std::path::PathBuf;

use anyhow::{Context, Result, anyhow};
use bittrue_fixtures::NAMED_SCENARIOS;
use bittrue_jobs::bler::{Options, Sweep};
use bittrue_jobs::decoders::Decoder;
use bittrue_jobs::scenario::{Findings, Source, plan};
use bittrue_jobs::words::{
    parse_iterations, parse_levels, parse_rate, parse_size, parse_target_bler,
};
use bittrue_studies::Overrides;
use clap::ValueEnum;
use pyo3::exceptions::PyUserWarning;
use pyo3::prelude::*;

use crate::design::Design;
use crate::errors::raised;
use crate::waiting::finish;

/// The options of a sweep, as the command line would have them.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Words {
    k: String,
    ebn0_db: String,
    rate: Option<String>,
    decoders: Vec<String>,
    iterations: Option<String>,
    early_stop: bool,
    blocks: Option<String>,
    errors: String,
    max_blocks: String,
    target_bler: String,
    seed: String,
}

impl Words {
    fn options(&self) -> Result<Options> {
        let count =
            |text: &str| text.parse::<NonZeroU64>().context("it must be a whole number from 1 up");
        let decoder = |name: &String| {
            let names = Vec::from_iter(Decoder::value_variants().iter().map(|it| it.name()));
            Decoder::from_str(name, true).map_err(|_| {
                anyhow!("there is no decoder {name:?}; the decoders are {}", names.join(", "))
            })
        };
        Ok(Options {
            size: parse_size(&self.k).context("k")?,
            ebn0: parse_levels(&self.ebn0_db).context("ebn0_db")?,
            rate: self.rate.as_deref().map(parse_rate).transpose().context("rate")?,
            decoder: self.decoders.iter().map(decoder).collect::<Result<_>>()?,
            iterations: self
                .iterations
                .as_deref()
                .map(parse_iterations)
                .transpose()
                .context("iterations")?,
            no_early_stop: !self.early_stop,
            blocks: self.blocks.as_deref().map(count).transpose().context("blocks")?,
            errors: count(&self.errors).context("errors")?,
            max_blocks: count(&self.max_blocks).context("max_blocks")?,
            target_bler: parse_target_bler(&self.target_bler).context("target_bler")?,
            seed: self.seed.parse().context("seed must be a whole number from 0 up")?,
        })
    }
}

#[pyfunction]
pub fn bler(
    py: Python,
    words: Words,
    design: &Design,
    threads: u16,
    progress: Option<&Bound<PyAny>>,
) -> PyResult<String> {
    let sweep = py.detach(|| Sweep::new(&words.options()?, &design.0, &|| ())).map_err(raised)?;
    Ok(sweep.document(&finish(py, &sweep, threads, progress)?).to_string())
}

/// A scenario is its name or its file, or else its `text` under that name.
#[pyfunction]
pub fn sim(
    py: Python,
    scenario: (PathBuf, Option<String>),
    changes: (Vec<String>, Option<Design>),
    is_quick: bool,
    threads: u16,
    progress: Option<&Bound<PyAny>>,
) -> PyResult<String> {
    let source = &match scenario {
        (name, Some(text)) => Source::new(&name.to_string_lossy(), &text),
        (path, None) => Source::find(&path).map_err(raised)?,
    };
    if let Some(warning) = &source.warning {
        py.import("warnings")?
            .call_method1("warn", (warning, py.get_type::<PyUserWarning>(), 2))?;
    }
    let overrides = &Overrides { settings: changes.0, design: changes.1.map(|design| design.0) };
    let scenario = &py.detach(|| source.parse(overrides)).map_err(raised)?;
    let plan = py.detach(|| plan(scenario, is_quick)).map_err(raised)?;
    let result = finish(py, &plan, threads, progress)?;
    Ok(Findings { source, overrides, scenario, is_quick, result }.document().to_string())
}

/// The names of the scenarios that are built in.
#[pyfunction]
pub fn scenario_names() -> Vec<&'static str> {
    NAMED_SCENARIOS.iter().map(|&(name, _)| name).collect()
}
