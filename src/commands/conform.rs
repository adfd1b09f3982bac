//! `bittrue conform`.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Result, bail, ensure};
use bittrue_sim::link::ArithmeticName;
use bittrue_sim::{Monitor, Replacement, units};
use bittrue_studies::{Requirement, TestResult};
use clap::{ArgGroup, Args};
use serde::Serialize;
use serde_json::json;

use super::Outcome;
use crate::dut::LoopOptions;
use crate::options::{Arithmetic, DesignOptions};
use crate::output::destination::Run;
use crate::output::junit::{Checks, Junit};
use crate::output::kind::Kind;
use crate::output::sheets::{decibels, sheet};
use crate::output::table::{Table, csv_of};
use crate::output::{note, print, print_json};
use crate::supervision::{Threads, Work};

#[derive(Args)]
#[command(group = ArgGroup::new("search").args(["margin", "dut"]).multiple(true))]
pub struct Arguments {
    /// The arithmetic of the receivers to test. With both, the loss of fixed point is reported
    #[arg(long, value_enum, ignore_case = true, value_delimiter = ',', default_value = "fixed")]
    arithmetic: Vec<Arithmetic>,
    /// Run only these clauses and their subclauses, such as 8.2.1.3, or one test of a clause, such as 8.2.1.1.1:6
    #[arg(long, value_name = "CLAUSE,..", value_delimiter = ',')]
    only: Vec<String>,
    /// Run the eNodeB's PUSCH tests of TS 36.104 instead of the UE's PDSCH tests
    #[arg(long)]
    pusch: bool,
    /// Run only the tests with these channel bandwidths
    #[arg(long, value_name = "MHZ,..", value_delimiter = ',')]
    bandwidth: Vec<f64>,
    /// Run only the tests with these numbers of receive antennas
    #[arg(long, value_name = "N,..", value_delimiter = ',')]
    antennas: Vec<usize>,
    /// Also search for the SNR at which each test is just met
    #[arg(long)]
    margin: bool,
    /// Channel realisations (drops) at each SNR of the --margin search
    #[arg(long, value_name = "N", default_value_t = 24, requires = "search", value_parser = clap::value_parser!(u64).range(3..=1_000_000))]
    drops: u64,
    /// Random seed of the channels, the noise and the data [default: 1]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Write the results as CSV
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    #[command(flatten)]
    in_the_loop: LoopOptions,
    #[command(flatten)]
    junit: Junit,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    design: DesignOptions,
}

/// A result, and what is added to it if the user's block is in the loop.
#[derive(Serialize)]
struct Tested {
    #[serde(flatten)]
    result: TestResult,
    side_information: Vec<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    receiver: Option<&'static str>,
    /// That of the receiver with the block, and its margin.
    #[serde(skip_serializing_if = "Option::is_none")]
    loss_against_fixed_db: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    loss_against_fixed_error_db: Option<f64>,
}

impl Tested {
    /// With a block in the loop, each test has the results of the float receiver, the fixed one, and the user's.
    fn all(results: &[TestResult], tests: &[&Requirement], has_block: bool) -> Result<Vec<Self>> {
        let tested = |(number, result): (usize, &TestResult)| {
            let receiver = has_block.then_some(["float", "fixed", "yours"][number % 3]);
            let loss = |it: &TestResult| it.margin.and_then(|it| it.loss_db.zip(it.loss_error_db));
            let losses = loss(result)
                .filter(|_| receiver == Some("yours"))
                .and_then(|own| Some((own, loss(&results[number - 1])?)));
            let (loss_against_fixed_db, loss_against_fixed_error_db) =
                losses.map(|(own, fixed)| (own.0 - fixed.0, own.1 + fixed.1)).unzip();
            Ok(Self {
                result: result.clone(),
                side_information: tests[number].side_information()?,
                receiver,
                loss_against_fixed_db,
                loss_against_fixed_error_db,
            })
        };
        results.iter().enumerate().map(tested).collect()
    }

    fn receiver_name(&self) -> String {
        self.receiver.map_or(format!("{:?}", self.result.arithmetic).to_lowercase(), String::from)
    }
}

