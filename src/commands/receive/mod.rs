//! `bittrue receive`.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow, ensure};
use bittrue_golden::Design;
use bittrue_golden::downlink::{
    Acquisition, Chain, Complex64, Event, FftSize, SI_RNTI, Stages, SystemInformation, scan,
};
use bittrue_input::SampleFormat;
use bittrue_input::recording::Recording;
use bittrue_jobs::downlink_names::{dci_format_name, prefix_name};
use bittrue_rtlgen::blocks::receiver;
use bittrue_rtlgen::catalogue::DLSCH_RECEIVER;
use bittrue_rtlgen::{stage_sqnrs, to_hex};
use bittrue_sim::warnings::Part;
use bittrue_testbench::{RtlBlock, Toolchain};
use clap::{Args, ValueEnum};
use serde_json::{Value, json};

use super::Outcome;
use crate::options::{ArithmeticOptions, DesignOptions};
use crate::output::progress::Progress;
use crate::output::table::stage_table;
use crate::output::{note, note_build, print, print_json};

/// The subframes in which a guess at the rate and the format must find a cell.
const PROBED_SUBFRAMES: usize = 22;

#[derive(Args)]
pub struct Arguments {
    /// Complex samples: SigMF, raw, WAV, .npy, .mat or text; - for standard input
    file: PathBuf,
    /// The sample rate, such as 1920000, 1.92e6 or 1.92M [default: from the metadata, or else detected by cell search]
    #[arg(long, value_name = "HZ", value_parser = parse_rate)]
    sample_rate: Option<f64>,
    /// The format of raw little-endian samples [default: from the extension, or else detected by cell search]
    #[arg(long, value_enum, ignore_case = true)]
    format: Option<SampleFormat>,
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

fn parse_rate(text: &str) -> Result<f64> {
    let text = text.to_lowercase();
    let text = text.trim_end_matches("hz").trim();
    Ok(text
        .strip_suffix('m')
        .map_or_else(|| text.parse(), |mega| mega.trim().parse().map(|mega: f64| mega * 1e6))?)
}

fn fft_size(rate: f64) -> Result<FftSize> {
    // Timing tracking follows a sampling clock offset of this size.
    FftSize::all().find(|size| (rate / size.sample_rate() - 1.0).abs() < 50e-6).ok_or_else(|| {
        let unit = if rate < 1e3 { " (the unit is Hz)" } else { "" };
        anyhow!("a sample rate of {rate} Hz{unit} is not one of LTE's; resample to 1.92, 3.84, 5.76, 7.68, 11.52, 15.36, 23.04 or 30.72 MHz")
    })
}

/// One hypothesis of a recording's sample format and rate.
#[derive(Clone, Copy, PartialEq)]
struct Reading {
    format: SampleFormat,
    size: FftSize,
    is_mirrored: bool,
}

impl Reading {
    /// Every hypothesis that agrees with the options and the metadata, the likeliest first.
    fn all(
        format: Option<SampleFormat>,
        size: Option<FftSize>,
        is_mirrored: bool,
    ) -> impl Iterator<Item = Self> {
        let formats = SampleFormat::value_variants()
            .iter()
            .filter(move |&&it| format.is_none_or(|known| known == it));
        let sizes = move || FftSize::all().filter(move |&it| size.is_none_or(|known| known == it));
        formats.flat_map(move |&format| sizes().map(move |size| Self { format, size, is_mirrored }))
    }

