use std::f64::consts::TAU;
use std::fs;

use bittrue_golden::downlink::Complex64;
use rustfft::FftPlanner;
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

fn complex(parts: &[f32]) -> Vec<Complex64> {
    parts.chunks(2).map(|it| Complex64::new(it[0].into(), it[1].into())).collect()
}

fn interleaved(samples: impl IntoIterator<Item = Complex64>) -> Vec<f32> {
    samples.into_iter().flat_map(|it| [it.re as f32, it.im as f32]).collect()
}

#[test]
fn any_rate_is_resampled() {
    let (dir, parts, information) = recorded();
    let (mut spectrum, planner) = (complex(&parts), &mut FftPlanner::new());
    spectrum.rotate_right(960);
    planner.plan_fft_forward(spectrum.len()).process(&mut spectrum);
    for rate in [3_000_000, 10_000_000] {
        // The frame has 100 bins in each 10 kHz, and the cell 2.7 MHz of them.
        let mut samples = spectrum[..14_500].to_vec();
        samples.resize(rate / 100 - 14_500, Complex64::ZERO);
        samples.extend(&spectrum[spectrum.len() - 14_500..]);
        planner.plan_fft_inverse(samples.len()).process(&mut samples);
        dir.write("a.cf32", cf32(&interleaved(samples)));
        let found = dir.json(&format!("receive a.cf32 --sample-rate {rate}"));
        assert!(
            found["pdsch"][0]["tb"] == information && found["samples"] == rate / 100,
            "{found}"
        );
        assert!((number(&found["frame_start"]) - rate as f64 / 4e3).abs() <= 3.0, "{found}");
    }
}

#[test]
fn a_header_of_any_length_is_skipped() {
    let (dir, parts, information) = recorded();
    let ci16 = Vec::from_iter(parts.iter().flat_map(|it| ((it * 3000.0) as i16).to_le_bytes()));
    for (name, header, samples) in [("a.cf32", 61, cf32(&parts)), ("a.ci16", 22, ci16)] {
        dir.write(name, [vec![0xfe; header], samples].concat());
        assert_eq!(
            dir.json(&format!("receive {name} --sample-rate 3.84M"))["pdsch"][0]["tb"],
            information
        );
    }
}

#[test]
fn two_antennas_are_combined() {
    let (dir, parts, information) = recorded();
    // The first antenna does not hear the subframe with the system information.
    let faded = |antenna: usize| {
        let is_heard = |n: usize| n / 3840 != 5 || antenna == 1;
        let samples = complex(&parts).into_iter().enumerate();
        Vec::from_iter(
            samples
                .map(|(n, it)| if is_heard(n) { it * (1 + antenna) as f64 } else { it / 1e3 * it }),
        )
    };
    let both = faded(0).into_iter().zip(faded(1)).flat_map(|(a, b)| [a, b]);
    dir.write("both.sigmf-data", cf32(&interleaved(both)));
    let mut meta: Value = serde_json::from_str(&dir.read("v/waveform.sigmf-meta")).unwrap();
    meta["global"]["core:num_channels"] = 2.into();
    dir.write("both.sigmf-meta", meta.to_string());
    dir.write("0.cf32", cf32(&interleaved(faded(0)))).write("1.cf32", cf32(&interleaved(faded(1))));
    assert!(items(&dir.json("receive 0.cf32")["pdsch"]).is_empty());
    for files in ["0.cf32 1.cf32", "both.sigmf-meta", "both.sigmf-meta --design rx20"] {
        let found = dir.json(&format!("receive {files}"));
        assert!(
            found["antennas"] == 2 && found["pdsch"][0]["tb"] == information,
            "{files}: {found}"
        );
    }
}

#[test]
fn an_endless_stream_ends_with_its_reader_or_with_an_interrupt() {
    let (dir, parts, information) = recorded();
    let endless = "(while cat a.cf32; do :; done)";
    let receive = "bittrue receive - --format cf32 --sample-rate 3.84M";
    dir.write("a.cf32", cf32(&parts)).sh(&format!("{endless} | {receive} | head -1")).exits(0);
    dir.sh(&format!("mkfifo live; exec >/dev/null 2>&1; {endless} >live &")).exits(0);
    let found = dir.interrupt(&format!("{receive} --json <live"), "samples", "INT").json(130);
    assert_eq!(found["pdsch"][0]["tb"], information);
}

#[test]
fn the_report_has_the_spectrum_the_channel_and_the_constellations() {
    let (dir, parts, _) = recorded();
    dir.write("<a>.cf32", cf32(&parts)).run("receive <a>.cf32 --report r.html").exits(0);
    let page = dir.read("r.html");
    assert!(
        page.matches("<svg").count() == 4
            && page.contains("&lt;a&gt;.cf32")
            && page.contains(">402<")
    );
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
    let turned = |(n, it): (usize, Complex64)| it * Complex64::cis(TAU * n as f64 / 16.0);
    let shifted = interleaved(complex(&parts).into_iter().enumerate().map(turned));
    let unsigned = |parts: &[f32]| Vec::from_iter(parts.iter().map(|it| (128.0 + 25.0 * it) as u8));
    for (bytes, options, status, cause) in [
        (cf32(&parts), "--sample-rate 7.68M", 1, "with --sample-rate 3840000"),
        (cf32(&parts), "--sample-rate 3.84M --format ci16", 1, "with --format cf32"),
        (cf32(&swapped), "--sample-rate 3.84M", 1, "I and Q are swapped"),
        (cf32(&noise), "--sample-rate 3.84M", 1, "it may be noise"),
        (cf32(&parts)[..9001].into(), "--sample-rate 3.84M", 1, "may be cut before a PSS"),
        (cf32(&parts)[..80_000].into(), "--sample-rate 3.84M", 0, "may be cut short"),
        (cf32(&parts), "--sample-rate 1e6", 2, "must be 1.92 to 61.44 MHz"),
        (cf32(&shifted), "--sample-rate 3.84M", 1, "with --cfo 240000"),
        (cf32(&parts), "--sample-rate 3.84M --cell-id 5", 1, "which has these: 402"),
        (unsigned(&parts), "--sample-rate 3.84M --format cf32", 1, "with --format cu8"),
        (unsigned(&noise), "--sample-rate 3.84M --format cf32", 2, "look like cu8"),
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
