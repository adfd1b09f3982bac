//! Where results go: single files that options name, and the folder of `--out`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use bittrue_files::{Folder, Notice, Place, is_stream, write_whole};
use bittrue_testbench::cache_directory;
use clap::Args;
use serde_json::json;

use super::kind::Kind;
use super::note;

#[derive(Args, Clone, Copy)]
pub struct Overwrite {
    /// Replace files even if bittrue did not write them, or they were edited since
    #[arg(long)]
    pub force: bool,
}

/// Whether a run came to its end. What an interrupted one has replaces no finished result.
#[derive(Clone, Copy, PartialEq)]
pub enum Run {
    Finished,
    Interrupted,
}

impl Run {
    pub fn of(is_interrupted: bool) -> Self {
        if is_interrupted { Self::Interrupted } else { Self::Finished }
    }

    fn folder(self, command: &str) -> Folder {
        let interrupted = self == Self::Interrupted;
        Folder::new(json!({ "command": format!("bittrue {command}"), "interrupted": interrupted }))
    }
}

enum Target {
    Nowhere,
    Stream(PathBuf),
    File(Place),
}

/// A single result file, if it is wanted.
pub struct Destination {
    target: Target,
    kind: Kind,
}

/// The folder of a command's results, if it is wanted.
pub struct ResultFolder {
    place: Option<Place>,
    command: &'static str,
}

/// A place that is taken, or cannot be written, is better known before a long run than after it.
impl Overwrite {
    pub fn reserve(self, path: Option<&Path>, kind: Kind) -> Result<Destination> {
        let target = match path {
            None => Target::Nowhere,
            Some(path) if is_stream(path) && !path.is_dir() => Target::Stream(path.into()),
            Some(path) => {
                let cache = cache_directory().unwrap_or_else(|_| std::env::temp_dir());
                let place = Place::file(path, &cache.join("manifests"), self.force)
                    .inspecting(move |_, content| kind.origin(content));
                place.check(&alone(kind, String::new(), Run::Finished))?;
                Target::File(place)
            }
        };
        Ok(Destination { target, kind })
    }

    /// `names` are those of its files that are known beforehand.
    pub fn reserve_folder(
        self,
        path: Option<&Path>,
        command: &'static str,
        names: &[&str],
    ) -> Result<ResultFolder> {
        let place = path.map(|path| {
            Place::folder(path, self.force)
                .inspecting(|name, content| Kind::of(name).origin(content))
        });
        let mut expected = Run::Finished.folder(command);
        names.iter().for_each(|&name| expected.add(name, ""));
        place.iter().try_for_each(|place| place.check(&expected))?;
        Ok(ResultFolder { place, command })
    }

    /// Writes generated sources or vectors.
    pub fn write(self, folder: &Folder, path: &Path) -> Result<()> {
        let notices = Place::folder(path, self.force).write(folder)?;
        // Unlike results, these can be made again in a moment.
        notices.iter().filter(|it| !matches!(it, Notice::Removed(_))).for_each(tell);
        Ok(())
    }
}

impl Destination {
    pub fn is_wanted(&self) -> bool {
        !matches!(self.target, Target::Nowhere)
    }

    pub fn save(&self, run: Run, text: impl FnOnce() -> Result<String>) -> Result<()> {
        match &self.target {
            Target::Nowhere => Ok(()),
            Target::Stream(path) => write_whole(path, self.kind.stamped(text()?).as_bytes())
                .with_context(|| format!("cannot write {}", path.display())),
            Target::File(place) => write(place, &alone(self.kind, self.kind.stamped(text()?), run)),
        }
    }
}

impl ResultFolder {
    pub fn is_wanted(&self) -> bool {
        self.place.is_some()
    }

    /// `files` gives each one's name and text.
    pub fn save(
        &self,
        run: Run,
        files: impl FnOnce() -> Result<Vec<(String, String)>>,
    ) -> Result<()> {
        let Some(place) = &self.place else { return Ok(()) };
        let mut folder = run.folder(self.command);
        for (name, text) in files()? {
            folder.add(&name, Kind::of(&name).stamped(text));
        }
        write(place, &folder)
    }
}

/// A single file is listed under its kind, so that a table never takes the place of a plot.
fn alone(kind: Kind, text: String, run: Run) -> Folder {
    let mut folder = run.folder("result");
    folder.add(format!("{kind:?}"), text);
    folder
}

fn write(place: &Place, folder: &Folder) -> Result<()> {
    place.write(folder)?.iter().for_each(tell);
    Ok(())
}

fn tell(notice: &Notice) {
    note(format_args!("note: {notice}"));
}
