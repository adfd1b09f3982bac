//! Warnings about valid links that may decode nothing, and which design keys a link uses.

use bittrue_golden::downlink::blocks::Matrix;

use super::{Correction, CrsInterference, DetectorName, Link, PrecoderName, SchemeName};
use crate::channel::Model;
use crate::runner::trial_rng;
use crate::warnings::code_rate_warning;

/// A layer whose gain is under this lies in the channel's null.
const NULL_GAIN: f64 = 1e-3;

impl Link {
    pub(crate) fn warnings(&self) -> Vec<String> {
        [self.code_rate_warning(), self.null_warning(), self.hardware_warning()]
            .into_iter()
            .flatten()
            .collect()
    }

    /// A streaming design has no form of its own for some stages, and borrows the general one.
    fn hardware_warning(&self) -> Option<String> {
        let receiver = &self.settings.receiver;
        let borrowed = [
            (self.layers > 2, "the detector of more than two layers"),
            (receiver.detector == DetectorName::Ml && self.layers > 1, "the ML detector"),
            (
                receiver.detector == DetectorName::Irc && receiver.antennas > 2,
                "IRC on more than two antennas",
            ),
            (receiver.crs_interference == CrsInterference::Cancel, "the CRS canceller"),
        ];
        let (_, stage) = borrowed.into_iter().find(|it| it.0 && self.design.is_streaming())?;
        Some(format!(
            "{stage} has no streaming form, so it runs with arithmetic that does not fit DSP slices"
        ))
    }

    /// There is no warning with CQI reports, which choose a feasible rate.
    fn code_rate_warning(&self) -> Option<String> {
        let settings = &self.settings;
        if self.format.is_uncoded() || settings.feedback.cqi {
            return None;
        }
        let of_subframe = |number: usize| {
            let [tbs, coded_bits] = self.sizes(number).ok()??;
            Some((number, coded_bits, code_rate_warning(tbs, coded_bits)?))
        };
        let over_limit = Vec::from_iter((0..10).filter_map(of_subframe));
        let (worst, _, why) = over_limit.iter().min_by_key(|(_, coded_bits, _)| *coded_bits)?;
        let numbers = Vec::from_iter(over_limit.iter().map(|it| it.0.to_string())).join(", ");
        let remedy = match settings.pdsch.format {
            Some(_) => "lower the rate in pdsch.format",
            None => {
                "lower pdsch.mcs or cell.control_symbols, or leave them out with pdsch.subframes"
            }
        };
        Some(format!(
            "first transmissions may fail at any SNR in subframes {numbers}: in subframe {worst}, {why}; {remedy}"
        ))
    }

    /// A channel without fading is a constant matrix, and a precoder may steer a layer into its
    /// null.
    fn null_warning(&self) -> Option<String> {
        let (settings, layers) = (&self.settings, self.layers);
        let (ports, antennas) = (settings.cell.antennas, settings.receiver.antennas);
        let is_precoded = matches!(self.scheme, SchemeName::Codebook | SchemeName::Dmrs);
        let is_chosen = settings.feedback.pmi || settings.pdsch.mode.is_some();
        if !matches!(settings.channel.model, Model::Awgn | Model::Hst) || is_chosen {
            return None;
        }
        let gains = self.channel.draw(&mut trial_rng(0, 0, 0)).gains(0.0);
        let channel = Matrix::from_column_slice(antennas, ports, &gains);
        let is_null = |precoder: &Matrix| (&channel * precoder).singular_values().min() < NULL_GAIN;
        let (what, remedy) = match settings.pdsch.precoder {
            _ if self.scheme == SchemeName::Cdd && layers > 1 && ports > antennas => {
                // TS 36.211 §6.3.4.2.2: four ports cycle through precoders 12 to 15.
                self.codebooks.all(layers).skip(12).find(|it| is_null(it))?;
                ("a precoder of the CDD cycle", "raise receiver.antennas".into())
            }
            _ if !is_precoded => return None,
            PrecoderName::Svd => return None,
            PrecoderName::Random => {
                self.codebooks.all(layers).find(|it| is_null(it))?;
                ("some of the random precoders", "set feedback.pmi = true".into())
            }
            PrecoderName::Fixed | PrecoderName::Identity => {
                is_null(&self.constant_precoder(layers)).then_some(())?;
                let better = self.codebooks.all(layers).position(|it| !is_null(it))?;
                (
                    "the precoder",
                    format!("set pdsch.codebook_index = {better} or feedback.pmi = true"),
                )
            }
        };
        Some(format!(
            "with {what}, a layer lies in the null of this channel's constant matrix, and does not \
             arrive at any SNR; {remedy}, or choose a fading channel.model"
        ))
    }

    /// Whether its fixed-point receiver inverts or factors a matrix.
    pub(crate) fn uses_matrices(&self) -> bool {
        let (settings, detector) = (&self.settings, self.settings.receiver.detector);
        if self.design.is_streaming() {
            return self.hardware_warning().is_some();
        }
        self.layers > 1 && self.scheme != SchemeName::Diversity
            || settings.pdsch.co_scheduled
            || !matches!(detector, DetectorName::Mrc | DetectorName::Mmse | DetectorName::Zf)
    }

    /// Whether the receiver uses the NCO to rotate samples or subcarriers.
    pub(crate) fn uses_oscillator(&self) -> bool {
        let receiver = &self.settings.receiver;
        receiver.tracks_frequency
            || receiver.crs_interference == CrsInterference::Cancel
            || [receiver.channel_correction, receiver.pmi_correction] != [Correction::Off; 2]
    }
}
