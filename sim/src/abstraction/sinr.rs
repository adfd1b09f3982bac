//! The post-detection SINR of each layer and PRB, for MRC, MMSE and IRC.

use std::ops::Range;

use bittrue_golden::downlink::Complex64;
use bittrue_golden::downlink::blocks::Matrix;
use nalgebra::{SMatrix, SVector};

use crate::link::DetectorName;

/// A precoder for one or two layers on up to four antennas.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Beam {
    weights: [[Complex64; 4]; 2],
    pub(crate) layers: usize,
    pub(crate) power: f64,
}

impl Beam {
    pub(crate) fn new(precoder: &Matrix) -> Self {
        let weight = |antenna: usize, layer: usize| {
            precoder.get((antenna, layer)).copied().unwrap_or_default()
        };
        let weights = [0, 1].map(|layer| std::array::from_fn(|antenna| weight(antenna, layer)));
        Self { weights, layers: precoder.ncols(), power: precoder.norm_squared() }
    }
}

/// Transmitting links, each with its index and its precoder.
pub(crate) type TxLinks = [(usize, Beam)];

/// The channels from the cells to one UE in one subframe.
pub(crate) struct UeChannels {
    /// Indexed by link, transmit antenna, receive antenna and PRB.
    pub(crate) gains: Vec<Complex64>,
    transmit: usize,
    receive: usize,
    blocks: usize,
    detector: DetectorName,
}

impl UeChannels {
    /// The UE has 1, 2 or 4 antennas.
    pub(crate) fn new(
        [transmit, receive]: [usize; 2],
        blocks: usize,
        detector: DetectorName,
    ) -> Self {
        Self { gains: Vec::new(), transmit, receive, blocks, detector }
    }

    /// Resizes to `count` links, and returns each link's gains for the caller to fill.
    pub(crate) fn links_mut(&mut self, count: usize) -> impl Iterator<Item = &mut [Complex64]> {
        let length = self.transmit * self.receive * self.blocks;
        self.gains.resize(count * length, Complex64::ZERO);
        self.gains.chunks_mut(length)
    }

    fn gain(&self, link: usize, from: usize, to: usize, block: usize) -> Complex64 {
        self.gains[((link * self.transmit + from) * self.receive + to) * self.blocks + block]
    }

    /// The channel matrix, with a row per PRB in `blocks` and, within that, per receive antenna,
    /// and a column per transmit antenna of `links`.
    pub(crate) fn matrix(&self, links: &[usize], blocks: Range<usize>) -> Matrix {
        Matrix::from_fn(blocks.len() * self.receive, links.len() * self.transmit, |row, column| {
            self.gain(
                links[column / self.transmit],
                column % self.transmit,
                row % self.receive,
                blocks.start + row / self.receive,
            )
        })
    }

    /// The SINRs of both layers, for each of `candidates` and each PRB in `blocks`. The links of a
    /// candidate transmit the same layers. `interference` holds the interfering links and the white
    /// noise power.
    pub(crate) fn sinrs(
        &self,
        candidates: &[&TxLinks],
        blocks: Range<usize>,
        interference: (&TxLinks, f64),
    ) -> Vec<[f64; 2]> {
        match self.receive {
            1 => self.sinrs_at::<1>(candidates, blocks, interference),
            2 => self.sinrs_at::<2>(candidates, blocks, interference),
            _ => self.sinrs_at::<4>(candidates, blocks, interference),
        }
    }

    #[inline(always)]
    fn effective_channel<const R: usize>(
        &self,
        (link, beam): &(usize, Beam),
        layer: usize,
        block: usize,
    ) -> SVector<Complex64, R> {
        let weights = &beam.weights[layer][..self.transmit];
        SVector::from(std::array::from_fn::<_, R, _>(|to| {
            weights
                .iter()
                .enumerate()
                .map(|(from, weight)| self.gain(*link, from, to, block) * weight)
                .sum::<Complex64>()
        }))
    }

