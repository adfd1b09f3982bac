//! Rate dematching into the soft buffer, the inverse of TS 36.212 §5.1.4.1.

use super::format::{CodeBlock, TransportFormat};
use crate::error::{Error, require};
use crate::fec::turbo::RedundancyVersion;
use crate::fixed::{Datapath, Number, Signal};
use crate::lte::chain::{Chain, Stage, Step, stage};
use crate::simd::llr_ops;

/// Adds a codeword's LLRs to the soft buffers of its code blocks.
pub struct RateDematch<'a> {
    /// The transport format.
    pub format: &'a TransportFormat,
    /// Descrambled LLRs.
    pub soft: &'a Signal,
    /// The index of the codeword's first LLR in `soft`.
    pub first: usize,
    /// Each code block's soft buffer, as rows of d0, d1 and d2; empty before the first transmission.
    pub code_blocks: &'a mut [Signal],
}

impl Step for RateDematch<'_> {
    type With<'a> = RateDematch<'a>;
    type Output = ();

    fn built_in(self, chain: &mut Chain) -> Result<(), Error> {
        let Self { format, soft, first, code_blocks } = self;
        require(soft.len() >= first + format.coded_bits, "the codeword must have G LLRs")?;
        let (plan, words, mut start) = (format.code_blocks()?.1, *chain.design.words(), first);
        require(plan.len() == code_blocks.len(), "there must be a buffer for each code block")?;
        let codes = chain.runs_unprobed(Stage::Harq).then(|| soft.short(words.demap));
        for (block, soft_buffer) in plan.iter().zip(code_blocks) {
            let own = start..start + block.sent_bits;
            start = own.end;
            *soft_buffer = if let Some(codes) = &codes {
                let mut sums =
                    std::mem::replace(soft_buffer, Signal::from_reals([])).into_short(words.harq);
                let (length, matching) =
                    (3 * block.size.stream_length(), (&block.matcher, format.rv));
                llr_ops::combine(&mut sums, length, matching, &codes[own], words.harq);
                Signal::from_short(sums, words.harq)
            } else {
                let soft = soft.select(own);
                stage!(chain, Harq, |path| combine(path, block, format.rv, soft_buffer, &soft))
            };
            chain.tap("soft_buffer", soft_buffer);
        }
        Ok(())
    }
}

/// Every addition saturates, in the order of arrival.
fn combine<N: Number>(
    path: &Datapath<N>,
    block: &CodeBlock,
    rv: RedundancyVersion,
    soft_buffer: &Signal,
    soft: &Signal,
) -> Signal {
    let (format, soft) = (path.words.harq, path.read(soft, path.words.demap));
    let mut values = path.read(soft_buffer, format);
    values.resize(3 * block.size.stream_length(), N::default());
    block
        .matcher
        .add_into(&mut values, rv, &soft, |stored, new| path.quantise(stored + new, format));
    Signal::new(values, format)
}
