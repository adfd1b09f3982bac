//! The coding of the broadcast and control channels: TS 36.212 §5.3.1, §5.3.3 and §5.3.4, and their
//! scrambling in TS 36.211 §6.6 to §6.8.

use crate::fec::{Crc, convolutional_encode};
use crate::lte::config::{Bandwidth, Cell, Phich, Ports, pbch_elements};
use crate::lte::schedule::Subframe;
use crate::lte::signals::scramble;

/// The bits of the CRC that ends every message.
pub(super) const CRC_BITS: usize = 16;

/// The elements of a control channel element.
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

/// A decoded word's message, and the mask that makes its CRC hold.
pub(super) fn split_masked_crc(word: &[bool]) -> (&[bool], u16) {
    let (message, crc) = word.split_at(word.len() - CRC_BITS);
    (message, (field_value(crc) ^ field_value(&Crc::Crc16.parity(message))) as u16)
}

/// The master information block, and what its transmission shows.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mib {
    /// Its 24 bits.
    pub bits: Vec<bool>,
    /// The cell's bandwidth.
    pub bandwidth: Bandwidth,
    /// Its PHICH.
    pub phich: Phich,
    /// Its ports.
    pub ports: Ports,
    /// The number of the frame in which it was received.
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

/// Table 5.3.1.1-1.
pub(super) fn pbch_mask(ports: Ports) -> u16 {
    match ports.count() {
        1 => 0,
        2 => 0xFFFF,
        _ => 0x5555,
    }
}

/// The scrambled bits that the PBCH carries in `frame`: a quarter of the MIB's code word.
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

/// One control message, and where it is sent.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pdcch {
    /// Whom it is for.
    pub rnti: u16,
    /// The downlink control information.
    pub bits: Vec<bool>,
    /// Its control channel elements: 1, 2, 4 or 8.
    pub aggregation: usize,
    /// The first of them, a multiple of their number.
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

    /// Its bits as they are sent.
    pub fn scrambled_bits(&self, subframe: &Subframe) -> Vec<bool> {
        scramble(&self.coded_bits(), pdcch_c_init(subframe), 2 * CCE * self.first_cce)
    }
}
