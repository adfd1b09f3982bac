//! The random numbers of a drop.

use crate::runner::{TrialRng, trial_rng};

/// Each purpose has its own random stream, so that a change in one does not affect the others.
#[derive(Clone, Copy)]
pub(crate) enum Purpose {
    Channel,
    Noise,
    Payload,
    Precoder,
    OtherUsers,
    Sounding,
    SoundingData,
    Sectors,
    Layout,
    Traffic,
    Radio,
    Chains,
    Acquisition,
}

/// The randomness of a drop.
#[derive(Clone, Copy)]
pub(crate) struct DropSeed {
    pub(crate) seed: u64,
    pub(crate) drop: u64,
}

impl DropSeed {
    pub(crate) fn rng(self, purpose: Purpose, ms: u64) -> TrialRng {
        trial_rng(self.seed, (purpose as u64) << 56 | ms, self.drop)
    }
}
