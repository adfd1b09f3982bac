//! One stream on the DUT's ports, with its expected beats.

use std::ops::Range;

use anyhow::{Context, Result, bail, ensure};
use bittrue_fixtures::suggestion;
use bittrue_rtlgen::ANY;

use crate::controls::ReadPort;
use crate::fit::{Fit, SqnrRule};
use crate::number::Number;
use crate::port_map::{NONE, STREAM_KEYS, StreamMap};
use crate::ports::{Ports, Wire};
use crate::slot::{Slot, UNKNOWN};
use crate::vectors::{FLOAT_LSB, Field, Signal, Vectors};

/// The framing fields that every signal has, which give a beat's position in its packet.
pub(crate) const MARKS: [&str; 4] = ["first", "last", "index", "keep"];
/// The field of an output that places each beat in its packet, in whatever order they come.
pub(crate) const ADDRESS: &str = "address";

/// How a channel's beats move, beside its valid and its ready.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Protocol {
    /// Its own clock, if the map names one.
    pub clock: Option<Wire>,
    /// The clock enable. A cycle counts only if this is high.
    pub enable: Option<Wire>,
    /// Whether an input keeps its last beat on the ports until the next.
    pub holds: bool,
    /// The beats of zeros that follow an input, to push the last results out.
    pub flush: Option<usize>,
    /// Where the module reads an input, if it takes that from a memory.
    pub memory: Option<ReadPort>,
}

/// The signals that share one valid/ready handshake.
#[derive(Clone, Debug)]
pub struct Channel {
    /// The signals in it.
    pub name: String,
    /// Whether it is stimulus.
    pub is_input: bool,
    /// What marks a beat. Without it, beats come at fixed times.
    pub valid: Option<Wire>,
    /// What accepts a beat.
    pub ready: Option<Wire>,
    /// The values of a beat.
    pub slots: Vec<Slot>,
    /// The minimum number of cycles from one beat to the next.
    pub interval: usize,
    /// The number of leading beats to ignore.
    pub skip: usize,
    /// How its beats move.
    pub protocol: Protocol,
    /// Each slot of each expected beat. The padding of a packet's last beat is `ANY`.
    values: Vec<i64>,
    /// The float twin's in their place, in units of `FLOAT_LSB`; or none.
    floats: Vec<i64>,
    pub(crate) rule: Option<SqnrRule>,
    /// The first beat of each packet.
    packets: Vec<usize>,
    /// Each case's first beat and label.
    cases: Vec<(usize, String)>,
    /// The first beat of each subframe.
    subframes: Vec<usize>,
    pub(crate) restarts: bool,
    /// Whether the model can saturate where another architecture need not, as an FFT's stages do.
    /// A tolerance then counts from the float twin too.
    saturates_inside: bool,
}

/// Where a slot's value comes from.
enum Source {
    /// A column of the signal, in one of the rows of a beat.
    Data {
        lane: usize,
        column: usize,
    },
    Control {
        column: usize,
    },
    First,
    Last,
    Index,
    /// So many bits, each of which is set if its share of the lanes has values.
    Keep {
        bits: usize,
        is_highest_first: bool,
    },
}

