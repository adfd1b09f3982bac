//! Interference rejection combining (IRC). Interference plus noise is spatially whitened in each
//! PRB, so that the MMSE detector that follows is MMSE-IRC.

use super::covariance::{AntennaMatrix, Covariance};
use crate::error::{Error, in_range, require};
use crate::fixed::registers::{LEAKAGE, WHITENER, WHITENER_DIAGONAL};
use crate::fixed::{Datapath, Iq, Number, Signal};
use crate::instruction_set::vectorised;
use crate::lte::chain::{Chain, Step, fast_stage};
use crate::lte::config::PRB;
use crate::lte::estimation::{Grids, Received, noise_floor};

/// A streaming design assumes at least 2⁻³ of its whitened noise variance on each antenna, which
/// limits the gain.
const LARGEST_GAIN_BITS: i32 = 3;
/// It rejects an interferer by at most 2⁻⁹, which is near the error of its reciprocal.
const DEEPEST_NULL_BITS: i32 = 9;

/// Spatially whitens the interference plus noise.
pub struct Whiten<'a> {
    /// The subframe, with its channel estimate.
    pub received: &'a Received,
    /// The samples from which the covariance is estimated.
    pub covariance: Covariance<'a>,
    /// Diagonal loading: the covariance's diagonal is raised by one part in 2^`loading_bits`.
    pub loading_bits: u32,
}

impl Step for Whiten<'_> {
    type With<'a> = Whiten<'a>;
    type Output = Received;

    fn built_in(self, chain: &mut Chain) -> Result<Received, Error> {
        let Self { received, covariance, loading_bits } = self;
        let loading = in_range("loading", loading_bits, 0, 12)? as i32;
        let is_known = received.channel.len() >= covariance.ports() * received.grids.len();
        require(is_known, "the receiver needs the channel of each port")?;
        let (grids, [channel, noise]) = fast_stage!(chain, Detector, if received.grids().antennas() <= 8, |path| {
            whiten(path, received.grids(), &received.channel, (covariance, loading))
        });
        chain.tap("white_grid", &grids);
        chain.tap("white_channel", &channel);
        chain.tap("white_noise", &noise);
        Ok(Received { grids, channel, noise, ..*received })
    }
}

/// The grids, the channel and the noise variance after whitening.
fn whiten<N: Number>(
    path: &Datapath<N>,
    grids: Grids,
    channel: &Signal,
    (covariance, loading): (Covariance, i32),
) -> (Signal, [Signal; 2]) {
    let words = &path.words;
    let (mut values, mut channel) =
        (path.read_iq(grids.values, words.fft), path.read_iq(channel, words.channel));
    let covariances = covariance.per_prb(path, grids, &channel, loading);
    let (whiteners, noise) = if words.is_streaming && grids.antennas() <= 2 {
        let exponent = -(words.channel.fraction_bits() as i32);
        let whitener = |it: Option<_>| Some(two_antenna_whitener(path, &it?, exponent));
        let noise = N::from_real(2f64.powi(exponent), words.noise);
        (covariances.into_iter().map(whitener).collect(), noise)
    } else {
        whiteners_by_elimination(path, covariances)
    };
    for port in channel.chunks_mut(values.len()).chain([&mut values[..]]) {
        apply(&whiteners, grids.cell.elements(), port);
    }
    let rest = [path.write_iq(channel, words.channel), path.write([noise], words.noise)];
    (path.write_iq(values, words.fft), rest)
}

/// The matrix that brings the `covariance` of one or two antennas to 2^`exponent`·I. That level is
/// a constant, so no PRB waits for another.
fn two_antenna_whitener<N: Number>(
    path: &Datapath<N>,
    covariance: &AntennaMatrix<N>,
    exponent: i32,
) -> AntennaMatrix<N> {
    let (format, real) = (path.words.noise, |value| Iq::new(value, N::default()));
    let least =
        N::from_real(2f64.powi(exponent - LARGEST_GAIN_BITS), format).larger(noise_floor(path));
    let gain =
        |power: N| path.quantise(path.reciprocal_root(power.shifted(-exponent)), WHITENER_DIAGONAL);
    let first = covariance[0][0].re.larger(least);
    let mut rows = vec![vec![real(gain(first))]];
    if let Some(&[cross, own]) = covariance.get(1).map(|row| &row[..]) {
        let leakage = path.ratio_iq(cross, first, LEAKAGE);
        let rest = own.re - path.quantise((leakage.conj() * path.significant_iq(cross)).re, format);
        let second = gain(rest.larger(own.re.shifted(-DEEPEST_NULL_BITS)).larger(least));
        rows.push(vec![path.quantise_iq(-leakage.scaled(second), WHITENER), real(second)]);
    }
    rows
}

