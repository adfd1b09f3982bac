//! What a drop counts, and the figures that come of it.

use super::Link;
use crate::channel::Model;
use crate::measurements::{Kind, Metric, Share, Trial};

/// The figures of a link.
pub const METRICS: &[Metric] = &[
    Metric { name: "ber", label: "BER", kind: Kind::Rate },
    Metric { name: "bler", label: "BLER", kind: Kind::Rate },
    Metric { name: "residual_bler", label: "BLER after HARQ", kind: Kind::Rate },
    Metric { name: "throughput_mbps", label: "Throughput (Mbit/s)", kind: Kind::Mean },
    Metric { name: "throughput_pct", label: "Throughput (% of the most)", kind: Kind::Percent },
    Metric { name: "efficiency", label: "Bits per data element", kind: Kind::Mean },
    Metric { name: "evm_pct", label: "EVM (%)", kind: Kind::RmsPercent },
    Metric { name: "raw_ber", label: "BER before decoding", kind: Kind::Rate },
    Metric { name: "iterations", label: "Turbo iterations", kind: Kind::Mean },
    Metric { name: "layers", label: "Layers", kind: Kind::Mean },
    Metric { name: "evm_db", label: "EVM (dB)", kind: Kind::Decibels },
    Metric { name: "pmi_errors", label: "PMI error rate", kind: Kind::Rate },
    Metric { name: "pmi_share", label: "Share of the watched PMIs (%)", kind: Kind::Percent },
    Metric { name: "offset_rmse_us", label: "Timing offset's RMS error (µs)", kind: Kind::Rms },
    Metric { name: "additions", label: "Complex additions a subband", kind: Kind::Mean },
    Metric {
        name: "multiplications",
        label: "Complex multiplications a subband",
        kind: Kind::Mean,
    },
];

#[derive(Default)]
pub(super) struct Counts {
    /// Of first transmissions.
    pub(super) bit_errors: Share,
    pub(super) block_errors: Share,
    /// Of the blocks whose HARQ ended.
    pub(super) residual_errors: Share,
    pub(super) raw_errors: Share,
    pub(super) error_energy: Share,
    pub(super) iterations: Share,
    /// Over the subframes.
    pub(super) layers: Share,
    /// Over their subbands.
    pub(super) pmi_errors: Share,
    pub(super) watched_pmis: Share,
    /// Squared, in µs.
    pub(super) offset_errors: Share,
    pub(super) delivered_bits: f64,
    pub(super) delivered_with_crc: f64,
    /// What would be delivered if no block failed.
    pub(super) offered_bits: f64,
    pub(super) data_elements: f64,
    pub(super) microseconds: f64,
}

impl Counts {
    /// In the order of `METRICS`. A share of nothing is a figure that this link lacks.
    pub(super) fn into_trial(self, link: &Link) -> Trial {
        let (is_uncoded, has_harq) =
            (link.format.is_uncoded(), link.settings.harq.transmissions > 1);
        let only_if =
            |is_there: bool, share: Share| if is_there { share } else { Share::default() };
        let coded = |part: f64, whole: f64| only_if(!is_uncoded, Share { part, whole });
        let has_mode = link.settings.pdsch.mode.is_some();
        let [additions, multiplications] =
            link.operations().map(|part| only_if(has_mode, Share { part, whole: 1.0 }));
        let shares = vec![
            if is_uncoded { self.raw_errors } else { self.bit_errors },
            self.block_errors,
            only_if(has_harq, self.residual_errors),
            coded(self.delivered_bits, self.microseconds),
            only_if(!link.settings.feedback.cqi, coded(self.delivered_bits, self.offered_bits)),
            coded(self.delivered_with_crc, self.data_elements),
            self.error_energy,
            only_if(!is_uncoded, self.raw_errors),
            self.iterations,
            only_if(link.settings.feedback.ri, self.layers),
            only_if(has_mode, self.error_energy),
            self.pmi_errors,
            only_if(!link.settings.comp.watched_pmis.is_empty(), self.watched_pmis),
            self.offset_errors,
            additions,
            multiplications,
        ];
        let errors = if is_uncoded { self.raw_errors } else { self.block_errors }.part as u64;
        let are_independent = link.is_memoryless() || link.settings.channel.model == Model::Awgn;
        Trial {
            shares,
            errors,
            independent_parts: if are_independent { self.layers.whole as u64 } else { 1 },
        }
    }
}
