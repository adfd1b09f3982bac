//! GTKWave's fast signal traces.

use std::convert::Infallible;
use std::fs::File;
use std::io::BufReader;
use std::path::Path;

use anyhow::{Result, anyhow};
use fst_reader::{FstFilter, FstHierarchyEntry, FstReader, FstSignalHandle, FstSignalValue};

use super::{Listener, Variable, Waveform, declared, time_text};

/// Progress is told once in this many time steps.
const PROGRESS_STEPS: u64 = 1 << 16;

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

impl Fst {
    pub(super) fn new(path: &Path) -> Result<Self> {
        let file = BufReader::new(File::open(path)?);
        let mut reader = guarded(|| FstReader::open(file))?;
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
