//! The metrics that studies measure.

use crate::measurements::{Kind, Metric};

const fn metric(name: &'static str, label: &'static str, kind: Kind) -> Metric {
    Metric { name, label, kind }
}

/// All metrics. Each point has a subset of them.
pub const METRICS: &[Metric] = &[
    metric("ber", "BER", Kind::Rate),
    metric("bler", "BLER", Kind::Rate),
    metric("residual_bler", "BLER after HARQ", Kind::Rate),
    metric("throughput_mbps", "Throughput (Mbit/s)", Kind::Mean),
    metric("throughput_pct", "Throughput (% of maximum)", Kind::Percent),
    metric("efficiency", "Spectral efficiency (bits per data RE)", Kind::Mean),
    metric("evm_pct", "EVM (%)", Kind::RmsPercent),
    metric("raw_ber", "BER before decoding", Kind::Rate),
    metric("iterations", "Turbo iterations", Kind::Mean),
    metric("layers", "Layers", Kind::Mean),
    // In a transmission mode.
    metric("evm_db", "EVM (dB)", Kind::Decibels),
    metric("pmi_errors", "PMI error rate", Kind::Rate),
    metric("pmi_share", "Share of the watched PMIs (%)", Kind::Percent),
    metric("offset_rmse_us", "Timing offset RMS error (µs)", Kind::Rms),
    metric("additions", "Complex additions per subband", Kind::Mean),
    metric("multiplications", "Complex multiplications per subband", Kind::Mean),
    // Of uplink-comp.
    metric("mse_db", "Channel estimate MSE (dB)", Kind::Decibels),
    metric("mse_over_theory", "MSE relative to theory", Kind::Mean),
    metric("interpolation_mse_db", "Interpolation MSE in theory (dB)", Kind::Decibels),
    metric("noise_mse_db", "Noise MSE in theory (dB)", Kind::Decibels),
    metric("degradation_db", "SNR degradation (dB)", Kind::Decibels),
    metric("snr_loss_db", "SNR lost to errors and pilots (dB)", Kind::Decibels),
    metric("pilot_boost", "Pilot boost", Kind::Mean),
    metric("shift", "Cyclic shift (samples)", Kind::Mean),
    // Of antenna-selection.
    metric("candidates", "Candidates per subband", Kind::Mean),
    metric("flops", "Flops per subcarrier", Kind::Mean),
    metric("feedback_bits", "Feedback bits per subband", Kind::Mean),
    // Of system.
    metric("cell_efficiency", "Cell efficiency (bit/s/Hz)", Kind::Mean),
    metric("edge_efficiency", "Edge efficiency (bit/s/Hz)", Kind::Percentile("user_efficiency", 5)),
    metric("user_mbps", "Mean UE throughput (Mbit/s)", Kind::Mean),
    metric("median_mbps", "Median UE throughput (Mbit/s)", Kind::Percentile("user_mbps", 50)),
    metric("edge_mbps", "Cell-edge UE throughput (Mbit/s)", Kind::Percentile("user_mbps", 5)),
    metric("fairness", "Jain's index", Kind::Mean),
    metric(
        "coupling_loss_db",
        "Median coupling loss (dB)",
        Kind::Percentile("coupling_loss_db", 50),
    ),
    metric("geometry_db", "Median geometry (dB)", Kind::Percentile("geometry_db", 50)),
    metric("sinr_db", "Mean SINR of transmissions (dB)", Kind::Decibels),
    metric("load_pct", "Resource blocks in use (%)", Kind::Percent),
    metric("pico_pct", "Users of pico cells (%)", Kind::Percent),
    metric("cooperation_pct", "Resource blocks sent in cooperation (%)", Kind::Percent),
    // Of beamforming.
    metric("beam_deg", "Main beam (°)", Kind::Signed),
    metric("side_lobe_db", "Highest side lobe (dB)", Kind::Signed),
    // Of visible-light.
    metric("capacity", "Sum capacity (bit/s/Hz)", Kind::Mean),
    metric("thesis_capacity", "Sum capacity by Luo's formula (bit/s/Hz)", Kind::Mean),
    metric("conjugate_pct", "Conjugate precoders (%)", Kind::Percent),
    metric("rank", "Rank of the channel", Kind::Mean),
    metric("gain", "Channel gain from all LEDs", Kind::Mean),
    metric("received_uw", "Received optical power (µW)", Kind::Mean),
    metric("blind_pct", "Users who see no LED (%)", Kind::Percent),
    metric("clipped_pct", "Clipped samples (%)", Kind::Percent),
];

/// The samples whose distributions are drawn, each with its name in plots.
pub const DISTRIBUTIONS: &[(&str, &str)] = &[
    ("coupling_loss_db", "Coupling loss (dB)"),
    ("geometry_db", "Geometry (dB)"),
    ("user_mbps", "User throughput (Mbit/s)"),
];
