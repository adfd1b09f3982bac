//! The user's block in a simulated receiver: RTL behind a port map, or a function in Python or C.
//!
//! The stage's own model runs first, and gives the shape of the outputs. For RTL it is also the
//! reference against which a gain, a phase, a delay and an order are fitted, once, and then undone.

mod exchange;
mod stages;

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use anyhow::{Context, Result, bail};
use bittrue_golden::Design;
use bittrue_golden::downlink::Chain;
use bittrue_rtlgen::{Folder, catalogue, sha256};
use bittrue_scoreboard::{Fit, PortMap};
use bittrue_sim::Replacement;

use self::stages::{Install, STAGES};
use crate::function::{Function, TIMEOUT_S};
use crate::tools::Toolchain;
use crate::user_rtl::batch::Calibration;
use crate::user_rtl::case::Dut;
use crate::user_rtl::decoder::decisions_only;
use crate::user_rtl::export::Dump;
use crate::user_rtl::player::Player;

/// Under this SQNR against our stage, a module does not do that stage's work at all.
const LEAST_SQNR_DB: f64 = -6.0;

/// The two passes for RTL that only the user's simulator can run.
#[derive(Clone, Copy, Debug)]
pub enum Offline<'a> {
    /// Our stage runs in its place, and its stimulus is recorded.
    Record,
    /// Its outputs are those that the testbench in this folder has dumped.
    Replay(&'a Path),
}

#[derive(Debug)]
enum Model {
    Rtl(Box<Player>),
    Function(Function),
}

/// The user's block, ready to take the place of a receiver's stage.
#[derive(Debug)]
pub struct BlockInTheLoop {
    block: &'static str,
    install: Install,
    is_on_dmrs: bool,
    model: Model,
    /// The map's settings, for a bare block.
    settings: BTreeMap<String, String>,
    digest: String,
    calls: AtomicUsize,
    /// By the constants that can change a gain or a latency.
    calibrations: Mutex<BTreeMap<Vec<i64>, Arc<Calibration>>>,
    is_calibrated: AtomicBool,
}

fn replaceable(name: &str) -> Result<(&'static str, Install)> {
    let block = catalogue::lookup(name).map(|it| it.name);
    STAGES.iter().copied().find(|it| Some(it.0) == block).with_context(|| {
        let blocks = Vec::from_iter(STAGES.iter().map(|it| it.0)).join(", ");
        format!("{name} is no stage of a simulated link's receiver; those are {blocks}")
    })
}

impl BlockInTheLoop {
    fn new((block, install): (&'static str, Install), model: Model, digest: String) -> Self {
        let (settings, calls, calibrations, is_calibrated) = Default::default();
        Self {
            block,
            install,
            is_on_dmrs: false,
            model,
            settings,
            digest: sha256(block.to_string() + &digest),
            calls,
            calibrations,
            is_calibrated,
        }
    }

    /// The module of `map`, whose paths start at `directory`.
    pub fn of_rtl(
        tools: &Toolchain,
        (map, directory): (&PortMap, &Path),
        offline: Option<Offline>,
    ) -> Result<Self> {
        let block = replaceable(map.block.as_deref().context("the map names no block")?)?;
        let map = match block.0 {
            "turbo_decoder" => decisions_only(map, &Design::default())?,
            _ => map.only_fitted(LEAST_SQNR_DB),
        };
        let files = map
            .sources
            .iter()
            .map(|source| sha256(fs::read(directory.join(source)).unwrap_or_default()));
        let (mut digest, dut) = (
            format!("{map:?}{}", String::from_iter(files)),
            Dut::new(tools, &map, directory.into()),
        );
        let player = match offline {
            None => Player::new(dut),
            Some(Offline::Record) => Player::recording(dut),
            Some(Offline::Replay(folder)) => {
                let dump = Dump::read(folder).with_context(|| folder.display().to_string())?;
                digest += &dump.digest;
                Player::replaying(dut, dump)
            }
        };
        let is_on_dmrs = map.signals().any(|it| it == "dmrs_channel");
        Ok(Self {
            is_on_dmrs,
            settings: map.block_settings,
            ..Self::new(block, Model::Rtl(player.into()), digest)
        })
    }

    /// The function `FILE` or `FILE:FUNCTION`, in the place of `block`.
    pub fn of_function(block: &str, function: &str) -> Result<Self> {
        let is_on_dmrs = block.eq_ignore_ascii_case(stages::DMRS_ESTIMATOR);
        let (block, function) = (
            replaceable(if is_on_dmrs { "estimator" } else { block })?,
            Function::new(function, Path::new("."), TIMEOUT_S)?,
        );
        let digest = format!("{}{is_on_dmrs}", function.digest);
        Ok(Self { is_on_dmrs, ..Self::new(block, Model::Function(function), digest) })
    }

    /// Keeps the fits that were made so far, on one thread, so that no later result depends on the
    /// order of the calls. A new set-up is then fitted in each call.
    pub fn end_calibration(&self) {
        self.is_calibrated.store(true, Ordering::Relaxed);
    }

    /// The fits that are undone on its outputs. Their SQNRs are against our fixed-point stage.
    pub fn fits(&self) -> Vec<Fit> {
        let tapped = catalogue::lookup(self.block).and_then(|it| it.tapped());
        let is_fitted = |fit: &Fit| tapped.is_none_or(|it| !it.unfitted.contains(&&*fit.signal));
        let calibrations = self.calibrations.lock().expect("no holder panics");
        calibrations.values().flat_map(|it| it.fits.clone()).filter(is_fitted).collect()
    }

    /// After a run with [`Offline::Record`]: the testbench that plays its stimulus.
    pub fn recorded(&self, command: &str) -> Result<Folder> {
        let Model::Rtl(player) = &self.model else { bail!("only RTL has a testbench") };
        player.recorded(command)
    }
}

impl Replacement for BlockInTheLoop {
    fn applied_to(self: Arc<Self>, chain: Chain) -> Chain {
        (self.install)(chain, self)
    }

    fn block(&self) -> &str {
        self.block
    }

    fn digest(&self) -> &str {
        &self.digest
    }

    fn needs_samples(&self) -> bool {
        ["adc", "nco", "fft", "dft"].contains(&self.block)
    }

    fn calls(&self) -> usize {
        self.calls.load(Ordering::Relaxed)
    }
}
