//! Bits as bytes and as text.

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
