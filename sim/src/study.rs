//! The settings that each study reads.

use crate::link::Study;

/// Keys and whole tables, separated by spaces.
const COMMON: &str = "study snr_db seed run target design cell.prbs cell.id cell.prefix receiver.antennas receiver.decoder \
    channel.model channel.doppler_hz channel.correlation channel.antenna_spacing channel.bearing_deg \
    harq.transmissions harq.combining harq.redundancy_versions";
const OF_UPLINK_COMP: &str =
    "uplink receiver.pilot_filter receiver.design_snr_db receiver.joint_detector";

impl Study {
    /// Whether the setting `key` means anything to it.
    pub fn reads(self, key: &str) -> bool {
        let is_in = |list: &str| {
            list.split_whitespace().any(|it| {
                key.strip_prefix(it).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
            })
        };
        match self {
            Self::Downlink => !is_in("pusch selection") && !is_in(OF_UPLINK_COMP),
            _ if is_in(COMMON) => true,
            Self::Pusch => is_in("pusch cell.fft_size receiver.arithmetic receiver.estimator"),
            Self::UplinkComp => is_in("pusch cell.fft_size") || is_in(OF_UPLINK_COMP),
            Self::AntennaSelection => is_in(
                "selection cell.antennas receiver.estimator pdsch.mcs pdsch.format pdsch.subband_prbs",
            ),
        }
    }
}
