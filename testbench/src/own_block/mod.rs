//! A block that the user describes in a file. docs/reference/own-blocks.md has the format.

mod file;
mod stimulus;

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use bittrue_files::{Limit, parse_numbers, read_text};
use bittrue_rtlgen::entry::{Answer, PlainStream, Setting, Settings, Standalone};
use bittrue_rtlgen::{Beats, Entry, StimulusRng};

use crate::function::{Call, Function, Shape};
use file::{BlockFile, StreamFile};

#[derive(Debug)]
struct OwnBlock {
    file: BlockFile,
    /// Without one, each stream has a file.
    model: Option<Function>,
    /// The values in the file of each input and of each output that has one.
    tables: [Vec<Option<Vec<f64>>>; 2],
}

/// The catalogue's entry for the block that the file at `path` describes. It lasts as long as the program.
pub fn read_block(path: &Path) -> Result<&'static Entry> {
    let read = || -> Result<OwnBlock> {
        let directory =
            path.parent().filter(|it| fs::exists(it).unwrap_or(false)).unwrap_or(Path::new("."));
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let file = BlockFile::parse(&read_text(path, Limit::SETTINGS)?, &stem)?;
        let [inputs, outputs] = file
            .streams
            .each_ref()
            .map(|side| side.iter().map(|it| table(it, directory)).collect::<Result<Vec<_>>>());
        let model = file
            .model
            .as_ref()
            .map(|name| Function::new(name, directory, file.timeout_s))
            .transpose()?;
        let block = OwnBlock { file, model, tables: [inputs?, outputs?] };
        block.streams(&Settings::new(block.settings(), &[].into())?)?;
        Ok(block)
    };
    let block: &OwnBlock = Box::leak(read().with_context(|| path.display().to_string())?.into());
    Ok(Box::leak(Entry::standalone(block.file.name, "A block of the user's own", block).into()))
}

fn table(stream: &StreamFile, directory: &Path) -> Result<Option<Vec<f64>>> {
    let Some(file) = &stream.file else { return Ok(None) };
    let names = Vec::from_iter(stream.fields.iter().map(|(name, _)| *name));
    let text = read_text(&directory.join(file.replace('\\', "/")), Limit::DATA)?;
    let numbers =
        parse_numbers(&text, &names, |columns| columns == names.len()).context(file.clone())?;
    ensure!(
        numbers.columns == names.len(),
        "{file} has {} columns, but {} has the fields {}",
        numbers.columns,
        stream.name,
        names.join(", ")
    );
    Ok(Some(numbers.values))
}

fn shape(stream: &PlainStream) -> Shape {
    let is_complex = stream.fields.iter().map(|it| &*it.name).eq(["re", "im"]);
    Shape { name: stream.name.into(), columns: stream.fields.len(), is_complex }
}

impl OwnBlock {
    fn run_model(
        &self,
        model: &Function,
        settings: &Settings,
        stimulus: &[Beats],
    ) -> Result<Vec<Vec<f64>>> {
        let [inputs, outputs] = self.streams(settings)?;
        let numbers = settings
            .numbers
            .iter()
            .filter(|it| it.0 != "data")
            .map(|(name, &value)| (name.clone(), vec![value], false));
        let lists =
            settings.lists.iter().map(|(name, values)| (name.clone(), values.clone(), true));
        let values =
            stimulus.iter().map(|beats| beats.values().iter().map(|&it| it as f64).collect());
        model.call(&Call {
            settings: numbers.chain(lists).collect(),
            inputs: inputs.iter().map(shape).zip(values).collect(),
            has_codes: true,
            outputs: outputs.iter().map(shape).collect(),
        })
    }
}

impl Standalone for OwnBlock {
    fn settings(&self) -> &[Setting] {
        &self.file.settings
    }

    fn streams(&self, settings: &Settings) -> Result<[Vec<PlainStream>; 2]> {
        let [inputs, outputs] = self
            .file
            .streams
            .each_ref()
            .map(|side| side.iter().map(|it| it.plain(settings)).collect::<Result<_>>());
        Ok([inputs?, outputs?])
    }

    fn data_kinds(&self) -> &[&'static str] {
        if self.tables[0].iter().all(Option::is_some) {
            &["its one stimulus"]
        } else {
            stimulus::KINDS
        }
    }

    fn stimulus(
        &self,
        settings: &Settings,
        kind: &str,
        rng: &mut StimulusRng,
    ) -> Result<Vec<Beats>> {
        let beats = |(stream, table): (&StreamFile, &Option<Vec<f64>>)| match table {
            None => Ok(stimulus::drawn(
                &stream.ranges(settings)?,
                stream.input_beats(settings)?,
                kind,
                rng,
            )),
            Some(values) => match values.iter().find(|value| value.fract() != 0.0) {
                Some(value) => bail!(
                    "the file of {} has {value}, but an input takes integer codes",
                    stream.name
                ),
                None => {
                    Ok(Answer::quantised(values.clone(), stream.fields.len(), |it| it as i64)
                        .expected)
                }
            },
        };
        self.file.streams[0].iter().zip(&self.tables[0]).map(beats).collect()
    }

    /// Values that are not whole numbers are the float reference, and are rounded to the nearest code.
    fn model(&self, settings: &Settings, stimulus: &[Beats]) -> Result<Vec<Answer>> {
        let outputs = match &self.model {
            Some(model) => self.run_model(model, settings, stimulus)?,
            None => self.tables[1].iter().flatten().cloned().collect(),
        };
        let answer = |(stream, values): (&StreamFile, Vec<f64>)| {
            let (name, beats) = (stream.name, values.len() / stream.fields.len());
            let due = stream.beats(settings)?.unwrap_or(beats);
            ensure!(
                beats == due && beats > 0,
                "it gave {beats} beats of {name}, but must give {}",
                due.max(1)
            );
            let is_exact = values.iter().all(|value| value.fract() == 0.0);
            let mut answer = Answer::quantised(values, stream.fields.len(), |it| it.round() as i64);
            answer.floats.retain(|_| !is_exact);
            Ok(answer)
        };
        self.file.streams[1].iter().zip(outputs).map(answer).collect()
    }

    fn keeps_state(&self) -> bool {
        self.file.keeps_state
    }

    fn is_users(&self) -> bool {
        true
    }
}
