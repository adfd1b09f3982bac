//! A cell, a UE and a simple channel: the stimulus of the chain's vectors.

use std::collections::BTreeMap;
use std::f64::consts::TAU;
use std::ops::Deref;

use bittrue_golden::downlink::blocks::{CodewordPlan, ControlRegion, Tap};
use bittrue_golden::downlink::{
    Allocation, Bandwidth, Cell, CellId, Chain, CodewordFormat, Complex64, CsiRs, CyclicPrefix,
    Dci, DciFormat, Detector, FftSize, McsTable, Modulation, Pdcch, Pdsch, Ports, SI_RNTI, Scheme,
    Signal, SoftBuffer, Subframe,
};
use bittrue_golden::steps::{Adc, Agc, Decimate, MeasureCfo, ResourceGrid, SearchCell};
use bittrue_golden::{Crc, Error, RedundancyVersion};
use serde_json::{Value, json};

use super::knobs::{Knob, Knobs};
use super::setup::coding_constants;
use super::taps::BlockSignals;
use crate::entry::Tapped;
use crate::rng::StimulusRng;

const RNTI: usize = 61;
/// The signals that no subframe carries, and that are added to its taps.
const TABLES: [&str; 4] = ["tbs_table", "mcs_table", "qpp", "pusch_dmrs"];

/// What is sent, and through what.
#[derive(Clone, Copy, Debug)]
pub struct Scenario {
    /// The cell.
    pub cell: Cell,
    /// The subframe of frame 0 that is tapped.
    pub subframe: usize,
    /// The control format indicator.
    pub cfi: usize,
    /// The CSI-RS of that subframe.
    pub csi_rs: Option<CsiRs>,
    /// The UE's transmission scheme, over the whole band.
    pub scheme: Scheme,
    /// The UE's MCS.
    pub mcs: (McsTable, usize),
    /// The receiver's detector.
    pub detector: Detector,
    /// The SNR per RE, in dB.
    pub snr_db: f64,
    /// The CFO in Hz. The receiver's NCO is set to it.
    pub frequency_offset: f64,
    /// Frames in the waveform.
    pub frames: usize,
}

/// The common search space starts at four control channel elements.
fn has_room_for_a_grant(subframe: &Subframe) -> bool {
    ControlRegion::new(subframe).cces() >= 4
}

pub(super) fn noise_sample(snr_db: f64, rng: &mut StimulusRng) -> Complex64 {
    const STEPS: i64 = 1 << 20;
    let step = (10f64.powf(-snr_db / 10.0) / 2.0).sqrt() / STEPS as f64;
    step * Complex64::new(rng.noise(STEPS) as f64, rng.noise(STEPS) as f64)
}

/// A scenario with its knobs turned.
pub(super) struct Downlink<'a> {
    scenario: Scenario,
    pub(super) knobs: &'a Knobs,
    pub(super) pdsch: Pdsch,
}

impl Deref for Downlink<'_> {
    type Target = Scenario;

    fn deref(&self) -> &Scenario {
        &self.scenario
    }
}

impl Knobs {
    pub(super) fn cell(&self, mut cell: Cell) -> Result<Cell, Error> {
        cell.id = CellId::new(self.count_or(Knob::CellId, cell.id.number()))?;
        cell.bandwidth = Bandwidth::new(self.count_or(Knob::NPrb, cell.bandwidth.prbs()))?;
        cell.ports = Ports::new(self.count_or(Knob::Ports, cell.ports.count()))?;
        cell.prefix = match self.get(Knob::ExtendedCp) {
            None => cell.prefix,
            Some(0) => CyclicPrefix::Normal,
            Some(_) => CyclicPrefix::Extended,
        };
        Ok(cell)
    }

    pub(super) fn rnti(&self, usual: usize) -> Result<u16, Error> {
        let rnti = u16::try_from(self.count_or(Knob::Rnti, usual));
        rnti.map_err(|_| Error::Conflict("an RNTI has 16 bits".into()))
    }

    pub(super) fn c_init(&self, usual: u32) -> Result<i32, Error> {
        let c_init = i32::try_from(self.count_or(Knob::CInit, usual as usize));
        c_init.map_err(|_| Error::Conflict("c_init has 31 bits".into()))
    }

    /// The TBS and the modulation stay those of `usual`, whatever the bandwidth becomes.
    pub(super) fn codeword(&self, mut usual: CodewordFormat) -> Result<CodewordFormat, Error> {
        usual.tbs = self.count_or(Knob::Tbs, usual.tbs);
        usual.modulation = Modulation::new(self.count_or(Knob::Qm, usual.modulation.bits()))?;
        usual.rv = RedundancyVersion::new(self.count_or(Knob::Rv, 0))?;
        usual.soft_buffer_bits = Some(self.count_or(Knob::NIr, 0)).filter(|&bits| bits > 0);
        Ok(usual)
    }
}

