//! The test conditions in which a design is simulated.

use anyhow::{Context, Result, anyhow, ensure};
use bittrue_golden::downlink::Stages;
use bittrue_golden::downlink::blocks::Segmentation;
use bittrue_golden::internals::OptionalKey;
use bittrue_golden::{BlockSize, Crc, Design, DesignFields, Iterations, StopRule, TurboDecoder};
use bittrue_sim::link::{Link, LinkSettings, Refusal};
use bittrue_sim::{BlerExperiment, BlockDecoder, Budget, FixedModel, Monitor};
use serde_json::json;

use crate::word_lengths::FRONT_END_KEYS;

/// Enough to fill the widest SIMD vector.
const BLOCKS_PER_TRIAL: u64 = 32;

/// The block errors and the total blocks of one trial.
pub(crate) type ErrorCount = [u32; 2];

/// Runs one trial, given by its number, and returns each receiver's error count.
pub(crate) type TrialRunner<'a> =
    Box<dyn Fn(&[&Receiver], u64) -> Result<Vec<ErrorCount>> + Sync + 'a>;

/// A design, and the stages of it that are in fixed point.
#[derive(Clone, Debug)]
pub(crate) struct Receiver {
    pub(crate) design: Design,
    pub(crate) fixed: Stages,
}

impl Receiver {
    pub(crate) fn fixed(design: &Design) -> Self {
        Self { design: design.clone(), fixed: Stages::ALL }
    }
}

#[derive(Clone, Debug)]
enum Channel {
    /// BPSK over AWGN, with rate matching if a code rate is given.
    Blocks {
        rate: Option<f64>,
    },
    Link(Box<LinkSettings>),
}

/// A test condition: one block size and code rate, or one link of a scenario.
#[derive(Clone, Debug)]
pub struct Condition {
    /// Its name in reports.
    pub label: String,
    sizes: Vec<BlockSize>,
    channel: Channel,
}

fn refused(refusal: Refusal) -> anyhow::Error {
    anyhow!("{}", refusal.why)
}

impl Condition {
    /// Code blocks as BPSK over AWGN, as in `bittrue bler`.
    pub fn blocks(size: BlockSize, rate: Option<f64>) -> Self {
        let label =
            format!("K = {size}, rate {}", rate.map_or("1/3".into(), |rate| format!("{rate:.3}")));
        Self { label, sizes: vec![size], channel: Channel::Blocks { rate } }
    }

    /// A link of `bittrue sim`, with a fixed-point receiver.
    pub fn link(label: String, settings: LinkSettings) -> Result<Self> {
        let link = Link::new(&settings, &Design::default()).map_err(refused)?;
        ensure!(link.uncoded_bits().is_none(), "an uncoded link has no decoder to explore");
        ensure!(
            !settings.feedback.cqi,
            "with CQI reports, link adaptation keeps the BLER constant, which hides the loss; set feedback.cqi = false"
        );
        let mut sizes = Vec::new();
        for subframe in 0..10 {
            if let Some([bits, _]) = link.sizes(subframe).map_err(refused)? {
                sizes.extend(
                    Segmentation::new(bits.min(settings.pdsch.max_block_bits.unwrap_or(bits)))?
                        .sizes(),
                );
            }
        }
        Ok(Self { label, sizes, channel: Channel::Link(settings.into()) })
    }

    pub(crate) fn sizes(&self) -> &[BlockSize] {
        &self.sizes
    }

    /// Whether it is a whole link, which has a front end before the decoder.
    pub fn is_link(&self) -> bool {
        matches!(self.channel, Channel::Link(_))
    }

    /// The SNR at which the search for the target BLER starts.
    pub(crate) fn start_db(&self) -> f64 {
        match &self.channel {
            Channel::Blocks { .. } => 1.0,
            Channel::Link(settings) => settings.snr_db,
        }
    }

    /// Its key in a checkpoint.
    pub fn identity(&self) -> String {
        match &self.channel {
            Channel::Blocks { rate } => json!([self.sizes[0].bits(), rate]),
            Channel::Link(settings) => json!(settings),
        }
        .to_string()
    }

    /// A checkpoint key that two receivers share only if they make the same errors in this
    /// condition.
    pub(crate) fn receiver_key(&self, Receiver { design, fixed }: &Receiver) -> String {
        let DesignFields {
            iterations,
            llr_bits,
            llr_mean,
            extrinsic_bits,
            extrinsic_scale,
            lanes,
            lane_rule,
            warm_up,
            window,
            ..
        } = design.fields();
        let rest = match self.channel {
            Channel::Blocks { .. } => format!(
                "{} {}{}",
                design.lanes_for(self.sizes[0]).count(),
                design.warm_up_for(self.sizes[0]),
                if *window > 0 { format!(" window={window}") } else { String::new() }
            ),
            Channel::Link(_) => {
                format!(
                    "{lanes} {lane_rule:?} {warm_up} {:?}{}",
                    FRONT_END_KEYS.map(|word| word.bits(design)),
                    optional_keys(design)
                )
            }
        };
        format!(
            "{fixed:?} {iterations} {llr_bits} {llr_mean} {extrinsic_bits} {extrinsic_scale} {rest}"
        )
    }

    /// A trial's bits, channel and noise depend on the seed and the trial's number, but not on the
    /// SNR.
    pub(crate) fn trial_runner<'a>(
        &self,
        snr_db: f64,
        seed: u64,
        monitor: &'a dyn Monitor,
    ) -> Result<TrialRunner<'a>> {
        let stop = |iterations: Iterations| StopRule::on_crc(iterations, Crc::Crc24B);
        Ok(match &self.channel {
            Channel::Blocks { rate } => {
                let mut experiment =
                    BlerExperiment::new(self.sizes[0], stop(Iterations::MAX), Budget::exactly(0))
                        .at_rate(*rate);
                experiment.seed = seed;
                Box::new(move |receivers, trial| {
                    let blocks = trial * BLOCKS_PER_TRIAL..(trial + 1) * BLOCKS_PER_TRIAL;
                    let (sent, received) =
                        experiment.blocks(snr_db, blocks).map_err(anyhow::Error::from_boxed)?;
                    let count = |Receiver { design, fixed }: &&Receiver| {
                        let decided = match *fixed == Stages::NONE {
                            true => {
                                TurboDecoder::float().decide(&received, stop(design.iterations()))
                            }
                            false => FixedModel::new(design, design.quantiser())
                                .decide(&received, stop(design.iterations())),
                        };
                        let decided = decided.map_err(anyhow::Error::from_boxed)?;
                        Ok([
                            decided.iter().zip(&sent).filter(|(it, sent)| it.bits != **sent).count()
                                as u32,
                            sent.len() as u32,
                        ])
                    };
                    receivers.iter().map(count).collect()
                })
            }
            Channel::Link(settings) => {
                let settings = LinkSettings { snr_db, seed, ..(**settings).clone() };
                let link = Link::new(&settings, &Design::default())
                    .map_err(refused)
                    .with_context(|| format!("at {snr_db} dB"))?;
                Box::new(move |receivers, trial| {
                    let count = |it: &&Receiver| {
                        Ok(link.with_receiver(&it.design, it.fixed).block_errors(trial, monitor)?)
                    };
                    receivers.iter().map(count).collect()
                })
            }
        })
    }
}

/// The keys that a design has only if it sets them, with their values.
fn optional_keys(design: &Design) -> String {
    let fields = json!(design.fields());
    let set = OptionalKey::all().filter_map(|it| Some((it.name, fields.get(it.name)?)));
    set.map(|(key, value)| format!(" {key}={value}")).collect()
}
