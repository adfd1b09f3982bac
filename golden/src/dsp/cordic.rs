//! The phase of a complex number: by CORDIC in fixed point, and by `atan2` in float.

use std::f64::consts::TAU;

use crate::fixed::{Iq, Number};

/// One full turn (2π). Angles are integers, in units of 2⁻³² of a turn.
pub(crate) const TURN: i64 = 1 << 32;

/// atan(2⁻ⁿ), in 2⁻³² of a turn.
const CORDIC_ANGLES: [i64; 16] = [
    536_870_912,
    316_933_406,
    167_458_907,
    85_004_756,
    42_667_331,
    21_354_465,
    10_679_838,
    5_340_245,
    2_670_163,
    1_335_087,
    667_544,
    333_772,
    166_886,
    83_443,
    41_722,
    20_861,
];

/// The phase of `value`, between -π and π, in 2⁻³² of a turn.
pub(crate) fn argument<N: Number>(value: Iq<N>) -> i64 {
    match N::IS_FIXED {
        true => cordic(N::aligned_codes(value)),
        false => (value.im.real().atan2(value.re.real()) / TAU * TURN as f64).round() as i64,
    }
}

/// Vectoring-mode CORDIC: 16 iterations on the input's top 24 bits.
fn cordic(Iq { re, im }: Iq<i128>) -> i64 {
    let Some(top) = re.unsigned_abs().max(im.unsigned_abs()).checked_ilog2() else { return 0 };
    let [re, im] = [re, im]
        .map(|code| (if top > 23 { code >> (top - 23) } else { code << (23 - top) }) as i64);
    let half_turn = if im < 0 { -TURN / 2 } else { TURN / 2 };
    let (mut x, mut y, mut angle) = if re < 0 { (-re, -im, half_turn) } else { (re, im, 0) };
    for (shift, step) in CORDIC_ANGLES.into_iter().enumerate() {
        let sign = if y < 0 { -1 } else { 1 };
        (x, y, angle) = (x + sign * (y >> shift), y - sign * (x >> shift), angle + sign * step);
    }
    angle
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixed::Exact;

    #[test]
    fn cordic_agrees_with_the_arc_tangent() {
        for (re, im) in (-20..=20).flat_map(|re| (-20..=20).map(move |im| (re, im))) {
            for scale in [1, 1 << 40] {
                let value = Iq::new(re * scale, im * scale);
                let error = argument(value.map(Exact::whole)) - argument(value.map(f64::whole));
                assert!(error.abs() < TURN >> 17, "{re} {im}");
            }
        }
    }
}
