//! GTKWave's fast signal traces.

use std::convert::Infallible;
use std::fs::File;
use std::io::{self, BufReader, ErrorKind, Read, Seek, SeekFrom};
use std::path::Path;

use anyhow::{Result, anyhow};
use fst_reader::{FstFilter, FstHierarchyEntry, FstReader, FstSignalHandle, FstSignalValue};

use super::{Listener, Variable, Waveform, declared, time_text};

/// Progress is told once in this many time steps.
const PROGRESS_STEPS: u64 = 1 << 16;

/// Types of block.
const GEOMETRY: u64 = 3;
const TWICE_PACKED: u64 = 7;
const UNFINISHED: u64 = 255;

pub(super) struct Fst {
    reader: FstReader<BufReader<File>>,
    variables: Vec<Variable>,
}

/// The library asserts what it expects of a file.
fn guarded<T, E: std::fmt::Debug>(read: impl FnOnce() -> Result<T, E>) -> Result<T> {
    bittrue_files::guarded(read).and_then(Result::ok).ok_or_else(|| {
        anyhow!("this FST file is damaged, or the simulation ended before it was closed")
    })
}

/// The library reserves what a file's counts ask for, and a lack of memory cannot be caught.
fn check_counts(file: &mut File) -> io::Result<()> {
    let (mut start, size) = (0, file.metadata()?.len());
    let mut word = |place: u64| {
        let mut bytes = [0; 8];
        file.seek(SeekFrom::Start(place)).and_then(|_| file.read_exact(&mut bytes))?;
        io::Result::Ok(u64::from_be_bytes(bytes))
    };
    let at_most =
        |most: u64, count: u64| (count <= most).then_some(count).ok_or(ErrorKind::InvalidData);
    // A block is its type in a byte, and its length in eight.
    while start + 9 <= size {
        let (kind, length) = (word(start)? >> 56, word(start + 1)?);
        if kind == UNFINISHED {
            break;
        }
        let end = start + 1 + at_most(size - start - 1, length.max(8))?;
        // No method packs better than this, unless it is applied twice.
        let unpacked = length.saturating_mul(if kind == TWICE_PACKED { 1 << 16 } else { 1100 });
        let counts = match kind {
            GEOMETRY => vec![start + 9, start + 17],
            // The hierarchy, and the whole file in gzip.
            4 | 6 | TWICE_PACKED | 254 => vec![start + 9],
            // Value changes end in the lengths of their chains, and their times.
            1 | 5 | 8 => {
                let times = end.saturating_sub(24);
                let chains = times.saturating_sub(at_most(length, word(times + 8)?)? + 8);
                vec![times, times + 16, chains]
            }
            _ => Vec::new(),
        };
        for place in counts {
            at_most(unpacked, word(place)?)?;
        }
        start = end;
    }
    file.rewind()
}

impl Fst {
    pub(super) fn new(path: &Path) -> Result<Self> {
        let mut file = File::open(path)?;
        guarded(|| check_counts(&mut file))?;
        let mut reader = guarded(|| FstReader::open(BufReader::new(file)))?;
        let (mut scopes, mut variables) = (Vec::new(), Vec::new());
        guarded(|| {
            reader.read_hierarchy(|entry| match entry {
                FstHierarchyEntry::Scope { name, .. } => scopes.push(name),
                FstHierarchyEntry::UpScope => drop(scopes.pop()),
                FstHierarchyEntry::Var { name, length: length @ 1..=0x40_0000, handle, .. } => {
                    variables.push(declared(&scopes, &name, length as usize, handle.get_index()));
                }
                _ => {}
            })
        })?;
        Ok(Self { reader, variables })
    }
}

impl Waveform for Fst {
    fn variables(&self) -> &[Variable] {
        &self.variables
    }

    fn play(&mut self, listener: &mut Listener) -> Result<()> {
        let filter = FstFilter::filter_signals(
            listener.keys().into_iter().map(FstSignalHandle::from_index).collect(),
        );
        let (end, mut time, mut steps) = (self.reader.get_header().end_time, 0, 0);
        guarded(|| {
            self.reader.read_signals(&filter, |now, handle, value| {
                if now != time {
                    listener.sampler.settle(std::mem::replace(&mut time, now));
                    steps += 1;
                    if steps % PROGRESS_STEPS == 0 {
                        (listener.progress)(now as f64 / end as f64);
                    }
                }
                let digits = if let FstSignalValue::String(digits) = value { digits } else { b"x" };
                listener.change(handle.get_index(), digits);
                Ok::<_, Infallible>(())
            })
        })?;
        listener.sampler.settle(time);
        Ok(())
    }

    fn when(&self, time: u64) -> String {
        time_text(time, Some(self.reader.get_header().timescale_exponent.into()))
    }
}
