//! Warnings before a run: design keys that it does not use, and links that cannot work.

use bittrue_golden::downlink::blocks::Segmentation;
use bittrue_golden::internals::OptionalKey;

use crate::transport::CRC_BITS;
use crate::units::HIGHEST_RATE;

/// The part of a transceiver that a design key describes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// The iteration limit, which float decoders have too.
    Iterations,
    /// The receiver's algorithms, in float too.
    Architecture,
    /// The fixed-point decoder's arithmetic.
    Decoder,
    /// The RTL alone: no decision depends on it.
    Hardware,
    /// The fixed-point transmitter.
    Transmitter,
    /// The ADC and the NCO, which work on samples.
    FrontEnd,
    /// The matrices of several layers or of interference.
    Matrix,
    /// The rest of the fixed-point receiver.
    Receiver,
}

impl Part {
    /// The part that a key of `DesignFields` describes.
    pub fn of(key: &str) -> Option<Self> {
        Some(match OptionalKey::stand_in(key) {
            _ if key == "architecture" => Self::Architecture,
            "iterations" => Self::Iterations,
            "lanes" | "lane_rule" | "warm_up" | "llr_bits" | "llr_mean" | "extrinsic_bits"
            | "extrinsic_scale" => Self::Decoder,
            "schedule" | "blocks_in_flight" | "input_width" | "output_width" | "soft_bits"
            | "metric_style" | "metric_bits" | "soft_buffers" | "max_tbs" => Self::Hardware,
            "grid_bits" | "dac_bits" => Self::Transmitter,
            "adc_bits" | "phase_bits" => Self::FrontEnd,
            "matrix_bits" => Self::Matrix,
            "coefficient_bits" | "fft_bits" | "channel_bits" | "symbol_bits" | "weight_bits"
            | "demap_bits" | "harq_bits" => Self::Receiver,
            _ => return None,
        })
    }

    /// Explains what such a key affects, for a run that does not use it.
    pub fn readers(self) -> &'static str {
        match self {
            Self::Iterations => "it is the turbo decoder's limit where no other is given",
            Self::Architecture => "it chooses the algorithms of a downlink or PUSCH receiver",
            Self::Decoder => "it is for the fixed-point turbo decoder",
            Self::Hardware => "it shapes the RTL, and changes no decoded bit",
            Self::Transmitter => "it is for the fixed-point transmitter, in test vectors",
            Self::FrontEnd => "it is for a fixed-point receiver's ADC or NCO, on samples",
            Self::Matrix => {
                "it is for the fixed-point downlink detector of several layers, or with irc or ml"
            }
            Self::Receiver => "it is for the fixed-point receiver before the decoder",
        }
    }
}

/// A warning if a transport block's code rate is too high to decode from one transmission.
pub fn code_rate_warning(tbs: usize, coded_bits: usize) -> Option<String> {
    let blocks = Segmentation::new(tbs).map_or(1, |it| it.sizes().count());
    let bits = tbs + CRC_BITS * if blocks > 1 { 1 + blocks } else { 1 };
    let rate = bits as f64 / coded_bits as f64;
    let verdict = match rate {
        ..=HIGHEST_RATE => return None,
        ..=1.0 => "above the 0.93 at which a UE must still decode",
        _ => "above 1, which no decoder can undo",
    };
    Some(format!(
        "{bits} bits with their CRCs go into {coded_bits} coded bits, a code rate of {rate:.2}, {verdict}"
    ))
}

#[cfg(test)]
mod tests {
    use bittrue_golden::DesignFields;

    use super::*;

    #[test]
    fn every_design_key_belongs_to_a_part_of_the_chain() {
        let fields = serde_json::json!(DesignFields::default());
        fields
            .as_object()
            .unwrap()
            .keys()
            .for_each(|key| assert!(Part::of(key).is_some(), "{key}"));
    }
}
