//! The decoder on vector instructions: the lanes of one block, or of several, side by side.
//! It gives the scalar model's results in every bit, only sooner.

mod check;
mod kernel;
mod layout;
mod pool;
mod slots;
mod step;
mod transpose;
mod words;

use fearless_simd::{Level, Simd, SimdBase, dispatch};

use crate::fec::turbo::{
    Arithmetic, BlockSize, Codeword, Decoded, Fixed, MaxLogMap, StopRule, TurboDecoder,
};
use crate::fixed::Llr;
use crate::instruction_set::InstructionSet;
use layout::{Layout, Shape};
use words::{Bytes, Integers, Singles, Words};

impl TurboDecoder<Fixed> {
    /// [`decode`](Self::decode) for one block or many. A vector holds 32 lanes or more, so
    /// runs of one size that have as many are fastest.
    pub fn decode_batch(
        &self,
        blocks: &[Codeword<Llr>],
        stop: StopRule,
        instructions: InstructionSet,
    ) -> Vec<Decoded<Llr>> {
        if let Some(words) = Bytes::new(self.arithmetic) {
            return self.decode_in(&words, blocks, stop, instructions);
        }
        match Integers::<i16>::new(self.arithmetic) {
            Some(words) => self.decode_in(&words, blocks, stop, instructions),
            None => {
                let words = Integers::<i32>::new(self.arithmetic).expect("32 bits hold any design");
                self.decode_in(&words, blocks, stop, instructions)
            }
        }
    }
}

impl TurboDecoder<MaxLogMap> {
    /// [`decode`](Self::decode) for many blocks. Runs of 16 or more of one size are fastest.
    pub fn decode_batch(
        &self,
        blocks: &[Codeword<f32>],
        stop: StopRule,
        instructions: InstructionSet,
    ) -> Vec<Decoded<f32>> {
        self.decode_in(&Singles, blocks, stop, instructions)
    }
}

impl<A: Arithmetic> TurboDecoder<A> {
    fn decode_in<W: Words>(
        &self,
        words: &W,
        blocks: &[Codeword<W::Soft>],
        stop: StopRule,
        instructions: InstructionSet,
    ) -> Vec<Decoded<W::Soft>> {
        blocks
            .chunk_by(|a, b| a.size() == b.size())
            .flat_map(|run| {
                let size = run[0].size();
                dispatch!(instructions.0, simd => {
                    let layout = Layout::of(shape::<_, W>(simd, size, self.split.lanes(size).count()));
                    slots::decode(simd, words, (&layout, self.split), run, stop)
                })
            })
            .collect()
    }
}

/// As many of a block's lanes side by side as a vector holds. SSE2 cannot shuffle them.
#[inline(always)]
fn shape<S: Simd, W: Words>(simd: S, size: BlockSize, lanes: usize) -> Shape {
    let stripes = match simd.level() {
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        Level::Sse2(_) => 1,
        _ => lanes.min(W::Vector::<S>::LEN),
    };
    Shape { size, stripes, word_bytes: size_of::<W::Word>() }
}
