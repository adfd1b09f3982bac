//! The settings that a port map gives the user's module, and the stimulus that it rules out.

use std::collections::BTreeSet;

use anyhow::{Result, ensure};
use bittrue_rtlgen::suite::Exposure;

use crate::channel::MARKS;
use crate::number::Number;
use crate::port_map::{NONE, PortMap, StreamMap};
use crate::vectors::{SIZE_SETTINGS, Signal, Vectors};

impl StreamMap {
    pub(crate) fn mapped_fields(&self) -> impl Iterator<Item = &str> {
        self.fields.iter().filter(|(_, lanes)| lanes[..] != [NONE]).map(|(name, _)| name.as_str())
    }

    /// Whether each packet of `signal` is a whole number of beats.
    pub(crate) fn fills_beats(&self, signal: &Signal, vectors: &Vectors) -> bool {
        let lanes =
            self.per_beat.as_ref().and_then(|it| it.value(&vectors.constants).ok()).unwrap_or(1);
        let (rows, last) = (Vec::from_iter(signal.rows()), signal.field("last"));
        let mut packets =
            rows.split_inclusive(|row| last.is_some_and(|(_, column)| row[column] == 1));
        self.is_serial
            || packets
                .all(|it| (it.len() / signal.subframes.len()).is_multiple_of(lanes.max(1) as usize))
    }

    /// The constants that go with each beat of an input, though they are no fields of it.
    pub(crate) fn settings<'a>(&'a self, signal: &Signal, vectors: &Vectors) -> Vec<&'a str> {
        let is_setting = |name: &&str| {
            let is_known = match vectors.is_chain {
                true => vectors.constants.contains_key(*name),
                false => SIZE_SETTINGS.contains(name) && signal.field("size").is_some(),
            };
            signal.field(name).is_none() && !MARKS.contains(name) && is_known
        };
        self.mapped_fields().filter(|_| signal.is_input).filter(is_setting).collect()
    }
}

impl PortMap {
    pub(crate) fn mapped<'a>(
        &'a self,
        vectors: &'a Vectors,
    ) -> impl Iterator<Item = (&'a StreamMap, &'a Signal)> {
        self.streams.iter().filter_map(|stream| Some((stream, vectors.signal(&stream.name).ok()?)))
    }

    /// The fields of a block's inputs that it maps, and the constants that it names.
    pub fn input_fields(&self, vectors: &Vectors) -> BTreeSet<String> {
        let inputs = self.mapped(vectors).filter(|(_, signal)| signal.is_input);
        let fields = inputs.flat_map(|(stream, _)| stream.mapped_fields()).map(String::from);
        fields.chain(self.exposure(vectors).constants).collect()
    }

    /// What it tells the module of a subframe.
    pub fn exposure(&self, vectors: &Vectors) -> Exposure {
        let mut exposure = Exposure::default();
        exposure.built_in.extend(self.parameters.values().flat_map(Number::names));
        exposure.tied.extend(self.tied_numbers().flat_map(|it| it.names()));
        for (stream, signal) in self.mapped(vectors) {
            exposure.built_in.extend(stream.per_beat.iter().flat_map(Number::names));
            exposure
                .constants
                .extend(stream.packet.iter().chain(&stream.interval).flat_map(Number::names));
            exposure
                .constants
                .extend(stream.settings(signal, vectors).into_iter().map(String::from));
            exposure.signals.insert(signal.name.clone());
            let has_last = stream.mapped_fields().any(|name| name == "last");
            exposure.marks_subframes |= signal.is_input && has_last && stream.packet.is_none();
        }
        exposure.constants.extend(exposure.built_in.union(&exposure.tied).cloned());
        // A beat that holds the bits of one symbol ties the map to its modulation.
        let has_symbol = |it: &StreamMap| matches!(it.per_beat, Some(Number::Given(lanes)) if Some(&lanes) == vectors.constants.get("qm"));
        if self.streams.iter().any(has_symbol) {
            exposure.constants.remove("qm");
        }
        exposure
    }

    /// Refuses a case that the map cannot carry: one whose packets differ in a setting that the map
    /// names as a constant, or one with a partly filled beat if the module takes only whole ones.
    pub fn check_carries(&self, usual: &Vectors, case: &Vectors) -> Result<()> {
        for name in
            self.exposure(usual).constants.iter().filter(|it| usual.constants.contains_key(*it))
        {
            ensure!(case.constants.contains_key(name), "their packets differ in {name}");
        }
        for (stream, signal) in self.mapped(case).filter(|(stream, _)| stream.has_whole_beats) {
            ensure!(
                stream.fills_beats(signal, case),
                "the last beat of {} would be partly filled",
                signal.name
            );
        }
        Ok(())
    }

    /// Whether `vectors` have each constant that its parameters and its ties name.
    pub fn finds_constants(&self, vectors: &Vectors) -> bool {
        let mut names = self.parameters.values().chain(self.ties.values()).flat_map(Number::names);
        names.all(|name| vectors.constants.contains_key(&name))
    }

    /// Whether some input must come in whole beats.
    pub fn needs_whole_beats(&self) -> bool {
        self.streams.iter().any(|stream| stream.has_whole_beats)
    }

    /// Refuses a subframe that contradicts a number which the map, written for the `usual` one, fixes.
    pub fn check_suits(&self, usual: &Vectors, other: &Vectors) -> Result<()> {
        for (stream, signal) in self.mapped(usual) {
            let (name, before) = (&signal.name, signal.beats / signal.subframes.len());
            let beats = other.signal(name)?.beats;
            ensure!(
                !matches!(stream.packet, Some(Number::Given(_))) || beats == before,
                "the map gives the packets of {name} a fixed length"
            );
            if let Some(Number::Given(lanes @ 1..)) = stream.per_beat {
                let fills = |beats: usize| beats.is_multiple_of(lanes as usize) || stream.is_serial;
                let has_keep = stream.mapped_fields().any(|name| name == "keep");
                ensure!(
                    fills(beats) || !fills(before) || has_keep && beats.is_multiple_of(8),
                    "the last beat of {name} would be partly filled"
                );
            }
        }
        let is_mapped = |name: &str| self.mapped(usual).any(|(_, signal)| signal.name == name);
        for signal in
            usual.signals.iter().filter(|it| it.is_input && it.beats == 1 && !is_mapped(&it.name))
        {
            let is_same = other.signal(&signal.name)?.values == signal.values;
            ensure!(is_same, "{} is not mapped, and would change", signal.name);
        }
        Ok(())
    }
}
