//! Coverpoints and their bins.

use std::fmt;
use std::ops::RangeInclusive;

use bittrue_golden::Format;

use super::observed::Observed;

/// A class of values that the stimulus must reach.
#[derive(Clone, Debug)]
pub struct Bin {
    pub(crate) label: String,
    pub(crate) values: RangeInclusive<i64>,
    /// The bits of a value that count.
    pub(crate) mask: i64,
}

impl Bin {
    /// A range with a name.
    pub fn named(label: impl Into<String>, values: RangeInclusive<i64>) -> Self {
        Self { label: label.into(), values, mask: !0 }
    }

    /// One bin for each of `values`.
    pub fn each(values: impl IntoIterator<Item = i64>) -> Vec<Self> {
        values.into_iter().map(|value| Self::named(value.to_string(), value..=value)).collect()
    }

    /// One bin for each range.
    pub fn ranges(ranges: impl IntoIterator<Item = RangeInclusive<i64>>) -> Vec<Self> {
        let bin = |range: RangeInclusive<i64>| match range.start() == range.end() {
            true => Self::named(range.start().to_string(), range),
            false => Self::named(format!("{} to {}", range.start(), range.end()), range),
        };
        ranges.into_iter().map(bin).collect()
    }

    /// A bin for each of `labels`, which stand for 0, 1 and so on.
    pub fn labelled(labels: &[&str]) -> Vec<Self> {
        (0..).zip(labels).map(|(code, &label)| Self::named(label, code..=code)).collect()
    }

    /// Each of so many bits at 0 and at 1.
    pub fn toggles(bits: u32) -> Vec<Self> {
        let bin = |(bit, level): (u32, i64)| Self {
            mask: 1 << bit,
            ..Self::named(format!("bit {bit} at {level}"), level << bit..=level << bit)
        };
        (0..bits).flat_map(|bit| [(bit, 0), (bit, 1)]).map(bin).collect()
    }

    pub(crate) fn holds(&self, value: i64) -> bool {
        self.values.contains(&(value & self.mask))
    }
}

type Sample = dyn Fn(&Observed) -> Vec<i64> + Send + Sync;

/// One quantity of a block's stimulus or results, and the bins of its values.
pub struct Coverpoint {
    pub(crate) name: String,
    pub(crate) bins: Vec<Bin>,
    pub(crate) sample: Box<Sample>,
    /// Whether it is a setting, which a user can pin.
    pub(crate) is_setting: bool,
    /// The value of a setting for RTL that has no port for it.
    pub(crate) default: Option<i64>,
    /// The settings that must be free for its bins to be reached.
    pub(crate) needs: &'static [&'static str],
    /// Whether only illegal packets reach it.
    pub(crate) is_illegal: bool,
}

impl Coverpoint {
    /// The values that `sample` finds in a case.
    pub fn new(
        name: impl Into<String>,
        bins: Vec<Bin>,
        sample: impl Fn(&Observed) -> Vec<i64> + Send + Sync + 'static,
    ) -> Self {
        let (name, sample) = (name.into(), Box::new(sample));
        Self { name, bins, sample, is_setting: false, default: None, needs: &[], is_illegal: false }
    }

    /// A setting: a constant of a subframe, or a field of an input packet.
    pub fn setting(name: &'static str, bins: Vec<Bin>) -> Self {
        Self::new(name, bins, move |seen| seen.setting(name)).pinnable()
    }

    /// Zero and both limits of `format`, in these fields of a stream.
    pub fn full_scale(
        stream: &'static str,
        fields: &'static [&'static str],
        format: Format,
    ) -> Self {
        let max = format.max();
        let bins = [("the negative limit", -max), ("0", 0), ("the positive limit", max)];
        let bins = bins.map(|(label, value)| Bin::named(label, value..=value));
        let name = format!("{} of {stream}", fields.join("/"));
        Self::new(name, bins.into(), move |seen| seen.values(stream, fields))
    }

    /// Makes it a setting, under its own name.
    pub fn pinnable(self) -> Self {
        Self { is_setting: true, ..self }
    }

    /// For a setting that RTL need not have a port for, and that then has this value.
    pub fn by_default(self, value: i64) -> Self {
        Self { default: Some(value), ..self }
    }

    /// For bins that cannot all be reached if one of these settings is pinned.
    pub fn needing(self, needs: &'static [&'static str]) -> Self {
        Self { needs, ..self }
    }

    /// For bins that only illegal packets reach.
    pub fn of_illegal_packets(self) -> Self {
        Self { is_illegal: true, ..self }
    }

    /// What it samples.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The names of its bins.
    pub fn labels(&self) -> impl Iterator<Item = &str> {
        self.bins.iter().map(|bin| &*bin.label)
    }
}

impl fmt::Debug for Coverpoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Coverpoint").field("name", &self.name).finish_non_exhaustive()
    }
}
