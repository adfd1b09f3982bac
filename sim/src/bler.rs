//! Block error rates of several decoders on the same blocks and the same noise.

use std::ops::Range;

use bittrue_golden::{BlockSize, Codeword, RateMatcher, RedundancyVersion, StopRule, turbo_encode};

use crate::awgn::Awgn;
use crate::curves::{Batch, BlerResult, BlerTally, Comparison, sweep, wrong_bits};
use crate::decoders::{BlockDecoder, DecoderError};
use crate::runner::{Budget, Monitor, TrialRng, random_bits, trial_rng};
use crate::search::Search;
use crate::shards::{Ledger, Shard};

/// Each block's bits and received LLRs.
type Sent = (Vec<Vec<bool>>, Vec<Codeword<f32>>);

/// The decoders by name, and the number of the one that losses are against.
type Decoders<'a> = (&'a [(&'a str, &'a dyn BlockDecoder)], usize);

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

impl BlerExperiment {
    /// An experiment without rate matching, compared at BLER 1e-2, with seed 1.
    pub fn new(size: BlockSize, stop: StopRule, budget: Budget) -> Self {
        Self { size, sent_bits: None, stop, budget, target_bler: 1e-2, seed: 1 }
    }

    /// The same experiment with K / `rate` bits sent; `None` sends all.
    #[doc(hidden)]
    pub fn at_rate(self, rate: Option<f64>) -> Self {
        Self {
            sent_bits: rate.map(|rate| (self.size.bits() as f64 / rate).round() as usize),
            ..self
        }
    }

    /// The bits of these trials, and what is received. Their noise is the same at every level, but for its scale.
    #[doc(hidden)]
    pub fn blocks(&self, ebn0_db: f64, trials: Range<u64>) -> Result<Sent, DecoderError> {
        Ok(self.send(&RateMatcher::new(self.size, 0, None)?, ebn0_db, u64::MAX, trials))
    }

    fn send(&self, matcher: &RateMatcher, ebn0_db: f64, point: u64, trials: Range<u64>) -> Sent {
        let channel = Awgn::new(ebn0_db, self.rate());
        trials
            .map(|trial| self.transmit(matcher, channel, &mut trial_rng(self.seed, point, trial)))
            .unzip()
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
        self.run_from(ebn0_db, (decoders, reference), &Ledger::default(), monitor)
    }

    /// Like `run`, but reuses the blocks in `shards`.
    #[doc(hidden)]
    pub fn run_from(
        &self,
        ebn0_db: &[f64],
        decoders: Decoders,
        shards: &Ledger<BlerTally>,
        monitor: &dyn Monitor,
    ) -> Result<BlerResult, DecoderError> {
        self.compare(decoders, |it, batch| it.walk(&sweep(ebn0_db), shards, monitor, batch))
    }

    /// Runs the trials that a shard's ledger lacks. `advanced` is called after every batch.
    #[doc(hidden)]
    pub fn run_shard(
        &self,
        ebn0_db: &[f64],
        decoders: Decoders,
        shard: (Shard, &mut Ledger<BlerTally>),
        advanced: &(dyn Fn(&Ledger<BlerTally>) + Sync),
        monitor: &dyn Monitor,
    ) -> Result<(), DecoderError> {
        self.compare(decoders, |it, batch| it.run_shard(ebn0_db, shard, advanced, monitor, batch))
    }

    /// Runs `decoder` from `start_db` towards the target BLER, until it has errors on both sides.
    #[doc(hidden)]
    pub fn find_crossing(
        &self,
        start_db: f64,
        decoder: (&str, &dyn BlockDecoder),
        monitor: &dyn Monitor,
    ) -> Result<BlerResult, DecoderError> {
        // In the waterfall, this many dB change the BLER about threefold.
        let step_db = 4.0 / (self.size.bits() as f64).sqrt();
        let search = Search { start_db, step_db, target: self.target_bler };
        self.compare((&[decoder], 0), |it, batch| {
            it.walk(&|done| search.next(done), &Ledger::default(), monitor, batch)
        })
    }

    fn compare<R>(
        &self,
        (decoders, reference): Decoders,
        run: impl FnOnce(&Comparison, Batch) -> Result<R, DecoderError>,
    ) -> Result<R, DecoderError> {
        let matcher = RateMatcher::new(self.size, 0, None)?;
        let names = decoders.iter().map(|&(name, _)| name).collect();
        let comparison = Comparison {
            names,
            reference,
            block_bits: self.size.bits(),
            budget: self.budget,
            target_bler: self.target_bler,
        };
        run(&comparison, &|ebn0_db, point, trials| {
            let (sent, received) = self.send(&matcher, ebn0_db, point, trials);
            let outcomes = |&(name, decoder): &(&str, &dyn BlockDecoder)| {
                let decisions = decoder.decide(&received, self.stop)?;
                if !decisions
                    .iter()
                    .map(|decision| decision.bits.len())
                    .eq(sent.iter().map(Vec::len))
                {
                    return Err(
                        format!("decoder {name} did not return every bit of every block").into()
                    );
                }
                Ok(decisions
                    .iter()
                    .zip(&sent)
                    .map(|(it, sent)| (wrong_bits(&it.bits, sent), it.iterations))
                    .collect())
            };
            decoders.iter().map(outcomes).collect()
        })
    }

    fn transmit(
        &self,
        matcher: &RateMatcher,
        channel: Awgn,
        rng: &mut TrialRng,
    ) -> (Vec<bool>, Codeword<f32>) {
        let mut bits =
            random_bits(rng, self.size.bits() - self.stop.crc.map_or(0, |crc| crc.length()));
        if let Some(crc) = self.stop.crc {
            bits = crc.attach(&bits);
        }
        let codeword = turbo_encode(&bits).expect("the block has the experiment's size");
        let mut received = Codeword::filled(self.size, 0.0);
        if let Some(length) = self.sent_bits {
            let (rv, mut soft) = (RedundancyVersion::default(), vec![0.0; length]);
            channel.receive(&matcher.select(&codeword, rv, length), &mut soft, rng);
            matcher.combine(&mut received, rv, &soft);
        } else {
            channel.receive(codeword.values(), received.values_mut(), rng);
        }
        (bits, received)
    }
}
