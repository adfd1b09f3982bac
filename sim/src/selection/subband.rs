//! The UE's CSI for one subband, and the selection metric of precoders and antenna subsets on it.

use std::cell::Cell;

use bittrue_golden::downlink::Complex64;
use bittrue_golden::downlink::blocks::Matrix;

use super::criteria::CriterionEvaluator;
use super::settings::Over;

pub(super) struct Subband<'a> {
    /// A row per subcarrier and, within that, per receive antenna; a column per transmit antenna.
    pub(super) gains: Matrix,
    pub(super) receive: usize,
    pub(super) evaluator: &'a CriterionEvaluator,
    pub(super) over: Over,
    /// Whether the layers are swapped on odd subcarriers, as with CDD.
    pub(super) swaps_layers: bool,
    /// The number of candidates evaluated so far.
    pub(super) evaluated: Cell<u64>,
}

/// The option with the largest `metric`. The first wins a tie.
pub(super) fn best<T>(
    options: impl IntoIterator<Item = T>,
    mut metric: impl FnMut(&T) -> f64,
) -> T {
    let rated = options.into_iter().map(|option| (metric(&option), option));
    rated
        .reduce(|best, other| if other.0 > best.0 { other } else { best })
        .expect("there is an option")
        .1
}

impl Subband<'_> {
    pub(super) fn subcarriers(&self) -> usize {
        self.gains.nrows() / self.receive
    }

    pub(super) fn column(&self, antenna: usize) -> &[Complex64] {
        &self.gains.as_slice()[antenna * self.gains.nrows()..][..self.gains.nrows()]
    }

    /// The channel of `antennas` on subcarrier `k`.
    pub(super) fn at(&self, k: usize, antennas: &[usize]) -> Matrix {
        self.gains.rows(k * self.receive, self.receive).select_columns(antennas)
    }

    /// Adds H·`precoder` for these `antennas` to `layers`, which holds the two layers' effective
    /// channels one after the other.
    pub(super) fn add_beams(
        &self,
        antennas: &[usize],
        precoder: &Matrix,
        layers: &mut [Complex64],
    ) {
        for (layer, weights) in layers
            .chunks_exact_mut(self.gains.nrows())
            .zip(precoder.as_slice().chunks_exact(antennas.len()))
        {
            for (&antenna, weight) in antennas.iter().zip(weights) {
                layer
                    .iter_mut()
                    .zip(self.column(antenna))
                    .for_each(|(sum, gain)| *sum += gain * weight);
            }
        }
    }

    fn over_subcarriers(&self, bound: impl Fn(usize) -> f64) -> f64 {
        self.evaluated.set(self.evaluated.get() + 1);
        let bounds = (0..self.subcarriers()).map(bound);
        if self.over == Over::Min { bounds.fold(f64::INFINITY, f64::min) } else { bounds.sum() }
    }

    fn of_pairs(&self, pairs: impl Iterator<Item = (Complex64, Complex64)>) -> f64 {
        let add = |(a, c, b): (f64, f64, Complex64), (x, y): (Complex64, Complex64)| {
            (a + x.norm_sqr(), c + y.norm_sqr(), b + x.conj() * y)
        };
        let (first, second, cross) = pairs.fold((0.0, 0.0, Complex64::ZERO), add);
        self.evaluator.of_two_columns(first, second, cross)
    }

    /// The selection metric of the two `layers`' effective channels.
    pub(super) fn metric(&self, layers: &[Complex64]) -> f64 {
        let (first, second) = layers.split_at(self.gains.nrows());
        self.over_subcarriers(|k| {
            let (x, y) =
                if self.swaps_layers && k % 2 == 1 { (second, first) } else { (first, second) };
            let rows = k * self.receive..(k + 1) * self.receive;
            self.of_pairs(x[rows.clone()].iter().copied().zip(y[rows].iter().copied()))
        })
    }

    /// The smaller of HᴴH and HHᴴ, for the channel of `antennas` on subcarrier `k`.
    pub(super) fn gram(&self, k: usize, antennas: &[usize]) -> Matrix {
        let channel = self.at(k, antennas);
        if antennas.len() > self.receive {
            &channel * channel.adjoint()
        } else {
            channel.ad_mul(&channel)
        }
    }

    /// The selection metric of `antennas` before precoding. If they outnumber the receive antennas,
    /// it is evaluated on Hᴴ.
    pub(super) fn subset_metric(&self, antennas: &[usize]) -> f64 {
        self.over_subcarriers(|k| match self.receive {
            2 if antennas.len() > 2 => self.of_pairs(
                antennas.iter().map(|&it| (self.column(it)[2 * k], self.column(it)[2 * k + 1])),
            ),
            _ => self.evaluator.of_gram(&self.gram(k, antennas)),
        })
    }
}
