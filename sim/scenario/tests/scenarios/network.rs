//! Checks the system level against closed forms, and its link abstraction against the full chain.

use bittrue_studies::Verdict;

use crate::{column, figures, parse, run};

/// All UEs are 100 m from one omnidirectional antenna. Their SNR is its power in dBm plus 8.17 dB.
const CELL: &str = "study = 'system'\ncell.prbs = 6\nrun = { subframes = 400, drop_subframes = 400 }
    network = { sites = 1, sectors = 1, pattern = '2d', shadowing_db = 0, radius_m = 100, min_distance_m = 100, users = 4 }";
const SITE: &str = "study = 'system'\nnetwork.sites = 1\ncell.prbs = 6\nchannel.model = 'etu'\nreceiver.antennas = 2
    harq.transmissions = 4\nscheduler.policy = 'proportional-fair'\nfeedback.period_ms = 5\nrun = { subframes = 1600, drop_subframes = 200 }";

#[test]
fn round_robin_shares_the_peak_rate_of_a_cell_without_fading_equally() {
    let result = run(CELL, &[]);
    // MCS 28 on six resource blocks has 4392 bits.
    let wanted = [
        ("throughput_mbps", 4.392),
        ("cell_efficiency", 4.392 / 1.4),
        ("edge_mbps", 1.098),
        ("fairness", 1.0),
        ("bler", 0.0),
        ("geometry_db", 54.166),
        ("coupling_loss_db", 96.5),
    ];
    for (name, value) in wanted {
        assert!(
            (column(&result, name)[0] - value).abs() < 1e-3,
            "{name}: {:?}",
            column(&result, name)
        );
    }
}

#[test]
fn cell_throughput_without_fading_matches_the_link_at_its_best_mcs() {
    let [cell] = figures(
        CELL,
        "throughput_mbps",
        "network.power_dbm=0 step_db=0.1 scheduler.target_bler=0.02 users=1 drop_subframes=2000",
    );
    let link = "snr_db = 8.166\ncell.prbs = 6\nreceiver.estimator = 'ideal'\npdsch = { mcs = '14:1:19', subframes = [1] }\nrun.subframes = 64";
    let best = 10.0 * column(&run(link, &[]), "throughput_mbps").into_iter().fold(0.0, f64::max);
    assert!((cell / best - 1.0).abs() < 0.04, "{cell} {best}");
}

#[test]
fn best_cqi_has_the_multi_user_diversity_gain_of_rayleigh_fading() {
    let settings = "policy=round-robin,best-cqi users=8 network.power_dbm=-3.166 model=rayleigh delay_ms=1 drop_subframes=8 run.subframes=8000";
    let [in_turn, best] = figures(CELL, "sinr_db", settings);
    let harmonic: f64 = (1..=8).map(|n| 1.0 / f64::from(n)).sum();
    assert!(
        (in_turn - 5.0).abs() < 0.2 && (best - 5.0 - 10.0 * harmonic.log10()).abs() < 0.25,
        "{in_turn} {best}"
    );
}

#[test]
fn olla_meets_its_bler_target_with_outdated_csi() {
    let settings = "scheduler.target_bler=0.05,0.2 network.power_dbm=5 model=etu doppler_hz=100 drop_subframes=8000";
    let [low, high] = figures(CELL, "bler", settings);
    assert!((low - 0.05).abs() < 0.01 && (high - 0.2).abs() < 0.01, "{low} {high}");
}

#[test]
fn ftp_load_matches_file_size_and_arrival_rate() {
    // A file takes 20 subframes, and the UE's first CSI report takes one more.
    let settings = |rate: f64| {
        format!(
            "files_per_second={rate} file_mbytes=0.01098 delay_ms=1 step_db=0 margin_db=0 drop_subframes=100000"
        )
    };
    let [[bits], [load]] =
        ["throughput_mbps", "load_pct"].map(|name| figures(CELL, name, &settings(20.0)));
    let [alone] = figures(CELL, "median_mbps", &settings(0.5));
    // CQI 15 represents a lower SINR than MCS 28 needs, so without OLLA the transport blocks are
    // smaller.
    let each_subframe = bits / (load / 100.0);
    assert!((bits / (20.0 * 0.08784) - 1.0).abs() < 0.07, "{bits}");
    assert!(
        (alone * (0.08784e3 / each_subframe + 1.0) / 0.08784e3 - 1.0).abs() < 0.01,
        "{alone} {each_subframe}"
    );
}

