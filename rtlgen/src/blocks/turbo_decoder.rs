//! The whole decoder.

use bittrue_golden::{BlockSize, Codeword, Design, Iterations, Llr, StopRule, TurboDecoder};

use super::Block;
use super::packets::{CRC_CODES, Packet, PacketMaker, packet_stream};
use super::trace::{emitted_rows, probe, trace};
use crate::case::{Beats, Case, Place};
use crate::dice::Dice;
use crate::interface::{Field, Interface, Stream};
use crate::package::Widths;

/// The decoder's description.
pub const BLOCK: Block = Block {
    name: "turbo_decoder",
    summary: "The whole decoder, with AXI4-Stream in and out",
    takes_every_size: false,
    interface,
    cases,
};

/// Why the core refuses a packet, with the code that it reports. The first that applies counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Refusal {
    Size = 1,
    Setting = 2,
    Short = 3,
    Long = 4,
}

/// One beat of the core's output.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct OutputBeat {
    /// Each row's decision and soft output. Those after a block's end are 0.
    pub rows: Vec<(bool, i64)>,
    /// 0, or why the packet was refused.
    pub error: i64,
    /// Whether the block is good.
    pub crc_ok: bool,
    /// The full iterations that ran.
    pub iterations: u32,
    /// Whether this beat ends its packet.
    pub last: bool,
}

impl OutputBeat {
    /// A beat from the values of the output stream's fields.
    pub fn from_values(values: &[i64]) -> Self {
        let (rows, &[error, crc_ok, iterations, last]) =
            values.split_last_chunk().expect("the output stream ends in four fields");
        Self {
            rows: rows.chunks(2).map(|row| (row[0] != 0, row[1])).collect(),
            error,
            crc_ok: crc_ok == 1,
            iterations: iterations as u32,
            last: last == 1,
        }
    }

    fn values(&self, design: &Design) -> Vec<i64> {
        let mut values: Vec<_> =
            self.rows.iter().flat_map(|&(bit, soft)| [bit.into(), soft]).collect();
        values.resize(2 * design.fields().output_width, 0);
        values.extend([self.error, self.crc_ok.into(), self.iterations.into(), self.last.into()]);
        values
    }
}

/// The input beats for a block; `None` if the core does not have the stop rule's CRC.
pub fn input_beats(design: &Design, block: &Codeword<Llr>, stop: StopRule) -> Option<Beats> {
    let packet = Packet {
        size: block.size().bits(),
        iterations: stop.limit.count(),
        crc: CRC_CODES.iter().position(|&crc| crc == stop.crc)?,
        no_early_stop: !stop.early,
        rows: block.map(|llr| i64::from(llr.code())).rows().into(),
    };
    Some(packet.beats(design))
}

/// A block that takes all of the design's iterations, to be timed.
pub fn timing_case(design: &Design, size: BlockSize, dice: &mut Dice) -> Case {
    case(design, "timed", &PacketMaker { design, size, dice }.noisy(0, 110, 1))
}

fn interface(design: &Design) -> Interface {
    let widths = Widths::of(design);
    let row = [
        Field { used_bits: Some(1), ..Field::unsigned("bit", 8) },
        Field::padded("soft", design.soft_format()),
    ];
    let rows = Field::in_rows(&row.map(|field| field.on("m_axis_tdata_o")), widths.output);
    let output = Stream::output(rows.into_iter().chain([
        Field::unsigned("error", 3).on("m_axis_tuser_o"),
        Field::flag("crc_ok").on("m_axis_tuser_o"),
        Field::unsigned("iterations", 6).on("m_axis_tuser_o"),
        Field::flag("last").on("m_axis_tlast_o"),
    ]));
    // The longest block, and more, if each of its passes had to wait for another block's.
    let patience = 2 * Iterations::MAX.count() as usize * 6 * (widths.rows + 24);
    Interface {
        probe: Some(probe(design)),
        patience,
        ..Interface::new(
            packet_stream(design),
            output.with_handshake("m_axis_tvalid_o", "m_axis_tready_i"),
        )
    }
}

