//! The figures that studies measure.

use crate::measurements::{Kind, Metric};

const fn metric(name: &'static str, label: &'static str, kind: Kind) -> Metric {
    Metric { name, label, kind }
}

/// Each point has some of them.
pub const METRICS: &[Metric] = &[
    metric("ber", "BER", Kind::Rate),
    metric("bler", "BLER", Kind::Rate),
    metric("residual_bler", "BLER after HARQ", Kind::Rate),
    metric("throughput_mbps", "Throughput (Mbit/s)", Kind::Mean),
    metric("throughput_pct", "Throughput (% of the most)", Kind::Percent),
    metric("efficiency", "Bits per data element", Kind::Mean),
    metric("evm_pct", "EVM (%)", Kind::RmsPercent),
    metric("raw_ber", "BER before decoding", Kind::Rate),
    metric("iterations", "Turbo iterations", Kind::Mean),
    metric("layers", "Layers", Kind::Mean),
    // In a transmission mode.
    metric("evm_db", "EVM (dB)", Kind::Decibels),
    metric("pmi_errors", "PMI error rate", Kind::Rate),
    metric("pmi_share", "Share of the watched PMIs (%)", Kind::Percent),
    metric("offset_rmse_us", "Timing offset's RMS error (µs)", Kind::Rms),
    metric("additions", "Complex additions a subband", Kind::Mean),
    metric("multiplications", "Complex multiplications a subband", Kind::Mean),
    // Of uplink-comp.
    metric("mse_db", "Estimate's mean square error (dB)", Kind::Decibels),
    metric("mse_over_theory", "That error over its closed form", Kind::Mean),
    metric("interpolation_mse_db", "Its interpolation part, in closed form (dB)", Kind::Decibels),
    metric("noise_mse_db", "Its noise part, in closed form (dB)", Kind::Decibels),
    metric("degradation_db", "SNR degradation (dB)", Kind::Decibels),
    metric("snr_loss_db", "SNR lost to errors and pilots (dB)", Kind::Decibels),
    metric("pilot_boost", "Pilot boost", Kind::Mean),
    metric("shift", "Cyclic shift (samples)", Kind::Mean),
    // Of antenna-selection.
    metric("candidates", "Candidates a subband", Kind::Mean),
    metric("flops", "Flops a subcarrier", Kind::Mean),
    metric("feedback_bits", "Feedback bits a subband", Kind::Mean),
];
