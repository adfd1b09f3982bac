//! The SIMD turbo decoder, which is bit-identical to the scalar model.
//!
//! A code block is cut into equal stripes, one per SIMD lane (vector element). A stripe holds one
//! sub-block, or several consecutive ones if the block has more sub-blocks than a vector has SIMD
//! lanes. A slot is the group of SIMD lanes of one code block. A plain "lane" means a SISO unit and
//! its sub-block, as in the scalar model.

mod arithmetic;
mod crc;
mod kernel;
mod layout;
mod pool;
mod rows;
mod slots;
mod step;
mod transpose;

use fearless_simd::{Level, Simd, SimdBase, dispatch};

use crate::fec::turbo::{
    Arithmetic, BlockSize, Codeword, Decoded, Fixed, MaxLogMap, StopRule, TurboDecoder,
};
use crate::fixed::Llr;
use crate::instruction_set::InstructionSet;
use arithmetic::{SaturatingBytes, SimdArithmetic, SinglePrecision, WideIntegers};
use layout::{Layout, Shape};

impl TurboDecoder<Fixed> {
    /// [`decode`](Self::decode) on SIMD instructions, for one block or many. It is fastest when
    /// consecutive blocks of one size have 32 or more sub-blocks in all, which fills the SIMD
    /// lanes.
    pub fn decode_batch(
        &self,
        blocks: &[Codeword<Llr>],
        stop: StopRule,
        instructions: InstructionSet,
    ) -> Vec<Decoded<Llr>> {
        if let Some(arithmetic) = SaturatingBytes::new(self.arithmetic) {
            return self.decode_in(&arithmetic, blocks, stop, instructions);
        }
        match WideIntegers::<i16>::new(self.arithmetic) {
            Some(arithmetic) => self.decode_in(&arithmetic, blocks, stop, instructions),
            None => {
                let arithmetic =
                    WideIntegers::<i32>::new(self.arithmetic).expect("32 bits hold any design");
                self.decode_in(&arithmetic, blocks, stop, instructions)
            }
        }
    }
}

impl TurboDecoder<MaxLogMap> {
    /// [`decode`](Self::decode) on SIMD instructions. It is fastest with 16 or more consecutive
    /// blocks of one size.
    pub fn decode_batch(
        &self,
        blocks: &[Codeword<f32>],
        stop: StopRule,
        instructions: InstructionSet,
    ) -> Vec<Decoded<f32>> {
        self.decode_in(&SinglePrecision, blocks, stop, instructions)
    }
}

impl<A: Arithmetic> TurboDecoder<A> {
    fn decode_in<W: SimdArithmetic>(
        &self,
        arithmetic: &W,
        blocks: &[Codeword<W::Soft>],
        stop: StopRule,
        instructions: InstructionSet,
    ) -> Vec<Decoded<W::Soft>> {
        blocks
            .chunk_by(|a, b| a.size() == b.size())
            .flat_map(|run| {
                let size = run[0].size();
                dispatch!(instructions.0, simd => {
                    let layout = Layout::of(shape::<_, W>(simd, size, self.partition.lanes(size).count()));
                    slots::decode(simd, arithmetic, (&layout, self.partition), run, stop)
                })
            })
            .collect()
    }
}

/// Gives each sub-block its own SIMD lane, as far as the vector's length allows. SSE2 has no
/// variable shuffle, so there a code block uses one SIMD lane.
#[inline(always)]
fn shape<S: Simd, W: SimdArithmetic>(simd: S, size: BlockSize, lanes: usize) -> Shape {
    let stripes = match simd.level() {
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        Level::Sse2(_) => 1,
        _ => lanes.min(W::Vector::<S>::LEN),
    };
    Shape { size, stripes, element_bytes: size_of::<W::Element>() }
}
