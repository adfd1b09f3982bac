//! Speed and memory; `scripts/bench` runs it. A word as argument keeps the rows that have it.
//!
//! Machines differ, and shared ones vary from minute to minute. So every workload alternates with
//! IT++'s decoder, and its best time is reported relative to IT++'s best.

mod works;

use std::process::Command;
use std::time::{Duration, Instant};

use bittrue_fixtures::{named_design, with_settings};
use bittrue_golden::InstructionSet;
use works::{Round, six_iterations};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const TURNS: usize = 12;
/// A workload repeats for at least this long in each turn.
const TURN: Duration = Duration::from_millis(100);
/// Names the program that itpp.cpp compiles to.
const YARDSTICK: &str = "BITTRUE_ITPP";
/// Tells a copy of this program which of `footprints` to do.
const FOOTPRINT: &str = "BITTRUE_FOOTPRINT";

/// A name, and what prepares its work.
type Row = (String, Box<dyn Fn() -> Round>);

fn row(name: impl ToString, prepare: impl Fn() -> Round + 'static) -> Row {
    (name.to_string(), Box::new(prepare))
}

fn decoders() -> Vec<Row> {
    let (best, full, early) = (InstructionSet::best(), six_iterations(false), six_iterations(true));
    let design =
        |name, settings: &[String]| with_settings(&named_design(name).unwrap(), settings).unwrap();
    let of_set = |set| {
        row(format!("default, a batch, {set}"), move || {
            works::fixed(&design("default", &[]), 64, full, set)
        })
    };
    let others = [
        row("narrow, a batch", move || works::fixed(&design("narrow", &[]), 64, full, best)),
        row("one block on 64 lanes", move || {
            works::fixed(&design("default", &["lanes=64".into()]), 1, full, best)
        }),
        row("float, a batch", move || works::float(full)),
        row("default, a batch, early stop", move || {
            works::fixed(&design("default", &[]), 64, early, best)
        }),
        row("float, a batch, early stop", move || works::float(early)),
        row("bler, one thread", || works::bler(1, 256, true)),
        row("bler, two threads", || works::bler(2, 512, true)),
        row("100 PRB at MCS 28", works::shared_channel),
    ];
    InstructionSet::available().into_iter().map(of_set).chain(others).collect()
}

fn links() -> Vec<Row> {
    let cases =
        ["frequency", "time"].into_iter().flat_map(|domain| [("float", domain), ("fixed", domain)]);
    cases
        .map(|(arithmetic, domain)| {
            row(format!("link, {arithmetic}, {domain} domain"), move || {
                works::link(arithmetic, domain, 2)
            })
        })
        .collect()
}

fn footprints() -> Vec<Row> {
    vec![
        row("memory of bler, fixed", || works::bler(1, 4096, true)),
        row("memory of bler, float", || works::bler(1, 1024, false)),
        row("memory of 448 subframes", || works::link("float", "time", 4)),
        row("memory of 4480 subframes", || works::link("float", "time", 40)),
    ]
}

/// The most that one round does in a microsecond.
fn best_rate(round: &mut Round) -> f64 {
    let (turn, mut best) = (Instant::now(), 0.0f64);
    while turn.elapsed() < TURN {
        let start = Instant::now();
        best = best.max(round() as f64 / start.elapsed().as_secs_f64() / 1e6);
    }
    best
}

fn output_of(command: &mut Command) -> f64 {
    let output = command.output().expect("the program starts");
    assert!(output.status.success(), "{command:?} failed");
    String::from_utf8_lossy(&output.stdout).trim().parse().expect("it prints a number")
}

/// This process's peak of resident memory, in MB.
fn peak_memory() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kilobytes =
        status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.split_whitespace().next()?;
    Some(kilobytes.parse::<f64>().ok()? / 1024.0)
}

fn main() {
    if let Ok(wanted) = std::env::var(FOOTPRINT) {
        footprints()
            .iter()
            .filter(|(name, _)| *name == wanted)
            .for_each(|(_, prepare)| _ = prepare()());
        return println!("{}", peak_memory().unwrap_or(f64::NAN));
    }
    let word =
        std::env::args().skip(1).find(|argument| !argument.starts_with('-')).unwrap_or_default();
    let chosen = |all: Vec<Row>| -> Vec<_> {
        all.into_iter()
            .filter(|it| it.0.contains(&word))
            .map(|(name, prepare)| (name, prepare(), 0.0f64))
            .collect()
    };
    let (mut decoders, mut links, mut itpp) = (chosen(decoders()), chosen(links()), f64::NAN);
    for _ in 0..TURNS {
        if let Some(program) = std::env::var_os(YARDSTICK) {
            itpp = itpp.max(output_of(&mut Command::new(program)));
        }
        decoders
            .iter_mut()
            .chain(&mut links)
            .for_each(|(_, round, best)| *best = best.max(best_rate(round)));
    }
    println!("{:34}{itpp:9.3} Mbit/s", "IT++ log-MAP");
    for (name, _, rate) in decoders {
        println!("{name:34}{rate:9.1} Mbit/s {:7.0} × IT++", rate / itpp);
    }
    for (name, _, rate) in links {
        println!("{name:34}{:9.2} ms a subframe", 1e-3 / rate);
    }
    for (name, ..) in chosen(footprints()) {
        println!(
            "{name:34}{:9.0} MB",
            output_of(Command::new(std::env::current_exe().unwrap()).env(FOOTPRINT, &name))
        );
    }
}
