//! The files that the studies read and write: sites, link tables, gains and coefficients.

use std::fs;

use crate::{TestDir, number};

const NETWORK: &str = "study = 'system'\ncell.prbs = 6\nchannel.model = 'epa'\nrun = { subframes = 120, drop_subframes = 40 }\n";
const SITES: &str =
    "name,x_m,y_m,azimuth_deg,power_dbm\nMill,0,0,90,43\nMill,0,0,270,43\nTower,700.5,100,270,46\n";

#[test]
fn a_sites_file_gives_a_coverage_map_and_cdfs_on_any_number_of_threads() {
    let dir = TestDir::new();
    fs::create_dir(dir.path().join("In")).unwrap();
    dir.write("In/s.toml", format!("{NETWORK}network.sites_file = 'Sites.csv'"))
        .write("In/Sites.csv", SITES);
    let points = dir.json("sim In/s.toml --threads 2 --out o")["points"].clone();
    let report = dir.read("o/report.html");
    for name in [
        "coverage",
        "distribution-geometry_db",
        "distribution-coupling_loss_db",
        "distribution-user_mbps",
    ] {
        assert!(report.contains(&dir.read(&format!("o/{name}.svg"))), "{name}");
    }
    assert!(number(&points[0]["edge_efficiency_low"]) < number(&points[0]["edge_efficiency_high"]));

    dir.write(
        "german.csv",
        SITES.to_uppercase().replace(',', ";").replace('.', ",").replace('\n', "\r\n"),
    );
    assert_eq!(dir.json("sim In/s.toml --threads 1 --set sites_file=german.csv")["points"], points);
    for (old, new, why) in [
        ("azimuth_deg", "azimuth", "did you mean azimuth_deg?"),
        ("700.5", "far", "line 4, column 2"),
        ("0,90", "0,270", "the place of row 1"),
        (",46", ",460", "power_dbm is 460"),
    ] {
        dir.write("In/Sites.csv", SITES.replace(old, new)).run("sim In/s.toml").refuses(why);
    }
}

#[test]
fn a_checkpoint_is_not_used_once_a_file_has_changed() {
    let dir = TestDir::new();
    dir.write("s.toml", format!("{NETWORK}network.sites_file = 'sites.csv'"))
        .write("sites.csv", SITES);
    let before = dir.json("sim s.toml --checkpoint c.json");
    dir.edit("sites.csv", "700.5", "300");
    let after = dir.json("sim s.toml --checkpoint c.json");
    assert!(after["points"] != before["points"] && after == dir.json("sim s.toml"));
}

#[test]
#[ignore = "slow"]
fn link_to_system_tables_apply_only_to_the_design_that_they_were_made_for() {
    let dir = TestDir::new();
    dir.write("s.toml", NETWORK)
        .run("abstraction --arithmetic float --set iterations=1 --blocks 16 --out t.json")
        .exits(0);
    let cell = |options: &str| {
        number(&dir.json(&format!("sim s.toml {options}"))["points"][0]["cell_efficiency"])
    };
    assert!(cell("--set iterations=1 --set tables_file=t.json") < 0.95 * cell(""));
    dir.run("sim s.toml --set iterations=1").refuses("bittrue abstraction");
    dir.run("sim s.toml --set tables_file=t.json").refuses("iterations = 1");
    dir.edit("t.json", "\"format\":1", "\"format\":2");
    dir.run("sim s.toml --set tables_file=t.json").refuses("reads format 1");
}

#[test]
fn calibration_coefficients_are_the_inverses_of_the_measured_gains() {
    let dir = TestDir::new();
    dir.write("s.toml", "study = 'beamforming'\nrun.subframes = 1\narray = { gains_file = 'g.csv', subcarriers = 4, coefficient_bits = 8 }");
    // The second antenna has twice the amplitude, and its phase goes from 90° to 180° over the band.
    let polar = "antenna,subcarrier,gain_db,phase_deg\n1,0,0,0\n2,3,6.0206,-180\n2,0,6.0206,90\n";
    for text in
        [polar, "Antenna\tSubcarrier\tRe\tIm\n0\t0\t1\t0\n1\t0\t0\t2.0001\n1\t3\t-2.0001\t0\n"]
    {
        dir.write("g.csv", text).run("sim s.toml --out o").exits(0);
        let words: Vec<_> = dir
            .read("o/coefficients.hex")
            .lines()
            .filter(|it| !it.starts_with("//"))
            .map(String::from)
            .collect();
        assert_eq!(
            words,
            ["007f", "007f", "007f", "007f", "c100", "c9e0", "e0c9", "00c1"].map(String::from)
        );
        assert!(
            dir.read("o/coefficients.mif").contains("WIDTH = 16;\nDEPTH = 8;")
                && dir.read("o/pattern.svg").contains("uncalibrated")
        );
    }
    for (old, new, why) in [
        ("2,3,", "2,4,", "count from 0 to 3"),
        ("2,3,", "2,0,", "the same antenna and subcarrier"),
        ("1,0,0,0", "0,0,0,0", "antenna 1 has no row"),
        ("gain_db", "level", "re and im"),
    ] {
        dir.write("g.csv", polar.replace(old, new)).run("sim s.toml").refuses(why);
    }
}

#[test]
fn visible_light_plots_a_map_and_reciprocity_a_constellation() {
    let dir = TestDir::new();
    for (study, picture) in [("visible-light", "map"), ("reciprocity", "constellation")] {
        dir.write("s.toml", format!("study = '{study}'\nrun.subframes = 1"))
            .run("sim s.toml --out o")
            .exits(0);
        assert!(dir.read(&format!("o/{picture}.svg")).matches('M').count() > 500, "{picture}");
    }
}
