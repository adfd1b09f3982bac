//! Dispatches a record to the matching signature of a block's model.

use anyhow::{Result, bail, ensure};
use bittrue_golden::Design;
use serde_json::{Map, Value};

use super::output::{Output, Outputs};
use super::record::Record;
use super::state::Model;
use crate::case::Beats;
use crate::entry::{Entry, Kind, Parameter, Rtl, Settings, Signature, Standalone};
use crate::interface::Port;
use crate::rng::StimulusRng;

impl Model {
    /// The outputs of the first of the block's signatures that `record` has all inputs for.
    pub fn run(&mut self, block: &Entry, record: &Record) -> Result<Outputs> {
        let signatures = block.signatures();
        let missing = |it: &Signature| {
            let is_missing = |input: &&Parameter| input.is_required && !record.has(input.name);
            Vec::from_iter(it.inputs.iter().filter(is_missing).map(|input| input.name))
        };
        let Some(chosen) = signatures.iter().position(|it| missing(it).is_empty()) else {
            let given =
                |it: &&Signature| it.inputs.iter().filter(|input| record.has(input.name)).count();
            let nearest = signatures.iter().rev().max_by_key(given);
            bail!("the field {} is missing", nearest.map_or("of every model", |it| missing(it)[0]));
        };
        signatures[chosen]
            .inputs
            .iter()
            .try_for_each(|input| check_range(input, record, &self.design))?;
        match (block.forms.get(chosen), block.rtl(), block.standalone_block()) {
            (Some(form), ..) => (form.run)(record, self),
            (_, Some(rtl), _) => answer_beats(rtl, &self.design, record),
            (.., Some(block)) => answer_streams(block, record),
            _ => unreachable!("a signature is a form's, the ports' or the streams'"),
        }
    }
}

fn check_range(input: &Parameter, record: &Record, design: &Design) -> Result<()> {
    if let (Kind::Integer(low, high), true) = (input.kind, record.has(input.name)) {
        let (name, value) = (input.name, record.count(input.name)? as i64);
        ensure!(
            (low..=high).contains(&value),
            "{name} is {value}, but must be {}",
            input.values(design)
        );
    }
    Ok(())
}

fn answer_beats(rtl: &Rtl, design: &Design, record: &Record) -> Result<Outputs> {
    let ports = rtl.ports(design);
    let stimulus: Vec<_> =
        ports.inputs.iter().map(|port| beats(port, record)).collect::<Result<_>>()?;
    let names = ports.outputs.iter().map(|port| port.name.to_string());
    Ok(names.zip(rtl.answer(design, &stimulus)?.into_iter().map(rows)).collect())
}

fn answer_streams(block: &dyn Standalone, record: &Record) -> Result<Outputs> {
    let given = block.settings().iter().map(|it| it.name()).filter(|name| record.has(name));
    let given = given.map(|name| Ok((name.into(), record.text(name)?))).collect::<Result<_>>()?;
    let settings = Settings::new(block.settings(), &given)?;
    let ([inputs, outputs], mut stimulus) = (block.streams(&settings)?, Vec::new());
    for input in inputs {
        let values = record.rows(input.name, input.fields.len())?;
        stimulus.push(values.chunks(input.fields.len()).map(Vec::from).collect());
        stimulus.last().into_iter().try_for_each(|beats| input.check(beats))?;
    }
    let answers = block.model(&settings, &stimulus)?.into_iter().map(|it| rows(it.expected));
    Ok(outputs.iter().map(|it| it.name.to_string()).zip(answers).collect())
}

fn rows(beats: Beats) -> Output {
    Output::List(beats.iter().map(|beat| Output::Integers(beat.into())).collect())
}

fn beats(Port { name, stream }: &Port, record: &Record) -> Result<Beats> {
    let fields = Vec::from_iter(stream.layout().map(|(field, ..)| field));
    let values = record.rows(name, fields.len())?;
    for (place, (value, field)) in values.iter().zip(fields.iter().cycle()).enumerate() {
        let (range, beat) = (field.range(), place / fields.len());
        ensure!(
            range.contains(value),
            "{name}[{beat}]: {} is {value}, but must be {} to {}",
            field.name,
            range.start(),
            range.end()
        );
    }
    Ok(values.chunks(fields.len()).map(|beat| beat.iter().copied()).collect())
}

impl Entry {
    /// A record that its model takes. In it, `{"repeat": 3, "of": 1}` stands for `[1, 1, 1]`, which
    /// [`Record::expand_repeats`] writes out.
    pub fn example(&self, design: &Design) -> Record {
        let rows = |beats: &Beats| Value::from_iter(beats.iter().map(Value::from));
        if let Some(block) = self.standalone_block() {
            let (usual, kind) =
                (Settings::new(block.settings(), &[].into()), block.data_kinds()[0]);
            let stimulus =
                usual.and_then(|it| block.stimulus(&it, kind, &mut StimulusRng::new(1, 0)));
            let names = self.field_names().into_iter().map(String::from);
            return Record(names.zip(stimulus.iter().flatten().map(rows)).collect());
        }
        let Some(rtl) = self.rtl().filter(|_| self.forms.is_empty()) else {
            return Record(serde_json::from_str(self.example).unwrap_or_default());
        };
        let sizes = Vec::from_iter(rtl.all_sizes(design).into_iter().take(1));
        let mut cases = rtl.cases(design, &sizes, &mut StimulusRng::new(1, 0));
        // The shortest cases are refusals, which show little.
        cases.sort_by_key(|case| case.beats());
        let stimulus = cases.get(cases.len() / 2).map_or(&[][..], |case| &case.stimulus);
        let names = rtl.ports(design).inputs.into_iter().map(|port| port.name.to_string());
        Record(Map::from_iter(names.zip(stimulus.iter().map(rows))))
    }
}
