//! The user's top module: its sources, and its ports as Verilator or GHDL finds them.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use bittrue_rtlgen::sha256;
use bittrue_scoreboard::{Argument, Port, PortMap, Ports};

use crate::adapter::verilog_literal;
use crate::compile::{Elaboration, INITIAL_EDGE, Sources, VERILOG_2005};
use crate::tools::Toolchain;
use crate::vhdl;

/// GHDL needs no compiler, so a set of generics costs as little as a module with this much C++.
const VHDL_COST: u64 = 1 << 18;

/// A scalar type of VHDL that is not `std_logic`.
#[derive(Clone, Debug)]
pub(crate) enum VhdlType {
    Bit,
    Boolean,
    Integer { range: String, low: i64, high: i64 },
}

/// How a port is connected.
#[derive(Clone, Debug)]
pub(crate) enum Formal {
    /// In Verilog, by its name.
    Vector,
    /// In Verilog, as an element of an unpacked array. The index counts from the lowest.
    Element { array: String, index: usize, count: usize },
    /// In VHDL, bit by bit from the lowest, which suits any array of `std_logic`.
    Bits(Vec<String>),
    /// In VHDL, through a signal of its own type.
    Typed(String, VhdlType),
}

/// A port, whether it is an input, and how it is connected. An inout counts as an output.
pub(crate) type Declared = (Port, bool, Formal);

#[derive(Debug)]
pub(crate) struct Module {
    pub(crate) sources: Sources,
    pub(crate) arguments: Vec<(String, Argument)>,
    pub(crate) ports: Ports,
    pub(crate) is_input: Vec<bool>,
    pub(crate) formals: Vec<Formal>,
    pub(crate) cpp_bytes: u64,
}

fn is_identifier(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && name.chars().all(|c| c.is_ascii_alphanumeric() || "_$".contains(c))
}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    extensions.iter().any(|it| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(it)))
}

impl Module {
    pub(crate) fn elaborate(
        tools: &Toolchain,
        map: &PortMap,
        directory: &Path,
        arguments: Vec<(String, Argument)>,
    ) -> Result<Self> {
        let top = map.top.clone().context("the top module is not named; give `top`, or --top")?;
        for name in arguments.iter().map(|(name, _)| name).chain([&top]) {
            ensure!(is_identifier(name), "{name:?} is no name in Verilog or VHDL");
        }
        let (paths, directory) = (source_paths(map, directory)?, std::path::absolute(directory)?);
        let flags = map.flags.iter().map(OsString::from).collect();
        let mut sources = Sources::new(&top, &directory, flags, Vec::new());
        let (files, declared, cpp_bytes) = match paths
            .iter()
            .filter(|it| has_extension(it, &["vhd", "vhdl"]))
            .count()
        {
            0 => elaborate_verilog(tools, &mut sources, paths, &arguments)?,
            all if all == paths.len() => {
                (sources.is_vhdl, sources.files) = (true, paths.iter().map(Into::into).collect());
                let files = paths.iter().map(|path| directory.join(path)).collect();
                (files, vhdl::elaborate(&mut sources, &arguments)?, VHDL_COST)
            }
            _ => bail!(
                "the sources mix VHDL and Verilog; run them in your simulator, with the testbench of `bittrue vectors --map`"
            ),
        };
        sources.found_files =
            files.iter().map(|path| sha256(fs::read(path).unwrap_or_default())).collect();
        let (ports, is_input, formals) = declared.into_iter().collect();
        Ok(Self { sources, arguments, ports: Ports(ports), is_input, formals, cpp_bytes })
    }
}

fn source_paths(map: &PortMap, directory: &Path) -> Result<Vec<PathBuf>> {
    ensure!(!map.sources.is_empty(), "no source is named; give `sources`, or --source");
    let path = |source: &String| {
        // With "./" no name is taken for a flag.
        let path = Path::new(".").join(source.replace('\\', "/"));
        fs::File::open(directory.join(&path))
            .with_context(|| format!("cannot read the source {source}"))?;
        ensure!(
            !source.contains('$'),
            "Verilator would take the $ in {source} for a variable; rename it"
        );
        Ok(path)
    };
    map.sources.iter().map(path).collect()
}

