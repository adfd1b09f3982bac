//! A simulation on several machines: its shards, their merge, and Slurm.

mod sbatch;
mod script;
mod slurm;

use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};

use anyhow::{Context, Result};
use bittrue_jobs::Job;
use bittrue_jobs::shards::{Shards, file_of};
use bittrue_sim::{Monitor, Shard};
use clap::{ArgGroup, Args};
use serde_json::json;

use crate::commands::Outcome;
use crate::output::{note, print, print_json};
use crate::supervision::{Threads, Work};
use slurm::Array;

#[derive(Args)]
#[command(group = ArgGroup::new("farm").args(["shard", "merge", "slurm"]).multiple(true))]
pub struct Farm {
    /// Run only shard I of N, from 1/N to N/N, and write only its shard file
    #[arg(long, value_name = "I/N", value_parser = parse_shard)]
    shard: Option<Shard>,
    /// Merge the shards in these files or folders into the result [default: --shard-dir]
    #[arg(long, value_name = "PATH", num_args = 0.., conflicts_with_all = ["shard", "slurm"])]
    merge: Option<Vec<PathBuf>>,
    /// Run N shards as a Slurm job array, resubmit those that fail, and merge them
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=i64::from(Shard::MOST)))]
    slurm: Option<u32>,
    /// An option for sbatch, as in --sbatch=--time=2:00:00
    #[arg(long, value_name = "OPTION", requires = "slurm", allow_hyphen_values = true)]
    sbatch: Vec<String>,
    /// Where shards are kept [default: in bittrue-shards, a folder for each simulation]
    #[arg(long, value_name = "DIR", requires = "farm")]
    shard_dir: Option<PathBuf>,
}

fn parse_shard(text: &str) -> Result<Shard> {
    let shard = |(number, count): (&str, &str)| {
        Shard::new(number.trim().parse().ok()?, count.trim().parse().ok()?)
    };
    text.split_once('/').and_then(shard).with_context(|| {
        format!("a shard is I/N, such as 3/16; I counts from 1, and N is at most {}", Shard::MOST)
    })
}

impl Farm {
    fn folder(&self, shards: &Shards<impl Job>) -> PathBuf {
        self.shard_dir
            .clone()
            .unwrap_or_else(|| PathBuf::from("bittrue-shards").join(shards.name()))
    }

    /// Runs the one shard that is asked for, if one is. That comes before `--slurm`, whose tasks add it.
    pub fn run_shard(
        &self,
        job: &impl Job,
        threads: &Threads,
        json: bool,
    ) -> Result<Option<Outcome>> {
        let Some(shard) = self.shard else { return Ok(None) };
        let shards = Shards::new(job);
        let folder = self.folder(&shards);
        let is_finished =
            threads.supervise(Work::of(job), |it| shards.run(&folder, shard, it))??;
        let file = file_of(&folder, shard).display().to_string();
        if json {
            print_json([
                json!({ "shard": shard.number(), "shards": shard.count(), "finished": is_finished, "file": file }),
            ])?;
        } else if is_finished {
            print(format_args!(
                "shard {shard} is in {file}; with all of them, --merge gives the result"
            ))?;
        } else {
            note(format_args!("interrupted: the same command resumes, from {file}"));
        }
        Ok(Some(if is_finished { Outcome::Success } else { Outcome::Interrupted }))
    }

    /// Whether the result is to come from shards.
    pub fn merges(&self) -> bool {
        self.merge.is_some() || self.slurm.is_some()
    }

    /// The result from all shards; or none, if the wait for them was interrupted.
    pub fn merge<J: Job>(&self, job: &J, threads: &Threads) -> Result<Option<J::Result>> {
        let shards = Shards::new(job);
        let folder = self.folder(&shards);
        let places = match (self.slurm, &self.merge) {
            (Some(count), _) => match Array::new(&shards, &folder, count, &self.sbatch)?.run()? {
                Some(files) => files,
                None => return Ok(None),
            },
            (_, Some(places)) if !places.is_empty() => places.clone(),
            _ => {
                anyhow::ensure!(
                    folder.exists(),
                    "there are no shards in {}; they need the same options and version as --merge",
                    folder.display()
                );
                vec![folder]
            }
        };
        let (all, count) = shards.merge(&places, &note)?;
        let batches = AtomicU64::new(0);
        let result = threads
            .supervise(Work::of(job), |monitor| job.finish(all, &Counting(monitor, &batches)))??;
        note(match batches.into_inner() {
            0 => format!("merged {count} shards"),
            batches => {
                format!("merged {count} shards, and ran what they left: {batches} {}", J::UNITS[1])
            }
        });
        Ok(Some(result))
    }
}

/// Counts the batches that are run.
struct Counting<'a>(&'a dyn Monitor, &'a AtomicU64);

impl Monitor for Counting<'_> {
    fn progress(&self, point: usize, spent: f64, trials: u64) {
        self.1.fetch_add(1, Ordering::Relaxed);
        self.0.progress(point, spent, trials);
    }

    fn interrupted(&self) -> bool {
        self.0.interrupted()
    }
}
