//! `bittrue qualify`.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result};
use bittrue_testbench::{
    Campaign, Mutant, Proof, Qualification, Survivor, SynthesisTools, Toolchain,
};
use clap::Args;
use serde_json::json;

use super::Outcome;
use crate::dut::DutOptions;
use crate::output::junit::{Checks, Junit};
use crate::output::progress::Progress;
use crate::output::table::table;
use crate::output::{note, print, print_json};
use crate::signals::is_interrupted;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    dut: DutOptions,
    /// The faults to plant in each block
    #[arg(long, value_name = "N", default_value_t = 100, value_parser = clap::value_parser!(u16).range(1..), help_heading = None::<&str>)]
    mutants: u16,
    /// Exit with 1 unless this share of the non-equivalent mutants is caught, in per cent
    #[arg(long, value_name = "PERCENT", value_parser = parse_percent, help_heading = None::<&str>)]
    min_rate: Option<f64>,
    /// Do not try to prove survivors equivalent, which needs Yosys
    #[arg(long, help_heading = None::<&str>)]
    no_proofs: bool,
    /// The time for each proof. One that needs longer is undecided
    #[arg(long, value_name = "SECONDS", default_value_t = 20, conflicts_with = "no_proofs", help_heading = None::<&str>)]
    proof_time: u16,
    #[command(flatten, next_help_heading = None::<&str>)]
    junit: Junit,
}

fn parse_percent(text: &str) -> Result<f64> {
    text.parse().ok().filter(|it| (0.0..=100.0).contains(it)).context("give a number from 0 to 100")
}

/// The mutants, and those that were caught, equivalent and unfinished.
fn counts(blocks: &[Qualification]) -> [usize; 4] {
    let sum = |count: fn(&Qualification) -> usize| blocks.iter().map(count).sum();
    [sum(|it| it.mutants), sum(|it| it.caught), sum(|it| it.equivalent), sum(|it| it.unfinished)]
}

/// The share of the non-equivalent mutants that was caught, in per cent and rounded down.
fn catch_rate(blocks: &[Qualification]) -> Option<f64> {
    let [mutants, caught, equivalent, _] = counts(blocks);
    (1000 * caught).checked_div(mutants - equivalent).map(|tenths| tenths as f64 / 10.0)
}

pub fn run(arguments: &Arguments, json: bool) -> Result<Outcome> {
    arguments.junit.around("qualify", |checks| qualify(arguments, json, checks))
}

fn qualify(arguments: &Arguments, json: bool, checks: &mut Checks) -> Result<Outcome> {
    let blocks = campaigns(arguments)?;
    let ([mutants, caught, equivalent, unfinished], rate) = (counts(&blocks), catch_rate(&blocks));
    let passed = arguments.min_rate.is_none_or(|least| rate.is_some_and(|rate| rate >= least));
    checks.add(
        "catch rate",
        passed,
        &format!("{caught} of {} non-equivalent mutants were caught", mutants - equivalent),
    );
    checks.skip("survived", &Vec::from_iter(blocks.iter().flat_map(survivor_lines)));
    if json {
        let of_block = |block: &'_ Qualification| {
            let named = |survivor| {
                let mut survivor = json!(survivor);
                survivor["block"] = block.name.as_str().into();
                survivor
            };
            Vec::from_iter(block.survivors.iter().map(named))
        };
        print_json([json!({
            "mutants": mutants,
            "caught": caught,
            "equivalent": equivalent,
            "unfinished": unfinished,
            "catch_rate_pct": rate,
            "survivors": Vec::from_iter(blocks.iter().flat_map(of_block)),
            "blocks": blocks,
            "seed": arguments.dut.seed,
        })])?;
    } else {
        print(text(&blocks, arguments.min_rate.filter(|_| !passed)))?;
    }
    Ok(if is_interrupted() { Outcome::Interrupted } else { Outcome::of_check(passed) })
}

