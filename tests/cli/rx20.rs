//! The streaming design, and the keys that match a vendor's arithmetic.

use serde_json::{Value, json};

use crate::{TestDir, items, number};

/// The last column of each row of a stream's table.
fn codes(dir: &TestDir, path: &str) -> Vec<i64> {
    let text = dir.read(path);
    text.lines().skip(1).map(|it| it.rsplit(',').next().unwrap().parse().unwrap()).collect()
}

#[test]
fn rx20_passes_a_test_of_each_link_without_side_information() {
    let dir = TestDir::new();
    for only in ["--only 8.2.1.1.1:5", "--pusch --only 8.2.1.1-1:16"] {
        let tests = &dir.json(&format!("conform --design rx20 {only}"))["tests"];
        assert!(tests[0]["passed"] == true && items(&tests[0]["side_information"]).is_empty());
    }
}

#[test]
fn rx20_has_vectors_of_every_stage_and_its_tables() {
    let dir = TestDir::new();
    let manifest = dir.json("vectors chain --design rx20 --n-prb 15 --ports 2 --out v");
    assert!(manifest["crc_ok"] == true && manifest["blocks"]["agc"]["stimulus"][0] == "radio");
    assert_eq!(codes(&dir, "v/measured_channel.csv").len(), 6);
    dir.json("rtl --design rx20 --out core");
    assert_eq!(dir.listing("v/roms"), dir.listing("core/roms"));
    let reciprocals = codes(&dir, "core/roms/reciprocal.csv");
    let expected = (0..1024).map(|n| (65536.0 * 4096.0 / f64::from(2049 + 2 * n)).round() as i64);
    assert!(expected.eq(reciprocals));
}

#[test]
fn the_nco_keeps_its_phase_from_one_subframe_to_the_next() {
    let dir = TestDir::new();
    let manifest = dir.json("vectors nco --design rx20 --frames 2 --frequency-offset 250 --out v");
    let [before, after] = ["adc", "derotated"].map(|it| codes(&dir, &format!("v/{it}.csv")));
    let second = number(&manifest["cases"][1]["adc"]["first"]) as usize;
    // The phase starts at 0, and has reached a quarter of a turn by the second subframe.
    assert!(before[0] == after[0] && before[second] != after[second]);
}

#[test]
fn a_word_has_its_binary_point_rounding_and_overflow() {
    let dir = TestDir::new();
    let adc = |keys: &str| {
        dir.write("d.toml", format!("adc_bits = 6\n{keys}"));
        // The mean power is 1, so the AGC's gain is 1.
        let samples = [[0.8, 0.6], [-0.8, -0.6]].repeat(64);
        let record = json!({ "n_fft": 128, "samples": samples });
        let out = dir
            .write("in.jsonl", record.to_string())
            .run("model adc in.jsonl --design d.toml --arithmetic fixed")
            .exits(0)
            .out;
        let answer: Value = serde_json::from_str(&out).unwrap();
        [0, 1].map(|n| number(&answer["adc"][n][0]))
    };
    assert_eq!(adc(""), [0.75, -0.75]);
    assert_eq!(adc("adc_fraction_bits = 5"), [0.8125, -0.8125]);
    assert_eq!(adc("adc_rounding = 'floor'"), [0.75, -0.875]);
    dir.run("rtl --set adc_rounding=nearest --out r").refuses("adc_rounding");
    dir.run("verify soft_demapper --set demap_rounding=floor").refuses("only the usual formats");
}
