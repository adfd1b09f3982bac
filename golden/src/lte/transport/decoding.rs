//! From soft buffers to checked transport blocks.

use std::collections::BTreeMap;

use super::format::Segmentation;
use crate::error::Error;
use crate::fec::Crc;
use crate::fec::turbo::{Codeword, Decoded, Iterations, StopRule, TurboDecoder, mean_magnitude};
use crate::fixed::{Exact, Llr, Number, Signal};
use crate::instruction_set::InstructionSet;
use crate::lte::chain::{Chain, Stage};

/// The turbo decoder of a chain in which that stage is float.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FloatDecoder {
    /// `TurboDecoder::float`.
    MaxLogMap,
    /// `TurboDecoder::log_map`.
    LogMap,
    /// `TurboDecoder::map`.
    Map,
}

/// A decoded transport block.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TransportBlock {
    /// Its bits, without the CRC.
    pub bits: Vec<bool>,
    /// Whether every code block is good, and its own CRC holds.
    pub crc_ok: bool,
    /// The iterations of its slowest code block.
    pub iterations: u32,
}

/// A transport block that waits for the turbo decoder of the chain that combined it.
#[derive(Clone, Debug)]
pub struct Combined {
    pub(super) segmentation: Segmentation,
    /// The code blocks if the decoder is fixed.
    pub(crate) codes: Vec<Codeword<Llr>>,
    /// The code blocks if it is float, or metered.
    pub(crate) floats: Vec<Codeword<f32>>,
}

impl Chain {
    /// Decodes `blocks` all at once, which fills the vector unit better than one at a time.
    #[doc(hidden)]
    pub fn decode_combined(
        &mut self,
        mut blocks: Vec<Combined>,
    ) -> Result<Vec<TransportBlock>, Error> {
        let mut alike: BTreeMap<_, Vec<usize>> = BTreeMap::new();
        for (number, Combined { segmentation, .. }) in blocks.iter().enumerate() {
            alike
                .entry((segmentation.smaller.is_some(), segmentation.larger.0))
                .or_default()
                .push(number);
        }
        let mut results = BTreeMap::new();
        for numbers in alike.into_values() {
            let (mut codes, mut floats) = (Vec::new(), Vec::new());
            for &number in &numbers {
                codes.append(&mut blocks[number].codes);
                floats.append(&mut blocks[number].floats);
            }
            let crc = blocks[numbers[0]].segmentation.crc();
            let mut decoded = self.turbo_decode(&codes, &floats, crc)?.into_iter();
            for number in numbers {
                let segmentation = blocks[number].segmentation;
                let own: Vec<_> = decoded.by_ref().take(segmentation.sizes().count()).collect();
                results.insert(number, self.assemble(segmentation, &own));
            }
        }
        Ok(results.into_values().collect())
    }

    fn assemble(&mut self, segmentation: Segmentation, decoded: &[Decoded<()>]) -> TransportBlock {
        decoded.iter().for_each(|block| self.tap_bits("decoded_blocks", &block.bits));
        let (bits, crc_holds) = segmentation.join(decoded.iter().map(|block| &block.bits[..]));
        let crc_ok = crc_holds && decoded.iter().all(|block| block.crc_ok == Some(true));
        self.tap_bits("decoded", &bits);
        let iterations = decoded.iter().map(|block| block.iterations).fold(0, u32::max);
        TransportBlock { bits, crc_ok, iterations }
    }

    fn turbo_decode(
        &mut self,
        codes: &[Codeword<Llr>],
        floats: &[Codeword<f32>],
        crc: Crc,
    ) -> Result<Vec<Decoded<()>>, Error> {
        let (stop, best) =
            (StopRule::on_crc(self.design.iterations(), crc), InstructionSet::best());
        if self.fixed.contains(Stage::TurboDecoder) {
            let decoded = TurboDecoder::fixed(&self.design).decode_batch(codes, stop, best);
            for (input, decoded) in floats.iter().zip(&decoded) {
                self.meter_decoder(input, decoded)?;
            }
            return Ok(hard(decoded));
        }
        Ok(match self.float_decoder {
            FloatDecoder::MaxLogMap => hard(TurboDecoder::float().decode_batch(floats, stop, best)),
            FloatDecoder::LogMap => {
                hard(floats.iter().map(|it| TurboDecoder::log_map().decode(it, stop)))
            }
            FloatDecoder::Map => hard(floats.iter().map(|it| TurboDecoder::map().decode(it, stop))),
        })
    }

    /// Compares the soft output with the float decoder's after as many iterations.
    fn meter_decoder(
        &mut self,
        input: &Codeword<f32>,
        decoded: &Decoded<Llr>,
    ) -> Result<(), Error> {
        let twin = TurboDecoder::float()
            .decode(input, StopRule::after(Iterations::new(decoded.iterations)?));
        let (unit, format) = (mean_magnitude(input.values()), self.design.soft_format());
        let float = Signal::from_reals(twin.soft.iter().map(|&soft| f64::from(soft) * unit));
        let fixed =
            Signal::new(decoded.soft.iter().map(|soft| Exact::whole(soft.code().into())), format);
        let saturated =
            decoded.soft.iter().filter(|soft| i64::from(soft.code().abs()) == format.max()).count();
        self.meter(Stage::TurboDecoder, &fixed, &float, (fixed.len() as u64, saturated as u64));
        Ok(())
    }
}

fn hard<S>(decoded: impl IntoIterator<Item = Decoded<S>>) -> Vec<Decoded<()>> {
    let without_soft = |Decoded { bits, iterations, crc_ok, .. }| Decoded {
        bits,
        soft: Vec::new(),
        iterations,
        crc_ok,
    };
    decoded.into_iter().map(without_soft).collect()
}
