//! `vectors` and `model` on the blocks of the downlink chain.

use serde_json::{Value, json};

use crate::generate::build_testbench;
use crate::model::model;
use crate::{TestDir, items, number};

/// A signal of the folder `v`, in real units, as `model` reads and writes it.
fn signal(dir: &TestDir, manifest: &Value, name: &str) -> Value {
    let unit = 0.5f64.powf(number(&manifest["streams"][name]["fraction_bits"]));
    let beat = |line: &str| match line
        .split(',')
        .skip(1)
        .map(|code| unit * code.parse::<f64>().unwrap())
        .collect::<Vec<_>>()[..]
    {
        [value] => json!(value),
        ref parts => json!(parts),
    };
    dir.read(&format!("v/{name}.csv")).lines().skip(1).map(beat).collect()
}

fn hex_of(bits: &Value) -> String {
    bittrue_rtlgen::to_hex(&items(bits).iter().map(|bit| *bit == 1.0).collect::<Vec<_>>())
}

#[test]
fn each_blocks_stimulus_gives_its_expected_values_through_the_model() {
    let dir = TestDir::new();
    let manifest = dir.json("vectors chain --n-prb 15 --cell-id 7 --mcs 12 --snr 12 --out v");
    let tap = |name| signal(&dir, &manifest, name);
    let (length, c_init) = (items(&tap("coded")).len(), 61 << 14 | 7);
    let cell = json!({ "cell_id": 7, "n_prb": 15, "n_fft": 256, "ports": 1, "subframe": 0, "scheme": "single", "antennas": 1 });
    let coding =
        json!({ "tbs": manifest["tbs"][0], "Qm": 4, "G": length, "n": length, "c_init": c_init });
    let soft = json!([{ "soft": tap("descrambled") }]);
    for (block, inputs, output, expected) in [
        (
            "dlsch",
            json!({ "tb": hex_of(&tap("transport_block")) }),
            "coded",
            hex_of(&tap("coded")).into(),
        ),
        (
            "scrambler",
            json!({ "bits": hex_of(&tap("coded")) }),
            "scrambled",
            hex_of(&tap("scrambled")).into(),
        ),
        ("qam", json!({ "bits": hex_of(&tap("scrambled")) }), "symbols", tap("symbols")),
        ("precoder", json!({ "symbols": [tap("symbols")] }), "precoded", tap("precoded")),
        ("pbch", json!({ "sfn": 0 }), "scrambled", hex_of(&tap("pbch_scrambled")).into()),
        ("pcfich", json!({ "cfi": 3 }), "scrambled", hex_of(&tap("pcfich_scrambled")).into()),
        (
            "pdcch",
            json!({ "cfi": 3, "rnti": 61, "dci_bits": 22, "dci": hex_of(&tap("dci")), "aggregation": 4, "first_cce": 0 }),
            "scrambled",
            hex_of(&tap("pdcch_scrambled")).into(),
        ),
        ("ofdm", json!({ "grid": tap("grid") }), "samples", tap("samples")),
        ("decimator", json!({ "samples": tap("adc") }), "narrowband", tap("narrowband")),
        ("cell_search", json!({ "samples": tap("narrowband"), "cell_id": 0 }), "cell_id", 7.into()),
        (
            "nco",
            json!({ "samples": tap("adc"), "frequency_offset": 500 }),
            "derotated",
            tap("derotated"),
        ),
        ("fft", json!({ "samples": tap("derotated") }), "grid", tap("received_grid")),
        ("estimator", json!({ "grid": tap("received_grid") }), "channel", tap("channel")),
        (
            "detector",
            json!({ "elements": tap("elements"), "channel": tap("element_channel"), "noise": tap("noise")[0] }),
            "weights",
            tap("weights"),
        ),
        (
            "demapper",
            json!({ "equalised": tap("equalised"), "weights": tap("weights") }),
            "soft",
            tap("soft_bits"),
        ),
        ("descrambler", json!({ "soft": tap("soft_bits") }), "descrambled", tap("descrambled")),
        ("harq", json!({ "transmissions": soft }), "soft_buffer", tap("soft_buffer")),
        (
            "scaler",
            json!({ "soft_buffer": tap("soft_buffer") }),
            "decoder_input",
            tap("decoder_input"),
        ),
        (
            "dlsch_decoder",
            json!({ "transmissions": soft }),
            "tb",
            hex_of(&tap("transport_block")).into(),
        ),
        (
            "viterbi",
            json!({ "soft": tap("pbch_descrambled"), "n": 40 }),
            "bits",
            hex_of(&tap("pbch_decoded")).into(),
        ),
    ] {
        let record = [&cell, &coding, &inputs]
            .into_iter()
            .flat_map(|part| part.as_object().unwrap().clone())
            .collect();
        assert!(
            model(&dir, &format!("{block} --arithmetic fixed"), record)[output] == expected,
            "{block}"
        );
    }
}

