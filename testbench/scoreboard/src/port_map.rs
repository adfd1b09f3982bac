//! The port map: a TOML file that says where a block's signals are on the user's ports.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Context, Result, bail, ensure};
use bittrue_files::suggestion;
use bittrue_rtlgen::coverage::Limits;
use toml::{Table, Value};

use crate::controls::{RamMap, ReadMap, SEQUENCES, StepMap};
use crate::fit::FREEDOMS;
use crate::keys::{Keys, Texts, listed};
use crate::number::Number;
use crate::ports::{Ports, base_name, terms};
use crate::slot::Encoding;
use crate::vectors::Signal;

/// The version of the format that this release writes, and the newest that it reads.
pub(crate) const FORMAT: u32 = 1;

/// In the place of an expression, for an output that the RTL does not have.
pub(crate) const NONE: &str = "none";

const KEYS: [&str; 25] = [
    "format",
    "block",
    "top",
    "sources",
    "flags",
    "scope",
    "clock",
    "reset",
    "latency",
    "tolerance",
    "handshake",
    "cases",
    "patience",
    "parameters",
    "tie",
    "stalls",
    "pin",
    "settings",
    "enable",
    "setup",
    "before",
    "after",
    "ram",
    "min_sqnr",
    "fit",
];
/// The keys of a signal's table that are no fields.
pub const STREAM_KEYS: [&str; 16] = [
    "valid",
    "ready",
    "per_beat",
    "order",
    "serial",
    "encoding",
    "packet",
    "interval",
    "skip",
    "clock",
    "hold",
    "flush",
    "whole_beats",
    "address",
    "read",
    "read_latency",
];

/// Where one signal is.
#[derive(Clone, Debug, Default)]
pub(crate) struct StreamMap {
    pub(crate) name: String,
    pub(crate) valid: Option<String>,
    pub(crate) ready: Option<String>,
    pub(crate) per_beat: Option<Number>,
    pub(crate) is_highest_first: bool,
    pub(crate) is_serial: bool,
    pub(crate) encoding: Encoding,
    pub(crate) packet: Option<Number>,
    pub(crate) interval: Option<Number>,
    pub(crate) skip: usize,
    pub(crate) clock: Option<String>,
    pub(crate) holds: Option<bool>,
    pub(crate) flush: Option<Number>,
    pub(crate) has_whole_beats: bool,
    /// For an input that the module reads from a memory, or for an output that it writes to one.
    pub(crate) memory: Option<ReadMap>,
    /// Each field's expression, or one for each lane.
    pub(crate) fields: Vec<(String, Vec<String>)>,
}

impl StreamMap {
    fn expressions(&self) -> impl Iterator<Item = &String> {
        let data = self.fields.iter().flat_map(|(_, lanes)| lanes).filter(|text| *text != NONE);
        let address = self.memory.iter().map(|it| &it.address);
        self.valid.iter().chain(&self.ready).chain(&self.clock).chain(address).chain(data)
    }
}

/// A port map, as it was written.
#[derive(Clone, Debug, Default)]
pub struct PortMap {
    /// The block that the RTL is.
    pub block: Option<String>,
    /// The top module.
    pub top: Option<String>,
    /// Its files, relative to the map.
    pub sources: Vec<String>,
    /// More arguments for Verilator.
    pub flags: Vec<String>,
    /// Where the ports are in a waveform.
    pub scope: Option<String>,
    /// The error allowed in a signed value, in LSBs.
    pub tolerance: u32,
    /// Whether the RTL also gets illegal packets, and values outside the model's range.
    pub takes_all_cases: bool,
    /// The values that the RTL supports, for settings of which it does not support all.
    pub pins: Limits,
    /// The settings of a standalone block, as text.
    pub block_settings: BTreeMap<String, String>,
    /// The least SQNR in dB, if the outputs are judged by that and not bit for bit.
    pub min_sqnr_db: Option<f64>,
    /// For each of [`FREEDOMS`], whether the map allows it, if it has `fit`.
    pub(crate) fitted: Option<[bool; 4]>,
    /// Whether its outputs are fitted for use in a receiver, and not for a verdict.
    pub(crate) is_only_fitted: bool,
    /// Each with its period. The first counts the cycles.
    pub(crate) clocks: Vec<(String, u32)>,
    pub(crate) resets: Vec<String>,
    pub(crate) enable: Option<String>,
    pub(crate) sequences: [Vec<StepMap>; 3],
    pub(crate) rams: Vec<RamMap>,
    pub(crate) latency: Option<u32>,
    pub(crate) is_loose: bool,
    pub(crate) stalls: bool,
    pub(crate) patience: Option<u32>,
    pub(crate) parameters: BTreeMap<String, Number>,
    pub(crate) ties: BTreeMap<String, Number>,
    pub(crate) streams: Vec<StreamMap>,
}

