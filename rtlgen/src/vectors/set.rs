//! The one format of a folder of vectors.

use bittrue_fixtures::design_to_toml;
use bittrue_golden::Design;
use serde_json::{Value, json};

use super::memory_files::{Table, float_table};
use super::roms::add_roms;
use super::signoff::Run;
use super::testbench::{Dut, Testbench};
use crate::Folder;
use crate::case::Beats;
use crate::core::DESIGN_FILE;
use crate::coverage::{Constants, Observed};
use crate::interface::Stream;

/// One stream, with its beats in each case.
#[derive(Clone)]
pub(super) struct Recorded {
    pub(super) name: String,
    pub(super) stream: Stream,
    /// If all its fields have one Q format.
    pub(super) fraction_bits: Option<u32>,
    pub(super) cases: Vec<Beats>,
    /// The float twin's value in place of each value of each case, in LSBs; or none.
    pub(super) floats: Vec<f64>,
}

impl Recorded {
    pub(super) fn beats(&self) -> usize {
        self.cases.iter().map(Beats::len).sum()
    }
}

/// A block, and the names of the streams that it takes and that it gives.
pub(super) type Wiring = (&'static str, Vec<&'static str>, Vec<&'static str>);

pub(super) struct Case {
    pub(super) label: String,
    /// Those of its subframe, if it is one.
    pub(super) settings: Constants,
}

impl Case {
    pub(super) fn new(label: String) -> Self {
        Self { label, settings: Constants::new() }
    }
}

/// The stimulus and expected values of one or more cases, before they are written.
pub struct VectorSet {
    /// The manifest's first members, among them the `command` that writes these files.
    pub(super) about: Value,
    pub(super) cases: Vec<Case>,
    pub(super) streams: Vec<Recorded>,
    pub(super) blocks: Vec<Wiring>,
    /// What the testbench checks, if the vectors are one block's.
    pub(super) dut: Option<Dut>,
    pub(super) other_files: Vec<(&'static str, Vec<u8>)>,
    /// How a sign-off's testbench plays the cases. Without any, it plays them all in one run.
    pub(super) runs: Vec<Run>,
}

impl VectorSet {
    /// The label of its first case.
    pub fn label(&self) -> &str {
        self.cases.first().map_or("", |case| &case.label)
    }

    /// The values of a stream's beats in all its cases.
    pub fn values(&self, stream: &str) -> Vec<i64> {
        let own = self.streams.iter().filter(|it| it.name == stream);
        own.flat_map(|it| &it.cases).flat_map(Beats::values).copied().collect()
    }

    /// The float twin's values in their place, in LSBs, if the set has them.
    pub fn floats(&self, stream: &str) -> &[f64] {
        self.streams.iter().find(|it| it.name == stream).map_or(&[], |it| &it.floats)
    }

    /// Each case, as coverpoints see it.
    pub fn observed(&self) -> impl Iterator<Item = Observed<'_>> {
        self.cases.iter().enumerate().map(|(number, case)| {
            let own = self.streams.iter().filter_map(|it| Some((it, it.cases.get(number)?)));
            own.fold(Observed::new(&case.settings), |seen, (it, beats)| {
                seen.with_stream(&it.name, &it.stream, beats.values())
            })
        })
    }

    /// Its files, for the `design` that it was made with.
    pub fn folder(self, design: &Design) -> Folder {
        let command = self.about["command"].as_str().unwrap_or_default();
        let mut folder = Folder::new(self.manifest());
        folder.add(DESIGN_FILE, design_to_toml(design));
        if self.cases.iter().any(|case| !case.settings.is_empty()) {
            add_roms(&mut folder, design);
        }
        for Recorded { name, stream, cases, floats, .. } in &self.streams {
            if !floats.is_empty() {
                folder.add(format!("{name}.float.txt"), float_table(stream, floats));
            }
            for (extension, text) in (Table { stream, cases }).files(command) {
                folder.add(format!("{name}.{extension}"), text);
            }
        }
        if let (Some(dut), [(block, inputs, outputs)]) = (&self.dut, &self.blocks[..]) {
            let side = |names: &[&str]| {
                let streams =
                    names.iter().flat_map(|name| self.streams.iter().find(|it| it.name == *name));
                streams.collect()
            };
            let (inputs, outputs) = (side(inputs), side(outputs));
            Testbench { block, command, dut, inputs, outputs, runs: &self.runs }
                .add_to(&mut folder, design);
        }
        self.other_files.into_iter().for_each(|(name, content)| folder.add(name, content));
        folder
    }

    /// What describes its streams and cases.
    pub fn manifest(&self) -> Value {
        let mut manifest = self.about.clone();
        if let (Some(_), [(block, ..)]) = (&self.dut, &self.blocks[..]) {
            manifest["block"] = (*block).into();
        }
        let sides = |(name, inputs, outputs): &Wiring| {
            (*name, json!({ "stimulus": inputs, "expected": outputs }))
        };
        manifest["blocks"] = self.blocks.iter().map(sides).collect();
        let case = |Case { label, settings }: &Case| match settings.is_empty() {
            true => json!({ "label": label }),
            false => json!({ "label": label, "settings": settings }),
        };
        let mut cases = Vec::from_iter(self.cases.iter().map(case));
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
