//! What `decode` can tell of a file that does not decode as its options say.

use anyhow::{Result, bail, ensure};
use bittrue_golden::{BlockSize, Codeword, Crc, Iterations, StopRule, TurboDecoder};
use bittrue_input::Encoding;
use bittrue_input::soft_bits::{Order, SoftBits};

use super::{Arguments, Sign};
use crate::output::{note, warn};

/// A few erasure markers do not make unsigned codes signed.
const FEWEST_OF_A_SIGN: f64 = 0.02;

/// Whether `block` passes `crc` with other bits than zeros, which pass every CRC.
fn decodes(block: &Codeword<f32>, crc: Crc, limit: Iterations) -> bool {
    let decoded = TurboDecoder::float().decode(block, StopRule::on_crc(limit, crc));
    decoded.crc_ok == Some(true) && decoded.bits.contains(&true)
}

/// Applies `--encoding`. Without it, numbers that nearly all have one sign are refused, as they would
/// decode to zeros with a good CRC. A constant holds no data that could be misread.
pub(super) fn give_signs(
    arguments: &Arguments,
    file: &mut SoftBits,
    (size, order): (BlockSize, Order),
    limit: Iterations,
) -> Result<()> {
    let values = file.values();
    let bits = arguments.bits.unwrap_or_else(|| Encoding::bits_for(values));
    if let Some(encoding) = arguments.encoding {
        ensure!(
            encoding != Encoding::Hard || arguments.llr_sign == Sign::Zero,
            "hard bits have no sign; leave out --llr-sign"
        );
        match (arguments.bits, encoding.needs_bits()) {
            (None, true) => note(format_args!(
                "note: the codes are taken to have {bits} bits; --bits sets that"
            )),
            (Some(_), false) => {
                warn(format_args!("--bits changes nothing with --encoding {}", encoding.name()))
            }
            _ => {}
        }
        return file.convert(encoding, bits);
    }
    let (least, most) =
        values.iter().fold((f32::MAX, f32::MIN), |(a, b), &it| (a.min(it), b.max(it)));
    let [below, above] =
        [-1.0, 1.0].map(|sign| values.iter().filter(|&&it| sign * it > 0.0).count());
    if below.min(above) as f64 > FEWEST_OF_A_SIGN * (below + above) as f64
        || values.iter().all(|&it| it == values[0])
    {
        return Ok(());
    }
    let fits = |encoding: &Encoding| {
        let mut block = file.block(0, size, order, 1.0);
        let sign = if *encoding == Encoding::Hard { 1.0 } else { arguments.llr_sign.factor() };
        for value in block.values_mut() {
            let Some(soft) = encoding.value(*value, bits) else { return false };
            *value = sign * soft;
        }
        arguments.crc.is_some_and(|crc| decodes(&block, crc, limit))
    };
    let unsigned =
        [Encoding::Hard, Encoding::TwosComplement, Encoding::OffsetBinary, Encoding::SignMagnitude];
    let found = unsigned.into_iter().find(fits);
    bail!(
        "its numbers run from {least} to {most}, and all or nearly all have one sign, but LLRs have both signs. If they are codes with no sign, say which with \
         --encoding twos-complement, offset-binary, sign-magnitude or hard; if not, pass --encoding signed{}",
        found.map_or(String::new(), |it| format!(
            "; the first block decodes with --encoding {}",
            it.name()
        ))
    )
}

/// Why block number `failed` may have failed: it is empty, or other options would decode it.
pub(super) fn hint(
    arguments: &Arguments,
    file: &SoftBits,
    (size, order): (BlockSize, Order),
    failed: usize,
    limit: Iterations,
) -> Option<String> {
    if file.block(failed, size, order, 1.0).values().iter().all(|&value| value == 0.0) {
        return Some("all its LLRs are zero".into());
    }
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
                if decodes(&file.block(failed, size, other_order, sign.factor()), crc, limit) {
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
            decodes(&file.block(0, other, order, arguments.llr_sign.factor()), crc, limit)
        })
    };
    BlockSize::all()
        .filter(fits)
        .find(first_decodes)
        .map(|other| format!("it decodes with -k {other}"))
}
