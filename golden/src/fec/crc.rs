//! Cyclic redundancy checks, TS 36.212 §5.1.1.

use std::str::FromStr;
use std::sync::LazyLock;

use super::bytes::packed;
use crate::error::Error;

/// An LTE generator polynomial. The register starts at zero; nothing is reflected or inverted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Crc {
    /// gCRC24A, for transport blocks.
    Crc24A,
    /// gCRC24B, for each code block of a segmented transport block.
    Crc24B,
    /// gCRC16, for the BCH and DCI.
    Crc16,
    /// gCRC8, for CQI reports.
    Crc8,
}

impl Crc {
    /// The polynomial with its leading term: bit n is the coefficient of Dⁿ.
    pub fn polynomial(self) -> u32 {
        match self {
            Self::Crc24A => 0x186_4CFB,
            Self::Crc24B => 0x180_0063,
            Self::Crc16 => 0x1_1021,
            Self::Crc8 => 0x19B,
        }
    }

    /// The number of parity bits.
    pub fn length(self) -> usize {
        self.polynomial().ilog2() as usize
    }

    /// The parity bits of `bits`, in the order in which they are appended.
    pub fn parity(self, bits: &[bool]) -> Vec<bool> {
        let remainder = self.remainder(bits);
        (0..self.length()).map(|place| (remainder << place) >> 31 == 1).collect()
    }

    /// `bits` followed by their parity bits.
    pub fn attach(self, bits: &[bool]) -> Vec<bool> {
        [bits, &self.parity(bits)].concat()
    }

    /// Whether `bits` end in their own parity bits.
    pub fn holds(self, bits: &[bool]) -> bool {
        bits.len() >= self.length() && self.remainder(bits) == 0
    }

    /// The shift register after `bits`, in the top bits of the word.
    fn remainder(self, bits: &[bool]) -> u32 {
        let (words, rest) = bits.as_chunks::<64>();
        let tables = &WORD_STEPS[self as usize];
        // Packed words are LSB first, so these steps keep the register bit-reversed.
        let reversed = packed(words).into_iter().fold(0u32, |reversed, word| {
            let bytes = (word ^ u64::from(reversed)).to_le_bytes();
            tables.iter().zip(bytes).rfold(0, |sum, (table, byte)| sum ^ table[usize::from(byte)])
        });
        let register = reversed.reverse_bits();
        rest.iter().fold(register, |register, &bit| self.step(register, bit))
    }

    fn step(self, register: u32, bit: bool) -> u32 {
        let taps = self.polynomial() << (32 - self.length());
        let feedback = (register >> 31) ^ u32::from(bit);
        (register << 1) ^ (taps & feedback.wrapping_neg())
    }
}

/// Slicing-by-8 tables: the bit-reversed remainder by polynomial, byte position and byte value.
static WORD_STEPS: LazyLock<[[[u32; 256]; 8]; 4]> = LazyLock::new(|| {
    [Crc::Crc24A, Crc::Crc24B, Crc::Crc16, Crc::Crc8].map(|crc| {
        let stepped = |word: u64| {
            (0..64).fold(0, |register, place| crc.step(register, word >> place & 1 == 1))
        };
        std::array::from_fn(|place| {
            std::array::from_fn(|byte| stepped((byte as u64) << (8 * place)).reverse_bits())
        })
    })
});

impl FromStr for Crc {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        match name.trim().to_ascii_uppercase().trim_start_matches("CRC") {
            "24A" => Ok(Self::Crc24A),
            "24B" => Ok(Self::Crc24B),
            "16" => Ok(Self::Crc16),
            "8" => Ok(Self::Crc8),
            _ => Err(Error::parameter("the CRC type", format!("{name:?}"), "24A, 24B, 16 or 8")),
        }
    }
}
