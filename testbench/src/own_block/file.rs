//! The text of a block file.

use std::ops::RangeInclusive;

use anyhow::{Context, Result, bail, ensure};
use bittrue_files::suggestion;
use bittrue_rtlgen::Field;
use bittrue_rtlgen::entry::{Kind, PlainStream, Setting, Settings};
use bittrue_scoreboard::{Keys, STREAM_KEYS, evaluate};
use toml::de::{DeTable, DeValue};
use toml::{Table, Value};

use crate::function::TIMEOUT_S;

/// The version of the format that this release reads.
const FORMAT: u32 = 1;
const KEYS: [&str; 8] =
    ["format", "name", "model", "timeout", "keeps_state", "settings", "inputs", "outputs"];
/// The beats of an input in one case, unless the file says otherwise, and at most.
const BEATS: [usize; 2] = [512, 1 << 22];
/// A value passes to and from the model as a double.
const MAX_BITS: i64 = 52;
/// Of a setting with more values, only some are tried.
const MAX_TRIED: usize = 64;

#[derive(Debug)]
pub(super) struct BlockFile {
    pub(super) name: &'static str,
    pub(super) model: Option<String>,
    pub(super) timeout_s: u32,
    pub(super) keeps_state: bool,
    pub(super) settings: Vec<Setting>,
    /// The inputs and the outputs.
    pub(super) streams: [Vec<StreamFile>; 2],
}

#[derive(Debug)]
pub(super) struct StreamFile {
    pub(super) name: &'static str,
    pub(super) file: Option<String>,
    beats: Option<String>,
    packet: Option<String>,
    /// Each with its format.
    pub(super) fields: Vec<(&'static str, String)>,
}

/// A name that can also be one in Verilog, in Python and in a port map.
fn name(text: &str, reserved: &[&str]) -> Result<&'static str> {
    let name = text.trim().to_lowercase();
    let is_plain =
        name.len() < 64 && name.chars().all(|it| it.is_ascii_alphanumeric() || it == '_');
    ensure!(
        is_plain && name.starts_with(char::is_alphabetic),
        "{text:?} is no name; use letters, digits and _"
    );
    ensure!(!reserved.contains(&&*name), "the name {name} is reserved; choose another");
    Ok(name.leak())
}

fn formula(keys: &mut Keys, key: &str) -> Result<Option<String>> {
    Ok(keys.take::<Value>(key)?.map(|it| it.as_str().map_or_else(|| it.to_string(), String::from)))
}

/// Where the key at `path` is in its text.
fn place(table: &DeTable, path: &[&str]) -> Option<usize> {
    let (key, value) =
        table.iter().find(|(key, _)| key.get_ref().trim().eq_ignore_ascii_case(path[0]))?;
    match (value.get_ref(), &path[1..]) {
        (DeValue::Table(inner), rest @ [_, ..]) => place(inner, rest),
        _ => Some(key.span().start),
    }
}

