//! `bittrue receive`.

mod causes;
mod findings;
mod reading;
mod report;
mod spool;

use std::cell::OnceCell;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use bittrue_golden::Design;
use bittrue_golden::downlink::{CellId, Chain, Complex64, Event, Stages, SystemInformation};
use bittrue_io::SampleFormat;
use bittrue_io::recording::Recording;
use bittrue_io::tuner::Tuner;
use bittrue_rtlgen::blocks::receiver;
use bittrue_rtlgen::catalogue::DLSCH_RECEIVER;
use bittrue_rtlgen::stage_sqnrs;
use bittrue_sim::warnings::Part;
use bittrue_testbench::{RtlBlock, Toolchain};
use clap::Args;

use self::causes::Ending;
use self::findings::Findings;
use self::reading::{Known, Reading};
use self::report::Spectrum;
use super::Outcome;
use crate::options::{ArithmeticOptions, DesignOptions};
use crate::output::destination::{Overwrite, Run};
use crate::output::kind::Kind;
use crate::output::progress::Progress;
use crate::output::table::stage_table;
use crate::output::{note, note_build, print};
use crate::signals;

#[derive(Args)]
pub struct Arguments {
    /// Complex samples: SigMF, raw, WAV, .npy, .mat or text; - for standard input. Further files are further antennas
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The sample rate, from 1.92 to 61.44 MHz, such as 1920000, 1.92e6 or 1.92M [default: from the metadata, or else detected by cell search]
    #[arg(long, value_name = "HZ", value_parser = parse_hertz)]
    sample_rate: Option<f64>,
    /// The format of raw little-endian samples [default: from the extension, or else detected by cell search]
    #[arg(long, value_enum, ignore_case = true)]
    format: Option<SampleFormat>,
    /// The antennas in a file, which has one sample of each in turn [default: from the metadata, or else 1]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=8))]
    antennas: Option<u8>,
    /// The centre of the search for the carrier frequency offset (CFO), which covers ±120 kHz
    #[arg(long, value_name = "HZ", default_value = "0", value_parser = parse_hertz, allow_hyphen_values = true)]
    cfo: f64,
    /// The cell to decode [default: the strongest]
    #[arg(long, value_name = "ID")]
    cell_id: Option<usize>,
    /// Write the cells, the spectrum, the channel response and the constellations, as one HTML file
    #[arg(long, value_name = "FILE", alias = "html")]
    report: Option<PathBuf>,
    #[command(flatten)]
    overwrite: Overwrite,
    /// Report each fixed-point stage's SQNR, and how often it saturates
    #[arg(long)]
    stages: bool,
    /// Decode the data with the design's RTL in Verilator, from the equalised symbols on
    #[arg(long)]
    rtl: bool,
    #[command(flatten)]
    arithmetic: ArithmeticOptions,
    #[command(flatten)]
    design: DesignOptions,
}

fn parse_hertz(text: &str) -> Result<f64> {
    let text = text.to_lowercase();
    let text = text.trim_end_matches("hz").trim();
    let prefixed = [('k', 1e3), ('m', 1e6)].map(|(it, unit)| Some((text.strip_suffix(it)?, unit)));
    let (number, unit) = prefixed.into_iter().flatten().next().unwrap_or((text, 1.0));
    Ok(number.trim().parse::<f64>()? * unit)
}

impl Arguments {
    /// What the options and the metadata say of the `recordings`.
    fn known(&self, recordings: &[Recording]) -> Result<Known> {
        let of = |it: &Recording| Known {
            format: self.format.filter(|_| !it.tells_its_format).or(it.format),
            is_format_certain: it.tells_its_format,
            sample_rate: self.sample_rate.or(it.sample_rate),
            antennas: self.antennas.map(usize::from).or(it.antennas).unwrap_or(1),
            centre: self.cfo,
        };
        let (first, known) = (recordings[0].path.display(), of(&recordings[0]));
        for other in recordings {
            let name = other.path.display();
            ensure!(
                of(other) == known,
                "{name} has another format, rate or number of antennas than {first}"
            );
        }
        let antennas = known.antennas * recordings.len();
        ensure!(
            antennas <= 8,
            "these files have {antennas} antennas, and the receiver takes up to 8"
        );
        Ok(known)
    }

