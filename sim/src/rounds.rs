//! A drop in which every subframe is alike, under synchronous HARQ with eight processes.

use bittrue_golden::downlink::blocks::TransportFormat;
use bittrue_golden::downlink::{Chain, Signal};
use bittrue_golden::steps::DecodeCombined;
use bittrue_golden::{Design, Error};

use crate::channel::Model;
use crate::drop_seed::{DropSeed, Purpose};
use crate::link::LinkSettings;
use crate::measurements::Trial;
use crate::runner::{Monitor, random_bits};
use crate::transport::{Block, Counts, ROUND_TRIP};

/// What each subframe carries.
#[derive(Clone, Debug)]
pub(crate) struct SubframeLoad {
    /// The format of each codeword. Uncoded bits have a `tbs` of 0.
    pub(crate) format: TransportFormat,
    pub(crate) codewords: usize,
    /// The resource elements that they share.
    pub(crate) elements: usize,
}

/// All that a drop starts from.
pub(crate) struct DropContext<'a> {
    pub(crate) settings: &'a LinkSettings,
    pub(crate) receiver: Chain,
    pub(crate) drop_seed: DropSeed,
    pub(crate) monitor: &'a dyn Monitor,
}

/// One subframe, for the study that carries it.
pub(crate) struct SubframeContext<'a> {
    pub(crate) ms: u64,
    /// Whether its channel is drawn anew: at a drop's start, and in every subframe unless
    /// HARQ or the receiver has a memory.
    pub(crate) is_fresh: bool,
    pub(crate) coded: &'a [Vec<bool>],
    pub(crate) receiver: &'a mut Chain,
    /// The drop's counts. They are reset when the warm-up ends.
    pub(crate) counts: &'a mut Counts,
}

fn has_memory(settings: &LinkSettings, design: &Design) -> bool {
    settings.harq.transmissions > 1 || design.is_streaming()
}

/// The warm-up and the counted subframes of a drop, by the same rule as on the downlink.
pub(crate) fn subframes(settings: &LinkSettings, design: &Design) -> [u64; 2] {
    let [warm_up, usual] =
        if has_memory(settings, design) { [2 * ROUND_TRIP, 12 * ROUND_TRIP] } else { [0, 16] };
    [warm_up, settings.run.drop_subframes.unwrap_or(usual)]
}

impl SubframeLoad {
    /// Runs one drop. `carry` transmits a subframe and returns each codeword's LLRs.
    pub(crate) fn run(
        &self,
        DropContext { settings, mut receiver, drop_seed, monitor }: DropContext,
        mut carry: impl FnMut(SubframeContext) -> Result<Vec<Signal>, Error>,
    ) -> Result<Trial, Error> {
        let ([warm_up, counted], harq, is_uncoded) =
            (subframes(settings, receiver.design()), &settings.harq, self.format.tbs == 0);
        let is_memoryless = !has_memory(settings, receiver.design());
        let mut blocks =
            Vec::from_iter((0..ROUND_TRIP as usize * self.codewords).map(|_| Block::default()));
        let mut counts = Counts::default();
        for start in (0..warm_up + counted)
            .step_by(ROUND_TRIP as usize)
            .take_while(|_| !monitor.interrupted())
        {
            if start == warm_up {
                counts = Counts::default();
            }
            let mut waiting = Vec::new();
            for (ms, blocks) in (start..warm_up + counted).zip(blocks.chunks_mut(self.codewords)) {
                let rng = &mut drop_seed.rng(Purpose::Payload, ms);
                let send = |block: &mut Block| match is_uncoded {
                    true => Ok(random_bits(rng, self.format.coded_bits)),
                    false => block.send(harq, self.format, rng),
                };
                let coded: Vec<_> = blocks.iter_mut().map(send).collect::<Result<_, _>>()?;
                let is_fresh = ms == 0 || is_memoryless;
                let soft = carry(SubframeContext {
                    ms,
                    is_fresh,
                    coded: &coded,
                    receiver: &mut receiver,
                    counts: &mut counts,
                })?;
                for ((block, soft), coded) in blocks.iter_mut().zip(&soft).zip(&coded) {
                    counts.add_llrs(soft, coded);
                    waiting.extend(block.combine(&mut receiver, (soft, 0))?);
                }
            }
            for (block, decoded) in
                blocks.iter_mut().zip(receiver.run(DecodeCombined { blocks: waiting })?)
            {
                block.acknowledge(harq, &decoded, Some(&mut counts));
            }
        }
        counts.subframes = counted;
        [counts.microseconds, counts.data_elements, counts.offered_bits] =
            [1000, self.elements, self.codewords * self.format.tbs]
                .map(|each| each as f64 * counted as f64);
        Ok(counts.into_trial(is_uncoded, is_memoryless || settings.channel.model == Model::Awgn))
    }

    /// Roughly the microseconds that its coding and decoding take.
    pub(crate) fn cost(&self) -> f64 {
        (self.codewords * (self.format.coded_bits + 4 * self.format.tbs)) as f64 / 100.0
    }
}
