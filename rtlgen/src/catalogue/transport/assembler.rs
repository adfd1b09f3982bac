//! From decoded code blocks to a checked transport block.

use std::array::from_fn;

use anyhow::{Context, Result, ensure};
use bittrue_golden::downlink::blocks::Segmentation;
use bittrue_golden::{BlockSize, Crc, Design};

use super::axi::{AxiPacket, TuserOn, as_values, axi_ports};
use super::harq_sequences::{max_code_blocks, tbs_for};
use super::tag::{refusal_tag, tags};
use crate::bit_string::to_bytes;
use crate::case::{Beats, TestCase};
use crate::catalogue::coverpoints::{block_size, refusals, result_flag, segmentation_boundaries};
use crate::catalogue::sizes::{block_sizes, lte_rtl};
use crate::coverage::{Bin, Coverpoint};
use crate::entry::{Constraints, Entry};
use crate::interface::{BlockPorts, Field};
use crate::rng::StimulusRng;
use crate::tuser::{DECODED_TAG, Layout, Refusal, VERDICT};

pub(super) const ENTRIES: &[Entry] = &[Entry::with_rtl(
    "assembler",
    "Code block desegmentation and transport block CRC check, with byte output",
    lte_rtl!(ports, model, cases).covering(coverpoints).with_corners(corners).with_random(random),
)
.reads(&[&["output_width"]])];

fn ports(design: &Design) -> BlockPorts {
    let bits = Field::in_rows(&[Field::flag("bit")], design.fields().output_width);
    axi_ports((bits, &DECODED_TAG), output_fields())
}

fn model(design: &Design, stimulus: &Beats) -> Result<Beats> {
    let packets = AxiPacket::all_in(stimulus, design.fields().output_width)?;
    let ends_transport = |packet: &AxiPacket| packet.user[3] == 1;
    ensure!(
        packets.last().is_none_or(ends_transport),
        "the last code block needs ends_transport = 1"
    );
    let mut expected = Beats::default();
    for blocks in packets.split_inclusive(ends_transport) {
        let (mut bits, mut are_good, mut most_iterations) = (Vec::new(), true, 0);
        for packet in blocks {
            let [size, filler, segmented, _, _, _, is_good, iterations] =
                from_fn(|n| packet.user[n] as usize);
            let own = packet.bits().get(filler..size.saturating_sub(24 * segmented)).map(Vec::from);
            bits.extend(
                own.context("a code block is shorter than its size, or than its filler and CRC")?,
            );
            (are_good, most_iterations) =
                (are_good && is_good == 1, most_iterations.max(iterations as u32));
        }
        let (crc_ok, last) = (are_good && Crc::Crc24A.holds(&bits), &blocks[blocks.len() - 1].user);
        bits.truncate(bits.len().saturating_sub(24));
        OutputPacket { bits, crc_ok, iterations: most_iterations, error: last[5] }
            .push_onto(&mut expected, last[4] as usize);
    }
    Ok(expected)
}

pub(super) fn output_fields() -> (Vec<Field>, &'static Layout) {
    (vec![Field::unsigned("byte", 8)], &VERDICT)
}

/// The receiver's output for one transmission.
pub(super) struct OutputPacket {
    /// None if it was refused.
    pub(super) bits: Vec<bool>,
    pub(super) crc_ok: bool,
    pub(super) iterations: u32,
    /// 0, or the code of a `Refusal`.
    pub(super) error: i64,
}

impl OutputPacket {
    pub(super) fn refused(refusal: Refusal) -> Self {
        Self { bits: Vec::new(), crc_ok: false, iterations: 0, error: refusal as i64 }
    }

