//! What a block gives. It keeps its type until it becomes JSON, or a NumPy array.

use crate::to_hex;
use bittrue_golden::Llr;
use bittrue_golden::downlink::{Complex64, Signal};
use serde_json::{Value, json};

pub type Outputs = Vec<(String, Output)>;

#[derive(Clone, Debug)]
pub enum Output {
    /// A number, a flag, a word, or nothing.
    Plain(Value),
    Bits(Vec<bool>),
    Integers(Vec<i64>),
    Singles(Vec<f32>),
    Reals(Vec<f64>),
    Complex(Vec<Complex64>),
    List(Vec<Output>),
    Record(Outputs),
}

/// `Outputs` from names, and from values that convert.
macro_rules! outputs {
    ($($name:literal: $value:expr),* $(,)?) => {
        vec![$(($name.to_string(), $crate::model::Output::from($value))),*]
    };
}

macro_rules! conversions {
    ($($kind:ty => $convert:expr;)*) => {$(
        impl From<$kind> for Output {
            fn from(value: $kind) -> Self {
                $convert(value)
            }
        }
    )*};
}

fn plain(value: impl Into<Value>) -> Output {
    Output::Plain(value.into())
}

conversions! {
    bool => plain;
    u16 => plain;
    u32 => plain;
    usize => plain;
    i64 => plain;
    f64 => plain;
    &str => plain;
    Vec<bool> => Self::Bits;
    Vec<f32> => Self::Singles;
    Vec<usize> => |all: Vec<usize>| Self::Integers(all.into_iter().map(|it| it as i64).collect());
    Vec<Llr> => |all: Vec<Llr>| Self::Integers(all.into_iter().map(|it| it.code().into()).collect());
    Vec<Output> => Self::List;
    Signal => |signal| Self::from(&signal);
}

/// A fixed stage's values are its codes, exactly, in real units.
impl From<&Signal> for Output {
    fn from(signal: &Signal) -> Self {
        if signal.is_complex() {
            Self::Complex(signal.complex())
        } else {
            Self::Reals(signal.reals())
        }
    }
}

impl<T: Into<Output>> From<Option<T>> for Output {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Plain(Value::Null), Into::into)
    }
}

impl From<Output> for Value {
    fn from(output: Output) -> Self {
        match output {
            Output::Plain(value) => value,
            Output::Bits(bits) => to_hex(&bits).into(),
            Output::Integers(integers) => integers.into(),
            // The shortest decimal that is this single; JSON has no infinity, so that stays text.
            Output::Singles(singles) => {
                let texts = singles.iter().map(f32::to_string);
                texts.map(|text| text.parse().unwrap_or(Self::String(text))).collect()
            }
            Output::Reals(reals) => reals.into(),
            Output::Complex(values) => values.iter().map(|it| json!([it.re, it.im])).collect(),
            Output::List(items) => items.into_iter().collect(),
            Output::Record(members) => members.into_iter().collect(),
        }
    }
}
