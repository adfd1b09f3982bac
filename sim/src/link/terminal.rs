//! The receiver: from what arrives to soft bits, and to reports.

use bittrue_golden::Error;
use bittrue_golden::downlink::blocks::{Demapped, FloatDecoder, Plan, Precoders};
use bittrue_golden::downlink::{Cell, Chain, Complex64, Detector, Received, Signal};

use super::Link;
use super::air::Arrival;
use super::feedback::Report;
use super::schedule::Slot;
use super::settings::{ArithmeticName, DecoderName, DetectorName, EstimatorName, SchemeName};

/// The share of a measured frequency error that the oscillator takes up.
const TRACKING_GAIN: f64 = 0.4;

pub(super) struct Terminal<'a> {
    link: &'a Link,
    pub(super) chain: Chain,
    /// What its oscillator takes out.
    offset_hz: f64,
    /// What its gain control did to the latest subframe.
    gain: f64,
}

impl<'a> Terminal<'a> {
    pub(super) fn new(link: &'a Link) -> Self {
        let settings = &link.settings.receiver;
        let chain =
            Chain::new(&link.design, link.fixed).with_float_decoder(match settings.decoder {
                DecoderName::MaxLogMap => FloatDecoder::MaxLogMap,
                DecoderName::LogMap => FloatDecoder::LogMap,
                DecoderName::Map => FloatDecoder::Map,
            });
        Self { link, chain, offset_hz: 0.0, gain: 1.0 }
    }

    /// The received grids.
    pub(super) fn front_end(&mut self, arrival: Arrival) -> Result<Signal, Error> {
        let (settings, size) = (&self.link.settings.receiver, self.link.schedule.fft_size);
        match arrival {
            Arrival::Grids(mut grids) => {
                if settings.arithmetic == ArithmeticName::Fixed {
                    self.gain = (grids.len() as f64
                        / grids.iter().map(Complex64::norm_sqr).sum::<f64>())
                    .sqrt();
                    grids.iter_mut().for_each(|value| *value *= self.gain);
                }
                Ok(Signal::from_complex(grids))
            }
            Arrival::Samples(antennas) => {
                let (mut samples, gain) = self.chain.adc_with_gain(size, &antennas);
                self.gain = gain;
                if settings.tracks_frequency {
                    samples = self.chain.retune(size, &samples, self.offset_hz);
                }
                self.chain.fft(self.link.schedule.cell(), size, &samples)
            }
        }
    }

    /// `grids` with the channel of the ports that `plan` is sent on. Only an ideal estimator
    /// looks at `true_gains` and `precoders`.
    pub(super) fn estimate(
        &mut self,
        grids: Signal,
        (slot, plan): (&Slot, &Plan),
        true_gains: &[Complex64],
        precoders: Option<&Precoders>,
    ) -> Result<Received, Error> {
        let (link, settings) = (self.link, &self.link.settings.receiver);
        let is_dmrs = link.scheme == SchemeName::Dmrs;
        let wiener = (settings.estimator == EstimatorName::Wiener).then_some(&*link.wiener);
        let received = if settings.estimator == EstimatorName::Ideal {
            let gains = match precoders.filter(|_| is_dmrs) {
                Some(precoders) => through(true_gains, link.schedule.cell(), precoders),
                None => true_gains.into(),
            };
            let loaded = link.interferers.iter().filter(|it| !it.settings.blank);
            let noise = link.noise_power + loaded.map(|it| it.power).sum::<f64>();
            let channel = Signal::from_complex(gains.into_iter().map(|gain| gain * self.gain));
            Received::known(&slot.subframe, grids, channel, noise * self.gain.powi(2))?
        } else if is_dmrs {
            self.chain.estimate_from_dmrs(
                plan,
                grids,
                wiener.map(|it| (it, settings.bundle_prbs)),
            )?
        } else {
            self.chain.estimate_from_crs(&slot.subframe, grids, wiener)?
        };
        if settings.tracks_frequency {
            self.offset_hz += TRACKING_GAIN * self.chain.frequency_error(&received);
        }
        Ok(received)
    }

    /// The code words of `plan`; and, if one is `wanted`, a report.
    pub(super) fn detect(
        &mut self,
        received: Received,
        (slot, plan): (&Slot, &Plan),
        true_gains: &[Complex64],
        wanted: bool,
    ) -> Result<(Vec<Demapped>, Option<Report>), Error> {
        let (link, settings) = (self.link, &self.link.settings.receiver);
        let whitened = (settings.detector == DetectorName::Irc)
            .then(|| self.chain.whiten(&received, &plan.pilots()))
            .transpose()?;
        let detector = match settings.detector {
            DetectorName::Zf => Detector::ZeroForcing,
            DetectorName::Ml => Detector::MaximumLikelihood,
            _ => Detector::Mmse,
        };
        let demapped =
            self.chain.demap_pdsch(whitened.as_ref().unwrap_or(&received), plan, detector)?;
        let prbs = slot.allocation.slot(0);
        let report_on =
            |it: &Received| link.report(it.channel().as_complex(), it.noise_power(), prbs);
        let report = match (link.scheme, settings.estimator) {
            _ if !wanted => None,
            (SchemeName::Dmrs, _) if !slot.has_csi_rs => None,
            (SchemeName::Dmrs, EstimatorName::Ideal) => {
                Some(link.report(true_gains, received.noise_power() / self.gain.powi(2), prbs))
            }
            (SchemeName::Dmrs, _) => {
                Some(report_on(&self.chain.estimate_from_csi_rs(received, &slot.subframe)))
            }
            _ => Some(report_on(whitened.as_ref().unwrap_or(&received))),
        };
        Ok((demapped, report))
    }
}

/// Each layer's channel, from each antenna's `gains`.
fn through(gains: &[Complex64], cell: &Cell, precoders: &Precoders) -> Vec<Complex64> {
    let ((antennas, layers), subcarriers) = (precoders.at(0).shape(), cell.bandwidth.subcarriers());
    let length = gains.len() / antennas;
    let mut sums = vec![Complex64::ZERO; layers * length];
    for (layer, sums) in sums.chunks_mut(length).enumerate() {
        for (antenna, gains) in gains.chunks(length).enumerate() {
            let weights: Vec<_> =
                (0..subcarriers).map(|k| precoders.at(k)[(antenna, layer)]).collect();
            for ((sum, gain), weight) in sums.iter_mut().zip(gains).zip(weights.iter().cycle()) {
                *sum += gain * weight;
            }
        }
    }
    sums
}
