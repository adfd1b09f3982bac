//! The bit-sliced CRC check of all code blocks in a vector.

use super::layout::Layout;
use crate::fec::Crc;

/// Over GF(2), g(D)^8 = g(D^8), so dividing by that first processes eight rows at a time.
const SPREAD: usize = 8;

/// A mask of the blocks whose CRC passes. `decisions` has one word per row, with one hard decision
/// for each of `elements` SIMD lanes. It is overwritten.
#[inline(always)]
pub(super) fn crc_pass_mask(
    crc: Crc,
    layout: &Layout,
    decisions: &mut [u64],
    elements: usize,
) -> u64 {
    let length = crc.length();
    let taps: Vec<_> =
        (1..=length).filter(|tap| crc.polynomial() >> (length - tap) & 1 == 1).collect();
    let spread_rows = decisions.len().saturating_sub(SPREAD * length) / SPREAD;
    divide(decisions.as_chunks_mut::<SPREAD>().0, &taps, spread_rows);
    let rest = &mut decisions[SPREAD * spread_rows..];
    let rows = rest.len().saturating_sub(length);
    divide(rest.as_chunks_mut::<1>().0, &taps, rows);

    // Weight each stripe's remainder by D^n mod g(D), for the n bits that follow it, and sum.
    let (stripes, remainders) = (layout.shape.stripes, layout.remainders(crc));
    let mut passing = 0;
    for block in 0..elements / stripes {
        let mut remainder = 0;
        for stripe in 0..stripes {
            let (element, last) =
                (block * stripes + stripe, (stripes - 1 - stripe) * layout.shape.rows());
            for (word, power) in rest[rows..].iter().rev().zip(&remainders[last..]) {
                remainder ^= power & ((word >> element) as u32 & 1).wrapping_neg();
            }
        }
        passing |= u64::from(remainder == 0) << block;
    }
    passing
}

/// The first `steps` steps of polynomial long division.
#[inline(always)]
fn divide<const N: usize>(rows: &mut [[u64; N]], taps: &[usize], steps: usize) {
    for place in 0..steps {
        let quotient = rows[place];
        for tap in taps {
            for (word, quotient) in rows[place + tap].iter_mut().zip(quotient) {
                *word ^= quotient;
            }
        }
    }
}
