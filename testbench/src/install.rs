//! Installing tools from their Python wheels into the cache, without root.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use crate::cache::cache_directory;
use crate::error::{At, Error, run};

pub(crate) fn python(tool: &str) -> Result<PathBuf, Error> {
    which::which("python3")
        .map_err(|_| Error::Tool(format!("{tool} needs Python 3 with pip, and there is none")))
}

/// The folder that holds `wheels`, which make up `tool`, and is named after the first. If it is
/// missing, they are installed after telling `install`; without that it is an error.
pub(crate) fn folder(
    tool: &str,
    wheels: &[&str],
    install: Option<&dyn Fn(&str)>,
) -> Result<PathBuf, Error> {
    let tools = cache_directory()?.join("tools");
    let target = tools.join(wheels[0].replace("==", "-"));
    if target.exists() {
        return Ok(target);
    }
    let say = install
        .ok_or_else(|| Error::Tool(format!("{tool} is missing; `bittrue setup` installs it")))?;
    let mut pip = Command::new(python(tool)?);
    say(&format!("installing {tool} with pip into {}", target.display()));
    fs::create_dir_all(&tools).at(&tools)?;
    // A temporary folder is closed to others, who may share the cache.
    let private = tempfile::tempdir_in(&tools).at(&tools)?;
    let staging = private.path().join("wheels");
    pip.args(["-m", "pip", "install", "--quiet", "--no-deps", "--only-binary=:all:"]).args(wheels);
    run(&format!("installing {tool} with pip"), pip.arg("--target").arg(&staging))?;
    // Another run may have installed it meanwhile, which is as good.
    match fs::rename(&staging, &target) {
        Err(error) if !target.exists() => Err(Error::Io(target, error)),
        _ => Ok(target),
    }
}
