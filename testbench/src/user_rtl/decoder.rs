//! The user's turbo decoder as a `BlockDecoder`, so that its BLER can be measured.

use std::path::Path;

use anyhow::{Result, anyhow, ensure};
use bittrue_golden::{BlockSize, Codeword, Design, Llr, StopRule, turbo_encode};
use bittrue_rtlgen::catalogue::TURBO_DECODER;
use bittrue_rtlgen::{ANY, StimulusRng, case_vectors};
use bittrue_scoreboard::{PortMap, Signal, Vectors, Wiring};
use bittrue_sim::{BlockDecoder, Decision, DecoderError};

use super::beats::{captures, run_spec};
use super::{UserReport, UserRtl};
use crate::simulator::{Ending, RunSpec};
use crate::tools::Toolchain;

/// A design's quantiser, then RTL whose arithmetic is its own. Only its decisions are read.
#[derive(Debug)]
pub struct UserDecoder {
    design: Design,
    /// Noise-free code blocks.
    vectors: Vectors,
    rtl: UserRtl,
}

impl UserDecoder {
    /// As `UserRtl::new`, for blocks of these sizes.
    pub fn new(
        tools: &Toolchain,
        (map, directory): (&PortMap, &Path),
        design: &Design,
        sizes: &[BlockSize],
        on_build: &dyn Fn(),
    ) -> Result<Self> {
        let folder = case_vectors(TURBO_DECODER, design, &[], 0, true).expect("it has RTL");
        let mut vectors = Vectors::of(&folder)?;
        vectors.add_constants(&serde_json::to_value(design.fields())?);
        let (mut map, rng) = (map.clone(), &mut StimulusRng::new(0, 0));
        map.check_only(vectors.signal("output")?, &["bit", "last"]);
        let max = design.llr_format().max();
        let mut blocks = Vec::new();
        for (size, level) in sizes.iter().flat_map(|size| [(size, (max + 1) / 2), (size, max)]) {
            let bits = rng.bits(size.bits());
            blocks.push((
                turbo_encode(&bits)?.map(|bit| Llr::new(if bit { -level } else { level })),
                bits,
            ));
        }
        let vectors = with_blocks(&vectors, &blocks, design.iterations().count());
        let rtl = UserRtl::new(tools, &map, directory, &vectors, on_build)?;
        ensure!(
            rtl.case.wiring.outputs().all(|output| output.valid.is_some()),
            "for --bler the output needs a valid"
        );
        Ok(Self { design: design.clone(), vectors, rtl })
    }

    /// As `UserRtl::verify`, with blocks without noise, which any decoder must get right.
    pub fn verify(
        &self,
        seed: u64,
        vcd: &Path,
        progress: &dyn Fn(usize, usize, &str),
    ) -> Result<UserReport> {
        self.rtl.verify(seed, vcd, progress)
    }
}

/// The decoder's vectors with other blocks: each one's LLRs, and its expected hard decisions.
fn with_blocks(
    vectors: &Vectors,
    blocks: &[(Codeword<Llr>, Vec<bool>)],
    iterations: u32,
) -> Vectors {
    let mut vectors = vectors.clone();
    for Signal { is_input, fields, beats, values, cases, .. } in &mut vectors.signals {
        (*beats, *values, *cases) = Default::default();
        for (block, bits) in blocks {
            cases.push((*beats, format!("K = {}, without noise", bits.len())));
            let rows = if *is_input { block.rows().len() } else { bits.len() };
            *beats += rows;
            for (row, [d0, d1, d2]) in block.rows().iter().take(rows).enumerate() {
                values.extend(fields.iter().map(|field| match field.name.as_str() {
                    "d0" => d0.code().into(),
                    "d1" => d1.code().into(),
                    "d2" => d2.code().into(),
                    "bit" => bits[row].into(),
                    "size" => bits.len() as i64,
                    "iterations" => iterations.into(),
                    "last" => (row + 1 == rows).into(),
                    _ => 0,
                }));
            }
        }
    }
    vectors
}

impl BlockDecoder for UserDecoder {
    fn decide(
        &self,
        blocks: &[Codeword<f32>],
        stop: StopRule,
    ) -> Result<Vec<Decision>, DecoderError> {
        let quantised = |block: &Codeword<f32>| {
            (self.design.quantiser().quantise(block).block, vec![false; block.size().bits()])
        };
        let vectors = with_blocks(
            &self.vectors,
            &blocks.iter().map(quantised).collect::<Vec<_>>(),
            stop.limit.count(),
        );
        let wiring = Wiring::new(&self.rtl.map, &vectors, &self.rtl.case.module.ports)?;
        let spec = RunSpec { settings: self.rtl.case.settings.clone(), ..run_spec(&wiring) };
        let observed = self.rtl.simulator.play(&[spec], 0)?.remove(0);
        let (capture, output) = captures(&wiring, &observed)
            .pop()
            .zip(wiring.channels.last())
            .ok_or("there is no output")?;
        if observed.ending != Ending::Finished || capture.rows().len() != output.beats() {
            let (beats, due) = (capture.rows().len(), output.beats());
            return Err(anyhow!(
                "on noisy blocks the RTL gave {beats} beats of {due} ({:?})",
                observed.ending
            )
            .into());
        }
        let values = output
            .rows()
            .zip(capture.rows())
            .flat_map(|(due, came)| output.slots.iter().zip(due).zip(came));
        let mut bits = values
            .filter(|((slot, due), _)| slot.field == "bit" && **due != ANY)
            .map(|(_, &bit)| bit != 0);
        let decision = |block: &Codeword<f32>| {
            Decision::new(
                bits.by_ref().take(block.size().bits()).collect(),
                stop.limit.count(),
                None,
            )
        };
        Ok(blocks.iter().map(decision).collect())
    }
}
