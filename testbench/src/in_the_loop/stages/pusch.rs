//! The blocks of the PUSCH's receiver, up to its deinterleaved LLRs.

use std::sync::Arc;

use bittrue_golden::downlink::{Chain, Signal};
use bittrue_golden::steps::{
    ChannelEstimate, DemapPusch, EqualisePusch, EstimatePusch, ScFdmaDemodulate, Step,
};
use bittrue_golden::uplink::Pusch;
use bittrue_rtlgen::coverage::Constants;

use super::constants::{constants, of_grids, of_samples, with};
use super::transport::descrambled_by;
use super::{BlockInTheLoop, soft_symbols, take};

fn of_pusch(pusch: &Pusch, grids: &Signal) -> Constants {
    // The subframe's number is a field of c_init, TS 36.211 §5.3.1.
    with(
        of_grids(pusch.cell(), pusch.c_init() as usize >> 9 & 0xf, grids),
        [("first_subcarrier", pusch.band().start), ("subcarriers", pusch.band().len())],
    )
}

pub(super) fn fft(chain: Chain, own: Arc<BlockInTheLoop>) -> Chain {
    chain.with_step::<ScFdmaDemodulate>(move |step, chain| {
        let (told, samples) = (of_samples(step.cell, step.size, step.samples), step.samples);
        own.through(step, chain, told, &[("adc", samples)], "received_grid")
    })
}

pub(super) fn estimator(chain: Chain, own: Arc<BlockInTheLoop>) -> Chain {
    chain.with_step::<EstimatePusch>(move |step @ EstimatePusch { pusch, grids, .. }, chain| {
        let (_, mut signals) =
            own.around(step, chain, of_pusch(pusch, grids), &[("received_grid", grids)])?;
        let [channel, noise] = ["channel", "noise"].map(|name| take(&mut signals, name));
        Ok(ChannelEstimate { channel, noise })
    })
}

pub(super) fn equaliser(chain: Chain, own: Arc<BlockInTheLoop>) -> Chain {
    chain.with_step::<EqualisePusch>(
        move |step @ EqualisePusch { pusch, grids, estimate }, chain| {
            let ChannelEstimate { channel, noise } = estimate;
            let inputs = [("received_grid", grids), ("channel", channel), ("noise", noise)];
            Ok(soft_symbols(own.around(step, chain, of_pusch(pusch, grids), &inputs)?.1))
        },
    )
}

pub(super) fn descrambler(chain: Chain, own: Arc<BlockInTheLoop>) -> Chain {
    chain.with_step::<DemapPusch>(move |step @ DemapPusch { pusch, .. }, chain| {
        let ours = step.built_in(chain)?;
        let mut sent = vec![0.0; ours.len()];
        pusch.deinterleaving().zip(ours.as_reals()).for_each(|(place, &it)| sent[place] = it);
        let theirs = descrambled_by(&own, Signal::from_reals(sent), pusch.c_init(), chain)?;
        Ok(Signal::from_reals(pusch.deinterleaving().map(|place| theirs.as_reals()[place])))
    })
}

pub(super) fn deinterleaver(chain: Chain, own: Arc<BlockInTheLoop>) -> Chain {
    chain.with_step::<DemapPusch>(move |step @ DemapPusch { pusch, equalised }, chain| {
        let coded_bits = pusch.deinterleaving().count();
        let told = constants([
            ("subcarriers", pusch.band().len()),
            ("qm", coded_bits / equalised.symbols.len()),
            ("coded_bits", coded_bits),
        ]);
        own.through(step, chain, told, &[], "deinterleaved")
    })
}
