//! A block's size from Yosys, and on ECP5 its clock rate from nextpnr. Results are cached.

mod cells;
mod mapping;
mod route;
mod tools;

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use bittrue_golden::{Design, Schedule};
use bittrue_rtlgen::Entry;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::cache::cached;
use crate::error::{At, Error};
pub use cells::Resources;
use mapping::Mapping;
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

fn resources(cells: BTreeMap<String, usize>) -> Result<Resources, Error> {
    Resources::of(cells).map_err(|cell| Error::Failed {
        task: "synthesis".into(),
        log: format!("it left a cell of type {cell}"),
    })
}

impl SynthesisTools {
    /// The resources of a `block` with too many lanes to map whole. The modules of a lane are mapped
    /// once each, and are black boxes in the rest, so nothing is optimised across their ports.
    pub fn run_with_one_lane(
        &self,
        design: &Design,
        block: &Entry,
        target: Target,
        say: &dyn Fn(&str),
    ) -> Result<Synthesis, Error> {
        let holds =
            format!(" -G HOLDS={}", u8::from(design.fields().schedule == Schedule::Latency));
        let mut parts = match design.fields().window {
            0 => vec![
                ("bt_alpha", &*holds),
                ("bt_beta", &holds),
                ("bt_llr", ""),
                ("bt_metric_stack", ""),
            ],
            _ => vec![("bt_window_lane", "")],
        };
        let top = block.module();
        parts.retain(|it| it.0 != top);
        let boxes =
            String::from_iter(parts.iter().map(|it| format!(" --blackboxed-module {}", it.0)));
        // Yosys takes no parameter on a black box.
        let boxes = boxes + "; setparam -unset HOLDS";
        let mut cells = Mapping::new(self, design, (&top, &boxes), target, say)?.cells()?;
        for part in parts {
            let Some(instances) = cells.remove(part.0) else { continue };
            for (cell, count) in Mapping::new(self, design, part, target, say)?.cells()? {
                *cells.entry(cell).or_default() += instances * count;
            }
        }
        Ok(Synthesis {
            block: block.name,
            target,
            resources: resources(cells)?,
            device: None,
            fmax_mhz: None,
            critical_path: None,
            no_clock_rate: Some("one lane was mapped, and counted for all".into()),
        })
    }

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
        let mapping = Mapping::new(self, design, (&block.module(), ""), target, say)?;
        let (resources, folder) = (resources(mapping.cells()?)?, mapping.scratch.path());

        let obstacle = match (target, seed) {
            (Target::Xc7, _) => Some("xc7 is mapped, and not routed".into()),
            (_, None) => Some("routing was not asked for".into()),
            _ => route::shortage(&resources),
        };
        let mut critical_path = None;
        if let (None, Some(seed)) = (&obstacle, seed) {
            let key = format!("{} {} {seed}", mapping.key, route::FLAGS);
            let report: route::Report = kept(&key, &folder.join("report.json"), || {
                mapping.write_netlist()?;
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
