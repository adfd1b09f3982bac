//! Bits as text.

/// Hex, with the first bit most significant, and the last byte padded with zeros.
pub fn to_hex(bits: &[bool]) -> String {
    let byte = |bits: &[bool]| {
        bits.iter().enumerate().fold(0, |byte, (place, &bit)| byte | u8::from(bit) << (7 - place))
    };
    hex::encode(bits.chunks(8).map(byte).collect::<Vec<_>>())
}
