//! One module for each subcommand.

pub mod abstraction;
pub mod bler;
pub mod blocks;
pub mod compare;
pub mod completions;
pub mod conform;
pub mod decode;
pub mod explore;
pub mod model;
pub mod qualify;
pub mod receive;
pub mod rtl;
pub mod setup;
pub mod sim;
pub mod synth;
pub mod vectors;
pub mod verify;

/// How a command ended, if its input was good.
pub enum Outcome {
    Success,
    CheckFailed,
    Interrupted,
}

impl Outcome {
    pub fn of_check(passed: bool) -> Self {
        if passed { Self::Success } else { Self::CheckFailed }
    }
}
