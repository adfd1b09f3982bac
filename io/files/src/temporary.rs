//! Temporary files and folders, which are removed even if a signal ends the program.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// All temporary paths that exist. The lock is also held while files are renamed into their places.
static LIVE: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());

/// A file or a folder that is removed when this is dropped.
#[derive(Debug)]
pub struct Temporary(PathBuf);

fn live() -> MutexGuard<'static, BTreeSet<PathBuf>> {
    LIVE.lock().unwrap_or_else(PoisonError::into_inner)
}

fn remove(path: &Path) {
    let _ = fs::remove_file(path).or_else(|_| fs::remove_dir_all(path));
}

impl Temporary {
    /// An empty folder in `parent`.
    pub fn folder_in(parent: &Path) -> io::Result<Self> {
        let mut live = live();
        let path = tempfile::Builder::new().prefix("bittrue-").tempdir_in(parent)?.keep();
        live.insert(path.clone());
        Ok(Self(path))
    }

    /// An empty file in `parent`, whose name starts with `prefix`.
    pub fn file_in(parent: &Path, prefix: &str) -> io::Result<(File, Self)> {
        let mut live = live();
        let made =
            tempfile::Builder::new().prefix(prefix).make_in(parent, |path| File::create_new(path));
        let (file, path) = made?.keep()?;
        live.insert(path.clone());
        Ok((file, Self(path)))
    }

    /// Where it is.
    pub fn path(&self) -> &Path {
        &self.0
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        let mut live = live();
        remove(&self.0);
        live.remove(&self.0);
    }
}

/// Runs `work`, which `exit_tidily` then waits for. It must neither make nor drop a `Temporary`.
pub(crate) fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    let _held = live();
    work()
}

/// Ends the program at once, but leaves no temporary file and no half-replaced folder.
pub fn exit_tidily(status: i32) -> ! {
    let live = live();
    live.iter().for_each(|path| remove(path));
    std::process::exit(status)
}
