//! Least-squares (LS) estimates at the pilots, and noise estimation from them.

use std::ops::Range;

use crate::error::{Error, require};
use crate::fixed::{Datapath, Iq, Number, Port, Signal};
use crate::lte::config::{Cell, PRB};
use crate::lte::schedule::Subframe;
use crate::lte::signals::{Pilot, crs};

/// Keeps a float receiver's weights finite without noise. In fixed point the floor is one LSB.
const NOISE_FLOOR: f64 = 1e-9;

/// The LS estimates of one port on one antenna, in one OFDM symbol.
pub(crate) struct PilotRow<N> {
    /// The OFDM symbol, or the first one if several are averaged.
    pub(crate) symbol: usize,
    pub(crate) subcarriers: Vec<usize>,
    pub(crate) values: Vec<Iq<N>>,
}

/// A subframe's grids, of which only the first `symbols` symbols hold signal.
#[derive(Clone, Copy)]
pub(crate) struct Grids<'a> {
    pub(crate) cell: &'a Cell,
    pub(crate) subframe: usize,
    pub(crate) symbols: usize,
    pub(crate) values: &'a Signal,
}

impl<'a> Grids<'a> {
    /// The grids of a complete subframe.
    pub(crate) fn whole(subframe: &'a Subframe, values: &'a Signal) -> Result<Self, Error> {
        let cell = &subframe.cell;
        Self::check(cell, values)?;
        Ok(Self { cell, subframe: subframe.number, symbols: cell.prefix.symbols(), values })
    }

    pub(crate) fn check(cell: &Cell, values: &Signal) -> Result<(), Error> {
        let is_whole = !values.is_empty() && values.len().is_multiple_of(cell.elements());
        require(is_whole, &format!("a grid has {} elements", cell.elements()))
    }

    pub(crate) fn antennas(self) -> usize {
        self.values.len() / self.cell.elements()
    }

    /// For each antenna, the rows of `port`'s CRS.
    pub(crate) fn crs_rows<N: Number>(
        self,
        path: &Datapath<N>,
        port: usize,
    ) -> Vec<Vec<PilotRow<N>>> {
        let (pilots, values) =
            (crs(self.cell, self.subframe, port), path.port(self.values, path.words.fft));
        let rows = || {
            pilots
                .chunk_by(|a, b| a.element.symbol == b.element.symbol)
                .filter(|row| row[0].element.symbol < self.symbols)
        };
        (0..self.antennas())
            .map(|antenna| rows().map(|row| self.row(path, &values, antenna, row)).collect())
            .collect()
    }

    /// The LS estimate mean(y·p*) over one, two or four `pilots`. The mean despreads the orthogonal
    /// cover code (OCC), which removes the other ports.
    pub(crate) fn least_squares<N: Number>(
        self,
        path: &Datapath<N>,
        values: &Port<N>,
        antenna: usize,
        pilots: &[Pilot],
    ) -> Iq<N> {
        let despread = |pilot: &Pilot| {
            values.iq(antenna * self.cell.elements() + pilot.element.index(self.cell))
                * path.constant_iq(pilot.value.conj())
        };
        let sum: Iq<N> = pilots.iter().map(despread).sum();
        path.quantise_iq(sum.shifted(-(pilots.len().ilog2() as i32)), path.words.channel)
    }

    /// The LS estimates at `pilots`, which must be sorted by subcarrier.
    pub(crate) fn row<N: Number>(
        self,
        path: &Datapath<N>,
        values: &Port<N>,
        antenna: usize,
        pilots: &[Pilot],
    ) -> PilotRow<N> {
        let mean = |column: &[Pilot]| {
            (column[0].element.subcarrier, self.least_squares(path, values, antenna, column))
        };
        let columns = pilots.chunk_by(|a, b| a.element.subcarrier == b.element.subcarrier);
        let (subcarriers, values) = columns.map(mean).unzip();
        PilotRow { symbol: pilots[0].element.symbol, subcarriers, values }
    }
}

