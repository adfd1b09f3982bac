//! The stimulus that `verify` varies, its coverage, its replays, and the vectors of a sign-off.

use crate::{TestDir, items, number};

/// A Gold sequence of `LENGTH` bits, from a seed on a port. `FAULT` 1 drops bit 11 of the seed, which
/// no subframe of that length sets; 2 counts in 15 bits; and 3 has no reset for its last state.
const GOLD: &str = "
module gold #(parameter int LENGTH = 5880, FAULT = 0) (input logic clk, rst_n, ready,
    input logic [30:0] seed, output logic valid, c);
  logic [30:0] x1, x2;
  logic is_done = 0;
  int count;
  assign {valid, c} = {count >= 1600 && !is_done, x1[0] ^ x2[0]};
  always_ff @(posedge clk)
    if (!rst_n) begin
      {x1, x2, count} <= {31'd1, FAULT == 1 ? seed & ~31'h800 : seed, 32'd0};
      if (FAULT != 3) is_done <= 0;
    end else if (!is_done && (ready || !valid)) begin
      {x1, x2} <= {x1[3] ^ x1[0], x1[30:1], ^x2[3:0], x2[30:1]};
      count <= count + 1;
      is_done <= FAULT == 2 ? 15'(count) == 15'(1599 + LENGTH) : count == 1599 + LENGTH;
    end
endmodule";

/// `parameters` are lines of that table.
fn gold(parameters: &str) -> TestDir {
    let map = "block = 'gold'\ntop = 'gold'\nsources = 'gold.sv'\nclock = 'clk'\nreset = '!rst_n'\npatience = 2000
        output = { valid = 'valid', ready = 'ready', bit = 'c' }\ntie.seed = 'c_init'\n[parameters]\n";
    let dir = TestDir::new();
    dir.write("gold.sv", GOLD).write("ports.toml", format!("{map}{parameters}"));
    dir
}

const VERIFY: &str = "verify --map ports.toml";

#[test]
fn a_tied_setting_is_varied_and_a_failure_replays_alone() {
    let dir = gold("FAULT = 1");
    let report = dir.run(&format!("{VERIFY} --json")).json(1);
    let replay = report["replay_command"].as_str().unwrap();
    let again = dir.sh(&format!("{replay} --json")).json(1);
    assert_eq!(again["cases"], 1);
    assert_eq!(items(&again["runs"]).last(), items(&report["runs"]).last());

    let ran = dir.run(&format!("{VERIFY} --pin c_init=0:2047 --junit j.xml")).exits(0);
    assert!(
        ran.out.contains("Varied: c_init\nNot varied: coded_bits = 5880")
            && ran.out.contains("(100 %)"),
        "{}",
        ran.out
    );
    assert!(dir.read("j.xml").contains("<skipped message=\"not varied\""));
    dir.run(&format!("{VERIFY} --pin c_inti=5")).refuses("did you mean c_init?");
    dir.run(&format!("{VERIFY} --case 0.99")).refuses("there is no case 0.99");
}

#[test]
#[ignore = "slow"]
fn a_parameter_is_varied_unless_it_is_pinned_and_threads_change_nothing() {
    let dir = gold("LENGTH = 'coded_bits'\nFAULT = 2");
    let [one, two] =
        [1, 2].map(|count| dir.run(&format!("{VERIFY} --threads {count}")).exits(1).out);
    assert!(one == two && one.contains("coded_bits = "), "{one}\n{two}");
    dir.run(&format!("{VERIFY} --n-prb 6")).exits(0);
    dir.write("ports.toml", dir.read("ports.toml") + "\n[pin]\nn_prb = [6, 15]");
    dir.run(VERIFY).exits(0);
    let right = gold("LENGTH = 'coded_bits'").json(&format!("{VERIFY} --signoff"));
    assert!(right["bins"]["percent"] == 100.0 && number(&right["bins"]["total"]) > 60.0, "{right}");
}

#[test]
#[ignore = "slow"]
fn a_state_without_a_reset_fails_and_a_narrow_port_misses_bins() {
    let report = gold("FAULT = 3").run(&format!("{VERIFY} --json")).json(1);
    assert_eq!(items(&report["runs"]).last().unwrap()["conditions"], "after a reset in mid-stream");

    let dir = gold("");
    dir.edit("ports.toml", "tie.seed =", "tie.'seed[30:29]' = 0\ntie.'seed[28:0]' =");
    let report = dir.json(VERIFY);
    assert!(items(&report["bins"]["missed"]).contains(&"c_init: bit 29 at 1".into()), "{report}");
    assert!(report["not_played"].to_string().contains("does not fit in its 29 bits"));
    assert!(dir.run(&format!("{VERIFY} --signoff")).exits(1).out.contains("must hit every bin"));
}

/// A scrambler for packets whose length `last` gives, with the seed of each on a port. With
/// `FAULT` it keeps the first packet's seed.
const SCRAMBLER: &str = "
module m #(parameter int FAULT = 0) (input logic clk, rst_n, valid, x, last, input logic [30:0] seed,
    output logic ready, out_valid, y);
  logic [30:0] x1, x2, first_seed;
  logic is_running, has_run;
  int warm_up;
  assign {ready, out_valid, y} = {warm_up == 1600, valid && warm_up == 1600, x ^ x1[0] ^ x2[0]};
  always_ff @(posedge clk) begin
    if (is_running && (!ready || valid)) {x1, x2} <= {x1[3] ^ x1[0], x1[30:1], ^x2[3:0], x2[30:1]};
    if (is_running && !ready) warm_up <= warm_up + 1;
    if (!is_running && valid) {x1, x2, is_running} <= {31'd1, FAULT != 0 && has_run ? first_seed : seed, 1'b1};
    if (!has_run) first_seed <= seed;
    if (valid && ready && last) {is_running, has_run, warm_up} <= {2'b01, 32'd0};
    if (!rst_n) {is_running, has_run, warm_up} <= '0;
  end
