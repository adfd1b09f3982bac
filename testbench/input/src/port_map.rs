//! A port map's file.

use std::path::Path;

use anyhow::{Context, Result};
use bittrue_files::{Limit, read_text};
use bittrue_scoreboard::{PortMap, Vectors, template};

pub fn read_port_map(path: &Path) -> Result<PortMap> {
    PortMap::parse(&read_text(path, Limit::SETTINGS)?).with_context(|| path.display().to_string())
}

/// The map of the module in the vectors' own testbench.
pub fn usual_port_map(vectors: &Vectors) -> Result<PortMap> {
    PortMap::parse(&template(vectors))
}
