//! The verdict on one output stream, and its report.

use std::fmt;

use serde::Serialize;

use crate::fit::Fit;

/// The first thing that went wrong.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Fault {
    /// A value differs from the model's.
    Value { field: String, expected: i64, actual: i64 },
    /// A field or a handshake signal is X or Z.
    Unknown { field: String },
    /// No beat was transferred.
    Empty,
    /// The stream ends too early.
    MissingBeat,
    /// The DUT gave more beats than the model.
    ExtraBeat,
    /// A beat changed or vanished while it waited for ready.
    Withdrawn,
    /// The output is complete, but not all input was accepted.
    InputRefused,
    /// An output without valid does not match at any latency.
    NotFound,
    /// The RTL ended the simulation, or failed an assertion.
    Stopped { message: String },
    /// The SQNR of the case that starts at this beat is under the limit.
    Noisy { message: String },
}

/// A beat near the fault. A value that is X, Z or a don't-care is null.
#[derive(Clone, Debug, Serialize)]
pub struct Neighbour {
    pub(crate) beat: usize,
    pub(crate) time: Option<String>,
    pub(crate) expected: Option<Vec<Option<i64>>>,
    pub(crate) actual: Option<Vec<Option<i64>>>,
}

/// A fault, and its place.
#[derive(Clone, Debug, Serialize)]
pub struct Difference {
    /// What it is.
    #[serde(flatten)]
    pub fault: Fault,
    /// Its beat, from 0.
    pub beat: usize,
    pub(crate) case: Option<String>,
    /// Its clock cycle; for a missing beat, that of the beat before.
    pub cycle: Option<u64>,
    pub(crate) time: Option<String>,
    /// The fields that the neighbours show.
    pub(crate) fields: Vec<String>,
    pub(crate) neighbours: Vec<Neighbour>,
}

/// A common mistake that explains the differences.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Cause {
    pub(crate) name: &'static str,
    pub(crate) text: String,
}

/// The verdict on one output stream.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Verdict {
    /// The signals in it.
    pub signal: String,
    /// Whether exactly the expected beats arrived, with matching values.
    pub passed: bool,
    /// The number of expected beats.
    pub expected_beats: usize,
    /// The number of beats that arrived.
    pub beats: usize,
    /// The number of beats with a wrong value.
    pub mismatches: usize,
    /// The largest difference in a signed value, in LSBs.
    pub largest_error: u64,
    /// The cycles from the first input beat to the first output beat, if both were seen.
    pub latency_cycles: Option<u64>,
    /// The first fault.
    pub first_difference: Option<Difference>,
    /// Its likely causes.
    pub causes: Vec<Cause>,
    /// For each signal that is judged by its SQNR.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub fits: Vec<Fit>,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { signal, beats, expected_beats, mismatches, .. } = self;
        let Some(difference) = &self.first_difference else {
            write!(f, "{signal}: all {beats} beats match")?;
            self.fits
                .iter()
                .try_for_each(|fit| write!(f, " to an SQNR of {:.1} dB", fit.sqnr_db))?;
            if self.largest_error > 0 && self.fits.is_empty() {
                write!(f, " within {} LSB", self.largest_error)?;
            }
            return self
                .latency_cycles
                .iter()
                .try_for_each(|cycles| write!(f, ", at a latency of {cycles}"));
        };
        match beats > expected_beats {
            true => write!(f, "{signal}: {beats} beats came in place of {expected_beats}")?,
            false => write!(f, "{signal}: {beats} of {expected_beats} beats came")?,
        }
        let how = if self.fits.is_empty() { "differ" } else { "are far from the fit" };
        write!(f, ", and {mismatches} of them {how}\n{difference}")?;
        self.fits
            .iter()
            .try_for_each(|fit| write!(f, "\nthe fit of {} gives {fit}", fit.signal))?;
        self.causes.iter().try_for_each(|cause| write!(f, "\nlikely cause: {}", cause.text))
    }
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let when = if self.fault == Fault::MissingBeat { "after" } else { "at" };
        write!(f, "beat {}", self.beat)?;
        self.case.iter().try_for_each(|case| write!(f, " ({case})"))?;
        self.time.iter().try_for_each(|time| write!(f, ", {when} {time}"))?;
        match &self.fault {
            Fault::Value { field, expected, actual } => {
                write!(f, ": {field}: expected {expected}, actual {actual}")
            }
            Fault::Unknown { field } => write!(f, ": {field} is X or Z"),
            Fault::Empty => write!(f, ": no beat was ever transferred"),
            Fault::MissingBeat => write!(f, ": the stream ends too early"),
            Fault::ExtraBeat => write!(f, ": an extra beat follows the last expected one"),
            Fault::Withdrawn => write!(f, ": it changed or vanished while it waited for ready"),
            Fault::InputRefused => {
                write!(f, ": the output is complete, but the RTL did not accept all of the input")
            }
            Fault::NotFound => write!(f, ": the expected stream was not found at any latency"),
            Fault::Stopped { message } => write!(f, ": the RTL ended the simulation: {message}"),
            Fault::Noisy { message } => write!(f, ": in the case that starts here, {message}"),
        }?;
        let cell = |values: &Option<Vec<Option<i64>>>, unknown: &str| {
            let text =
                |value: &Option<i64>| value.map_or(unknown.into(), |value| value.to_string());
            values.as_ref().map_or("none".into(), |values| {
                values.iter().map(text).collect::<Vec<_>>().join(" ")
            })
        };
        let fields = self.fields.join(" ");
        let mut rows =
            vec![["beat".into(), String::new(), format!("expected {fields}"), "actual".into()]];
        rows.extend(self.neighbours.iter().map(|it| {
            let mark = if it.beat == self.beat { "> " } else { "" };
            let time = it.time.clone().unwrap_or_default();
            [format!("{mark}{}", it.beat), time, cell(&it.expected, "-"), cell(&it.actual, "X")]
        }));
        for row in &rows {
            f.write_str("\n")?;
            for (column, cell) in row.iter().enumerate() {
                let width = rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
                let gap = if column + 1 == row.len() { " | " } else { "  " };
                write!(f, "{gap}{cell:>width$}")?;
            }
        }
        Ok(())
    }
}
