//! The whole decoder.

use anyhow::{Result, ensure};
use bittrue_golden::{BlockSize, Codeword, Design, Iterations, Llr, StopRule, TurboDecoder};

use super::packets::{CRC_CODES, Packet, PacketMaker, packet_coverpoints, packet_stream};
use super::trace::{emitted_rows, probe, trace};
use crate::case::{Beats, Place, TestCase};
use crate::catalogue::coverpoints::result_flag;
use crate::catalogue::settings::{DECODER_KEYS, K};
use crate::catalogue::signals::code_streams;
use crate::catalogue::sizes::{block_sizes, lte_rtl};
use crate::coverage::{Bin, Coverpoint, Observed};
use crate::entry::Kind::{Bits, Flag, Integer, Integers, Word};
use crate::entry::{Constraints, Entry, Form, Parameter, Prediction, Rtl, Timing};
use crate::interface::{BlockPorts, Field, Stream};
use crate::model::{Model, Output, Outputs, Record, fields};
use crate::package::Widths;
use crate::rng::StimulusRng;
use crate::tuser::DECODER_RESULT;

/// Integer LLRs, as `quantiser` gives them.
const D: [Parameter; 3] = code_streams(Integers);
const INPUTS: &[Parameter] = &[
    D[0],
    D[1],
    D[2],
    Parameter::new(
        "crc",
        Word(&["24A", "24B", "16", "8"]),
        "CRC at the end of the code block; none by default",
    )
    .optional(),
    Parameter::new(
        "iteration_limit",
        Integer(1, 63),
        "Maximum number of full iterations; the design's iterations by default",
    )
    .optional(),
    Parameter::new(
        "early_stop",
        Flag,
        "Early termination as soon as the CRC passes; true by default",
    )
    .optional(),
    Parameter::new("trace", Flag, "Also return extrinsics, which is slower; true by default")
        .optional(),
];
const OUTPUTS: &[Parameter] = &[
    K,
    Parameter::new("bits", Bits, "The K hard decisions"),
    Parameter::new("soft", Integers, "A-posteriori LLR of each bit, as an integer"),
    Parameter::new("iterations", Integer(1, 63), "Number of full iterations that ran"),
    Parameter::new("crc_ok", Flag, "Result of the CRC check; null without a CRC"),
    Parameter::new(
        "extrinsics",
        Integers,
        "Extrinsic LLRs as integers, indexed [half-iteration][trellis step]",
    ),
];

pub(super) const CORE_KEYS: &[&str] =
    &["soft_bits", "schedule", "blocks_in_flight", "input_width", "output_width"];

const RTL: Rtl = lte_rtl!(ports, model, cases)
    .with_plain_cases(&|design, sizes, rng| cases_of_one_setting(design, &block_sizes(sizes), rng))
    .covering(coverpoints)
    .with_corners(corners)
    .with_random(random)
    .timed(Timing::Latency { case: timing_case, predicted });

pub(super) const ENTRIES: &[Entry] = &[Entry::with_rtl(
    "turbo_decoder",
    "The complete max-log-MAP turbo decoder core, with AXI4-Stream in and out",
    RTL,
)
.model(
    &[Form::new(INPUTS, OUTPUTS, of_record)],
    r#"{"d0": {"repeat": 44, "of": 5}, "d1": {"repeat": 44, "of": 5}, "d2": {"repeat": 44,
            "of": 5}, "crc": "24B", "iteration_limit": 2, "early_stop": false}"#,
)
.reads(&[DECODER_KEYS, CORE_KEYS])
.also_named(&["decoder"])];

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
pub(crate) fn timing_case(design: &Design, bits: usize, rng: &mut StimulusRng) -> TestCase {
    case(
        design,
        "timed",
        &PacketMaker { design, size: block_sizes(&[bits])[0], rng }.noisy(0, 110, 1),
    )
}

