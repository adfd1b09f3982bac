//! `qualify`: planted faults, and the share of them that is caught.

use serde_json::Value;

use crate::{TestDir, items, number};

/// A descrambler in Verilog-2005. The test cannot see `spare`, and `rare` is wrong only for an input
/// that the map holds at 0.
const DESCRAMBLER: &str = "module m (input clk, input valid, input bit, input [7:0] x, input mode,
    output reg out_valid, output reg [7:0] y, output reg rare);
  reg [3:0] spare;
  always @(posedge clk) begin
    out_valid <= valid;
    y <= bit ? -x : x;
    spare <= spare + 4'd1;
    rare <= x[0] && mode;
  end
  initial out_valid = 0;
endmodule";

fn descrambler() -> TestDir {
    let map = "block = 'descrambler'\ntop = 'm'\nsources = 'm.v'\nclock = 'clk'\npatience = 100\ntie.mode = 0
        soft_bits = { valid = 'valid', value = 'x' }\nscrambling_sequence.bit = 'bit'
        descrambled = { valid = 'out_valid', value = 'y' }";
    let dir = TestDir::new();
    dir.write("m.v", DESCRAMBLER).write("ports.toml", map);
    dir
}

fn adds_up(report: &Value) -> bool {
    let [mutants, caught, equivalent] =
        ["mutants", "caught", "equivalent"].map(|it| number(&report[it]));
    mutants == caught + equivalent + items(&report["survivors"]).len() as f64
}

#[test]
fn every_fault_in_a_users_datapath_is_caught_and_unused_logic_gets_none() {
    let report =
        descrambler().json("qualify --map ports.toml --n-prb 6 --no-proofs --min-rate 100");
    // Each of the 9 output bits stuck both ways, the condition stuck both ways, and the lost minus.
    assert!(adds_up(&report) && report["mutants"] == 21 && report["caught"] == 21, "{report}");
}

#[test]
#[ignore = "slow"]
fn a_survivor_is_listed_by_its_line_and_only_a_proof_excuses_one() {
    let dir = descrambler();
    // No stimulus has the code -128, and the second term is never true.
    dir.edit(
        "m.v",
        "bit ? -x : x",
        "x == 8'h80 || x > 8'd9 && x < 8'd5 ? {x[6:0], x[7]} : bit ? -x : x",
    );
    let line = "qualify --map ports.toml --n-prb 6 --min-rate 100";
    let [proved, unproved] =
        ["", "--no-proofs"].map(|it| dir.run(&format!("{line} {it} --json")).json(1));
    assert!(adds_up(&proved) && adds_up(&unproved) && proved["caught"] == unproved["caught"]);
    assert!(number(&proved["equivalent"]) >= 4.0 && unproved["equivalent"] == 0, "{proved}");
    let is_real = |it: &Value| it["line"] == 6 && it["proof"] == "counterexample";
    assert!(items(&proved["survivors"]).iter().all(is_real), "{proved}");
    assert!(dir.run(line).exits(1).out.contains("\n  m.v:6: "));

    dir.edit("m.v", "-x : x", "x : x");
    dir.run(line).refuses("fails without any fault");
}

#[test]
#[ignore = "slow"]
fn a_campaign_does_not_depend_on_the_threads_and_can_be_interrupted() {
    let (dir, line) =
        (TestDir::new(), "qualify crc_attacher -k 40 --mutants 30 --no-proofs --json");
    let [one, two] = [1, 2].map(|count| dir.run(&format!("{line} --threads {count}")).json(0));
    assert!(one == two && adds_up(&one) && number(&one["caught"]) >= 25.0, "{one}");
    let cut =
        dir.interrupt("bittrue qualify crc_attacher modulo --json", "planting", "INT").json(130);
    assert!(number(&cut["caught"]) < 100.0, "{cut}");
}

/// The seeded sample of CI. docs/reference/qualify.md has the whole table.
#[test]
#[ignore = "slow"]
fn the_stimulus_of_our_small_blocks_catches_their_mutants() {
    let blocks = "modulo qpp_reverse alpha crc_attacher soft_descrambler";
    let report =
        TestDir::new().json(&format!("qualify {blocks} --mutants 40 --seed 5 --min-rate 98"));
    assert!(adds_up(&report) && report["mutants"] == 200, "{report}");
}
