//! The blocks from the downlink's resource grid to its LLRs.

use std::sync::Arc;

use bittrue_golden::downlink::{Chain, Scheme, Signal};
use bittrue_golden::steps::{
    Demap, DetectMl, Equalise, EstimateFromCrs, EstimateFromDmrs, Observation,
};
use bittrue_rtlgen::coverage::Constants;

use super::constants::{constants, of_grids, with};
use super::{BlockInTheLoop, soft_symbols, take};

pub(super) fn estimator(chain: Chain, own: Arc<BlockInTheLoop>) -> Chain {
    if own.is_on_dmrs {
        return dmrs_estimator(chain, own);
    }
    chain.with_step::<EstimateFromCrs>(move |step, chain| {
        let (told, grids) = (of_grids(step.cell, step.subframe, &step.grids), step.grids.clone());
        let (ours, mut signals) = own.around(step, chain, told, &[("received_grid", &grids)])?;
        Ok(ours.with_channel(take(&mut signals, "channel"), take(&mut signals, "noise")))
    })
}

fn dmrs_estimator(chain: Chain, own: Arc<BlockInTheLoop>) -> Chain {
    chain.with_step::<EstimateFromDmrs>(move |step, chain| {
        let (subframe, grids) = (step.plan.subframe, step.grids.clone());
        let told = of_grids(subframe.cell(), subframe.number(), &grids);
        let (ours, mut signals) = own.around(step, chain, told, &[("received_grid", &grids)])?;
        let noise = Signal::from_reals([ours.noise_power()]);
        Ok(ours.with_channel(take(&mut signals, "dmrs_channel"), noise))
    })
}

fn of_observation(it: &Observation) -> Constants {
    constants([
        ("antennas", it.antennas),
        ("ports", it.channel.len() / it.values.len()),
        ("layers", it.precoding.scheme().streams()),
        ("elements", it.places.len()),
    ])
}

/// A link's precoder may change with each subband and subframe, so the block can also take the
/// channel that includes it.
pub(super) fn detector(chain: Chain, own: Arc<BlockInTheLoop>) -> Chain {
    chain.with_step::<Equalise>(move |step @ Equalise { observation: it, .. }, chain| {
        let precoded =
            (it.precoding.scheme() != Scheme::Diversity).then(|| it.layer_channel(chain));
        let precoded = precoded.iter().map(|channel| ("layer_channel", channel));
        let inputs = Vec::from_iter(precoded.chain([("noise", it.noise)]));
        Ok(soft_symbols(own.around(step, chain, of_observation(it), &inputs)?.1))
    })
}

pub(super) fn ml_detector(chain: Chain, own: Arc<BlockInTheLoop>) -> Chain {
    chain.with_step::<DetectMl>(move |step @ DetectMl { observation: it, layers }, chain| {
        let [first, last] = [layers.first(), layers.last()].map(|it| it.map_or(0, |it| it.bits()));
        let told = with(of_observation(it), [("qm", first), ("last_qm", last)]);
        own.through(step, chain, told, &[("noise", it.noise)], "ml_llrs")
    })
}

pub(super) fn demapper(chain: Chain, own: Arc<BlockInTheLoop>) -> Chain {
    chain.with_step::<Demap>(move |step @ Demap { symbols, weights, modulation }, chain| {
        let told = constants([
            ("qm", modulation.bits()),
            ("elements", symbols.len()),
            ("coded_bits", modulation.bits() * symbols.len()),
        ]);
        own.through(step, chain, told, &[("equalised", symbols), ("weights", weights)], "soft_bits")
    })
}
