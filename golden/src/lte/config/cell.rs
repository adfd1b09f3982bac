//! A cell's parameters and timing, TS 36.211 §4, §6.2 and §6.12.

use crate::dsp::TURN;
use crate::error::{Error, in_range};

/// Subcarriers in a resource block.
pub const PRB: usize = 12;

/// A physical cell identity, 0 to 503.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CellId(usize);

impl CellId {
    /// Cell number `id`.
    pub fn new(id: usize) -> Result<Self, Error> {
        in_range("cell_id", id, 0, 503).map(Self)
    }

    /// 0 to 503.
    pub fn number(self) -> usize {
        self.0
    }
}

/// One of the six channel bandwidths.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Bandwidth(usize);

impl Bandwidth {
    /// In the order of their codes in the MIB.
    pub const ALL: [Self; 6] = [Self(6), Self(15), Self(25), Self(50), Self(75), Self(100)];

    /// The bandwidth of `prbs` resource blocks.
    pub fn new(prbs: usize) -> Result<Self, Error> {
        let known = Self::ALL.into_iter().find(|bandwidth| bandwidth.0 == prbs);
        known.ok_or_else(|| Error::parameter("n_prb", prbs, "6, 15, 25, 50, 75 or 100"))
    }

    /// Resource blocks.
    pub fn prbs(self) -> usize {
        self.0
    }

    /// Subcarriers, without the one at DC.
    pub fn subcarriers(self) -> usize {
        PRB * self.0
    }

    /// The usual FFT size.
    pub fn fft_size(self) -> FftSize {
        FftSize(if self.0 == 75 { 1536 } else { self.subcarriers().next_power_of_two() })
    }
}

/// An FFT size, and with it a sample rate: 128 times a product of twos and threes, up to 4096.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FftSize(usize);

impl FftSize {
    /// The size at which cell search works: 1.92 MHz.
    pub const SMALLEST: Self = Self(128);

    /// Every size, smallest first.
    pub fn all() -> impl Iterator<Item = Self> {
        [1, 2, 3, 4, 6, 8, 9, 12, 16, 18, 24, 27, 32]
            .into_iter()
            .map(|multiple| Self(128 * multiple))
    }

    /// A transform of `points` points.
    pub fn new(points: usize) -> Result<Self, Error> {
        let allowed = "128 times a product of twos and threes, up to 4096";
        Self::all()
            .find(|size| size.0 == points)
            .ok_or_else(|| Error::parameter("n_fft", points, allowed))
    }

    /// Points.
    pub fn points(self) -> usize {
        self.0
    }

    /// Samples a second.
    pub fn sample_rate(self) -> f64 {
        15e3 * self.0 as f64
    }

    /// Samples in a subframe.
    pub fn subframe_samples(self) -> usize {
        15 * self.0
    }

    /// Whether a cell's subcarriers fit, with a guard band.
    pub fn holds(self, bandwidth: Bandwidth) -> bool {
        9 * bandwidth.subcarriers() <= 8 * self.0
    }

    /// A frequency as the NCO holds it: in 2⁻³² of a turn a sample.
    pub fn phase_step(self, hertz: f64) -> i64 {
        ((hertz / self.sample_rate()).fract() * TURN as f64).round() as i64
    }

    /// The inverse of `phase_step`.
    pub fn hertz(self, phase_step: i64) -> f64 {
        phase_step as f64 / TURN as f64 * self.sample_rate()
    }

    /// Samples for each one at 1.92 MHz.
    pub(crate) fn oversampling(self) -> usize {
        self.0 / Self::SMALLEST.0
    }
}

/// The cyclic prefix.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CyclicPrefix {
    /// Seven symbols a slot.
    Normal,
    /// Six symbols a slot.
    Extended,
}

impl CyclicPrefix {
    /// Symbols in a slot.
    pub fn slot_symbols(self) -> usize {
        if self == Self::Normal { 7 } else { 6 }
    }

    /// Symbols in a subframe.
    pub fn symbols(self) -> usize {
        2 * self.slot_symbols()
    }

    /// The samples in the prefix of a subframe's symbol number `symbol`.
    pub(crate) fn length(self, size: FftSize, symbol: usize) -> usize {
        size.oversampling()
            * match (self, symbol % self.slot_symbols()) {
                (Self::Extended, _) => 32,
                (Self::Normal, 0) => 10,
                (Self::Normal, _) => 9,
            }
    }

    /// Where in the subframe that symbol starts, after its prefix.
    pub fn body_start(self, size: FftSize, symbol: usize) -> usize {
        symbol * size.0 + (0..=symbol).map(|symbol| self.length(size, symbol)).sum::<usize>()
    }
}

/// The number of antenna ports with cell-specific reference signals: 1, 2 or 4.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ports(usize);

impl Ports {
    /// Fewest first.
    pub const ALL: [Self; 3] = [Self(1), Self(2), Self(4)];

    /// `count` ports.
    pub fn new(count: usize) -> Result<Self, Error> {
        Self::ALL
            .into_iter()
            .find(|ports| ports.0 == count)
            .ok_or_else(|| Error::parameter("ports", count, "1, 2 or 4"))
    }

    /// 1, 2 or 4.
    pub fn count(self) -> usize {
        self.0
    }
}

/// The resources of the PHICH, which the PDCCH avoids.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Phich {
    pub(crate) is_extended: bool,
    /// Ng as the MIB codes it.
    pub(crate) resource: usize,
}

impl Phich {
    /// `resource` is 0 to 3, for Ng = 1/6, 1/2, 1 and 2.
    pub fn new(is_extended: bool, resource: usize) -> Result<Self, Error> {
        Ok(Self { is_extended, resource: in_range("phich_resource", resource, 0, 3)? })
    }

    /// The mapping units of §6.9, each of three resource-element groups.
    pub(crate) fn units(self, bandwidth: Bandwidth) -> usize {
        ([1, 3, 6, 12][self.resource] * bandwidth.0).div_ceil(48)
    }
}

/// What stays the same in a cell from subframe to subframe.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cell {
    /// Its identity.
    pub id: CellId,
    /// Its bandwidth.
    pub bandwidth: Bandwidth,
    /// Its cyclic prefix.
    pub prefix: CyclicPrefix,
    /// Its ports.
    pub ports: Ports,
    /// Its PHICH.
    pub phich: Phich,
}

impl Cell {
    /// A cell whose PHICH has the normal duration and Ng = 1.
    pub fn new(id: CellId, bandwidth: Bandwidth, prefix: CyclicPrefix, ports: Ports) -> Self {
        Self { id, bandwidth, prefix, ports, phich: Phich { is_extended: false, resource: 2 } }
    }

    /// The resource elements of a subframe. In a grid, they run by subcarrier, then by symbol.
    pub fn elements(&self) -> usize {
        self.prefix.symbols() * self.bandwidth.subcarriers()
    }

    /// Its central six resource blocks, which look the same at any bandwidth.
    pub(crate) fn centre(&self) -> Self {
        Self { bandwidth: Bandwidth::ALL[0], ..*self }
    }
}
