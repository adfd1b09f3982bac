//! The cache, and scratch folders.

use std::env;
use std::ffi::OsString;
use std::fs::{self, File};
use std::path::{Path, PathBuf};

use bittrue_files::{Temporary, sha256, write_whole};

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

pub(crate) fn scratch_directory() -> Result<Temporary, Error> {
    Temporary::folder_in(&env::temp_dir()).at(env::temp_dir())
}

/// The cache's file for `key`, made by `make` if it is missing or damaged.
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

/// Has `make` write what becomes `path`, unless that is there with the sum that is noted beside it.
/// Runs that share the cache wait for each other, and never see half a file.
pub(crate) fn made_once(
    path: &Path,
    make: impl FnOnce(&Path) -> Result<(), Error>,
) -> Result<(), Error> {
    let [lock_path, partial, sum_path] =
        ["lock", "partial", "sha256"].map(|it| path.with_added_extension(it));
    let is_intact = || {
        let (content, sum) = (fs::read(path).ok()?, fs::read_to_string(&sum_path).ok()?);
        (sha256(content) == sum).then_some(())
    };
    if is_intact().is_some() {
        return Ok(());
    }
    // Another user's lock file is read-only, which is enough for locking.
    let lock = File::create(&lock_path).or_else(|error| File::open(&lock_path).or(Err(error)));
    let lock = lock.at(&lock_path)?;
    lock.lock().at(&lock_path)?;
    if is_intact().is_none() {
        let _ = fs::remove_file(&partial);
        make(&partial)?;
        let sum = sha256(fs::read(&partial).at(&partial)?);
        fs::rename(&partial, path).at(path)?;
        write_whole(&sum_path, sum.as_bytes()).at(sum_path)?;
    }
    Ok(())
}
