//! The data that a user's block gets on an input without a file.

use std::ops::RangeInclusive;

use bittrue_rtlgen::{Beats, StimulusRng};

pub(super) const KINDS: &[&str] =
    &["random", "small values", "extremes", "runs of extremes", "sparse"];

/// `count` beats, with a value from each of `ranges`.
pub(super) fn drawn(
    ranges: &[RangeInclusive<i64>],
    count: usize,
    kind: &str,
    rng: &mut StimulusRng,
) -> Beats {
    let mut beat = Vec::from_iter(ranges.iter().map(|range| *range.start()));
    let next = |_| {
        let is_rare_event = rng.below(32) == 0;
        for (value, range) in beat.iter_mut().zip(ranges) {
            let (low, high) = (*range.start(), *range.end());
            *value = match kind {
                "small values" => rng.between(-4, 4).clamp(low, high),
                "runs of extremes" if !is_rare_event => *value,
                "extremes" | "runs of extremes" => rng.pick(&[low, high]),
                "sparse" if !is_rare_event => 0.clamp(low, high),
                _ => rng.between(low, high),
            };
        }
        beat.clone()
    };
    (0..count).map(next).collect()
}
