//! One entry of the catalogue.

use anyhow::Result;
use bittrue_golden::Design;
use bittrue_golden::internals::OptionalKey;

use super::parameter::{Kind, Parameter};
use super::rtl::Rtl;
use super::standalone::{self, Standalone};
use super::subframe::Tapped;
use crate::catalogue::coverpoints::subframe_coverpoints;
use crate::core::Part;
use crate::coverage::Coverpoint;
use crate::interface::Port;
use crate::model::{Model, Outputs, Record};

/// A block: its model, its stimulus, and its RTL if it has some.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Entry {
    /// Its name in every command, in Python, in C and in the manual. Its module is `bt_<name>`.
    pub name: &'static str,
    /// Other names that the commands accept.
    pub aliases: &'static [&'static str],
    /// What it does, in a line.
    pub summary: &'static str,
    /// The source of its test vectors.
    pub stimulus: Stimulus,
    /// The keys of a design that can change its results or its ports.
    pub design_keys: &'static [&'static [&'static str]],
    /// The RTL block that implements it, behind a packet interface.
    pub rtl_block: Option<&'static str>,
    pub(crate) forms: &'static [Form],
    /// A record for the first form. `{"repeat": 3, "of": 1}` stands for `[1, 1, 1]`.
    pub(crate) example: &'static str,
}

/// Where a block's test vectors come from.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Stimulus {
    /// Its inputs and outputs are tapped while a subframe runs through the whole chain.
    Subframe(Tapped),
    /// Directed and random test cases on the ports of its RTL.
    Cases(Rtl),
    /// It makes its own, on plain streams.
    Standalone(&'static dyn Standalone),
}

/// One way to call a block's model, from a record of named inputs to named outputs.
#[derive(Clone, Copy, Debug)]
pub struct Form {
    inputs: &'static [Parameter],
    outputs: &'static [Parameter],
    pub(crate) run: fn(&Record, &mut Model) -> Result<Outputs>,
}

/// The fields of one way to call a block's model.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Signature {
    /// Its settings and its input signals.
    pub inputs: Vec<Parameter>,
    /// Its outputs.
    pub outputs: Vec<Parameter>,
}

impl Form {
    /// The range of each whole number among `inputs` is checked before `run` is called.
    pub const fn new(
        inputs: &'static [Parameter],
        outputs: &'static [Parameter],
        run: fn(&Record, &mut Model) -> Result<Outputs>,
    ) -> Self {
        Self { inputs, outputs, run }
    }
}

impl Entry {
    /// A block with RTL. Its model takes and gives the beats of its ports.
    pub const fn with_rtl(name: &'static str, summary: &'static str, rtl: Rtl) -> Self {
        Self::new(name, summary, Stimulus::Cases(rtl))
    }

    /// A block of the chain, which needs a [`model`](Self::model).
    pub const fn in_chain(name: &'static str, summary: &'static str, tapped: Tapped) -> Self {
        Self::new(name, summary, Stimulus::Subframe(tapped))
    }

    /// A bare block, or one that the user describes.
    pub const fn standalone(
        name: &'static str,
        summary: &'static str,
        block: &'static dyn Standalone,
    ) -> Self {
        Self::new(name, summary, Stimulus::Standalone(block))
    }

    const fn new(name: &'static str, summary: &'static str, stimulus: Stimulus) -> Self {
        Self {
            name,
            aliases: &[],
            summary,
            stimulus,
            design_keys: &[],
            rtl_block: None,
            forms: &[],
            example: "",
        }
    }

    /// With these ways to call its model, and an example of the first as JSON.
    pub const fn model(self, forms: &'static [Form], example: &'static str) -> Self {
        Self { forms, example, ..self }
    }

    /// With the design keys that it reads, in any groups.
    pub const fn reads(self, design_keys: &'static [&'static [&'static str]]) -> Self {
        Self { design_keys, ..self }
    }

    /// With other names.
    pub const fn also_named(self, aliases: &'static [&'static str]) -> Self {
        Self { aliases, ..self }
    }

    /// With the block that has its RTL.
    pub const fn built_as(self, block: &'static str) -> Self {
        Self { rtl_block: Some(block), ..self }
    }

    /// Its RTL.
    pub const fn rtl(&self) -> Option<&Rtl> {
        if let Stimulus::Cases(rtl) = &self.stimulus { Some(rtl) } else { None }
    }

    /// Its place in the chain.
    pub fn tapped(&self) -> Option<&Tapped> {
        if let Stimulus::Subframe(tapped) = &self.stimulus { Some(tapped) } else { None }
    }

    /// Its model and its stimulus, if it stands alone.
    pub fn standalone_block(&self) -> Option<&'static dyn Standalone> {
        if let Stimulus::Standalone(block) = self.stimulus { Some(block) } else { None }
    }

    /// What its stimulus must cover.
    pub fn coverpoints(&self, design: &Design) -> Vec<Coverpoint> {
        match &self.stimulus {
            Stimulus::Subframe(tapped) => subframe_coverpoints(tapped, design),
            Stimulus::Cases(rtl) => (rtl.coverpoints)(design),
            Stimulus::Standalone(block) => standalone::coverpoints(*block),
        }
    }

    /// The name of its module.
    pub fn module(&self) -> String {
        format!("bt_{}", self.name)
    }

    /// The set of sources that has its module.
    pub fn part(&self) -> Part {
        Part::of_module(&self.module())
    }

    /// Whether `key` of a design can change its results or its ports.
    pub fn depends_on(&self, key: &str) -> bool {
        self.design_keys.iter().any(|group| group.contains(&OptionalKey::stand_in(key)))
    }

    /// Each way to call its model. With RTL, the last takes and gives the beats of its ports.
    pub fn signatures(&self) -> Vec<Signature> {
        let own = self
            .forms
            .iter()
            .map(|it| Signature { inputs: it.inputs.into(), outputs: it.outputs.into() });
        let of_ports = self.rtl().map(|rtl| {
            let about = "One row per beat, with the fields of the RTL stream in order";
            let beats = |ports: Vec<Port>| {
                ports.iter().map(|port| Parameter::new(port.name, Kind::Integers, about)).collect()
            };
            let ports = rtl.ports(&Design::default());
            Signature { inputs: beats(ports.inputs), outputs: beats(ports.outputs) }
        });
        let of_streams = self.standalone_block().map(|block| {
            let [inputs, outputs] = standalone::stream_parameters(block);
            let settings = block.settings().iter().map(|it| it.parameter);
            Signature { inputs: inputs.into_iter().chain(settings).collect(), outputs }
        });
        own.chain(of_ports).chain(of_streams).collect()
    }

    /// The names of all its model's inputs and outputs.
    pub fn field_names(&self) -> Vec<&'static str> {
        let fields = self.signatures().into_iter().flat_map(|it| [it.inputs, it.outputs]).flatten();
        fields.map(|field| field.name).collect()
    }
}
