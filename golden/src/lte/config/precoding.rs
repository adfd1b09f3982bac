//! The transmission schemes and their precoders, TS 36.211 §6.3.3 and §6.3.4.

use std::f64::consts::FRAC_1_SQRT_2;
use std::ops::Range;

use super::cell::{PRB, Ports};
use super::codebook::{Matrix, cdd, diagonal, precoder};
use super::layout::Element;
use crate::error::{Error, in_range, require};
use crate::fixed::{Datapath, Iq, Number};

/// A transmission scheme.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scheme {
    /// Single-antenna transmission on port 0, in a cell with one CRS port.
    Single,
    /// Transmit diversity: SFBC on two ports, or SFBC-FSTD on four.
    Diversity,
    /// Large-delay cyclic delay diversity.
    Cdd {
        /// From 2 to the number of CRS ports.
        layers: usize,
    },
    /// A precoder from the codebook of two or four ports.
    Codebook {
        /// From 1 to the number of CRS ports.
        layers: usize,
        /// The codebook index.
        index: usize,
    },
    /// Ports 7 and up, with UE-specific reference signals (DMRS). Layer n leaves on antenna n.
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

    /// The number of modulation symbols per RE: the layers, or 1 for transmit diversity.
    pub fn streams(self) -> usize {
        match self {
            Self::Single | Self::Diversity => 1,
            Self::Cdd { layers } | Self::Codebook { layers, .. } | Self::Dmrs { layers, .. } => {
                layers
            }
        }
    }

    /// The layers of codeword `number` out of `count`: Table 6.3.3.2-1.
    pub fn layers_of(self, number: usize, count: usize) -> Range<usize> {
        self.streams() * number / count..self.streams() * (number + 1) / count
    }

    /// The number of antenna ports that the scheme uses.
    pub(crate) fn ports(self, cell_ports: Ports) -> usize {
        if let Self::Dmrs { layers, .. } = self { layers } else { cell_ports.count() }
    }

    pub(crate) fn check(self, ports: Ports) -> Result<(), Error> {
        match (self, ports.count()) {
            (Self::Dmrs { layers, .. }, _) => in_range("layers", layers, 1, 8).map(drop),
            (Self::Single, ports) => {
                require(ports == 1, "a cell with several ports cannot use the single-port scheme")
            }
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

    /// The scheme's default precoding of `elements` REs.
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

/// A precoding matrix for each subband, from the lowest. With the codebook scheme they replace the
/// wideband precoder, and the receiver knows them. With DMRS they are the beamforming weights.
#[derive(Clone, Debug, PartialEq)]
pub struct Precoders {
    subband_prbs: usize,
    matrices: Vec<Matrix>,
}

/// Every entry is finite.
impl Eq for Precoders {}

impl Precoders {
    /// All `matrices` must have the same shape. The last one also covers the rest of the band.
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

    /// Replaces the matrices of `own`, the scheme's default precoding of `elements`, by these.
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

/// The precoding matrix of each RE of a transmission.
#[derive(Clone, Debug)]
pub struct Precoding {
    pub(crate) scheme: Scheme,
    pub(crate) ports: usize,
    /// Transmit diversity does not use them.
    matrices: Vec<Matrix>,
    /// Each RE's index into `matrices`. A band has at most 110 subbands.
    pub(crate) choices: Vec<u8>,
}

impl Precoding {
    /// The default precoding of `scheme`, for `elements` REs in a cell with these `ports`.
    pub fn new(scheme: Scheme, ports: Ports, elements: usize) -> Result<Self, Error> {
        scheme.check(ports).map(|()| scheme.precoding(ports, elements))
    }

    /// No precoding of `layers` layers, for a channel that already includes the precoder.
    pub fn identity(layers: usize, elements: usize) -> Result<Self, Error> {
        let own =
            Self::new(Scheme::Dmrs { layers, scrambling_id: false }, Ports::ALL[0], elements)?;
        Ok(Self { matrices: vec![diagonal(layers, 1.0)], ..own })
    }

    /// The transmission scheme.
    pub fn scheme(&self) -> Scheme {
        self.scheme
    }

    /// The matrix of an RE, with a row for each port. Transmit diversity uses none.
    pub fn matrix(&self, element: usize) -> &Matrix {
        &self.matrices[usize::from(self.choices[element])]
    }

    /// Each matrix quantised to the coefficient format, by port and then by layer.
    pub(crate) fn weights<N: Number>(&self, path: &Datapath<N>) -> Vec<Vec<Iq<N>>> {
        let entries =
            |matrix: &Matrix| matrix.transpose().iter().map(|&it| path.constant_iq(it)).collect();
        self.matrices.iter().map(entries).collect()
    }
}

/// The two ports that send SFBC pair number `pair`.
#[inline(always)]
pub(crate) fn diversity_ports(ports: usize, pair: usize) -> [usize; 2] {
    if ports == 2 { [0, 1] } else { [pair % 2, pair % 2 + 2] }
}
