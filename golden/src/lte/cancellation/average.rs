//! An interferer's channel estimate: the moving average of its LS estimates over time and frequency.

use std::collections::VecDeque;

use crate::dsp::derotate_by;
use crate::fixed::{Datapath, Iq, Number, Signal};
use crate::lte::config::{Cell, signed_bin};
use crate::lte::signals::Pilot;

/// A port and a receive antenna.
type Link = (usize, usize);

/// The LS estimates of one OFDM symbol, on every sixth subcarrier from `first`.
#[derive(Clone, Debug)]
pub(super) struct LsRow {
    link: Link,
    first: usize,
    /// In subframes.
    age: usize,
    gains: Signal,
}

impl LsRow {
    pub(super) fn new(link: Link, first: usize, gains: Signal) -> Self {
        Self { link, first, age: 0, gains }
    }

    fn gains<N: Number>(
        &self,
        path: &Datapath<N>,
    ) -> impl Iterator<Item = (usize, Iq<N>)> + use<N> {
        (self.first..).step_by(6).zip(path.read_iq(&self.gains, path.words.channel))
    }
}

#[derive(Clone, Debug)]
pub(super) struct ChannelAverage {
    subframes: usize,
    neighbours: usize,
    /// Oldest first.
    rows: VecDeque<LsRow>,
}

impl ChannelAverage {
    pub(super) fn new(subframes: usize, neighbours: usize) -> Self {
        Self { subframes, neighbours, rows: VecDeque::new() }
    }

    pub(super) fn add(&mut self, row: LsRow) {
        self.rows.push_back(row);
    }

    pub(super) fn clear(&mut self) {
        self.rows.clear();
    }

    /// Drops expired rows, and rescales the others by `gain`, the change in the AGC's gain.
    pub(super) fn next_subframe<N: Number>(&mut self, path: &Datapath<N>, gain: N) {
        self.rows.iter_mut().for_each(|row| row.age += 1);
        self.rows.retain(|row| row.age < self.subframes);
        self.change(path, |_, value| value.scaled(gain));
    }

    /// Applies a phase ramp, to match an FFT window that has moved later. `slope` is in 2⁻³² of a
    /// turn per subcarrier.
    pub(super) fn apply_phase_slope<N: Number>(
        &mut self,
        path: &Datapath<N>,
        cell: &Cell,
        slope: i64,
    ) {
        let subcarriers = cell.bandwidth.subcarriers();
        self.change(path, |k, value| derotate_by(path, value, -slope * signed_bin(subcarriers, k)));
    }

    fn change<N: Number>(&mut self, path: &Datapath<N>, changed: impl Fn(usize, Iq<N>) -> Iq<N>) {
        for row in &mut self.rows {
            row.gains = path
                .write_iq(row.gains(path).map(|(k, gain)| changed(k, gain)), path.words.channel);
        }
    }

    /// The averaged channel of `link` at each of `pilots`; 0 where nothing has been measured yet.
    pub(super) fn at<N: Number>(
        &self,
        path: &Datapath<N>,
        cell: &Cell,
        link: Link,
        pilots: &[Pilot],
    ) -> Vec<Iq<N>> {
        // Over a slot, a port has a pilot on every third subcarrier.
        let mut comb = vec![(Iq::default(), 0); cell.bandwidth.subcarriers() / 3];
        for (k, gain) in
            self.rows.iter().filter(|row| row.link == link).flat_map(|row| row.gains(path))
        {
            comb[k / 3] = (comb[k / 3].0 + gain, comb[k / 3].1 + 1);
        }
        let mean = |pilot: &Pilot| {
            let centre = pilot.element.subcarrier / 3;
            let window = &comb[centre.saturating_sub(self.neighbours)
                ..comb.len().min(centre + self.neighbours + 1)];
            let count = N::whole(window.iter().map(|tooth| tooth.1).sum());
            path.divide_iq(window.iter().map(|tooth| tooth.0).sum(), count, path.words.channel)
        };
        pilots.iter().map(mean).collect()
    }
}