fn cases(design: &Design, sizes: &[BlockSize], dice: &mut Dice) -> Vec<Case> {
    let smallest = sizes.iter().copied().fold(BlockSize::MAX, BlockSize::min);
    let mut maker = PacketMaker { design, size: smallest, dice };
    let mut packets = maker.extremes();
    if smallest.bits() <= 256 {
        packets.push((
            "the most iterations",
            Packet { iterations: Iterations::MAX.count(), ..maker.noisy(2, 200, 1) },
        ));
    }
    for faulty in maker.faulty() {
        let after = Packet { iterations: 1, ..maker.noisy(1, 60, 1) };
        packets.extend([faulty, ("after a refused packet", after)]);
    }
    for &size in sizes {
        let crc = 1 + dice.below(2);
        packets.push(("near the waterfall", PacketMaker { design, size, dice }.noisy(crc, 105, 1)));
    }
    for &size in sizes.iter().rev() {
        let (crc, iterations) = (dice.below(3), 2 + dice.below(2) as u32);
        packets.push((
            "undecodable",
            Packet { iterations, ..PacketMaker { design, size, dice }.noisy(crc, 170, 1) },
        ));
    }
    packets.iter().map(|(label, packet)| case(design, label, packet)).collect()
}

/// Legal packets that take all of the design's iterations, and have no CRC to check.
pub(super) fn cases_of_one_setting(
    design: &Design,
    sizes: &[BlockSize],
    dice: &mut Dice,
) -> Vec<Case> {
    let smallest = sizes.iter().copied().fold(BlockSize::MAX, BlockSize::min);
    let mut packets = Vec::new();
    for &size in sizes {
        let mut maker = PacketMaker { design, size, dice };
        packets.extend([
            ("in little noise", maker.noisy(0, 60, 1)),
            ("near the waterfall", maker.noisy(0, 105, 1)),
        ]);
    }
    packets.extend(PacketMaker { design, size: smallest, dice }.extreme_values());
    let iterations = design.iterations().count();
    packets
        .into_iter()
        .map(|(label, packet)| case(design, label, &Packet { iterations, crc: 0, ..packet }))
        .collect()
}

fn case(design: &Design, label: &str, packet: &Packet) -> Case {
    let label = format!("K = {}, {label}", packet.size);
    let (block, stop) = match packet.read(design) {
        Ok(legal) => legal,
        Err(refusal) => {
            let answer = OutputBeat { error: refusal as i64, last: true, ..OutputBeat::default() };
            return Case::new(
                label,
                packet.beats(design),
                Beats::from_iter([answer.values(design)]),
            );
        }
    };
    let (decoded, halves) = TurboDecoder::fixed(design).trace(&block, stop);
    let (crc_ok, iterations) = (decoded.crc_ok == Some(true), decoded.iterations);
    let (width, rows) = (design.fields().output_width, design.rows_for(block.size()));
    let outputs: Vec<_> = decoded
        .bits
        .iter()
        .zip(&decoded.soft)
        .map(|(&bit, soft)| (bit, soft.code().into()))
        .collect();
    let expected = outputs.chunks(width).enumerate().map(|(beat, rows)| {
        let last = (beat + 1) * width >= packet.size;
        OutputBeat { rows: rows.into(), error: 0, crc_ok, iterations, last }.values(design)
    });

    let (order, last_half) = (emitted_rows(design, block.size()), Some(halves.len() - 1));
    Case {
        trace: trace(design, &order, &halves),
        place_of_trace: Box::new(move |beat| {
            let [forward, backward] = order[beat % order.len()];
            Place {
                half_iteration: Some(beat / order.len()),
                lane: None,
                row: backward.or(forward),
            }
        }),
        ..Case::new(label, packet.beats(design), expected.collect())
    }
    .located(move |beat| Place {
        half_iteration: last_half,
        lane: Some(beat * width / rows),
        row: Some(beat * width % rows),
    })
}
