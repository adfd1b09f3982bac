//! The word-level netlist that Yosys writes as JSON.

use std::collections::{BTreeMap, HashMap};

use serde::Deserialize;

/// A net's number, or a constant: `0`, `1`, `x` or `z`.
#[derive(Clone, Copy, Debug, Deserialize, PartialEq)]
#[serde(untagged)]
pub(crate) enum Bit {
    Net(usize),
    Constant(char),
}

impl Bit {
    pub(crate) fn value(self) -> Option<bool> {
        match self {
            Self::Constant('0') => Some(false),
            Self::Constant('1') => Some(true),
            _ => None,
        }
    }

    pub(crate) fn is_x(self) -> bool {
        matches!(self, Self::Constant(_)) && self.value().is_none()
    }
}

/// Numbers are strings of binary digits.
type Values = BTreeMap<String, String>;

#[derive(Deserialize)]
pub(crate) struct Design {
    pub(crate) modules: BTreeMap<String, Module>,
}

#[derive(Deserialize)]
pub(crate) struct Module {
    pub(crate) ports: BTreeMap<String, Wire>,
    #[serde(default)]
    pub(crate) cells: BTreeMap<String, Cell>,
    #[serde(default)]
    pub(crate) memories: BTreeMap<String, Shape>,
    #[serde(default)]
    pub(crate) netnames: BTreeMap<String, Wire>,
}

#[derive(Deserialize)]
pub(crate) struct Wire {
    pub(crate) bits: Vec<Bit>,
    #[serde(default)]
    pub(crate) attributes: Values,
}

/// The dimensions of a memory.
#[derive(Clone, Copy, Debug, Deserialize)]
pub(crate) struct Shape {
    pub(crate) width: usize,
    pub(crate) start_offset: i64,
    pub(crate) size: usize,
}

#[derive(Deserialize)]
pub(crate) struct Cell {
    #[serde(rename = "type")]
    pub(crate) kind: String,
    #[serde(default)]
    pub(crate) parameters: Values,
    #[serde(default)]
    pub(crate) attributes: Values,
    #[serde(default)]
    pub(crate) port_directions: Values,
    pub(crate) connections: BTreeMap<String, Vec<Bit>>,
}

impl Cell {
    /// An absent port has no bits.
    pub(crate) fn port(&self, name: &str) -> &[Bit] {
        self.connections.get(name).map_or(&[], Vec::as_slice)
    }

    pub(crate) fn text(&self, parameter: &str) -> &str {
        self.parameters.get(parameter).map_or("", String::as_str)
    }

    pub(crate) fn flag(&self, parameter: &str) -> bool {
        self.text(parameter).contains('1')
    }

    pub(crate) fn number(&self, parameter: &str) -> usize {
        usize::from_str_radix(self.text(parameter), 2).unwrap_or(0)
    }

    /// Its file and line. A fault moves the columns of its neighbours.
    pub(crate) fn line(&self) -> &str {
        let place = self.attributes.get("src").and_then(|it| it.split('|').next()).unwrap_or("");
        let line = place.rfind(':').unwrap_or(0);
        place[line..].find('.').map_or(place, |length| &place[..line + length])
    }

    /// The name of the memory whose port it is.
    pub(crate) fn memory(&self) -> &str {
        let name = self.text("MEMID");
        name.strip_prefix('\\').unwrap_or(name)
    }
}

/// A name for each cell, to pair it with the other copy's. Cells of one name compute one function.
/// The line and the count only help to find the right partner.
pub(crate) fn keys(cells: &[&Cell]) -> Vec<String> {
    let mut counts = HashMap::new();
    let key = |cell: &&Cell| {
        let line = if cell.memory().is_empty() { cell.line() } else { "" };
        let x_inputs = ["A", "B"].map(|port| cell.port(port).iter().enumerate());
        let x_inputs =
            x_inputs.map(|bits| bits.filter(|it| it.1.is_x()).map(|it| it.0).collect::<Vec<_>>());
        let key = format!("{} {:?} {x_inputs:?} {line}", cell.kind, cell.parameters);
        format!("{key} {}", counts.entry(key.clone()).and_modify(|n| *n += 1).or_insert(0))
    };
    cells.iter().map(key).collect()
}
