//! Result files: each is written whole, and replaces only an earlier result.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use bittrue_files::{Limit, Staged, read_bytes, write_whole};
use clap::Args;

use super::kind::Kind;

#[derive(Args, Clone, Copy)]
pub struct Overwrite {
    /// Replace files even if bittrue did not write them, or they were edited since
    #[arg(long)]
    pub force: bool,
}

/// Where a result goes, if it is wanted.
pub struct Destination {
    path: Option<PathBuf>,
    kind: Kind,
    force: bool,
}

impl Overwrite {
    /// `reserve` for one of the files of `--out`.
    pub fn reserve_in(self, folder: &Option<PathBuf>, name: &str) -> Result<Destination> {
        self.reserve(folder.as_ref().map(|folder| folder.join(name)).as_deref(), Kind::of(name))
    }

    /// A file that is in the way, or cannot be written, is better known before a long run than after it.
    pub fn reserve(self, path: Option<&Path>, kind: Kind) -> Result<Destination> {
        let destination = Destination { path: path.map(PathBuf::from), kind, force: self.force };
        if let Some(path) = path.filter(|path| !is_stream(path)) {
            destination.check(path)?;
            Staged::new(path, b"").with_context(|| cannot_write(path))?;
        }
        Ok(destination)
    }
}

impl Destination {
    pub fn is_wanted(&self) -> bool {
        self.path.is_some()
    }

    pub fn save(&self, text: impl FnOnce() -> Result<String>) -> Result<()> {
        let Some(path) = &self.path else { return Ok(()) };
        let text = self.kind.stamped(text()?);
        self.check(path)?;
        write_whole(path, text.as_bytes()).with_context(|| cannot_write(path))
    }

    fn check(&self, path: &Path) -> Result<()> {
        let is_free = || {
            let old = read_bytes(&Path::new(".").join(path), Limit::DATA);
            old.is_ok_and(|old| old.is_empty() || self.kind.is_untouched(&old))
        };
        ensure!(
            self.force || !path.is_file() || is_stream(path) || is_free(),
            "{} has content that bittrue did not write there; choose another name, or pass --force to replace it",
            path.display()
        );
        Ok(())
    }
}

fn is_stream(path: &Path) -> bool {
    bittrue_files::is_stream(path) && !path.is_dir()
}

fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}
