//! From a code word's soft bits to the turbo decoder's input: HARQ combining and scaling.

use std::ops::Range;

use super::decoding::{Combined, FloatDecoder, TransportBlock};
use super::format::{CodeBlock, TransportFormat};
use crate::error::{Error, require};
use crate::fec::turbo::{Codeword, RedundancyVersion, mark_filler};
use crate::fixed::{Datapath, Exact, Format, Llr, Number, Signal};
use crate::instruction_set::vectorised;
use crate::lte::chain::{Chain, Stage, stage};
use crate::simd::soft_bits;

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

impl SoftBuffer {
    /// Each code block's rows of d0, d1 and d2.
    #[doc(hidden)]
    pub fn code_blocks(&self) -> &[Signal] {
        &self.code_blocks
    }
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
        let words = *self.design.words();
        let codes = self.runs_unmetered(Stage::Harq).then(|| soft.short(words.demap));
        for (block, held) in plan.iter().zip(&mut buffer.code_blocks) {
            let own = start..start + block.sent_bits;
            start = own.end;
            *held = if let Some(codes) = &codes {
                let mut sums =
                    std::mem::replace(held, Signal::from_reals([])).into_short(words.harq);
                soft_bits::combine(
                    &mut sums,
                    3 * block.size.stream_length(),
                    (&block.matcher, format.rv),
                    &codes[own],
                    words.harq,
                );
                Signal::from_short(sums, words.harq)
            } else {
                stage!(self, Harq, |path| combine(
                    path,
                    block,
                    format.rv,
                    held,
                    (soft, own.clone())
                ))
            };
            self.tap("soft_buffer", held);
            self.hand_over(held, block.filler, &mut combined)?;
        }
        Ok(combined)
    }

    /// The turbo decoder's input for one code block's soft buffer, which starts with `filler` bits.
    #[doc(hidden)]
    pub fn scale(&mut self, held: &Signal, filler: usize) -> Signal {
        let (llr, words) = (self.design.llr_format(), *self.design.words());
        let mean_code = self.design.fields().llr_mean * (llr.max() + 1) as f64;
        let dropped = words.harq.fraction_bits() + words.statistic.fraction_bits();
        let scaled = if self.runs_unmetered(Stage::Scaler)
            && soft_bits::can_scale(dropped, llr)
            && held.len() < 1 << 16
        {
            let codes = held.short(words.harq);
            let (count, total) = soft_bits::census(&codes);
            let gain = gain(
                &Datapath::new(words),
                mean_code,
                count as usize,
                Exact::from_code(total.into(), words.harq),
            );
            let mut scaled =
                soft_bits::scale(&codes, words.statistic.quantise(gain.real()), dropped, llr);
            mark_filler(&mut scaled, filler, llr.max() as i16);
            Signal::from_short(scaled, llr)
        } else {
            stage!(self, Scaler, |path| scale(path, held, filler, llr, mean_code))
        };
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
            let mut block = singles(held)?;
            mark_filler(block.values_mut(), filler, f32::INFINITY);
            combined.floats.push(block);
            return Ok(());
        }
        let scaled = self.scale(held, filler);
        if !is_fixed || self.meters.is_some() {
            combined.floats.push(singles(&scaled)?);
        }
        if is_fixed {
            let codes = scaled.into_short(self.design.llr_format());
            combined
                .codes
                .push(Codeword::from_values(codes.into_iter().map(Llr::from_symmetric).collect())?);
        }
        Ok(())
    }
}

fn singles(signal: &Signal) -> Result<Codeword<f32>, Error> {
    Codeword::from_values(signal.as_reals().iter().map(|&real| real as f32).collect())
}

/// Every addition saturates, in the order of arrival.
fn combine<N: Number>(
    path: &Datapath<N>,
    block: &CodeBlock,
    rv: RedundancyVersion,
    held: &Signal,
    (soft, own): (&Signal, Range<usize>),
) -> Signal {
    let (format, soft) = (path.words.harq, path.read(&soft.select(own), path.words.demap));
    let mut values = path.read(held, format);
    values.resize(3 * block.size.stream_length(), N::default());
    block.matcher.add_into(&mut values, rv, &soft, |held, new| path.hold(held + new, format));
    Signal::new(values, format)
}

/// The quantiser's rule in integers: the gain that brings the mean magnitude of `count` received
/// values, which add up to `total`, to `mean_code`.
fn gain<N: Number>(path: &Datapath<N>, mean_code: f64, count: usize, total: N) -> N {
    let format = path.words.statistic;
    path.divide(N::from_real(mean_code, format) * N::whole(count as i64), total, format)
}

/// Filler becomes a certain 0.
fn scale<N: Number>(
    path: &Datapath<N>,
    held: &Signal,
    filler: usize,
    llr: Format,
    mean_code: f64,
) -> Signal {
    let mut values = path.read(held, path.words.harq);
    let all = &mut values[..];
    vectorised(
        #[inline(always)]
        move || {
            let count = all.iter().filter(|&&value| value != N::default()).count();
            let gain = gain(path, mean_code, count, sum_of_magnitudes(all));
            all.iter_mut().for_each(|value| *value = *value * gain);
        },
    );
    mark_filler(&mut values, filler, N::whole(llr.max()));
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
