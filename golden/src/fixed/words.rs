//! The Q formats of the chain around the turbo decoder.

use super::format::Format;

/// The Q formats of the chain's signals. All round ties away from zero and saturate symmetrically.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ChainFormats {
    /// The transmitter's symbols and resource grid.
    pub grid: Format,
    /// The DAC's samples.
    pub dac: Format,
    /// The ADC's samples.
    pub adc: Format,
    /// Twiddle factors, filter taps and other constants.
    pub coefficient: Format,
    pub(crate) phase_bits: u32,
    /// Every stage of the FFT, and the received grid.
    pub fft: Format,
    /// Channel estimates.
    pub channel: Format,
    /// Noise variances.
    pub noise: Format,
    pub(crate) matrix: Format,
    /// The same word length, for a matrix that is too ill-conditioned to invert in `matrix`.
    pub(crate) elimination: Format,
    /// Equalised symbols.
    pub symbol: Format,
    /// Post-equalisation SNRs, which weight the LLRs.
    pub weight: Format,
    /// The demapper's LLRs.
    pub demap: Format,
    /// The HARQ soft buffer.
    pub harq: Format,
    /// Synchronisation metrics, and the LLR gain before the turbo decoder.
    pub statistic: Format,
}

impl ChainFormats {
    /// Whether all sums in the shared channel's stages fit a double's 53 bits, for up to eight
    /// antennas and two layers. The longest are the detector's sum of four products of matrix
    /// elements, and the demapper's product of an SNR and a difference of squared distances.
    pub(crate) fn fit_doubles(&self) -> bool {
        let signals =
            [self.grid, self.dac, self.adc, self.coefficient, self.fft, self.channel, self.symbol];
        signals.iter().all(|format| format.bits() <= 16)
            && self.matrix.bits() <= 27
            && self.weight.bits() <= 20
    }
}
