//! Link abstraction on a single link: predicts block errors on the channels that full decoding
//! would see.

use bittrue_golden::Error;
use bittrue_golden::downlink::blocks::Matrix;
use rand::RngExt;
use rand_distr::StandardNormal;

use super::Link;
use super::check::{Refusal, ensure};
use super::settings::*;
use crate::abstraction::{Beam, HarqBlock, UeChannels};
use crate::channel::{BlockSpectra, Model};
use crate::drop_seed::{DropSeed, Purpose};
use crate::measurements::Trial;
use crate::transport::{Counts, ROUND_TRIP};

impl Link {
    pub(super) fn check_prediction(&self) -> Result<(), Refusal> {
        if self.settings.abstraction().is_none() {
            return Ok(());
        }
        let LinkSettings { cell, pdsch, receiver, harq, .. } = &self.settings;
        let is_plain = matches!(self.scheme, SchemeName::Single | SchemeName::Codebook)
            && pdsch.precoder == PrecoderName::Fixed
            && pdsch.mode.is_none();
        let needs = [
            (receiver.estimator == EstimatorName::Ideal, "receiver.estimator = \"ideal\""),
            (
                is_plain && self.layers <= 2,
                "one port, or one or two layers through a fixed codebook entry",
            ),
            (matches!(receiver.antennas, 1 | 2 | 4), "1, 2 or 4 receive antennas"),
            (
                matches!(receiver.detector, DetectorName::Mrc | DetectorName::Mmse),
                "the detector mrc or mmse",
            ),
            (
                pdsch.format.is_none()
                    && pdsch.mcs_by_subframe.is_empty()
                    && pdsch.mcs_table == TableName::Qam64,
                "one MCS of the 64qam table",
            ),
            (pdsch.allocation == AllocationName::Localised, "a localised allocation"),
            (
                harq.combining == CombiningName::Incremental && harq.soft_buffer_bits.is_none(),
                "incremental redundancy and a whole soft buffer",
            ),
            (
                !self.has_feedback() && self.interferers.is_empty() && cell.evm_pct == 0.0,
                "no feedback, interferer or transmitter's EVM",
            ),
        ];
        for (holds, what) in needs {
            ensure(
                holds,
                "receiver.abstraction",
                format_args!("on a link, the abstraction needs {what}"),
            )?;
        }
        self.settings.tables().map(drop)
    }

    /// Each layer's SINR in the allocated PRBs, in the subframe that starts at `ms`.
    fn sinrs(&self, drop_seed: DropSeed, ms: u64, spectra: &mut BlockSpectra) -> [Vec<f64>; 2] {
        let LinkSettings { cell, pdsch, receiver, .. } = &self.settings;
        let fading = self
            .channel
            .draw(&mut drop_seed.rng(Purpose::Channel, if self.is_memoryless() { ms } else { 0 }));
        let (mut ue_channels, mut fading) = (
            UeChannels::new([cell.antennas, receiver.antennas], cell.prbs, receiver.detector),
            spectra.follow(fading, 1.0),
        );
        ue_channels.links_mut(1).for_each(|gains| fading.sample(ms, gains));
        let precoder = if cell.antennas == 1 {
            Matrix::identity(1, 1)
        } else {
            self.constant_precoder(self.layers)
        };
        let blocks = pdsch.first_prb..pdsch.first_prb + self.schedule.max_prbs();
        let sinrs =
            ue_channels.sinrs(&[&[(0, Beam::new(&precoder))]], blocks, (&[], self.noise_power));
        [0, 1].map(|layer| sinrs.iter().map(|it| it[layer]).collect())
    }

    /// The start of each of a drop's subframes with data.
    fn times(&self, drop: u64) -> impl Iterator<Item = u64> {
        (drop % 10..).filter(|ms| self.schedule.subframes[(ms % 10) as usize].is_some())
    }

    /// The first layer's SINRs in the first subframe of a drop.
    pub(crate) fn first_sinrs(&self, drop: u64) -> Vec<f64> {
        let (drop_seed, ms) = (
            DropSeed { seed: self.settings.seed, drop },
            self.times(drop).next().unwrap_or_default(),
        );
        let [first, _] = self.sinrs(drop_seed, ms, &mut BlockSpectra::new(self.settings.cell.prbs));
        first
    }

    /// Runs one drop. A block is retransmitted at the same code rate, in the first subframe with
    /// data after its round trip.
    pub(super) fn predict(&self, mapping: AbstractionName, drop: u64) -> Result<Trial, Error> {
        let conflict = |refusal: Refusal| Error::Conflict(refusal.why);
        let (settings, drop_seed) = (&self.settings, DropSeed { seed: self.settings.seed, drop });
        let (tables, bits) =
            (settings.tables().map_err(conflict)?, self.format.max_bits_per_symbol());
        let (mut spectra, mut counts, mut codes) =
            (BlockSpectra::new(settings.cell.prbs), Counts::default(), [None; 10]);
        let mut waiting = std::collections::VecDeque::new();
        for (ms, place) in self.times(drop).zip(0..self.warm_up() + self.drop_subframes()) {
            if place == self.warm_up() {
                counts = Counts::default();
            }
            let number = (ms % 10) as usize;
            let code = match codes[number] {
                Some(code) => code,
                None => {
                    let [tbs, coded] = self.sizes(number).map_err(conflict)?.unwrap_or_default();
                    *codes[number].insert(tables.code(
                        mapping,
                        settings.pdsch.mcs,
                        [tbs, coded / bits],
                    ))
                }
            };
            let earlier = waiting.pop_front_if(|(sent, _)| *sent + ROUND_TRIP <= ms);
            let mut blocks: [Option<HarqBlock>; 2] = earlier.map(|it| it.1).unwrap_or_default();
            let rng = &mut drop_seed.rng(Purpose::Payload, ms);
            for (block, sinrs) in
                blocks.iter_mut().zip(self.sinrs(drop_seed, ms, &mut spectra)).take(self.layers)
            {
                let attempts =
                    block.get_or_insert_with(|| HarqBlock::new(code, rng.sample(StandardNormal)));
                let decodes = attempts.receive(&sinrs);
                if attempts.transmissions == 1 {
                    counts.add("bler", f64::from(!decodes), 1.0);
                }
                counts.add(
                    "throughput_pct",
                    if decodes { attempts.code.tbs as f64 } else { 0.0 },
                    code.tbs as f64,
                );
                block.take_if(|it| decodes || it.transmissions == settings.harq.transmissions);
            }
            waiting.push_back((ms, blocks));
            counts.subframes += 1;
        }
        Ok(counts.into_trial(false, self.is_memoryless() || settings.channel.model == Model::Awgn))
    }
}
