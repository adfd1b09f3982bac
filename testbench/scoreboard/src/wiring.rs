//! A port map, checked against a block's signals and the user's ports.

use std::borrow::Cow;

use anyhow::{Context, Result, ensure};
use bittrue_rtlgen::ANY;

use crate::channel::Channel;
use crate::fit::{Fit, SqnrRule};
use crate::port_map::{NONE, PortMap, StreamMap};
use crate::ports::{Ports, Wire};
use crate::slot::Slot;
use crate::vectors::{Signal, Vectors};

/// The default timeout: cycles without a beat that count as a hang.
const PATIENCE: u32 = 1_000_000;

/// What times the beats of an output that has no valid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Anchor {
    /// Each follows its own beat of the first input.
    EachBeat,
    /// Each follows the last beat of a packet of the first input, as a CRC does.
    EachPacket,
    /// They come evenly, from the first input beat or from the reset.
    Start,
}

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
        let mut wiring = Self {
            clock: ports.optional_flag("clock", &map.clocks.first().map(|it| it.0.clone()))?,
            reset: ports.optional_flag("reset", &map.resets.first().cloned())?,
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
                let constant = || vectors.constants.get(name).copied().unwrap_or(0);
                signal =
                    Cow::Owned(signal.with_setting(name, |row| {
                        signal.setting(name, row).unwrap_or_else(constant)
                    }));
            }
            let signal = &*if stream.is_serial { Cow::Owned(signal.serial()) } else { signal };
            let added = Channel::new(signal, stream, ports, vectors).and_then(|mut channel| {
                channel.protocol.enable = ports.optional_flag("enable", &map.enable)?;
                // A whole block on one port, without a handshake, is read for as long as the module works.
                let is_parallel = signal.is_input
                    && channel.valid.is_none()
                    && channel.packets().all(|it| it.len() == 1);
                channel.protocol.holds |=
                    stream.holds.is_none() && is_parallel && channel.protocol.memory.is_none();
                wiring.add(channel, signal, stream)
            });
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
        map.min_sqnr_db
            .into_iter()
            .try_for_each(|limit| wiring.judge_by_sqnr(limit, map, vectors))?;
        Ok(wiring)
    }

    fn judge_by_sqnr(&mut self, min_sqnr_db: f64, map: &PortMap, vectors: &Vectors) -> Result<()> {
        let is_telling = min_sqnr_db > 0.0 && min_sqnr_db < 300.0;
        ensure!(is_telling || map.is_only_fitted, "min_sqnr must be over 0 and under 300 dB");
        ensure!(self.tolerance == 0, "give either min_sqnr or tolerance");
        let rule = SqnrRule::new(min_sqnr_db, map.fitted, &vectors.block);
        let unfitted =
            vectors.tapped().filter(|_| map.is_only_fitted).map_or(&[][..], |it| it.unfitted);
        let rule_of = |channel: &Channel| {
            let is_unfitted = channel.slots.iter().any(|it| unfitted.contains(&&*it.signal));
            if is_unfitted { SqnrRule::as_it_is() } else { rule.clone() }
        };
        let outputs = self
            .channels
            .iter_mut()
            .filter(|it| !it.is_input && it.slots.iter().any(Slot::is_number));
        let count = outputs.map(|channel| channel.rule = Some(rule_of(channel))).count();
        ensure!(count > 0, "min_sqnr is for outputs that are signed numbers, and none is mapped");
        Ok(())
    }

    /// Judges the outputs with the `fits` of an earlier run. If they are not firm, only their order is kept.
    pub fn hold_fits(&mut self, fits: &[Fit], is_firm: bool) {
        self.channels.iter_mut().for_each(|channel| channel.hold_fits(fits, is_firm));
    }

    /// What times `output`, if it has no valid.
    pub fn anchor(&self, output: &Channel) -> Anchor {
        match self.inputs().next() {
            Some(input) if input.beats() == output.beats() => Anchor::EachBeat,
            Some(input) if input.packets().count() == output.beats() => Anchor::EachPacket,
            _ => Anchor::Start,
        }
    }

    fn add(&mut self, channel: Channel, signal: &Signal, stream: &StreamMap) -> Result<()> {
        if !channel.is_input {
            self.check_output(&channel, signal, stream)?;
        }
        let has_no_handshake = channel.is_input
            && channel.valid.is_none()
            && channel.ready.is_none()
            && channel.protocol.memory.is_none();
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
