//! What a release promises to later ones. A failure here is a break for users, not a stale test.

use bittrue_rtlgen::sha256;

use crate::{Desk, SAMPLE, number};

/// The sums pin the bits that `verify` and the model's own tests show to be right.
#[test]
fn named_designs_keep_their_bits_and_a_seed_its_vectors() {
    let desk = Desk::new();
    desk.write("in.csv", SAMPLE);
    for (design, gain, sum) in [
        ("default", "5.180776", "70b3241270850c92"),
        ("thesis", "11.841773", "58b626b53ec92f97"),
        ("small", "5.180776", "ca1b09cdc73bd3e6"),
        ("narrow", "1.295194", "ba074d8e767a2c7b"),
        ("fast", "5.180776", "9e3db41fe8b84828"),
        ("lte20", "5.180776", "5bb0eaa16be82bda"),
    ] {
        let files = &desk.json(&format!(
            "vectors turbo_decoder -k 40,2048,6144 --design {design} --out {design}"
        ))["files"];
        let sums =
            ["stimulus.hex", "expected.hex", "trace.hex"].map(|name| files[name].as_str().unwrap());
        let decoded = desk.json(&format!("decode in.csv --design {design}"));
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
    let desk = Desk::new();
    desk.write("old.toml", include_str!("../stored/format-1/design.toml"));
    assert_eq!(
        desk.json("rtl --design old.toml --out a"),
        desk.json("rtl --design thesis --out b")
    );
}

#[test]
fn a_scenario_and_its_checkpoint_of_format_1_open() {
    let desk = Desk::new();
    desk.write("old.toml", include_str!("../stored/format-1/scenario.toml"));
    desk.write("old.json", include_str!("../stored/format-1/checkpoint.json"));
    let ran = desk.run("sim old.toml --checkpoint old.json --json");
    assert!(ran.err.contains("resuming, with 8 drops done"));
    let result = ran.json(0);
    assert!(
        result["points"][3]["raw_ber"] == 0.026617998633879782
            && result["claims"][0]["id"] == "order"
    );
}

#[test]
fn the_default_chain_keeps_its_bits() {
    let files = &Desk::new()
        .json("vectors chain --n-prb 75 --ports 2 --scheme cdd --layers 2 --snr 20 --out v")["files"];
    let signals = files.as_object().unwrap().iter().filter(|(name, _)| name.ends_with(".csv"));
    assert_eq!(
        &sha256(signals.map(|(_, sum)| sum.as_str().unwrap()).collect::<String>())[..16],
        "e31177e9d3f75bc7"
    );
}

#[test]
fn link_tables_of_format_1_open() {
    let desk = Desk::new();
    desk.write("old.json", include_str!("../stored/format-1/tables.json"));
    desk.write(
        "s.toml",
        "study = 'system'\nreceiver.tables_file = 'old.json'\nnetwork.sites = 1\nrun.subframes = 1",
    );
    assert!(number(&desk.json("sim s.toml")["points"][0]["cell_efficiency"]) > 1.0);
}
