//! The UE's receiver: from the received subframe to LLRs and CSI reports.

use bittrue_golden::downlink::blocks::{
    Canceller, Covariance, Demapped, FloatDecoder, Plan, Precoders, Slope, SlopeEstimator, csi_rs,
};
use bittrue_golden::downlink::{Cell, Chain, Complex64, Detector, Received, Signal, Stages};
use bittrue_golden::steps::{
    Adc, CancelCrs, DemapBiased, DemapPdsch, DemapWithInterferers, Derotate, DetectCoScheduledUe,
    Digitised, EstimateFromCrs, EstimateFromDmrs, EstimateFromPilots, EstimateJointly,
    EstimateSlope, Estimator, MeasureCfo, OfdmDemodulate, RemoveSlope, Whiten,
};
use bittrue_golden::{Design, Error};
use rand::RngExt;

use super::Link;
use super::feedback::Report;
use super::point_selection::TimingOffsets;
use super::propagation::{RxSubframe, TrueCsi};
use super::schedule::DataSubframe;
use super::settings::*;
use crate::drop_seed::{DropSeed, Purpose};

/// The gain of the CFO tracking loop.
const TRACKING_GAIN: f64 = 0.4;
/// A streaming receiver starts each drop with errors of up to this many seconds and Hz, as a coarse
/// cell search would leave them.
const FIRST_ERRORS: [f64; 2] = [2e-6, 200.0];

pub(super) struct Ue<'a> {
    link: &'a Link,
    pub(super) chain: Chain,
    /// The CFO that the NCO currently removes, and the samples by which the receiver's timing is
    /// late. A streaming receiver's own corrections come on top.
    offset_hz: f64,
    delay: i64,
    /// The time of the subframe after the latest, in ms.
    next_ms: u64,
    /// The AGC gain of the latest subframe.
    gain: f64,
    /// The latest timing offset estimates.
    pub(super) timing_offsets: TimingOffsets,
    /// One CRS canceller for each blank cell, strongest first.
    cancellers: Vec<Canceller>,
    /// Whether each RE's LLRs are erased. Empty if none are.
    is_erased: Vec<bool>,
}

impl<'a> Ue<'a> {
    pub(super) fn new(link: &'a Link, drop_seed: DropSeed) -> Result<Self, Error> {
        let settings = &link.settings.receiver;
        let chain =
            link.settings.receiver_chain(&link.design, link.fixed).with_framing(link.framing());
        let (cell, mut blank) = (
            link.schedule.cell(),
            Vec::from_iter(link.interferers.iter().filter(|it| it.settings.blank)),
        );
        blank.sort_by(|a, b| b.power.total_cmp(&a.power));
        let (mut cancellers, mut is_erased) = (Vec::new(), Vec::new());
        for interferer in blank {
            match settings.crs_interference {
                CrsInterference::Cancel => cancellers.push(Canceller::new(
                    interferer.cell,
                    link.schedule.fft_size,
                    settings.average_subframes,
                    settings.average_pilots,
                )?),
                CrsInterference::Erase => {
                    is_erased.resize(cell.elements(), false);
                    interferer
                        .crs_collisions(cell)
                        .into_iter()
                        .for_each(|it| is_erased[it.index(cell)] = true);
                }
                CrsInterference::Ignore | CrsInterference::Perfect => {}
            }
        }
        let rng = &mut drop_seed.rng(Purpose::Acquisition, 0);
        let [seconds, offset_hz] = FIRST_ERRORS.map(|most| {
            if link.design.is_streaming() { rng.random_range(-most..most) } else { 0.0 }
        });
        Ok(Self {
            link,
            chain,
            offset_hz,
            delay: (seconds * link.schedule.fft_size.sample_rate()).round() as i64,
            next_ms: 0,
            gain: 1.0,
            timing_offsets: TimingOffsets::default(),
            cancellers,
            is_erased,
        })
    }

