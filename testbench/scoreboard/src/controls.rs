//! All that a port map does to the module's ports beside its streams: clocks, resets, ties,
//! sequences of steps, and RAMs.

use anyhow::{Context, Result, bail, ensure};

use crate::number::{Argument, Number};
use crate::port_map::PortMap;
use crate::ports::{Ports, Wire};
use crate::vectors::Vectors;

/// A memory has at most 2 to the power of this many words, and this latency.
const MAX_ADDRESS_BITS: usize = 20;
const MAX_READ_LATENCY: usize = 16;

/// One step of a sequence, as it was written: `a = 1, b = c_init for 4`, `a = 1 until ack` or `wait done`.
#[derive(Clone, Debug, Default)]
pub(crate) struct StepMap {
    drives: Vec<(String, Number)>,
    /// A port that ends it, or its cycles.
    end: String,
}

impl StepMap {
    pub(crate) fn parse(text: &str) -> Result<Self> {
        let words = Vec::from_iter(text.split_whitespace());
        let is_keyword =
            |word: &&str| ["wait", "for", "until"].iter().any(|it| it.eq_ignore_ascii_case(word));
        let (drives, end) = match words.iter().position(is_keyword) {
            Some(first) => (
                words[..first].join(" "),
                words[first..].iter().skip_while(|it| is_keyword(it)).copied().collect(),
            ),
            None => (words.join(" "), vec!["1"]),
        };
        let drive = |text: &str| {
            text.split_once('=')
                .map(|(port, value)| (port.trim().into(), Number::Text(value.into())))
        };
        match drives.split_terminator(',').map(drive).collect() {
            Some(drives) if !end.is_empty() && !words.is_empty() => {
                Ok(Self { drives, end: end.join(" ") })
            }
            _ => bail!(
                "{text:?} is no step; write \"load = 1\", \"load = 1 for 4\", \"req = 1 until ack\", \"wait done\" or \"wait 1600\""
            ),
        }
    }

    pub(crate) fn numbers(&self) -> impl Iterator<Item = Number> {
        self.drives.iter().map(|(_, value)| value.clone()).chain([Number::Text(self.end.clone())])
    }
}

/// A read port, as it was written.
#[derive(Clone, Debug, Default)]
pub(crate) struct ReadMap {
    pub(crate) address: String,
    pub(crate) enable: Option<String>,
    pub(crate) latency: usize,
}

/// A RAM that the module expects outside it, as it was written.
#[derive(Clone, Debug, Default)]
pub(crate) struct RamMap {
    pub(crate) name: String,
    pub(crate) read: ReadMap,
    /// `read_data`, `write`, `write_address` and `write_data`.
    pub(crate) others: [String; 4],
}

/// The module's outputs that read a memory.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ReadPort {
    /// The word to read.
    pub address: Wire,
    /// Without it, a word is read in every cycle.
    pub enable: Option<Wire>,
    /// The cycles from the address to the data.
    pub latency: usize,
}

fn address(ports: &Ports, text: &str) -> Result<Wire> {
    let wire = ports.wire(text, (0, 1), 1)?;
    let hint = "give a slice of its low bits";
    ensure!(wire.bits.len() <= MAX_ADDRESS_BITS, "{text} has over {MAX_ADDRESS_BITS} bits; {hint}");
    Ok(wire)
}

impl ReadMap {
    pub(crate) fn on(&self, ports: &Ports) -> Result<ReadPort> {
        ensure!(
            self.latency <= MAX_READ_LATENCY,
            "read_latency must be at most {MAX_READ_LATENCY}"
        );
        Ok(ReadPort {
            address: address(ports, &self.address).context("address")?,
            enable: ports.optional_flag("read", &self.enable)?,
            latency: self.latency,
        })
    }
}

/// A RAM with one read port and one write port. A read gives the word as it was before a write.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct Ram {
    pub name: String,
    pub read: ReadPort,
    pub read_data: Wire,
    pub write: Wire,
    pub write_address: Wire,
    pub write_data: Wire,
}

/// A value that is put on a port.
#[derive(Clone, Copy, Debug)]
pub enum Operand {
    /// The same in every case.
    Fixed(i64),
    /// The one of [`Controls::settings`] with this number.
    Setting(usize),
}

/// What ends a step.
#[derive(Clone, Debug)]
pub enum StepEnd {
    /// It lasts so many cycles, and at least one.
    After(Operand),
    /// Its last cycle is the first in which this output is high.
    Until(Wire),
}

/// One step of a sequence.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Step {
    /// The inputs that it drives while it lasts.
    pub drives: Vec<(Wire, Operand)>,
    /// What ends it.
    pub end: StepEnd,
}

/// What a map does to the ports, for one case.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Controls {
    /// Each clock and its period, in ticks of the testbench.
    pub clocks: Vec<(Wire, u32)>,
    /// Each is high in reset.
    pub resets: Vec<Wire>,
    /// The inputs that are held.
    pub ties: Vec<(Wire, Operand)>,
    /// The steps after each reset, before each input packet, and after each.
    pub sequences: [Vec<Step>; 3],
    /// The RAMs outside the module.
    pub rams: Vec<Ram>,
    /// The values that follow the stimulus's constants, and so change from case to case.
    pub settings: Vec<i64>,
}

/// The keys of [`Controls::sequences`].
pub(crate) const SEQUENCES: [&str; 3] = ["setup", "before", "after"];

