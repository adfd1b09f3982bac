//! Sequences of HARQ transmissions: the stimulus of the combiner and of the whole receiver.
//!
//! Cases run in any order, so each flushes a process when it first uses it. The one exception has a
//! size of its own, and shows whether a reset empties the processes.

use bittrue_golden::downlink::Modulation;
use bittrue_golden::downlink::blocks::{Segmentation, TransportFormat};
use bittrue_golden::{BlockSize, Design};

use super::transmission::{Transmission, min_soft_buffer, version};
use crate::package::MODULATIONS;
use crate::rng::StimulusRng;

/// What a channel does to the coded bits.
#[derive(Clone, Copy)]
pub(super) enum Channel {
    /// Noise whose σ is this percentage of the distance from a level to its decision boundary.
    Noisy(i64),
    /// Random signs at full scale, whatever was sent.
    FullScale,
    Silent,
}

#[derive(Clone)]
pub(super) struct TestTransmission {
    pub(super) transmission: Transmission,
    /// The transport block.
    block: Vec<bool>,
    /// How many symbols more than G / Qm are in the packet.
    surplus: isize,
    pub(super) channel: Channel,
}

pub(super) struct HarqSequence {
    pub(super) label: String,
    pub(super) attempts: Vec<TestTransmission>,
}

impl TestTransmission {
    /// A first transmission at about `rate_percent`, with a random modulation, layers and process.
    pub(super) fn new(
        design: &Design,
        tbs: usize,
        rate_percent: usize,
        rng: &mut StimulusRng,
    ) -> Self {
        let tbs = tbs.min(design.max_tbs() / 8 * 8);
        let (modulation, layers) = (rng.pick(&MODULATIONS), 1 + rng.below(4));
        let coded_bits =
            ((tbs + 24) * 100 / rate_percent).next_multiple_of(layers * modulation.bits());
        let format = TransportFormat {
            tbs,
            modulation,
            layers,
            coded_bits,
            rv: version(0),
            soft_buffer_bits: None,
        };
        // The last process is left to the case that does not flush, where there are others.
        let process = rng.below((design.fields().soft_buffers - 1).max(1));
        Self {
            transmission: Transmission {
                format,
                process,
                new_data: rng.coin(),
                flush: true,
                memory: None,
            },
            block: rng.bits(tbs),
            surplus: 0,
            channel: Channel::Noisy(100),
        }
    }

    pub(super) fn with(&self, change: impl FnOnce(&mut Transmission)) -> Self {
        let mut changed = self.clone();
        change(&mut changed.transmission);
        changed
    }

    pub(super) fn again(&self, rv: usize) -> Self {
        self.with(|it| (it.flush, it.format.rv) = (false, version(rv)))
    }

    pub(super) fn through(self, channel: Channel) -> Self {
        Self { channel, ..self }
    }

    pub(super) fn segmentation(&self) -> Segmentation {
        Segmentation::new(self.transmission.format.tbs).expect("its size is legal")
    }

    /// With a soft buffer that has `spare` bits for each code block beyond the systematic ones.
    fn limited(&self, spare: usize) -> Self {
        let segmentation = self.segmentation();
        let bits = min_soft_buffer(segmentation) + spare * segmentation.sizes().count();
        self.with(|it| it.format.soft_buffer_bits = Some(bits))
    }

    /// The bits of its packet: whole symbols, and one at least. An illegal format sends zeros.
    pub(super) fn coded(&self) -> Vec<bool> {
        let format = self.transmission.format;
        let (mut coded, symbol) =
            (format.encode(&self.block).unwrap_or_default(), format.modulation.bits());
        let symbols = (format.coded_bits / symbol).saturating_add_signed(self.surplus).max(1);
        coded.resize(symbols * symbol, false);
        coded
    }
}

/// A transport block that fills `blocks` code blocks of `size`, less a random number of bytes.
pub(super) fn tbs_for(size: BlockSize, blocks: usize, rng: &mut StimulusRng) -> usize {
    let below = BlockSize::all().rfind(|&other| other < size).map_or(32, BlockSize::bits);
    let crcs = if blocks > 1 { blocks + 1 } else { 1 };
    blocks * size.bits() - 24 * crcs - 8 * rng.below(blocks * (size.bits() - below) / 8)
}

/// The most code blocks that a transport block with blocks of `size` can have, up to `limit`.
pub(super) fn max_code_blocks(size: BlockSize, limit: usize) -> usize {
    let is_possible = |&blocks: &usize| blocks * (size.bits() - 88) > (blocks - 1) * 6120;
    (2..=limit).filter(|_| size.bits() > 3072).rfind(is_possible).unwrap_or(1)
}

