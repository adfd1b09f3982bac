//! The eNodeB's MMSE receiver for one UE: channel estimation, equalisation and demapping.

use num_complex::Complex64;
use rustfft::FftDirection;

use super::grant::Pusch;
use crate::dsp::transform;
use crate::error::{Error, require};
use crate::fixed::{Datapath, Iq, Number, Signal};
use crate::lte::chain::{Chain, Step, fast_stage};
use crate::lte::detection::{Demap, SoftSymbols};
use crate::lte::estimation::{
    PilotRow, Wiener, WienerInterpolator, mean_power, noise_floor, second_differences,
};
use crate::lte::signals::gold;

/// This many adjacent LS estimates are averaged first, so that the Wiener filter spans more
/// subcarriers.
const AVERAGED_PILOTS: usize = 3;
/// The output of [`EstimatePusch`].
#[derive(Clone, Debug)]
pub struct ChannelEstimate {
    /// The channel, laid out as the grids are.
    pub channel: Signal,
    /// The noise variance, as a single value.
    pub noise: Signal,
}

/// Estimates the channel and the noise from the PUSCH's DMRS.
pub struct EstimatePusch<'a> {
    /// The grant.
    pub pusch: &'a Pusch,
    /// Each antenna's received grid.
    pub grids: &'a Signal,
    /// The channel statistics that the Wiener filters assume.
    pub wiener: &'a Wiener,
}

impl Step for EstimatePusch<'_> {
    type With<'a> = EstimatePusch<'a>;
    type Output = ChannelEstimate;

    fn built_in(self, chain: &mut Chain) -> Result<ChannelEstimate, Error> {
        let Self { pusch, grids, wiener } = self;
        let (pilots, antennas) = ([pusch.pilots(0)?, pusch.pilots(1)?], pusch.antennas(grids)?);
        let (channel, noise) = fast_stage!(chain, Estimator, if antennas <= 8, |path| {
            estimate(path, pusch, &pilots, grids, wiener)
        });
        chain.tap("channel", &channel);
        chain.tap("noise", &noise);
        Ok(ChannelEstimate { channel, noise })
    }
}

/// MMSE equalisation and the inverse DFT. All symbols of one SC-FDMA symbol have the same weight.
pub struct EqualisePusch<'a> {
    /// The grant.
    pub pusch: &'a Pusch,
    /// Each antenna's received grid.
    pub grids: &'a Signal,
    /// The channel estimate and the noise variance.
    pub estimate: &'a ChannelEstimate,
}

impl Step for EqualisePusch<'_> {
    type With<'a> = EqualisePusch<'a>;
    type Output = SoftSymbols;

    fn built_in(self, chain: &mut Chain) -> Result<SoftSymbols, Error> {
        let Self { pusch, grids, estimate } = self;
        let (antennas, ChannelEstimate { channel, noise }) = (pusch.antennas(grids)?, estimate);
        let fits = channel.is_complex() && channel.len() == grids.len() && noise.len() == 1;
        require(
            fits,
            "each resource element needs a channel estimate, and there must be one noise variance",
        )?;
        let (symbols, weights) = fast_stage!(chain, Detector, if antennas <= 8, |path| {
            equalise(path, pusch, grids, estimate)
        });
        chain.tap("equalised", &symbols);
        chain.tap("weights", &weights);
        Ok(SoftSymbols { symbols, weights })
    }
}

/// Demaps, descrambles and deinterleaves, which gives the LLRs in the codeword's order.
pub struct DemapPusch<'a> {
    /// The grant.
    pub pusch: &'a Pusch,
    /// The equalised symbols and their weights.
    pub equalised: &'a SoftSymbols,
}

impl Step for DemapPusch<'_> {
    type With<'a> = DemapPusch<'a>;
    type Output = Signal;

    fn built_in(self, chain: &mut Chain) -> Result<Signal, Error> {
        let Self { pusch, equalised } = self;
        let SoftSymbols { symbols, weights } = equalised;
        pusch.check_elements(symbols)?;
        let mut soft = chain.run(Demap { symbols, weights, modulation: pusch.modulation })?;
        soft.negate_where(&gold(pusch.c_init(), soft.len()));
        chain.tap("descrambled", &soft);
        let soft = soft.select(pusch.deinterleaving());
        chain.tap("deinterleaved", &soft);
        Ok(soft)
    }
}

