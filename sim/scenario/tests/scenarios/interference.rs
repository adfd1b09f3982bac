//! Checks CoMP, timing offsets and CRS cancellation on the link.

use bittrue_fixtures::NAMED_SCENARIOS;
use bittrue_studies::Verdict;

use crate::{figures, parse, run};

const COMP: &str = "snr_db = 15\ncell = { prbs = 6, antennas = 4 }\nrun = { subframes = 64, drop_subframes = 8 }
    pdsch = { mode = 10, format = 'qpsk uncoded', subframes = [1, 2, 3, 4] }\nfeedback.delay_ms = 1
    channel = { model = 'urban-macro', correlation = 'cross-polar-interleaved', bearing_deg = 30, timing = 'first-path' }
    receiver = { antennas = 2, estimator = 'linear', bundle_prbs = 6, detector = 'irc', covariance = 'dmrs' }
    interferers = [{ inr_db = 10 }, { inr_db = 7 }]";
const BLANK: &str = "snr_db = 25\ncell.prbs = 15\npdsch.mcs = 22\nrun = { subframes = 4, drop_subframes = 4 }
    interferers = [{ blank = true, sends_sync = true, relative_db = 6, prbs = 6, delay_ms = 0.3, offset_hz = 900 }]";

#[test]
fn every_mode_finds_the_beam_that_points_at_the_ue() {
    // At 30° from broadside, the second antenna pair lags by 90°, which only PMIs 5 and 7 undo.
    let shares = figures::<4>(
        COMP,
        "pmi_share",
        "mode=6,8,9,10 covariance=pilots watched_pmis=5,7 snr_db=30",
    );
    assert!(shares.iter().all(|&share| share > 70.0), "{shares:?}");
}

#[test]
fn coordinated_precoding_and_point_selection_each_lower_the_evm() {
    let [alone, by_power, greedy, exhaustive] =
        figures(COMP, "evm_db", "cooperation=alone,power-only,greedy,exhaustive");
    assert!(
        [by_power, greedy, exhaustive].iter().all(|it| *it < alone - 3.0),
        "{alone} {by_power} {greedy} {exhaustive}"
    );
    let [of_four] = figures(COMP, "evm_db", "cooperation=greedy radio_heads=3");
    assert!(of_four < greedy - 1.0, "{of_four} {greedy}");
}

#[test]
fn slic_beats_e_irc_which_beats_mrc() {
    let settings = "mode=9 estimator=ideal detector=mrc,e-irc,slic interferers.1.inr_db=30 domain=time,frequency";
    let [mrc, _, e_irc, per_subcarrier, slic, _] = figures(COMP, "ber", settings);
    assert!(
        slic < e_irc && e_irc < mrc / 3.0 && (per_subcarrier / e_irc - 1.0).abs() < 0.2,
        "{mrc} {e_irc} {slic}"
    );
}

#[test]
fn a_timing_offset_changes_the_pmi_unless_it_is_corrected() {
    let settings = "offset_us=2.6 snr_db=30 pmi_correction=off,estimated,ideal";
    let [off, estimated, ideal] = figures(COMP, "pmi_errors", settings);
    assert!(off > 0.9 && estimated < 0.2 && ideal < 0.02, "{off} {estimated} {ideal}");
    // Two CSI-RS ports share a subcarrier, so a timing offset rotates both by the same phase.
    assert!(figures::<1>(COMP, "pmi_errors", "offset_us=2.6 snr_db=30 cell.antennas=2")[0] < 0.05);
}

#[test]
fn a_cp_tolerates_late_signals_and_a_postfix_early_ones() {
    let text = "snr_db = 60\ncell.prbs = 25\npdsch = { scheme = 'dmrs', format = 'qpsk uncoded', subframes = [1] }\nrun.subframes = 1
        channel.timing = 'first-path'\nreceiver = { estimator = 'linear', channel_correction = 'ideal' }";
    let [early, late, post_early, post_late] =
        figures(text, "evm_pct", "postfix=false,true offset_us=-3,3");
    assert!(late.max(post_early) < 0.5, "{late} {post_early}");
    // ISI and ICI each have a power of τ/T, the fraction of the FFT window in another symbol.
    let least = 100.0 * (2.0 * 3.0 / 66.7_f64).sqrt();
    assert!(
        [early, post_late].iter().all(|evm| (least..2.0 * least).contains(evm)),
        "{early} {post_late}"
    );
}

