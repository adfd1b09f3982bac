//! The fixed-point stages `harq` and `scaler` on 16-bit codes.

use crate::fec::turbo::{RateMatcher, RedundancyVersion};
use crate::fixed::Format;
use crate::instruction_set::vectorised;

/// Adds `llrs` to a code block's `soft_buffer`, which is empty before the first transmission.
pub(crate) fn combine(
    soft_buffer: &mut Vec<i16>,
    length: usize,
    (matcher, rv): (&RateMatcher, RedundancyVersion),
    llrs: &[i16],
    format: Format,
) {
    let (max, is_fresh) = (format.max() as i16, soft_buffer.is_empty());
    soft_buffer.resize(length, 0);
    if is_fresh && llrs.len() <= matcher.capacity() {
        matcher.add_into(soft_buffer, rv, llrs, |_, new| new);
    } else {
        matcher.add_into(soft_buffer, rv, llrs, |stored, new| {
            stored.saturating_add(new).max(-max).min(max)
        });
    }
}

/// The number of `codes` that are not zero, and the sum of their magnitudes.
pub(crate) fn count_and_sum(codes: &[i16]) -> (u32, u32) {
    vectorised(
        #[inline(always)]
        || {
            codes.iter().fold((0, 0), |(count, sum), &code| {
                (count + u32::from(code != 0), sum + u32::from(code.unsigned_abs()))
            })
        },
    )
}

/// Whether `scale` has enough bits to shift right by `dropped` and give a result in `format`.
pub(crate) fn can_scale(dropped: u32, format: Format) -> bool {
    dropped + format.bits() <= 30
}

/// Each of `codes` times `gain`, shifted right by `dropped` bits, rounded and saturated to `format`.
pub(crate) fn scale(codes: &[i16], gain: i64, dropped: u32, format: Format) -> Vec<i16> {
    // Each factor is limited to what already saturates the result, so the product fits in 32 bits.
    let (max, half) = (format.max() as i32, 1 << (dropped - 1));
    let gain = gain.min(format.max() << dropped) as i32;
    let largest = (max << dropped) / gain.max(1) + 1;
    let scaled = move |&code: &i16| {
        let product = i32::from(code).max(-largest).min(largest) * gain;
        ((product + half + (product >> 31)) >> dropped).max(-max).min(max) as i16
    };
    vectorised(
        #[inline(always)]
        move || {
            // Appending whole rows avoids zeroing the output first.
            let ((rows, rest), mut all) =
                (codes.as_chunks::<64>(), Vec::with_capacity(codes.len()));
            for row in rows {
                let mut done = [0; 64];
                done.iter_mut().zip(row).for_each(|(done, code)| *done = scaled(code));
                all.extend_from_slice(&done);
            }
            all.extend(rest.iter().map(scaled));
            all
        },
    )
}
