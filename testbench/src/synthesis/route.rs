//! Placing and routing a netlist on an ECP5, and reading the clock rate from the report.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::cells::Resources;
use super::tools::SynthesisTools;
use crate::error::{Error, run};

/// The largest ECP5 in its fastest grade. Out of context, the ports get no pins and no timing.
pub(super) const DEVICE: &str = "LFE5UM5G-85F-8";
pub(super) const FLAGS: &str = "--um5g-85k --speed 8 --package CABGA756 --out-of-context --placer static --freq 200 --timing-allow-fail";

/// The slowest path from one register or RAM to another.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct CriticalPath {
    /// The cell where it starts.
    pub from: String,
    /// The cell where it ends.
    pub to: String,
    /// The logic delay, in ns.
    pub logic_ns: f64,
    /// The routing delay, in ns.
    pub routing_ns: f64,
    /// The nets that it takes, in order.
    pub nets: Vec<String>,
}

#[derive(Deserialize)]
pub(super) struct Report {
    critical_paths: Vec<ReportedPath>,
}

#[derive(Deserialize)]
struct ReportedPath {
    from: String,
    to: String,
    path: Vec<Hop>,
}

#[derive(Deserialize)]
struct Hop {
    delay: f64,
    from: End,
    to: End,
    net: Option<String>,
}

#[derive(Deserialize)]
struct End {
    cell: String,
}

/// What the device has too little of.
pub(super) fn shortage(needed: &Resources) -> Option<String> {
    let limits = [
        ("LUTs", needed.luts, 83_640),
        ("flip-flops", needed.flip_flops, 83_640),
        ("block RAMs", needed.block_rams, 208),
    ];
    let (name, needed, there) = limits.into_iter().find(|&(_, needed, there)| needed > there)?;
    Some(format!("it needs {needed} {name}, and the {DEVICE} has {there}"))
}

/// Routes `netlist.json` in `folder`, and writes `report.json` there.
pub(super) fn route(tools: &SynthesisTools, folder: &Path, seed: u32) -> Result<(), Error> {
    let mut nextpnr = tools.nextpnr();
    nextpnr.current_dir(folder).args(FLAGS.split(' ')).args(["--seed", &seed.to_string()]);
    nextpnr.args(["--quiet", "--json", "netlist.json", "--report", "report.json"]);
    run("placing and routing", &mut nextpnr).map(drop)
}

impl Report {
    /// The slowest within any one clock domain; `None` if no path joins two registers.
    pub(super) fn critical_path(&self) -> Option<CriticalPath> {
        let total = |it: &ReportedPath| it.path.iter().map(|hop| hop.delay).sum::<f64>();
        let paths = self
            .critical_paths
            .iter()
            .filter(|it| it.from.starts_with("posedge") && it.from == it.to);
        let path = paths.max_by(|a, b| total(a).total_cmp(&total(b)))?;
        let delay = |in_wires: bool| {
            let hops = path.path.iter().filter(|hop| hop.net.is_some() == in_wires);
            (hops.map(|hop| hop.delay).sum::<f64>() * 1e3).round() / 1e3
        };
        Some(CriticalPath {
            from: path.path.first()?.from.cell.clone(),
            to: path.path.last()?.to.cell.clone(),
            logic_ns: delay(false),
            routing_ns: delay(true),
            nets: path.path.iter().filter_map(|hop| hop.net.clone()).collect(),
        })
    }
}
