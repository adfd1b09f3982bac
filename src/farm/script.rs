//! The script that a task of the job array runs: this very command, for one shard.

use std::env;
use std::ffi::OsStr;

use anyhow::{Result, bail};

/// All that is the user's stands in quotes, and below the lines in which sbatch looks for options.
/// A task runs shard `offset` + its index, of `count`.
pub(super) fn task_script(offset: u32, count: u32) -> Result<Vec<u8>> {
    let arguments: Vec<_> = env::args_os().skip(1).collect();
    let is_pipe = |word: &str| word == "-" || word == "/dev/stdin" || word.starts_with("/dev/fd/");
    if let Some(pipe) = arguments.iter().filter_map(|word| word.to_str()).find(|word| is_pipe(word))
    {
        bail!("a task cannot read {pipe}; save it in a file that the nodes can see");
    }
    let quoted = |word: &OsStr| {
        anyhow::Ok([b" ", &*shlex::bytes::try_quote(word.as_encoded_bytes())?].concat())
    };
    let all = |words: &[_]| words.iter().map(AsRef::as_ref).map(quoted).collect::<Result<Vec<_>>>();
    let (options, rest) = arguments
        .split_at(arguments.iter().position(|word| word == "--").unwrap_or(arguments.len()));
    Ok([
        b"#!/bin/sh\nset -e\nexport RAYON_NUM_THREADS=\"$SLURM_CPUS_ON_NODE\"\ncd".into(),
        quoted(env::current_dir()?.as_os_str())?,
        b"\nexec".into(),
        quoted(env::current_exe()?.as_os_str())?,
        all(options)?.concat(),
        format!(" --shard \"$((SLURM_ARRAY_TASK_ID + {offset}))/{count}\"").into_bytes(),
        all(rest)?.concat(),
        b"\n".into(),
    ]
    .concat())
}
