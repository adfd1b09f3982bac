//! The scoreboard of the built-in RTL: compares a run's beats with the model's.

use std::collections::BTreeMap;
use std::fmt;
use std::path::PathBuf;

use bittrue_rtlgen::{ANY, Beats, BlockPorts, Place, Port, Stream, TestCase};
use serde::Serialize;

use crate::case_id::CaseId;
use crate::harness::PROBE_SLOTS;
use crate::plan::Run;
use crate::simulator::{Ending, RunResult, RunSpec};

/// What went wrong.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Fault {
    /// A value differs from the model's.
    Value {
        /// The field, with its element if that is not a lane.
        field: String,
        /// The model's value.
        expected: i64,
        /// The RTL's.
        actual: i64,
    },
    /// An expected beat is missing, or input was not accepted.
    MissingBeat,
    /// The DUT gave more beats than the model.
    ExtraBeat,
    /// A beat changed or vanished while it waited for ready.
    Withdrawn,
    /// The RTL ended the simulation, or failed an assertion.
    Stopped {
        /// What it printed.
        message: String,
    },
}

/// The first difference in one case.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Mismatch {
    /// The case's label.
    pub case: String,
    /// The case's number since the last reset, from 0: for the decoder, the code block's.
    pub case_number: usize,
    /// The test conditions, such as "with random stalls".
    pub conditions: &'static str,
    /// Where in the code block.
    #[serde(flatten)]
    pub place: Place,
    /// What went wrong.
    #[serde(flatten)]
    pub fault: Fault,
    /// The clock cycle. In the waveform, cycle n starts at time 10 n.
    pub cycle: u32,
    /// The waveform up to it.
    pub vcd: Option<PathBuf>,
    /// The value of `--case` that plays it again.
    pub replay: Option<CaseId>,
}

impl fmt::Display for Mismatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "case {} ({}), {}\n  ", self.case_number, self.case, self.conditions)?;
        if self.place != Place::default() {
            write!(f, "{}: ", self.place)?;
        }
        match &self.fault {
            Fault::Value { field, expected, actual } => {
                write!(f, "{field}: expected {expected}, actual {actual}")
            }
            Fault::MissingBeat => write!(f, "an expected beat was never transferred"),
            Fault::ExtraBeat => write!(f, "an extra beat follows the last expected one"),
            Fault::Withdrawn => write!(f, "a beat changed or vanished while it waited for ready"),
            Fault::Stopped { message } => write!(f, "the RTL ended the simulation: {message}"),
        }?;
        write!(f, "\n  cycle {}", self.cycle)?;
        self.vcd.iter().try_for_each(|vcd| {
            write!(f, ", at time {} in {}", 10 * u64::from(self.cycle), vcd.display())
        })
    }
}

pub(crate) fn packed<'a>(
    stream: &Stream,
    packets: impl IntoIterator<Item = &'a Beats>,
) -> Vec<u32> {
    packets.into_iter().flat_map(Beats::iter).flat_map(|beat| stream.pack(beat)).collect()
}

/// Each of a run's `cases` that has beats on a `sink`, with its number and those beats.
fn expected_on<'a>(
    cases: &[&'a TestCase],
    sink: usize,
    ports: &BlockPorts,
) -> impl Iterator<Item = (usize, &'a TestCase, &'a Beats)> {
    let (slot, slots) = (
        sink.checked_sub(ports.outputs.len()),
        ports.probe.as_ref().map_or(1, |probe| probe.slots),
    );
    cases.iter().enumerate().filter_map(move |(number, &case)| match slot {
        None => Some((number, case, &case.expected[sink])),
        Some(slot) => (number % slots == slot).then_some((number, case, &case.trace)),
    })
}

/// What the harness needs to play `run`, whose `cases` these are.
pub(crate) fn run_spec(run: &Run, cases: &[&TestCase], ports: &BlockPorts) -> RunSpec {
    let stimulus = |(source, port): (usize, &Port)| {
        packed(&port.stream, cases.iter().map(|case| &case.stimulus[source]))
    };
    let due = |sink| expected_on(cases, sink, ports).map(|(.., beats)| beats.len()).sum();
    RunSpec {
        stimulus: ports.inputs.iter().enumerate().map(stimulus).collect(),
        due: (0..ports.outputs.len() + PROBE_SLOTS).map(due).collect(),
        ..run.spec()
    }
}

