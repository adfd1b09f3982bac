//! The keys of a TOML table, in any letter case.

use std::collections::BTreeMap;

use anyhow::{Context, Result, anyhow, ensure};
use bittrue_files::Settings;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use toml::de::Deserializer;
use toml::{Table, Value};

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected text in quotes, or a list of such")]
pub(crate) enum Texts {
    One(String),
    Several(Vec<String>),
}

impl From<Texts> for Vec<String> {
    fn from(texts: Texts) -> Self {
        match texts {
            Texts::One(text) => vec![text],
            Texts::Several(texts) => texts,
        }
    }
}

/// The keys of a table that are not yet read. Their letter case does not count.
#[derive(Debug)]
pub struct Keys(Table);

impl Keys {
    /// Those of a settings file, in any of the forms that the toolkit reads.
    pub fn parse(text: &str) -> Result<Self> {
        Self::new(Table::deserialize(Deserializer::from(Settings::new(text)?.table()))?)
    }

    /// Those of `table`.
    pub fn new(table: Table) -> Result<Self> {
        let mut keys = Table::new();
        for (key, value) in table {
            ensure!(
                keys.insert(key.trim().to_lowercase(), value).is_none(),
                "{key} is given twice"
            );
        }
        Ok(Self(keys))
    }

    /// Those that are left, each with its value.
    pub fn rest(self) -> Vec<(String, Value)> {
        self.0.into_iter().collect()
    }

    pub(crate) fn has_table(&self, key: &str) -> bool {
        self.0.get(key).is_some_and(Value::is_table)
    }

    pub(crate) fn names(&self) -> Vec<String> {
        self.0.keys().cloned().collect()
    }

    /// Reads one, if it is there.
    pub fn take<T: DeserializeOwned>(&mut self, key: &str) -> Result<Option<T>> {
        let value = self.0.remove(key).map(Value::try_into).transpose();
        value.map_err(|error| anyhow!("{key}: {}", error.message().trim_end()))
    }

    pub(crate) fn texts(&mut self, key: &str) -> Result<Vec<String>> {
        Ok(self.take::<Texts>(key)?.map(Vec::from).unwrap_or_default())
    }

    pub(crate) fn required(&mut self, key: &str) -> Result<String> {
        self.take(key)?.with_context(|| format!("{key} is missing"))
    }

    /// Each value as a user would write it on the command line.
    pub(crate) fn plain(self) -> BTreeMap<String, String> {
        self.0.into_iter().map(|(name, value)| (name, listed(&value))).collect()
    }

    /// Which of `words` the key has. The first is the default.
    pub(crate) fn choice(&mut self, key: &str, words: &[&str]) -> Result<usize> {
        let word = self.take::<String>(key)?.unwrap_or(words[0].into());
        let choice = words.iter().position(|known| known.eq_ignore_ascii_case(word.trim()));
        choice
            .with_context(|| format!("{key} is {word:?}, but must be one of {}", words.join(", ")))
    }
}

/// A value as a user would write it on the command line.
pub(crate) fn listed(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Array(all) => Vec::from_iter(all.iter().map(listed)).join(","),
        other => other.to_string(),
    }
}