impl PortMap {
    /// Reads a port map's text.
    pub fn parse(text: &str) -> Result<Self> {
        let mut keys = Keys::parse(text)?;
        let format = keys.take("format")?.unwrap_or(FORMAT);
        ensure!(
            (1..=FORMAT).contains(&format),
            "format is {format}, but this release reads format {FORMAT}"
        );
        let mut map = Self {
            block: keys.take("block")?,
            top: keys.take("top")?,
            sources: keys.texts("sources")?,
            flags: keys.texts("flags")?,
            scope: keys.take("scope")?,
            tolerance: keys.take("tolerance")?.unwrap_or(0),
            takes_all_cases: keys.choice("cases", &["plain", "all"])? == 1,
            pins: pins(keys.take("pin")?.unwrap_or_default())?,
            block_settings: Keys::new(keys.take("settings")?.unwrap_or_default())?.plain(),
            min_sqnr_db: keys.take("min_sqnr")?,
            fitted: keys.take::<Texts>("fit")?.map(|it| fitted(it.into())).transpose()?,
            is_only_fitted: false,
            clocks: clocks(&mut keys)?,
            resets: keys.texts("reset")?,
            enable: keys.take("enable")?,
            sequences: Default::default(),
            rams: Vec::new(),
            latency: keys.take("latency")?,
            is_loose: keys.choice("handshake", &["axi", "loose"])? == 1,
            stalls: keys.take("stalls")?.unwrap_or(true),
            patience: keys.take("patience")?,
            parameters: keys.take("parameters")?.unwrap_or_default(),
            ties: keys.take("tie")?.unwrap_or_default(),
            streams: Vec::new(),
        };
        for (key, steps) in SEQUENCES.into_iter().zip(&mut map.sequences) {
            *steps = keys
                .texts(key)?
                .iter()
                .map(|it| StepMap::parse(it))
                .collect::<Result<_>>()
                .context(key)?;
        }
        for (name, table) in keys.take::<BTreeMap<String, Table>>("ram")?.unwrap_or_default() {
            map.rams.push(ram(&name, table).with_context(|| format!("[ram.{name}]"))?);
        }
        for (name, value) in keys.rest() {
            let Value::Table(table) = value else {
                bail!("there is no key {name:?}; {}", suggestion(&name, "keys", &KEYS));
            };
            map.streams.push(stream(&name, table).with_context(|| format!("[{name}]"))?);
        }
        Ok(map)
    }

    /// The signals that it maps, as it calls them.
    pub fn signals(&self) -> impl Iterator<Item = &str> {
        self.streams.iter().map(|stream| stream.name.as_str())
    }

    /// The same, judged by this SQNR which may be too low for a verdict.
    pub fn only_fitted(&self, min_sqnr_db: f64) -> Self {
        Self { min_sqnr_db: Some(min_sqnr_db), tolerance: 0, is_only_fitted: true, ..self.clone() }
    }

    /// Whether it names a clock.
    pub fn has_clock(&self) -> bool {
        !self.clocks.is_empty()
    }

    /// Forgets the signals for which `keep` is false.
    pub fn retain_signals(&mut self, keep: impl Fn(&str) -> bool) {
        self.streams.retain(|stream| keep(&stream.name));
    }

    /// Whether `ports` has all that `signal` is mapped to.
    pub fn finds(&self, signal: &str, ports: &Ports) -> bool {
        let own = self.streams.iter().filter(|stream| stream.name == signal);
        own.flat_map(StreamMap::expressions).all(|text| ports.has(text))
    }

    fn expressions(&self) -> impl Iterator<Item = &String> {
        let clock = self.clocks.iter().map(|(clock, _)| clock).take(1);
        clock
            .chain(self.resets.first())
            .chain(&self.enable)
            .chain(self.streams.iter().flat_map(StreamMap::expressions))
    }

    /// How many of its expressions name a port that is not among `ports`.
    pub fn misses(&self, ports: &Ports) -> usize {
        self.expressions().filter(|text| !ports.has(text)).count()
    }

    /// The ports that it may name, in lower case.
    pub fn port_names(&self) -> BTreeSet<String> {
        let terms = self
            .expressions()
            .flat_map(|text| terms(text))
            .filter(|term| !matches!(*term, "0" | "1"));
        terms
            .flat_map(|term| [term, base_name(term)])
            .map(|name| name.replace(' ', "").to_lowercase())
            .collect()
    }

    /// Compares only these fields of `signal`, whatever else is mapped.
    pub fn check_only(&mut self, signal: &Signal, fields: &[&str]) {
        for stream in self
            .streams
            .iter_mut()
            .filter(|stream| [&signal.name, "output"].contains(&&*stream.name))
        {
            let others = signal.fields.iter().filter(|field| !fields.contains(&&*field.name));
            for other in others {
                stream.fields.retain(|(name, _)| *name != other.name);
                stream.fields.push((other.name.clone(), vec![NONE.into()]));
            }
        }
    }

