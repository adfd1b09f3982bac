//! The whole receiver of the shared channel.

use anyhow::Result;
use bittrue_golden::downlink::blocks::{Equalised, TransportFormat, scramble};
use bittrue_golden::downlink::{Chain, Modulation, Stages};
use bittrue_golden::steps::{DecodeCombined, Modulate};
use bittrue_golden::{BlockSize, Design, Iterations};

use super::assembler::{OutputPacket, output_fields};
use super::axi::{AxiPacket, TuserOn, axi_ports};
use super::demapper::{Symbol, demap, descramble, symbol_fields};
use super::harq_corners;
use super::harq_sequences::{Channel, HarqSequence, TestTransmission, harq_sequences};
use super::transmission::{HarqProcesses, SETTINGS, Transmission};
use crate::case::{Beats, TestCase};
use crate::catalogue::coverpoints::result_flag;
use crate::catalogue::settings::{DECODER_KEYS, DEMAPPER_KEYS};
use crate::catalogue::sizes::lte_rtl;
use crate::catalogue::turbo::decoder;
use crate::coverage::{Bin, Coverpoint};
use crate::entry::{Constraints, Entry, Timed, Timing};
use crate::interface::BlockPorts;
use crate::rng::StimulusRng;
use crate::suite::Effort;
use crate::tuser::RECEPTION;

pub(super) const ENTRIES: &[Entry] = &[Entry::with_rtl(
    "dlsch_receiver",
    "The complete DL-SCH receiver, from equalised symbols to transport block",
    lte_rtl!(ports, model, cases)
        .covering(coverpoints)
        .with_corners(|it, rng| {
            corner_sequences(it, rng)
                .iter()
                .map(|sequence| case(it.design, sequence, rng))
                .collect()
        })
        .with_random(|it, size, rng| case(it.design, &harq_corners::random(it, size, rng), rng))
        .timed(Timing::Throughput(timing_case)),
)
.reads(&[DEMAPPER_KEYS, DECODER_KEYS, KEYS])];

pub(super) const KEYS: &[&str] = &["harq_bits", "llr_mean", "soft_buffers", "max_tbs"];

pub(super) fn ports(design: &Design) -> BlockPorts {
    let ports = axi_ports((symbol_fields(design), &RECEPTION), output_fields());
    let decoding = decoder::ports(design).patience / Iterations::MAX.count() as usize;
    BlockPorts {
        patience: 2 * ports.patience + decoding * design.iterations().count() as usize,
        ..ports
    }
}

/// The packet for a code word that is decoded on its own.
pub fn input_beats(design: &Design, word: &Equalised) -> Beats {
    let (parts, weights) = (
        word.symbols.codes_in(design.words().symbol),
        word.weights.codes_in(design.words().weight),
    );
    let symbols = parts.chunks(2).zip(weights).map(|(parts, weight)| [parts[0], parts[1], weight]);
    let sent = Transmission {
        format: word.format,
        process: 0,
        new_data: false,
        flush: true,
        memory: None,
    };
    let mut beats = Beats::default();
    push_packet(&mut beats, &sent, word.c_init, &symbols.collect::<Vec<_>>());
    beats
}

/// The bits in the values of an output packet's beats, and whether their CRC is good.
pub fn answer(beats: &[Vec<i64>]) -> (Vec<bool>, bool) {
    let bits = beats.iter().flat_map(|beat| (0..8).rev().map(|place| beat[0] >> place & 1 == 1));
    (bits.collect(), beats.last().is_some_and(|beat| matches!(beat[..], [_byte, 0, 1, ..])))
}

/// The largest transport block as noise, so that every code block takes all iterations.
pub(crate) fn timing_case(design: &Design, rng: &mut StimulusRng) -> (TestCase, Timed) {
    timed(design, largest(design, rng).through(Channel::FullScale), rng)
}

/// The design's largest transport block, as 64-QAM at the rate of 75376 bits on all that a subframe
/// of 20 MHz has for data.
pub(super) fn largest(design: &Design, rng: &mut StimulusRng) -> TestTransmission {
    TestTransmission::new(design, usize::MAX, 100, rng).with(|it| {
        let symbols = (it.format.tbs * 15_000).div_ceil(75_376);
        (it.format.modulation, it.format.layers, it.format.coded_bits) =
            (Modulation::Qam64, 1, 6 * symbols);
    })
}