    /// The received grids of the subframe that starts at `ms`.
    pub(super) fn front_end(
        &mut self,
        received_subframe: RxSubframe,
        ms: u64,
    ) -> Result<Signal, Error> {
        let (settings, size) = (&self.link.settings.receiver, self.link.schedule.fft_size);
        match received_subframe {
            RxSubframe::Grids(mut grids) => {
                if settings.arithmetic == ArithmeticName::Fixed {
                    self.gain = (grids.len() as f64
                        / grids.iter().map(Complex64::norm_sqr).sum::<f64>())
                    .sqrt();
                    grids.iter_mut().for_each(|value| *value *= self.gain);
                }
                Ok(Signal::from_complex(grids))
            }
            RxSubframe::Samples(mut antennas) => {
                if std::mem::replace(&mut self.next_ms, ms + 1) != ms {
                    self.chain.skip_subframes();
                }
                // The channel takes a subframe to repeat, so the samples beyond its ends are its own.
                let (tracking, length) = (self.chain.tracking(), size.subframe_samples());
                let delay = (self.delay + tracking.delay(size)).rem_euclid(length as i64);
                antennas.iter_mut().for_each(|it| it.rotate_left(delay as usize));
                let (cell, is_streaming) =
                    (self.link.schedule.cell(), self.link.design.is_streaming());
                let level =
                    if is_streaming { size.adc_level(cell.bandwidth.subcarriers()) } else { 1.0 };
                let Digitised { mut samples, gain } =
                    self.chain.run(Adc { size, antennas: &antennas, level })?;
                for canceller in &mut self.cancellers {
                    samples = self.chain.run(CancelCrs {
                        canceller,
                        subframe: (ms % 10) as usize,
                        samples: &samples,
                        gain_change: gain / self.gain,
                    })?;
                }
                self.gain = gain;
                if settings.tracks_frequency || is_streaming {
                    samples = self.chain.run(Derotate {
                        samples: &samples,
                        length,
                        phase_step: size.phase_step(self.offset_hz) + tracking.phase_step(size),
                    })?;
                }
                self.chain.run(OfdmDemodulate { cell, size, samples: &samples })
            }
        }
    }

    /// Removes the timing offset of the point on `path` from `grids`, if that is enabled. Only the
    /// ideal correction uses the true `offset`.
    pub(super) fn correct_timing_offset(
        &mut self,
        grids: Signal,
        plan: &Plan,
        path: usize,
        offset: f64,
    ) -> Result<Signal, Error> {
        let settings = &self.link.settings.receiver;
        if [settings.channel_correction, settings.pmi_correction].contains(&Correction::Estimated) {
            self.timing_offsets.set(
                path,
                self.chain.run(EstimateSlope {
                    plan,
                    grids: &grids,
                    estimator: slope_estimator(settings),
                })?,
            );
        }
        let slope = match settings.channel_correction {
            Correction::Off => return Ok(grids),
            Correction::Estimated => self.timing_offsets.of_path(path),
            Correction::Ideal => Slope::of_delay(offset),
        };
        self.chain.run(RemoveSlope { cell: self.link.schedule.cell(), grids: &grids, slope })
    }

    /// Whether it takes another UE to be co-scheduled. Only a streaming receiver must find that out.
    /// With DMRS it also measures the channel on the CRS, for `estimate`.
    pub(super) fn sees_other_ue(
        &mut self,
        grids: &Signal,
        plan: &Plan,
        layers: usize,
    ) -> Result<bool, Error> {
        if !self.link.design.is_streaming() || self.link.scheme != SchemeName::Dmrs {
            return Ok(self.link.settings.pdsch.co_scheduled);
        }
        let received = &self.chain.run(EstimateFromCrs::of(
            plan.subframe,
            grids.clone(),
            Estimator::LeastSquares,
        ))?;
        let can_separate = layers == 1 && self.link.settings.receiver.antennas > 1;
        Ok(can_separate && self.chain.run(DetectCoScheduledUe { plan, received })?)
    }

