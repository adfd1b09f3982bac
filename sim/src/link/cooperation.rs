//! Coordinated precoding: one subband's PMIs for the serving point and its interferers.
//!
//! Iwelski, "Reliable Downlink Transmission in Unsynchronized Coordinated Multipoint Transmission
//! LTE Networks", §3.3. The merit of a choice is the SINR after IRC, summed over the resource blocks.

use bittrue_golden::downlink::Complex64;
use bittrue_golden::downlink::blocks::Matrix;
use nalgebra::{DMatrix, DVectorView};

use super::settings::Cooperation;

/// A cell's precoded channel H·w, divided by the noise's σ. It has a column for each precoder, and
/// a row for each PRB and, within that, each receive antenna.
pub type Beams = Matrix;

/// An interferer, and the one precoder that its own UE vetoes.
pub struct Neighbour {
    /// Its channel.
    pub beams: Beams,
    /// The vetoed PMI.
    pub veto: usize,
}

impl Neighbour {
    fn allowed(&self) -> impl Iterator<Item = usize> {
        (0..self.beams.ncols()).filter(|&pmi| pmi != self.veto)
    }
}

/// The precoders of one subband.
#[derive(Clone, Debug, PartialEq)]
pub struct Choice {
    /// The serving point's PMI, followed by those requested from the neighbours.
    pub pmis: Vec<usize>,
    /// The predicted SINR, summed over the PRBs. For `Alone` and `PowerOnly` it is the SNR.
    pub merit: f64,
}

fn beam(beams: &Beams, pmi: usize) -> &[Complex64] {
    &beams.as_slice()[pmi * beams.nrows()..][..beams.nrows()]
}

fn power(beams: &Beams, pmi: usize) -> f64 {
    beam(beams, pmi).iter().map(Complex64::norm_sqr).sum()
}

/// The first of `pmis` with the least `cost`, and that cost.
fn argmin(pmis: impl Iterator<Item = usize>, cost: impl Fn(usize) -> f64) -> (usize, f64) {
    let costs = pmis.map(|pmi| (pmi, cost(pmi)));
    costs
        .reduce(|best, other| if other.1 < best.1 { other } else { best })
        .expect("a codebook has a choice")
}

/// For each resource block, the inverse covariance of the noise and the interferers so far, by row.
#[derive(Clone)]
struct InverseCovariance {
    antennas: usize,
    entries: Vec<Complex64>,
}

impl InverseCovariance {
    const MAX_ANTENNAS: usize = 8;

    fn of_noise(antennas: usize, rows: usize) -> Self {
        let entry = |n: usize| f64::from(n / antennas % antennas == n % antennas).into();
        Self { antennas, entries: (0..rows * antennas).map(entry).collect() }
    }

    /// Au and 1 + uᴴAu, for one block's inverse A and beam u.
    fn apply(block: &[Complex64], u: &[Complex64]) -> ([Complex64; Self::MAX_ANTENNAS], f64) {
        let (mut au, mut size) = ([Complex64::ZERO; Self::MAX_ANTENNAS], 1.0);
        for ((au, row), own) in au.iter_mut().zip(block.chunks_exact(u.len())).zip(u) {
            *au = row.iter().zip(u).map(|(a, u)| a * u).sum();
            size += (own.conj() * *au).re;
        }
        (au, size)
    }

    /// The SINR that the `wanted` beam loses to an interferer's beam.
    fn loss(&self, wanted: &[Complex64], interferer: &[Complex64]) -> f64 {
        let beams = wanted.chunks_exact(self.antennas).zip(interferer.chunks_exact(self.antennas));
        let of_block = |(block, (g, u)): (&[Complex64], (&[Complex64], &[Complex64]))| {
            let (au, size) = Self::apply(block, u);
            au.iter().zip(g).map(|(au, g)| au.conj() * g).sum::<Complex64>().norm_sqr() / size
        };
        self.entries.chunks_exact(self.antennas.pow(2)).zip(beams).map(of_block).sum()
    }

    /// Adds one interferer by the Sherman-Morrison formula.
    fn with(mut self, interferer: &[Complex64]) -> Self {
        let blocks = self.entries.chunks_exact_mut(self.antennas.pow(2));
        for (block, u) in blocks.zip(interferer.chunks_exact(self.antennas)) {
            let (au, size) = Self::apply(block, u);
            for (row, own) in block.chunks_exact_mut(u.len()).zip(au) {
                let own = own.unscale(size);
                row.iter_mut().zip(au).for_each(|(entry, other)| *entry -= own * other.conj());
            }
        }
        self
    }
}

