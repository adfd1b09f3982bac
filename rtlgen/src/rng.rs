//! Randomness for stimulus.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

/// Draws in integer arithmetic from the raw ChaCha8 stream, so that a seed gives the same stimulus
/// on any machine and with any version of the libraries.
#[derive(Clone, Debug)]
pub struct StimulusRng(ChaCha8Rng);

impl StimulusRng {
    /// A generator for one of a seed's independent streams.
    pub fn new(seed: u64, stream: u64) -> Self {
        let mut key = [0; 32];
        key[..8].copy_from_slice(&seed.to_le_bytes());
        key[8..16].copy_from_slice(&stream.to_le_bytes());
        Self(ChaCha8Rng::from_seed(key))
    }

    /// A number from `low` to `high`, both included.
    pub fn between(&mut self, low: i64, high: i64) -> i64 {
        low + (self.0.next_u64() % (high - low + 1) as u64) as i64
    }

    /// A number under `limit`.
    pub fn below(&mut self, limit: usize) -> usize {
        self.between(0, limit as i64 - 1) as usize
    }

    /// A random bit.
    pub fn coin(&mut self) -> bool {
        self.below(2) == 1
    }

    /// `count` random bits.
    pub fn bits(&mut self, count: usize) -> Vec<bool> {
        (0..count).map(|_| self.coin()).collect()
    }

    /// One of `choices`.
    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    /// Any code of a signed word.
    pub fn signed(&mut self, bits: u32) -> i64 {
        self.between(-(1 << (bits - 1)), (1 << (bits - 1)) - 1)
    }

    /// Nearly Gaussian noise: the sum of three uniform numbers in ±`deviation`.
    pub fn noise(&mut self, deviation: i64) -> i64 {
        (0..3).map(|_| self.between(-deviation, deviation)).sum()
    }

    /// Puts `items` in a random order.
    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last + 1));
        }
    }
}