pub fn run(arguments: &Arguments, json: bool) -> Result<Outcome> {
    arguments.junit.around("conform", |checks| conform(arguments, json, checks))
}

fn conform(arguments: &Arguments, json: bool, checks: &mut Checks) -> Result<Outcome> {
    let overrides = arguments.design.overrides(arguments.seed)?;
    let csv = arguments.junit.overwrite.reserve(arguments.csv.as_deref(), Kind::Csv)?;
    let all = if arguments.pusch {
        Requirement::of_pusch(&overrides)
    } else {
        Requirement::all(&overrides)
    };
    let mut requirements = narrowed(chosen(all?, &arguments.only)?, arguments)?;
    let receivers =
        [(Arithmetic::Float, ArithmeticName::Float), (Arithmetic::Fixed, ArithmeticName::Fixed)];
    let mut receivers: Vec<_> = receivers
        .into_iter()
        .filter(|it| arguments.arithmetic.contains(&it.0))
        .map(|it| it.1)
        .collect();
    let block = arguments.in_the_loop.block(None)?;
    if let Some(block) = &block {
        receivers = vec![ArithmeticName::Float, ArithmeticName::Fixed, ArithmeticName::Fixed];
        let replacement = &(block.clone() as Arc<dyn Replacement>);
        requirements = requirements
            .into_iter()
            .map(|it| it.with_block_in_the_loop(replacement))
            .collect::<Result<_, _>>()?;
        block.end_calibration();
    }
    let is_read = |key: &str| requirements.iter().any(|it| it.reads(&receivers, key));
    arguments.design.warn_of_unread(is_read);

    let steps = requirements
        .iter()
        .map(|it| format!("{} test {}, {}", it.clause, it.test, it.frc))
        .collect();
    let margin_drops = (arguments.margin || block.is_some()).then_some(arguments.drops);
    let work = Work { steps, unit: "drops", time_limit: None };
    let results = arguments
        .threads
        .supervise(work, |monitor| test_all(&requirements, &receivers, margin_drops, monitor))??;
    let (wanted, passes) =
        (requirements.len() * receivers.len(), results.iter().filter(|it| it.passed).count());
    let (is_interrupted, passed) = (results.len() < wanted, passes == wanted);

    let tests = Vec::from_iter(requirements.iter().flat_map(|it| vec![it; receivers.len()]));
    let results = Tested::all(&results, &tests, block.is_some())?;
    for tested @ Tested { result: it, .. } in &results {
        let name =
            format!("{} test {}, {}, {}", it.clause, it.test, it.frc, tested.receiver_name());
        let details = format!(
            "throughput {} % at {} dB; it needs {} %",
            throughput(it),
            it.required_db,
            it.required_pct
        );
        checks.add(&name, it.passed, &details);
    }
    let saved = csv.save(Run::of(is_interrupted), || csv_of(&results));
    if json {
        let design = requirements[0].design().fields();
        print_json([
            json!({ "passed": passed, "interrupted": is_interrupted, "design": design, "changes": overrides.settings, "tests": results }),
        ])?;
    } else {
        let verdict = match passed {
            true => "PASS",
            false if passes == results.len() => "INTERRUPTED",
            false => "FAIL",
        };
        let changes = if overrides.settings.is_empty() {
            String::new()
        } else {
            format!(", with {}", overrides.settings.join(", "))
        };
        let told = BTreeSet::from_iter(results.iter().flat_map(|it| it.side_information.clone()));
        let told = if told.is_empty() { "none".into() } else { Vec::from_iter(told).join(", ") };
        print(format_args!(
            "{}\n\nSide information that the receiver was given: {told}\n{verdict}: {passes} of {wanted} tests passed{changes}",
            table(&results)
        ))?;
    }
    saved?;
    if is_interrupted {
        note("interrupted: the result holds the tests that were finished");
        return Ok(Outcome::Interrupted);
    }
    Ok(if passed { Outcome::Success } else { Outcome::CheckFailed })
}