    /// Estimates the channel of the ports of `plan`, followed by the interferers' channels if the
    /// detector needs them. Only the ideal estimator uses `true_csi` and `precoders`.
    pub(super) fn estimate(
        &mut self,
        grids: Signal,
        (scheduled, plan): (&DataSubframe, &Plan),
        true_csi: &TrueCsi,
        precoders: Option<&Precoders>,
    ) -> Result<Received, Error> {
        let (link, settings) = (self.link, &self.link.settings.receiver);
        let (is_dmrs, bundle_prbs) = (link.scheme == SchemeName::Dmrs, settings.bundle_prbs);
        let estimator = match settings.estimator {
            EstimatorName::Wiener => Estimator::Wiener(&link.wiener),
            EstimatorName::Linear => Estimator::Linear,
            _ => Estimator::LeastSquares,
        };
        let received = match settings.estimator {
            EstimatorName::Ideal => {
                self.genie_estimate(grids, scheduled, true_csi, precoders.filter(|_| is_dmrs))
            }
            EstimatorName::Joint => {
                let others = &self.neighbours();
                self.chain.run(EstimateJointly { plan, grids, others, bundle_prbs })
            }
            _ if is_dmrs => {
                self.chain.run(EstimateFromDmrs { plan, grids, estimator, bundle_prbs })
            }
            _ => self.chain.run(EstimateFromCrs::of(&scheduled.subframe, grids, estimator)),
        }?;
        if settings.tracks_frequency && !link.design.is_streaming() {
            self.offset_hz += TRACKING_GAIN * self.chain.run(MeasureCfo { received: &received })?;
        }
        Ok(received)
    }

    /// The perfect-CSI estimate. Interferers count as noise unless the detector uses their
    /// channels.
    fn genie_estimate(
        &self,
        grids: Signal,
        scheduled: &DataSubframe,
        true_csi: &TrueCsi,
        precoders: Option<&Precoders>,
    ) -> Result<Received, Error> {
        let (link, cell) = (self.link, self.link.schedule.cell());
        let seen = |gains: &[Complex64], precoders: Option<&Precoders>, amplitude: f64| {
            let gains =
                precoders.map_or_else(|| gains.into(), |it| precoded_channel(gains, cell, it));
            gains.into_iter().map(move |gain| gain * amplitude)
        };
        let (mut channel, mut noise) =
            (Vec::from_iter(seen(true_csi.gains, precoders, self.gain)), 0.0);
        for ((_, interferer), other) in link.loaded_interferers().zip(&true_csi.others) {
            match link.settings.receiver.detector.needs_interferer_csi() {
                true => channel.extend(seen(
                    other.gains,
                    other.precoders,
                    self.gain * interferer.power.sqrt(),
                )),
                false => noise += interferer.power,
            }
        }
        let noise = (link.noise_power + noise) * self.gain.powi(2);
        Received::known(&scheduled.subframe, grids, Signal::from_complex(channel), noise)
    }

    fn neighbours(&self) -> Vec<Cell> {
        self.link.loaded_interferers().map(|(_, it)| it.cell).collect()
    }

    /// Whitens the interference in `received`, if the detector needs that.
    fn whitened(&mut self, received: &Received, plan: &Plan) -> Result<Option<Received>, Error> {
        let settings = &self.link.settings.receiver;
        let pilots;
        let covariance = match (settings.detector, settings.covariance) {
            (DetectorName::BiasedMmse, _) | (DetectorName::Irc, CovarianceName::Data) => {
                Covariance::Data(&plan.elements)
            }
            (DetectorName::Irc, name) => {
                pilots = plan.pilots();
                if name == CovarianceName::Dmrs {
                    Covariance::Dmrs(&pilots[0])
                } else {
                    Covariance::Pilots(&pilots)
                }
            }
            (detector, _)
                if detector.needs_interferer_csi()
                    && settings.estimator == EstimatorName::Joint =>
            {
                pilots = plan.colliding_dmrs(&self.neighbours())?;
                Covariance::Joint(&pilots)
            }
            _ => return Ok(None),
        };
        self.chain
            .run(Whiten { received, covariance, loading_bits: settings.loading_bits })
            .map(Some)
    }

