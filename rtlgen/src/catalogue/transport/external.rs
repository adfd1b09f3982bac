//! The combiner and the whole receiver, with their soft buffers in external memory.

use bittrue_golden::{BlockSize, Design};

use super::harq_sequences::{
    Channel, HarqSequence, TestTransmission, harq_sequences, max_code_blocks, tbs_for,
};
use super::memory_model::{Behaviour, Fault, with_memory, words};
use super::{combiner, harq_corners, receiver};
use crate::case::TestCase;
use crate::catalogue::settings::{DECODER_KEYS, DEMAPPER_KEYS, HARQ_KEYS};
use crate::catalogue::sizes::lte_rtl;
use crate::coverage::{Bin, Coverpoint, Observed};
use crate::entry::{Entry, Timed, Timing};
use crate::package::MemoryLayout;
use crate::rng::StimulusRng;
use crate::tuser::Refusal;

/// The `Rtl` of the block in `$module` with the memory, on its usual sequences and its corners.
macro_rules! external {
    ($module:ident, $sequences:path, $corners:path) => {
        lte_rtl!(
            |design| with_memory(design, $module::ports(design)),
            $module::model,
            |design, sizes: &[BlockSize], rng: &mut StimulusRng| {
                let all = [$sequences(design, sizes, rng), faults(design, sizes, rng)];
                cases($module::case, design, all.into_iter().flatten(), rng)
            }
        )
        .covering(|design| with_memory_bins($module::coverpoints(design)))
        .with_corners(|it, rng| cases($module::case, it.design, $corners(it, rng), rng))
        .with_random(|it, size, rng| {
            cases($module::case, it.design, [harq_corners::random(it, size, rng)], rng).remove(0)
        })
        .optional()
    };
}

pub(super) const ENTRIES: &[Entry] = &[
    Entry::with_rtl(
        "harq_combiner_axi",
        "The HARQ combiner, with its soft buffers in external memory on an AXI4 master",
        external!(combiner, combiner::sequences, combiner::corner_sequences),
    )
    .reads(&[HARQ_KEYS, combiner::KEYS]),
    Entry::with_rtl(
        "dlsch_receiver_axi",
        "The DL-SCH receiver, with its soft buffers in external memory on an AXI4 master",
        external!(receiver, harq_sequences, receiver::corner_sequences)
            .timed(Timing::Throughput(timing_case)),
    )
    .reads(&[DEMAPPER_KEYS, DECODER_KEYS, receiver::KEYS]),
];

/// A transmission that plants no fault of its own finds the memory steady one time in four.
fn cases(
    case: fn(&Design, &HarqSequence, &mut StimulusRng) -> TestCase,
    design: &Design,
    sequences: impl IntoIterator<Item = HarqSequence>,
    rng: &mut StimulusRng,
) -> Vec<TestCase> {
    let in_memory = |mut sequence: HarqSequence| {
        for attempt in &mut sequence.attempts {
            attempt.transmission.memory.get_or_insert(Behaviour::sound(rng.below(4) == 0));
        }
        case(design, &sequence, rng)
    };
    sequences.into_iter().map(in_memory).collect()
}

/// Each fault in the first burst, the last and any, of a first transmission and of a later one. The
/// last burst's response comes when the next transmission is already waiting.
fn faults(design: &Design, sizes: &[BlockSize], rng: &mut StimulusRng) -> Vec<HarqSequence> {
    let (layout, mut all) = (MemoryLayout::of(design), Vec::new());
    let mut shapes = Vec::from_iter(sizes.iter().min().map(|&size| (size, 1, 0..3)));
    let segmented = sizes.iter().find(|&&size| max_code_blocks(size, 2) > 1);
    shapes.extend(segmented.map(|&size| (size, 2, 0..1)));
    let kinds = [
        (Fault::Read, "a read that fails"),
        (Fault::Write, "a write that fails"),
        (Fault::Unmapped, "an address that no slave has"),
    ];
    for (size, blocks, places) in shapes {
        for (place, (fault, what)) in places.flat_map(|place| kinds.map(|kind| (place, kind))) {
            let first = TestTransmission::new(design, tbs_for(size, blocks, rng), 80, rng)
                .through(Channel::Noisy(60));
            let words =
                Vec::from_iter(words(design, first.transmission.process, first.segmentation()));
            let (.., offset) = words[[0, words.len() - 1, rng.below(words.len())][place]];
            let faulty = |attempt: TestTransmission| {
                attempt.with(|it| it.memory = Some(Behaviour::faulty(&layout, fault, offset)))
            };
            let mut attempts = vec![first.clone(), faulty(first.again(2)), first.again(0)];
            if blocks == 1 {
                attempts.extend([first.again(3), faulty(first.clone()), first.again(0)]);
            }
            all.push(HarqSequence::new(what, attempts));
        }
    }
    all
}

fn with_memory_bins(mut points: Vec<Coverpoint>) -> Vec<Coverpoint> {
    let faults = |seen: &Observed| {
        let addresses = seen.setting("base_address").into_iter();
        addresses.map(|it| Behaviour::of_address(it).fault as i64).collect()
    };
    let bin = |name, code: i64| Bin::named(name, code..=code);
    let writes = vec![bin("sound", Fault::None as i64), bin("failed", Fault::Write as i64)];
    let reads = vec![bin("SLVERR", Fault::Read as i64), bin("DECERR", Fault::Unmapped as i64)];
    let reported = vec![bin("reported", Refusal::Memory as i64)];
    points.extend([
        Coverpoint::new("write", writes, faults),
        Coverpoint::new("failed read", reads, faults).of_illegal_packets(),
        Coverpoint::new("memory error", reported, |seen| seen.results("error"))
            .of_illegal_packets(),
    ]);
    points
}

/// Retransmissions, which are loaded as well as stored. They are silent, so each has the same answer
/// and takes all iterations.
fn timing_case(design: &Design, rng: &mut StimulusRng) -> (TestCase, Timed) {
    let attempt = receiver::largest(design, rng).through(Channel::Silent);
    let attempt = attempt.with(|it| (it.flush, it.memory) = (false, Some(Behaviour::sound(true))));
    receiver::timed(design, attempt, rng)
}
