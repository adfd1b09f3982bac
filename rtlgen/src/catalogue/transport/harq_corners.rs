//! Corner cases, random cases and coverpoints for the combiner and for the whole receiver.

use std::collections::BTreeSet;

use bittrue_golden::downlink::blocks::Segmentation;
use bittrue_golden::{BlockSize, Design};

use super::harq_sequences::{Channel, HarqSequence, TestTransmission, tbs_for};
use super::transmission::{min_soft_buffer, version};
use crate::catalogue::coverpoints::{
    block_size, modulation, redundancy_version, refusals, segmentation_boundaries,
};
use crate::catalogue::sizes::block_sizes;
use crate::coverage::{Bin, Coverpoint, Observed};
use crate::entry::Constraints;
use crate::package::MODULATIONS;
use crate::rng::StimulusRng;

/// Little enough noise for one iteration to decode a block, which keeps the simulation short.
const CLEAN: Channel = Channel::Noisy(25);

fn max_tbs(design: &Design) -> usize {
    design.max_tbs() / 8 * 8
}

fn segmentations(seen: &Observed) -> impl Iterator<Item = Segmentation> {
    seen.setting("tbs").into_iter().flat_map(|tbs| Segmentation::new(tbs as usize))
}

/// The most HARQ processes that hold data which a later transmission of the case adds to.
fn live_processes(seen: &Observed) -> Vec<i64> {
    let sent = Vec::from_iter(seen.setting("process").into_iter().zip(seen.setting("flush")));
    let live_at = |now: usize| {
        let is_continued = |process: &i64| {
            sent[now..].iter().find(|it| it.0 == *process).is_some_and(|it| it.1 == 0)
        };
        BTreeSet::from_iter(sent[..now].iter().map(|it| it.0).filter(is_continued)).len() as i64
    };
    (0..sent.len()).map(live_at).collect()
}

pub(super) fn coverpoints(design: &Design) -> Vec<Coverpoint> {
    let (processes, largest) = (design.fields().soft_buffers as i64, max_tbs(design) as i64);
    let mut sizes =
        block_size(|seen| segmentations(seen).map(|it| it.larger.0.bits() as i64).collect());
    sizes.bins.retain(|bin| *bin.values.start() <= largest + 24);
    let filler = |seen: &Observed| segmentations(seen).map(|it| it.filler as i64).collect();
    let buffers = vec![Bin::named("no limit", 0..=0), Bin::named("a limit", 1..=1 << 24)];
    vec![
        sizes,
        Coverpoint::setting("tbs", Bin::each(segmentation_boundaries(largest))).needing(&["k"]),
        Coverpoint::new("filler", Bin::ranges([0..=0, 8..=56]), filler).needing(&["k", "tbs"]),
        modulation(),
        Coverpoint::setting("extra_layers", Bin::each(0..4)),
        redundancy_version(),
        Coverpoint::setting("buffer_bits", buffers).by_default(0),
        Coverpoint::setting("process", Bin::each(0..processes)),
        Coverpoint::new("live processes", Bin::each([processes]), live_processes)
            .needing(&["process", "tbs"]),
        refusals(&[1, 2, 3, 4]),
    ]
}

/// A first transmission at about `rate_percent`, whose other settings are random within the limits.
fn first(
    it: &Constraints,
    tbs: usize,
    rate_percent: usize,
    rng: &mut StimulusRng,
) -> TestTransmission {
    let tbs = it.limits.allowed("tbs", tbs as i64, rng).max(8) as usize;
    let attempt = TestTransmission::new(it.design, tbs, rate_percent, rng);
    let (segmentation, is_limited) = (attempt.segmentation(), rng.coin());
    let least = min_soft_buffer(segmentation);
    let ranges =
        [("modulation", 3), ("extra_layers", 3), ("process", it.design.fields().soft_buffers - 1)];
    let [modulation, extra_layers, process] =
        ranges.map(|(name, max)| it.limits.draw(name, [0, max], rng).min(max));
    let buffer_bits = it.limits.draw(
        "buffer_bits",
        if is_limited { [2 * least, 4 * least] } else { [0, 0] },
        rng,
    );
    let rv = it.limits.allowed("rv", 0, rng).clamp(0, 3) as usize;
    attempt.through(CLEAN).with(|sent| {
        let format = &mut sent.format;
        (format.modulation, format.layers, format.rv) =
            (MODULATIONS[modulation], 1 + extra_layers, version(rv));
        format.coded_bits =
            format.coded_bits.next_multiple_of(format.layers * format.modulation.bits());
        (format.soft_buffer_bits, sent.process) =
            (Some(buffer_bits).filter(|&bits| bits > 0), process);
    })
}

