//! The user's turbo decoder as a `BlockDecoder`, so that its BLER can be measured.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use bittrue_golden::{BlockSize, Codeword, Design, Llr, StopRule, turbo_encode};
use bittrue_rtlgen::catalogue::TURBO_DECODER;
use bittrue_rtlgen::{ANY, StimulusRng};
use bittrue_scoreboard::{PortMap, Signal, Vectors};
use bittrue_sim::{BlockDecoder, Decision, DecoderError};

use super::case::Dut;
use super::player::Player;
use super::{UserReport, UserRtl};
use crate::tools::Toolchain;

/// A design's quantiser, then RTL whose arithmetic is its own. Only its decisions are read.
#[derive(Debug)]
pub struct UserDecoder {
    design: Design,
    player: Player,
    /// For each set-up that the map needs, the module with its noise-free code blocks.
    rtl: Vec<UserRtl>,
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
        let (map, rng) = (decisions_only(map, design)?, &mut StimulusRng::new(0, 0));
        let max = design.llr_format().max();
        let mut blocks = Vec::new();
        for (size, level) in sizes.iter().flat_map(|size| [(size, (max + 1) / 2), (size, max)]) {
            let bits = rng.bits(size.bits());
            blocks.push((
                turbo_encode(&bits)?.map(|bit| Llr::new(if bit { -level } else { level })),
                bits,
            ));
        }
        // A map that ties the size takes one size from each reset.
        let vectors = |blocks: &[_]| decoder_vectors(design, blocks, design.iterations().count());
        let all = vectors(&blocks)?;
        let group = if map.check_carries(&vectors(&blocks[..blocks.len().min(1)])?, &all).is_ok() {
            blocks.len().max(1)
        } else {
            2
        };
        let rtl = blocks
            .chunks(group)
            .map(|it| UserRtl::new(tools, &map, directory, &vectors(it)?, on_build));
        let rtl: Vec<_> = rtl.collect::<Result<_>>()?;
        let is_marked =
            rtl.iter().flat_map(|it| it.case.wiring.outputs()).all(|output| output.valid.is_some());
        ensure!(is_marked, "for --bler the output needs a valid");
        Ok(Self {
            design: design.clone(),
            player: Player::new(Dut::new(tools, &map, directory.into())),
            rtl,
        })
    }

    /// As `UserRtl::verify`, with blocks without noise, which any decoder must get right.
    pub fn verify(
        &self,
        seed: u64,
        vcd: &Path,
        progress: &dyn Fn(usize, usize, &str),
    ) -> Result<UserReport> {
        let mut report = UserReport { passed: true, ..UserReport::default() };
        for rtl in &self.rtl {
            report = if report.passed { rtl.verify(seed, vcd, progress)? } else { report };
        }
        Ok(report)
    }
}

/// The map of a turbo decoder, without the outputs that depend on its arithmetic.
pub(crate) fn decisions_only(map: &PortMap, design: &Design) -> Result<PortMap> {
    let (mut map, block) = (map.clone(), Codeword::filled(BlockSize::MIN, Llr::new(0)));
    let vectors = decoder_vectors(design, &[(block, vec![false; BlockSize::MIN.bits()])], 1)?;
    map.check_only(vectors.signal("output")?, &["bit", "last"]);
    Ok(map)
}

/// The decoder's vectors for these blocks: each one's LLRs, and its expected hard decisions.
fn decoder_vectors(
    design: &Design,
    blocks: &[(Codeword<Llr>, Vec<bool>)],
    iterations: u32,
) -> Result<Vectors> {
    let mut vectors = Vectors::of_ports(TURBO_DECODER, design)?;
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
    vectors.add_packet_constants();
    Ok(vectors.with_design(design))
}

/// The hard decisions of the module that `player` runs, on blocks of one size.
pub(crate) fn decisions(
    player: &Player,
    design: &Design,
    blocks: &[Codeword<Llr>],
    iterations: u32,
) -> Result<Option<Vec<Vec<bool>>>> {
    let unknown =
        Vec::from_iter(blocks.iter().map(|it| (it.clone(), vec![false; it.size().bits()])));
    let Some((wiring, captures)) =
        player.play(&decoder_vectors(design, &unknown, iterations)?, None)?
    else {
        return Ok(None);
    };
    let (output, capture) =
        wiring.channels.iter().zip(&captures).next_back().context("there is no output")?;
    let (beats, due) = (capture.rows().len(), output.beats());
    ensure!(beats == due, "on noisy blocks the RTL gave {beats} beats of {due}");
    let rows = capture.in_address_order(output).into_iter().map(|it| it.0);
    let values =
        output.rows().zip(rows).flat_map(|(due, came)| output.slots.iter().zip(due).zip(came));
    let mut bits = values
        .filter(|((slot, due), _)| slot.field == "bit" && **due != ANY)
        .map(|(_, &bit)| bit != 0);
    Ok(Some(blocks.iter().map(|block| bits.by_ref().take(block.size().bits()).collect()).collect()))
}

impl BlockDecoder for UserDecoder {
    fn decide(
        &self,
        blocks: &[Codeword<f32>],
        stop: StopRule,
    ) -> Result<Vec<Decision>, DecoderError> {
        let codes =
            Vec::from_iter(blocks.iter().map(|it| self.design.quantiser().quantise(it).block));
        let bits = decisions(&self.player, &self.design, &codes, stop.limit.count())?
            .into_iter()
            .flatten();
        Ok(bits.map(|bits| Decision::new(bits, stop.limit.count(), None)).collect())
    }
}
