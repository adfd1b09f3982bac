//! What a simulator or a logic analyser recorded: VCD, FST, or a table.

mod cells;
mod fst;
mod fst_counts;
mod scope;
mod table;
mod tokens;
mod vcd;

use std::io::{self, BufRead, Cursor, Read};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use bittrue_files::{Limit, Temporary, open, read_text};
use bittrue_scoreboard::{Port, Sampler};

pub use cells::Radix;
pub use scope::Scope;
pub use vcd::{Event, Vcd};

/// Extensions of the formats that only their own simulator reads, and how to convert them.
const CLOSED_FORMATS: [(&str, &str); 6] = [
    ("wlf", "convert it with wlf2vcd"),
    ("fsdb", "convert it with fsdb2vcd"),
    ("vpd", "convert it with vpd2vcd"),
    ("wdb", "record it with open_vcd and log_vcd"),
    ("ghw", "record it with --vcd or --fst"),
    ("sal", "export it as CSV"),
];

/// A signal in a recording, or a column.
pub struct Variable {
    /// Its name has the whole path.
    pub port: Port,
    /// The number under which its changes come. Two names of one signal share it.
    pub key: usize,
}

pub trait Waveform {
    fn variables(&self) -> &[Variable];

    /// Whether its rows may be beats or cycles, and not the changes of a clock.
    fn is_table(&self) -> bool {
        false
    }

    /// Whether a logic analyser may have made it. Its probes are then anywhere in the design, and
    /// without a clock each row or time step is a cycle.
    fn is_capture(&self) -> bool {
        self.is_table()
    }

    /// Sends every event to `listener`. It can be called only once.
    fn play(&mut self, listener: &mut Listener) -> Result<()>;

    /// Formats a time that it gave to the listener.
    fn when(&self, time: u64) -> String;
}

/// Passes the changes of the keys that matter to a sampler.
pub struct Listener<'a> {
    pub sampler: Sampler<'a>,
    /// For each key, the ports that it feeds.
    ports: Vec<Vec<usize>>,
    /// Is called with the fraction of the file that has been read.
    progress: &'a dyn Fn(f64),
}

impl<'a> Listener<'a> {
    pub fn new(sampler: Sampler<'a>, scope: &Scope, progress: &'a dyn Fn(f64)) -> Self {
        let mut ports = vec![Vec::new(); scope.keys.iter().max().map_or(0, |key| key + 1)];
        sampler.watched().into_iter().for_each(|port| ports[scope.keys[port]].push(port));
        Self { sampler, ports, progress }
    }

    fn keys(&self) -> Vec<usize> {
        (0..self.ports.len()).filter(|&key| !self.ports[key].is_empty()).collect()
    }

    fn change(&mut self, key: usize, digits: &[u8]) {
        self.ports[key].iter().for_each(|&port| self.sampler.change(port, digits));
    }
}

/// Reads the head of a file of any of the formats. `is_known` tells a table's header by its names.
pub fn open_waveform(
    path: &Path,
    radix: Option<Radix>,
    is_known: &dyn Fn(&str) -> bool,
) -> Result<Box<dyn Waveform>> {
    let mut reader = open(path)?;
    let place = || path.display().to_string();
    let extension = path.extension().unwrap_or_default();
    if let Some((_, advice)) =
        CLOSED_FORMATS.iter().find(|(closed, _)| extension.eq_ignore_ascii_case(closed))
    {
        bail!("{}: only its own program reads this format; {advice}", place());
    }
    let start = reader.fill_buf().with_context(place)?;
    if start.starts_with(b"\x1f\x8b") {
        bail!("{}: this is compressed; unpack it, or pipe it in with zcat", place());
    }
    let is_fst = matches!(start, [0 | 254, 0, 0, 0, 0, ..]);
    // A byte-order mark and the zeros of a wide encoding come before the first letter.
    let is_vcd = start.iter().find(|byte| byte.is_ascii_graphic()) == Some(&b'$') && !is_fst;
    let is_wide = start.iter().take(4).any(|&byte| byte == 0);
    if is_vcd && !is_wide {
        let bytes = path.metadata().map_or(0, |metadata| metadata.len());
        return Ok(Box::new(vcd::Vcd::new(reader, bytes).with_context(place)?));
    }
    // The other readers go through a file twice, or jump about in it.
    let copy = (!path.is_file()).then(|| spooled(&mut reader)).transpose().with_context(place)?;
    let file = copy.as_ref().map_or(path, |copy| copy.path()).to_path_buf();
    Ok(if is_fst {
        Box::new(fst::Fst::new(&file).with_context(place)?)
    } else if is_vcd {
        Box::new(
            vcd::Vcd::new(Box::new(Cursor::new(read_text(&file, Limit::DATA)?)), 0)
                .with_context(place)?,
        )
    } else {
        Box::new(table::Table::new(file, copy, radix, is_known).with_context(place)?)
    })
}

fn spooled(reader: &mut dyn Read) -> io::Result<Temporary> {
    let (mut file, copy) = Temporary::file_in(&std::env::temp_dir(), "bittrue-")?;
    io::copy(reader, &mut file).map(|_| copy)
}

/// A time in steps of ten to the power of `exponent` seconds.
fn time_text(time: u64, exponent: Option<i32>) -> String {
    const UNITS: [&str; 7] = ["as", "fs", "ps", "ns", "us", "ms", "s"];
    match exponent.map(|exponent| exponent + 18) {
        Some(steps @ 0..21) => format!(
            "{} {}",
            u128::from(time) * 10u128.pow(steps as u32 % 3),
            UNITS[steps as usize / 3]
        ),
        _ => format!("#{time}"),
    }
}

/// The variables of a waveform's header, as it is read.
#[derive(Default)]
struct Declarations {
    scopes: Vec<String>,
    variables: Vec<Variable>,
    /// Roughly the memory that they take.
    bytes: usize,
}

impl Declarations {
    const DEEPEST: usize = 256;
    const MAX_BYTES: usize = 1 << 29;

    fn enter(&mut self, scope: String) -> Result<()> {
        ensure!(self.scopes.len() < Self::DEEPEST, "scopes nest over {} deep", Self::DEEPEST);
        self.scopes.push(scope);
        Ok(())
    }

    fn leave(&mut self) {
        self.scopes.pop();
    }

    fn declare(&mut self, name: &str, width: usize, key: usize) -> Result<()> {
        let port = Port::declared(name, Some(width));
        let name =
            self.scopes.iter().map(|scope| format!("{scope}.")).collect::<String>() + &port.name;
        self.bytes += name.len() + size_of::<Variable>();
        ensure!(self.bytes <= Self::MAX_BYTES, "it has too many signals; record fewer scopes");
        self.variables.push(Variable { port: Port { name, ..port }, key });
        Ok(())
    }
}
