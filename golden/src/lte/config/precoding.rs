//! The transmission schemes and their precoders, TS 36.211 §6.3.3 and §6.3.4.

use std::f64::consts::FRAC_1_SQRT_2;
use std::ops::Range;

use super::cell::{PRB, Ports};
use super::codebook::{Matrix, cdd, diagonal, precoder};
use super::layout::Element;
use crate::error::{Error, in_range, require};
use crate::fixed::{Datapath, Iq, Number};

/// How a transmission uses the antennas.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scheme {
    /// Port 0 of a cell that has no other.
    Single,
    /// SFBC on two ports, or SFBC-FSTD on four.
    Diversity,
    /// Large-delay cyclic delay diversity.
    Cdd {
        /// From 2 to the cell's ports.
        layers: usize,
    },
    /// A precoder from the codebook of two or four ports.
    Codebook {
        /// From 1 to the cell's ports.
        layers: usize,
        /// The codebook index.
        index: usize,
    },
    /// Ports 7 and up, with their own reference signals. Layer n leaves on antenna n.
    Dmrs {
        /// 1 to 8.
        layers: usize,
        /// n_SCID.
        scrambling_id: bool,
    },
}

impl Scheme {
    /// The scheme of a cell's control channels and system information.
    pub fn for_control(ports: Ports) -> Self {
        if ports.count() == 1 { Self::Single } else { Self::Diversity }
    }

    /// The symbols that a resource element carries.
    pub fn streams(self) -> usize {
        match self {
            Self::Single | Self::Diversity => 1,
            Self::Cdd { layers } | Self::Codebook { layers, .. } | Self::Dmrs { layers, .. } => {
                layers
            }
        }
    }

    /// Those of them that belong to code word `number` of `count`: Table 6.3.3.2-1.
    pub fn layers_of(self, number: usize, count: usize) -> Range<usize> {
        self.streams() * number / count..self.streams() * (number + 1) / count
    }

    /// The antenna ports that it is sent on.
    pub(crate) fn ports(self, cell_ports: Ports) -> usize {
        if let Self::Dmrs { layers, .. } = self { layers } else { cell_ports.count() }
    }

    pub(crate) fn check(self, ports: Ports) -> Result<(), Error> {
        match (self, ports.count()) {
            (Self::Dmrs { layers, .. }, _) => in_range("layers", layers, 1, 8).map(drop),
            (Self::Single, ports) => require(ports == 1, "a cell with several ports uses them all"),
            (_, 1) => require(false, "diversity, CDD and codebooks need two or four ports"),
            (Self::Diversity, _) => Ok(()),
            (Self::Cdd { layers }, ports) => in_range("layers", layers, 2, ports).map(drop),
            (Self::Codebook { layers, index }, ports) => {
                let last = if ports == 4 { 15 } else { 4 - in_range("layers", layers, 1, 2)? };
                in_range("layers", layers, 1, ports)
                    .and(in_range("codebook", index, 0, last))
                    .map(drop)
            }
        }
    }

    /// Its own precoding of so many resource elements.
    pub(crate) fn precoding(self, ports: Ports, elements: usize) -> Precoding {
        let matrices = match self {
            Self::Single | Self::Diversity => vec![diagonal(1, 1.0)],
            Self::Cdd { layers } => {
                (0..4 * layers).map(|element| cdd(ports.count(), layers, element)).collect()
            }
            Self::Codebook { layers, index } => vec![precoder(ports.count(), layers, index)],
            // TS 36.213 §5.2: above two layers, data is 3 dB under its reference signal.
            Self::Dmrs { layers, .. } => {
                vec![diagonal(layers, if layers > 2 { FRAC_1_SQRT_2 } else { 1.0 })]
            }
        };
        let mut choices =
            Vec::from_iter(0..matrices.len() as u8).repeat(elements.div_ceil(matrices.len()));
        choices.truncate(elements);
        Precoding { scheme: self, ports: self.ports(ports), matrices, choices }
    }
}

/// A matrix for each subband, from the lowest. With the codebook scheme they replace its one
/// precoder, and the receiver knows them. With DMRS they take the layers to the antennas.
#[derive(Clone, Debug, PartialEq)]
pub struct Precoders {
    subband_prbs: usize,
    matrices: Vec<Matrix>,
}

/// Every entry is finite.
impl Eq for Precoders {}

impl Precoders {
    /// The last of `matrices`, which have one shape, serves the rest of the band.
    pub fn new(subband_prbs: usize, matrices: Vec<Matrix>) -> Result<Self, Error> {
        let is_sound =
            |it: &Matrix| it.shape() == matrices[0].shape() && it.iter().all(|it| it.is_finite());
        let are_sound = !matrices.is_empty() && matrices.iter().all(is_sound);
        require(are_sound, "precoders must be finite, and of one shape")?;
        Ok(Self { subband_prbs: in_range("subband_prbs", subband_prbs, 1, 110)?, matrices })
    }

    fn subband(&self, subcarrier: usize) -> usize {
        (subcarrier / (PRB * self.subband_prbs)).min(self.matrices.len() - 1)
    }

    /// The matrix at a subcarrier.
    pub fn at(&self, subcarrier: usize) -> &Matrix {
        &self.matrices[self.subband(subcarrier)]
    }

    /// `own`, the precoding of `elements` by their scheme, with these matrices.
    pub(crate) fn apply(&self, own: Precoding, elements: &[Element]) -> Precoding {
        let is_dmrs = matches!(own.scheme, Scheme::Dmrs { .. });
        let gain = if is_dmrs { own.matrices[0][(0, 0)] } else { 1.0.into() };
        Precoding {
            ports: self.matrices[0].nrows(),
            matrices: self.matrices.iter().map(|matrix| matrix * gain).collect(),
            choices: elements
                .iter()
                .map(|element| self.subband(element.subcarrier) as u8)
                .collect(),
            ..own
        }
    }
}

/// How each resource element of a transmission takes its layers to the ports.
#[derive(Clone, Debug)]
pub struct Precoding {
    pub(crate) scheme: Scheme,
    pub(crate) ports: usize,
    /// Diversity uses none.
    matrices: Vec<Matrix>,
    /// For each element, which of the matrices. A band has 110 subbands at most.
    pub(crate) choices: Vec<u8>,
}

impl Precoding {
    /// That of `scheme` itself, on so many `elements` of a cell with these `ports`.
    pub fn new(scheme: Scheme, ports: Ports, elements: usize) -> Result<Self, Error> {
        scheme.check(ports).map(|()| scheme.precoding(ports, elements))
    }

    /// Its scheme.
    pub fn scheme(&self) -> Scheme {
        self.scheme
    }

    /// The matrix of an element, with a row for each port. Transmit diversity uses none.
    pub fn matrix(&self, element: usize) -> &Matrix {
        &self.matrices[usize::from(self.choices[element])]
    }

    /// Each matrix as a ROM holds it, by port and then by layer.
    pub(crate) fn weights<N: Number>(&self, path: &Datapath<N>) -> Vec<Vec<Iq<N>>> {
        let entries =
            |matrix: &Matrix| matrix.transpose().iter().map(|&it| path.constant_iq(it)).collect();
        self.matrices.iter().map(entries).collect()
    }
}

/// The two ports of diversity's pair of symbols number `pair`.
#[inline(always)]
pub(crate) fn diversity_ports(ports: usize, pair: usize) -> [usize; 2] {
    if ports == 2 { [0, 1] } else { [pair % 2, pair % 2 + 2] }
}
