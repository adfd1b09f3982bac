//! Every block of the catalogue, through every command.

use bittrue_scoreboard::PortMap;
use serde_json::{Map, Value, json};

use crate::model::model;
use crate::{TestDir, items, number};

fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}

fn blocks() -> Vec<Value> {
    items(&TestDir::new().json("blocks")["blocks"]).into()
}

#[test]
fn blocks_lists_each_block_and_shows_one_in_any_design() {
    let (dir, blocks) = (TestDir::new(), blocks());
    let list = dir.run("blocks").exits(0).out;
    assert!(blocks.iter().all(|block| list.contains(&format!("\n  {} ", text(&block["name"])))));
    assert!(blocks.iter().filter(|block| block["has_rtl"] == true).count() >= 20);
    let decoder = &dir.json("blocks BT_Decoder")["blocks"][0];
    assert!(decoder["name"] == "turbo_decoder" && decoder["aliases"] == json!(["decoder"]));

    let ran = dir.run("blocks demapper --set demap_bits=6 --set lanes=2").exits(0);
    assert!(ran.out.contains("real values, Q5.1") && ran.out.contains("2, 4, 6 or 8"));
    assert!(ran.err.contains("lanes") && !ran.err.contains("demap_bits"), "{}", ran.err);
    dir.run("blocks demaper").refuses("did you mean demapper?");
}

#[test]
#[ignore = "slow"]
fn every_block_works_with_model_vectors_and_print_map() {
    for block in blocks() {
        let (dir, name) = (TestDir::new(), text(&block["name"]));
        let answer = model(&dir, name, dir.run(&format!("blocks {name} --example")).json(0));
        for output in
            items(&block["model"][0]["outputs"]).iter().filter(|it| it["required"] == true)
        {
            assert!(answer.get(text(&output["name"])).is_some(), "{name} gives no {output}");
        }

        let size = if block["has_rtl"] == true { "-k 40" } else { "--n-prb 6" };
        let manifest = dir.json(&format!("vectors {name} {size} --out v"));
        assert!(manifest["block"] == name && dir.read("v/tb.sv").contains("bt_checker"));
        let first = text(&manifest["blocks"][name]["expected"][0]);
        assert!(number(&manifest["streams"][first]["beats"]) > 0.0, "{name}");
        for declared in ["inputs", "outputs"].iter().flat_map(|side| items(&block["streams"][side]))
        {
            let stream = &manifest["streams"][text(&declared["name"])];
            if !stream.is_null() && declared["bits"].is_number() {
                let format = [&stream["fields"][0]["bits"], &stream["fraction_bits"]];
                assert_eq!([&declared["bits"], &declared["fraction_bits"]], format, "{declared}");
            }
        }

        let map = dir.run(&format!("verify {name} {size} --print-map")).exits(0).out;
        assert_eq!(PortMap::parse(&map).unwrap().block.unwrap(), name);
    }
}

/// A model field's values, read from the matching stream of the vectors, in the record's JSON form.
fn field_of(dir: &TestDir, manifest: &Value, field: &Value) -> Option<Value> {
    let name = text(field.get("stream").unwrap_or(&field["name"]));
    let step = 0.5f64.powf(manifest["streams"].get(name)?["fraction_bits"].as_f64().unwrap_or(0.0));
    let row = |line: &str| {
        let values = line.split(',').skip(1).map(|cell| step * cell.parse::<f64>().unwrap());
        let values = Vec::from_iter(values);
        if let [value] = values[..] { json!(value) } else { json!(values) }
    };
    let rows = Value::from_iter(dir.read(&format!("v/{name}.csv")).lines().skip(1).map(row));
    Some(if field["kind"] == "real" { rows[0].clone() } else { rows })
}

fn numbers(value: &Value) -> Vec<f64> {
    match value {
        Value::Array(items) => items.iter().flat_map(numbers).collect(),
        Value::String(digits) => {
            let bytes = hex::decode(digits).unwrap().into_iter();
            bytes.flat_map(|byte| (0..8).rev().map(move |n| f64::from(byte >> n & 1))).collect()
        }
        number => vec![number.as_f64().unwrap_or_else(|| panic!("{number} is no number"))],
    }
}

/// Given the stimulus of a block's vectors, `bittrue model` must return their expected values.
#[test]
fn the_model_and_the_vectors_of_a_chain_block_agree() {
    let (mut agreed, mut wrong) = (Vec::new(), Vec::new());
    for chain in ["chain", "pusch"] {
        let dir = TestDir::new();
        let manifest =
            dir.json(&format!("vectors {chain} --n-prb 6 --subframe 1 --mcs 11 --out v"));
        let constants = &manifest["constants"];
        let settings = json!({
            "G": constants["coded_bits"], "Qm": constants["qm"], "K": constants["k"], "type": "24A",
            "n_fft": constants["fft_size"], "subframe": 1, "scheme": "single", "frequency_offset": 500,
            "antennas": constants.get("antennas").unwrap_or(&json!(1)),
        });
        let input = |field: &Value| {
            let name = text(&field["name"]);
            let setting = || settings.get(name).or(constants.get(name)).cloned();
            Some((name.to_string(), field_of(&dir, &manifest, field).or_else(setting)?))
        };
        for block in
            blocks().iter().filter(|it| manifest["blocks"].get(text(&it["name"])).is_some())
        {
            let name = text(&block["name"]);
            let expected = items(&manifest["blocks"][name]["expected"]);
            for form in items(&block["model"]) {
                let is_needed = |it: &&Value| it["required"] == true || it["kind"] == "bits";
                let required = items(&form["inputs"]).iter().filter(is_needed);
                let Some(record) = required.map(input).collect::<Option<Map<_, _>>>() else {
                    continue;
                };
                let outputs = items(&form["outputs"]).iter();
                let outputs = Vec::from_iter(
                    outputs.filter(|it| expected.contains(it.get("stream").unwrap_or(&it["name"]))),
                );
                // The ADC's input has noise that no stream holds, and the precoder takes a list of code words.
                if outputs.is_empty() || ["adc", "precoder"].contains(&name) {
                    continue;
                }
                dir.write("in.jsonl", Value::from(record).to_string());
                let answer = dir.run(&format!("model {name} in.jsonl --arithmetic fixed")).json(0);
                for output in outputs {
                    let expected = numbers(&field_of(&dir, &manifest, output).unwrap());
                    // Bits given as hex digits are padded to whole bytes.
                    let actual = numbers(&answer[text(&output["name"])]);
                    let is_same =
                        actual.starts_with(&expected) && actual.len() < expected.len() + 8;
                    wrong.extend((!is_same).then(|| format!("{name}: {}", output["name"])));
                }
                agreed.push(name.to_string());
            }
        }
    }
    assert!(wrong.is_empty(), "{wrong:?}");
    // The remaining blocks need settings that a subframe lacks, or return only a part of a stream.
    assert!(agreed.len() >= 33, "{} {agreed:?}", agreed.len());
}
