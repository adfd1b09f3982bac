//! Convenience methods that run a whole subframe through the downlink's steps.

use num_complex::Complex64;

use super::chain::{Chain, SqnrProbe, Stage};
use super::config::{Cell, FftSize};
use super::control::{DecodePbch, DecodePcfich, DecodePdcch, Mib, Pdcch};
use super::detection::Detector;
use super::estimation::Received;
use super::front_end::Adc;
use super::receiver::{DecodePdsch, Demodulate};
use super::schedule::{Pdsch, Subframe};
use super::transport::{SoftBuffer, TransportBlock};
use super::tx::{OfdmModulate, ResourceGrid};
use crate::error::Error;
use crate::fixed::Signal;

impl Chain {
    /// The grid of each antenna, one after another: the CRS, any CSI-RS, PSS, SSS and PBCH, the
    /// PCFICH, the `control` messages, and each PDSCH of `data` with its transport blocks.
    /// See [`ResourceGrid`].
    pub fn resource_grid(
        &mut self,
        subframe: &Subframe,
        control: &[Pdcch],
        data: &[(&Pdsch, Vec<Vec<bool>>)],
    ) -> Result<Signal, Error> {
        self.run(ResourceGrid { subframe, control: Some(control), data })
    }

    /// OFDM modulation of a subframe's grids. The samples are one antenna after another.
    pub fn ofdm(&mut self, cell: &Cell, size: FftSize, grids: &Signal) -> Result<Signal, Error> {
        self.run(OfdmModulate { cell, size, grids })
    }

    /// Digitises the same stretch of time from each antenna, one antenna after another. The AGC
    /// gain, common to all, gives the strongest block of N samples a power of 1.
    ///
    /// # Panics
    ///
    /// If a replacement of [`Adc`] fails. The model's own cannot.
    pub fn adc(&mut self, size: FftSize, antennas: &[Vec<Complex64>]) -> Signal {
        self.run(Adc { size, antennas, level: 1.0 }).expect("the replaced ADC failed").samples
    }

    /// CFO correction, the FFT and channel estimation of subframe `number`. The ADC's `samples`
    /// begin at the subframe's start. `frequency_offset` is the CFO in Hz.
    pub fn demodulate(
        &mut self,
        cell: &Cell,
        number: usize,
        size: FftSize,
        samples: &Signal,
        frequency_offset: f64,
    ) -> Result<Received, Error> {
        let (symbols, phase_step) = (cell.prefix.symbols(), size.phase_step(frequency_offset));
        self.run(Demodulate { cell, subframe: number, symbols, size, samples, phase_step })
    }

    /// The MIB of subframe 0. See [`DecodePbch`].
    pub fn decode_pbch(&mut self, received: &Received) -> Result<Option<Mib>, Error> {
        self.run(DecodePbch { received })
    }

    /// The control format indicator. See [`DecodePcfich`].
    pub fn decode_pcfich(&mut self, received: &Received) -> Result<Option<usize>, Error> {
        self.run(DecodePcfich { received })
    }

    /// The messages of formats 1A and 1C for any of `rntis` in the common search space.
    pub fn decode_pdcch(
        &mut self,
        received: &Received,
        subframe: &Subframe,
        rntis: &[u16],
    ) -> Result<Vec<Pdcch>, Error> {
        self.run(DecodePdcch { received, subframe, rntis })
    }

    /// Decodes the transport blocks of `pdsch`. Each is first combined with its HARQ process in
    /// `buffers`.
    pub fn decode_pdsch(
        &mut self,
        received: &Received,
        subframe: &Subframe,
        pdsch: &Pdsch,
        detector: Detector,
        buffers: &mut [SoftBuffer],
    ) -> Result<Vec<TransportBlock>, Error> {
        received.check_subframe(subframe)?;
        let plan = &pdsch.plan(subframe)?;
        Ok(self.run(DecodePdsch { received, plan, detector, buffers })?.blocks)
    }
}

// The names of release 0.1.0.
#[doc(hidden)]
impl Chain {
    pub fn with_meters(self) -> Self {
        self.with_sqnr_probes()
    }

    pub fn meter_of(&self, stage: Stage) -> Option<SqnrProbe> {
        self.sqnr_probe(stage)
    }
}
