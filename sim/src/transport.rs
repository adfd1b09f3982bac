//! HARQ transport blocks at both ends of a link, and their error counts.

use std::collections::BTreeMap;

use bittrue_golden::downlink::blocks::{Combined, TransportFormat};
use bittrue_golden::downlink::{Chain, Complex64, Signal, SoftBuffer, TransportBlock};
use bittrue_golden::steps::Combine;
use bittrue_golden::{Error, RedundancyVersion};

use crate::curves::wrong_bits;
use crate::link::{CombiningName, HarqSettings};
use crate::measurements::{Share, Trial};
use crate::runner::{TrialRng, random_bits};

/// The CRC of a transport block.
pub(crate) const CRC_BITS: usize = 24;
/// The HARQ round-trip time in ms.
pub(crate) const ROUND_TRIP: u64 = 8;

/// The transmit and receive state of one transport block, reused for the next.
#[derive(Default)]
pub(crate) struct Block {
    bits: Vec<bool>,
    /// How often it has been sent; 0 once it is delivered or given up.
    transmissions: usize,
    new_data: bool,
    /// How it was last sent.
    pub(crate) format: Option<TransportFormat>,
    buffer: SoftBuffer,
}

impl Block {
    pub(crate) fn is_pending(&self) -> bool {
        self.transmissions > 0
    }

    /// Encodes the next transmission. The TBS of `format` applies only to a new block.
    pub(crate) fn send(
        &mut self,
        harq: &HarqSettings,
        format: TransportFormat,
        rng: &mut TrialRng,
    ) -> Result<Vec<bool>, Error> {
        if !self.is_pending() {
            (self.bits, self.new_data) = (random_bits(rng, format.tbs), !self.new_data);
        }
        let version = if harq.combining == CombiningName::Chase { 0 } else { self.transmissions };
        let format = self.format.insert(TransportFormat {
            tbs: self.bits.len(),
            rv: RedundancyVersion::new(harq.redundancy_versions[version])?,
            soft_buffer_bits: harq.soft_buffer_bits,
            ..format
        });
        self.transmissions += 1;
        format.encode(&self.bits)
    }

    /// Adds the block's LLRs, which start at index `first` of the codeword, to its soft buffer.
    /// Returns `None` if it has not been sent.
    pub(crate) fn combine(
        &mut self,
        chain: &mut Chain,
        (soft, first): (&Signal, usize),
    ) -> Result<Option<Combined>, Error> {
        self.format
            .map(|format| {
                chain.run(Combine {
                    format: &format,
                    new_data: self.new_data,
                    soft,
                    first,
                    buffer: &mut self.buffer,
                })
            })
            .transpose()
    }

    /// Applies the decoder's result. HARQ follows the CRC, while the error counts also compare the
    /// bits.
    pub(crate) fn acknowledge(
        &mut self,
        harq: &HarqSettings,
        decoded: &TransportBlock,
        counts: Option<&mut Counts>,
    ) {
        let (size, wrong) = (self.bits.len() as f64, wrong_bits(&decoded.bits, &self.bits));
        let is_delivered = decoded.crc_ok && wrong == 0;
        let is_over = decoded.crc_ok || self.transmissions == harq.transmissions;
        let lost = f64::from(u8::from(!is_delivered));
        if let Some(counts) = counts {
            if self.transmissions == 1 {
                counts.add("bler", lost, 1.0);
                counts.add("ber", wrong as f64, size);
            }
            if is_over && harq.transmissions > 1 {
                counts.add("residual_bler", lost, 1.0);
            }
            if is_delivered {
                counts.delivered_bits += size;
                counts.delivered_with_crc += size + CRC_BITS as f64;
            }
            counts.add("iterations", decoded.iterations.into(), 1.0);
        }
        if is_over {
            self.transmissions = 0;
        }
    }
}

/// What a drop counts.
#[derive(Default)]
pub(crate) struct Counts {
    /// By the names of `METRICS`.
    shares: BTreeMap<&'static str, Share>,
    samples: BTreeMap<&'static str, Vec<f32>>,
    delivered_bits: f64,
    delivered_with_crc: f64,
    /// The bits that an error-free link would deliver, or 0 if that is undefined.
    pub(crate) offered_bits: f64,
    pub(crate) data_elements: f64,
    pub(crate) microseconds: f64,
    pub(crate) subframes: u64,
}

impl Counts {
    pub(crate) fn add(&mut self, metric: &'static str, part: f64, whole: f64) {
        self.shares.entry(metric).or_default().add(part, whole);
    }

    pub(crate) fn sample(&mut self, name: &'static str, value: f64) {
        self.samples.entry(name).or_default().push(value as f32);
    }

    pub(crate) fn share(&self, metric: &str) -> Share {
        self.shares.get(metric).copied().unwrap_or_default()
    }

    pub(crate) fn add_llrs(&mut self, soft: &Signal, sent: &[bool]) {
        let wrong = soft.as_reals().iter().zip(sent).filter(|&(&soft, &bit)| (soft < 0.0) != bit);
        self.add("raw_ber", wrong.count() as f64, sent.len() as f64);
    }

    pub(crate) fn add_symbols(&mut self, equalised: &[Complex64], sent: &[Complex64]) {
        let errors = equalised.iter().zip(sent).map(|(a, b)| (a - b).norm_sqr());
        self.add("evm_pct", errors.sum(), sent.len() as f64);
    }

    /// `are_independent` says whether its subframes were.
    pub(crate) fn into_trial(mut self, is_uncoded: bool, are_independent: bool) -> Trial {
        if is_uncoded {
            let raw = self.shares.remove("raw_ber").unwrap_or_default();
            self.shares.insert("ber", raw);
        } else {
            self.add("throughput_mbps", self.delivered_bits, self.microseconds);
            self.add("throughput_pct", self.delivered_bits, self.offered_bits);
            self.add("efficiency", self.delivered_with_crc, self.data_elements);
        }
        let errors = self.share(if is_uncoded { "ber" } else { "bler" }).part as u64;
        Trial {
            shares: self.shares,
            samples: self.samples,
            errors,
            independent_parts: if are_independent { self.subframes } else { 1 },
        }
    }
}
