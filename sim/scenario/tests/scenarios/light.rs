//! Checks the visible-light study against known gains and closed forms.

use crate::{figures, parse, run};

const ROOM: &str = "study = 'visible-light'\nrun.subframes = 16\n";
const CORNER: &str = "users_x_m=-1.9993,-1.7107 users_y_m=-1.7656,-1.9870";
const ALL: &str = "precoder=conjugate,zf,mmse,thesis-selector,exact-selector";

#[test]
fn two_users_in_a_corner_have_the_expected_channel_gains() {
    for (user, led, gain) in [
        ([-1.9993, -1.7656], [-1, -1], 9.746e-6),
        ([-1.7107, -1.9870], [-1, -1], 9.926e-6),
        ([-1.9993, -1.7656], [-1, 1], 3.838e-6),
        ([-1.7107, -1.9870], [1, -1], 3.970e-6),
        ([-1.7107, -1.9870], [1, 1], 0.0),
    ] {
        let settings = format!(
            "users_x_m={} users_y_m={} leds_x_m={} leds_y_m={}",
            user[0], user[1], led[0], led[1]
        );
        assert!((figures::<1>(ROOM, "gain", &settings)[0] - gain).abs() < 6e-10, "{settings}");
    }
    assert_eq!(
        figures(ROOM, "rank", &format!("{CORNER} field_of_view_deg=45,35,10")),
        [2.0, 1.0, 0.0]
    );
}

#[test]
fn rank_deficient_channels_give_finite_metrics() {
    let settings = format!(
        "{ALL} field_of_view_deg=35,10 reference=under-led,mean,absolute waveform=none,dco,aco drop_subframes=1 run.subframes=3"
    );
    for users in [CORNER, "users_x_m=0.9,0.9,2.5 users_y_m=1,1,0"] {
        let result = run(ROOM, &format!("{settings} {users}").split(' ').collect::<Vec<_>>());
        assert_eq!(result.rows.len(), 90);
        for record in result.rows.iter().map(|row| row.record()) {
            assert!(record.values().all(|value| !value.is_null()), "{record:?}");
            assert!(
                record["blind_pct"] != 100.0
                    || record["capacity"] == 0.0 && record.get("bler").is_none_or(|it| *it == 1.0)
            );
        }
    }
}

#[test]
fn each_selector_maximises_its_own_capacity_formula() {
    for snr_db in [-10, 5, 30] {
        let settings = format!("{ALL} snr_db={snr_db} run.subframes=160");
        let ([others @ .., exact], [conjugate, _, mmse, thesis, _]) = (
            figures::<5>(ROOM, "capacity", &settings),
            figures(ROOM, "thesis_capacity", &settings),
        );
        assert!(
            others.iter().all(|it| *it <= exact + 1e-6)
                && others.iter().any(|it| *it < 0.9 * exact)
        );
        assert!(thesis >= conjugate.max(mmse));
    }
}

#[test]
fn one_user_under_one_led_has_the_awgn_ber_unless_the_signal_is_clipped() {
    let one = "leds_x_m=0 leds_y_m=0 users_x_m=0 users_y_m=0 snr_db=6 run.subframes=160";
    let text = format!("{ROOM}light.format = 'qpsk uncoded'");
    let [dco, aco] = figures(&text, "ber", &format!("{one} waveform=dco,aco bias=5"));
    // Q(√SNR) at 6 dB.
    assert!([dco, aco].iter().all(|ber| (ber / 0.0230 - 1.0).abs() < 0.08), "{dco} {aco}");
    let [clipped] = figures(&text, "ber", &format!("{one} waveform=dco bias=0.5"));
    assert!(clipped > 0.06, "{clipped}");
    assert_eq!(figures(ROOM, "bler", &format!("{one} waveform=dco,aco")), [0.0; 2]);
}

#[test]
fn invalid_room_settings_are_refused() {
    for (setting, why) in [
        ("leds_x_m=1,2", "equally long"),
        ("length_m=1", "must be -0.5 to 0.5"),
        ("fft_size=48", "16, 32"),
        ("desk_m=3", "room.desk_m"),
    ] {
        let error = parse(ROOM, &[setting]).unwrap_err();
        assert!(error.contains(why), "{setting}: {error}");
    }
}
