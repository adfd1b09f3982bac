//! How one channel did.

use std::fmt;

use serde::Serialize;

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
    /// No beat moved.
    Empty,
    /// The stream ends too early.
    MissingBeat,
    /// A beat came that the model does not have.
    ExtraBeat,
    /// A beat changed or vanished while it waited for ready.
    Withdrawn,
    /// All output came, but not all input was taken.
    InputRefused,
    /// An output without valid has the stream at no latency.
    NotFound,
    /// The RTL ended the simulation, or failed an assertion.
    Stopped { message: String },
}

/// A beat near the fault. A value that is X or Z, or of no account, is null.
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
    pub(crate) beat: usize,
    pub(crate) case: Option<String>,
    /// When; for a beat that is missing, when the one before it moved.
    pub cycle: Option<u64>,
    pub(crate) time: Option<String>,
    /// The fields that the neighbours show.
    pub(crate) fields: Vec<String>,
    pub(crate) neighbours: Vec<Neighbour>,
}

/// A usual mistake that explains the differences.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Cause {
    pub(crate) name: &'static str,
    pub(crate) text: String,
}

/// How one channel did.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Verdict {
    /// The signals in it.
    pub signal: String,
    /// Whether every beat that is due came, with good values, and no other.
    pub passed: bool,
    /// The beats that are due.
    pub expected_beats: usize,
    /// The beats that came.
    pub beats: usize,
    /// Those with a value that will not do.
    pub mismatches: usize,
    /// The largest difference in a signed value, in its least steps.
    pub largest_error: u64,
    /// The cycles from the first input beat to the first output beat, if both were seen.
    pub latency_cycles: Option<u64>,
    /// The first fault.
    pub first_difference: Option<Difference>,
    /// What would explain it.
    pub causes: Vec<Cause>,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { signal, beats, expected_beats, mismatches, .. } = self;
        let Some(difference) = &self.first_difference else {
            write!(f, "{signal}: all {beats} beats match")?;
            if self.largest_error > 0 {
                write!(f, " within {} LSB", self.largest_error)?;
            }
            return self
                .latency_cycles
                .iter()
                .try_for_each(|cycles| write!(f, ", at a latency of {cycles}"));
        };
        write!(
            f,
            "{signal}: {beats} of {expected_beats} beats came, and {mismatches} differ\n{difference}"
        )?;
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
            Fault::Empty => write!(f, ": no beat ever moves"),
            Fault::MissingBeat => write!(f, ": the stream ends too early"),
            Fault::ExtraBeat => write!(f, ": a beat follows the last that is due"),
            Fault::Withdrawn => write!(f, ": it changed or vanished while it waited for ready"),
            Fault::InputRefused => {
                write!(f, ": the output is whole, but input is left that is not taken")
            }
            Fault::NotFound => write!(f, ": the stream is there at no latency"),
            Fault::Stopped { message } => write!(f, ": the RTL ended the simulation: {message}"),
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
                write!(f, "  {cell:>width$}")?;
            }
        }
        Ok(())
    }
}
