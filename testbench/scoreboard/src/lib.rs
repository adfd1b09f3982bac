//! The scoreboard for the user's RTL, whether it ran in Verilator or left a waveform.
//!
//! [`Vectors`] say what a block takes and gives, and a [`PortMap`] where that is on the user's
//! [`Ports`]. Together they make a [`Wiring`], whose [`Channel`]s hold the expected beats. A
//! simulation or a [`Sampler`] fills a [`Capture`] for each, and [`judge`] gives the [`Verdict`].

mod align;
mod blind_spots;
mod capture;
mod causes;
mod channel;
mod controls;
mod exposure;
mod fit;
mod formula;
mod judge;
mod keys;
mod number;
mod port_map;
mod ports;
mod proposal;
mod readings;
mod sampler;
mod samples;
mod slot;
mod template;
mod vectors;
mod verdict;
mod wiring;

pub use blind_spots::{BlindSpots, MOSTLY_SATURATED};
pub use capture::{Capture, Moment, ProtocolViolation};
pub use channel::{Channel, Protocol};
pub use controls::{Controls, Operand, Ram, ReadPort, Step, StepEnd};
pub use fit::Fit;
pub use formula::evaluate;
pub use judge::{judge, recovered};
pub use keys::Keys;
pub use number::Argument;
pub use port_map::{PortMap, STREAM_KEYS};
pub use ports::{Bit, Port, Ports, Wire};
pub use proposal::proposal;
pub use readings::Reading;
pub use sampler::Sampler;
pub use samples::Order;
pub use slot::Slot;
pub use template::{dump_template, template};
pub use vectors::{Field, Signal, Vectors};
pub use verdict::{Fault, Verdict};
pub use wiring::{Anchor, Wiring};

// The names of release 0.1.0.
#[doc(hidden)]
pub use ProtocolViolation as Breach;
