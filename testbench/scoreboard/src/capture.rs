//! The beats that a monitor recorded on a channel.

use crate::channel::{ADDRESS, Channel};

/// Room for values beyond the expected ones, so that a stream can be found after other data.
const SPARE_VALUES: usize = 1 << 21;

/// When something was seen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Moment {
    /// The clock cycle.
    pub cycle: u64,
    /// A waveform's time, or a table's line.
    pub time: u64,
}

/// A fault in the handshake or in the run, whatever the data.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ProtocolViolation {
    /// Valid, ready or the reset is X or Z.
    Unknown(&'static str),
    /// A beat changed or vanished while it waited for ready.
    Withdrawn,
    /// The RTL did not accept all of the input.
    InputRefused,
    /// The RTL ended the simulation, and printed this.
    Stopped(String),
}

/// A channel's beats, or all its cycles if it has no valid. The expected length bounds its memory.
#[derive(Clone, Debug)]
pub struct Capture {
    width: usize,
    room: usize,
    to_skip: usize,
    values: Vec<i64>,
    pub(crate) moments: Vec<Moment>,
    /// All beats, including those that were counted but not stored.
    pub(crate) count: usize,
    /// The first violation, with the number of beats before it.
    pub(crate) violation: Option<(usize, Moment, ProtocolViolation)>,
}

impl Capture {
    /// An empty one.
    pub fn new(channel: &Channel) -> Self {
        let width = channel.slots.len();
        // Without valid, the cycles between beats are kept too.
        let spread = if channel.valid.is_none() { 8 * channel.interval } else { 1 };
        Self {
            width,
            room: channel.beats().saturating_mul(spread).saturating_add(SPARE_VALUES / (width + 2)),
            to_skip: channel.skip,
            values: Vec::new(),
            moments: Vec::new(),
            count: 0,
            violation: None,
        }
    }

    /// Adds a beat, with a value for each slot.
    pub fn push(&mut self, moment: Moment, values: impl IntoIterator<Item = i64>) {
        if self.to_skip > 0 {
            self.to_skip -= 1;
            return;
        }
        if !self.is_full() {
            self.values.extend(values);
            self.moments.push(moment);
        }
        self.count += 1;
    }

    /// Forgets all but the first `count` beats.
    pub fn truncate(&mut self, count: usize) {
        self.values.truncate(count * self.width);
        self.moments.truncate(count);
        self.count = self.count.min(count);
    }

    /// Whether further beats are only counted.
    pub(crate) fn is_full(&self) -> bool {
        self.count >= self.room
    }

    /// Notes a fault, unless there was one before.
    pub fn note(&mut self, moment: Moment, violation: ProtocolViolation) {
        self.violation.get_or_insert((self.count, moment, violation));
    }

    /// The beats that were kept.
    pub fn rows(&self) -> std::slice::Chunks<'_, i64> {
        self.values.chunks(self.width)
    }

    /// The same with their moments. If the channel has an address, they are sorted by that within each packet.
    pub fn in_address_order(&self, channel: &Channel) -> Vec<(&[i64], Moment)> {
        let mut beats = Vec::from_iter(self.rows().zip(self.moments.iter().copied()));
        if let Some(address) = channel.slots.iter().position(|slot| slot.field == ADDRESS) {
            for packet in channel.packets() {
                beats
                    .get_mut(packet)
                    .into_iter()
                    .for_each(|it| it.sort_by_key(|(row, _)| row[address]));
            }
        }
        beats
    }

    pub(crate) fn row(&self, beat: usize) -> Option<&[i64]> {
        self.values.get(beat * self.width..(beat + 1) * self.width)
    }
}
