//! Checks the uplink and antenna selection studies against theory.

use bittrue_studies::{Overrides, Requirement};

use crate::{figures, parse};

const PUSCH: &str = "study = 'pusch'\ncell.prbs = 6\nreceiver.antennas = 2\nrun.subframes = 16";
const JOINT: &str = "study = 'uplink-comp'\nsnr_db = 15\npusch = { prbs = 4, format = 'qpsk uncoded' }\nchannel.model = 'veh-a'\nrun.subframes = 320";
const SITE: &str = "study = 'antenna-selection'\nsnr_db = 16\ncell = { prbs = 6, antennas = 4 }\nreceiver = { antennas = 2, estimator = 'ideal' }
    pdsch.format = 'qpsk uncoded'\nchannel.model = 'scm'\nselection.over = 'centre'\npdsch.subband_prbs = 1\nrun.subframes = 64";

#[test]
fn pusch_snr_is_per_re_for_any_allocation() {
    let evms = figures::<4>(
        PUSCH,
        "evm_pct",
        "snr_db=17 estimator=ideal pusch.prbs=1,6 arithmetic=float,fixed",
    );
    assert!(evms.iter().all(|evm| (evm / 10.0 - 1.0).abs() < 0.04), "{evms:?}");
    // On ETU, a channel estimate that missed the half-subcarrier shift would leave an EVM of 3 %.
    let [evm] = figures(PUSCH, "evm_pct", "snr_db=60 estimator=ideal model=etu prefix=extended");
    assert!(evm < 0.5, "{evm}");
}

#[test]
fn a_block_that_needs_two_transmissions_halves_the_throughput() {
    let settings = "snr_db=2 mcs=16 transmissions=4 run.subframes=96 arithmetic=float,fixed";
    assert_eq!(figures(PUSCH, "throughput_pct", settings), [50.0; 2]);
    assert_eq!(figures(PUSCH, "bler", settings), [1.0; 2]);
}

#[test]
fn every_conformance_test_of_the_pusch_is_legal() {
    assert_eq!(Requirement::of_pusch(&Overrides::default()).unwrap().len(), 6 * 57);
}

#[test]
fn every_estimators_mse_matches_its_closed_form() {
    let mut ratios = Vec::from(figures::<3>(
        JOINT,
        "mse_over_theory",
        "pilot_filter=optimal,mismatched,simplified position=0.6 pilot_boost=2",
    ));
    ratios.extend(figures::<4>(
        JOINT,
        "mse_over_theory",
        "pilots=combs comb_spacing=4 pilot_filter=linear,optimal snr_db=5,35",
    ));
    ratios.extend(figures::<3>(
        JOINT,
        "mse_over_theory",
        "users=2 stations=1 antennas=4 watched_subcarrier=0 sequence=lte,zadoff-chu,phase-shift",
    ));
    assert!(ratios.iter().all(|ratio| (ratio - 1.0).abs() < 0.07), "{ratios:?}");
}

#[test]
fn zf_ber_matches_its_diversity_order() {
    // Two UEs at three antennas leave a diversity order of two, here at 5 dB per branch.
    let mu = (10f64.sqrt() / (2.0 + 10f64.sqrt())).sqrt();
    let settings = "snr_db=5 users=2 model=equal-taps spreads=false pilot_filter=ideal joint_detector=zf,error-aware,separate";
    let [zf, mmse, separate] = figures(JOINT, "ber", settings);
    assert!((zf / ((1.0 - mu).powi(2) * (2.0 + mu) / 4.0) - 1.0).abs() < 0.1, "{zf}");
    assert!(mmse < zf && separate > 3.0 * zf, "{mmse} {separate}");
}

#[test]
fn all_ues_decode_and_error_aware_mmse_beats_naive() {
    let text = JOINT.replace("qpsk uncoded", "16qam 1/2");
    assert_eq!(
        figures(
            &text,
            "bler",
            "snr_db=35 antennas=2 spreads=true,false transmissions=2 run.subframes=8 drop_subframes=8"
        ),
        [0.0; 2]
    );
    let [naive, aware] = figures(
        JOINT,
        "evm_pct",
        "snr_db=40 pilots=combs comb_spacing=12 pilot_filter=linear joint_detector=naive,error-aware",
    );
    assert!(aware < 0.7 * naive, "{aware} {naive}");
}

