//! Shards as Slurm job arrays. A task has succeeded if its shard's file says so.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Write;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{fs, thread};

use anyhow::{Context, Result, bail, ensure};
use bittrue_files::write_whole;
use bittrue_jobs::Job;
use bittrue_jobs::shards::{Shards, file_of, ranges};
use bittrue_rtlgen::sha256;
use bittrue_sim::Shard;

use super::sbatch::{Options, Span};
use super::script::task_script;
use crate::output::note;
use crate::output::progress::Progress;
use crate::signals::{is_interrupted, keep_work};

/// A shard is given up when so many of its tasks in a row have added nothing to its file.
const ATTEMPTS: u32 = 3;
/// The queue is asked after a tenth of the wait so far, within these bounds.
const PAUSES: [Duration; 2] = [Duration::from_millis(500), Duration::from_secs(30)];
/// For so long a busy controller may give no answer.
const PATIENCE: Duration = Duration::from_secs(600);
/// What sbatch says of an index at or over MaxArraySize.
const ARRAY_TOO_LARGE: &str = "Invalid job array specification";

pub(super) struct Array<'a, J> {
    shards: &'a Shards<'a, J>,
    folder: PathBuf,
    count: u32,
    options: Options,
    /// By this, a command that is started again finds its tasks.
    name: String,
    /// Where sbatch has sent tasks. The local cluster has no name.
    clusters: BTreeSet<String>,
    span: Span,
}

impl<'a, J: Job> Array<'a, J> {
    pub(super) fn new(
        shards: &'a Shards<'a, J>,
        folder: &Path,
        count: u32,
        options: &[String],
    ) -> Result<Self> {
        let folder = std::path::absolute(folder)?;
        ensure!(
            folder.to_str().is_some_and(|it| !it.contains('\\')),
            "Slurm cannot write its logs to {}; choose a --shard-dir without a backslash",
            folder.display()
        );
        let name =
            format!("bittrue-{}", &sha256(format!("{} {count} {folder:?}", shards.name()))[..12]);
        // A command that no task can run is refused at once.
        task_script(0, count)?;
        let noted = fs::read_to_string(folder.join(&name).with_extension("clusters"));
        let clusters = noted.unwrap_or("\n".into()).lines().map(String::from).collect();
        let (options, span) = (Options::parse(options)?, Span(count));
        Ok(Self { shards, folder, count, options, name, clusters, span })
    }

    fn all(&self) -> Vec<Shard> {
        (1..=self.count).flat_map(|number| Shard::new(number, self.count)).collect()
    }

