//! Where a run's checkpoint is kept.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use bittrue_files::{Limit, read_text, write_whole};
use bittrue_jobs::{BUILD, CheckpointTimer};
use bittrue_rtlgen::sha256;
use bittrue_testbench::cache_directory;

use crate::output::note;

/// The saved progress of a run.
pub trait Checkpoint: Default {
    fn parse(text: &str) -> Result<Self>;
    fn to_json(&self) -> String;
}

macro_rules! checkpoints {
    ($($kind:ty),*) => {$(
        impl Checkpoint for $kind {
            fn parse(text: &str) -> Result<Self> {
                let parsed = <$kind>::parse(text)?;
                Ok(parsed)
            }

            fn to_json(&self) -> String {
                <$kind>::to_json(self)
            }
        }
    )*};
}

checkpoints!(bittrue_studies::Checkpoint, bittrue_explore::Checkpoint);

pub struct Store {
    path: PathBuf,
    /// A checkpoint that the user named is kept after the run.
    is_users: bool,
    pace: CheckpointTimer,
}

impl Store {
    /// The user's file, or one in the cache that is named after the work and this program's build.
    pub fn new(given: Option<&Path>, work: String) -> Self {
        let own = || {
            let name = sha256(work + BUILD);
            let cache = cache_directory().unwrap_or_else(|_| std::env::temp_dir());
            cache.join("checkpoints").join(&name[..32]).with_extension("json")
        };
        Self {
            path: given.map_or_else(own, PathBuf::from),
            is_users: given.is_some(),
            pace: CheckpointTimer::default(),
        }
    }

    pub fn load<C: Checkpoint>(&self) -> Result<C> {
        let read = || {
            C::parse(&read_text(&self.path, Limit::DATA)?)
                .with_context(|| self.path.display().to_string())
        };
        if !self.is_users {
            return Ok(read().unwrap_or_default());
        }
        let checkpoint = if self.path.exists() { read()? } else { C::default() };
        // A file that cannot be written is better known now than after the run.
        self.save(&checkpoint).map(|()| checkpoint)
    }

    fn save(&self, checkpoint: &impl Checkpoint) -> Result<()> {
        write_whole(&self.path, checkpoint.to_json().as_bytes())
            .with_context(|| format!("cannot write {}", self.path.display()))
    }

    pub fn save_if_due(&self, checkpoint: &impl Checkpoint) {
        self.pace.save(|| self.save(checkpoint));
    }

    /// Keeps the checkpoint unless the run `is_safe`: complete, and written wherever it was wanted.
    pub fn finish(&self, checkpoint: &impl Checkpoint, is_safe: bool) -> Result<()> {
        if is_safe && !self.is_users {
            let _ = std::fs::remove_file(&self.path);
            return Ok(());
        }
        self.save(checkpoint)?;
        if !is_safe {
            note(format_args!("the same command resumes, from {}", self.path.display()));
        }
        Ok(())
    }
}
