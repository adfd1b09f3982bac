//! The port map: a TOML file that says where a block's signals are on the user's ports.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Context, Result, anyhow, bail, ensure};
use bittrue_files::{Settings, suggestion};
use bittrue_rtlgen::coverage::Limits;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use toml::de::Deserializer;
use toml::{Table, Value};

use crate::ports::{Ports, base_name, terms};
use crate::slot::Encoding;
use crate::vectors::Signal;

/// The version of the format that this release writes, and the newest that it reads.
pub(crate) const FORMAT: u32 = 1;

/// In the place of an expression, for an output that the RTL does not have.
pub(crate) const NONE: &str = "none";

const KEYS: [&str; 17] = [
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
];
pub(crate) const STREAM_KEYS: [&str; 9] =
    ["valid", "ready", "per_beat", "order", "serial", "encoding", "packet", "interval", "skip"];

/// A whole number, or the name of one of the vectors' constants.
#[derive(Clone, Debug, Deserialize)]
#[serde(untagged, expecting = "expected a whole number, or a constant's name in quotes")]
pub(crate) enum Number {
    Given(i64),
    Flag(bool),
    Named(String),
}

impl Number {
    /// The constant that it names, if it does.
    pub(crate) fn name(&self) -> Option<String> {
        if let Self::Named(name) = self { Some(name.to_lowercase()) } else { None }
    }

    pub(crate) fn value(&self, constants: &BTreeMap<String, i64>) -> Result<i64> {
        match self {
            Self::Given(value) => Ok(*value),
            Self::Flag(flag) => Ok((*flag).into()),
            Self::Named(name) => constants.get(&name.to_lowercase()).copied().with_context(|| {
                let names: Vec<_> = constants.keys().map(String::as_str).collect();
                format!("there is no constant {name:?}; {}", suggestion(name, "constants", &names))
            }),
        }
    }
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected text in quotes, or a list of such")]
enum Texts {
    One(String),
    Several(Vec<String>),
}

impl From<Texts> for Vec<String> {
    fn from(texts: Texts) -> Self {
        match texts {
            Texts::One(text) => vec![text],
            Texts::Several(texts) => texts,
        }
    }
}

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
    /// Each field's expression, or one for each lane.
    pub(crate) fields: Vec<(String, Vec<String>)>,
}

impl StreamMap {
    fn expressions(&self) -> impl Iterator<Item = &String> {
        let data = self.fields.iter().flat_map(|(_, lanes)| lanes).filter(|text| *text != NONE);
        self.valid.iter().chain(&self.ready).chain(data)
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
    pub(crate) clock: Option<String>,
    pub(crate) reset: Option<String>,
    pub(crate) latency: Option<u32>,
    pub(crate) is_loose: bool,
    pub(crate) stalls: bool,
    pub(crate) patience: Option<u32>,
    pub(crate) parameters: BTreeMap<String, Number>,
    pub(crate) ties: BTreeMap<String, Number>,
    pub(crate) streams: Vec<StreamMap>,
}

/// The keys of a table that are not yet read. Their letter case does not count.
struct Keys(Table);

impl Keys {
    fn new(table: Table) -> Result<Self> {
        let mut keys = Table::new();
        for (key, value) in table {
            ensure!(
                keys.insert(key.trim().to_lowercase(), value).is_none(),
                "{key} is given twice"
            );
        }
        Ok(Self(keys))
    }

    fn take<T: DeserializeOwned>(&mut self, key: &str) -> Result<Option<T>> {
        let value = self.0.remove(key).map(Value::try_into).transpose();
        value.map_err(|error| anyhow!("{key}: {}", error.message().trim_end()))
    }

    fn texts(&mut self, key: &str) -> Result<Vec<String>> {
        Ok(self.take::<Texts>(key)?.map(Vec::from).unwrap_or_default())
    }

    /// Which of `words` the key has. The first is the default.
    fn choice(&mut self, key: &str, words: &[&str]) -> Result<usize> {
        let word = self.take::<String>(key)?.unwrap_or(words[0].into());
        let choice = words.iter().position(|known| known.eq_ignore_ascii_case(word.trim()));
        choice
            .with_context(|| format!("{key} is {word:?}, but must be one of {}", words.join(", ")))
    }
}

impl PortMap {
    /// Reads a port map's text.
    pub fn parse(text: &str) -> Result<Self> {
        let table = Table::deserialize(Deserializer::from(Settings::new(text)?.table()))?;
        let mut keys = Keys::new(table)?;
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
            clock: keys.take("clock")?,
            reset: keys.take("reset")?,
            latency: keys.take("latency")?,
            is_loose: keys.choice("handshake", &["axi", "loose"])? == 1,
            stalls: keys.take("stalls")?.unwrap_or(true),
            patience: keys.take("patience")?,
            parameters: keys.take("parameters")?.unwrap_or_default(),
            ties: keys.take("tie")?.unwrap_or_default(),
            streams: Vec::new(),
        };
        for (name, value) in keys.0 {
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

    /// Whether it names a clock.
    pub fn has_clock(&self) -> bool {
        self.clock.is_some()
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
        self.clock
            .iter()
            .chain(&self.reset)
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
        let mut dropped: Vec<_> =
            [&mut self.clock, &mut self.reset].into_iter().filter_map(absent).collect();
        for stream in &mut self.streams {
            if let Some(valid) = absent(&mut stream.valid) {
                dropped.push(valid);
                stream.valid = Some("1".into());
            }
            dropped.extend(absent(&mut stream.ready));
        }
        dropped
    }
}

/// Each value is a number, a list of numbers, or a list with ranges in quotes.
fn pins(table: Table) -> Result<Limits> {
    let mut pins = Limits::default();
    for (name, value) in table {
        let part = |value: &Value| value.as_str().map_or_else(|| value.to_string(), String::from);
        let list = value
            .as_array()
            .map_or_else(|| part(&value), |all| Vec::from_iter(all.iter().map(part)).join(","));
        pins.pin_list(&name, &list).with_context(|| format!("[pin]: {name}"))?;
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
        packet: keys.take("packet")?,
        interval: keys.take("interval")?,
        skip: keys.take("skip")?.unwrap_or(0),
        fields: Vec::new(),
    };
    for field in keys.0.keys().cloned().collect::<Vec<_>>() {
        ensure!(!KEYS.contains(&field.as_str()), "{field} belongs above the first table");
        let expressions = keys.texts(&field)?;
        stream.fields.push((field, expressions));
    }
    Ok(stream)
}