    fn sinrs_at<const R: usize>(
        &self,
        candidates: &[&TxLinks],
        blocks: Range<usize>,
        (interferers, white): (&TxLinks, f64),
    ) -> Vec<[f64; 2]> {
        let mut sinrs = vec![[0.0; 2]; candidates.len() * blocks.len()];
        for (place, block) in blocks.clone().enumerate() {
            let mut covariance = SMatrix::<Complex64, R, R>::from_diagonal_element(white.into());
            for interferer in interferers {
                for layer in 0..interferer.1.layers {
                    let gains = self.effective_channel::<R>(interferer, layer, block);
                    for (column, sums) in covariance.data.0.iter_mut().enumerate() {
                        sums.iter_mut()
                            .zip(&gains)
                            .for_each(|(sum, gain)| *sum += gain * gains[column].conj());
                    }
                }
            }
            // IRC inverts the full covariance. MRC and MMSE treat the interference as spatially
            // white.
            let inverse = Some(covariance)
                .filter(|_| self.detector == DetectorName::Irc)
                .and_then(SMatrix::try_inverse);
            let level = R as f64 / covariance.trace().re;
            for (tx_links, sinrs) in
                candidates.iter().zip(sinrs[place..].iter_mut().step_by(blocks.len()))
            {
                let through = |layer: usize| {
                    let gains: SVector<_, R> = tx_links
                        .iter()
                        .map(|it| self.effective_channel::<R>(it, layer, block))
                        .sum();
                    (gains, inverse.map_or_else(|| gains.scale(level), |it| it * gains))
                };
                let sinr_of = |weights: SVector<_, R>, own, leak: f64| {
                    let noise = leak + weights.dotc(&(covariance * weights)).re;
                    if noise > 0.0 { weights.dotc(own).norm_sqr() / noise } else { 0.0 }
                };
                let first = through(0);
                if tx_links[0].1.layers == 1 {
                    sinrs[0] = sinr_of(first.1, &first.0, 0.0);
                    continue;
                }
                let second = through(1);
                // MMSE weights, up to a scale factor, by the Sherman-Morrison formula.
                *sinrs = [(&first, &second), (&second, &first)].map(
                    |((own, matched), (other, other_matched))| {
                        let weights = matched
                            - other_matched
                                * (other.dotc(matched) / (1.0 + other.dotc(other_matched).re));
                        sinr_of(weights, own, weights.dotc(other).norm_sqr())
                    },
                );
            }
        }
        sinrs
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::awgn::complex_normal;
    use crate::runner::trial_rng;

    #[test]
    fn irc_has_the_textbook_sinr_and_beats_mmse() {
        let rng = &mut trial_rng(1, 0, 0);
        let mut ue_channels = UeChannels::new([4, 4], 1, DetectorName::Irc);
        ue_channels.links_mut(2).flatten().for_each(|gain| *gain = complex_normal(rng));
        let [own, other] = [(); 2].map(|()| Matrix::from_fn(4, 2, |_, _| complex_normal(rng)));
        let sinrs = |ue_channels: &UeChannels| {
            ue_channels.sinrs(&[&[(0, Beam::new(&own))]], 0..1, (&[(1, Beam::new(&other))], 0.1))[0]
        };
        let (g, u) =
            (ue_channels.matrix(&[0], 0..1) * &own, ue_channels.matrix(&[1], 0..1) * &other);
        let inverse = (&u * u.adjoint() + Matrix::identity(4, 4).scale(0.1)).try_inverse().unwrap();
        let errors = (g.ad_mul(&(inverse * &g)) + Matrix::identity(2, 2)).try_inverse().unwrap();
        let irc = sinrs(&ue_channels);
        ue_channels.detector = DetectorName::Mmse;
        for (layer, mmse) in sinrs(&ue_channels).into_iter().enumerate() {
            assert!(((1.0 + irc[layer]) * errors[(layer, layer)].re - 1.0).abs() < 1e-9);
            assert!(0.0 < mmse && mmse < irc[layer] / 2.0);
        }
    }
}
