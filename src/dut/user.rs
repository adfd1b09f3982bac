//! The user's module, behind a port map.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use bittrue_golden::Design;
use bittrue_input::port_map::{read_port_map, usual_port_map};
use bittrue_rtlgen::suite::{CaseSuite, Request, SubframeSuite, Suite};
use bittrue_rtlgen::{Entry, Folder};
use bittrue_scoreboard::{MOSTLY_SATURATED, PortMap, Signal, Vectors};
use bittrue_testbench::{Toolchain, UserRegression};
use clap::Args;
use serde_json::json;

use super::DutOptions;
use crate::options::Sizes;
use crate::output::{note, warn};
use crate::stimulus::{Stimulus, parse_subject, values_of};

/// A stimulus that saturates an output is played again, with its SNR lowered in such steps.
const SNR_STEP_DB: f64 = 5.0;
const MAX_SNR_STEPS: u32 = 12;
/// The steps end when no more of the output than this is at full scale.
const TELLING_SATURATION: f64 = 0.8;

#[derive(Args)]
#[group(skip)]
pub struct ModuleOptions {
    /// The port map: a TOML file that connects the block's signals to your module's ports
    #[arg(long, value_name = "FILE")]
    map: Option<PathBuf>,
    /// Your top module [default: the map's]
    #[arg(long, value_name = "MODULE")]
    top: Option<String>,
    /// A Verilog or SystemVerilog file, or a list of them in a .f file [default: the map's]
    #[arg(long = "source", value_name = "FILE")]
    sources: Vec<PathBuf>,
    /// The error allowed in a signed value, in LSBs [default: the map's, or 0]
    #[arg(long, value_name = "LSB", requires = "user_rtl")]
    tolerance: Option<u32>,
}

impl ModuleOptions {
    pub fn is_given(&self) -> bool {
        self.map.is_some() || self.top.is_some() || !self.sources.is_empty()
    }

    /// The map with what these options change.
    fn applied(&self, mut map: PortMap) -> Result<PortMap> {
        map.top = self.top.clone().or(map.top);
        map.tolerance = self.tolerance.unwrap_or(map.tolerance);
        if !self.sources.is_empty() {
            let whole = |path| Ok(std::path::absolute(path)?.to_string_lossy().into());
            map.sources = self.sources.iter().map(whole).collect::<Result<_>>()?;
        }
        Ok(map)
    }

    /// Where the map's paths start.
    pub fn directory(&self) -> &Path {
        let parent = self.map.as_deref().and_then(Path::parent);
        parent.filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
    }

    /// For an error in the map or the module.
    pub fn place(&self) -> String {
        let usual = "without --map, the ports are those of --print-map";
        self.map.as_ref().map_or(usual.into(), |path| path.display().to_string())
    }
}

pub struct UserDut {
    pub block: &'static Entry,
    pub stimulus: Stimulus,
    /// The usual vectors.
    pub vectors: Vectors,
    pub map: PortMap,
}

/// A map may name the design's keys too.
fn with_design(folder: &Folder, design: &Design) -> Result<Vectors> {
    let mut vectors = Vectors::of(folder)?;
    vectors.add_constants(&serde_json::to_value(design.fields())?);
    Ok(vectors)
}

impl DutOptions {
    pub fn user(&self) -> Result<UserDut> {
        let (design, written) =
            (self.design.load()?, self.module.map.as_deref().map(read_port_map).transpose()?);
        ensure!(
            self.blocks.len() <= 1,
            "your module is one block, but {} are named",
            self.blocks.len()
        );
        let block = self.blocks.first().or(written.as_ref().and_then(|map| map.block.as_ref()));
        let block = block.context(
            "name the block that your module is, here or as `block` in the map; --help lists them",
        )?;
        let subject = parse_subject(block).with_context(|| format!("invalid value '{block}'"))?;
        let block = subject.block().context("name one block of the chain; --help lists them")?;
        let stimulus = Stimulus {
            subject,
            design,
            seed: self.seed,
            sizes: self.sizes.clone(),
            usual_sizes: subject
                .rtl()
                .and_then(|rtl| rtl.sizes)
                .map_or(Vec::new(), |it| it.written.into()),
            is_plain: !written.as_ref().is_some_and(|map| map.takes_all_cases),
            scenario: self.scenario.clone(),
            given: self.given.clone(),
            pins: [
                written.as_ref().map(|map| map.pins.clone()).unwrap_or_default(),
                self.pins.limits(),
            ],
            effort: self.pins.effort(),
        };
        let vectors = with_design(&stimulus.folder()?, &stimulus.design)?;
        let map = self.module.applied(written.map_or_else(|| usual_port_map(&vectors), Ok)?)?;
        Ok(UserDut { block, stimulus, vectors, map })
    }
}

impl UserDut {
    /// The module, and the stimulus that varies what its map exposes.
    pub fn regression(
        &self,
        options: &DutOptions,
        tools: &Toolchain,
    ) -> Result<(UserRegression, Box<dyn Suite>)> {
        let Self { block, vectors, map, .. } = self;
        self.warn_of_unused(options);
        let (stimulus, request) = self.unsaturated()?;
        let regression = |usual: &Vectors| {
            let regression =
                UserRegression::new(tools, (map, options.module.directory()), &request, usual);
            regression.with_context(|| options.module.place())
        };
        if vectors.is_chain {
            let usual = with_design(&stimulus.folder()?, &stimulus.design)?;
            let (regression, mut exposure) = (regression(&usual)?, map.exposure(vectors));
            exposure.max_builds = regression.max_builds();
            return Ok((
                regression,
                Box::new(SubframeSuite::new(block, request, stimulus.setup()?, exposure)?),
            ));
        }
        let (sizes, fields) = (stimulus.sizes.as_ref().map(Sizes::bits), map.input_fields(vectors));
        let suite = CaseSuite::for_user(
            block,
            request.clone(),
            sizes.as_deref(),
            (&fields, stimulus.is_plain),
        )?;
        let first =
            (0..suite.batches()).find_map(|batch| suite.vector_sets(batch).into_iter().next());
        let mut usual = Vectors::of_set(&first.context("no case keeps to the pins")?)?;
        usual.constants.clone_from(&vectors.constants);
        Ok((regression(&usual)?, Box::new(suite)))
    }

    fn warn_of_unused(&self, options: &DutOptions) {
        let Self { stimulus, vectors, map, .. } = self;
        stimulus.warn_of_unused(&options.design, |folder, design| {
            Ok(json!([values_of(folder), map.settings(&with_design(folder, design)?)]))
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
        if !self.vectors.is_chain || saturation(&self.vectors) < MOSTLY_SATURATED {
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
