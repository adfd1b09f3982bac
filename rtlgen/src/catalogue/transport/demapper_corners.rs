//! The demapper's coverpoints and corner cases.

use std::collections::BTreeMap;

use bittrue_golden::downlink::Modulation;
use bittrue_golden::downlink::blocks::Tap;
use bittrue_golden::{Design, Error};

use super::axi::TuserOn;
use super::demapper::{Symbol, demap, demap_beats, symbol_signals};
use super::transmission::modulation_code;
use crate::case::{Beats, TestCase};
use crate::catalogue::coverpoints::modulation;
use crate::catalogue::signals::{EQUALISED, SOFT_BITS, WEIGHTS};
use crate::coverage::{Bin, Coverpoint};
use crate::entry::Constraints;
use crate::package::{MODULATIONS, Segment, segments};
use crate::rng::StimulusRng;

/// The symbols of each segment on either side of a half, and the steps of the search for them.
const NEAREST: usize = 6;
const SEARCH_STEPS: i64 = 256;

pub(super) fn coverpoints(design: &Design) -> Vec<Coverpoint> {
    let words = design.words();
    let weights = Bin::ranges([
        0..=0,
        1..=1,
        2..=words.weight.max() - 1,
        words.weight.max()..=words.weight.max(),
    ]);
    vec![
        modulation(),
        Coverpoint::full_scale("stimulus", &["re", "im"], words.symbol),
        Coverpoint::new("weight", weights, |seen| seen.values("stimulus", &["weight"])),
        Coverpoint::new("symbols", Bin::ranges([1..=1, 2..=1 << 20]), |seen| {
            seen.lengths("stimulus")
        }),
        Coverpoint::full_scale("expected", &["soft"], words.demap),
    ]
}

fn all_segments(design: &Design, modulation: Modulation) -> Vec<(Segment, i64)> {
    let with_ends = |bit| {
        let own = segments(design, modulation, bit);
        let ends = Vec::from_iter(
            own.iter().skip(1).map(|it| it.start).chain([design.words().symbol.max() + 1]),
        );
        own.into_iter().zip(ends)
    };
    (0..modulation.bits() / 2).flat_map(with_ends).collect()
}

/// The magnitude of a segment's max-log metric at `part`, and at least 1.
fn metric(design: &Design, Segment { zero, one, .. }: Segment, part: i64) -> i128 {
    let words = design.words();
    let [own, level] = [words.symbol, words.coefficient].map(|format| format.fraction_bits());
    let common = own.max(level);
    let distance = |to: i64| i128::from((part << (common - own)) - (to << (common - level))).pow(2);
    (distance(one) - distance(zero)).abs().max(1)
}

/// The product of a metric and a weight that is half an LSB of the LLR.
fn half_lsb(design: &Design) -> i128 {
    let words = design.words();
    let common = words.symbol.fraction_bits().max(words.coefficient.fraction_bits());
    1 << (2 * common + words.weight.fraction_bits()).saturating_sub(words.demap.fraction_bits() + 1)
}

/// The symbols at a segment's end whose LLRs are just over each power of two. A product that has
/// lost a high bit does not saturate for these.
fn over_powers_of_two(design: &Design, (segment, end): (Segment, i64)) -> Vec<Symbol> {
    let (part, words) = (end - 1, design.words());
    let powers = (words.demap.bits()..).map(|power| half_lsb(design) << power);
    let weights = powers.map(|product| product / metric(design, segment, part) + 1);
    let weights = weights.take_while(|&weight| weight <= words.weight.max().into());
    weights.map(|weight| [part, -part, weight as i64]).collect()
}

/// The symbols of a segment whose LLRs come nearest to a half, from below and from above. They
/// include the few exact halves that there are, and show an error in the lowest bits of the metric.
fn nearest_to_halves(design: &Design, (segment, end): (Segment, i64)) -> Vec<Symbol> {
    let (words, half, start) = (design.words(), half_lsb(design), segment.start);
    let mut sides = [Vec::new(), Vec::new()];
    for part in (start..end).step_by(((end - start) / (8 * SEARCH_STEPS)).max(0) as usize + 1) {
        let metric = metric(design, segment, part);
        let highest = (metric * i128::from(words.weight.max()) / (2 * half))
            .min(words.demap.max().into()) as i64;
        for boundary in (0..highest)
            .rev()
            .take(SEARCH_STEPS as usize)
            .map(|code| i128::from(2 * code + 1) * half)
        {
            let below = (boundary - 1) / metric;
            for (side, weight) in
                sides.iter_mut().zip([below, below + 1]).filter(|(_, weight)| *weight > 0)
            {
                // In 1/256 of the metric's LSB.
                side.push((
                    (256 * (boundary - weight * metric).abs() / weight),
                    [part, -part, weight as i64],
                ));
            }
        }
    }
    let nearest = |mut side: Vec<(i128, Symbol)>| {
        if side.len() > NEAREST {
            side.select_nth_unstable(NEAREST);
            side.truncate(NEAREST);
        }
        side.sort_unstable();
        side.into_iter().map(|(_, symbol)| symbol)
    };
    sides.into_iter().flat_map(nearest).collect()
}

