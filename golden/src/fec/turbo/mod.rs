//! The turbo code: encoder, QPP interleaver, rate matching and the scalar decoder.

mod address;
mod arithmetic;
mod block_size;
mod codeword;
mod decoder;
mod encoder;
mod lanes;
mod metric_bound;
mod modulo;
mod qpp;
mod qpp_table;
mod quantiser;
mod rate_match;
pub(crate) mod siso;
pub(crate) mod stop;
mod trellis;

pub use address::{Address, AddressGenerator, RowAddresses, StartValues};
pub use arithmetic::{Arithmetic, Fixed, LogMap, Map, MaxLogMap, Metrics, Operations};
pub use block_size::BlockSize;
pub use codeword::Codeword;
pub(crate) use codeword::tail;
pub use decoder::{Constituent, Decoded, HalfIteration, TurboDecoder};
pub use encoder::turbo_encode;
pub use lanes::{LaneRule, Lanes};
pub(crate) use lanes::{Partition, power_of_two};
pub use metric_bound::MetricBound;
pub use modulo::modulo;
pub use qpp::Qpp;
pub(crate) use quantiser::mean_magnitude;
pub use quantiser::{Quantised, Quantiser};
pub(crate) use rate_match::{COLUMNS, mark_filler, permuted_column};
pub use rate_match::{RateMatcher, RedundancyVersion};
pub use siso::{BranchMetrics, alpha, beta, llr};
pub(crate) use stop::is_good;
pub use stop::{Iterations, StopRule};
pub use trellis::{STATES, next_state, parity, previous_state, tail_input};
