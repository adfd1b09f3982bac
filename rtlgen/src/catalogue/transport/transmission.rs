//! One transmission of a transport block, and what the model's HARQ processes make of it.

use std::array::from_fn;
use std::cmp::Ordering;

use anyhow::Result;
use bittrue_golden::downlink::blocks::{Combined, Segmentation, TransportFormat};
use bittrue_golden::downlink::{Chain, Modulation, Signal, SoftBuffer, Stages};
use bittrue_golden::steps::Combine;
use bittrue_golden::{Design, RedundancyVersion};

use super::memory_model::{Behaviour, Fault, words};
use crate::package::{MODULATIONS, MemoryLayout};
use crate::tuser::Refusal;

/// The settings of a packet. They need not be legal.
#[derive(Clone, Copy, Debug)]
pub(super) struct Transmission {
    pub(super) format: TransportFormat,
    pub(super) process: usize,
    pub(super) new_data: bool,
    pub(super) flush: bool,
    /// Set if the soft buffers are in external memory.
    pub(super) memory: Option<Behaviour>,
}

/// The fields of the combiner's `tuser`.
pub(super) const SETTINGS: usize = 9;

pub(super) fn modulation_code(modulation: Modulation) -> i64 {
    modulation.bits() as i64 / 2 - 1
}

pub(super) fn version(rv: usize) -> RedundancyVersion {
    RedundancyVersion::new(rv).expect("cases have versions 0 to 3")
}

impl Transmission {
    /// Its settings, then the `further` fields of `tuser`, and then the base address if it has one.
    pub(super) fn sideband(&self, further: &[i64]) -> Vec<i64> {
        let TransportFormat { tbs, coded_bits, soft_buffer_bits, modulation, layers, rv } =
            self.format;
        let settings: [i64; SETTINGS] = [
            tbs as i64,
            coded_bits as i64,
            soft_buffer_bits.unwrap_or(0) as i64,
            modulation_code(modulation),
            layers as i64 - 1,
            rv.number() as i64,
            self.process as i64,
            self.new_data.into(),
            self.flush.into(),
        ];
        [&settings, further, self.memory.map(Behaviour::base_address).as_slice()].concat()
    }

    /// The inverse of `sideband`, with so many `further` fields.
    pub(super) fn of_sideband(user: &[i64], further: usize) -> Self {
        let [tbs, coded_bits, buffer_bits, modulation, extra_layers, rv, process, new_data, flush] =
            from_fn(|n| user[n] as usize);
        let format = TransportFormat {
            tbs,
            coded_bits,
            soft_buffer_bits: Some(buffer_bits).filter(|&bits| bits > 0),
            modulation: MODULATIONS[modulation],
            layers: extra_layers + 1,
            rv: version(rv),
        };
        let memory = user.get(SETTINGS + further).map(|&it| Behaviour::of_address(it));
        Self { format, process, new_data: new_data == 1, flush: flush == 1, memory }
    }

    /// Its code blocks, or why the RTL refuses it.
    pub(super) fn check(&self, design: &Design) -> Result<Segmentation, Refusal> {
        let TransportFormat { tbs, coded_bits, modulation, layers, .. } = self.format;
        let fits = tbs.is_multiple_of(8) && tbs <= design.max_tbs();
        let segmentation = Segmentation::new(tbs).ok().filter(|_| fits).ok_or(Refusal::Size)?;
        let is_legal = self.process < design.fields().soft_buffers
            && coded_bits > 0
            && coded_bits.is_multiple_of(layers * modulation.bits())
            && self
                .format
                .soft_buffer_bits
                .is_none_or(|bits| bits >= min_soft_buffer(segmentation));
        if is_legal { Ok(segmentation) } else { Err(Refusal::Setting) }
    }
}

/// The smallest N_IR that holds the systematic bits and the sub-block interleaver's dummy bits.
pub(super) fn min_soft_buffer(segmentation: Segmentation) -> usize {
    segmentation.sizes().count() * segmentation.larger.0.stream_length().next_multiple_of(32)
}

/// The model, with a soft buffer for each process.
pub(super) struct HarqProcesses<'a> {
    design: &'a Design,
    pub(super) chain: Chain,
    pub(super) buffers: Vec<SoftBuffer>,
    /// The new-data indicator and the size of the block that each process can add to.
    held: Vec<Option<(bool, usize)>>,
}

/// A transmission that was not refused.
pub(super) struct Accepted {
    pub(super) segmentation: Segmentation,
    pub(super) combined: Combined,
    /// Set if the packet had the wrong length, or its soft buffer could not be read.
    pub(super) error: Option<Refusal>,
}

impl<'a> HarqProcesses<'a> {
    pub(super) fn new(design: &'a Design) -> Self {
        let processes = design.fields().soft_buffers;
        let (buffers, held) = (vec![SoftBuffer::default(); processes], vec![None; processes]);
        Self { design, chain: Chain::new(design, Stages::ALL), buffers, held }
    }

    /// Empties the process if the block is new, or else erases the words that cannot be read. Returns
    /// whether there were any. After a failed read or write, the next transmission counts as new.
    fn load(&mut self, sent: &Transmission, segmentation: Segmentation) -> bool {
        let (design, block) = (self.design, Some((sent.new_data, sent.format.tbs)));
        let is_new = std::mem::replace(&mut self.held[sent.process], block) != block || sent.flush;
        let buffer = &mut self.buffers[sent.process];
        if is_new {
            *buffer = SoftBuffer::default();
        }
        let Some(memory) = sent.memory else { return false };
        let failing = |access| {
            let layout = MemoryLayout::of(design);
            words(design, sent.process, segmentation)
                .filter(move |&(.., offset)| memory.fails(&layout, access, offset))
        };
        let erased = Vec::from_iter(failing(Fault::Read).filter(|_| !is_new));
        let (format, values) = (design.words().harq, 3 * design.fields().input_width);
        for of_block in erased.chunk_by(|a, b| a.0 == b.0) {
            let signal = &mut buffer.code_blocks_mut()[of_block[0].0];
            let mut codes = signal.codes_in(format).to_vec();
            for (_, word, _) in of_block {
                codes.iter_mut().skip(word * values).take(values).for_each(|code| *code = 0);
            }
            *signal = Signal::from_codes(codes, format, false);
        }
        if !erased.is_empty() || failing(Fault::Write).next().is_some() {
            self.held[sent.process] = None;
        }
        !erased.is_empty()
    }

    /// Adds the descrambled `soft` bits, cut or filled with zeros to G.
    pub(super) fn combine(
        &mut self,
        sent: &Transmission,
        soft: &[i64],
    ) -> Result<Accepted, Refusal> {
        let (segmentation, length) = (sent.check(self.design)?, sent.format.coded_bits);
        let has_erasures = self.load(sent, segmentation);
        let error = match soft.len().cmp(&length) {
            Ordering::Less => Some(Refusal::Short),
            Ordering::Equal => has_erasures.then_some(Refusal::Memory),
            Ordering::Greater => Some(Refusal::Long),
        };
        let codes = soft.iter().copied().chain(std::iter::repeat(0)).take(length);
        let soft = Signal::from_codes(codes, self.design.words().demap, false);
        let combined = self.chain.run(Combine {
            format: &sent.format,
            new_data: sent.new_data,
            soft: &soft,
            first: 0,
            buffer: &mut self.buffers[sent.process],
        });
        Ok(Accepted { segmentation, combined: combined.expect("it was checked"), error })
    }
}
