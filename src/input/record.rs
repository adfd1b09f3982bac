//! One JSON object of `model`'s input, with errors that name the field.

use anyhow::{Context, Result, anyhow, bail, ensure};
use serde_json::{Map, Value};

use super::bit_string::from_hex;

/// More than any transport block is given.
const MAX_LENGTH: usize = 10_000_000;

pub struct Record(Map<String, Value>);

impl Record {
    /// A key in another letter case is taken for the one of `names` that it spells.
    pub fn parse(line: &str, names: &[&str]) -> Result<Self> {
        let members = match serde_json::from_str(line) {
            Ok(Value::Object(members)) => members,
            Ok(_) => bail!("expected one JSON object on each line"),
            Err(error) => {
                let cause = error.to_string().replace(" at line 1 column", " at column");
                bail!("{cause}; a line must be one whole JSON object, with \"inf\" for infinity")
            }
        };
        let spelt = |key: &str| {
            let exact = names.iter().find(|&&name| name == key);
            exact
                .or_else(|| names.iter().find(|name| name.eq_ignore_ascii_case(key.trim())))
                .map_or(key, |name| name)
                .to_string()
        };
        let mut record = Map::new();
        for (key, value) in members {
            if record.insert(spelt(&key), value).is_some() {
                bail!("{} is given twice", spelt(&key));
            }
        }
        Ok(Self(record))
    }

    pub fn keys(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }

    /// The record with the members of `results` added or replaced.
    pub fn with(mut self, results: Value) -> Value {
        if let Value::Object(results) = results {
            self.0.extend(results);
        }
        self.0.into()
    }

    /// `read` of the field, or `None` if it is absent or null.
    pub fn optional<T>(
        &self,
        name: &str,
        read: impl FnOnce(&Self, &str) -> Result<T>,
    ) -> Result<Option<T>> {
        self.0.get(name).filter(|value| !value.is_null()).map(|_| read(self, name)).transpose()
    }

    fn get(&self, name: &str) -> Result<&Value> {
        self.0.get(name).ok_or_else(|| anyhow!("the field {name} is missing"))
    }

    pub fn count(&self, name: &str) -> Result<usize> {
        let value = self.get(name)?;
        // MATLAB and spreadsheets write 40 as 40.0 or "40". A double holds 53 bits exactly.
        let whole = number(value).filter(|x| x.fract() == 0.0 && (0.0..9e15).contains(x));
        whole
            .map(|x| x as usize)
            .ok_or_else(|| anyhow!("{name} is {value}, but must be a whole number from 0 up"))
    }

    /// A count of things that are to be made.
    pub fn length(&self, name: &str) -> Result<usize> {
        let length = self.count(name)?;
        ensure!(length <= MAX_LENGTH, "{name} is {length}, but must be at most {MAX_LENGTH}");
        Ok(length)
    }

    pub fn real(&self, name: &str) -> Result<f64> {
        number(self.get(name)?)
            .filter(|real| real.is_finite())
            .ok_or_else(|| anyhow!("{name} must be a number"))
    }

    /// `read` of each element of an array, which it finds under the name `item`.
    pub fn each<T>(&self, name: &str, read: impl Fn(&Self, &str) -> Result<T>) -> Result<Vec<T>> {
        let items = self.get(name)?.as_array().ok_or_else(|| anyhow!("{name} must be an array"))?;
        let one = |(index, item): (usize, &Value)| {
            read(&Self(Map::from_iter([("item".into(), item.clone())])), "item")
                .with_context(|| format!("{name}[{index}]"))
        };
        items.iter().enumerate().map(one).collect()
    }

    pub fn object(&self, name: &str) -> Result<Self> {
        self.get(name)?
            .as_object()
            .cloned()
            .map(Self)
            .ok_or_else(|| anyhow!("{name} must be an object"))
    }

    pub fn text(&self, name: &str) -> Result<String> {
        Ok(match self.get(name)? {
            Value::String(text) => text.clone(),
            other => other.to_string(),
        })
    }

    pub fn flag(&self, name: &str) -> Result<bool> {
        self.get(name)?.as_bool().ok_or_else(|| anyhow!("{name} must be true or false"))
    }

    pub fn bits(&self, name: &str, count: usize) -> Result<Vec<bool>> {
        let text = self
            .get(name)?
            .as_str()
            .ok_or_else(|| anyhow!("{name} must be a string of hex digits"))?;
        from_hex(text, count).with_context(|| name.to_string())
    }

    /// An array of numbers, in which "inf" and "-inf" stand for certain bits.
    pub fn numbers(&self, name: &str) -> Result<Vec<f64>> {
        let values = self
            .get(name)?
            .as_array()
            .ok_or_else(|| anyhow!("{name} must be an array of numbers"))?;
        let read = |(index, value)| {
            number(value).ok_or_else(|| anyhow!("{name}[{index}] is {value}, not a number"))
        };
        values.iter().enumerate().map(read).collect()
    }
}

fn number(value: &Value) -> Option<f64> {
    value.as_f64().or_else(|| value.as_str()?.trim().parse().ok()).filter(|x: &f64| !x.is_nan())
}