/// The tests that any of `only` names, or all tests.
fn chosen(mut all: Vec<Requirement>, only: &[String]) -> Result<Vec<Requirement>> {
    let names = |name: &String, it: &Requirement| {
        let name = name.trim().trim_end_matches('.').to_uppercase();
        match name.split_once(':') {
            Some((clause, test)) => (clause, test) == (&it.clause, &it.test),
            None => it
                .clause
                .strip_prefix(&name)
                .is_some_and(|rest| rest.is_empty() || rest.starts_with(['.', '-'])),
        }
    };
    if let Some(name) = only.iter().find(|name| !all.iter().any(|it| names(name, it))) {
        let mut clauses: Vec<_> = all.iter().map(|it| it.clause.as_str()).collect();
        clauses.dedup();
        bail!("there is no test {name}; the clauses are {}", clauses.join(", "));
    }
    all.retain(|it| only.is_empty() || only.iter().any(|name| names(name, it)));
    Ok(all)
}

/// The tests with the bandwidths and antenna counts of `arguments`. Each value must select a test.
fn narrowed(mut all: Vec<Requirement>, arguments: &Arguments) -> Result<Vec<Requirement>> {
    let megahertz = |it: &Requirement| units::megahertz(it.settings().cell.prbs);
    let antennas = |it: &Requirement| it.settings().receiver.antennas;
    all.retain(|it| arguments.bandwidth.is_empty() || arguments.bandwidth.contains(&megahertz(it)));
    all.retain(|it| arguments.antennas.is_empty() || arguments.antennas.contains(&antennas(it)));
    let is_whole =
        arguments.bandwidth.iter().all(|&wanted| all.iter().any(|it| megahertz(it) == wanted))
            && arguments.antennas.iter().all(|&wanted| all.iter().any(|it| antennas(it) == wanted));
    ensure!(
        is_whole,
        "one of these bandwidths or numbers of antennas has no test; the bandwidths are 1.4, 3, 5, 10, 15 and 20"
    );
    Ok(all)
}

fn test_all(
    requirements: &[Requirement],
    receivers: &[ArithmeticName],
    margin_drops: Option<u64>,
    monitor: &dyn Monitor,
) -> Result<Vec<TestResult>> {
    let mut all = Vec::new();
    for (step, requirement) in requirements.iter().enumerate() {
        let mut results = requirement.test(receivers, step, monitor)?;
        if let Some(drops) = margin_drops {
            let margins = requirement.margins(receivers, drops, step, monitor)?;
            results.iter_mut().zip(margins).for_each(|(result, margin)| result.margin = margin);
        }
        if monitor.interrupted() {
            break;
        }
        all.extend(results);
    }
    Ok(all)
}

fn throughput(it: &TestResult) -> String {
    format!(
        "{:.1} ({:.1} to {:.1})",
        it.throughput_pct, it.throughput_pct_low, it.throughput_pct_high
    )
}

fn table(results: &[Tested]) -> Table {
    let line = |tested @ Tested { result: it, .. }: &Tested| {
        let against_fixed = tested.loss_against_fixed_db.zip(tested.loss_against_fixed_error_db);
        let margin = it.margin.map(|it| decibels(it.margin_db, it.margin_error_db));
        let loss = it.margin.and_then(|it| Some(decibels(it.loss_db?, it.loss_error_db?)));
        vec![
            it.clause.clone(),
            it.test.clone(),
            it.frc.clone(),
            tested.receiver_name(),
            format!("{:.1}", it.required_db),
            it.required_pct.to_string(),
            throughput(it),
            margin.unwrap_or_default(),
            loss.unwrap_or_default(),
            against_fixed.map_or(String::new(), |(loss, margin)| decibels(loss, margin)),
            match it.passed {
                true => "pass".into(),
                false if it.throughput_pct_high < it.required_pct => "FAIL".into(),
                false => "FAIL: too close to tell".into(),
            },
        ]
    };
    let header = [
        "clause",
        "test",
        "channel",
        "receiver",
        "at dB",
        "needs %",
        "throughput %",
        "margin dB",
        "loss dB",
        "against fixed",
        "verdict",
    ];
    sheet(&header, 4, results.iter().map(line).collect())
}
