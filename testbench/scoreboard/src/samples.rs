//! One signal of a channel as a sequence of real or complex samples, and the orders that it may have.

use std::ops::Range;

use bittrue_golden::downlink::Complex64;
use bittrue_rtlgen::ANY;
use serde::Serialize;

use crate::channel::Channel;
use crate::slot::{Slot, UNKNOWN};

/// The order of the samples within each packet, against the model's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Order {
    /// The model's.
    Natural,
    /// The bits of each index are reversed.
    BitReversed,
    /// Its digits in base 4 are.
    DigitReversed,
    /// The halves are swapped, as by `fftshift`.
    Centred,
    /// The last comes first.
    Backwards,
}

impl Order {
    pub(crate) const ALL: [Self; 5] =
        [Self::Natural, Self::BitReversed, Self::DigitReversed, Self::Centred, Self::Backwards];

    pub(crate) fn words(self) -> &'static str {
        [
            "the model's order",
            "bit-reversed order",
            "digit-reversed order",
            "centred order",
            "backward order",
        ][self as usize]
    }

    /// The model's index of the sample that comes `n`-th in a packet of `length`.
    fn index(self, n: usize, length: usize) -> usize {
        let reversed = |digit: usize| {
            let digits = 0..length.ilog2() as usize / digit;
            digits.fold(0, |all, place| (all << digit) + (n >> (digit * place)) % (1 << digit))
        };
        match self {
            Self::BitReversed if length.is_power_of_two() => reversed(1),
            Self::DigitReversed if length.is_power_of_two() && length.ilog2().is_multiple_of(2) => {
                reversed(2)
            }
            Self::Centred => (n + length.div_ceil(2)) % length,
            Self::Backwards => length - 1 - n,
            _ => n,
        }
    }
}

/// A sample's beat, and the slots of its real and of its imaginary part.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub(crate) beat: usize,
    re: usize,
    im: Option<usize>,
}

impl Place {
    pub(crate) fn slots(self) -> impl Iterator<Item = usize> {
        [self.re].into_iter().chain(self.im)
    }

    /// `None` if it is X or Z.
    pub(crate) fn read(self, row: &[i64]) -> Option<Complex64> {
        let part = |slot: usize| Some(row[slot]).filter(|&it| it != UNKNOWN).map(|it| it as f64);
        Some(Complex64::new(part(self.re)?, self.im.map_or(Some(0.0), part)?))
    }
}

pub(crate) struct Samples<'a> {
    pub(crate) channel: &'a Channel,
    pub(crate) signal: &'a str,
    /// In the signal's order, without the padding of a packet's last beat.
    pub(crate) places: Vec<Place>,
}

impl<'a> Samples<'a> {
    /// Each signal of `channel` that has signed numbers.
    pub(crate) fn of(channel: &'a Channel) -> Vec<Self> {
        let numbers =
            Vec::from_iter(channel.slots.iter().enumerate().filter(|(_, it)| it.is_number()));
        let of_signal = |slots: &[(usize, &'a Slot)]| {
            let is = |slot: &Slot, part: &str| slot.field.rsplit('.').next() == Some(part);
            let partner = |slot: &Slot, own, other| {
                let found = slots
                    .iter()
                    .find(|(_, it)| is(slot, own) && is(it, other) && it.number == slot.number);
                found.map(|it| it.0)
            };
            let mut in_beat =
                Vec::from_iter(slots.iter().filter(|(_, it)| partner(it, "im", "re").is_none()));
            in_beat.sort_by_key(|(_, slot)| slot.number);
            let in_beat =
                Vec::from_iter(in_beat.iter().map(|(re, slot)| (*re, partner(slot, "re", "im"))));
            let places = (0..channel.beats())
                .flat_map(|beat| in_beat.iter().map(move |&(re, im)| Place { beat, re, im }));
            let places = places.filter(|it| channel.row(it.beat)[it.re] != ANY).collect();
            Self { channel, signal: &slots[0].1.signal, places }
        };
        numbers.chunk_by(|a, b| a.1.signal == b.1.signal).map(of_signal).collect()
    }

    pub(crate) fn is_complex(&self) -> bool {
        self.places.first().is_some_and(|place| place.im.is_some())
    }

    /// The samples of these beats.
    pub(crate) fn within(&self, beats: &Range<usize>) -> Range<usize> {
        let before = |beat: usize| self.places.partition_point(|it| it.beat < beat);
        before(beats.start)..before(beats.end)
    }

    /// The model's index of each sample, if they come in `order`.
    pub(crate) fn indices(&self, order: Order) -> Vec<usize> {
        let packets = self.channel.packets().map(|beats| self.within(&beats));
        packets
            .flat_map(|it| (0..it.len()).map(move |n| it.start + order.index(n, it.len())))
            .collect()
    }

    /// The float twin's sample, or else the model's; and the same within the model's range.
    pub(crate) fn reference(&self, index: usize) -> [Complex64; 2] {
        let Place { beat, re, im } = self.places[index];
        let limit = self.channel.slots[re].limit() as f64;
        let [re, im] =
            [Some(re), im].map(|slot| slot.map_or(0.0, |it| self.channel.reference(beat, it)));
        [Complex64::new(re, im), Complex64::new(re.clamp(-limit, limit), im.clamp(-limit, limit))]
    }
}
