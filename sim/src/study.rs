//! The settings that each study reads.

use crate::link::Study;

/// Keys and whole tables, separated by spaces.
const COMMON: &str = "study seed run target design";
const OF_LINKS: &str = "snr_db cell.prbs cell.id cell.prefix receiver.antennas receiver.decoder \
    channel.model channel.doppler_hz channel.correlation channel.antenna_spacing channel.bearing_deg \
    harq.transmissions harq.combining harq.redundancy_versions";
const OF_UPLINK_COMP: &str =
    "uplink receiver.pilot_filter receiver.design_snr_db receiver.joint_detector";
const OF_NETWORK: &str = "network picos traffic scheduler";
/// What a network takes from a link.
const OF_ITS_LINKS: &str = "cell.prbs cell.antennas cell.control_symbols cell.prefix pdsch.scheme pdsch.layers pdsch.subband_prbs \
    channel.model channel.doppler_hz channel.correlation channel.antenna_spacing channel.bearing_deg \
    receiver.antennas receiver.arithmetic receiver.decoder receiver.detector receiver.crs_interference \
    receiver.abstraction receiver.tables_file harq.transmissions \
    feedback.ri feedback.delay_ms feedback.period_ms feedback.margin_db comp.cooperation \
    selection.scheme selection.selected selection.antenna_search selection.criterion selection.over";
const OF_LIGHT: &str = "room light";
const OF_ARRAYS: &str = "impairments.scale impairments.transmitter array.antennas array.calibration array.subcarriers \
    array.pilot_symbols array.pilot_snr_db array.average_subcarriers array.age_s";
const OF_BEAMS: &str = "array.gains_db array.phases_deg array.gains_file array.spacing array.steer_deg array.taper_db array.coefficient_bits";
const OF_RECIPROCITY: &str = "impairments.receiver channel.model array.users array.users_equalise array.precise_db array.precise_deg";

impl Study {
    /// The metrics that are shown unless a scenario names others.
    pub fn default_metrics(self) -> &'static [&'static str] {
        match self {
            Self::System => {
                &["cell_efficiency", "edge_efficiency", "user_mbps", "fairness", "bler"]
            }
            Self::Beamforming => &["beam_deg", "side_lobe_db"],
            Self::VisibleLight => &["capacity", "ber", "bler"],
            _ => &["ber", "bler", "throughput_mbps", "evm_pct"],
        }
    }

    /// Whether this study uses the setting `key`.
    pub fn reads(self, key: &str) -> bool {
        let is_in = |list: &str| {
            list.split_whitespace().any(|it| {
                key.strip_prefix(it).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
            })
        };
        match self {
            Self::Downlink => !["pusch selection array", OF_UPLINK_COMP, OF_NETWORK, OF_LIGHT]
                .into_iter()
                .any(is_in),
            _ if is_in(COMMON) => true,
            Self::System => is_in(OF_NETWORK) || is_in(OF_ITS_LINKS),
            Self::Beamforming => ["snr_db", OF_ARRAYS, OF_BEAMS].into_iter().any(is_in),
            Self::Reciprocity => ["snr_db", OF_ARRAYS, OF_RECIPROCITY].into_iter().any(is_in),
            Self::VisibleLight => is_in("snr_db receiver.decoder") || is_in(OF_LIGHT),
            _ if is_in(OF_LINKS) => true,
            Self::Pusch => {
                is_in("pusch impairments cell.fft_size receiver.arithmetic receiver.estimator")
            }
            Self::UplinkComp => is_in("pusch cell.fft_size") || is_in(OF_UPLINK_COMP),
            Self::AntennaSelection => is_in(
                "selection cell.antennas receiver.estimator pdsch.mcs pdsch.format pdsch.subband_prbs",
            ),
        }
    }
}
