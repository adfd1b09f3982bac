//! `bt_pkg`: a design's parameters and tables in SystemVerilog.

mod memory_layout;
mod segments;
mod transport;

use bittrue_golden::internals::{
    MetricBound, STATES, next_state, parity, previous_state, tail_input,
};
use bittrue_golden::{BlockSize, Crc, Design, MetricStyle, Schedule};

use crate::tuser::{self, DECODER_RESULT, DECODER_SETTINGS, Refusal};
pub(crate) use memory_layout::{BURST_BEATS, MemoryLayout};
pub(crate) use segments::{Segment, segments};
pub(crate) use transport::{CRCS, MODULATIONS, transport_package};

/// The RTL takes a row number to have more bits than a bank number or a beat's row count can have.
const MIN_ROWS: usize = 96;

/// The word lengths and counts of the decoder's RTL that follow from a design.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Widths {
    pub(crate) lanes: usize,
    pub(crate) slots: usize,
    /// The rows in a beat of input, and of output.
    pub(crate) input: usize,
    pub(crate) output: usize,
    /// The rows of a bank: the most that any size needs.
    pub(crate) rows: usize,
    pub(crate) row: u32,
    pub(crate) bank: u32,
    pub(crate) llr: u32,
    pub(crate) llr_field: u32,
    pub(crate) extrinsic: u32,
    pub(crate) systematic: u32,
    pub(crate) soft: u32,
    pub(crate) soft_field: u32,
    pub(crate) metric: u32,
}

impl Widths {
    pub(crate) fn of(design: &Design) -> Self {
        let rows =
            design.block_sizes().map(|size| design.rows_for(size)).fold(MIN_ROWS, usize::max);
        let [llr, extrinsic, soft] =
            [design.llr_format(), design.extrinsic_format(), design.soft_format()]
                .map(|format| format.bits());
        Self {
            lanes: design.lanes().count(),
            slots: design.fields().blocks_in_flight,
            input: design.fields().input_width,
            output: design.fields().output_width,
            rows,
            row: rows.ilog2() + 1,
            bank: design.lanes().log2().max(1),
            llr,
            llr_field: llr.next_multiple_of(8),
            extrinsic,
            systematic: llr.max(extrinsic) + 1,
            soft,
            soft_field: soft.next_multiple_of(8),
            metric: design.metric_bits(),
        }
    }
}

/// The initial metric of a state that the encoder cannot be in: the RTL's minus infinity.
pub(crate) fn impossible_metric(design: &Design) -> i64 {
    match design.fields().metric_style {
        MetricStyle::Sticky => -(1 << (design.metric_bits() - 1)),
        _ => -design.metric_bound().start_penalty,
    }
}

