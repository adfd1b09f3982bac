//! The files of shards, and their merge. docs/guides/farm.md describes them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use bittrue_files::{Limit, read_text, sealed, write_whole};
use bittrue_rtlgen::sha256;
use bittrue_sim::{Monitor, Shard};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use crate::{BUILD, CheckpointTimer, Job};

const FORMAT: u64 = 1;

#[derive(Serialize, Deserialize)]
struct Content<P> {
    format: u64,
    version: String,
    job: Map<String, Value>,
    shard: u32,
    shards: u32,
    finished: bool,
    part: P,
}

/// What a shard's file holds.
pub struct Stored<P> {
    pub shard: Shard,
    pub is_finished: bool,
    /// The checksum of all its content.
    pub digest: String,
    part: P,
}

/// The shards of one job.
pub struct Shards<'a, J> {
    job: &'a J,
    identity: Map<String, Value>,
}

impl<'a, J: Job> Shards<'a, J> {
    pub fn new(job: &'a J) -> Self {
        Self { job, identity: job.identity() }
    }

    /// Eight hex digits that no other job has, nor this one in another build.
    pub fn name(&self) -> String {
        sha256(json!([BUILD, self.identity]).to_string())[..8].into()
    }

    /// What `path` holds, which must be a shard of this job.
    pub fn read(&self, path: &Path) -> Result<Stored<J::Part>> {
        self.parse(&read_text(path, Limit::DATA)?).with_context(|| path.display().to_string())
    }

    /// `read` of a file's text.
    pub fn parse(&self, text: &str) -> Result<Stored<J::Part>> {
        const NO_SHARD: &str = "this is no shard, or it is cut short";
        let mut members: Map<_, _> = serde_json::from_str(text).context(NO_SHARD)?;
        let claimed = members.shift_remove("sha256").context(NO_SHARD)?;
        let document = Value::from(members);
        let format = &document["format"];
        ensure!(*format == FORMAT, "format is {format}, but this release reads format {FORMAT}");
        let digest = sha256(document.to_string());
        ensure!(
            claimed == digest,
            "this shard is damaged, or was edited; delete it, and run it again"
        );
        let content: Content<Value> = serde_json::from_value(document).context(NO_SHARD)?;
        ensure!(
            content.version == BUILD,
            "this shard is of another version: {}, and this program is {BUILD}",
            content.version
        );
        for (key, own) in &self.identity {
            match content.job.get(key).unwrap_or(&Value::Null) {
                theirs if theirs == own => {}
                theirs if own.to_string().len() < 60 => {
                    bail!("this shard is of another {key}: {theirs}, and not {own}")
                }
                _ => bail!("this shard is of another {key}"),
            }
        }
        Ok(Stored {
            shard: Shard::new(content.shard, content.shards).context(NO_SHARD)?,
            is_finished: content.finished,
            digest,
            part: serde_json::from_value(content.part).context(NO_SHARD)?,
        })
    }

    /// What `folder` has of `shard`.
    pub fn find(&self, folder: &Path, shard: Shard) -> Result<Option<Stored<J::Part>>> {
        let path = file_of(folder, shard);
        let stored = path.exists().then(|| self.read(&path)).transpose()?;
        if let Some(other) = stored.as_ref().map(|it| it.shard).filter(|&other| other != shard) {
            bail!("{} holds shard {other}; delete it", path.display());
        }
        Ok(stored)
    }

