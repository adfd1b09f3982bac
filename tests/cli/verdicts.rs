//! DUTs that a testbench could easily misjudge, and the coverage that a passing run reports.

use crate::tutorial::tutorial_dir;
use crate::{TestDir, items};

/// A scrambler for the generated testbench. `FAULT` 1 ignores ready, 2 ignores the sequence's valid,
/// and 3 withdraws its output in every other cycle.
const SCRAMBLER: &str = "
module my_scrambler (input logic clk, rst_n, coded_valid, scrambling_sequence_valid, scrambled_ready,
    input logic [0:0] coded_data, scrambling_sequence_data,
    output logic coded_ready, scrambling_sequence_ready, scrambled_valid, output logic [0:0] scrambled_data);
  logic odd;
  always @(posedge clk) odd <= rst_n && !odd;
  assign scrambled_valid = coded_valid && (scrambling_sequence_valid || `FAULT == 2) && (odd || `FAULT != 3);
  assign coded_ready = scrambled_valid && (scrambled_ready || `FAULT == 1);
  assign scrambling_sequence_ready = coded_ready;
  assign scrambled_data = coded_data ^ scrambling_sequence_data;
endmodule";

/// Runs the Icarus line at the head of tb.sv, and says whether it passed.
fn passes_in_icarus(dir: &TestDir) -> bool {
    let bench = dir.read("tb.sv");
    let line = bench.lines().find_map(|it| it.strip_prefix("//   $ iverilog")).unwrap();
    let out = dir.sh(&format!("iverilog{line}")).out;
    assert!(out.contains("PASS") != out.contains("FAIL"), "{out}");
    out.contains("PASS")
}

#[test]
fn the_testbench_stalls_each_stream_independently() {
    let dir = TestDir::new();
    dir.run("vectors scrambler --n-prb 6 --frames 2 --out .").exits(0);
    for fault in 0..4 {
        dir.write("dut.sv", format!("`define FAULT {fault}{SCRAMBLER}"));
        assert_eq!(passes_in_icarus(&dir), fault == 0, "{fault}");
    }
}

#[test]
fn the_testbench_of_a_block_without_inputs_passes_with_any_top() {
    let dir = TestDir::new();
    dir.run("vectors qpp --n-prb 6 --mcs 0 --out .").exits(0);
    // K = 176 has f1 = 21 and f2 = 44 in TS 36.212 Table 5.1.3-3.
    dir.write(
        "dut.sv",
        "module my_qpp (input logic clk, rst_n, qpp_ready, output logic qpp_valid, output logic [12:0] qpp_data);
           int i;
           always @(posedge clk) i <= !rst_n ? 0 : i + (qpp_valid && qpp_ready);
           assign qpp_valid = rst_n && i < 176;
           assign qpp_data = (21 * i + 44 * i * i) % 176;
         endmodule",
    );
    assert!(passes_in_icarus(&dir));
    assert!(dir.sh("iverilog -g2012 -o a.vvp -f files.f && vvp a.vvp").out.starts_with("PASS"));
}

