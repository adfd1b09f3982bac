//! Decoding of the PBCH, the PCFICH and the PDCCH.

use super::coding::{
    CCE, CRC_BITS, Mib, Pdcch, pbch_mask, pcfich_bits, pdcch_c_init, split_masked_crc,
};
use super::dci::DciFormat;
use super::region::{ControlRegion, pcfich_elements};
use super::viterbi::Viterbi;
use crate::error::Error;
use crate::fixed::{Datapath, Number, Signal};
use crate::lte::chain::{Chain, Step, stage};
use crate::lte::config::{Element, Modulation, Ports, Scheme, pbch_elements};
use crate::lte::detection::{Demap, Detector, Equalise, Observation, SoftSymbols};
use crate::lte::estimation::Received;
use crate::lte::schedule::Subframe;
use crate::lte::signals::gold;

/// Decodes the MIB in subframe 0. It tries each of the four frames of the PBCH's 40 ms period, and
/// each number of ports up to that of the cell that `received` was demodulated for.
pub struct DecodePbch<'a> {
    /// The subframe, with its channel estimate.
    pub received: &'a Received,
}

impl Step for DecodePbch<'_> {
    type With<'a> = DecodePbch<'a>;
    type Output = Option<Mib>;

    fn built_in(self, chain: &mut Chain) -> Result<Option<Mib>, Error> {
        let Self { received } = self;
        let (cell, elements) = (&received.cell, pbch_elements(&received.cell));
        for ports in
            Ports::ALL.into_iter().rev().filter(|ports| ports.count() <= cell.ports.count())
        {
            let soft = chain
                .on_channel("pbch_", |chain| control_llrs(chain, received, &elements, ports))?;
            for quarter in 0..4 {
                let (offset, mut soft) = (quarter * soft.len(), soft.clone());
                soft.negate_where(&gold(cell.id.number() as u32, offset + soft.len())[offset..]);
                let Some(word) =
                    chain.run(Viterbi { soft: &soft, length: Mib::BITS + CRC_BITS, offset })?
                else {
                    continue;
                };
                let (message, mask) = split_masked_crc(&word);
                if let Some(mib) =
                    Mib::parse(message, ports, quarter).filter(|_| mask == pbch_mask(ports))
                {
                    chain.tap("pbch_descrambled", &soft);
                    chain.tap_bits("pbch_decoded", &word);
                    return Ok(Some(mib));
                }
            }
        }
        Ok(None)
    }
}

/// Decodes the control format indicator (CFI); `None` if no codeword's correlation exceeds half of
/// Σ|LLR|.
pub struct DecodePcfich<'a> {
    /// The subframe, with its channel estimate.
    pub received: &'a Received,
}

impl Step for DecodePcfich<'_> {
    type With<'a> = DecodePcfich<'a>;
    type Output = Option<usize>;

    fn built_in(self, chain: &mut Chain) -> Result<Option<usize>, Error> {
        let Self { received } = self;
        let cell = &received.cell;
        let soft = chain.on_channel("pcfich_", |chain| {
            control_llrs(chain, received, &pcfich_elements(cell), cell.ports)
        })?;
        let codewords = [1, 2, 3].map(|cfi| pcfich_bits(cell, received.number, cfi));
        Ok(stage!(chain, Viterbi, |path| best_codeword(path, &soft, &codewords))
            .1
            .map(|index| index + 1))
    }
}

/// Blind decoding of DCI formats 1A and 1C in the common search space.
pub struct DecodePdcch<'a> {
    /// The subframe, with its channel estimate.
    pub received: &'a Received,
    /// The subframe.
    pub subframe: &'a Subframe,
    /// The RNTIs to search for.
    pub rntis: &'a [u16],
}

