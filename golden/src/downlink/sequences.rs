//! The pseudo-random and synchronisation sequences, TS 36.211 §7.2 and §6.11.

use std::f64::consts::{FRAC_1_SQRT_2, PI};

use num_complex::Complex64;

use super::cell::CellId;

/// The subcarriers of the PSS and of the SSS.
pub(super) const SYNC_LENGTH: usize = 62;

/// c(0), c(1) and so on: the length-31 Gold sequence.
pub fn gold(c_init: u32) -> impl Iterator<Item = bool> {
    let step = |&(x1, x2): &(u32, u32)| {
        let shift_in =
            |register: u32, taps: u32| register >> 1 | ((register & taps).count_ones() & 1) << 30;
        Some((shift_in(x1, 0b1001), shift_in(x2, 0b1111)))
    };
    std::iter::successors(Some((1, c_init & 0x7FFF_FFFF)), step)
        .skip(1600)
        .map(|(x1, x2)| (x1 ^ x2) & 1 == 1)
}

/// `bits` plus the Gold sequence from its bit number `offset`.
pub fn scramble(bits: &[bool], c_init: u32, offset: usize) -> Vec<bool> {
    bits.iter().zip(gold(c_init).skip(offset)).map(|(bit, c)| bit ^ c).collect()
}

/// r(0), r(1) and so on: the QPSK sequence of every reference signal.
pub(super) fn gold_qpsk(c_init: usize) -> impl Iterator<Item = Complex64> {
    let mut parts = gold(c_init as u32).map(|bit| if bit { -FRAC_1_SQRT_2 } else { FRAC_1_SQRT_2 });
    std::iter::from_fn(move || Some(Complex64::new(parts.next()?, parts.next()?)))
}

/// The primary synchronisation signal, which depends on the identity modulo 3.
pub fn pss(id: CellId) -> [Complex64; SYNC_LENGTH] {
    let root = [25, 29, 34][id.number() % 3];
    std::array::from_fn(|n| {
        // The Zadoff-Chu sequence's middle element would fall on DC.
        let n = n + usize::from(n >= 31);
        Complex64::cis(-PI * (root * n * (n + 1) % 126) as f64 / 63.0)
    })
}

/// The secondary synchronisation signal of subframe 0, or of subframe 5. `true` stands for -1.
pub fn sss(id: CellId, is_subframe_5: bool) -> [bool; SYNC_LENGTH] {
    let m_sequence = |taps: &[usize]| {
        let mut x = [false; 31];
        x[4] = true;
        for i in 0..26 {
            x[i + 5] = taps.iter().fold(false, |sum, tap| sum ^ x[i + tap]);
        }
        x
    };
    let (s, c, z) = (m_sequence(&[0, 2]), m_sequence(&[0, 3]), m_sequence(&[0, 1, 2, 4]));
    let (group, member) = (id.number() / 3, id.number() % 3);
    let q_prime = group / 30;
    let q = (group + q_prime * (q_prime + 1) / 2) / 30;
    let m_prime = group + q * (q + 1) / 2;
    let m0 = m_prime % 31;
    let m1 = (m0 + m_prime / 31 + 1) % 31;
    let (even, odd) = if is_subframe_5 { (m1, m0) } else { (m0, m1) };
    std::array::from_fn(|index| {
        let at = |sequence: [bool; 31], shift: usize| sequence[(index / 2 + shift) % 31];
        match index % 2 {
            0 => at(s, even) ^ at(c, member),
            _ => at(s, odd) ^ at(c, member + 3) ^ at(z, even % 8),
        }
    })
}
