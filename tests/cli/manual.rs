//! Every command in the README and the manual. `tutorial.rs` has the console sessions.

use std::fs;
use std::io::{BufRead, BufReader};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::{Path, PathBuf};
use std::process::Stdio;

use crate::generate::simulated_vectors;
use crate::layout::sources;
use crate::tutorial::{ROOT, tutorial_dir};
use crate::{Ran, TestDir};

/// Files that the manual assumes the reader has. Each pair is a part of a documented command, and
/// the shell line that creates the file for it.
const PREREQUISITES: [(&str, &str); 9] = [
    ("--rtl core", "bittrue rtl --out core --force"),
    ("waves.vcd --vectors vectors", "cp \"$ROOT/tests/fuzz/seeds/port_map/usual.toml\" ports.toml"),
    (
        "capture.cf32",
        "bittrue vectors chain --n-prb 25 --out c && cp c/waveform.sigmf-data capture.cf32",
    ),
    ("--design mine.toml", "echo 'lanes = 8' > mine.toml"),
    ("sim mine.toml --out results --slurm", "bittrue sim link-level-basic --print > mine.toml"),
    (
        "--map decoder.toml",
        "bittrue rtl --set llr_bits=5 --out core && bittrue verify turbo_decoder --set llr_bits=5 --print-map | \
         sed 's,my_turbo_decoder.sv,core/files.f,; s/my_turbo/bt_turbo/' > decoder.toml",
    ),
    ("link.toml", "echo 'cell.prbs = 6' > link.toml"),
    ("tables_file=mine.json", "cp \"$ROOT/fixtures/abstraction/default.json\" mine.json"),
    (
        "--map ports.toml --n-prb 25",
        "bittrue vectors fft --n-prb 25 --out v && sed s/dut/my_fft/ v/dut.sv > my_fft.sv",
    ),
];

enum Check {
    /// With these options added, it exits with this status.
    Exits(&'static str, i32),
    /// It takes minutes, and is stopped once it has accepted its input and shows progress.
    Starts,
    /// It runs without Slurm on the PATH, and must get as far as reporting that.
    Submits,
}

fn check_for(line: &str) -> Check {
    let has = |words: &[&str]| words.iter().any(|it| line.contains(it));
    match () {
        _ if has(&["--slurm"]) => Check::Submits,
        _ if has(&["--print", "--list", ":5 --junit"]) => Check::Exits("", 0),
        _ if has(&["explore", "conform", "abstraction", "--target ecp5", "-k all", "--bler"]) => {
            Check::Starts
        }
        _ if has(&["bittrue sim"]) => {
            Check::Exits("--set run.subframes=1 --set run.drop_subframes=1", 0)
        }
        _ if has(&["verify --map ports.toml", "verify --map examples/tutorial"]) => {
            Check::Exits("", 1)
        }
        _ => Check::Exits("", 0),
    }
}

/// The lines of indented and of `sh` blocks that run bittrue.
fn commands(page: &str) -> Vec<String> {
    let indented = page.lines().filter(|line| line.starts_with("    "));
    let fenced =
        page.split("```sh\n").skip(1).flat_map(|it| it.split("```").next().unwrap().lines());
    let lines = fenced.chain(indented).map(|line| line.split(" #").next().unwrap().trim());
    let lines = lines.map(|line| line.replace("scripts/run ", "bittrue "));
    lines.filter(|line| line.starts_with("bittrue ") || line.contains("| bittrue ")).collect()
}

fn check(dir: &TestDir, line: &str) {
    if let Some((_, rest)) = line.split_once("compare waves.vcd --vectors ") {
        dir.sh(&simulated_vectors(rest.split(' ').next().unwrap())).exits(0);
    }
    for (_, setup) in PREREQUISITES.iter().filter(|(words, _)| line.contains(words)) {
        Ran::from(dir.shell(setup).env("ROOT", ROOT).output().unwrap()).exits(0);
    }
    match check_for(line) {
        Check::Exits(options, status) => drop(dir.sh(&format!("{line} {options}")).exits(status)),
        Check::Submits => {
            dir.sh(&format!("PATH=${{PATH%%:*}}; {line}")).refuses("needs Slurm's squeue")
        }
        Check::Starts => assert_eq!(start(dir, line), Ok(())),
    }
}

/// Starts a long command, and kills it at its first line of progress. It may also succeed before.
fn start(dir: &TestDir, line: &str) -> Result<(), String> {
    let mut shell = dir.shell(line);
    // The temporary files of the killed command must not be left for a later run to find.
    shell.env("TMPDIR", dir.path()).process_group(0);
    let mut child = shell.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    let lines = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
    let mut lines = lines.filter(|it| !it.is_empty() && !it.starts_with("warning:"));
    let first = lines.next();
    if first.is_some() {
        dir.sh(&format!("kill -KILL -{}", child.id()));
    }
    let printed = first.into_iter().chain(lines).collect::<Vec<_>>().join("\n");
    let status = child.wait().unwrap();
    let is_clean_exit = status.success() || status.signal() == Some(9);
    if is_clean_exit && !printed.contains("error:") && !printed.contains("panicked") {
        return Ok(());
    }
    Err(format!("{status}: {printed}"))
}

#[test]
fn a_command_that_panics_or_dies_has_not_started() {
    let dir = TestDir::new();
    for line in
        ["printf \"\\nthread 'main' panicked\\n\" >&2; sleep 9", "exit 101", "kill -SEGV $$"]
    {
        assert!(start(&dir, line).is_err(), "{line}");
    }
    assert_eq!(start(&dir, "echo '  0 %' >&2; sleep 9"), Ok(()));
}

fn pages() -> Vec<PathBuf> {
    let files = sources(&Path::new(ROOT).join("docs")).into_iter();
    let pages = files.filter(|path| path.extension().is_some_and(|it| it == "md"));
    pages.chain([Path::new(ROOT).join("README.md")]).collect()
}

#[test]
#[ignore = "slow"]
fn every_command_runs() {
    let mut count = 0;
    for page in pages() {
        let dir = tutorial_dir();
        for line in commands(&fs::read_to_string(&page).unwrap()) {
            println!("{}: {line}", page.display());
            check(&dir, &line);
            count += 1;
        }
    }
    assert!(count > 60);
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let anchor = |heading: &str| {
        let letters = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        letters.replace(|c: char| !c.is_alphanumeric() && !"-_".contains(c), "")
    };
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        // An equation in an indented block may look like a link.
        let text = Vec::from_iter(text.lines().filter(|it| !it.starts_with("    "))).join("\n");
        let links = text.split("](").skip(1).map(|rest| rest.split_once(')').unwrap().0);
        for link in links.filter(|link| !link.contains("://")) {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let target = fs::read_to_string(target).unwrap_or_else(|_| panic!("{page:?}: {link}"));
            let mut headings = target.lines().filter(|line| line.starts_with('#')).map(anchor);
            assert!(heading.is_empty() || headings.any(|it| it == heading), "{page:?}: {link}");
        }
    }
}
