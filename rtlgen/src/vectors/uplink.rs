//! Vectors for the blocks of the PUSCH, all tapped from one subframe.

use std::ops::Deref;

use bittrue_golden::downlink::blocks::{Tap, TransportFormat, gold};
use bittrue_golden::downlink::{
    Chain, CodewordFormat, Complex64, CyclicPrefix, SoftBuffer, Stages,
};
use bittrue_golden::steps::{
    Adc, DecodeTransport, DemapPusch, EqualisePusch, EstimatePusch, ModulatePusch, PuschGrid,
    ScFdmaDemodulate, ScFdmaModulate, Spread,
};
use bittrue_golden::uplink::Pusch;
use bittrue_golden::{Design, Error, RedundancyVersion};
use serde_json::{Value, json};

use super::knobs::{Knob, Knobs};
use super::scenario::noise_sample;
use super::set::VectorSet;
use super::setup::{Setup, coding_constants};
use super::taps::{BlockSignals, TapRecorder};
use crate::Folder;
use crate::catalogue::uplink::{DELAYS_US, DOPPLER_HZ, wiener};
use crate::entry::Entry;
use crate::rng::StimulusRng;

/// One UE's subframe, through a two-path channel to each antenna.
#[derive(Clone, Debug)]
pub struct UplinkScenario {
    /// Its uplink grant.
    pub pusch: Pusch,
    /// The bits of its transport block.
    pub tbs: usize,
    /// The eNodeB's receive antennas.
    pub antennas: usize,
    /// The SNR per RE, in dB.
    pub snr_db: f64,
}

impl UplinkScenario {
    /// The vectors of `block` with a testbench, or of all the PUSCH's blocks. The subframe is played
    /// once for each of so many frames, with new data and noise. `command` is recorded in the files.
    pub fn vectors_of_frames(
        &self,
        block: Option<&Entry>,
        design: &Design,
        (seed, frames): (u64, usize),
        command: &str,
    ) -> Result<Folder, Error> {
        let setup = Setup::uplink(self.clone(), frames, command.into());
        Ok(setup.vectors(block, design, seed)?.folder(design))
    }
}

/// A scenario with its knobs turned.
pub(super) struct Uplink<'a> {
    scenario: UplinkScenario,
    knobs: &'a Knobs,
    format: TransportFormat,
}

impl Deref for Uplink<'_> {
    type Target = UplinkScenario;

    fn deref(&self) -> &UplinkScenario {
        &self.scenario
    }
}

/// The RNTI and the subframe's number, which are fields of c_init (TS 36.211 §5.3.1).
fn rnti_and_subframe(pusch: &Pusch) -> [usize; 2] {
    [pusch.c_init() >> 14, pusch.c_init() >> 9 & 0xf].map(|field| field as usize)
}

impl<'a> Uplink<'a> {
    pub(super) fn new(usual: &UplinkScenario, knobs: &'a Knobs) -> Result<Self, Error> {
        let modulation = usual.pusch.format(usual.tbs, RedundancyVersion::new(0)?).modulation;
        let CodewordFormat { tbs, modulation, rv, .. } =
            knobs.codeword(CodewordFormat::new(usual.tbs, modulation))?;
        let mut pusch = usual.pusch.clone();
        if !knobs.0.is_empty() {
            let (cell, band) = (knobs.cell(*pusch.cell())?, pusch.band());
            let (all, is_whole) =
                (cell.bandwidth.subcarriers(), band.len() == pusch.cell().bandwidth.subcarriers());
            let prbs =
                knobs.count_or(Knob::Subcarriers, if is_whole { all } else { band.len() }) / 12;
            let first = knobs.count_or(Knob::FirstSubcarrier, band.start) / 12;
            let [rnti, subframe] = rnti_and_subframe(&pusch);
            pusch = Pusch::new(cell, first..first + prbs, modulation)?
                .in_subframe(knobs.count_or(Knob::Subframe, subframe))?
                .of_user(knobs.rnti(rnti)?, 0)?;
        }
        let antennas = knobs.count_or(Knob::Antennas, usual.antennas);
        if knobs.get(Knob::Antennas).is_some() && !(1..=8).contains(&antennas) {
            return Err(Error::Conflict("there are 1 to 8 receive antennas".into()));
        }
        let (format, snr_db) = (pusch.format(tbs, rv), knobs.real_or(Knob::SnrDb, usual.snr_db));
        Ok(Self { scenario: UplinkScenario { pusch, tbs, antennas, snr_db }, knobs, format })
    }

