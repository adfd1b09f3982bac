//! Eight bits at a time.

/// The first of `bits` becomes the most significant.
#[inline(always)]
pub(crate) fn packed(bits: [bool; 8]) -> u8 {
    // The product gathers one bit of each byte.
    (u64::from_le_bytes(bits.map(u8::from)).wrapping_mul(0x8040_2010_0804_0201) >> 56) as u8
}

/// The bits of `byte`, the least significant first.
#[inline(always)]
pub fn unpacked(byte: u8) -> [bool; 8] {
    static BITS: [[bool; 8]; 256] = {
        let (mut table, mut place) = ([[false; 8]; 256], 0);
        while place < 8 * 256 {
            table[place / 8][place % 8] = (place / 8) >> (place % 8) & 1 == 1;
            place += 1;
        }
        table
    };
    BITS[usize::from(byte)]
}
