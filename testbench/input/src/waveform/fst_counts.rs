//! Validates an FST file's counts against its length. The FST library allocates whatever they ask
//! for, and running out of memory cannot be caught.
//!
//! A block is its type in a byte, then its length in eight, which counts those eight too.

use std::fs::File;
use std::io::{self, BufReader, ErrorKind, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::{Path, PathBuf};

use bittrue_files::Temporary;
use flate2::read::{GzDecoder, ZlibDecoder};

use super::spooled;

const HEADER: u8 = 0;
const CHANGES: u8 = 1;
const BLACKOUTS: u8 = 2;
const GEOMETRY: u8 = 3;
const HIERARCHY_GZIP: u8 = 4;
const CHANGES_WITH_ALIASES: u8 = 5;
const HIERARCHY_LZ4: u8 = 6;
const HIERARCHY_LZ4_TWICE: u8 = 7;
const CHANGES_WITH_SIGNED_ALIASES: u8 = 8;
const WHOLE_FILE_GZIP: u8 = 254;
const SKIPPED: u8 = 255;

/// Deflate packs 1032 bytes into one at best, and LZ4 and FastLZ fewer.
const BEST_RATIO: u64 = 1100;
/// The size limit of anything that is unpacked in one piece.
const MAX_BYTES: u64 = 1 << 29;
const MAX_SIGNALS: u64 = 1 << 24;
const MAX_TIMES: u64 = 1 << 26;
/// The width of a signal whose values are strings.
const ANY_WIDTH: u64 = u32::MAX as u64;

/// A file whose blocks have sound counts.
pub(super) struct Counts {
    path: PathBuf,
    /// The content of a file that is packed as a whole.
    unpacked: Option<Temporary>,
    file: BufReader<File>,
    signals: u64,
    /// The blocks of value changes: each one's type, and its bytes after that.
    changes: Vec<(u8, Range<u64>)>,
}

/// What a block's index has for a signal.
#[derive(Clone, Copy)]
enum Chain {
    Empty,
    At(u64),
    AliasOf(usize),
}

fn require(holds: bool) -> io::Result<()> {
    holds.then_some(()).ok_or(ErrorKind::InvalidData.into())
}

fn at_most(most: u64, count: u64) -> io::Result<u64> {
    require(count <= most).map(|()| count)
}

fn unpacked_at_most(packed: u64, count: u64) -> io::Result<u64> {
    at_most(packed.saturating_mul(BEST_RATIO).min(MAX_BYTES), count)
}

fn bytes<const N: usize>(source: &mut impl Read) -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    source.read_exact(&mut bytes).map(|()| bytes)
}

fn word(source: &mut impl Read) -> io::Result<u64> {
    bytes(source).map(u64::from_be_bytes)
}

/// An unsigned LEB128 number, and its bits. No sound count has over 56.
fn varint_and_bits(source: &mut impl Read) -> io::Result<(u64, u32)> {
    let mut value = 0;
    for shift in (0..56).step_by(7) {
        let [byte] = bytes(source)?;
        value |= u64::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            return Ok((value, shift + 7));
        }
    }
    Err(ErrorKind::InvalidData.into())
}

fn varint(source: &mut impl Read) -> io::Result<u64> {
    varint_and_bits(source).map(|(value, _)| value)
}

impl Counts {
    pub(super) fn check(path: &Path) -> io::Result<Self> {
        let (mut file, mut unpacked) = (BufReader::new(File::open(path)?), None);
        if bytes(&mut file)? == [WHOLE_FILE_GZIP] {
            let (_, length) = (word(&mut file)?, word(&mut file)?);
            let copy = unpacked.insert(spooled(&mut GzDecoder::new(&mut file).take(length))?);
            file = BufReader::new(File::open(copy.path())?);
        }
        let (mut start, size) = (0, file.get_ref().metadata()?.len());
        let mut counts =
            Self { path: path.into(), unpacked, file, signals: 0, changes: Vec::new() };
        while start < size {
            let [kind] = bytes(counts.at(start)?)?;
            let length = word(&mut counts.file)?;
            if (kind, length) == (SKIPPED, 0) {
                break;
            }
            require((8..size - start).contains(&length))?;
            counts.check_block(kind, start + 1..start + 1 + length)?;
            start += 1 + length;
        }
        Ok(counts)
    }

    /// The file that the library is to read.
    pub(super) fn path(&self) -> &Path {
        self.unpacked.as_ref().map_or(&self.path, Temporary::path)
    }

    pub(super) fn signals(&self) -> usize {
        self.signals as usize
    }

    fn at(&mut self, place: u64) -> io::Result<&mut BufReader<File>> {
        self.file.seek(SeekFrom::Start(place))?;
        Ok(&mut self.file)
    }

