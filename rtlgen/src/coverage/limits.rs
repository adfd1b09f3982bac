//! The constraints of a constrained-random stimulus.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use anyhow::{Context, Result, ensure};

use super::coverpoint::Bin;
use crate::rng::StimulusRng;

/// Of a wider range, only so many values at each end are searched for one in a bin.
const SEARCHED_VALUES: usize = 1 << 16;

/// The values that settings may have. A setting that is not named may have any.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Limits(BTreeMap<String, Vec<RangeInclusive<i64>>>);

impl Limits {
    /// Allows a setting only these values.
    pub fn pin(&mut self, name: &str, values: impl IntoIterator<Item = i64>) {
        self.0.insert(name.into(), values.into_iter().map(|value| value..=value).collect());
    }

    /// Allows a setting only the values of a list such as `2,4` or `40:512,6144`.
    pub fn pin_list(&mut self, name: &str, list: &str) -> Result<()> {
        let range = |part: &str| {
            let (low, high) = part.split_once(':').unwrap_or((part, part));
            let [low, high] = [low, high].map(|it| it.trim().parse::<i32>().ok().map(i64::from));
            let range = low.zip(high).map(|(low, high)| low..=high);
            let range =
                range.with_context(|| format!("{part:?} is no whole number or LOW:HIGH"))?;
            ensure!(!range.is_empty(), "the range {part} is empty");
            Ok(range)
        };
        let ranges = list.split(',').map(range).collect::<Result<_>>()?;
        self.0.insert(name.trim().to_lowercase(), ranges);
        Ok(())
    }

    /// Adds the limits of `other`, which replace these for the same setting.
    pub fn extend(&mut self, other: &Self) {
        self.0.extend(other.0.clone());
    }

    /// The settings that are limited.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }

    /// Whether a setting is limited.
    pub fn has(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    /// The values that a setting is limited to.
    pub(crate) fn values(&self, name: &str) -> impl Iterator<Item = i64> {
        self.0.get(name).into_iter().flatten().cloned().flatten()
    }

    /// Whether a setting may have `value`.
    pub fn allows(&self, name: &str, value: i64) -> bool {
        self.0.get(name).is_none_or(|ranges| ranges.iter().any(|range| range.contains(&value)))
    }

    /// `wanted` if the setting may have it, or else a random value that it may have.
    pub fn allowed(&self, name: &str, wanted: i64, rng: &mut StimulusRng) -> i64 {
        match self.0.get(name).filter(|_| !self.allows(name, wanted)) {
            Some(ranges) => {
                let range = &ranges[rng.below(ranges.len())];
                rng.between(*range.start(), *range.end())
            }
            None => wanted,
        }
    }

    /// A random value from `low` to `high` if the setting may have it, or else one that it may have.
    pub fn draw(&self, name: &str, [low, high]: [usize; 2], rng: &mut StimulusRng) -> usize {
        let wanted = rng.between(low as i64, high as i64);
        usize::try_from(self.allowed(name, wanted, rng)).unwrap_or(low)
    }

    /// Whether a setting may have a value of `bin`.
    pub(super) fn reaches(&self, name: &str, bin: &Bin) -> bool {
        let reaches = |range: &RangeInclusive<i64>| {
            let ends = range
                .clone()
                .take(SEARCHED_VALUES)
                .chain(range.clone().rev().take(SEARCHED_VALUES));
            let own = Some(*bin.values.start()).filter(|value| range.contains(value));
            own.into_iter().chain(ends).any(|value| bin.holds(value))
        };
        self.0.get(name).is_none_or(|ranges| ranges.iter().any(reaches))
    }

    /// Whether all values of a setting lie in `range`.
    pub(crate) fn lie_in(&self, name: &str, range: &RangeInclusive<i64>) -> bool {
        let mut own = self.0.get(name).into_iter().flatten();
        own.all(|it| range.contains(it.start()) && range.contains(it.end()))
    }

    /// A setting's values, as `pin_list` takes them.
    pub(crate) fn list(&self, name: &str) -> String {
        let part = |range: &RangeInclusive<i64>| match range.start() == range.end() {
            true => range.start().to_string(),
            false => format!("{}:{}", range.start(), range.end()),
        };
        Vec::from_iter(self.0.get(name).into_iter().flatten().map(part)).join(",")
    }
}
