//! One test case, as coverpoints see it.

use std::collections::BTreeMap;

use crate::case::{ANY, TestCase};
use crate::interface::{BlockPorts, Stream};

/// The settings of a subframe, by name.
pub type Constants = BTreeMap<String, i64>;

struct ObservedStream<'a> {
    name: &'a str,
    /// The field that each value of a beat belongs to.
    columns: Vec<&'a str>,
    values: &'a [i64],
}

/// The constants of a test case, and the beats of its streams.
#[derive(Default)]
pub struct Observed<'a> {
    constants: Option<&'a Constants>,
    streams: Vec<ObservedStream<'a>>,
}

/// A beat of several rows has the fields `d0_0`, `d0_1` and so on.
fn is_field(column: &str, field: &str) -> bool {
    let is_row = |rest: &str| rest.strip_prefix('_').is_some_and(|it| it.parse::<usize>().is_ok());
    column.strip_prefix(field).is_some_and(|rest| rest.is_empty() || is_row(rest))
}

impl<'a> Observed<'a> {
    /// A case with these constants, and no streams yet.
    pub fn new(constants: &'a Constants) -> Self {
        Self { constants: Some(constants), streams: Vec::new() }
    }

    /// Adds a stream. Each beat in `values` has a value for each of `columns`, which name its fields.
    pub fn with_values(mut self, name: &'a str, columns: Vec<&'a str>, values: &'a [i64]) -> Self {
        self.streams.push(ObservedStream { name, columns, values });
        self
    }

    pub(crate) fn with_stream(self, name: &'a str, stream: &'a Stream, values: &'a [i64]) -> Self {
        self.with_values(name, stream.layout().map(|(field, ..)| &*field.name).collect(), values)
    }

    /// A case of a block with RTL.
    pub fn of_case(case: &'a TestCase, ports: &'a BlockPorts) -> Self {
        let streams = ports.streams().zip(case.stimulus.iter().chain(&case.expected));
        streams.fold(Self::default(), |seen, (port, beats)| {
            seen.with_stream(port.name, &port.stream, beats.values())
        })
    }

    fn stream(&self, name: &str) -> Option<&ObservedStream<'a>> {
        self.streams.iter().find(|stream| stream.name == name)
    }

    /// Every value of these fields of a stream.
    pub fn values(&self, stream: &str, fields: &[&str]) -> Vec<i64> {
        let Some(ObservedStream { columns, values, .. }) = self.stream(stream) else {
            return Vec::new();
        };
        let is_wanted = |column: &&str| fields.iter().any(|field| is_field(column, field));
        let wanted = Vec::from_iter(columns.iter().map(is_wanted));
        let values = values.iter().zip(wanted.iter().cycle());
        values.filter(|(value, is_wanted)| **is_wanted && **value != ANY).map(|it| *it.0).collect()
    }

    /// The values of one field, packet by packet. Without a field `last`, each beat is a packet.
    pub fn packets(&self, stream: &str, field: &str) -> Vec<Vec<i64>> {
        let (values, mut ends) = (self.values(stream, &[field]), self.values(stream, &["last"]));
        ends.resize(values.len(), 1);
        let mut ends = ends.into_iter();
        values.split_inclusive(|_| ends.next() == Some(1)).map(Vec::from).collect()
    }

    /// The beats of each packet.
    pub fn lengths(&self, stream: &str) -> Vec<i64> {
        self.packets(stream, "last").iter().map(|packet| packet.len() as i64).collect()
    }

    /// A field in the last beat of each output packet.
    pub fn results(&self, field: &str) -> Vec<i64> {
        self.packets("expected", field).iter().flat_map(|packet| packet.last().copied()).collect()
    }

    /// A constant, or a field in the first beat of each input packet.
    pub fn setting(&self, name: &str) -> Vec<i64> {
        match self.constants.and_then(|constants| constants.get(name)) {
            Some(&value) => vec![value],
            None => self.packets("stimulus", name).iter().map(|packet| packet[0]).collect(),
        }
    }

    /// Whether the block refuses one of its packets.
    pub(crate) fn has_refusal(&self) -> bool {
        self.values("expected", &["error"]).iter().any(|&code| code != 0)
    }
}
