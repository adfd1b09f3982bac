//! Conjugate, ZF and MMSE precoding on one subcarrier, and the two rules that select among them.

use bittrue_golden::downlink::blocks::Matrix;
use itertools::Itertools;

use super::settings::Precoder;

/// An eigenvalue below this fraction of the largest is treated as 0.
const NEGLIGIBLE: f64 = 1e-12;

/// The channel H of one subcarrier, with a row per user and a column per LED, and the eigenvalues
/// of H·Hᴴ.
pub(super) struct Subcarrier {
    pub(super) channel: Matrix,
    noise: f64,
    eigenvalues: Vec<f64>,
    /// Hᴴ·U and Uᴴ, for the eigenvectors U.
    factors: [Matrix; 2],
}

/// A precoder T, and its effect on the channel.
pub(super) struct Precoded {
    pub(super) kind: Precoder,
    /// T, with a row per LED. Its total power is 1, or 0 if no user sees an LED.
    pub(super) weights: Matrix,
    /// The effective channel H·T.
    pub(super) effective_channel: Matrix,
    /// The sum capacity, in bit/s/Hz.
    pub(super) capacity: f64,
}

impl Precoded {
    /// A user's signal power and interference power.
    pub(super) fn powers(&self, user: usize) -> [f64; 2] {
        let own = self.effective_channel[(user, user)].norm_sqr();
        [own, (self.effective_channel.row(user).norm_squared() - own).max(0.0)]
    }
}

impl Subcarrier {
    pub(super) fn new(channel: Matrix, noise: f64) -> Self {
        let eigen = (&channel * channel.adjoint()).symmetric_eigen();
        let least = NEGLIGIBLE * eigen.eigenvalues.max();
        let eigenvalues =
            eigen.eigenvalues.iter().map(|&it| if it > least { it } else { 0.0 }).collect();
        Self {
            factors: [channel.ad_mul(&eigen.eigenvectors), eigen.eigenvectors.adjoint()],
            eigenvalues,
            channel,
            noise,
        }
    }

    pub(super) fn rank(&self) -> usize {
        self.eigenvalues.iter().filter(|&&it| it > 0.0).count()
    }

    /// Every precoder has the form Hᴴ·f(H·Hᴴ). Returns f of each eigenvalue.
    fn shaping(&self, kind: Precoder) -> impl Iterator<Item = f64> {
        self.eigenvalues.iter().map(move |&value| match kind {
            _ if value == 0.0 => 0.0,
            Precoder::Conjugate => 1.0,
            Precoder::Zf => value.recip(),
            _ => (value + self.eigenvalues.len() as f64 * self.noise).recip(),
        })
    }

    /// The capacity by Luo's equations (6.10) to (6.13), which omit the precoder's power
    /// normalisation.
    pub(super) fn thesis_capacity(&self, kind: Precoder) -> f64 {
        let users = self.eigenvalues.len() as f64;
        let gains = self
            .shaping(kind)
            .zip(&self.eigenvalues)
            .map(|(shape, value)| shape * value)
            .collect_vec();
        let squares: f64 = gains.iter().map(|gain| gain * gain).sum();
        let signal = (gains.iter().sum::<f64>().powi(2) + squares) / (users + 1.0);
        users * (1.0 + signal / ((squares - signal).max(0.0) + users * self.noise)).log2()
    }

    fn with(&self, kind: Precoder) -> Precoded {
        let mut left = self.factors[0].clone();
        left.column_iter_mut()
            .zip(self.shaping(kind))
            .for_each(|(mut column, shape)| column.scale_mut(shape));
        let mut weights = left * &self.factors[1];
        weights.try_normalize_mut(0.0);
        let mut precoded =
            Precoded { kind, effective_channel: &self.channel * &weights, weights, capacity: 0.0 };
        let powers = (0..self.eigenvalues.len()).map(|user| precoded.powers(user));
        precoded.capacity =
            powers.map(|[own, others]| (1.0 + own / (others + self.noise)).log2()).sum();
        precoded
    }

    pub(super) fn precode(&self, rule: Precoder) -> Precoded {
        match rule {
            Precoder::ThesisSelector
                if self.thesis_capacity(Precoder::Conjugate)
                    > self.thesis_capacity(Precoder::Mmse) =>
            {
                self.with(Precoder::Conjugate)
            }
            Precoder::ThesisSelector => self.with(Precoder::Mmse),
            Precoder::ExactSelector => {
                let others =
                    [Precoder::Conjugate, Precoder::Zf].into_iter().map(|kind| self.with(kind));
                others.fold(self.with(Precoder::Mmse), |best, other| {
                    if other.capacity > best.capacity * (1.0 + 1e-9) { other } else { best }
                })
            }
            kind => self.with(kind),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::awgn::complex_normal;
    use crate::runner::trial_rng;

    #[test]
    fn the_precoders_are_the_textbook_ones_and_zero_forcing_cancels_exactly() {
        let rng = &mut trial_rng(1, 0, 0);
        let h = Matrix::from_fn(4, 10, |_, _| complex_normal(rng));
        let inverse = |loading: f64| {
            h.adjoint()
                * (&h * h.adjoint() + Matrix::identity(4, 4).scale(loading)).try_inverse().unwrap()
        };
        let subcarrier = Subcarrier::new(h.clone(), 0.3);
        for (kind, weights) in [
            (Precoder::Conjugate, h.adjoint()),
            (Precoder::Zf, inverse(0.0)),
            (Precoder::Mmse, inverse(1.2)),
        ] {
            assert!((subcarrier.precode(kind).weights - weights.normalize()).norm() < 1e-12);
        }
        let forced = subcarrier.precode(Precoder::Zf);
        assert!((0..4).map(|user| forced.powers(user)).all(|[own, others]| others < 1e-12 * own));
    }

    #[test]
    fn both_capacity_formulas_match_their_closed_forms_for_orthogonal_users() {
        let subcarrier = Subcarrier::new(Matrix::identity(3, 5).scale(2.0), 0.5);
        // Each user has a third of the power. The thesis's formula gives each an SINR of λ² / σ².
        assert!(
            (subcarrier.precode(Precoder::Conjugate).capacity - 3.0 * (1.0f64 + 4.0 / 1.5).log2())
                .abs()
                < 1e-12
        );
        assert!(
            (subcarrier.thesis_capacity(Precoder::Conjugate) - 3.0 * (1.0f64 + 48.0 / 1.5).log2())
                .abs()
                < 1e-12
        );
    }
}
