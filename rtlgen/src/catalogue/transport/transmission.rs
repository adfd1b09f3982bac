//! One transmission of a transport block, and what the model's HARQ processes make of it.

use std::array::from_fn;
use std::cmp::Ordering;

use anyhow::Result;
use bittrue_golden::downlink::blocks::{Combined, Segmentation, TransportFormat};
use bittrue_golden::downlink::{Chain, Modulation, Signal, SoftBuffer, Stages};
use bittrue_golden::steps::Combine;
use bittrue_golden::{Design, RedundancyVersion};

use crate::package::MODULATIONS;
use crate::tuser::Refusal;

/// The settings of a packet. They need not be legal.
#[derive(Clone, Copy, Debug)]
pub(super) struct Transmission {
    pub(super) format: TransportFormat,
    pub(super) process: usize,
    pub(super) new_data: bool,
    pub(super) flush: bool,
}

pub(super) fn modulation_code(modulation: Modulation) -> i64 {
    modulation.bits() as i64 / 2 - 1
}

pub(super) fn version(rv: usize) -> RedundancyVersion {
    RedundancyVersion::new(rv).expect("cases have versions 0 to 3")
}

impl Transmission {
    pub(super) fn settings(&self) -> [i64; 9] {
        let TransportFormat { tbs, coded_bits, soft_buffer_bits, modulation, layers, rv } =
            self.format;
        [
            tbs as i64,
            coded_bits as i64,
            soft_buffer_bits.unwrap_or(0) as i64,
            modulation_code(modulation),
            layers as i64 - 1,
            rv.number() as i64,
            self.process as i64,
            self.new_data.into(),
            self.flush.into(),
        ]
    }

    /// The inverse of `settings`.
    pub(super) fn of_settings(user: &[i64]) -> Self {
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
        Self { format, process, new_data: new_data == 1, flush: flush == 1 }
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
}

/// A transmission that was not refused.
pub(super) struct Accepted {
    pub(super) segmentation: Segmentation,
    pub(super) combined: Combined,
    /// Set if the packet had the wrong length.
    pub(super) error: Option<Refusal>,
}

impl<'a> HarqProcesses<'a> {
    pub(super) fn new(design: &'a Design) -> Self {
        let buffers = vec![SoftBuffer::default(); design.fields().soft_buffers];
        Self { design, chain: Chain::new(design, Stages::ALL), buffers }
    }

    /// Adds the descrambled `soft` bits, cut or filled with zeros to G.
    pub(super) fn combine(
        &mut self,
        sent: &Transmission,
        soft: &[i64],
    ) -> Result<Accepted, Refusal> {
        let (segmentation, length) = (sent.check(self.design)?, sent.format.coded_bits);
        let error = match soft.len().cmp(&length) {
            Ordering::Less => Some(Refusal::Short),
            Ordering::Equal => None,
            Ordering::Greater => Some(Refusal::Long),
        };
        let codes = soft.iter().copied().chain(std::iter::repeat(0)).take(length);
        let soft = Signal::from_codes(codes, self.design.words().demap, false);
        let buffer = &mut self.buffers[sent.process];
        if sent.flush {
            *buffer = SoftBuffer::default();
        }
        let combined = self.chain.run(Combine {
            format: &sent.format,
            new_data: sent.new_data,
            soft: &soft,
            first: 0,
            buffer,
        });
        Ok(Accepted { segmentation, combined: combined.expect("it was checked"), error })
    }
}
