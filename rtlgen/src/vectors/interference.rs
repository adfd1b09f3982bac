//! The stimulus of the blocks that deal with another cell or with a timing offset. It has two
//! receive antennas.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use bittrue_golden::downlink::blocks::{
    Canceller, Covariance, SlopeEstimator, Tap, Wiener, sync_signals,
};
use bittrue_golden::downlink::{
    Cell, CellId, Chain, Complex64, Received, Scheme, Signal, SoftBuffer, Stages, Subframe,
};
use bittrue_golden::steps::{
    CancelCrs, CodedGrid, EstimateFromCrs, EstimateFromDmrs, EstimateSlope, Estimator,
    OfdmDemodulate, RemoveSlope, Whiten,
};
use bittrue_golden::{Design, Error};
use serde_json::{Value, json};

use super::scenario::{Downlink, noise_sample};
use crate::entry::Disturbance;
use crate::rng::StimulusRng;

const ANTENNAS: usize = 2;
const LOADING_BITS: u32 = 6;
const ESTIMATOR: SlopeEstimator = SlopeEstimator { spacing: 5, bundle: 1, averages_angles: false };
/// The canceller's moving average: subframes, and pilots to each side.
const AVERAGE: [usize; 2] = [4, 4];
/// The canceller searches in subframes 1 and 6.
const SUBFRAMES: usize = 8;
/// In samples of 1.92 MHz: 2.08 µs, and 0.26 ms.
const POINT_DELAY: usize = 4;
const CELL_DELAY: usize = 500;

type Antennas = Vec<Vec<Complex64>>;

impl Disturbance {
    /// What the block's RTL must be told, and what it should find.
    pub(super) fn constants(self, scenario: &Downlink) -> Result<Value, Error> {
        let samples = |delay: usize| delay * scenario.size().points() / 128;
        let mut constants = match self {
            Self::LoadedCell => json!({ "loading_bits": LOADING_BITS }),
            Self::TimingOffset => {
                json!({ "spacing": ESTIMATOR.spacing, "true_delay_samples": samples(POINT_DELAY) })
            }
            Self::BlankCell => json!({
                "interferer_id": scenario.neighbour()?.id.number(),
                "subframes": SUBFRAMES,
                "average_subframes": AVERAGE[0],
                "average_pilots": AVERAGE[1],
                "true_delay_samples": samples(CELL_DELAY),
            }),
        };
        constants["antennas"] = ANTENNAS.into();
        Ok(constants)
    }
}

