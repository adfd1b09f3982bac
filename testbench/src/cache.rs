//! Folders for what is kept between runs, and for what is not.

use std::env;
use std::ffi::OsString;
use std::fs::{self, File};
use std::path::{Path, PathBuf};

use bittrue_rtlgen::sha256;
use tempfile::TempDir;

use crate::error::{At, Error};

/// Where tools and their results are kept: `$BITTRUE_CACHE`, or the user's cache folder.
pub fn cache_directory() -> Result<PathBuf, Error> {
    let chosen = variable("BITTRUE_CACHE")
        .map(PathBuf::from)
        .or_else(|| Some(dirs::cache_dir()?.join("bittrue")));
    let chosen = chosen.ok_or_else(|| {
        Error::Tool("there is no home folder; set BITTRUE_CACHE to a folder".into())
    })?;
    std::path::absolute(&chosen).at(chosen)
}

pub(crate) fn variable(name: &str) -> Option<OsString> {
    env::var_os(name).filter(|value| !value.is_empty())
}

pub(crate) fn scratch_directory() -> Result<TempDir, Error> {
    tempfile::Builder::new().prefix("bittrue-").tempdir().at(std::env::temp_dir())
}

/// The cache's file for `key`, made by `make` if it is missing.
pub(crate) fn cached(
    name: &str,
    key: &str,
    make: impl FnOnce(&Path) -> Result<(), Error>,
) -> Result<PathBuf, Error> {
    let directory = cache_directory()?.join("builds");
    let path = directory.join(format!("{name}-{}", &sha256(key)[..32]));
    fs::create_dir_all(&directory).at(&directory)?;
    made_once(&path, make)?;
    Ok(path)
}

/// Has `make` write what becomes `path`, if that is missing. Runs that share the cache wait for
/// each other, and never see half a file.
pub(crate) fn made_once(
    path: &Path,
    make: impl FnOnce(&Path) -> Result<(), Error>,
) -> Result<(), Error> {
    if path.exists() {
        return Ok(());
    }
    let [lock_path, partial] = ["lock", "partial"].map(|it| path.with_added_extension(it));
    // Another user's lock can only be read, which is enough to hold it.
    let lock = File::create(&lock_path).or_else(|error| File::open(&lock_path).or(Err(error)));
    let lock = lock.at(&lock_path)?;
    lock.lock().at(&lock_path)?;
    if !path.exists() {
        let _ = fs::remove_file(&partial);
        make(&partial)?;
        fs::rename(&partial, path).at(path)?;
    }
    Ok(())
}