/// The symbols that test the rounding and the saturation of the LLRs.
fn at_thresholds(design: &Design, modulation: Modulation) -> Vec<Symbol> {
    let segments = &all_segments(design, modulation);
    let all = |of: fn(&Design, (Segment, i64)) -> Vec<Symbol>| {
        segments.iter().flat_map(move |&it| of(design, it))
    };
    all(nearest_to_halves).chain(all(over_powers_of_two)).collect()
}

/// Replaces a subframe's first symbols by those [`at_thresholds`].
pub(crate) fn halves_taps(
    design: &Design,
    _: &[usize],
    taps: &mut BTreeMap<String, Tap>,
) -> Result<(), Error> {
    let [Some(Tap::Values(parts)), Some(Tap::Values(weights)), Some(Tap::Values(llrs))] =
        [EQUALISED, WEIGHTS, SOFT_BITS].map(|it| taps.get(it.name))
    else {
        return Ok(());
    };
    let (words, modulation) = (design.words(), MODULATIONS[llrs.len() / weights.len() / 2 - 1]);
    let (parts, weights) = (parts.codes_in(words.symbol), weights.codes_in(words.weight));
    let own = parts.chunks(2).zip(weights).map(|(parts, weight)| [parts[0], parts[1], weight]);
    let mut symbols = Vec::from_iter(own);
    symbols.iter_mut().zip(at_thresholds(design, modulation)).for_each(|(it, new)| *it = new);

    let [parts, weights] = symbol_signals(design, &symbols);
    let signals =
        [(EQUALISED, parts), (WEIGHTS, weights), (SOFT_BITS, demap(design, &symbols, modulation))];
    taps.extend(signals.map(|(it, signal)| (it.name.into(), Tap::Values(signal))));
    Ok(())
}

/// A symbol beside a decision boundary, where even a large weight does not saturate the LLR.
fn near_a_boundary(design: &Design, segments: &[(Segment, i64)], rng: &mut StimulusRng) -> Symbol {
    let words = design.words();
    let mut part = || {
        let (Segment { zero, one, .. }, _) = rng.pick(segments);
        let boundary =
            (zero + one) << words.symbol.fraction_bits() >> (words.coefficient.fraction_bits() + 1);
        words.symbol.fit(rng.pick(&[boundary, -boundary]) + (rng.signed(8) >> rng.below(8)))
    };
    [part(), part(), rng.between(0, words.weight.max()) >> rng.below(words.weight.bits() as usize)]
}

pub(super) fn corners(
    &Constraints { design, .. }: &Constraints,
    rng: &mut StimulusRng,
) -> Vec<TestCase> {
    let mut cases = Vec::new();
    for modulation in MODULATIONS {
        let segments = all_segments(design, modulation);
        let mut packets = vec![(
            "LLRs nearest to halves and to powers of two".into(),
            at_thresholds(design, modulation),
        )];
        for length in [1, 1, 2, 3, 3000] {
            let symbols = (0..length).map(|_| near_a_boundary(design, &segments, rng)).collect();
            packets.push((format!("{length} symbols near the decision boundaries"), symbols));
        }
        for (what, symbols) in
            packets.into_iter().filter(|(_, symbols): &(String, Vec<_>)| !symbols.is_empty())
        {
            let mut stimulus = Beats::default();
            stimulus.push_packet(
                symbols.as_flattened(),
                3,
                &[modulation_code(modulation)],
                TuserOn::Every,
            );
            cases.push(TestCase::modelled(
                format!("Qm = {}, {what}", modulation.bits()),
                design,
                stimulus,
                demap_beats,
            ));
        }
    }
    let (bits, one) =
        (design.words().symbol.bits() - 2, 1 << design.words().weight.fraction_bits());
    let beat = |number| {
        [
            rng.signed(bits),
            rng.signed(bits),
            rng.between(0, 8 * one),
            rng.between(0, 3),
            i64::from(number == 199),
        ]
    };
    let mixed = TestCase::modelled(
        "another modulation in each beat",
        design,
        (0..200).map(beat).collect(),
        demap_beats,
    );
    cases.push(mixed.for_builtin_only());
    cases
}