impl BlockFile {
    /// Its name is `usual_name` unless it gives one.
    pub(super) fn parse(text: &str, usual_name: &str) -> Result<Self> {
        let mut keys = Keys::parse(text)?;
        let format = keys.take("format")?.unwrap_or(FORMAT);
        ensure!(
            (1..=FORMAT).contains(&format),
            "format is {format}, but this release reads format {FORMAT}"
        );
        let mut tables = |key: &str| Keys::new(keys.take(key)?.unwrap_or_default()).map(Keys::rest);
        let settings = tables("settings")?.into_iter().map(|(name, value)| {
            setting(&name, value).with_context(|| format!("[settings]: {name}"))
        });
        let settings = settings.collect::<Result<_>>()?;
        let [inputs, outputs] = ["inputs", "outputs"].map(|side| {
            let stream = |(name, table): (String, Value)| {
                StreamFile::parse(&name, table).with_context(|| format!("[{side}.{name}]"))
            };
            tables(side)?.into_iter().map(stream).collect::<Result<Vec<_>>>()
        });
        let mut file = Self {
            name: name(
                &keys.take("name")?.unwrap_or(usual_name.replace(['-', ' ', '.'], "_")),
                &[],
            )?,
            model: keys.take("model")?,
            timeout_s: keys.take("timeout")?.unwrap_or(TIMEOUT_S).max(1),
            keeps_state: keys.take("keeps_state")?.unwrap_or(true),
            settings,
            streams: [inputs?, outputs?],
        };
        // A table forgets the order of its keys, in which the model takes and gives them.
        let settings = bittrue_files::Settings::new(text)?;
        let top = settings.table();
        for (side, streams) in ["inputs", "outputs"].into_iter().zip(&mut file.streams) {
            streams.sort_by_key(|stream| place(top.get_ref(), &[side, stream.name]));
            for StreamFile { name, fields, .. } in streams {
                fields.sort_by_key(|(field, _)| place(top.get_ref(), &[side, name, field]));
            }
        }
        if let Some((key, _)) = keys.rest().first() {
            bail!("there is no key {key:?}; {}", suggestion(key, "keys", &KEYS));
        }
        file.check().map(|()| file)
    }

    fn check(&self) -> Result<()> {
        let [inputs, outputs] = &self.streams;
        ensure!(!outputs.is_empty(), "it has no output; add a table such as [outputs.result]");
        ensure!(
            outputs.iter().all(|output| inputs.iter().all(|it| it.name != output.name)),
            "an input and an output have one name"
        );
        match self.model {
            Some(_) => ensure!(
                outputs.iter().all(|it| it.file.is_none()),
                "with a model, an output has no file"
            ),
            None => ensure!(
                self.streams.iter().flatten().all(|it| it.file.is_some()),
                "give a model, or a file for each stream"
            ),
        }
        Ok(())
    }
}

/// A number or a list is a constant. With `values` or `range`, the stimulus can vary it.
fn setting(text: &str, value: Value) -> Result<Setting> {
    let (name, any) = (name(text, &["data"])?, Kind::Integer(-1 << MAX_BITS, 1 << MAX_BITS));
    let Value::Table(table) = value else {
        return Ok(Setting::new(
            name,
            if value.is_array() { Kind::Integers } else { any },
            value.to_string().leak(),
            "",
        ));
    };
    let mut keys = Keys::new(table)?;
    let mut tried: Vec<i64> =
        match (keys.take("values")?, keys.take::<[i32; 2]>("range")?.map(|it| it.map(i64::from))) {
            (Some(values), None) => values,
            (None, Some([low, high])) if high - low < MAX_TRIED as i64 => (low..=high).collect(),
            (None, Some([low, high])) => {
                let spread = (0..=16).map(|step| low + (high - low) * step / 16);
                let near_powers = (0..31).flat_map(|power| [(1 << power) - 1, 1 << power]);
                spread.chain(near_powers).filter(|it| (low..=high).contains(it)).collect()
            }
            _ => bail!("give either values = [1, 2, 4] or range = [0, 7]"),
        };
    let usual = keys.take("usual")?.or(tried.first().copied()).context("it has no value")?;
    ensure!(keys.rest().is_empty(), "its keys are values, range and usual");
    tried.push(usual);
    tried.sort_unstable();
    tried.dedup();
    Ok(Setting::new(
        name,
        Kind::Integer(tried[0], tried[tried.len() - 1]),
        usual.to_string().leak(),
        "",
    )
    .tried_at(tried.leak()))
}

