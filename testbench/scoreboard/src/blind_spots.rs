//! Coverage holes: outputs whose expected values are too uniform to reveal a bug.

use std::collections::BTreeMap;

use bittrue_rtlgen::ANY;

use crate::wiring::Wiring;

/// If this share of an output's values or more is at full scale, a hard slicer nearly passes.
pub const MOSTLY_SATURATED: f64 = 0.95;

/// Statistics of the expected values of one field.
#[derive(Clone, Copy, Debug, Default)]
struct FieldStatistics {
    first: Option<i64>,
    varies: bool,
    is_number: bool,
    /// Its values other than zeros, and those of them that are at full scale.
    nonzero: usize,
    saturated: usize,
}

impl FieldStatistics {
    fn add(&mut self, other: Self) {
        self.first = self.first.or(other.first);
        self.varies |= other.varies || other.first.is_some_and(|first| Some(first) != self.first);
        self.is_number |= other.is_number;
        self.nonzero += other.nonzero;
        self.saturated += other.saturated;
    }

    fn constant(&self) -> Option<String> {
        self.first.filter(|_| !self.varies).map(|value| format!("= {value}"))
    }
}

/// The statistics of any number of cases: by whether a channel is an input, its name, and the field.
#[derive(Clone, Debug, Default)]
pub struct BlindSpots(BTreeMap<(bool, String), BTreeMap<String, FieldStatistics>>);

impl BlindSpots {
    /// Those of the expected beats of `wiring`.
    pub fn of(wiring: &Wiring) -> Self {
        let mut all = Self::default();
        for channel in &wiring.channels {
            let fields = all.0.entry((channel.is_input, channel.name.clone())).or_default();
            for (column, slot) in channel.slots.iter().enumerate() {
                let statistics = fields.entry(slot.field.clone()).or_default();
                for value in channel.rows().map(|row| row[column]).filter(|&value| value != ANY) {
                    statistics.add(FieldStatistics {
                        first: Some(value),
                        varies: false,
                        is_number: slot.encoding.is_some(),
                        nonzero: (value != 0).into(),
                        saturated: slot.is_at_limit(value).into(),
                    });
                }
            }
        }
        all
    }

    /// Adds those of other cases.
    pub fn add(&mut self, other: &Self) {
        for (channel, fields) in &other.0 {
            let own = self.0.entry(channel.clone()).or_default();
            fields
                .iter()
                .for_each(|(field, more)| own.entry(field.clone()).or_default().add(*more));
        }
    }

    /// The outputs whose numbers never reach full scale, so that a pass says nothing of saturation.
    pub fn never_saturated(&self) -> Vec<String> {
        let outputs = self.0.iter().filter(|((is_input, _), fields)| {
            !is_input
                && fields.values().any(|it| it.is_number)
                && fields.values().all(|it| it.saturated == 0)
        });
        outputs.map(|((_, name), _)| name.clone()).collect()
    }

    /// The outputs' fields that are nearly always at full scale, each with the share that is.
    pub fn mostly_saturated(&self) -> Vec<String> {
        self.describe(false, |FieldStatistics { nonzero, saturated, .. }| {
            let share = *saturated as f64 / *nonzero as f64;
            (share >= MOSTLY_SATURATED).then(|| format!("({} %)", (100.0 * share).floor()))
        })
    }

    /// The outputs' fields that have one value throughout, each with that value.
    pub fn constant_outputs(&self) -> Vec<String> {
        self.describe(false, FieldStatistics::constant)
    }

    /// The same for the inputs.
    pub fn constant_inputs(&self) -> Vec<String> {
        self.describe(true, FieldStatistics::constant)
    }

    /// Each field on one side of which `remark` has something to say, by its name.
    fn describe(
        &self,
        of_inputs: bool,
        remark: impl Fn(&FieldStatistics) -> Option<String>,
    ) -> Vec<String> {
        let mut remarks = Vec::new();
        for ((_, channel), fields) in
            self.0.iter().filter(|((is_input, _), _)| *is_input == of_inputs)
        {
            for (field, statistics) in fields {
                remarks.extend(remark(statistics).map(|it| format!("{field} of {channel} {it}")));
            }
        }
        remarks
    }
}

impl Wiring {
    /// See [`BlindSpots::never_saturated`].
    pub fn never_saturated(&self) -> Vec<String> {
        BlindSpots::of(self).never_saturated()
    }
}
