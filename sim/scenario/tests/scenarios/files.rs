//! Checks the syntax of scenario files, and the error messages for invalid ones.

use bittrue_fixtures::NAMED_SCENARIOS;
use bittrue_studies::{Overrides, Requirement, json_schema};

use crate::{column, parse, run};

#[test]
fn every_named_scenario_and_conformance_test_is_legal() {
    for (name, text) in NAMED_SCENARIOS {
        assert!(!parse(text, &[]).unwrap().title().is_empty(), "{name}");
    }
    assert_eq!(Requirement::all(&Overrides::default()).unwrap().len(), 55);
}

#[test]
fn an_error_names_its_line_and_a_remedy() {
    for (text, line, advice) in [
        ("snr_db = 1\n[channel]\ndopler_hz = 5", 3, "did you mean channel.doppler_hz?"),
        ("[chanel]\nmodel = 'eva'", 2, "did you mean channel.model?"),
        ("[cell]\nmcs = 3", 2, "did you mean pdsch.mcs or pusch.mcs?"),
        ("channel = 'eva'", 1, "it is a table, with the keys"),
        ("\nchannel.model = 'evaa'", 2, "did you mean eva?"),
        ("[[interferers]]\ndip_db = -3\n[[interferers]]\ndipdb = -9", 4, "dip_db?"),
        ("[[interferers]]\ndip_db = -3\n[[interferers]]", 3, "give one of them"),
        ("[[interferers]]\ndip_db = -1\n[[interferers]]\ndip_db = -1", 1, "lower them"),
        ("[cases.a]\n[cases.b]\nreceiver.detektor = 'zf'", 3, "receiver.detector?"),
        ("[cases.a]\ntitle = 'x'", 2, "a case is a table"),
        ("design.llr_bits = 40", 1, "must be 2 to 16"),
        ("design.lr_bits = 4", 1, "design.llr_bits?"),
        ("cell.prbs = 20", 1, "6, 15, 25"),
        ("cell.prbs = -6", 1, "a whole number"),
        ("snr_db = nan", 1, "must be a number"),
        ("snr_db = '1,5'", 1, "must be a number"),
        ("snr_db = '5:1:0'", 1, "do not lead"),
        ("snr_db = []", 1, "has no value"),
        ("snr_db = '0:0.1:50'\nseed = '1:1:999'", 2, "at most 10000 points"),
        ("snr_db = 1\nSNR_dB = 2", 2, "already set, in line 1"),
        ("format = 2\nnew_key = 1", 1, "reads format 1"),
        ("cell.antennas = 2\n\npdsch.scheme = 'cdd'", 3, "receiver.antennas is 1; raise it"),
        ("cell.antennas = 8\npdsch.scheme = 'codebook'", 2, "choose dmrs"),
        (
            "cell.antennas = [1, 2]\npdsch.scheme = 'single'",
            2,
            "choose diversity (where cell.antennas = 2)",
        ),
        ("receiver.detector = 'alamouti'", 1, "or choose mmse"),
        ("feedback.pmi = true", 1, "codebook or dmrs"),
        ("pdsch.mcs = 29", 1, "0 to 28"),
        ("pdsch.format = 'bpsk 1/2'", 1, "such as \"16qam 2/3\""),
        ("pdsch.format = 'qpsk uncoded'\nharq.transmissions = 2", 2, "no CRC"),
        ("pdsch.first_prb = 20\npdsch.prbs = 6", 2, "1 to 5"),
        ("channel.correlation = 'high'", 1, "such as eva"),
        ("harq.soft_buffer_bits = 0", 1, "Ncb"),
        (
            "channel.domain = 'frequency'\ninterferers = [{ inr_db = 0, delay_ms = 0.3 }]",
            1,
            "\"time\"",
        ),
        ("show = ['blr']", 1, "did you mean bler?"),
        ("best_of = 'mcs'", 1, "not swept"),
        ("seed = 1\n[[claims]]\nid = 'a'\nmetric = 'ber'", 2, "published and a positive tolerance"),
        (
            "[[claims]]\nid = 'a'\nmeasure = 'order'\nmetric = 'ber'\ncurves = ['x', 'y']",
            1,
            "no curve is \"x\"",
        ),
        ("[[claims]]\nid = 'a'\nmeasure = 'closed-form'", 1, "only for uncoded bits"),
        ("seed = 1\nsnr_db = = 2", 2, "extra `=`"),
    ] {
        let error = parse(text, &[]).unwrap_err();
        assert!(
            error.contains(&format!("line {line}")) && error.contains(advice),
            "{text}\n{error}"
        );
    }
    assert!(
        parse("seed = 1", &["antennas=2"])
            .unwrap_err()
            .contains("cell.antennas or receiver.antennas")
    );
}

#[test]
fn no_key_or_value_causes_a_panic() {
    let schema = json_schema();
    let tables = schema["definitions"]["settings"]["properties"].as_object().unwrap();
    let mut keys = vec![
        "interferers.1.dip_db".to_string(),
        "interferers.0.x".into(),
        "claims.2".into(),
        String::new(),
    ];
    for (table, schema) in tables {
        keys.push(table.clone());
        keys.extend(
            schema["properties"]
                .as_object()
                .into_iter()
                .flatten()
                .map(|(key, _)| format!("{table}.{key}")),
        );
    }
    assert!(keys.len() > 70);
    let base = "run = { subframes = 1, drop_subframes = 1 }\ncell = { prbs = 6, antennas = 2 }\npdsch.scheme = 'dmrs'";
    let mut accepted = 0;
    for key in keys.iter().filter(|key| !key.starts_with("run.")) {
        for value in [
            "0",
            "1",
            "3",
            "-1",
            "0.5",
            "1e300",
            "18446744073709551615",
            "true",
            "[]",
            "{}",
            "[[1], []]",
            "é",
        ] {
            let setting = format!("{key}={value}");
            if parse(base, &[&setting]).is_ok() {
                accepted += run(base, &[&setting]).rows.len();
            }
        }
    }
    assert!(accepted > 80);
}

#[test]
fn letter_case_and_quotes_change_nothing() {
    let clean =
        run("snr_db = [1, 2]\ncell.prbs = 6\nchannel.model = 'ped-a'\nrun.subframes = 16", &[]);
    let untidy = run(
        "SNR_dB = '1:1:2'\n[Cell]\nPRBs = '6'\n[CHANNEL]\nModel = ' PedA '\n[run]\nsubframes = 1.6e1",
        &[],
    );
    assert_eq!(clean.to_json(), untidy.to_json());
}

#[test]
fn any_setting_can_be_the_axis_and_the_command_line_overrides_the_file() {
    let text = "cell.prbs = 6\nsnr_db = 20\nrun.subframes = 1\npdsch.mcs = '0:5:10'\n[cases.a]\n[cases.b]\nsnr_db = -20";
    let result = run(text, &[]);
    assert_eq!((result.axis.as_str(), result.curves.len()), ("pdsch.mcs", 2));
    assert_eq!(column(&result, "bler"), [0.0, 0.0, 0.0, 1.0, 1.0, 1.0]);
    assert_eq!(column(&run(text, &["snr_db=20", "mcs=1"]), "bler"), [0.0, 0.0]);
}
