//! From a subframe's samples to its decoded channels.

use super::cell::{Cell, FftSize, Ports, Subframe};
use super::chain::{Chain, stage};
use super::control::{CRC_BITS, Mib, Pdcch, pbch_mask, pcfich_bits, pdcch_seed, split_masked_crc};
use super::control_region::{CCE, ControlRegion, pcfich_elements};
use super::dci::DciFormat;
use super::detector::Detector;
use super::estimator::{Grids, estimate, estimate_from_dmrs};
use super::front_end::phase_step;
use super::layout::{Element, pbch_elements};
use super::modulation::Modulation;
use super::pdsch::Pdsch;
use super::precoding::Scheme;
use super::reference_signals::dmrs;
use super::sequences::gold;
use super::soft_buffer::{SoftBuffer, TransportBlock};
use crate::datapath::{Datapath, Number, Signal};
use crate::error::{Error, in_range, require};

/// A subframe after the FFT and channel estimation.
#[derive(Clone, Debug)]
pub struct Received {
    pub(super) cell: Cell,
    number: usize,
    /// The symbols that hold signal.
    symbols: usize,
    grids: Signal,
    channel: Signal,
    noise: Signal,
}

impl Received {
    /// The channel at every element, by port and then by antenna.
    pub fn channel(&self) -> &Signal {
        &self.channel
    }

    /// The estimated power of the noise in an element.
    pub fn noise_power(&self) -> f64 {
        self.noise.reals()[0]
    }

    pub(super) fn grids(&self) -> Grids<'_> {
        Grids {
            cell: &self.cell,
            subframe: self.number,
            symbols: self.symbols,
            values: &self.grids,
        }
    }

    fn antennas(&self) -> usize {
        self.grids.len() / self.cell.elements()
    }
}

impl Chain {
    /// Takes subframe `number` from the ADC's `samples`, which start at its first, through the
    /// oscillator, the FFT and the estimator. `frequency_offset` is in Hz.
    pub fn demodulate(
        &mut self,
        cell: &Cell,
        number: usize,
        size: FftSize,
        samples: &Signal,
        frequency_offset: f64,
    ) -> Result<Received, Error> {
        let turned = self.nco(samples, size.subframe_samples(), phase_step(frequency_offset, size));
        let grids = self.fft(cell, size, &turned)?;
        self.estimate(cell, number, cell.prefix.symbols(), grids)
    }

    /// Estimates the channel of `grids`, of which the first `symbols` symbols hold signal.
    #[doc(hidden)]
    pub fn estimate(
        &mut self,
        cell: &Cell,
        number: usize,
        symbols: usize,
        grids: Signal,
    ) -> Result<Received, Error> {
        let is_whole = !grids.is_empty() && grids.len().is_multiple_of(cell.elements());
        require(is_whole, &format!("a grid has {} elements", cell.elements()))?;
        let input =
            Grids { cell, subframe: in_range("subframe", number, 0, 9)?, symbols, values: &grids };
        let (channel, noise) = stage!(self, Estimator, |path| estimate(path, input));
        self.tap("channel", &channel);
        self.tap("noise", &noise);
        Ok(Received { cell: *cell, number, symbols, grids, channel, noise })
    }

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
                soft.negate_where(gold(cell.id.number() as u32).skip(offset));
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
        check_same(received, subframe)?;
        let region = ControlRegion::new(subframe);
        let cces = region.cces().min(16);
        let elements = &region.pdcch[..CCE * cces];
        let mut soft = self.on_channel("pdcch_", |chain| {
            chain.control_soft_bits(received, elements, received.cell.ports)
        })?;
        soft.negate_where(gold(pdcch_seed(subframe)));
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

    /// The transport blocks of `pdsch`, each combined with what its one of `buffers` holds.
    pub fn decode_pdsch(
        &mut self,
        received: &Received,
        subframe: &Subframe,
        pdsch: &Pdsch,
        detector: Detector,
        buffers: &mut [SoftBuffer],
    ) -> Result<Vec<TransportBlock>, Error> {
        check_same(received, subframe)?;
        let (cell, (elements, codewords)) = (&subframe.cell, pdsch.plan(subframe)?);
        require(
            buffers.len() >= codewords.len(),
            "there must be a soft buffer for each code word",
        )?;
        let mut own_channel = None;
        if let Scheme::Dmrs { layers, scrambling_id } = pdsch.scheme {
            let pilots: Vec<_> = (0..layers)
                .map(|layer| {
                    dmrs(cell, subframe.number, layer, scrambling_id, pdsch.allocation.slot(0))
                })
                .collect();
            let channel = own_channel.insert(stage!(self, Estimator, |path| estimate_from_dmrs(
                path,
                received.grids(),
                &pilots
            )));
            self.tap("dmrs_channel", channel);
        }
        let channel = own_channel.as_ref().unwrap_or(&received.channel);
        let (symbols, weights) =
            self.equalise(received, channel, &elements, (pdsch.scheme, cell.ports), detector)?;
        let mut blocks = Vec::new();
        for ((plan, codeword), buffer) in codewords.iter().zip(&pdsch.codewords).zip(buffers) {
            let own = || {
                (0..elements.len()).flat_map(|element| {
                    plan.layers.clone().map(move |layer| element * pdsch.scheme.streams() + layer)
                })
            };
            let mut soft =
                self.demap(&symbols.select(own()), &weights.select(own()), codeword.modulation)?;
            soft.negate_where(gold(plan.c_init));
            self.tap("descrambled", &soft);
            blocks.push(self.decode_transport(&plan.format, codeword.new_data, &soft, buffer)?);
        }
        Ok(blocks)
    }

    fn control_soft_bits(
        &mut self,
        received: &Received,
        elements: &[Element],
        ports: Ports,
    ) -> Result<Signal, Error> {
        let scheme = (Scheme::for_control(ports), ports);
        let (symbols, weights) =
            self.equalise(received, &received.channel, elements, scheme, Detector::Mmse)?;
        self.demap(&symbols, &weights, Modulation::Qpsk)
    }

    fn equalise(
        &mut self,
        received: &Received,
        channel: &Signal,
        elements: &[Element],
        scheme: (Scheme, Ports),
        detector: Detector,
    ) -> Result<(Signal, Signal), Error> {
        let (cell, antennas, ports) =
            (&received.cell, received.antennas(), scheme.0.ports(scheme.1));
        let places = || {
            elements.iter().flat_map(|element| {
                (0..antennas).map(|antenna| antenna * cell.elements() + element.index(cell))
            })
        };
        let paths = places().flat_map(|place| {
            (0..ports).map(move |port| port * antennas * cell.elements() + place)
        });
        self.detect(
            [&received.grids.select(places()), &channel.select(paths), &received.noise],
            antennas,
            scheme,
            detector,
        )
    }
}

fn check_same(received: &Received, subframe: &Subframe) -> Result<(), Error> {
    require(
        (received.cell, received.number) == (subframe.cell, subframe.number),
        "this is not the subframe that was demodulated",
    )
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
