//! Pilot designs for UEs that share their subcarriers.

use std::f64::consts::{PI, TAU};

use bittrue_golden::downlink::Complex64;

use super::settings::Sequence;

/// Pilots indexed by UE and subcarrier. Each UE's pilots have a mean power of 1.
pub type Pilots = Vec<Vec<Complex64>>;

impl Sequence {
    /// The base sequence, with the same length as the LTE DMRS `lte`.
    pub(super) fn values(self, lte: Vec<Complex64>) -> Vec<Complex64> {
        let is_prime = |n: &usize| (2..*n).all(|factor| !n.is_multiple_of(factor));
        let prime = (2..lte.len()).rfind(is_prime).unwrap_or(2);
        let chirp = |n: usize| Complex64::cis(-PI * (n * (n + 1)) as f64 / prime as f64);
        match self {
            Self::Lte => lte,
            Self::ZadoffChu => (0..lte.len()).map(|n| chirp(n % prime)).collect(),
            Self::PhaseShift => vec![Complex64::ONE; lte.len()],
        }
    }
}

/// Frequency-orthogonal pilots: UE n uses every `spacing`-th subcarrier, starting at n.
pub fn combs(base: &[Complex64], users: usize, spacing: usize) -> Pilots {
    let of_user = |ue: usize| {
        let boost = (base.len() as f64 / (base.len() - ue).div_ceil(spacing) as f64).sqrt();
        (0..)
            .zip(base)
            .map(|(k, value)| if k % spacing == ue { value * boost } else { Complex64::ZERO })
            .collect()
    };
    (0..users).map(of_user).collect()
}

/// Code-orthogonal pilots: UE n has a cyclic shift of n·`shift` samples, in an FFT of size
/// `fft_size`.
pub fn shifts(base: &[Complex64], users: usize, shift: usize, fft_size: usize) -> Pilots {
    let phase_ramp =
        |steps: usize| Complex64::cis(-TAU * (steps * shift % fft_size) as f64 / fft_size as f64);
    (0..users)
        .map(|ue| (0..).zip(base).map(|(k, value)| value * phase_ramp(k * ue)).collect())
        .collect()
}

/// The cyclic shift, up to `fft_size` / 2, that maximises the mean signal-to-leakage ratio. Each UE
/// has `taps` equal-power taps, which leak into the other UEs' because only `subcarriers` are
/// observed.
pub fn best_shift(subcarriers: usize, users: usize, taps: usize, fft_size: usize) -> usize {
    let spread = |delay: usize| match PI * delay as f64 / fft_size as f64 {
        0.0 => 1.0,
        angle => ((subcarriers as f64 * angle).sin() / (subcarriers as f64 * angle.sin())).powi(2),
    };
    let spread: Vec<_> = (0..fft_size).map(spread).collect();
    // The leakage between the taps of two UEs whose shifts are `apart` samples apart.
    let coupling = |apart: usize| -> f64 {
        let pairs =
            (0..taps).flat_map(|a| (0..taps).map(move |b| (apart + fft_size + a - b) % fft_size));
        pairs.map(|delay| spread[delay]).sum()
    };
    let coupling: Vec<_> = (0..fft_size).map(coupling).collect();
    let signal_to_leakage = |shift: usize| -> f64 {
        let leakage = |ue: usize| -> f64 {
            (0..users)
                .filter(|&other| other != ue)
                .map(|other| coupling[ue.abs_diff(other) * shift % fft_size])
                .sum()
        };
        (0..users).map(|ue| coupling[0] / leakage(ue)).sum()
    };
    (1..=fft_size / 2)
        .rev()
        .max_by(|&a, &b| signal_to_leakage(a).total_cmp(&signal_to_leakage(b)))
        .unwrap_or(0)
}
