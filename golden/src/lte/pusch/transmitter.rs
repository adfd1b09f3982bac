//! From a PUSCH's code word to its resource grid.

use rustfft::FftDirection;

use super::grant::Pusch;
use crate::dsp::transform;
use crate::error::{Error, require};
use crate::fixed::{Iq, Signal};
use crate::lte::chain::{Chain, fast_stage};
use crate::lte::signals::scramble;

impl Chain {
    /// The code word `coded` after the channel interleaver, scrambling and modulation.
    #[doc(hidden)]
    pub fn pusch_symbols(&mut self, pusch: &Pusch, coded: &[bool]) -> Result<Signal, Error> {
        let length = pusch.elements() * pusch.modulation.bits();
        require(coded.len() == length, &format!("this PUSCH has {length} coded bits"))?;
        let interleaved: Vec<_> = pusch.interleaving().map(|place| coded[place]).collect();
        let scrambled = scramble(&interleaved, pusch.c_init(), 0);
        for (name, bits) in
            [("coded", coded), ("interleaved", &interleaved), ("scrambled", &scrambled)]
        {
            self.tap_bits(name, bits);
        }
        self.modulate(&scrambled, pusch.modulation)
    }

    /// `symbols` after the unitary DFT of each SC-FDMA symbol, TS 36.211 §5.3.3.
    #[doc(hidden)]
    pub fn spread(&mut self, pusch: &Pusch, symbols: &Signal) -> Result<Signal, Error> {
        pusch.check_elements(symbols)?;
        let spread = fast_stage!(self, Precoder, |path| {
            let mut values = path.read_iq(symbols, path.words.grid);
            transform(path, pusch.band().len(), FftDirection::Forward, &mut values);
            path.write_iq(values, path.words.grid)
        });
        self.tap("spread", &spread);
        Ok(spread)
    }

    /// The band's grid, with `spread` values and the DMRS.
    #[doc(hidden)]
    pub fn pusch_grid(&mut self, pusch: &Pusch, spread: &Signal) -> Result<Signal, Error> {
        pusch.check_elements(spread)?;
        let pilots = Signal::from_complex([pusch.pilots(0)?, pusch.pilots(1)?].concat());
        let (band, subcarriers) = (pusch.band(), pusch.cell.bandwidth.subcarriers());
        let grid = fast_stage!(self, Grid, |path| {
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
        self.tap("grid", &grid);
        Ok(grid)
    }
}

impl Pusch {
    pub(super) fn check_elements(&self, values: &Signal) -> Result<(), Error> {
        let fits = values.is_complex() && values.len() == self.elements();
        require(fits, &format!("this PUSCH has {} complex values", self.elements()))
    }
}