/// One mismatch for each case of `run` that has any, earliest first.
pub(crate) fn check(
    run: &Run,
    cases: &[&TestCase],
    observed: &RunResult,
    ports: &BlockPorts,
) -> Vec<Mismatch> {
    let mut found = BTreeMap::<usize, Mismatch>::new();
    let mut report = |case_number: usize, place, fault, cycle| {
        let (case, conditions) = (cases[case_number].label.clone(), run.conditions);
        if found.get(&case_number).is_none_or(|earlier| cycle < earlier.cycle) {
            found.insert(
                case_number,
                Mismatch {
                    case,
                    case_number,
                    conditions,
                    place,
                    fault,
                    cycle,
                    vcd: None,
                    replay: None,
                },
            );
        }
    };
    let outputs = ports.outputs.iter().map(|port| (Some(port.name), &port.stream));
    let probes = ports.probe.iter().flat_map(|probe| [(None, &probe.stream); PROBE_SLOTS]);
    let mut missing = Vec::new();
    for (sink, (output, stream)) in outputs.chain(probes).enumerate() {
        let mut recorded = observed.streams[sink].beats();
        // With only one output, a field needs no prefix.
        let prefix = output
            .filter(|_| ports.outputs.len() > 1)
            .map_or(String::new(), |name| format!("{name}."));
        'cases: for (case_number, case, due) in expected_on(cases, sink, ports) {
            let place_of =
                if output.is_some() { &case.place_of_output } else { &case.place_of_trace };
            for (beat, expected) in due.iter().enumerate() {
                let Some((cycle, words)) = recorded.next() else {
                    missing.push((case_number, output.is_some(), place_of(beat)));
                    break 'cases;
                };
                if let Some((fault, lane)) = difference(&prefix, stream, expected, words) {
                    let place = place_of(beat);
                    report(case_number, Place { lane: lane.or(place.lane), ..place }, fault, cycle);
                }
            }
        }
    }

    let first_missing =
        missing.into_iter().min_by_key(|&(case_number, is_output, _)| (case_number, is_output));
    let fault = match observed.ending {
        Ending::Reset => None,
        Ending::Finished => first_missing.is_some().then_some(Fault::MissingBeat),
        Ending::Hung => Some(Fault::MissingBeat),
        Ending::Overran => Some(Fault::ExtraBeat),
        Ending::Withdrawn(_) => Some(Fault::Withdrawn),
        Ending::Stopped => Some(Fault::Stopped { message: observed.printed.clone() }),
    };
    if let Some(fault) = fault {
        let (case_number, _, place) =
            first_missing.unwrap_or((run.cases.len() - 1, true, Place::default()));
        // A timeout fires long after the hang began, and the waveform must show the beginning.
        let waited = if observed.ending == Ending::Hung { ports.patience as u32 } else { 0 };
        report(case_number, place, fault, observed.end_cycle - waited);
    }
    let mut mismatches: Vec<_> = found.into_values().collect();
    mismatches.sort_by_key(|mismatch| mismatch.cycle);
    mismatches
}

/// The first value of a beat that differs, and its lane if it has one.
fn difference(
    prefix: &str,
    stream: &Stream,
    expected: &[i64],
    words: &[u32],
) -> Option<(Fault, Option<usize>)> {
    assert_eq!(
        expected.len(),
        stream.fields.iter().map(|field| field.count).sum::<usize>(),
        "a case fills its stream"
    );
    let differs = |(actual, &expected): (i64, &i64)| expected != ANY && actual != expected;
    let index = stream.unpack(words).zip(expected).position(differs)?;
    let ((field, element, _), actual) = stream.layout().zip(stream.unpack(words)).nth(index)?;
    let (field, lane) = match field.element {
        None => (field.name.clone(), None),
        Some("lane") => (field.name.clone(), Some(element)),
        Some(of) => (format!("{} of {of} {element}", field.name), None),
    };
    Some((
        Fault::Value { field: format!("{prefix}{field}"), expected: expected[index], actual },
        lane,
    ))
}
