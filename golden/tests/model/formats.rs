use bittrue_golden::{Codeword, Design, Format, Llr, Overflow, Rounding};
use fixed::traits::FixedSigned;
use fixed::types::{I1F7, I5F3, I8F0, I9F7, I20F12, I44F20};
use rand::RngExt;

use crate::{design, rng, size};

const ROUNDINGS: [Rounding; 4] =
    [Rounding::Floor, Rounding::TowardZero, Rounding::HalfAway, Rounding::HalfEven];

/// The code that the `fixed` crate gives `value` in `T`.
fn reference<T: FixedSigned<Bits: Into<i64>>>(
    value: I44F20,
    rounding: Rounding,
    overflow: Overflow,
) -> i64 {
    let scaled = value << T::FRAC_NBITS;
    let rounded = match rounding {
        Rounding::Floor => scaled.floor(),
        Rounding::TowardZero => scaled.round_to_zero(),
        Rounding::HalfAway => scaled.round(),
        _ => scaled.round_ties_even(),
    } >> T::FRAC_NBITS;
    let fitted = match overflow {
        Overflow::Wrap => T::wrapping_from_num(rounded),
        Overflow::Saturate => T::saturating_from_num(rounded),
        _ => T::saturating_from_num(rounded).saturating_neg().saturating_neg(),
    };
    fitted.to_bits().into()
}

fn agrees_with<T: FixedSigned<Bits: Into<i64>>>() {
    let mut rng = rng(1);
    let quarter = 1i64 << (20 - T::FRAC_NBITS - 2);
    let edge = 1i64 << (20 + T::INT_NBITS - 1);
    let quarters_round = |centre: i64| (-9..=9).map(move |n| centre + n * quarter);
    let codes: Vec<i64> = [-edge, 0, edge]
        .into_iter()
        .flat_map(quarters_round)
        .chain((0..2000).map(|_| rng.random_range(-3 * edge..3 * edge)))
        .collect();
    for rounding in ROUNDINGS {
        for overflow in [Overflow::Wrap, Overflow::Saturate, Overflow::Symmetric] {
            let format =
                Format::new(T::INT_NBITS + T::FRAC_NBITS, T::FRAC_NBITS, rounding, overflow)
                    .unwrap();
            for &code in &codes {
                let value = I44F20::from_bits(code);
                let expected = reference::<T>(value, rounding, overflow);
                assert_eq!(format.convert(code, 20), expected, "{value} in {format:?}");
                assert_eq!(format.quantise(value.to_num()), expected, "{value} in {format:?}");
            }
        }
    }
}

#[test]
fn rounding_and_overflow_agree_with_the_fixed_crate() {
    agrees_with::<I8F0>();
    agrees_with::<I5F3>();
    agrees_with::<I1F7>();
    agrees_with::<I9F7>();
    agrees_with::<I20F12>();
}

#[test]
fn odd_widths_and_extreme_arguments() {
    let format = Format::new(5, 2, Rounding::HalfAway, Overflow::Saturate).unwrap();
    assert_eq!((format.value(format.min()), format.value(format.max())), (-4.0, 3.75));
    assert_eq!(
        [f64::INFINITY, f64::NEG_INFINITY, f64::NAN].map(|x| format.quantise(x)),
        [15, -16, 0]
    );
    assert_eq!(
        [format.convert(3, 0), format.convert(i64::MIN, 0), format.convert(i64::MAX, 999)],
        [12, -16, 0]
    );
    assert!(Format::new(1, 0, Rounding::Floor, Overflow::Wrap).is_err());
    assert_eq!(Llr::new(i64::MIN).code(), -32767);
    assert!(!Llr::new(0).bit());
}

fn block_starting_with(values: &[f32], rest: f32) -> Codeword<f32> {
    let mut block = Codeword::filled(size(40), rest);
    block.values_mut()[..values.len()].copy_from_slice(values);
    block
}

#[test]
fn the_quantiser_rounds_ties_away_and_saturates_symmetrically() {
    let values =
        [0.5, -0.5, 1.5, -2.5, 0.49999997, 31.49, 31.5, -32.0, f32::NEG_INFINITY, f32::NAN];
    let quantised = Design::default()
        .quantiser()
        .with_gain(1.0)
        .unwrap()
        .quantise(&block_starting_with(&values, 0.0));
    let codes: Vec<_> = quantised.block.values()[..10].iter().map(|llr| llr.code()).collect();
    assert_eq!(codes, [1, -1, 2, -3, 0, 31, 31, -31, -31, 0]);
    assert_eq!(quantised.clipped, 2);
}

#[test]
fn the_quantiser_rounds_and_saturates_as_the_llr_format_does() {
    let mut rng = rng(2);
    for bits in 2..=16 {
        let design = design(|fields| fields.llr_bits = bits);
        let block =
            Codeword::filled(size(512), ()).map(|()| rng.random_range(-9.0f32..9.0).powi(3));
        let quantised = design.quantiser().quantise(&block);
        let format = design.llr_format();
        assert_eq!(
            quantised.block,
            block.map(|x| Llr::new(format.quantise(f64::from(x) * quantised.gain)))
        );
    }
}

#[test]
fn the_gain_ignores_level_punctured_bits_and_outliers() {
    for level in [1e-30, 1e-3, 1.0, 400.0, 1e20] {
        let odd = [0.0, 0.0, f32::INFINITY, 1e9 * level, -1e4 * level, -level];
        let quantised = Design::default().quantiser().quantise(&block_starting_with(&odd, level));
        let codes: Vec<_> = quantised.block.values()[..7].iter().map(|llr| llr.code()).collect();
        assert_eq!((codes, quantised.clipped), (vec![0, 0, 31, 31, -31, -14, 14], 2));
    }
}
