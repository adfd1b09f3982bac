//! How one number is stored.

/// A binary number's type, with its bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Element {
    /// Two's complement, in 1 to 8 bytes.
    Signed(usize),
    /// Without a sign, in 1 to 8 bytes.
    Unsigned(usize),
    /// IEEE 754's single precision.
    Single,
    /// IEEE 754's double precision.
    Double,
}

impl Element {
    /// Its size in bytes.
    pub fn bytes(self) -> usize {
        match self {
            Self::Signed(bytes) | Self::Unsigned(bytes) => bytes,
            Self::Single => 4,
            Self::Double => 8,
        }
    }

    /// The complete values of this type in `bytes`.
    pub fn read(self, bytes: &[u8], is_big_endian: bool) -> impl Iterator<Item = f64> {
        let spare = 64 - 8 * self.bytes();
        bytes.chunks_exact(self.bytes()).map(move |number| {
            let append = |word: u64, &byte: &u8| word << 8 | u64::from(byte);
            let word = match is_big_endian {
                true => number.iter().fold(0, append),
                false => number.iter().rev().fold(0, append),
            };
            match self {
                Self::Signed(_) => ((word << spare).cast_signed() >> spare) as f64,
                Self::Unsigned(_) => word as f64,
                Self::Single => f32::from_bits(word as u32).into(),
                Self::Double => f64::from_bits(word),
            }
        })
    }
}
