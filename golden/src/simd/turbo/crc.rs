//! The CRC of all blocks in a vector at once.

use super::layout::Layout;
use crate::fec::Crc;

/// A polynomial to the power of eight has its terms eight places apart, so dividing by that first
/// takes eight rows at a time.
const SPREAD: usize = 8;

/// A mask of the blocks whose CRC holds. `decisions` has a word for each row, with a bit for each
/// of `elements` elements. It is used up.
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

    // What is left of each stripe stands before all the stripes after it.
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

/// The first `steps` steps of long division.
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
