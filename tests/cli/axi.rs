//! The cores on an AXI bus. tests/python/axi has the tests with independent bus models.

use crate::verify::options;
use crate::{TestDir, items, number};

const SMALL: &str = "--design tiny --set max_block_size=512 --set soft_buffers=2";

#[test]
#[ignore = "slow"]
fn with_a_latency_of_40_cycles_the_receiver_takes_75376_bits_in_a_millisecond() {
    let report = TestDir::new().json("verify dlsch_receiver_axi --design lte20 -k 6144");
    let timed = &report["throughput"];
    assert!(timed["tbs"] == 75376 && number(&timed["streaming_cycles"]) <= 150_000.0, "{timed}");
}

#[test]
#[ignore = "slow"]
fn a_word_of_one_beat_or_of_several_reaches_every_bin() {
    for settings in ["input_width=1 max_tbs=7000", "input_width=64 harq_bits=12 max_block_size=512"]
    {
        let line =
            format!("verify harq_combiner_axi --signoff --set soft_buffers=3{}", options(settings));
        assert_eq!(TestDir::new().json(&line)["passed"], true);
    }
}

/// Each fault leaves the streams right for as long as the memory is quick and sound, or the clocks agree.
#[test]
#[ignore = "slow"]
fn faults_that_only_the_bus_shows_are_found() {
    let dir = TestDir::new();
    dir.run(&format!("rtl --out core {SMALL}")).exits(0);
    let report = dir.json("verify turbo_decoder_axi harq_combiner_axi --rtl core -k 40");
    assert_eq!(items(&report["blocks"]).len(), 2);
    for (block, file, old, new) in [
        ("harq_combiner_axi", "bt_harq_engine", " && !store_busy_i", ""),
        ("harq_combiner_axi", "bt_harq_engine", " || store_failed_i", ""),
        ("harq_combiner_axi", "bt_harq_reader", "has_error_q ? '0 : ", ""),
        (
            "harq_combiner_axi",
            "bt_harq_writer",
            "m_axi_awvalid_o || unanswered_q[5]",
            "unanswered_q[5]",
        ),
        ("turbo_decoder_axi", "bt_cdc_fifo", "!= {2'b11,", "!= {2'b10,"),
    ] {
        let file = format!("core/{file}.sv");
        let sound = dir.read(&file);
        dir.edit(&file, old, new);
        let report = dir.run(&format!("verify {block} --rtl core -k 40 --json")).json(1);
        assert!(number(&report["blocks"][0]["mismatches"]) > 0.0, "{old}");
        dir.write(&file, sound);
    }
}

#[test]
fn the_manuals_driver_compiles_with_the_header_whose_offsets_the_manual_lists() {
    let (dir, page) = (TestDir::new(), include_str!("../../docs/reference/rtl/axi.md"));
    dir.run("rtl --out .").exits(0);
    let driver = page.split_once("```c\n").unwrap().1.split_once("```").unwrap().0;
    dir.write("driver.c", driver).tool("cc -std=c99 -Wall -Wextra -Werror -c driver.c");

    let header = dir.read("bt_turbo_registers.h");
    let row = |line: &str| {
        let (name, offset) = line.strip_prefix("#define BT_TURBO_")?.split_once("_OFFSET ")?;
        Some(format!("| {} | `{name}` |", offset.trim_end_matches('u')))
    };
    let rows = Vec::from_iter(header.lines().filter_map(row));
    assert_eq!(rows.len(), page.lines().filter(|line| line.starts_with("| 0x")).count());
    assert!(rows.iter().all(|row| page.contains(row)), "{rows:?}");

    dir.run("rtl --out second --prefix rx1").exits(0);
    assert!(dir.read("second/rx1_turbo_registers.h").contains("#define RX1_TURBO_ID_OFFSET"));
}
