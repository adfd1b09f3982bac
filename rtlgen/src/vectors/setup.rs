//! A subframe of either link, with the settings that a suite reads and turns.

use bittrue_golden::downlink::blocks::{Segmentation, TransportFormat};
use bittrue_golden::downlink::{Bandwidth, Chain, Stages};
use bittrue_golden::{BlockSize, Design, Error};
use serde_json::{Value, json};

use super::knobs::{Knob, Knobs};
use super::scenario::{Downlink, Scenario};
use super::set::VectorSet;
use super::taps::{BlockSignals, TapRecorder};
use super::uplink::{Uplink, UplinkScenario};
use crate::coverage::{Bin, Constants, Limits};
use crate::entry::{Entry, Link};
use crate::rng::StimulusRng;

/// The largest TBS of two layers, TS 36.213 Table 7.1.7.2.2-1 with 256-QAM.
pub(crate) const MAX_TBS: i64 = 195_816;
/// With the tenth subframe the estimator's statistics and its CFO loop reach their slowest gains.
const STATEFUL_SUBFRAMES: usize = 10;
/// From this many transmissions of each coded bit on, the soft buffer can saturate.
const MANY_REPETITIONS: usize = 5;

#[derive(Clone, Debug)]
enum LinkScenario {
    Downlink(Scenario),
    Uplink(UplinkScenario, usize),
}

/// A scenario of the downlink or of the PUSCH, and the changes that are made to it.
#[derive(Clone, Debug)]
pub struct Setup {
    scenario: LinkScenario,
    knobs: Knobs,
    /// The command that is recorded in the files.
    command: String,
    /// Whether one block's outputs come with those of its float twin.
    pub(crate) has_floats: bool,
}

/// What the RTL of the transport channel must be told of a code word.
pub fn coding_constants(format: &TransportFormat) -> Result<Value, Error> {
    let segmentation @ Segmentation { larger, smaller, filler } = Segmentation::new(format.tbs)?;
    let (blocks, systematic) =
        (segmentation.sizes().count(), larger.0.stream_length().next_multiple_of(32));
    let ncb = format.soft_buffer_bits.map_or(usize::MAX, |bits| bits / blocks).min(3 * systematic);
    if ncb < systematic {
        return Err(Error::Conflict("n_ir is too small for the systematic bits".into()));
    }
    Ok(json!({
        "qm": format.modulation.bits(),
        "layers": format.layers,
        "tbs": format.tbs,
        "coded_bits": format.coded_bits,
        "rv": format.rv.number(),
        "code_blocks": blocks,
        "k": larger.0.bits(),
        "filler": filler,
        "smaller_blocks": smaller.map_or(0, |(_, count)| count),
        "n_ir": format.soft_buffer_bits.unwrap_or(0),
        "ncb": ncb,
    }))
}

impl Setup {
    /// A downlink subframe. `command` is recorded in the files.
    pub fn downlink(scenario: Scenario, command: String) -> Self {
        Self {
            scenario: LinkScenario::Downlink(scenario),
            knobs: Knobs::default(),
            command,
            has_floats: false,
        }
    }

    /// A PUSCH subframe, in each of so many frames.
    pub fn uplink(scenario: UplinkScenario, frames: usize, command: String) -> Self {
        Self {
            scenario: LinkScenario::Uplink(scenario, frames),
            knobs: Knobs::default(),
            command,
            has_floats: false,
        }
    }

    /// The command that is recorded in the files.
    pub fn command(&self) -> &str {
        &self.command
    }

    fn link(&self) -> Link {
        match self.scenario {
            LinkScenario::Downlink(_) => Link::Downlink,
            LinkScenario::Uplink(..) => Link::Uplink,
        }
    }

    /// The constants that a port map can name, and the SNR in dB.
    fn constants(&self) -> Result<(Value, f64), Error> {
        Ok(match &self.scenario {
            LinkScenario::Downlink(it) => {
                let downlink = Downlink::new(it, &self.knobs)?;
                (downlink.constants()?, downlink.snr_db)
            }
            LinkScenario::Uplink(it, _) => {
                let uplink = Uplink::new(it, &self.knobs)?;
                (uplink.constants()?, uplink.snr_db)
            }
        })
    }