    fn demap(
        &mut self,
        received: &Received,
        plan: &Plan,
        true_csi: &TrueCsi,
    ) -> Result<Vec<Demapped>, Error> {
        let modulations: Vec<_> = true_csi.others.iter().map(|it| it.modulation).collect();
        let (chain, name) = (&mut self.chain, self.link.settings.receiver.detector);
        let detector = match name {
            DetectorName::Zf => Detector::ZeroForcing,
            DetectorName::Ml => Detector::MaximumLikelihood,
            _ => Detector::Mmse,
        };
        let modulations = (name == DetectorName::Slic).then_some(&modulations[..]);
        let mut demapped = match name {
            DetectorName::BiasedMmse => chain.run(DemapBiased { received, plan }),
            _ if name.needs_interferer_csi() => {
                chain.run(DemapWithInterferers { received, plan, modulations })
            }
            _ => chain.run(DemapPdsch { received, plan, detector }),
        }?;
        if !self.is_erased.is_empty() {
            let cell = self.link.schedule.cell();
            let mut erased: Vec<_> =
                plan.elements.iter().map(|it| self.is_erased[it.index(cell)]).collect();
            if self.link.scheme == SchemeName::Diversity {
                // Alamouti's combiner spreads an element over both symbols of its pair.
                erased.chunks_mut(2).for_each(|pair| pair.fill(pair.contains(&true)));
            }
            for Demapped { soft, .. } in &mut demapped {
                soft.erase_where(&erased, soft.len() / erased.len());
            }
        }
        Ok(demapped)
    }

    /// Demaps the codewords of `plan`, and computes a CSI report if one is `wanted`.
    pub(super) fn detect(
        &mut self,
        received: Received,
        (scheduled, plan): (&DataSubframe, &Plan),
        true_csi: &TrueCsi,
        wanted: bool,
    ) -> Result<(Vec<Demapped>, Option<Report>), Error> {
        let (link, settings) = (self.link, &self.link.settings.receiver);
        let whitened = self.whitened(&received, plan)?;
        let demapped = self.demap(whitened.as_ref().unwrap_or(&received), plan, true_csi)?;
        let prbs = scheduled.allocation.slot(0);
        let report_on =
            |it: &Received| link.report(it.channel().as_complex(), it.noise_power(), prbs);
        let report = match (link.scheme, settings.estimator) {
            _ if !wanted => None,
            (SchemeName::Dmrs, _) if !scheduled.has_csi_rs => None,
            (SchemeName::Dmrs, EstimatorName::Ideal) => {
                Some(link.report(true_csi.gains, received.noise_power() / self.gain.powi(2), prbs))
            }
            (SchemeName::Dmrs, _) => {
                let ports = &csi_rs(&scheduled.subframe);
                Some(report_on(&self.chain.run(EstimateFromPilots { received, ports })?))
            }
            _ => Some(report_on(whitened.as_ref().unwrap_or(&received))),
        };
        Ok((demapped, report))
    }
}

impl ReceiverSettings {
    pub(crate) fn fixed_stages(&self) -> Stages {
        if self.arithmetic == ArithmeticName::Fixed { Stages::ALL } else { Stages::NONE }
    }
}

impl LinkSettings {
    pub(crate) fn receiver_chain(&self, design: &Design, fixed: Stages) -> Chain {
        let chain = Chain::new(design, fixed).with_float_decoder(match self.receiver.decoder {
            DecoderName::MaxLogMap => FloatDecoder::MaxLogMap,
            DecoderName::LogMap => FloatDecoder::LogMap,
            DecoderName::Map => FloatDecoder::Map,
        });
        self.inputs.replacement.iter().fold(chain, |chain, it| it.clone().applied_to(chain))
    }
}

pub(super) fn slope_estimator(settings: &ReceiverSettings) -> SlopeEstimator {
    SlopeEstimator {
        spacing: settings.offset_spacing,
        bundle: settings.bundle_prbs,
        averages_angles: settings.offset_estimator == OffsetEstimatorName::MeanOfAngles,
    }
}

/// The effective channel H·W of each layer, from each antenna's `gains`.
fn precoded_channel(gains: &[Complex64], cell: &Cell, precoders: &Precoders) -> Vec<Complex64> {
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
