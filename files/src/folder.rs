//! A set of generated files, and writing it without harm to a user's own.

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};
use std::{fs, io, iter};

use serde::Deserialize;
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use crate::write::Staged;

const MANIFEST: &str = "manifest.json";
const GENERATOR: &str = "bittrue";
/// The version of the manifest and of the files that it describes.
const FORMAT: u32 = 1;

/// Why a folder was not written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum FolderError {
    /// A file in the way was edited, or is not ours.
    #[error(
        "{0} has content that bittrue did not write; choose another folder, or pass --force to replace it"
    )]
    WouldOverwrite(PathBuf),
    /// The file system refused.
    #[error("cannot write {0}: {1}")]
    Io(PathBuf, io::Error),
}

/// Files by relative path, and a manifest that describes them and holds their SHA-256 sums.
#[derive(Clone, Debug)]
pub struct Folder {
    description: Value,
    files: BTreeMap<String, Vec<u8>>,
}

#[derive(Deserialize)]
struct OldManifest {
    generator: String,
    files: BTreeMap<String, String>,
}

impl Folder {
    /// `description` is an object, whose members go into the manifest.
    pub fn new(description: Value) -> Self {
        Self { description, files: BTreeMap::new() }
    }

    /// Adds a file.
    pub fn add(&mut self, path: impl Into<String>, content: impl Into<Vec<u8>>) {
        self.files.insert(path.into(), content.into());
    }

    /// A file's content.
    pub fn file(&self, path: &str) -> Option<&[u8]> {
        self.files.get(path).map(Vec::as_slice)
    }

    /// The manifest.
    pub fn manifest(&self) -> Value {
        let mut manifest = json!({ "format": FORMAT, "generator": GENERATOR });
        for (key, value) in self.description.as_object().into_iter().flatten() {
            manifest[key] = value.clone();
        }
        manifest["files"] =
            self.files.iter().map(|(path, content)| (path.clone(), sha256(content))).collect();
        manifest
    }

    /// Writes the files into `directory`. Those of an earlier call are replaced or removed if they
    /// are unchanged. Any other file in the way is an error before anything is written, unless
    /// `force` is set.
    pub fn write(&self, directory: &Path, force: bool) -> Result<(), FolderError> {
        let manifest = format!("{:#}\n", self.manifest()).into_bytes();
        let read = |name: &str| fs::read(directory.join(name)).ok();
        let old =
            read(MANIFEST).and_then(|bytes| serde_json::from_slice::<OldManifest>(&bytes).ok());
        let old = old.filter(|old| old.generator == GENERATOR).map(|old| old.files);
        let is_ours = |name: &str, bytes: &[u8]| {
            old.as_ref()
                .is_some_and(|sums| name == MANIFEST || sums.get(name) == Some(&sha256(bytes)))
        };
        let files = || {
            self.files
                .iter()
                .map(|(name, content)| (name.as_str(), content))
                .chain(iter::once((MANIFEST, &manifest)))
        };
        for (name, content) in files() {
            let is_free = match read(name) {
                Some(bytes) => bytes == *content || is_ours(name, &bytes),
                None => !directory.join(name).exists(),
            };
            if !force && !is_free {
                return Err(FolderError::WouldOverwrite(directory.join(name)));
            }
        }
        // A full disk then leaves the folder as it was.
        let failed = |name: &str, error| FolderError::Io(directory.join(name), error);
        let stage = |(name, content): (&str, &Vec<u8>)| {
            Staged::new(&directory.join(name), content).map_err(|error| failed(name, error))
        };
        for (staged, (name, _)) in
            files().map(stage).collect::<Result<Vec<_>, _>>()?.into_iter().zip(files())
        {
            staged.commit().map_err(|error| failed(name, error))?;
        }
        for name in
            old.iter().flat_map(BTreeMap::keys).filter(|name| !self.files.contains_key(*name))
        {
            let is_inside =
                Path::new(name).components().all(|part| matches!(part, Component::Normal(_)));
            if is_inside
                && name != MANIFEST
                && read(name).is_some_and(|bytes| is_ours(name, &bytes))
            {
                fs::remove_file(directory.join(name)).map_err(|error| failed(name, error))?;
            }
        }
        Ok(())
    }
}

/// The SHA-256 sum of `bytes`, in hex.
pub fn sha256(bytes: impl AsRef<[u8]>) -> String {
    hex::encode(Sha256::digest(bytes))
}
