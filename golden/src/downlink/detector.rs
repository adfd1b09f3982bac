//! From received elements to unbiased symbols, each with its signal-to-noise ratio as a weight.

use std::f64::consts::SQRT_2;

use super::cell::Ports;
use super::chain::{Chain, stage};
use super::precoding::{Scheme, diversity_ports};
use crate::datapath::{Datapath, Iq, Number, Signal};
use crate::error::{Error, require};

/// How several layers are separated. One layer gets MRC, and diversity the SFBC combiner.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Detector {
    /// Zero forcing.
    ZeroForcing,
    /// Unbiased minimum mean square error.
    Mmse,
}

/// A symbol and its weight.
type Estimate<N> = (Iq<N>, N);

impl Chain {
    /// Symbols and weights, by element and then by layer. `elements` runs by element and then by
    /// antenna, `channel` by element, antenna and port; `noise` is one power.
    #[doc(hidden)]
    pub fn detect(
        &mut self,
        [elements, channel, noise]: [&Signal; 3],
        antennas: usize,
        (scheme, ports): (Scheme, Ports),
        detector: Detector,
    ) -> Result<(Signal, Signal), Error> {
        scheme.check(ports)?;
        require(antennas >= scheme.streams(), "a receiver needs an antenna for each layer")?;
        let group = antennas * if scheme == Scheme::Diversity { 2 } else { 1 };
        let fits = elements.len().is_multiple_of(group)
            && channel.len() == elements.len() * scheme.ports(ports);
        require(
            fits && noise.len() == 1,
            "each element needs a value for each antenna, and a channel from each port to each",
        )?;
        let (symbols, weights) = stage!(self, Detector, |path| detect(
            path,
            [elements, channel, noise],
            antennas,
            (scheme, ports),
            detector
        ));
        for (name, signal) in [
            ("elements", elements),
            ("element_channel", channel),
            ("equalised", &symbols),
            ("weights", &weights),
        ] {
            self.tap(name, signal);
        }
        Ok((symbols, weights))
    }
}

fn detect<N: Number>(
    path: &Datapath<N>,
    [elements, channel, noise]: [&Signal; 3],
    antennas: usize,
    (scheme, ports): (Scheme, Ports),
    detector: Detector,
) -> (Signal, Signal) {
    let words = &path.words;
    let (received, channel) =
        (path.read_iq(elements, words.fft), path.read_iq(channel, words.channel));
    let (noise, width) = (path.read(noise, words.noise)[0], scheme.ports(ports));
    let mut estimates: Vec<Estimate<N>> = Vec::new();
    if scheme == Scheme::Diversity {
        let pairs = received.chunks(2 * antennas).zip(channel.chunks(2 * antennas * width));
        for (pair, (y, h)) in pairs.enumerate() {
            estimates.extend(sfbc(path, y, h, diversity_ports(width, pair), noise));
        }
    } else {
        let (matrices, layers) = (scheme.matrices(path, ports), scheme.streams());
        for ((y, h), matrix) in received
            .chunks(antennas)
            .zip(channel.chunks(antennas * width))
            .zip(matrices.iter().cycle())
        {
            // The channel that each layer sees, through the precoder.
            let through = |h: &[Iq<N>], layer: usize| {
                path.hold_iq(
                    h.iter().zip(matrix).map(|(&h, row)| h * row[layer]).sum(),
                    words.channel,
                )
            };
            let columns: Vec<Vec<_>> = (0..layers)
                .map(|layer| h.chunks(width).map(|h| through(h, layer)).collect())
                .collect();
            match &columns[..] {
                [h] => estimates.push(normalised(
                    path,
                    N::correlate(y, h),
                    N::correlate(h, h).re,
                    noise,
                )),
                _ => estimates.extend(linear(path, y, &columns, noise, detector)),
            }
        }
    }
    let symbols = Signal::of_iq(estimates.iter().map(|estimate| estimate.0), words.symbol);
    (symbols, Signal::new(estimates.iter().map(|estimate| estimate.1), words.weight, false))
}

/// For a `combined` value that is `gain` times the symbol, in noise of power `gain` × `noise`.
fn normalised<N: Number>(path: &Datapath<N>, combined: Iq<N>, gain: N, noise: N) -> Estimate<N> {
    (path.divide_iq(combined, gain, path.words.symbol), path.divide(gain, noise, path.words.weight))
}