    /// Its constants, the conditions of its data, and what follows from them.
    pub fn settings(&self) -> Result<Constants, Error> {
        let (constants, snr_db) = self.constants()?;
        if [Knob::SnrDb, Knob::AgcErrorDb]
            .iter()
            .any(|&it| self.knobs.real_or(it, 0.0).abs() > 200.0)
        {
            return Err(Error::Conflict("a level must lie within ±200 dB".into()));
        }
        let numbers = constants.as_object().into_iter().flatten();
        let mut all: Constants =
            numbers.filter_map(|(name, it)| Some((name.clone(), it.as_i64()?))).collect();
        let data = Knob::ALL.into_iter().filter(|knob| knob.is_data());
        all.extend(data.map(|knob| (knob.moves()[0].into(), self.knobs.get(knob).unwrap_or(0))));
        let [qm, layers, coded_bits, blocks, k] =
            ["qm", "layers", "coded_bits", "code_blocks", "k"].map(|name| all[name]);
        let derived = [
            ("snr_db", snr_db.round() as i64),
            ("elements", coded_bits / qm),
            // Only several code blocks share the coded bits, in units of N_L Qm.
            ("share_unit", if blocks > 1 { qm * layers } else { 0 }),
            ("repetition", (coded_bits >= MANY_REPETITIONS as i64 * 3 * k * blocks).into()),
        ];
        all.extend(derived.map(|(name, value)| (name.into(), value)));
        Ok(all)
    }

    /// The vectors of `block` in each frame, or of all the blocks of the chain.
    pub fn vectors(
        &self,
        block: Option<&Entry>,
        design: &Design,
        seed: u64,
    ) -> Result<VectorSet, Error> {
        self.vectors_of(&BlockSignals::of(block, self.link())?, design, seed)
    }

    pub(crate) fn vectors_of(
        &self,
        blocks: &[BlockSignals],
        design: &Design,
        seed: u64,
    ) -> Result<VectorSet, Error> {
        let mut set = match &self.scenario {
            LinkScenario::Downlink(it) => {
                Downlink::new(it, &self.knobs)?.vectors(blocks, design, seed, &self.command)
            }
            LinkScenario::Uplink(it, frames) => Uplink::new(it, &self.knobs)?.vectors(
                blocks,
                design,
                (seed, *frames),
                &self.command,
            ),
        }?;
        let settings = self.settings()?;
        set.cases.iter_mut().for_each(|case| case.settings.clone_from(&settings));
        self.add_float_twin(&mut set, blocks, design, StimulusRng::new(seed, 0))?;
        Ok(set)
    }

    /// The signals of one subframe around `block`, or of several if it carries state. The chain runs
    /// only as far as that needs.
    pub(crate) fn subframe(
        &self,
        block: &Entry,
        design: &Design,
        label: String,
        rng: &mut StimulusRng,
    ) -> Result<VectorSet, Error> {
        let blocks = BlockSignals::of(Some(block), self.link())?;
        let (mut recorder, chain) =
            (TapRecorder::new(&blocks), &mut self.chain(design, Stages::ALL)?);
        let unused_rng = rng.clone();
        let has_state = block.tapped().is_some_and(|it| it.carries_state(design));
        for _ in 0..if has_state { STATEFUL_SUBFRAMES } else { 1 } {
            self.record(&mut recorder, chain, &blocks[0], rng)?;
        }
        let mut set = recorder.finish(json!({ "constants": self.constants()?.0 }), chain)?;
        for case in &mut set.cases {
            (case.label, case.settings) = (label.clone(), self.settings()?);
        }
        self.add_float_twin(&mut set, &blocks, design, unused_rng)?;
        Ok(set)
    }

    pub(super) fn chain(&self, design: &Design, fixed: Stages) -> Result<Chain, Error> {
        Ok(Chain::new(design, fixed).with_window(self.knobs.window()?).with_taps())
    }

    /// Adds the signals around `block` in one subframe to `recorder`.
    pub(super) fn record(
        &self,
        recorder: &mut TapRecorder,
        chain: &mut Chain,
        block: &BlockSignals,
        rng: &mut StimulusRng,
    ) -> Result<(), Error> {
        match &self.scenario {
            LinkScenario::Downlink(it) => {
                let downlink = Downlink::new(it, &self.knobs)?;
                downlink.record(recorder, chain, Some(block), rng)?;
                downlink.add_tables(recorder)
            }
            LinkScenario::Uplink(it, _) => {
                Uplink::new(it, &self.knobs)?.record(recorder, chain, rng).map(drop)
            }
        }
    }