pub(crate) fn package(design: &Design) -> String {
    let Widths {
        lanes,
        slots,
        input,
        output,
        rows,
        row,
        bank,
        llr,
        llr_field,
        extrinsic,
        systematic,
        soft,
        soft_field,
        metric,
    } = Widths::of(design);
    let latency = u8::from(design.fields().schedule == Schedule::Latency);
    let warm_up = design.fields().warm_up;
    let (window, window_bits) = (design.fields().window, design.fields().window.max(16).ilog2());
    let own_banks = concatenation(bank, 0..lanes);
    let (numerator, shift) = design.extrinsic_scale();
    let sticky = u8::from(design.fields().metric_style == MetricStyle::Sticky);
    let impossible = impossible_metric(design) & ((1 << metric) - 1);
    let difference = MetricBound::worst_case(design.llr_format(), design.extrinsic_format());
    let branches = |bits, of: fn(usize, usize) -> usize| {
        concatenation(bits, (0..2 * STATES).map(|n| of(n / 2, n % 2)))
    };
    let (next, previous, parities) =
        (branches(3, next_state), branches(3, previous_state), branches(1, parity));
    let tails = concatenation(6, (0..STATES).map(tail_bits));
    let [crc_a, crc_b] =
        [Crc::Crc24A, Crc::Crc24B].map(|crc| crc.polynomial().reverse_bits() >> 7 & 0xFF_FFFF);
    let [size, setting, short, long] =
        [Refusal::Size, Refusal::Setting, Refusal::Short, Refusal::Long]
            .map(|refusal| refusal as u8);
    let layouts = tuser::declarations(&[&DECODER_SETTINGS, &DECODER_RESULT]);
    let (max_size, sizes) = (design.max_block_size(), design.block_sizes());
    let sizes: String = sizes.map(coefficients_row).collect();
    let more_lanes_from = concatenation(13, (0..6).map(|n| more_lanes_from(design, n)));
    format!(
        "\
// The parameters and tables of design.toml. Written by `bittrue rtl --design design.toml`.
// They depend on each other: to change one, change the design.
package bt_pkg;
  localparam int LANES = {lanes};  // sub-blocks that are decoded in parallel
  localparam int WARM_UP = {warm_up};  // rows
  localparam int WINDOW = {window};  // the rows of a sliding window, or 0 for none
  localparam bit LATENCY = 1'b{latency};  // the latency schedule: both recursions at once
  localparam int SLOTS = {slots};  // code blocks in flight
  localparam int DECODING_SLOTS = LATENCY ? 1 : SLOTS;
  localparam int MAX_SIZE = {max_size};  // the largest K
  localparam int ROWS = {rows};  // trellis steps in the longest sub-block
  localparam int ROW_BITS = {row};
  localparam int BANK_BITS = {bank};
  localparam int ADDRESS_BITS = BANK_BITS + ROW_BITS;  // {{bank, row}}
  localparam int ROUTE_BITS = LANES * BANK_BITS;  // a bank for each lane, lane 0 lowest
  localparam logic [ROUTE_BITS-1:0] OWN_BANKS = {own_banks};  // natural order: lane n has bank n

  // A row's number is {{window, offset}}. Only a design with a window uses these.
  /* verilator lint_off UNUSED */
  localparam int OFFSET_BITS = {window_bits};
  localparam int WINDOW_BITS = ROW_BITS > OFFSET_BITS ? ROW_BITS - OFFSET_BITS : 1;
  /* verilator lint_on UNUSED */

  // The word lengths of signed LLRs. A field is the whole bytes that one takes in tdata.
  localparam int LLR_BITS = {llr};
  localparam int LLR_FIELD_BITS = {llr_field};
  localparam int EXTRINSIC_BITS = {extrinsic};
  localparam int SYSTEMATIC_BITS = {systematic};  // Ls + La
  localparam int BRANCH_BITS = SYSTEMATIC_BITS + LLR_BITS;  // {{Ls + La, Lp}}
  localparam int SOFT_BITS = {soft};  // the a-posteriori LLR
  localparam int SOFT_FIELD_BITS = {soft_field};
  localparam logic [3:0] SCALE_NUMERATOR = 4'd{numerator};  // over 2^SCALE_SHIFT, on extrinsics
  localparam int SCALE_SHIFT = {shift};

  // The rows in a beat, and the bits of tdata.
  localparam int INPUT_WIDTH = {input};
  localparam int INPUT_DATA_BITS = INPUT_WIDTH * 3 * LLR_FIELD_BITS;
  localparam int OUTPUT_WIDTH = {output};
  localparam int OUTPUT_DATA_BITS = OUTPUT_WIDTH * (SOFT_FIELD_BITS + 8);

  localparam int MAX_DIFFERENCE = {difference};  // of two metrics that are compared
  localparam int METRIC_BITS = {metric};
  localparam int METRICS_BITS = 8 * METRIC_BITS;  // a metric for each state, state 0 lowest
  localparam bit STICKY = 1'b{sticky};  // or else modulo normalisation
  localparam logic [METRIC_BITS-1:0] IMPOSSIBLE = {metric}'h{impossible:x};  // stands for minus infinity

  // The trellis. Entry 2 * state + input of each table, from bit 0 up.
  localparam logic [47:0] NEXT_STATE = {next};
  localparam logic [47:0] PREVIOUS_STATE = {previous};
  localparam logic [15:0] PARITY = {parities};
  // For each state, the tail that follows it: {{z2, x2, z1, x1, z0, x0}}.
  localparam logic [47:0] TAIL_BITS = {tails};

  // The reciprocal of each generator polynomial, y^24 g(1 / y), without its leading term.
  localparam logic [23:0] CRC24A_RECIPROCAL = 24'h{crc_a:06x};
  localparam logic [23:0] CRC24B_RECIPROCAL = 24'h{crc_b:06x};

{layouts}
  // The codes of the decoder's `crc` setting. They differ from those of bt_crc_attacher, which are
  // bt_transport_pkg::ATTACH_CRC_*.
  /* verilator lint_off UNUSED */
  localparam logic [1:0] DECODER_CRC_NONE = 2'd0;
  localparam logic [1:0] DECODER_CRC_24A = 2'd1;
  localparam logic [1:0] DECODER_CRC_24B = 2'd2;
  localparam logic [1:0] DECODER_CRC_ILLEGAL = 2'd3;  // refused with ERROR_SETTING
  localparam int DECODER_CRC_24B_BIT = 1;  // the bit of the code that tells CRC24B from CRC24A
  /* verilator lint_on UNUSED */

  // The codes of `error`: why a packet was refused. The first that applies is reported.
  localparam logic [2:0] ERROR_NONE = 3'd0;
  localparam logic [2:0] ERROR_SIZE = 3'd{size};  // not a legal block size
  localparam logic [2:0] ERROR_SETTING = 3'd{setting};  // another setting is illegal
  localparam logic [2:0] ERROR_SHORT = 3'd{short};  // tlast came too early
  localparam logic [2:0] ERROR_LONG = 3'd{long};  // tlast came too late

  // The design's lane rule. Entry n is the least size that uses more than 2^n lanes, or 8191.
  localparam logic [6*13-1:0] MORE_LANES_FROM = {more_lanes_from};

  // {{f1, f2}} of TS 36.212 Table 5.1.3-3, by bt_size_lookup's index.
  function automatic logic [25:0] coefficients(input logic [7:0] index);
    case (index)
{sizes}      default: coefficients = '0;
    endcase
  endfunction
endpackage
"
    )
}