impl StreamFile {
    fn parse(text: &str, table: Value) -> Result<Self> {
        let mut keys =
            Keys::new(table.try_into::<Table>().ok().context("it must be a table of fields")?)?;
        let (file, beats, packet) =
            (keys.take("file")?, formula(&mut keys, "beats")?, formula(&mut keys, "packet")?);
        let reserved = [&STREAM_KEYS[..], &["first", "last", "index", "keep"]].concat();
        let field = |(field, format): (String, Value)| {
            Ok((
                name(&field, &reserved)?,
                format
                    .as_str()
                    .with_context(|| format!("{field} needs a format in quotes"))?
                    .to_lowercase(),
            ))
        };
        let fields: Vec<_> = keys.rest().into_iter().map(field).collect::<Result<_>>()?;
        ensure!(!fields.is_empty(), "it has no field; add one such as value = \"signed 12\"");
        Ok(Self {
            name: name(
                text,
                &["trace", "stimulus", "settings", "tie", "pin", "parameters", "ram"],
            )?,
            file,
            beats,
            packet,
            fields,
        })
    }

    fn count(
        &self,
        key: &str,
        formula: &Option<String>,
        settings: &Settings,
    ) -> Result<Option<usize>> {
        let place = || format!("{key} of {}", self.name);
        let count = formula
            .as_ref()
            .map(|it| evaluate(it, &settings.numbers))
            .transpose()
            .with_context(place)?;
        ensure!(
            count.is_none_or(|it| (1..=BEATS[1] as i64).contains(&it)),
            "{} must lie from 1 to {}",
            place(),
            BEATS[1]
        );
        Ok(count.map(|it| it as usize))
    }

    /// The beats of a case, if the file gives them.
    pub(super) fn beats(&self, settings: &Settings) -> Result<Option<usize>> {
        self.count("beats", &self.beats, settings)
    }

    pub(super) fn input_beats(&self, settings: &Settings) -> Result<usize> {
        let packet = self.count("packet", &self.packet, settings)?;
        Ok(self
            .beats(settings)?
            .unwrap_or(packet.map_or(BEATS[0], |it| it * (BEATS[0] / it).max(3))))
    }

    /// The values of each field.
    pub(super) fn ranges(&self, settings: &Settings) -> Result<Vec<RangeInclusive<i64>>> {
        let range = |format: &str| {
            let number = |text: &str| evaluate(text, &settings.numbers);
            let bits = |text: &str| {
                number(text).and_then(|it| {
                    Some(it)
                        .filter(|it| (1..=MAX_BITS).contains(it))
                        .context("a field has 1 to 52 bits")
                })
            };
            Ok(match (format.trim().split_once(' '), format.split_once(':')) {
                _ if format.trim() == "bit" => 0..=1,
                (Some(("signed", width)), _) => {
                    bits(width).map(|it| -1 << (it - 1)..=(1 << (it - 1)) - 1)?
                }
                (Some(("unsigned", width)), _) => 0..=(1 << bits(width)?) - 1,
                (_, Some((low, high))) => number(low)?..=number(high)?,
                _ => bail!(
                    "{format:?} is no format; write \"signed 12\", \"unsigned 8\", \"bit\" or a range such as \"-31:31\""
                ),
            })
        };
        let checked = |(name, format): &(&str, String)| {
            let fits = |it: &RangeInclusive<i64>| {
                !it.is_empty() && *it.start() >= -1 << MAX_BITS && *it.end() < 1 << MAX_BITS
            };
            let range = range(format)
                .and_then(|it| Some(it).filter(fits).context("its range is empty or too wide"));
            range.with_context(|| format!("{name} of {}", self.name))
        };
        self.fields.iter().map(checked).collect()
    }

    pub(super) fn plain(&self, settings: &Settings) -> Result<PlainStream> {
        let field = |((name, _), range): (&(&'static str, String), RangeInclusive<i64>)| {
            let bits = i64::BITS - (*range.end()).max(!range.start()).max(0).leading_zeros();
            if *range.start() < 0 {
                Field::signed(name, bits + 1)
            } else {
                Field::unsigned(name, bits.max(1))
            }
        };
        let fields = self.fields.iter().zip(self.ranges(settings)?).map(field).collect();
        Ok(PlainStream::new(self.name, fields, self.count("packet", &self.packet, settings)?))
    }
}