#[test]
fn the_vectors_of_the_interference_blocks_decode_and_match_the_model() {
    for (block, fields, inputs, output) in [
        (
            "irc",
            json!({ "subframe": 1, "scheme": "single" }),
            &[("grid", "received_grid"), ("channel", "channel")][..],
            "white_grid",
        ),
        ("offset_estimator", json!({ "subframe": 1 }), &[("grid", "received_grid")], "level_grid"),
        (
            "crs_canceller",
            json!({ "cell_id": 8, "antennas": 2 }),
            &[("samples", "adc")],
            "cancelled",
        ),
    ] {
        let dir = TestDir::new();
        let manifest = dir.json(&format!(
            "vectors {block} --n-prb 6 --cell-id 7 --subframe 1 --mcs 12 --snr 25 --out v"
        ));
        assert_eq!(manifest["crc_ok"], true, "{block}");
        let mut record = json!({ "cell_id": 7, "n_prb": 6, "ports": 1 });
        fields.as_object().unwrap().iter().for_each(|(key, value)| record[key] = value.clone());
        inputs.iter().for_each(|(key, name)| record[key] = signal(&dir, &manifest, name));
        let result = model(&dir, &format!("{block} --arithmetic fixed"), record);
        assert!(result[output] == signal(&dir, &manifest, output), "{block}");
        if let Some(samples) = manifest["interference"]["true_delay_samples"].as_f64() {
            assert!((number(&result["delay"]) * 1.92e6 - samples).abs() < 0.1, "{block}");
        }
    }
}

#[test]
fn each_downlink_block_has_the_same_vectors_alone_as_in_the_chain() {
    let dir = TestDir::new();
    let whole = dir.json("vectors chain --out all");
    assert!(whole["crc_ok"] == true && items(&whole["stages"]).len() == 16);
    assert!(whole["blocks"].as_object().unwrap().len() > 30);
    for block in whole["blocks"].as_object().unwrap().keys().map(String::as_str) {
        let own = dir.json(&format!("vectors {block} --out {block}"));
        let expected = items(&own["blocks"][block]["expected"])[0].as_str().unwrap();
        if !["dmrs", "csi_rs"].contains(&block) && own["interference"].is_null() {
            assert_eq!(
                dir.read(&format!("{block}/{expected}.csv")),
                dir.read(&format!("all/{expected}.csv"))
            );
        }
    }
    let again = whole["command"]
        .as_str()
        .unwrap()
        .replace("bittrue ", "")
        .replace("design.toml", "all/design.toml");
    assert_eq!(dir.json(&format!("{again} --out again")), whole);
}

