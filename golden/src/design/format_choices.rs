//! The keys of a design that set a word's binary point, rounding and overflow.

use std::collections::BTreeMap;

use serde::de::{Error as _, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

use crate::error::{Error, in_range};
use crate::fixed::{Format, Overflow, Rounding};

/// The keys of one word.
pub(super) struct WordKeys {
    pub(super) bits: &'static str,
    pub(super) fraction_bits: &'static str,
    pub(super) rounding: &'static str,
    pub(super) overflow: &'static str,
}

macro_rules! words {
    ($($constant:ident $word:literal),*) => {
        $(pub(super) const $constant: WordKeys = WordKeys {
            bits: concat!($word, "_bits"),
            fraction_bits: concat!($word, "_fraction_bits"),
            rounding: concat!($word, "_rounding"),
            overflow: concat!($word, "_overflow"),
        };)*
        pub(super) const WORDS: &[WordKeys] = &[$($constant),*];
    };
}
words!(
    GRID "grid", DAC "dac", RADIO "radio", ADC "adc", COEFFICIENT "coefficient", FFT "fft",
    CHANNEL "channel", MATRIX "matrix", SYMBOL "symbol", WEIGHT "weight", DEMAP "demap", HARQ "harq"
);

/// The decoder's input is whole numbers in a symmetric range, so only its rounding is a choice.
pub(super) const LLR_ROUNDING: &str = "llr_rounding";

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(untagged)]
enum Choice {
    FractionBits(u32),
    Rounding(Rounding),
    Overflow(Overflow),
}

/// The keys such as `fft_fraction_bits`, `fft_rounding` and `fft_overflow` that a design gives.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[serde(transparent)]
pub struct FormatChoices(BTreeMap<&'static str, Choice>);

impl FormatChoices {
    /// The keys that it has.
    pub fn keys(&self) -> impl Iterator<Item = &'static str> {
        self.0.keys().copied()
    }

    pub(super) fn rounding(&self, key: &str) -> Rounding {
        if let Some(&Choice::Rounding(mode)) = self.0.get(key) { mode } else { Rounding::HalfAway }
    }

    /// The format of a word of `bits`. It has `usual` fraction bits, unless up to `most` are chosen.
    pub(super) fn format(
        &self,
        keys: &WordKeys,
        bits: u32,
        [usual, most]: [u32; 2],
    ) -> Result<Format, Error> {
        let fraction_bits = match self.0.get(keys.fraction_bits) {
            Some(&Choice::FractionBits(count)) => in_range(keys.fraction_bits, count, 0, most)?,
            _ => usual,
        };
        let overflow = match self.0.get(keys.overflow) {
            Some(&Choice::Overflow(mode)) => mode,
            _ => Overflow::Symmetric,
        };
        Format::new(bits, fraction_bits, self.rounding(keys.rounding), overflow)
    }

    pub(super) fn sets_binary_point(&self, keys: &WordKeys) -> bool {
        self.0.contains_key(keys.fraction_bits)
    }
}

/// It takes all the keys that the design's other fields leave, and refuses those that it lacks too.
impl<'de> Deserialize<'de> for FormatChoices {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self::default())
    }
}

impl<'de> Visitor<'de> for FormatChoices {
    type Value = Self;

    fn expecting(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("the keys of a design")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(given) = map.next_key::<String>()? {
            let among =
                |key: fn(&WordKeys) -> &'static str| WORDS.iter().map(key).find(|it| *it == given);
            let entry = if let Some(key) = among(|it| it.fraction_bits) {
                (key, Choice::FractionBits(map.next_value()?))
            } else if let Some(key) = among(|it| it.rounding).or(among(|_| LLR_ROUNDING)) {
                (key, Choice::Rounding(map.next_value()?))
            } else if let Some(key) = among(|it| it.overflow) {
                (key, Choice::Overflow(map.next_value()?))
            } else {
                return Err(A::Error::custom(format_args!("unknown field `{given}`")));
            };
            self.0.insert(entry.0, entry.1);
        }
        Ok(self)
    }
}
