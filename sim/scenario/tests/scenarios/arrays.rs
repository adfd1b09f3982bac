//! Checks RF impairments and array calibration against closed forms.

use crate::{figures, parse};

const IMPAIRMENTS: &str =
    "impairments.transmitter = { gain_db = 1.5, phase_deg = 90, knots = 4 }\n";
const ARRAY: &str = "array = { subcarriers = 24, antennas = 12, pilot_symbols = 12, pilot_snr_db = 200 }\nrun.subframes = 8\n";

fn reciprocity() -> String {
    format!(
        "study = 'reciprocity'\nsnr_db = 100\nchannel.model = 'epa'\n{IMPAIRMENTS}{}{ARRAY}",
        IMPAIRMENTS.replace("transmitter", "receiver")
    )
}

#[test]
fn without_noise_calibration_cancels_exactly() {
    let text = reciprocity();
    let [none, relative, optimised, device, ideal] = figures(
        &text,
        "evm_pct",
        "calibration=none,relative,optimised,test-device,ideal precise_db=0 precise_deg=0",
    );
    assert!(none > 50.0 && relative > 50.0, "{none} {relative}");
    // Relative calibration leaves one complex gain that is common to all UEs.
    let [equalised] = figures(&text, "evm_pct", "calibration=relative users_equalise=true");
    assert!(
        [optimised, device, ideal, equalised].iter().all(|evm| *evm < 0.0012),
        "{optimised} {device} {ideal} {equalised}"
    );
}

#[test]
fn the_evm_from_noisy_uplink_pilots_matches_theory() {
    // With K UEs and M antennas, the estimation error reaches each UE with a factor of K / (M - K).
    let settings =
        "calibration=ideal scale=0 array.antennas=24 pilot_snr_db=30 snr_db=30 run.subframes=200";
    let [evm] = figures(&reciprocity(), "evm_pct", settings);
    assert!((evm / (100.0 * (1.5e-3f64).sqrt()) - 1.0).abs() < 0.02, "{evm}");
}

#[test]
fn only_the_test_device_tracks_drift() {
    let settings = "calibration=optimised,test-device precise_db=0 precise_deg=0 transmitter.drift_deg_per_s=0.01 age_s=1000";
    let [offline, in_service] = figures(&reciprocity(), "evm_pct", settings);
    assert!(offline > 5.0 && in_service < 0.002, "{offline} {in_service}");
}

#[test]
fn time_domain_impairments_pass_through_the_ofdm_modem() {
    let [nearly_none, offset] =
        figures(&reciprocity(), "evm_pct", "calibration=ideal transmitter.carrier_hz=1e-6,100");
    // Over four symbols of 83 µs the CFO rotates the phase by 0.21 radians, which is 0.12 RMS.
    assert!(nearly_none < 0.002 && (offset - 12.4).abs() < 1.5, "{nearly_none} {offset}");
}

#[test]
fn a_calibrated_beam_has_its_steering_angle_and_side_lobe_level() {
    let text = format!("study = 'beamforming'\n{IMPAIRMENTS}{ARRAY}");
    let settings = "calibration=none,test-device steer_deg=20 taper_db=35";
    let ([_, beam], [before, after]) =
        (figures(&text, "beam_deg", settings), figures(&text, "side_lobe_db", settings));
    assert!(
        (beam - 20.0).abs() < 1e-9 && before > -12.0 && (after + 35.0).abs() < 0.02,
        "{beam} {before} {after}"
    );
    let [coarse] = figures(&text, "side_lobe_db", "taper_db=35 array.coefficient_bits=4");
    assert!(coarse > -31.0, "{coarse}");
}

#[test]
fn iq_imbalance_sets_the_evm_floor() {
    for study in ["downlink", "pusch"] {
        let text = format!("study = '{study}'\nsnr_db = 60\ncell.prbs = 25\nrun.subframes = 8");
        let [at_transmitter] = figures(&text, "evm_pct", "transmitter.iq_phase_deg=10");
        let [at_receiver] = figures(&text, "evm_pct", "receiver.iq_phase_deg=10");
        // The image is tan 5° = 8.75 % of the signal. It is in the pilots too.
        assert!(
            [at_transmitter, at_receiver].iter().all(|evm| (8.5..11.5).contains(evm)),
            "{study}: {at_transmitter} {at_receiver}"
        );
    }
}

#[test]
fn the_ues_pmi_accounts_for_the_transmit_chains_gains() {
    let text = "snr_db = 20\ncell = { prbs = 6, antennas = 4 }\npdsch.mode = 9\nchannel.domain = 'time'\nrun = { subframes = 24, drop_subframes = 1 }";
    let [aligned, turned] = figures(text, "evm_pct", "transmitter.phase_deg=1e-6,180");
    assert!(turned < 1.4 * aligned, "{aligned} {turned}");
}

#[test]
fn invalid_array_settings_are_refused() {
    let beam = format!("study = 'beamforming'\n{ARRAY}");
    for (text, setting, why) in [
        (&reciprocity(), "pilot_symbols=11", "need at least 12 symbols"),
        (&reciprocity(), "users=13", "zero forcing serves"),
        (&reciprocity(), "array.taper_db=30", "is not a key of the study"),
        (&beam, "calibration=relative", "none, test-device or ideal"),
        (&beam, "gains_db=1,2", "each antenna needs"),
        (&beam, "subcarriers=25", "an even number"),
        (&IMPAIRMENTS.into(), "estimator=ideal", "choose wiener"),
        (&IMPAIRMENTS.into(), "domain=frequency", "need samples"),
    ] {
        let error = parse(text, &[setting]).unwrap_err();
        assert!(error.contains(why), "{setting}: {error}");
    }
}