/// `pilots` sorted by subcarrier, and split into groups of `prbs` PRBs.
pub(crate) fn group_by_prb(pilots: &[Pilot], prbs: usize) -> Vec<Vec<Pilot>> {
    let (mut pilots, group) = (pilots.to_vec(), |it: &Pilot| it.element.subcarrier / (PRB * prbs));
    pilots.sort_by_key(|pilot| pilot.element.subcarrier);
    pilots.chunk_by(|a, b| group(a) == group(b)).map(Vec::from).collect()
}

/// The subcarriers of the PRBs that `pilots` span. The pilots must be sorted by subcarrier.
pub(super) fn band_of(pilots: &[Pilot]) -> Range<usize> {
    let prb = |pilot: &Pilot| pilot.element.subcarrier / PRB;
    PRB * prb(&pilots[0])..PRB * (prb(&pilots[pilots.len() - 1]) + 1)
}

/// `d[k] = h[k] - (h[k-1] + h[k+1]) / 2`. White noise of variance σ² gives d the variance 1.5·σ².
pub(crate) fn second_differences<N: Number>(values: &[Iq<N>]) -> impl Iterator<Item = Iq<N>> {
    values.windows(3).map(|three| three[1] - (three[0] + three[2]).shifted(-1))
}

/// The change in the second differences between two rows. White noise gives it the variance 3·σ².
pub(super) fn second_difference_changes<N: Number>(
    [first, second]: [&PilotRow<N>; 2],
) -> impl Iterator<Item = Iq<N>> {
    second_differences(&first.values).zip(second_differences(&second.values)).map(|(a, b)| a - b)
}

/// The mean of |value|², divided by `quarters` / 4; `None` if there are no values.
pub(crate) fn mean_power<N: Number>(
    path: &Datapath<N>,
    values: impl Iterator<Item = Iq<N>>,
    quarters: i64,
) -> Option<N> {
    // A sum of estimates is too wide for a DSP slice to square.
    let short =
        |it| if path.words.is_streaming { path.quantise_iq(it, path.words.channel) } else { it };
    let (sum, count) =
        values.fold((N::default(), 0), |(sum, count), it| (sum + short(it).power(), count + 1));
    let divisor = N::whole(count * quarters).shifted(-2);
    (count > 0).then(|| path.wide_ratio(sum, divisor, path.words.noise))
}

/// The smallest noise variance that the receiver assumes.
pub(crate) fn noise_floor<N: Number>(path: &Datapath<N>) -> N {
    match N::IS_FIXED {
        true => N::from_code(1, path.words.noise),
        false => N::from_real(NOISE_FLOOR, path.words.noise),
    }
}

/// The noise variance from the DMRS's second differences in each PRB: from their change between the
/// slots, or from their value if the cover code spans both slots.
pub(crate) fn dmrs_noise<N: Number>(path: &Datapath<N>, grids: Grids, layers: &[Vec<Pilot>]) -> N {
    let values = path.port(grids.values, path.words.fft);
    let mut samples = Vec::new();
    for block in layers.iter().take(2).flat_map(|pilots| group_by_prb(pilots, 1)) {
        let slots = group_by_cover_code(grids.cell, &block, layers.len());
        for antenna in 0..grids.antennas() {
            let rows: Vec<_> =
                slots.iter().map(|it| grids.row(path, &values, antenna, it)).collect();
            match &rows[..] {
                [first, second] => samples.extend(second_difference_changes([first, second])),
                _ => samples.extend(
                    second_differences(&rows[0].values).map(|difference| difference.shifted(1)),
                ),
            }
        }
    }
    // Each sample has the variance 1.5·σ²: 3·σ²/2 from the means of two pilots, and 4·1.5·σ²/4 from
    // the doubled means of four.
    mean_power(path, samples.into_iter(), 6).unwrap_or_default().larger(noise_floor(path))
}

/// Splits DMRS `pilots` by slot. Above four layers the cover code spans both slots, so they stay
/// together.
pub(super) fn group_by_cover_code(cell: &Cell, pilots: &[Pilot], layers: usize) -> Vec<Vec<Pilot>> {
    let is_first = |it: &Pilot| layers > 4 || it.element.symbol < cell.prefix.slot_symbols();
    let (first, second): (Vec<_>, Vec<_>) = pilots.iter().copied().partition(is_first);
    [first, second].into_iter().filter(|pilots| !pilots.is_empty()).collect()
}
