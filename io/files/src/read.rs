//! From a path to bytes, text, lines or an array.

use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::Encoding;

use crate::archive::unpacked;
use crate::{Array, Limit, decode_text, is_packed};

/// The file that `name`, from a file in `folder`, stands for. It may have been written on Windows.
pub fn find(folder: &Path, name: &str) -> PathBuf {
    let exact = folder.join(name);
    if exact.exists() { exact } else { folder.join(name.replace('\\', "/")) }
}

/// A file, or standard input for `-`.
pub fn open(path: &Path) -> Result<Box<dyn BufRead>> {
    if path == Path::new("-") {
        return Ok(Box::new(io::stdin().lock()));
    }
    Ok(Box::new(BufReader::new(File::open(path).with_context(|| cannot_read(path))?)))
}

/// A file's bytes, as they are.
pub fn read_bytes(path: &Path, limit: Limit) -> Result<Vec<u8>> {
    let (source, length) = (open(path)?, path.metadata().map_or(0, |it| it.len()));
    limit.check(length).and_then(|()| limit.read(source)).with_context(|| cannot_read(path))
}

/// What a file of numbers holds.
pub enum Content {
    /// Text, or a workbook's cells.
    Text(String),
    /// NumPy's or MATLAB's array.
    Array(Array),
}

impl Content {
    /// Detects the format from the content, and not from a file name.
    pub fn of(bytes: Vec<u8>, limit: Limit) -> Result<Self> {
        let bytes = unpacked(bytes, limit)?;
        Ok(match Array::parse(&bytes, limit)? {
            Some(array) => Self::Array(array),
            None => Self::Text(decode_text(&bytes)?),
        })
    }
}

/// A file's text or array.
pub fn read_content(path: &Path, limit: Limit) -> Result<Content> {
    Content::of(read_bytes(path, limit)?, limit).with_context(|| path.display().to_string())
}

/// A file's text, with `\n` for every line end. A workbook's rows are lines, with tabs between the cells.
pub fn read_text(path: &Path, limit: Limit) -> Result<String> {
    text_of(read_bytes(path, limit)?, limit).with_context(|| path.display().to_string())
}

fn text_of(bytes: Vec<u8>, limit: Limit) -> Result<String> {
    Ok(decode_text(&unpacked(bytes, limit)?)?)
}

/// `read_text` for a file whose words are shown to people, and the code page if one was guessed.
pub fn read_prose(path: &Path, limit: Limit) -> Result<(String, Option<&'static str>)> {
    let decode = |bytes| {
        let bytes = unpacked(bytes, limit)?;
        let text = decode_text(&bytes)?;
        let is_wide = Encoding::for_bom(&bytes).is_some() || bytes.contains(&0);
        if is_wide || str::from_utf8(&bytes).is_ok() {
            return anyhow::Ok((text, None));
        }
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(&bytes, true);
        let encoding = detector.guess(None, Utf8Detection::Deny);
        Ok((decode_text(encoding.decode(&bytes).0.as_bytes())?, Some(encoding.name())))
    };
    decode(read_bytes(path, limit)?).with_context(|| path.display().to_string())
}

/// A file's lines. Those of a pipe come as they arrive, unless it is packed or in a wide encoding.
pub fn read_lines(path: &Path) -> Result<impl Iterator<Item = Result<String>> + use<>> {
    let mut reader = open(path)?;
    let start = reader.fill_buf().with_context(|| cannot_read(path))?;
    let is_one_piece = start.iter().take(4).any(|&byte| byte == 0) || is_packed(start);
    let mut piece = move || {
        if is_one_piece {
            return Limit::DATA.read(&mut reader);
        }
        let mut line = Vec::new();
        Limit::LINE.check(Limit::LINE.cut(&mut reader).read_until(b'\n', &mut line)? as u64)?;
        Ok(line)
    };
    let pieces = std::iter::from_fn(move || match piece() {
        Ok(bytes) if bytes.is_empty() => None,
        bytes => Some(bytes.and_then(|bytes| text_of(bytes, Limit::DATA))),
    });
    Ok(pieces.flat_map(|text| {
        let (text, error) = text.map_or_else(|it| (String::new(), Some(Err(it))), |it| (it, None));
        lines_of(text).chain(error)
    }))
}

/// One at a time, as a list of short lines takes many times the memory of their text.
fn lines_of(text: String) -> impl Iterator<Item = Result<String>> {
    let mut start = 0;
    std::iter::from_fn(move || {
        let line = text.get(start..)?.lines().next()?;
        start += line.len() + 1;
        Some(Limit::LINE.check(line.len() as u64).map(|()| line.into()))
    })
}

fn cannot_read(path: &Path) -> String {
    format!("cannot read {}", path.display())
}
