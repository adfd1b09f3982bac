//! From a PUSCH's codeword to its resource grid.

use rustfft::FftDirection;

use super::grant::Pusch;
use crate::dsp::transform;
use crate::error::{Error, require};
use crate::fixed::{Iq, Signal};
use crate::lte::chain::{Chain, Step, fast_stage};
use crate::lte::signals::scramble;
use crate::lte::tx::Modulate;

/// The channel interleaver, scrambling and modulation.
pub struct ModulatePusch<'a> {
    /// The grant.
    pub pusch: &'a Pusch,
    /// The codeword.
    pub coded: &'a [bool],
}

impl Step for ModulatePusch<'_> {
    type With<'a> = ModulatePusch<'a>;
    type Output = Signal;

    fn built_in(self, chain: &mut Chain) -> Result<Signal, Error> {
        let Self { pusch, coded } = self;
        let length = pusch.elements() * pusch.modulation.bits();
        require(coded.len() == length, &format!("this PUSCH has {length} coded bits"))?;
        let interleaved: Vec<_> = pusch.interleaving().map(|place| coded[place]).collect();
        let scrambled = scramble(&interleaved, pusch.c_init(), 0);
        for (name, bits) in
            [("coded", coded), ("interleaved", &interleaved), ("scrambled", &scrambled)]
        {
            chain.tap_bits(name, bits);
        }
        chain.run(Modulate { bits: &scrambled, modulation: pusch.modulation })
    }
}

/// Transform precoding: the unitary DFT of each SC-FDMA symbol, TS 36.211 §5.3.3.
pub struct Spread<'a> {
    /// The grant.
    pub pusch: &'a Pusch,
    /// The modulation symbols.
    pub symbols: &'a Signal,
}

impl Step for Spread<'_> {
    type With<'a> = Spread<'a>;
    type Output = Signal;

    fn built_in(self, chain: &mut Chain) -> Result<Signal, Error> {
        let Self { pusch, symbols } = self;
        pusch.check_elements(symbols)?;
        let spread = fast_stage!(chain, Precoder, |path| {
            let mut values = path.read_iq(symbols, path.words.grid);
            transform(path, pusch.band().len(), FftDirection::Forward, &mut values);
            path.write_iq(values, path.words.grid)
        });
        chain.tap("spread", &spread);
        Ok(spread)
    }
}

/// Maps the data and the DMRS to the resource grid.
pub struct PuschGrid<'a> {
    /// The grant.
    pub pusch: &'a Pusch,
    /// The output of [`Spread`].
    pub spread: &'a Signal,
}

impl Step for PuschGrid<'_> {
    type With<'a> = PuschGrid<'a>;
    type Output = Signal;

    fn built_in(self, chain: &mut Chain) -> Result<Signal, Error> {
        let Self { pusch, spread } = self;
        pusch.check_elements(spread)?;
        let pilots = Signal::from_complex([pusch.pilots(0)?, pusch.pilots(1)?].concat());
        let (band, subcarriers) = (pusch.band(), pusch.cell.bandwidth.subcarriers());
        let grid = fast_stage!(chain, Grid, |path| {
            let mut grid = vec![Iq::default(); pusch.cell.elements()];
            for (symbols, values) in
                [(pusch.data_symbols(), spread), (pusch.pilot_symbols().into(), &pilots)]
            {
                for (symbol, row) in symbols
                    .into_iter()
                    .zip(path.read_iq(values, path.words.grid).chunks(band.len()))
                {
                    grid[symbol * subcarriers..][band.clone()].copy_from_slice(row);
                }
            }
            path.write_iq(grid, path.words.grid)
        });
        chain.tap("grid", &grid);
        Ok(grid)
    }
}