    fn shows_a_cell(self, recording: &Recording, design: &Design) -> bool {
        let (mut samples, mut head, mut found) = (recording.head(self.format), Vec::new(), false);
        let wanted = PROBED_SUBFRAMES * self.size.subframe_samples();
        while head.len() < wanted && samples.read(&mut head) {}
        let mut source = |all: &mut Vec<Complex64>| {
            all.extend(
                head.iter()
                    .take(wanted)
                    .map(|sample| if self.is_mirrored { sample.conj() } else { *sample }),
            );
            false
        };
        let mut chain = Chain::new(design, Stages::NONE);
        samples.error.is_none()
            && scan(&mut chain, self.size, &mut source, &mut |_| found = true).is_ok()
            && found
    }
}

/// What was found of the first cell.
#[derive(Default)]
struct Findings {
    cell: Option<Acquisition>,
    /// Whether the events are of that cell at present.
    is_following: bool,
    has_data: bool,
    cfi: Vec<usize>,
    pdsch: Vec<Value>,
}

pub fn run(arguments: &Arguments, json: bool) -> Result<Outcome> {
    let design = arguments.design.load()?;
    let mut recording = Recording::open(&arguments.file)?;
    let name = recording.path.display().to_string();
    let format = arguments.format.filter(|_| !recording.tells_its_format).or(recording.format);
    let size = arguments
        .sample_rate
        .or(recording.sample_rate)
        .map(fft_size)
        .transpose()
        .context(name.clone())?;
    let guess = (format.is_none() || size.is_none())
        .then(|| Reading::all(format, size, false).find(|it| it.shows_a_cell(&recording, &design)));
    let usual = Reading {
        format: format.unwrap_or(SampleFormat::Cf32),
        size: size.unwrap_or(FftSize::SMALLEST),
        is_mirrored: false,
    };
    let reading = guess.flatten().unwrap_or(usual);

    if guess.flatten().is_some() && !json {
        note(format_args!(
            "reading {name} as {} at {} MHz",
            reading.format.name(),
            reading.size.sample_rate() / 1e6
        ));
    }
    let fixed = arguments.arithmetic.fixed_stages(Stages::ALL);
    arguments.design.warn_of_unread(|key| match Part::of(key) {
        Some(Part::Iterations) => true,
        Some(Part::Hardware) => arguments.rtl,
        Some(Part::Transmitter | Part::Matrix) => false,
        _ => fixed != Stages::NONE,
    });
    let mut chain = Chain::new(&design, fixed);
    if arguments.stages {
        chain = chain.with_sqnr_probes();
    }
    let compile = || RtlBlock::new(&Toolchain::find()?, &design, DLSCH_RECEIVER, &note_build);
    let rtl = arguments.rtl.then(compile).transpose()?;
    let (total_bytes, started, mut progress) = (recording.bytes, Instant::now(), None);
    let (mut samples, mut findings, mut printed) =
        (recording.all(reading.format), Findings::default(), Ok(()));
    let mut source = |all: &mut Vec<Complex64>| {
        if started.elapsed() > Duration::from_secs(2) {
            let done = total_bytes.map_or(0.0, |total| samples.bytes_read as f64 / total as f64);
            progress
                .get_or_insert_with(Progress::new)
                .show(done, &format!("{} samples", samples.count()));
        }
        samples.read(all)
    };
    scan(&mut chain, reading.size, &mut source, &mut |mut event| {
        if let (Event::Data(data), Some(rtl), Ok(())) = (&mut event, &rtl, &printed) {
            printed = decode_in_rtl(rtl, &design, data);
        }
        let line = findings.add(event, reading.size, json);
        if let (Some(line), false, Ok(())) = (line, json, &printed) {
            printed = print(line);
        }
    })?;
    drop(progress);
    printed?;
    if samples.ends_in_mid_sample() {
        note(format_args!(
            "note: {name} is cut in the middle of a sample, or is not {}",
            reading.format.name()
        ));
    }

    let (count, has_signal, error) = (samples.count(), samples.has_signal, samples.error.take());
    drop(samples);
    let milliseconds = 1e3 * count as f64 / reading.size.sample_rate();
    if findings.cell.is_some() && !findings.has_data && milliseconds < 21.0 {
        note(format_args!(
            "note: {name} may be cut short: it is {milliseconds:.1} ms long, and the MIB comes every 10 ms and SIB1 every 20"
        ));
    }
    if findings.cell.is_none() {
        let other = other_reading(&recording, &design, reading);
        ensure!(has_signal || error.is_some(), "{name}: every sample is zero");
        if let (Some(error), None) = (&error, &other) {
            return Err(anyhow!("{name}: {error:#}; is --format right?"));
        }
        let cause = other.unwrap_or_else(|| match (milliseconds < 5.3, size) {
            (true, _) => format!("it is only {milliseconds:.2} ms long, and may be cut before a PSS, which comes every 5 ms"),
            (_, None) => "it may be noise; if the cell starts later than 20 ms, pass --sample-rate and --format".into(),
            _ => "it may be noise, or a cell that is too weak, more than 7 kHz off, or sampled at a rate that LTE does not use".into(),
        });
        note(format_args!("no cell found in {name}: {cause}"));
    }
    let stages = stage_sqnrs(&chain);
    if json {
        print_json([
            json!({ "sample_rate": reading.size.sample_rate(), "samples": count }),
            findings.to_json(),
            json!({ "stages": stages }),
        ])?;
    } else if !stages.is_empty() {
        print(format_args!("\n{}", stage_table(&stages)))?;
    }
    match (error, &findings.cell) {
        (Some(error), Some(_)) => Err(error.context(format!("{name} was read only in part"))),
        (_, Some(_)) => Ok(Outcome::Success),
        (_, None) => Ok(Outcome::CheckFailed),
    }
}

/// Replaces the model's answer with the RTL's.
fn decode_in_rtl(rtl: &RtlBlock, design: &Design, data: &mut SystemInformation) -> Result<()> {
    let beats =
        rtl.play(&[receiver::input_beats(design, &data.equalised)], data.equalised.format.tbs / 8)?;
    (data.block.bits, data.block.crc_ok) = receiver::answer(&beats);
    Ok(())
}

/// Advice, if another way of reading the recording shows a cell.
fn other_reading(recording: &Recording, design: &Design, tried: Reading) -> Option<String> {
    let others = Reading::all(Some(tried.format), None, false)
        .chain(Reading::all(
            recording.format.filter(|_| recording.tells_its_format),
            Some(tried.size),
            false,
        ))
        .chain(Reading::all(Some(tried.format), Some(tried.size), true));
    let found = others
        .filter(|&other| other != tried)
        .find(|other| other.shows_a_cell(recording, design))?;
    Some(match found {
        Reading { is_mirrored: true, .. } => {
            "its spectrum is mirrored; there is a cell if I and Q are swapped".into()
        }
        Reading { format, .. } if format != tried.format => {
            format!("the format is wrong; there is a cell with --format {}", format.name())
        }
        Reading { size, .. } => format!(
            "the sample rate is wrong; there is a cell with --sample-rate {}",
            size.sample_rate()
        ),
    })
}

impl Findings {
    /// Returns a line that tells of the event, if it deserves one. Lists are kept only if `keep` is set.
    fn add(&mut self, event: Event, size: FftSize, keep: bool) -> Option<String> {
        match event {
            Event::Cell(found) => {
                let known = self.cell.as_ref();
                self.is_following = known.is_none_or(|known| known.cell.id == found.cell.id);
                if !self.is_following {
                    note(format_args!(
                        "note: cell {} appears later, and is left out",
                        found.cell.id.number()
                    ));
                }
                let is_news = self.is_following
                    && known.is_none_or(|known| known.mib.is_none() && found.mib.is_some());
                is_news.then(|| cell_text(self.cell.insert(found), size))
            }
            Event::Cfi { cfi, .. } if self.is_following && keep => {
                self.cfi.push(cfi);
                None
            }
            Event::Data(data) if self.is_following => {
                self.has_data = true;
                self.pdsch.extend(keep.then(|| data_json(&data)));
                let kind = if data.pdcch.rnti == SI_RNTI { "system information" } else { "paging" };
                let content = if data.block.crc_ok {
                    format!("CRC good\n  {}", to_hex(&data.block.bits))
                } else {
                    "CRC BAD".into()
                };
                let (format, bits) = (dci_format_name(data.dci.format), data.block.bits.len());
                Some(format!(
                    "frame {}, subframe {}: {kind}, DCI {format}, {bits} bits, {content}",
                    data.frame, data.subframe
                ))
            }
            _ => None,
        }
    }

