//! Checks each part of the downlink against theory.

use crate::{column, run};

const SMALL: &str = "cell.prbs = 6\nrun.subframes = 64\n";

fn figures<const N: usize>(name: &str, settings: &str) -> [f64; N] {
    column(&run(SMALL, &settings.split(' ').collect::<Vec<_>>()), name).try_into().unwrap()
}

#[test]
fn every_scheme_estimator_and_detector_decodes_a_clean_channel_in_both_arithmetics() {
    for (antennas, scheme, layers, detectors) in [
        (1, "single", 1, "mrc,irc"),
        (2, "diversity", 1, "alamouti,irc"),
        (4, "diversity", 1, "mmse"),
        (2, "cdd", 2, "zf,mmse,irc,ml"),
        (4, "codebook", 3, "mmse,ml"),
        (4, "cdd", 4, "zf,irc"),
        (2, "dmrs", 2, "irc,ml"),
        (8, "dmrs", 8, "mmse,irc"),
    ] {
        let settings = [
            format!("cell.antennas={antennas}"),
            format!("receiver.antennas={antennas}"),
            format!("scheme={scheme}"),
            format!("layers={layers}"),
            format!("detector={detectors}"),
            format!("prefix=normal{}", if layers == 8 { "" } else { ",extended" }),
        ];
        let text = "snr_db = 30\ncell.prbs = 6\npdsch = { mcs = 5, subframes = [1, 2] }\nrun = { subframes = 2, drop_subframes = 2 }\n\
                    receiver = { estimator = ['ideal', 'ls', 'wiener'], arithmetic = ['float', 'fixed'] }";
        for row in run(text, &settings.each_ref().map(String::as_str)).rows {
            let record = row.record();
            assert!(
                record["bler"] == 0.0
                    && record["raw_ber"] == 0.0
                    && record["throughput_pct"] == 100.0,
                "{record:?}"
            );
        }
    }
}

#[test]
fn the_snr_is_per_data_re_in_every_scheme_and_domain() {
    // The AWGN channel has no crosstalk between the layers, so the EVM follows from the SNR.
    for (settings, share) in [
        ("scheme=single", 1.0),
        ("cell.antennas=4", 1.0),
        ("cell.antennas=2 receiver.antennas=2 scheme=cdd", 1.0),
        ("cell.antennas=4 receiver.antennas=4 scheme=dmrs layers=2 power_db=4", 2.0),
        ("cell.antennas=8 receiver.antennas=8 layers=8 precoder=svd", 1.0),
    ] {
        for evm in figures::<2>(
            "evm_pct",
            &format!("{settings} estimator=ideal snr_db=20 domain=time,frequency run.subframes=16"),
        ) {
            assert!((evm * f64::sqrt(share) / 10.0 - 1.0).abs() < 0.02, "{settings}: {evm}");
        }
    }
}

#[test]
fn interferers_and_distortion_have_the_configured_power() {
    let evm = |settings: &str| {
        figures::<1>("evm_pct", &format!("estimator=ideal snr_db=20 {settings}"))[0]
    };
    for (settings, rise) in [
        ("cell.evm_pct=10", 2.0),
        ("interferers.1.inr_db=3", 3.0),
        ("interferers.1.inr_db=3 interferers.1.delay_ms=0.5", 3.0),
        ("interferers.1.dip_db=-3 interferers.2.dip_db=-6", 1.0 / (1.0 - 0.501 - 0.251)),
        ("interferers.1.dip_db=-3 snr_includes_interference=true", 1.0),
        ("interferers.1.inr_db=10 interferers.1.blank=true interferers.1.cell_id=6", 1.0),
    ] {
        assert!(
            (evm(settings).powi(2) / 100.0 / rise - 1.0).abs() < 0.05,
            "{settings}: {}",
            evm(settings)
        );
    }
}

#[test]
fn better_csi_and_better_detectors_make_fewer_errors() {
    let fading = "cell.prbs=15 model=eva cell.antennas=2 receiver.antennas=2";
    let [ideal, wiener, squares] =
        figures("raw_ber", &format!("{fading} snr_db=0 estimator=ideal,wiener,ls"));
    assert!(
        ideal < wiener && wiener < 1.2 * ideal && 1.1 * wiener < squares,
        "{ideal} {wiener} {squares}"
    );
    let [ml, mmse, zf] = figures("raw_ber", &format!("{fading} scheme=cdd detector=ml,mmse,zf"));
    assert!(1.5 * ml < mmse && 1.2 * mmse < zf, "{ml} {mmse} {zf}");
    for scheme in ["codebook", "dmrs"] {
        let [irc, mmse] = figures(
            "raw_ber",
            &format!(
                "{fading} scheme={scheme} snr_db=20 interferers.1.inr_db=15 detector=irc,mmse"
            ),
        );
        assert!(1.5 * irc < mmse, "{scheme}: {irc} {mmse}");
    }
}

