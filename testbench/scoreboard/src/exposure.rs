//! The settings that a port map gives the user's module, and the stimulus that it rules out.

use std::collections::BTreeSet;

use anyhow::{Result, ensure};
use bittrue_rtlgen::suite::Exposure;

use crate::channel::MARKS;
use crate::port_map::{NONE, Number, PortMap, StreamMap};
use crate::vectors::{Signal, Vectors};

impl StreamMap {
    fn mapped_fields(&self) -> impl Iterator<Item = &str> {
        self.fields.iter().filter(|(_, lanes)| lanes[..] != [NONE]).map(|(name, _)| name.as_str())
    }

    /// The subframe's constants that go with each beat of an input of the chain.
    pub(crate) fn settings<'a>(&'a self, signal: &Signal, vectors: &Vectors) -> Vec<&'a str> {
        let is_setting = |name: &&str| {
            signal.field(name).is_none()
                && !MARKS.contains(name)
                && vectors.constants.contains_key(*name)
        };
        self.mapped_fields()
            .filter(|_| signal.is_input && vectors.is_chain)
            .filter(is_setting)
            .collect()
    }
}

impl PortMap {
    fn mapped<'a>(
        &'a self,
        vectors: &'a Vectors,
    ) -> impl Iterator<Item = (&'a StreamMap, &'a Signal)> {
        self.streams.iter().filter_map(|stream| Some((stream, vectors.signal(&stream.name).ok()?)))
    }

    /// The fields of a block's inputs that it maps.
    pub fn input_fields(&self, vectors: &Vectors) -> BTreeSet<String> {
        let inputs = self.mapped(vectors).filter(|(_, signal)| signal.is_input);
        inputs.flat_map(|(stream, _)| stream.mapped_fields()).map(String::from).collect()
    }

    /// What it tells the module of a subframe.
    pub fn exposure(&self, vectors: &Vectors) -> Exposure {
        let mut exposure = Exposure::default();
        exposure.built_in.extend(self.parameters.values().filter_map(Number::name));
        exposure.tied.extend(self.ties.values().filter_map(Number::name));
        for (stream, signal) in self.mapped(vectors) {
            exposure.built_in.extend(stream.per_beat.iter().filter_map(Number::name));
            exposure
                .constants
                .extend(stream.packet.iter().chain(&stream.interval).filter_map(Number::name));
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
                ensure!(
                    fills(beats) || !fills(before),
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