fn again(it: &Constraints, first: &TestTransmission, rng: &mut StimulusRng) -> TestTransmission {
    first.again(it.limits.draw("rv", [0, 3], rng).min(3))
}

/// `boundaries` is the number of transport blocks at the segmentation's first boundaries.
pub(super) fn corners(
    it: &Constraints,
    boundaries: usize,
    rng: &mut StimulusRng,
) -> Vec<HarqSequence> {
    let (processes, smallest) = (it.design.fields().soft_buffers, block_sizes(it.sizes)[0]);
    let of_process =
        |process| first(it, tbs_for(smallest, 1, rng), 60, rng).with(|sent| sent.process = process);
    let mut attempts = Vec::from_iter((0..processes).map(of_process));
    let mut later = Vec::from_iter(attempts.iter().map(|first| again(it, first, rng)));
    rng.shuffle(&mut later);
    attempts.extend(later);
    let mut all = vec![HarqSequence::new("all processes live at once", attempts)];

    // Each bit of the size that a process holds must tell a new transport block from the old one.
    let old = first(it, 8, 50, rng);
    for bit in (4..max_tbs(it.design).ilog2()).filter(|&bit| boundaries > 4 || bit < 12) {
        let new = first(it, 8 + (1 << bit), 90, rng).again(0).with(|sent| {
            (sent.process, sent.new_data) = (old.transmission.process, old.transmission.new_data);
        });
        all.push(HarqSequence::new("after a size that differs in one bit", vec![old.clone(), new]));
    }

    // Each high bit of the size must make it illegal.
    for bit in max_tbs(it.design).ilog2() + 1..19 {
        let illegal = old.with(|sent| sent.format.tbs += 1 << bit);
        all.push(HarqSequence::new("a size far over the limit", vec![illegal]));
    }

    let largest = max_tbs(it.design);
    for tbs in
        segmentation_boundaries(largest as i64).take(boundaries).filter(|&it| it < largest as i64)
    {
        all.push(HarqSequence::new(
            "at a boundary of the segmentation",
            vec![first(it, tbs as usize, 88, rng)],
        ));
    }

    // A full buffer must leave the next one as it was.
    let full = first(it, largest, 88, rng);
    let process =
        it.limits.allowed("process", ((full.transmission.process + 1) % processes) as i64, rng);
    let next =
        first(it, tbs_for(smallest, 1, rng), 20, rng).with(|sent| sent.process = process as usize);
    let later = again(it, &next, rng);
    all.push(HarqSequence::new("the largest block beside a live process", vec![next, full, later]));
    all
}

/// One code block of `size` at a random rate; a short one is sent again.
pub(super) fn random(it: &Constraints, size: usize, rng: &mut StimulusRng) -> HarqSequence {
    let size = BlockSize::new(size).unwrap_or(BlockSize::MIN);
    let rate = if size.bits() > 512 { 70 + rng.below(15) } else { 15 + rng.below(70) };
    let first = first(it, tbs_for(size, 1, rng), rate, rng);
    let later = (size.bits() <= 1024).then(|| again(it, &first, rng).through(Channel::Noisy(90)));
    HarqSequence::new("random settings", [first].into_iter().chain(later).collect())
}
