//! Block error rates of several decoders on the same blocks and the same noise.

use std::ops::Range;

use bittrue_golden::{BlockSize, Codeword, RateMatcher, RedundancyVersion, StopRule, turbo_encode};
use rand::Rng;
use serde::Serialize;

use crate::awgn::Awgn;
use crate::decoders::{BlockDecoder, DecoderError};
use crate::runner::{Budget, Monitor, Tally, TrialRng, run_point, trial_rng};
use crate::statistics::{Interpolated, Z_95, crossing, rate_interval};

/// Turbo code words as BPSK over AWGN. Eb counts all K bits of a block, a CRC included.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BlerExperiment {
    /// K.
    pub size: BlockSize,
    /// The bits that rate matching sends, at redundancy version 0; `None` sends all 3K + 12.
    pub sent_bits: Option<usize>,
    /// How long each block is decoded. Blocks end in this rule's CRC.
    pub stop: StopRule,
    /// When a point has had enough blocks.
    pub budget: Budget,
    /// The BLER at which decoders are compared.
    pub target_bler: f64,
    /// With a point's Eb/N0 and a block's number, this fixes the block's bits and noise.
    pub seed: u64,
}

/// One decoder at one Eb/N0.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct BlerPoint {
    /// The decoder's name.
    pub decoder: String,
    /// Eb/N0 in dB.
    pub ebn0_db: f64,
    /// Blocks sent.
    pub blocks: u64,
    /// Blocks with any wrong bit.
    pub errors: u64,
    /// Their share.
    pub bler: f64,
    /// The lower end of its 95 % interval.
    pub bler_low: f64,
    /// The upper end.
    pub bler_high: f64,
    /// The share of wrong bits.
    pub ber: f64,
    /// Full iterations a block.
    pub mean_iterations: f64,
}

/// Where a decoder reaches the target BLER. A figure is `None` unless its curves have errors on
/// both sides of the target.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Crossing {
    /// The decoder's name.
    pub decoder: String,
    /// The Eb/N0 that it needs, in dB.
    pub ebn0_db: Option<f64>,
    /// Half the width of that figure's 95 % interval.
    pub ebn0_margin_db: Option<f64>,
    /// How much more it needs than the reference.
    pub loss_db: Option<f64>,
    /// Half the width of the loss's 95 % interval, which the common noise narrows.
    pub loss_margin_db: Option<f64>,
}

/// What an experiment found.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct BlerResult {
    /// Each decoder's curve, by rising Eb/N0.
    pub points: Vec<BlerPoint>,
    /// The decoder that losses are measured against.
    pub reference: String,
    /// One for each decoder.
    pub crossings: Vec<Crossing>,
    /// Whether the run was ended before its budget was spent.
    pub interrupted: bool,
}

impl BlerExperiment {
    /// An experiment without rate matching, compared at BLER 1e-2, with seed 1.
    pub fn new(size: BlockSize, stop: StopRule, budget: Budget) -> Self {
        Self { size, sent_bits: None, stop, budget, target_bler: 1e-2, seed: 1 }
    }

    /// K over the bits sent.
    pub fn rate(&self) -> f64 {
        self.size.bits() as f64 / self.sent_bits.unwrap_or(3 * self.size.stream_length()) as f64
    }