impl Controls {
    /// Those of `map` for `vectors`.
    pub fn new(map: &PortMap, vectors: &Vectors, ports: &Ports) -> Result<Self> {
        let mut controls = Self::default();
        for (clock, period) in &map.clocks {
            controls.clocks.push((ports.flag(clock).context("clock")?, *period));
        }
        controls.resets =
            map.resets.iter().map(|it| ports.flag(it)).collect::<Result<_>>().context("reset")?;
        for ((wire, value), number) in map.ties(vectors, ports)?.into_iter().zip(map.ties.values())
        {
            let operand = controls.operand(number, value);
            controls.ties.push((wire, operand));
        }
        for (number, steps) in map.sequences.iter().enumerate() {
            for step in steps {
                let step = controls.step(step, vectors, ports).context(SEQUENCES[number])?;
                controls.sequences[number].push(step);
            }
        }
        // A memory is filled as the packet moves, and the module must not start before that.
        if map.mapped(vectors).any(|(stream, signal)| signal.is_input && stream.memory.is_some()) {
            let [_, before, after] = &mut controls.sequences;
            after.splice(..0, before.drain(..));
        }
        for ram in &map.rams {
            controls.rams.push(ram.on(ports).with_context(|| format!("[ram.{}]", ram.name))?);
        }
        Ok(controls)
    }

    fn operand(&mut self, number: &Number, value: i64) -> Operand {
        if number.names().is_empty() {
            return Operand::Fixed(value);
        }
        self.settings.push(value);
        Operand::Setting(self.settings.len() - 1)
    }

    fn step(&mut self, step: &StepMap, vectors: &Vectors, ports: &Ports) -> Result<Step> {
        let mut drives = Vec::new();
        for (text, number) in &step.drives {
            let (wire, value) = held_at(text, number, vectors, ports).context(text.clone())?;
            drives.push((wire, self.operand(number, value)));
        }
        let number = Number::Text(step.end.clone());
        let is_count = number
            .names()
            .iter()
            .all(|name| vectors.constants.contains_key(name) && !ports.has(name));
        if !is_count {
            return Ok(Step { drives, end: StepEnd::Until(ports.flag(&step.end)?) });
        }
        let cycles = number.value(&vectors.constants)?;
        ensure!((1..1 << 24).contains(&cycles), "a step lasts from 1 to 2^24 cycles, not {cycles}");
        Ok(Step { drives, end: StepEnd::After(self.operand(&number, cycles)) })
    }
}

impl RamMap {
    fn on(&self, ports: &Ports) -> Result<Ram> {
        let [read_data, write, write_address, write_data] = &self.others;
        let ram = Ram {
            name: self.name.clone(),
            read: self.read.on(ports)?,
            read_data: ports.wire(read_data, (0, 1), 1).context("read_data")?,
            write: ports.flag(write).context("write")?,
            write_address: address(ports, write_address).context("write_address")?,
            write_data: ports.wire(write_data, (0, 1), 1).context("write_data")?,
        };
        ensure!(
            ram.read_data.bits.len() == ram.write_data.bits.len(),
            "read_data and write_data differ in width"
        );
        Ok(ram)
    }
}

/// The wire that `text` names, and the value of `number`, which must fit in it.
fn held_at(text: &str, number: &Number, vectors: &Vectors, ports: &Ports) -> Result<(Wire, i64)> {
    let (wire, value) = (ports.wire(text, (0, 1), 1)?, number.value(&vectors.constants)?);
    let width = wire.bits.len().min(64);
    let fits = (-(1 << (width - 1))..1 << width).contains(&i128::from(value));
    let hint = number.names().first().map(|name| format!("; [pin] in the map can limit {name}"));
    ensure!(fits, "{value} does not fit in its {width} bits{}", hint.unwrap_or_default());
    Ok((wire, value))
}

impl PortMap {
    fn each_parameter<T>(&self, value: impl Fn(&Number) -> Result<T>) -> Result<Vec<(String, T)>> {
        let named = |(name, number): (&String, &Number)| {
            Ok((name.clone(), value(number).with_context(|| format!("[parameters]: {name}"))?))
        };
        self.parameters.iter().map(named).collect()
    }

    /// The top module's parameters, if all are whole numbers.
    pub fn parameters(&self, vectors: &Vectors) -> Result<Vec<(String, i64)>> {
        self.each_parameter(|number| number.value(&vectors.constants))
    }

    /// The top module's parameters, of any type.
    pub fn arguments(&self, vectors: &Vectors) -> Result<Vec<(String, Argument)>> {
        self.each_parameter(|number| number.argument(&vectors.constants))
    }

    /// The numbers that it puts on inputs: in ties, and in steps.
    pub(crate) fn tied_numbers(&self) -> impl Iterator<Item = Number> {
        self.ties
            .values()
            .cloned()
            .chain(self.sequences.iter().flatten().flat_map(StepMap::numbers))
    }

    /// The values of the constants that it gives the module, as parameters or on inputs.
    pub fn settings(&self, vectors: &Vectors) -> Vec<Option<i64>> {
        let numbers = self.parameters.values().cloned().chain(self.tied_numbers());
        numbers.map(|number| number.value(&vectors.constants).ok()).collect()
    }

    /// The tied inputs, each with its value.
    pub fn ties(&self, vectors: &Vectors, ports: &Ports) -> Result<Vec<(Wire, i64)>> {
        let tie = |(text, number): (&String, _)| {
            held_at(text, number, vectors, ports).with_context(|| format!("[tie]: {text}"))
        };
        self.ties.iter().map(tie).collect()
    }
}