impl<'a> Downlink<'a> {
    pub(super) fn new(usual: &Scenario, knobs: &'a Knobs) -> Result<Self, Error> {
        let cell = knobs.cell(usual.cell)?;
        let scheme = match (usual.scheme, knobs.get(Knob::Ports)) {
            (Scheme::Single | Scheme::Diversity, Some(1)) => Scheme::Single,
            (Scheme::Single | Scheme::Diversity, Some(_)) => Scheme::Diversity,
            (scheme, _) => scheme,
        };
        let scenario = Scenario {
            cell,
            scheme,
            subframe: knobs.count_or(Knob::Subframe, usual.subframe),
            cfi: knobs.count_or(Knob::Cfi, usual.cfi),
            snr_db: knobs.real_or(Knob::SnrDb, usual.snr_db),
            frequency_offset: knobs.real_or(Knob::FrequencyOffset, usual.frequency_offset),
            ..*usual
        };
        let ((table, mcs), count) = (usual.mcs, usual.scheme.streams().clamp(1, 2));
        let codeword = |number| {
            let layers = usual.scheme.layers_of(number, count).len();
            knobs.codeword(CodewordFormat::from_mcs(
                table,
                mcs,
                usual.cell.bandwidth.prbs(),
                layers,
            )?)
        };
        let codewords = (0..count).map(codeword).collect::<Result<_, _>>()?;
        let allocation = Allocation::localised(0..cell.bandwidth.prbs());
        Ok(Self {
            scenario,
            knobs,
            pdsch: Pdsch::new(knobs.rnti(RNTI)?, allocation, scheme, codewords),
        })
    }

    pub(super) fn size(&self) -> FftSize {
        self.cell.bandwidth.fft_size()
    }

    pub(super) fn tapped_subframe(&self) -> Result<Subframe, Error> {
        let frame = self.knobs.count_or(Knob::Frame, 0);
        let subframe = Subframe::new(self.cell, frame, self.subframe, self.cfi)?;
        self.csi_rs.map_or(Ok(subframe), |csi_rs| subframe.with_csi_rs(csi_rs))
    }

    /// What a block's RTL must be told of the cell, and of the first code word.
    pub(super) fn constants(&self) -> Result<Value, Error> {
        let subframe = self.tapped_subframe()?;
        let CodewordPlan { format, c_init, .. } = self.pdsch.plan(&subframe)?.codewords[0];
        let mut constants = json!({
            "cell_id": self.cell.id.number(),
            "n_prb": self.cell.bandwidth.prbs(),
            "ports": self.cell.ports.count(),
            "fft_size": self.size().points(),
            "extended_cp": u8::from(self.cell.prefix == CyclicPrefix::Extended),
            "subframe": self.subframe,
            "cfi": self.cfi,
            "cces": ControlRegion::new(&subframe).cces(),
            "rnti": self.pdsch.rnti,
            "c_init": self.knobs.c_init(c_init)?,
            "frequency_offset": self.frequency_offset.round() as i64,
            "phase_step": self.size().phase_step(self.frequency_offset),
            "window": self.knobs.window()?.advance(),
            "window_rotated": self.knobs.count_or(Knob::WindowRotated, 1).min(1),
        });
        super::merge(&mut constants, coding_constants(&format)?);
        Ok(constants)
    }

