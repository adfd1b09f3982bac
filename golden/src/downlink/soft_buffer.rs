//! From a code word's soft bits to a checked transport block: HARQ combining, scaling, turbo decoding.

use super::chain::{Chain, Stage, stage};
use super::transport::{CRC_BITS, CodeBlock, TransportFormat};
use crate::codeword::Codeword;
use crate::crc::Crc;
use crate::datapath::{Datapath, Exact, Number, Signal};
use crate::error::{Error, require};
use crate::format::Format;
use crate::llr::Llr;
use crate::quantiser::mean_magnitude;
use crate::rate_match::RedundancyVersion;
use crate::turbo_decoder::{Decoded, Iterations, StopRule, TurboDecoder};
use crate::vector::InstructionSet;

/// What one HARQ process holds of one transport block.
///
/// It starts afresh when the new-data indicator or the block's size changes, so a process that is
/// used again holds nothing stale, even if the new block's first transmission was missed.
#[derive(Clone, Debug, Default)]
pub struct SoftBuffer {
    /// The new-data indicator and the size of the block that it holds.
    block: Option<(bool, usize)>,
    /// Each code block's rows of d0, d1 and d2.
    code_blocks: Vec<Signal>,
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

impl Chain {
    /// Adds a code word's descrambled soft bits to `buffer`, and decodes what that then holds.
    #[doc(hidden)]
    pub fn decode_transport(
        &mut self,
        format: &TransportFormat,
        new_data: bool,
        soft: &Signal,
        buffer: &mut SoftBuffer,
    ) -> Result<TransportBlock, Error> {
        require(soft.len() == format.coded_bits, "there must be G soft bits")?;
        let (segmentation, plan) = format.code_blocks()?;
        if buffer.block.replace((new_data, format.tbs)) != Some((new_data, format.tbs)) {
            buffer.code_blocks = plan
                .iter()
                .map(|block| Signal::from_reals(vec![0.0; 3 * block.size.stream_length()]))
                .collect();
        }
        let (mut inputs, mut start) = (Vec::new(), 0);
        for (block, held) in plan.iter().zip(&mut buffer.code_blocks) {
            let soft = soft.select(start..start + block.sent_bits);
            start += block.sent_bits;
            *held = stage!(self, Harq, |path| combine(path, block, format.rv, held, &soft));
            self.tap("soft_buffer", held);
            inputs.push(self.scale(held, block.filler));
        }
        let decoded = self.turbo_decode(
            &inputs,
            StopRule::on_crc(self.design.iterations(), segmentation.crc()),
        )?;
        decoded.iter().for_each(|block| self.tap_bits("decoded_blocks", &block.bits));
        let mut bits = segmentation.join(decoded.iter().map(|block| &block.bits[..]));
        let crc_ok =
            decoded.iter().all(|block| block.crc_ok == Some(true)) && Crc::Crc24A.holds(&bits);
        bits.truncate(bits.len() - CRC_BITS);
        self.tap_bits("decoded", &bits);
        Ok(TransportBlock {
            bits,
            crc_ok,
            iterations: decoded.iter().map(|block| block.iterations).fold(0, u32::max),
        })
    }

    /// The turbo decoder's input for one code block's soft buffer, which starts with `filler` bits.
    #[doc(hidden)]
    pub fn scale(&mut self, held: &Signal, filler: usize) -> Signal {
        let (llr, mean_share) = (self.design.llr_format(), self.design.fields().llr_mean);
        let scaled = stage!(self, Scaler, |path| scale(path, held, filler, llr, mean_share));
        self.tap("decoder_input", &scaled);
        scaled
    }

    fn turbo_decode(
        &mut self,
        inputs: &[Signal],
        stop: StopRule,
    ) -> Result<Vec<Decoded<()>>, Error> {
        let as_floats =
            |input: &Signal| codeword(input.reals().into_iter().map(|real| real as f32));
        if !self.fixed.contains(Stage::TurboDecoder) {
            let blocks = inputs.iter().map(as_floats).collect::<Result<Vec<_>, _>>()?;
            return Ok(TurboDecoder::float()
                .decode_batch(&blocks, stop, InstructionSet::best())
                .into_iter()
                .map(hard)
                .collect());
        }
        let (path, llr) = (Datapath::<Exact>::new(*self.design.words()), self.design.llr_format());
        let as_codes = |input| {
            codeword(path.read(input, llr).into_iter().map(|value| Llr::new(value.code(llr))))
        };
        let blocks = inputs.iter().map(as_codes).collect::<Result<Vec<_>, _>>()?;
        let decoded =
            TurboDecoder::fixed(&self.design).decode_batch(&blocks, stop, InstructionSet::best());
        if self.meters.is_some() {
            for (input, decoded) in inputs.iter().zip(&decoded) {
                self.meter_decoder(&as_floats(input)?, decoded)?;
            }
        }
        Ok(decoded.into_iter().map(hard).collect())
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
        let fixed = Signal::new(
            decoded.soft.iter().map(|soft| Exact::whole(soft.code().into())),
            format,
            false,
        );
        let saturated =
            decoded.soft.iter().filter(|soft| i64::from(soft.code().abs()) == format.max()).count();
        self.meter(Stage::TurboDecoder, &fixed, &float, (fixed.len() as u64, saturated as u64));
        Ok(())
    }
}

fn codeword<T: Copy>(values: impl Iterator<Item = T>) -> Result<Codeword<T>, Error> {
    Codeword::from_rows(values.collect::<Vec<_>>().as_chunks().0.into())
}

fn hard<S>(decoded: Decoded<S>) -> Decoded<()> {
    Decoded {
        bits: decoded.bits,
        soft: Vec::new(),
        iterations: decoded.iterations,
        crc_ok: decoded.crc_ok,
    }
}

/// Every addition saturates, in the order of arrival.
fn combine<N: Number>(
    path: &Datapath<N>,
    block: &CodeBlock,
    rv: RedundancyVersion,
    held: &Signal,
    soft: &Signal,
) -> Signal {
    let format = path.words.harq;
    let mut values = path.read(held, format);
    for (source, new) in block.matcher.walk(rv).zip(path.read(soft, path.words.demap)) {
        values[source] = path.hold(values[source] + new, format);
    }
    Signal::new(values.into_iter(), format, false)
}

/// The quantiser's rule in integers: one gain brings the mean magnitude of what was received to
/// `mean_share` of full scale. Filler becomes a certain 0.
fn scale<N: Number>(
    path: &Datapath<N>,
    held: &Signal,
    filler: usize,
    llr: Format,
    mean_share: f64,
) -> Signal {
    let values = path.read(held, path.words.harq);
    let count = values.iter().filter(|&&value| value != N::default()).count();
    let mean_code = N::from_real(mean_share * (llr.max() + 1) as f64, path.words.statistic);
    let total: N = values.iter().map(|value| value.magnitude()).sum();
    let gain = path.divide(mean_code * N::whole(count as i64), total, path.words.statistic);
    let certain = N::whole(llr.max());
    let is_filler = |index: usize| index / 3 < filler && index % 3 < 2;
    path.write(
        values
            .iter()
            .enumerate()
            .map(|(index, &value)| if is_filler(index) { certain } else { value * gain }),
        llr,
    )
}
