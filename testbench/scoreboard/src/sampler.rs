//! From the levels of a waveform to beats.

use std::ops::Range;

use bittrue_rtlgen::coverage::{Conditions, Phase};

use crate::capture::{Capture, Moment, ProtocolViolation};
use crate::channel::Protocol;
use crate::ports::{Bit, Wire};
use crate::slot::UNKNOWN;
use crate::wiring::Wiring;

/// Follows a waveform, and does at each clock edge what a flip-flop would: it takes the levels from
/// just before.
pub struct Sampler<'a> {
    wiring: &'a Wiring,
    /// Each port's digits, the highest first, as in a VCD file.
    levels: Vec<Vec<u8>>,
    /// The levels after this instant, of the ports in `changed`.
    next: Vec<Vec<u8>>,
    changed: Vec<usize>,
    is_changed: Vec<bool>,
    moment: Moment,
    was_reset: bool,
    is_released: bool,
    captures: Vec<Capture>,
    /// For each channel, the beat that waits for ready; empty if none does.
    waiting: Vec<Vec<i64>>,
    beat: Vec<i64>,
    /// For each channel: the beats of each case, and the beats that had come at the last reset.
    cases: Vec<Vec<Range<usize>>>,
    at_reset: Vec<usize>,
    /// For each channel, whether it had a gap or back-pressure before a beat; and before the next.
    stalls: Vec<[bool; 2]>,
    /// Each reset's channel and phase, and how many of them an output beat has followed.
    resets: Vec<(usize, Phase)>,
    tested_resets: usize,
}

/// A short value is extended with zeros, or with its X or Z. L and H are VHDL's weak levels.
fn level(digits: &[u8], place: usize) -> Option<bool> {
    let read = |digit: &u8| match digit {
        b'0' | b'l' | b'L' => Some(false),
        b'1' | b'h' | b'H' => Some(true),
        _ => None,
    };
    match digits.len().checked_sub(place + 1) {
        Some(index) => read(&digits[index]),
        None => read(digits.first()?).map(|_| false),
    }
}

impl<'a> Sampler<'a> {
    /// For a waveform with so many ports, all X at first.
    pub fn new(wiring: &'a Wiring, ports: usize) -> Self {
        Self {
            wiring,
            levels: vec![Vec::new(); ports],
            next: vec![Vec::new(); ports],
            changed: Vec::new(),
            is_changed: vec![false; ports],
            moment: Moment::default(),
            was_reset: false,
            is_released: false,
            captures: wiring.channels.iter().map(Capture::new).collect(),
            waiting: vec![Vec::new(); wiring.channels.len()],
            beat: Vec::new(),
            cases: wiring.channels.iter().map(|channel| channel.case_spans()).collect(),
            at_reset: vec![0; wiring.channels.len()],
            stalls: vec![[false; 2]; wiring.channels.len()],
            resets: Vec::new(),
            tested_resets: 0,
        }
    }

    /// The ports whose changes it needs, without duplicates.
    pub fn watched(&self) -> Vec<usize> {
        let of_channels = self.wiring.channels.iter().flat_map(|channel| {
            let Protocol { clock, enable, .. } = &channel.protocol;
            let flags = [&channel.valid, &channel.ready, clock, enable].into_iter().flatten();
            channel.slots.iter().map(|slot| &slot.wire).chain(flags)
        });
        let wires = of_channels.chain(&self.wiring.clock).chain(&self.wiring.reset);
        let port = |bit: &Bit| if let Bit::Of(port, _) = *bit { Some(port) } else { None };
        let mut ports: Vec<_> = wires.flat_map(|wire| &wire.bits).filter_map(port).collect();
        ports.sort_unstable();
        ports.dedup();
        ports
    }

    /// A port takes this value in the present instant.
    pub fn change(&mut self, port: usize, digits: &[u8]) {
        self.next[port].clear();
        self.next[port].extend_from_slice(digits);
        if !std::mem::replace(&mut self.is_changed[port], true) {
            self.changed.push(port);
        }
    }

    /// Whether it waits for a clock's edges. If not, each instant is a cycle.
    pub fn has_clock(&self) -> bool {
        self.wiring.clock.is_some()
    }

    /// Whether a port has changed in the present instant.
    pub fn has_changes(&self) -> bool {
        !self.changed.is_empty()
    }

    /// Cycles were not recorded, so a beat that waited may have moved.
    pub fn skip_gap(&mut self) {
        self.waiting.iter_mut().for_each(Vec::clear);
    }

    /// All changes at `time` are made. Without a clock, that is a cycle.
    pub fn settle(&mut self, time: u64) {
        self.moment.time = time;
        for (number, channel) in self.wiring.channels.iter().enumerate() {
            let is_running =
                |it: &Self| it.wiring.reset.as_ref().is_none_or(|reset| it.read(reset) == Some(0));
            if channel.protocol.clock.as_ref().is_some_and(|it| self.rises(it)) && is_running(self)
            {
                self.sample_channel(number);
            }
        }
        if self.wiring.clock.as_ref().is_some_and(|clock| self.rises(clock)) {
            self.sample();
        }
        for port in self.changed.drain(..) {
            std::mem::swap(&mut self.levels[port], &mut self.next[port]);
            self.is_changed[port] = false;
        }
        if self.wiring.clock.is_none() {
            self.sample();
        }
    }

