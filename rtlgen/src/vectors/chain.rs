//! Vectors for the blocks of the downlink chain, all tapped from one subframe, so that one block's
//! expected output is the next one's stimulus.

use bittrue_golden::downlink::blocks::{PuschDmrs, Segmentation, Tap};
use bittrue_golden::downlink::{Chain, Complex64, Stages, transport_block_size};
use bittrue_golden::{Design, Error};
use serde_json::json;

use super::scenario::Scenario;
use super::taps::{BlockSignals, TapRecorder};
use crate::Folder;
use crate::bit_string::to_hex;
use crate::entry::{Entry, Link};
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
        self.recorder(&BlockSignals::of(block, Link::Downlink)?, design, seed, command)
    }

    pub(crate) fn recorder(
        &self,
        blocks: &[BlockSignals],
        design: &Design,
        seed: u64,
        command: &str,
    ) -> Result<Folder, Error> {
        let mut chain = Chain::new(design, Stages::ALL).with_taps().with_sqnr_probes();
        let only = if let [only] = blocks { Some(only) } else { None };
        let (tapped, pdsch) = (only.and_then(|it| it.tapped), self.pdsch()?);
        let (rng, disturbance) =
            (&mut StimulusRng::new(seed, 0), tapped.and_then(|it| it.disturbance));
        let frames = if only.is_some_and(|it| !it.inputs.is_empty()) { self.frames } else { 1 };
        let sizes = Vec::from_iter(pdsch.codewords.iter().map(|codeword| codeword.tbs));
        let (mut recorder, mut crc_ok) = (TapRecorder::new(blocks), true);
        for _ in 0..frames.max(1) {
            let (mut taps, decodes) = match disturbance {
                Some(disturbance) => self.tap_with(disturbance, (design, &mut chain), rng)?,
                None => self.tap(&mut chain, rng)?,
            };
            taps.insert("pusch_dmrs".into(), uplink_pilots(&chain, self)?);
            tapped
                .and_then(|it| it.derive)
                .map(|derive| derive(design, &sizes, &mut taps))
                .transpose()?;
            recorder.add_subframe(taps);
            crc_ok &= decodes;
        }
        self.add_tables(&mut recorder, sizes[0])?;
        let mut about = json!({
            "command": command,
            "seed": seed,
            "rnti": pdsch.rnti,
            "tbs": sizes,
            "crc_ok": crc_ok,
            "constants": self.constants()?,
        });
        if let Some(disturbance) = disturbance {
            about["interference"] = disturbance.constants(self)?;
        }
        let mut waveform = Vec::new();
        if only.is_none() {
            let (samples, information) = self
                .waveform(&mut Chain::new(design, Stages::ALL), &mut StimulusRng::new(seed, 1))?;
            about["system_information"] = information.iter().map(|block| to_hex(block)).collect();
            waveform.extend(sigmf(&samples, self, command));
        }
        let mut folder = recorder.finish(about, &chain)?.folder(design);
        waveform.into_iter().for_each(|(name, content)| folder.add(name, content));
        Ok(folder)
    }

    /// ROMs: the one-layer sizes by I_TBS and then resource blocks, the scenario's MCS table, and the
    /// interleaver of the largest code block in a transport block of `tbs` bits.
    fn add_tables(&self, recorder: &mut TapRecorder, tbs: usize) -> Result<(), Error> {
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
        table("qpp", &[("index", 13)], Segmentation::new(tbs)?.larger.0.qpp().indices().collect());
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
    scenario: &Scenario,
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
