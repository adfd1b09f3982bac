//! The float twin of a block of the chain, on the same inputs, as the reference for an SQNR.

use bittrue_golden::Design;
use bittrue_golden::downlink::{Stage, Stages};

use super::set::VectorSet;
use super::setup::Setup;
use super::taps::{BlockSignals, TapRecorder};
use crate::rng::StimulusRng;

/// The blocks whose outputs are numbers that one stage rounds.
const STAGES: [(&str, Stage); 19] = [
    ("qam", Stage::Qam),
    ("precoder", Stage::Precoder),
    ("ofdm", Stage::Ofdm),
    ("decimator", Stage::Decimator),
    ("cell_search", Stage::CellSearch),
    ("nco", Stage::Nco),
    ("fft", Stage::Fft),
    ("estimator", Stage::Estimator),
    ("detector", Stage::Detector),
    ("ml_detector", Stage::Detector),
    ("demapper", Stage::Demapper),
    ("harq", Stage::Harq),
    ("pusch_dft", Stage::Precoder),
    ("sc_fdma", Stage::Ofdm),
    ("pusch_fft", Stage::Fft),
    ("pusch_estimator", Stage::Estimator),
    ("pusch_equaliser", Stage::Detector),
    ("pusch_demapper", Stage::Demapper),
    ("pusch_harq", Stage::Harq),
];

impl Setup {
    /// Adds the twin's outputs to `set`, which has the signals of `blocks`, and was drawn from `rng`.
    pub(super) fn add_float_twin(
        &self,
        set: &mut VectorSet,
        blocks: &[BlockSignals],
        design: &Design,
        mut rng: StimulusRng,
    ) -> Result<(), bittrue_golden::Error> {
        let own = STAGES.iter().find(|(name, _)| matches!(blocks, [only] if only.block == *name));
        let Some(&(_, stage)) = own.filter(|_| self.has_floats) else { return Ok(()) };
        let mut recorder = TapRecorder::new(blocks);
        let mut chain = self.chain(design, Stages::ALL.with(stage, false))?;
        for _ in &set.cases {
            self.record(&mut recorder, &mut chain, &blocks[0], &mut rng)?;
        }
        for stream in set.streams.iter_mut().filter(|it| blocks[0].outputs.contains(&&*it.name)) {
            let one = 2f64.powi(stream.fraction_bits.unwrap_or(0) as i32);
            let floats = recorder.floats.get(&stream.name).into_iter().flatten();
            stream.floats = floats.map(|value| value * one).collect();
        }
        Ok(())
    }
}
