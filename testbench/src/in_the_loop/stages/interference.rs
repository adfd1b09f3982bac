//! The blocks that deal with other cells and with timing offsets.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use bittrue_golden::downlink::blocks::Slope;
use bittrue_golden::downlink::{Chain, Complex64, Signal};
use bittrue_golden::steps::{CancelCrs, EstimateSlope, RemoveSlope, Step, Whiten};

use super::constants::{of_grids, of_samples, with};
use super::{BlockInTheLoop, take, tapped};

/// The samples that a canceller has been given since its drop began, and those that ours gave.
#[derive(Default)]
struct History {
    first_subframe: Option<usize>,
    adc: Vec<Complex64>,
    cancelled: Vec<Complex64>,
}

/// A canceller has state and the block is reset for each call, so it gets the whole drop so far.
/// It runs once for each interferer.
pub(super) fn crs_canceller(chain: Chain, own: Arc<BlockInTheLoop>) -> Chain {
    let histories = Mutex::<BTreeMap<usize, History>>::default();
    chain.with_step::<CancelCrs>(move |step, chain| {
        let (cell, size, samples) = (*step.canceller.cell(), step.canceller.size(), step.samples);
        let mut histories = histories.lock().expect("no holder panics");
        let history = histories.entry(cell.id.number()).or_default();
        let first = *history.first_subframe.get_or_insert(step.subframe);
        history.adc.extend(samples.as_complex());
        history.cancelled.extend(step.built_in(chain)?.as_complex());
        let mut told = with(
            of_samples(&cell, size, samples),
            [("subframe", first), ("subframes", history.adc.len() / samples.len())],
        );
        // In the block's vectors, `cell_id` is the serving cell's.
        let id = told.remove("cell_id");
        told.extend(id.map(|id| ("interferer_id".into(), id)));
        let signals = [("adc", &history.adc), ("cancelled", &history.cancelled)]
            .map(|(name, all)| (name.into(), Signal::from_complex(all.iter().copied())));
        let all = take(&mut own.exchanged(chain, told, signals.into())?, "cancelled");
        Ok(Signal::from_complex(all.as_complex()[all.len() - samples.len()..].iter().copied()))
    })
}

/// The block may give the slope, which we then remove, or the grid without it, or both.
pub(super) fn offset_estimator(chain: Chain, own: Arc<BlockInTheLoop>) -> Chain {
    let level_grid = Arc::new(Mutex::new(None));
    let for_removal = level_grid.clone();
    chain
        .with_step::<EstimateSlope>(
            move |step @ EstimateSlope { plan, grids, estimator }, chain| {
                let (cell, (slope, mut signals)) = (plan.subframe.cell(), tapped(step, chain)?);
                signals.extend(tapped(RemoveSlope { cell, grids, slope }, chain)?.1);
                signals.insert("received_grid".into(), grids.clone());
                let told = with(
                    of_grids(cell, plan.subframe.number(), grids),
                    [("spacing", estimator.spacing)],
                );
                let mut theirs =
                    own.outputs(chain.design(), told, &signals).map_err(|it| own.failed(it))?;
                *level_grid.lock().expect("no holder panics") = theirs.remove("level_grid");
                Ok(theirs.get("slope").map_or(slope, |it| Slope::new(it.as_reals()[0] as i64)))
            },
        )
        .with_step::<RemoveSlope>(move |step, chain| {
            let theirs = for_removal.lock().expect("no holder panics").take();
            theirs.map_or_else(|| step.built_in(chain), Ok)
        })
}

pub(super) fn irc(chain: Chain, own: Arc<BlockInTheLoop>) -> Chain {
    chain.with_step::<Whiten>(move |step @ Whiten { received: it, loading_bits, .. }, chain| {
        let told = of_grids(it.cell(), it.subframe(), it.values());
        let told = with(told, [("loading_bits", loading_bits as usize)]);
        let channel = if own.is_on_dmrs { "dmrs_channel" } else { "channel" };
        let inputs = [("received_grid", it.values()), (channel, it.channel())];
        let (ours, mut signals) = own.around(step, chain, told, &inputs)?;
        let [grids, channel, noise] =
            ["white_grid", "white_channel", "white_noise"].map(|name| take(&mut signals, name));
        Ok(ours.with_values(grids).with_channel(channel, noise))
    })
}
