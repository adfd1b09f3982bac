//! The design keys for the word lengths of the front end, which is the receiver before the decoder.

use bittrue_golden::{Design, DesignFields};

#[derive(Clone, Copy)]
pub(crate) struct WordLengthKey {
    pub(crate) key: &'static str,
    /// The shortest legal word length.
    pub(crate) min_bits: u32,
    pub(crate) field: fn(&mut DesignFields) -> &mut u32,
}

macro_rules! words {
    ($($key:ident: $min_bits:literal),*) => {
        [$(WordLengthKey { key: stringify!($key), min_bits: $min_bits, field: |fields| &mut fields.$key }),*]
    };
}

pub(crate) const FRONT_END_KEYS: [WordLengthKey; 10] = words![
    adc_bits: 3, phase_bits: 2, coefficient_bits: 2, fft_bits: 5, channel_bits: 5,
    matrix_bits: 12, symbol_bits: 3, weight_bits: 12, demap_bits: 5, harq_bits: 5
];

impl WordLengthKey {
    pub(crate) fn bits(self, design: &Design) -> u32 {
        *(self.field)(&mut design.fields().clone())
    }
}
