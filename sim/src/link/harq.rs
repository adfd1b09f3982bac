//! A stop-and-wait HARQ process, at both ends of the link.

use bittrue_golden::Error;
use bittrue_golden::downlink::blocks::{Combined, Matrix, Plan, TransportFormat};
use bittrue_golden::downlink::{Chain, CodewordFormat, Modulation, Signal, TransportBlock};

use super::Link;
use super::feedback::Report;
use super::format::CodewordResources;
use super::schedule::DataSubframe;
use crate::runner::{TrialRng, random_bits};
use crate::transport::{Block, Counts};

struct Codeword {
    modulation: Modulation,
    blocks: Vec<Block>,
}

impl Codeword {
    fn is_pending(&self) -> bool {
        self.blocks.iter().any(Block::is_pending)
    }
}

#[derive(Default)]
pub(super) struct Process {
    /// When it last sent, in ms.
    pub(super) sent_at: u64,
    /// Whether that subframe counts, and is not part of the warm-up.
    pub(super) is_counted: bool,
    /// Two pending code words keep their rank and precoders while only one layer is reported.
    pub(super) layers: usize,
    pub(super) precoders: Vec<Matrix>,
    codewords: Vec<Codeword>,
    /// The combined soft buffers that wait for the decoder.
    pub(super) waiting: Vec<Combined>,
}

impl Process {
    /// Follows `report` as far as pending retransmissions allow, and returns each codeword's
    /// modulation.
    pub(super) fn prepare(
        &mut self,
        link: &Link,
        scheduled: &DataSubframe,
        report: &Report,
    ) -> Vec<CodewordFormat> {
        if self.codewords.iter().filter(|it| it.is_pending()).count() <= report.layers {
            self.layers = report.layers;
        }
        if self.layers == 1 {
            self.codewords.sort_by_key(|codeword| !codeword.is_pending());
        }
        if self.layers == report.layers {
            self.precoders.clone_from(&report.precoders);
        }
        let empty = || Codeword { modulation: Modulation::Qpsk, blocks: Vec::new() };
        self.codewords.resize_with(self.layers.min(2), empty);
        for (codeword, cqi) in
            self.codewords.iter_mut().zip(report.cqi).filter(|(it, _)| !it.is_pending())
        {
            codeword.modulation = link.format.modulation(scheduled.subframe.number(), cqi);
        }
        self.codewords.iter().map(|codeword| CodewordFormat::new(0, codeword.modulation)).collect()
    }

    /// Returns each codeword's coded bits, and the payload bits that new blocks would have carried.
    pub(super) fn encode(
        &mut self,
        link: &Link,
        (scheduled, plan): (&DataSubframe, &Plan),
        report: &Report,
        rng: &mut TrialRng,
    ) -> Result<(Vec<Vec<bool>>, [usize; 2]), Error> {
        let (harq, mut codewords, mut offered) = (&link.settings.harq, Vec::new(), [0; 2]);
        for (number, (codeword, planned)) in
            self.codewords.iter_mut().zip(&plan.codewords).enumerate()
        {
            let whole = planned.format;
            if link.format.is_uncoded() {
                codewords.push(random_bits(rng, whole.coded_bits));
                continue;
            }
            if !codeword.is_pending() {
                codeword.blocks.resize_with(link.format.blocks(whole.coded_bits), Block::default);
            }
            let (unit, count) = (whole.layers * whole.modulation.bits(), codeword.blocks.len());
            let edge = |block: usize| whole.coded_bits / unit * block / count * unit;
            let mut coded = Vec::with_capacity(whole.coded_bits);
            for (index, block) in codeword.blocks.iter_mut().enumerate() {
                let coded_bits = edge(index + 1) - edge(index);
                let room = CodewordResources {
                    subframe: scheduled.subframe.number(),
                    prbs: scheduled.allocation.slot(0).len(),
                    layers: planned.layers.len(),
                    symbols: coded_bits / whole.modulation.bits(),
                };
                let size = link.format.block_bits(room, report.cqi[number])?;
                offered[number] += size;
                coded.extend(block.send(
                    harq,
                    TransportFormat { tbs: size, coded_bits, ..whole },
                    rng,
                )?);
            }
            codewords.push(coded);
        }
        Ok((codewords, offered))
    }

    /// Adds each codeword's LLRs to the soft buffers.
    pub(super) fn combine<'a>(
        &mut self,
        chain: &mut Chain,
        soft: impl Iterator<Item = &'a Signal>,
    ) -> Result<(), Error> {
        for (codeword, soft) in self.codewords.iter_mut().zip(soft) {
            let mut start = 0;
            for block in &mut codeword.blocks {
                self.waiting.extend(block.combine(chain, (soft, start))?);
                start += block.format.map_or(0, |it| it.coded_bits);
            }
        }
        Ok(())
    }

    /// Applies the decoder's results as ACKs and NACKs.
    pub(super) fn acknowledge(
        &mut self,
        link: &Link,
        decoded: impl Iterator<Item = TransportBlock>,
        counts: &mut Counts,
    ) {
        let blocks = self.codewords.iter_mut().flat_map(|codeword| &mut codeword.blocks);
        for (block, decoded) in blocks.zip(decoded) {
            block.acknowledge(
                &link.settings.harq,
                &decoded,
                Some(&mut *counts).filter(|_| self.is_counted),
            );
        }
    }
}
