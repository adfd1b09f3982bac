//! The user's top module: its sources, and its ports as Verilator finds them.

use std::ffi::OsString;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use bittrue_rtlgen::sha256;
use bittrue_scoreboard::{Port, PortMap, Ports};

use crate::compile::{Elaboration, INITIAL_EDGE, Sources, VERILOG_2005};
use crate::tools::Toolchain;

#[derive(Debug)]
pub(super) struct Module {
    pub(super) sources: Sources,
    pub(super) parameters: Vec<(String, i64)>,
    pub(super) ports: Ports,
    /// For each port. An inout counts as an output.
    pub(super) is_input: Vec<bool>,
    pub(super) cpp_bytes: u64,
}

fn is_identifier(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && name.chars().all(|c| c.is_ascii_alphanumeric() || "_$".contains(c))
}

impl Module {
    pub(super) fn elaborate(
        tools: &Toolchain,
        map: &PortMap,
        directory: &Path,
        parameters: Vec<(String, i64)>,
    ) -> Result<Self> {
        let top = map.top.clone().context("the top module is not named; give `top`, or --top")?;
        for name in parameters.iter().map(|(name, _)| name).chain([&top]) {
            ensure!(is_identifier(name), "{name:?} is no Verilog name");
        }
        let [flags, files] = arguments(map, directory)?;
        let mut sources = Sources::new(&top, &std::path::absolute(directory)?, flags, files);
        let overrides: Vec<_> =
            parameters.iter().map(|(name, value)| format!("-G{name}={value}")).collect();
        let Elaboration { header, files, cpp_bytes } =
            sources.elaborate(tools, &overrides).or_else(|error| {
                // Verilog-2005 may use SystemVerilog's keywords as names.
                sources.flags.insert(0, VERILOG_2005.into());
                sources.elaborate(tools, &overrides).map_err(|_| error)
            })?;
        sources.found_files =
            files.iter().map(|path| sha256(fs::read(path).unwrap_or_default())).collect();
        let declared = header.lines().filter_map(declaration).collect::<Result<Vec<_>>>()?;
        let (ports, is_input) = declared.into_iter().unzip();
        Ok(Self { sources, parameters, ports: Ports(ports), is_input, cpp_bytes })
    }
}

/// Verilator's options, and its files.
fn arguments(map: &PortMap, directory: &Path) -> Result<[Vec<OsString>; 2]> {
    ensure!(!map.sources.is_empty(), "no source is named; give `sources`, or --source");
    let flags = [INITIAL_EDGE].into_iter().chain(map.flags.iter().map(String::as_str));
    let (mut flags, mut files): (Vec<OsString>, _) = (flags.map(Into::into).collect(), Vec::new());
    for source in &map.sources {
        // With "./" no name is taken for a flag.
        let path = Path::new(".").join(source.replace('\\', "/"));
        fs::File::open(directory.join(&path))
            .with_context(|| format!("cannot read the source {source}"))?;
        ensure!(
            !source.contains('$'),
            "Verilator would take the $ in {source} for a variable; rename it"
        );
        let mut folder = OsString::from("-I");
        folder.push(path.parent().unwrap_or(&path));
        flags.push(folder);
        match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("vhd" | "vhdl") => bail!(
                "Verilator does not read VHDL; run {source} in your simulator, and use `bittrue compare`"
            ),
            Some("f") => files.push("-F".into()),
            _ => {}
        }
        files.push(path.into());
    }
    Ok([flags, files])
}

/// A port and whether it is an input, from a line such as `VL_IN8(&name,5,0);`.
fn declaration(line: &str) -> Option<Result<(Port, bool)>> {
    let line = line.trim();
    let unsupported = || {
        anyhow::anyhow!(
            "a port is an unpacked array or a real ({line}); wrap the module so that it is a vector"
        )
    };
    if line.starts_with("VlUnpacked") || line.starts_with("double") {
        return Some(Err(unsupported()));
    }
    let (kind, rest) = line.strip_prefix("VL_")?.split_once('(')?;
    if !kind.starts_with("IN") && !kind.starts_with("OUT") {
        return None;
    }
    let mut parts = rest.trim_end_matches([')', ';']).split(',');
    let Some(name) = parts.next()?.strip_prefix('&') else { return Some(Err(unsupported())) };
    let range: (i64, i64) = (parts.next()?.parse().ok()?, parts.next()?.parse().ok()?);
    // C++ reserves its keywords, and names with two underscores.
    let name = name.trim_start_matches("__SYM__").replace("__05F", "_").replace("__024", "$");
    let port = Port {
        name,
        width: range.0.abs_diff(range.1) as usize + 1,
        range: Some(range),
        is_elastic: false,
    };
    Some(Ok((port, kind.starts_with("IN") && !kind.starts_with("INOUT"))))
}
