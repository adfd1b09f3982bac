//! The user's module, behind a port map.

use anyhow::{Context, Result, ensure};
use bittrue_input::port_map::usual_port_map;
use bittrue_rtlgen::Entry;
use bittrue_rtlgen::suite::{CaseSuite, Effort, Request, StandaloneSuite, SubframeSuite, Suite};
use bittrue_scoreboard::{MOSTLY_SATURATED, PortMap, Reading, Signal, Vectors};
use bittrue_testbench::{Toolchain, UserRegression};
use serde_json::json;

use super::{DutOptions, ModuleOptions};
use crate::options::{DesignOptions, Sizes};
use crate::output::{note, warn};
use crate::stimulus::{Stimulus, Subject, subject_in, values_of};

/// A stimulus that saturates an output is played again, with its SNR lowered in such steps.
const SNR_STEP_DB: f64 = 5.0;
const MAX_SNR_STEPS: u32 = 12;
/// The steps end when no more of the output than this is at full scale.
const TELLING_SATURATION: f64 = 0.8;

/// A TBS is looked for this far under the usual one, if the module takes only whole words.
const MAX_TBS_STEPS: i64 = 512;

#[derive(Clone)]
pub struct UserDut {
    pub block: &'static Entry,
    pub stimulus: Stimulus,
    /// The usual vectors.
    pub vectors: Vectors,
    pub map: PortMap,
    /// The key that the map lacks, and that the module passes with.
    pub assumed: Option<String>,
}

/// The module, and the stimulus that varies what its map exposes.
pub type Bench = (UserRegression, Box<dyn Suite>);

/// A map may name the design's keys too.
fn usual_vectors(stimulus: &Stimulus) -> Result<Vectors> {
    Ok(Vectors::of(&stimulus.folder()?)?.with_design(&stimulus.design))
}

impl DutOptions {
    pub fn user(&self) -> Result<UserDut> {
        ensure!(
            self.blocks.len() <= 1,
            "your module is one block, but {} are named",
            self.blocks.len()
        );
        let subject = |name: &String| {
            subject_in(name, ".".as_ref()).with_context(|| format!("invalid value '{name}'"))
        };
        UserDut::new(self.blocks.first().map(subject).transpose()?, &self.module, |subject| {
            Stimulus::new(
                subject,
                (self.design.load()?, self.seed),
                (&self.sizes, &self.scenario, &self.pins),
                &self.given,
            )
        })
    }
}

impl UserDut {
    /// Without a `subject`, it is the map's block. `stimulus` has what the options say of it.
    pub fn new(
        subject: Option<Subject>,
        module: &ModuleOptions,
        stimulus: impl FnOnce(Subject) -> Result<Stimulus>,
    ) -> Result<Self> {
        let written = module.written_map()?;
        let subject = subject.map_or_else(
            || {
                let block = written.as_ref().and_then(|map| map.block.as_ref());
                let block = block.context("name the block that your module is, here or as `block` in the map; --help lists them")?;
                subject_in(block, module.directory()).with_context(|| format!("invalid value '{block}'"))
            },
            Ok,
        )?;
        let block = subject.block().context("name one block of the chain; --help lists them")?;
        let (mut stimulus, own) =
            (stimulus(subject)?, module.applied(written.clone().unwrap_or_default())?);
        (stimulus.is_plain, stimulus.is_judged_by_sqnr) =
            (!own.takes_all_cases, own.min_sqnr_db.is_some());
        stimulus.has_floats = stimulus.is_judged_by_sqnr || own.tolerance > 0;
        stimulus.pins[0] = own.pins;
        // How an FFT overflows follows from its architecture, and with a tolerance that is its own.
        let saturates_inside = block.tapped().is_some_and(|it| it.saturates_inside);
        if own.tolerance > 0 && saturates_inside && stimulus.effort != Effort::Signoff {
            for name in ["agc_error_db", "tone"] {
                if !stimulus.pins[0].has(name) {
                    stimulus.pins[0].pin(name, [0]);
                }
            }
        }
        stimulus.settings = own.block_settings.into_iter().chain(stimulus.settings).collect();
        let vectors = usual_vectors(&stimulus)?;
        let map = module.applied(written.map_or_else(|| usual_port_map(&vectors), Ok)?)?;
        Self { block, stimulus, vectors, map, assumed: None }.with_whole_beats()
    }

    /// Shortens the usual transport block until the map can carry it.
    fn with_whole_beats(mut self) -> Result<Self> {
        let fits = |it: &Self| {
            !it.map.needs_whole_beats() || it.map.check_carries(&it.vectors, &it.vectors).is_ok()
        };
        let usual =
            self.vectors.constants.get("tbs").copied().filter(|_| self.block.tapped().is_some());
        for tbs in usual
            .iter()
            .flat_map(|tbs| (1..MAX_TBS_STEPS).map(move |step| tbs - 8 * step))
            .take_while(|&it| it > 0)
        {
            if fits(&self) {
                break;
            }
            self.stimulus.usual.pin("tbs", [tbs]);
            self.vectors = usual_vectors(&self.stimulus)?;
        }
        Ok(self)
    }

