//! The LTE uplink's shared channel (FDD, one antenna, no control information).
//!
//! It shares the downlink's coding, modulation, stages and word lengths, and so its `Chain`.

pub use crate::lte::pusch::{Pusch, PuschDmrs};
