//! The stage `demapper` on SIMD vectors of doubles, with a symbol's I and Q in adjacent lanes.
//!
//! The constellation is symmetric, so |y| is compared with the positive levels only. The term y² is
//! common to all distances, and is left out.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f64x8};

use crate::fixed::Format;
use crate::instruction_set::level;

/// The number of symbols per SIMD vector.
const SYMBOLS: usize = 4;

/// Unbiased symbols, their weights, and the PAM level of each label. Bit 0 of a label is the sign.
#[derive(Clone, Copy)]
pub(crate) struct DemapperInput<'a> {
    pub(crate) parts: &'a [f64],
    pub(crate) weights: &'a [f64],
    pub(crate) levels: &'a [f64],
}

impl DemapperInput<'_> {
    pub(crate) fn float_llrs(self) -> Vec<f64> {
        dispatch!(level(), simd => self.demap(simd, Floats))
    }

    /// Bit-exact if the input formats satisfy `ChainFormats::fit_doubles`.
    pub(crate) fn fixed_llrs(self, format: Format) -> Vec<i16> {
        let codes = Codes { scale: format.value(1).recip(), max: format.max() as f64 };
        dispatch!(level(), simd => self.demap(simd, codes))
    }

    #[inline(always)]
    fn demap<S: Simd, O: Output>(self, simd: S, output: O) -> Vec<O::Llr> {
        match self.levels.len() {
            2 => self.demap_with::<S, O, 1, 1>(simd, output),
            4 => self.demap_with::<S, O, 2, 2>(simd, output),
            8 => self.demap_with::<S, O, 3, 4>(simd, output),
            _ => self.demap_with::<S, O, 4, 8>(simd, output),
        }
    }

    /// For `BITS` bits on an axis, and `LEVELS` positive levels.
    #[inline(always)]
    fn demap_with<S: Simd, O: Output, const BITS: usize, const LEVELS: usize>(
        self,
        simd: S,
        output: O,
    ) -> Vec<O::Llr> {
        let levels: [f64; LEVELS] = std::array::from_fn(|label| self.levels[2 * label]);
        let innermost = levels.into_iter().fold(f64::MAX, f64::min);
        let mut llrs =
            vec![[[O::Llr::default(); 2]; BITS]; self.weights.len().next_multiple_of(SYMBOLS)];
        let groups = self.parts.chunks(2 * SYMBOLS).zip(self.weights.chunks(SYMBOLS));
        for ((parts, weights), llrs) in groups.zip(llrs.as_chunks_mut::<SYMBOLS>().0) {
            let (value, weight) =
                (f64x8::load_array(simd, padded(parts)), padded::<SYMBOLS>(weights));
            let weight = fearless_simd::f64x4::load_array(simd, weight);
            let (magnitude, weight) =
                (value.abs(), weight.zip_low(weight).combine(weight.zip_high(weight)));
            let mut distances = [magnitude; LEVELS];
            for (distance, level) in distances.iter_mut().zip(levels) {
                *distance = magnitude * (-2.0 * level) + level * level;
            }
            for bit in 0..BITS {
                let ratio = match bit {
                    0 => {
                        let beyond_zero = magnitude * (2.0 * innermost) + innermost * innermost;
                        (beyond_zero - min_distance(&distances, 0, 0)).copysign(value)
                    }
                    _ => {
                        min_distance(&distances, 1 << (bit - 1), 1 << (bit - 1))
                            - min_distance(&distances, 1 << (bit - 1), 0)
                    }
                };
                for (llrs, &pair) in
                    llrs.iter_mut().zip(output.convert(weight * ratio).as_chunks().0)
                {
                    llrs[bit] = pair;
                }
            }
        }
        llrs.truncate(self.weights.len());
        llrs.into_flattened().into_flattened()
    }
}

#[inline(always)]
fn padded<const N: usize>(values: &[f64]) -> [f64; N] {
    values
        .try_into()
        .unwrap_or_else(|_| std::array::from_fn(|n| values.get(n).copied().unwrap_or(0.0)))
}

/// The minimum of the `distances` whose label satisfies `label & mask == wanted`.
#[inline(always)]
fn min_distance<S: Simd, const N: usize>(
    distances: &[f64x8<S>; N],
    mask: usize,
    wanted: usize,
) -> f64x8<S> {
    let mut min_distance = distances[wanted];
    for (label, &distance) in distances.iter().enumerate() {
        if label > wanted && label & mask == wanted {
            min_distance = min_distance.min(distance);
        }
    }
    min_distance
}

/// The LLRs' output type: floats, or fixed-point codes.
trait Output: Copy {
    type Llr: Copy + Default;

    fn convert<S: Simd>(self, values: f64x8<S>) -> [Self::Llr; 2 * SYMBOLS];
}

#[derive(Clone, Copy)]
struct Floats;

impl Output for Floats {
    type Llr = f64;

    #[inline(always)]
    fn convert<S: Simd>(self, values: f64x8<S>) -> [f64; 2 * SYMBOLS] {
        values.to_array()
    }
}

#[derive(Clone, Copy)]
struct Codes {
    scale: f64,
    max: f64,
}

impl Output for Codes {
    type Llr = i16;

    #[inline(always)]
    fn convert<S: Simd>(self, values: f64x8<S>) -> [i16; 2 * SYMBOLS] {
        // Adding `OFFSET` rounds a value to an integer in the double's low bits. `NUDGE` moves
        // exact halves away from zero. An unsaturated value has at most 40 bits, so no other value
        // is affected.
        const OFFSET: f64 = (3u64 << 51) as f64;
        const NUDGE: f64 = 1.0 + 1.0 / (1u64 << 48) as f64;
        let codes = (values * (self.scale * NUDGE)).max(-self.max).min(self.max) + OFFSET;
        codes.to_array().map(|code| code.to_bits() as i16)
    }
}