    /// Runs what `folder` lacks of `shard`, and says whether that is finished.
    pub fn run(&self, folder: &Path, shard: Shard, monitor: &dyn Monitor) -> Result<bool> {
        let path = file_of(folder, shard);
        let mut part = match self.find(folder, shard)? {
            Some(Stored { is_finished: true, .. }) => return Ok(true),
            stored => stored.map(|it| it.part).unwrap_or_default(),
        };
        let save = |part: &J::Part, finished| {
            let (version, job) = (BUILD.into(), self.identity.clone());
            let (shard, shards) = (shard.number(), shard.count());
            let content = Content { format: FORMAT, version, job, shard, shards, finished, part };
            let document = sealed(json!(content));
            write_whole(&path, format!("{document}\n").as_bytes())
                .with_context(|| format!("cannot write {}", path.display()))
        };
        // A file that cannot be written is better known now than after the run.
        save(&part, false)?;
        let pace = CheckpointTimer::default();
        let ran =
            self.job.run_shard(shard, &mut part, monitor, &|it| pace.save(|| save(it, false)));
        let is_finished = ran.is_ok() && !monitor.interrupted();
        ran.and(save(&part, is_finished)).map(|()| is_finished)
    }

    /// All shards, from `places` that are their files or folders. `note` hears of any that is there twice.
    pub fn merge(&self, places: &[PathBuf], note: &dyn Fn(String)) -> Result<(J::Part, u32)> {
        let (mut all, mut finished) = (J::Part::default(), BTreeMap::new());
        let (mut first, mut unfinished) = (None, Vec::new());
        for path in places.iter().map(|it| files_in(it)).collect::<Result<Vec<_>>>()?.concat() {
            let (Stored { shard, is_finished, digest, part }, name) =
                (self.read(&path)?, path.display());
            let (count, first) = first.get_or_insert((shard.count(), name.to_string()));
            ensure!(
                shard.count() == *count,
                "{name} is shard {shard}, but {first} is one of {count}; merge the shards of one split"
            );
            match finished.get(&shard.number()) {
                _ if !is_finished => unfinished.push(shard.number()),
                Some((known, twin)) if *known == digest => note(format!(
                    "note: {name} is shard {shard} again, after {twin}; it counts once"
                )),
                Some((_, twin)) => bail!("{name} and {twin} are both shard {shard}, but differ"),
                None => {
                    finished.insert(shard.number(), (digest, name.to_string()));
                    J::join(&mut all, part);
                }
            }
        }
        let places = || places.iter().map(|it| it.display().to_string()).collect::<Vec<_>>();
        let (count, _) =
            first.with_context(|| format!("there is no shard in {}", places().join(", ")))?;
        let (begun, absent): (Vec<_>, Vec<_>) = (1..=count)
            .filter(|number| !finished.contains_key(number))
            .partition(|number| unfinished.contains(number));
        let faults = [("missing", absent), ("unfinished", begun)];
        let faults = faults.iter().filter(|(_, numbers)| !numbers.is_empty());
        let faults: Vec<_> = faults.map(|(fault, it)| format!("{fault}: {}", ranges(it))).collect();
        ensure!(
            faults.is_empty(),
            "of {count} shards, these are {}; run each with --shard NUMBER/{count}",
            faults.join(", and these ")
        );
        Ok((all, count))
    }
}

pub fn file_of(folder: &Path, shard: Shard) -> PathBuf {
    folder.join(format!("shard-{}-of-{}.json", shard.number(), shard.count()))
}

/// A folder's files that are named as shards are, or the one file that `place` is.
fn files_in(place: &Path) -> Result<Vec<PathBuf>> {
    if !place.is_dir() {
        ensure!(place.exists(), "there is no {}; --shard writes the shards", place.display());
        return Ok(vec![place.into()]);
    }
    let entries = place.read_dir().and_then(|all| all.map(|it| Ok(it?.path())).collect());
    let mut files: Vec<_> = entries.with_context(|| format!("cannot read {}", place.display()))?;
    files.retain(|path| {
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        name.starts_with("shard") && name.ends_with(".json")
    });
    files.sort();
    Ok(files)
}

/// Rising numbers as `1-3,7`, which is also how schedulers take them.
pub fn ranges(numbers: &[u32]) -> String {
    let runs = numbers.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    });
    runs.collect::<Vec<_>>().join(",")
}