#[test]
fn crs_cancellation_restores_a_link_that_abs_cells_jam() {
    for case in [
        "arithmetic=float",
        "arithmetic=fixed",
        "cell.antennas=4 receiver.antennas=2 interferers.1.prbs=25",
        "interferers.1.cell_id=6 interferers.1.delay_ms=0 interferers.1.offset_hz=0",
        "interferers.2.blank=true interferers.2.sends_sync=true interferers.2.relative_db=3 interferers.2.delay_ms=0.71",
    ] {
        let [ignored, cancelled, perfect] =
            figures(BLANK, "evm_pct", &format!("{case} crs_interference=ignore,cancel,perfect"));
        assert!(
            cancelled < ignored / 2.0 && cancelled > perfect,
            "{case}: {ignored} {cancelled} {perfect}"
        );
    }
    assert_eq!(figures(BLANK, "bler", "crs_interference=ignore,cancel"), [1.0, 0.0]);
}

#[test]
fn erasing_the_llrs_of_crs_collisions_restores_the_link() {
    let aligned = "interferers.1.delay_ms=0 interferers.1.offset_hz=0 interferers.1.relative_db=20 pdsch.subframes=1";
    assert_eq!(
        figures(BLANK, "bler", &format!("{aligned} crs_interference=ignore,erase")),
        [1.0, 0.0]
    );
}

#[test]
fn invalid_settings_are_refused_with_a_remedy() {
    for (text, settings, advice) in [
        (COMP, "mode=7", "6, 8, 9 or 10"),
        (COMP, "cqi=true", "no other reports"),
        (COMP, "mode=9 radio_heads=1", "need pdsch.mode = 10"),
        (COMP, "macro_serves=false", "no point would serve"),
        (COMP, "watched_pmis=16", "0 to 15"),
        (COMP, "cooperation=greedy interferers.1.two_layer_share=0.5", "one layer"),
        (
            COMP,
            "cooperation=exhaustive interferers.3.inr_db=0 interferers.4.inr_db=0",
            "choose greedy",
        ),
        (COMP, "detector=slic", "joint or ideal"),
        (COMP, "estimator=joint arithmetic=fixed", "no fixed-point form"),
        (COMP, "channel_correction=estimated offset_spacing=4", "so far apart"),
        (COMP, "mode=8 pmi_correction=ideal", "9 or 10"),
        (COMP, "crs_interference=cancel", "blank = true"),
        (BLANK, "crs_interference=cancel interferers.1.sends_sync=false", "sends_sync = true"),
        (BLANK, "crs_interference=cancel pdsch.subframes=1,2", "every subframe"),
        (BLANK, "domain=frequency", "need samples"),
        (BLANK, "interferers.1.prbs=50 fft_size=512", "too small"),
    ] {
        let error = parse(text, &settings.split(' ').collect::<Vec<_>>()).unwrap_err();
        assert!(error.contains(advice), "{settings}: {error}");
    }
}

#[test]
fn the_published_numbers_that_need_no_simulation_hold() {
    let claims = NAMED_SCENARIOS.iter().flat_map(|(_, text)| text.split("[[claims]]").skip(1));
    let formulas: String = claims
        .filter(|it| it.contains("\"formula\""))
        .map(|it| format!("[[claims]]{it}"))
        .collect();
    let findings = run(&format!("cell.prbs = 6\nrun.subframes = 1\n{formulas}"), &[]).findings;
    assert_eq!(findings.len(), 1 + 20 + 30 + 6 + 4 + 3);
    assert!(findings.iter().all(|it| it.verdict == Verdict::Holds), "{findings:#?}");
}