    fn to_json(&self) -> Value {
        let (found, mib) =
            (self.cell.as_ref(), self.cell.as_ref().and_then(|found| found.mib.as_ref()));
        json!({
            "cell_id": found.map(|it| it.cell.id.number()),
            "n_prb": found.map(|it| it.cell.bandwidth.prbs()),
            "ports": found.map(|it| it.cell.ports.count()),
            "cp": found.map(|it| prefix_name(it.cell.prefix)),
            "frequency_offset_hz": found.map(|it| it.frequency_offset.round()),
            "frame_start": found.map(|it| it.frame_start),
            "mib": mib.map(|mib| to_hex(&mib.bits)),
            "sfn": mib.map(|mib| mib.frame),
            "cfi": self.cfi,
            "pdsch": self.pdsch,
        })
    }
}

fn cell_text(
    Acquisition { cell, mib, frequency_offset, frame_start, .. }: &Acquisition,
    size: FftSize,
) -> String {
    let (id, prbs, ports, prefix) =
        (cell.id.number(), cell.bandwidth.prbs(), cell.ports.count(), prefix_name(cell.prefix));
    let broadcast = match mib {
        Some(mib) => format!("MIB {}, in frame {}", to_hex(&mib.bits), mib.frame),
        None => "no MIB: the recording is cut short or too weak. Bandwidth and ports are those that the CRS shows".into(),
    };
    let limit = if size.holds(cell.bandwidth) {
        ""
    } else {
        "\nthe cell is wider than this sample rate, so its other channels cannot be read"
    };
    format!(
        "cell {id}: {prbs} PRB, {ports} port{}, {prefix} prefix\nat {} MHz: a frame starts at sample {frame_start}, \
         and the frequency is off by {frequency_offset:.0} Hz\n{broadcast}{limit}",
        if ports == 1 { "" } else { "s" },
        size.sample_rate() / 1e6
    )
}

fn data_json(
    SystemInformation { frame, subframe, pdcch, dci, pdsch, elements, block, .. }: &SystemInformation,
) -> Value {
    let codeword = pdsch.codewords[0];
    json!({
        "sfn": frame,
        "subframe": subframe,
        "rnti": pdcch.rnti,
        "dci_format": dci_format_name(dci.format),
        "dci_bits": pdcch.bits.len(),
        "dci": to_hex(&pdcch.bits),
        "aggregation": pdcch.aggregation,
        "first_cce": pdcch.first_cce,
        "prbs": pdsch.allocation.slot(0),
        "mcs": dci.mcs,
        "Qm": codeword.modulation.bits(),
        "tbs": codeword.tbs,
        "rv": codeword.rv.number(),
        "n_re": elements,
        "crc_ok": block.crc_ok,
        "tb": to_hex(&block.bits),
    })
}
