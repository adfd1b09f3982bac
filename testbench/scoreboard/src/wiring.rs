//! A port map, checked against a block's signals and the user's ports.

use std::borrow::Cow;

use anyhow::{Context, Result, ensure};
use bittrue_rtlgen::ANY;

use crate::channel::Channel;
use crate::port_map::{NONE, Number, PortMap, StreamMap};
use crate::ports::{Ports, Wire};
use crate::vectors::{Signal, Vectors};

/// The default timeout: cycles without a beat that count as a hang.
const PATIENCE: u32 = 1_000_000;

/// The signal on each port, and its expected beats.
#[derive(Clone, Debug)]
pub struct Wiring {
    /// Beats are transferred on its rising edge.
    pub clock: Option<Wire>,
    /// High in reset.
    pub reset: Option<Wire>,
    /// The inputs, then the outputs.
    pub channels: Vec<Channel>,
    /// The cycles from an input beat to its output beat, where no valid marks that.
    pub latency: Option<u32>,
    /// The error allowed in a signed value.
    pub tolerance: u32,
    /// Whether an output must stay until it is taken, and must not wait for ready.
    pub is_axi: bool,
    /// Whether the RTL supports input gaps and back-pressure.
    pub stalls: bool,
    /// The timeout: cycles without a beat that count as a hang.
    pub patience: u32,
    /// The outputs and their fields that are not compared.
    pub unchecked: Vec<String>,
}

impl Wiring {
    /// Refuses a map under which nothing could fail.
    pub fn new(map: &PortMap, vectors: &Vectors, ports: &Ports) -> Result<Self> {
        let wiring = Self::of_case(map, vectors, ports)?;
        wiring.check_tolerance()?;
        Ok(wiring)
    }

    /// For one of several cases, whose values may all be small.
    pub fn of_case(map: &PortMap, vectors: &Vectors, ports: &Ports) -> Result<Self> {
        let flag = |key: &str, text: &Option<String>| {
            text.as_ref().map(|text| ports.flag(text)).transpose().context(key.to_string())
        };
        let mut wiring = Self {
            clock: flag("clock", &map.clock)?,
            reset: flag("reset", &map.reset)?,
            channels: Vec::new(),
            latency: map.latency,
            tolerance: map.tolerance,
            is_axi: !map.is_loose,
            stalls: map.stalls,
            patience: map.patience.unwrap_or(PATIENCE),
            unchecked: Vec::new(),
        };
        let mut streams = Vec::new();
        for stream in &map.streams {
            streams.push((vectors.signal(&stream.name)?, stream));
        }
        // A signal without a handshake joins one that has.
        streams.sort_by_key(|(signal, stream)| {
            (!signal.is_input, stream.valid.is_none(), stream.ready.is_none())
        });
        for signal in &vectors.signals {
            let maps = streams.iter().filter(|(mapped, _)| mapped.name == signal.name).count();
            ensure!(maps <= 1, "{} is mapped twice", signal.name);
            if maps == 0 && !signal.is_input {
                wiring.unchecked.push(signal.name.clone());
            }
        }
        for (signal, stream) in streams {
            let mut signal = Cow::Borrowed(signal);
            for name in stream.settings(&signal, vectors) {
                signal = Cow::Owned(signal.with_setting(name, vectors.constants[name]));
            }
            let signal = &*if stream.is_serial { Cow::Owned(signal.serial()) } else { signal };
            let added = Channel::new(signal, stream, ports, vectors)
                .and_then(|it| wiring.add(it, signal, stream));
            added.with_context(|| format!("[{}]", stream.name))?;
        }
        ensure!(
            wiring.outputs().next().is_some(),
            "no output is mapped; the outputs are {}",
            wiring.unchecked.join(", ")
        );
        ensure!(
            wiring.latency.is_none() || wiring.outputs().any(|output| output.valid.is_none()),
            "latency is for an output without valid; leave out one of the two"
        );
        Ok(wiring)
    }

