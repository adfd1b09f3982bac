//! `verify` on the user's RTL.

use serde_json::Value;

use crate::{TestDir, items, number};

/// A DUT in Verilog-2005, with one handshake for two input signals, and an offset-binary output.
const DESCRAMBLER: &str = "
module descramble #(parameter W = 1) (
  input ck, input nreset, input enable,
  input iv, output ir, input [W-1:0] id, input bit,
  output reg ov, input ordy, output reg [W-1:0] od
);
  assign ir = enable && (!ov || ordy);
  always @(posedge ck) begin
    if (ir) ov <= iv;
    if (ir) od <= (bit ? -id : id) ^ (1 << W - 1);
    if (!nreset) ov <= 0;
  end
endmodule
";

fn descrambler() -> TestDir {
    let dir = TestDir::new();
    dir.write("my core.v", DESCRAMBLER)
        .write("ports.toml", include_str!("../stored/format-1/ports.toml"));
    dir
}

const VERIFY: &str = "verify --map ports.toml --n-prb 6 --snr 8";

/// The last run's conditions and output, after an edit that must fail.
fn failure(old: &str, new: &str) -> (String, Value) {
    let dir = descrambler();
    dir.edit("my core.v", old, new);
    let report = dir.run(&format!("{VERIFY} --json")).json(1);
    assert!(dir.read(report["vcd"].as_str().unwrap()).contains("ordy"));
    let run = items(&report["runs"]).last().unwrap();
    (run["conditions"].as_str().unwrap().into(), run["outputs"][0].clone())
}

#[test]
fn a_correct_module_passes_in_every_condition_with_a_port_map_of_format_1() {
    let report = descrambler().json(VERIFY);
    assert!(report["passed"] == true && items(&report["runs"]).len() == 7, "{report}");
    assert!(number(&report["runs"][0]["outputs"][0]["beats"]) > 1000.0);
}

#[test]
#[ignore = "slow"]
fn faults_in_the_handshake_and_the_reset_are_found() {
    for (old, new, kind) in [
        ("(!ov || ordy)", "1", "withdrawn"),
        ("ov <= iv;", "ov <= 0;", "empty"),
        ("ov <= iv;", "ov <= iv || ov;", "extra_beat"),
        ("endmodule", "always @(posedge ck) if (nreset && ov) $finish;\nendmodule", "stopped"),
    ] {
        assert_eq!(failure(old, new).1["first_difference"]["kind"], kind, "{new}");
    }
    // A counter without a reset.
    let counting = "integer n = 0;\nalways @(posedge ck) begin\nif (nreset && iv && ir) n <= n + 1;\nif (n == 1057) $finish;";
    let (conditions, _) = failure("always @(posedge ck) begin", counting);
    assert_eq!(conditions, "after a reset in mid-stream");
}

#[test]
#[ignore = "slow"]
fn a_tolerance_allows_that_much_and_no_more() {
    let dir = descrambler();
    dir.edit("my core.v", "(bit ? -id : id)", "(bit ? ~id : id)");
    let output = &dir.run(&format!("{VERIFY} --json")).json(1)["runs"][0]["outputs"][0];
    assert!(output["largest_error"] == 1 && output["causes"][0]["name"] == "rounding", "{output}");
    assert!(dir.run(&format!("{VERIFY} --tolerance 1")).exits(0).out.contains("within 1 LSB"));
    dir.run(&format!("{VERIFY} --tolerance 127")).refuses("would pass an output of zeros");
}

#[test]
#[ignore = "slow"]
fn a_wrong_port_map_is_refused_with_its_cause() {
    for (old, new, cause) in [
        (
            "\"ordy\"",
            "\"ordi\"",
            "[descrambled]: ready: there is no port \"ordi\"; did you mean ordy?",
        ),
        ("enable = 1", "", "nothing drives enable"),
        ("value = \"od\"", "value = \"id\"", "is an input, but must be on an output"),
        ("value = \"od\"", "", "no field of its data is mapped"),
        ("\"demap_bits\"", "4", "does not fit in its port's 4 bits"),
        ("[descrambled]", "[descrambeld]", "did you mean descrambled?"),
        ("top =", "topp =", "did you mean top?"),
        ("my core.v", "absent.v", "cannot read the source absent.v"),
        ("format = 1", "format = 2", "this release reads format 1"),
    ] {
        let dir = descrambler();
        dir.edit("ports.toml", old, new);
        dir.run(VERIFY).refuses(cause);
    }
    let dir = descrambler();
    dir.run("verify modulo --mcs 3").refuses("--map");
    dir.run("verify --top descramble").refuses("name the block");
}

#[test]
#[ignore = "slow"]
fn a_module_with_the_printed_maps_ports_needs_no_map() {
    let dir = TestDir::new();
    dir.run("rtl --out core").exits(0);
    let line = "verify crc_attacher -k 40 --top bt_crc_attacher --source core/transport.f";
    assert_eq!(dir.json(line)["passed"], true);
    dir.edit("core/bt_crc_attacher.sv", "? 5'd7 :", "? 5'd8 :");
    assert!(dir.run(line).exits(1).out.contains("(Crc8 of 1 bits)"));
}

/// The built-in core stands in for the user's decoder: a poor one with 4-bit extrinsic LLRs, and a
/// good one with 7 bits.
#[test]
#[ignore = "slow"]
fn a_decoder_that_is_not_bit_exact_is_judged_by_its_loss_in_db() {
    let dir = TestDir::new();
    let module = "verify turbo_decoder -k 104 --top bt_turbo_decoder --source core/files.f";
    let line = format!("{module} --bler --target-bler 0.2 --errors 150 --json");
    dir.run("rtl --out core --set lanes=1 --set extrinsic_bits=7 --set extrinsic_scale=0.6875")
        .exits(0);
    dir.run(module).exits(1);
    let good = &dir.run(&line).json(0)["losses"][0]["loss"];
    assert!(number(&good["db"]).abs() < 0.2, "{good}");

    dir.run("rtl --out core --set lanes=1 --set extrinsic_bits=4").exits(0);
    let poor = &dir.run(&line).json(1)["losses"][0]["loss"];
    let model = dir.json("bler -k 104 --ebn0 0:0.25:3.5 --set extrinsic_bits=4 --no-early-stop --target-bler 0.2 --errors 600 --max-blocks 4000");
    let loss = number(&model["crossings"][0]["loss_db"]);
    assert!(loss > 0.6 && (number(&poor["db"]) - loss).abs() < 0.25, "{poor} against {loss}");
}
