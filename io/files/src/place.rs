//! Writes a command's output to disk. It recognises bittrue's own files by their SHA-256 checksums,
//! and replaces or removes no others.

use std::collections::BTreeSet;
use std::fmt;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Component, Path, PathBuf};

use serde_json::Value;

use crate::folder::{Folder, FolderError, GENERATOR, sha256, unseal};
use crate::limit::Limit;
use crate::temporary::uninterrupted;
use crate::write::Staged;

const MANIFEST: &str = "manifest.json";
/// The name prefixes of staged files. While the folder is locked, any such file is left from a killed run.
const STAGED: [&str; 2] = [".tmp-bittrue-file-", ".tmp-bittrue-manifest-"];

/// What the content of a file shows of its origin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// It is empty, or carries its own sum and matches it.
    Ours,
    /// It looks like bittrue's output, but has no checksum that would reveal an edit.
    Plausible,
    /// It is not bittrue's, or has been edited.
    Foreign,
}

/// A step that was taken or skipped to protect existing files.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notice {
    /// A stub that the user has filled in was left as it is.
    KeptStub(PathBuf),
    /// A result with an unknown checksum was backed up to this path.
    SetAside(PathBuf),
    /// Nothing was written: the run was interrupted, and this file is from a finished one.
    KeptFinished(PathBuf),
    /// The number of unchanged files of the last run that were removed, because this run does not write them.
    Removed(usize),
}

impl fmt::Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::KeptStub(path) => {
                write!(
                    f,
                    "{} is yours, and is left as it is; check that its ports fit",
                    path.display()
                )
            }
            Self::Removed(count) => write!(f, "removed {count} files that only the last run had"),
            Self::SetAside(path) => write!(
                f,
                "the earlier result may have been edited, and is kept as {}",
                path.display()
            ),
            Self::KeptFinished(path) => write!(
                f,
                "{} is from a finished run, and is not replaced by an interrupted one",
                path.display()
            ),
        }
    }
}

type Inspector = Box<dyn Fn(&str, &[u8]) -> Origin + Send + Sync>;

/// Where a [`Folder`] goes.
pub struct Place {
    directory: PathBuf,
    /// Set if the place is one file, which the folder's only file goes to whatever its name.
    only_file: Option<PathBuf>,
    manifest: PathBuf,
    force: bool,
    inspect: Inspector,
}

/// What earlier runs have left in a place.
#[derive(Default)]
struct PreviousRun {
    /// Null if there is none.
    manifest: Value,
    /// Whether the manifest is absent, or is bittrue's and unchanged.
    is_replaceable: bool,
    /// Each file name, with a checksum that a manifest recorded for it.
    sums: BTreeSet<(String, String)>,
}

/// What to do with an existing file.
#[derive(Clone, Copy, PartialEq)]
enum Action {
    Replaced,
    SetAside,
    Kept,
}

impl Place {
    /// A folder, with its manifest in it. With `force`, files in the way are replaced.
    pub fn folder(directory: &Path, force: bool) -> Self {
        Self {
            directory: directory.into(),
            only_file: None,
            manifest: directory.join(MANIFEST),
            force,
            inspect: Box::new(|_, _| Origin::Foreign),
        }
    }

    /// A single file. Its manifest goes into the folder `manifests`, if that can be written.
    pub fn file(path: &Path, manifests: &Path, force: bool) -> Self {
        let whole = std::path::absolute(path).unwrap_or(path.into());
        let name = sha256(whole.as_os_str().as_encoded_bytes());
        Self {
            only_file: Some(path.into()),
            manifest: manifests.join(&name[..32]).with_extension("json"),
            ..Self::folder(whole.parent().unwrap_or(&whole), force)
        }
    }

    /// `inspect` judges a file by its name and content, where the manifest does not vouch for it.
    pub fn inspecting(
        self,
        inspect: impl Fn(&str, &[u8]) -> Origin + Send + Sync + 'static,
    ) -> Self {
        Self { inspect: Box::new(inspect), ..self }
    }

    /// Fails where `write` would for files with the names of `folder`'s, and writes none.
    pub fn check(&self, folder: &Folder) -> Result<(), FolderError> {
        let (is_new, _lock) = (!self.directory.exists(), self.lock()?);
        self.actions(folder, &self.previous_run())?;
        let tried = |name: &String| stage(&self.path(name), STAGED[0], b"").map(drop);
        folder.files.keys().try_for_each(tried)?;
        if is_new {
            let _ = fs::remove_dir(&self.directory);
        }
        Ok(())
    }

