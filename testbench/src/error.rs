//! Why a simulation could not be run. A wrong result is no error, but a `Mismatch`.

use std::io;
use std::path::{Path, PathBuf};
use std::process::Command;

/// A missing tool, RTL that does not compile, or a file that cannot be used.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A tool is missing or unusable. The message says how to get it.
    #[error("{0}")]
    Tool(String),
    /// A tool ran and failed.
    #[error("{task} failed:\n{log}")]
    Failed {
        /// What it was doing.
        task: String,
        /// The start of what it printed.
        log: String,
    },
    /// A file or a program could not be used.
    #[error("{0}: {1}")]
    Io(PathBuf, io::Error),
    /// The RTL could not be written out.
    #[error(transparent)]
    Folder(#[from] bittrue_rtlgen::FolderError),
}

/// Adds the path that an I/O error is about.
pub(crate) trait At<T> {
    fn at(self, path: impl AsRef<Path>) -> Result<T, Error>;
}

impl<T> At<T> for io::Result<T> {
    fn at(self, path: impl AsRef<Path>) -> Result<T, Error> {
        self.map_err(|error| Error::Io(path.as_ref().into(), error))
    }
}

/// Runs `command`, and returns its standard output.
pub(crate) fn run(task: &str, command: &mut Command) -> Result<String, Error> {
    let output = command.output().at(command.get_program())?;
    if output.status.success() {
        return Ok(String::from_utf8_lossy(&output.stdout).into());
    }
    let printed = if output.stderr.is_empty() { &output.stdout } else { &output.stderr };
    // Verilator's warnings would push its errors out of sight.
    let printed = String::from_utf8_lossy(printed);
    let from_error = &printed[printed.find("%Error").unwrap_or(0)..];
    let log = from_error.lines().take(30).collect::<Vec<_>>().join("\n");
    Err(Error::Failed {
        task: task.into(),
        log: if log.is_empty() { output.status.to_string() } else { log },
    })
}
