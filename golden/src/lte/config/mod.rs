//! A cell's parameters, and the standard's tables.

mod allocation;
mod cell;
mod codebook;
mod layout;
mod mcs;
mod modulation;
mod numerology;
mod precoding;
mod tbs_table;
mod tdd;

pub use allocation::{Allocation, Gap};
pub use cell::{Bandwidth, Cell, CellId, CyclicPrefix, Duplex, FftSize, PRB, Phich, Ports};
pub use codebook::{Matrix, codebook};
pub use layout::{Element, pbch_elements};
pub(crate) use layout::{
    SYNC_LENGTH, broadcast_elements, crs_pattern, crs_predicate, is_broadcast, sync_elements,
    sync_places,
};
pub use mcs::{McsTable, transport_block_size};
pub use modulation::Modulation;
pub use numerology::{Framing, Window};
pub(crate) use numerology::{WINDOW_ADVANCE, bins, check_antennas, signed_bin};
pub(crate) use precoding::diversity_ports;
pub use precoding::{Precoders, Precoding, Scheme};
pub(crate) use tbs_table::FORMAT_1C;
pub use tdd::TddConfig;
