//! The stimulus that `vectors` writes and `verify` plays into a user's module.

mod pins;
mod subframe;
mod subject;

use std::cell::LazyCell;
use std::collections::BTreeMap;

use anyhow::{Context, Result, ensure};
use bittrue_golden::Design;
use bittrue_rtlgen::coverage::Limits;
use bittrue_rtlgen::entry::Link;
use bittrue_rtlgen::suite::{Effort, Exposure, Request, StandaloneSuite};
use bittrue_rtlgen::{Folder, Setup, case_vectors};
use bittrue_sim::warnings::code_rate_warning;
use serde_json::Value;

use crate::given::Given;
use crate::options::{DesignOptions, Sizes};
use crate::output::warn;
pub use pins::PinOptions;
pub use subframe::ScenarioOptions;
pub use subject::{Subject, all_blocks, parse_block, parse_subject, subject_in, subject_names};

#[derive(Clone)]
pub struct Stimulus {
    pub subject: Subject,
    pub design: Design,
    pub seed: u64,
    /// The code block sizes of `-k`.
    pub sizes: Option<Sizes>,
    /// The sizes that an RTL block gets without `-k`.
    pub usual_sizes: Vec<usize>,
    /// Whether malformed packets and out-of-range codes are left out.
    pub is_plain: bool,
    pub scenario: ScenarioOptions,
    pub given: Given,
    /// The pins of a port map, and those of the command line, which override them.
    pub pins: [Limits; 2],
    /// Moves the usual subframe, and pins nothing.
    pub usual: Limits,
    /// The settings of a standalone block. For any other they are pins.
    pub settings: BTreeMap<String, String>,
    pub effort: Effort,
    /// Whether the outputs come with those of the block's float twin.
    pub has_floats: bool,
    pub is_judged_by_sqnr: bool,
}

/// The sums of the files that hold a folder's values. The others repeat those, or name the command.
pub fn values_of(folder: &Folder) -> Value {
    let manifest = folder.manifest();
    let files = manifest["files"].as_object().into_iter().flatten();
    let holds_values =
        |name: &str| name.ends_with(".csv") || name.ends_with("-data") || name.starts_with("rtl/");
    let sums = files.filter(|(name, _)| holds_values(name)).map(|(_, sum)| sum);
    sums.chain([&manifest["streams"]]).cloned().collect()
}

impl Stimulus {
    /// What the options say, without a port map.
    pub fn new(
        subject: Subject,
        (design, seed): (Design, u64),
        (sizes, scenario, pins): (&Option<Sizes>, &ScenarioOptions, &PinOptions),
        given: &Given,
    ) -> Result<Self> {
        Ok(Self {
            subject,
            sizes: sizes.as_ref().map(|it| it.within(&design)).transpose()?,
            usual_sizes: subject
                .rtl()
                .and_then(|rtl| rtl.sizes)
                .map_or(Vec::new(), |it| it.capped(&design, it.written)),
            design,
            seed,
            is_plain: false,
            scenario: scenario.clone(),
            given: given.clone(),
            pins: [Limits::default(), pins.limits()],
            usual: Limits::default(),
            settings: pins.block_settings.iter().cloned().collect(),
            effort: pins.effort(),
            has_floats: false,
            is_judged_by_sqnr: false,
        })
    }

    /// The usual vectors: those that `vectors` writes without `--signoff`.
    pub fn folder(&self) -> Result<Folder> {
        let (Self { design, seed, .. }, block) = (self, self.subject.block());
        if self.subject.link().is_some() {
            return Ok(self.setup()?.vectors(block, design, *seed)?.folder(design));
        }
        if let Some(block) = block.filter(|_| self.subject.is_standalone()) {
            let named = self.given.value("subject").unwrap_or(block.name.into());
            let command = format!(
                "bittrue vectors {named} --seed {seed}{}",
                self.given.options_of::<PinOptions>(&[])
            );
            let suite = StandaloneSuite::new(block, self.request()?, &Exposure::default())?;
            return Ok(suite.usual_vectors(&command)?.folder(design));
        }
        let vectors = block
            .and_then(|it| case_vectors(it, design, &self.block_sizes(), *seed, self.is_plain));
        vectors.context("this block has no stimulus")
    }

    /// The subframe of the options alone.
    fn unpinned_setup(&self) -> Result<Setup> {
        let sizes =
            Vec::from_iter(self.sizes.iter().flat_map(Sizes::bits).map(|size| size.to_string()));
        let sizes =
            self.sizes.as_ref().map_or(String::new(), |_| format!(" -k {}", sizes.join(",")));
        let more = sizes + &self.given.options_of::<PinOptions>(&[]);
        let setup = match self.subject.link() {
            Some(Link::Uplink) => self.scenario.uplink(self.subject.block(), self.seed, &more),
            _ => self.scenario.downlink(self.subject.block(), self.seed, &more),
        };
        let mut moved = Request::new(self.design.clone(), self.seed);
        moved.limits = self.usual.clone();
        setup?.within(self.subject.name(), &moved)
    }

