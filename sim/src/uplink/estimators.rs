//! Linear estimators of one user's channel among several, and their errors in closed form.

use std::f64::consts::TAU;

use bittrue_golden::downlink::Complex64;
use bittrue_golden::downlink::blocks::Matrix;

/// What one antenna of a station receives of the pilots: the sum of each user's pilots times its
/// channel, and noise.
#[derive(Clone, Copy)]
pub struct Hearing<'a> {
    /// Each tap's delay in seconds, and its share of the power.
    pub taps: &'a [(f64, f64)],
    /// By user and subcarrier, as they are sent.
    pub pilots: &'a [Vec<Complex64>],
    /// Each user's mean power gain.
    pub gains: &'a [f64],
    /// The noise's power on a subcarrier.
    pub noise: f64,
}

/// An estimate's mean square error on each subcarrier.
#[derive(Clone, Debug)]
pub struct Errors {
    /// What is there without noise: from interpolation, and from the other users' leakage.
    pub interpolation: Vec<f64>,
    /// What the noise adds.
    pub noise: Vec<f64>,
}

impl Errors {
    /// Both parts.
    pub fn total(&self, subcarrier: usize) -> f64 {
        self.interpolation[subcarrier] + self.noise[subcarrier]
    }
}

impl Hearing<'_> {
    /// F·√R: a user's channel on each subcarrier, from taps of power 1.
    fn channel(&self, user: usize) -> Matrix {
        Matrix::from_fn(self.pilots[user].len(), self.taps.len(), |k, tap| {
            let (delay, power) = self.taps[tap];
            Complex64::from_polar((self.gains[user] * power).sqrt(), -TAU * 15e3 * k as f64 * delay)
        })
    }

    /// A·√R: what those taps add to the received pilots.
    fn received(&self, user: usize) -> Matrix {
        let mut matrix = self.channel(user);
        matrix.row_iter_mut().zip(&self.pilots[user]).for_each(|(mut row, &pilot)| row *= pilot);
        matrix
    }

    /// For each user, the MMSE filter F·R·Aᴴ·(A·R·Aᴴ + C)⁻¹, which estimates its taps first.
    pub fn filters(&self) -> Vec<Matrix> {
        let received: Vec<_> = (0..self.pilots.len()).map(|user| self.received(user)).collect();
        let mut covariance: Matrix = received.iter().map(|a| a * a.adjoint()).sum();
        // Less noise than this would be lost in the rounding.
        let noise = self.noise.max(1e-12 * covariance.trace().re);
        covariance.set_diagonal(&covariance.diagonal().add_scalar(noise.into()));
        let factors = covariance.cholesky().expect("a covariance with noise is positive definite");
        (0..)
            .zip(&received)
            .map(|(user, a)| self.channel(user) * factors.solve(a).adjoint())
            .collect()
    }

    /// The same filter for `user`, as if it were alone.
    pub fn lone_filter(&self, user: usize) -> Matrix {
        Self { pilots: &self.pilots[user..=user], gains: &self.gains[user..=user], ..*self }
            .filters()
            .remove(0)
    }

    /// Least squares on the comb of `user`, and a line through the two nearest pilots.
    pub fn linear_filter(&self, user: usize) -> Matrix {
        let (pilots, width) = (&self.pilots[user], self.pilots[user].len());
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

    /// What `filter` leaves of the channel of `user`.
    pub fn errors(&self, user: usize, filter: &Matrix) -> Errors {
        let powers = |matrix: &Matrix| -> Vec<f64> {
            matrix.row_iter().map(|row| row.norm_squared()).collect()
        };
        let mut interpolation = vec![0.0; filter.nrows()];
        for other in 0..self.pilots.len() {
            let passed = filter * self.received(other);
            let wrong = if other == user { passed - self.channel(user) } else { passed };
            interpolation.iter_mut().zip(powers(&wrong)).for_each(|(sum, power)| *sum += power);
        }
        Errors {
            interpolation,
            noise: powers(filter).into_iter().map(|gain| gain * self.noise).collect(),
        }
    }
}
