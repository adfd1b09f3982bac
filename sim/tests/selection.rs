//! Checks the antenna selection criteria against each other and against a brute-force free
//! distance.

use bittrue_golden::downlink::blocks::Matrix;
use bittrue_golden::downlink::{Complex64, Modulation};
use bittrue_sim::selection::Criterion;
use bittrue_sim::selection::criteria::CriterionEvaluator;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

const BY_TIGHTNESS: [Criterion; 4] =
    [Criterion::Svd, Criterion::Qrd, Criterion::Pqrd, Criterion::Exact];

fn channels(rows: usize, columns: usize) -> impl Iterator<Item = Matrix> {
    let mut rng = Rng::seed_from_u64((10 * rows + columns) as u64);
    (0..60).map(move |_| {
        Matrix::from_fn(rows, columns, |_, _| {
            Complex64::new(rng.sample(StandardNormal), rng.sample(StandardNormal))
        })
    })
}

#[test]
fn the_free_distance_is_at_least_pqrd_which_is_at_least_qrd_which_is_at_least_svd() {
    for (rows, columns, modulation) in [
        (2, 2, Modulation::Qpsk),
        (4, 2, Modulation::Qam16),
        (3, 3, Modulation::Qpsk),
        (4, 4, Modulation::Qpsk),
    ] {
        let (evaluators, mut strictly) =
            (BY_TIGHTNESS.map(|it| CriterionEvaluator::new(it, modulation)), [0; 3]);
        for channel in channels(rows, columns) {
            let bounds =
                evaluators.each_ref().map(|evaluator| evaluator.of_gram(&channel.ad_mul(&channel)));
            for (count, two) in strictly.iter_mut().zip(bounds.windows(2)) {
                assert!(two[0] <= two[1] + 1e-9, "{bounds:?}");
                *count += usize::from(two[0] < two[1] - 1e-9);
            }
        }
        assert!(strictly.iter().all(|&count| count > 5), "{strictly:?}");
    }
}

#[test]
fn each_criterion_matches_its_definition() {
    // QPSK with a minimum distance of 1.
    let vectors: Vec<_> = (0..16)
        .map(|n| {
            Matrix::from_fn(2, 1, |layer, _| {
                Complex64::new(f64::from(n >> (2 * layer) & 1), f64::from(n >> (2 * layer + 1) & 1))
            })
        })
        .collect();
    for channel in channels(3, 2) {
        let least_of_r = |order: [usize; 2]| {
            channel.select_columns(&order).qr().r().diagonal().map(|it| it.norm_sqr()).min()
        };
        let pairs = (0..16).flat_map(|a| (0..a).map(move |b| (a, b)));
        let free = pairs
            .map(|(a, b)| (&channel * (&vectors[a] - &vectors[b])).norm_squared())
            .fold(f64::MAX, f64::min);
        let expected = [
            channel.singular_values().min().powi(2),
            least_of_r([0, 1]),
            least_of_r([0, 1]).max(least_of_r([1, 0])),
            free,
        ];
        let gram = channel.ad_mul(&channel);
        for (evaluator, expected) in BY_TIGHTNESS
            .map(|it| CriterionEvaluator::new(it, Modulation::Qpsk))
            .iter()
            .zip(expected)
        {
            let bounds = [
                evaluator.of_gram(&gram),
                evaluator.of_two_columns(gram[(0, 0)].re, gram[(1, 1)].re, gram[(0, 1)]),
            ];
            assert!(
                bounds.iter().all(|bound| (bound - expected).abs() < 1e-9),
                "{bounds:?} {expected}"
            );
        }
    }
}
