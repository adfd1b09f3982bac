//! The coding of the broadcast and control channels: TS 36.212 §5.3.1, §5.3.3 and §5.3.4, and their
//! scrambling in TS 36.211 §6.6 to §6.8.

use crate::fec::{Crc, convolutional_encode};
use crate::lte::config::{Bandwidth, Cell, Phich, Ports, pbch_elements};
use crate::lte::schedule::Subframe;
use crate::lte::signals::scramble;

/// The CRC length of the MIB and of every DCI.
pub(super) const CRC_BITS: usize = 16;

/// The number of REs in a control channel element (CCE).
pub(super) const CCE: usize = 36;

/// `value` in `width` bits, most significant first.
pub(super) fn field_bits(value: usize, width: usize) -> impl Iterator<Item = bool> {
    (0..width).rev().map(move |place| value >> place & 1 == 1)
}

pub(super) fn field_value(bits: &[bool]) -> usize {
    bits.iter().fold(0, |value, &bit| value << 1 | usize::from(bit))
}

fn with_masked_crc(bits: &[bool], mask: u16) -> Vec<bool> {
    let crc = field_value(&Crc::Crc16.parity(bits)) ^ usize::from(mask);
    bits.iter().copied().chain(field_bits(crc, CRC_BITS)).collect()
}

/// Splits a decoded word into its message and its CRC mask, such as the RNTI.
pub(super) fn split_masked_crc(word: &[bool]) -> (&[bool], u16) {
    let (message, crc) = word.split_at(word.len() - CRC_BITS);
    (message, (field_value(crc) ^ field_value(&Crc::Crc16.parity(message))) as u16)
}

/// The master information block (MIB), with what is detected blindly from the PBCH.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mib {
    /// The MIB's 24 bits.
    pub bits: Vec<bool>,
    /// The cell's bandwidth.
    pub bandwidth: Bandwidth,
    /// The PHICH configuration.
    pub phich: Phich,
    /// The number of CRS ports, from the CRC mask.
    pub ports: Ports,
    /// The system frame number (SFN) of the frame in which it was received.
    pub frame: usize,
}

impl Mib {
    pub(crate) const BITS: usize = 24;

    pub(crate) fn bits_of(cell: &Cell, frame: usize) -> Vec<bool> {
        let bandwidth = Bandwidth::ALL.iter().take_while(|&&other| other < cell.bandwidth).count();
        let fields = [
            (bandwidth, 3),
            (cell.phich.is_extended.into(), 1),
            (cell.phich.resource, 2),
            (frame / 4, 8),
            (0, 10),
        ];
        fields.into_iter().flat_map(|(value, width)| field_bits(value, width)).collect()
    }

    /// `None` for a bandwidth code that is not in use.
    pub(crate) fn parse(bits: &[bool], ports: Ports, quarter: usize) -> Option<Self> {
        Some(Self {
            bits: bits.into(),
            bandwidth: *Bandwidth::ALL.get(field_value(&bits[..3]))?,
            phich: Phich { is_extended: bits[3], resource: field_value(&bits[4..6]) },
            ports,
            frame: 4 * field_value(&bits[6..14]) + quarter,
        })
    }
}

/// The CRC mask for the number of CRS ports: Table 5.3.1.1-1.
pub(super) fn pbch_mask(ports: Ports) -> u16 {
    match ports.count() {
        1 => 0,
        2 => 0xFFFF,
        _ => 0x5555,
    }
}

/// The scrambled bits that the PBCH carries in `frame`: a quarter of the MIB's codeword.
pub fn pbch_bits(cell: &Cell, frame: usize) -> Vec<bool> {
    let length = 2 * pbch_elements(cell).len();
    let coded = convolutional_encode(
        &with_masked_crc(&Mib::bits_of(cell, frame), pbch_mask(cell.ports)),
        4 * length,
    );
    let offset = frame % 4 * length;
    scramble(&coded[offset..offset + length], cell.id.number() as u32, offset)
}

/// The 32 scrambled bits of control format indicator `cfi`.
pub fn pcfich_bits(cell: &Cell, subframe: usize, cfi: usize) -> Vec<bool> {
    let codeword: Vec<_> = (0..32).map(|place| place % 3 + 1 != cfi).collect();
    let id = cell.id.number();
    scramble(&codeword, ((((subframe + 1) * (2 * id + 1)) << 9) + id) as u32, 0)
}

pub(super) fn pdcch_c_init(subframe: &Subframe) -> u32 {
    (subframe.number << 9 | subframe.cell.id.number()) as u32
}

/// One PDCCH: a DCI message and its CCEs.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pdcch {
    /// The RNTI that masks the CRC.
    pub rnti: u16,
    /// The downlink control information.
    pub bits: Vec<bool>,
    /// The aggregation level: 1, 2, 4 or 8 CCEs.
    pub aggregation: usize,
    /// The first CCE, a multiple of the aggregation level.
    pub first_cce: usize,
}

impl Pdcch {
    /// A message from its parts.
    pub fn new(rnti: u16, bits: Vec<bool>, aggregation: usize, first_cce: usize) -> Self {
        Self { rnti, bits, aggregation, first_cce }
    }

    pub(crate) fn coded_bits(&self) -> Vec<bool> {
        convolutional_encode(&with_masked_crc(&self.bits, self.rnti), 2 * CCE * self.aggregation)
    }

    /// The coded, rate-matched and scrambled bits.
    pub fn scrambled_bits(&self, subframe: &Subframe) -> Vec<bool> {
        scramble(&self.coded_bits(), pdcch_c_init(subframe), 2 * CCE * self.first_cce)
    }
}