/// Each PRB's whitening matrix, and the noise variance that they all give. It is the smallest of
/// any PRB, so that no gain exceeds 1.
fn whiteners_by_elimination<N: Number>(
    path: &Datapath<N>,
    covariances: Vec<Option<AntennaMatrix<N>>>,
) -> (Vec<Option<AntennaMatrix<N>>>, N) {
    let words = &path.words;
    let factors: Vec<_> =
        covariances.into_iter().map(|it| Some(decorrelation(path, it?))).collect();
    let powers = factors.iter().flatten().flat_map(|(_, powers)| powers.iter().copied());
    let noise = powers.reduce(N::smaller).unwrap_or_else(|| noise_floor(path));
    let whitener = |(rows, powers): (AntennaMatrix<N>, Vec<N>)| -> AntennaMatrix<N> {
        let row = |(row, power): (Vec<Iq<N>>, N)| {
            let gain = path.root(path.divide(noise, power, words.noise), words.coefficient);
            row.into_iter()
                .map(|entry| path.quantise_iq(entry.scaled(gain), words.matrix))
                .collect()
        };
        rows.into_iter().zip(powers).map(row).collect()
    };
    (factors.into_iter().map(|factors| factors.map(whitener)).collect(), noise)
}

/// Gaussian elimination: the lower triangular L for which L·R·Lᴴ is diagonal, and that diagonal.
fn decorrelation<N: Number>(
    path: &Datapath<N>,
    mut covariance: AntennaMatrix<N>,
) -> (AntennaMatrix<N>, Vec<N>) {
    let (words, antennas) = (&path.words, covariance.len());
    let unit = |row: usize| {
        (0..antennas)
            .map(|column| Iq::new(N::whole((row == column).into()), N::default()))
            .collect()
    };
    let (mut rows, mut powers): (AntennaMatrix<N>, Vec<N>) =
        ((0..antennas).map(unit).collect(), Vec::new());
    for n in 0..antennas {
        powers.push(covariance[n][n].re.larger(noise_floor(path)));
        for below in n + 1..antennas {
            let factor = path.divide_iq(covariance[below][n], powers[n], words.matrix);
            for (matrix, format) in [(&mut covariance, words.noise), (&mut rows, words.matrix)] {
                let [pivot_row, row] =
                    matrix.get_disjoint_mut([n, below]).expect("the rows differ");
                for (entry, &above) in row.iter_mut().zip(&*pivot_row) {
                    *entry = path.quantise_iq(*entry - factor * above, format);
                }
            }
        }
    }
    (rows, powers)
}

/// Multiplies each RE's vector of antenna values by its PRB's whitening matrix. Each antenna has
/// `plane` values in `grids`.
fn apply<N: Number>(whiteners: &[Option<AntennaMatrix<N>>], plane: usize, grids: &mut [Iq<N>]) {
    let (blocks, plane) = (grids.as_chunks_mut::<PRB>().0, plane / PRB);
    vectorised(
        #[inline(always)]
        || {
            for (block, whitener) in whiteners.iter().cycle().take(plane).enumerate() {
                // In place, from the last antenna, because the matrix is lower triangular.
                for (antenna, row) in whitener.iter().flat_map(|rows| rows.iter().enumerate().rev())
                {
                    let mut sums = [Iq::default(); PRB];
                    for (other, &weight) in row[..=antenna].iter().enumerate() {
                        for (sum, &value) in sums.iter_mut().zip(&blocks[other * plane + block]) {
                            *sum = *sum + weight * value;
                        }
                    }
                    blocks[antenna * plane + block] = sums;
                }
            }
        },
    );
}