/// A DUT whose beat counter has a gated clock, and an asynchronous reset from a synchroniser. The
/// counter wraps after `WRAP` beats, and the output is shifted right twice by `SHIFT` bits.
const DESCRAMBLER: &str = "
module m #(parameter int WRAP = 1, SHIFT = 0, LAST = WRAP - 1) (input logic clk, rst_n, valid, c, input logic [7:0] x,
    output logic out_valid, last, output logic [7:0] y);
  logic enable, released;
  logic [1:0] first, second;
  int count;
  always_ff @(posedge clk or negedge rst_n) if (!rst_n) released <= 0; else released <= 1;
  always_latch if (!clk) enable = valid;
  wire gated = clk && enable, reset_n = rst_n || released;
  always_ff @(posedge gated or negedge reset_n)
    if (!reset_n) count <= 0; else count <= count == WRAP - 1 ? 0 : count + 1;
  always_ff @(posedge clk) if (!rst_n) {first, second} <= {2{2'(SHIFT)}};
  wire [7:0] magnitude = x[7] ? -x : x, scaled = (magnitude >> first) >> second;
  assign {out_valid, last, y} = {valid, count == LAST, x[7] ^ c ? -scaled : scaled};
endmodule";

fn descrambler(parameters: &str) -> TestDir {
    let map = "block = 'descrambler'\ntop = 'm'\nsources = 'm.sv'\nclock = 'clk'\nreset = '!rst_n'
        soft_bits = { valid = 'valid', value = 'x' }\nscrambling_sequence.bit = 'c'
        descrambled = { valid = 'out_valid', value = 'y', last = 'last' }\n[parameters]\n";
    let dir = TestDir::new();
    dir.write("m.sv", DESCRAMBLER).write("ports.toml", format!("{map}{parameters}"));
    dir
}

const VERIFY: &str = "verify --map ports.toml --n-prb 6";

#[test]
fn a_correct_module_on_a_gated_clock_passes_and_the_report_lists_the_conditions() {
    let dir = descrambler("WRAP = 'coded_bits'");
    let ran = dir
        .run(&format!("{VERIFY} --frames 3 --detector zf --set llr_bits=5 --junit j.xml"))
        .exits(0);
    for words in [
        "the first 3 in a row",
        "Varied: agc_error_db, c_init, coded_bits",
        "Not played: back-pressure",
    ] {
        assert!(ran.out.contains(words), "{words} in {}", ran.out);
    }
    let warned = Vec::from_iter(
        ran.err.lines().filter_map(|it| it.strip_prefix("warning: ")?.split(' ').next()),
    );
    assert_eq!(warned, ["--detector", "llr_bits"]);
    assert!(dir.read("j.xml").contains("<skipped message=\"not played\""));

    dir.write("ports.toml", format!("stalls = false\n{}", dir.read("ports.toml")));
    let report = dir.json(VERIFY);
    let not_played = report["not_played"].to_string();
    assert!(
        not_played.contains("gaps (stalls) in soft_bits") && not_played.contains("--frames"),
        "{report}"
    );
}

#[test]
#[ignore = "slow"]
fn a_fault_in_the_second_subframe_and_a_chained_shift_fail() {
    let dir = descrambler("WRAP = 2048\nLAST = 1055");
    dir.run(VERIFY).exits(0);
    assert!(dir.run(&format!("{VERIFY} --frames 2")).exits(1).out.contains("(frame 1)"));
    descrambler("WRAP = 2048\nLAST = 1055\nSHIFT = 2").run(VERIFY).exits(1);
}

#[test]
#[ignore = "slow"]
fn a_saturating_stimulus_does_not_hide_a_hard_slicer() {
    let dir = tutorial_dir();
    let report = dir.run("verify --map ports.toml --mcs 4 --json").json(1);
    let causes = items(&report["runs"][0]["outputs"][0]["causes"]);
    assert_eq!(Vec::from_iter(causes.iter().map(|it| &it["name"])), ["wrap"]);

    // A hard slicer.
    dir.edit("qpsk_demapper.sv", "8'(rounded)", "8'd127");
    dir.run("verify --map ports.toml --mcs 4 --snr 30").exits(1);
    dir.run("vectors demapper --mcs 4 --snr 30 --out vectors").exits(0);
    let line = "iverilog -g2012 -o tb.vvp tb.sv qpsk_demapper.sv && vvp tb.vvp && \
                bittrue compare waves.vcd --vectors vectors --map ports.toml";
    assert!(
        dir.sh(line)
            .exits(0)
            .out
            .contains("little but the sign is tested: value of soft_bits (100 %)")
    );
}

#[test]
#[ignore = "slow"]
fn a_pass_names_its_block_sizes_and_the_fields_that_never_changed() {
    let dir = TestDir::new();
    dir.run("rtl --out core --set lanes=1 --set extrinsic_bits=7 --set extrinsic_scale=0.6875")
        .exits(0);
    let line = "verify turbo_decoder -k 40,104 --top bt_turbo_decoder --source core/files.f --design core/design.toml";
    let out = dir.run(line).exits(0).out;
    for words in ["2 of the 188 block sizes", "the other 186 block sizes", "error of expected = 0"]
    {
        assert!(out.contains(words), "{words} in {out}");
    }
}

#[test]
fn an_option_or_a_key_that_a_command_does_not_use_is_named() {
    let dir = TestDir::new();
    dir.write("in.csv", crate::SAMPLE).write("mine.toml", "llr_bits = 5\nfft_bits = 12");
    for (line, warning) in [
        ("bler -k 40 --ebn0 1 --blocks 32 --set adc_bits=8", "adc_bits is not used"),
        ("bler -k 40 --ebn0 1 --blocks 32 --design mine.toml", "keys of mine.toml: fft_bits\n"),
        ("decode in.csv --decoder float --set llr_bits=4", "llr_bits is not used"),
        ("rtl --out a --set fft_bits=12", "fft_bits changes nothing in the RTL"),
        ("vectors modulo --mcs 3 --out b", "--mcs changes nothing"),
        ("vectors gold --frames 2 --out b", "--frames changes nothing"),
        ("vectors pusch_fft --n-prb 6 --cfi 2 --out b", "--cfi changes nothing"),
        ("vectors chain --n-prb 6 --out b", "a code rate of 1.15"),
    ] {
        let err = dir.run(line).exits(0).err;
        assert!(err.contains(warning) && err.matches("warning:").count() == 1, "{line}: {err}");
    }
    let quiet =
        dir.run("vectors pusch_fft --n-prb 6 --frames 2 --set fft_bits=12 --out b").exits(0);
    assert!(quiet.err.is_empty() && quiet.out.contains("adc (7680 beats)"), "{}", quiet.out);
}
