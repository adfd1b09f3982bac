//! The inputs of a block, with errors that name the field.

use anyhow::{Context, Result, anyhow, bail, ensure};
use bittrue_golden::downlink::Complex64;
use serde_json::{Map, Value};

use super::output::{Output, Outputs};
use crate::bit_string::from_hex;

/// More than any transport block is given.
pub(crate) const MAX_LENGTH: usize = 1 << 24;

pub struct Record(pub Map<String, Value>);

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

    /// Whether it has a field of this name that is not null.
    pub(crate) fn has(&self, name: &str) -> bool {
        self.0.get(name).is_some_and(|value| !value.is_null())
    }

    /// Writes out each `{"repeat": 3, "of": 1}` as `[1, 1, 1]`, up to 20000 times.
    pub fn expand_repeats(&mut self) {
        fn expand(value: &mut Value) {
            match (value["repeat"].as_u64(), value) {
                (Some(count @ ..=20_000), value) => {
                    *value = vec![value["of"].take(); count as usize].into()
                }
                (_, Value::Array(items)) => items.iter_mut().for_each(expand),
                (_, Value::Object(members)) => members.values_mut().for_each(expand),
                _ => {}
            }
        }
        self.0.values_mut().for_each(expand);
    }

    pub fn keys(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }

    /// The record with `outputs` added, or in the place of its fields of those names.
    pub fn with(self, outputs: Outputs) -> Outputs {
        let mut all: Outputs =
            self.0.into_iter().map(|(key, it)| (key, Output::Plain(it))).collect();
        for (name, output) in outputs {
            match all.iter_mut().find(|(known, _)| *known == name) {
                Some(field) => field.1 = output,
                None => all.push((name, output)),
            }
        }
        all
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

    /// `count` bits, as hex digits or as an array of 0 and 1.
    pub fn bits(&self, name: &str, count: usize) -> Result<Vec<bool>> {
        if let Value::String(text) = self.get(name)? {
            return from_hex(text, count).with_context(|| name.to_string());
        }
        let bits = self.listed_bits(name)?;
        ensure!(bits.len() == count, "{name} has {} bits, but must have {count}", bits.len());
        Ok(bits)
    }

    /// As many bits as the field `count` says, which an array can do without.
    pub fn counted_bits(&self, name: &str, count: &str) -> Result<Vec<bool>> {
        match self.optional(count, Self::count)? {
            None if !self.get(name)?.is_string() => self.listed_bits(name),
            _ => self.bits(name, self.count(count)?),
        }
    }

    fn listed_bits(&self, name: &str) -> Result<Vec<bool>> {
        let bit = |value: &Value| {
            let digit = value.as_f64().filter(|&it| it == 0.0 || it == 1.0);
            value.as_bool().or(digit.map(|it| it == 1.0))
        };
        self.elements(name, "a string of hex digits, or an array of bits", "a bit", bit)
    }

    /// Whole numbers: rows of `width`, or all of those one after another.
    pub(crate) fn rows(&self, name: &str, width: usize) -> Result<Vec<i64>> {
        let whole = |value: &Value| {
            let exact = number(value).filter(|x| x.fract() == 0.0 && x.abs() < 9e15);
            exact.map(|x| x as i64).or(value.as_bool().map(i64::from))
        };
        if !self.get(name)?[0].is_array() {
            let values = self.elements(name, "an array of beats", "a whole number", whole)?;
            let count = values.len();
            ensure!(
                count.is_multiple_of(width),
                "{name} has {count} values, but a beat has {width}"
            );
            return Ok(values);
        }
        let row = |row: &Value| {
            row.as_array()
                .filter(|it| it.len() == width)?
                .iter()
                .map(whole)
                .collect::<Option<Vec<_>>>()
        };
        Ok(self
            .elements(name, "an array of beats", &format!("a beat of {width} whole numbers"), row)?
            .concat())
    }

    /// An array of `[re, im]`.
    pub fn complex(&self, name: &str) -> Result<Vec<Complex64>> {
        self.elements(name, "an array", "a complex value [re, im]", |value| {
            match &value.as_array()?[..] {
                [re, im] => Some(Complex64::new(number(re)?, number(im)?)),
                _ => None,
            }
        })
    }

    /// `whole` and `each` are the words for what the array and its elements must be.
    fn elements<T>(
        &self,
        name: &str,
        whole: &str,
        each: &str,
        read: impl Fn(&Value) -> Option<T>,
    ) -> Result<Vec<T>> {
        let values =
            self.get(name)?.as_array().with_context(|| format!("{name} must be {whole}"))?;
        let read = |(index, value): (usize, &Value)| {
            read(value).with_context(|| {
                format!("{name}[{index}] is {:.60}, not {each}", value.to_string())
            })
        };
        values.iter().enumerate().map(read).collect()
    }

    /// An array of numbers, in which "inf" and "-inf" stand for certain bits.
    pub fn numbers(&self, name: &str) -> Result<Vec<f64>> {
        self.elements(name, "an array of numbers", "a number", number)
    }
}

fn number(value: &Value) -> Option<f64> {
    value.as_f64().or_else(|| value.as_str()?.trim().parse().ok()).filter(|x: &f64| !x.is_nan())
}
