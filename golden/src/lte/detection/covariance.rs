//! Estimation of the spatial covariance of interference plus noise, in each PRB.

use crate::fixed::{Datapath, Iq, Number};
use crate::lte::config::{Element, PRB};
use crate::lte::estimation::Grids;
use crate::lte::signals::Pilot;

/// A row and a column for each antenna.
pub(super) type AntennaMatrix<N> = Vec<Vec<Iq<N>>>;

/// The samples from which the interference covariance is estimated.
#[derive(Clone, Copy, Debug)]
pub enum Covariance<'a> {
    /// The residuals y - ĥ·p at each port's pilots, in a PRB and its two neighbours.
    Pilots(&'a [Vec<Pilot>]),
    /// The residuals of a joint estimate of several cells' channels, in the PRB alone.
    Joint(&'a [Vec<Pilot>]),
    /// The deviation of one layer's DMRS estimates from their mean on each subcarrier. A timing
    /// offset does not affect it.
    Dmrs(&'a [Pilot]),
    /// The received data REs, including the wanted signal.
    Data(&'a [Element]),
}

/// One PRB's samples on each antenna, and the degrees of freedom that the channel fit has used.
#[derive(Clone)]
struct PrbResiduals<N> {
    values: Vec<Vec<Iq<N>>>,
    fitted: usize,
}

impl Covariance<'_> {
    /// The number of ports whose channel estimates are needed.
    pub(crate) fn ports(self) -> usize {
        if let Self::Pilots(ports) | Self::Joint(ports) = self { ports.len() } else { 0 }
    }

    /// The covariance of each PRB that has samples. Diagonal loading of one part in 2^`loading`
    /// keeps it invertible when the samples are few.
    pub(crate) fn per_prb<N: Number>(
        self,
        path: &Datapath<N>,
        grids: Grids,
        channel: &[Iq<N>],
        loading: i32,
    ) -> Vec<Option<AntennaMatrix<N>>> {
        let (blocks, reach) =
            (self.blocks(path, grids, channel), usize::from(matches!(self, Self::Pilots(_))));
        let of_block = |prb: usize| {
            let near = &blocks[prb.saturating_sub(reach)..blocks.len().min(prb + reach + 1)];
            let near = || near.iter().filter(|block| !block.values[0].is_empty());
            let degrees_of_freedom: usize =
                near().map(|it| it.values[0].len().saturating_sub(it.fitted).max(1)).sum();
            let entry = |row: usize, column: usize| {
                let mut sum: Iq<N> =
                    near().map(|it| N::correlate(&it.values[row], &it.values[column])).sum();
                if row == column {
                    sum.re = sum.re + sum.re.shifted(-loading);
                }
                sum.map(|it| {
                    path.wide_ratio(it, N::whole(degrees_of_freedom as i64), path.words.noise)
                })
            };
            let antennas = 0..grids.antennas();
            antennas
                .clone()
                .map(|row| antennas.clone().map(|column| entry(row, column)).collect())
                .collect()
        };
        (0..blocks.len())
            .map(|prb| (!blocks[prb].values[0].is_empty()).then(|| of_block(prb)))
            .collect()
    }

    fn blocks<N: Number>(
        self,
        path: &Datapath<N>,
        grids: Grids,
        channel: &[Iq<N>],
    ) -> Vec<PrbResiduals<N>> {
        let (cell, values) = (grids.cell, path.port(grids.values, path.words.fft));
        let fitted = if let Self::Joint(cells) = self { cells.len() } else { 0 };
        let empty = PrbResiduals { values: vec![Vec::new(); grids.antennas()], fitted };
        let mut blocks = vec![empty; cell.bandwidth.prbs()];
        let index =
            |antenna: usize, element: Element| antenna * cell.elements() + element.index(cell);
        match self {
            Self::Pilots(ports) | Self::Joint(ports) => {
                let pilots = ports
                    .iter()
                    .enumerate()
                    .flat_map(|(port, pilots)| pilots.iter().map(move |it| (it, port)));
                let mut pilots: Vec<_> = pilots.collect();
                pilots.sort_by_key(|(pilot, _)| pilot.element);
                for shared in pilots.chunk_by(|a, b| a.0.element == b.0.element) {
                    let element = shared[0].0.element;
                    for (antenna, residuals) in
                        blocks[element.subcarrier / PRB].values.iter_mut().enumerate()
                    {
                        let index = index(antenna, element);
                        let part = |&(pilot, port): &(&Pilot, usize)| {
                            channel[port * grids.values.len() + index]
                                * path.constant_iq(pilot.value)
                        };
                        residuals.push(path.quantise_iq(
                            values.iq(index) - shared.iter().map(part).sum(),
                            path.words.fft,
                        ));
                    }
                }
            }
            Self::Dmrs(pilots) => {
                let mut pilots = pilots.to_vec();
                pilots.sort_by_key(|pilot| pilot.element.subcarrier);
                for column in pilots.chunk_by(|a, b| a.element.subcarrier == b.element.subcarrier) {
                    let block = &mut blocks[column[0].element.subcarrier / PRB];
                    block.fitted += 1;
                    for (antenna, residuals) in block.values.iter_mut().enumerate() {
                        let gain = |pilots| grids.least_squares(path, &values, antenna, pilots);
                        let mean = gain(column);
                        residuals.extend(
                            column
                                .chunks(1)
                                .map(|it| path.quantise_iq(gain(it) - mean, path.words.fft)),
                        );
                    }
                }
            }
            Self::Data(elements) => {
                for &element in elements {
                    for (antenna, data) in
                        blocks[element.subcarrier / PRB].values.iter_mut().enumerate()
                    {
                        data.push(values.iq(index(antenna, element)));
                    }
                }
            }
        }
        blocks
    }
}
