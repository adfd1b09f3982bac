//! Against independent implementations, the standard's tables and a recorded cell.
//! Their data is not part of the project, and lies in `../shared`.

use std::collections::HashMap;
use std::fs;
use std::path::Path;

use bittrue_golden::BlockSize;
use serde_json::Value;

use crate::{Desk, items, number};

fn shared(path: &str) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared").join(path)).unwrap()
}

fn records(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn table(path: &str) -> Vec<HashMap<String, String>> {
    csv::Reader::from_reader(shared(path).as_bytes()).deserialize().map(Result::unwrap).collect()
}

#[test]
#[ignore = "reads ../shared"]
fn the_oracles_records_match() {
    let outputs: [(_, &[_]); 3] =
        [("crc", &["L", "crc"]), ("turbo_encoder", &["d0", "d1", "d2"]), ("rate_match", &["e"])];
    for (block, outputs) in outputs {
        let expected = records(&shared(&format!("oracle/{block}.jsonl")));
        let question = |record: &Value| {
            let mut record = record.as_object().unwrap().clone();
            record.retain(|key, _| !outputs.contains(&key.as_str()));
            format!("{}\n", Value::from(record))
        };
        let desk = Desk::new();
        desk.write("in.jsonl", expected.iter().map(question).collect::<String>());
        assert!(
            !expected.is_empty()
                && records(&desk.run(&format!("model {block} in.jsonl")).exits(0).out) == expected,
            "{block}"
        );
    }
}

#[test]
#[ignore = "reads ../shared"]
fn the_interleaver_table_is_the_standards() {
    let theirs = table("3gpp/qpp.csv")
        .into_iter()
        .map(|row| ["k", "f1", "f2"].map(|column| row[column].parse::<usize>().unwrap()));
    assert!(theirs.eq(BlockSize::all().map(|size| [
        size.bits(),
        size.qpp().f1(),
        size.qpp().f2()
    ])));
}

#[test]
#[ignore = "reads ../shared"]
fn a_recorded_cells_blocks_decode() {
    let grants = &records(&shared("captures/expected.jsonl"))[0]["pdsch"];
    for (file, grant) in ["subframe2_k280", "subframe5_k168"].iter().zip(items(grants)) {
        let desk = Desk::new();
        desk.write("in.csv", shared(&format!("captures/{file}.llr.csv")));
        for decoder in ["fixed", "float", "rtl", "log-map", "map"] {
            let block =
                &desk.json(&format!("decode in.csv --crc 24a --decoder {decoder}"))["blocks"][0];
            assert!(
                block["crc_ok"] == true
                    && block["bits"].as_str().unwrap().starts_with(grant["tb"].as_str().unwrap())
            );
        }
    }
}

/// The published curve at `ebn0_db` must lie between ours 0.05 dB to its left and to its right.
#[test]
#[ignore = "reads ../shared"]
fn the_float_decoders_lie_within_0_05_db_of_the_reference() {
    let reference = table("oracle/turbo_fer_reference.csv");
    for (decoder, source, algorithm, k, ebn0_db, blocks) in [
        ("float", "aff3ct", "max-log-MAP", "40", "2.00", 100_000),
        ("float", "aff3ct", "max-log-MAP", "256", "1.00", 20_000),
        ("float", "aff3ct", "max-log-MAP", "1024", "0.50", 4000),
        ("float", "aff3ct", "max-log-MAP", "6144", "0.40", 1000),
        ("log-map", "itpp", "log-MAP", "6144", "0.20", 160),
        ("map", "itpp", "log-MAP", "6144", "0.20", 160),
    ] {
        let wanted = [
            ("source", source),
            ("algorithm", algorithm),
            ("K", k),
            ("ebn0_db", ebn0_db),
            ("iterations", "8"),
        ];
        let row = reference
            .iter()
            .find(|row| wanted.iter().all(|&(column, value)| row[column] == value))
            .unwrap();
        let (fer, centre): (f64, f64) = (row["fer"].parse().unwrap(), ebn0_db.parse().unwrap());
        // A CRC stops as the reference's genie does, which gains a little in short blocks.
        let stop = if row["early_stop"] == "none" { "--no-early-stop" } else { "" };
        let sweep = format!("{},{}", centre - 0.05, centre + 0.05);
        let line =
            format!("bler -k {k} --decoder {decoder} --blocks {blocks} --ebn0 {sweep} {stop}");
        let points = &Desk::new().json(&line)["points"];
        assert!(
            number(&points[0]["bler"]) > fer && fer > number(&points[1]["bler"]),
            "{line}: {fer} against {points}"
        );
    }
}
