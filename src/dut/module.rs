//! The options that name the user's module and its port map.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use bittrue_files::{Limit, read_prose};
use bittrue_input::port_map::read_port_map;
use bittrue_scoreboard::{PortMap, Vectors, template};
use bittrue_testbench::{Toolchain, proposed_map};
use clap::Args;

#[derive(Args)]
#[group(skip)]
pub struct ModuleOptions {
    /// The port map: a TOML file that connects the block's signals to your module's ports
    #[arg(long, value_name = "FILE")]
    map: Option<PathBuf>,
    /// Your top module [default: the map's]
    #[arg(long, value_name = "MODULE")]
    top: Option<String>,
    /// A Verilog, SystemVerilog or VHDL file, or a .f file that lists Verilog files [default: the map's]
    #[arg(long = "source", value_name = "FILE")]
    sources: Vec<PathBuf>,
    /// The error allowed in a signed value, in LSBs [default: the map's, or 0]
    #[arg(long, value_name = "LSB", requires = "user_rtl")]
    tolerance: Option<u32>,
    /// Fit a gain, a phase, a delay and an order, and pass if the SQNR against float is at least this
    #[arg(long, value_name = "DB", requires = "user_rtl", conflicts_with = "tolerance")]
    min_sqnr: Option<f64>,
}

/// Either option replaces both keys of the map.
pub fn judge_by(map: &mut PortMap, tolerance: Option<u32>, min_sqnr_db: Option<f64>) {
    if tolerance.is_some() || min_sqnr_db.is_some() {
        (map.tolerance, map.min_sqnr_db) = (tolerance.unwrap_or(0), min_sqnr_db);
    }
}

/// The first module or entity in a file.
fn first_unit(path: &Path) -> Result<String> {
    let text = read_prose(path, Limit::DATA)?.0;
    let named = |line: &str| {
        let mut words = line.trim().split(|it: char| !it.is_alphanumeric() && it != '_');
        words.next().filter(|word| *word == "module" || word.eq_ignore_ascii_case("entity"))?;
        words.find(|word| !word.is_empty()).map(String::from)
    };
    text.lines()
        .find_map(named)
        .with_context(|| format!("{} has no module; give --top", path.display()))
}

impl ModuleOptions {
    pub(super) fn written_map(&self) -> Result<Option<PortMap>> {
        self.map.as_deref().map(read_port_map).transpose()
    }

    /// The text of `--print-map`. With sources, it has their ports, and `map` may give their parameters.
    pub fn map_to_start_from(&self, map: &PortMap, vectors: &Vectors) -> Result<String> {
        if !self.is_given() {
            return Ok(template(vectors));
        }
        let mut map = map.clone();
        if self.map.is_none() {
            let first = self.sources.first().context("give the module's files with --source")?;
            map.top = Some(self.top.clone().map_or_else(|| first_unit(first), Ok)?);
            map.sources = self.sources.iter().map(|path| path.to_string_lossy().into()).collect();
        }
        proposed_map(&Toolchain::find()?, &map, self.directory(), vectors)
    }

    pub fn is_given(&self) -> bool {
        self.map.is_some() || self.top.is_some() || !self.sources.is_empty()
    }

    /// The map with what these options change.
    pub(super) fn applied(&self, mut map: PortMap) -> Result<PortMap> {
        map.top = self.top.clone().or(map.top);
        judge_by(&mut map, self.tolerance, self.min_sqnr);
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
