//! From a code word's soft bits to the turbo decoder's input: HARQ combining and scaling.

use std::ops::Range;

use super::chain::{Chain, Stage, fast_stage};
use super::decoding::{Combined, FloatDecoder, TransportBlock};
use super::transport::{CodeBlock, TransportFormat};
use crate::codeword::Codeword;
use crate::datapath::{Datapath, Number, Signal};
use crate::error::{Error, require};
use crate::format::Format;
use crate::llr::Llr;
use crate::rate_match::RedundancyVersion;
use crate::vector::vectorised;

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
        let combined = self.combine(format, new_data, (soft, 0), buffer)?;
        Ok(self.decode_combined(vec![combined])?.remove(0))
    }

    /// Adds to `buffer` the descrambled `soft` bits of a transport block, from number `start`.
    #[doc(hidden)]
    pub fn combine(
        &mut self,
        format: &TransportFormat,
        new_data: bool,
        (soft, mut start): (&Signal, usize),
        buffer: &mut SoftBuffer,
    ) -> Result<Combined, Error> {
        require(soft.len() >= start + format.coded_bits, "there must be G soft bits")?;
        let (segmentation, plan) = format.code_blocks()?;
        if buffer.block.replace((new_data, format.tbs)) != Some((new_data, format.tbs)) {
            buffer.code_blocks = vec![Signal::from_reals([]); plan.len()];
        }
        let mut combined = Combined { segmentation, codes: Vec::new(), floats: Vec::new() };
        for (block, held) in plan.iter().zip(&mut buffer.code_blocks) {
            let own = start..start + block.sent_bits;
            start = own.end;
            *held =
                fast_stage!(self, Harq, |path| combine(path, block, format.rv, held, (soft, &own)));
            self.tap("soft_buffer", held);
            self.hand_over(held, block.filler, &mut combined)?;
        }
        Ok(combined)
    }

    /// The turbo decoder's input for one code block's soft buffer, which starts with `filler` bits.
    #[doc(hidden)]
    pub fn scale(&mut self, held: &Signal, filler: usize) -> Signal {
        let (llr, mean_share) = (self.design.llr_format(), self.design.fields().llr_mean);
        let scaled = fast_stage!(self, Scaler, |path| scale(path, held, filler, llr, mean_share));
        self.tap("decoder_input", &scaled);
        scaled
    }

    /// Adds a code block to `combined`, in the form that the decoder takes.
    fn hand_over(
        &mut self,
        held: &Signal,
        filler: usize,
        combined: &mut Combined,
    ) -> Result<(), Error> {
        let is_fixed = self.fixed.contains(Stage::TurboDecoder);
        if !is_fixed && self.float_decoder != FloatDecoder::MaxLogMap {
            // The exact algorithms need the ratios as they are.
            let mut block = codeword(held.as_reals(), |real| real as f32)?;
            fill(block.values_mut(), filler, f32::INFINITY);
            combined.floats.push(block);
            return Ok(());
        }
        let scaled = self.scale(held, filler);
        if is_fixed {
            let max = self.design.llr_format().max() as f64;
            let code = |real| Llr::nearest(real, max);
            combined.codes.push(codeword(scaled.as_reals(), code)?);
        }
        if !is_fixed || self.meters.is_some() {
            combined.floats.push(codeword(scaled.as_reals(), |real| real as f32)?);
        }
        Ok(())
    }
}

fn codeword<T: Copy + Default>(
    reals: &[f64],
    convert: impl Fn(f64) -> T,
) -> Result<Codeword<T>, Error> {
    let mut rows = vec![[T::default(); 3]; reals.len() / 3];
    vectorised(
        #[inline(always)]
        || {
            rows.as_flattened_mut()
                .iter_mut()
                .zip(reals)
                .for_each(|(it, &real)| *it = convert(real))
        },
    );
    Codeword::from_rows(rows)
}

/// Leading zeros keep the first encoder in state 0, so both d0 and d1 of a filler bit are known.
fn fill<T: Copy>(values: &mut [T], filler: usize, certain_zero: T) {
    values.chunks_exact_mut(3).take(filler).for_each(|row| row[..2].fill(certain_zero));
}

/// Every addition saturates, in the order of arrival.
fn combine<N: Number>(
    path: &Datapath<N>,
    block: &CodeBlock,
    rv: RedundancyVersion,
    held: &Signal,
    (soft, own): (&Signal, &Range<usize>),
) -> Signal {
    let (format, soft) = (path.words.harq, path.port(soft, path.words.demap));
    let mut values = path.read(held, format);
    values.resize(3 * block.size.stream_length(), N::default());
    let add = |held, sent| path.saturate(held + soft.at(own.start + sent), format);
    block.matcher.add_into(&mut values, rv, own.len(), add);
    Signal::new(values, format)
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
    let mut values = path.read(held, path.words.harq);
    vectorised(
        #[inline(always)]
        || {
            let count = values.iter().filter(|&&value| value != N::default()).count();
            let mean_code = N::from_real(mean_share * (llr.max() + 1) as f64, path.words.statistic);
            let total = sum_of_magnitudes(&values);
            let gain = path.divide(mean_code * N::whole(count as i64), total, path.words.statistic);
            values.iter_mut().for_each(|value| *value = *value * gain);
        },
    );
    fill(&mut values, filler, N::whole(llr.max()));
    path.write(values, llr)
}

/// Several running sums do not wait for each other.
#[inline(always)]
fn sum_of_magnitudes<N: Number>(values: &[N]) -> N {
    let (rows, rest) = values.as_chunks::<16>();
    let mut sums = [N::default(); 16];
    for row in rows {
        sums.iter_mut().zip(row).for_each(|(sum, value)| *sum = *sum + value.magnitude());
    }
    sums.iter().chain(rest).map(|value| value.magnitude()).sum()
}
