//! Text in whatever encoding it was saved. Every reader of text starts here.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use anyhow::{Context, Result, bail};
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::output::note;

const BINARY_FORMATS: [(&[u8], &str); 5] = [
    (b"\x93NUMPY", "a NumPy array; save it with numpy.savetxt"),
    (b"MATLAB 5", "a MAT-file; save it with writematrix"),
    (b"MATLAB 7", "a MAT-file; save it with writematrix"),
    (b"PK\x03\x04", "a workbook or a zip archive; save it as CSV"),
    (b"\x1f\x8b", "compressed; unpack it first"),
];

/// A file, or standard input for `-`.
pub fn open(path: &Path) -> Result<Box<dyn BufRead>> {
    if path == Path::new("-") {
        return Ok(Box::new(io::stdin().lock()));
    }
    Ok(Box::new(BufReader::new(File::open(path).with_context(|| cannot_read(path))?)))
}

pub fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    open(path)?.read_to_end(&mut bytes).with_context(|| cannot_read(path))?;
    Ok(bytes)
}

/// A file's text, with `\n` for every line end.
pub fn read_text(path: &Path) -> Result<String> {
    decode(&read_bytes(path)?).with_context(|| path.display().to_string())
}

/// `read_text` for a file whose words are shown to people. A code page is guessed, and a note says so.
pub fn read_prose(path: &Path) -> Result<String> {
    let bytes = read_bytes(path)?;
    let text = decode(&bytes).with_context(|| path.display().to_string())?;
    if Encoding::for_bom(&bytes).is_some() || bytes.contains(&0) || str::from_utf8(&bytes).is_ok() {
        return Ok(text);
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&bytes, true);
    let encoding = detector.guess(None, Utf8Detection::Deny);
    note(format_args!(
        "{} is not UTF-8, and is read as {}. If its words look wrong, save it as UTF-8",
        path.display(),
        encoding.name()
    ));
    decode(encoding.decode(&bytes).0.as_bytes())
}

/// A file's lines. Those of a pipe come as they arrive, unless it is in a wide encoding.
pub fn read_lines(path: &Path) -> Result<impl Iterator<Item = Result<String>>> {
    let mut reader = open(path)?;
    let start = reader.fill_buf().with_context(|| cannot_read(path))?;
    let is_wide = start.iter().take(4).any(|&byte| byte == 0);
    let pieces = std::iter::from_fn(move || {
        let mut bytes = Vec::new();
        let read = if is_wide {
            reader.read_to_end(&mut bytes)
        } else {
            reader.read_until(b'\n', &mut bytes)
        };
        read.map(|count| (count > 0).then_some(bytes)).transpose()
    });
    Ok(pieces.flat_map(|bytes| match bytes.map_err(Into::into).and_then(|bytes| decode(&bytes)) {
        Ok(text) => text.lines().map(|line| Ok(line.into())).collect(),
        Err(error) => vec![Err(error)],
    }))
}

fn cannot_read(path: &Path) -> String {
    format!("cannot read {}", path.display())
}

fn decode(bytes: &[u8]) -> Result<String> {
    if let Some((_, what)) = BINARY_FORMATS.iter().find(|(magic, _)| bytes.starts_with(magic)) {
        bail!("this is not text, but {what}");
    }
    let utf32 = |word: fn([u8; 4]) -> u32| {
        bytes
            .as_chunks()
            .0
            .iter()
            .map(|&unit| char::from_u32(word(unit)).unwrap_or('\0'))
            .collect::<String>()
    };
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, ..] => utf32(u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, ..] => utf32(u32::from_be_bytes),
        // A byte-order mark overrides the guess.
        _ => guess_encoding(bytes).decode(bytes).0.into(),
    };
    // Old Windows programs end a file with Ctrl-Z.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\x1a');
    if text.chars().any(|c| c.is_ascii_control() && !c.is_ascii_whitespace()) {
        bail!("this is binary data, not text");
    }
    Ok(text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n"))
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
        // Which code page it is matters only to titles and comments, which only `read_prose` keeps.
        WINDOWS_1252
    }
}
