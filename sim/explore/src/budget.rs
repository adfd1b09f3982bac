//! The loss budget of a link: the dB and the hardware that each receiver stage costs.

use anyhow::Result;
use bittrue_golden::Design;
use bittrue_golden::downlink::{Stage, Stages};
use rayon::prelude::*;
use serde::Serialize;
use serde_json::{Map, Value};

use crate::area::Area;
use crate::condition::Receiver;
use crate::loss::{Loss, LossEvaluator};
use crate::space::changed;

/// In signal order: each stage, its design keys, and its RTL block if it has one.
const STAGES: [(Stage, &str, Option<&str>); 9] = [
    (Stage::Adc, "adc_bits", None),
    (Stage::Nco, "phase_bits", None),
    (Stage::Fft, "fft_bits coefficient_bits", None),
    (Stage::Estimator, "channel_bits", None),
    (Stage::Detector, "matrix_bits symbol_bits weight_bits", None),
    (Stage::Demapper, "demap_bits", Some("soft_demapper")),
    (Stage::Harq, "harq_bits", Some("harq_combiner")),
    (Stage::Scaler, "llr_bits", Some("soft_scaler")),
    (Stage::TurboDecoder, "extrinsic_bits iterations", Some("turbo_decoder")),
];

/// One line of the budget.
#[derive(Clone, Debug, Serialize)]
pub struct StageCost {
    /// The stage's name.
    pub stage: &'static str,
    /// The design's keys that belong to it.
    pub words: Map<String, Value>,
    /// The loss added by switching this stage to fixed point after all earlier ones. The lines sum
    /// to the total loss.
    #[serde(flatten)]
    pub loss: Option<Loss>,
    /// The area of its RTL.
    pub area: Option<Area>,
    /// For a stage without RTL: the sum of its word lengths, as a proxy for its area.
    pub cost_in_bits: Option<u64>,
}

pub(crate) fn budget(
    evaluator: &mut LossEvaluator,
    design: &Design,
    condition: usize,
    seed: u64,
) -> Result<Vec<StageCost>> {
    let backend = evaluator.trials.backend;
    backend.announce("synthesising the RTL blocks for the loss budget");
    let area = |(.., block): &(_, _, Option<&str>)| {
        block.map(|block| backend.synthesise(design, block)).transpose()
    };
    let areas: Vec<_> = STAGES.par_iter().map(area).collect::<Result<_>>()?;

    let before_the_decoder =
        changed(design, |fields| fields.iterations = evaluator.float.design.fields().iterations)?;
    let (fields, mut fixed, mut so_far) =
        (serde_json::to_value(design.fields())?, Stages::NONE, Some(Loss::default()));
    let mut lines = Vec::new();
    for ((stage, keys, _), area) in STAGES.into_iter().zip(areas) {
        let name = Stage::ALL.iter().find(|it| it.0 == stage).map_or("", |it| it.1);
        backend.announce(&format!("measuring the loss with fixed point up to the stage {name}"));
        // The CRS canceller has no word length of its own, so it switches with the channel
        // estimator.
        fixed = fixed.with(stage, true);
        fixed = fixed.with(Stage::Canceller, fixed.contains(Stage::Estimator));
        let receiver = match stage {
            Stage::TurboDecoder => Receiver::fixed(design),
            _ => Receiver { design: before_the_decoder.clone(), fixed },
        };
        let total = evaluator.loss_in(&receiver, condition, seed, 1)?;
        let loss = total.as_ref().zip(so_far.as_ref()).map(|(total, so_far)| total.above(so_far));
        let words: Map<_, _> =
            keys.split(' ').map(|key| (key.into(), fields[key].clone())).collect();
        let cost_in_bits = area.is_none().then(|| words.values().filter_map(Value::as_u64).sum());
        lines.push(StageCost { stage: name, words, loss, area, cost_in_bits });
        so_far = total;
    }
    Ok(lines)
}