endmodule";

#[test]
#[ignore = "slow"]
fn a_setting_on_a_port_changes_between_subframes_that_follow_each_other() {
    let map = "block = 'scrambler'\ntop = 'm'\nsources = 'm.sv'\nclock = 'clk'\nreset = '!rst_n'
        coded = { valid = 'valid', ready = 'ready', bit = 'x', last = 'last', c_init = 'seed' }
        scrambled = { valid = 'out_valid', bit = 'y' }\n";
    let dir = TestDir::new();
    dir.write("m.sv", SCRAMBLER).write("ports.toml", map);
    let report = dir.json(VERIFY);
    assert!(
        ["c_init", "coded_bits"].iter().all(|&it| items(&report["varied"]).contains(&it.into())),
        "{report}"
    );
    dir.write("ports.toml", format!("{map}parameters.FAULT = 1"));
    dir.run(VERIFY).exits(1);
}

/// With a tie, nearly every subframe has a set-up of its own, and so a reset before it.
#[test]
#[ignore = "slow"]
fn subframes_with_the_same_ties_follow_each_other() {
    let map = "block = 'scrambler'\ntop = 'm'\nsources = 'm.sv'\nclock = 'clk'\nreset = '!rst_n'
        coded = { valid = 'valid', ready = 'ready', bit = 'x', last = 'last' }
        scrambled = { valid = 'out_valid', bit = 'y' }\ntie.seed = 'c_init'";
    let dir = TestDir::new();
    dir.write("m.sv", SCRAMBLER).write("ports.toml", map).run(VERIFY).exits(0);
    dir.edit("m.sv", "FAULT != 0 && has_run ? first_seed", "has_run ? x2");
    dir.run(VERIFY).exits(1);
}