    fn chain(&self, design: &Design) -> Chain {
        let fixed = self.arithmetic.fixed_stages(Stages::ALL);
        self.design.warn_of_unread(|key| match Part::of(key) {
            Some(Part::Iterations | Part::Architecture) => true,
            Some(Part::Hardware) => self.rtl,
            Some(Part::Transmitter | Part::Matrix) => false,
            _ => fixed != Stages::NONE,
        });
        let chain = Chain::new(design, fixed);
        if self.stages { chain.with_sqnr_probes() } else { chain }
    }
}

pub fn run(arguments: &Arguments, json: bool) -> Result<Outcome> {
    let design = arguments.design.load()?;
    let wanted = arguments.cell_id.map(CellId::new).transpose()?;
    let page = arguments.overwrite.reserve(arguments.report.as_deref(), Kind::Html)?;
    let mut recordings: Vec<_> =
        arguments.files.iter().map(|it| Recording::open(it)).collect::<Result<_>>()?;
    let (name, known) = (recordings[0].path.display().to_string(), arguments.known(&recordings)?);
    let reading = Reading::choose(recordings[0].start(), known).context(name.clone())?;
    if let (Some(guess), false) = (reading.guess(known), json) {
        note(format_args!("reading {name} {guess}"));
    }
    let mut chain = arguments.chain(&design);
    let compile = || RtlBlock::new(&Toolchain::find()?, &design, DLSCH_RECEIVER, &note_build);
    let rtl = arguments.rtl.then(compile).transpose()?;

    let (total_bytes, started, mut progress) = (recordings[0].bytes, Instant::now(), None);
    let files = recordings.iter_mut().map(|it| it.all_after(reading.format, reading.header));
    let mut tuner = Tuner::new(files.collect(), reading.tuning);
    let mut scan = tuner.scan();
    scan.cell = wanted;
    let (mut findings, failure) = (Findings::new(reading, scan, json), OnceCell::new());
    let mut spectrum = page.is_wanted().then(|| Spectrum::new(scan));
    // An interrupt is the only end that a live stream has.
    if json || page.is_wanted() {
        signals::keep_work();
    }
    let mut source = |all: &mut Vec<Complex64>| {
        if started.elapsed() > Duration::from_secs(2) {
            let done = total_bytes.map_or(0.0, |all| tuner.files[0].bytes_read as f64 / all as f64);
            let activity = format!("{} samples", tuner.count());
            progress.get_or_insert_with(Progress::new).show(done, &activity);
        }
        let (first, has_more) = (all.len(), tuner.read(all));
        spectrum.iter_mut().for_each(|it| it.add(&all[first..]));
        has_more && failure.get().is_none() && !signals::is_interrupted()
    };
    let mut take = |mut event| {
        if let (Event::Data(data), Some(rtl)) = (&mut event, &rtl) {
            decode_in_rtl(rtl, &design, data)?;
        }
        findings.add(event)?.filter(|_| !json).map_or(Ok(()), print)
    };
    scan.run(&mut chain, &mut source, &mut |event| {
        if let Some(Err(error)) = failure.get().is_none().then(|| take(event)) {
            failure.get_or_init(|| error);
        }
    })?;
    drop(progress);
    failure.into_inner().map_or(Ok(()), Err)?;

    let ending = Ending::of(tuner, &name, reading);
    let (count, stages) = (ending.count, stage_sqnrs(&chain));
    let is_interrupted = signals::is_interrupted();
    let ended = match is_interrupted {
        true => Ok(Outcome::Interrupted),
        false => (ending.explain(recordings[0].start(), known, &findings))
            .map(|()| Outcome::of_check(findings.cell.is_some())),
    };
    if ended.is_ok() || findings.cell.is_some() {
        page.save(Run::of(is_interrupted), || report::html(&name, &findings, spectrum.as_ref()))?;
        if json {
            findings.print_json(count, stages)?;
        } else if !stages.is_empty() {
            print(format_args!("\n{}", stage_table(&stages)))?;
        }
    }
    ended
}

/// Replaces the model's answer with the RTL's.
fn decode_in_rtl(rtl: &RtlBlock, design: &Design, data: &mut SystemInformation) -> Result<()> {
    let beats =
        rtl.play(&[receiver::input_beats(design, &data.equalised)], data.equalised.format.tbs / 8)?;
    (data.block.bits, data.block.crc_ok) = receiver::answer(&beats);
    Ok(())
}
