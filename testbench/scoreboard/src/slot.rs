//! One value of a beat, and its bits on the user's ports.

use bittrue_rtlgen::ANY;

use crate::ports::Wire;

/// A captured value with an X or a Z in it.
pub(crate) const UNKNOWN: i64 = i64::MIN;

/// How a signed number is encoded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Encoding {
    #[default]
    TwosComplement,
    SignMagnitude,
    OffsetBinary,
    /// For a number that is never negative, such as a magnitude.
    Unsigned,
}

impl Encoding {
    pub(crate) const ALL: [Self; 4] =
        [Self::TwosComplement, Self::SignMagnitude, Self::OffsetBinary, Self::Unsigned];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::TwosComplement => "twos_complement",
            Self::SignMagnitude => "sign_magnitude",
            Self::OffsetBinary => "offset_binary",
            Self::Unsigned => "unsigned",
        }
    }
}

/// One element of one field, in one lane of a beat.
#[derive(Clone, Debug)]
pub struct Slot {
    /// Its field's name.
    pub field: String,
    /// Its signal's name.
    pub(crate) signal: String,
    /// Its number among the field's slots.
    pub(crate) number: usize,
    /// The number of the field's slots.
    pub(crate) siblings: usize,
    /// Where it is.
    pub wire: Wire,
    pub(crate) is_control: bool,
    /// `None` if it has no sign.
    pub(crate) encoding: Option<Encoding>,
    pub(crate) is_negated: bool,
    /// The bits of the model's value.
    pub(crate) model_bits: u32,
    /// The error that a fit allows, in place of the map's tolerance.
    pub(crate) tolerance: Option<u64>,
}

impl Slot {
    pub(crate) fn label(&self) -> String {
        if self.siblings == 1 {
            self.field.clone()
        } else {
            format!("{}[{}]", self.field, self.number)
        }
    }

    /// Its bits.
    pub fn width(&self) -> u32 {
        self.wire.bits.len() as u32
    }

    pub(crate) fn mask(&self) -> u64 {
        u64::MAX >> (64 - self.width())
    }

    /// The bits that stand for `value`, before any inversion. One that does not fit wraps.
    pub fn code(&self, value: i64) -> u64 {
        self.code_in(self.encoding, value)
    }

    pub(crate) fn code_in(&self, encoding: Option<Encoding>, value: i64) -> u64 {
        let (value, top) =
            (if self.is_negated { value.wrapping_neg() } else { value }, 1 << (self.width() - 1));
        self.mask()
            & match encoding {
                Some(Encoding::SignMagnitude) if value < 0 => value.unsigned_abs() | top,
                Some(Encoding::OffsetBinary) => value as u64 ^ top,
                _ => value as u64,
            }
    }

    /// The value that `code` stands for.
    pub fn value(&self, code: u64) -> i64 {
        let (spare, top) = (64 - self.width(), 1 << (self.width() - 1));
        let extended = |code: u64| (code << spare) as i64 >> spare;
        let value = match self.encoding {
            Some(Encoding::TwosComplement) => extended(code),
            Some(Encoding::OffsetBinary) => extended(code ^ top),
            Some(Encoding::SignMagnitude) if code & top != 0 => -((code ^ top) as i64),
            _ => code as i64,
        };
        if self.is_negated { value.wrapping_neg() } else { value }
    }

    /// Whether the model's value may have been saturated.
    pub(crate) fn is_at_limit(&self, value: i64) -> bool {
        self.encoding.is_some() && value.unsigned_abs() == self.limit()
    }

    /// The model's largest value.
    pub(crate) fn limit(&self) -> u64 {
        (1 << (self.model_bits - 1)) - 1
    }

    /// Whether it says something about a whole beat or packet, and is no part of the data.
    pub fn is_control(&self) -> bool {
        self.is_control
    }

    /// Whether it is data with a sign, to which a tolerance or a fit applies.
    pub(crate) fn is_number(&self) -> bool {
        self.encoding.is_some() && !self.is_control
    }

    /// The codes that match `expected`, as the first and the number after it, modulo 2^width.
    /// `None` if they are not neighbours.
    pub fn matching_codes(&self, expected: i64, tolerance: u32) -> Option<[u64; 2]> {
        if expected == ANY {
            return Some([0, self.mask()]);
        }
        let reach = if self.encoding.is_some() { i64::from(tolerance) } else { 0 };
        let fits = |value: &i64| self.value(self.code(*value)) == *value;
        let mut values = (expected - reach..=expected + reach).filter(fits);
        let low = values.next()?;
        let high = values.next_back().unwrap_or(low);
        let first = self.code(if self.is_negated { high } else { low });
        (self.encoding != Some(Encoding::SignMagnitude) || reach == 0)
            .then_some([first, low.abs_diff(high)])
    }
}
