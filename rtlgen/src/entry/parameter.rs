//! A block's settings and signals, with their types.

use bittrue_golden::{Design, Format};

/// The Q format that a design gives a signal.
pub type FormatOf = fn(&Design) -> Format;

/// What a setting or a signal holds.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Kind {
    /// A whole number from the first of these to the second.
    Integer(i64, i64),
    /// One of these whole numbers.
    OneOf(&'static [usize]),
    /// One of these words.
    Word(&'static [&'static str]),
    /// True or false.
    Flag,
    /// One real number. Without a format it is never quantised.
    Real(Option<FormatOf>),
    /// Hard bits.
    Bits,
    /// Whole numbers, perhaps in rows.
    Integers,
    /// Real numbers.
    Reals(Option<FormatOf>),
    /// Complex numbers, perhaps in rows.
    Complex(Option<FormatOf>),
    /// Records, whose fields its description names.
    Records,
}

/// A named input or output of a block.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Parameter {
    /// Its name in records, or in a folder of vectors.
    pub name: &'static str,
    /// The name of the same values in a folder of vectors, if a record calls them otherwise.
    pub signal: &'static str,
    /// What it holds.
    pub kind: Kind,
    /// What it means, and in which order its values run.
    pub about: &'static str,
    /// Whether a record must have it.
    pub is_required: bool,
}

impl Parameter {
    /// A required one.
    pub const fn new(name: &'static str, kind: Kind, about: &'static str) -> Self {
        Self { name, signal: name, kind, about, is_required: true }
    }

    /// The same, but a record may leave it out.
    pub const fn optional(self) -> Self {
        Self { is_required: false, ..self }
    }

    /// The same signal, as a field of another name.
    pub const fn named(self, name: &'static str) -> Self {
        Self { name, ..self }
    }

    /// The same signal, with another meaning or order.
    pub(crate) const fn described(self, about: &'static str) -> Self {
        Self { about, ..self }
    }

    /// The names of `all`, with the optional ones in brackets.
    pub fn list(all: &[Self]) -> String {
        let name =
            |it: &Self| if it.is_required { it.name.into() } else { format!("[{}]", it.name) };
        Vec::from_iter(all.iter().map(name)).join(" ")
    }

    /// Whether it is one number, word or flag, and no array.
    pub fn is_scalar(&self) -> bool {
        use Kind::{Flag, Integer, OneOf, Real, Word};
        matches!(self.kind, Integer(..) | OneOf(_) | Word(_) | Flag | Real(_))
    }

    /// The format of its numbers in fixed point, if they have one.
    pub fn format(&self, design: &Design) -> Option<Format> {
        match self.kind {
            Kind::Real(format) | Kind::Reals(format) | Kind::Complex(format) => {
                Some(format?(design))
            }
            _ => None,
        }
    }

    /// Its legal values, in words.
    pub fn values(&self, design: &Design) -> String {
        let in_format = |what: &str| match self.format(design) {
            Some(format) => format!("{what}, {}", q_format(format)),
            None => what.into(),
        };
        match self.kind {
            Kind::Integer(i64::MIN, i64::MAX) => "a whole number".into(),
            Kind::Integer(low, i64::MAX) => format!("{low} or more"),
            Kind::Integer(low, high) => format!("{low} to {high}"),
            Kind::OneOf(choices) => one_of(choices),
            Kind::Word(choices) => one_of(choices),
            Kind::Flag => "true or false".into(),
            Kind::Real(_) => in_format("a real number"),
            Kind::Bits => "bits".into(),
            Kind::Integers => "whole numbers".into(),
            Kind::Reals(_) => in_format("real values"),
            Kind::Complex(_) => in_format("complex values"),
            Kind::Records => "records".into(),
        }
    }
}

/// Qm.n, where m counts the sign bit.
fn q_format(format: Format) -> String {
    format!("Q{}.{}", format.bits() - format.fraction_bits(), format.fraction_bits())
}

fn one_of(choices: &[impl ToString]) -> String {
    let mut words = Vec::from_iter(choices.iter().map(ToString::to_string));
    let last = words.pop().unwrap_or_default();
    if words.is_empty() { last } else { format!("{} or {last}", words.join(", ")) }
}
