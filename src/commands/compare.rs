//! `bittrue compare`.

use std::cell::OnceCell;
use std::ops::Range;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use bittrue_input::port_map::{read_port_map, usual_port_map};
use bittrue_input::vectors::{Origin, read_origin, read_vectors};
use bittrue_input::waveform::{Listener, Radix, Scope, Waveform, open_waveform};
use bittrue_rtlgen::catalogue;
use bittrue_rtlgen::coverage::{BinCoverage, Limits, Tally};
use bittrue_scoreboard::{PortMap, Sampler, Signal, Vectors, Wiring, dump_template, judge};
use clap::Args;
use serde_json::json;

use super::Outcome;
use crate::dut::judge_by;
use crate::output::junit::{Checks, Junit};
use crate::output::progress::Progress;
use crate::output::verdicts::{Extent, pass_line};
use crate::output::{note, print, print_json, warn};

#[derive(Args)]
pub struct Arguments {
    /// A VCD or FST waveform, a text dump or a logic analyser's CSV; - for standard input
    file: PathBuf,
    /// The folder of `bittrue vectors` whose stimulus was played
    #[arg(long, value_name = "DIR")]
    vectors: PathBuf,
    /// A port map, as for `verify` [default: the ports of the generated testbench, or a dump's columns]
    #[arg(long, value_name = "FILE")]
    map: Option<PathBuf>,
    /// The DUT's instance path, such as tb.dut [default: the map's, or the only instance with these ports]
    #[arg(long, value_name = "PATH")]
    scope: Option<String>,
    /// Compare only this output
    #[arg(long, value_name = "NAME")]
    signal: Option<String>,
    /// The capture holds only the beats from FIRST up to, but not including, END
    #[arg(long, value_name = "FIRST:END", value_parser = parse_beats)]
    beats: Option<Range<usize>>,
    /// The error allowed in a signed value, in LSBs [default: the map's, or 0]
    #[arg(long, value_name = "LSB")]
    tolerance: Option<u32>,
    /// Fit a gain, a phase, a delay and an order, and pass if the SQNR against float is at least this
    #[arg(long, value_name = "DB", conflicts_with = "tolerance")]
    min_sqnr: Option<f64>,
    /// The radix of numbers without a prefix in a text dump [default: detected for each column]
    #[arg(long, value_enum, ignore_case = true)]
    radix: Option<Radix>,
    #[command(flatten)]
    junit: Junit,
}

fn parse_beats(text: &str) -> Result<Range<usize>> {
    let (first, end) = text.split_once(':').context("give two numbers, such as 0:1024")?;
    Ok(first.trim().parse()?..end.trim().parse()?)
}

pub fn run(arguments: &Arguments, json: bool) -> Result<Outcome> {
    arguments.junit.around("compare", |checks| compare(arguments, json, checks))
}

