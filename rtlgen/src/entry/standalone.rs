//! A block that makes its own stimulus, and is neither a part of a chain nor has RTL.

use std::collections::BTreeMap;
use std::fmt::Debug;

use anyhow::{Context, Result, bail, ensure};
use bittrue_files::suggestion;
use bittrue_golden::Design;

use super::parameter::{Kind, Parameter};
use crate::case::Beats;
use crate::coverage::{Bin, Constants, Coverpoint};
use crate::interface::{Field, Stream};
use crate::rng::StimulusRng;

/// The name under which the kind of data is a setting.
pub(crate) const DATA: &str = "data";

/// The model and the stimulus of a bare block, or of one that the user describes.
pub trait Standalone: Debug + Sync {
    /// Its settings.
    fn settings(&self) -> &[Setting];

    /// Its inputs and its outputs. Settings that do not go together are an error.
    fn streams(&self, settings: &Settings) -> Result<[Vec<PlainStream>; 2]>;

    /// The kinds of data that its stimulus has. The first is like noise.
    fn data_kinds(&self) -> &[&'static str];

    /// The beats of each input, with data of this kind.
    fn stimulus(
        &self,
        settings: &Settings,
        kind: &str,
        rng: &mut StimulusRng,
    ) -> Result<Vec<Beats>>;

    /// Each output's answer to `stimulus`, from a reset.
    fn model(&self, settings: &Settings, stimulus: &[Beats]) -> Result<Vec<Answer>>;

    /// Whether its outputs depend on earlier packets, so that each case needs a reset before it.
    fn keeps_state(&self) -> bool;

    /// Whether it was read from the user's file.
    fn is_users(&self) -> bool {
        false
    }
}

/// One setting of a standalone block.
#[derive(Clone, Copy, Debug)]
pub struct Setting {
    pub(crate) parameter: Parameter,
    pub(crate) usual: &'static str,
    pub(crate) tried: &'static [i64],
}

impl Setting {
    /// It has the `usual` value, as a user would write it, unless it is set.
    pub const fn new(
        name: &'static str,
        kind: Kind,
        usual: &'static str,
        about: &'static str,
    ) -> Self {
        Self { parameter: Parameter::new(name, kind, about).optional(), usual, tried: &[] }
    }

    /// With the values that the stimulus tries, if a port map exposes it.
    pub const fn tried_at(self, tried: &'static [i64]) -> Self {
        Self { tried, ..self }
    }

    pub(crate) fn name(&self) -> &'static str {
        self.parameter.name
    }

    pub(crate) fn allows(&self, value: i64) -> bool {
        match self.parameter.kind {
            Kind::Integer(low, high) => (low..=high).contains(&value),
            Kind::OneOf(choices) => choices.iter().any(|&it| it as i64 == value),
            Kind::Word(words) => (0..words.len() as i64).contains(&value),
            Kind::Flag => (0..2).contains(&value),
            _ => true,
        }
    }

    /// Its value among `settings`, as a user would write it.
    pub(crate) fn text(&self, settings: &Settings) -> String {
        match (self.parameter.kind, settings.lists.get(self.name())) {
            (_, Some(list)) => format!("{list:?}").replace(", ", " "),
            (Kind::Word(words), _) => words[settings.count(self.name())].into(),
            _ => settings.numbers[self.name()].to_string(),
        }
    }

    /// A word stands for its place in the list.
    fn parse(&self, text: &str) -> Result<Vec<i64>> {
        let words = match self.parameter.kind {
            Kind::Word(words) => words,
            Kind::Flag => &["false", "true"],
            _ => &[],
        };
        let value = |word: &str| {
            let place =
                words.iter().position(|it| it.eq_ignore_ascii_case(&word.replace('-', "_")));
            let whole = word.parse::<f64>().ok().filter(|it| it.fract() == 0.0 && it.abs() < 9e15);
            place.map(|it| it as i64).or(whole.map(|it| it as i64)).filter(|&it| self.allows(it))
        };
        let parts = text.split(|it: char| it.is_whitespace() || ",;[]".contains(it));
        match parts.filter(|it| !it.is_empty()).map(value).collect::<Option<Vec<_>>>() {
            Some(all) if all.len() == 1 || all.len() > 1 && !self.parameter.is_scalar() => Ok(all),
            _ => {
                let allowed = self.parameter.values(&Design::default());
                bail!("{} is {text}, but must be {allowed}", self.name())
            }
        }
    }
}

/// A value for each setting of a standalone block.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// Those that are one number. A word has its place in its list, and a flag is 0 or 1.
    pub numbers: Constants,
    /// Those that are lists.
    pub lists: BTreeMap<String, Vec<i64>>,
}

