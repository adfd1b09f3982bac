//! Checks the coordinated precoder searches against a direct inversion of the covariance.

use bittrue_golden::downlink::Complex64;
use bittrue_golden::downlink::blocks::{Matrix, codebook};
use bittrue_sim::link::Cooperation;
use bittrue_sim::link::cooperation::{Beams, Neighbour, Problem};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

const PRBS: usize = 3;

struct Subband {
    antennas: usize,
    wanted: Beams,
    neighbours: Vec<Neighbour>,
}

fn subbands() -> impl Iterator<Item = Subband> {
    (0..48).map(|seed| {
        let rng = &mut Rng::seed_from_u64(seed as u64);
        let (transmit, antennas, interferers) = ([2, 4][seed % 2], 1 + seed / 2 % 4, seed % 3);
        let book = codebook(transmit, 1).concat();
        let book = Matrix::from_columns(&Vec::from_iter(book.iter().map(|it| it.column(0))));
        let beams = |rng: &mut Rng| {
            let gain =
                |_, _| Complex64::new(rng.sample(StandardNormal), rng.sample(StandardNormal));
            Matrix::from_fn(PRBS * antennas, transmit, gain) * &book
        };
        let wanted = beams(rng);
        let neighbour =
            |_| Neighbour { beams: beams(rng), veto: rng.random_range(0..book.ncols()) };
        Subband { antennas, wanted, neighbours: (0..interferers).map(neighbour).collect() }
    })
}

impl Subband {
    /// The sum of gᴴR⁻¹g over the resource blocks.
    fn sinr(&self, pmis: &[usize]) -> f64 {
        let of_block = |prb: usize| {
            let beam = |beams: &Beams, pmi| {
                beams.view((prb * self.antennas, pmi), (self.antennas, 1)).into_owned()
            };
            let mut covariance = Matrix::identity(self.antennas, self.antennas);
            for (neighbour, &pmi) in self.neighbours.iter().zip(&pmis[1..]) {
                covariance += beam(&neighbour.beams, pmi) * beam(&neighbour.beams, pmi).adjoint();
            }
            let g = beam(&self.wanted, pmis[0]);
            (g.adjoint() * covariance.try_inverse().unwrap() * g)[0].re
        };
        (0..PRBS).map(of_block).sum()
    }

    fn combinations(&self) -> Vec<Vec<usize>> {
        let entries = self.wanted.ncols();
        let longer = |all: Vec<Vec<usize>>, neighbour: &Neighbour| {
            let allowed = || (0..entries).filter(|&pmi| pmi != neighbour.veto);
            all.iter()
                .flat_map(|start| allowed().map(move |pmi| [&start[..], &[pmi]].concat()))
                .collect()
        };
        self.neighbours.iter().fold((0..entries).map(|pmi| vec![pmi]).collect(), longer)
    }
}

#[test]
fn exhaustive_search_finds_the_best_allowed_combination() {
    for subband in subbands() {
        let (choice, all) = (
            Cooperation::Exhaustive.choose(subband.antennas, &subband.wanted, &subband.neighbours),
            subband.combinations(),
        );
        let best = all.iter().map(|pmis| subband.sinr(pmis)).fold(0.0, f64::max);
        assert!(all.contains(&choice.pmis));
        assert!(
            (choice.merit - best).abs() < 1e-9 && (subband.sinr(&choice.pmis) - best).abs() < 1e-9
        );
        let transmit = subband.wanted.ncols().ilog2() as usize;
        let problem = Problem {
            transmit,
            receive: subband.antennas,
            interferers: subband.neighbours.len(),
            prbs: PRBS,
        };
        assert_eq!(problem.candidates(Cooperation::Exhaustive), all.len() as f64);
    }
}

#[test]
fn the_greedy_metric_never_exceeds_the_exhaustive_one_and_equals_it_for_equal_precoders() {
    let (mut equal, mut lower) = (0, 0);
    for subband in subbands().filter(|it| !it.neighbours.is_empty()) {
        let [greedy, best] = [Cooperation::Greedy, Cooperation::Exhaustive]
            .map(|search| search.choose(subband.antennas, &subband.wanted, &subband.neighbours));
        assert!(subband.combinations().contains(&greedy.pmis));
        assert!((greedy.merit - subband.sinr(&greedy.pmis)).abs() < 1e-9);
        assert!(greedy.merit <= best.merit + 1e-9);
        if greedy.pmis == best.pmis {
            assert!((greedy.merit - best.merit).abs() < 1e-9);
            equal += 1;
        } else {
            lower += 1;
        }
    }
    assert!(equal > 3 && lower > 3, "{equal} {lower}");
}

#[test]
fn the_baseline_takes_the_strongest_beam_and_each_interferers_weakest_allowed() {
    let beams = |powers: [f64; 4]| Matrix::from_fn(2, 4, |_, pmi| powers[pmi].sqrt().into());
    let neighbours = [0, 3].map(|veto| Neighbour { beams: beams([1.0, 4.0, 2.0, 3.0]), veto });
    let choice = Cooperation::PowerOnly.choose(2, &beams([1.0, 9.0, 2.0, 3.0]), &neighbours);
    assert_eq!((choice.pmis, choice.merit), (vec![1, 2, 0], 18.0));
}

/// Iwelski's Table 3.3 has three digits, and its greedy additions are 1 % off its own formula.
#[test]
fn the_operation_counts_are_the_published_ones() {
    for (transmit, search, published) in [
        (2, Cooperation::Exhaustive, [7.56e4, 1.48e5]),
        (2, Cooperation::Greedy, [1.93e4, 4.52e4]),
        (4, Cooperation::Exhaustive, [7.56e6, 2.32e7]),
        (4, Cooperation::Greedy, [1.24e5, 3.54e5]),
    ] {
        let counts = Problem { transmit, receive: 2, interferers: 2, prbs: 6 }.operations(search);
        assert!(
            counts.iter().zip(published).all(|(ours, theirs)| (ours / theirs - 1.0).abs() < 0.01),
            "{counts:?}"
        );
    }
}
