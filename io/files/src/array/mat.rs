//! MAT-files of level 5, which MATLAB's `save` writes unless it is given -v7.3.
//!
//! No library is used, as none limits what it unpacks.

use anyhow::{Context, Result, bail, ensure};
use flate2::read::ZlibDecoder;

use super::{Array, Element, checked_shape};
use crate::Limit;

pub(super) const MAGIC: &[u8] = b"MATLAB 5.0 MAT-file";
const HEADER_BYTES: usize = 128;
const DAMAGED: &str = "this MAT-file is damaged or cut short";

const MATRIX: u32 = 14;
const COMPRESSED: u32 = 15;
const COMPLEX_FLAG: u32 = 0x800;

/// A run of data elements.
struct Elements<'a> {
    rest: &'a [u8],
    is_big_endian: bool,
}

impl<'a> Elements<'a> {
    fn take(&mut self, count: usize) -> Result<&'a [u8]> {
        self.rest.split_off(..count).context(DAMAGED)
    }

    fn word(&mut self) -> Result<u32> {
        let word = Element::Unsigned(4).read(self.take(4)?, self.is_big_endian).next();
        Ok(word.unwrap_or_default() as u32)
    }

    /// The next element's type and bytes.
    fn next(&mut self) -> Result<(u32, &'a [u8])> {
        let tag = self.word()?;
        // In the small data element format, the tag and up to four bytes of data share eight bytes.
        if let length @ 1.. = tag >> 16 {
            return Ok((tag & 0xFFFF, self.take(4)?.get(..length as usize).context(DAMAGED)?));
        }
        let length = self.word()? as usize;
        let bytes = self.take(length)?;
        if tag != COMPRESSED {
            self.take((length.next_multiple_of(8) - length).min(self.rest.len()))?;
        }
        Ok((tag, bytes))
    }

    /// The next element's numbers, if `is_sound` accepts their count. They may be stored in a
    /// narrower type than their array's.
    fn numbers(&mut self, is_sound: impl Fn(usize) -> bool) -> Result<Vec<f64>> {
        let (kind, bytes) = self.next()?;
        let element = match kind {
            1 | 3 | 5 => Element::Signed(1 << (kind / 2)),
            2 | 4 | 6 => Element::Unsigned(1 << (kind / 2 - 1)),
            7 => Element::Single,
            9 => Element::Double,
            12 => Element::Signed(8),
            13 => Element::Unsigned(8),
            _ => bail!(DAMAGED),
        };
        ensure!(is_sound(bytes.len() / element.bytes()), DAMAGED);
        Ok(element.read(bytes, self.is_big_endian).collect())
    }

    /// The variable that these make up, if it is an array of several numbers.
    fn variable(mut self) -> Result<Option<(String, Array)>> {
        let flags = self.numbers(|count| count == 2)?[0] as u32;
        // Double, single, and then each integer type with a sign and without.
        let class @ 6..=15 = flags & 0xFF else { return Ok(None) };
        let lengths = self.numbers(|count| count < 64)?.into_iter().rev();
        let lengths: Vec<_> = lengths.map(|length| length as u64).collect();
        let name = String::from_utf8_lossy(self.next()?.1).into_owned();
        if name.is_empty() || lengths.contains(&0) || lengths.iter().all(|&length| length == 1) {
            return Ok(None);
        }
        let is_complex = flags & COMPLEX_FLAG != 0;
        let width = 1 + usize::from(is_complex);
        let (shape, count) = checked_shape(&lengths, width)?;
        let mut numbers = self.numbers(|found| found == count / width)?;
        if is_complex {
            let pairs = numbers.into_iter().zip(self.numbers(|found| found == count / width)?);
            numbers = pairs.flat_map(<[f64; 2]>::from).collect();
        }
        let is_signed = class < 8 || class.is_multiple_of(2);
        Ok(Some((name, Array { shape, numbers, is_complex, is_signed }.transposed())))
    }
}

/// The file's only array. Scalars, text and structures beside it are ignored.
pub(super) fn parse(bytes: &[u8], limit: Limit) -> Result<Array> {
    let (header, rest) = bytes.split_at_checked(HEADER_BYTES).context(DAMAGED)?;
    let is_big_endian = header.ends_with(b"MI");
    let (mut elements, mut total) = (Elements { rest, is_big_endian }, 0);
    let mut found: Option<(String, Array)> = None;
    while !elements.rest.is_empty() {
        let unpacked;
        let (kind, rest) = match elements.next()? {
            (COMPRESSED, packed) => {
                unpacked = limit.read(ZlibDecoder::new(packed)).context("cannot unpack it")?;
                total += unpacked.len() as u64;
                limit.check(total)?;
                Elements { rest: &unpacked, is_big_endian }.next()?
            }
            plain => plain,
        };
        ensure!(kind == MATRIX, DAMAGED);
        if let Some((name, array)) = (Elements { rest, is_big_endian }).variable()? {
            if let Some((first, _)) = found {
                bail!(
                    "it has several arrays, such as {first:?} and {name:?}; save one of them alone"
                );
            }
            found = Some((name, array));
        }
    }
    let (_, array) = found.context(
        "this MAT-file has no plain array of numbers; take yours out of its structure, cell, table or fi object",
    )?;
    Ok(array)
}