impl Cooperation {
    /// Chooses the PMIs for a UE with `antennas` antennas. `neighbours` are sorted strongest first.
    pub fn choose(self, antennas: usize, wanted: &Beams, neighbours: &[Neighbour]) -> Choice {
        let (strongest, cost) = argmin(0..wanted.ncols(), |pmi| -power(wanted, pmi));
        let mut choice = Choice { pmis: vec![strongest], merit: -cost };
        match self {
            Self::Alone => {}
            Self::PowerOnly => {
                let weakest = |it: &Neighbour| argmin(it.allowed(), |pmi| power(&it.beams, pmi)).0;
                choice.pmis.extend(neighbours.iter().map(weakest));
            }
            Self::Greedy => {
                let mut inverse = InverseCovariance::of_noise(antennas, wanted.nrows());
                for neighbour in neighbours {
                    let loss =
                        |pmi| inverse.loss(beam(wanted, strongest), beam(&neighbour.beams, pmi));
                    let (pmi, loss) = argmin(neighbour.allowed(), loss);
                    choice.pmis.push(pmi);
                    choice.merit -= loss;
                    inverse = inverse.with(beam(&neighbour.beams, pmi));
                }
            }
            Self::Exhaustive => {
                let noise = InverseCovariance::of_noise(antennas, wanted.nrows());
                choice = best_of_all(&outer_products(antennas, wanted), &noise, neighbours);
                choice.pmis[1..].reverse();
            }
        }
        choice
    }
}

/// A row for each precoder, with ggᴴ of each block as real numbers. gᴴAg is its product with A's.
fn outer_products(antennas: usize, wanted: &Beams) -> DMatrix<f64> {
    DMatrix::from_fn(wanted.ncols(), 2 * antennas * wanted.nrows(), |pmi, part| {
        let row = part / 2 / antennas;
        let column = row / antennas * antennas + part / 2 % antennas;
        let product = wanted[(row, pmi)] * wanted[(column, pmi)].conj();
        [product.re, product.im][part % 2]
    })
}

/// The best choice with `inverse` for the interferers so far. It lists the last neighbour first.
fn best_of_all(
    products: &DMatrix<f64>,
    inverse: &InverseCovariance,
    neighbours: &[Neighbour],
) -> Choice {
    let Some((next, rest)) = neighbours.split_first() else {
        let merits = products * DVectorView::from(bytemuck::cast_slice::<_, f64>(&inverse.entries));
        let (pmi, merit) = merits.argmax();
        return Choice { pmis: vec![pmi], merit };
    };
    let with = |pmi: usize| {
        let mut choice = best_of_all(products, &inverse.clone().with(beam(&next.beams, pmi)), rest);
        choice.pmis.push(pmi);
        choice
    };
    let choices = next.allowed().map(with);
    choices
        .reduce(|best, other| if other.merit > best.merit { other } else { best })
        .expect("a veto leaves a choice")
}

/// The size of one subband's search.
#[derive(Clone, Copy, Debug)]
pub struct Problem {
    /// The antennas of each cell. Its codebook has 2 to this power precoders.
    pub transmit: usize,
    /// The UE's antennas.
    pub receive: usize,
    /// The neighbours.
    pub interferers: usize,
    /// The resource blocks.
    pub prbs: usize,
}

impl Problem {
    /// The precoders, or their combinations, that a search tries.
    pub fn candidates(self, search: Cooperation) -> f64 {
        let (k, i) = (2f64.powi(self.transmit as i32), self.interferers as f64);
        match search {
            Cooperation::Alone => k,
            Cooperation::PowerOnly | Cooperation::Greedy => k + i * (k - 1.0),
            Cooperation::Exhaustive => k * (k - 1.0).powf(i),
        }
    }

    /// The complex additions and multiplications for one point, as Iwelski's §3.3.4 counts them. That
    /// repeats the work for each of 14 symbols, so it compares searches, and does not size hardware.
    pub fn operations(self, search: Cooperation) -> [f64; 2] {
        let [t, r, i, z] =
            [self.transmit, self.receive, self.interferers, 14 * self.prbs].map(|it| it as f64);
        let (k, tried) = (2f64.powf(t), self.candidates(search));
        match search {
            Cooperation::Alone | Cooperation::PowerOnly => {
                [z * r * t - 1.0, z * r * (t + 1.0)].map(|it| tried * it)
            }
            Cooperation::Exhaustive => [
                tried * (z * (r * (1.0 + i) * (3.0 * r - 2.0) + 1.0) - 1.0),
                tried * z * (r * (i * r + t * (3.0 + 2.0 * i) + 2.0) + 9.0),
            ],
            Cooperation::Greedy => {
                let additions = r * r * (1.0 + 3.0 * i + 3.0 * t) - r * (2.0 * i + 3.0 * t) + 2.0;
                let multiplications =
                    r * r * (i + 3.0 * t) + 2.0 * r * (t * (i + 1.0) + 2.0) + 19.0;
                [
                    z * ((tried - k) * additions + k * (2.0 * r * r - r + 1.0) - 1.0)
                        + (1.0 - k) * (2.0 + i),
                    z * ((tried - k) * multiplications + k * r * (2.0 * t + 1.0)) + 2.0 * k,
                ]
            }
        }
    }
}