fn compare(arguments: &Arguments, json: bool, checks: &mut Checks) -> Result<Outcome> {
    let written = arguments.map.as_deref().map(read_port_map).transpose()?;
    let only = arguments.signal.as_ref().map(|name| name.to_lowercase());
    let is_wanted = |name: &str| {
        only.as_deref()
            .into_iter()
            .chain(written.iter().flat_map(PortMap::signals))
            .any(|it| it == name)
    };
    let vectors = read_vectors(&arguments.vectors, &is_wanted)?;
    ensure!(
        !vectors.signals.is_empty(),
        "name one of the signals in {} with --signal or in a map",
        arguments.vectors.display()
    );
    let only = only.map(|name| vectors.signal(&name)).transpose()?;

    let mut map = written.clone().map_or_else(|| usual_port_map(&vectors), Ok)?;
    let (names, fields) = (map.port_names(), vectors.column_names());
    let mut waveform = open_waveform(&arguments.file, arguments.radix, &|name| {
        names.contains(name) || fields.contains(name)
    })?;
    let file = arguments.file.display().to_string();
    if arguments.radix.is_some() && !waveform.is_table() {
        warn("--radix changes nothing, as the file is no table");
    }
    let (scope, missing) =
        locate(arguments, &mut map, &*waveform, &vectors, only).context(file.clone())?;
    judge_by(&mut map, arguments.tolerance, arguments.min_sqnr);
    let place = || {
        arguments.map.as_ref().map_or(file.clone(), |map| format!("{} on {file}", map.display()))
    };
    let mut wiring = wiring(arguments, &map, &vectors, &scope).with_context(place)?;
    wiring.unchecked.extend(missing);

    let (started, progress) = (Instant::now(), OnceCell::new());
    let show = |done| {
        if started.elapsed() > Duration::from_secs(2) {
            progress.get_or_init(Progress::new).show(done, &file);
        }
    };
    let mut listener = Listener::new(Sampler::new(&wiring, scope.ports.0.len()), &scope, &show);
    waveform.play(&mut listener).context(file.clone())?;
    let conditions = listener.sampler.conditions();
    let (captures, cycles) = listener.sampler.finish();
    drop(progress);
    let outputs = judge(&wiring, &captures, &|moment| waveform.when(moment.time));
    outputs.iter().for_each(|it| checks.add(&it.signal, it.passed, &it.to_string()));
    let (passed, extent) = (outputs.iter().all(|output| output.passed), Extent::of_wiring(&wiring));
    let origin = read_origin(&arguments.vectors);
    let extent = Extent {
        played: Vec::from_iter(origin.command.iter().map(|it| format!("the vectors of `{it}`"))),
        bins: Some(conditions.added_to(exercised(
            &vectors,
            &origin,
            &map,
            arguments.beats.as_ref(),
        ))),
        ..extent
    };
    extent.record(checks, passed);
    if json {
        print_json([
            json!({
                "passed": passed,
                "block": vectors.block,
                "scope": scope.path,
                "cycles": cycles,
                "tolerance": wiring.tolerance,
                "min_sqnr_db": map.min_sqnr_db,
                "outputs": outputs,
            }),
            json!(extent),
        ])?;
        return Ok(Outcome::of_check(passed));
    }
    let subject = if scope.path.is_empty() { file } else { format!("{} in {file}", scope.path) };
    let idle = if cycles == 0 && wiring.clock.is_some() {
        "The clock never rises outside reset; is the reset's polarity right?\n"
    } else {
        ""
    };
    print(format_args!(
        "{}\n\n{idle}{}{}",
        outputs.iter().map(ToString::to_string).collect::<Vec<_>>().join("\n"),
        extent.text(passed),
        pass_line(
            passed,
            &subject,
            &vectors.block,
            &map,
            &Vec::from_iter(outputs.iter().flat_map(|it| it.fits.clone()))
        )
    ))?;
    Ok(Outcome::of_check(passed))
}

/// The block's bins that the compared cases hit. With `beats`, a case counts only if it lies within them.
fn exercised(
    vectors: &Vectors,
    origin: &Origin,
    map: &PortMap,
    beats: Option<&Range<usize>>,
) -> BinCoverage {
    let mut compared = vectors.clone();
    let is_mapped =
        |name: &str| map.signals().any(|it| vectors.signal(it).is_ok_and(|it| it.name == name));
    compared.signals.retain(|signal| signal.is_input || is_mapped(&signal.name));
    let is_whole = |&case: &usize| {
        let mut outputs = compared.beats_of(case).filter(|(signal, _)| !signal.is_input);
        outputs.all(|(_, own)| beats.is_none_or(|it| it.start <= own.start && own.end <= it.end))
    };
    let block = catalogue::lookup(&vectors.block)
        .filter(|_| !origin.is_users_block)
        .zip(origin.design.as_ref());
    let points = block.map_or(Vec::new(), |(block, design)| block.coverpoints(design));
    let tally = Tally::new(points, &Limits::default(), false);
    let cases = (0..origin.settings.len()).filter(is_whole);
    tally
        .coverage(&tally.hits_of(cases.map(|case| compared.observed(case, &origin.settings[case]))))
}