/// The files that were read, the ports, and the size of the C++.
fn elaborate_verilog(
    tools: &Toolchain,
    sources: &mut Sources,
    paths: Vec<PathBuf>,
    arguments: &[(String, Argument)],
) -> Result<(Vec<PathBuf>, Vec<Declared>, u64)> {
    sources.flags.insert(0, INITIAL_EDGE.into());
    for path in paths {
        let mut folder = OsString::from("-I");
        folder.push(path.parent().unwrap_or(&path));
        sources.flags.push(folder);
        sources.files.extend(has_extension(&path, &["f"]).then(|| "-F".into()));
        sources.files.push(path.into());
    }
    let overrides = Vec::from_iter(
        arguments.iter().map(|(name, value)| format!("-G{name}={}", verilog_literal(value))),
    );
    let Elaboration { header, files, cpp_bytes } =
        sources.elaborate(tools, &overrides).or_else(|error| {
            // Verilog-2005 may use SystemVerilog's keywords as names.
            sources.flags.insert(0, VERILOG_2005.into());
            sources.elaborate(tools, &overrides).map_err(|_| error)
        })?;
    let inputs = if header.contains("VlUnpacked<") {
        sources.input_names(tools, &overrides)?
    } else {
        Vec::new()
    };
    Ok((
        files,
        header.lines().filter_map(|line| declaration(line, &inputs)).flatten().collect(),
        cpp_bytes,
    ))
}

/// A port in C++: whether it is an input, its name, its elements if it is an array, and its range.
type Member<'a> = (bool, &'a str, Option<usize>, (i64, i64));

/// From `VL_IN8(&name,5,0);`, or Verilator 5.006's `VL_IN8((&name)[3],5,0);`.
fn port_macro(line: &str) -> Option<Member<'_>> {
    let (kind, rest) = line.strip_prefix("VL_")?.split_once('(')?;
    let mut parts = rest.trim_end_matches([')', ';']).split(',');
    let name = parts.next().filter(|_| kind.starts_with("IN") || kind.starts_with("OUT"))?;
    let range = (parts.next()?.parse().ok()?, parts.next()?.parse().ok()?);
    let (name, count) =
        match name.strip_prefix("(&").and_then(|it| it.strip_suffix(']')?.split_once(")[")) {
            Some((name, count)) => (name, Some(count.parse().ok()?)),
            None => (name.strip_prefix('&')?, None),
        };
    Some((kind.starts_with("IN") && !kind.starts_with("INOUT"), name, count, range))
}

/// The same from later versions' `VlUnpacked<CData/*5:0*/, 3> &name;`, which has no direction.
fn port_array<'a>(line: &'a str, inputs: &[String]) -> Option<Member<'a>> {
    let element = line.strip_prefix("VlUnpacked<").filter(|it| !it.starts_with("VlUnpacked"))?;
    let (range, rest) = element.split_once("/*")?.1.split_once("*/, ")?;
    let ((left, right), (count, name)) =
        (range.split_once(':')?, rest.strip_suffix(';')?.split_once("> &")?);
    Some((
        inputs.iter().any(|it| it == name),
        name,
        Some(count.parse().ok()?),
        (left.parse().ok()?, right.parse().ok()?),
    ))
}

/// The ports in a line of the module's C++ class. An array of one dimension has one for each element.
/// Other ports, such as reals, are left open.
fn declaration(line: &str, inputs: &[String]) -> Option<Vec<Declared>> {
    let (is_input, name, count, range) =
        port_macro(line.trim()).or_else(|| port_array(line.trim(), inputs))?;
    // C++ reserves its keywords, and names with two underscores.
    let name = name.trim_start_matches("__SYM__").replace("__05F", "_").replace("__024", "$");
    let port = |name| Port {
        name,
        width: range.0.abs_diff(range.1) as usize + 1,
        range: Some(range),
        is_elastic: false,
    };
    let element = |index, count| {
        (
            port(format!("{name}[{index}]")),
            is_input,
            Formal::Element { array: name.clone(), index, count },
        )
    };
    Some(count.map_or(vec![(port(name.clone()), is_input, Formal::Vector)], |count| {
        (0..count).map(|it| element(it, count)).collect()
    }))
}