    /// Runs the tapped subframe through every block, or only through those that give the signals
    /// of one. A block that is no part of the usual chain runs only if it is `tapped`. Also returns
    /// whether all the data decoded.
    pub(super) fn tap(
        &self,
        chain: &mut Chain,
        (tapped, only): (Option<Tapped>, Option<&BlockSignals>),
        rng: &mut StimulusRng,
    ) -> Result<(BTreeMap<String, Tap>, bool), Error> {
        let (cell, size, pdsch) = (&self.cell, self.size(), &self.pdsch);
        let subframe = self.tapped_subframe()?;
        let blocks: Vec<_> =
            pdsch.codewords.iter().map(|codeword| self.knobs.payload(codeword.tbs, rng)).collect();
        let message =
            Pdcch::new(pdsch.rnti, rng.bits(DciFormat::Format1A.bits(cell.bandwidth)), 4, 0);
        let data = &[(pdsch, blocks.clone())];
        let grids = chain.resource_grid(
            &subframe,
            &[message][..usize::from(has_room_for_a_grant(&subframe))],
            data,
        )?;
        let mut taps = chain.take_taps();
        let alone = chain.clone().run(ResourceGrid { subframe: &subframe, control: None, data })?;
        taps.insert("pdsch_grid".into(), Tap::Values(alone));
        taps.insert(
            "transport_crc".into(),
            Tap::Bits(blocks.iter().flat_map(|block| Crc::Crc24A.parity(block)).collect()),
        );
        let wants = |signal: &str| only.is_none_or(|it| it.outputs.contains(&signal));
        let is_done = |taps: &BTreeMap<String, Tap>| {
            only.is_some_and(|it| {
                it.outputs.iter().all(|&name| taps.contains_key(name) || TABLES.contains(&name))
            })
        };
        if is_done(&taps) {
            return Ok((taps, true));
        }

        let antennas = self.propagate(&chain.ofdm(cell, size, &grids)?, 0, rng);
        let is_tapped = |signal| tapped.is_some_and(|it| it.gives(signal));
        let level = size.adc_level(cell.bandwidth.subcarriers());
        if is_tapped("agc_gain") {
            let radio = &self.knobs.radio(&antennas, rng);
            chain.run(Agc { size, radio, antennas: antennas.len(), level })?;
            return Ok((chain.take_taps(), true));
        }
        let level = if chain.design().is_streaming() { level } else { 1.0 };
        let adc = Adc { size, antennas: &antennas, level };
        let digitised = self.knobs.digitise(chain, adc, tapped.is_some())?;
        if wants("narrowband") || wants("pss_correlation") {
            let first_antenna =
                Signal::from_complex(digitised.complex().into_iter().take(size.subframe_samples()));
            let narrowband = chain.run(Decimate { size, samples: &first_antenna })?;
            chain.run(SearchCell { narrowband: &narrowband })?;
        }
        let received =
            chain.demodulate(cell, self.subframe, size, &digitised, self.frequency_offset)?;
        if self.subframe == 0 && wants("pbch_decoded") {
            chain.decode_pbch(&received)?;
        }
        if only.is_none() {
            chain.decode_pcfich(&received)?;
            chain.decode_pdcch(&received, &subframe, &[pdsch.rnti])?;
        }
        if is_tapped("slot_phase") {
            chain.run(MeasureCfo { received: &received })?;
        }
        let detector =
            if is_tapped("ml_llrs") { Detector::MaximumLikelihood } else { self.detector };
        let buffers = &mut [SoftBuffer::default(), SoftBuffer::default()];
        let decoded = chain.decode_pdsch(&received, &subframe, pdsch, detector, buffers)?;
        taps.extend(chain.take_taps());
        Ok((taps, decoded.iter().all(|block| block.crc_ok)))
    }

    /// Whole frames at the first receive antenna. Subframe 5 holds system information, whose blocks
    /// are returned too, and the others hold the UE's data where its scheme allows.
    pub(super) fn waveform(
        &self,
        chain: &mut Chain,
        rng: &mut StimulusRng,
    ) -> Result<(Vec<Complex64>, Vec<Vec<bool>>), Error> {
        let (cell, user) = (self.cell, &self.pdsch);
        let grant = Dci::new(DciFormat::Format1A, 0..6, None, 2);
        let (system, message) = (
            grant.pdsch(&cell, SI_RNTI)?,
            [Pdcch::new(SI_RNTI, grant.pack(cell.bandwidth)?, 4, 0)],
        );
        let (mut samples, mut information) = (Vec::new(), Vec::new());
        for (frame, number) in
            (0..self.frames).flat_map(|frame| (0..10).map(move |number| (frame, number)))
        {
            let subframe = Subframe::new(cell, frame, number, self.cfi)?;
            let is_system = number == 5 && has_room_for_a_grant(&subframe);
            let (pdsch, control) =
                if is_system { (&system, &message[..]) } else { (user, &[][..]) };
            let blocks: Vec<_> =
                pdsch.codewords.iter().map(|codeword| rng.bits(codeword.tbs)).collect();
            information.extend(blocks.first().filter(|_| is_system).cloned());
            let data = [(pdsch, blocks)];
            let is_barred = !is_system
                && number.is_multiple_of(5)
                && matches!(self.scheme, Scheme::Dmrs { .. });
            let grids =
                chain.resource_grid(&subframe, control, if is_barred { &[] } else { &data })?;
            let sent = chain.ofdm(&cell, self.size(), &grids)?;
            samples.extend(self.propagate(&sent, samples.len(), rng).remove(0));
        }
        Ok((samples, information))
    }

    /// A flat channel of full rank to as many antennas as send, then the CFO and noise.
    /// The subframe starts at sample number `first`.
    fn propagate(&self, sent: &Signal, first: usize, rng: &mut StimulusRng) -> Vec<Vec<Complex64>> {
        let (mut sent, length) = (sent.complex(), self.size().subframe_samples());
        self.knobs.impair(&mut sent, self.size(), rng);
        let antennas = sent.len() / length;
        let of_antenna = |to: usize| {
            let gains: Vec<_> = (0..antennas)
                .map(|from| {
                    Complex64::cis(
                        TAU * (to * from) as f64 / antennas as f64 + 0.7 * (from + 1) as f64,
                    )
                })
                .collect();
            let sample = |n: usize| {
                let sum: Complex64 = gains
                    .iter()
                    .zip(sent[n..].iter().step_by(length))
                    .map(|(gain, value)| gain * value)
                    .sum();
                let turn = Complex64::cis(
                    TAU * self.frequency_offset * (first + n) as f64 / self.size().sample_rate(),
                );
                sum * turn + noise_sample(self.snr_db, rng)
            };
            (0..length).map(sample).collect()
        };
        (0..antennas).map(of_antenna).collect()
    }
}
