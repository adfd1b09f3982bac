use std::fs;

use serde_json::{Value, json};

use crate::{TestDir, items, number};

/// A folder with one radio frame of a 15-PRB cell in `v`, the frame's interleaved I and Q samples,
/// and its system information block.
fn recorded() -> (TestDir, Vec<f32>, Value) {
    let dir = TestDir::new();
    let manifest = dir
        .json("vectors chain --n-prb 15 --cell-id 402 --ports 2 --frequency-offset -6500 --out v");
    let bytes = fs::read(dir.path().join("v/waveform.sigmf-data")).unwrap();
    let parts = bytes.as_chunks().0.iter().copied().map(f32::from_le_bytes).collect();
    (dir, parts, manifest["system_information"][0].clone())
}

fn cf32(parts: &[f32]) -> Vec<u8> {
    parts.iter().flat_map(|part| part.to_le_bytes()).collect()
}

#[test]
fn every_format_gives_the_cell_and_its_system_information() {
    let (dir, parts, information) = recorded();
    let ci16 = |order: fn(i16) -> [u8; 2]| {
        parts.iter().flat_map(|part| order((part * 3000.0) as i16)).collect::<Vec<_>>()
    };
    dir.write("a.ci16", ci16(i16::to_le_bytes)).write("a.bin", ci16(i16::to_le_bytes));
    dir.write("a.ci8", parts.iter().map(|part| (part * 25.0) as i8 as u8).collect::<Vec<_>>());
    dir.write("late.dat", [vec![0; 8 * 100_001], cf32(&parts), vec![0; 3]].concat());
    let meta = dir.read("v/waveform.sigmf-meta").replace("cf32_le", "CI16_BE");
    dir.write("b.sigmf-data", ci16(i16::to_be_bytes));
    dir.write(
        "b.sigmf-meta",
        format!("\u{feff}{meta}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(),
    );
    for options in [
        "v/waveform.sigmf-meta",
        "v/waveform.sigmf-data --arithmetic float",
        "v/waveform --float fft,estimator",
        "b.sigmf-meta",
        "a.ci16 --sample-rate 3.84M",
        "a.ci8",
        "a.bin --sample-rate 3840000",
        "late.dat --sample-rate 3.84e6",
    ] {
        let found = dir.json(&format!("receive {options}"));
        assert_eq!(
            ["cell_id", "n_prb", "ports", "sfn"].map(|field| &found[field]),
            [402, 15, 2, 0],
            "{options}"
        );
        assert!(
            (number(&found["frequency_offset_hz"]) + 6500.0).abs() < 100.0
                && items(&found["cfi"]) == [3; 10],
            "{options}"
        );
        let [block] = items(&found["pdsch"]) else { panic!("{options}: {found}") };
        assert!(
            block["subframe"] == 5
                && block["rnti"] == 65535
                && block["crc_ok"] == true
                && block["tb"] == information
        );
    }
}

#[test]
fn sqnr_is_reported_for_fixed_point_stages_only() {
    let (dir, ..) = recorded();
    let sqnr = |options: &str| {
        let found = dir.json(&format!("receive v/waveform --stages {options}"));
        items(&found["stages"])
            .iter()
            .find(|stage| stage["stage"] == "fft")
            .map(|stage| number(&stage["sqnr_db"]))
    };
    // Four bits are 24 dB, and the shorter word also rounds the FFT's input.
    assert!((23.0..28.0).contains(&(sqnr("").unwrap() - sqnr("--set fft_bits=12").unwrap())));
    assert!(sqnr("--float fft").is_none() && sqnr("--arithmetic float --fixed fft").is_some());
}

#[test]
#[ignore = "slow"]
fn a_bad_recording_gets_its_likely_cause() {
    let (dir, parts, _) = recorded();
    let swapped: Vec<_> = parts.chunks(2).flat_map(|sample| [sample[1], sample[0]]).collect();
    let noise: Vec<_> = (0..parts.len()).map(|n| parts[n * 7919 % parts.len()]).collect();
    for (bytes, options, status, cause) in [
        (cf32(&parts), "--sample-rate 7.68M", 1, "with --sample-rate 3840000"),
        (cf32(&parts), "--sample-rate 3.84M --format ci16", 1, "with --format cf32"),
        (cf32(&swapped), "--sample-rate 3.84M", 1, "I and Q are swapped"),
        (cf32(&noise), "--sample-rate 3.84M", 1, "it may be noise"),
        (cf32(&parts)[..9001].into(), "--sample-rate 3.84M", 1, "may be cut before a PSS"),
        (cf32(&parts)[..80_000].into(), "--sample-rate 3.84M", 0, "may be cut short"),
        (cf32(&parts), "--sample-rate 4e6", 2, "resample"),
        (Vec::new(), "", 2, "is empty"),
        (vec![0; 80_000], "", 2, "every sample is zero"),
        (cf32(&[1.0, 1.0, f32::NAN, 0.0]), "", 2, "sample 1 is not a finite number"),
    ] {
        let err =
            dir.write("in.dat", bytes).run(&format!("receive in.dat {options}")).exits(status).err;
        assert!(err.contains(cause), "expected {cause:?} in: {err}");
    }
    dir.write("c.sigmf-meta", r#"{"global": {"core:datatype": "rf32_le"}}"#)
        .run("receive c.sigmf-meta")
        .refuses("core:datatype");
}

#[test]
fn every_header_and_the_trailer_of_a_sigmf_dataset_are_skipped() {
    let (dir, parts, _) = recorded();
    let mut meta: Value = serde_json::from_str(&dir.read("v/waveform.sigmf-meta")).unwrap();
    // If not skipped, these bytes would read as NaN and misalign all later samples.
    let (mut data, mut captures) = (Vec::new(), Vec::new());
    for (number, chunk) in parts.chunks(2 * 5000).enumerate() {
        let header = vec![0xff; 13 * (number % 3)];
        captures.push(
            json!({ "core:sample_start": 700 + 5000 * number, "core:header_bytes": header.len() }),
        );
        data.extend([header, cf32(chunk)].concat());
    }
    data.extend([0xff; 99]);
    meta["captures"] = captures.into();
    (meta["global"]["core:offset"], meta["global"]["core:trailing_bytes"]) =
        (700.into(), 99.into());
    dir.write("c.sigmf-data", data).write("c.sigmf-meta", meta.to_string());
    assert_eq!(dir.json("receive c.sigmf-meta"), dir.json("receive v/waveform.sigmf-meta"));
    meta["captures"][1]["core:header_bytes"] = (-1).into();
    dir.write("c.sigmf-meta", meta.to_string())
        .run("receive c.sigmf-meta")
        .refuses("capture 1: core:header_bytes");
}
