//! The user's options for sbatch, and how shards are laid out in job arrays.

use anyhow::{Context, Result};

use crate::output::warn;

/// With Slurm's default MaxArraySize of 1001, this is the highest index of a task.
const USUAL_SPAN: u32 = 1000;

/// What `--sbatch` gave.
pub(super) struct Options {
    /// All but `--array`, which is ours to give.
    pub(super) passed_on: Vec<String>,
    /// The most tasks that may run at once: the N of `--array=%N`.
    pub(super) throttle: Option<u32>,
}

impl Options {
    pub(super) fn parse(words: &[String]) -> Result<Self> {
        let mut options = Self { passed_on: Vec::new(), throttle: None };
        let mut array = std::env::var("SBATCH_ARRAY_INX").ok().filter(|it| !it.is_empty());
        let mut words = words.iter();
        while let Some(word) = words.next() {
            // sbatch takes any unique start of an option's name.
            match ["--array", "--arra", "--arr", "--ar", "-a"]
                .iter()
                .find_map(|it| word.strip_prefix(it))
            {
                Some("") => array = words.next().cloned(),
                Some(value) => array = Some(value.trim_start_matches(['=', ' ']).into()),
                None => options.passed_on.push(word.clone()),
            }
        }
        let Some(array) = array else { return Ok(options) };
        let (indices, throttle) = array.split_once('%').unwrap_or((&array, "0"));
        if !indices.is_empty() {
            warn(format_args!("--slurm numbers the tasks, so sbatch's {indices} is not used"));
        }
        let throttle: u32 = throttle.trim().parse().with_context(|| {
            format!("--array={array} has no number of tasks after the %, as --array=%20 has")
        })?;
        options.throttle = (throttle > 0).then_some(throttle);
        Ok(options)
    }
}

/// The highest index that a task may have. Shard n is task n − offset of an array.
#[derive(Clone, Copy)]
pub(super) struct Span(pub(super) u32);

impl Span {
    pub(super) fn offset_of(self, shard: u32) -> u32 {
        (shard - 1) / self.0 * self.0
    }

    /// The next to try, after Slurm has refused an array with this one.
    pub(super) fn narrower(self) -> Option<Self> {
        Some(if self.0 > USUAL_SPAN { USUAL_SPAN } else { self.0 / 2 })
            .filter(|&span| span > 0)
            .map(Self)
    }
}