impl Downlink<'_> {
    /// `tap`, for a block that deals with `disturbance`.
    pub(super) fn tap_with(
        &self,
        disturbance: Disturbance,
        (design, chain): (&Design, &mut Chain),
        rng: &mut StimulusRng,
    ) -> Result<(BTreeMap<String, Tap>, bool), Error> {
        let sender = &mut Chain::new(design, Stages::ALL);
        let (subframe, received) = match disturbance {
            Disturbance::BlankCell => self.cancelled(sender, chain, rng)?,
            _ => self.disturbed(disturbance, sender, chain, rng)?,
        };
        let (taps, buffers) =
            (chain.take_taps(), &mut [SoftBuffer::default(), SoftBuffer::default()]);
        let decoded =
            chain.decode_pdsch(&received, &subframe, &self.pdsch, self.detector, buffers)?;
        Ok((taps, decoded.iter().all(|block| block.crc_ok)))
    }

    fn neighbour(&self) -> Result<Cell, Error> {
        let mut cell = self.cell;
        cell.id = CellId::new((cell.id.number() + 1) % 504)?;
        Ok(cell)
    }

    /// The samples of `subframe`, with random data unless DMRS would meet the PSS.
    fn loaded(
        &self,
        sender: &mut Chain,
        subframe: &Subframe,
        rng: &mut StimulusRng,
    ) -> Result<Signal, Error> {
        let pdsch = &self.pdsch;
        let data =
            [(pdsch, pdsch.codewords.iter().map(|codeword| rng.bits(codeword.tbs)).collect())];
        let is_barred =
            subframe.number().is_multiple_of(5) && matches!(self.scheme, Scheme::Dmrs { .. });
        let grids = sender.resource_grid(subframe, &[], if is_barred { &[] } else { &data })?;
        sender.ofdm(subframe.cell(), self.size(), &grids)
    }

    /// Adds what arrives of `sent` through a flat channel, whose phase grows by `turns` from one
    /// receive antenna to the next.
    fn arrive(&self, sent: &Signal, turns: f64, antennas: &mut Antennas) {
        let (sent, length) = (sent.complex(), self.size().subframe_samples());
        for (to, antenna) in (0..).zip(antennas) {
            for (from, samples) in (0..).zip(sent.chunks(length)) {
                let gain = Complex64::cis(
                    TAU * f64::from(to) * (turns + f64::from(from) / 2.0)
                        + 0.7 * f64::from(from + 1),
                );
                antenna.iter_mut().zip(samples).for_each(|(sum, sample)| *sum += gain * sample);
            }
        }
    }

    fn noise(&self, rng: &mut StimulusRng) -> Antennas {
        (0..ANTENNAS)
            .map(|_| {
                (0..self.size().subframe_samples())
                    .map(|_| noise_sample(self.snr_db, rng))
                    .collect()
            })
            .collect()
    }

    fn disturbed(
        &self,
        disturbance: Disturbance,
        sender: &mut Chain,
        chain: &mut Chain,
        rng: &mut StimulusRng,
    ) -> Result<(Subframe, Received), Error> {
        let (subframe, pdsch, size, mut antennas) =
            (self.tapped_subframe()?, &self.pdsch, self.size(), self.noise(rng));
        let plan = pdsch.plan(&subframe)?;
        self.arrive(&self.loaded(sender, &subframe, rng)?, 0.0, &mut antennas);
        if disturbance == Disturbance::LoadedCell {
            let other = Subframe::new(self.neighbour()?, 0, self.subframe, self.cfi)?;
            self.arrive(&self.loaded(sender, &other, rng)?, 0.3, &mut antennas);
        } else {
            antennas.iter_mut().for_each(|it| it.rotate_right(POINT_DELAY * size.points() / 128));
        }
        let digitised = chain.adc(size, &antennas);
        let mut grids =
            chain.run(OfdmDemodulate { cell: &self.cell, size, samples: &digitised })?;
        if disturbance == Disturbance::TimingOffset {
            let slope =
                chain.run(EstimateSlope { plan: &plan, grids: &grids, estimator: ESTIMATOR })?;
            grids = chain.run(RemoveSlope { cell: &self.cell, grids: &grids, slope })?;
        }
        let wiener = Wiener::new(-0.3e-6..2e-6, 70.0, self.cell.prefix.symbols());
        let estimator = Estimator::Wiener(&wiener);
        let received = match self.scheme {
            Scheme::Dmrs { .. } => {
                if chain.design().is_streaming() {
                    let from_crs = EstimateFromCrs::of(&subframe, grids.clone(), estimator);
                    chain.tapping(|chain| chain.run(from_crs)).0?;
                }
                chain.run(EstimateFromDmrs { plan: &plan, grids, estimator, bundle_prbs: 1 })?
            }
            _ => chain.run(EstimateFromCrs::of(&subframe, grids, estimator))?,
        };
        match disturbance {
            Disturbance::LoadedCell => Ok((
                subframe,
                chain.run(Whiten {
                    received: &received,
                    covariance: Covariance::Pilots(&plan.pilots()),
                    loading_bits: LOADING_BITS,
                })?,
            )),
            _ => Ok((subframe, received)),
        }
    }

    /// Subframes from 0, with a constant AGC gain. It returns the last.
    fn cancelled(
        &self,
        sender: &mut Chain,
        chain: &mut Chain,
        rng: &mut StimulusRng,
    ) -> Result<(Subframe, Received), Error> {
        let (size, other) = (self.size(), self.neighbour()?);
        let length = size.subframe_samples();
        let mut streams = vec![vec![Complex64::ZERO; CELL_DELAY * size.points() / 128]; ANTENNAS];
        let mut pieces = Vec::new();
        for number in 0..SUBFRAMES {
            let mut grids = sender
                .run(CodedGrid {
                    subframe: &Subframe::new(other, 0, number, self.cfi)?,
                    data: &[],
                })?
                .grids
                .complex();
            sync_signals(&other, number)
                .concat()
                .iter()
                .for_each(|it| grids[it.element.index(&other)] = it.value);
            let (mut blank, mut antennas) =
                (vec![vec![Complex64::ZERO; length]; ANTENNAS], self.noise(rng));
            self.arrive(&sender.ofdm(&other, size, &Signal::from_complex(grids))?, 0.3, &mut blank);
            self.arrive(
                &self.loaded(sender, &Subframe::new(self.cell, 0, number, self.cfi)?, rng)?,
                0.0,
                &mut antennas,
            );
            for ((antenna, stream), blank) in antennas.iter_mut().zip(&mut streams).zip(blank) {
                stream.extend(blank);
                for (n, sum) in (number * length..).zip(antenna) {
                    *sum += stream[n]
                        * Complex64::from_polar(
                            2.0,
                            TAU * self.frequency_offset * n as f64 / size.sample_rate(),
                        );
                }
            }
            pieces.extend(antennas);
        }
        let (mut canceller, mut samples) =
            (Canceller::new(other, size, AVERAGE[0], AVERAGE[1])?, Signal::from_complex([]));
        for (number, digitised) in
            chain.adc(size, &pieces).complex().chunks(ANTENNAS * length).enumerate()
        {
            samples = chain.run(CancelCrs {
                canceller: &mut canceller,
                subframe: number,
                samples: &Signal::from_complex(digitised.iter().copied()),
                gain_change: 1.0,
            })?;
        }
        let last = Subframe::new(self.cell, 0, SUBFRAMES - 1, self.cfi)?;
        Ok((last, chain.demodulate(&self.cell, last.number(), size, &samples, 0.0)?))
    }
}
