//! Packing bits into words and back, LSB first.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, u8x64};

use crate::instruction_set::level;

pub(crate) fn packed(rows: &[[bool; 64]]) -> Vec<u64> {
    let mut words = vec![0; rows.len()];
    dispatch!(level(), simd => {
        for (word, bits) in words.iter_mut().zip(rows) {
            *word = u8x64::from_slice(simd, bytemuck::cast_slice(&bits[..])).simd_gt(0).to_bitmask();
        }
    });
    words
}

/// The bits of `byte`, LSB first.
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
