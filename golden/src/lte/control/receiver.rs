//! Decoding of the PBCH, the PCFICH and the PDCCH.

use super::coding::{CRC_BITS, Mib, Pdcch, pbch_mask, pcfich_bits, pdcch_seed, split_masked_crc};
use super::dci::DciFormat;
use super::region::{CCE, ControlRegion, pcfich_elements};
use crate::error::Error;
use crate::fixed::{Datapath, Number, Signal};
use crate::lte::chain::{Chain, stage};
use crate::lte::config::{Element, Modulation, Ports, Scheme, Subframe, pbch_elements};
use crate::lte::detection::Detector;
use crate::lte::receiver::Received;
use crate::lte::signals::gold;

impl Chain {
    /// The MIB of subframe 0. It tries each of the PBCH's four quarters, and every number of ports
    /// up to that of the cell with which `received` was made.
    pub fn decode_pbch(&mut self, received: &Received) -> Result<Option<Mib>, Error> {
        let (cell, elements) = (&received.cell, pbch_elements(&received.cell));
        for ports in
            Ports::ALL.into_iter().rev().filter(|ports| ports.count() <= cell.ports.count())
        {
            let soft = self
                .on_channel("pbch_", |chain| chain.control_soft_bits(received, &elements, ports))?;
            for quarter in 0..4 {
                let (offset, mut soft) = (quarter * soft.len(), soft.clone());
                soft.negate_where(&gold(cell.id.number() as u32, offset + soft.len())[offset..]);
                let Some(word) = self.viterbi(&soft, Mib::BITS + CRC_BITS, offset) else {
                    continue;
                };
                let (message, mask) = split_masked_crc(&word);
                if let Some(mib) =
                    Mib::parse(message, ports, quarter).filter(|_| mask == pbch_mask(ports))
                {
                    self.tap("pbch_descrambled", &soft);
                    self.tap_bits("pbch_decoded", &word);
                    return Ok(Some(mib));
                }
            }
        }
        Ok(None)
    }

    /// The control format indicator; `None` if no code word matches half of the soft bits' weight.
    pub fn decode_pcfich(&mut self, received: &Received) -> Result<Option<usize>, Error> {
        let cell = &received.cell;
        let soft = self.on_channel("pcfich_", |chain| {
            chain.control_soft_bits(received, &pcfich_elements(cell), cell.ports)
        })?;
        let codewords = [1, 2, 3].map(|cfi| pcfich_bits(cell, received.number, cfi));
        Ok(stage!(self, Viterbi, |path| best_match(path, &soft, &codewords))
            .1
            .map(|index| index + 1))
    }

    /// The messages of formats 1A and 1C for any of `rntis` in the common search space.
    pub fn decode_pdcch(
        &mut self,
        received: &Received,
        subframe: &Subframe,
        rntis: &[u16],
    ) -> Result<Vec<Pdcch>, Error> {
        received.check_is(subframe)?;
        let region = ControlRegion::new(subframe);
        let cces = region.cces().min(16);
        let elements = &region.pdcch[..CCE * cces];
        let mut soft = self.on_channel("pdcch_", |chain| {
            chain.control_soft_bits(received, elements, received.cell.ports)
        })?;
        soft.negate_where(&gold(pdcch_seed(subframe), soft.len()));
        let of_cces =
            |first: usize, count: usize| soft.select(2 * CCE * first..2 * CCE * (first + count));
        let mut messages: Vec<Pdcch> = Vec::new();
        for (count, first) in [(8, 0), (8, 8), (4, 0), (4, 4), (4, 8), (4, 12)]
            .into_iter()
            .filter(|&(count, first)| first + count <= cces)
        {
            for format in [DciFormat::Format1A, DciFormat::Format1C] {
                let Some(word) = self.viterbi(
                    &of_cces(first, count),
                    format.bits(received.cell.bandwidth) + CRC_BITS,
                    0,
                ) else {
                    continue;
                };
                let (bits, rnti) = split_masked_crc(&word);
                if !rntis.contains(&rnti)
                    || messages.iter().any(|found| found.rnti == rnti && found.bits == bits)
                {
                    continue;
                }
                // A message of four CCEs often decodes from eight, but the second half will not match it.
                let message = Pdcch::new(rnti, bits.into(), count, first);
                let (second_half, sent) = (
                    of_cces(first + count - 4, 4),
                    [message.coded_bits().split_off(2 * CCE * (count - 4))],
                );
                if count == 4
                    || stage!(self, Viterbi, |path| best_match(path, &second_half, &sent))
                        .1
                        .is_some()
                {
                    messages.push(message);
                }
            }
        }
        messages.iter().for_each(|message| self.tap_bits("pdcch_decoded", &message.bits));
        Ok(messages)
    }

    fn control_soft_bits(
        &mut self,
        received: &Received,
        elements: &[Element],
        ports: Ports,
    ) -> Result<Signal, Error> {
        let precoding = Scheme::for_control(ports).precoding(ports, elements.len());
        let (symbols, weights) =
            self.equalise(&received.observation(elements, &precoding), Detector::Mmse)?;
        self.demap(&symbols, &weights, Modulation::Qpsk)
    }
}

/// The soft bits' agreement with each of `codewords`, and the best, if that is over half their weight.
fn best_match<N: Number>(
    path: &Datapath<N>,
    soft: &Signal,
    codewords: &[Vec<bool>],
) -> (Signal, Option<usize>) {
    let soft = path.read(soft, path.words.demap);
    let agreement = |codeword: &Vec<bool>| {
        soft.iter().zip(codeword).map(|(&value, &bit)| if bit { -value } else { value }).sum()
    };
    let agreements: Vec<N> = codewords.iter().map(agreement).collect();
    let weight: N = soft.iter().map(|value| value.magnitude()).sum();
    let best = (0..codewords.len())
        .reduce(|best, other| if agreements[other] > agreements[best] { other } else { best });
    let best = best.filter(|&best| agreements[best].shifted(1) > weight);
    (path.write(agreements, path.words.statistic), best)
}
