//! What a `bt_model` holds, and how it runs a block of the catalogue.

use std::ffi::CString;
use std::path::Path;

use anyhow::{Context, Result, bail};
use bittrue_fixtures::{find_design, suggestion, with_settings};
use bittrue_golden::Design;
use bittrue_golden::downlink::Stages;
use bittrue_rtlgen::entry::Parameter;
use bittrue_rtlgen::model::{self, Output, Outputs, Record};
use bittrue_rtlgen::{Entry, catalogue};
use serde_json::{Map, Value};

use crate::codes::{codes_of, field_of};

pub(crate) struct Model {
    pub(crate) blocks: model::Model,
    pub(crate) pushed: Vec<i32>,
    /// The inputs of the next `bt_run`.
    pub(crate) fields: Vec<(String, Input)>,
    /// The last block, and all that it gave.
    pub(crate) last: Option<(&'static Entry, Outputs)>,
    pub(crate) result: Vec<i32>,
    /// The last block's soft output, once it has been asked for.
    pub(crate) soft: Option<Vec<i32>>,
    pub(crate) json: CString,
}

/// A field, as C gives it.
pub(crate) enum Input {
    Codes(Vec<i32>),
    Json(Value),
}

impl Model {
    pub(crate) fn open(design: &str, settings: &str) -> Result<Self> {
        let design = find_design(Path::new(if design.is_empty() { "default" } else { design }))?;
        let settings = Vec::from_iter(settings.split_whitespace().map(String::from));
        Ok(Self {
            blocks: model::Model::new(&with_settings(&design, &settings)?, Stages::ALL),
            pushed: Vec::new(),
            fields: Vec::new(),
            last: None,
            result: Vec::new(),
            soft: None,
            json: CString::default(),
        })
    }

    pub(crate) fn design(&self) -> &Design {
        self.blocks.design()
    }

    pub(crate) fn design_value(&self, field: &str) -> Result<i32> {
        let mut fields = serde_json::to_value(self.design().fields())?;
        fields["metric_bits"] = self.design().metric_bits().into();
        let value = fields[field.to_lowercase()]
            .as_i64()
            .with_context(|| format!("a design has no whole number called {field:?}"))?;
        Ok(value.try_into()?)
    }

    /// Clears the last results, so that a failed run cannot return stale ones.
    pub(crate) fn forget(&mut self) {
        (self.last, self.result, self.soft) = (None, Vec::new(), None);
    }

    pub(crate) fn run(
        &mut self,
        block: &str,
        fields: impl IntoIterator<Item = (String, Input)>,
    ) -> Result<()> {
        let block = catalogue::find(block)?;
        let inputs = Vec::from_iter(block.signatures().into_iter().flat_map(|it| it.inputs));
        let mut record = Map::new();
        for (name, given) in fields {
            let input = find(&inputs, &name, "input")?;
            let value = match given {
                Input::Codes(codes) => field_of(&codes, input, self.design()).context(name)?,
                Input::Json(value) => value,
            };
            record.insert(input.name.into(), value);
        }
        self.last = Some((block, self.blocks.run(block, &Record(record))?));
        Ok(())
    }

    /// An output of the last block.
    pub(crate) fn output(&self, name: &str) -> Result<(&Output, Parameter)> {
        let (block, outputs) = self.last.as_ref().context("no block has given a result")?;
        let mut declared = Vec::from_iter(block.signatures().into_iter().flat_map(|it| it.outputs));
        let given = |name: &str| outputs.iter().find(|it| it.0 == name).map(|it| &it.1);
        declared.retain(|it| given(it.name).is_some());
        let parameter = *find(&declared, name, "output")?;
        Ok((given(parameter.name).expect("the others are gone"), parameter))
    }

    pub(crate) fn codes(&self, name: &str) -> Result<Vec<i32>> {
        let (output, parameter) = self.output(name)?;
        codes_of(output, parameter.format(self.design())).context(parameter.name)
    }

    /// An output that is one number or flag.
    pub(crate) fn scalar(&self, name: &str) -> Option<i32> {
        self.codes(name).ok()?.pop()
    }
}

/// An exact match of the name wins over one in another letter case.
fn find<'a>(all: &'a [Parameter], name: &str, side: &str) -> Result<&'a Parameter> {
    let exact = all.iter().find(|it| it.name == name);
    match exact.or_else(|| all.iter().find(|it| it.name.eq_ignore_ascii_case(name))) {
        Some(parameter) => Ok(parameter),
        None => {
            let names = Vec::from_iter(all.iter().map(|it| it.name));
            bail!("the block has no {side} {name:?}; {}", suggestion(name, "fields", &names))
        }
    }
}
