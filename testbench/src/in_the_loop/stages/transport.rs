//! The blocks from the LLRs to the decoded bits.

use std::sync::Arc;

use bittrue_golden::Error;
use bittrue_golden::downlink::blocks::gold;
use bittrue_golden::downlink::{Chain, Signal};
use bittrue_golden::steps::{DecodedBlock, DemapPdsch, RateDematch, Scale, Step, TurboDecode};
use bittrue_rtlgen::coding_constants;

use super::constants::constants;
use super::{BlockInTheLoop, take};

pub(super) fn descrambler(chain: Chain, own: Arc<BlockInTheLoop>) -> Chain {
    chain.with_step::<DemapPdsch>(move |step @ DemapPdsch { plan, .. }, chain| {
        let mut all = step.built_in(chain)?;
        for (demapped, codeword) in all.iter_mut().zip(&plan.codewords) {
            demapped.soft = descrambled_by(&own, demapped.soft.clone(), codeword.c_init, chain)?;
        }
        Ok(all)
    })
}

/// The block's answer to the LLRs that we have `descrambled`. Scrambling is its own inverse.
pub(super) fn descrambled_by(
    own: &BlockInTheLoop,
    descrambled: Signal,
    c_init: u32,
    chain: &Chain,
) -> Result<Signal, Error> {
    let (sequence, mut soft) = (gold(c_init, descrambled.len()), descrambled.clone());
    soft.negate_where(&sequence);
    let told = constants([("c_init", c_init as usize), ("coded_bits", soft.len())]);
    let sequence = Signal::from_reals(sequence.into_iter().map(f64::from));
    let signals =
        [("soft_bits", soft), ("scrambling_sequence", sequence), ("descrambled", descrambled)];
    let signals = signals.map(|(name, it)| (name.into(), it));
    Ok(take(&mut own.exchanged(chain, told, signals.into())?, "descrambled"))
}

/// The block dematches each transmission into an empty buffer, and the sum with the earlier ones
/// is ours.
pub(super) fn harq(chain: Chain, own: Arc<BlockInTheLoop>) -> Chain {
    chain.with_step::<RateDematch>(
        move |RateDematch { format, soft, first, code_blocks }, chain| {
            let soft = &Signal::from_reals(
                soft.as_reals().iter().copied().skip(first).take(format.coded_bits),
            );
            let told = serde_json::from_value(coding_constants(format)?)
                .map_err(|it| own.failed(it.into()))?;
            let mut empty = vec![Signal::from_reals([]); code_blocks.len()];
            let step = RateDematch { format, soft, first: 0, code_blocks: &mut empty };
            let inputs = [("descrambled", soft), ("deinterleaved", soft)];
            let all = own.through(step, chain, told, &inputs, "soft_buffer")?;
            let format = chain.design().words().harq;
            let mut codes = all.codes_in(format).into_iter();
            for (buffer, ours) in code_blocks.iter_mut().zip(&empty) {
                let earlier = buffer.codes_in(format).into_iter().chain(std::iter::repeat(0));
                let sums = codes.by_ref().take(ours.len()).zip(earlier).map(|(new, old)| new + old);
                *buffer = Signal::from_codes(sums, format, false);
            }
            Ok(())
        },
    )
}

pub(super) fn scaler(chain: Chain, own: Arc<BlockInTheLoop>) -> Chain {
    chain.with_step::<Scale>(move |step @ Scale { soft_buffer, filler }, chain| {
        let told = constants([
            ("k", soft_buffer.len() / 3 - 4),
            ("filler", filler),
            ("code_blocks", 1),
            ("smaller_blocks", 0),
        ]);
        let scaled =
            own.through(step, chain, told, &[("soft_buffer", soft_buffer)], "decoder_input")?;
        let format = chain.design().llr_format();
        Ok(Signal::from_codes(scaled.codes_in(format), format, false))
    })
}

/// The block always runs all iterations, and the CRC check is ours.
pub(super) fn turbo_decoder(chain: Chain, own: Arc<BlockInTheLoop>) -> Chain {
    chain.with_step::<TurboDecode>(move |step, chain| {
        let (mut all, mut is_recorded) = (Vec::new(), false);
        for blocks in step.codes.chunk_by(|a, b| a.size() == b.size()) {
            let bits = own.decode(chain.design(), blocks).map_err(|it| own.failed(it))?;
            is_recorded |= bits.is_none();
            all.extend(bits.into_iter().flatten());
        }
        let iterations = chain.design().iterations().count();
        let block =
            |bits: Vec<bool>| DecodedBlock { crc_ok: step.crc.holds(&bits), bits, iterations };
        if is_recorded { step.built_in(chain) } else { Ok(all.into_iter().map(block).collect()) }
    })
}