impl Step for DecodePdcch<'_> {
    type With<'a> = DecodePdcch<'a>;
    type Output = Vec<Pdcch>;

    fn built_in(self, chain: &mut Chain) -> Result<Vec<Pdcch>, Error> {
        let Self { received, subframe, rntis } = self;
        received.check_subframe(subframe)?;
        let region = ControlRegion::new(subframe);
        let cces = region.cces().min(16);
        let elements = &region.pdcch[..CCE * cces];
        let mut soft = chain.on_channel("pdcch_", |chain| {
            control_llrs(chain, received, elements, received.cell.ports)
        })?;
        soft.negate_where(&gold(pdcch_c_init(subframe), soft.len()));
        let of_cces =
            |first: usize, count: usize| soft.select(2 * CCE * first..2 * CCE * (first + count));
        let mut messages: Vec<Pdcch> = Vec::new();
        for (count, first) in [(8, 0), (8, 8), (4, 0), (4, 4), (4, 8), (4, 12)]
            .into_iter()
            .filter(|&(count, first)| first + count <= cces)
        {
            for format in [DciFormat::Format1A, DciFormat::Format1C] {
                let Some(word) = chain.run(Viterbi {
                    soft: &of_cces(first, count),
                    length: format.bits_in(received.cell.bandwidth, received.cell.duplex)
                        + CRC_BITS,
                    offset: 0,
                })?
                else {
                    continue;
                };
                let (bits, rnti) = split_masked_crc(&word);
                if !rntis.contains(&rnti)
                    || messages.iter().any(|found| found.rnti == rnti && found.bits == bits)
                {
                    continue;
                }
                // A PDCCH at aggregation level 4 often decodes at level 8 too. Then the last four
                // CCEs do not correlate with the re-encoded message.
                let message = Pdcch::new(rnti, bits.into(), count, first);
                let (second_half, sent) = (
                    of_cces(first + count - 4, 4),
                    [message.coded_bits().split_off(2 * CCE * (count - 4))],
                );
                if count == 4
                    || stage!(chain, Viterbi, |path| best_codeword(path, &second_half, &sent))
                        .1
                        .is_some()
                {
                    messages.push(message);
                }
            }
        }
        messages.iter().for_each(|message| chain.tap_bits("pdcch_decoded", &message.bits));
        Ok(messages)
    }
}

/// The equalised symbols of a control channel on `elements`.
pub(crate) fn control_symbols(
    chain: &mut Chain,
    received: &Received,
    elements: &[Element],
    ports: Ports,
) -> Result<SoftSymbols, Error> {
    let precoding = Scheme::for_control(ports).precoding(ports, elements.len());
    let observation = &Observation::of(received, elements, &precoding);
    chain.run(Equalise { observation, detector: Detector::Mmse })
}

fn control_llrs(
    chain: &mut Chain,
    received: &Received,
    elements: &[Element],
    ports: Ports,
) -> Result<Signal, Error> {
    let SoftSymbols { symbols, weights } = control_symbols(chain, received, elements, ports)?;
    chain.run(Demap { symbols: &symbols, weights: &weights, modulation: Modulation::Qpsk })
}

/// The LLRs' correlation with each of `codewords`, and the best one if that exceeds half of Σ|LLR|.
fn best_codeword<N: Number>(
    path: &Datapath<N>,
    soft: &Signal,
    codewords: &[Vec<bool>],
) -> (Signal, Option<usize>) {
    let soft = path.read(soft, path.words.demap);
    let correlation = |codeword: &Vec<bool>| {
        soft.iter().zip(codeword).map(|(&value, &bit)| if bit { -value } else { value }).sum()
    };
    let correlations: Vec<N> = codewords.iter().map(correlation).collect();
    let weight: N = soft.iter().map(|value| value.magnitude()).sum();
    let best = (0..codewords.len())
        .reduce(|best, other| if correlations[other] > correlations[best] { other } else { best });
    let best = best.filter(|&best| correlations[best].shifted(1) > weight);
    (path.write(correlations, path.words.statistic), best)
}
