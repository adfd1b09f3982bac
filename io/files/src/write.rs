//! Atomic file writes.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use crate::temporary::Temporary;

/// How the name of a file that is still being written starts.
const PREFIX: &str = ".tmp";

/// New content beside the file that it is to replace. If it is dropped, nothing has changed.
pub struct Staged(Option<(Temporary, PathBuf)>);

impl Staged {
    /// Makes the folder of `path` if need be. A pipe or a device is written to at once.
    pub fn new(path: &Path, bytes: &[u8]) -> io::Result<Self> {
        Self::with(path, PREFIX, |file| file.write_all(bytes))
    }

    pub(crate) fn with(
        path: &Path,
        prefix: &str,
        write: impl FnOnce(&mut File) -> io::Result<()>,
    ) -> io::Result<Self> {
        let old = fs::metadata(path).ok();
        if is_stream(path) {
            write(&mut File::options().append(true).open(path)?)?;
            return Ok(Self(None));
        }
        // A symbolic link is kept, and its target is replaced.
        let target = fs::canonicalize(path)
            .or_else(|_| fs::read_link(path).map(|target| path.with_file_name(target)))
            .unwrap_or(path.into());
        let folder = target.parent().ok_or(ErrorKind::InvalidInput)?;
        fs::create_dir_all(folder)?;
        let (mut file, temporary) = Temporary::file_in(folder, prefix)?;
        write(&mut file)?;
        old.map_or(Ok(()), |old| file.set_permissions(old.permissions()))?;
        Ok(Self(Some((temporary, target))))
    }

    /// Renames it over the target.
    pub fn commit(self) -> io::Result<()> {
        self.rename()
    }

    pub(crate) fn rename(&self) -> io::Result<()> {
        self.0.as_ref().map_or(Ok(()), |(new, target)| fs::rename(new.path(), target))
    }
}

/// Whether `path` is there but no file, or stands for one that is open already.
pub fn is_stream(path: &Path) -> bool {
    let open_files = ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"];
    open_files.iter().any(|it| path.starts_with(it)) || path.exists() && !path.is_file()
}

/// Writes one file, which is the old one or the new one even after a power cut.
pub fn write_whole(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let write = |file: &mut File| {
        file.write_all(bytes)?;
        if file.metadata()?.is_file() { file.sync_data() } else { Ok(()) }
    };
    Staged::with(path, PREFIX, write)?.commit()
}