    /// Gives `knob` a random value, if possible within `limits`. The result may not be legal.
    pub(crate) fn turn(&mut self, knob: Knob, limits: &Limits, rng: &mut StimulusRng) {
        let now = self.settings().unwrap_or_default();
        let get = |name: &str| now.get(name).copied().unwrap_or(1);
        let value = match knob {
            // Wide bands take long, so they are the rarer.
            Knob::NPrb => rng.pick(&[6, 6, 6, 6, 15, 15, 15, 25, 25, 50, 75, 100]),
            Knob::Subcarriers => 12 * rng.between(1, get("n_prb")),
            Knob::FirstSubcarrier => {
                12 * rng.between(0, (get("n_prb") - get("subcarriers") / 12).max(0))
            }
            Knob::Antennas | Knob::Ports => rng.pick(&[1, 1, 2, 4]),
            Knob::CellId => rng.between(0, 503),
            Knob::Subframe => rng.between(0, 9),
            Knob::Cfi => rng.between(1, 3),
            Knob::Rnti => rng.between(1, 0xffff),
            Knob::CInit => rng.between(0, (1 << 30) - 1),
            Knob::Qm => 2 * rng.between(1, 4),
            Knob::Tbs => {
                let size = rng.pick(&Vec::from_iter(BlockSize::all())).bits() as i64;
                let blocks = rng.pick(&[get("code_blocks"), 1, 1, 2, 3]);
                let size = if blocks > 1 { 6144 - 64 * rng.between(0, 40 / blocks) } else { size };
                tbs_filling(size, blocks)
                    - 8 * rng.between(0, 8 * blocks - 1) * i64::from(rng.coin())
            }
            Knob::Rv => rng.between(0, 3),
            Knob::NIr => {
                let systematic = (get("k") + 4 + 31) / 32 * 32;
                i64::from(rng.coin()) * get("code_blocks") * rng.between(systematic, 3 * systematic)
            }
            Knob::FrequencyOffset => rng.signed(18) >> rng.below(10),
            Knob::Window => rng.between(0, 144),
            Knob::SnrDb => rng.between(-12, 45),
            Knob::AgcErrorDb => rng.pick(&[-18, 0, 0, 0, 15]),
            Knob::ExtendedCp | Knob::WindowRotated | Knob::Fading | Knob::Halves => {
                rng.coin().into()
            }
            Knob::Tone => (rng.below(8) == 0).into(),
            Knob::Payload => rng.between(-13, 2).max(0),
            // The PBCH's quarter depends on the two low bits, which no port map can name.
            Knob::Frame => 4 * rng.between(0, 255),
        };
        self.knobs.0.insert(knob, limits.allowed(knob.moves()[0], value, rng));
    }

    pub(crate) fn with_halves(mut self) -> Self {
        self.knobs.0.insert(Knob::Halves, 1);
        self
    }

    /// Tries to bring the setting `name` into `bin`, with the knobs that move it.
    pub(crate) fn aim(
        &mut self,
        name: &str,
        bin: &Bin,
        movers: &[Knob],
        limits: &Limits,
        rng: &mut StimulusRng,
    ) {
        let now = self.settings().unwrap_or_default();
        let get = |name: &str| now.get(name).copied().unwrap_or(1);
        let value = limits.allowed(name, rng.between(*bin.values.start(), *bin.values.end()), rng);
        let bandwidth = |fits: &dyn Fn(Bandwidth) -> bool| {
            Bandwidth::ALL.into_iter().find(|&it| fits(it)).map_or(0, |it| it.prbs() as i64)
        };
        let own = movers.iter().find(|knob| knob.moves()[0] == name && bin.mask == !0);
        let turned = match (name, own) {
            ("tbs", _) if !bin.holds(value / 8 * 8) => vec![(Knob::Tbs, value)],
            ("tbs", _) => vec![(Knob::Tbs, value / 8 * 8)],
            ("k", _) => vec![(Knob::Tbs, tbs_filling(value, rng.pick(&[get("code_blocks"), 1])))],
            ("filler", _) => vec![(Knob::Tbs, get("tbs") + get("filler") - value)],
            ("code_blocks", _) => vec![(Knob::Tbs, tbs_filling(6144, value))],
            ("smaller_blocks", _) => {
                vec![(Knob::Tbs, tbs_filling(get("k"), get("code_blocks")) - 64 * value)]
            }
            ("repetition", _) if value == 1 => vec![(Knob::Tbs, 8 * rng.between(2, 20))],
            ("ncb", _) => vec![(Knob::NIr, value * get("code_blocks"))],
            ("fft_size", _) => {
                vec![(Knob::NPrb, bandwidth(&|it| it.fft_size().points() as i64 == value))]
            }
            ("subcarriers", _) if value > 12 * get("n_prb") && movers.contains(&Knob::NPrb) => {
                vec![
                    (Knob::NPrb, bandwidth(&|it| it.subcarriers() as i64 >= value)),
                    (Knob::Subcarriers, value),
                ]
            }
            (_, Some(&knob)) if name != "n_ir" || bin.values.start() == bin.values.end() => {
                vec![(knob, value)]
            }
            _ => {
                movers.iter().for_each(|&knob| self.turn(knob, limits, rng));
                Vec::new()
            }
        };
        self.knobs.0.extend(turned);
    }
}

/// The TBS that fills so many code blocks of `size` bits exactly.
pub(crate) fn tbs_filling(size: i64, blocks: i64) -> i64 {
    blocks * size - 24 * if blocks > 1 { blocks + 1 } else { 1 }
}