    /// The files of all shards, once they are finished; or none, after Ctrl-C.
    pub(super) fn run(mut self) -> Result<Option<Vec<PathBuf>>> {
        keep_work();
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
                let state = (shard.number(), stored.map(|it| it.digest));
                ensure!(
                    attempts.get(&state).is_none_or(|&tasks| tasks < ATTEMPTS),
                    "shard {shard} has failed {ATTEMPTS} times; {}",
                    self.log_of(shard)
                );
                wanted.push(state);
            }
            if wanted.is_empty() {
                return Ok(Some(self.all().iter().map(|&it| file_of(&self.folder, it)).collect()));
            }
            while !wanted.is_empty() && !is_interrupted() {
                let numbers: Vec<_> = wanted.iter().map(|it| it.0).collect();
                let (job, taken) = self.submit_some(&numbers).with_context(|| {
                    format!("cannot submit shard {}; any tasks in the queue go on, and the same command resumes", numbers[0])
                })?;
                let is_again = attempts.keys().any(|(number, _)| *number == numbers[0]);
                let (shards, again) =
                    (ranges(&numbers[..taken]), if is_again { " again" } else { "" });
                note(format_args!(
                    "submitted shards {shards} of {}{again}, as job {job}",
                    self.count
                ));
                wanted.drain(..taken).for_each(|state| *attempts.entry(state).or_insert(0) += 1);
                // A throttle holds within one array only.
                if self.options.throttle.is_some() {
                    break;
                }
            }
        }
        for cluster in &self.clusters {
            slurm(&mut self.on_our_tasks("scancel", cluster), b"")?;
        }
        note("interrupted: the tasks are cancelled, and the same command resumes");
        Ok(None)
    }

    /// Submits as many of the first of these shards as one array holds. Returns its job, and how many.
    fn submit_some(&mut self, numbers: &[u32]) -> Result<(String, usize)> {
        loop {
            let offset = self.span.offset_of(numbers[0]);
            let within = numbers.iter().map(|it| it - offset).take_while(|&it| it <= self.span.0);
            let indices: Vec<_> = within.collect();
            // Only sbatch knows the limits of the cluster that it chooses.
            match (self.submit(offset, &indices), self.span.narrower()) {
                (Err(error), Some(span)) if error.to_string().contains(ARRAY_TOO_LARGE) => {
                    self.span = span;
                }
                (job, _) => return Ok((job?, indices.len())),
            }
        }
    }

    fn submit(&mut self, offset: u32, indices: &[u32]) -> Result<String> {
        let cannot_write = || format!("cannot write {}", self.folder.display());
        fs::create_dir_all(&self.folder).with_context(cannot_write)?;
        let logs = self.folder.to_string_lossy().replace('%', "%%");
        let throttle = self.options.throttle.map_or(String::new(), |tasks| format!("%{tasks}"));
        let mut sbatch = Command::new("sbatch");
        sbatch.args(&self.options.passed_on);
        sbatch.args(["--parsable", "--no-requeue", "--open-mode=append"]).args([
            format!("--job-name={}", self.name),
            format!("--array={}{throttle}", ranges(indices)),
            format!("--output={logs}/{}", self.log_name(offset, "%a")),
        ]);
        let answer = slurm(&mut sbatch, &task_script(offset, self.count)?)?;
        let answer = answer.trim().lines().last().unwrap_or_default();
        let (job, cluster) = answer.split_once(';').unwrap_or((answer, ""));
        if self.clusters.insert(cluster.into()) {
            let lines: String = self.clusters.iter().map(|name| format!("{name}\n")).collect();
            let path = self.folder.join(&self.name).with_extension("clusters");
            write_whole(&path, lines.as_bytes()).with_context(cannot_write)?;
        }
        Ok(if cluster.is_empty() { job.into() } else { format!("{job} on {cluster}") })
    }

    fn on_our_tasks(&self, program: &str, cluster: &str) -> Command {
        let mut command = Command::new(program);
        command.arg(format!("--name={}", self.name));
        command.args((!cluster.is_empty()).then(|| format!("--clusters={cluster}")));
        command
    }

    /// Each task's state, and the reason for that.
    fn queue(&self) -> Result<Vec<String>> {
        let mut lines = String::new();
        for cluster in &self.clusters {
            let mut squeue = self.on_our_tasks("squeue", cluster);
            squeue.args(["--noheader", "--all", "--array", "--format=%T (%r)"]);
            lines += &slurm(squeue.arg("--states=PD,CF,R,S,ST,CG"), b"")?;
        }
        // With --clusters, each cluster has a heading.
        let tasks = lines.lines().filter(|it| !it.trim().is_empty() && !it.starts_with("CLUSTER:"));
        Ok(tasks.map(|task| task.replace(" (None)", "").to_lowercase()).collect())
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

    fn log_name(&self, offset: u32, index: &str) -> String {
        let offset = if offset == 0 { String::new() } else { format!("{offset}+") };
        format!("shard-{offset}{index}-of-{}.log", self.count)
    }

    fn log_of(&self, shard: Shard) -> String {
        let offset = self.span.offset_of(shard.number());
        let path = self.folder.join(self.log_name(offset, &(shard.number() - offset).to_string()));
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
    // Ctrl-C must not end it halfway, or a job could be submitted and never cancelled.
    command.process_group(0);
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
