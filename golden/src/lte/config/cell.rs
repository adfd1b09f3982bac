//! A cell's parameters and timing, TS 36.211 §4, §6.2 and §6.12.

use crate::dsp::TURN;
use crate::error::{Error, in_range};

/// Subcarriers in a resource block.
pub const PRB: usize = 12;

/// The limit on the power per occupied RE after the AGC and the FFT.
const MAX_RE_POWER: f64 = 2.0;

/// A physical cell identity, 0 to 503.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CellId(usize);

impl CellId {
    /// The physical cell identity `id`.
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

    /// The number of PRBs, N_RB.
    pub fn prbs(self) -> usize {
        self.0
    }

    /// The number of subcarriers, excluding DC.
    pub fn subcarriers(self) -> usize {
        PRB * self.0
    }

    /// The usual FFT size.
    pub fn fft_size(self) -> FftSize {
        FftSize(if self.0 == 75 { 1536 } else { self.subcarriers().next_power_of_two() })
    }
}

/// An FFT size, which sets the sample rate: 128·2ᵃ·3ᵇ points, up to 4096.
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

    /// The number of points, N.
    pub fn points(self) -> usize {
        self.0
    }

    /// The sample rate in Hz.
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

    /// The AGC's target power, for the `level` of [`Adc`](crate::steps::Adc), for a signal on so many
    /// `subcarriers`. It is below 1 for a narrow one, which the FFT would otherwise concentrate into
    /// values that saturate.
    pub fn adc_level(self, subcarriers: usize) -> f64 {
        (MAX_RE_POWER * subcarriers as f64 / self.0 as f64).min(1.0)
    }

    /// The NCO's phase increment for a frequency, in 2⁻³² of a turn per sample.
    pub fn phase_step(self, hertz: f64) -> i64 {
        ((hertz / self.sample_rate()).fract() * TURN as f64).round() as i64
    }

    /// The inverse of `phase_step`.
    pub fn hertz(self, phase_step: i64) -> f64 {
        phase_step as f64 / TURN as f64 * self.sample_rate()
    }

    /// The ratio of the sample rate to 1.92 MHz.
    pub(crate) fn oversampling(self) -> usize {
        self.0 / Self::SMALLEST.0
    }
}

/// A cell's duplex mode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Duplex {
    /// Frame structure type 1.
    Fdd,
    /// Frame structure type 2.
    Tdd,
}

/// The length of the cyclic prefix (CP).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CyclicPrefix {
    /// Seven OFDM symbols per slot.
    Normal,
    /// Six OFDM symbols per slot.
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

    /// The CP length, in samples, of the subframe's OFDM symbol `symbol`.
    pub(crate) fn length(self, size: FftSize, symbol: usize) -> usize {
        size.oversampling()
            * match (self, symbol % self.slot_symbols()) {
                (Self::Extended, _) => 32,
                (Self::Normal, 0) => 10,
                (Self::Normal, _) => 9,
            }
    }

    /// The index in the subframe of the first sample after the CP of OFDM symbol `symbol`.
    pub fn body_start(self, size: FftSize, symbol: usize) -> usize {
        symbol * size.0 + (0..=symbol).map(|symbol| self.length(size, symbol)).sum::<usize>()
    }
}

/// The number of antenna ports with cell-specific reference signals: 1, 2 or 4.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ports(usize);

impl Ports {
    /// In ascending order.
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

/// The PHICH configuration, which determines the REGs that the PDCCH cannot use.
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

    /// Whether it has the extended duration.
    pub fn is_extended(self) -> bool {
        self.is_extended
    }

    /// Ng as the MIB codes it, which is the `resource` of [`new`](Self::new).
    pub fn resource(self) -> usize {
        self.resource
    }

    /// The number of PHICH mapping units (§6.9), each of three resource element groups (REGs).
    pub(crate) fn units(self, bandwidth: Bandwidth) -> usize {
        ([1, 3, 6, 12][self.resource] * bandwidth.0).div_ceil(48)
    }
}

/// A cell's static configuration.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cell {
    /// The physical cell identity.
    pub id: CellId,
    /// The channel bandwidth.
    pub bandwidth: Bandwidth,
    /// The CP length.
    pub prefix: CyclicPrefix,
    /// The number of CRS ports.
    pub ports: Ports,
    /// The PHICH configuration.
    pub phich: Phich,
    /// FDD or TDD.
    pub duplex: Duplex,
}

impl Cell {
    /// An FDD cell whose PHICH has the normal duration and Ng = 1.
    pub fn new(id: CellId, bandwidth: Bandwidth, prefix: CyclicPrefix, ports: Ports) -> Self {
        Self {
            id,
            bandwidth,
            prefix,
            ports,
            phich: Phich { is_extended: false, resource: 2 },
            duplex: Duplex::Fdd,
        }
    }

    /// The number of resource elements (REs) in a subframe. In a grid the subcarrier index runs
    /// fastest.
    pub fn elements(&self) -> usize {
        self.prefix.symbols() * self.bandwidth.subcarriers()
    }

    /// The cell reduced to its central six PRBs, which are the same at any bandwidth.
    pub(crate) fn centre(&self) -> Self {
        Self { bandwidth: Bandwidth::ALL[0], ..*self }
    }
}
