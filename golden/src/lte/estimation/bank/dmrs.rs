//! The bank's estimate from a PDSCH's DMRS, with the delay and Doppler spreads of the CRS.
//!
//! The noise and the SNR are measured on the DMRS. The CRS have another power and no beamforming gain,
//! and a neighbour's CRS may lie on them.

use std::collections::BTreeMap;

use super::crs::interpolator;
use super::patterns::{DMRS_PRBS, Pattern};
use super::statistics::snr_exponent;
use crate::fixed::{Datapath, Iq, Number, Signal};
use crate::lte::chain::MeasuredChannel;
use crate::lte::config::{CyclicPrefix, PRB};
use crate::lte::estimation::pilot_rows::{
    Grids, band_of, dmrs_noise, group_by_cover_code, group_by_prb, mean_power,
};
use crate::lte::signals::Pilot;

/// Each layer's channel, and the noise variance. Each `bundle` of PRBs has one precoder.
pub(crate) fn bank_from_dmrs<N: Number>(
    path: &Datapath<N>,
    grids: Grids,
    measured: &MeasuredChannel,
    (layers, bundle): (&[Vec<Pilot>], usize),
) -> (Signal, Signal) {
    let (cell, words, values) = (grids.cell, &path.words, path.port(grids.values, path.words.fft));
    // A row is the mean over a cover code, of two symbols or of four.
    let (rows, averaged_bits) = if layers.len() > 4 { (1, 2) } else { (2, 1) };
    let noise = dmrs_noise(path, grids, layers);
    let signal =
        despread_power(path, grids, &layers[0], layers.len()) - noise.shifted(-averaged_bits);
    let measured =
        &MeasuredChannel { snr_exponent: snr_exponent(path, signal, noise), ..measured.clone() };
    let (interpolator, is_extended) =
        (interpolator(path, cell, measured), cell.prefix == CyclicPrefix::Extended);
    let (over_time, mut over_frequency) = (
        interpolator.over_time(Pattern::DmrsRows { is_extended, rows }, averaged_bits),
        BTreeMap::new(),
    );
    let mut channel = vec![Iq::default(); layers.len() * grids.values.len()];
    for (pilots, links) in layers.iter().zip(channel.chunks_mut(grids.values.len())) {
        for group in group_by_prb(pilots, bundle).iter().flat_map(|it| runs(it)) {
            let (band, covers) = (band_of(&group), group_by_cover_code(cell, &group, layers.len()));
            for (antenna, grid) in links.chunks_mut(cell.elements()).enumerate() {
                let filtered = covers.iter().map(|pilots| {
                    let row = grids.row(path, &values, antenna, pilots);
                    let pattern = Pattern::Dmrs {
                        is_extended,
                        first: row.subcarriers[0] % PRB,
                        prbs: band.len() / PRB,
                    };
                    let weights = over_frequency.entry(pattern).or_insert_with(|| {
                        interpolator.over_frequency(pattern, rows, averaged_bits)
                    });
                    interpolator.bundle(weights, &row, band.clone())
                });
                interpolator.fill(grid, band.clone(), &over_time, &Vec::from_iter(filtered));
            }
        }
    }
    (Signal::of_iq(channel, words.channel), path.write([noise], words.noise))
}

/// The mean power of the LS estimates at one port's `pilots`, after despreading.
pub(crate) fn port_power<N: Number>(path: &Datapath<N>, grids: Grids, pilots: &[Pilot]) -> Signal {
    path.write([despread_power(path, grids, pilots, 2)], path.words.noise)
}

fn despread_power<N: Number>(
    path: &Datapath<N>,
    grids: Grids,
    pilots: &[Pilot],
    layers: usize,
) -> N {
    let (values, mut gains) = (path.port(grids.values, path.words.fft), Vec::new());
    for slot in
        group_by_prb(pilots, 1).iter().flat_map(|it| group_by_cover_code(grids.cell, it, layers))
    {
        gains.extend(
            (0..grids.antennas()).flat_map(|it| grids.row(path, &values, it, &slot).values),
        );
    }
    mean_power(path, gains.into_iter(), 4).unwrap_or_default()
}

/// A bundle's pilots, in runs of adjacent PRBs that are short enough for a filter.
fn runs(bundle: &[Pilot]) -> Vec<Vec<Pilot>> {
    let blocks = group_by_prb(bundle, 1);
    let adjacent = blocks.chunk_by(|lower, upper| band_of(lower).end == band_of(upper).start);
    let even_parts = |run: &'_ [Vec<Pilot>]| {
        Vec::from_iter(
            run.chunks(run.len().div_ceil(run.len().div_ceil(DMRS_PRBS))).map(<[_]>::concat),
        )
    };
    adjacent.flat_map(even_parts).collect()
}
