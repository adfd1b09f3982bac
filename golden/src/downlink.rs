//! The LTE downlink, from transport block to samples and back.
//!
//! Configuration types say what is sent. A [`Chain`] does the sending and receiving, each
//! [`Stage`] in fixed point or in float. [`scan`] finds and follows a cell in a recording.
//!
//! ```
//! use bittrue_golden::Design;
//! use bittrue_golden::downlink::*;
//!
//! let cell = Cell::new(CellId::new(1)?, Bandwidth::new(6)?, CyclicPrefix::Normal, Ports::new(1)?);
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

pub use crate::fixed::Signal;
pub use crate::lte::acquisition::DetectedCell;
pub use crate::lte::chain::{Chain, SqnrProbe, Stage, Stages, Tracking};
pub use crate::lte::config::{
    Allocation, Bandwidth, Cell, CellId, CyclicPrefix, Duplex, FftSize, Gap, McsTable, Modulation,
    Phich, Ports, Scheme, TddConfig, transport_block_size,
};
pub use crate::lte::control::{Dci, DciFormat, Mib, P_RNTI, Pdcch, SI_RNTI};
pub use crate::lte::detection::Detector;
pub use crate::lte::estimation::Received;
pub use crate::lte::receiver::{Acquisition, Event, Scan, Snapshot, SystemInformation, scan};
pub use crate::lte::schedule::{CodewordFormat, Pdsch, Subframe};
pub use crate::lte::signals::CsiRs;
pub use crate::lte::transport::{SoftBuffer, TransportBlock};
pub use num_complex::Complex64;

// The names of release 0.1.0.
#[doc(hidden)]
pub use {CyclicPrefix as Prefix, SqnrProbe as Meter};

/// The standard's building blocks, and the types that [`steps`](crate::steps) work with.
pub mod blocks {
    pub use crate::fec::convolutional_encode;
    pub use crate::fixed::ChainFormats;
    pub use crate::lte::cancellation::Canceller;
    pub use crate::lte::chain::{FloatDecoder, Tap};
    pub use crate::lte::config::{
        Element, Framing, Matrix, PRB, Precoders, Window, codebook, pbch_elements,
    };
    pub use crate::lte::control::{ControlRegion, pbch_bits, pcfich_bits};
    pub use crate::lte::detection::{Covariance, Demapped};
    pub use crate::lte::estimation::Wiener;
    pub use crate::lte::pusch::PuschDmrs;
    pub use crate::lte::receiver::Equalised;
    pub use crate::lte::schedule::{CodewordPlan, Plan, csi_rs, pdsch_elements};
    pub use crate::lte::signals::{Pilot, crs, dmrs, gold, pss, scramble, sss, sync_signals};
    pub use crate::lte::sync::{Slope, SlopeEstimator, Synchronisation};
    pub use crate::lte::transport::{Combined, Segmentation, TransportFormat};
}
