//! The word lengths before the decoder. They have no common measure but their bits.

use anyhow::Result;
use bittrue_golden::Design;

use crate::condition::Receiver;
use crate::loss::{LossEvaluator, MIN_TRIALS};
use crate::space::{Space, changed};
use crate::trials::OperatingPoint;
use crate::word_lengths::{FRONT_END_KEYS, WordLengthKey};

/// Shortens the words of `design`, which keeps to the loss, for as long as it still does.
pub(crate) struct FrontEnd<'a> {
    design: &'a Design,
    /// The words that are shortened, each with its lengths, rising.
    words: Vec<(WordLengthKey, Vec<u32>)>,
    /// Those in which the links show no error at any length. They are left as they are.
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
            // The soft buffer's word has the demapper's within it.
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

    /// The design with each word at this place among its lengths, or at its longest.
    fn at(&self, places: &[usize]) -> Option<Design> {
        let design = changed(self.design, |fields| {
            for ((word, lengths), &place) in self.words.iter().zip(places) {
                *(word.field)(fields) = lengths[place.min(lengths.len() - 1)];
            }
            // A soft buffer that no link fills keeps its headroom.
            if self.unexercised.contains(&"harq_bits") {
                fields.harq_bits -= self.design.fields().demap_bits - fields.demap_bits;
            }
        });
        design.ok()
    }

    /// Designs to confirm: the shortest that was found, then that with a bit more on every word,
    /// and last the longest.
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
        // How short each word can be alone. Together they need some bits more.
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
        while places != longest && !passes(&places, "all words")? {
            places = raised(&places);
        }
        // What is left of the loss goes round, a bit at a time.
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
