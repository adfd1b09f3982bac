//! The Viterbi decoder as a stage of the chain.

use crate::error::Error;
use crate::fec::viterbi;
use crate::fixed::Signal;
use crate::lte::chain::{Chain, Step, stage};

/// Rate dematching and Viterbi decoding of the tail-biting convolutional code; `None` if all LLRs
/// are zero.
pub struct Viterbi<'a> {
    /// Descrambled LLRs.
    pub soft: &'a Signal,
    /// The message's bits, its CRC included.
    pub length: usize,
    /// The bit of the codeword at which `soft` starts.
    pub offset: usize,
}

impl Step for Viterbi<'_> {
    type With<'a> = Viterbi<'a>;
    type Output = Option<Vec<bool>>;

    fn built_in(self, chain: &mut Chain) -> Result<Option<Vec<bool>>, Error> {
        let Self { soft, length, offset } = self;
        Ok(stage!(chain, Viterbi, |path| viterbi(path, soft, length, offset)).1)
    }
}
