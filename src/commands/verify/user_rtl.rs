//! The user's module, behind a port map.

use anyhow::{Context, Result, ensure};
use bittrue_jobs::decoders::Decoder;
use bittrue_rtlgen::catalogue::TURBO_DECODER;
use bittrue_rtlgen::suite::Suite;
use bittrue_testbench::{Toolchain, UserReport};
use serde_json::json;

use super::{Arguments, loss};
use crate::commands::Outcome;
use crate::dut::UserDut;
use crate::output::junit::Checks;
use crate::output::progress::Progress;
use crate::output::verdicts::{Extent, NOT_CLOSED, pass_line};
use crate::output::{print, print_json, warn};

pub fn run(arguments: &Arguments, json: bool, checks: &mut Checks) -> Result<Outcome> {
    let options = &arguments.dut;
    let mut dut = options.user()?;
    let UserDut { vectors, map, stimulus, .. } = &dut;
    let hints = String::from_iter(map.hints(vectors).iter().map(|hint| format!("\nhint: {hint}")));
    if arguments.print_map {
        // A block file is named by its path.
        let file = options.blocks.first().or(map.block.as_ref()).filter(|it| it.contains('.'));
        let text = options.module.map_to_start_from(map, vectors)?;
        let block = |name: &String| format!("block = {name:?}");
        let own = block(file.unwrap_or(&vectors.block));
        print(text.replacen(&block(&vectors.block), &own, 1).trim_end())?;
        return Ok(Outcome::Success);
    }
    let (tools, vcd) = (Toolchain::find()?, arguments.out.join(format!("{}.vcd", vectors.block)));
    if arguments.loss.bler {
        ensure!(vectors.block == TURBO_DECODER.name, "--bler is for the block turbo_decoder");
        for (option, _) in options.scenario.each_undone() {
            warn(format_args!("{option} changes nothing with --bler"));
        }
        options.design.warn_of_unread_by(&[Decoder::Rtl], false);
        let module = (map, options.module.directory());
        return loss::run(
            arguments,
            &tools,
            (module, &hints),
            &stimulus.design,
            &vcd,
            (json, checks),
        );
    }

    let (regression, suite) = dut.bench(&options.module, &options.design, &tools)?;
    let dut @ UserDut { vectors, map, stimulus, .. } = &dut;
    let progress = Progress::new();
    let show =
        |done, batches, activity: &str| progress.show(done as f64 / batches as f64, activity);
    let report =
        options.threads.install(|| regression.run(&*suite, (&vcd, arguments.case), &show))?;
    let report = report.with_context(|| options.module.place())?;
    drop(progress);

    let replay = report
        .replay
        .map(|case| arguments.replay_command(options.blocks.first().map(|it| &**it), case));
    let (extent, all_match) =
        (extent(dut, &*suite, &report, arguments.case.is_some()), replay.is_none());
    record_runs(&report, replay.as_deref(), checks);
    extent.record(checks, all_match);
    if json {
        let context = json!({
            "block": vectors.block,
            "top": map.top,
            "tolerance": map.tolerance,
            "min_sqnr_db": map.min_sqnr_db,
            "fits": report.fits(),
            "assumed": dut.assumed,
            "design": stimulus.design.fields(),
            "seed": options.seed,
            "simulator": regression.simulator()?,
            "replay_command": replay,
        });
        print_json([serde_json::to_value(&report)?, json!(extent), context])?;
    } else {
        let verdict = match all_match && !report.passed {
            true => NOT_CLOSED.into(),
            false => pass_line(
                report.passed,
                map.top.as_deref().unwrap_or_default(),
                &vectors.block,
                map,
                &report.fits(),
            ),
        };
        let replay = replay.map_or(String::new(), |command| format!("{hints}\nreplay: {command}"));
        print(format_args!(
            "{}{replay}\n\n{}{}{verdict}",
            runs_text(&report),
            dut.assumption(),
            extent.text(all_match)
        ))?;
    }
    Ok(Outcome::of_check(report.passed))
}

fn extent(
    UserDut { block, stimulus, vectors, map, .. }: &UserDut,
    suite: &dyn Suite,
    report: &UserReport,
    is_replay: bool,
) -> Extent {
    let (cases, seed) = (report.cases, stimulus.seed);
    if is_replay {
        let (played, not_played) =
            (vec![format!("one test, from seed {seed}")], vec!["all other tests".into()]);
        return Extent { played, not_played, ..Extent::default() }.with_runs(report);
    }
    let mut extent = Extent::of_suite(suite);
    if let Some(rtl) = block.rtl() {
        extent.played.push(format!("{cases} cases, from seed {seed}"));
        if let Some(sizes) =
            stimulus.sizes.as_ref().filter(|_| rtl.depends_on_sizes(&stimulus.design))
        {
            let Extent { played, not_played, .. } =
                Extent::of_sizes(&sizes.bits(), rtl.all_sizes(&stimulus.design).len());
            extent.played.extend(played);
            extent.not_played.extend(not_played);
        }
        let spared = "bad packets and codes out of range; cases = \"all\" in the map adds them";
        extent.not_played.extend(stimulus.is_plain.then(|| spared.into()));
    } else if stimulus.subject.is_standalone() {
        extent.played.push(format!("{cases} cases, from seed {seed}"));
    } else {
        let frames = if stimulus.subject.is_table() { 1 } else { stimulus.scenario.frames };
        let count = cases + usize::from(frames) - 1;
        let in_a_row =
            if frames > 1 { format!(", the first {frames} in a row") } else { String::new() };
        let plural = if count > 1 { "s" } else { "" };
        extent.played.push(format!("{count} subframe{plural}{in_a_row}, from seed {seed}"));
        let alone = "one subframe after another without a reset, as no `last` ends a subframe; --frames plays that";
        let is_alone =
            frames == 1 && !stimulus.subject.is_table() && !map.exposure(vectors).marks_subframes;
        extent.not_played.extend(is_alone.then(|| alone.into()));
    }
    extent
        .not_played
        .extend(map.needs_whole_beats().then(|| "a last word that is partly filled".into()));
    extent.with_runs(report)
}

/// A failure's description ends with the command that will `replay` it.
pub fn record_runs(report: &UserReport, replay: Option<&str>, checks: &mut Checks) {
    for run in &report.runs {
        for output in &run.outputs {
            let replay = replay
                .filter(|_| !output.passed)
                .map_or(String::new(), |it| format!("\nreplay: {it}"));
            checks.add(
                &format!("{}, {}", output.signal, run.conditions),
                output.passed,
                &format!("{output}{replay}"),
            );
        }
    }
}

pub fn runs_text(report: &UserReport) -> String {
    let lines = report
        .runs
        .iter()
        .flat_map(|run| run.outputs.iter().map(|output| format!("{}, {output}", run.conditions)));
    lines
        .chain(report.vcd.iter().map(|path| format!("waveform: {}", path.display())))
        .collect::<Vec<_>>()
        .join("\n")
}
