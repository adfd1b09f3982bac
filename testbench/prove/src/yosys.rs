//! Runs Yosys: its front end, and the ABC that is linked into it.

use std::fs::{self, File};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use crate::aiger::{Cone, is_constant_false};
use crate::netlist::{Design, Module};
use crate::simulate::Trace;
use crate::{Error, Result};

const TOP: &str = "bt_harness";

/// No pass follows the front end, since passes optimise X away. A simulator runs the code that
/// `translate_off` hides, so the proof must see it too.
const READ: &str = "read_slang -j 1 -Wno-index-oob -Wno-range-oob --ignore-assertions \
    --no-default-translate-off-format --allow-use-before-declare --unroll-limit 100000";

/// Yosys starts ABC only if there is some logic to map.
const ONE_GATE: &str =
    "module gate(input a, b, output y); \\$_AND_ g(.A(a), .B(b), .Y(y)); endmodule\n";

const POLL: Duration = Duration::from_millis(10);

pub(crate) enum Answer {
    Proved,
    Refuted(Trace),
    /// Nothing fails in so many cycles from the start.
    SafeFor(usize),
    Unknown,
}

/// Yosys in a folder of its own, which is removed on drop.
pub(crate) struct Yosys<'a> {
    command: &'a (dyn Fn() -> Command + Sync),
    folder: PathBuf,
}

impl<'a> Yosys<'a> {
    pub(crate) fn new(command: &'a (dyn Fn() -> Command + Sync), folder: PathBuf) -> Result<Self> {
        fs::create_dir_all(&folder)?;
        Ok(Self { command, folder: std::path::absolute(folder)? })
    }

    /// Whether it succeeded, or nothing if it was stopped at the `limit`.
    fn run(&self, script: &str, limit: Option<Duration>) -> Result<Option<bool>> {
        let (log, start) = (File::create(self.folder.join("log"))?, Instant::now());
        let mut command = (self.command)();
        // If it is stopped, its temporary files go with the folder.
        command.args(["-q", "-p", script]).current_dir(&self.folder).env("TMPDIR", &self.folder);
        let mut child =
            command.stdin(Stdio::null()).stdout(log.try_clone()?).stderr(log).spawn()?;
        loop {
            if let Some(status) = child.try_wait()? {
                return Ok(Some(status.success()));
            }
            if limit.is_some_and(|limit| start.elapsed() > limit) {
                child.kill()?;
                child.wait()?;
                return Ok(None);
            }
            std::thread::sleep(POLL);
        }
    }

    /// The first error in the log, or else its last line.
    fn failure(&self) -> Error {
        let log = fs::read(self.folder.join("log")).unwrap_or_default();
        let log = String::from_utf8_lossy(&log);
        let line =
            log.lines().find(|it| it.to_lowercase().contains("error:")).or(log.lines().last());
        Error::Yosys(line.unwrap_or("it gave no reason").trim().into())
    }

    /// The flat netlist of `harness` around `design`.
    pub(crate) fn elaborate(&self, design: &str, harness: &str) -> Result<Module> {
        fs::write(
            self.folder.join("design.sv"),
            format!("{design}\n`line 1 \"harness.sv\" 0\n{harness}"),
        )?;
        let script = format!("{READ} --top {TOP} design.sv; write_json design.json");
        if self.run(&script, None)? != Some(true) {
            return Err(self.failure());
        }
        let json = fs::read(self.folder.join("design.json"))?;
        let mut design: Design =
            serde_json::from_slice(&json).map_err(|it| Error::Yosys(it.to_string()))?;
        design.modules.remove(TOP).ok_or_else(|| Error::Yosys(format!("it wrote no `{TOP}`")))
    }

    /// Runs ABC's `commands` on `cone`. They must keep its inputs, and end with a model checker.
    pub(crate) fn check(&self, cone: &Cone, commands: &str, limit: Duration) -> Result<Answer> {
        let status = self.folder.join("status");
        fs::write(&status, "")?;
        fs::write(self.folder.join("reduced.aig"), "")?;
        fs::write(self.folder.join("miter.aig"), &cone.aiger)?;
        fs::write(self.folder.join("gate.v"), ONE_GATE)?;
        // Yosys expects a mapped network back, so the script ends by making one.
        let script = format!(
            "read_aiger miter.aig; {commands}; write_aiger reduced.aig; write_status status\n\
             read_truth 8; strash; map\n"
        );
        fs::write(self.folder.join("check.abc"), script)?;
        let ended = self.run("read_verilog -icells gate.v; abc -script check.abc", Some(limit))?;
        match fs::read_to_string(status)? {
            _ if ended.is_none() => Ok(Answer::Unknown),
            status if status.is_empty() => Err(self.failure()),
            // The model checkers give no status once `scorr` has removed every latch.
            _ if is_constant_false(&fs::read(self.folder.join("reduced.aig"))?) => {
                Ok(Answer::Proved)
            }
            status => Ok(answer(&status, &cone.inputs)),
        }
    }
}

impl Drop for Yosys<'_> {
    fn drop(&mut self) {
        // What is left is only scratch.
        let _ = fs::remove_dir_all(&self.folder);
    }
}

/// A status file has the result and the last cycle that was checked, and for a counterexample a line
/// of initial states and one of inputs.
fn answer(status: &str, inputs: &[Option<usize>]) -> Answer {
    let mut words = status.split_whitespace();
    match words.next() {
        Some("snl_UNSAT") => Answer::Proved,
        Some("snl_SAT") => {
            let digits = status.lines().nth(2).unwrap_or("").trim().as_bytes();
            let cycle = |digits: &[u8]| {
                inputs
                    .iter()
                    .zip(digits)
                    .filter_map(|(input, digit)| Some(((*input)?, *digit == b'1')))
                    .collect()
            };
            Answer::Refuted(digits.chunks(inputs.len().max(1)).map(cycle).collect())
        }
        _ => match words.next().map(str::parse::<usize>) {
            Some(Ok(last)) => Answer::SafeFor(last + 1),
            _ => Answer::Unknown,
        },
    }
}
