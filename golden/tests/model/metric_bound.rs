//! The state-metric bounds of docs/reference/fixed-point.md, against searches over the trellis.

use bittrue_golden::internals::{
    BranchMetrics, MetricBound, STATES, alpha, beta, llr, next_state, parity,
};
use bittrue_golden::{Fixed, Format, Llr, Overflow, Rounding};
use rand::RngExt;

/// The least cost of a difference path (the XOR of two trellis paths) from state `from` to state
/// `to` in `steps` steps, with the input 0 at step `agreed`. `costs` are those of a differing input
/// bit and of a differing parity bit.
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

/// The largest metric difference between two paths with the same input bit, anywhere in a sub-block
/// that starts in state 0.
fn widest_gap(rows: &[[i64; 2]], start_penalty: i64) -> i64 {
    let steps: Vec<_> =
        rows.iter().map(|&[input, parity]| BranchMetrics::<Fixed>::new(input, parity)).collect();
    let start = std::array::from_fn(|state| if state == 0 { 0 } else { -start_penalty });
    let gap = |(row, input): (usize, usize)| {
        let before = steps[..row].iter().fold(start, |it, step| alpha(&it, step));
        let after = steps[row + 1..].iter().rfold([0; STATES], |it, step| beta(&it, step));
        let paths = (0..STATES).map(|s| {
            before[s] - parity(s, input) as i64 * rows[row][1] + after[next_state(s, input)]
        });
        paths.clone().max().unwrap() - paths.min().unwrap()
    };
    (0..6).flat_map(|row| [(row, 0), (row, 1)]).map(gap).max().unwrap()
}

#[test]
fn the_all_zero_word_at_full_scale_reaches_the_worst_case_and_no_input_exceeds_it() {
    let mut rng = crate::rng(21);
    for (llr_bits, extrinsic_bits) in [(2, 2), (4, 6), (6, 8), (9, 4)] {
        let [llr, extrinsic] = [llr_bits, extrinsic_bits].map(|bits| Llr::format(bits).unwrap());
        let (bound, worst) =
            (MetricBound::new(llr, extrinsic), MetricBound::worst_case(llr, extrinsic));
        let full = [llr.max() + extrinsic.max(), llr.max()];
        let reached = widest_gap(&[full; 40], bound.start_penalty);
        assert!(
            worst <= bound.difference && (worst * 9 / 10..=worst).contains(&reached),
            "{reached} {worst}"
        );
        for _ in 0..500 {
            let mut row = || full.map(|max| rng.random_range(-3 * max..=3 * max).clamp(-max, max));
            let rows: Vec<_> = (0..20).map(|_| row()).collect();
            assert!(widest_gap(&rows, bound.start_penalty) <= worst);
        }
    }
}

/// The unscaled extrinsic LLRs of `rows` with metrics of so many `bits` that wrap around.
fn with_modulo_metrics(rows: &[[i64; 2]], start: [i64; STATES], bits: u32) -> Vec<i64> {
    let word = Format::new(bits, 0, Rounding::Floor, Overflow::Wrap).unwrap();
    let larger = |a: i64, b: i64| if word.fit(a - b) < 0 { b } else { a };
    let step = |metrics: [i64; STATES], [input, sent]: [i64; 2], is_forward: bool| {
        let mut next = [None; STATES];
        for (state, u) in (0..2 * STATES).map(|it| (it / 2, it % 2)) {
            let ends = [state, next_state(state, u)];
            let (from, to) = (ends[usize::from(!is_forward)], ends[usize::from(is_forward)]);
            let path = metrics[from] - u as i64 * input - parity(state, u) as i64 * sent;
            next[to] = Some(next[to].map_or(path, |other| larger(other, path)));
        }
        next.map(Option::unwrap)
    };
    let extrinsic = |row: usize| {
        let before = rows[..row].iter().fold(start, |it, &row| step(it, row, true));
        let after = rows[row + 1..].iter().rfold([0; STATES], |it, &row| step(it, row, false));
        let path = |s, u| before[s] - parity(s, u) as i64 * rows[row][1] + after[next_state(s, u)];
        let [zero, one] = [0, 1].map(|u| (0..STATES).map(|s| path(s, u)).reduce(larger).unwrap());
        word.fit(zero - one)
    };
    (0..rows.len()).map(extrinsic).collect()
}

#[test]
fn modulo_metrics_of_the_exact_length_are_right_and_shorter_ones_are_not() {
    let mut rng = crate::rng(22);
    for (llr_bits, extrinsic_bits) in [(2, 2), (4, 6), (6, 7), (6, 8), (9, 4)] {
        let [input, extrinsic] = [llr_bits, extrinsic_bits].map(|bits| Llr::format(bits).unwrap());
        let (bits, penalty) = (
            MetricBound::exact_bits(input, extrinsic),
            MetricBound::new(input, extrinsic).start_penalty,
        );
        let start = std::array::from_fn(|state| if state == 0 { 0 } else { -penalty });
        let (full, mut wrong) = ([input.max() + extrinsic.max(), input.max()], [0, 0]);
        for flips in (0..8).cycle().take(160) {
            let mut row = || full.map(|it| if rng.random_range(0..16) < flips { -it } else { it });
            let rows = Vec::from_iter((0..16).map(|_| row()));
            let steps = Vec::from_iter(rows.iter().map(|it| BranchMetrics::new(it[0], it[1])));
            let exact = Vec::from_iter((0..rows.len()).map(|row| {
                let before = steps[..row].iter().fold(start, |it, step| alpha(&it, step));
                let after = steps[row + 1..].iter().rfold([0; STATES], |it, step| beta(&it, step));
                llr::<Fixed>(&before, &steps[row], &after)
            }));
            for (count, bits) in wrong.iter_mut().zip([bits, bits - 1]) {
                *count += usize::from(with_modulo_metrics(&rows, start, bits) != exact);
            }
        }
        assert!(wrong[0] == 0 && wrong[1] > 0, "{llr_bits}, {extrinsic_bits}: {wrong:?}");
    }
}
