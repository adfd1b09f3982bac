//! Vectors for the blocks of the downlink chain, all cut from one subframe, so that one block's
//! expected output is the next one's stimulus.

use bittrue_golden::downlink::blocks::{PuschDmrs, Segmentation, Tap};
use bittrue_golden::downlink::{Chain, Complex64, Stages, transport_block_size};
use bittrue_golden::{Design, Error};
use serde_json::{Value, json};

use super::cut::{Cut, Recorded, signals_of};
use super::interference::Disturbance;
use super::scenario::Scenario;
use crate::Folder;
use crate::dice::Dice;
use crate::interface::{Field, Stream};

/// A block of the chain, by the signals that it takes and gives.
#[derive(Debug)]
pub struct ChainBlock {
    /// Its name.
    pub name: &'static str,
    /// Its stimulus, separated by spaces. A signal that the subframe lacks is left out.
    pub inputs: &'static str,
    /// What is expected of it.
    pub outputs: &'static str,
}

pub(super) const fn block(
    name: &'static str,
    inputs: &'static str,
    outputs: &'static str,
) -> ChainBlock {
    ChainBlock { name, inputs, outputs }
}

impl ChainBlock {
    /// In the order of the signal.
    pub const ALL: &[Self] = &[
        block("tbs_table", "", "tbs_table"),
        block("mcs", "", "mcs_table"),
        block("crc", "transport_block", "transport_crc"),
        block("segmentation", "transport_block", "code_blocks"),
        block("qpp", "", "qpp"),
        block("turbo_encoder", "code_blocks", "turbo_coded"),
        block("rate_match", "turbo_coded", "coded"),
        block("dlsch", "transport_block", "coded"),
        block("gold", "", "scrambling_sequence"),
        block("scrambler", "coded scrambling_sequence", "scrambled"),
        block("qam", "scrambled", "symbols"),
        block("precoder", "symbols", "precoded"),
        block("pss", "", "pss"),
        block("sss", "", "sss"),
        block("crs", "", "crs"),
        block("dmrs", "", "dmrs"),
        block("csi_rs", "", "csi_rs"),
        block("pusch_dmrs", "", "pusch_dmrs"),
        block("pbch", "mib", "pbch_scrambled"),
        block("pcfich", "", "pcfich_scrambled"),
        block("pdcch", "dci", "pdcch_scrambled"),
        block(
            "grid",
            "precoded pbch_precoded pcfich_precoded pdcch_precoded pss sss crs dmrs csi_rs",
            "grid",
        ),
        block("pdsch_grid", "transport_block", "pdsch_grid"),
        block("ofdm", "grid", "samples"),
        block("adc", "", "adc"),
        block("crs_canceller", "adc", "cell_offsets cancelled"),
        block("decimator", "adc", "narrowband"),
        block("cell_search", "narrowband", "pss_correlation"),
        block("nco", "adc", "derotated"),
        block("fft", "derotated", "received_grid"),
        block("offset_estimator", "received_grid", "slope level_grid"),
        block("estimator", "received_grid", "channel noise dmrs_channel"),
        block("irc", "received_grid channel dmrs_channel", "white_grid white_channel white_noise"),
        block("detector", "elements element_channel noise", "equalised weights"),
        block("demapper", "equalised weights", "soft_bits"),
        block("descrambler", "soft_bits scrambling_sequence", "descrambled"),
        block("harq", "descrambled", "soft_buffer"),
        block("rate_dematch", "descrambled", "soft_buffer"),
        block("scaler", "soft_buffer", "decoder_input"),
        block("dlsch_decoder", "descrambled", "decoded_blocks decoded"),
        block("viterbi", "pbch_descrambled", "pbch_decoded"),
    ];

    /// Whether its signals differ from frame to frame. Without an input, they would only repeat.
    pub fn follows_frames(&self) -> bool {
        !self.inputs.is_empty()
    }
}

/// One block's signals, with a testbench for a user's module: the tapped subframe once for each
/// frame, with new data and noise. With no `block`: all signals of one subframe, each stage's meter,
/// and the frames' waveform as SigMF. `command` is recorded in the files.
pub fn chain_vectors(
    block: Option<&ChainBlock>,
    design: &Design,
    scenario: &Scenario,
    seed: u64,
    command: &str,
) -> Result<Folder, Error> {
    let mut chain = Chain::new(design, Stages::ALL).with_taps().with_meters();
    let (dice, disturbance) =
        (&mut Dice::new(seed, 0), block.and_then(|it| Disturbance::of(it.name)));
    let blocks = block.map_or(ChainBlock::ALL, std::slice::from_ref);
    let frames = if block.is_some_and(ChainBlock::follows_frames) { scenario.frames } else { 1 };
    let (mut subframes, mut crc_ok) = (Vec::new(), true);
    for _ in 0..frames.max(1) {
        let (mut taps, decodes) = match disturbance {
            Some(disturbance) => scenario.tap_with(disturbance, (design, &mut chain), dice)?,
            None => scenario.tap(&mut chain, dice)?,
        };
        taps.insert("pusch_dmrs".into(), uplink_pilots(&chain, scenario)?);
        subframes.push(signals_of(taps, blocks));
        crc_ok &= decodes;
    }
    subframes[0].extend(tables(scenario)?.map(|(name, table)| (name.into(), table)));
    let about = json!({
        "command": command,
        "seed": seed,
        "rnti": scenario.pdsch()?.rnti,
        "tbs": scenario.pdsch()?.codewords.iter().map(|codeword| codeword.tbs).collect::<Value>(),
        "crc_ok": crc_ok,
        "constants": scenario.constants()?,
    });
    let mut cut = Cut::new(blocks, subframes, about, &chain)?;
    if let Some(disturbance) = disturbance {
        cut.description["interference"] = disturbance.constants(scenario)?;
    }
    if block.is_none() {
        let (samples, information) =
            scenario.waveform(&mut Chain::new(design, Stages::ALL), &mut Dice::new(seed, 1))?;
        cut.description["system_information"] =
            information.iter().map(|block| crate::to_hex(block)).collect();
        cut.files.extend(sigmf(&samples, scenario, command));
    }
    Ok(cut.folder(design))
}

/// ROMs: the one-layer sizes by I_TBS and then resource blocks, the scenario's MCS table, and the
/// interleaver of its largest code block.
fn tables(scenario: &Scenario) -> Result<[(&'static str, Recorded); 3], Error> {
    let table = |fields: &[(&'static str, u32)], values: Vec<usize>| Recorded {
        stream: Stream::output(
            fields.iter().map(|&(name, bits)| Field::unsigned(name, bits).on("data")),
        ),
        beats: values
            .chunks(fields.len())
            .map(|row| row.iter().map(|&value| value as i64))
            .collect(),
        fraction_bits: 0,
    };
    let sizes = (0..).map_while(|index| transport_block_size(index / 110, index % 110 + 1, 1).ok());
    let schemes = (0..).map_while(|mcs| scenario.mcs.0.entry(mcs).ok());
    let largest = Segmentation::new(scenario.pdsch()?.codewords[0].tbs)?.larger.0;
    Ok([
        ("tbs_table", table(&[("tbs", 17)], sizes.collect())),
        (
            "mcs_table",
            table(
                &[("qm", 4), ("i_tbs", 6)],
                schemes.flat_map(|(modulation, i_tbs)| [modulation.bits(), i_tbs]).collect(),
            ),
        ),
        ("qpp", table(&[("index", 13)], largest.qpp().indices().collect())),
    ])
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
