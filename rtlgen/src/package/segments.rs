//! The demapper's max-log metric as a piecewise-linear function. See bt_soft_demapper.sv.

use bittrue_golden::Design;
use bittrue_golden::downlink::Modulation;

/// From the magnitude `start` on, the nearest PAM levels whose bit is 0 and 1, as integer codes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Segment {
    pub(crate) start: i64,
    pub(crate) zero: i64,
    pub(crate) one: i64,
}

/// The segments of bit number `bit` of an axis, rising from 0. There are at most eight.
pub(crate) fn segments(design: &Design, modulation: Modulation, bit: usize) -> Vec<Segment> {
    let words = design.words();
    let (symbol_unit, level_unit) =
        (1i64 << words.symbol.fraction_bits(), 1i64 << words.coefficient.fraction_bits());
    let levels = modulation.level_codes(words);
    let classes = [0, 1].map(|value| {
        let labelled = levels.iter().enumerate().filter(|(label, _)| label >> bit & 1 == value);
        let mut class: Vec<_> = labelled.map(|(_, &level)| level).collect();
        class.sort_unstable();
        class
    });
    let first_past_middle =
        |pair: &[i64]| -(-(pair[0] + pair[1]) * symbol_unit).div_euclid(2 * level_unit);
    // A magnitude exactly in the middle of two levels may take either, so a segment is judged just
    // past its start.
    let nearest = |class: &[i64], start: i64| {
        class[class.windows(2).filter(|pair| first_past_middle(pair) <= start).count()]
    };
    let middles = classes.iter().flat_map(|class| class.windows(2).map(first_past_middle));
    let mut starts: Vec<_> = middles.map(|start| start.max(0)).chain([0]).collect();
    starts.sort_unstable();
    starts.dedup();
    let segment = |start| Segment {
        start,
        zero: nearest(&classes[0], start),
        one: nearest(&classes[1], start),
    };
    starts.into_iter().map(segment).collect()
}
