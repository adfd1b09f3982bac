//! The formats of the chain around the turbo decoder.

use super::format::Format;

/// The formats of the chain's signals. All round halves away from zero and saturate symmetrically.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Words {
    /// The transmitter's symbols and resource grid.
    pub grid: Format,
    /// The transmitter's samples.
    pub dac: Format,
    /// The receiver's samples.
    pub adc: Format,
    /// Twiddle factors, filter taps and other constants.
    pub coefficient: Format,
    pub(crate) phase_bits: u32,
    /// Every stage of the FFT, and the received grid.
    pub fft: Format,
    /// Channel estimates.
    pub channel: Format,
    /// Noise powers.
    pub noise: Format,
    pub(crate) matrix: Format,
    /// The same word length, for a matrix that is too ill-conditioned to invert in `matrix`.
    pub(crate) elimination: Format,
    /// Equalised symbols.
    pub symbol: Format,
    /// Their signal-to-noise ratios.
    pub weight: Format,
    /// The demapper's LLRs.
    pub demap: Format,
    /// The soft buffer.
    pub harq: Format,
    /// Sums that serve synchronisation, and the gain before the turbo decoder.
    pub statistic: Format,
}

impl Words {
    /// Whether the sums of the shared channel's stages stay within a double's 53 bits, on up to
    /// eight antennas and two layers. The longest are the detector's, of four products of two
    /// matrix words, and the demapper's, of a weight and a difference of squares.
    pub(crate) fn fit_doubles(&self) -> bool {
        let signals =
            [self.grid, self.dac, self.adc, self.coefficient, self.fft, self.channel, self.symbol];
        signals.iter().all(|format| format.bits() <= 16)
            && self.matrix.bits() <= 27
            && self.weight.bits() <= 20
    }
}
