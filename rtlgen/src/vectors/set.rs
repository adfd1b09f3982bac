//! The one format of a folder of vectors.

use bittrue_fixtures::design_to_toml;
use bittrue_golden::Design;
use serde_json::{Value, json};

use super::memory_files::Table;
use super::testbench::{Dut, Testbench};
use crate::Folder;
use crate::case::Beats;
use crate::core::DESIGN_FILE;
use crate::interface::Stream;

/// One stream, with its beats in each case.
pub(super) struct Recorded {
    pub(super) name: String,
    pub(super) stream: Stream,
    /// If all its fields have one Q format.
    pub(super) fraction_bits: Option<u32>,
    pub(super) cases: Vec<Beats>,
}

impl Recorded {
    pub(super) fn beats(&self) -> usize {
        self.cases.iter().map(Beats::len).sum()
    }
}

/// A block, and the names of the streams that it takes and that it gives.
pub(super) type Wiring = (&'static str, Vec<&'static str>, Vec<&'static str>);

pub(super) struct VectorSet {
    /// The manifest's first members, among them the `command` that writes these files.
    pub(super) about: Value,
    pub(super) labels: Vec<String>,
    pub(super) streams: Vec<Recorded>,
    pub(super) blocks: Vec<Wiring>,
    /// What the testbench checks, if the vectors are one block's.
    pub(super) dut: Option<Dut>,
}

impl VectorSet {
    pub(super) fn folder(self, design: &Design) -> Folder {
        let command = self.about["command"].as_str().unwrap_or_default();
        let mut folder = Folder::new(self.manifest());
        folder.add(DESIGN_FILE, design_to_toml(design));
        for Recorded { name, stream, cases, .. } in &self.streams {
            for (extension, text) in (Table { stream, cases }).files(command) {
                folder.add(format!("{name}.{extension}"), text);
            }
        }
        if let (Some(dut), [(block, inputs, outputs)]) = (&self.dut, &self.blocks[..]) {
            let side = |names: &[&str]| {
                let streams =
                    names.iter().flat_map(|name| self.streams.iter().find(|it| it.name == *name));
                streams.map(|it| (it.name.as_str(), &it.stream, it.beats())).collect()
            };
            Testbench { block, command, dut, inputs: side(inputs), outputs: side(outputs) }
                .add_to(&mut folder, design);
        }
        folder
    }

    fn manifest(&self) -> Value {
        let mut manifest = self.about.clone();
        if let (Some(_), [(block, ..)]) = (&self.dut, &self.blocks[..]) {
            manifest["block"] = (*block).into();
        }
        let sides = |(name, inputs, outputs): &Wiring| {
            (*name, json!({ "stimulus": inputs, "expected": outputs }))
        };
        manifest["blocks"] = self.blocks.iter().map(sides).collect();
        let mut cases = Vec::from_iter(self.labels.iter().map(|label| json!({ "label": label })));
        for it in &self.streams {
            let mut description = it.stream.describe();
            description["beats"] = it.beats().into();
            if let Some(bits) = it.fraction_bits {
                description["fraction_bits"] = bits.into();
            }
            manifest["streams"][&it.name] = description;
            let mut first = 0;
            for (case, beats) in cases.iter_mut().zip(&it.cases) {
                case[&it.name] = json!({ "first": first, "beats": beats.len() });
                first += beats.len();
            }
        }
        manifest["cases"] = cases.into();
        manifest
    }
}
