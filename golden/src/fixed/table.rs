//! The lookup tables that take the place of a division and of a square root.

use super::registers::MANTISSA;

/// A function of a normalised mantissa m. Each entry is its value in the middle of an interval.
#[derive(Clone, Copy)]
pub(crate) enum Table {
    /// 1 / m for m in [1/2, 1), in steps of 2⁻¹¹.
    Reciprocal,
    /// 1 / √m for m in [1/4, 1), in steps of 2⁻¹⁰.
    ReciprocalRoot,
}

const RECIPROCALS: [u32; 1024] = {
    let (mut codes, mut n) = ([0; 1024], 0);
    while n < codes.len() {
        codes[n] = ((1 << 29) / (2 * n as u32 + 2049)).div_ceil(2);
        n += 1;
    }
    codes
};

const RECIPROCAL_ROOTS: [u32; 768] = {
    let (mut codes, mut n) = ([0; 768], 0);
    while n < codes.len() {
        codes[n] = ((1 << 45) / (2 * n as u64 + 513)).isqrt().div_ceil(2) as u32;
        n += 1;
    }
    codes
};

impl Table {
    /// Its entries, as codes of [`MANTISSA`].
    #[inline(always)]
    pub(crate) fn codes(self) -> &'static [u32] {
        match self {
            Self::Reciprocal => &RECIPROCALS,
            Self::ReciprocalRoot => &RECIPROCAL_ROOTS,
        }
    }

    /// The value of the entry for `mantissa`, or 0 if that is not positive.
    #[inline(always)]
    pub(super) fn entry(self, mantissa: f64) -> f64 {
        let (steps, first) = match self {
            Self::Reciprocal => (2048.0, 1024),
            Self::ReciprocalRoot => (1024.0, 256),
        };
        let index = ((mantissa * steps) as i32).checked_sub(first).map(usize::try_from);
        let code = index.and_then(|it| self.codes().get(it.ok()?)).copied().unwrap_or(0);
        f64::from(code) / f64::from(1 << MANTISSA.fraction_bits())
    }

    /// The function that it stands for, or 0 if `mantissa` is not positive.
    #[inline(always)]
    pub(super) fn function(self, mantissa: f64) -> f64 {
        let value = match self {
            Self::Reciprocal => mantissa.recip(),
            Self::ReciprocalRoot => mantissa.sqrt().recip(),
        };
        if mantissa > 0.0 { value } else { 0.0 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_table_errs_by_half_an_interval_at_most() {
        for (table, least, error) in
            [(Table::Reciprocal, 0.5, 5e-4), (Table::ReciprocalRoot, 0.25, 1e-3)]
        {
            for mantissa in (0..100_000).map(|n| least + (1.0 - least) * f64::from(n) / 1e5) {
                assert!((table.entry(mantissa) / table.function(mantissa) - 1.0).abs() < error);
            }
            assert_eq!([0.0, -0.7].map(|it| table.entry(it)), [0.0; 2]);
        }
    }
}
