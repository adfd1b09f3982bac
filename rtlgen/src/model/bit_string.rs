//! Bits as hex: the first bit is the most significant, and the last byte is padded with zeros.

use anyhow::{Result, ensure};

pub fn from_hex(text: &str, count: usize) -> Result<Vec<bool>> {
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
