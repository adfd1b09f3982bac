//! The chain, and the steps that it runs.

use std::any::{Any, TypeId};
use std::collections::BTreeMap;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use num_complex::Complex64;

use super::probes::{SqnrProbe, Tap};
use super::stage::{FloatDecoder, Stage, Stages};
use super::state::{EstimatorState, StreamState, Tracking};
use crate::design::Design;
use crate::error::Error;
use crate::fixed::{Datapath, Exact, Signal};
use crate::lte::config::{Framing, Window};

/// One operation of a transmitter or a receiver. Its fields are its arguments.
///
/// [`Chain::run`] runs it, and [`Chain::with_step`] puts another implementation in its place.
pub trait Step {
    /// The same step, with arguments that are borrowed for `'a`.
    type With<'a>: Step<Output = Self::Output>;
    /// The step's result.
    type Output;

    /// The model's own implementation. Any steps that it runs may still be replaced.
    fn built_in(self, chain: &mut Chain) -> Result<Self::Output, Error>;
}

type Implementation<S> = dyn for<'a> Fn(<S as Step>::With<'a>, &mut Chain) -> Result<<S as Step>::Output, Error>
    + Send
    + Sync;

struct Replacement<S: Step>(Box<Implementation<S>>);

impl<S: Step> Replacement<S> {
    fn run(&self, step: S::With<'_>, chain: &mut Chain) -> Result<S::Output, Error> {
        self.0(step, chain)
    }
}

/// The replaced steps, keyed by the step's type.
#[derive(Clone, Debug, Default)]
struct Replacements(BTreeMap<TypeId, Arc<dyn Any + Send + Sync>>);

impl Replacements {
    fn of<S: Step + 'static>(&self) -> Option<Arc<Replacement<S>>> {
        self.0.get(&TypeId::of::<S>())?.clone().downcast().ok()
    }
}

// `with_step` requires unwind safety of each replacement, but `dyn Any` erases that bound.
impl UnwindSafe for Replacements {}
impl RefUnwindSafe for Replacements {}

/// A transmitter and a receiver with one design's word lengths.
///
/// The receiver of a streaming design has state, so it must be given its subframes in order.
#[derive(Clone, Debug)]
pub struct Chain {
    pub(crate) design: Design,
    pub(crate) fixed: Stages,
    pub(crate) float_decoder: FloatDecoder,
    pub(crate) framing: Framing,
    pub(crate) window: Window,
    pub(crate) sqnr_probes: Option<BTreeMap<Stage, SqnrProbe>>,
    pub(crate) state: StreamState,
    taps: Option<BTreeMap<String, Tap>>,
    /// The prefix of tap names, which tells the physical channels apart.
    channel: &'static str,
    replacements: Replacements,
}

impl Chain {
    /// A chain whose `fixed` stages are bit-exact, and the others float.
    pub fn new(design: &Design, fixed: Stages) -> Self {
        Self {
            design: design.clone(),
            fixed,
            float_decoder: FloatDecoder::MaxLogMap,
            framing: Framing::Early,
            window: Window::EARLY,
            sqnr_probes: None,
            state: StreamState::default(),
            taps: None,
            channel: "",
            replacements: Replacements::default(),
        }
    }

