//! Interference rejection. Noise and interference are made white over the antennas, in each
//! resource block. The MMSE detector after that is MMSE-IRC.

use super::cell::PRB;
use super::pilot_rows::{Grids, noise_floor};
use super::reference_signals::Pilot;
use crate::datapath::{Datapath, Iq, Number, Signal};
use crate::vector::vectorised;

/// A resource block's covariance also takes in this many neighbours on each side.
const NEIGHBOURS: usize = 1;
/// The diagonal is raised by one part in 2 to this power, so that few pilots still give an inverse.
const LOADING: i32 = 6;

/// A row and a column for each antenna.
type Square<N> = Vec<Vec<Iq<N>>>;

/// The grids, the channel and the noise power after whitening. `ports` has each port's pilots.
pub(super) fn whiten<N: Number>(
    path: &Datapath<N>,
    grids: Grids,
    channel: &Signal,
    ports: &[Vec<Pilot>],
) -> (Signal, [Signal; 2]) {
    let words = &path.words;
    let (mut values, mut channel) =
        (path.read_iq(grids.values, words.fft), path.read_iq(channel, words.channel));
    let residuals = residuals(path, grids, (&values, &channel), ports);
    let factors: Vec<_> = (0..residuals.len())
        .map(|prb| {
            (!residuals[prb][0].is_empty())
                .then(|| decorrelation(path, covariance(path, &residuals, prb)))
        })
        .collect();
    // All are brought to the noise of the quietest, so that no value grows.
    let powers = factors.iter().flatten().flat_map(|(_, powers)| powers.iter().copied());
    let noise = powers.reduce(N::smaller).unwrap_or_else(|| noise_floor(path));
    let whitener = |(rows, powers): (Square<N>, Vec<N>)| -> Square<N> {
        let row = |(row, power): (Vec<Iq<N>>, N)| {
            let gain = path.root(path.divide(noise, power, words.noise), words.coefficient);
            row.into_iter().map(|entry| path.hold_iq(entry.scaled(gain), words.matrix)).collect()
        };
        rows.into_iter().zip(powers).map(row).collect()
    };
    let whiteners: Vec<_> = factors.into_iter().map(|factors| factors.map(whitener)).collect();
    for port in channel.chunks_mut(values.len()).chain([&mut values[..]]) {
        apply(&whiteners, grids.cell.elements(), port);
    }
    let rest = [path.write_iq(channel, words.channel), path.write([noise], words.noise)];
    (path.write_iq(values, words.fft), rest)
}

/// For each resource block and antenna, what the channel estimate leaves unexplained at the pilots.
fn residuals<N: Number>(
    path: &Datapath<N>,
    grids: Grids,
    (values, channel): (&[Iq<N>], &[Iq<N>]),
    ports: &[Vec<Pilot>],
) -> Vec<Vec<Vec<Iq<N>>>> {
    let cell = grids.cell;
    let mut pilots: Vec<_> = ports
        .iter()
        .enumerate()
        .flat_map(|(port, pilots)| pilots.iter().map(move |it| (it, port)))
        .collect();
    pilots.sort_by_key(|(pilot, _)| pilot.element);
    let mut residuals = vec![vec![Vec::new(); grids.antennas()]; cell.bandwidth.prbs()];
    for shared in pilots.chunk_by(|a, b| a.0.element == b.0.element) {
        let element = shared[0].0.element;
        for (antenna, residuals) in residuals[element.subcarrier / PRB].iter_mut().enumerate() {
            let index = antenna * cell.elements() + element.index(cell);
            let part = |&(pilot, port): &(&Pilot, usize)| {
                channel[port * values.len() + index] * path.constant_iq(pilot.value)
            };
            residuals
                .push(path.hold_iq(values[index] - shared.iter().map(part).sum(), path.words.fft));
        }
    }
    residuals
}

fn covariance<N: Number>(
    path: &Datapath<N>,
    residuals: &[Vec<Vec<Iq<N>>>],
    prb: usize,
) -> Square<N> {
    let near =
        &residuals[prb.saturating_sub(NEIGHBOURS)..residuals.len().min(prb + NEIGHBOURS + 1)];
    let (antennas, count) = (near[0].len(), near.iter().map(|block| block[0].len()).sum::<usize>());
    let entry = |row: usize, column: usize| {
        let blocks = near.iter().filter(|block| !block[0].is_empty());
        let mut sum: Iq<N> = blocks.map(|block| N::correlate(&block[row], &block[column])).sum();
        if row == column {
            sum.re = sum.re + sum.re.shifted(-LOADING);
        }
        path.divide_iq(sum, N::whole(count as i64), path.words.noise)
    };
    (0..antennas).map(|row| (0..antennas).map(|column| entry(row, column)).collect()).collect()
}

/// Gaussian elimination: the lower triangular matrix after which the antennas are uncorrelated,
/// and the power that each then has.
fn decorrelation<N: Number>(path: &Datapath<N>, mut covariance: Square<N>) -> (Square<N>, Vec<N>) {
    let (words, antennas) = (&path.words, covariance.len());
    let unit = |row: usize| {
        (0..antennas)
            .map(|column| Iq::new(N::whole((row == column).into()), N::default()))
            .collect()
    };
    let (mut rows, mut powers): (Square<N>, Vec<N>) =
        ((0..antennas).map(unit).collect(), Vec::new());
    for n in 0..antennas {
        powers.push(covariance[n][n].re.larger(noise_floor(path)));
        for below in n + 1..antennas {
            let factor = path.divide_iq(covariance[below][n], powers[n], words.matrix);
            for (matrix, format) in [(&mut covariance, words.noise), (&mut rows, words.matrix)] {
                let [pivot_row, row] =
                    matrix.get_disjoint_mut([n, below]).expect("the rows differ");
                for (entry, &above) in row.iter_mut().zip(&*pivot_row) {
                    *entry = path.hold_iq(*entry - factor * above, format);
                }
            }
        }
    }
    (rows, powers)
}

/// Multiplies each element's values, one on each antenna's `plane` of `grids`, by its block's matrix.
fn apply<N: Number>(whiteners: &[Option<Square<N>>], plane: usize, grids: &mut [Iq<N>]) {
    let (blocks, plane) = (grids.as_chunks_mut::<PRB>().0, plane / PRB);
    vectorised(
        #[inline(always)]
        || {
            for (block, whitener) in whiteners.iter().cycle().take(plane).enumerate() {
                // From the last antenna, since each needs only those before it.
                for (antenna, row) in whitener.iter().flat_map(|rows| rows.iter().enumerate().rev())
                {
                    let mut sums = [Iq::default(); PRB];
                    for (other, &weight) in row[..=antenna].iter().enumerate() {
                        for (sum, &value) in sums.iter_mut().zip(&blocks[other * plane + block]) {
                            *sum = *sum + weight * value;
                        }
                    }
                    blocks[antenna * plane + block] = sums;
                }
            }
        },
    );
}