    /// The expressions of `signal`'s valid and ready that name a port which is not among `ports`.
    pub fn missing_handshake(&self, signal: &str, ports: &Ports) -> Vec<String> {
        let own = self.streams.iter().filter(|stream| stream.name == signal);
        let handshake = own.flat_map(|stream| stream.valid.iter().chain(&stream.ready));
        handshake.filter(|text| !ports.has(text)).cloned().collect()
    }

    /// Fits it to a table, in which a row is a cycle if there is no clock, and a beat if there is no
    /// handshake either. Returns the expressions that were dropped.
    pub fn fit_table(&mut self, ports: &Ports) -> Vec<String> {
        let absent = |text: &mut Option<String>| text.take_if(|text| !ports.has(text));
        let clocks = self.clocks.extract_if(.., |(clock, _)| !ports.has(clock)).map(|it| it.0);
        let resets = self.resets.extract_if(.., |reset| !ports.has(reset));
        let mut dropped = Vec::from_iter(clocks.chain(resets));
        for stream in &mut self.streams {
            dropped.extend(absent(&mut stream.clock));
            if let Some(valid) = absent(&mut stream.valid) {
                dropped.push(valid);
                stream.valid = Some("1".into());
            }
            dropped.extend(absent(&mut stream.ready));
        }
        dropped
    }
}

/// One clock, several that run together, or a table of their periods.
fn clocks(keys: &mut Keys) -> Result<Vec<(String, u32)>> {
    if !keys.has_table("clock") {
        return Ok(keys.texts("clock")?.into_iter().map(|clock| (clock, 1)).collect());
    }
    let periods: BTreeMap<String, u32> = keys.take("clock")?.unwrap_or_default();
    ensure!(
        periods.values().all(|it| (1..=64).contains(it)),
        "clock: a period must lie from 1 to 64"
    );
    Ok(periods.into_iter().collect())
}

fn fitted(fitted: Vec<String>) -> Result<[bool; 4]> {
    let fitted = Vec::from_iter(fitted.iter().map(|word| word.trim().to_lowercase()));
    let is_known = fitted.iter().all(|word| FREEDOMS.contains(&&**word));
    ensure!(is_known, "fit must be a list of some of {}", FREEDOMS.join(", "));
    Ok(FREEDOMS.map(|freedom| fitted.iter().any(|word| word == freedom)))
}

fn read_port(keys: &mut Keys, address: String) -> Result<ReadMap> {
    Ok(ReadMap {
        address,
        enable: keys.take("read")?,
        latency: keys.take("read_latency")?.unwrap_or(1),
    })
}

fn ram(name: &str, table: Table) -> Result<RamMap> {
    let mut keys = Keys::new(table)?;
    let address = keys.required("address")?;
    let write_address = keys.take("write_address")?.unwrap_or(address.clone());
    let others = [
        keys.required("read_data")?,
        keys.required("write")?,
        write_address,
        keys.required("write_data")?,
    ];
    let read = read_port(&mut keys, address)?;
    ensure!(keys.names().is_empty(), "there is no key {}", keys.names().join(", "));
    Ok(RamMap { name: name.into(), read, others })
}

/// Each value is a number, a list of numbers, or a list with ranges in quotes.
fn pins(table: Table) -> Result<Limits> {
    let mut pins = Limits::default();
    for (name, value) in table {
        pins.pin_list(&name, &listed(&value)).with_context(|| format!("[pin]: {name}"))?;
    }
    Ok(pins)
}

fn stream(name: &str, table: Table) -> Result<StreamMap> {
    let mut keys = Keys::new(table)?;
    let mut stream = StreamMap {
        name: name.into(),
        valid: keys.take("valid")?,
        ready: keys.take("ready")?,
        per_beat: keys.take("per_beat")?,
        is_highest_first: keys.choice("order", &["lowest_first", "highest_first"])? == 1,
        is_serial: keys.take("serial")?.unwrap_or(false),
        encoding: Encoding::ALL[keys.choice("encoding", &Encoding::ALL.map(Encoding::name))?],
        clock: keys.take("clock")?,
        holds: keys.take("hold")?,
        flush: keys.take("flush")?,
        has_whole_beats: keys.take("whole_beats")?.unwrap_or(false),
        memory: keys.take("address")?.map(|address| read_port(&mut keys, address)).transpose()?,
        packet: keys.take("packet")?,
        interval: keys.take("interval")?,
        skip: keys.take("skip")?.unwrap_or(0),
        fields: Vec::new(),
    };
    for field in keys.names() {
        let is_misplaced = KEYS.contains(&field.as_str()) && field != "enable";
        ensure!(!is_misplaced, "{field} belongs above the first table");
        let expressions = keys.texts(&field)?;
        stream.fields.push((field, expressions));
    }
    Ok(stream)
}