fn coefficients_row(size: BlockSize) -> String {
    let (qpp, bits) = (size.qpp(), size.bits());
    let index = match bits {
        ..512 => bits / 8,
        512..1024 => 32 + bits / 16,
        1024..2048 => 64 + bits / 32,
        2048..4096 => 96 + bits / 64,
        _ => 128 + bits / 64,
    };
    format!(
        "      8'd{index}: coefficients = {{13'd{}, 13'd{}}};  // K = {size}\n",
        qpp.f1(),
        qpp.f2()
    )
}

fn more_lanes_from(design: &Design, lanes_log2: u32) -> usize {
    let size = design.block_sizes().find(|&size| design.lanes_for(size).log2() > lanes_log2);
    size.map_or(8191, BlockSize::bits)
}

fn tail_bits(mut state: usize) -> usize {
    (0..3).fold(0, |bits, step| {
        let input = tail_input(state);
        let pair = parity(state, input) << 1 | input;
        state = next_state(state, input);
        bits | pair << (2 * step)
    })
}

/// `{..., second, first}`, each of `bits` bits, sixteen to a line.
fn concatenation(bits: u32, values: impl DoubleEndedIterator<Item = usize>) -> String {
    let literals: Vec<_> = values.rev().map(|value| format!("{bits}'d{value}")).collect();
    let lines: Vec<_> = literals.chunks(16).map(|line| line.join(", ")).collect();
    format!("{{\n    {}\n  }}", lines.join(",\n    "))
}