fn campaigns(
    Arguments { dut, mutants, no_proofs, proof_time, .. }: &Arguments,
) -> Result<Vec<Qualification>> {
    let tools = &Toolchain::find()?;
    let warn = |error: &bittrue_testbench::Error| {
        note(format_args!("note: no survivor will be proved equivalent: {error}"))
    };
    let prover = (!no_proofs).then(|| SynthesisTools::find().inspect_err(warn).ok()).flatten();
    let progress = Progress::new();
    let run = |(number, count): (usize, usize),
               work: &dyn Fn(&Campaign) -> Result<Qualification>| {
        let show = |done: f64, activity: &str| {
            progress.show((number as f64 + done) / count as f64, activity)
        };
        let (prover, mutants) = (prover.as_ref(), usize::from(*mutants));
        match work(&Campaign {
            tools,
            prover,
            proof_time: Duration::from_secs((*proof_time).into()),
            mutants,
            progress: &show,
            is_interrupted: &is_interrupted,
        }) {
            // The signal ends Verilator too.
            Err(_) if is_interrupted() => Ok(None),
            result => result.map(Some),
        }
    };
    let blocks: Result<Vec<_>> = if dut.module.is_given() {
        let (regression, suite) = dut.user()?.bench(&dut.module, &dut.design, tools)?;
        let qualify = || run((0, 1), &|campaign| regression.qualify(&*suite, campaign));
        dut.threads.run(qualify)?.map(|block| vec![block])
    } else {
        let (regression, rtl) = dut.builtin(PathBuf::new())?;
        let blocks = regression.blocks.iter().enumerate().take_while(|_| !is_interrupted());
        let count = regression.blocks.len();
        dut.threads.run(|| {
            blocks
                .map(|(number, block)| {
                    run((number, count), &|it| regression.qualify(&rtl, block, it))
                })
                .collect()
        })?
    };
    Ok(blocks?.into_iter().flatten().collect())
}

fn fault(Mutant { file, line, change, .. }: &Mutant) -> String {
    format!("{}:{line}: {change}", file.strip_prefix("./").unwrap_or(file))
}

fn survivor_lines(block: &Qualification) -> impl Iterator<Item = String> {
    block.survivors.iter().map(|Survivor { mutant, proof, .. }| {
        let remark = match proof {
            Proof::Counterexample => " (some input tells it apart)",
            Proof::Undecided => " (the proof is undecided)",
            _ => "",
        };
        fault(mutant) + remark
    })
}

/// `missed_rate` is the one that was asked for and not met.
fn text(blocks: &[Qualification], missed_rate: Option<f64>) -> String {
    let row = |name: &str, blocks: &[Qualification]| {
        let [mutants, caught, equivalent, _] = counts(blocks).map(|count| count.to_string());
        let survived = blocks.iter().map(|block| block.survivors.len()).sum::<usize>().to_string();
        let rate = catch_rate(blocks).map_or(String::new(), |rate| format!("{rate:.1} %"));
        [name.into(), mutants, equivalent, caught, survived, rate]
    };
    let rows = blocks.chunks(1).map(|block| row(&block[0].name, block));
    let rows = rows.chain((blocks.len() > 1).then(|| row("all", blocks)));
    let mut sections =
        vec![table(["block", "mutants", "equivalent", "caught", "survived", "catch rate"], rows)];
    for block in blocks.iter().filter(|block| !block.survivors.is_empty()) {
        let lines = String::from_iter(survivor_lines(block).map(|line| format!("\n  {line}")));
        sections.push(format!("Survivors in {}:{lines}", block.name));
    }
    for block in blocks.iter().filter(|block| !block.caught_in_parts.is_empty()) {
        let lines =
            String::from_iter(block.caught_in_parts.iter().map(|it| format!("\n  {}", fault(it))));
        sections.push(format!("Caught only by the tests of a block inside {}:{lines}", block.name));
    }
    let [.., unfinished] = counts(blocks);
    sections.extend(is_interrupted().then(|| {
        format!("Interrupted: {unfinished} mutants have no result, and count as not caught")
    }));
    sections.extend(missed_rate.map(|rate| format!("FAIL: the catch rate is under {rate} %")));
    sections.join("\n\n")
}