    /// The stalls and resets that the channels allow, and those that were seen so far.
    pub fn conditions(&self) -> Conditions {
        let mut conditions = Conditions::default();
        for (number, channel) in self.wiring.channels.iter().enumerate() {
            if channel.valid.is_some() && (channel.is_input || channel.ready.is_some()) {
                conditions.add_stall(&channel.name, self.stalls[number][0]);
            }
            let longest = self.cases[number].iter().map(Range::len).max().unwrap_or(0);
            let is_timed = self.wiring.reset.is_some() && channel.valid.is_some();
            for &phase in Phase::all_of(longest).iter().filter(|_| is_timed) {
                let is_hit = self.resets[..self.tested_resets].contains(&(number, phase));
                conditions.add_reset(&channel.name, phase, is_hit);
            }
        }
        conditions
    }

    /// One for each channel, and the clock cycles outside reset.
    pub fn finish(self) -> (Vec<Capture>, u64) {
        (self.captures, self.moment.cycle)
    }

    fn read(&self, wire: &Wire) -> Option<u64> {
        wire.read(&|port, place| level(&self.levels[port], place))
    }

    fn rises(&self, clock: &Wire) -> bool {
        let latest =
            |port: usize| if self.is_changed[port] { &self.next[port] } else { &self.levels[port] };
        self.read(clock) == Some(0)
            && clock.read(&|port, place| level(latest(port), place)) == Some(1)
    }

    fn sample(&mut self) {
        match self.wiring.reset.as_ref().map_or(Some(0), |reset| self.read(reset)) {
            Some(0) => {
                self.is_released = true;
                let on_this_clock = self
                    .wiring
                    .channels
                    .iter()
                    .enumerate()
                    .filter(|it| it.1.protocol.clock.is_none());
                on_this_clock.for_each(|(number, _)| self.sample_channel(number));
                self.moment.cycle += 1;
            }
            Some(_) => {
                // Before its first reset, RTL may be X.
                if !std::mem::replace(&mut self.was_reset, true) {
                    self.captures
                        .iter_mut()
                        .filter(|it| it.count == 0)
                        .for_each(|it| it.violation = None);
                }
                self.waiting.iter_mut().for_each(Vec::clear);
                self.note_reset();
            }
            None if self.is_released => {
                self.captures
                    .iter_mut()
                    .for_each(|it| it.note(self.moment, ProtocolViolation::Unknown("the reset")));
            }
            None => {}
        }
    }

    /// Notes the phase of each channel that has moved since the last reset. A sign-off's testbench
    /// plays a case again that a reset cuts short, so its beats are forgotten if they were right.
    fn note_reset(&mut self) {
        let (mut is_cut_short, mut is_right) = (false, true);
        for (number, (channel, capture)) in
            self.wiring.channels.iter().zip(&self.captures).enumerate()
        {
            let moved = self.at_reset[number]..capture.count;
            let case =
                self.cases[number].iter().find(|case| case.end >= moved.end && !moved.is_empty());
            let phase = case.and_then(|case| Phase::after(moved.end - case.start, case.len()));
            self.resets.extend(phase.map(|phase| (number, phase)));
            let matches = |beat: usize| {
                let row = capture.row(beat).filter(|_| beat < channel.beats());
                row.is_some_and(|row| {
                    channel.difference(beat, row, self.wiring.tolerance).is_none()
                })
            };
            is_cut_short |= channel.restarts && !channel.is_input && phase != Some(Phase::End);
            is_right &= !channel.restarts || moved.into_iter().all(matches);
        }
        for (capture, at_reset) in self.captures.iter_mut().zip(&mut self.at_reset) {
            if is_cut_short && is_right {
                capture.truncate(*at_reset);
            }
            *at_reset = capture.count;
        }
    }

    fn sample_channel(&mut self, number: usize) {
        let channel = &self.wiring.channels[number];
        if channel.protocol.enable.as_ref().is_some_and(|enable| self.read(enable) == Some(0)) {
            return;
        }
        let [valid, ready] = [&channel.valid, &channel.ready]
            .map(|wire| wire.as_ref().map_or(Some(1), |wire| self.read(wire)));
        let mut beat = std::mem::take(&mut self.beat);
        beat.clear();
        if valid == Some(1) && !self.captures[number].is_full() {
            let slots = channel.slots.iter();
            beat.extend(
                slots.map(|slot| self.read(&slot.wire).map_or(UNKNOWN, |code| slot.value(code))),
            );
        }
        let (capture, waiting) = (&mut self.captures[number], &mut self.waiting[number]);
        if valid.is_none() {
            capture.note(self.moment, ProtocolViolation::Unknown("valid"));
        } else if self.wiring.is_axi && !waiting.is_empty() && *waiting != beat {
            capture.note(self.moment, ProtocolViolation::Withdrawn);
        }
        waiting.clear();
        let [was_stalled, is_stalled] = &mut self.stalls[number];
        match (valid, ready, channel.is_input) {
            (Some(1), Some(1), is_input) => {
                *was_stalled |= std::mem::take(is_stalled);
                self.tested_resets = if is_input { self.tested_resets } else { self.resets.len() };
            }
            (Some(0), _, true) => *is_stalled = capture.count > self.at_reset[number],
            (Some(1), Some(0), false) => *is_stalled = true,
            _ => {}
        }
        match (valid, ready) {
            (Some(1), Some(1)) => capture.push(self.moment, beat.iter().copied()),
            (Some(1), Some(_)) => waiting.extend(&beat),
            (Some(1), None) => capture.note(self.moment, ProtocolViolation::Unknown("ready")),
            _ => {}
        }
        self.beat = beat;
    }
}
