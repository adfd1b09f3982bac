//! Corner cases of the address generators: any quadratic, on any number of lanes.
//!
//! LTE's sizes are multiples of 8 and its f2 are even, which leaves the low bits of the generators'
//! arithmetic idle. These cases use them, with expected values straight from the polynomial.

use bittrue_golden::Design;

use super::addresses::Direction;
use crate::case::{Beats, TestCase};
use crate::entry::Constraints;
use crate::package::Widths;
use crate::rng::StimulusRng;

const CASES: usize = 200;

/// π(i) = (f1 i + f2 i²) mod K, which need not be a permutation.
struct Polynomial {
    f1: i64,
    f2: i64,
    rows: i64,
    lanes_log2: i64,
}

impl Polynomial {
    fn random(design: &Design, rng: &mut StimulusRng) -> Self {
        let most_rows = Widths::of(design).rows as i64;
        let lanes_log2 = rng.between(0, design.lanes().log2().into());
        let (short, long) = (rng.between(2, most_rows.min(24)), rng.between(2, most_rows));
        let rows = rng.pick(&[short, short, long, most_rows]).min(6144 >> lanes_log2);
        let [f1, f2] = [(); 2].map(|()| {
            let (largest, any) =
                ((rows << lanes_log2) - 1, rng.below((rows << lanes_log2) as usize));
            rng.pick(&[0, largest, any as i64, any as i64, any as i64])
        });
        Self { f1, f2, rows, lanes_log2 }
    }

    fn size(&self) -> i64 {
        self.rows << self.lanes_log2
    }

    /// The row and the bank of `value` mod K.
    fn digits(&self, value: i64) -> [i64; 2] {
        [value.rem_euclid(self.size()) % self.rows, value.rem_euclid(self.size()) / self.rows]
    }

    /// The forward step, the reverse generator's first address and step, and the steps' growth.
    fn start_values(&self) -> [[i64; 2]; 4] {
        let Self { f1, f2, .. } = *self;
        [f1 + f2, f2 - f1, 3 * f2 - f1, 2 * f2].map(|value| self.digits(value))
    }

    fn case(&self, stimulus: Vec<i64>, expected: Beats) -> TestCase {
        let Self { f1, f2, rows, .. } = self;
        let label = format!("K = {}, f1 = {f1}, f2 = {f2}, in banks of {rows} rows", self.size());
        TestCase::new(label, Beats::from_iter([stimulus]), expected).for_builtin_only()
    }
}

pub(super) fn setup_corners(it: &Constraints, rng: &mut StimulusRng) -> Vec<TestCase> {
    let case = |it: Polynomial| {
        let expected = Beats::from_iter([it.start_values().concat()]);
        it.case(vec![it.size(), it.f1, it.f2, it.lanes_log2], expected)
    };
    (0..CASES).map(|_| case(Polynomial::random(it.design, rng))).collect()
}

pub(super) fn generator_corners(
    design: &Design,
    direction: Direction,
    rng: &mut StimulusRng,
) -> Vec<TestCase> {
    let Widths { lanes, bank, .. } = Widths::of(design);
    let case = |it: &Polynomial| {
        let Polynomial { f1, f2, rows, lanes_log2 } = *it;
        let [forward_step, first, reverse_step, growth] = it.start_values();
        let (addresses, order) = match direction {
            Direction::Forward => ([forward_step, growth].concat(), Vec::from_iter(0..rows)),
            Direction::Reverse => {
                ([first, reverse_step, growth].concat(), (0..rows).rev().collect())
            }
        };
        let beat = |step: i64| {
            let address = move |lane: i64| {
                let index = lane * rows + step;
                it.digits(f1 * index + f2 * index * index)
            };
            // Spare lanes repeat the pattern in spare banks.
            let bank = move |lane: i64| address(lane)[1] + (lane >> lanes_log2 << lanes_log2);
            [address(0)[0]].into_iter().chain((0..lanes as i64).map(bank))
        };
        let scalars = vec![rows, lanes_log2, f1 % (1 << bank), f2 % (1 << bank)];
        it.case([scalars, addresses].concat(), order.into_iter().map(beat).collect())
    };
    (0..CASES).map(|_| case(&Polynomial::random(design, rng))).collect()
}

/// The operands for which `bt_qpp_setup` is specified.
pub(super) fn legal_operands(design: &Design) -> String {
    format!(
        "f1 < size && f2 < size && size <= 6144 && lanes_log2 <= {} && size >> lanes_log2 <= {} \
         && size >> lanes_log2 << lanes_log2 == size",
        design.lanes().log2(),
        Widths::of(design).rows
    )
}
