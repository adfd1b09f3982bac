//! GTKWave's fast signal traces.

use std::convert::Infallible;
use std::fs::File;
use std::io::BufReader;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use fst_reader::{FstFilter, FstHierarchyEntry, FstReader, FstSignalHandle, FstSignalValue};

use super::fst_counts::Counts;
use super::{Declarations, Listener, Variable, Waveform, time_text};

const DAMAGED: &str = "this FST file is damaged, or the simulation ended before it was closed";
/// Progress is reported once in this many time steps.
const PROGRESS_STEPS: u64 = 1 << 16;

pub(super) struct Fst {
    reader: FstReader<BufReader<File>>,
    counts: Counts,
    variables: Vec<Variable>,
}

/// The FST library panics on a malformed file.
fn guarded<T, E: std::fmt::Debug>(read: impl FnOnce() -> Result<T, E>) -> Result<T> {
    bittrue_files::guarded(read).and_then(Result::ok).context(DAMAGED)
}

impl Fst {
    pub(super) fn new(path: &Path) -> Result<Self> {
        let counts = guarded(|| Counts::check(path))?;
        let file = File::open(counts.path())?;
        let mut reader = guarded(|| FstReader::open(BufReader::new(file)))?;
        let (mut header, mut outcome) = (Declarations::default(), Ok(()));
        let mut take = |entry| match entry {
            FstHierarchyEntry::Scope { name, .. } => header.enter(name),
            FstHierarchyEntry::UpScope => {
                header.leave();
                Ok(())
            }
            FstHierarchyEntry::Var { name, length: length @ 1..=0x40_0000, handle, .. } => {
                ensure!(handle.get_index() < counts.signals(), DAMAGED);
                header.declare(&name, length as usize, handle.get_index())
            }
            _ => Ok(()),
        };
        guarded(|| {
            reader.read_hierarchy(|entry| {
                if outcome.is_ok() {
                    outcome = take(entry);
                }
            })
        })?;
        outcome.map(|()| Self { reader, counts, variables: header.variables })
    }
}

impl Waveform for Fst {
    fn variables(&self) -> &[Variable] {
        &self.variables
    }

    fn play(&mut self, listener: &mut Listener) -> Result<()> {
        guarded(|| self.counts.check_chains(&listener.keys()))?;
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
