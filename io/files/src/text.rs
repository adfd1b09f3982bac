//! Text from bytes in any usual encoding.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

pub(crate) const GZIP: &[u8] = b"\x1f\x8b\x08";
pub(crate) const ZIP: &[u8] = b"PK\x03\x04";

const VERSION_7_3: &str = "a MAT-file of version 7.3; save it with -v7, or as text";

/// The magic bytes of binary formats, each with its name and advice for the user.
const BINARY_FORMATS: [(&[u8], &str); 13] = [
    (b"\x93NUMPY", "a NumPy array; save a table with numpy.savetxt, and settings with json.dump"),
    (b"MATLAB 5.0 MAT", "a MAT-file; save a table with writetable, and settings with jsonencode"),
    (b"MATLAB 7.3 MAT", VERSION_7_3),
    (b"MATLAB 7.0 MAT", VERSION_7_3),
    (b"\x89HDF", "an HDF5 file; save the array with numpy.save, or as text"),
    (b"Octave-1-", "Octave's binary format; save it with -v7, or as text"),
    (b"\x80\x04\x95", "a Python pickle; save it with numpy.save or json.dump"),
    (b"\x80\x05\x95", "a Python pickle; save it with numpy.save or json.dump"),
    (b"\xd0\xcf\x11\xe0", "an old or encrypted Office file; save it as .xlsx or CSV"),
    (b"{\\rtf", "rich text; save it as plain text"),
    (
        b"\x09\x07\x02\x00",
        "from GNU Radio's File Meta Sink; use its File Sink, or a detached header",
    ),
    (ZIP, "an archive within an archive; unpack it first"),
    (GZIP, "an archive within an archive; unpack it first"),
];

/// Whether a file that starts so is an archive, or in another format that tells what it is.
pub fn is_packed(start: &[u8]) -> bool {
    BINARY_FORMATS.iter().any(|(magic, _)| start.starts_with(magic))
}

/// Why the bytes are not text.
#[derive(Debug, thiserror::Error)]
pub enum NotText {
    /// A known binary format: its name, and advice for the user.
    #[error("this is not text, but {0}")]
    Known(&'static str),
    /// They have control characters.
    #[error("this is binary data, not text")]
    Binary,
}

/// A file's text, with `\n` for every line end.
pub fn decode_text(bytes: &[u8]) -> Result<String, NotText> {
    if let Some((_, what)) = BINARY_FORMATS.iter().find(|(magic, _)| bytes.starts_with(magic)) {
        return Err(NotText::Known(what));
    }
    let utf32 = |word: fn([u8; 4]) -> u32| {
        bytes
            .as_chunks()
            .0
            .iter()
            .map(|&unit| char::from_u32(word(unit)).unwrap_or('\0'))
            .collect::<Cow<str>>()
    };
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, ..] => utf32(u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, ..] => utf32(u32::from_be_bytes),
        // A byte-order mark overrides the guess.
        _ => guess_encoding(bytes).decode(bytes).0,
    };
    // Old Windows programs end a file with Ctrl-Z.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\x1a');
    if text.chars().any(|c| c.is_ascii_control() && !c.is_ascii_whitespace()) {
        return Err(NotText::Binary);
    }
    if !text.contains('\r') {
        return Ok(text.into());
    }
    let ends = ["\r\r\n", "\r\n"].into_iter();
    Ok(ends
        .fold(text.into(), |text: Cow<str>, end| text.replace(end, "\n").into())
        .replace('\r', "\n"))
}

fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
    // Our files are mostly ASCII, so in UTF-16 every other byte is zero.
    let mostly_zero = |offset| {
        4 * bytes.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count() > bytes.len()
    };
    if mostly_zero(1) {
        UTF_16LE
    } else if mostly_zero(0) {
        UTF_16BE
    } else if str::from_utf8(bytes).is_ok() {
        UTF_8
    } else {
        // Which code page it is matters only to titles and comments.
        WINDOWS_1252
    }
}
