//! Text in whatever encoding it was saved. Every reader of text starts here.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use anyhow::{Context, Result};
use bittrue_fixtures::decode_text;
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::Encoding;

use crate::output::note;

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
    decode_text(&read_bytes(path)?).with_context(|| path.display().to_string())
}

/// `read_text` for a file whose words are shown to people. A code page is guessed, and a note says so.
pub fn read_prose(path: &Path) -> Result<String> {
    let bytes = read_bytes(path)?;
    let text = decode_text(&bytes).with_context(|| path.display().to_string())?;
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
    Ok(decode_text(encoding.decode(&bytes).0.as_bytes())?)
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
    Ok(pieces.flat_map(|bytes| {
        match bytes.map_err(Into::into).and_then(|bytes| Ok(decode_text(&bytes)?)) {
            Ok(text) => text.lines().map(|line| Ok(line.into())).collect(),
            Err(error) => vec![Err(error)],
        }
    }))
}

fn cannot_read(path: &Path) -> String {
    format!("cannot read {}", path.display())
}
