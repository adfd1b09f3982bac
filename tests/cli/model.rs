use serde_json::{Value, json};

use crate::{SAMPLE_TEXT, TestDir, items};

pub fn model(dir: &TestDir, block: &str, record: Value) -> Value {
    dir.write("in.jsonl", record.to_string()).run(&format!("model {block} in.jsonl")).json(0)
}

#[test]
fn a_code_block_survives_encoding_rate_matching_and_decoding() {
    let (dir, text) = (TestDir::new(), hex::encode(SAMPLE_TEXT));
    let crc = model(&dir, "crc", json!({ "type": "24B", "n": 80, "bits": text }));
    let block = text + crc["crc"].as_str().unwrap();
    let mut encoded = model(&dir, "turbo_encoder", json!({ "K": 104, "c": block }));
    (encoded["E"], encoded["rv"]) = (400.into(), 2.into());
    let sent = hex::decode(model(&dir, "rate_match", encoded)["e"].as_str().unwrap()).unwrap();
    let soft: Vec<_> =
        (0..400).map(|n| if sent[n / 8] << (n % 8) & 0x80 == 0 { 0.3 } else { -0.3 }).collect();
    let buffer = model(&dir, "rate_dematch", json!({ "K": 104, "rv": 2, "e": soft }));
    let mut codes = model(&dir, "quantiser", buffer);
    codes["crc"] = "24B".into();
    let decoded = model(&dir, "turbo_decoder", codes);
    assert!(decoded["bits"] == block && decoded["crc_ok"] == true && decoded["iterations"] == 1);
    assert_eq!(items(&decoded["extrinsics"]).len(), 2);
}

#[test]
fn qpp_addresses_and_remainders_have_their_known_values() {
    let dir = TestDir::new();
    assert_eq!(items(&model(&dir, "qpp", json!({ "K": 40 }))["pi"])[..4], [0, 13, 6, 19]);
    assert_eq!(
        model(&dir, "qpp_forward", json!({ "K": 40, "lanes": 2 }))["bank"][1],
        json!([0, 1])
    );
    assert_eq!(model(&dir, "qpp_reverse", json!({ "K": 6144 }))["row"][0], 217);
    assert_eq!(
        model(&dir, "modulo", json!({ "dividend": 34_359_738_367u64, "divisor": 10 }))["remainder"],
        7
    );
}

#[test]
fn outputs_overwrite_input_fields_in_any_text_encoding_and_letter_case() {
    let text =
        "\u{feff}{\"Type\":\"crc8\",\"N\":1.0,\"bits\":\"80\",\"crc\":\"00\",\"id\":7}\r\n\r\n";
    let dir = TestDir::new();
    for bytes in [text.into(), text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>()] {
        let ran = dir.write("in.jsonl", bytes).run("model crc in.jsonl");
        assert!(ran.err.contains("does not read \"id\""));
        let record = ran.json(0);
        assert!(record["crc"] == "9b" && record["id"] == 7);
    }
}

#[test]
fn a_bad_record_is_refused_with_its_line_and_field() {
    let dir = TestDir::new();
    let streams = r#""K":40,"d0":"000000000000","d1":"000000000000","d2":"000000000000""#;
    for (block, record, cause) in [
        ("crc", r#"{"type":"24C","n":8,"bits":"00"}"#.into(), "24A, 24B, 16 or 8"),
        ("crc", r#"{"type":"8","n":9,"bits":"00"}"#.into(), "bits: 9 bits take 4 hex digits"),
        ("crc", r#"{"type":"8","n":1,"bits":"01"}"#.into(), "padding"),
        ("crc", r#"{"type":"8","n":-1,"bits":""}"#.into(), "n is -1"),
        ("crc", r#"{"type":"8""#.into(), "JSON object"),
        ("turbo_encoder", r#"{"K":1000,"c":""}"#.into(), "992 and 1008"),
        ("turbo_encoder", r#"{"K":40}"#.into(), "c is missing"),
        ("rate_match", format!(r#"{{{streams},"E":9,"rv":4}}"#), "rv is 4"),
        ("rate_match", format!(r#"{{{streams},"E":9,"Ncb":0}}"#), "Ncb is 0"),
        ("rate_match", format!(r#"{{{streams},"E":1e15}}"#), "E is"),
        ("turbo_decoder", r#"{"d0":[0.5],"d1":[],"d2":[]}"#.into(), "d0[0] is 0.5"),
        ("modulo", r#"{"dividend":1,"divisor":0}"#.into(), "divisor is 0"),
    ] {
        let ran =
            dir.write("in.jsonl", format!("\n{record}")).run(&format!("model {block} in.jsonl"));
        assert!(ran.err.contains("in.jsonl: line 2: "), "{}", ran.err);
        ran.refuses(cause);
    }
    dir.run("model turbo_encode").refuses("did you mean turbo_encoder?");
}
