//! Each operation of the transmitter and the receiver, as a struct whose fields are its arguments.
//!
//! [`Chain::run`](crate::downlink::Chain::run) runs a step. Larger steps are made of smaller ones,
//! so a replacement takes effect wherever its step is used. This receiver makes hard decisions:
//!
//! ```
//! use bittrue_golden::Design;
//! use bittrue_golden::downlink::{Chain, Modulation, Signal, Stages};
//! use bittrue_golden::steps::{Demap, Modulate, Step};
//!
//! let mut chain = Chain::new(&Design::default(), Stages::ALL).with_step::<Demap>(|step, chain| {
//!     let llrs = step.built_in(chain)?.reals();
//!     Ok(Signal::from_reals(llrs.into_iter().map(f64::signum)))
//! });
//! let modulation = Modulation::Qpsk;
//! let symbols = &chain.run(Modulate { bits: &[false, true], modulation })?;
//! let weights = &Signal::from_reals([2.0]);
//! assert_eq!(chain.run(Demap { symbols, weights, modulation })?.reals(), [1.0, -1.0]);
//! # Ok::<(), bittrue_golden::Error>(())
//! ```

pub use crate::lte::cancellation::CancelCrs;
pub use crate::lte::chain::Step;
pub use crate::lte::config::Precoding;
pub use crate::lte::control::{DecodePbch, DecodePcfich, DecodePdcch, Viterbi};
pub use crate::lte::detection::{
    Demap, DemapBiased, DemapPdsch, DemapWithInterferers, Detect, DetectMl, Equalise, Observation,
    SoftSymbols, Whiten,
};
pub use crate::lte::estimation::{
    DetectCoScheduledUe, EstimateFromCrs, EstimateFromDmrs, EstimateFromPilots, EstimateJointly,
    Estimator, MeasureCsiRs,
};
pub use crate::lte::front_end::{Adc, Agc, Decimate, Derotate, Digitised, OfdmDemodulate};
pub use crate::lte::pusch::{
    ChannelEstimate, DemapPusch, EqualisePusch, EstimatePusch, ModulatePusch, PuschGrid,
    ScFdmaDemodulate, ScFdmaModulate, Spread,
};
pub use crate::lte::receiver::{DecodePdsch, DecodedPdsch, Demodulate};
pub use crate::lte::sync::{EstimateSlope, MeasureCfo, RemoveSlope, SearchCell};
pub use crate::lte::transport::{
    Combine, DecodeCombined, DecodeTransport, DecodedBlock, RateDematch, Scale, TurboDecode,
};
pub use crate::lte::tx::{CodedGrid, Mapped, Modulate, OfdmModulate, Precode, ResourceGrid};
