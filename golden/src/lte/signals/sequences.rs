//! The pseudo-random and synchronisation sequences, TS 36.211 §7.2 and §6.11.

use std::f64::consts::{FRAC_1_SQRT_2, PI};

use num_complex::Complex64;

use crate::fec::unpacked;
use crate::lte::config::{CellId, SYNC_LENGTH};

/// c(0) to c(`length` - 1) of the length-31 Gold sequence.
///
/// The square of a register's polynomial gives the same sequence from a register of 62 bits,
/// whose taps leave room to make 32 bits at a time.
pub fn gold(c_init: u32, length: usize) -> Vec<bool> {
    let next = |[x1, x2]: [u64; 2], gap: u32| {
        [x1 ^ x1 >> (3 * gap), x2 ^ x2 >> gap ^ x2 >> (2 * gap) ^ x2 >> (3 * gap)]
    };
    let mut registers = [1, u64::from(c_init & 0x7FFF_FFFF)];
    for place in 0..31 {
        let new = next(registers.map(|it| it >> place), 1);
        registers = [0, 1].map(|n| registers[n] | (new[n] & 1) << (31 + place));
    }
    let mut word = || {
        let ([x1, x2], new) = (registers, next(registers, 2));
        registers =
            [x1 >> 32 | (new[0] & 0xFFFF_FFFF) << 30, x2 >> 32 | (new[1] & 0xFFFF_FFFF) << 30];
        (x1 ^ x2) as u32
    };
    (0..1600 / 32).for_each(|_| _ = word());
    let mut bits = vec![false; length.next_multiple_of(32)];
    for bits in bits.as_chunks_mut::<32>().0 {
        for (bits, byte) in bits.as_chunks_mut().0.iter_mut().zip(word().to_le_bytes()) {
            *bits = unpacked(byte);
        }
    }
    bits.truncate(length);
    bits
}

/// `bits` XOR the Gold sequence, starting at the sequence's bit `offset`.
pub fn scramble(bits: &[bool], c_init: u32, offset: usize) -> Vec<bool> {
    bits.iter().zip(&gold(c_init, offset + bits.len())[offset..]).map(|(a, b)| a ^ b).collect()
}

/// r(m) for `length` values of m from 0: the QPSK sequence of every reference signal.
pub(super) fn gold_qpsk(c_init: usize, length: usize) -> Vec<Complex64> {
    let part = |bit: bool| [FRAC_1_SQRT_2, -FRAC_1_SQRT_2][usize::from(bit)];
    let bits = gold(c_init as u32, 2 * length);
    bits.as_chunks().0.iter().map(|&[re, im]| Complex64::new(part(re), part(im))).collect()
}

/// The primary synchronisation signal, which depends on the identity modulo 3.
pub fn pss(id: CellId) -> [Complex64; SYNC_LENGTH] {
    pss_phases(id).map(|phase| Complex64::cis(-PI * phase as f64 / 63.0))
}

/// The PSS's phases, clockwise, in 126ths of a turn.
pub(crate) fn pss_phases(id: CellId) -> [usize; SYNC_LENGTH] {
    let root = [25, 29, 34][id.number() % 3];
    std::array::from_fn(|n| {
        // The Zadoff-Chu sequence's middle element would fall on DC.
        let n = n + usize::from(n >= 31);
        root * n * (n + 1) % 126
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
    let (n_id_1, n_id_2) = (id.number() / 3, id.number() % 3);
    let q_prime = n_id_1 / 30;
    let q = (n_id_1 + q_prime * (q_prime + 1) / 2) / 30;
    let m_prime = n_id_1 + q * (q + 1) / 2;
    let m0 = m_prime % 31;
    let m1 = (m0 + m_prime / 31 + 1) % 31;
    let (even, odd) = if is_subframe_5 { (m1, m0) } else { (m0, m1) };
    std::array::from_fn(|index| {
        let at = |sequence: [bool; 31], shift: usize| sequence[(index / 2 + shift) % 31];
        match index % 2 {
            0 => at(s, even) ^ at(c, n_id_2),
            _ => at(s, odd) ^ at(c, n_id_2 + 3) ^ at(z, even % 8),
        }
    })
}