    /// The file stands after the block's length.
    fn check_block(&mut self, kind: u8, block: Range<u64>) -> io::Result<()> {
        let length = block.end - block.start;
        let mut body = self.file.by_ref().take(length - 8);
        match kind {
            HEADER | SKIPPED => {}
            BLACKOUTS => drop(at_most(length, varint(&mut body)?)?),
            GEOMETRY => {
                let unpacked = unpacked_at_most(length, word(&mut body)?)?;
                self.signals = at_most(MAX_SIGNALS.min(unpacked), word(&mut body)?)?;
                let mut widths: Box<dyn Read> = match unpacked == body.limit() {
                    true => Box::new(body),
                    false => Box::new(BufReader::new(ZlibDecoder::new(body))),
                };
                for _ in 0..self.signals {
                    require(matches!(varint(&mut widths)?, 0..=0x100_0000 | ANY_WIDTH))?;
                }
            }
            HIERARCHY_GZIP | HIERARCHY_LZ4 => {
                unpacked_at_most(length, word(&mut body)?)?;
                require(kind == HIERARCHY_LZ4 || body.limit() >= 10)?;
            }
            HIERARCHY_LZ4_TWICE => {
                let unpacked = word(&mut body)?;
                unpacked_at_most(unpacked_at_most(length, varint(&mut body)?)?, unpacked)?;
            }
            CHANGES | CHANGES_WITH_ALIASES | CHANGES_WITH_SIGNED_ALIASES => {
                require(length >= 64)?;
                self.changes.push((kind, block));
            }
            _ => require(false)?,
        }
        Ok(())
    }

    /// Checks each block of value changes, and in it the chains of these signals.
    pub(super) fn check_chains(&mut self, signals: &[usize]) -> io::Result<()> {
        for (kind, block) in self.changes.clone() {
            // It ends in the chains' index, that one's length, the times, and their three counts.
            let length = block.end - block.start;
            let unpacked = word(self.at(block.end - 24)?)?;
            let times = at_most(length - 64, word(&mut self.file)?)?;
            at_most(MAX_TIMES.min(unpacked_at_most(times, unpacked)?), word(&mut self.file)?)?;
            let index_end = block.end - 32 - times;
            let index_start = index_end - at_most(length - 64 - times, word(self.at(index_end)?)?)?;

            // It starts with every signal's value, which is skipped, and the number of chains.
            let unpacked = varint(self.at(block.start + 32)?)?;
            let frame = at_most(length, varint(&mut self.file)?)?;
            unpacked_at_most(frame, unpacked)?;
            varint(&mut self.file)?;
            self.file.seek_relative(frame as i64)?;
            let count = at_most(self.signals, varint(&mut self.file)?)?;
            let base = at_most(index_start, self.file.stream_position()?)?;

            let mut index = Vec::new();
            self.at(index_start)?.take(index_end - index_start).read_to_end(&mut index)?;
            let chains = chains(&index, kind, count, index_start - base)?;
            let place = |signal: usize| match *chains.get(signal)? {
                Chain::AliasOf(other) => chains.get(other).copied(),
                own => Some(own),
            };
            for chain in signals.iter().filter_map(|&signal| place(signal)) {
                let Chain::At(offset) = chain else { continue };
                let next = chains.iter().find_map(|it| match *it {
                    Chain::At(other) if other > offset => Some(other),
                    _ => None,
                });
                let packed = next.unwrap_or(index_start - base) - offset;
                // Its unpacked length must end within it.
                unpacked_at_most(packed, varint(&mut self.at(base + offset)?.take(packed))?)?;
            }
        }
        Ok(())
    }
}

/// Reads an index of at most `count` chains, whose offsets rise and lie before `end`.
fn chains(mut index: &[u8], kind: u8, count: u64, end: u64) -> io::Result<Vec<Chain>> {
    let (mut chains, mut offset, mut alias) = (Vec::new(), 0, 0);
    while !index.is_empty() {
        let (code, bits) = varint_and_bits(&mut index)?;
        let signed = (code << (64 - bits)).cast_signed() >> (65 - bits);
        let (chain, repeats) = match (kind, code & 1) {
            (CHANGES_WITH_SIGNED_ALIASES, 1) if signed <= 0 => {
                alias = if signed < 0 { (-signed - 1) as usize } else { alias };
                (Chain::AliasOf(alias), 1)
            }
            (_, 1) => {
                require(code > 1)?;
                offset = at_most(end.min(u32::MAX.into()).saturating_sub(1), offset + (code >> 1))?;
                (Chain::At(offset), 1)
            }
            (CHANGES | CHANGES_WITH_ALIASES, _) if code == 0 => {
                (Chain::AliasOf(varint(&mut index)?.wrapping_sub(1) as usize), 1)
            }
            _ => (Chain::Empty, code >> 1),
        };
        chains.resize(at_most(count, chains.len() as u64 + repeats)? as usize, chain);
    }
    Ok(chains)
}
