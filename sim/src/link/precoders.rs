//! The eNodeB's choice of scheme and precoders.

use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};

use bittrue_golden::Error;
use bittrue_golden::downlink::blocks::{Matrix, PRB, Precoders, codebook};
use bittrue_golden::downlink::{Cell, Complex64, Scheme};
use rand::seq::IndexedRandom;

use super::Link;
use super::check::{Refusal, within};
use super::settings::{LinkSettings, PrecoderName, SchemeName};
use crate::runner::TrialRng;
use crate::units::linear;

/// For each number of layers from 1, the groups of `blocks::codebook`.
#[derive(Clone, Debug, Default)]
pub(super) struct Codebooks(Vec<Vec<Vec<Matrix>>>);

impl Codebooks {
    pub(super) fn new(
        settings: &LinkSettings,
        scheme: SchemeName,
        layers: usize,
    ) -> Result<Self, Refusal> {
        if matches!(scheme, SchemeName::Single | SchemeName::Diversity) {
            return Ok(Self::default());
        }
        let books = Self::up_to(settings.cell.antennas, layers);
        let ranks = if settings.feedback.ri { 1..=layers } else { layers..=layers };
        let entries = ranks.map(|rank| books.all(rank).count()).fold(usize::MAX, usize::min);
        within("pdsch.codebook_index", settings.pdsch.codebook_index, 0..=entries - 1)
            .map(|_| books)
    }

    pub(super) fn up_to(antennas: usize, layers: usize) -> Self {
        Self((1..=layers).map(|layers| codebook(antennas, layers)).collect())
    }

    pub(super) fn groups(&self, layers: usize) -> &[Vec<Matrix>] {
        &self.0[layers - 1]
    }

    pub(super) fn all(&self, layers: usize) -> impl Iterator<Item = &Matrix> {
        self.groups(layers).iter().flatten()
    }

    pub(super) fn entry(&self, layers: usize, index: usize) -> &Matrix {
        self.all(layers).nth(index).expect("the index was checked")
    }

    pub(super) fn random(&self, layers: usize, rng: &mut TrialRng) -> &Matrix {
        self.groups(layers)
            .choose(rng)
            .and_then(|group| group.choose(rng))
            .expect("no codebook is empty")
    }

    pub(super) fn entries(&self) -> usize {
        self.0.iter().flatten().map(Vec::len).sum()
    }
}

/// The chain's scheme for `name` with this many `layers`.
pub(super) fn scheme(name: SchemeName, layers: usize) -> Scheme {
    match name {
        SchemeName::Single => Scheme::Single,
        SchemeName::Cdd if layers > 1 => Scheme::Cdd { layers },
        SchemeName::Diversity | SchemeName::Cdd => Scheme::Diversity,
        SchemeName::Codebook => Scheme::Codebook { layers, index: 0 },
        SchemeName::Dmrs => Scheme::Dmrs { layers, scrambling_id: false },
    }
}

/// The channel in the middle of a resource block, with a row for each of `antennas` and a column
/// for each port. `gains` run by port, antenna and element.
pub(super) fn block_channel(
    gains: &[Complex64],
    cell: &Cell,
    antennas: usize,
    prb: usize,
) -> Matrix {
    let element = cell.prefix.slot_symbols() * cell.bandwidth.subcarriers() + PRB * prb + PRB / 2;
    Matrix::from_fn(antennas, gains.len() / cell.elements() / antennas, |antenna, port| {
        gains[(port * antennas + antenna) * cell.elements() + element]
    })
}

/// The strongest `layers` eigenvectors of HᴴH, which share a power of 1.
pub(super) fn strongest_beams(gram: Matrix, layers: usize) -> Matrix {
    let eigen = gram.symmetric_eigen();
    let mut order: Vec<_> = (0..eigen.eigenvalues.len()).collect();
    order.sort_by(|&a, &b| eigen.eigenvalues[b].total_cmp(&eigen.eigenvalues[a]));
    eigen.eigenvectors.select_columns(&order[..layers]).unscale((layers as f64).sqrt())
}

impl Link {
    pub(super) fn subband_prbs(&self) -> usize {
        let usual = if self.settings.pdsch.precoder == PrecoderName::Svd {
            1
        } else {
            self.settings.cell.prbs
        };
        self.settings.pdsch.subband_prbs.unwrap_or(usual)
    }

    /// The precoders of one subframe, if the scheme has any. `reported` come from the UE, and
    /// `gains` are the true channel.
    pub(super) fn precoders(
        &self,
        layers: usize,
        reported: &[Matrix],
        gains: &[Complex64],
        rng: &mut TrialRng,
    ) -> Result<Option<Precoders>, Error> {
        if !matches!(self.scheme, SchemeName::Codebook | SchemeName::Dmrs) {
            return Ok(None);
        }
        let LinkSettings { cell, pdsch, receiver, .. } = &self.settings;
        let prbs: Vec<_> = (0..cell.prbs).collect();
        let mut of_subband = |prbs: &[usize]| match pdsch.precoder {
            PrecoderName::Fixed | PrecoderName::Identity => self.constant_precoder(layers),
            PrecoderName::Random if pdsch.co_scheduled => self.two_beams(rng),
            PrecoderName::Random => self.codebooks.random(layers, rng).clone(),
            PrecoderName::Svd => {
                let channels = prbs
                    .iter()
                    .map(|&prb| block_channel(gains, self.schedule.cell(), receiver.antennas, prb));
                strongest_beams(channels.map(|h| h.ad_mul(&h)).sum(), layers)
            }
        };
        let mut matrices: Vec<_> = match reported {
            [] => prbs.chunks(self.subband_prbs()).map(&mut of_subband).collect(),
            _ => reported.into(),
        };
        // Above two layers the chain sends data 3 dB under its DMRS.
        let boost = if self.scheme == SchemeName::Dmrs && layers > 2 { SQRT_2 } else { 1.0 };
        matrices
            .iter_mut()
            .for_each(|matrix| matrix.scale_mut(boost * linear(pdsch.power_db).sqrt()));
        Precoders::new(self.subband_prbs(), matrices).map(Some)
    }

    pub(super) fn constant_precoder(&self, layers: usize) -> Matrix {
        match self.settings.pdsch.precoder {
            PrecoderName::Identity => Matrix::identity(self.settings.cell.antennas, layers)
                .unscale((layers as f64).sqrt()),
            _ => self.codebooks.entry(layers, self.settings.pdsch.codebook_index).clone(),
        }
    }

    /// TS 36.101 §B.4.1: two different beams, each with half of the power.
    fn two_beams(&self, rng: &mut TrialRng) -> Matrix {
        let first = self.codebooks.random(1, rng);
        loop {
            let second = self.codebooks.random(1, rng);
            if (second - first).norm() > 1e-9 {
                return Matrix::from_columns(&[first.column(0), second.column(0)])
                    .scale(FRAC_1_SQRT_2);
            }
        }
    }
}