impl Channel {
    pub(crate) fn new(
        signal: &Signal,
        map: &StreamMap,
        ports: &Ports,
        vectors: &Vectors,
    ) -> Result<Self> {
        let count = |key: &str, number: &Option<Number>| {
            let value = number
                .as_ref()
                .map(|it| it.value(&vectors.constants))
                .transpose()
                .context(key.to_string())?;
            ensure!(
                value.is_none_or(|it| (1..=1 << 24).contains(&it)),
                "{key} must lie from 1 to 2^24"
            );
            Ok(value.map(|value| value as usize))
        };
        let lanes = count("per_beat", &map.per_beat)?.unwrap_or(1);
        ensure!(lanes <= 4096, "per_beat must be at most 4096");
        let (mut slots, mut sources) = (Vec::new(), Vec::new());
        let written = map.memory.iter().filter(|_| !signal.is_input);
        let written = written.map(|it| (ADDRESS, std::slice::from_ref(&it.address)));
        for (name, expressions) in fields_in_order(signal, map)?.into_iter().chain(written) {
            let bound =
                bind(signal, name, expressions, lanes, map, ports).context(name.to_string())?;
            bound.into_iter().for_each(|(slot, source)| {
                slots.push(slot);
                sources.push(source);
            });
        }
        ensure!(slots.iter().any(|slot| !slot.is_control), "no field of its data is mapped");
        let flag = |key: &str, text: &Option<String>| ports.optional_flag(key, text);
        let protocol = Protocol {
            clock: flag("clock", &map.clock)?,
            enable: None,
            holds: map.holds == Some(true),
            flush: count("flush", &map.flush)?,
            memory: map
                .memory
                .as_ref()
                .filter(|_| signal.is_input)
                .map(|it| it.on(ports))
                .transpose()?,
        };
        ensure!(
            signal.is_input || !protocol.holds && protocol.flush.is_none(),
            "hold and flush are for an input"
        );
        ensure!(
            map.memory.is_none()
                || signal.is_input == map.valid.is_none()
                    && (map.ready.is_none() || !signal.is_input),
            "with address, an input has no valid or ready, and an output has its write enable as valid"
        );
        let mut channel = Self {
            name: signal.name.clone(),
            is_input: signal.is_input,
            valid: flag("valid", &map.valid)?,
            ready: flag("ready", &map.ready)?,
            slots,
            interval: count("interval", &map.interval)?.unwrap_or(1),
            skip: map.skip,
            protocol,
            values: Vec::new(),
            floats: Vec::new(),
            rule: None,
            packets: Vec::new(),
            cases: Vec::new(),
            subframes: Vec::new(),
            restarts: signal.restarts,
            saturates_inside: vectors.tapped().is_some_and(|it| it.saturates_inside),
        };
        ensure!(
            channel.skip == 0 || !channel.is_input && channel.valid.is_some(),
            "skip is for an output with valid"
        );
        ensure!(
            channel.is_input || channel.valid.is_some() || channel.ready.is_none(),
            "an output with ready needs valid too"
        );
        let (packet, mut twin) = (count("packet", &map.packet)?, channel.clone());
        channel.fill(signal, &sources, lanes, packet);
        if let Some(floats) = signal.float_twin() {
            twin.fill(&floats, &sources, lanes, packet);
            channel.floats = twin.values;
        }
        Ok(channel)
    }

    fn fill(
        &mut self,
        signal: &Signal,
        sources: &[Source],
        lanes: usize,
        packet_rows: Option<usize>,
    ) {
        let rows: Vec<_> = signal.rows().collect();
        let (mut cases, mut rows_done) = (signal.cases.iter().peekable(), 0);
        for subframe in spans(&signal.subframes, rows.len()).map(|span| &rows[span]) {
            self.subframes.push(self.beats());
            let packets: Vec<_> = match (packet_rows, signal.field("last")) {
                (None, Some((_, last))) => subframe.split_inclusive(|row| row[last] == 1).collect(),
                _ => subframe.chunks(packet_rows.unwrap_or(usize::MAX)).collect(),
            };
            let beats = packets
                .iter()
                .flat_map(|it| it.chunks(lanes).enumerate().map(move |beat| (it, beat)));
            for (packet, (index, beat)) in beats {
                rows_done += beat.len();
                if index == 0 {
                    self.packets.push(self.beats());
                }
                while let Some((_, label)) = cases.next_if(|(first, _)| *first < rows_done) {
                    self.cases.push((self.beats(), label.clone()));
                }
                self.values.extend(sources.iter().map(|source| match *source {
                    Source::Data { lane, column } => beat.get(lane).map_or(ANY, |row| row[column]),
                    // Where a packet has it on only one row, the others hold zeros.
                    Source::Control { column } => beat.iter().fold(0, |all, row| all | row[column]),
                    Source::First => (index == 0).into(),
                    Source::Last => ((index + 1) * lanes >= packet.len()).into(),
                    Source::Index => index as i64,
                    Source::Keep { bits, is_highest_first } => {
                        let kept = (beat.len() * bits).div_ceil(lanes);
                        ((u64::MAX >> (64 - kept))
                            << if is_highest_first { bits - kept } else { 0 })
                            as i64
                    }
                }));
            }
        }
    }

    /// Merges in a signal that shares the handshake. If it has one beat per subframe, that is held.
    pub(crate) fn join(&mut self, other: Self) -> Result<()> {
        ensure!(
            other.beats() == self.beats() || other.beats() == self.subframes.len(),
            "it moves with {}, but has {} beats where that has {}; give it a valid of its own, or set per_beat",
            self.name,
            other.beats(),
            self.beats()
        );
        ensure!(
            other.ready.is_none() || other.ready == self.ready,
            "it has the valid of {}, but another ready",
            self.name
        );
        let held: Vec<_> = match other.beats() == self.beats() {
            true => vec![1; self.beats()],
            false => spans(&self.subframes, self.beats()).map(|span| span.len()).collect(),
        };
        let joined = |own: &[i64], more: &[i64]| {
            let more = more.chunks(other.slots.len()).zip(&held);
            let more = more.flat_map(|(row, &beats)| std::iter::repeat_n(row, beats));
            own.chunks(self.slots.len())
                .zip(more)
                .flat_map(|(own, more)| [own, more].concat())
                .collect()
        };
        (self.values, self.floats) =
            (joined(&self.values, &other.values), joined(&self.floats, &other.floats));
        self.interval = self.interval.max(other.interval);
        for slot in other.slots {
            let is_taken =
                self.slots.iter().any(|own| own.field == slot.field && own.number == slot.number);
            let field =
                if is_taken { format!("{}.{}", other.name, slot.field) } else { slot.field };
            self.slots.push(Slot { field, ..slot });
        }
        self.name += &format!(" and {}", other.name);
        Ok(())
    }

