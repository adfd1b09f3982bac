//! Selection criteria: lower bounds on the squared free distance of a channel H, computed from HᴴH.

use bittrue_golden::downlink::blocks::Matrix;
use bittrue_golden::downlink::{Complex64, Modulation};
use itertools::Itertools;

use super::settings::Criterion;

/// Evaluates one selection criterion for one constellation.
#[derive(Clone, Debug)]
pub struct CriterionEvaluator {
    criterion: Criterion,
    /// The constellation points per axis.
    side: i32,
    /// For two layers: |e₀|², |e₁|² and 2·conj(e₀)·e₁ of each distinct error vector e.
    differences: Vec<(f64, f64, Complex64)>,
}

/// All non-zero differences of two symbol vectors, in units of the constellation's minimum
/// distance.
fn differences(side: i32, layers: usize) -> impl Iterator<Item = Vec<Complex64>> {
    let steps = || (1 - side..side).map(f64::from);
    let of_layer = |_| steps().cartesian_product(steps()).map(|(re, im)| Complex64::new(re, im));
    (0..layers)
        .map(of_layer)
        .multi_cartesian_product()
        .filter(|it| it.iter().any(|e| *e != Complex64::ZERO))
}

/// The squared diagonal of R in H = QR, with the columns of H in this `order`.
pub(super) fn r_diagonal_squared(gram: &Matrix, order: &[usize]) -> Vec<f64> {
    let mut rest = gram.select_rows(order).select_columns(order);
    let eliminate = |n: usize| {
        let (pivot, column) = (rest[(n, n)].re.max(0.0), rest.column(n).into_owned());
        if pivot > 0.0 {
            rest -= (&column * column.adjoint()).unscale(pivot);
        }
        pivot
    };
    (0..order.len()).map(eliminate).collect()
}

fn minimum(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(f64::INFINITY, f64::min)
}

impl CriterionEvaluator {
    /// `modulation` matters only to the exact criterion.
    pub fn new(criterion: Criterion, modulation: Modulation) -> Self {
        let side = if criterion == Criterion::Exact { 1 << (modulation.bits() / 2) } else { 1 };
        let terms = differences(side, 2)
            .map(|e| (e[0].norm_sqr(), e[1].norm_sqr(), 2.0 * e[0].conj() * e[1]));
        let differences =
            terms.unique_by(|(a, c, b)| [*a, *c, b.re, b.im].map(|it| it as i64)).collect();
        Self { criterion, side, differences }
    }

    /// The criterion from the Gram matrix HᴴH, for any number of columns.
    pub fn of_gram(&self, gram: &Matrix) -> f64 {
        let columns = gram.ncols();
        let in_order = |order: Vec<usize>| minimum(r_diagonal_squared(gram, &order));
        match self.criterion {
            Criterion::Svd => gram.symmetric_eigenvalues().min(),
            Criterion::Qrd => in_order((0..columns).collect()),
            Criterion::Pqrd => (0..columns).permutations(columns).map(in_order).fold(0.0, f64::max),
            Criterion::Exact => minimum(differences(self.side, columns).map(|e| {
                let e = Matrix::from_vec(columns, 1, e);
                e.dotc(&(gram * &e)).re
            })),
        }
    }

    /// The criterion for two columns, from their squared norms and their inner product
    /// conj(first)·second.
    #[inline]
    pub fn of_two_columns(&self, first: f64, second: f64, cross: Complex64) -> f64 {
        let determinant = first * second - cross.norm_sqr();
        let starting_with =
            |power: f64| if power > 0.0 { power.min(determinant / power) } else { 0.0 };
        match self.criterion {
            Criterion::Svd => {
                (first + second) / 2.0
                    - (((first - second) / 2.0).powi(2) + cross.norm_sqr()).sqrt()
            }
            Criterion::Qrd => starting_with(first),
            Criterion::Pqrd => starting_with(first).max(starting_with(second)),
            Criterion::Exact => minimum(
                self.differences.iter().map(|(a, c, b)| a * first + c * second + (b * cross).re),
            ),
        }
    }

    /// The flops of one evaluation on a `rows` × 2 channel (Liao, Table 4-7).
    pub(super) fn flops(&self, rows: usize) -> f64 {
        let (m, n, vectors) = (rows as f64, 2.0, f64::from(self.side).powi(4));
        match self.criterion {
            Criterion::Svd => 4.0 * m * n * n - 4.0 * n * n * n / 3.0,
            Criterion::Qrd => 3.0 * m * n * n - n * n * n,
            Criterion::Pqrd => 2.0 * (3.0 * m * n * n - n * n * n),
            Criterion::Exact => vectors * (vectors - 1.0) * (m * n + m),
        }
    }
}