    pub(super) fn push_onto(&self, beats: &mut Beats, process: usize) {
        let mut bytes: Vec<_> = to_bytes(&self.bits).into_iter().map(i64::from).collect();
        bytes.resize(bytes.len().max(1), 0);
        let (error, is_good) = (self.error, self.crc_ok && self.error == 0);
        beats.push_packet(
            &bytes,
            1,
            &[error, is_good.into(), self.iterations.into(), process as i64],
            TuserOn::Last,
        );
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum InjectedFault {
    Intact,
    /// Only the transport block's own CRC can show this.
    UndetectedBitError,
    /// Only a code block's flag shows this.
    BadCodeBlock,
    OnesForFiller,
    ShortPacket,
    LongPacket,
}

/// One for each of these HARQ `processes`.
fn refused_packets(design: &Design, label: &str, processes: &[usize]) -> TestCase {
    let (mut stimulus, mut expected) = (Beats::default(), Beats::default());
    for &process in processes {
        let refusal = [&refusal_tag(process, Refusal::Setting)[..], &[0, 0]].concat();
        stimulus.push_packet(&[0], design.fields().output_width, &refusal, TuserOn::Every);
        OutputPacket::refused(Refusal::Setting).push_onto(&mut expected, process);
    }
    TestCase::new(label, stimulus, expected)
}

fn cases(design: &Design, sizes: &[BlockSize], rng: &mut StimulusRng) -> Vec<TestCase> {
    use InjectedFault::{BadCodeBlock, Intact, OnesForFiller, ShortPacket, UndetectedBitError};
    let mut cases = vec![refused_packets(design, "a refused packet", &[9])];

    let largest = sizes.iter().copied().fold(BlockSize::MIN, BlockSize::max);
    for tbs in [8, 16, 496, tbs_for(largest, max_code_blocks(largest, 3), rng)] {
        let damages = [Intact, UndetectedBitError, BadCodeBlock, OnesForFiller, ShortPacket];
        cases.extend(damages.map(|fault| case(design, tbs, fault, rng)));
    }
    for &size in sizes {
        cases.push(case(design, tbs_for(size, 1, rng), Intact, rng));
    }
    cases
}

fn coverpoints(_: &Design) -> Vec<Coverpoint> {
    vec![
        block_size(|seen| seen.setting("size")),
        Coverpoint::setting("filler", Bin::each((0..64).step_by(8))).needing(&["k"]),
        Coverpoint::setting("segmented", Bin::each(0..2)).needing(&["k"]),
        Coverpoint::setting("process", Bin::each(0..16)).needing(&["k"]),
        result_flag("crc_ok"),
        refusals(&[2, 3, 4]),
    ]
}

fn corners(it: &Constraints, rng: &mut StimulusRng) -> Vec<TestCase> {
    use InjectedFault::{BadCodeBlock, Intact, LongPacket, OnesForFiller, UndetectedBitError};
    let with_filler = (0..64).step_by(8).map(|filler| (2112 - 24 - filler, OnesForFiller));
    let boundaries =
        segmentation_boundaries(it.design.max_tbs() as i64 / 8 * 8).map(|tbs| tbs as usize);
    let all = with_filler.chain(
        boundaries.zip([Intact, Intact, BadCodeBlock, UndetectedBitError].into_iter().cycle()),
    );
    let case = |(tbs, fault)| case_with_victim(it.design, tbs, (fault, rng.below(1 << 8)), rng);
    let mut cases = Vec::from_iter(all.chain([(16, LongPacket)]).map(case));
    // Only these fill every stage of the pipeline, since any other byte takes several cycles.
    let processes = Vec::from_iter((0..60).map(|_| rng.below(16)));
    cases.push(refused_packets(it.design, "refused packets in a row", &processes));
    cases
}

fn random(it: &Constraints, size: usize, rng: &mut StimulusRng) -> TestCase {
    use InjectedFault::{BadCodeBlock, Intact, OnesForFiller, UndetectedBitError};
    let fault = rng.pick(&[Intact, Intact, UndetectedBitError, BadCodeBlock, OnesForFiller]);
    case(it.design, tbs_for(block_sizes(&[size])[0], 1, rng), fault, rng)
}

/// The fault is in the first code block, so that it must be remembered past the good ones.
fn case(design: &Design, tbs: usize, fault: InjectedFault, rng: &mut StimulusRng) -> TestCase {
    case_with_victim(design, tbs, (fault, 0), rng)
}

/// The fault is in the code block `victim`, counted round and round.
fn case_with_victim(
    design: &Design,
    tbs: usize,
    (fault, victim): (InjectedFault, usize),
    rng: &mut StimulusRng,
) -> TestCase {
    let segmentation = Segmentation::new(tbs).expect("the size is legal");
    let (mut blocks, process) = (segmentation.split(&rng.bits(tbs)), rng.below(16));
    let victim = victim % blocks.len();
    match fault {
        InjectedFault::UndetectedBitError => {
            blocks[victim][segmentation.filler + rng.below(32)] ^= true
        }
        InjectedFault::OnesForFiller => blocks[0][..segmentation.filler].fill(true),
        _ => {}
    }
    let error = match fault {
        InjectedFault::ShortPacket => Some(Refusal::Short),
        InjectedFault::LongPacket => Some(Refusal::Long),
        _ => None,
    };
    let (mut stimulus, mut expected, mut iterations) = (Beats::default(), Beats::default(), 0);
    for (number, (block, tag)) in blocks.iter().zip(tags(segmentation, process, error)).enumerate()
    {
        let (is_good, own) =
            (number != victim || fault != InjectedFault::BadCodeBlock, rng.between(1, 63));
        let user = [&tag[..], &[is_good.into(), own]].concat();
        stimulus.push_packet(
            &as_values(block),
            design.fields().output_width,
            &user,
            TuserOn::Every,
        );
        iterations = iterations.max(own as u32);
    }
    let (bits, holds) = segmentation.join(blocks.iter().map(Vec::as_slice));
    let crc_ok = holds && fault != InjectedFault::BadCodeBlock;
    let error = error.map_or(0, |error| error as i64);
    OutputPacket { bits, crc_ok, iterations, error }.push_onto(&mut expected, process);
    TestCase::new(format!("TBS = {tbs}, {fault}"), stimulus, expected)
}

impl std::fmt::Display for InjectedFault {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::Intact => "intact",
            Self::UndetectedBitError => "a wrong bit in a code block that is called good",
            Self::BadCodeBlock => "a code block that is called bad",
            Self::OnesForFiller => "filler decoded as ones",
            Self::ShortPacket => "from a short packet",
            Self::LongPacket => "from a long packet",
        })
    }
}
