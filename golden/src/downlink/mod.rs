//! The LTE downlink (FDD), from transport block to samples and back.
//!
//! Configuration types say what is sent. A [`Chain`] does the sending and receiving, each
//! [`Stage`] in fixed point or in float. [`scan`] finds and follows a cell in a recording.
//!
//! ```
//! use bittrue_golden::Design;
//! use bittrue_golden::downlink::*;
//!
//! let cell = Cell::new(CellId::new(1)?, Bandwidth::new(6)?, Prefix::Normal, Ports::new(1)?);
//! let subframe = Subframe::new(cell, 0, 1, 2)?;
//! let codeword = CodewordFormat::from_mcs(McsTable::Qam64, 9, 6, 1)?;
//! let pdsch = Pdsch::new(61, Allocation::localised(0..6), Scheme::Single, vec![codeword]);
//! let block = vec![true; codeword.tbs];
//!
//! let mut chain = Chain::new(&Design::default(), Stages::ALL);
//! let grid = chain.resource_grid(&subframe, &[], &[(&pdsch, vec![block.clone()])])?;
//! let size = cell.bandwidth.fft_size();
//! let samples = chain.ofdm(&cell, size, &grid)?;
//! let digitised = chain.adc(size, &[samples.complex()]);
//! let received = chain.demodulate(&cell, 1, size, &digitised, 0.0)?;
//! let buffers = &mut [SoftBuffer::default()];
//! let decoded = chain.decode_pdsch(&received, &subframe, &pdsch, Detector::Mmse, buffers)?;
//! assert!(decoded[0].crc_ok && decoded[0].bits == block);
//! # Ok::<(), bittrue_golden::Error>(())
//! ```

mod allocation;
mod back_off;
mod canceller;
mod cell;
pub(crate) mod chain;
mod codebook;
mod control;
mod control_receiver;
mod control_region;
mod convolutional;
mod covariance;
mod dci;
mod decoding;
mod detector;
mod estimator;
mod events;
pub(crate) mod fft;
mod front_end;
mod ill_conditioned;
mod interpolation;
mod layout;
mod likelihood;
mod mcs;
mod modulation;
mod observation;
pub(crate) mod ofdm;
mod pdsch;
pub(crate) mod pilot_rows;
mod plain_estimates;
mod precoding;
mod receiver;
mod reference_signals;
mod scanner;
mod search;
mod sequences;
mod soft_buffer;
mod suppression;
mod survey;
mod tbs_table;
mod timing;
mod track;
mod transmitter;
mod transport;
mod whitening;
pub(crate) mod wiener;
mod wiener_filter;

pub use allocation::{Allocation, Gap};
pub use cell::{Bandwidth, Cell, CellId, FftSize, Phich, Ports, Prefix, Subframe};
pub use chain::{Chain, Meter, Stage, Stages};
pub use control::{Mib, Pdcch};
pub use dci::{Dci, DciFormat, P_RNTI, SI_RNTI};
pub use decoding::TransportBlock;
pub use detector::Detector;
pub use events::{Acquisition, Event, SystemInformation};
pub use mcs::{McsTable, transport_block_size};
pub use modulation::Modulation;
pub use num_complex::Complex64;
pub use pdsch::{CodewordFormat, Pdsch};
pub use precoding::Scheme;
pub use receiver::Received;
pub use reference_signals::CsiRs;
pub use scanner::scan;
pub use soft_buffer::SoftBuffer;

pub use crate::datapath::Signal;

/// The chain's single blocks, for `model`, `vectors` and the link simulator. They are no stable interface.
#[doc(hidden)]
pub mod blocks {
    pub use super::canceller::Canceller;
    pub use super::cell::PRB;
    pub use super::chain::Tap;
    pub use super::codebook::{Matrix, codebook};
    pub use super::control::{pbch_bits, pcfich_bits};
    pub use super::control_region::ControlRegion;
    pub use super::convolutional::convolutional_encode;
    pub use super::covariance::Covariance;
    pub use super::decoding::{Combined, FloatDecoder};
    pub use super::events::Equalised;
    pub use super::layout::{Element, pbch_elements, pdsch_elements};
    pub use super::ofdm::Framing;
    pub use super::pdsch::{CodewordPlan, Plan};
    pub use super::precoding::Precoders;
    pub use super::receiver::Demapped;
    pub use super::reference_signals::{Pilot, crs, csi_rs, dmrs, sync_signals};
    pub use super::search::Synchronisation;
    pub use super::sequences::{gold, pss, scramble, sss};
    pub use super::timing::{Slope, SlopeEstimator};
    pub use super::transport::{Segmentation, TransportFormat};
    pub use super::wiener_filter::Wiener;
    pub use crate::uplink::PuschDmrs;
}
