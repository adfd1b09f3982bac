//! The transport channel's RTL: the blocks around the turbo decoder.

use serde_json::Value;

use crate::verify::options;
use crate::{TestDir, items, number};

const RECEIVER_PARTS: &str = "soft_demapper soft_descrambler harq_combiner soft_scaler assembler";

#[test]
#[ignore = "slow"]
fn each_block_matches_in_the_default_design() {
    let report = TestDir::new()
        .json(&format!("verify crc_attacher block_encoder rate_matcher {RECEIVER_PARTS}"));
    assert!(report["passed"] == true && items(&report["blocks"]).len() == 8);
}

#[test]
#[ignore = "slow"]
fn lte20_matches_and_takes_75376_bits_in_a_millisecond_at_150_mhz() {
    let dir = TestDir::new();
    let throughput = &dir.json("verify dlsch_receiver --design lte20 -k 40,6144")["throughput"];
    assert!(throughput["tbs"] == 75376 && throughput["iterations"] == 6);
    assert!(number(&throughput["streaming_cycles"]) <= 150_000.0, "{throughput}");

    // One case is a transport block of several code blocks that decodes only after HARQ combining.
    let manifest = dir.json("vectors dlsch_receiver --design lte20 -k 6144 --out v");
    let case = items(&manifest["cases"])
        .iter()
        .position(|it| it["label"].as_str().unwrap().contains("several code blocks"));
    let expected = dir.read("v/expected.csv");
    let last_beats = expected
        .lines()
        .filter(|line| line.starts_with(&format!("{},", case.unwrap())) && line.ends_with(",1"));
    assert_eq!(
        last_beats.map(|line| line.split(',').nth(3).unwrap()).collect::<Vec<_>>(),
        ["0", "1", "1"]
    );
}

#[test]
#[ignore = "slow"]
fn odd_word_lengths_and_wide_beats_match() {
    let settings = options(
        "lanes=1 input_width=8 output_width=16 soft_buffers=1 max_tbs=9000 llr_bits=9 weight_bits=12 symbol_bits=17 demap_bits=5 harq_bits=5 coefficient_bits=7",
    );
    assert_eq!(
        TestDir::new().json(&format!("verify dlsch_receiver -k 40,4096{settings}"))["passed"],
        true
    );
}

#[test]
fn the_receivers_rtl_decodes_a_waveform() {
    let dir = TestDir::new();
    let sent = dir.json("vectors chain --n-prb 6 --out v");
    let block = &dir.json("receive v/waveform.sigmf-meta --rtl --design lte20")["pdsch"][0];
    assert!(block["crc_ok"] == true && block["tb"] == sent["system_information"][0]);
}

#[test]
#[ignore = "slow"]
fn a_folder_with_only_the_decoder_is_verified_as_far_as_it_goes() {
    let dir = TestDir::new();
    dir.run("rtl --out core --design small").exits(0);
    std::fs::remove_file(dir.path().join("core/transport.f")).unwrap();
    dir.run("verify assembler --rtl core").refuses("transport.f");
    dir.edit("core/manifest.json", "transport.f", "other");
    dir.run("verify assembler --rtl core").refuses("has no assembler");
    assert_eq!(items(&dir.json("verify --rtl core -k 40")["blocks"]).len(), 11);
}

fn first_mismatch(block: &str, sizes: &str, [file, old, new]: [&str; 3]) -> Value {
    let dir = TestDir::new();
    dir.run("rtl --out core --set lanes=1 --set output_width=32").exits(0);
    dir.edit(&format!("core/{file}.sv"), old, new);
    dir.run(&format!("verify {block} --rtl core -k {sizes} --json")).json(1)["blocks"][0]["first_mismatch"].clone()
}

macro_rules! faults {
    ($($name:ident: $block:literal at $sizes:literal in $file:literal, $old:literal => $new:literal;)*) => {$(
        #[test]
        #[ignore = "slow"]
        fn $name() {
            assert_eq!(first_mismatch($block, $sizes, [$file, $old, $new])["kind"], "value");
        }
    )*};
}

faults! {
    a_fifo_that_overflows_only_in_a_long_stall: "dlsch_receiver" at "40" in "bt_codeword_decoder",
        "logic [2:0] newest_q" => "logic [1:0] newest_q";
    a_transport_crc_that_is_not_checked: "assembler" at "40,4096" in "bt_assembler",
        " && parity_q == '0" => "";
    a_missed_ndi_toggle: "harq_combiner" at "40" in "bt_harq_engine",
        "held_q[process_q] != {new_data_q, tbs_q[18:3]}" => "held_q[process_q][15:0] != tbs_q[18:3]";
    a_soft_buffer_that_wraps: "harq_combiner" at "40" in "bt_soft_memory",
        ": saturated(sum5_q)" => ": BITS'(sum5_q)";
    a_soft_buffer_limit_that_is_ignored: "rate_matcher" at "40" in "bt_rate_matcher",
        "limit == '0 ? '1 : limit" => "'1";
    a_missed_segment_of_256_qam: "soft_demapper" at "40" in "bt_soft_demapper",
        "count_of(reached3_q)}" => "count_of(reached3_q & 7'h3f)}";
    a_truncated_c_init: "soft_descrambler" at "40" in "bt_soft_descrambler",
        "? s_axis_tuser_i :" => "? 31'(s_axis_tuser_i[29:0]) :";
    filler_llrs_that_are_not_at_full_scale: "soft_scaler" at "40" in "bt_soft_scaler",
        "7'(filler)" => "7'd0";
    a_crc8_of_the_wrong_length: "crc_attacher" at "40" in "bt_crc_attacher",
        "? 5'd7 :" => "? 5'd8 :";
    a_second_encoder_without_the_interleaver: "block_encoder" at "40" in "bt_block_encoder",
        "{second_q, bits2_q[1]}+:3];" => "{second_q, bits2_q[0]}+:3];";
}
