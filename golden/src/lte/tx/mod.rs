//! The downlink's transmitter.

mod grid;
