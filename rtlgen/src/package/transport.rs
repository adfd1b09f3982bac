//! `bt_transport_pkg`: the parameters and tables of the blocks around the decoder.

use std::fmt::Write;

use bittrue_golden::downlink::Modulation;
use bittrue_golden::{Crc, Design, Format};

use super::concatenation;
use super::memory_layout::{MemoryLayout, max_code_blocks};
use super::segments::{Segment, segments};
use crate::interface::field_bits;
use crate::tuser::{
    self, CRC_KIND, DECODED_TAG, MATCHING, MODULATION, RECEPTION, REFUSAL, Refusal, SEED, TAG,
    TRANSMISSION, VERDICT,
};

/// Indexed by their codes in `tuser`.
pub(crate) const MODULATIONS: [Modulation; 4] =
    [Modulation::Qpsk, Modulation::Qam16, Modulation::Qam64, Modulation::Qam256];
/// Indexed by the codes of `crc_attacher`, `ATTACH_CRC_*` in the package. The decoder's differ.
pub(crate) const CRCS: [Crc; 4] = [Crc::Crc24A, Crc::Crc24B, Crc::Crc16, Crc::Crc8];

pub(crate) fn transport_package(design: &Design) -> String {
    let (words, fields) = (design.words(), design.fields());
    let formats = [
        ("SYMBOL", words.symbol),
        ("WEIGHT", words.weight),
        ("DEMAP", words.demap),
        ("HARQ", words.harq),
    ];
    let widths = formats.iter().fold(String::new(), |mut text, &(name, format)| {
        let (bits, fraction) = (format.bits(), format.fraction_bits());
        let integer = i64::from(bits) - i64::from(fraction);
        let _ = writeln!(text, "  localparam int {name}_BITS = {bits};  // Q{integer}.{fraction}");
        let _ = writeln!(text, "  localparam int {name}_FIELD_BITS = {};", field_bits(format));
        text
    });
    let (iterations, soft_buffers, max_tbs) =
        (fields.iterations, fields.soft_buffers, design.max_tbs());
    let buffer_words = buffer_words(design);
    let polynomials = concatenation(
        24,
        CRCS.iter().map(|crc| (crc.polynomial() << (24 - crc.length()) & 0xFF_FFFF) as usize),
    );
    let layouts = tuser::declarations(&[
        &MODULATION,
        &SEED,
        &TRANSMISSION,
        &RECEPTION,
        &TAG,
        &DECODED_TAG,
        &VERDICT,
        &CRC_KIND,
        &MATCHING,
        &REFUSAL,
    ]);
    let (memory, scaler, demapper) = (external_memory(design), scaler(design), demapper(design));
    format!(
        "\
// The transport channel of design.toml, around its decoder. Written by `bittrue rtl --design design.toml`.
// The parameters depend on each other: to change one, change the design.
package bt_transport_pkg;
  // The word lengths of signed values. A field is the whole bytes that one takes in tdata.
{widths}  localparam int SYMBOL_DATA_BITS = 2 * SYMBOL_FIELD_BITS + WEIGHT_FIELD_BITS;
  localparam int HARQ_DATA_BITS = bt_pkg::INPUT_WIDTH * 3 * HARQ_FIELD_BITS;

  localparam logic [5:0] ITERATIONS = 6'd{iterations};
  localparam int SOFT_BUFFERS = {soft_buffers};  // HARQ processes
  localparam int MAX_TBS = {max_tbs};
  localparam int BUFFER_WORDS = {buffer_words};  // of INPUT_WIDTH rows, for each process
  /* verilator lint_off UNUSED */
  localparam int BUFFER_ADDRESS_BITS = $clog2(SOFT_BUFFERS * BUFFER_WORDS);  // on the chip
  /* verilator lint_on UNUSED */
  localparam int SOFT_WORD_BITS = bt_pkg::INPUT_WIDTH * 3 * HARQ_BITS;
{memory}
  // The codes of bt_crc_attacher's tuser. They differ from the decoder's, bt_pkg::DECODER_CRC_*.
  /* verilator lint_off UNUSED */
  localparam logic [1:0] ATTACH_CRC_24A = 2'd0;
  localparam logic [1:0] ATTACH_CRC_24B = 2'd1;
  localparam logic [1:0] ATTACH_CRC_16 = 2'd2;
  localparam logic [1:0] ATTACH_CRC_8 = 2'd3;
  /* verilator lint_on UNUSED */

  // Their generator polynomials, code 0 lowest, without leading terms, each at the top of 24 bits.
  localparam logic [4*24-1:0] CRC_POLYNOMIALS = {polynomials};

{layouts}
{scaler}
{demapper}endpackage
"
    )
}

/// Enough for any block up to `max_tbs`, with its filler, its CRCs, its tails and its padding.
fn buffer_words(design: &Design) -> usize {
    let (max_tbs, width) = (design.max_tbs(), design.fields().input_width);
    (max_tbs + 24 + 63 + max_code_blocks(design) * (24 + 4 + width - 1)).div_ceil(width)
}

