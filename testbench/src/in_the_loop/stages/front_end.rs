//! The blocks from the antenna to the downlink's resource grid, and the CFO loop's estimator.

use std::sync::Arc;

use bittrue_golden::downlink::{Chain, FftSize, Signal};
use bittrue_golden::steps::{Adc, Derotate, Digitised, MeasureCfo, OfdmDemodulate, Step};

use super::BlockInTheLoop;
use super::constants::{constants, of_grids, of_samples};

pub(super) fn adc(chain: Chain, own: Arc<BlockInTheLoop>) -> Chain {
    chain.with_step::<Adc>(move |step @ Adc { antennas, .. }, chain| {
        let Digitised { gain, .. } = step.built_in(chain)?;
        let analogue = Signal::from_complex(antennas.iter().flatten().map(|it| it * gain));
        let samples = own.convert(chain.design(), &analogue).map_err(|it| own.failed(it))?;
        Ok(Digitised { samples, gain })
    })
}

pub(super) fn nco(chain: Chain, own: Arc<BlockInTheLoop>) -> Chain {
    chain.with_step::<Derotate>(move |step @ Derotate { samples, length, phase_step }, chain| {
        let size = FftSize::new(length / 15)?;
        let mut told =
            constants([("fft_size", size.points()), ("antennas", samples.len() / length)]);
        let hertz = size.hertz(phase_step).round() as i64;
        told.extend([("phase_step".into(), phase_step), ("frequency_offset".into(), hertz)]);
        own.through(step, chain, told, &[("adc", samples)], "derotated")
    })
}

pub(super) fn fft(chain: Chain, own: Arc<BlockInTheLoop>) -> Chain {
    chain.with_step::<OfdmDemodulate>(
        move |step @ OfdmDemodulate { cell, size, samples }, chain| {
            let told = of_samples(cell, size, samples);
            own.through(step, chain, told, &[("derotated", samples)], "received_grid")
        },
    )
}

/// A bare FFT inside our OFDM demodulator.
pub(super) fn dft(chain: Chain, own: Arc<BlockInTheLoop>) -> Chain {
    chain.with_step::<OfdmDemodulate>(move |step, chain| {
        let spectra = own.transform(chain.design(), &step.windows(chain), step.size.points());
        match spectra.map_err(|it| own.failed(it))? {
            Some(spectra) => Ok(step.grids(&spectra)),
            None => step.built_in(chain),
        }
    })
}

pub(super) fn cfo_estimator(chain: Chain, own: Arc<BlockInTheLoop>) -> Chain {
    chain.with_step::<MeasureCfo>(move |step @ MeasureCfo { received: it }, chain| {
        let told = of_grids(it.cell(), it.subframe(), it.values());
        let angle =
            own.through(step, chain, told, &[("received_grid", it.values())], "slot_phase")?;
        Ok(MeasureCfo::hertz(angle.as_reals()[0] as i64))
    })
}
