//! The integer encodings of LLRs in a file.

use clap::ValueEnum;

/// The codes are whole numbers. Those with a sign bit may be printed as negative, or not.
#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Encoding {
    /// Numbers with a sign
    Signed,
    /// Two's complement, written without a sign: in 8 bits, 255 is -1
    #[value(alias = "twos_complement", alias = "unsigned")]
    TwosComplement,
    /// With half the range added: in 8 bits, 127 is -1
    #[value(alias = "offset_binary", alias = "offset")]
    OffsetBinary,
    /// The top bit is the sign: in 8 bits, 129 is -1
    #[value(alias = "sign_magnitude")]
    SignMagnitude,
    /// The decided bits, 0 and 1
    Hard,
}

impl Encoding {
    /// The widest code that single precision holds.
    pub const MAX_BITS: u32 = 24;

    pub fn name(self) -> String {
        self.to_possible_value().map(|value| value.get_name().into()).unwrap_or_default()
    }

    /// Whether a code's value depends on its word length.
    pub fn needs_bits(self) -> bool {
        !matches!(self, Self::Signed | Self::Hard)
    }

    /// The fewest bits that hold all of `codes`.
    pub fn bits_for(codes: &[f32]) -> u32 {
        let span = |&code: &f32| if code < 0.0 { -2.0 * code - 1.0 } else { code };
        let largest = codes.iter().map(span).fold(0.0, f32::max) as u32;
        (u32::BITS - largest.leading_zeros()).clamp(2, Self::MAX_BITS)
    }

    /// The LLR that `code` stands for; `None` if it does not fit in `bits` bits.
    pub fn value(self, code: f32, bits: u32) -> Option<f32> {
        let half = (1 << (bits - 1)) as f32;
        let word = (code.fract() == 0.0 && (-half..2.0 * half).contains(&code))
            .then(|| code.rem_euclid(2.0 * half));
        match self {
            Self::Signed => Some(code),
            Self::TwosComplement => word.map(|it| if it < half { it } else { it - 2.0 * half }),
            Self::OffsetBinary => word.map(|it| it - half),
            Self::SignMagnitude => word.map(|it| if it < half { it } else { half - it }),
            Self::Hard => (code == 0.0 || code == 1.0).then_some(1.0 - 2.0 * code),
        }
    }

    /// Describes a number that `value` rejects, for an error message.
    pub(crate) fn misfit(self, bits: u32) -> String {
        match self {
            Self::Hard => "no hard bit".into(),
            _ => format!("no {} code of {bits} bits", self.name()),
        }
    }
}