/// LS estimation and Wiener interpolation. The noise variance is mean|d|² / 1.5, where d is the
/// second difference of adjacent LS estimates.
fn estimate<N: Number>(
    path: &Datapath<N>,
    pusch: &Pusch,
    pilots: &[Vec<Complex64>; 2],
    grids: &Signal,
    wiener: &Wiener,
) -> (Signal, Signal) {
    let (cell, words, band) = (&pusch.cell, &path.words, pusch.band());
    let (values, share) =
        (path.port(grids, words.fft), path.constant(1.0 / AVERAGED_PILOTS as f64));
    let (mut rows, mut differences) = (Vec::new(), Vec::new());
    for antenna in (0..grids.len()).step_by(cell.elements()) {
        for (symbol, pilots) in pusch.pilot_symbols().into_iter().zip(pilots) {
            let first = antenna + symbol * cell.bandwidth.subcarriers();
            let gain = |(k, pilot): (usize, &Complex64)| {
                path.quantise_iq(
                    values.iq(first + k) * path.constant_iq(pilot.conj()),
                    words.channel,
                )
            };
            let gains: Vec<_> = band.clone().zip(pilots).map(gain).collect();
            let mean = |group: &[Iq<N>]| {
                path.quantise_iq(group.iter().copied().sum::<Iq<N>>().scaled(share), words.channel)
            };
            let subcarriers =
                band.clone().skip(AVERAGED_PILOTS / 2).step_by(AVERAGED_PILOTS).collect();
            rows.push(PilotRow {
                symbol,
                subcarriers,
                values: gains.chunks(AVERAGED_PILOTS).map(mean).collect(),
            });
            differences.extend(second_differences(&gains));
        }
    }
    let noise =
        mean_power(path, differences.into_iter(), 6).unwrap_or_default().larger(noise_floor(path));
    let of_means =
        path.divide(noise, N::whole(AVERAGED_PILOTS as i64), words.noise).larger(noise_floor(path));
    let mut interpolator = WienerInterpolator::new(path, cell, wiener, rows.iter(), of_means);
    let mut channel = vec![Iq::default(); grids.len()];
    for (rows, grid) in rows.chunks(2).zip(channel.chunks_mut(cell.elements())) {
        interpolator.fill(grid, rows, 0, band.clone());
    }
    (Signal::of_iq(channel, words.channel), path.write([noise], words.noise))
}

/// Each subcarrier's MMSE estimate is hᴴy / (hᴴh + σ²), with the mean square error σ² / (hᴴh + σ²).
/// With e the mean of that over the allocation, the gain after the IDFT is 1 - e and the SINR is
/// (1 - e) / e.
fn equalise<N: Number>(
    path: &Datapath<N>,
    pusch: &Pusch,
    grids: &Signal,
    ChannelEstimate { channel, noise }: &ChannelEstimate,
) -> (Signal, Signal) {
    let (cell, words, width) = (&pusch.cell, &path.words, pusch.band().len());
    let (y, h) = (path.port(grids, words.fft), path.port(channel, words.channel));
    let noise = path.read(noise, words.noise)[0].larger(noise_floor(path));
    let (mut values, mut errors) = (Vec::with_capacity(pusch.elements()), Vec::new());
    for first in
        pusch.data_symbols().into_iter().map(|symbol| symbol * cell.bandwidth.subcarriers())
    {
        let mut error = N::default();
        for k in pusch.band() {
            let (mut matched, mut power) = (Iq::default(), noise);
            for place in (first + k..grids.len()).step_by(cell.elements()) {
                (matched, power) =
                    (matched + y.iq(place) * h.iq(place).conj(), power + h.iq(place).power());
            }
            values.push(path.divide_iq(matched, power, words.fft));
            error = error + path.divide(noise, power, words.noise);
        }
        errors.push(
            path.divide(error, N::whole(width as i64), words.noise).larger(noise_floor(path)),
        );
    }
    transform(path, width, FftDirection::Inverse, &mut values);
    let (mut symbols, mut weights) =
        (Vec::with_capacity(values.len()), Vec::with_capacity(values.len()));
    for (row, error) in values.chunks(width).zip(errors) {
        let gain = N::whole(1) - error;
        symbols.extend(row.iter().map(|&value| path.divide_iq(value, gain, words.symbol)));
        weights.resize(symbols.len(), path.divide(gain, error, words.weight));
    }
    (Signal::of_iq(symbols, words.symbol), Signal::new(weights, words.weight))
}
