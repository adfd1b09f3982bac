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
    /// The AGC and the ADC.
    Adc,
    /// The filter down to 1.92 MHz, for cell search.
    Decimator,
    /// PSS and SSS detection, and timing and CFO estimation.
    CellSearch,
    /// CFO correction by the NCO.
    Nco,
    /// CP removal and the FFT.
    Fft,
    /// Channel and noise estimation.
    Estimator,
    /// MRC, SFBC, ZF, MMSE or ML, and the whitening of interference before them.
    Detector,
    /// Max-log LLRs.
    Demapper,
    /// Rate dematching and HARQ soft combining.
    Harq,
    /// LLR scaling, from the soft buffer's format to the turbo decoder's.
    Scaler,
    /// The turbo decoder.
    TurboDecoder,
    /// Rate dematching and Viterbi decoding of the PBCH and the PDCCH.
    Viterbi,
    /// Cancellation of another cell's CRS, between the ADC and the NCO.
    Canceller,
}

impl Stage {
    /// Every stage with its name, in signal-flow order.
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

    /// This set with `stage` added or removed.
    pub fn with(self, stage: Stage, included: bool) -> Self {
        Self(self.0 & !(1 << stage as u8) | u64::from(included) << stage as u8)
    }

    /// Whether `stage` is in the set.
    pub fn contains(self, stage: Stage) -> bool {
        self.0 >> stage as u8 & 1 == 1
    }
}

/// The turbo decoding algorithm to use when that stage is float.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FloatDecoder {
    /// `TurboDecoder::float`.
    MaxLogMap,
    /// `TurboDecoder::log_map`.
    LogMap,
    /// `TurboDecoder::map`.
    Map,
}
