//! The transport channel's RTL against a recorded cell and another implementation, with no model between.

use std::fs;
use std::path::Path;

use bittrue_golden::Design;
use bittrue_rtlgen::{Beats, catalogue};
use bittrue_testbench::{RtlBlock, Toolchain};
use serde_json::Value;

use crate::shared::{records, shared};
use crate::{TestDir, items, number};

fn bits(record: &Value, key: &str, count: usize) -> Vec<i64> {
    let bytes = hex::decode(record[key].as_str().unwrap()).unwrap();
    bytes
        .iter()
        .flat_map(|byte| (0..8).rev().map(move |place| i64::from(byte >> place & 1)))
        .take(count)
        .collect()
}

fn rows(record: &Value) -> Vec<Vec<i64>> {
    let length = number(&record["K"]) as usize + 4;
    let streams = ["d0", "d1", "d2"].map(|key| bits(record, key, length));
    (0..length).map(|row| streams.iter().map(|stream| stream[row]).collect()).collect()
}

/// The beats of a packet. Each has a row of data, then the fields of `tuser`, then `tlast`.
fn packet(rows: Vec<Vec<i64>>, user: &[i64]) -> Vec<Vec<i64>> {
    let count = rows.len();
    (1..)
        .zip(rows)
        .map(|(number, row)| [&row, user, &[(number == count).into()]].concat())
        .collect()
}

fn serial(bits: Vec<i64>) -> Vec<Vec<i64>> {
    bits.into_iter().map(|bit| vec![bit]).collect()
}

/// Drives all records back to back. `packets` gives a record's stimulus and expected output.
fn matches_every_record(block: &str, file: &str, packets: fn(&Value) -> [Vec<Vec<i64>>; 2]) {
    let records = records(&shared(&format!("oracle/{file}.jsonl")));
    let (inputs, outputs): (Vec<Beats>, Vec<_>) = records
        .iter()
        .map(packets)
        .map(|[input, output]| (input.into_iter().collect(), output))
        .unzip();
    let rtl = RtlBlock::new(
        &Toolchain::find().unwrap(),
        &Design::default(),
        catalogue::find(block).unwrap(),
        &|| (),
    )
    .unwrap();
    let expected = outputs.concat();
    assert!(records.len() > 30 && rtl.play(&inputs, expected.len()).unwrap() == expected);
}

#[test]
#[ignore = "reads ../shared"]
fn the_encoders_rtl_matches_the_oracle() {
    matches_every_record("block_encoder", "turbo_encoder", |record| {
        [
            packet(serial(bits(record, "c", number(&record["K"]) as usize)), &[]),
            packet(rows(record), &[0]),
        ]
    });
}

#[test]
#[ignore = "reads ../shared"]
fn the_rate_matchers_rtl_matches_the_oracle() {
    matches_every_record("rate_matcher", "rate_match", |record| {
        let settings = ["E", "rv", "F", "Ncb"].map(|key| record[key].as_i64().unwrap());
        [
            packet(rows(record), &settings),
            packet(serial(bits(record, "e", settings[0] as usize)), &[0]),
        ]
    });
}

#[test]
#[ignore = "reads ../shared"]
fn the_receivers_rtl_decodes_both_blocks_of_a_recorded_cell() {
    let (dir, expected) = (TestDir::new(), &records(&shared("captures/expected.jsonl"))[0]);
    let captures = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/captures");
    dir.write("in.dat", fs::read(captures.join("signal.1.92M.amar.dat")).unwrap());
    let found = dir.json("receive in.dat --rtl --design lte20");
    let blocks =
        |of: &Value| items(&of["pdsch"]).iter().map(|it| it["tb"].clone()).collect::<Vec<_>>();
    assert!(blocks(&found).len() == 2 && blocks(&found) == blocks(expected), "{found}");
    assert!(items(&found["pdsch"]).iter().all(|block| block["crc_ok"] == true));
}
