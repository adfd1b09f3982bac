//! A stop-and-wait HARQ process, at both ends of the link.

use bittrue_golden::downlink::blocks::{Combined, Matrix, Plan, TransportFormat};
use bittrue_golden::downlink::{
    Chain, CodewordFormat, Modulation, Signal, SoftBuffer, TransportBlock,
};
use bittrue_golden::{Error, RedundancyVersion};

use super::Link;
use super::feedback::Report;
use super::format::{CRC_BITS, Room};
use super::metrics::Counts;
use super::schedule::Slot;
use super::settings::CombiningName;
use crate::curves::wrong_bits;
use crate::runner::{TrialRng, random_bits};

/// A process can send again this many ms after it sent.
pub(super) const ROUND_TRIP: u64 = 8;

/// A transport block's place in a code word.
#[derive(Default)]
struct Block {
    bits: Vec<bool>,
    /// How often it has been sent; 0 once it is delivered or given up.
    transmissions: usize,
    new_data: bool,
    /// How it was last sent.
    format: Option<TransportFormat>,
    buffer: SoftBuffer,
}

struct Codeword {
    modulation: Modulation,
    blocks: Vec<Block>,
}

impl Codeword {
    fn is_pending(&self) -> bool {
        self.blocks.iter().any(|block| block.transmissions > 0)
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
    /// Its blocks, until they are decoded.
    pub(super) waiting: Vec<Combined>,
}

impl Process {
    /// Takes up `report` as far as its pending blocks allow, and gives each code word's modulation.
    pub(super) fn prepare(
        &mut self,
        link: &Link,
        slot: &Slot,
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
            codeword.modulation = link.format.modulation(slot.subframe.number(), cqi);
        }
        self.codewords.iter().map(|codeword| CodewordFormat::new(0, codeword.modulation)).collect()
    }

    /// The coded bits of each of its code words, and the bits that new blocks would have carried in each.
    pub(super) fn encode(
        &mut self,
        link: &Link,
        (slot, plan): (&Slot, &Plan),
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
                let room = Room {
                    subframe: slot.subframe.number(),
                    prbs: slot.allocation.slot(0).len(),
                    layers: planned.layers.len(),
                    symbols: coded_bits / whole.modulation.bits(),
                };
                let size = link.format.block_bits(room, report.cqi[number])?;
                offered[number] += size;
                if block.transmissions == 0 {
                    (block.bits, block.new_data) = (random_bits(rng, size), !block.new_data);
                }
                let version =
                    if harq.combining == CombiningName::Chase { 0 } else { block.transmissions };
                let format = block.format.insert(TransportFormat {
                    tbs: block.bits.len(),
                    coded_bits,
                    rv: RedundancyVersion::new(harq.redundancy_versions[version])?,
                    soft_buffer_bits: harq.soft_buffer_bits,
                    ..whole
                });
                block.transmissions += 1;
                coded.extend(format.encode(&block.bits)?);
            }
            codewords.push(coded);
        }
        Ok((codewords, offered))
    }

    /// Adds each code word's `soft` bits to the soft buffers.
    pub(super) fn combine<'a>(
        &mut self,
        chain: &mut Chain,
        soft: impl Iterator<Item = &'a Signal>,
    ) -> Result<(), Error> {
        for (codeword, soft) in self.codewords.iter_mut().zip(soft) {
            let mut start = 0;
            for Block { format, new_data, buffer, .. } in &mut codeword.blocks {
                let Some(format) = format else { continue };
                self.waiting.push(chain.combine(format, *new_data, (soft, start), buffer)?);
                start += format.coded_bits;
            }
        }
        Ok(())
    }

    /// Takes the decoder's answers for its blocks. The cell goes by the CRC; the counts go by the bits too.
    pub(super) fn acknowledge(
        &mut self,
        link: &Link,
        decoded: impl Iterator<Item = TransportBlock>,
        counts: &mut Counts,
    ) {
        let blocks = self.codewords.iter_mut().flat_map(|codeword| &mut codeword.blocks);
        for (block, decoded) in blocks.zip(decoded) {
            let (size, wrong) = (block.bits.len() as f64, wrong_bits(&decoded.bits, &block.bits));
            let is_delivered = decoded.crc_ok && wrong == 0;
            let is_over = decoded.crc_ok || block.transmissions == link.settings.harq.transmissions;
            let lost = f64::from(u8::from(!is_delivered));
            if self.is_counted {
                if block.transmissions == 1 {
                    counts.block_errors.add(lost, 1.0);
                    counts.bit_errors.add(wrong as f64, size);
                }
                if is_over {
                    counts.residual_errors.add(lost, 1.0);
                }
                if is_delivered {
                    counts.delivered_bits += size;
                    counts.delivered_with_crc += size + CRC_BITS as f64;
                }
                counts.iterations.add(decoded.iterations.into(), 1.0);
            }
            if is_over {
                block.transmissions = 0;
            }
        }
    }
}
