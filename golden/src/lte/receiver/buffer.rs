//! The part of a stream of samples that a scan holds.

use num_complex::Complex64;

pub(super) type Source<'a> = &'a mut dyn FnMut(&mut Vec<Complex64>) -> bool;

pub(super) struct SampleBuffer<'a> {
    source: Source<'a>,
    antennas: usize,
    /// One sample of each antenna in turn.
    samples: Vec<Complex64>,
    /// The index in the recording of the first sample that is held, and of the first that is needed.
    first: i64,
    needed: i64,
    has_ended: bool,
}

impl<'a> SampleBuffer<'a> {
    pub(super) fn new(source: Source<'a>, antennas: usize) -> Self {
        Self { source, antennas, samples: Vec::new(), first: 0, needed: 0, has_ended: false }
    }

    fn held(&self) -> i64 {
        (self.samples.len() / self.antennas) as i64
    }

    /// Moving the samples is slow, so it waits until an eighth of them can go.
    pub(super) fn forget_before(&mut self, sample: i64) {
        self.needed = self.needed.max(sample);
        let count = (self.needed - self.first).min(self.held());
        if 8 * count >= self.held() {
            self.samples.drain(..count as usize * self.antennas);
            self.first += count;
        }
    }

    /// Each antenna's `length` samples from `start`, as far as the recording goes, each mapped by
    /// `present` with its antenna. Those before the recording, and those that are forgotten, are 0.
    pub(super) fn window(
        &mut self,
        start: i64,
        length: usize,
        present: impl Fn(usize, Complex64) -> Complex64,
    ) -> Vec<Vec<Complex64>> {
        while !self.has_ended && self.first + self.held() < start + length as i64 {
            self.has_ended = !(self.source)(&mut self.samples);
        }
        let end = (start + length as i64).min(self.first + self.held());
        let at = |antenna: usize, index: i64| match index < self.needed {
            true => Complex64::ZERO,
            false => present(
                antenna,
                self.samples[(index - self.first) as usize * self.antennas + antenna],
            ),
        };
        (0..self.antennas).map(|antenna| (start..end).map(|it| at(antenna, it)).collect()).collect()
    }
}
