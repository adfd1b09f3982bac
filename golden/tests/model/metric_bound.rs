//! The steps of the bound's derivation, by search over the trellis.

use bittrue_golden::Llr;
use bittrue_golden::internals::{MetricBound, STATES, next_state, parity};

/// The least cost of a difference path from `from` to `to` in `steps` steps, if its input is 0 at
/// step `agreed`.
fn cheapest(from: usize, to: usize, steps: usize, agreed: Option<usize>, costs: (i64, i64)) -> i64 {
    let path = |inputs: usize| {
        let (end, cost) = (0..steps).fold((from, 0), |(state, cost), step| {
            let input = inputs >> step & 1;
            (
                next_state(state, input),
                cost + costs.0 * input as i64 + costs.1 * parity(state, input) as i64,
            )
        });
        (end == to && agreed.is_none_or(|step| inputs >> step & 1 == 0)).then_some(cost)
    };
    (0..1 << steps).filter_map(path).min().unwrap()
}

#[test]
fn the_closed_forms_cover_every_difference_path() {
    for (llr_bits, extrinsic_bits) in [(2, 2), (6, 7), (6, 8), (8, 12), (16, 2), (2, 16)] {
        let (llr, extrinsic) =
            (Llr::format(llr_bits).unwrap(), Llr::format(extrinsic_bits).unwrap());
        let (bound, costs) =
            (MetricBound::new(llr, extrinsic), (llr.max() + extrinsic.max(), llr.max()));
        let parting = (1..STATES).map(|state| cheapest(0, state, 3, None, costs)).max();
        let merging = (1..STATES).map(|state| cheapest(state, 0, 3, None, costs)).max();
        assert_eq!(parting.max(merging), Some(bound.spread));
        for (state, agreed) in (1..STATES).flat_map(|state| (0..3).map(move |step| (state, step))) {
            assert!(cheapest(state, 0, 10, Some(agreed), costs) <= bound.start_penalty);
        }
        assert!(
            bound.difference < 1 << (bound.bits() - 1)
                && bound.difference >= 1 << (bound.bits() - 2)
        );
    }
}
