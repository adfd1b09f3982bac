//! A block's size from Yosys, and on ECP5 its clock rate from nextpnr. Results are cached.

mod cells;
mod route;
mod tools;

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use bittrue_golden::Design;
use bittrue_rtlgen::{Entry, core};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::cache::{cached, scratch_directory};
use crate::error::{At, Error, run};
pub use cells::Resources;
pub use route::CriticalPath;
pub use tools::SynthesisTools;

/// A family of FPGAs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Target {
    /// Xilinx 7-series. There is no open router for it here, and so no clock rate.
    Xc7,
    /// Lattice ECP5.
    Ecp5,
}

impl Target {
    /// The Yosys command that maps `top`. On ECP5, LUTs joined into wider ones are no faster.
    pub fn mapping(self, top: &str) -> String {
        match self {
            Self::Xc7 => format!("synth_xilinx -family xc7 -top {top} -flatten -noiopad -noclkbuf"),
            Self::Ecp5 => format!("synth_ecp5 -top {top} -nowidelut"),
        }
    }
}

/// What synthesis made of a block.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Synthesis {
    /// The block.
    pub block: &'static str,
    /// The family.
    pub target: Target,
    /// Its size.
    #[serde(flatten)]
    pub resources: Resources,
    /// The device that it was routed on.
    pub device: Option<&'static str>,
    /// Fmax after place and route.
    pub fmax_mhz: Option<f64>,
    /// The critical path.
    pub critical_path: Option<CriticalPath>,
    /// Why there is no clock rate, if there is none.
    pub no_clock_rate: Option<String>,
}

#[derive(Deserialize)]
struct Statistics {
    design: DesignStatistics,
}

#[derive(Deserialize)]
struct DesignStatistics {
    num_cells_by_type: BTreeMap<String, usize>,
}

impl SynthesisTools {
    /// Maps `block` of `design`, and with a placer's `seed` routes it too, where that is possible.
    /// `say` is called for each step that is not in the cache.
    pub fn run(
        &self,
        design: &Design,
        block: &Entry,
        target: Target,
        seed: Option<u32>,
        say: &dyn Fn(&str),
    ) -> Result<Synthesis, Error> {
        let (scratch, core, top) = (scratch_directory()?, core(design), block.module());
        let folder = scratch.path();
        core.write(folder, false)?;
        // ABC's check of its own result changes nothing, and aborts on some sound netlists.
        let script = format!(
            "read_slang -j 1 --top {top} -f {}; scratchpad -set abc9.verify 0; {}; check -assert; \
             tee -q -o cells.json stat -json; write_json netlist.json",
            block.part().file_list(),
            target.mapping(&top)
        );
        let map = || {
            if !folder.join("netlist.json").exists() {
                say("mapping with Yosys; its first run on a machine takes two minutes more");
                run("synthesis", self.yosys().current_dir(folder).args(["-q", "-p", &script]))?;
            }
            Ok(())
        };
        // Designs that differ only in what the block is not built from share a result.
        let (manifest, list) =
            (core.manifest(), core.file(block.part().file_list()).unwrap_or_default());
        let sums: String = String::from_utf8_lossy(list)
            .lines()
            .map(|name| manifest["files"][name].to_string())
            .collect();
        let key = format!("{sums} {:?} {script}", self.info().map(|tool| tool.2));
        let statistics: Statistics = kept(&key, &folder.join("cells.json"), map)?;
        let resources =
            Resources::of(statistics.design.num_cells_by_type).map_err(|cell| Error::Failed {
                task: "synthesis".into(),
                log: format!("it left a cell of type {cell}"),
            })?;

        let obstacle = match (target, seed) {
            (Target::Xc7, _) => Some("xc7 is mapped, and not routed".into()),
            (_, None) => Some("routing was not asked for".into()),
            _ => route::shortage(&resources),
        };
        let mut critical_path = None;
        if let (None, Some(seed)) = (&obstacle, seed) {
            let key = format!("{key} {} {seed}", route::FLAGS);
            let report: route::Report = kept(&key, &folder.join("report.json"), || {
                map()?;
                say("placing and routing with nextpnr");
                route::route(self, folder, seed)
            })?;
            critical_path = report.critical_path();
        }
        let fmax = |path: &CriticalPath| (1e4 / (path.logic_ns + path.routing_ns)).floor() / 10.0;
        Ok(Synthesis {
            block: block.name,
            target,
            resources,
            device: obstacle.is_none().then_some(route::DEVICE),
            fmax_mhz: critical_path.as_ref().map(fmax),
            no_clock_rate: obstacle
                .or(critical_path.is_none().then(|| "no path joins two of its registers".into())),
            critical_path,
        })
    }
}

/// The JSON that `make` writes to `file`, from the cache if it has that for `key`.
fn kept<T: DeserializeOwned>(
    key: &str,
    file: &Path,
    make: impl FnOnce() -> Result<(), Error>,
) -> Result<T, Error> {
    let path = cached("synthesis", key, |kept| {
        make()?;
        fs::copy(file, kept).at(file).map(drop)
    })?;
    serde_json::from_slice(&fs::read(&path).at(&path)?)
        .map_err(|error| Error::Io(path, error.into()))
}
