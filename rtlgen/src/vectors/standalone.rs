//! Vectors from a case of a standalone block.

use anyhow::{Context, Result};
use serde_json::json;

use super::set::{Case, Recorded, VectorSet};
use super::testbench::Dut;
use crate::case::Beats;
use crate::entry::{Answer, Entry, PlainStream, Settings, Standalone};

/// `values`, with `last` after each beat if the stream has packets.
fn framed<T: Copy + From<u8>>(stream: &PlainStream, values: &[T]) -> Vec<Vec<T>> {
    let beat = |(number, beat): (usize, &[T])| {
        let last = stream.packet.map(|beats| u8::from(number.is_multiple_of(beats)).into());
        beat.iter().copied().chain(last).collect()
    };
    (1..).zip(values.chunks(stream.fields.len())).map(beat).collect()
}

impl VectorSet {
    pub(crate) fn of_standalone(
        (name, block): (&'static str, &dyn Standalone),
        settings: &Settings,
        label: String,
        (stimulus, answers): (Vec<Beats>, Vec<Answer>),
    ) -> Result<Self> {
        let [inputs, outputs] = block.streams(settings)?;
        let stimulus = stimulus.into_iter().map(|expected| Answer { expected, floats: Vec::new() });
        let recorded = |(stream, Answer { expected, floats }): (&PlainStream, Answer)| {
            stream.check(&expected)?;
            Ok(Recorded {
                name: stream.name.into(),
                stream: stream.stream(),
                fraction_bits: None,
                cases: vec![framed(stream, expected.values()).into_iter().collect()],
                floats: framed(stream, &floats).concat(),
            })
        };
        let streams = inputs.iter().chain(&outputs).zip(stimulus.chain(answers)).map(recorded);
        let names = |side: &[PlainStream]| side.iter().map(|it| it.name).collect();
        let Settings { numbers, lists } = settings;
        Ok(Self {
            about: json!({ "constants": numbers, "lists": lists, "block_file": block.is_users() }),
            cases: vec![Case { label, settings: numbers.clone() }],
            streams: streams.collect::<Result<_>>()?,
            blocks: vec![(name, names(&inputs), names(&outputs))],
            dut: Some(Dut::Stub),
            other_files: Vec::new(),
            runs: Vec::new(),
        })
    }

    /// The vectors of a standalone `block` on this stimulus.
    pub fn answering(block: &Entry, settings: &Settings, stimulus: Vec<Beats>) -> Result<Self> {
        let own = block.standalone_block().context("it is no standalone block")?;
        let answers = own.model(settings, &stimulus)?;
        Self::of_standalone((block.name, own), settings, String::new(), (stimulus, answers))
    }

    pub(crate) fn without_floats(mut self) -> Self {
        self.streams.iter_mut().for_each(|it| it.floats.clear());
        self
    }

    pub(crate) fn made_by(mut self, command: &str, seed: u64) -> Self {
        super::merge(&mut self.about, json!({ "command": command, "seed": seed }));
        self
    }
}
