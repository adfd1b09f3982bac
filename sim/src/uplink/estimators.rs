//! Linear multi-user channel estimators, and their MSE in closed form.

use std::f64::consts::TAU;

use bittrue_golden::downlink::Complex64;
use bittrue_golden::downlink::blocks::Matrix;

/// The pilot observation at one eNodeB antenna: the sum over the UEs of pilot times channel, plus
/// AWGN.
#[derive(Clone, Copy)]
pub struct PilotModel<'a> {
    /// The power delay profile: each tap's delay in seconds, and its fraction of the power.
    pub taps: &'a [(f64, f64)],
    /// The transmitted pilots, indexed by UE and subcarrier.
    pub pilots: &'a [Vec<Complex64>],
    /// The mean power gain of each UE.
    pub gains: &'a [f64],
    /// The noise variance per subcarrier.
    pub noise: f64,
}

/// The MSE of a channel estimate on each subcarrier.
#[derive(Clone, Debug)]
pub struct Mse {
    /// The part that remains without noise: interpolation error and leakage from the other UEs.
    pub interpolation: Vec<f64>,
    /// The part that is due to noise.
    pub noise: Vec<f64>,
}

impl Mse {
    /// The sum of both parts.
    pub fn total(&self, subcarrier: usize) -> f64 {
        self.interpolation[subcarrier] + self.noise[subcarrier]
    }
}

impl PilotModel<'_> {
    /// F·√R, which maps a UE's unit-variance taps to its frequency response.
    fn channel(&self, ue: usize) -> Matrix {
        Matrix::from_fn(self.pilots[ue].len(), self.taps.len(), |k, tap| {
            let (delay, power) = self.taps[tap];
            Complex64::from_polar((self.gains[ue] * power).sqrt(), -TAU * 15e3 * k as f64 * delay)
        })
    }

    /// A·√R, which maps the same taps to the received pilots.
    fn received(&self, ue: usize) -> Matrix {
        let mut matrix = self.channel(ue);
        matrix.row_iter_mut().zip(&self.pilots[ue]).for_each(|(mut row, &pilot)| row *= pilot);
        matrix
    }

    /// The LMMSE filter F·R·Aᴴ·(A·R·Aᴴ + C)⁻¹ of each UE. C covers the other UEs and the noise.
    pub fn filters(&self) -> Vec<Matrix> {
        let received: Vec<_> = (0..self.pilots.len()).map(|ue| self.received(ue)).collect();
        let mut covariance: Matrix = received.iter().map(|a| a * a.adjoint()).sum();
        // Diagonal loading keeps the Cholesky factorisation stable at a very high SNR.
        let noise = self.noise.max(1e-12 * covariance.trace().re);
        covariance.set_diagonal(&covariance.diagonal().add_scalar(noise.into()));
        let factors = covariance.cholesky().expect("a covariance with noise is positive definite");
        (0..).zip(&received).map(|(ue, a)| self.channel(ue) * factors.solve(a).adjoint()).collect()
    }

    /// The LMMSE filter of `ue` that ignores the other UEs.
    pub fn single_user_filter(&self, ue: usize) -> Matrix {
        Self { pilots: &self.pilots[ue..=ue], gains: &self.gains[ue..=ue], ..*self }
            .filters()
            .remove(0)
    }

    /// LS estimation on the comb of `ue`, with linear interpolation and extrapolation.
    pub fn linear_filter(&self, ue: usize) -> Matrix {
        let (pilots, width) = (&self.pilots[ue], self.pilots[ue].len());
        let comb: Vec<_> = (0..width).filter(|&k| pilots[k] != Complex64::ZERO).collect();
        let mut filter = Matrix::zeros(width, width);
        for k in 0..width {
            let upper = comb.partition_point(|&pilot| pilot <= k).clamp(1, comb.len() - 1);
            let (below, above) = (comb[upper - 1], comb[upper]);
            let share = (k as f64 - below as f64) / (above - below) as f64;
            (filter[(k, below)], filter[(k, above)]) =
                ((1.0 - share) / pilots[below], share / pilots[above]);
        }
        filter
    }

    /// The MSE with which `filter` estimates the channel of `ue`.
    pub fn mse(&self, ue: usize, filter: &Matrix) -> Mse {
        let powers = |matrix: &Matrix| -> Vec<f64> {
            matrix.row_iter().map(|row| row.norm_squared()).collect()
        };
        let mut interpolation = vec![0.0; filter.nrows()];
        for other in 0..self.pilots.len() {
            let passed = filter * self.received(other);
            let wrong = if other == ue { passed - self.channel(ue) } else { passed };
            interpolation.iter_mut().zip(powers(&wrong)).for_each(|(sum, power)| *sum += power);
        }
        Mse {
            interpolation,
            noise: powers(filter).into_iter().map(|gain| gain * self.noise).collect(),
        }
    }
}