#[test]
fn the_numerical_pilot_boost_minimises_the_snr_loss() {
    let [best] = figures(JOINT, "snr_loss_db", "boost_rule=numerical run.subframes=1");
    let losses = figures::<8>(JOINT, "snr_loss_db", "pilot_boost=0.5:0.25:2.25 run.subframes=1");
    assert!(
        losses.iter().all(|loss| *loss > best - 1e-4)
            && losses.iter().any(|loss| *loss < best + 0.01),
        "{best} {losses:?}"
    );
}

#[test]
fn the_candidates_and_the_feedback_are_those_of_liaos_tables() {
    let settings = "scheme=cjp-pj,cjp-pi,njp-a,njp-apj,njp-api run.subframes=1 drop_subframes=1";
    assert_eq!(
        figures(SITE, "candidates", settings),
        [4096.0, 48.0, 66.0, 495.0 * 16.0, 495.0 + 16.0]
    );
    assert_eq!(figures(SITE, "feedback_bits", settings), [30.0, 30.0, 13.0, 19.0, 19.0]);
    let two_sectors =
        "angles_deg=60,-60 antenna_search=full,saj,sai,max-p run.subframes=1 criterion=qrd";
    assert_eq!(
        figures(SITE, "candidates", two_sectors),
        [70.0 + 16.0, 36.0 + 16.0, 12.0 + 16.0, 16.0]
    );
    assert_eq!(
        figures(SITE, "flops", two_sectors),
        [86.0 * 16.0, 52.0 * 16.0, 28.0 * 16.0, 16.0 + 16.0 * 16.0]
    );
}

#[test]
fn comp_schemes_rank_as_expected() {
    let [alone, coordinated, each, joint] =
        figures(SITE, "ber", "scheme=no-comp,cs-cb,cjp-pi,cjp-pj");
    assert!(
        alone > coordinated && coordinated > each && each > joint,
        "{alone} {coordinated} {each} {joint}"
    );
    let searches = figures::<6>(SITE, "ber", "antenna_search=full,saj,sai,max-p,min-c,max-a");
    assert!(searches.iter().all(|ber| *ber < each), "{each} {searches:?}");
    let [fresh, stale] = figures(SITE, "ber", "doppler_hz=100 delay_ms=0,20");
    assert!(stale > 2.0 * fresh, "{fresh} {stale}");
}

#[test]
fn every_scheme_sends_the_same_power_and_decodes() {
    // One sector, 3 dB below its boresight gain, with a 2×2 identity channel.
    let flat = "model=awgn cell.antennas=2 angles_deg=35 selected=2 snr_db=9 cdd=false,true scheme=no-comp,cjp-pj,cjp-pi,njp-a,njp-apj";
    let bers = figures::<10>(SITE, "ber", flat);
    assert!(bers.iter().all(|ber| (ber / 0.0230 - 1.0).abs() < 0.06), "{bers:?}");
    let coded = SITE.replace("qpsk uncoded", "16qam 1/2");
    assert_eq!(
        figures(
            &coded,
            "bler",
            "snr_db=40 estimator=least-squares,wiener receiver.antennas=2,3 run.subframes=4 drop_subframes=4"
        ),
        [0.0; 4]
    );
}

#[test]
fn unsupported_and_unused_settings_are_refused() {
    for (text, settings, advice) in [
        (PUSCH, "pdsch.mcs=3", "is not a key of the study pusch"),
        (JOINT, "receiver.arithmetic=fixed", "is not a key of the study uplink-comp"),
        ("cell.prbs = 6", "uplink.users=2", "is not a key of the study downlink"),
        (PUSCH, "cell.prbs=25 pusch.prbs=7", "2s, 3s and 5s"),
        (PUSCH, "mcs=29", "0 to 28"),
        (JOINT, "pilot_filter=linear", "combs"),
        (JOINT, "pilots=combs comb_spacing=2", "3 to 24"),
        (JOINT, "users=4 joint_detector=zf", "antenna for each UE"),
        (JOINT, "gains_db=0,0", "9 gains"),
        (SITE, "scheme=cjp-pj angles_deg=0,1,2,3,4", "fewer sectors"),
        (SITE, "angles_deg=0 antenna_search=saj", "that many antennas"),
        (SITE, "cdd=true estimator=wiener", "ideal"),
    ] {
        let error = parse(text, &settings.split(' ').collect::<Vec<_>>()).unwrap_err();
        assert!(error.contains(advice), "{settings}: {error}");
    }
}
