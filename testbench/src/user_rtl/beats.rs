//! Packs a wiring's stimulus for the harness, and unpacks what the harness recorded.

use bittrue_rtlgen::ANY;
use bittrue_scoreboard::{Capture, Channel, Moment, ProtocolViolation, Wiring};

use crate::harness::words;
use crate::simulator::{Ending, RunResult, RunSpec};

/// All of the stimulus, at full rate.
pub(super) fn run_spec(wiring: &Wiring) -> RunSpec {
    let due = wiring.outputs().map(|output| output.beats() + output.skip).collect();
    RunSpec { stimulus: wiring.inputs().map(packed).collect(), due, ..RunSpec::default() }
}

fn packed(channel: &Channel) -> Vec<u32> {
    let mut all = Vec::new();
    for row in channel.rows() {
        let mut lowest = 32 * all.len();
        for (slot, &value) in channel.slots.iter().zip(row) {
            let (code, width) =
                (slot.code(if value == ANY { 0 } else { value }), slot.width() as usize);
            all.resize(words(lowest + width), 0);
            for (n, word) in all[lowest / 32..].iter_mut().enumerate() {
                *word |= (u128::from(code) << (lowest % 32) >> (32 * n)) as u32;
            }
            lowest += width;
        }
    }
    all
}

/// One capture for each channel.
pub(super) fn captures(wiring: &Wiring, observed: &RunResult) -> Vec<Capture> {
    let moment = |cycle: u32| Moment { cycle: cycle.into(), time: 10 * u64::from(cycle) };
    let mut captures = Vec::new();
    for (channel, cycles) in wiring.inputs().zip(&observed.input_cycles) {
        let mut capture = Capture::new(channel);
        cycles
            .iter()
            .zip(channel.rows())
            .for_each(|(&cycle, row)| capture.push(moment(cycle), row.iter().copied()));
        captures.push(capture);
    }
    let is_whole = wiring
        .outputs()
        .zip(&observed.streams)
        .all(|(channel, it)| it.cycles.len() >= channel.beats() + channel.skip);
    for (number, (channel, stream)) in wiring.outputs().zip(&observed.streams).enumerate() {
        let mut capture = Capture::new(channel);
        for (cycle, words) in stream.beats() {
            let values = channel.slots.iter().scan(0, |next, slot| {
                let lowest = std::mem::replace(next, *next + slot.width() as usize);
                let near = words[lowest / 32..]
                    .iter()
                    .take(3)
                    .rfold(0, |bits, &word| bits << 32 | u128::from(word));
                Some(slot.value((near >> (lowest % 32)) as u64 & u64::MAX >> (64 - slot.width())))
            });
            capture.push(moment(cycle), values);
        }
        let violation = match observed.ending {
            Ending::Withdrawn(sink) if sink == number => Some(ProtocolViolation::Withdrawn),
            Ending::Stopped => Some(ProtocolViolation::Stopped(observed.printed.clone())),
            Ending::Hung if is_whole => Some(ProtocolViolation::InputRefused),
            _ => None,
        };
        violation
            .into_iter()
            .for_each(|violation| capture.note(moment(observed.end_cycle), violation));
        captures.push(capture);
    }
    captures
}
