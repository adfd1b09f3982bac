//! The decoder on vector instructions: the lanes of one block, or of several, side by side.
//! It gives the scalar model's results in every bit, only sooner.

mod check;
pub(crate) mod demapper;
mod kernel;
mod layout;
mod pool;
mod slots;
pub(crate) mod soft_bits;
mod step;
mod transpose;
mod words;

use std::cell::Cell;
use std::fmt;

use fearless_simd::{Level, Simd, SimdBase, dispatch};

use crate::block_size::BlockSize;
use crate::codeword::Codeword;
use crate::llr::Llr;
use crate::turbo_decoder::{Decoded, Fixed, MaxLogMap, StopRule, TurboDecoder};
use layout::{Layout, Shape};
use words::{Bytes, Integers, Singles, Words};

/// A set of vector instructions that this processor has.
#[derive(Clone, Copy, Debug)]
pub struct InstructionSet(Level);

impl InstructionSet {
    /// The widest.
    pub fn best() -> Self {
        Self(level())
    }

    /// Runs `work` as if this were the widest, so that tests reach each set.
    #[doc(hidden)]
    pub fn force<R>(self, work: impl FnOnce() -> R) -> R {
        let before = CHOSEN.replace(Some(self.0));
        let result = work();
        CHOSEN.set(before);
        result
    }

    /// All of them, widest first.
    pub fn available() -> Vec<Self> {
        let best = Level::new();
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        let levels = [
            best.as_avx512().map(Level::Avx512),
            best.as_avx2().map(Level::Avx2),
            best.as_sse4_2().map(Level::Sse4_2),
            best.as_sse2().map(Level::Sse2),
        ];
        #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
        let levels = [Some(best)];
        levels.into_iter().flatten().map(Self).collect()
    }
}

thread_local! {
    static CHOSEN: Cell<Option<Level>> = const { Cell::new(None) };
}

/// The instruction set of the chain and the quantiser on this thread.
#[inline]
pub(crate) fn level() -> Level {
    CHOSEN.get().unwrap_or_else(Level::new)
}

/// Runs plain code compiled for this processor's widest vectors, as far as it is inlined into
/// `work`. The results are the same on all.
#[inline(always)]
pub fn vectorised<R>(work: impl FnOnce() -> R) -> R {
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    {
        let level = level();
        if let Some(simd) = level.as_avx512() {
            return simd.vectorize(work);
        } else if let Some(simd) = level.as_avx2() {
            return simd.vectorize(work);
        }
    }
    work()
}

impl fmt::Display for InstructionSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self.0 {
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Level::Avx512(_) => "AVX-512",
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Level::Avx2(_) => "AVX2",
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Level::Sse4_2(_) => "SSE4.2",
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Level::Sse2(_) => "SSE2",
            #[cfg(target_arch = "aarch64")]
            Level::Neon(_) => "NEON",
            _ => "portable",
        })
    }
}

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

impl<A: crate::Arithmetic> TurboDecoder<A> {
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
