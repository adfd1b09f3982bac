//! The traits of the scalar and SIMD number types.

use std::iter::Sum;

use fearless_simd::Simd;

use super::format::Format;
use super::iq::Iq;
use super::operand::Operand;

/// A scalar in fixed or floating point.
pub(crate) trait Number: Operand + Default + Sum + PartialOrd {
    /// The SIMD vector of this type.
    type Wide<S: Simd>: SimdVector<Self>;
    const IS_FIXED: bool;
    const COUNTS_SATURATION: bool = false;

    fn zeros<S: Simd>(simd: S) -> Self::Wide<S>;
    /// The integer `value`, exactly.
    fn whole(value: i64) -> Self;
    fn from_real(value: f64, format: Format) -> Self;
    fn from_code(code: i64, format: Format) -> Self;
    /// `from_real` for a value that is already quantised to `format`.
    fn from_quantised(value: f64, format: Format) -> Self;
    fn real(self) -> f64;
    /// The least e for which the magnitude is under 2^e.
    fn exponent(self) -> i32;
    /// I and Q as integers with a common binary point, for a block that reads only their top 24
    /// bits.
    fn aligned_codes(value: Iq<Self>) -> Iq<i128> {
        let places = 53 - value.peak().exponent();
        value.map(|part| part.shifted(places).real() as i128)
    }

    /// The sum of a·conj(b). All of `a` are in one format, and so are all of `b`.
    #[inline(always)]
    fn correlate(a: &[Iq<Self>], b: &[Iq<Self>]) -> Iq<Self> {
        Iq::default().plus_correlation(a, b)
    }
}

impl<N: Number> Iq<N> {
    pub(crate) fn one() -> Self {
        Self::new(N::whole(1), N::default())
    }
}

/// `WIDTH` SIMD lanes. New vectors are built from an existing one, which carries the instruction
/// set.
pub(crate) trait SimdVector<N: Number>: Operand {
    const WIDTH: usize;

    fn map_lanes(self, lane: impl Fn(usize) -> N) -> Self;
    fn lane(&self, lane: usize) -> N;

    #[inline(always)]
    fn filled(self, value: N) -> Self {
        self.map_lanes(|_| value)
    }

    #[inline(always)]
    fn filled_iq(self, value: Iq<N>) -> Iq<Self> {
        Iq::new(self.filled(value.re), self.filled(value.im))
    }

    #[inline(always)]
    fn iq_lanes(self, lane: impl Fn(usize) -> Iq<N>) -> Iq<Self> {
        Iq::new(self.map_lanes(|index| lane(index).re), self.map_lanes(|index| lane(index).im))
    }

    #[inline(always)]
    fn append(self, values: &mut Vec<f64>) {
        values.extend((0..Self::WIDTH).map(|lane| self.lane(lane).real()));
    }

    #[inline(always)]
    fn append_iq(value: Iq<Self>, pairs: &mut Vec<[f64; 2]>) {
        pairs.extend(
            (0..Self::WIDTH).map(|lane| [value.re.lane(lane).real(), value.im.lane(lane).real()]),
        );
    }

    /// Loads the first `WIDTH` I/Q pairs, which are already quantised to `format`.
    #[inline(always)]
    fn of_pairs(self, pairs: &[[f64; 2]], format: Format) -> Iq<Self> {
        self.iq_lanes(|lane| {
            Iq::new(pairs[lane][0], pairs[lane][1]).map(|part| N::from_quantised(part, format))
        })
    }
}

/// Evaluates `$body` with `$zero` bound to a zero SIMD vector of `$number`, on the widest
/// instruction set available.
macro_rules! with_simd {
    ($number:ty, |$zero:ident| $body:expr) => {
        fearless_simd::dispatch!($crate::instruction_set::level(), simd => {
            let $zero = <$number>::zeros(simd);
            $body
        })
    };
}
pub(crate) use with_simd;
