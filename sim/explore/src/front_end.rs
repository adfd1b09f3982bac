//! The search for the front end's word lengths. Their cost is counted in bits, not in LUTs.

use anyhow::Result;
use bittrue_golden::Design;

use crate::condition::Receiver;
use crate::loss::{LossEvaluator, MIN_TRIALS};
use crate::space::{Space, changed};
use crate::trials::OperatingPoint;
use crate::word_lengths::{FRONT_END_KEYS, WordLengthKey};

/// Shortens the word lengths of `design` as far as the loss budget allows.
pub(crate) struct FrontEnd<'a> {
    design: &'a Design,
    /// The keys that are searched, each with its candidate word lengths in ascending order.
    words: Vec<(WordLengthKey, Vec<u32>)>,
    /// The keys whose word length does not affect any link's errors. They are left unchanged.
    pub(crate) unexercised: Vec<&'static str>,
}

impl<'a> FrontEnd<'a> {
    pub(crate) fn new(
        evaluator: &mut LossEvaluator,
        space: &Space,
        design: &'a Design,
    ) -> Result<Self> {
        let mut front_end = Self { design, words: Vec::new(), unexercised: Vec::new() };
        for word in FRONT_END_KEYS {
            let lengths: Vec<_> =
                space.numbers(word.key).into_iter().map(|bits| bits as u32).collect();
            // Some lengths are illegal, because `harq_bits` must be at least `demap_bits`.
            let with = |&bits: &u32| changed(design, |fields| *(word.field)(fields) = bits).ok();
            let legal = lengths.iter().find_map(with);
            match legal.filter(|_| lengths.len() > 1) {
                Some(shortest)
                    if shortest != *design
                        && make_the_same_errors(evaluator, design, &shortest)? =>
                {
                    front_end.unexercised.push(word.key)
                }
                Some(_) => front_end.words.push((word, lengths)),
                None => {}
            }
        }
        Ok(front_end)
    }

    /// The design with each key at this index among its word lengths, or at its longest.
    fn at(&self, places: &[usize]) -> Option<Design> {
        let design = changed(self.design, |fields| {
            for ((word, lengths), &place) in self.words.iter().zip(places) {
                *(word.field)(fields) = lengths[place.min(lengths.len() - 1)];
            }
            // If no link exercises the soft buffer, it keeps its headroom over the demapper.
            if self.unexercised.contains(&"harq_bits") {
                fields.harq_bits -= self.design.fields().demap_bits - fields.demap_bits;
            }
        });
        design.ok()
    }

    /// The designs to confirm, in order: the shortest found, that with one more bit on every word
    /// length, and the longest.
    pub(crate) fn shortened(
        &self,
        evaluator: &mut LossEvaluator,
        loss_db: f64,
    ) -> Result<Vec<Design>> {
        let longest: Vec<_> = self.words.iter().map(|(_, lengths)| lengths.len() - 1).collect();
        let mut passes = |places: &[usize], word: &str| -> Result<bool> {
            evaluator.trials.backend.announce(&format!("shortening {word}"));
            self.at(places).map_or(Ok(false), |design| {
                Ok(evaluator.best_within_loss(&[design], loss_db)?.is_some())
            })
        };
        // Bisect each word length with the others at their longest. Together they need a few bits
        // more.
        let mut shortest_alone = Vec::new();
        for (number, (word, _)) in self.words.iter().enumerate() {
            let (mut places, mut range) = (longest.clone(), 0..longest[number]);
            while !range.is_empty() {
                places[number] = range.start.midpoint(range.end);
                range = if passes(&places, word.key)? {
                    range.start..places[number]
                } else {
                    places[number] + 1..range.end
                };
            }
            shortest_alone.push(range.start);
        }
        let raised = |places: &[usize]| {
            Vec::from_iter(
                places.iter().zip(&longest).map(|(place, &longest)| longest.min(place + 1)),
            )
        };
        let mut places = raised(&shortest_alone);
        while places != longest && !passes(&places, "all word lengths together")? {
            places = raised(&places);
        }
        // Spend the remaining budget by removing one bit from each word length in turn.
        let mut open: Vec<_> = (0..places.len()).collect();
        while !open.is_empty() {
            for number in std::mem::take(&mut open) {
                let mut shorter = places.clone();
                shorter[number] = places[number].saturating_sub(1);
                if shorter != places && passes(&shorter, self.words[number].0.key)? {
                    places = shorter;
                    open.push(number);
                }
            }
        }
        let mut designs: Vec<_> = [&places, &raised(&places), &longest]
            .into_iter()
            .filter_map(|places| self.at(places))
            .collect();
        designs.dedup();
        Ok(designs)
    }
}

fn make_the_same_errors(
    evaluator: &mut LossEvaluator,
    first: &Design,
    second: &Design,
) -> Result<bool> {
    for reference in &evaluator.references {
        let point = OperatingPoint {
            condition: reference.condition,
            snr_db: reference.snr_db,
            seed: evaluator.requirements.seed,
        };
        for trials in [MIN_TRIALS, reference.trials] {
            let counts =
                evaluator.trials.counts(&[first, second].map(Receiver::fixed), point, trials)?;
            if counts[0] != counts[1] {
                return Ok(false);
            }
        }
    }
    Ok(true)
}