    /// The usual subframe, for a block of the chain.
    pub fn setup(&self) -> Result<Setup> {
        self.unpinned_setup()?.within(self.subject.name(), &self.request()?)
    }

    /// An option of the subframe pins its settings, unless `--pin` or `-k` moves them.
    pub fn request(&self) -> Result<Request> {
        let mut request = Request::new(self.design.clone(), self.seed);
        let [of_map, mut chosen] = self.pins.clone();
        (request.limits, request.effort, request.has_floats) =
            (of_map, self.effort, self.has_floats);
        request.is_judged_by_sqnr = self.is_judged_by_sqnr;
        if self.subject.is_standalone() {
            ensure!(
                self.sizes.is_none(),
                "-k is not for {}; --setting gives its size",
                self.subject.name()
            );
            request.settings.clone_from(&self.settings);
        } else {
            for (name, value) in self.settings.iter().filter(|(name, _)| !self.pins[1].has(name)) {
                chosen
                    .pin_list(name, &value.replace("true", "1").replace("false", "0"))
                    .context(name.clone())?;
            }
        }
        if self.subject.link().is_some() {
            let has_k = self.subject.tapped().is_none_or(|it| it.settings.contains(&"k"));
            ensure!(
                has_k || self.sizes.is_none(),
                "-k is for RTL blocks, and for those of the chain that depend on K"
            );
            self.sizes
                .iter()
                .for_each(|sizes| chosen.pin("k", sizes.bits().into_iter().map(|it| it as i64)));
            let mut moved = Request::new(self.design.clone(), self.seed);
            moved.limits = chosen.clone();
            let settings =
                self.unpinned_setup()?.within(self.subject.name(), &moved)?.settings()?;
            request.limits.extend(&pins::pinned_by_options(&self.given, &settings));
        }
        request.limits.extend(&chosen);
        Ok(request)
    }

    fn block_sizes(&self) -> Vec<usize> {
        self.sizes.as_ref().map_or_else(|| self.usual_sizes.clone(), Sizes::bits)
    }

    /// Warns of each option and design key that is given, but without which the `essence` of the
    /// vectors would be the same.
    pub fn warn_of_unused(
        &self,
        options: &DesignOptions,
        essence: impl Fn(&Folder, &Design) -> Result<Value>,
    ) {
        // The largest size and the first frame show whatever the others would, in far less time.
        let mut probe = self.clone();
        probe.scenario.frames = 1;
        if self.subject.rtl().is_some() {
            (probe.sizes, probe.usual_sizes) =
                (None, self.block_sizes().pop().into_iter().collect());
        }
        let essence = |it: &Self| essence(&it.folder().ok()?, &it.design).ok();
        let own = LazyCell::new(|| essence(&probe));
        let is_same = |other: Self| essence(&other).is_some_and(|it| Some(it) == *own);

        let is_unused =
            |(option, scenario): &(String, ScenarioOptions)| match (self.subject, &**option) {
                (subject, _) if subject.link().is_none() => true,
                (subject, "--frames") => subject.is_table(),
                // The whole chain shows each of the others in its waveform.
                (Subject::Chain(_, Link::Downlink), option)
                    if !["--detector", "--codebook"].contains(&option) =>
                {
                    false
                }
                _ => {
                    let mut scenario = scenario.clone();
                    scenario.frames = 1;
                    is_same(Self { scenario, ..probe.clone() })
                }
            };
        let unused = self.scenario.each_undone().into_iter().filter(is_unused);
        let mut unused = Vec::from_iter(unused.map(|(option, _)| option));
        if let Some(rtl) = self.subject.rtl() {
            unused.extend(
                (self.sizes.is_some() && !rtl.depends_on_sizes(&self.design)).then(|| "-k".into()),
            );
        }
        let what = format!("the vectors of {}", self.subject.name());
        unused.iter().for_each(|option| warn(format_args!("{option} changes nothing in {what}")));
        options.warn_of_same(&self.design, &what, |design| {
            is_same(Self { design: design.clone(), ..probe.clone() })
        });
    }

    /// Why the subframe's data does not decode, if it does not and the vectors reach that far.
    pub fn why_undecoded(&self, manifest: &Value) -> Option<String> {
        let decodes = manifest["streams"].get("decoded").is_some();
        let [tbs, coded_bits] = ["tbs", "coded_bits"].map(|it| manifest["constants"][it].as_u64());
        let why = match code_rate_warning(tbs? as usize, coded_bits? as usize) {
            Some(rate) => {
                format!("{rate}; lower --mcs, or choose a --subframe or --cfi with more room")
            }
            None => format!(
                "{} dB may be too little for this MCS; raise --snr, or the word lengths",
                self.scenario.snr
            ),
        };
        (decodes && manifest["crc_ok"] == false).then_some(why)
    }
}
