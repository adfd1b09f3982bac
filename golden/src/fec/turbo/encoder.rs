//! The turbo encoder, TS 36.212 §5.1.3.2.

use super::block_size::BlockSize;
use super::codeword::Codeword;
use crate::error::Error;

/// Encodes one code block, whose length must be a block size. Filler bits are given as zeros.
pub fn turbo_encode(bits: &[bool]) -> Result<Codeword<bool>, Error> {
    let size = BlockSize::new(bits.len())?;
    let (mut first, mut second) = (Encoder::default(), Encoder::default());
    let mut rows = Vec::with_capacity(size.stream_length());
    let pairs = bits.iter().zip(size.qpp().indices());
    rows.extend(pairs.map(|(&bit, index)| [bit, first.step(bit), second.step(bits[index])]));
    for encoder in [first, second] {
        rows.extend_from_slice(encoder.terminate().as_flattened().as_chunks().0);
    }
    Codeword::from_rows(rows)
}

/// A recursive systematic convolutional (RSC) constituent encoder.
#[derive(Default)]
struct Encoder {
    /// The shift register: D, D² and D³.
    delayed: [bool; 3],
}

impl Encoder {
    /// Takes a bit and returns its parity bit.
    fn step(&mut self, bit: bool) -> bool {
        let [d1, d2, d3] = self.delayed;
        let fed_back = bit ^ d2 ^ d3;
        self.delayed = [fed_back, d1, d2];
        fed_back ^ d1 ^ d3
    }

    /// Trellis termination: the three (x, z) tail pairs that return the encoder to state 0.
    fn terminate(mut self) -> [[bool; 2]; 3] {
        std::array::from_fn(|_| {
            let bit = self.delayed[1] ^ self.delayed[2];
            [bit, self.step(bit)]
        })
    }
}
