//! A channel per subcarrier.

use std::f64::consts::TAU;

use bittrue_golden::downlink::{Cell, Complex64};
use bittrue_golden::internals::vectorised;

use super::fading::Fading;

/// The frequency response of each path's delay.
#[derive(Clone, Debug, Default)]
pub(super) struct Spectra {
    /// The delays that they are for.
    pub(super) delays: Vec<f64>,
    /// Each spectrum, and j times it: a complex gain then takes only real products.
    spectra: Vec<[Vec<Complex64>; 2]>,
}

impl Spectra {
    pub(super) fn new(delays: Vec<f64>, spectrum: impl Fn(f64) -> Vec<Complex64>) -> Self {
        let with_rotated = |plain: Vec<Complex64>| {
            let rotated = plain.iter().map(|value| value * Complex64::I).collect();
            [plain, rotated]
        };
        Self {
            spectra: delays.iter().map(|&delay| with_rotated(spectrum(delay))).collect(),
            delays,
        }
    }

    /// Sets `sum` to the response of `link`, for the `gains` that `Fading::gains` gives.
    pub(super) fn combine(&self, gains: &[Complex64], link: usize, sum: &mut [Complex64]) {
        let (links, sum) =
            (gains.len() / self.spectra.len(), bytemuck::cast_slice_mut::<_, f64>(sum));
        sum.fill(0.0);
        vectorised(
            #[inline(always)]
            || {
                for (gains, [plain, rotated]) in gains.chunks(links).zip(&self.spectra) {
                    let (gain, parts) = (gains[link], bytemuck::cast_slice::<_, f64>);
                    for ((sum, plain), rotated) in
                        sum.iter_mut().zip(parts(plain)).zip(parts(rotated))
                    {
                        *sum += gain.re * plain + gain.im * rotated;
                    }
                }
            },
        );
    }
}

/// Adds the products of `a` and `b` to `sum`.
pub(super) fn add_products(sum: &mut [Complex64], a: &[Complex64], b: &[Complex64]) {
    vectorised(
        #[inline(always)]
        || sum.iter_mut().zip(a).zip(b).for_each(|((sum, a), b)| *sum += a * b),
    );
}

/// A channel's gain at every resource element of one subframe after another.
#[derive(Clone, Debug, Default)]
pub struct Response {
    spectra: Spectra,
    /// By link, symbol and subcarrier.
    pub gains: Vec<Complex64>,
}

impl Response {
    /// Moves to the subframe of `cell` that starts at `time` seconds. Each symbol gets the channel
    /// of its middle.
    pub fn update(&mut self, fading: &Fading, cell: &Cell, time: f64) {
        let (subcarriers, size) = (cell.bandwidth.subcarriers(), cell.bandwidth.fft_size());
        let middle = |symbol| {
            time + (cell.prefix.body_start(size, symbol) + size.points() / 2) as f64
                / size.sample_rate()
        };
        let (last, is_slow) = (cell.prefix.symbols() - 1, fading.is_slow(1e-3));
        self.tune(fading, cell);
        self.gains.resize(fading.links * cell.elements(), Complex64::ZERO);
        for symbol in (0..=last).step_by(if is_slow { last } else { 1 }) {
            let gains = fading.gains(middle(symbol));
            for (link, grid) in self.gains.chunks_mut(cell.elements()).enumerate() {
                self.spectra.combine(
                    &gains,
                    link,
                    &mut grid[symbol * subcarriers..][..subcarriers],
                );
            }
        }
        for grid in self.gains.chunks_mut(cell.elements()).filter(|_| is_slow) {
            let (first, rest) = grid.split_at_mut(subcarriers);
            let (between, end) = rest.split_at_mut((last - 1) * subcarriers);
            for (symbol, row) in (1..).zip(between.chunks_mut(subcarriers)) {
                let share = (middle(symbol) - middle(0)) / (middle(last) - middle(0));
                row.iter_mut()
                    .zip(&*first)
                    .zip(&*end)
                    .for_each(|((gain, a), b)| *gain = a + (b - a) * share);
            }
        }
    }

    /// `apply` for some `symbols` alone, with the channel of the one instant `time`.
    pub fn apply_at(
        &mut self,
        (fading, time): (&Fading, f64),
        (cell, symbols): (&Cell, &[usize]),
        sent: &[Complex64],
        received: &mut [Complex64],
    ) {
        self.tune(fading, cell);
        let (gains, plane) = (fading.gains(time), cell.elements());
        let mut row = vec![Complex64::ZERO; cell.bandwidth.subcarriers()];
        for link in 0..fading.links {
            self.spectra.combine(&gains, link, &mut row);
            let (from, to) = (link / fading.receive * plane, link % fading.receive * plane);
            for start in symbols.iter().map(|symbol| symbol * row.len()) {
                add_products(&mut received[to + start..], &row, &sent[from + start..]);
            }
        }
    }

    /// The gains at `time` by link and uplink subcarrier. One `Response` must not serve both uplink
    /// and downlink.
    pub(crate) fn of_uplink(
        &mut self,
        fading: &Fading,
        subcarriers: usize,
        time: f64,
    ) -> Vec<Complex64> {
        self.tune_to(fading, (0..subcarriers).map(|k| k as f64 + 0.5 - (subcarriers / 2) as f64));
        let (gains, mut rows) =
            (fading.gains(time), vec![Complex64::ZERO; fading.links * subcarriers]);
        rows.chunks_mut(subcarriers)
            .enumerate()
            .for_each(|(link, row)| self.spectra.combine(&gains, link, row));
        rows
    }

    fn tune(&mut self, fading: &Fading, cell: &Cell) {
        let half = cell.bandwidth.subcarriers() as i32 / 2;
        self.tune_to(fading, (-half..=half).filter(|&bin| bin != 0).map(f64::from));
    }

    /// `bins` are in subcarrier spacings from the carrier.
    fn tune_to(&mut self, fading: &Fading, bins: impl Iterator<Item = f64> + Clone) {
        if self.spectra.delays != fading.delays() {
            self.spectra = Spectra::new(fading.delays(), |delay| {
                bins.clone().map(|bin| Complex64::cis(-TAU * (15e3 * bin) * delay)).collect()
            });
        }
    }

    /// Adds to each receive antenna's grid in `received` what arrives of the grids `sent`.
    pub fn apply(&self, sent: &[Complex64], plane: usize, received: &mut [Complex64]) {
        for (sent, links) in sent.chunks(plane).zip(self.gains.chunks(received.len())) {
            for (received, gains) in received.chunks_mut(plane).zip(links.chunks(plane)) {
                add_products(received, gains, sent);
            }
        }
    }
}
