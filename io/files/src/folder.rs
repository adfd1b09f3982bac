//! The files that one command writes, and their manifest.

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use crate::place::Place;

pub(crate) const GENERATOR: &str = "bittrue";
/// The version of the manifest and of the files that it describes.
const FORMAT: u32 = 1;

/// Why a folder was not written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum FolderError {
    /// An existing file was edited, or was not written by bittrue.
    #[error(
        "{0} has content that bittrue did not write; choose another place, or pass --force to replace it"
    )]
    WouldOverwrite(PathBuf),
    /// The folder holds what another command wrote.
    #[error(
        "{0} holds the output of `bittrue {1}`; choose another folder, or pass --force to write beside it"
    )]
    Taken(PathBuf, String),
    /// An I/O error.
    #[error("cannot write {0}: {1}")]
    Io(PathBuf, io::Error),
}

/// Files by relative path, and a manifest that describes them and holds their SHA-256 sums.
#[derive(Clone, Debug)]
pub struct Folder {
    pub(crate) description: Value,
    pub(crate) files: BTreeMap<String, Vec<u8>>,
    pub(crate) stubs: BTreeSet<String>,
}

impl Folder {
    /// `description` is an object, whose members go into the manifest. Its `command` says whose the
    /// folder is, and `"interrupted": true` marks the result of a run that was cut short.
    pub fn new(description: Value) -> Self {
        Self { description, files: BTreeMap::new(), stubs: BTreeSet::new() }
    }

    /// Adds a file.
    pub fn add(&mut self, path: impl Into<String>, content: impl Into<Vec<u8>>) {
        self.files.insert(path.into(), content.into());
    }

    /// Adds a file for the user to fill in. Once that is edited, not even `force` replaces it.
    pub fn add_stub(&mut self, path: &str, content: impl Into<Vec<u8>>) {
        self.stubs.insert(path.into());
        self.add(path, content);
    }

    /// A file's content.
    pub fn file(&self, path: &str) -> Option<&[u8]> {
        self.files.get(path).map(Vec::as_slice)
    }

    /// The manifest. Its last member is the sum of the others.
    pub fn manifest(&self) -> Value {
        let mut manifest = json!({ "format": FORMAT, "generator": GENERATOR });
        for (key, value) in self.description.as_object().into_iter().flatten() {
            manifest[key] = value.clone();
        }
        manifest["files"] =
            self.files.iter().map(|(path, content)| (path.clone(), sha256(content))).collect();
        sealed(manifest)
    }

    /// Writes the files into `directory`, by the rules of [`Place::write`].
    pub fn write(&self, directory: &Path, force: bool) -> Result<(), FolderError> {
        Place::folder(directory, force).write(self).map(drop)
    }
}

/// The SHA-256 sum of `bytes`, in hex.
pub fn sha256(bytes: impl AsRef<[u8]>) -> String {
    hex::encode(Sha256::digest(bytes))
}

/// A JSON object, with the sum of its members as a last one.
pub fn sealed(mut object: Value) -> Value {
    object["sha256"] = sha256(object.to_string()).into();
    object
}

/// Takes the sum out of a `sealed` object, and says whether it is right. `None` if there is none.
pub fn unseal(object: &mut Value) -> Option<bool> {
    let sum = object.as_object_mut()?.shift_remove("sha256")?;
    Some(sum == sha256(object.to_string()))
}