/// A 64-QAM demapper that searches all levels. With `FAULT` it rounds halves upwards, which changes
/// the result for only a few pairs of a symbol and a weight.
const DEMAPPER: &str = "
module m #(parameter bit FAULT = 0) (input logic clk, valid, input logic signed [11:0] re, im,
    input logic signed [19:0] weight, output logic out_valid, output logic [47:0] llrs);
  function automatic logic [7:0] llr(input longint y, input int place);
    longint nearest[2], distance, product;
    nearest = '{64'd1 << 62, 64'd1 << 62};
    for (int c = 0; c < 8; c++) begin
      distance = 32 * y - longint'(16384.0 / $sqrt(42.0) * (1 - 2 * (c & 1)) * (4 - (1 - (c & 2)) * (1 + (c & 4) / 2)));
      if (distance * distance < nearest[c[place]]) nearest[c[place]] = distance * distance;
    end
    product = (nearest[1] - nearest[0]) * weight;
    product = product + (64'sd1 << 32) - longint'(product < 0 && !FAULT) >>> 33;
    return product > 127 ? 127 : product < -127 ? -127 : 8'(product);
  endfunction
  assign out_valid = valid;
  always_comb for (int n = 0; n < 6; n++) llrs[8*n+:8] = llr(n % 2 != 0 ? im : re, n / 2);
endmodule";

#[test]
#[ignore = "slow"]
fn a_demapper_gets_its_few_exact_halves() {
    let map = "block = 'demapper'\ntop = 'm'\nsources = 'm.sv'\nclock = 'clk'\npin.qm = 6
        equalised = { valid = 'valid', re = 're', im = 'im' }\nweights.value = 'weight'
        soft_bits = { valid = 'out_valid', per_beat = 6, value = 'llrs' }\n";
    let dir = TestDir::new();
    dir.write("m.sv", DEMAPPER).write("ports.toml", map).run(VERIFY).exits(0);
    dir.write("ports.toml", format!("{map}parameters.FAULT = 1"));
    assert!(dir.run(VERIFY).exits(1).out.contains("it rounds halves upwards"));
}

/// A scrambler with one output register. `FAULT` 1 has a valid that waits for ready, and 2 has a
/// register with an initial value but no reset.
const DUT: &str = "
module my_scrambler (input logic clk, rst_n, coded_valid, scrambling_sequence_valid, scrambled_ready,
    input logic [0:0] coded_data, scrambling_sequence_data,
    output logic coded_ready, scrambling_sequence_ready, scrambled_valid, output logic [0:0] scrambled_data);
  logic is_full = 0;
  assign scrambled_valid = is_full && (scrambled_ready || `FAULT != 1);
  assign coded_ready = coded_valid && scrambling_sequence_valid && (!is_full || scrambled_ready);
  assign scrambling_sequence_ready = coded_ready;
  always @(posedge clk) begin
    if (!is_full || scrambled_ready && rst_n) {is_full, scrambled_data} <= {coded_ready, coded_data ^ scrambling_sequence_data};
    if (!rst_n && `FAULT != 2) is_full <= 0;
  end
  initial if (`FAULT == 0) $dumpvars(1, tb);
endmodule";

#[test]
#[ignore = "slow"]
fn the_testbench_of_a_sign_off_plays_resets_and_handshakes_and_compare_counts_them() {
    let dir = TestDir::new();
    let written = dir.json("vectors scrambler --signoff --n-prb 6 --mcs 0 --out .");
    assert!(written["bins"]["percent"] == 100.0 && dir.read("dut.sv").contains("[31:0] c_init"));
    for fault in [2, 1, 0] {
        dir.write("dut.sv", format!("`define FAULT {fault}{DUT}"));
        let out = dir
            .sh("iverilog -g2012 -s tb -Ptb.PATIENCE=1000 -o tb.vvp -f files.f && vvp -n tb.vvp")
            .out;
        assert!(
            out.contains("PASS") == (fault == 0) && out.contains("FAIL") == (fault != 0),
            "{fault}: {out}"
        );
    }
    let missed = dir.json("compare dump.vcd --vectors .")["bins"]["missed"].to_string();
    assert!(
        !missed.contains("reset") && !missed.contains("stalls") && missed.contains("coded_bits"),
        "{missed}"
    );
}

/// Each of these once passed.
#[test]
#[ignore = "slow"]
fn faults_at_the_corners_of_the_transport_channel_are_found_and_replay() {
    for (block, file, old, new) in [
        ("harq_combiner", "bt_harq_engine", "process_q * bt", "process_q[1:0] * bt"),
        ("harq_combiner", "bt_segmentation", "24 + 6119", "24 + 6143"),
        (
            "soft_scaler -k 40",
            "bt_product",
            "(BITS - 1)'(halves_q[0])",
            "(BITS - 1)'(halves_q[0] && !negative_q[2])",
        ),
    ] {
        let dir = TestDir::new();
        dir.run("rtl --design small --out core").exits(0);
        dir.edit(&format!("core/{file}.sv"), old, new);
        let report = dir.run(&format!("verify {block} --rtl core --json")).json(1);
        let again = dir
            .sh(&format!("{} --json", report["blocks"][0]["replay_command"].as_str().unwrap()))
            .json(1);
        assert!(number(&again["blocks"][0]["cases"]) <= 2.0, "{again}");
    }
}
