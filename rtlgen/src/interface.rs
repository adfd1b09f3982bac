//! A block's ports, as streams of beats.

use std::fmt::Write;
use std::ops::RangeInclusive;

use bittrue_golden::Format;
use serde::Serialize;
use serde_json::{Value, json};

/// A value's place in `tdata`: whole bytes.
pub(crate) fn field_bits(format: Format) -> u32 {
    format.bits().next_multiple_of(8)
}

/// A code as an input port reads it: the low `bits` of its field, made symmetric.
pub(crate) fn as_read(field: i64, bits: u32) -> i64 {
    (field << (64 - bits) >> (64 - bits)).max(1 - (1 << (bits - 1)))
}

/// A named value in a beat, or an array of them with element 0 in the lowest bits.
#[derive(Clone, Debug, Serialize)]
pub struct Field {
    /// Its name in vectors and reports.
    pub name: String,
    /// The port that carries it. Neighbouring fields on one port fill it from bit 0 up.
    pub port: String,
    /// The width of one element.
    pub bits: u32,
    /// The low bits of an element that hold its value, if the others are padding.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub used_bits: Option<u32>,
    /// Whether it is two's complement.
    pub signed: bool,
    /// The number of elements.
    pub count: usize,
    /// What its elements belong to, such as "lane", if it is an array.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub element: Option<&'static str>,
    /// Whether it is an enable, held at 0 between beats.
    #[serde(skip)]
    pub is_enable: bool,
}

impl Field {
    /// An unsigned value.
    pub fn unsigned(name: &'static str, bits: u32) -> Self {
        Self {
            name: name.into(),
            port: String::new(),
            bits,
            used_bits: None,
            signed: false,
            count: 1,
            element: None,
            is_enable: false,
        }
    }

    /// A value in two's complement.
    pub fn signed(name: &'static str, bits: u32) -> Self {
        Self { signed: true, ..Self::unsigned(name, bits) }
    }

    /// A value of `format`, in whole bytes.
    pub fn padded(name: &'static str, format: Format) -> Self {
        Self { used_bits: Some(format.bits()), ..Self::signed(name, field_bits(format)) }
    }

    /// One bit.
    pub fn flag(name: &'static str) -> Self {
        Self::unsigned(name, 1)
    }

    pub(crate) fn enable(name: &'static str) -> Self {
        Self { is_enable: true, ..Self::flag(name) }
    }

    pub(crate) fn per(self, element: &'static str, count: usize) -> Self {
        Self { element: Some(element), count, ..self }
    }

    /// The same, on a port of this name.
    pub fn on(self, port: &str) -> Self {
        Self { port: port.into(), ..self }
    }

    /// `fields` for each of a beat's `rows`. If there are several, their names end in its number.
    pub(crate) fn in_rows(fields: &[Self], rows: usize) -> Vec<Self> {
        let numbered = |(row, field): (usize, &Self)| match rows {
            1 => field.clone(),
            _ => Self { name: format!("{}_{row}", field.name), ..field.clone() },
        };
        (0..rows)
            .flat_map(|row| fields.iter().map(move |field| (row, field)))
            .map(numbered)
            .collect()
    }

    /// The values that an element can have.
    pub(crate) fn range(&self) -> RangeInclusive<i64> {
        let lowest = if self.signed { -1 << (self.bits - 1) } else { 0 };
        lowest..=lowest + ((1 << self.bits) - 1)
    }

    /// The width of all its elements.
    pub fn width(&self) -> usize {
        self.bits as usize * self.count
    }
}

/// Fields that share a handshake. A packed beat holds them from bit 0 up.
#[derive(Clone, Debug)]
pub struct Stream {
    /// The port that marks a beat; `None` if enables among the fields do.
    pub valid: Option<&'static str>,
    /// The port that accepts a beat; `None` if every beat is accepted.
    pub ready: Option<&'static str>,
    /// What a beat holds.
    pub fields: Vec<Field>,
}

impl Stream {
    /// Beats marked by `valid_i`. A field with no port of its own is on `<name>_i`.
    pub fn input(fields: impl IntoIterator<Item = Field>) -> Self {
        Self::new("valid_i", "_i", fields)
    }

    /// Beats marked by `valid_o`. A field with no port of its own is on `<name>_o`.
    pub fn output(fields: impl IntoIterator<Item = Field>) -> Self {
        Self::new("valid_o", "_o", fields)
    }

    fn new(valid: &'static str, suffix: &str, fields: impl IntoIterator<Item = Field>) -> Self {
        let with_port = |field: Field| match field.port.is_empty() {
            true => Field { port: format!("{}{suffix}", field.name), ..field },
            false => field,
        };
        Self {
            valid: Some(valid),
            ready: None,
            fields: fields.into_iter().map(with_port).collect(),
        }
    }

    /// The same, with back-pressure on these ports.
    pub fn with_handshake(self, valid: &'static str, ready: &'static str) -> Self {
        Self { valid: Some(valid), ready: Some(ready), ..self }
    }

    /// The bits of a packed beat.
    pub fn width(&self) -> usize {
        self.fields.iter().map(Field::width).sum()
    }

    /// For each value of a beat: its field, its element's number, and its lowest bit when packed.
    pub fn layout(&self) -> impl Iterator<Item = (&Field, usize, usize)> {
        let elements =
            self.fields.iter().flat_map(|field| (0..field.count).map(move |n| (field, n)));
        elements.scan(0, |next, (field, element)| {
            let lowest = std::mem::replace(next, *next + field.bits as usize);
            Some((field, element, lowest))
        })
    }

