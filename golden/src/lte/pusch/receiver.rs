//! The eNodeB's MMSE receiver for one UE: equalisation and demapping.

use rustfft::FftDirection;

use super::estimator::ChannelEstimate;
use super::grant::Pusch;
use crate::dsp::transform;
use crate::error::{Error, require};
use crate::fixed::{Datapath, Iq, Number, Signal};
use crate::lte::chain::{Chain, Step, fast_stage};
use crate::lte::detection::{Demap, SoftSymbols};
use crate::lte::estimation::noise_floor;
use crate::lte::signals::gold;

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
            values.push(path.ratio_iq(matched, power, words.fft));
            error = error + path.ratio(noise, power, words.noise);
        }
        errors.push(
            path.wide_ratio(error, N::whole(width as i64), words.noise).larger(noise_floor(path)),
        );
    }
    transform(path, width, FftDirection::Inverse, &mut values);
    let (mut symbols, mut weights) =
        (Vec::with_capacity(values.len()), Vec::with_capacity(values.len()));
    for (row, error) in values.chunks(width).zip(errors) {
        let gain = N::whole(1) - error;
        symbols.extend(row.iter().map(|&value| path.ratio_iq(value, gain, words.symbol)));
        weights.resize(symbols.len(), path.ratio(gain, error, words.weight));
    }
    (Signal::of_iq(symbols, words.symbol), Signal::new(weights, words.weight))
}