impl Settings {
    /// The values that are `given` as text, and the usual ones for the rest.
    pub fn new(all: &[Setting], given: &BTreeMap<String, String>) -> Result<Self> {
        let names = Vec::from_iter(all.iter().map(Setting::name));
        for name in given.keys() {
            let hint = || suggestion(name, "settings", &names);
            ensure!(names.contains(&&**name), "there is no setting {name}; {}", hint());
        }
        let mut settings = Self::default();
        for setting in all {
            let name = setting.name();
            let values = setting.parse(given.get(name).map_or(setting.usual, String::as_str))?;
            match setting.parameter.is_scalar() {
                true => drop(settings.numbers.insert(name.into(), values[0])),
                false => drop(settings.lists.insert(name.into(), values)),
            }
        }
        Ok(settings)
    }

    pub(crate) fn count(&self, name: &str) -> usize {
        self.numbers[name] as usize
    }

    pub(crate) fn bits(&self, name: &str) -> u32 {
        self.numbers[name] as u32
    }

    pub(crate) fn is_on(&self, name: &str) -> bool {
        self.numbers[name] != 0
    }
}

/// A stream without a handshake of its own.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PlainStream {
    /// Its name in vectors and port maps.
    pub name: &'static str,
    /// What a beat holds.
    pub fields: Vec<Field>,
    /// The beats of a packet, if a case has several.
    pub packet: Option<usize>,
}

impl PlainStream {
    /// In packets of so many beats, or else in one.
    pub fn new(name: &'static str, fields: Vec<Field>, packet: Option<usize>) -> Self {
        Self { name, fields, packet }
    }

    /// Its fields, all on one port, and then `last` if it has packets.
    pub(crate) fn stream(&self) -> Stream {
        let fields = self.fields.iter().cloned().chain(self.packet.map(|_| Field::flag("last")));
        Stream { valid: None, ..Stream::output(fields.map(|it| it.on("data"))) }
    }

    /// Refuses a value that its field cannot hold.
    pub fn check(&self, beats: &Beats) -> Result<()> {
        for (beat, values) in beats.iter().enumerate() {
            for (value, field) in values.iter().zip(&self.fields) {
                let (range, name) = (field.range(), &field.name);
                let (low, high) = (range.start(), range.end());
                ensure!(
                    range.contains(value),
                    "{name} of {} is {value} in beat {beat}, but must be {low} to {high}",
                    self.name
                );
            }
        }
        ensure!(!beats.is_empty(), "{} has no beat", self.name);
        let is_whole = |packet: &usize| beats.len().is_multiple_of(*packet);
        Some(self.packet.unwrap_or(1)).filter(is_whole).map(drop).with_context(|| {
            format!("the {} beats of {} are not whole packets", beats.len(), self.name)
        })
    }
}

/// What a model gives on one output.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Answer {
    /// The bit-exact beats.
    pub expected: Beats,
    /// The same values without rounding or saturation, in LSBs; or none.
    pub floats: Vec<f64>,
}

impl Answer {
    /// Beats of `width` values each, which `quantise` makes of the `floats`.
    pub fn quantised(floats: Vec<f64>, width: usize, quantise: impl Fn(f64) -> i64) -> Self {
        let beats = floats.chunks(width).map(|beat| beat.iter().map(|&it| quantise(it)));
        Self { expected: beats.collect(), floats }
    }
}

/// A coverpoint for each setting that the stimulus can vary, and one for the kinds of data.
pub(crate) fn coverpoints(block: &dyn Standalone) -> Vec<Coverpoint> {
    let varied = block.settings().iter().filter(|it| !it.tried.is_empty());
    let points = varied.map(|it| Coverpoint::setting(it.name(), Bin::each(it.tried.to_vec())));
    points.chain([Coverpoint::setting(DATA, Bin::labelled(block.data_kinds()))]).collect()
}

/// Its inputs and outputs with the usual settings, as the fields of its model.
pub(crate) fn stream_parameters(block: &dyn Standalone) -> [Vec<Parameter>; 2] {
    let about = "One row per beat, with the stream's fields in order, as integer codes";
    let parameter = |it: PlainStream| Parameter::new(it.name, Kind::Integers, about);
    usual_streams(block).map(|side| side.into_iter().map(parameter).collect())
}

pub(crate) fn usual_streams(block: &dyn Standalone) -> [Vec<PlainStream>; 2] {
    let usual = Settings::new(block.settings(), &BTreeMap::new());
    usual.and_then(|it| block.streams(&it)).unwrap_or_default()
}
