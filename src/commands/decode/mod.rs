//! `bittrue decode`.

mod hints;

use std::path::PathBuf;

use anyhow::{Context, Result, anyhow, ensure};
use bittrue_files::Element;
use bittrue_golden::{BlockSize, Codeword, Crc, Iterations, StopRule};
use bittrue_input::Encoding;
use bittrue_input::soft_bits::{Order, SoftBits};
use bittrue_jobs::decoders::Decoder;
use bittrue_jobs::words::{parse_iterations, parse_size};
use bittrue_rtlgen::to_hex;
use bittrue_sim::Decision;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use rayon::prelude::*;
use serde::Serialize;
use serde_json::json;

use super::Outcome;
use crate::options::DesignOptions;
use crate::output::progress::Progress;
use crate::output::{note, note_build, print, print_json, warn};

/// Blocks between two reports of progress.
const BLOCKS_A_STEP: usize = 256;

#[derive(Args)]
pub struct Arguments {
    /// LLRs: K + 4 rows of d0, d1, d2 for each code block, as text, .npy, .mat or .xlsx; - for standard input
    file: PathBuf,
    /// The code block size K [default: the file is one code block]
    #[arg(short = 'k', value_name = "K", value_parser = parse_size)]
    size: Option<BlockSize>,
    /// The decoder implementation
    #[arg(long, value_enum, ignore_case = true, default_value = "fixed")]
    decoder: Decoder,
    /// The CRC at the end of each code block. Decoding stops early once it passes
    #[arg(long, value_name = "24a|24b", value_parser = parse_crc)]
    crc: Option<Crc>,
    /// The bit value that a positive LLR stands for
    #[arg(long, value_enum, ignore_case = true, default_value = "zero")]
    llr_sign: Sign,
    /// The number format of the LLRs. It is required if the numbers all have one sign [default: signed]
    #[arg(long, value_enum, ignore_case = true)]
    encoding: Option<Encoding>,
    /// The word length of unsigned LLR codes [default: the fewest bits that hold them]
    #[arg(long, value_name = "N", requires = "encoding", value_parser = clap::value_parser!(u32).range(2..=i64::from(Encoding::MAX_BITS)))]
    bits: Option<u32>,
    /// The order of the values in a file of one column [default: rows]
    #[arg(long, value_enum, ignore_case = true)]
    order: Option<Order>,
    /// The file is raw little-endian binary of this type, as from GNU Radio's File Sink or MATLAB's fwrite
    #[arg(long, value_parser = raw_types(), ignore_case = true, value_name = "TYPE")]
    raw: Option<Element>,
    /// The same as --raw f32
    #[arg(long, conflicts_with = "raw")]
    raw_f32: bool,
    /// Multiply by this gain before quantising, instead of the automatic scaling; 1 suits LLRs that are already quantised
    #[arg(long, value_name = "X")]
    gain: Option<f64>,
    /// The iteration limit [default: the design's]
    #[arg(long, value_name = "N", value_parser = parse_iterations)]
    iterations: Option<Iterations>,
    /// Run every iteration, even after the CRC passes
    #[arg(long)]
    no_early_stop: bool,
    #[command(flatten)]
    design: DesignOptions,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Sign {
    Zero,
    One,
}

impl Sign {
    fn factor(self) -> f32 {
        if self == Self::Zero { 1.0 } else { -1.0 }
    }
}

fn parse_crc(text: &str) -> Result<Crc> {
    text.parse()
        .ok()
        .filter(|crc: &Crc| crc.length() == 24)
        .ok_or_else(|| anyhow!("a code block ends in 24a or 24b"))
}

#[derive(Serialize)]
struct BlockResult {
    bits: String,
    iterations: u32,
    crc_ok: Option<bool>,
    /// The quantiser's gain, and the share of values that it clipped.
    gain: Option<f64>,
    clipped: Option<f64>,
}

fn raw_types() -> impl TypedValueParser<Value = Element> {
    const TYPES: [(&str, Element); 7] = [
        ("f32", Element::Single),
        ("f64", Element::Double),
        ("i8", Element::Signed(1)),
        ("i16", Element::Signed(2)),
        ("i32", Element::Signed(4)),
        ("u8", Element::Unsigned(1)),
        ("u16", Element::Unsigned(2)),
    ];
    PossibleValuesParser::new(TYPES.map(|it| it.0)).map(|name| {
        TYPES.iter().find(|it| it.0.eq_ignore_ascii_case(&name)).expect("it is one of them").1
    })
}

pub fn run(arguments: &Arguments, json: bool) -> Result<Outcome> {
    let design = arguments.design.load()?;
    let is_quantised = arguments.decoder.is_quantised();
    ensure!(is_quantised || arguments.gain.is_none(), "--gain is for the decoders fixed and rtl");
    let quantiser =
        arguments.gain.map_or(Ok(design.quantiser()), |gain| design.quantiser().with_gain(gain))?;
    let limit = arguments.iterations.unwrap_or(design.iterations());
    let mut stop = arguments.crc.map_or(StopRule::after(limit), |crc| StopRule::on_crc(limit, crc));
    stop.early &= !arguments.no_early_stop;

    arguments.design.warn_of_unread_by(&[arguments.decoder], arguments.iterations.is_some());
    if arguments.no_early_stop && arguments.crc.is_none() {
        warn("--no-early-stop changes nothing without --crc");
    }

    let path = &arguments.file;
    let mut file =
        SoftBits::read_as(path, arguments.raw.or(arguments.raw_f32.then_some(Element::Single)))?;
    let mut prepare = || {
        let layout = (file.size(arguments.size)?, file.order(arguments.order)?);
        design.check_size(layout.0)?;
        hints::give_signs(arguments, &mut file, layout, limit).map(|()| layout)
    };
    let (size, order) = prepare().with_context(|| path.display().to_string())?;

    let decoder = arguments.decoder.build(&design, quantiser, &note_build)?;
    let result = |(block, decision): (&Codeword<f32>, Decision)| {
        let quantised = is_quantised.then(|| quantiser.quantise(block));
        BlockResult {
            bits: to_hex(&decision.bits),
            iterations: decision.iterations,
            crc_ok: decision.crc_ok,
            gain: quantised.as_ref().map(|quantised| quantised.gain),
            clipped: quantised
                .map(|quantised| quantised.clipped as f64 / block.values().len() as f64),
        }
    };
    let decode = |numbers: &[usize]| {
        let block = |&number: &usize| file.block(number, size, order, arguments.llr_sign.factor());
        let blocks = Vec::from_iter(numbers.iter().map(block));
        let decisions = decoder.decide(&blocks, stop).map_err(anyhow::Error::from_boxed)?;
        anyhow::Ok(Vec::from_iter(blocks.iter().zip(decisions).map(result)))
    };
    let numbers = Vec::from_iter(0..file.count(size));
    let (progress, mut results) = ((numbers.len() > BLOCKS_A_STEP).then(Progress::new), Vec::new());
    for step in numbers.chunks(BLOCKS_A_STEP) {
        let done = results.len() as f64 / numbers.len() as f64;
        progress.iter().for_each(|progress| progress.show(done, "decoding"));
        let batches = step.par_chunks(32).map(decode).collect::<Result<Vec<_>>>()?;
        results.extend(batches.into_iter().flatten());
    }
    drop(progress);

    let is_empty =
        |it: &BlockResult| it.crc_ok == Some(true) && it.bits.bytes().all(|digit| digit == b'0');
    let warning = results.iter().position(is_empty).map(|number| {
        format!("block {number} is all zeros, which passes every CRC, so that proves nothing")
    });
    warning.iter().for_each(warn);
    let failed = results.iter().position(|result| result.crc_ok == Some(false));
    let hint =
        failed.and_then(|failed| hints::hint(arguments, &file, (size, order), failed, limit));
    if json {
        print_json([
            json!({ "k": size.bits(), "decoder": arguments.decoder.name(), "blocks": results, "hint": hint, "warning": warning }),
        ])?;
    } else {
        for (number, result) in results.iter().enumerate() {
            print(format_args!(
                "block {number}: K = {size}, {}\n{}",
                summary(result),
                result.bits
            ))?;
        }
    }
    let Some(failed) = failed else { return Ok(Outcome::Success) };
    note(format_args!(
        "block {failed} fails its CRC{}",
        hint.map_or(String::new(), |hint| format!(": {hint}"))
    ));
    Ok(Outcome::CheckFailed)
}

fn summary(result: &BlockResult) -> String {
    let crc = match result.crc_ok {
        Some(true) => "CRC good",
        Some(false) => "CRC BAD",
        None => "not checked (no --crc)",
    };
    let plural = if result.iterations == 1 { "" } else { "s" };
    let quantiser = result
        .gain
        .zip(result.clipped)
        .map(|(gain, clipped)| format!(", gain {gain:.3e}, {:.1} % clipped", 100.0 * clipped));
    format!("{crc}, {} iteration{plural}{}", result.iterations, quantiser.unwrap_or_default())
}