pub(super) fn timed(
    design: &Design,
    attempt: TestTransmission,
    rng: &mut StimulusRng,
) -> (TestCase, Timed) {
    let TransportFormat { tbs, coded_bits, .. } = attempt.transmission.format;
    let timed = Timed { tbs, coded_bits, code_blocks: attempt.segmentation().sizes().count() };
    (case(design, &HarqSequence::new("timed", vec![attempt]), rng), timed)
}

fn push_packet(beats: &mut Beats, sent: &Transmission, c_init: u32, symbols: &[Symbol]) {
    let user = sent.sideband(&[c_init.into()]);
    beats.push_packet(symbols.as_flattened(), 3, &user, TuserOn::First);
}

fn cases(design: &Design, sizes: &[BlockSize], rng: &mut StimulusRng) -> Vec<TestCase> {
    harq_sequences(design, sizes, rng).iter().map(|sequence| case(design, sequence, rng)).collect()
}

pub(super) fn coverpoints(design: &Design) -> Vec<Coverpoint> {
    let mut points = harq_corners::coverpoints(design);
    points.extend([Coverpoint::setting("c_init", Bin::toggles(31)), result_flag("crc_ok")]);
    points
}

/// Each long transport block takes seconds to simulate, so only a sign-off has every boundary.
pub(super) fn corner_sequences(it: &Constraints, rng: &mut StimulusRng) -> Vec<HarqSequence> {
    let boundaries = if it.effort == Effort::Signoff { usize::MAX } else { 4 };
    harq_corners::corners(it, boundaries, rng)
}

pub(super) fn case(design: &Design, sequence: &HarqSequence, rng: &mut StimulusRng) -> TestCase {
    let mut stimulus = Beats::default();
    for attempt in &sequence.attempts {
        let c_init = rng.below(1 << 31) as u32;
        push_packet(
            &mut stimulus,
            &attempt.transmission,
            c_init,
            &equalised(design, attempt, c_init, rng),
        );
    }
    TestCase::modelled(&sequence.label, design, stimulus, model)
}

pub(super) fn model(design: &Design, stimulus: &Beats) -> Result<Beats> {
    let (mut processes, mut expected) = (HarqProcesses::new(design), Beats::default());
    for AxiPacket { data, user } in AxiPacket::all_in(stimulus, 3)? {
        let (sent, c_init, symbols) =
            (&Transmission::of_sideband(&user, 1), user[SETTINGS] as u32, data.as_chunks().0);
        let soft = descramble(design, demap(design, symbols, sent.format.modulation), c_init);
        let answer =
            processes.combine(sent, &soft).map_or_else(OutputPacket::refused, |accepted| {
                let decoded =
                    processes.chain.run(DecodeCombined { blocks: vec![accepted.combined] });
                let block = decoded.expect("its code blocks have legal sizes").remove(0);
                OutputPacket {
                    bits: block.bits,
                    crc_ok: block.crc_ok,
                    iterations: block.iterations,
                    error: accepted.error.map_or(0, |error| error as i64),
                }
            });
        answer.push_onto(&mut expected, sent.process);
    }
    Ok(expected)
}

/// Scrambled, modulated and sent through the channel, in integers.
fn equalised(
    design: &Design,
    attempt: &TestTransmission,
    c_init: u32,
    rng: &mut StimulusRng,
) -> Vec<Symbol> {
    let (words, modulation) = (design.words(), attempt.transmission.format.modulation);
    let sent = Chain::new(design, Stages::NONE)
        .run(Modulate { bits: &scramble(&attempt.coded(), c_init, 0), modulation });
    let parts = sent.expect("the bits fill whole symbols").codes_in(words.symbol);
    let innermost = parts.iter().map(|part| part.abs()).min().unwrap_or(0).max(1);
    // The SNR at which σ equals that level: one over its square.
    let snr = (((1 << modulation.bits()) - 1) << words.weight.fraction_bits()) / 3;
    let receive = |parts: &[i64]| {
        let mut part = |sent: i64| match attempt.channel {
            Channel::Noisy(percent) => {
                words.symbol.fit(sent + rng.noise(innermost * percent) / 100)
            }
            Channel::FullScale => rng.signed(words.symbol.bits()) >> 2,
            Channel::Silent => 0,
        };
        let (re, im) = (part(parts[0]), part(parts[1]));
        let weight = match attempt.channel {
            Channel::Noisy(_) => rng.between(snr * 3 / 4, snr * 5 / 4),
            Channel::FullScale => words.weight.max(),
            Channel::Silent => 0,
        };
        [re, im, weight]
    };
    parts.chunks(2).map(receive).collect()
}
