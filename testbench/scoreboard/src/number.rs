//! A number in a port map, which may follow the stimulus's constants.

use std::collections::BTreeMap;

use anyhow::{Result, bail};
use serde::Deserialize;

use crate::formula::{evaluate, names};

#[derive(Clone, Debug, Deserialize)]
#[serde(untagged, expecting = "expected a whole number, or a constant's name in quotes")]
pub(crate) enum Number {
    Given(i64),
    Flag(bool),
    Real(f64),
    /// A formula; or for a parameter, a literal of the module's language.
    Text(String),
}

/// The value of one of the module's parameters or generics.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Argument {
    /// A whole number.
    Integer(i64),
    /// A boolean in VHDL, and 0 or 1 in Verilog.
    Flag(bool),
    /// A string, a real number or a based literal, as the module's language writes it.
    Literal(String),
}

impl Number {
    fn literal(&self) -> Option<String> {
        match self {
            Self::Real(value) => Some(format!("{value:?}")),
            Self::Text(text) if text.contains(['\'', '"']) => Some(text.trim().into()),
            _ => None,
        }
    }

    /// The constants that it names.
    pub(crate) fn names(&self) -> Vec<String> {
        match self {
            Self::Text(text) if self.literal().is_none() => names(text),
            _ => Vec::new(),
        }
    }

    pub(crate) fn value(&self, constants: &BTreeMap<String, i64>) -> Result<i64> {
        match self {
            Self::Given(value) => Ok(*value),
            Self::Flag(flag) => Ok((*flag).into()),
            Self::Real(value) => bail!("{value:?} is no whole number"),
            Self::Text(text) => evaluate(text, constants),
        }
    }

    pub(crate) fn argument(&self, constants: &BTreeMap<String, i64>) -> Result<Argument> {
        Ok(match (self, self.literal()) {
            (_, Some(literal)) => Argument::Literal(literal),
            (Self::Flag(flag), _) => Argument::Flag(*flag),
            _ => Argument::Integer(self.value(constants)?),
        })
    }
}
