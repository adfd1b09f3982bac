//! The test plan of a built-in block: its cases at full rate, with stalls, and across resets.

use bittrue_rtlgen::{Beats, BlockPorts, Port, StimulusRng, Stream, TestCase};

use crate::simulator::{MidRunReset, RunSpec, StallPattern};

/// The budget of each run with stalls, in beats over all streams.
const STALLED_BEATS: usize = 60_000;
/// The same for a run that is reset, and for the one after it.
const RESET_BEATS: usize = 3_000;
const RESETS: usize = 12;
/// The sinks for a block's probe, one per code block in flight. They follow those of its outputs.
pub(crate) const PROBE_SLOTS: usize = 2;

pub(crate) const STALL_PATTERNS: [StallPattern; 3] = [
    StallPattern { gap_percent: 30, stall_percent: 30, ready_awaits_valid: false, long_stalls: 0 },
    StallPattern { gap_percent: 0, stall_percent: 85, ready_awaits_valid: false, long_stalls: 0 },
    StallPattern { gap_percent: 70, stall_percent: 0, ready_awaits_valid: true, long_stalls: 0 },
];
pub(crate) const FILL_QUEUES: StallPattern =
    StallPattern { gap_percent: 0, stall_percent: 0, ready_awaits_valid: false, long_stalls: 4 };

/// Cases that follow each other without a reset.
pub(crate) struct Run<'a> {
    pub(crate) cases: Vec<&'a TestCase>,
    stall_pattern: StallPattern,
    pub(crate) reset: Option<MidRunReset>,
    /// Its test conditions, as the report words them.
    pub(crate) conditions: &'static str,
}

impl<'a> Run<'a> {
    pub(crate) fn at_full_rate(cases: impl IntoIterator<Item = &'a TestCase>) -> Self {
        Self {
            cases: cases.into_iter().collect(),
            stall_pattern: StallPattern::default(),
            reset: None,
            conditions: "at full rate",
        }
    }

    /// Each case that has beats on a `sink`, with its number and those beats.
    pub(crate) fn expected_on(
        &self,
        sink: usize,
        ports: &BlockPorts,
    ) -> impl Iterator<Item = (usize, &'a TestCase, &'a Beats)> {
        let (slot, slots) = (
            sink.checked_sub(ports.outputs.len()),
            ports.probe.as_ref().map_or(1, |probe| probe.slots),
        );
        self.cases.iter().enumerate().filter_map(move |(number, &case)| match slot {
            None => Some((number, case, &case.expected[sink])),
            Some(slot) => (number % slots == slot).then_some((number, case, &case.trace)),
        })
    }

    pub(crate) fn run_spec(&self, ports: &BlockPorts) -> RunSpec {
        let stimulus = |(source, port): (usize, &Port)| {
            packed(&port.stream, self.cases.iter().map(|case| &case.stimulus[source]))
        };
        let due = |sink| self.expected_on(sink, ports).map(|(.., beats)| beats.len()).sum();
        RunSpec {
            stimulus: ports.inputs.iter().enumerate().map(stimulus).collect(),
            due: (0..ports.outputs.len() + PROBE_SLOTS).map(due).collect(),
            stall_pattern: self.stall_pattern,
            reset: self.reset,
        }
    }
}

pub(crate) fn packed<'a>(
    stream: &Stream,
    packets: impl IntoIterator<Item = &'a Beats>,
) -> Vec<u32> {
    packets.into_iter().flat_map(Beats::iter).flat_map(|beat| stream.pack(beat)).collect()
}

/// Every case back to back at full rate; then some in other orders, with stalls and with resets.
pub(crate) fn plan<'a>(
    cases: &'a [TestCase],
    ports: &BlockPorts,
    rng: &mut StimulusRng,
) -> Vec<Run<'a>> {
    let mut runs = vec![Run::at_full_rate(cases)];
    for stall_pattern in STALL_PATTERNS {
        runs.push(Run {
            cases: random_subset(cases, STALLED_BEATS, rng),
            stall_pattern,
            reset: None,
            conditions: "with random stalls",
        });
    }
    for _ in 0..RESETS {
        let (interrupted_cases, stall_pattern) = (
            random_subset(cases, RESET_BEATS, rng),
            rng.pick(&[StallPattern::default(), STALL_PATTERNS[0]]),
        );
        let after_beats = 1 + rng.below(interrupted_cases.iter().map(|case| case.beats()).sum());
        let delay = if rng.coin() { 0 } else { rng.below(48) };
        runs.push(Run {
            cases: interrupted_cases,
            stall_pattern,
            reset: Some(MidRunReset { after_beats, delay }),
            conditions: "before a reset in mid-block",
        });
        runs.push(Run {
            cases: random_subset(cases, RESET_BEATS, rng),
            stall_pattern,
            reset: None,
            conditions: "after a reset in mid-block",
        });
    }
    runs.extend(ports.outputs.iter().any(|port| port.stream.ready.is_some()).then(|| Run {
        cases: random_subset(cases, STALLED_BEATS / 4, rng),
        stall_pattern: FILL_QUEUES,
        reset: None,
        conditions: "with the output held up until all is full",
    }));
    runs
}

/// At least two random cases, with about `budget` beats in all.
fn random_subset<'a>(
    cases: &'a [TestCase],
    budget: usize,
    rng: &mut StimulusRng,
) -> Vec<&'a TestCase> {
    let mut shuffled: Vec<_> = cases.iter().collect();
    rng.shuffle(&mut shuffled);
    let (mut beats, mut count) = (0, 0);
    shuffled.retain(|case| {
        let fits = count < 2 || beats + case.beats() <= budget;
        if fits {
            (beats, count) = (beats + case.beats(), count + 1);
        }
        fits
    });
    shuffled
}