    /// Expects the beats of `other` after its own. Both must have the same slots.
    pub(crate) fn append(&mut self, other: &Self) {
        let before = self.beats();
        self.cases.extend(other.cases.iter().map(|(first, label)| (before + first, label.clone())));
        self.subframes.extend(other.subframes.iter().map(|first| before + first));
        self.packets.extend(other.packets.iter().map(|first| before + first));
        self.values.extend(&other.values);
        self.floats.extend(&other.floats);
    }

    /// The beats of each packet.
    pub fn packets(&self) -> impl Iterator<Item = Range<usize>> {
        spans(&self.packets, self.beats())
    }

    /// Whether a beat has lanes without a value.
    pub fn has_partial_beat(&self) -> bool {
        self.values.contains(&ANY)
    }

    /// Judges it with the `fits` of an earlier run. If they are not firm, only their order is kept.
    pub fn hold_fits(&mut self, fits: &[Fit], is_firm: bool) {
        self.rule.iter_mut().for_each(|rule| (rule.held, rule.is_firm) = (fits.into(), is_firm));
    }

    pub(crate) fn has_floats(&self) -> bool {
        self.floats.len() == self.values.len()
    }

    /// The float twin's value, or else the model's.
    pub(crate) fn reference(&self, beat: usize, slot: usize) -> f64 {
        let place = beat * self.slots.len() + slot;
        if self.has_floats() {
            self.floats[place] as f64 * FLOAT_LSB
        } else {
            self.values[place] as f64
        }
    }

    pub(crate) fn expect(&mut self, beat: usize, slot: usize, value: i64) {
        self.values[beat * self.slots.len() + slot] = value;
    }

    /// The beats of each case.
    pub(crate) fn case_spans(&self) -> Vec<Range<usize>> {
        let starts = [0].into_iter().chain(self.cases.iter().skip(1).map(|(first, _)| *first));
        spans(&Vec::from_iter(starts.map(|first| first.min(self.beats()))), self.beats()).collect()
    }

    /// Expects only these of its beats.
    pub fn narrow(&mut self, beats: Range<usize>) -> Result<()> {
        ensure!(
            !beats.is_empty() && beats.end <= self.beats(),
            "{} has {} beats",
            self.name,
            self.beats()
        );
        let kept = beats.start * self.slots.len()..beats.end * self.slots.len();
        self.floats = self.floats.get(kept.clone()).unwrap_or_default().into();
        self.values = self.values[kept].into();
        self.packets
            .iter_mut()
            .for_each(|it| *it = it.saturating_sub(beats.start).min(beats.len()));
        self.packets.retain(|&first| first < beats.len());
        self.packets.dedup();
        self.cases.iter_mut().for_each(|(first, _)| *first = first.saturating_sub(beats.start));
        Ok(())
    }

    /// The number of expected beats.
    pub fn beats(&self) -> usize {
        self.values.len() / self.slots.len()
    }

    /// Their values.
    pub fn rows(&self) -> std::slice::Chunks<'_, i64> {
        self.values.chunks(self.slots.len())
    }

    pub(crate) fn row(&self, beat: usize) -> &[i64] {
        &self.values[beat * self.slots.len()..][..self.slots.len()]
    }

    pub(crate) fn case_of(&self, beat: usize) -> Option<String> {
        self.cases.iter().rfind(|(first, _)| *first <= beat).map(|(_, label)| label.clone())
    }

    /// Whether `actual` matches `expected`. The tolerance applies only to signed values.
    pub(crate) fn accepts(&self, slot: usize, expected: i64, actual: i64, tolerance: u32) -> bool {
        let slot = &self.slots[slot];
        let allowed =
            slot.tolerance.unwrap_or(if slot.encoding.is_some() { tolerance.into() } else { 0 });
        // The user's DUT may get its settings in another way than the built-in RTL.
        expected == ANY
            || self.is_input && slot.is_control
            || actual != UNKNOWN && actual.abs_diff(expected) <= allowed
    }

    /// The first slot in which `actual` does not match the expected beat.
    pub(crate) fn difference(&self, beat: usize, actual: &[i64], tolerance: u32) -> Option<usize> {
        let expected = self.row(beat);
        let is_near_float = |slot: usize| {
            let limit = self.slots[slot].limit() as i64;
            let float = (self.reference(beat, slot).round() as i64).clamp(-limit, limit);
            self.slots[slot].is_number() && self.accepts(slot, float, actual[slot], tolerance)
        };
        (0..expected.len())
            .filter(|&slot| !self.accepts(slot, expected[slot], actual[slot], tolerance))
            .find(|&slot| !(self.saturates_inside && tolerance > 0 && is_near_float(slot)))
    }
}