    /// Runs the named `decoders` at each of `ebn0_db`. Losses are against `decoders[reference]`.
    pub fn run(
        &self,
        ebn0_db: &[f64],
        decoders: &[(&str, &dyn BlockDecoder)],
        reference: usize,
        monitor: &dyn Monitor,
    ) -> Result<BlerResult, DecoderError> {
        let reference_name =
            decoders.get(reference).ok_or("the reference is none of the decoders")?.0;
        let matcher = RateMatcher::new(self.size, 0, None)?;
        let mut tallies = Vec::new();
        for (point, &ebn0_db) in ebn0_db.iter().enumerate() {
            let empty = BlerTally { blocks: 0, decoders: vec![Counts::default(); decoders.len()] };
            let tally = run_point(point, empty, self.budget, monitor, |trials| {
                self.batch(&matcher, ebn0_db, trials, decoders, reference)
            })?;
            if tally.blocks > 0 {
                tallies.push((ebn0_db, tally));
            }
        }
        tallies.sort_by(|a, b| a.0.total_cmp(&b.0));
        let curves = Curves { tallies, reference, target: self.target_bler };
        let names = || decoders.iter().map(|&(name, _)| name).enumerate();
        Ok(BlerResult {
            points: names()
                .flat_map(|(index, name)| curves.points(index, name, self.size))
                .collect(),
            reference: reference_name.into(),
            crossings: names().map(|(index, name)| curves.crossing(index, name)).collect(),
            interrupted: monitor.interrupted(),
        })
    }

    fn batch(
        &self,
        matcher: &RateMatcher,
        ebn0_db: f64,
        trials: Range<u64>,
        decoders: &[(&str, &dyn BlockDecoder)],
        reference: usize,
    ) -> Result<BlerTally, DecoderError> {
        // A point is known by its Eb/N0 in microdecibels, so it is the same in every sweep.
        let point = (ebn0_db * 1e6).round() as i64 as u64;
        let channel = Awgn::new(ebn0_db, self.rate());
        let (sent, received): (Vec<_>, Vec<_>) = trials
            .map(|trial| self.transmit(matcher, channel, &mut trial_rng(self.seed, point, trial)))
            .unzip();
        let mut outcomes = Vec::new();
        for (name, decoder) in decoders {
            let decisions = decoder.decide(&received, self.stop)?;
            if decisions.len() != sent.len()
                || decisions.iter().any(|it| it.bits.len() != self.size.bits())
            {
                return Err(
                    format!("decoder {name} did not return every bit of every block").into()
                );
            }
            let outcome = decisions.iter().zip(&sent).map(|(decision, sent)| {
                (
                    decision.bits.iter().zip(sent).filter(|(a, b)| a != b).count() as u64,
                    decision.iterations,
                )
            });
            outcomes.push(outcome.collect::<Vec<_>>());
        }
        let counts = |outcome: &Vec<(u64, u32)>| {
            let mut counts = Counts::default();
            for (&(wrong_bits, iterations), reference) in outcome.iter().zip(&outcomes[reference]) {
                counts.errors += u64::from(wrong_bits > 0);
                counts.errors_with_reference += u64::from(wrong_bits > 0 && reference.0 > 0);
                counts.wrong_bits += wrong_bits;
                counts.iterations += u64::from(iterations);
            }
            counts
        };
        Ok(BlerTally { blocks: sent.len() as u64, decoders: outcomes.iter().map(counts).collect() })
    }

    fn transmit(
        &self,
        matcher: &RateMatcher,
        channel: Awgn,
        rng: &mut TrialRng,
    ) -> (Vec<bool>, Codeword<f32>) {
        let mut bits = vec![false; self.size.bits() - self.stop.crc.map_or(0, |crc| crc.length())];
        for bits in bits.chunks_mut(64) {
            let word = rng.next_u64();
            bits.iter_mut().enumerate().for_each(|(place, bit)| *bit = word >> place & 1 == 1);
        }
        if let Some(crc) = self.stop.crc {
            bits = crc.attach(&bits);
        }
        let codeword = turbo_encode(&bits).expect("the block has the experiment's size");
        let Some(length) = self.sent_bits else {
            return (bits, codeword.map(|bit| channel.llr(bit, rng)));
        };
        let rv = RedundancyVersion::default();
        let soft: Vec<_> = matcher
            .select(&codeword, rv, length)
            .into_iter()
            .map(|bit| channel.llr(bit, rng))
            .collect();
        let mut received = Codeword::filled(self.size, 0.0);
        matcher.combine(&mut received, rv, &soft);
        (bits, received)
    }
}

