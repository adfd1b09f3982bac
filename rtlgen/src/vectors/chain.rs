//! Vectors for the blocks of the downlink chain, all tapped from one subframe, so that one block's
//! expected output is the next one's stimulus.

use bittrue_golden::downlink::blocks::{PuschDmrs, Segmentation, Tap};
use bittrue_golden::downlink::{Chain, Complex64, Stages, transport_block_size};
use bittrue_golden::{Design, Error};
use serde_json::json;

use super::knobs::Knob;
use super::scenario::{Downlink, Scenario};
use super::set::VectorSet;
use super::setup::Setup;
use super::taps::{BlockSignals, TapRecorder};
use crate::Folder;
use crate::bit_string::to_hex;
use crate::entry::Entry;
use crate::interface::Field;
use crate::rng::StimulusRng;

impl Scenario {
    /// One block's signals, with a testbench for a user's module: the tapped subframe once for each
    /// frame, with new data and noise. With no `block`: all signals of one subframe, each stage's
    /// SQNR, and the frames' waveform as SigMF. `command` is recorded in the files.
    pub fn vectors(
        &self,
        block: Option<&Entry>,
        design: &Design,
        seed: u64,
        command: &str,
    ) -> Result<Folder, Error> {
        Ok(Setup::downlink(*self, command.into()).vectors(block, design, seed)?.folder(design))
    }
}

impl Downlink<'_> {
    pub(super) fn vectors(
        &self,
        blocks: &[BlockSignals],
        design: &Design,
        seed: u64,
        command: &str,
    ) -> Result<VectorSet, Error> {
        let mut chain = Chain::new(design, Stages::ALL)
            .with_window(self.knobs.window()?)
            .with_taps()
            .with_sqnr_probes();
        let only = if let [only] = blocks { Some(only) } else { None };
        let frames = if only.is_some_and(|it| !it.inputs.is_empty()) { self.frames } else { 1 };
        let (mut recorder, mut crc_ok) = (TapRecorder::new(blocks), true);
        let rng = &mut StimulusRng::new(seed, 0);
        for _ in 0..frames.max(1) {
            crc_ok &= self.record(&mut recorder, &mut chain, None, rng)?;
        }
        self.add_tables(&mut recorder)?;
        let mut about = json!({
            "command": command,
            "seed": seed,
            "rnti": self.pdsch.rnti,
            "tbs": self.sizes(),
            "crc_ok": crc_ok,
            "constants": self.constants()?,
        });
        if let Some(disturbance) = recorder.tapped().and_then(|it| it.disturbance) {
            about["interference"] = disturbance.constants(self)?;
        }
        let mut waveform = Vec::new();
        if only.is_none() {
            let (samples, information) = self
                .waveform(&mut Chain::new(design, Stages::ALL), &mut StimulusRng::new(seed, 1))?;
            about["system_information"] = information.iter().map(|block| to_hex(block)).collect();
            waveform.extend(sigmf(&samples, self, command));
        }
        Ok(VectorSet { other_files: waveform, ..recorder.finish(about, &chain)? })
    }

    fn sizes(&self) -> Vec<usize> {
        self.pdsch.codewords.iter().map(|codeword| codeword.tbs).collect()
    }

    /// Adds a subframe to `recorder`, and says whether its data decoded. See [`tap`](Self::tap).
    pub(super) fn record(
        &self,
        recorder: &mut TapRecorder,
        chain: &mut Chain,
        only: Option<&BlockSignals>,
        rng: &mut StimulusRng,
    ) -> Result<bool, Error> {
        let (design, tapped) = (&chain.design().clone(), recorder.tapped());
        let (mut taps, decodes) = match tapped.and_then(|it| it.disturbance) {
            Some(disturbance) => self.tap_with(disturbance, (design, chain), rng)?,
            None => self.tap(chain, (tapped, only), rng)?,
        };
        taps.insert("pusch_dmrs".into(), uplink_pilots(chain, self)?);
        self.knobs.rescramble(&mut taps);
        let halves = tapped.and_then(|it| it.halves).filter(|_| self.knobs.is_on(Knob::Halves));
        for derive in halves.into_iter().chain(tapped.and_then(|it| it.derive)) {
            derive(design, &self.sizes(), &mut taps)?;
        }
        recorder.add_subframe(taps);
        Ok(decodes)
    }

    /// ROMs: the one-layer sizes by I_TBS and then resource blocks, the scenario's MCS table, and the
    /// interleaver of the largest code block of the first transport block.
    pub(super) fn add_tables(&self, recorder: &mut TapRecorder) -> Result<(), Error> {
        let mut table = |name, fields: &[(&'static str, u32)], values: Vec<usize>| {
            let fields = fields.iter().map(|&(name, bits)| Field::unsigned(name, bits)).collect();
            recorder.add(name, fields, 0, values.into_iter().map(|value| value as i64));
        };
        let sizes =
            (0..).map_while(|index| transport_block_size(index / 110, index % 110 + 1, 1).ok());
        table("tbs_table", &[("tbs", 17)], sizes.collect());
        let schemes = (0..).map_while(|mcs| self.mcs.0.entry(mcs).ok());
        let schemes = schemes.flat_map(|(modulation, i_tbs)| [modulation.bits(), i_tbs]);
        table("mcs_table", &[("qm", 4), ("i_tbs", 6)], schemes.collect());
        table(
            "qpp",
            &[("index", 13)],
            Segmentation::new(self.sizes()[0])?.larger.0.qpp().indices().collect(),
        );
        Ok(())
    }
}

/// Both slots of the uplink's reference signal for the whole band, without hopping or shifts.
fn uplink_pilots(chain: &Chain, Scenario { cell, subframe, .. }: &Scenario) -> Result<Tap, Error> {
    let dmrs = PuschDmrs {
        id: cell.id,
        prefix: cell.prefix,
        prbs: cell.bandwidth.prbs(),
        delta_ss: 0,
        group_hopping: false,
        sequence_hopping: false,
        cyclic_shift: 0,
        dci_cyclic_shift: 0,
    };
    Ok(Tap::Values(
        chain.grid_values([dmrs.values(2 * subframe)?, dmrs.values(2 * subframe + 1)?].concat()),
    ))
}

fn sigmf(
    samples: &[Complex64],
    scenario: &Downlink,
    command: &str,
) -> [(&'static str, Vec<u8>); 2] {
    let meta = json!({
        "global": {
            "core:datatype": "cf32_le",
            "core:sample_rate": scenario.size().sample_rate(),
            "core:version": "1.2.0",
            "core:description": format!("LTE downlink from the start of frame 0: {command}"),
            "core:recorder": "bittrue",
        },
        "captures": [{ "core:sample_start": 0 }],
        "annotations": [],
    });
    let data = samples
        .iter()
        .flat_map(|sample| [sample.re, sample.im])
        .flat_map(|part| (part as f32).to_le_bytes());
    [("waveform.sigmf-meta", format!("{meta:#}\n").into()), ("waveform.sigmf-data", data.collect())]
}