/// Finds the map's ports, and fits the map to what was recorded. Inputs need not be there.
/// Also names the outputs' handshake signals that the user's map has, but the file lacks.
fn locate(
    arguments: &Arguments,
    map: &mut PortMap,
    waveform: &dyn Waveform,
    vectors: &Vectors,
    only: Option<&Signal>,
) -> Result<(Scope, Vec<String>)> {
    let is_input = |name: &str| vectors.signal(name).is_ok_and(|signal| signal.is_input);
    let is_other = |name: &str| {
        only.zip(vectors.signal(name).ok()).is_some_and(|(only, signal)| only.name != signal.name)
    };
    map.retain_signals(
        |name| if is_input(name) { arguments.beats.is_none() } else { !is_other(name) },
    );
    map.scope = arguments.scope.clone().or(map.scope.take());
    let find = if waveform.is_capture() { Scope::find_probes } else { Scope::find };
    let scope = match find(waveform.variables(), map)? {
        Some(scope) => scope,
        None if waveform.is_table() => Scope::whole(waveform.variables()),
        None => bail!(
            "it has none of the ports {}; --map gives yours",
            Vec::from_iter(map.port_names()).join(", ")
        ),
    };
    scope.borrowed.iter().for_each(|it| note(format_args!("note: {it}")));
    let outputs = map.signals().filter(|name| arguments.map.is_some() && !is_input(name));
    let missing = outputs.flat_map(|name| map.missing_handshake(name, &scope.ports));
    let handshake = missing.map(|it| left_out(&it, waveform)).collect::<Result<_>>()?;
    let dropped = if waveform.is_capture() { map.fit_table(&scope.ports) } else { Vec::new() };
    let absent: Vec<_> =
        map.signals().filter(|name| !map.finds(name, &scope.ports)).map(String::from).collect();
    if arguments.map.is_some() {
        let left_out = dropped.iter().chain(absent.iter().filter(|name| is_input(name)));
        left_out.for_each(|name| {
            note(format_args!("note: {name} is not in the file, and is left out"))
        });
    } else if waveform.is_table() && absent.iter().any(|name| !is_input(name)) {
        let signal =
            only.map_or_else(|| vectors.signal("output").context("choose one with --signal"), Ok)?;
        let scope = Scope::whole(waveform.variables());
        *map = PortMap::parse(&dump_template(signal, &scope.ports)?)?;
        return Ok((scope, Vec::new()));
    }
    map.retain_signals(|name| !is_input(name) || !absent.iter().any(|it| it == name));
    ensure!(
        waveform.is_capture() || map.has_clock(),
        "the map needs a clock to sample a waveform on"
    );
    Ok((scope, handshake))
}

/// The message for a handshake signal that the file lacks. Synthesis may have renamed it, as to `tvalid_1`.
fn left_out(signal: &str, waveform: &dyn Waveform) -> Result<String> {
    let name = signal.trim_start_matches(['!', '~', ' ']).to_lowercase();
    let mut names = waveform.variables().iter().map(|variable| &variable.port.name);
    match names.find(|it| waveform.is_capture() && it.to_lowercase().contains(&name)) {
        Some(near) => bail!("the map's {signal} is not in the file; did you mean {near}?"),
        None => Ok(format!("the handshake signal {signal}, which is not in the file")),
    }
}

fn wiring(
    arguments: &Arguments,
    map: &PortMap,
    vectors: &Vectors,
    scope: &Scope,
) -> Result<Wiring> {
    let mut wiring = Wiring::new(map, vectors, &scope.ports)?;
    if wiring.latency.is_some() && wiring.inputs().next().is_none() {
        wiring.unchecked.push("the latency".into());
    }
    if let Some(beats) = &arguments.beats {
        wiring
            .channels
            .iter_mut()
            .try_for_each(|channel| channel.narrow(beats.clone()))
            .context("--beats")?;
        wiring.unchecked.push(format!("the beats outside {}:{}", beats.start, beats.end));
    }
    Ok(wiring)
}
