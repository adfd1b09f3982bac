//! Turns the signals tapped from a chain into the test vectors of its blocks.

use std::collections::BTreeMap;

use bittrue_golden::Error;
use bittrue_golden::downlink::blocks::Tap;
use bittrue_golden::downlink::{Chain, Stage};
use serde_json::{Value, json};

use super::set::{Case, Recorded, VectorSet};
use super::testbench::Dut;
use crate::case::Beats;
use crate::catalogue;
use crate::entry::{Entry, Link, Parameter, Tapped};
use crate::interface::{Field, Stream};

/// A block, by the names of the signals on either side of it.
pub(crate) struct BlockSignals {
    pub(crate) block: &'static str,
    pub(crate) inputs: Vec<&'static str>,
    pub(crate) outputs: Vec<&'static str>,
    pub(crate) tapped: Option<Tapped>,
}

impl BlockSignals {
    /// The signals of `block`, which must be in the chain of `link`; without one, of all its blocks.
    pub(super) fn of(block: Option<&Entry>, link: Link) -> Result<Vec<Self>, Error> {
        let Some(block) = block else { return Ok(Self::of_chain(link)) };
        let error = || Error::Conflict(format!("{} is no block of this chain", block.name));
        Ok(vec![Self::of_entry(block, link).ok_or_else(error)?])
    }

    pub(crate) fn of_chain(link: Link) -> Vec<Self> {
        catalogue::all().filter_map(|entry| Self::of_entry(entry, link)).collect()
    }

    fn of_entry(entry: &Entry, link: Link) -> Option<Self> {
        let tapped = *entry.tapped().filter(|it| it.link == link)?;
        let names = |signals: &[Parameter]| signals.iter().map(|it| it.name).collect();
        Some(Self {
            block: entry.name,
            inputs: names(tapped.inputs),
            outputs: names(tapped.outputs),
            tapped: Some(tapped),
        })
    }

    fn has(&self, signal: &str) -> bool {
        self.inputs.contains(&signal) || self.outputs.contains(&signal)
    }
}

/// The signals of the subframes so far. One block keeps only its own, as many subframes may follow.
pub(super) struct TapRecorder<'a> {
    blocks: &'a [BlockSignals],
    signals: BTreeMap<String, Recorded>,
    /// The signals of float stages.
    pub(super) floats: BTreeMap<String, Vec<f64>>,
    subframes: usize,
}

impl<'a> TapRecorder<'a> {
    pub(super) fn new(blocks: &'a [BlockSignals]) -> Self {
        Self { blocks, signals: BTreeMap::new(), floats: BTreeMap::new(), subframes: 0 }
    }

    /// The entry of its block, if it records only one.
    pub(super) fn tapped(&self) -> Option<Tapped> {
        if let [only] = self.blocks { only.tapped } else { None }
    }

    pub(super) fn add_subframe(&mut self, taps: impl IntoIterator<Item = (String, Tap)>) {
        self.subframes += 1;
        for (name, tap) in taps {
            match tap {
                Tap::Bits(bits) => {
                    self.add(&name, vec![Field::flag("bit")], 0, bits.into_iter().map(i64::from))
                }
                Tap::Values(signal) => {
                    let Some((codes, format)) = signal.codes() else {
                        self.floats.entry(name).or_default().extend(signal.as_reals());
                        continue;
                    };
                    let names: &[_] = if signal.is_complex() { &["re", "im"] } else { &["value"] };
                    let fields =
                        names.iter().map(|name| Field::signed(name, format.bits())).collect();
                    self.add(&name, fields, format.fraction_bits(), codes.iter().copied());
                }
            }
        }
    }

    /// Adds a signal to the latest subframe.
    pub(super) fn add(
        &mut self,
        name: &str,
        fields: Vec<Field>,
        fraction_bits: u32,
        values: impl Iterator<Item = i64>,
    ) {
        if matches!(self.blocks, [only] if !only.has(name)) {
            return;
        }
        let beats: Beats =
            Vec::from_iter(values).chunks(fields.len()).map(|beat| beat.iter().copied()).collect();
        let signal = self.signals.entry(name.into()).or_insert_with(|| Recorded {
            name: name.into(),
            stream: Stream {
                valid: None,
                ..Stream::output(fields.into_iter().map(|it| it.on("data")))
            },
            fraction_bits: Some(fraction_bits),
            cases: Vec::new(),
            floats: Vec::new(),
        });
        signal.cases.resize(self.subframes - 1, Beats::default());
        signal.cases.push(beats);
    }

    /// One block gets a testbench. `about` has the command.
    pub(super) fn finish(mut self, mut about: Value, chain: &Chain) -> Result<VectorSet, Error> {
        self.signals.retain(|_, signal| signal.beats() > 0);
        let present = |names: &[&'static str]| {
            Vec::from_iter(names.iter().copied().filter(|&name| self.signals.contains_key(name)))
        };
        let is_fed = |it: &&BlockSignals| it.inputs.is_empty() || !present(&it.inputs).is_empty();
        let blocks = self.blocks.iter().filter(is_fed);
        let blocks = blocks.map(|it| (it.block, present(&it.inputs), present(&it.outputs)));
        let blocks = Vec::from_iter(blocks.filter(|it| !it.2.is_empty()));
        if blocks.is_empty() {
            let needs = self.tapped().into_iter().flat_map(|it| it.used_with);
            let needs = String::from_iter(
                needs.map(|(name, values)| format!("; it needs {name} = {values}")),
            );
            let why = "this subframe does not use that block, or it decoded nothing";
            return Err(Error::Conflict(format!("{why}{needs}")));
        }
        about["stages"] = stage_sqnrs(chain).into();
        Ok(VectorSet {
            about,
            cases: (0..self.subframes).map(|frame| Case::new(format!("frame {frame}"))).collect(),
            streams: self.signals.into_values().collect(),
            blocks,
            dut: (self.blocks.len() == 1).then_some(Dut::Stub),
            other_files: Vec::new(),
            runs: Vec::new(),
        })
    }
}

/// The SQNR probe of each fixed-point stage that has run. An exact stage's `sqnr_db` is null.
pub fn stage_sqnrs(chain: &Chain) -> Vec<Value> {
    let of_stage = |&(stage, name): &(Stage, &str)| {
        chain.sqnr_probe(stage).map(|probe| json!({ "stage": name, "sqnr_db": probe.sqnr_db(), "saturation": probe.saturation() }))
    };
    Stage::ALL.iter().filter_map(of_stage).collect()
}
