//! A cell, a UE and a simple channel: the stimulus of the chain's vectors.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use bittrue_golden::downlink::blocks::{CodewordPlan, ControlRegion, Segmentation, Tap};
use bittrue_golden::downlink::{
    Allocation, Cell, Chain, CodewordFormat, Complex64, CsiRs, Dci, DciFormat, Detector, FftSize,
    McsTable, Pdcch, Pdsch, SI_RNTI, Scheme, Signal, SoftBuffer, Subframe,
};
use bittrue_golden::steps::{Decimate, ResourceGrid, SearchCell};
use bittrue_golden::{Crc, Error};
use serde_json::{Value, json};

use crate::rng::StimulusRng;

const RNTI: u16 = 61;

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

impl Scenario {
    pub(super) fn size(&self) -> FftSize {
        self.cell.bandwidth.fft_size()
    }

    pub(super) fn pdsch(&self) -> Result<Pdsch, Error> {
        let (prbs, count) = (self.cell.bandwidth.prbs(), self.scheme.streams().clamp(1, 2));
        let codeword = |number| {
            CodewordFormat::from_mcs(
                self.mcs.0,
                self.mcs.1,
                prbs,
                self.scheme.layers_of(number, count).len(),
            )
        };
        Ok(Pdsch::new(
            RNTI,
            Allocation::localised(0..prbs),
            self.scheme,
            (0..count).map(codeword).collect::<Result<_, _>>()?,
        ))
    }

    pub(super) fn tapped_subframe(&self) -> Result<Subframe, Error> {
        let subframe = Subframe::new(self.cell, 0, self.subframe, self.cfi)?;
        self.csi_rs.map_or(Ok(subframe), |csi_rs| subframe.with_csi_rs(csi_rs))
    }

    /// What a block's RTL must be told of the cell, and of the first code word.
    pub(super) fn constants(&self) -> Result<Value, Error> {
        let (pdsch, subframe) = (self.pdsch()?, self.tapped_subframe()?);
        let CodewordPlan { format, c_init, .. } = pdsch.plan(&subframe)?.codewords[0];
        let segmentation = Segmentation::new(format.tbs)?;
        Ok(json!({
            "cell_id": self.cell.id.number(),
            "n_prb": self.cell.bandwidth.prbs(),
            "ports": self.cell.ports.count(),
            "fft_size": self.size().points(),
            "subframe": self.subframe,
            "cfi": self.cfi,
            "rnti": pdsch.rnti,
            "c_init": c_init,
            "qm": format.modulation.bits(),
            "layers": format.layers,
            "tbs": format.tbs,
            "coded_bits": format.coded_bits,
            "rv": format.rv.number(),
            "code_blocks": segmentation.sizes().count(),
            "k": segmentation.larger.0.bits(),
            "filler": segmentation.filler,
        }))
    }

    /// Runs the tapped subframe through every block. Also returns whether all its data decoded.
    pub(super) fn tap(
        &self,
        chain: &mut Chain,
        rng: &mut StimulusRng,
    ) -> Result<(BTreeMap<String, Tap>, bool), Error> {
        let (cell, size, pdsch) = (&self.cell, self.size(), self.pdsch()?);
        let subframe = self.tapped_subframe()?;
        let blocks: Vec<_> =
            pdsch.codewords.iter().map(|codeword| rng.bits(codeword.tbs)).collect();
        let message = Pdcch::new(RNTI, rng.bits(DciFormat::Format1A.bits(cell.bandwidth)), 4, 0);
        let grids = chain.resource_grid(
            &subframe,
            &[message][..usize::from(has_room_for_a_grant(&subframe))],
            &[(&pdsch, blocks.clone())],
        )?;
        let antennas = self.propagate(&chain.ofdm(cell, size, &grids)?, 0, rng);

        let digitised = chain.adc(size, &antennas);
        let first_antenna =
            Signal::from_complex(digitised.complex().into_iter().take(size.subframe_samples()));
        let narrowband = chain.run(Decimate { size, samples: &first_antenna })?;
        chain.run(SearchCell { narrowband: &narrowband })?;
        let received =
            chain.demodulate(cell, self.subframe, size, &digitised, self.frequency_offset)?;
        if self.subframe == 0 {
            chain.decode_pbch(&received)?;
        }
        chain.decode_pcfich(&received)?;
        chain.decode_pdcch(&received, &subframe, &[RNTI])?;
        let decoded = chain.decode_pdsch(
            &received,
            &subframe,
            &pdsch,
            self.detector,
            &mut [SoftBuffer::default(), SoftBuffer::default()],
        )?;
        let mut taps = chain.take_taps();
        let data = &[(&pdsch, blocks.clone())];
        let alone = chain.clone().run(ResourceGrid { subframe: &subframe, control: None, data })?;
        taps.insert("pdsch_grid".into(), Tap::Values(alone));
        taps.insert(
            "transport_crc".into(),
            Tap::Bits(blocks.iter().flat_map(|block| Crc::Crc24A.parity(block)).collect()),
        );
        Ok((taps, decoded.iter().all(|block| block.crc_ok)))
    }

    /// Whole frames at the first receive antenna. Subframe 5 holds system information, whose blocks
    /// are returned too, and the others hold the UE's data where its scheme allows.
    pub(super) fn waveform(
        &self,
        chain: &mut Chain,
        rng: &mut StimulusRng,
    ) -> Result<(Vec<Complex64>, Vec<Vec<bool>>), Error> {
        let (cell, user) = (self.cell, self.pdsch()?);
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
                if is_system { (&system, &message[..]) } else { (&user, &[][..]) };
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
        let (sent, length) = (sent.complex(), self.size().subframe_samples());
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