fn predicted(design: &Design, bits: usize) -> Prediction {
    let (size, iterations) = (block_sizes(&[bits])[0], design.iterations());
    Prediction {
        lanes: design.lanes_for(size).count(),
        alone: design.cycles(size, iterations),
        streaming: design.streaming_cycles(size, iterations),
    }
}

pub(super) fn model(design: &Design, stimulus: &Beats) -> Result<Beats> {
    let mut expected = Beats::default();
    for packet in Packet::all_in(design, stimulus)? {
        expected.append(&case(design, "", &packet).expected[0]);
    }
    Ok(expected)
}

pub(crate) fn ports(design: &Design) -> BlockPorts {
    let widths = Widths::of(design);
    let row = [
        Field { used_bits: Some(1), ..Field::unsigned("bit", 8) },
        Field::padded("soft", design.soft_format()),
    ];
    let rows = Field::in_rows(&row.map(|field| field.on("m_axis_tdata_o")), widths.output);
    let result = DECODER_RESULT.fields().map(|field| field.on("m_axis_tuser_o"));
    let output = Stream::output(
        rows.into_iter().chain(result).chain([Field::flag("last").on("m_axis_tlast_o")]),
    );
    // The longest block, and more, if each of its passes had to wait for another block's.
    let patience =
        2 * Iterations::MAX.count() as usize * 6 * (widths.rows + design.fields().window + 24);
    BlockPorts {
        probe: Some(probe(design)),
        patience,
        ..BlockPorts::new(
            packet_stream(design),
            output.with_handshake("m_axis_tvalid_o", "m_axis_tready_i"),
        )
    }
}

pub(super) fn cases(design: &Design, sizes: &[BlockSize], rng: &mut StimulusRng) -> Vec<TestCase> {
    let smallest = sizes.iter().copied().fold(BlockSize::MAX, BlockSize::min);
    let mut maker = PacketMaker { design, size: smallest, rng };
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
        let crc = 1 + rng.below(2);
        packets.push(("near the waterfall", PacketMaker { design, size, rng }.noisy(crc, 105, 1)));
    }
    for &size in sizes.iter().rev() {
        let (crc, iterations) = (rng.below(3), 2 + rng.below(2) as u32);
        packets.push((
            "undecodable",
            Packet { iterations, ..PacketMaker { design, size, rng }.noisy(crc, 170, 1) },
        ));
    }
    packets.iter().map(|(label, packet)| case(design, label, packet)).collect()
}

pub(super) fn coverpoints(design: &Design) -> Vec<Coverpoint> {
    let stops_early = |seen: &Observed| {
        let pairs = seen.results("iterations").into_iter().zip(seen.setting("iterations"));
        pairs.map(|(ran, limit)| i64::from(ran < limit)).collect()
    };
    let mut points = packet_coverpoints(design);
    points.extend([
        result_flag("crc_ok").needing(&["crc"]),
        Coverpoint::new("early stop", Bin::each(0..2), stops_early).needing(&[
            "crc",
            "iterations",
            "no_early_stop",
        ]),
        Coverpoint::new("soft output", Bin::ranges([-1 << 15..=-1, 0..=0, 1..=1 << 15]), |seen| {
            seen.values("expected", &["soft"])
        }),
    ]);
    points
}

/// Short blocks with each kind of iteration limit, whose order and ends differ from run to run.
/// Then some in a row that pass their CRC although an LLR is 0.
pub(super) fn corners(it: &Constraints, rng: &mut StimulusRng) -> Vec<TestCase> {
    let limits = [[1, 3]; 30].into_iter().chain([[4, 15]; 8]).chain([[16, 16], [32, 32], [63, 63]]);
    let short = |iterations: [usize; 2]| {
        let size = it.sizes[rng.below(it.sizes.len().min(if iterations[0] > 15 { 1 } else { 24 }))];
        case(it.design, "random settings", &Packet::random(it, size, iterations, rng))
    };
    let mut cases = Vec::from_iter(limits.map(short));
    let mut maker = PacketMaker { design: it.design, size: block_sizes(it.sizes)[0], rng };
    cases.extend(
        (0..4).map(|_| case(it.design, "a good code word with a tie", &maker.with_a_tie())),
    );
    cases
}

