//! Shards as a Slurm job array. A task has succeeded if its shard's file says so.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{fs, thread};

use anyhow::{Context, Result, bail, ensure};
use bittrue_jobs::Job;
use bittrue_jobs::shards::{Shards, file_of, ranges};
use bittrue_rtlgen::sha256;
use bittrue_sim::Shard;

use super::script::task_script;
use crate::output::note;
use crate::output::progress::Progress;
use crate::supervision::{is_interrupted, watch_for_interrupts};

/// A shard is given up when so many of its tasks in a row have added nothing to its file.
const ATTEMPTS: u32 = 3;
/// The queue is asked after a tenth of the wait so far, within these bounds.
const PAUSES: [Duration; 2] = [Duration::from_millis(500), Duration::from_secs(30)];
/// For so long a busy controller may give no answer.
const PATIENCE: Duration = Duration::from_secs(600);

pub(super) struct Array<'a, J> {
    shards: &'a Shards<'a, J>,
    folder: PathBuf,
    count: u32,
    options: &'a [String],
    /// By this, a command that is started again finds its tasks.
    name: String,
    script: Vec<u8>,
}

impl<'a, J: Job> Array<'a, J> {
    pub(super) fn new(
        shards: &'a Shards<'a, J>,
        folder: &Path,
        count: u32,
        options: &'a [String],
    ) -> Result<Self> {
        let folder = std::path::absolute(folder)?;
        ensure!(
            folder.to_str().is_some_and(|it| !it.contains('\\')),
            "Slurm cannot write its logs to {}; choose a --shard-dir without a backslash",
            folder.display()
        );
        let name =
            format!("bittrue-{}", &sha256(format!("{} {count} {folder:?}", shards.name()))[..12]);
        Ok(Self { shards, folder, count, options, name, script: task_script(count)? })
    }

    fn all(&self) -> impl Iterator<Item = Shard> {
        (1..=self.count).flat_map(|number| Shard::new(number, self.count))
    }

    /// The files of all shards, once they are finished; or none, after Ctrl-C.
    pub(super) fn run(&self) -> Result<Option<Vec<PathBuf>>> {
        watch_for_interrupts()?;
        if !self.queue()?.is_empty() {
            note(format_args!(
                "waiting for the tasks of {} that are still in the queue",
                self.name
            ));
        }
        // For each shard, its file when it was last submitted, and the tasks that began with that.
        let mut attempts = BTreeMap::new();
        while self.wait()? {
            let mut wanted = Vec::new();
            for shard in self.all() {
                let stored = self.shards.find(&self.folder, shard)?;
                if stored.as_ref().is_some_and(|it| it.is_finished) {
                    continue;
                }
                let tasks =
                    attempts.entry((shard.number(), stored.map(|it| it.digest))).or_insert(0);
                *tasks += 1;
                ensure!(
                    *tasks <= ATTEMPTS,
                    "shard {shard} has failed {ATTEMPTS} times; {}",
                    self.log_of(shard)
                );
                wanted.push(shard.number());
            }
            if wanted.is_empty() {
                return Ok(Some(self.all().map(|shard| file_of(&self.folder, shard)).collect()));
            }
            let is_again = attempts.values().sum::<u32>() as usize > wanted.len();
            let (job, again) = (self.submit(&wanted)?, if is_again { " again" } else { "" });
            note(format_args!(
                "submitted shards {} of {}{again}, as job {job}",
                ranges(&wanted),
                self.count
            ));
        }
        slurm(Command::new("scancel").arg(format!("--name={}", self.name)), b"")?;
        note("interrupted: the tasks are cancelled, and the same command resumes");
        Ok(None)
    }

    fn submit(&self, numbers: &[u32]) -> Result<String> {
        fs::create_dir_all(&self.folder)
            .with_context(|| format!("cannot write {}", self.folder.display()))?;
        let logs = self.folder.to_string_lossy().replace('%', "%%");
        let mut sbatch = Command::new("sbatch");
        sbatch.args(self.options).args(["--parsable", "--no-requeue", "--open-mode=append"]).args(
            [
                format!("--job-name={}", self.name),
                format!("--array={}", ranges(numbers)),
                format!("--output={logs}/shard-%a-of-{}.log", self.count),
            ],
        );
        Ok(slurm(&mut sbatch, &self.script)?.trim().into())
    }

    /// Each task's state, and the reason for that.
    fn queue(&self) -> Result<Vec<String>> {
        let mut squeue = Command::new("squeue");
        squeue.args([
            "--noheader",
            "--all",
            "--array",
            "--format=%T (%r)",
            "--states=PD,CF,R,S,ST,CG",
        ]);
        let tasks = slurm(squeue.arg(format!("--name={}", self.name)), b"")?;
        Ok(tasks.lines().map(|task| task.replace(" (None)", "").to_lowercase()).collect())
    }

    /// Until no task is left in the queue. Says whether it came to that, and not to Ctrl-C.
    fn wait(&self) -> Result<bool> {
        let (start, mut answered, mut progress) = (Instant::now(), Instant::now(), None);
        while !is_interrupted() {
            match self.queue() {
                Ok(tasks) if tasks.is_empty() => return Ok(true),
                Ok(tasks) => {
                    answered = Instant::now();
                    let done = 1.0 - tasks.len() as f64 / f64::from(self.count);
                    progress.get_or_insert_with(Progress::new).show(done, &summary(&tasks));
                }
                Err(error) if answered.elapsed() > PATIENCE => {
                    return Err(
                        error.context("the tasks go on, and the same command waits for them")
                    );
                }
                Err(_) => {}
            }
            let next = Instant::now() + (start.elapsed() / 10).clamp(PAUSES[0], PAUSES[1]);
            while Instant::now() < next && !is_interrupted() {
                thread::sleep(Duration::from_millis(100));
            }
        }
        Ok(false)
    }

    fn log_of(&self, shard: Shard) -> String {
        let path = file_of(&self.folder, shard).with_extension("log");
        match fs::read(&path).map(|log| String::from_utf8_lossy(&log).into_owned()) {
            Ok(log) => {
                format!("{} ends with:\n{}", path.display(), log.lines().last().unwrap_or_default())
            }
            Err(_) => format!("it left no log. Can the nodes write to {}?", self.folder.display()),
        }
    }
}

/// Such as `2 running, 14 pending (resources)`.
fn summary(tasks: &[String]) -> String {
    let mut counts = BTreeMap::new();
    tasks.iter().for_each(|state| *counts.entry(state).or_insert(0) += 1);
    let states = counts.iter().rev().map(|(state, count)| format!("{count} {state}"));
    states.collect::<Vec<_>>().join(", ")
}

/// Runs one of Slurm's commands on `input`, and returns what it prints.
fn slurm(command: &mut Command, input: &[u8]) -> Result<String> {
    let name = command.get_program().to_string_lossy().into_owned();
    let child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
    let mut child = child.with_context(|| {
        format!("--slurm needs Slurm's {name}; with another scheduler, use --shard and --merge")
    })?;
    // A command that refuses its options reads nothing, and says why below.
    let _ = child.stdin.take().map(|mut stdin| stdin.write_all(input));
    let output = child.wait_with_output()?;
    if !output.status.success() {
        bail!("{name} failed: {}", String::from_utf8_lossy(&output.stderr).trim());
    }
    Ok(String::from_utf8_lossy(&output.stdout).into())
}
