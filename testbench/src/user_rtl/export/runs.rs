//! One case as the words of a testbench's files.

use anyhow::{Context, Result};
use bittrue_rtlgen::sha256;

use crate::user_rtl::beats::{pack, run_spec};
use crate::user_rtl::case::{Case, reach};

#[derive(Clone, Debug)]
pub(crate) struct PackedRun {
    /// The beats of each input, with its flush.
    pub(super) stimulus: Vec<Vec<u32>>,
    pub(super) settings: Vec<u32>,
    /// The number of beats of each output.
    pub(super) due: Vec<usize>,
    /// For each beat of each output: each slot's lowest code that matches, and then how many follow it.
    pub(super) expected: Vec<Vec<u32>>,
}

/// The highest word first.
pub(super) fn hex(words: &[u32]) -> String {
    words.iter().rev().map(|word| format!("{word:08x}")).collect()
}

impl PackedRun {
    pub(crate) fn new(Case { wiring, settings, .. }: &Case, has_expected: bool) -> Result<Self> {
        let mut expected = Vec::new();
        for output in wiring.outputs().filter(|_| has_expected) {
            let mut all = Vec::new();
            for row in output.rows() {
                let codes = output.slots.iter().zip(row).map(|(slot, &value)| {
                    slot.matching_codes(value, wiring.tolerance).with_context(|| {
                        format!("{} of {} is {value}, which its port cannot carry; or it has a tolerance in sign and magnitude", slot.field, output.name)
                    })
                });
                let codes: Vec<_> = codes.collect::<Result<_>>()?;
                for part in 0..2 {
                    pack(
                        &mut all,
                        codes.iter().zip(&output.slots).map(|(it, slot)| (it[part], slot.width())),
                    );
                }
            }
            expected.push(all);
        }
        let stimulus = run_spec(wiring, reach(wiring, true)).stimulus;
        Ok(Self {
            stimulus,
            settings: settings.clone(),
            due: wiring.outputs().map(|it| it.beats()).collect(),
            expected,
        })
    }

    /// Of its stimulus and its settings.
    pub(crate) fn digest(&self) -> String {
        let words = self.stimulus.iter().flatten().chain(&self.settings);
        sha256(Vec::from_iter(words.flat_map(|word| word.to_le_bytes())))[..16].into()
    }
}
