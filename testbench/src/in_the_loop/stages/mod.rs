//! Where each block sits in the receiver.

mod constants;
mod detection;
mod front_end;
mod interference;
mod pusch;
mod transport;

use std::sync::Arc;

use bittrue_golden::Error;
use bittrue_golden::downlink::blocks::Tap;
use bittrue_golden::downlink::{Chain, Signal};
use bittrue_golden::steps::{SoftSymbols, Step};
use bittrue_rtlgen::coverage::Constants;

use super::BlockInTheLoop;
use super::exchange::Signals;

/// Puts the block in the place of the steps that make up its stage.
pub(super) type Install = fn(Chain, Arc<BlockInTheLoop>) -> Chain;

/// The blocks that can be replaced, in the order of the signal.
pub(super) const STAGES: &[(&str, Install)] = &[
    ("adc", front_end::adc),
    ("crs_canceller", interference::crs_canceller),
    ("nco", front_end::nco),
    ("fft", front_end::fft),
    ("dft", front_end::dft),
    ("offset_estimator", interference::offset_estimator),
    ("estimator", detection::estimator),
    ("cfo_estimator", front_end::cfo_estimator),
    ("irc", interference::irc),
    ("detector", detection::detector),
    ("ml_detector", detection::ml_detector),
    ("demapper", detection::demapper),
    ("descrambler", transport::descrambler),
    ("harq", transport::harq),
    ("scaler", transport::scaler),
    ("turbo_decoder", transport::turbo_decoder),
    ("pusch_fft", pusch::fft),
    ("pusch_estimator", pusch::estimator),
    ("pusch_equaliser", pusch::equaliser),
    ("pusch_demapper", detection::demapper),
    ("pusch_descrambler", pusch::descrambler),
    ("pusch_deinterleaver", pusch::deinterleaver),
    ("pusch_harq", transport::harq),
];

/// The name for `estimator` where it works on the DMRS, and not on the CRS.
pub(super) const DMRS_ESTIMATOR: &str = "dmrs_estimator";

fn take(signals: &mut Signals, name: &str) -> Signal {
    signals.remove(name).expect("a stage taps each of its outputs")
}

fn soft_symbols(mut signals: Signals) -> SoftSymbols {
    SoftSymbols { symbols: take(&mut signals, "equalised"), weights: take(&mut signals, "weights") }
}

/// The result of our own `step`, and the signals that it taps.
fn tapped<S: Step>(step: S, chain: &mut Chain) -> Result<(S::Output, Signals), Error> {
    let (ours, taps) = chain.tapping(|chain| step.built_in(chain));
    let values =
        |(name, tap)| if let Tap::Values(signal) = tap { Some((name, signal)) } else { None };
    Ok((ours?, taps.into_iter().filter_map(values).collect()))
}

impl BlockInTheLoop {
    fn failed(&self, error: anyhow::Error) -> Error {
        Error::Conflict(format!("your {}: {error:#}", self.block))
    }

    /// Our `signals`, with the block's outputs in the place of ours.
    fn exchanged(
        &self,
        chain: &Chain,
        constants: Constants,
        mut signals: Signals,
    ) -> Result<Signals, Error> {
        let theirs = self.outputs(chain.design(), constants, &signals);
        signals.extend(theirs.map_err(|it| self.failed(it))?);
        Ok(signals)
    }

    /// Runs our own `step`, and then the block on the same `inputs`. Returns our result, and the
    /// signals after the block.
    fn around<S: Step>(
        &self,
        step: S,
        chain: &mut Chain,
        constants: Constants,
        inputs: &[(&str, &Signal)],
    ) -> Result<(S::Output, Signals), Error> {
        let (ours, mut signals) = tapped(step, chain)?;
        signals.extend(inputs.iter().map(|&(name, signal)| (name.into(), signal.clone())));
        Ok((ours, self.exchanged(chain, constants, signals)?))
    }

    /// The same for a step whose result is the one signal `output`.
    fn through<S: Step>(
        &self,
        step: S,
        chain: &mut Chain,
        constants: Constants,
        inputs: &[(&str, &Signal)],
        output: &str,
    ) -> Result<Signal, Error> {
        Ok(take(&mut self.around(step, chain, constants, inputs)?.1, output))
    }
}
