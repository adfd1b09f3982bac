//! Bits as bytes and as text.

use anyhow::{Result, ensure};

/// The first bit is the most significant, and the last byte is padded with zeros.
pub(crate) fn to_bytes(bits: &[bool]) -> Vec<u8> {
    let byte = |bits: &[bool]| {
        bits.iter().enumerate().fold(0, |byte, (place, &bit)| byte | u8::from(bit) << (7 - place))
    };
    bits.chunks(8).map(byte).collect()
}

/// Hex, with the first bit most significant, and the last byte padded with zeros.
pub fn to_hex(bits: &[bool]) -> String {
    hex::encode(to_bytes(bits))
}

/// The inverse of `to_hex`, for `count` bits.
pub(crate) fn from_hex(text: &str, count: usize) -> Result<Vec<bool>> {
    let digits = text.trim();
    let digits = digits.strip_prefix("0x").unwrap_or(digits);
    let needed = 2 * count.div_ceil(8);
    ensure!(
        digits.len() == needed,
        "{count} bits take {needed} hex digits, but there are {}",
        digits.len()
    );
    let mut bits: Vec<_> = hex::decode(digits)?
        .iter()
        .flat_map(|byte| (0..8).rev().map(move |place| byte >> place & 1 == 1))
        .collect();
    ensure!(
        !bits.split_off(count).contains(&true),
        "the padding after bit {count} is not zero; the first bit is the most significant"
    );
    Ok(bits)
}
