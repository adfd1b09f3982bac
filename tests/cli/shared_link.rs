//! The link simulator's tables against the standard's, which lie in `../shared`.

use std::collections::HashMap;
use std::f64::consts::TAU;

use bittrue_golden::downlink::blocks::codebook;
use bittrue_golden::downlink::{Complex64, transport_block_size};
use bittrue_golden::uplink::Pusch;
use bittrue_sim::channel::Channel;
use bittrue_studies::{Overrides, Requirement};
use serde_json::json;

use crate::shared::table;

fn field<T: std::str::FromStr<Err: std::fmt::Debug>>(
    row: &HashMap<String, String>,
    name: &str,
) -> T {
    row[name].parse().unwrap()
}

#[test]
#[ignore = "reads ../shared"]
fn the_pdsch_conformance_tests_match_the_standard() {
    let (rows, tests) =
        (table("3gpp/conformance_pdsch.csv"), Requirement::all(&Overrides::default()).unwrap());
    let (channels, others) =
        (table("3gpp/frc_pdsch.csv"), table("3gpp/conformance_pdsch_interferers.csv"));
    assert_eq!(rows.len(), tests.len());
    for (row, test) in rows.iter().zip(tests) {
        assert_eq!(
            [&test.clause, &test.test, &test.frc],
            ["clause", "test", "frc"].map(|name| &row[name])
        );
        let link = test.link().unwrap();
        let (settings, name) = (link.settings(), format!("{} {}", test.clause, test.test));
        let numbers = [
            (settings.snr_db, "required_db"),
            (test.required_pct(), "throughput_pct"),
            (settings.channel.doppler_hz.unwrap(), "doppler_hz"),
            (settings.cell.antennas as f64, "n_tx"),
            (settings.receiver.antennas as f64, "n_rx"),
            (link.scheme().1 as f64, "rank"),
        ];
        numbers.into_iter().for_each(|(value, column)| {
            assert_eq!(value, field::<f64>(row, column), "{name} {column}")
        });
        assert_eq!(json!(settings.channel.model), row["profile"].to_lowercase());
        assert!(
            row["correlation"].is_empty()
                || json!(settings.channel.correlation) == row["correlation"]
        );
        assert_eq!(
            (settings.snr_includes_interference, settings.feedback.pmi),
            (row["metric"] == "sinr", !row["pmi_delay_ms"].is_empty())
        );
        let others =
            others.iter().filter(|it| (&it["clause"], &it["test"]) == (&test.clause, &test.test));
        assert!(
            others
                .map(|it| it["dip_db"].parse().ok())
                .eq(settings.interferers.iter().map(|it| it.dip_db)),
            "{name}"
        );

        let mut expected = vec![None; 10];
        for channel in channels
            .iter()
            .filter(|it| it["frc"] == row["frc"] && it["bandwidth_mhz"] == row["bandwidth_mhz"])
        {
            for subframe in channel["subframes"].split(' ') {
                expected[subframe.parse::<usize>().unwrap()] =
                    Some([field(channel, "tbs"), field(channel, "channel_bits")]);
            }
        }
        assert_eq!(
            (0..10).map(|number| link.sizes(number).unwrap()).collect::<Vec<_>>(),
            expected,
            "{name}"
        );
    }
}

#[test]
#[ignore = "reads ../shared"]
fn the_eight_port_codebook_matches_the_standard() {
    let (rows, books) = (
        table("3gpp/codebook_8port.csv"),
        (1..=8).map(|rank| codebook(8, rank)).collect::<Vec<_>>(),
    );
    assert_eq!(
        books.iter().flatten().flatten().map(|matrix| matrix.ncols()).sum::<usize>(),
        rows.len()
    );
    for row in rows {
        let [rank, i1, i2, layer, m, n] =
            ["rank", "i1", "i2", "layer", "m", "n"].map(|name| field::<usize>(&row, name));
        for port in 0..8 {
            let expected = Complex64::cis(TAU * (m * (port % 4)) as f64 / 32.0)
                * Complex64::I.powu((n * (port / 4)) as u32);
            assert!(
                (books[rank - 1][i1][i2][(port, layer)] * (8.0 * rank as f64).sqrt() - expected)
                    .norm()
                    < 1e-9,
                "{row:?}"
            );
        }
    }
}

#[test]
#[ignore = "reads ../shared"]
fn each_delay_profile_has_the_maximum_delay_of_the_standard() {
    for taps in table("3gpp/channel_taps.csv").chunk_by(|a, b| a["profile"] == b["profile"]) {
        let model = taps[0]["profile"].to_lowercase().replace("ped", "ped-").replace("veh", "veh-");
        let delays =
            Channel::new(&serde_json::from_value(json!({ "model": model })).unwrap(), 1, 1)
                .delays();
        assert!(
            (1e9 * (delays.end - delays.start) - field::<f64>(&taps[taps.len() - 1], "delay_ns"))
                .abs()
                < 1e-6
        );
    }
}

#[test]
#[ignore = "reads ../shared"]
fn the_pusch_conformance_tests_match_the_standard() {
    let (rows, channels) = (table("3gpp/conformance_pusch.csv"), table("3gpp/frc_pusch.csv"));
    let tests = Requirement::of_pusch(&Overrides::default()).unwrap();
    assert_eq!(rows.len(), tests.len());
    for (row, test) in rows.iter().zip(tests) {
        let (settings, channel) =
            (test.settings(), channels.iter().find(|it| it["frc"] == row["frc"]).unwrap());
        assert_eq!([&test.clause, &test.frc], [&row["table"], &row["frc"]]);
        let megahertz = if settings.cell.prbs == 6 { 1.4 } else { settings.cell.prbs as f64 / 5.0 };
        assert_eq!(
            [
                settings.snr_db,
                test.required_pct(),
                settings.channel.doppler_hz.unwrap(),
                settings.receiver.antennas as f64,
                megahertz
            ],
            ["snr_db", "throughput_pct", "doppler_hz", "n_rx", "bandwidth_mhz"]
                .map(|name| field::<f64>(row, name))
        );
        assert_eq!(
            json!([settings.channel.model, settings.channel.correlation, settings.cell.prefix]),
            json!(["profile", "correlation", "cyclic_prefix"].map(|name| row[name].to_lowercase()))
        );
        let prbs = settings.pusch.prbs.unwrap();
        let (modulation, tbs) = Pusch::mcs(settings.pusch.mcs, prbs).unwrap();
        assert_eq!(
            [prbs, modulation.bits(), tbs],
            ["n_prb", "qm", "tbs"].map(|name| field::<usize>(channel, name))
        );
    }
    for row in table("3gpp/mcs_pusch.csv").iter().take(29) {
        let (modulation, tbs) = Pusch::mcs(field(row, "mcs"), 50).unwrap();
        assert_eq!(
            [modulation.bits(), tbs],
            [field(row, "qm"), transport_block_size(field(row, "i_tbs"), 50, 1).unwrap()]
        );
    }
}