fn external_memory(design: &Design) -> String {
    let MemoryLayout {
        word_bytes, beat_bytes, block_words, block_bytes, process_bytes, bytes, ..
    } = MemoryLayout::of(design);
    let (word_bits, data_bits, error) = (8 * word_bytes, 8 * beat_bytes, Refusal::Memory as u8);
    format!(
        "  localparam int BLOCK_WORDS = {block_words};  // of the largest code block

  // The soft buffers in external memory, for bt_harq_combiner_axi.
  /* verilator lint_off UNUSED */
  localparam int MEMORY_WORD_BITS = {word_bits};  // a word, padded with zeros
  localparam int AXI_DATA_BITS = {data_bits};
  localparam int BLOCK_BYTES = {block_bytes};  // from one code block to the next
  localparam int PROCESS_BYTES = {process_bytes};
  localparam int MEMORY_BYTES = {bytes};  // from the base address on
  localparam logic [2:0] ERROR_MEMORY = 3'd{error};  // a read failed; follows bt_pkg::ERROR_*
  /* verilator lint_on UNUSED */
"
    )
}

fn scaler(design: &Design) -> String {
    let (words, llr) = (design.words(), design.llr_format());
    let mean = words.statistic.quantise(design.fields().llr_mean * (llr.max() + 1) as f64);
    let twice = mean << (words.harq.fraction_bits() + 1);
    let bits = twice.ilog2() + 1;
    let gain_bits = (bits - 1).min(words.statistic.bits() - 1);
    let dropped = words.harq.fraction_bits() + words.statistic.fraction_bits();
    format!(
        "  // The scaler's gain is the target times the count of nonzero LLRs, over their magnitudes' sum.
  localparam int TWICE_TARGET_BITS = {bits};
  localparam logic [TWICE_TARGET_BITS-1:0] TWICE_TARGET = {bits}'d{twice};
  localparam int GAIN_BITS = {gain_bits};
  localparam int GAIN_DROPPED = {dropped};
"
    )
}

/// The tables of the max-log metric, (y - one)² - (y - zero)² = 2 (zero - one) y + one² - zero².
fn demapper(design: &Design) -> String {
    let words = design.words();
    let [symbol, level, weight, soft] =
        [words.symbol, words.coefficient, words.weight, words.demap].map(Format::fraction_bits);
    let fraction = (symbol + level).max(2 * level).max(soft + 1);
    // A slope is within ±4 before it is doubled, and a metric within ±16.
    let (slope_bits, contrast_bits, start_bits) = (level + 3, fraction + 5, words.symbol.bits());
    let (shift, dropped) = (fraction - symbol - level + 1, fraction + weight - soft);
    let literal = |bits: u32, value: i64| format!("{bits}'h{:x}", value & ((1 << bits) - 1));

    let (mut starts, mut lines) = (String::new(), String::new());
    for (code, modulation) in MODULATIONS.into_iter().enumerate() {
        for bit in 0..modulation.bits() / 2 {
            let (line, segments) = (4 * code + bit, segments(design, modulation, bit));
            let start = |n: usize| segments.get(n).map_or(words.symbol.max() + 1, |it| it.start);
            let list: Vec<_> =
                (1..8).rev().map(|n| format!("{start_bits}'d{}", start(n))).collect();
            let _ = writeln!(starts, "      4'd{line}: segment_starts = {{{}}};", list.join(", "));
            for (number, &Segment { zero, one, .. }) in (8 * line..).zip(&segments) {
                let slope = literal(slope_bits, zero - one);
                let offset =
                    literal(contrast_bits, (one * one - zero * zero) << (fraction - 2 * level));
                let _ = writeln!(lines, "      7'd{number}: segment = {{{slope}, {offset}}};");
            }
        }
    }
    format!(
        "  // The demapper's max-log metric, of CONTRAST_BITS, is (slope * |y| << SLOPE_SHIFT) + offset. It is
  // piecewise linear. A line is {{modulation, bit of the axis}}, and a segment {{line, its number}}.
  localparam int SLOPE_BITS = {slope_bits};
  localparam int SLOPE_SHIFT = {shift};
  localparam int CONTRAST_BITS = {contrast_bits};
  localparam int DEMAP_DROPPED = {dropped};

  // The magnitudes at which segments 7 down to 1 start. An unused segment starts out of range.
  function automatic logic [7*SYMBOL_BITS-1:0] segment_starts(input logic [3:0] line);
    case (line)
{starts}      default: segment_starts = '0;
    endcase
  endfunction

  // {{slope, offset}}
  function automatic logic [SLOPE_BITS+CONTRAST_BITS-1:0] segment(input logic [6:0] number);
    case (number)
{lines}      default: segment = '0;
    endcase
  endfunction
"
    )
}
