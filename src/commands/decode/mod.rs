//! `bittrue decode`.

use std::path::PathBuf;

use anyhow::{Context, Result, anyhow, ensure};
use bittrue_golden::{BlockSize, Codeword, Crc, Iterations, StopRule, TurboDecoder};
use bittrue_input::soft_bits::{Order, Raw, SoftBits};
use bittrue_jobs::decoders::Decoder;
use bittrue_jobs::words::{parse_iterations, parse_size};
use bittrue_rtlgen::to_hex;
use bittrue_sim::Decision;
use clap::{Args, ValueEnum};
use rayon::prelude::*;
use serde::Serialize;
use serde_json::json;

use super::Outcome;
use crate::options::DesignOptions;
use crate::output::progress::Progress;
use crate::output::{note, note_build, print, print_json};

/// Blocks between two reports of progress.
const BLOCKS_A_STEP: usize = 256;

#[derive(Args)]
pub struct Arguments {
    /// Soft bits: K + 4 rows of d0, d1, d2 for each block, as text, .npy, .mat or .xlsx; - for standard input
    file: PathBuf,
    /// The block size [default: the file is one block]
    #[arg(short = 'k', value_name = "K", value_parser = parse_size)]
    size: Option<BlockSize>,
    /// The decoder
    #[arg(long, value_enum, ignore_case = true, default_value = "fixed")]
    decoder: Decoder,
    /// The CRC that ends each block. A good one stops decoding early
    #[arg(long, value_name = "24a|24b", value_parser = parse_crc)]
    crc: Option<Crc>,
    /// The bit that a positive value means
    #[arg(long, value_enum, ignore_case = true, default_value = "zero")]
    llr_sign: Sign,
    /// The order of the values in a file of one column [default: rows]
    #[arg(long, value_enum, ignore_case = true)]
    order: Option<Order>,
    /// The file is bare little-endian numbers, as from GNU Radio's File Sink or MATLAB's fwrite
    #[arg(long, value_enum, ignore_case = true, value_name = "TYPE")]
    raw: Option<Raw>,
    /// The same as --raw f32
    #[arg(long, conflicts_with = "raw")]
    raw_f32: bool,
    /// Quantise with this gain, not by the scaling rule; 1 keeps values that are codes already
    #[arg(long, value_name = "X")]
    gain: Option<f64>,
    /// The iteration limit [default: the design's]
    #[arg(long, value_name = "N", value_parser = parse_iterations)]
    iterations: Option<Iterations>,
    /// Run every iteration, even after a good CRC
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

pub fn run(arguments: &Arguments, json: bool) -> Result<Outcome> {
    let design = arguments.design.load()?;
    let is_quantised = arguments.decoder.is_quantised();
    ensure!(is_quantised || arguments.gain.is_none(), "--gain is for the decoders fixed and rtl");
    let quantiser =
        arguments.gain.map_or(Ok(design.quantiser()), |gain| design.quantiser().with_gain(gain))?;
    let limit = arguments.iterations.unwrap_or(design.iterations());
    let mut stop = arguments.crc.map_or(StopRule::after(limit), |crc| StopRule::on_crc(limit, crc));
    stop.early &= !arguments.no_early_stop;

    let path = &arguments.file;
    let file = SoftBits::read(path, arguments.raw.or(arguments.raw_f32.then_some(Raw::F32)))?;
    let layout = || anyhow::Ok((file.size(arguments.size)?, file.order(arguments.order)?));
    let (size, order) = layout().with_context(|| path.display().to_string())?;
    let blocks = file.blocks(size, order, arguments.llr_sign.factor());

    let decoder = arguments.decoder.build(&design, quantiser, &note_build)?;
    let progress = (blocks.len() > BLOCKS_A_STEP).then(Progress::new);
    let mut decisions = Vec::new();
    for step in blocks.chunks(BLOCKS_A_STEP) {
        progress.iter().for_each(|progress| {
            progress.show(decisions.len() as f64 / blocks.len() as f64, "decoding")
        });
        let batches: Result<Vec<_>, _> =
            step.par_chunks(32).map(|batch| decoder.decide(batch, stop)).collect();
        decisions.extend(batches.map_err(anyhow::Error::from_boxed)?.concat());
    }
    drop(progress);

    let result = |(block, decision): (&Codeword<f32>, &Decision)| {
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
    let results: Vec<_> = blocks.iter().zip(&decisions).map(result).collect();
    let failed = results.iter().position(|result| result.crc_ok == Some(false));
    let hint = failed.and_then(|failed| hint(arguments, &file, (size, order), failed, limit));
    if json {
        print_json([
            json!({ "k": size.bits(), "decoder": arguments.decoder.name(), "blocks": results, "hint": hint }),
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

/// Why block number `failed` may have failed: it is empty, or other options would decode it.
fn hint(
    arguments: &Arguments,
    file: &SoftBits,
    (size, order): (BlockSize, Order),
    failed: usize,
    limit: Iterations,
) -> Option<String> {
    if file.blocks(size, order, 1.0)[failed].values().iter().all(|&value| value == 0.0) {
        return Some("all its soft bits are zero".into());
    }
    let decodes = |block: &Codeword<f32>, crc| {
        TurboDecoder::float().decode(block, StopRule::on_crc(limit, crc)).crc_ok == Some(true)
    };
    for (other_order, order_name) in [(Order::Rows, "rows"), (Order::Streams, "streams")] {
        for (sign, sign_name) in [(Sign::Zero, "zero"), (Sign::One, "one")] {
            for (crc, crc_name) in [(Crc::Crc24A, "24a"), (Crc::Crc24B, "24b")] {
                let changes = [
                    (sign != arguments.llr_sign).then(|| format!("--llr-sign {sign_name}")),
                    (other_order != order).then(|| format!("--order {order_name}")),
                    (Some(crc) != arguments.crc).then(|| format!("--crc {crc_name}")),
                ];
                let changes: Vec<_> = changes.into_iter().flatten().collect();
                if changes.is_empty() || (other_order != order && !file.order_is_open()) {
                    continue;
                }
                if decodes(&file.blocks(size, other_order, sign.factor())[failed], crc) {
                    return Some(format!("it decodes with {}", changes.join(" ")));
                }
            }
        }
    }
    // Several blocks can add up to the length of one.
    let fits = |&other: &BlockSize| {
        arguments.size.is_none() && other != size && file.size(Some(other)).is_ok()
    };
    let first_decodes = |&other: &BlockSize| {
        arguments.crc.is_some_and(|crc| {
            decodes(&file.blocks(other, order, arguments.llr_sign.factor())[0], crc)
        })
    };
    BlockSize::all()
        .filter(fits)
        .find(first_decodes)
        .map(|other| format!("it decodes with -k {other}"))
}
