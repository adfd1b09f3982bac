//! A subframe with its channel estimate.

use super::pilot_rows::Grids;
use crate::error::{Error, in_range, require};
use crate::fixed::{ChainFormats, Datapath, Exact, Signal};
use crate::lte::config::Cell;
use crate::lte::schedule::Subframe;

/// A subframe after the FFT and channel estimation.
#[derive(Clone, Debug)]
pub struct Received {
    pub(crate) cell: Cell,
    pub(crate) number: usize,
    /// The number of OFDM symbols, from the first, that hold signal.
    pub(crate) symbols: usize,
    pub(crate) grids: Signal,
    pub(crate) channel: Signal,
    pub(crate) noise: Signal,
}

impl Received {
    /// The cell that it was demodulated for.
    pub fn cell(&self) -> &Cell {
        &self.cell
    }

    /// The subframe number.
    pub fn subframe(&self) -> usize {
        self.number
    }

    /// Each antenna's received grid.
    pub fn values(&self) -> &Signal {
        &self.grids
    }

    /// Quantises the grids and the channel to the formats of the fixed-point FFT and estimator.
    pub fn quantised(self, words: &ChainFormats) -> Self {
        let path = Datapath::<Exact>::new(*words);
        let quantised = |signal, format| path.write_iq(path.read_iq(signal, format), format);
        Self {
            grids: quantised(&self.grids, words.fft),
            channel: quantised(&self.channel, words.channel),
            ..self
        }
    }

    /// The channel at every RE, by port and then by antenna.
    pub fn channel(&self) -> &Signal {
        &self.channel
    }

    /// The estimated noise variance per RE.
    pub fn noise_power(&self) -> f64 {
        self.noise.reals()[0]
    }

    /// A subframe's `grids` with a given channel and noise variance, as for ideal channel estimation.
    pub fn known(
        subframe: &Subframe,
        grids: Signal,
        channel: Signal,
        noise: f64,
    ) -> Result<Self, Error> {
        Self::with_estimate(subframe, grids, channel, Signal::from_reals([noise]))
    }

    /// The same subframe with another estimate of its channel, and of the noise variance.
    pub fn with_channel(self, channel: Signal, noise: Signal) -> Self {
        Self { channel, noise, ..self }
    }

    /// The same subframe with other received `grids`, such as whitened ones.
    pub fn with_values(self, grids: Signal) -> Self {
        Self { grids, ..self }
    }

    pub(crate) fn with_estimate(
        subframe: &Subframe,
        grids: Signal,
        channel: Signal,
        noise: Signal,
    ) -> Result<Self, Error> {
        let received =
            Self::new(&subframe.cell, subframe.number, subframe.cell.prefix.symbols(), grids)?;
        Ok(Self { channel, noise, ..received })
    }

    /// A subframe without a channel estimate yet.
    pub(super) fn new(
        cell: &Cell,
        number: usize,
        symbols: usize,
        grids: Signal,
    ) -> Result<Self, Error> {
        Grids::check(cell, &grids)?;
        let (number, none) = (in_range("subframe", number, 0, 9)?, Signal::from_reals([]));
        Ok(Self { cell: *cell, number, symbols, grids, channel: none.clone(), noise: none })
    }

    pub(crate) fn grids(&self) -> Grids<'_> {
        Grids {
            cell: &self.cell,
            subframe: self.number,
            symbols: self.symbols,
            values: &self.grids,
        }
    }

    pub(crate) fn check_subframe(&self, subframe: &Subframe) -> Result<(), Error> {
        let is_same = (self.cell, self.number) == (subframe.cell, subframe.number);
        require(is_same, "this is not the subframe that was demodulated")
    }
}