/// Alamouti's combiner on two elements that ports `a` and `b` share.
fn sfbc<N: Number>(
    path: &Datapath<N>,
    y: &[Iq<N>],
    h: &[Iq<N>],
    [a, b]: [usize; 2],
    noise: N,
) -> [Estimate<N>; 2] {
    let (antennas, width) = (y.len() / 2, h.len() / y.len());
    let (mut combined, mut gains) = ([Iq::default(); 2], [N::default(); 2]);
    for antenna in 0..antennas {
        let (y0, y1) = (y[antenna], y[antennas + antenna]);
        let (h0, h1) = (&h[antenna * width..], &h[(antennas + antenna) * width..]);
        combined[0] = combined[0] + h0[a].conj() * y0 + h1[b] * y1.conj();
        combined[1] = combined[1] + h1[a].conj() * y1 - h0[b] * y0.conj();
        gains =
            [gains[0] + h0[a].power() + h1[b].power(), gains[1] + h1[a].power() + h0[b].power()];
    }
    // Each port sends at half the power.
    [0, 1].map(|n| {
        normalised(path, combined[n].scaled(path.constant(SQRT_2)), gains[n], noise.shifted(1))
    })
}

/// With A the inverse of HᴴH (plus the noise, for MMSE), the estimate is A·Hᴴy. Layer n's error has
/// the power noise·A[n][n], and for MMSE its gain is 1 less that.
fn linear<N: Number>(
    path: &Datapath<N>,
    y: &[Iq<N>],
    columns: &[Vec<Iq<N>>],
    noise: N,
    detector: Detector,
) -> Vec<Estimate<N>> {
    let (layers, format) = (columns.len(), path.words.matrix);
    let loading = if detector == Detector::Mmse { noise } else { N::default() };
    let mut matrix: Vec<Vec<_>> = columns
        .iter()
        .map(|row| columns.iter().map(|column| N::correlate(column, row)).collect())
        .collect();
    // A common shift brings the largest entry to between 1/2 and 1.
    let shift =
        -((0..layers).map(|n| matrix[n][n].re).fold(N::default(), N::larger) + loading).exponent();
    for (n, row) in matrix.iter_mut().enumerate() {
        row[n].re = row[n].re + loading;
        row.iter_mut().for_each(|entry| *entry = path.hold_iq(entry.shifted(shift), format));
    }
    let matched: Vec<_> = columns
        .iter()
        .map(|column| path.hold_iq(N::correlate(y, column).shifted(shift), format))
        .collect();
    invert(path, &mut matrix);
    let estimate = |(n, row): (usize, &Vec<Iq<N>>)| {
        let biased: Iq<N> = row.iter().zip(&matched).map(|(&a, &z)| a * z).sum();
        let error = noise.shifted(shift) * row[n].re;
        let gain = N::whole(1)
            - if detector == Detector::Mmse { error.held(format).0 } else { N::default() };
        (
            path.divide_iq(biased, gain, path.words.symbol),
            path.divide(gain.larger(N::default()), error, path.words.weight),
        )
    };
    matrix.iter().enumerate().map(estimate).collect()
}

/// Gauss-Jordan elimination in place. A Hermitian positive matrix has real pivots, and needs no
/// exchange of rows. A pivot that is not positive gives its layer the weight 0.
fn invert<N: Number>(path: &Datapath<N>, matrix: &mut [Vec<Iq<N>>]) {
    let format = path.words.matrix;
    for n in 0..matrix.len() {
        let pivot = std::mem::replace(&mut matrix[n][n], Iq::new(N::whole(1), N::default())).re;
        matrix[n].iter_mut().for_each(|entry| *entry = path.divide_iq(*entry, pivot, format));
        let pivot_row = matrix[n].clone();
        for (_, row) in matrix.iter_mut().enumerate().filter(|&(other, _)| other != n) {
            let factor = std::mem::take(&mut row[n]);
            row.iter_mut()
                .zip(&pivot_row)
                .for_each(|(entry, &above)| *entry = path.hold_iq(*entry - factor * above, format));
        }
    }
}
