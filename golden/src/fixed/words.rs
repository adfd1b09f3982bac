//! The Q formats of the chain around the turbo decoder.

use super::format::Format;

/// The most butterfly stages of any FFT.
pub(crate) const FFT_STAGES: usize = 12;

/// The Q formats of the chain's signals, and the other choices that its arithmetic depends on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ChainFormats {
    /// The transmitter's symbols and resource grid.
    pub grid: Format,
    /// The DAC's samples.
    pub dac: Format,
    /// The radio's samples, from which a streaming receiver's AGC starts.
    pub radio: Format,
    /// The ADC's samples, after the AGC.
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
    /// The turbo decoder's input, as the scaler rounds it.
    pub(crate) scaled: Format,
    /// Whether the design sets any binary point, rounding or overflow mode.
    pub(crate) is_custom: bool,
    pub(crate) is_streaming: bool,
    /// Each butterfly stage's right shift, if the design gives them.
    pub(crate) fft_shifts: Option<[u8; FFT_STAGES]>,
    /// The factor on the AGC's target power.
    pub(crate) agc_target: f64,
}

impl ChainFormats {
    /// Whether all sums in the shared channel's stages fit a double's 53 bits, for up to eight
    /// antennas and two layers. The longest are the detector's sum of four products of matrix
    /// elements, and the demapper's product of an SNR and a difference of squared distances.
    pub(crate) fn fit_doubles(&self) -> bool {
        let signals = [
            self.grid,
            self.dac,
            self.radio,
            self.adc,
            self.coefficient,
            self.fft,
            self.channel,
            self.symbol,
        ];
        signals.iter().all(|format| format.bits() <= 16)
            && self.matrix.bits() <= 27
            && self.weight.bits() <= 20
    }
}
