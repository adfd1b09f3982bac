//! Back-off of a layer's weights when most of them would saturate.
//!
//! At a high SNR the errors come from the channel estimate, and concentrate on REs whose layers are
//! nearly parallel. Those REs have the lowest weights, but their LLRs still saturate like all
//! others, so the decoder cannot tell that they are unreliable. Max-log decoding depends only on
//! the ratios of the LLRs, so all of the layer's weights are divided by one power of two.

use crate::fixed::{Format, Signal};

/// The largest back-off. A trial run with this back-off measures the weights that would saturate.
const MAX_BACK_OFF_BITS: i32 = 11;
/// Back-off helps only if some weight is below this fraction of full scale.
const WEAK_FRACTION: f64 = 0.25;

/// Runs `detect`, which takes each layer's back-off in bits and gives the symbols and weights. A
/// layer is backed off if most of its weights saturate while some are weak. The back-off brings
/// their median just under full scale.
pub(super) fn with_back_off(
    layers: usize,
    format: Format,
    detect: impl Fn(&[i32]) -> (Signal, Signal),
) -> (Signal, Signal) {
    let (plain, full_scale) = (detect(&vec![0; layers]), format.value(format.max()));
    let of_layer = |weights: &Signal, layer: usize| -> Vec<f64> {
        weights.as_reals().iter().copied().skip(layer).step_by(layers).collect()
    };
    let is_needed = |layer: usize| {
        let weights = of_layer(&plain.1, layer);
        let saturated = weights.iter().filter(|&&it| it == full_scale).count();
        2 * saturated > weights.len() && weights.iter().any(|&it| it < WEAK_FRACTION * full_scale)
    };
    let needs = Vec::from_iter((0..layers).map(is_needed));
    if !needs.contains(&true) {
        return plain;
    }
    let (_, measured) = detect(&vec![MAX_BACK_OFF_BITS; layers]);
    let bits = |(layer, is_needed): (usize, bool)| {
        let mut weights = of_layer(&measured, layer);
        let middle = weights.len() / 2;
        let median = *weights.select_nth_unstable_by(middle, f64::total_cmp).1;
        let fits = |bits: &i32| median * 2f64.powi(MAX_BACK_OFF_BITS - bits) < full_scale;
        if is_needed { (1..MAX_BACK_OFF_BITS).find(fits).unwrap_or(MAX_BACK_OFF_BITS) } else { 0 }
    };
    detect(&Vec::from_iter(needs.into_iter().enumerate().map(bits)))
}
