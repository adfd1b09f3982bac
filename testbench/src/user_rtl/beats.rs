//! Packs a wiring's stimulus for the harness, and unpacks what the harness recorded.

use bittrue_rtlgen::ANY;
use bittrue_scoreboard::{Capture, Channel, Moment, ProtocolViolation, Wiring};

use super::case::flush_beats;
use crate::harness::words;
use crate::simulator::{Ending, RunResult, RunSpec};

/// All of the stimulus, at full rate. The outputs follow it within `reach` cycles.
pub(crate) fn run_spec(wiring: &Wiring, reach: usize) -> RunSpec {
    let due = wiring.outputs().map(|output| output.beats() + output.skip).collect();
    let inputs = wiring.inputs().zip(flush_beats(wiring, reach)).enumerate();
    let stimulus =
        inputs.map(|(number, (input, flush))| packed(input, flush, number == 0)).collect();
    RunSpec { stimulus, due, ..RunSpec::default() }
}

/// Appends one beat, as whole words, from each of its `codes` with its width.
pub(crate) fn pack(all: &mut Vec<u32>, codes: impl Iterator<Item = (u64, u32)>) {
    let mut lowest = 32 * all.len();
    for (code, width) in codes {
        all.resize(words(lowest + width as usize), 0);
        for (n, word) in all[lowest / 32..].iter_mut().enumerate() {
            *word |= (u128::from(code) << (lowest % 32) >> (32 * n)) as u32;
        }
        lowest += width as usize;
    }
}

/// With `marks_packets`, a bit above the slots is set in the last beat of each packet.
fn packed(channel: &Channel, flush: usize, marks_packets: bool) -> Vec<u32> {
    let (mut all, zeros) = (Vec::new(), vec![0; channel.slots.len()]);
    let ends = channel.packets().flat_map(|beats| beats.clone().map(move |it| it + 1 == beats.end));
    for (row, is_last) in
        channel.rows().zip(ends).chain(std::iter::repeat_n((&zeros[..], false), flush))
    {
        let codes =
            channel.slots.iter().zip(row).map(|(slot, &value)| {
                (slot.code(if value == ANY { 0 } else { value }), slot.width())
            });
        pack(&mut all, codes.chain(marks_packets.then_some((is_last.into(), 1))));
    }
    all
}

/// One capture for each channel.
pub(crate) fn captures(wiring: &Wiring, observed: &RunResult) -> Vec<Capture> {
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
        if channel.valid.is_some() && flush_beats(wiring, 1).iter().any(|&beats| beats > 0) {
            capture.truncate(channel.beats());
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
