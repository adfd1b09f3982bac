//! The number type of the floating-point reference, in which quantisation does nothing.

use fearless_simd::Simd;

use super::format::Format;
use super::number::Number;
use super::operand::exponent_of;
use super::simd_double::SimdDouble;

impl Number for f64 {
    type Wide<S: Simd> = SimdDouble<S, Self>;
    const IS_FIXED: bool = false;

    #[inline(always)]
    fn zeros<S: Simd>(simd: S) -> Self::Wide<S> {
        SimdDouble::zeros(simd)
    }
    #[inline(always)]
    fn whole(value: i64) -> Self {
        value as f64
    }
    #[inline(always)]
    fn from_real(value: f64, _: Format) -> Self {
        value
    }
    #[inline(always)]
    fn from_code(code: i64, format: Format) -> Self {
        format.value(code)
    }
    #[inline(always)]
    fn from_quantised(value: f64, _: Format) -> Self {
        value
    }
    #[inline(always)]
    fn real(self) -> f64 {
        self
    }
    #[inline(always)]
    fn exponent(self) -> i32 {
        exponent_of(self)
    }
}