    /// Writes all of `folder`, or nothing. What the same command wrote here before is replaced or
    /// removed if it is unchanged. Any other file in the way is an error.
    pub fn write(&self, folder: &Folder) -> Result<Vec<Notice>, FolderError> {
        let lock = self.lock()?;
        let previous_run = self.previous_run();
        if let Some(finished) = self.finished_result(folder, &previous_run) {
            return Ok(vec![Notice::KeptFinished(finished)]);
        }
        let actions = self.actions(folder, &previous_run)?;
        let leftovers = if lock.is_some() { self.leftovers(folder) } else { Vec::new() };

        // All is staged first, so that a full disk leaves the place as it was.
        let (mut staged, mut backups, mut notices) = (Vec::new(), Vec::new(), Vec::new());
        for ((name, content), action) in folder.files.iter().zip(actions) {
            let path = self.path(name);
            match action {
                Action::Kept => notices.push(Notice::KeptStub(path.clone())),
                Action::SetAside => backups.push((path.clone(), backup_name(&path))),
                Action::Replaced => {}
            }
            if action != Action::Kept {
                staged.push((stage(&path, STAGED[0], content)?, path));
            }
        }
        let manifest = format!("{:#}\n", folder.manifest());
        match stage(&self.manifest, STAGED[1], manifest.as_bytes()) {
            Err(_) if self.only_file.is_some() => {}
            manifest => staged.push((manifest?, self.manifest.clone())),
        }

        let outdated = self.outdated(folder, &previous_run);
        uninterrupted(|| {
            for (path, backup) in &backups {
                fs::copy(path, backup).map_err(failed(backup))?;
            }
            outdated.iter().try_for_each(|path| fs::remove_file(path).map_err(failed(path)))?;
            staged.iter().try_for_each(|(file, path)| file.rename().map_err(failed(path)))
        })?;
        leftovers.iter().for_each(|path| drop(fs::remove_file(path)));
        notices.extend(backups.into_iter().map(|(_, backup)| Notice::SetAside(backup)));
        notices.extend((!outdated.is_empty()).then_some(Notice::Removed(outdated.len())));
        Ok(notices)
    }

    fn path(&self, name: &str) -> PathBuf {
        self.only_file.clone().unwrap_or_else(|| self.directory.join(name))
    }

    /// Makes the folder, and keeps other runs out of it. Some network file systems have no locks.
    fn lock(&self) -> Result<Option<File>, FolderError> {
        let named = self.only_file.as_ref().unwrap_or(&self.directory);
        loop {
            fs::create_dir_all(&self.directory).map_err(failed(named))?;
            let lock = File::open(&self.directory).ok().filter(|folder| folder.lock().is_ok());
            // Another run's `check` may have removed it meanwhile.
            if self.directory.exists() {
                return Ok(lock);
            }
        }
    }

    fn previous_run(&self) -> PreviousRun {
        let read_own_manifest = |path: &Path| {
            let manifest: Value = serde_json::from_slice(&read(path)?).ok()?;
            (manifest["generator"] == GENERATOR).then_some(manifest)
        };
        let mut previous_run =
            PreviousRun { is_replaceable: !self.manifest.exists(), ..PreviousRun::default() };
        if let Some(mut manifest) = read_own_manifest(&self.manifest) {
            // Manifests of format 1 may lack a sum of their own.
            previous_run.is_replaceable = unseal(&mut manifest) != Some(false);
            previous_run.manifest = manifest;
        }
        // A run that was killed among its renames has left its manifest staged.
        let unfinished =
            staged_in(&self.directory, STAGED[1]).filter_map(|path| read_own_manifest(&path));
        for manifest in unfinished.chain([previous_run.manifest.clone()]) {
            let files = manifest["files"].as_object().into_iter().flatten();
            let sums = files.filter_map(|(name, sum)| Some((name.clone(), sum.as_str()?.into())));
            previous_run.sums.extend(sums);
        }
        previous_run
    }

    /// A file that an interrupted run's `folder` would replace, unless that is of such a run too.
    fn finished_result(&self, folder: &Folder, previous_run: &PreviousRun) -> Option<PathBuf> {
        let is_partial = |description: &Value| description["interrupted"] == true;
        let mut paths = folder.files.keys().map(|name| self.path(name));
        paths
            .find(|path| path.metadata().is_ok_and(|it| it.is_file() && it.len() > 0))
            .filter(|_| is_partial(&folder.description) && !is_partial(&previous_run.manifest))
    }

    /// The command whose folder this is, if that is not `folder`'s.
    fn other_owner(&self, folder: &Folder, previous_run: &PreviousRun) -> Option<String> {
        let owner = |description: &Value| {
            let words = description["command"].as_str()?.strip_prefix("bittrue ")?;
            words.split(' ').next().map(String::from)
        };
        let (old, new) = owner(&previous_run.manifest).zip(owner(&folder.description))?;
        (old != new && self.only_file.is_none()).then_some(old)
    }