/// From each of `starts` to the next, and from the last to `end`.
fn spans(starts: &[usize], end: usize) -> impl Iterator<Item = Range<usize>> {
    starts.iter().zip(starts.iter().skip(1).copied().chain([end])).map(|(&start, end)| start..end)
}

/// The mapped fields in the signal's order, and then the marks.
fn fields_in_order<'a>(
    signal: &Signal,
    map: &'a StreamMap,
) -> Result<Vec<(&'a str, &'a [String])>> {
    let known: Vec<_> =
        signal.fields.iter().map(|field| field.name.as_str()).chain(MARKS).collect();
    let mut fields = Vec::new();
    for (name, expressions) in &map.fields {
        let Some(place) = known.iter().position(|known| known == name) else {
            let keys = [&known[..], &STREAM_KEYS].concat();
            bail!(
                "there is no field or key {name:?}; {}",
                suggestion(name, "fields and keys", &keys)
            );
        };
        if expressions[..] != [NONE] {
            fields.push((place, (name.as_str(), &expressions[..])));
        }
    }
    fields.sort();
    Ok(fields.into_iter().map(|(_, field)| field).collect())
}

/// The slots of one field.
fn bind(
    signal: &Signal,
    name: &str,
    expressions: &[String],
    lanes: usize,
    map: &StreamMap,
    ports: &Ports,
) -> Result<Vec<(Slot, Source)>> {
    let own = signal.field(name);
    let is_control = own.is_none_or(|(field, _)| field.is_control());
    let (is_signed, elements) = own.map_or((false, 1), |(field, _)| (field.signed, field.count));
    let model_bits = own.map_or(1, |(Field { bits, used_bits, .. }, _)| used_bits.unwrap_or(*bits));
    let (all_lanes, lanes) = (lanes, if is_control { 1 } else { lanes });
    let parts = lanes * elements;
    ensure!(
        [1, parts].contains(&expressions.len()),
        "a list needs an entry for each of the {parts} values of a beat"
    );
    let slot = |number: usize| {
        let (lane, element) = (number / elements, number % elements);
        let (text, wire) = match expressions {
            [text] => {
                let place = if map.is_highest_first { lanes - 1 - lane } else { lane };
                let mut wire = ports.wire(text, (place, lanes), model_bits as usize * elements)?;
                let width = wire.bits.len() / elements;
                ensure!(
                    width * elements == wire.bits.len(),
                    "{text} is not {elements} equal elements"
                );
                wire.bits = wire.bits[element * width..][..width].into();
                (text, wire)
            }
            _ => (
                &expressions[number],
                ports.wire(&expressions[number], (0, 1), model_bits as usize)?,
            ),
        };
        let is_negated = text.trim().starts_with('-');
        ensure!(
            wire.bits.len() <= 64,
            "{text} has {} bits for one value; give a slice, or set per_beat",
            wire.bits.len()
        );
        ensure!(is_signed || !is_negated, "it has no sign to change; \"!\" inverts its bits");
        let source = match (own, name) {
            (Some((_, column)), _) if !is_control => {
                Source::Data { lane, column: column + element }
            }
            (_, "last") if own.is_none() || map.packet.is_some() => Source::Last,
            (Some((_, column)), _) => Source::Control { column },
            (None, "first") => Source::First,
            (None, "keep") => {
                let (bits, is_highest_first) = (wire.bits.len(), map.is_highest_first);
                ensure!(
                    all_lanes.is_multiple_of(bits),
                    "its {bits} bits do not divide the {all_lanes} values of a beat"
                );
                Source::Keep { bits, is_highest_first }
            }
            (None, _) => Source::Index,
        };
        let encoding = is_signed.then_some(map.encoding);
        let slot = Slot {
            field: name.into(),
            signal: signal.name.clone(),
            number,
            siblings: parts,
            wire,
            is_control,
            encoding,
            is_negated,
            model_bits,
            tolerance: None,
        };
        Ok((slot, source))
    };
    (0..parts).map(slot).collect()
}