pub(super) fn harq_sequences(
    design: &Design,
    sizes: &[BlockSize],
    rng: &mut StimulusRng,
) -> Vec<HarqSequence> {
    let smallest = sizes.iter().copied().fold(BlockSize::MAX, BlockSize::min);
    let largest = sizes.iter().copied().fold(BlockSize::MIN, BlockSize::max);
    let mut all = extremes(design, tbs_for(smallest, 1, rng), rng);
    let mut add =
        |what: &str, attempts: Vec<TestTransmission>| all.push(HarqSequence::new(what, attempts));
    for &size in sizes {
        let first = TestTransmission::new(design, tbs_for(size, 1, rng), 50 + rng.below(45), rng);
        let first = if rng.coin() { first.limited(rng.below(2 * size.bits())) } else { first };
        add("sent twice", vec![first.clone(), first.again(1 + rng.below(3))]);
    }
    if max_code_blocks(largest, 3) > 1 {
        let tbs = tbs_for(largest, max_code_blocks(largest, 3), rng);
        let first =
            TestTransmission::new(design, tbs, 90, rng).limited(6000).through(Channel::Noisy(85));
        add(
            "several code blocks, sent three times",
            vec![first.clone(), first.again(2), first.again(3)],
        );
    }
    all
}

impl HarqSequence {
    pub(super) fn new(what: &str, attempts: Vec<TestTransmission>) -> Self {
        Self { label: format!("TBS = {}, {what}", attempts[0].transmission.format.tbs), attempts }
    }
}

fn extremes(design: &Design, tbs: usize, rng: &mut StimulusRng) -> Vec<HarqSequence> {
    let processes = design.fields().soft_buffers;
    let mut new = |tbs, rate| TestTransmission::new(design, tbs, rate, rng);
    let versions = |first: TestTransmission| {
        let later = [2, 3, 1].map(|rv| first.again(rv));
        [first].into_iter().chain(later).collect()
    };
    let one_symbol = |it: &mut Transmission| {
        (it.format.modulation, it.format.layers, it.format.coded_bits) = (Modulation::Qpsk, 1, 2);
    };
    let (a, other) = (new(tbs, 70), new(tbs + 8, 70));
    let b =
        new(tbs, 70).with(|it| it.process = (a.transmission.process + 1) % (processes - 1).max(1));
    let resized = other.again(0).with(|it| {
        (it.process, it.new_data) = (a.transmission.process, a.transmission.new_data);
    });
    let toggled = b.again(0).with(|it| it.new_data ^= true);
    let unflushed = new(8, 60).again(0).with(|it| it.process = processes - 1);
    let lost = new(tbs, 40).with(|it| it.format.rv = version(2));

    let mut all = vec![
        ("silence", vec![new(tbs, 50).through(Channel::Silent)]),
        ("repeated at full scale", versions(new(tbs, 4).through(Channel::FullScale))),
        ("the least soft buffer", versions(new(tbs, 30).limited(0))),
        (
            "a soft buffer that ends within a pair of parity bits",
            versions(new(tbs, 30).limited(37)),
        ),
        ("a soft buffer that is no limit", vec![new(tbs, 20).limited(1 << 16)]),
        ("one symbol, with filler", versions(new(496, 50).with(one_symbol))),
        ("a lost first transmission", vec![lost.clone(), lost.again(0)]),
        ("no flush", vec![unflushed]),
        (
            "processes used in turn, and used again",
            vec![a.clone(), b.clone(), a.again(2), b.again(2), toggled, resized, a.again(3), a],
        ),
    ];
    let good = new(tbs, 70);
    let faulty = |change: &dyn Fn(&mut Transmission)| good.with(change);
    let mut faults = vec![
        ("size 0", faulty(&|it| it.format.tbs = 0)),
        ("a size that is no whole bytes", faulty(&|it| it.format.tbs += 4)),
        ("a size over the limit", faulty(&|it| it.format.tbs = design.max_tbs() / 8 * 8 + 8)),
        ("G = 0", faulty(&|it| it.format.coded_bits = 0)),
        ("G in mid-symbol", faulty(&|it| it.format.coded_bits += 1)),
        (
            "too small a soft buffer",
            faulty(&|it| {
                it.format.soft_buffer_bits = Some(min_soft_buffer(good.segmentation()) - 1)
            }),
        ),
        ("a packet one symbol short", TestTransmission { surplus: -1, ..good.again(1) }),
        ("a packet of one symbol", TestTransmission { surplus: isize::MIN, ..good.again(1) }),
        ("a packet one symbol long", TestTransmission { surplus: 1, ..good.again(1) }),
    ];
    if processes < 16 {
        faults.push(("a process that is not built", faulty(&|it| it.process = processes)));
    }
    all.extend(
        faults.into_iter().map(|(what, fault)| (what, vec![good.clone(), fault, good.again(2)])),
    );
    all.into_iter().map(|(what, attempts)| HarqSequence::new(what, attempts)).collect()
}
