//! The packets of the decoder and of the whole receiver, for programs that feed their RTL.

pub use crate::released::block::Block;

/// The turbo decoder's.
pub mod turbo_decoder {
    use bittrue_golden::{BlockSize, Design};

    use crate::catalogue::turbo::decoder;
    pub use crate::catalogue::turbo::decoder::{OutputBeat, input_beats};
    pub use crate::released::block::DECODER as BLOCK;
    use crate::{Case, StimulusRng};

    /// A block that takes all of the design's iterations, to be timed.
    pub fn timing_case(design: &Design, size: BlockSize, rng: &mut StimulusRng) -> Case {
        decoder::timing_case(design, size.bits(), rng).into()
    }
}

/// Those of the shared channel's receiver.
pub mod receiver {
    use bittrue_golden::Design;

    use crate::catalogue::transport::receiver;
    pub use crate::catalogue::transport::receiver::{answer, input_beats};
    pub use crate::entry::Timed;
    pub use crate::released::block::RECEIVER as BLOCK;
    use crate::{Case, StimulusRng};

    /// The design's largest transport block, to be timed.
    pub fn timing_case(design: &Design, rng: &mut StimulusRng) -> (Case, Timed) {
        let (case, timed) = receiver::timing_case(design, rng);
        (case.into(), timed)
    }
}
