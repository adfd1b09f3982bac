//! Coverage holes: outputs whose expected values are too uniform to reveal a bug.

use std::collections::BTreeMap;

use bittrue_rtlgen::ANY;

use crate::channel::Channel;
use crate::wiring::Wiring;

/// If this share of an output's values or more is at full scale, a hard slicer nearly passes.
pub const MOSTLY_SATURATED: f64 = 0.95;

/// Statistics of the expected values of one field.
#[derive(Default)]
struct FieldStatistics {
    first: Option<i64>,
    varies: bool,
    /// Its values other than zeros, and those of them that are at full scale.
    nonzero: usize,
    saturated: usize,
}

/// By the field's name.
fn field_statistics(channel: &Channel) -> BTreeMap<&str, FieldStatistics> {
    let mut field_statistics = BTreeMap::<_, FieldStatistics>::new();
    for (column, slot) in channel.slots.iter().enumerate() {
        let statistics = field_statistics.entry(slot.field.as_str()).or_default();
        for value in channel.rows().map(|row| row[column]).filter(|&value| value != ANY) {
            statistics.varies |= *statistics.first.get_or_insert(value) != value;
            statistics.nonzero += usize::from(value != 0);
            statistics.saturated += usize::from(slot.is_at_limit(value));
        }
    }
    field_statistics
}

impl Wiring {
    /// The outputs whose numbers never reach full scale, so that a pass says nothing of saturation.
    pub fn never_saturated(&self) -> Vec<String> {
        let never_saturates = |channel: &&Channel| {
            channel.slots.iter().any(|slot| slot.encoding.is_some())
                && field_statistics(channel).values().all(|statistics| statistics.saturated == 0)
        };
        self.outputs().filter(never_saturates).map(|channel| channel.name.clone()).collect()
    }

    /// The outputs' fields that are nearly always at full scale, each with the share that is.
    pub fn mostly_saturated(&self) -> Vec<String> {
        describe(self.outputs(), |FieldStatistics { nonzero, saturated, .. }| {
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

fn constant(statistics: &FieldStatistics) -> Option<String> {
    statistics.first.filter(|_| !statistics.varies).map(|value| format!("= {value}"))
}

/// Each field of which `remark` has something to say, by its name.
fn describe<'a>(
    channels: impl Iterator<Item = &'a Channel>,
    remark: impl Fn(&FieldStatistics) -> Option<String>,
) -> Vec<String> {
    let mut remarks = Vec::new();
    for channel in channels {
        for (field, statistics) in field_statistics(channel) {
            remarks
                .extend(remark(&statistics).map(|it| format!("{field} of {} {it}", channel.name)));
        }
    }
    remarks
}
