//! Frame structure type 2, TS 36.211 §4.2.

use super::cell::CyclicPrefix;
use crate::error::{Error, in_range};

/// Table 4.2-2: each subframe is downlink, special or uplink.
const ASSIGNMENTS: [&[u8; 10]; 7] = [
    b"DSUUUDSUUU",
    b"DSUUDDSUUD",
    b"DSUDDDSUDD",
    b"DSUUUDDDDD",
    b"DSUUDDDDDD",
    b"DSUDDDDDDD",
    b"DSUUUDSUUD",
];
/// Table 4.2-1: the OFDM symbols of the DwPTS, with the normal and with the extended CP. The latter
/// has no configuration 8.
const DWPTS_SYMBOLS: [[usize; 9]; 2] =
    [[3, 9, 10, 11, 12, 3, 9, 10, 11], [3, 8, 9, 10, 3, 8, 9, 5, 3]];
/// Table 6.9-1: the factor mᵢ on the number of PHICH groups.
const PHICH_FACTORS: [[usize; 10]; 7] = [
    [2, 1, 0, 0, 0, 2, 1, 0, 0, 0],
    [0, 1, 0, 0, 1, 0, 1, 0, 0, 1],
    [0, 0, 0, 1, 0, 0, 0, 0, 1, 0],
    [1, 0, 0, 0, 0, 0, 0, 0, 1, 1],
    [0, 0, 0, 0, 0, 0, 0, 0, 1, 1],
    [0, 0, 0, 0, 0, 0, 0, 0, 1, 0],
    [1, 1, 0, 0, 0, 1, 1, 0, 0, 1],
];

/// How a TDD cell shares its frame between the directions. SIB1 carries it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TddConfig {
    assignment: usize,
    special: usize,
}

impl TddConfig {
    /// Between them, these have every PHICH layout that subframes 0 and 5 can have.
    pub(crate) const PHICH_HYPOTHESES: [Self; 3] = [
        Self { assignment: 1, special: 0 },
        Self { assignment: 6, special: 0 },
        Self { assignment: 0, special: 0 },
    ];

    /// From the uplink-downlink configuration, 0 to 6, and that of the special subframe, 0 to 8.
    pub fn new(assignment: usize, special: usize) -> Result<Self, Error> {
        Ok(Self {
            assignment: in_range("subframe_assignment", assignment, 0, 6)?,
            special: in_range("special_subframe_patterns", special, 0, 8)?,
        })
    }

    /// The number of OFDM symbols of `subframe`, from the first, that belong to the downlink.
    pub fn downlink_symbols(self, prefix: CyclicPrefix, subframe: usize) -> usize {
        match ASSIGNMENTS[self.assignment][subframe % 10] {
            b'D' => prefix.symbols(),
            b'S' => DWPTS_SYMBOLS[usize::from(prefix == CyclicPrefix::Extended)][self.special],
            _ => 0,
        }
    }

    pub(crate) fn phich_factor(self, subframe: usize) -> usize {
        PHICH_FACTORS[self.assignment][subframe]
    }
}