#[test]
fn abs_and_crs_cancellation_raise_edge_throughput() {
    let picos = "picos.per_sector=2 bias_db=18 hotspot_share=0.3";
    let [without] = figures(SITE, "edge_mbps", picos);
    let [ignored, cancelled, perfect] = figures(
        SITE,
        "user_mbps",
        &format!("{picos} blank_subframes=4 crs_interference=ignore,cancel,perfect"),
    );
    let [with] =
        figures(SITE, "edge_mbps", &format!("{picos} blank_subframes=4 crs_interference=cancel"));
    assert!(with > 2.0 * without, "{with} {without}");
    assert!(1.03 * ignored < cancelled && cancelled < perfect, "{ignored} {cancelled} {perfect}");
}

#[test]
#[ignore = "slow"]
fn comp_is_used_and_helps_the_cell_edge() {
    let four = "cell.antennas=4 receiver.antennas=1 model=rayleigh period_ms=1 delay_ms=1 penetration_db=0";
    let [alone, greedy] = figures(SITE, "edge_mbps", &format!("{four} cooperation=alone,greedy"));
    assert!(greedy > 1.05 * alone, "{alone} {greedy}");
    let joint = "cell.antennas=2 pdsch.scheme=dmrs penetration_db=0 selected=2 joint_within_db=0,6";
    let [tied, near] = figures(SITE, "cooperation_pct", joint);
    assert!(near > tied + 2.0, "{tied} {near}");
}

#[test]
fn a_cheaper_decoder_costs_throughput_and_a_claim_reports_the_shortfall() {
    let text = format!("{SITE}\n[cases.float]\n[cases.cheap]\nreceiver.arithmetic = 'fixed'\ndesign = {{ llr_bits = 4, iterations = 4 }}
        [[claims]]\nid = 'cost'\nasks = true\nmeasure = 'shortfall'\nmetric = 'cell_efficiency'\ncurves = ['cheap', 'float']");
    let result = run(&text, &[]);
    let (cells, finding) = (column(&result, "cell_efficiency"), &result.findings[0]);
    assert!((finding.measured.unwrap() - 100.0 * (1.0 - cells[1] / cells[0])).abs() < 1e-9);
    assert!(
        finding.low.unwrap() > 0.0
            && finding.verdict == Verdict::Measured
            && finding.holds.is_none(),
        "{finding:?}"
    );
}

#[test]
#[ignore = "slow"]
fn the_abstraction_is_within_half_a_decibel_on_a_channel_that_it_was_not_fitted_to() {
    let text =
        "cell.prbs = 6\nchannel.model = 'etu'\npdsch.subframes = [1, 2, 3]\nrun.subframes = 800
        receiver = { abstraction = ['none', 'miesm', 'eesm'], estimator = 'ideal', antennas = 2 }";
    for (mcs, snrs) in [(6, "-1:2:3"), (13, "4:2:8"), (22, "11:2:15")] {
        let result = run(text, &[&format!("mcs={mcs}"), &format!("snr_db={snrs}")]);
        let losses: Vec<_> = result.crossings.iter().filter_map(|it| it.loss_db).collect();
        assert!(
            losses.len() == 2 && losses.iter().all(|loss| loss.abs() < 0.5),
            "{mcs}: {losses:?}"
        );
    }
}

#[test]
fn abstracted_harq_needs_as_many_transmissions_as_the_chain() {
    let text = "cell.prbs = 15\npdsch = { mcs = 16, subframes = [1, 2, 3] }\nharq.transmissions = 4\nrun.subframes = 36
        receiver = { abstraction = ['none', 'miesm'], estimator = 'ideal' }\nsnr_db = [-1.3, 0, 1.5, 4, 9]";
    let shares = column(&run(text, &[]), "throughput_pct");
    let wanted = [0.0, 25.0, 100.0 / 3.0, 50.0, 100.0];
    assert!(
        shares.iter().zip(wanted.iter().cycle()).all(|(a, b)| (a - b).abs() < 3.0),
        "{shares:?}"
    );
}

#[test]
fn invalid_network_settings_are_refused() {
    for (setting, why) in [
        ("sites=5", "1, 7 or 19"),
        ("snr_db=3", "is not a key of the study system"),
        ("arithmetic=fixed llr_bits=5", "bittrue abstraction"),
        ("sites_file=no/such.csv", "no/such.csv: cannot read"),
        ("blank_subframes=2", "set picos.per_sector"),
        ("cooperation=greedy", "2 or 4 antennas"),
        ("min_distance_m=900", "must be 0 to"),
        ("files_per_second=1000 drop_subframes=100000", "take fewer users"),
    ] {
        let error = parse(SITE, &setting.split(' ').collect::<Vec<_>>()).unwrap_err();
        assert!(error.contains(why), "{setting}: {error}");
    }
}
