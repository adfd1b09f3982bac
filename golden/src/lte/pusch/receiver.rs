//! A base station's MMSE receiver for one user, from its antennas to the soft bits.

use num_complex::Complex64;
use rustfft::FftDirection;

use super::grant::Pusch;
use crate::dsp::transform;
use crate::error::{Error, require};
use crate::fixed::{Datapath, Iq, Number, Signal};
use crate::lte::chain::{Chain, fast_stage};
use crate::lte::config::FftSize;
use crate::lte::estimation::{Grids, PilotRow, Smoother, Wiener, bends, mean_power, noise_floor};
use crate::lte::signals::gold;

/// The estimator takes the mean of so many neighbouring pilots first, so that its filter reaches further.
const GROUP: usize = 3;
/// The most power that the ADC's gain gives one of the user's elements.
const MOST_LEVEL: f64 = 2.0;

impl Chain {
    /// `adc_with_gain`, but with less gain for a narrow allocation, which the FFT would otherwise
    /// gather into values beyond its range.
    #[doc(hidden)]
    pub fn pusch_adc(
        &mut self,
        pusch: &Pusch,
        size: FftSize,
        antennas: &[Vec<Complex64>],
    ) -> (Signal, f64) {
        self.adc_at(
            size,
            antennas,
            (MOST_LEVEL * pusch.band().len() as f64 / size.points() as f64).min(1.0),
        )
    }

    /// The channel, laid out as `grids` are, and the noise power.
    #[doc(hidden)]
    pub fn estimate_pusch(
        &mut self,
        pusch: &Pusch,
        grids: &Signal,
        wiener: &Wiener,
    ) -> Result<[Signal; 2], Error> {
        let (pilots, antennas) = ([pusch.pilots(0)?, pusch.pilots(1)?], pusch.antennas(grids)?);
        let (channel, noise) = fast_stage!(self, Estimator, if antennas <= 8, |path| estimate(path, pusch, &pilots, grids, wiener));
        self.tap("channel", &channel);
        self.tap("noise", &noise);
        Ok([channel, noise])
    }

    /// The unbiased symbols, and their weights, which are alike throughout an SC-FDMA symbol.
    #[doc(hidden)]
    pub fn equalise_pusch(
        &mut self,
        pusch: &Pusch,
        inputs: [&Signal; 3],
    ) -> Result<[Signal; 2], Error> {
        let ([grids, channel, noise], antennas) = (inputs, pusch.antennas(inputs[0])?);
        let fits = channel.is_complex() && channel.len() == grids.len() && noise.len() == 1;
        require(fits, "each element needs its channel, and all one noise power")?;
        let (symbols, weights) =
            fast_stage!(self, Detector, if antennas <= 8, |path| equalise(path, pusch, inputs));
        self.tap("equalised", &symbols);
        self.tap("weights", &weights);
        Ok([symbols, weights])
    }

    /// The soft bits of those, descrambled and in the code word's order.
    #[doc(hidden)]
    pub fn demap_pusch(
        &mut self,
        pusch: &Pusch,
        [symbols, weights]: &[Signal; 2],
    ) -> Result<Signal, Error> {
        pusch.check_elements(symbols)?;
        let mut soft = self.demap(symbols, weights, pusch.modulation)?;
        soft.negate_where(&gold(pusch.c_init(), soft.len()));
        self.tap("descrambled", &soft);
        let soft = soft.select(pusch.deinterleaving());
        self.tap("deinterleaved", &soft);
        Ok(soft)
    }
}

impl Pusch {
    fn antennas(&self, grids: &Signal) -> Result<usize, Error> {
        require(grids.is_complex(), "a grid is complex")?;
        Grids::check(&self.cell, grids).map(|()| grids.len() / self.cell.elements())
    }
}

/// The noise is what bends from one pilot to the next.
fn estimate<N: Number>(
    path: &Datapath<N>,
    pusch: &Pusch,
    pilots: &[Vec<Complex64>; 2],
    grids: &Signal,
    wiener: &Wiener,
) -> (Signal, Signal) {
    let (cell, words, band) = (&pusch.cell, &path.words, pusch.band());
    let (values, share) = (path.port(grids, words.fft), path.constant(1.0 / GROUP as f64));
    let (mut rows, mut bent) = (Vec::new(), Vec::new());
    for antenna in (0..grids.len()).step_by(cell.elements()) {
        for (symbol, pilots) in pusch.pilot_symbols().into_iter().zip(pilots) {
            let first = antenna + symbol * cell.bandwidth.subcarriers();
            let gain = |(k, pilot): (usize, &Complex64)| {
                path.hold_iq(values.iq(first + k) * path.constant_iq(pilot.conj()), words.channel)
            };
            let gains: Vec<_> = band.clone().zip(pilots).map(gain).collect();
            let mean = |group: &[Iq<N>]| {
                path.hold_iq(group.iter().copied().sum::<Iq<N>>().scaled(share), words.channel)
            };
            let subcarriers = band.clone().skip(GROUP / 2).step_by(GROUP).collect();
            rows.push(PilotRow {
                symbol,
                subcarriers,
                values: gains.chunks(GROUP).map(mean).collect(),
            });
            bent.extend(bends(&gains));
        }
    }
    let noise = mean_power(path, bent.into_iter(), 6).unwrap_or_default().larger(noise_floor(path));
    let of_means =
        path.divide(noise, N::whole(GROUP as i64), words.noise).larger(noise_floor(path));
    let mut smoother = Smoother::new(path, cell, wiener, rows.iter(), of_means);
    let mut channel = vec![Iq::default(); grids.len()];
    for (rows, grid) in rows.chunks(2).zip(channel.chunks_mut(cell.elements())) {
        smoother.fill(grid, rows, 0, band.clone());
    }
    (Signal::of_iq(channel, words.channel), path.write([noise], words.noise))
}

/// Each subcarrier gets hᴴy / (hᴴh + N), whose error is N / (hᴴh + N). After the inverse DFT a
/// symbol's gain is 1 less the mean of that error, and its SINR the gain over the error.
fn equalise<N: Number>(
    path: &Datapath<N>,
    pusch: &Pusch,
    [grids, channel, noise]: [&Signal; 3],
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
