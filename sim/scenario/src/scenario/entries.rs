//! A scenario's text as a flat list of settings, each with its place.

use bittrue_files::Settings;
use serde::Deserialize;
use serde_json::{Value, json};
use toml::Spanned;
use toml::de::{DeValue, ValueDeserializer};

use crate::Error;

/// One `key = value`. A key is the names of its tables and its own; lists of tables count from 1.
#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub(crate) path: Vec<String>,
    pub(crate) value: Value,
    pub(crate) place: String,
}

impl Entry {
    pub(crate) fn key(&self) -> String {
        self.path.join(".")
    }

    pub(crate) fn refuse(&self, why: impl std::fmt::Display) -> Error {
        Error::at(&self.place, why)
    }

    pub(super) fn is_from_command_line(&self) -> bool {
        self.place.starts_with("--set")
    }

    /// From `--set key=value`. Text needs no quotes, and a list no brackets.
    pub(super) fn from_setting(setting: &str) -> Result<Self, Error> {
        let place = format!("--set {setting}");
        let (key, text) = setting
            .split_once('=')
            .ok_or_else(|| Error::at(&place, "expected key=value, such as snr_db=12"))?;
        let parsed =
            ValueDeserializer::parse(text.trim()).ok().and_then(|it| Value::deserialize(it).ok());
        let value =
            parsed.filter(|value| !value.is_null()).unwrap_or_else(|| match text.contains(',') {
                true => text.trim().trim_matches(['[', ']']).split(',').collect(),
                false => text.into(),
            });
        Ok(Self { path: key.split('.').map(name).collect(), value, place })
    }
}

fn name(text: &str) -> String {
    text.trim().to_lowercase().replace('-', "_")
}

/// The entries of `text`, in its order. A table that stands for something itself, a case or a
/// member of a list, also has an entry whose value is `{}`.
pub(super) fn read(text: &str) -> Result<Vec<Entry>, Error> {
    let settings = Settings::new(text).map_err(|error| Error(error.to_string()))?;
    let table = settings.table();
    let mut entries = Vec::new();
    flatten(
        &settings,
        &[],
        Spanned::new(table.span(), DeValue::Table(table.into_inner())),
        &mut entries,
    )?;
    entries.sort_by_key(|(start, _)| *start);
    let entries: Vec<_> = entries.into_iter().map(|(_, entry)| entry).collect();
    let mut places = std::collections::BTreeMap::new();
    for entry in &entries {
        if let Some(earlier) = places.insert(&entry.path, &entry.place) {
            return Err(entry.refuse(format_args!("{} is already set, in {earlier}", entry.key())));
        }
    }
    Ok(entries)
}

fn flatten(
    settings: &Settings,
    path: &[String],
    value: Spanned<DeValue>,
    entries: &mut Vec<(usize, Entry)>,
) -> Result<(), Error> {
    let start = value.span().start;
    let place = format!("line {}", settings.line(start));
    let below = |part: String| [path, &[part]].concat();
    let is_cases = |path: &[String]| path == ["cases"];
    match value.get_ref() {
        DeValue::Table(table) => {
            if path
                .split_last()
                .is_some_and(|(last, before)| is_cases(before) || last.parse::<usize>().is_ok())
            {
                entries.push((start, Entry { path: path.into(), value: json!({}), place }));
            }
            for (key, value) in table {
                let path = match is_cases(path) {
                    true => below(key.get_ref().to_string()),
                    false => {
                        path.iter().cloned().chain(key.get_ref().split('.').map(name)).collect()
                    }
                };
                flatten(settings, &path, value.clone(), entries)?;
            }
        }
        DeValue::Array(items)
            if !items.is_empty() && items.iter().all(|it| it.get_ref().is_table()) =>
        {
            for (number, item) in (1..).zip(items) {
                flatten(settings, &below(number.to_string()), item.clone(), entries)?;
            }
        }
        _ => {
            let value = Value::deserialize(ValueDeserializer::from(value))
                .map_err(|error| Error::at(&place, error.message()))?;
            entries.push((start, Entry { path: path.into(), value, place }));
        }
    }
    Ok(())
}

/// Sets `path` in `document`, making the tables and lists on the way.
pub(super) fn insert(document: &mut Value, path: &[String], value: Value) {
    let mut place = document;
    for part in path {
        place = match part.parse::<usize>() {
            Ok(number) => {
                let mut items =
                    serde_json::from_value::<Vec<Value>>(place.take()).unwrap_or_default();
                items.resize(items.len().max(number), json!({}));
                *place = items.into();
                &mut place[number - 1]
            }
            Err(_) => &mut place[part],
        };
    }
    if !value.is_object() || place.is_null() {
        *place = value;
    }
}
