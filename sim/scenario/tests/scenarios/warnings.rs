//! Checks the warnings that are given before a run.

use bittrue_golden::DesignFields;

use crate::{column, parse, run};

fn warnings(text: &str, settings: &[&str]) -> String {
    parse(text, settings).unwrap().warnings().join("\n")
}

#[test]
fn a_link_that_cannot_decode_gets_a_warning_whose_remedy_works() {
    let base = "snr_db = 40\nrun = { subframes = 10, drop_subframes = 10 }\ncell.prbs = 6\n";
    for (link, cause, advice) in [
        (
            "pdsch.mcs = 28",
            "in subframe 0, 4416 bits with their CRCs go into 2448 coded bits",
            "mcs=2",
        ),
        ("pdsch.format = 'qpsk 1'", "lower the rate in pdsch.format", "pdsch.format=qpsk 1/2"),
        ("study = 'pusch'\ncell.prefix = 'extended'\npusch.mcs = 28", "above 1", "pusch.mcs=20"),
        (
            "cell.antennas = 4\nreceiver.antennas = 2\npdsch = { scheme = 'codebook', mcs = 2 }",
            "null of this channel's constant matrix, and does not arrive at any SNR; set pdsch.codebook_index = 2",
            "codebook_index=2",
        ),
    ] {
        let text = &format!("{base}{link}");
        assert!(warnings(text, &[]).contains(cause), "{}", warnings(text, &[]));
        assert!(column(&run(text, &[]), "bler")[0] > 0.0, "{link}");
        assert_eq!(warnings(text, &[advice]), "");
        assert_eq!(column(&run(text, &[advice]), "bler"), [0.0], "{link}");
    }
}

/// The model is the reference: a key is used if a very short word length changes the results.
#[test]
fn a_design_key_is_reported_unused_if_and_only_if_it_changes_nothing() {
    let least = [
        ("grid_bits", 3),
        ("dac_bits", 3),
        ("adc_bits", 3),
        ("coefficient_bits", 4),
        ("phase_bits", 2),
        ("fft_bits", 6),
        ("channel_bits", 6),
        ("matrix_bits", 12),
        ("symbol_bits", 3),
        ("weight_bits", 12),
        ("llr_bits", 2),
        ("extrinsic_bits", 2),
        ("soft_bits", 2),
    ];
    let usual = serde_json::json!(DesignFields::default());
    let base = "snr_db = 1\ncell.prbs = 6\nchannel.model = 'eva'\nrun = { subframes = 2, drop_subframes = 2 }\n";
    for link in [
        "",
        "receiver.arithmetic = 'fixed'",
        "receiver.arithmetic = 'fixed'\nstudy = 'pusch'",
        "receiver = { arithmetic = 'fixed', antennas = 2 }\ncell.antennas = 2\npdsch = { scheme = 'cdd', layers = 2 }",
    ] {
        let text = &format!("{base}{link}");
        let points = |setting: &str| run(text, &[setting]).to_json()["points"].take();
        let reference = points(&format!("design.adc_bits={}", usual["adc_bits"]));
        for (key, bits) in least {
            let setting = format!("design.{key}={bits}");
            let is_named =
                warnings(text, &[&setting]).contains(&format!("design.{key} is not used"));
            assert_eq!(is_named, points(&setting) == reference, "{key} on {link:?}");
        }
    }
    let shared = format!("{base}receiver.arithmetic = ['float', 'fixed']\ndesign.adc_bits = 8");
    assert!(!warnings(&shared, &[]).contains("adc_bits"));
}

fn with_sites(table: &str) -> Result<String, String> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("sites.csv");
    std::fs::write(&path, table).unwrap();
    let setting = format!("sites_file={}", path.display());
    let scenario = parse("study = 'system'\ncell.prbs = 6\nnetwork.users = 1", &[&setting]);
    scenario.map(|it| it.warnings().join("\n"))
}

#[test]
fn nothing_in_a_sites_file_is_silently_misread_or_dropped() {
    for (table, refusal) in [
        ("x_m\ty_m\n0\t0\n1,500\t0", "1,500 is ambiguous"),
        ("name;x_m;y_m\nSt. Ann;0;0\nB;1.500;0", "1.500 is ambiguous"),
        ("x_m,y_m\n0,0\n\"2,250\",0", "2,250 is ambiguous"),
        ("x_m,y_m,tilt_deg\n0,0,2", "did you mean downtilt_deg?"),
        ("x_m;y_m\n0;0\n1,500;0", "1,500 is ambiguous"),
    ] {
        assert!(with_sites(table).is_err_and(|it| it.contains(refusal)), "{table}");
    }
    for (table, warning) in [
        ("name,x_m,y_m\nA,0,0\n#2,500,0", "line 3, \"#2\", is left out as a comment"),
        ("name,x_m,y_m\nA,0,0\nB,5,0\nTotal,5,9", "line 4 is read as a row like the others"),
        ("x_m,y_m,x_m\n0,0,5", "the column \"x_m\" is not read"),
        ("x_m,y_m,bearing\n0,0,\n500,0,30", "the column \"bearing\" is not read"),
    ] {
        assert!(with_sites(table).unwrap().contains(warning), "{table}");
    }
    for table in [
        "x_m;y_m\n0,5;0\n1,500;0",
        "x_m,y_m\n0,0\n1.500,0",
        "site_id;x_m;y_m;note on the tilt\n1;433,013;250,125;none\n2;866,025;500,250;none",
        "id,name,x_m,y_m\n7,Site #1,0,0 # the first\n# a remark\n8,\"#2\",500,0",
    ] {
        assert_eq!(with_sites(table), Ok(String::new()), "{table}");
    }
}

#[test]
fn the_limits_on_sites_and_memory_are_checked_before_the_run() {
    let sites = |count: usize, rows: &dyn Fn(usize, usize) -> String| {
        String::from_iter((0..count).map(|n| rows(n % 50 * 500, n / 50 * 500)))
    };
    let sectors = |x, y| format!("{x},{y},0\n{x},{y},120\n{x},{y},240\n");
    assert!(with_sites(&format!("x_m,y_m\n{}", sites(2000, &|x, y| format!("{x},{y}\n")))).is_ok());
    assert!(with_sites(&format!("x_m,y_m,azimuth_deg\n{}", sites(2000, &sectors))).is_ok());
    assert!(with_sites(&format!("x_m,y_m,azimuth_deg\n{}", sites(2001, &sectors))).is_err());
    let crowd =
        "study = 'system'\nnetwork.users = 1000\nchannel.model = 'etu'\nreceiver.antennas = 2";
    assert!(parse(crowd, &[]).is_err_and(|it| it.contains("at most 2 GB")));
}
