//! The parts of the chain that can each be fixed or float.

/// A part of the chain that can be fixed or float.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Stage {
    /// Bits to QAM symbols.
    Qam,
    /// Layer mapping and precoding.
    Precoder,
    /// The resource grid, with its reference and synchronisation signals.
    Grid,
    /// The inverse FFT and the cyclic prefix.
    Ofdm,
    /// Gain control and the ADC.
    Adc,
    /// The filter down to 1.92 MHz, for cell search.
    Decimator,
    /// PSS, SSS, timing and frequency offset.
    CellSearch,
    /// The oscillator that removes the frequency offset.
    Nco,
    /// The FFT.
    Fft,
    /// Channel and noise estimation.
    Estimator,
    /// MRC, SFBC, ZF, MMSE or ML, and the whitening of interference before them.
    Detector,
    /// Max-log soft bits.
    Demapper,
    /// De-rate-matching into the soft buffer.
    Harq,
    /// From the soft buffer to the turbo decoder's input format.
    Scaler,
    /// The turbo decoder.
    TurboDecoder,
    /// De-rate-matching and decoding of the PBCH and the PDCCH.
    Viterbi,
    /// Cancellation of another cell's CRS, between the ADC and the oscillator.
    Canceller,
}

impl Stage {
    /// Every stage with its name, in the order of the signal.
    pub const ALL: &[(Self, &str)] = &[
        (Self::Qam, "qam"),
        (Self::Precoder, "precoder"),
        (Self::Grid, "grid"),
        (Self::Ofdm, "ofdm"),
        (Self::Adc, "adc"),
        (Self::Canceller, "crs_canceller"),
        (Self::Decimator, "decimator"),
        (Self::CellSearch, "cell_search"),
        (Self::Nco, "nco"),
        (Self::Fft, "fft"),
        (Self::Estimator, "estimator"),
        (Self::Detector, "detector"),
        (Self::Demapper, "demapper"),
        (Self::Harq, "harq"),
        (Self::Scaler, "scaler"),
        (Self::TurboDecoder, "turbo_decoder"),
        (Self::Viterbi, "viterbi"),
    ];
}

/// A set of stages.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stages(u64);

impl Stages {
    /// Every stage.
    pub const ALL: Self = Self(u64::MAX);
    /// No stage.
    pub const NONE: Self = Self(0);

    /// The set with `stage` in it or not.
    pub fn with(self, stage: Stage, included: bool) -> Self {
        Self(self.0 & !(1 << stage as u8) | u64::from(included) << stage as u8)
    }

    /// Whether `stage` is in the set.
    pub fn contains(self, stage: Stage) -> bool {
        self.0 >> stage as u8 & 1 == 1
    }
}

/// The turbo decoder of a chain in which that stage is float.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FloatDecoder {
    /// `TurboDecoder::float`.
    MaxLogMap,
    /// `TurboDecoder::log_map`.
    LogMap,
    /// `TurboDecoder::map`.
    Map,
}