    fn add(&mut self, channel: Channel, signal: &Signal, stream: &StreamMap) -> Result<()> {
        if !channel.is_input {
            self.check_output(&channel, signal, stream)?;
        }
        let has_no_handshake =
            channel.is_input && channel.valid.is_none() && channel.ready.is_none();
        let has_same_valid = |other: &Channel| {
            channel.valid.is_some()
                && other.valid == channel.valid
                && stream.valid.as_deref() != Some("1")
        };
        let mut same_side =
            self.channels.iter_mut().filter(|other| other.is_input == channel.is_input);
        match same_side.find(|other| has_no_handshake || has_same_valid(other)) {
            Some(other) => other.join(channel)?,
            None => self.channels.push(channel),
        }
        Ok(())
    }

    fn check_output(
        &mut self,
        channel: &Channel,
        signal: &Signal,
        stream: &StreamMap,
    ) -> Result<()> {
        for field in signal
            .fields
            .iter()
            .filter(|field| channel.slots.iter().all(|slot| slot.field != field.name))
        {
            ensure!(
                field.is_control() || stream.fields.iter().any(|(name, _)| *name == field.name),
                "{0} is not mapped; if the RTL does not have it, write {0} = \"{NONE}\"",
                field.name
            );
            self.unchecked.push(field.name.clone());
        }
        Ok(())
    }

    /// Refuses a tolerance that an output of zeros would meet.
    pub fn check_tolerance(&self) -> Result<()> {
        for channel in self.outputs() {
            let values = channel.rows().flat_map(|row| row.iter().zip(&channel.slots));
            let numbers = values.filter(|(value, slot)| **value != ANY && slot.encoding.is_some());
            let largest =
                numbers.map(|(value, _)| value.unsigned_abs()).max().filter(|&largest| largest > 0);
            ensure!(
                largest.is_none_or(|largest| largest > self.tolerance.into()),
                "[{}]: a tolerance of {} would pass an output of zeros: no expected value is over {}",
                channel.name,
                self.tolerance,
                largest.unwrap_or(0)
            );
        }
        Ok(())
    }

    /// Expects the beats of `other` after its own. Both must have the same channels and slots.
    pub fn append(&mut self, other: &Self) {
        self.channels.iter_mut().zip(&other.channels).for_each(|(own, more)| own.append(more));
    }

    /// The channels that are stimulus.
    pub fn inputs(&self) -> impl Iterator<Item = &Channel> {
        self.channels.iter().filter(|channel| channel.is_input)
    }

    /// The channels that are checked.
    pub fn outputs(&self) -> impl Iterator<Item = &Channel> {
        self.channels.iter().filter(|channel| !channel.is_input)
    }
}

impl PortMap {
    /// The top module's parameters.
    pub fn parameters(&self, vectors: &Vectors) -> Result<Vec<(String, i64)>> {
        let value = |(name, number): (&String, &Number)| {
            Ok((
                name.clone(),
                number
                    .value(&vectors.constants)
                    .with_context(|| format!("[parameters]: {name}"))?,
            ))
        };
        self.parameters.iter().map(value).collect()
    }

    /// The values of the constants that it gives the module, as parameters or on held inputs.
    pub fn settings(&self, vectors: &Vectors) -> Vec<Option<i64>> {
        let numbers = self.parameters.values().chain(self.ties.values());
        numbers.map(|number| number.value(&vectors.constants).ok()).collect()
    }

    /// For each of [`ties`](Self::ties), whether it is a constant's name, and so can change.
    pub fn named_ties(&self) -> impl Iterator<Item = bool> {
        self.ties.values().map(|number| number.name().is_some())
    }

    /// The tied inputs, each with its value.
    pub fn ties(&self, vectors: &Vectors, ports: &Ports) -> Result<Vec<(Wire, i64)>> {
        let tie = |text: &str, number: &Number| {
            let (wire, value) = (ports.wire(text, (0, 1), 1)?, number.value(&vectors.constants)?);
            let width = wire.bits.len().min(64);
            let fits = (-(1 << (width - 1))..1 << width).contains(&i128::from(value));
            let hint = number.name().map(|name| format!("; [pin] in the map can limit {name}"));
            ensure!(fits, "{value} does not fit in its {width} bits{}", hint.unwrap_or_default());
            Ok((wire, value))
        };
        self.ties
            .iter()
            .map(|(text, number)| tie(text, number).with_context(|| format!("[tie]: {text}")))
            .collect()
    }
}