    /// The folder within this one that holds `name`, if that has a manifest of its own.
    fn inner_folder(&self, name: &str) -> Option<PathBuf> {
        let parents = Path::new(name).ancestors().skip(1).filter(|it| !it.as_os_str().is_empty());
        parents.map(|it| self.directory.join(it)).find(|it| it.join(MANIFEST).exists())
    }

    fn actions(
        &self,
        folder: &Folder,
        previous_run: &PreviousRun,
    ) -> Result<Vec<Action>, FolderError> {
        if let Some(owner) = self.other_owner(folder, previous_run).filter(|_| !self.force) {
            return Err(FolderError::Taken(self.directory.clone(), owner));
        }
        let inner = folder.files.keys().find_map(|name| self.inner_folder(name));
        if let Some(inner) = inner.filter(|_| !self.force) {
            return Err(FolderError::WouldOverwrite(inner));
        }
        let action = |(name, content): (&String, &Vec<u8>)| {
            let path = self.path(name);
            let origin = match read(&path) {
                None if !path.is_file() => Origin::Ours,
                None => Origin::Foreign,
                Some(old) if old == *content || previous_run.vouches_for(name, &old) => {
                    Origin::Ours
                }
                Some(old) => (self.inspect)(name, &old),
            };
            let was_edited = previous_run.sums.iter().any(|(listed, _)| listed == name);
            match origin {
                Origin::Ours => Ok(Action::Replaced),
                _ if folder.stubs.contains(name) => Ok(Action::Kept),
                _ if self.force => Ok(Action::Replaced),
                Origin::Plausible if !was_edited => Ok(Action::SetAside),
                _ => Err(FolderError::WouldOverwrite(path)),
            }
        };
        let actions = folder.files.iter().map(action).collect::<Result<_, _>>()?;
        match previous_run.is_replaceable || self.force || self.only_file.is_some() {
            true => Ok(actions),
            false => Err(FolderError::WouldOverwrite(self.manifest.clone())),
        }
    }

    /// The unchanged files of the same command's last run that `folder` does not have.
    fn outdated(&self, folder: &Folder, previous_run: &PreviousRun) -> BTreeSet<PathBuf> {
        if self.only_file.is_some() || self.other_owner(folder, previous_run).is_some() {
            return BTreeSet::new();
        }
        let is_outdated = |name: &&String| {
            Path::new(name).components().all(|part| matches!(part, Component::Normal(_)))
                && *name != MANIFEST
                && !folder.files.contains_key(*name)
                && self.inner_folder(name).is_none()
                && read(&self.path(name)).is_some_and(|old| previous_run.vouches_for(name, &old))
        };
        let names = previous_run.sums.iter().map(|(name, _)| name);
        names.filter(is_outdated).map(|name| self.path(name)).collect()
    }

    /// What killed runs had staged. A single file's neighbours may be another run's.
    fn leftovers(&self, folder: &Folder) -> Vec<PathBuf> {
        let names = folder.files.keys().filter(|_| self.only_file.is_none());
        let parents = names.filter_map(|name| self.path(name).parent().map(PathBuf::from));
        let parents: BTreeSet<_> = parents.collect();
        parents.iter().flat_map(|parent| STAGED.map(|it| staged_in(parent, it))).flatten().collect()
    }
}

impl PreviousRun {
    fn vouches_for(&self, name: &str, content: &[u8]) -> bool {
        self.sums.contains(&(name.into(), sha256(content)))
    }
}

fn read(path: &Path) -> Option<Vec<u8>> {
    Limit::DATA.check(path.metadata().ok().filter(|it| it.is_file())?.len()).ok()?;
    fs::read(path).ok()
}

fn failed(path: &Path) -> impl Fn(io::Error) -> FolderError {
    move |error| FolderError::Io(path.into(), error)
}

fn stage(path: &Path, prefix: &str, content: &[u8]) -> Result<Staged, FolderError> {
    Staged::with(path, prefix, |file| file.write_all(content)).map_err(failed(path))
}

fn staged_in(directory: &Path, prefix: &'static str) -> impl Iterator<Item = PathBuf> + use<> {
    let entries = fs::read_dir(directory).into_iter().flatten().flatten();
    let staged = entries.filter(move |it| it.file_name().to_string_lossy().starts_with(prefix));
    staged.map(|entry| entry.path())
}

/// The first of `NAME.bak`, `NAME.bak2` and so on that is free.
fn backup_name(path: &Path) -> PathBuf {
    let extensions = ["bak".into()].into_iter().chain((2..).map(|number| format!("bak{number}")));
    let mut names = extensions.map(|extension: String| path.with_added_extension(extension));
    names.find(|name| !name.exists()).expect("there is always a number left")
}
