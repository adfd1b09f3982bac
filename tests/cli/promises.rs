//! Backward compatibility with earlier releases. A failure here breaks users; it is no stale test.

use bittrue_rtlgen::sha256;
use serde_json::Value;

use crate::{SAMPLE, TestDir, items, number};

/// The checksums pin the bits that `verify` and the model's own tests show to be correct.
#[test]
#[ignore = "slow"]
fn named_designs_keep_their_bits_and_a_seed_its_vectors() {
    let dir = TestDir::new();
    dir.write("in.csv", SAMPLE);
    for (design, gain, sum) in [
        ("default", "5.180776", "70b3241270850c92"),
        ("thesis", "11.841773", "58b626b53ec92f97"),
        ("small", "5.180776", "ca1b09cdc73bd3e6"),
        ("narrow", "1.295194", "ba074d8e767a2c7b"),
        ("fast", "5.180776", "9e3db41fe8b84828"),
        ("lte20", "5.180776", "5bb0eaa16be82bda"),
    ] {
        let files = &dir.json(&format!(
            "vectors turbo_decoder -k 40,2048,6144 --design {design} --out {design}"
        ))["files"];
        let sums =
            ["stimulus.hex", "expected.hex", "trace.hex"].map(|name| files[name].as_str().unwrap());
        let decoded = dir.json(&format!("decode in.csv --design {design}"));
        assert_eq!(
            (
                format!("{:.6}", number(&decoded["blocks"][0]["gain"])).as_str(),
                &sha256(sums.concat())[..16]
            ),
            (gain, sum),
            "{design}"
        );
    }
}

#[test]
fn a_design_file_of_format_1_opens() {
    let dir = TestDir::new();
    dir.write("old.toml", include_str!("../stored/format-1/design.toml"));
    assert_eq!(dir.json("rtl --design old.toml --out a"), dir.json("rtl --design thesis --out b"));
}

#[test]
fn a_scenario_and_its_checkpoint_of_format_1_open() {
    let dir = TestDir::new();
    dir.write("old.toml", include_str!("../stored/format-1/scenario.toml"));
    dir.write("old.json", include_str!("../stored/format-1/checkpoint.json"));
    let ran = dir.run("sim old.toml --checkpoint old.json --json");
    assert!(ran.err.contains("resuming, with 8 drops done"));
    let result = ran.json(0);
    assert!(
        result["points"][3]["raw_ber"] == 0.026617998633879782
            && result["claims"][0]["id"] == "order"
    );
}

#[test]
fn the_default_chain_and_its_wiener_mimo_and_pusch_paths_keep_their_bits() {
    for (options, pinned) in [
        ("chain --n-prb 75 --ports 2 --scheme cdd --layers 2 --snr 20", "e31177e9d3f75bc7"),
        ("irc --n-prb 6", "5a66c45e6750068b"),
        ("irc --n-prb 6 --scheme dmrs --layers 2", "f8aad65b0f01f3c8"),
        ("offset_estimator --n-prb 6", "ca80636e0cf42b43"),
        ("crs_canceller --n-prb 6", "0dd86c6557465e2e"),
        (
            "chain --n-prb 6 --ports 4 --scheme spatial --layers 4 --codebook 5 --snr 25",
            "91a24749f3710395",
        ),
        ("chain --n-prb 6 --ports 4 --cp extended", "448c6f9bd41609b0"),
        (
            "chain --n-prb 6 --ports 2 --scheme spatial --layers 2 --codebook 1 --detector zf",
            "a626ee4b4745a77c",
        ),
        ("chain --n-prb 6 --scheme dmrs --layers 6 --csi-ports 8 --snr 30", "30327cdd02556aa3"),
        ("pusch --n-prb 15 --pusch-prbs 5", "f11b69e20b61e249"),
        ("pusch --n-prb 6 --cp extended --antennas 4 --mcs 22", "fee9157a286effdf"),
    ] {
        let files = &TestDir::new().json(&format!("vectors {options} --out v"))["files"];
        let signals = files.as_object().unwrap().iter().filter(|(name, _)| name.ends_with(".csv"));
        let sums: String = signals.map(|(_, sum)| sum.as_str().unwrap()).collect();
        assert_eq!(&sha256(sums)[..16], pinned, "{options}");
    }
}

/// Some of these receivers have no vectors, so the raw BER and the EVM pin their bits instead.
#[test]
fn each_estimator_and_detector_of_a_link_keeps_its_results() {
    let dir = TestDir::new();
    dir.write("link.toml", include_str!("../stored/format-1/receivers.toml"));
    let row = |point: &Value| {
        let names = ["case", "receiver.estimator", "receiver.detector"];
        let names = names.map(|key| point[key].as_str().unwrap_or("-")).join(" ");
        let evm = point["evm_pct"].as_f64().unwrap_or(0.0);
        format!("{names} {:.8} {evm:.8}", number(&point["raw_ber"]))
    };
    let pinned = [
        "crs least-squares zf 0.15451389 79.30782749",
        "crs least-squares irc 0.14271622 62.89072427",
        "crs least-squares ml 0.12582860 0.00000000",
        "crs linear zf 0.16422033 86.91848929",
        "crs linear irc 0.16481218 86.91848103",
        "crs linear ml 0.13845486 0.00000000",
        "crs wiener zf 0.14196654 72.76530395",
        "crs wiener irc 0.12488163 56.74966395",
        "crs wiener ml 0.11292614 0.00000000",
        "dmrs least-squares - 0.03098958 25.80368677",
        "dmrs linear - 0.04166667 29.20312030",
        "dmrs wiener - 0.02621528 25.13877801",
        "joint - - 0.09140625 40.21555635",
    ];
    assert_eq!(Vec::from_iter(items(&dir.json("sim link.toml")["points"]).iter().map(row)), pinned);
}

#[test]
fn link_tables_of_format_1_open() {
    let dir = TestDir::new();
    dir.write("old.json", include_str!("../stored/format-1/tables.json"));
    dir.write(
        "s.toml",
        "study = 'system'\nreceiver.tables_file = 'old.json'\nnetwork.sites = 1\nrun.subframes = 1",
    );
    assert!(number(&dir.json("sim s.toml")["points"][0]["cell_efficiency"]) > 1.0);
}
