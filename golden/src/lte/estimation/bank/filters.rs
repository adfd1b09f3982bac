//! The bank of Wiener filters, designed in integer arithmetic.
//!
//! Over frequency a filter assumes a uniform delay profile that is centred on 0, and over time a
//! Jakes spectrum. Both correlations are real, and so are all weights.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use super::patterns::{COMB_STEPS, Pattern, Support};
use crate::dsp::Q48;
use crate::lte::chain::DELAY_BINS;

/// Weights are stored divided by 2^`HEADROOM`, so that they can reach ±8.
pub(crate) const HEADROOM: i32 = 2;
/// Each delay class's width, in bins of the delay profile. A bin of the CRS is 0.347 µs.
pub(super) const DELAY_WIDTHS: [i64; 9] = [1, 3, 5, 8, 11, 14, 17, 20, 24];
/// Each Doppler class's frequency, in Hz.
const DOPPLERS: [i64; 7] = [40, 110, 220, 330, 480, 620, 800];
/// The base-2 logarithm of each SNR class's SNR.
const SNR_EXPONENTS: [i32; 8] = [-2, 0, 2, 4, 6, 8, 11, 14];

/// One filter of the bank.
#[derive(Debug)]
pub(crate) struct Filter {
    /// For each output, the index of its first pilot, and its weights divided by 2^`HEADROOM`.
    pub(crate) outputs: Vec<(usize, Vec<f64>)>,
}

impl Filter {
    /// The number of delay classes or of Doppler classes that `pattern` has, and of SNR classes.
    pub(crate) fn classes(pattern: Pattern) -> [usize; 2] {
        let spreads = if pattern.prefix().is_some() { DOPPLERS.len() } else { DELAY_WIDTHS.len() };
        [spreads, SNR_EXPONENTS.len()]
    }

    /// The filter for the highest SNR class that is at most 2^`snr_exponent`.
    pub(super) fn nearest(pattern: Pattern, spread_class: usize, snr_exponent: i32) -> Arc<Self> {
        let snr_class = SNR_EXPONENTS.partition_point(|&it| it <= snr_exponent).saturating_sub(1);
        Self::of_classes(pattern, [spread_class, snr_class])
    }

    /// The filter for a class of delay or Doppler spread, and a class of SNR.
    pub(crate) fn of_classes(pattern: Pattern, classes: [usize; 2]) -> Arc<Self> {
        type Bank = BTreeMap<(Pattern, [usize; 2]), Arc<Filter>>;
        static BANK: Mutex<Bank> = Mutex::new(BTreeMap::new());
        let mut bank = BANK.lock().expect("no filter design panics");
        bank.entry((pattern, classes))
            .or_insert_with(|| Self::design(pattern, classes).into())
            .clone()
    }

    fn design(pattern: Pattern, [spread_class, snr_class]: [usize; 2]) -> Self {
        let of_lag = |lag: i64| match pattern.prefix() {
            Some(prefix) => {
                let half_turns =
                    Q48::ratio(DOPPLERS[spread_class] * lag, 1000 * prefix.symbols() as i64);
                (Q48::PI * half_turns).bessel()
            }
            None => Q48::sinc(DELAY_WIDTHS[spread_class] * lag, COMB_STEPS * DELAY_BINS as i64),
        };
        let supports = pattern.supports();
        let span = |Support { lags, .. }: &Support| lags[lags.len() - 1].max(0) - lags[0].min(0);
        let correlations =
            Vec::from_iter((0..=supports.iter().map(span).fold(0, i64::max)).map(of_lag));
        let noise = Q48::ratio(4, 1 << (SNR_EXPONENTS[snr_class] + 2));
        let output = |Support { first, lags }| {
            let weights =
                wiener_weights(&lags, |lag| correlations[lag.unsigned_abs() as usize], noise);
            (first, weights.into_iter().map(|it| it.real() / f64::from(1 << HEADROOM)).collect())
        };
        Self { outputs: supports.into_iter().map(output).collect() }
    }
}

/// Solves (R + `noise`·I)·w = r by Gauss-Jordan elimination. The matrix is positive definite.
fn wiener_weights(lags: &[i64], correlation: impl Fn(i64) -> Q48, noise: Q48) -> Vec<Q48> {
    let equation = |&lag: &i64| {
        let entry =
            |&other: &i64| correlation(lag - other) + if lag == other { noise } else { Q48::ZERO };
        Vec::from_iter(lags.iter().map(entry).chain([correlation(lag)]))
    };
    let mut rows = Vec::from_iter(lags.iter().map(equation));
    for pivot in 0..rows.len() {
        let above = rows[pivot].clone();
        for (_, row) in rows.iter_mut().enumerate().filter(|(number, _)| *number != pivot) {
            let factor = row[pivot] / above[pivot];
            row.iter_mut()
                .zip(&above)
                .skip(pivot)
                .for_each(|(entry, &it)| *entry = *entry - factor * it);
        }
    }
    rows.iter().enumerate().map(|(number, row)| row[lags.len()] / row[number]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_weight_fits_its_word() {
        for pattern in Pattern::all() {
            let [spreads, snrs] = Filter::classes(pattern);
            for spread in 0..spreads {
                let filter = Filter::of_classes(pattern, [spread, snrs - 1]);
                let largest = filter
                    .outputs
                    .iter()
                    .flat_map(|it| &it.1)
                    .fold(0.0, |most, it| it.abs().max(most));
                assert!(largest < 2.0, "{pattern:?} {spread}: {largest}");
            }
        }
    }

    #[test]
    fn two_pilots_get_the_weights_of_the_closed_form() {
        // Symbol 0 from the PUSCH's DMRS in symbols 3 and 10, at 330 Hz and 12 dB.
        let filter = Filter::nearest(Pattern::PuschRows { is_extended: false }, 3, 4);
        let [near, far, apart] =
            [3.0, 10.0, 7.0].map(|it| libm::j0(std::f64::consts::TAU * 330.0 * it / 14e3));
        let own = 1.0 + 1.0 / 16.0;
        let weights = [own * near - apart * far, own * far - apart * near];
        for (weight, wanted) in filter.outputs[0].1.iter().zip(weights) {
            assert!((4.0 * weight - wanted / (own * own - apart * apart)).abs() < 1e-10);
        }
    }
}