    /// If the usual case fails, but passes with a key that the map leaves unsaid, the map gets that key.
    pub fn bench(
        &mut self,
        module: &ModuleOptions,
        design: &DesignOptions,
        tools: &Toolchain,
    ) -> Result<Bench> {
        self.warn_of_unused(design);
        let (bench, readings) =
            (self.bench_as_mapped(module, tools)?, self.map.other_readings(&self.vectors));
        let passes =
            |(regression, suite): &Bench| regression.passes_usual(&**suite, &|| note("compiling"));
        if readings.is_empty() || passes(&bench).with_context(|| module.place())? {
            return Ok(bench);
        }
        for Reading { map, words, .. } in readings {
            let other = Self { map, assumed: Some(words), ..self.clone() }.with_whole_beats()?;
            if let Some(bench) =
                other.bench_as_mapped(module, tools).ok().filter(|it| passes(it).unwrap_or(false))
            {
                *self = other;
                return Ok(bench);
            }
        }
        Ok(bench)
    }

    /// A line for a report, if a key was assumed.
    pub fn assumption(&self) -> String {
        self.assumed
            .as_ref()
            .map_or(String::new(), |words| format!("The map is read as if it had {words}\n"))
    }

    fn bench_as_mapped(&self, module: &ModuleOptions, tools: &Toolchain) -> Result<Bench> {
        let Self { block, vectors, map, .. } = self;
        let (stimulus, request) = self.unsaturated()?;
        let regression = |usual: &Vectors| {
            UserRegression::new(tools, (map, module.directory()), &request, usual)
                .with_context(|| module.place())
        };
        if vectors.is_chain {
            let (regression, mut exposure) =
                (regression(&usual_vectors(&stimulus)?)?, map.exposure(vectors));
            exposure.max_builds = regression.max_builds();
            return Ok(match block.tapped() {
                Some(_) => (
                    regression,
                    Box::new(SubframeSuite::new(block, request, stimulus.setup()?, exposure)?),
                ),
                None => (regression, Box::new(StandaloneSuite::new(block, request, &exposure)?)),
            });
        }
        let (sizes, fields) = (stimulus.sizes.as_ref().map(Sizes::bits), map.input_fields(vectors));
        let suite = CaseSuite::for_user(
            block,
            request.clone(),
            sizes.as_deref(),
            (&fields, stimulus.is_plain),
        )?;
        let sets = (0..suite.batches()).flat_map(|batch| suite.vector_sets(batch)).flatten();
        let mut cases = sets
            .flat_map(|set| Vectors::of_set(&set))
            .map(|it| it.with_design(&stimulus.design))
            .peekable();
        let first = cases.peek().cloned().context("no case keeps to the pins")?;
        let usual = cases.find(|it| map.finds_constants(it) && map.check_carries(it, it).is_ok());
        Ok((regression(&usual.unwrap_or(first))?, Box::new(suite)))
    }

    fn warn_of_unused(&self, options: &DesignOptions) {
        let Self { stimulus, vectors, map, .. } = self;
        stimulus.warn_of_unused(options, |folder, design| {
            Ok(json!([values_of(folder), map.settings(&Vectors::of(folder)?.with_design(design))]))
        });
        let has_numbers = |it: &Signal| !it.is_input && it.fields.iter().any(|field| field.signed);
        if map.tolerance > 0 && !vectors.signals.iter().any(has_numbers) {
            warn(format_args!(
                "a tolerance changes nothing, as {} gives no signed value",
                vectors.block
            ));
        }
    }

    /// An output at full scale nearly throughout would pass a module that gets only its signs right,
    /// and would hide the cause of a failure. The first subframe then has a weaker signal.
    fn unsaturated(&self) -> Result<(Stimulus, Request)> {
        let (mut stimulus, mut request) = (self.stimulus.clone(), self.stimulus.request()?);
        let snr = stimulus.scenario.snr;
        let is_free = !stimulus.pins.iter().any(|pins| pins.has("snr_db"));
        if let Some(lower) = self.unsaturated_snr()?.filter(|_| is_free) {
            stimulus.scenario.snr = lower as f64;
            if stimulus.given.has("snr") {
                note(format_args!(
                    "note: at an SNR of {snr} dB the output is nearly all at full scale, so {lower} dB is played too"
                ));
                request.limits.pin("snr_db", [snr.round() as i64, lower]);
            }
        }
        Ok((stimulus, request))
    }

    /// A lower SNR, if a mapped output is mostly saturated and that helps.
    fn unsaturated_snr(&self) -> Result<Option<i64>> {
        let saturation = |vectors: &Vectors| {
            let mapped = self.map.signals().filter_map(|name| vectors.signal(name).ok());
            mapped.filter(|signal| !signal.is_input).map(Signal::saturation).fold(0.0, f64::max)
        };
        if self.block.tapped().is_none() || saturation(&self.vectors) < MOSTLY_SATURATED {
            return Ok(None);
        }
        let mut weaker = self.stimulus.clone();
        // From 40 dB on, the word lengths set the noise.
        weaker.scenario.snr = weaker.scenario.snr.round().min(40.0);
        for _ in 0..MAX_SNR_STEPS {
            weaker.scenario.snr -= SNR_STEP_DB;
            let Ok(folder) = weaker.folder() else { break };
            if saturation(&Vectors::of(&folder)?) <= TELLING_SATURATION {
                return Ok(Some(weaker.scenario.snr as i64));
            }
        }
        Ok(None)
    }
}