    /// Runs `step`, or its replacement.
    pub fn run<'a, S: Step>(&mut self, step: S) -> Result<S::Output, Error>
    where
        S::With<'static>: Step<With<'a> = S> + 'static,
    {
        match self.replacements.of::<S::With<'static>>() {
            Some(replacement) => replacement.run(step, self),
            None => step.built_in(self),
        }
    }

    /// Replaces the step `S` by `implementation`, wherever the chain runs it. The module
    /// [`steps`](crate::steps) has an example.
    pub fn with_step<S: Step + 'static>(
        mut self,
        implementation: impl Fn(S::With<'_>, &mut Self) -> Result<S::Output, Error>
        + RefUnwindSafe
        + Send
        + Sync
        + 'static,
    ) -> Self {
        let replacement = Arc::new(Replacement::<S>(Box::new(implementation)));
        self.replacements.0.insert(TypeId::of::<S>(), replacement);
        self
    }

    /// The chain's design.
    pub fn design(&self) -> &Design {
        &self.design
    }

    /// The timing and CFO corrections of a streaming receiver. Whoever cuts the next subframe from
    /// the samples, and sets the NCO, must apply them.
    pub fn tracking(&self) -> Tracking {
        self.state.estimator.tracking
    }

    /// Puts a streaming receiver into its state after a reset.
    pub fn reset(&mut self) {
        self.state = StreamState::default();
    }

    /// Tells a streaming receiver that the next subframe does not follow the last one at once.
    pub fn skip_subframes(&mut self) {
        self.state.estimator.history = None;
    }

    /// Quantises reference values to the grid's format, if the stage `grid` is fixed.
    pub fn grid_values(&self, values: impl IntoIterator<Item = Complex64>) -> Signal {
        let (values, words) = (Signal::from_complex(values), *self.design.words());
        let path = Datapath::<Exact>::new(words);
        match self.fixed.contains(Stage::Grid) {
            true => path.write_iq(path.read_iq(&values, words.grid), words.grid),
            false => values,
        }
    }

    /// Enables the SQNR probes: each fixed stage then also runs its float twin.
    pub fn with_sqnr_probes(self) -> Self {
        Self { sqnr_probes: Some(BTreeMap::new()), ..self }
    }

    /// Selects the turbo decoding algorithm for when that stage is float.
    pub fn with_float_decoder(self, float_decoder: FloatDecoder) -> Self {
        Self { float_decoder, ..self }
    }

    /// Selects the position of the guard interval and of the FFT window.
    pub fn with_framing(self, framing: Framing) -> Self {
        Self { framing, ..self }
    }

    /// Moves the downlink's FFT window. This applies with [`Framing::Early`].
    pub fn with_window(self, window: Window) -> Self {
        Self { window, ..self }
    }

    /// The SQNR probe of a fixed stage that has run.
    pub fn sqnr_probe(&self, stage: Stage) -> Option<SqnrProbe> {
        self.sqnr_probes.as_ref()?.get(&stage).copied()
    }

    /// Enables the recording of the signals between the blocks.
    pub fn with_taps(self) -> Self {
        Self { taps: Some(BTreeMap::new()), ..self }
    }

    /// Takes the signals recorded so far. Those of repeated runs of a block are concatenated.
    pub fn take_taps(&mut self) -> BTreeMap<String, Tap> {
        self.taps.as_mut().map(std::mem::take).unwrap_or_default()
    }

    /// Runs `work` with taps of its own, and returns what they recorded.
    pub fn tapping<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> (T, BTreeMap<String, Tap>) {
        let outer = self.taps.replace(BTreeMap::new());
        let result = work(self);
        (result, std::mem::replace(&mut self.taps, outer).unwrap_or_default())
    }

    /// Whether `stage` is fixed and may take a fast path. Only the 128-bit integers count
    /// saturations for the SQNR probes, and have every binary point, rounding and overflow mode.
    pub(crate) fn runs_unprobed(&self, stage: Stage) -> bool {
        self.fixed.contains(stage) && self.sqnr_probes.is_none() && !self.design.words().is_custom
    }

    pub(crate) fn runs_in_doubles(&self, stage: Stage) -> bool {
        self.runs_unprobed(stage) && self.design.words().fit_doubles()
    }

    /// Stores the estimator's state after a subframe, and taps what it has measured and corrected.
    pub(crate) fn keep_estimator_state(&mut self, next: EstimatorState) {
        if let Some(it) = &next.measured {
            let measured =
                [it.delays.start, it.delays.end, it.doppler_class as i64, it.snr_exponent.into()];
            let all = measured.into_iter().chain([next.tracking.timing, next.tracking.frequency]);
            self.tap("measured_channel", &Signal::of_integers(all));
        }
        self.state.estimator = next;
    }

    pub(crate) fn update_probe(
        &mut self,
        stage: Stage,
        fixed: &Signal,
        float: &Signal,
        counts: (u64, u64),
    ) {
        if let Some(sqnr_probes) = &mut self.sqnr_probes {
            sqnr_probes.entry(stage).or_default().add(fixed, float, counts);
        }
    }

    /// Runs `work` with `channel` as the prefix of its tap names.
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
