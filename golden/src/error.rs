//! Errors from validating the model's inputs.

/// An input that the model rejects. Values are checked once, when their type is constructed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A code block size that is not in TS 36.212 Table 5.1.3-3.
    #[error("LTE has no block size {size}; {}", nearest(*below, *above))]
    BlockSize {
        /// The size asked for.
        size: usize,
        /// The next legal size down.
        below: Option<usize>,
        /// The next legal size up.
        above: Option<usize>,
    },
    /// A parameter outside its range.
    #[error("{name} is {value}, but must be {allowed}")]
    Parameter {
        /// The parameter, spelt as in a design file or a record.
        name: &'static str,
        /// What was given.
        value: String,
        /// What is accepted.
        allowed: String,
    },
    /// Parameters that are legal alone, but not together.
    #[error("{0}")]
    Conflict(String),
}

impl Error {
    pub(crate) fn parameter(
        name: &'static str,
        value: impl ToString,
        allowed: impl ToString,
    ) -> Self {
        Self::Parameter { name, value: value.to_string(), allowed: allowed.to_string() }
    }
}

/// `value` if it lies in `low..=high`.
pub(crate) fn in_range<T>(name: &'static str, value: T, low: T, high: T) -> Result<T, Error>
where
    T: PartialOrd + std::fmt::Display,
{
    if low <= value && value <= high {
        Ok(value)
    } else {
        Err(Error::parameter(name, value, format!("{low} to {high}")))
    }
}

/// A `Conflict` that says `rule`, unless it `holds`.
pub(crate) fn require(holds: bool, rule: &str) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::Conflict(rule.into())) }
}

fn nearest(below: Option<usize>, above: Option<usize>) -> String {
    match (below, above) {
        (Some(below), Some(above)) => format!("the nearest are {below} and {above}"),
        (Some(largest), None) => format!("the largest is {largest}"),
        (None, Some(smallest)) => format!("the smallest is {smallest}"),
        (None, None) => "there is none near".into(),
    }
}
