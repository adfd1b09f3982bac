//! The constants that a block is told, by the names that its vectors have for them.

use bittrue_golden::downlink::{Cell, CyclicPrefix, FftSize, Signal};
use bittrue_rtlgen::coverage::Constants;

pub(super) fn constants<const N: usize>(all: [(&str, usize); N]) -> Constants {
    with(Constants::new(), all)
}

pub(super) fn with<const N: usize>(mut all: Constants, more: [(&str, usize); N]) -> Constants {
    all.extend(more.map(|(name, value)| (name.into(), value as i64)));
    all
}

/// For a block that works on a subframe's `samples`.
pub(super) fn of_samples(cell: &Cell, size: FftSize, samples: &Signal) -> Constants {
    of_cell(cell, size, samples.len() / size.subframe_samples())
}

/// For a block that works on its `grids`.
pub(super) fn of_grids(cell: &Cell, subframe: usize, grids: &Signal) -> Constants {
    let antennas = grids.len() / cell.elements();
    with(of_cell(cell, cell.bandwidth.fft_size(), antennas), [("subframe", subframe)])
}

fn of_cell(cell: &Cell, size: FftSize, antennas: usize) -> Constants {
    constants([
        ("cell_id", cell.id.number()),
        ("n_prb", cell.bandwidth.prbs()),
        ("ports", cell.ports.count()),
        ("extended_cp", (cell.prefix == CyclicPrefix::Extended).into()),
        ("fft_size", size.points()),
        ("antennas", antennas),
    ])
}