#[test]
#[ignore = "slow"]
fn a_users_module_passes_its_testbench_and_a_wrong_one_does_not() {
    let dir = TestDir(tempfile::tempdir().unwrap());
    dir.run("vectors scrambler --out .").exits(0);
    let body = "assign scrambled_valid = coded_valid && scrambling_sequence_valid;
        assign {coded_ready, scrambling_sequence_ready} = {2{scrambled_valid && scrambled_ready}};
        assign scrambled_data = coded_data ^ scrambling_sequence_data;\nendmodule";
    dir.edit("dut.sv", "endmodule", body);
    let simulate = build_testbench(&dir);
    assert!(simulate().exits(0).out.starts_with("PASS"));
    dir.write("scrambled.hex", dir.read("coded.hex"));
    let ran = simulate();
    assert!(ran.status != Some(0) && ran.out.contains("FAIL: beat"), "{}", ran.out);
}

#[test]
fn an_impossible_subframe_or_record_is_refused() {
    let dir = TestDir::new();
    for (options, cause) in [
        ("fft --n-prb 7", "6, 15, 25"),
        ("fft --scheme cdd --layers 2", "two or four ports"),
        ("fft --layers 2", "--layers goes with"),
        ("fft --mcs 29", "mcs is 29"),
        ("pdcch --cfi 1", "does not use that block"),
        ("pss --subframe 3", "does not use that block"),
        ("fft -k 40", "-k is for RTL blocks"),
        ("fft --set adc_bits=99", "adc_bits is 99"),
    ] {
        dir.run(&format!("vectors {options} --out v")).refuses(cause);
    }
    for (block, record, cause) in [
        ("ofdm", json!({ "n_prb": 6, "grid": [[0, 0]] }), "1008 complex values"),
        ("ofdm", json!({ "n_prb": 6, "grid": [[0]] }), "grid[0]"),
        ("crs", json!({ "n_prb": 6, "subframe": 0, "port": 0 }), "cell_id is missing"),
        (
            "crs",
            json!({ "cell_id": 0, "n_prb": 6, "subframe": 0, "port": 2, "ports": 2 }),
            "port is 2",
        ),
        ("qam", json!({ "Qm": 4, "n": 2, "bits": "00" }), "whole symbols"),
        ("dlsch", json!({ "tbs": 8, "tb": "00", "Qm": 4, "G": 6 }), "multiple of NL times Qm"),
        (
            "detector",
            json!({ "ports": 1, "antennas": 0, "scheme": "single", "elements": [], "channel": [], "noise": 1 }),
            "antennas is 0",
        ),
    ] {
        dir.write("in.jsonl", record.to_string())
            .run(&format!("model {block} in.jsonl"))
            .refuses(cause);
    }
}

#[test]
#[ignore = "slow"]
fn each_pusch_block_has_the_same_vectors_alone_as_in_the_chain() {
    let (dir, options) =
        (TestDir::new(), "--n-prb 6 --pusch-prbs 5 --mcs 21 --snr 18 --antennas 4");
    let whole = dir.json(&format!("vectors pusch {options} --out all"));
    assert!(whole["crc_ok"] == true && whole["streams"]["deinterleaved"]["beats"] == 60 * 12 * 6);
    assert!(whole["blocks"].as_object().unwrap().len() >= 14);
    for (block, sides) in whole["blocks"].as_object().unwrap() {
        let own = dir.json(&format!("vectors {block} {options} --out {block}"));
        assert_eq!(&own["blocks"][block], sides);
        for signal in items(&sides["stimulus"]).iter().chain(items(&sides["expected"])) {
            let file = format!("{}.csv", signal.as_str().unwrap());
            assert_eq!(dir.read(&format!("{block}/{file}")), dir.read(&format!("all/{file}")));
        }
    }
    assert!(dir.read("pusch_dft/dut.sv").contains("module my_pusch_dft"));
    assert_eq!(dir.json("vectors pusch --mcs 28 --snr 3 --out noisy")["crc_ok"], false);
    dir.run("vectors pusch --pusch-prbs 7 --out v").refuses("2s, 3s and 5s");
    dir.run("vectors fft --antennas 4 --out v").refuses("for the PUSCH");
}