/// One iteration of a long block uses each of its addresses, and keeps the simulation short.
pub(super) fn random(it: &Constraints, size: usize, rng: &mut StimulusRng) -> TestCase {
    let iterations = [1, if size > 1024 { 1 } else { 3 }];
    case(it.design, "random settings", &Packet::random(it, size, iterations, rng))
}

/// Legal packets that take all of the design's iterations, and have no CRC to check.
fn cases_of_one_setting(
    design: &Design,
    sizes: &[BlockSize],
    rng: &mut StimulusRng,
) -> Vec<TestCase> {
    let smallest = sizes.iter().copied().fold(BlockSize::MAX, BlockSize::min);
    let mut packets = Vec::new();
    for &size in sizes {
        let mut maker = PacketMaker { design, size, rng };
        packets.extend([
            ("in little noise", maker.noisy(0, 60, 1)),
            ("near the waterfall", maker.noisy(0, 105, 1)),
        ]);
    }
    packets.extend(PacketMaker { design, size: smallest, rng }.extreme_values());
    let iterations = design.iterations().count();
    packets
        .into_iter()
        .map(|(label, packet)| case(design, label, &Packet { iterations, crc: 0, ..packet }))
        .collect()
}

fn case(design: &Design, label: &str, packet: &Packet) -> TestCase {
    let label = format!("K = {}, {label}", packet.size);
    let (block, stop) = match packet.read(design) {
        Ok(legal) => legal,
        Err(refusal) => {
            let answer = OutputBeat { error: refusal as i64, last: true, ..OutputBeat::default() };
            return TestCase::new(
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
    TestCase {
        trace: trace(design, &order, &halves),
        place_of_trace: Box::new(move |beat| {
            let [forward, backward] = order[beat % order.len()];
            Place {
                half_iteration: Some(beat / order.len()),
                lane: None,
                row: backward.or(forward),
            }
        }),
        ..TestCase::new(label, packet.beats(design), expected.collect())
    }
    .located(move |beat| Place {
        half_iteration: last_half,
        lane: Some(beat * width / rows),
        row: Some(beat * width % rows),
    })
}

fn of_record(record: &Record, Model { design, .. }: &mut Model) -> Result<Outputs> {
    let format = design.llr_format();
    let block = fields::streams(|name| {
        let code = |(index, value): (usize, f64)| {
            let is_code =
                value.fract() == 0.0 && (format.min() - 1..=format.max()).contains(&(value as i64));
            ensure!(
                is_code,
                "{name}[{index}] is {value}, which is no {}-bit code; `model quantiser` makes \
                 codes",
                format.bits()
            );
            Ok(Llr::new(value as i64))
        };
        record.numbers(name)?.into_iter().enumerate().map(code).collect()
    })?;
    let limit = record.optional("iteration_limit", Record::count)?;
    let limit = limit.map_or(Ok(design.iterations()), |count| {
        Iterations::new(count.try_into().unwrap_or(u32::MAX))
    })?;
    let mut stop = match record.optional("crc", Record::text)? {
        Some(crc) => StopRule::on_crc(limit, crc.parse()?),
        None => StopRule::after(limit),
    };
    stop.early &= record.optional("early_stop", Record::flag)?.unwrap_or(true);
    let (decoded, trace) = match record.optional("trace", Record::flag)? {
        Some(false) => (TurboDecoder::fixed(design).decode(&block, stop), Vec::new()),
        _ => TurboDecoder::fixed(design).trace(&block, stop),
    };
    Ok(outputs! {
        "K": block.size().bits(),
        "bits": decoded.bits,
        "soft": decoded.soft,
        "iterations": decoded.iterations,
        "crc_ok": decoded.crc_ok,
        "extrinsics": Vec::from_iter(trace.into_iter().map(|half| Output::from(half.extrinsics))),
    })
}
