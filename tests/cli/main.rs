//! The `bittrue` command, as users run it.

mod analysers;
mod arithmetic;
mod axi;
mod bare_blocks;
mod bler;
mod catalogue;
mod chain;
mod compare;
mod coverage;
mod decode;
mod explore;
mod farm;
mod faults;
mod folders;
mod generate;
mod in_the_loop;
mod install;
mod interfaces;
mod layout;
mod limits;
mod manual;
mod model;
mod new_block;
mod output;
mod own_blocks;
mod packaging;
mod promises;
mod qualify;
mod receive;
mod rx20;
mod shared;
mod shared_interfaces;
mod shared_link;
mod shared_rtl;
mod sim;
mod slurm;
mod studies;
mod synth;
mod transport;
mod tutorial;
mod user_rtl;
mod verdicts;
mod verify;

use std::fs;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Output, Stdio};

// The example of a new block is written for the catalogue, where these are at the crate's root.
use bittrue_rtlgen::{Beats, BlockPorts, Field, StimulusRng, Stream, TestCase, entry};
use serde_json::Value;
use tempfile::TempDir;

/// 80 bits of text and their CRC24A, in noise.
const SAMPLE: &str = include_str!("../../fixtures/samples/k104_crc24a.csv");
const SAMPLE_TEXT: &[u8] = b"bittrue!!!";

/// An empty folder to run the command in. Its name has a space, as users' folders do.
struct TestDir(TempDir);

/// The exit status, standard output and standard error of a finished command.
struct Ran {
    status: Option<i32>,
    out: String,
    err: String,
}

impl TestDir {
    fn new() -> Self {
        Self(tempfile::Builder::new().prefix("bittrue test ").tempdir().unwrap())
    }

    fn path(&self) -> &Path {
        self.0.path()
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        fs::write(self.path().join(name), content).unwrap();
        self
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path().join(name)).unwrap()
    }

    /// Replaces `old`, which must occur exactly once in the file.
    fn edit(&self, name: &str, old: &str, new: &str) {
        let text = self.read(name);
        assert_eq!(text.matches(old).count(), 1, "{name} should have {old:?} once");
        self.write(name, text.replace(old, new));
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_bittrue"));
        command.args(line.split_whitespace()).current_dir(self.path());
        command
    }

    fn run(&self, line: &str) -> Ran {
        self.command(line).output().unwrap().into()
    }

    /// A shell command line, with `bittrue` on its PATH.
    fn shell(&self, line: &str) -> Command {
        let programs = Path::new(env!("CARGO_BIN_EXE_bittrue")).parent().unwrap();
        let path = format!("{}:{}", programs.display(), std::env::var("PATH").unwrap());
        let mut shell = Command::new("sh");
        shell.args(["-c", line]).env("PATH", path).current_dir(self.path());
        shell
    }

    fn sh(&self, line: &str) -> Ran {
        self.shell(line).output().unwrap().into()
    }

    /// Runs a shell command line, and sends it `signal` once it has printed `cue` on standard
    /// error. The signal is sent twice, as `timeout` does.
    fn interrupt(&self, line: &str, cue: &str, signal: &str) -> Ran {
        let mut shell = self.shell(&format!("exec env {line}"));
        let mut child = shell.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let mut lines = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
        assert!(lines.any(|it| it.contains(cue)), "{line} never printed {cue:?}");
        self.sh(&format!("kill -{signal} {0}; kill -{signal} {0} || true", child.id())).exits(0);
        let ran = Ran::from(child.wait_with_output().unwrap());
        Ran { err: lines.collect::<Vec<_>>().join("\n"), ..ran }
    }

    /// The SHA-256 checksum and path of every file in `folder`.
    fn listing(&self, folder: &str) -> String {
        self.sh(&format!("cd {folder} && find . -type f | sort | xargs -d '\\n' sha256sum"))
            .exits(0)
            .out
    }

    /// Runs another program, which must succeed.
    #[track_caller]
    fn tool(&self, line: &str) -> Ran {
        let mut words = line.split_whitespace();
        let output =
            Command::new(words.next().unwrap()).args(words).current_dir(self.path()).output();
        Ran::from(
            output.unwrap_or_else(|error| panic!("{line}: {error}; scripts/test installs it")),
        )
        .exits(0)
    }

    /// The JSON document of a command that must succeed.
    fn json(&self, line: &str) -> Value {
        self.run(&format!("{line} --json")).json(0)
    }
}

impl From<Output> for Ran {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { status: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
    }
}

impl Ran {
    #[track_caller]
    fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "{}\n{}", self.out, self.err);
        self
    }

    #[track_caller]
    fn json(self, status: i32) -> Value {
        serde_json::from_str(&self.exits(status).out).unwrap()
    }

    /// The input was refused, with a message that has `cause` in it.
    #[track_caller]
    fn refuses(self, cause: &str) {
        let err = self.exits(2).err;
        assert!(err.contains(cause), "expected {cause:?} in: {err}");
    }
}

fn items(array: &Value) -> &[Value] {
    array.as_array().unwrap()
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}
