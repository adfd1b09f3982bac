//! The chain's stages: the choice of arithmetic for each, and what is measured and tapped.

use std::collections::BTreeMap;

use crate::design::Design;
use crate::fixed::Signal;
use crate::lte::front_end::Framing;
use crate::lte::transport::FloatDecoder;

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

/// How a fixed-point stage has differed from its float twin on the same inputs.
#[derive(Clone, Copy, Debug, Default)]
pub struct Meter {
    signal_energy: f64,
    error_energy: f64,
    held: u64,
    saturated: u64,
}

impl Meter {
    /// The signal-to-quantisation-noise ratio of its output; infinite if it is exact. The twin's
    /// output is limited to the same range, so clipping at the output shows in `saturation` alone.
    pub fn sqnr_db(&self) -> f64 {
        if self.error_energy == 0.0 {
            f64::INFINITY
        } else {
            10.0 * (self.signal_energy / self.error_energy).log10()
        }
    }

    /// The share of the values in its registers that saturated.
    pub fn saturation(&self) -> f64 {
        self.saturated as f64 / self.held.max(1) as f64
    }
}

/// A recorded signal.
#[derive(Clone, Debug, PartialEq)]
pub enum Tap {
    /// Hard bits.
    Bits(Vec<bool>),
    /// Numbers.
    Values(Signal),
}

/// A transmitter and a receiver in one design's word lengths.
#[derive(Clone, Debug)]
pub struct Chain {
    pub(crate) design: Design,
    pub(crate) fixed: Stages,
    pub(crate) float_decoder: FloatDecoder,
    pub(crate) framing: Framing,
    pub(crate) meters: Option<BTreeMap<Stage, Meter>>,
    taps: Option<BTreeMap<String, Tap>>,
    /// Goes before the names of taps, to tell the physical channels apart.
    channel: &'static str,
}

/// Evaluates `$body` on a datapath `$path` of the stage's arithmetic, and meters a fixed one.
macro_rules! stage {
    ($chain:expr, $stage:ident, |$path:ident| $body:expr) => {{
        use $crate::fixed::{Datapath, Exact};
        use $crate::lte::chain::{Output, Stage};
        let words = *$chain.design.words();
        if $chain.fixed.contains(Stage::$stage) {
            let $path = &Datapath::<Exact>::new(words);
            let output = $body;
            if $chain.meters.is_some() {
                let counts = $path.counts();
                let $path = &Datapath::<f64>::new(words);
                $chain.meter(Stage::$stage, output.signal(), $body.signal(), counts);
            }
            output
        } else {
            let $path = &Datapath::<f64>::new(words);
            $body
        }
    }};
}
pub(crate) use stage;

/// `stage!` for a stage that `Words::fit_doubles` speaks for, if `$is_covered`. It is then far faster.
macro_rules! fast_stage {
    ($chain:expr, $stage:ident, $(if $is_covered:expr,)? |$path:ident| $body:expr) => {
        if $chain.runs_in_doubles($crate::lte::chain::Stage::$stage) $(&& $is_covered)? {
            let $path =
                &$crate::fixed::Datapath::<$crate::fixed::Double>::new(*$chain.design.words());
            $body
        } else {
            $crate::lte::chain::stage!($chain, $stage, |$path| $body)
        }
    };
}
pub(crate) use fast_stage;

/// A stage's result, which is metered by its first signal.
pub(crate) trait Output {
    fn signal(&self) -> &Signal;
}

impl Output for Signal {
    fn signal(&self) -> &Signal {
        self
    }
}

impl<T> Output for (Signal, T) {
    fn signal(&self) -> &Signal {
        &self.0
    }
}

impl Chain {
    /// A chain whose `fixed` stages are bit-exact, and the others float.
    pub fn new(design: &Design, fixed: Stages) -> Self {
        Self {
            design: design.clone(),
            fixed,
            float_decoder: FloatDecoder::MaxLogMap,
            framing: Framing::Early,
            meters: None,
            taps: None,
            channel: "",
        }
    }

    /// The same chain, but each fixed stage also runs its float twin, to be metered.
    pub fn with_meters(self) -> Self {
        Self { meters: Some(BTreeMap::new()), ..self }
    }

    /// The same chain, with this decoder if that stage is float.
    #[doc(hidden)]
    pub fn with_float_decoder(self, float_decoder: FloatDecoder) -> Self {
        Self { float_decoder, ..self }
    }

    /// The same chain, with its symbols and its FFT's window laid out so.
    #[doc(hidden)]
    pub fn with_framing(self, framing: Framing) -> Self {
        Self { framing, ..self }
    }

    /// The meter of a fixed stage that has run.
    pub fn meter_of(&self, stage: Stage) -> Option<Meter> {
        self.meters.as_ref()?.get(&stage).copied()
    }

    /// The same chain, but it records the signals between its blocks.
    #[doc(hidden)]
    pub fn with_taps(self) -> Self {
        Self { taps: Some(BTreeMap::new()), ..self }
    }

    /// The signals recorded so far. Repeated runs of a block follow each other.
    #[doc(hidden)]
    pub fn take_taps(&mut self) -> BTreeMap<String, Tap> {
        self.taps.as_mut().map(std::mem::take).unwrap_or_default()
    }

    /// Whether `stage` is fixed, and may take a fast path. Meters count saturations, which only the exact integers see.
    pub(crate) fn runs_unmetered(&self, stage: Stage) -> bool {
        self.fixed.contains(stage) && self.meters.is_none()
    }

    pub(crate) fn runs_in_doubles(&self, stage: Stage) -> bool {
        self.runs_unmetered(stage) && self.design.words().fit_doubles()
    }

    pub(crate) fn meter(
        &mut self,
        stage: Stage,
        fixed: &Signal,
        float: &Signal,
        (held, saturated): (u64, u64),
    ) {
        let Some(meters) = &mut self.meters else { return };
        let meter = meters.entry(stage).or_default();
        let limit = fixed.codes().map_or(f64::MAX, |(_, format)| format.value(format.max()));
        for (fixed, float) in fixed.reals().into_iter().zip(float.reals()) {
            let float = float.clamp(-limit, limit);
            meter.signal_energy += float * float;
            meter.error_energy += (fixed - float).powi(2);
        }
        meter.held += held;
        meter.saturated += saturated;
    }

    /// Runs `work` with `channel` before the names of its taps.
    pub(crate) fn on_channel<T>(
        &mut self,
        channel: &'static str,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = std::mem::replace(&mut self.channel, channel);
        let result = work(self);
        self.channel = outer;
        result
    }

    pub(crate) fn has_taps(&self) -> bool {
        self.taps.is_some()
    }

    pub(crate) fn tap(&mut self, name: &str, signal: &Signal) {
        self.record(name, || Tap::Values(signal.clone()));
    }

    pub(crate) fn tap_bits(&mut self, name: &str, bits: &[bool]) {
        self.record(name, || Tap::Bits(bits.into()));
    }

    pub(crate) fn record(&mut self, name: &str, tap: impl FnOnce() -> Tap) {
        let Some(taps) = &mut self.taps else { return };
        let name = format!("{}{name}", self.channel);
        match (taps.get_mut(&name), tap()) {
            (Some(Tap::Bits(bits)), Tap::Bits(more)) => bits.extend(more),
            (Some(Tap::Values(signal)), Tap::Values(more)) => signal.append(&more),
            (_, tap) => drop(taps.insert(name, tap)),
        }
    }
}
