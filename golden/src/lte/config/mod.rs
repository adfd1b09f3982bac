//! A cell's parameters, and the standard's tables.

mod allocation;
mod cell;
mod codebook;
mod layout;
mod mcs;
mod modulation;
mod precoding;
mod tbs_table;

pub use allocation::{Allocation, Gap};
pub use cell::{Bandwidth, Cell, CellId, FftSize, PRB, Phich, Ports, Prefix, Subframe};
pub use codebook::{Matrix, codebook};
pub use layout::{Element, pbch_elements, pdsch_elements};
pub(crate) use layout::{crs_test, is_broadcast, sync_elements};
pub use mcs::{McsTable, transport_block_size};
pub use modulation::Modulation;
pub(crate) use modulation::contrast;
pub use precoding::{Precoders, Scheme};
pub(crate) use precoding::{Precoding, diversity_ports};
pub(crate) use tbs_table::FORMAT_1C;
