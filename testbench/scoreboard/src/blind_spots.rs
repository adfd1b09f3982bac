//! What a pass does not show, because the values that are due could not tell right from wrong.

use std::collections::BTreeMap;

use bittrue_rtlgen::ANY;

use crate::channel::Channel;
use crate::wiring::Wiring;

/// If this share of an output's values or more is at full scale, a hard slicer nearly passes.
pub const MOSTLY_SATURATED: f64 = 0.95;

/// What is due in one field of an output.
#[derive(Default)]
struct Spread {
    first: Option<i64>,
    varies: bool,
    /// Its values other than zeros, and those of them that are at full scale.
    nonzero: usize,
    saturated: usize,
}

/// By the field's name.
fn spreads(channel: &Channel) -> BTreeMap<&str, Spread> {
    let mut spreads = BTreeMap::<_, Spread>::new();
    for (column, slot) in channel.slots.iter().enumerate() {
        let spread = spreads.entry(slot.field.as_str()).or_default();
        for value in channel.rows().map(|row| row[column]).filter(|&value| value != ANY) {
            spread.varies |= *spread.first.get_or_insert(value) != value;
            spread.nonzero += usize::from(value != 0);
            spread.saturated += usize::from(slot.is_at_limit(value));
        }
    }
    spreads
}

impl Wiring {
    /// The outputs whose numbers never reach full scale, so that a pass says nothing of saturation.
    pub fn never_saturated(&self) -> Vec<String> {
        let is_tame = |channel: &&Channel| {
            channel.slots.iter().any(|slot| slot.encoding.is_some())
                && spreads(channel).values().all(|spread| spread.saturated == 0)
        };
        self.outputs().filter(is_tame).map(|channel| channel.name.clone()).collect()
    }

    /// The outputs' fields that are nearly always at full scale, each with the share that is.
    pub fn mostly_saturated(&self) -> Vec<String> {
        describe(self.outputs(), |Spread { nonzero, saturated, .. }| {
            let share = *saturated as f64 / *nonzero as f64;
            (share >= MOSTLY_SATURATED).then(|| format!("({} %)", (100.0 * share).floor()))
        })
    }

    /// The outputs' fields that have one value throughout, each with that value.
    pub fn constant_outputs(&self) -> Vec<String> {
        describe(self.outputs(), constant)
    }

    /// The same for the inputs.
    pub fn constant_inputs(&self) -> Vec<String> {
        describe(self.inputs(), constant)
    }
}

fn constant(spread: &Spread) -> Option<String> {
    spread.first.filter(|_| !spread.varies).map(|value| format!("= {value}"))
}

/// Each field of which `remark` has something to say, by its name.
fn describe<'a>(
    channels: impl Iterator<Item = &'a Channel>,
    remark: impl Fn(&Spread) -> Option<String>,
) -> Vec<String> {
    let mut remarks = Vec::new();
    for channel in channels {
        for (field, spread) in spreads(channel) {
            remarks.extend(remark(&spread).map(|it| format!("{field} of {} {it}", channel.name)));
        }
    }
    remarks
}