#[derive(Clone, Copy, Default)]
struct Counts {
    errors: u64,
    /// Blocks that the reference decoder got wrong too.
    errors_with_reference: u64,
    wrong_bits: u64,
    iterations: u64,
}

struct BlerTally {
    blocks: u64,
    decoders: Vec<Counts>,
}

impl Tally for BlerTally {
    fn add(&mut self, batch: Self) {
        self.blocks += batch.blocks;
        for (total, counts) in self.decoders.iter_mut().zip(batch.decoders) {
            total.errors += counts.errors;
            total.errors_with_reference += counts.errors_with_reference;
            total.wrong_bits += counts.wrong_bits;
            total.iterations += counts.iterations;
        }
    }

    fn trials(&self) -> u64 {
        self.blocks
    }

    fn fewest_errors(&self) -> u64 {
        self.decoders.iter().map(|counts| counts.errors).min().unwrap_or(0)
    }
}

/// The tallies by rising Eb/N0.
struct Curves {
    tallies: Vec<(f64, BlerTally)>,
    reference: usize,
    target: f64,
}

impl Curves {
    fn points(
        &self,
        decoder: usize,
        name: &str,
        size: BlockSize,
    ) -> impl Iterator<Item = BlerPoint> {
        self.tallies.iter().map(move |&(ebn0_db, BlerTally { blocks, ref decoders })| {
            let Counts { errors, wrong_bits, iterations, .. } = decoders[decoder];
            let (bler_low, bler_high) = rate_interval(errors, blocks);
            BlerPoint {
                decoder: name.into(),
                ebn0_db,
                blocks,
                errors,
                bler: errors as f64 / blocks as f64,
                bler_low,
                bler_high,
                ber: wrong_bits as f64 / (blocks as f64 * size.bits() as f64),
                mean_iterations: iterations as f64 / blocks as f64,
            }
        })
    }

    fn crossing(&self, decoder: usize, name: &str) -> Crossing {
        let find = |decoder: usize| {
            let rate =
                |tally: &BlerTally| tally.decoders[decoder].errors as f64 / tally.blocks as f64;
            let curve: Vec<_> =
                self.tallies.iter().map(|(ebn0_db, tally)| (*ebn0_db, rate(tally))).collect();
            crossing(&curve, self.target).map(|crossing| (decoder, crossing))
        };
        let (own, reference) = (find(decoder), find(self.reference));
        let pair = own.as_ref().zip(reference.as_ref());
        let margin = |variance: f64| Z_95 * variance.max(0.0).sqrt();
        Crossing {
            decoder: name.into(),
            ebn0_db: own.as_ref().map(|own| own.1.position),
            ebn0_margin_db: own.as_ref().map(|own| margin(self.covariance(own, own))),
            loss_db: pair.map(|(own, reference)| own.1.position - reference.1.position),
            loss_margin_db: pair.map(|(own, reference)| {
                let apart = self.covariance(own, own) + self.covariance(reference, reference);
                margin(apart - 2.0 * self.covariance(own, reference))
            }),
        }
    }

    /// The covariance of two crossings, to first order. `b` is of `a`'s decoder or of the reference.
    fn covariance(&self, a: &(usize, Interpolated), b: &(usize, Interpolated)) -> f64 {
        let mut sum = 0.0;
        for (point, by_a) in a.1.sensitivities {
            for (_, by_b) in b.1.sensitivities.into_iter().filter(|&(other, _)| other == point) {
                let tally = &self.tallies[point].1;
                let (of_a, of_b) = (tally.decoders[a.0], tally.decoders[b.0]);
                let both = if a.0 == b.0 { of_a.errors } else { of_a.errors_with_reference };
                let of_logarithms = both as f64 / (of_a.errors as f64 * of_b.errors as f64)
                    - 1.0 / tally.blocks as f64;
                sum += by_a * by_b * of_logarithms;
            }
        }
        sum
    }
}