    /// Its width, its handshake and its fields, as a manifest has them.
    pub(crate) fn describe(&self) -> Value {
        let fields =
            self.layout().filter(|&(_, element, _)| element == 0).map(|(field, _, lowest)| {
                let mut description = json!(field);
                description["lsb"] = lowest.into();
                description
            });
        json!({ "width": self.width(), "valid": self.valid, "ready": self.ready, "fields": Value::from_iter(fields) })
    }

    /// A beat as 32-bit words, lowest first.
    pub fn pack(&self, values: &[i64]) -> Vec<u32> {
        let mut words = vec![0; self.width().div_ceil(32)];
        for ((field, _, lowest), &value) in self.layout().zip(values) {
            let placed = (value as u128 & ((1 << field.bits) - 1)) << (lowest % 32);
            for (n, word) in words[lowest / 32..].iter_mut().take(3).enumerate() {
                *word |= (placed >> (32 * n)) as u32;
            }
        }
        words
    }

    /// The values of a packed beat.
    pub fn unpack<'a>(&'a self, words: &'a [u32]) -> impl Iterator<Item = i64> + 'a {
        self.layout().map(|(field, _, lowest)| {
            let near = words[lowest / 32..]
                .iter()
                .take(3)
                .rfold(0, |bits, &word| bits << 32 | u128::from(word));
            let spare = 64 - field.bits;
            let top_aligned = ((near >> (lowest % 32)) as u64) << spare;
            if field.signed { top_aligned as i64 >> spare } else { (top_aligned >> spare) as i64 }
        })
    }

    /// Each port's first field, with the port's lowest bit in a packed beat and its width.
    pub fn ports(&self) -> impl Iterator<Item = (&Field, usize, usize)> {
        self.fields.chunk_by(|a, b| a.port == b.port).scan(0, |next, fields| {
            let width = fields.iter().map(Field::width).sum();
            Some((&fields[0], std::mem::replace(next, *next + width), width))
        })
    }
}

/// Internal signals that `verify` monitors. Its stream's ports are names within the block.
#[derive(Clone, Debug)]
pub struct Probe {
    /// The monitored signals.
    pub stream: Stream,
    /// The signal that says which slot a beat belongs to.
    pub slot: &'static str,
    /// The number of slots, 1 or 2. Cases take them in turn, from 0 after a reset.
    pub slots: usize,
}

/// A stream, under its name in vectors, records and port maps.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Port {
    /// Its name.
    pub name: &'static str,
    /// Its handshake and its fields.
    pub stream: Stream,
}

/// How a block is driven. Its clock is `clk_i`, and its synchronous reset `rst_ni`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BlockPorts {
    /// The streams that it takes.
    pub inputs: Vec<Port>,
    /// The streams that it gives.
    pub outputs: Vec<Port>,
    /// The internal signals that are monitored.
    pub probe: Option<Probe>,
    /// Input ports tied to 1.
    pub tied_high: &'static [&'static str],
    /// SystemVerilog that stands beside the block in a testbench, such as a memory or a second
    /// clock. It declares a signal for each port that no stream has, under the port's name.
    pub surroundings: Option<String>,
    /// The timeout: a block that transfers no beat for this many cycles has hung.
    pub patience: usize,
}

impl BlockPorts {
    /// Any number of streams each way, each with its name.
    pub fn named(
        inputs: impl IntoIterator<Item = (&'static str, Stream)>,
        outputs: impl IntoIterator<Item = (&'static str, Stream)>,
    ) -> Self {
        let port = |(name, stream)| Port { name, stream };
        let (inputs, outputs) =
            (inputs.into_iter().map(port).collect(), outputs.into_iter().map(port).collect());
        Self { inputs, outputs, probe: None, tied_high: &[], surroundings: None, patience: 1000 }
    }

    /// One stream in, called `stimulus`, and one out, called `expected`.
    pub fn new(input: Stream, output: Stream) -> Self {
        Self::named([("stimulus", input)], [("expected", output)])
    }

    /// The inputs, and then the outputs.
    pub fn streams(&self) -> impl Iterator<Item = &Port> {
        self.inputs.iter().chain(&self.outputs)
    }

    /// SystemVerilog for an instance `dut` of `module` on `clk` and `rst_n`. For each of
    /// [`streams`](Self::streams), `wires` has the signals of its valid, its ready and its data.
    pub fn instance(&self, module: &str, wires: &[[String; 3]]) -> String {
        let mut connections = vec![".clk_i(clk)".to_string(), ".rst_ni(rst_n)".to_string()];
        connections.extend(self.tied_high.iter().map(|port| format!(".{port}(1'b1)")));
        for (Port { stream, .. }, [valid, ready, data]) in self.streams().zip(wires) {
            connections.extend(stream.valid.map(|port| format!(".{port}({valid})")));
            connections.extend(stream.ready.map(|port| format!(".{port}({ready})")));
            connections.extend(stream.ports().map(|(field, lowest, width)| {
                let gate = if field.is_enable {
                    format!(" & {{{width}{{{valid}}}}}")
                } else {
                    String::new()
                };
                format!(".{}({data}[{lowest}+:{width}]{gate})", field.port)
            }));
        }
        connections.extend(self.surroundings.as_ref().map(|_| ".*".into()));
        let mut text = self.surroundings.clone().unwrap_or_default();
        let _ = writeln!(text, "  {module} dut (\n      {}\n  );", connections.join(",\n      "));
        for (_, [_, ready, _]) in
            self.inputs.iter().zip(wires).filter(|it| it.0.stream.ready.is_none())
        {
            let _ = writeln!(text, "  assign {ready} = 1'b1;");
        }
        text
    }
}
