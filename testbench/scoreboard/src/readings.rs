//! What a port map leaves unsaid about the module's interface.

use crate::port_map::{PortMap, StreamMap};
use crate::vectors::Vectors;

/// A key that a map lacks, and with which the module may pass.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading {
    /// The map with the key.
    pub map: PortMap,
    /// The key, and what it means.
    pub words: String,
}

impl PortMap {
    /// The tables of one side of the block.
    fn side(&mut self, vectors: &Vectors, is_input: bool) -> impl Iterator<Item = &mut StreamMap> {
        let is_on_side = move |it: &&mut StreamMap| {
            vectors.signal(&it.name).is_ok_and(|it| it.is_input == is_input)
        };
        self.streams.iter_mut().filter(is_on_side)
    }

    /// The map as a testbench drives it. An output whose valid is an input's has a clock enable, and
    /// a clock enable is the valid of an input that has none.
    pub fn for_simulation(&self, vectors: &Vectors) -> Self {
        let mut map = self.clone();
        let valid = map.side(vectors, true).find_map(|it| it.valid.clone());
        let has_same_valid = |it: &&mut StreamMap| valid.is_some() && it.valid == valid;
        let skips = map.side(vectors, false).filter(has_same_valid).map(|output| {
            output.valid = None;
            std::mem::take(&mut output.skip)
        });
        if let Some(skip) = skips.max() {
            (map.enable, map.latency) = (valid.clone(), Some(skip as u32));
        }
        let enable = map.enable.clone().filter(|_| valid.is_none());
        if let Some(input) =
            map.side(vectors, true).find(|it| it.memory.is_none() && enable.is_some())
        {
            input.valid = enable;
        }
        map
    }

    /// The readings that the map does not rule out. None of them lets a wrong value pass.
    pub fn other_readings(&self, vectors: &Vectors) -> Vec<Reading> {
        let (mut readings, mut map) = (Vec::new(), self.clone());
        let valid =
            map.side(vectors, true).filter(|it| it.ready.is_none()).find_map(|it| it.valid.clone());
        let is_unmarked = map.side(vectors, false).all(|it| it.valid.is_none());
        if let Some(valid) =
            valid.filter(|_| is_unmarked && map.enable.is_none() && map.latency.is_none())
        {
            let words =
                format!("enable = {valid:?}: the whole pipeline moves only while that is high");
            readings.push(Reading { map: Self { enable: Some(valid), ..self.clone() }, words });
        }
        // A module that is told the length, or the lanes that count, must take a partly filled beat.
        let is_told =
            ["tbs", "k", "size"].iter().any(|it| self.input_fields(vectors).contains(*it));
        let is_partial = |it: &&mut StreamMap| {
            let is_whole =
                vectors.signal(&it.name).is_ok_and(|signal| it.fills_beats(signal, vectors));
            !is_whole
                && !is_told
                && !it.has_whole_beats
                && it.mapped_fields().all(|name| name != "keep")
        };
        if map.side(vectors, true).filter(is_partial).map(|it| it.has_whole_beats = true).count()
            > 0
        {
            readings.push(Reading {
                map,
                words: "whole_beats = true: the module takes whole words only".into(),
            });
        }
        readings
    }

    /// What the map may lack, if the module fails with it.
    pub fn hints(&self, vectors: &Vectors) -> Vec<&'static str> {
        let has_steps = self.sequences.iter().any(|steps| !steps.is_empty());
        let inputs = Vec::from_iter(self.mapped(vectors).filter(|it| it.1.is_input).map(|it| it.0));
        let has = |input: &StreamMap, mark: &str| input.mapped_fields().any(|name| name == mark);
        let hints = [
            (
                !has_steps && inputs.iter().any(|it| has(it, "first") && it.ready.is_some()),
                "`first` stays high while its beat waits for ready. A load pulse is a step: setup = [\"load = 1\"]",
            ),
            (
                !has_steps && inputs.iter().any(|it| has(it, "index") && it.ready.is_none()),
                "packets follow each other at once. If the module is busy between them, add after = [\"wait done\"]",
            ),
            (
                vectors.block == "fft",
                "`fft` is the whole OFDM demodulator, and --pin window=0 moves its window to the CP's end. A bare FFT is the block `dft`",
            ),
        ];
        hints.into_iter().filter_map(|(applies, hint)| applies.then_some(hint)).collect()
    }
}
