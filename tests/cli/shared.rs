//! Against independent implementations, the standard's tables and a recorded cell.
//! Their data is not part of the project, and lies in `../shared`.

use std::collections::HashMap;
use std::fs;
use std::path::Path;

use bittrue_golden::BlockSize;
use serde_json::{Value, json};

use crate::{TestDir, items, number};

pub fn shared(path: &str) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared").join(path)).unwrap()
}

pub fn records(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

pub fn table(path: &str) -> Vec<HashMap<String, String>> {
    csv::Reader::from_reader(shared(path).as_bytes()).deserialize().map(Result::unwrap).collect()
}

/// Whether everything in `expected` is in `actual`: text exactly, and numbers within `tolerance`.
fn agrees(actual: &Value, expected: &Value, tolerance: f64) -> bool {
    match (actual, expected) {
        (_, Value::Object(members)) => {
            members.iter().all(|(key, value)| agrees(&actual[key], value, tolerance))
        }
        (Value::Array(actual), Value::Array(expected)) => match (&actual[..], &expected[..]) {
            ([a, b], [c, d]) if [a, b, c, d].iter().all(|part| part.is_number()) => {
                (number(a) - number(c)).hypot(number(b) - number(d)) <= tolerance
            }
            _ => {
                actual.len() == expected.len()
                    && actual.iter().zip(expected).all(|(a, b)| agrees(a, b, tolerance))
            }
        },
        _ => actual == expected,
    }
}

fn without(value: &Value, keys: &str) -> Value {
    match value {
        Value::Object(members) => {
            let kept = members.iter().filter(|(key, _)| !keys.split(' ').any(|name| name == *key));
            kept.map(|(key, value)| (key.clone(), without(value, keys))).collect()
        }
        Value::Array(items) => items.iter().map(|item| without(item, keys)).collect(),
        _ => value.clone(),
    }
}

#[test]
#[ignore = "reads ../shared"]
fn every_record_of_the_oracle_matches() {
    for (block, outputs) in [
        ("crc", "L crc"),
        ("segmentation", "C K_plus K_minus C_plus C_minus F"),
        ("turbo_encoder", "d0 d1 d2"),
        ("rate_match", "e"),
        ("dlsch", "C coded"),
        ("gold", "c"),
        ("qam", "symbols"),
        ("pss", "d"),
        ("sss", "n sf0 sf5"),
        ("crs", "pos values"),
        ("pdsch_grid", "ctrl_symbols n_re G scrambled grid"),
        ("ofdm", "samples"),
        ("pusch_dmrs", "slot0 slot1"),
        ("tbs_table", "tbs"),
    ] {
        let (expected, dir) = (records(&shared(&format!("oracle/{block}.jsonl"))), TestDir::new());
        dir.write(
            "in.jsonl",
            expected
                .iter()
                .map(|record| format!("{}\n", without(record, outputs)))
                .collect::<String>(),
        );
        // Fixed point adds its quantisation error to the oracle's tolerances.
        for (arithmetic, steps) in [("float", 0.0), ("fixed", 2e-3)] {
            let actual = records(
                &dir.run(&format!("model {block} in.jsonl --arithmetic {arithmetic}")).exits(0).out,
            );
            assert!(!expected.is_empty() && actual.len() == expected.len());
            for (line, (actual, expected)) in (1..).zip(actual.iter().zip(&expected)) {
                let tolerance = match (block, expected["L_prb"].as_u64()) {
                    ("pss", _) => 5e-4,
                    (_, Some(..=2)) => 5e-5,
                    (_, Some(..=6)) => 2e-3,
                    (_, Some(_)) => 3e-2,
                    _ => 1e-5,
                };
                assert!(
                    agrees(actual, expected, tolerance + steps),
                    "{block}, line {line}, {arithmetic}"
                );
            }
        }
    }
}

#[test]
#[ignore = "reads ../shared"]
fn the_recordings_give_what_another_receiver_found() {
    let captures = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/captures");
    let expected = records(&shared("captures/expected.jsonl"));
    for expected in expected.iter().filter(|record| record["pmch"].is_null()) {
        let (dir, rate) = (TestDir::new(), number(&expected["sample_rate"]));
        dir.write("in.dat", fs::read(captures.join(expected["file"].as_str().unwrap())).unwrap());
        for options in
            ["--arithmetic fixed".into(), format!("--arithmetic float --sample-rate {rate}")]
        {
            let found = dir.json(&format!("receive in.dat {options}"));
            assert!(
                agrees(&found, &without(expected, "file sample_rate"), 0.0)
                    && found["sample_rate"] == rate,
                "{found}"
            );
            assert!(items(&found["pdsch"]).iter().all(|block| block["crc_ok"] == true));
        }
    }
}

#[test]
#[ignore = "reads ../shared"]
fn live_cells_give_what_an_independent_search_found() {
    let captures = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/captures/sdr");
    for expected in records(&shared("captures/sdr/expected.jsonl")) {
        let (dir, file) = (TestDir::new(), expected["file"].as_str().unwrap());
        dir.write("in.dat", fs::read(captures.join(file)).unwrap());
        let (format, rate) = (expected["format"].as_str().unwrap(), &expected["sample_rate"]);
        let ids = items(&expected["cell_ids"]);
        for design in ["default", "rx20"] {
            let line = format!(
                "receive in.dat --format {format} --sample-rate {rate} --design {design} --json"
            );
            let found = dir.run(&line).json(ids.is_empty().into());
            let cells = Vec::from_iter(items(&found["cells"]).iter().map(|it| &it["cell_id"]));
            assert!(
                ids.iter().all(|it| cells.contains(&it)) && ids.is_empty() == cells.is_empty(),
                "{file}"
            );
            let fields = without(&expected, "file format cell_ids frequency_offset_hz");
            let as_numbers = |it: &Value| number(&it["frequency_offset_hz"]);
            assert!(agrees(&found, &without(&fields, "sample_rate"), 0.0), "{file}, {design}");
            assert!(
                ids.is_empty() || (as_numbers(&found) - as_numbers(&expected)).abs() < 3e3,
                "{file}"
            );
            assert!(number(rate) < 19e6 || found["sib1"]["tb"].is_string(), "{file}, {design}");
        }
    }
}

#[test]
#[ignore = "reads ../shared"]
fn the_mcs_tables_codebooks_and_csi_rs_positions_match_the_standard() {
    let dir = TestDir::new();
    let model = |block: &str, inputs: Vec<Value>| {
        dir.write(
            "in.jsonl",
            inputs.iter().map(|record| format!("{record}\n")).collect::<String>(),
        );
        records(&dir.run(&format!("model {block} in.jsonl")).exits(0).out)
    };
    let real = |row: &HashMap<String, String>, column: &str| row[column].parse::<f64>().unwrap();
    for (file, name) in [("mcs_pdsch", "64qam"), ("mcs_pdsch_256qam", "256qam")] {
        let rows: Vec<_> = table(&format!("3gpp/{file}.csv"))
            .into_iter()
            .filter(|row| !row["i_tbs"].is_empty())
            .collect();
        let answers = model(
            "mcs",
            rows.iter()
                .map(|row| json!({ "mcs": row["mcs"], "mcs_table": name, "n_prb": 1 }))
                .collect(),
        );
        assert!(
            rows.iter()
                .zip(answers)
                .all(|(row, it)| it["Qm"] == real(row, "qm") && it["i_tbs"] == real(row, "i_tbs"))
        );
    }
    for ports in [2, 4] {
        let rows = table(&format!("3gpp/codebook_{ports}port.csv"));
        let input = |row| {
            let unit: Vec<_> = (0..real(row, "rank") as u8)
                .map(|layer| [u8::from(f64::from(layer) == real(row, "layer")), 0])
                .collect();
            json!({ "ports": ports, "scheme": "spatial", "layers": row["rank"], "codebook": row["index"], "symbols": [unit] })
        };
        for (row, answer) in rows.iter().zip(model("precoder", rows.iter().map(input).collect())) {
            assert!(
                agrees(
                    &answer["precoded"][real(row, "port") as usize],
                    &json!([real(row, "re"), real(row, "im")]),
                    1e-9
                ),
                "{row:?}"
            );
        }
    }
    let rows: Vec<_> =
        table("3gpp/csi_rs_config.csv").into_iter().filter(|row| row["tdd_only"] == "0").collect();
    let input = |row: &HashMap<_, _>| json!({ "cell_id": 0, "n_prb": 6, "subframe": 1, "port": 15, "csi_config": row["config"], "csi_ports": row["max_ports"] });
    for (row, answer) in rows.iter().zip(model("csi_rs", rows.iter().map(input).collect())) {
        assert!(agrees(
            &answer["pos"][0],
            &json!([7.0 * real(row, "ns_mod2") + real(row, "l_prime"), real(row, "k_prime")]),
            0.0
        ));
    }
}

#[test]
#[ignore = "reads ../shared"]
fn the_qpp_table_matches_the_standard() {
    let standard = table("3gpp/qpp.csv")
        .into_iter()
        .map(|row| ["k", "f1", "f2"].map(|column| row[column].parse::<usize>().unwrap()));
    assert!(standard.eq(BlockSize::all().map(|size| [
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
        let dir = TestDir::new();
        dir.write("in.csv", shared(&format!("captures/{file}.llr.csv")));
        for decoder in ["fixed", "float", "rtl", "log-map", "map"] {
            let block =
                &dir.json(&format!("decode in.csv --crc 24a --decoder {decoder}"))["blocks"][0];
            assert!(
                block["crc_ok"] == true
                    && block["bits"].as_str().unwrap().starts_with(grant["tb"].as_str().unwrap())
            );
        }
    }
}

/// The published BLER at `ebn0_db` must lie between the BLERs measured 0.05 dB below and above it.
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
        // Early stop on the CRC mimics the reference's genie stop, which gains a little at small K.
        let stop = if row["early_stop"] == "none" { "--no-early-stop" } else { "" };
        let sweep = format!("{},{}", centre - 0.05, centre + 0.05);
        let line =
            format!("bler -k {k} --decoder {decoder} --blocks {blocks} --ebn0 {sweep} {stop}");
        let points = &TestDir::new().json(&line)["points"];
        assert!(
            number(&points[0]["bler"]) > fer && fer > number(&points[1]["bler"]),
            "{line}: {fer} against {points}"
        );
    }
}