    pub(super) fn constants(&self) -> Result<Value, Error> {
        let (pusch, cell) = (&self.pusch, self.pusch.cell());
        let [rnti, subframe] = rnti_and_subframe(pusch);
        let mut constants = json!({
            "cell_id": cell.id.number(),
            "n_prb": cell.bandwidth.prbs(),
            "fft_size": cell.bandwidth.fft_size().points(),
            "extended_cp": u8::from(cell.prefix == CyclicPrefix::Extended),
            "first_subcarrier": pusch.band().start,
            "subcarriers": pusch.band().len(),
            "antennas": self.antennas,
            "subframe": subframe,
            "rnti": rnti,
            "c_init": self.knobs.c_init(pusch.c_init())?,
            "filter_delays_us": DELAYS_US,
            "filter_doppler_hz": DOPPLER_HZ,
        });
        super::merge(&mut constants, coding_constants(&self.format)?);
        Ok(constants)
    }

    pub(super) fn vectors(
        &self,
        blocks: &[BlockSignals],
        design: &Design,
        (seed, frames): (u64, usize),
        command: &str,
    ) -> Result<VectorSet, Error> {
        let mut chain = Chain::new(design, Stages::ALL).with_taps().with_sqnr_probes();
        let (mut recorder, mut crc_ok) = (TapRecorder::new(blocks), true);
        let rng = &mut StimulusRng::new(seed, 0);
        for _ in 0..frames {
            crc_ok &= self.record(&mut recorder, &mut chain, rng)?;
        }
        let about = json!({
            "command": command,
            "seed": seed,
            "tbs": [self.tbs],
            "crc_ok": crc_ok,
            "constants": self.constants()?,
        });
        recorder.finish(about, &chain)
    }

    /// Adds a subframe to `recorder`, and says whether its data decoded.
    pub(super) fn record(
        &self,
        recorder: &mut TapRecorder,
        chain: &mut Chain,
        rng: &mut StimulusRng,
    ) -> Result<bool, Error> {
        let bits = self.knobs.payload(self.tbs, rng);
        let decodes = self.play(chain, (&self.format, &bits), rng)?;
        let mut taps = chain.take_taps();
        let sequence = gold(self.pusch.c_init(), self.format.coded_bits);
        let own = [("transport_block", bits), ("scrambling_sequence", sequence)];
        taps.extend(own.map(|(name, bits)| (name.into(), Tap::Bits(bits))));
        self.knobs.rescramble(&mut taps);
        recorder.add_subframe(taps);
        Ok(decodes)
    }

    /// Runs a transport block through every stage, and says whether it was decoded.
    fn play(
        &self,
        chain: &mut Chain,
        (format, bits): (&TransportFormat, &[bool]),
        rng: &mut StimulusRng,
    ) -> Result<bool, Error> {
        let (pusch, cell) = (&self.pusch, self.pusch.cell());
        let size = cell.bandwidth.fft_size();
        let symbols = chain.run(ModulatePusch { pusch, coded: &format.encode(bits)? })?;
        let spread = chain.run(Spread { pusch, symbols: &symbols })?;
        let grid = chain.run(PuschGrid { pusch, spread: &spread })?;
        let mut sent = chain.run(ScFdmaModulate { cell, size, grid: &grid })?.complex();
        self.knobs.impair(&mut sent, size, rng);

        let antennas: Vec<_> =
            (0..self.antennas).map(|antenna| self.arrival(&sent, antenna, rng)).collect();
        let adc = Adc { size, antennas: &antennas, level: pusch.adc_level(size) };
        let digitised = self.knobs.digitise(chain, adc, true)?;
        let grids = chain.run(ScFdmaDemodulate { cell, size, samples: &digitised })?;
        let wiener = wiener(pusch);
        let estimate = chain.run(EstimatePusch { pusch, grids: &grids, wiener: &wiener })?;
        let equalised = chain.run(EqualisePusch { pusch, grids: &grids, estimate: &estimate })?;
        let soft = chain.run(DemapPusch { pusch, equalised: &equalised })?;
        let decoded = chain.run(DecodeTransport {
            format,
            new_data: false,
            soft: &soft,
            buffer: &mut SoftBuffer::default(),
        })?;
        Ok(decoded.crc_ok && decoded.bits == bits)
    }

    /// The echo is 0.52 µs late, and has a fifth of the power.
    fn arrival(&self, sent: &[Complex64], antenna: usize, rng: &mut StimulusRng) -> Vec<Complex64> {
        let late = self.pusch.cell().bandwidth.fft_size().points() / 128;
        let [path, echo] = [(0.8f64, 0.7), (0.2, 2.9)]
            .map(|(power, turn)| Complex64::from_polar(power.sqrt(), turn * (antenna + 1) as f64));
        let echoes = sent.iter().cycle().skip(sent.len() - late);
        sent.iter()
            .zip(echoes)
            .map(|(now, before)| path * now + echo * before + noise_sample(self.snr_db, rng))
            .collect()
    }
}