#[test]
fn a_distributed_allocation_gains_frequency_diversity() {
    let [localised, distributed] = figures(
        "bler",
        "cell.prbs=50 pdsch.prbs=4 mcs=2 snr_db=6 model=eva estimator=ideal run.subframes=320 allocation=localised,distributed",
    );
    assert!(2.0 * distributed < localised, "{localised} {distributed}");
}

#[test]
fn chase_combining_and_incremental_redundancy_have_the_expected_gains() {
    // One transmission needs about 2 dB, and chase combining 3 dB less for each doubling.
    let harq = "mcs=9 estimator=ideal transmissions=4 pdsch.subframes=[1,2,3,4,6,7,8,9]";
    let chase: [f64; 4] =
        figures("throughput_pct", &format!("{harq} combining=chase snr_db=[-5,-3.5,1,5]"));
    assert!(
        chase.iter().zip([0.0, 25.0, 50.0, 100.0]).all(|(a, b)| (a - b).abs() < 1.5),
        "{chase:?}"
    );
    let [incremental, chase] =
        figures("throughput_pct", &format!("{harq} mcs=28 snr_db=13 combining=incremental,chase"));
    assert!(incremental > 45.0 && chase < 35.0, "{incremental} {chase}");
    // A block has 936 bits, and is sent every ms, or with one process about every eighth.
    let [all, one] = figures(
        "throughput_mbps",
        "cell.prbs=25 pdsch.prbs=6 mcs=9 snr_db=20 transmissions=2 processes=8,1",
    );
    assert!((all - 0.936).abs() < 1e-9 && (one - 0.117).abs() < 1e-9, "{all} {one}");
}

#[test]
#[ignore = "slow"]
fn pmi_feedback_helps_until_it_is_stale() {
    for scheme in ["codebook", "dmrs"] {
        let link = format!(
            "cell.antennas=4 scheme={scheme} model=rayleigh snr_db=3 run.subframes=640 drop_subframes=8"
        );
        let [random, svd] = figures("raw_ber", &format!("{link} precoder=random,svd"));
        let [fresh, stale] = figures("raw_ber", &format!("{link} pmi=true doppler_hz=2,48"));
        assert!(
            svd < fresh && 2.5 * fresh < random && 2.5 * fresh < stale,
            "{scheme}: {svd} {fresh} {stale} {random}"
        );
    }
}

#[test]
#[ignore = "slow"]
fn cqi_keeps_the_bler_low_and_ri_follows_the_channel() {
    let result = run(SMALL, &["cell.prbs=15", "cqi=true", "snr_db=-2:4:22"]);
    assert!(
        column(&result, "bler").iter().all(|&bler| bler < 0.1),
        "{:?}",
        column(&result, "bler")
    );
    for (snr_db, efficiency) in
        column(&result, "snr_db").into_iter().zip(column(&result, "efficiency"))
    {
        let capacity = (1.0 + 10f64.powf(snr_db / 10.0)).log2();
        assert!((0.4 * capacity..capacity).contains(&efficiency), "{snr_db} dB: {efficiency}");
    }
    let link = "cell.antennas=2 receiver.antennas=2 layers=2 cqi=true ri=true transmissions=4 model=epa run.subframes=384 drop_subframes=16";
    for scheme in ["cdd", "codebook pmi=true", "dmrs pmi=true"] {
        let [low] = figures("layers", &format!("{link} scheme={scheme} snr_db=3 correlation=high"));
        let [high] = figures("layers", &format!("{link} scheme={scheme} snr_db=35"));
        assert!(low < 1.35 && high > 1.8, "{scheme}: {low} {high}");
    }
}

#[test]
fn the_adc_word_length_affects_the_fixed_point_receiver_only() {
    let result = run(SMALL, &["snr_db=25", "model=epa", "arithmetic=float,fixed", "adc_bits=12,3"]);
    let [float, also_float, fixed, coarse] = column(&result, "evm_pct").try_into().unwrap();
    assert!(
        float == also_float && (fixed / float - 1.0).abs() < 0.1 && coarse > 1.5 * fixed,
        "{float} {fixed} {coarse}"
    );
    assert!(result.rows.iter().all(|row| row.record()["domain"] == "time"));
}

#[test]
fn the_channel_applies_per_subcarrier_only_where_that_is_valid() {
    for (settings, domain) in [
        (["model=eva", "doppler_hz=70", "snr_db=15"], "frequency"),
        (["model=eva", "doppler_hz=600", "snr_db=15"], "time"),
        (["model=etu", "doppler_hz=5", "snr_db=25"], "time"),
        (["model=veh-b", "doppler_hz=5", "snr_db=0"], "time"),
    ] {
        assert_eq!(
            run("cell.prbs = 6\nrun.subframes = 1", &settings).rows[0].record()["domain"],
            domain,
            "{settings:?}"
        );
    }
}

#[test]
fn the_exact_decoders_do_no_worse_than_max_log_map() {
    let [max_log, log_map, map] =
        figures("bler", "mcs=4 snr_db=-1.9 estimator=ideal decoder=max-log-map,log-map,map");
    assert!(0.0 < map && map == log_map && map < max_log, "{max_log} {log_map} {map}");
}
