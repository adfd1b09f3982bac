//! Vectors for the blocks of the downlink chain, all cut from one subframe, so that one block's
//! expected output is the next one's stimulus.

use std::collections::BTreeMap;

use bittrue_fixtures::design_to_toml;
use bittrue_golden::downlink::blocks::{PuschDmrs, Segmentation, Tap};
use bittrue_golden::downlink::{Chain, Complex64, Stage, Stages, transport_block_size};
use bittrue_golden::{Design, Error};
use serde_json::{Value, json};

use super::describe;
use super::interference::Disturbance;
use super::memory_files::Table;
use super::scenario::Scenario;
use crate::case::Beats;
use crate::core::DESIGN_FILE;
use crate::dice::Dice;
use crate::folder::Folder;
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

const fn block(name: &'static str, inputs: &'static str, outputs: &'static str) -> ChainBlock {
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
}

/// A tapped signal as beats.
struct Recorded {
    stream: Stream,
    beats: Beats,
    fraction_bits: u32,
}

impl From<Tap> for Recorded {
    fn from(tap: Tap) -> Self {
        match tap {
            Tap::Bits(bits) => Self {
                stream: Stream::output([Field::flag("bit").on("data")]),
                beats: bits.into_iter().map(|bit| [i64::from(bit)]).collect(),
                fraction_bits: 0,
            },
            Tap::Values(signal) => {
                let (codes, format) = signal.codes().expect("every stage is fixed");
                let names: &[_] = if signal.is_complex() { &["re", "im"] } else { &["value"] };
                Self {
                    stream: Stream::output(
                        names.iter().map(|name| Field::signed(name, format.bits()).on("data")),
                    ),
                    beats: codes.chunks(names.len()).map(|beat| beat.iter().copied()).collect(),
                    fraction_bits: format.fraction_bits(),
                }
            }
        }
    }
}

/// One block's signals, with a testbench for a user's module. With no `block`: all signals, each
/// stage's meter, and the waveform as SigMF. `command` is recorded in the files.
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
    let (mut taps, crc_ok) = match disturbance {
        Some(disturbance) => scenario.tap_with(disturbance, (design, &mut chain), dice)?,
        None => scenario.tap(&mut chain, dice)?,
    };
    taps.insert("pusch_dmrs".into(), uplink_pilots(&chain, scenario)?);
    let mut signals: BTreeMap<_, Recorded> =
        taps.into_iter().map(|(name, tap)| (name, tap.into())).collect();
    signals.extend(tables(scenario)?.map(|(name, table)| (name.into(), table)));
    signals.retain(|_, signal| !signal.beats.is_empty());
    let present = |names: &'static str| {
        names.split(' ').filter(|&name| signals.contains_key(name)).collect::<Vec<_>>()
    };
    let blocks = block.map_or(ChainBlock::ALL, std::slice::from_ref);
    let wiring: Vec<_> = blocks
        .iter()
        .map(|it| (it.name, present(it.inputs), present(it.outputs)))
        .filter(|it| !it.2.is_empty())
        .collect();
    if wiring.is_empty() {
        return Err(Error::Conflict(
            "this subframe does not use that block, or it decoded nothing".into(),
        ));
    }
    signals.retain(|name, _| {
        block.is_none()
            || [&wiring[0].1, &wiring[0].2].iter().any(|names| names.contains(&name.as_str()))
    });

    let stream = |(name, signal): (&String, &Recorded)| {
        let mut description = describe(&signal.stream, signal.beats.len());
        description["fraction_bits"] = signal.fraction_bits.into();
        description["valid"] = Value::Null;
        (name.clone(), description)
    };
    let mut description = json!({
        "command": command,
        "seed": seed,
        "rnti": scenario.pdsch()?.rnti,
        "tbs": scenario.pdsch()?.codewords.iter().map(|codeword| codeword.tbs).collect::<Value>(),
        "crc_ok": crc_ok,
        "constants": scenario.constants()?,
        "blocks": wiring.iter().map(|(name, inputs, outputs)| (*name, json!({ "stimulus": inputs, "expected": outputs }))).collect::<Value>(),
        "streams": signals.iter().map(stream).collect::<Value>(),
        "stages": stage_meters(&chain),
    });
    if let Some(disturbance) = disturbance {
        description["interference"] = disturbance.constants(scenario)?;
    }
    let mut extra = Vec::new();
    if block.is_some() {
        extra.extend(
            testbench(&wiring[0], &signals, command).map(|(name, text)| (name, text.into_bytes())),
        );
    } else {
        let (samples, information) =
            scenario.waveform(&mut Chain::new(design, Stages::ALL), &mut Dice::new(seed, 1))?;
        description["system_information"] =
            information.iter().map(|block| crate::to_hex(block)).collect();
        extra.extend(sigmf(&samples, scenario, command));
    }
    let mut folder = Folder::new(description);
    folder.add(DESIGN_FILE, design_to_toml(design));
    extra.into_iter().for_each(|(name, content)| folder.add(name, content));
    for (name, Recorded { stream, beats, .. }) in &signals {
        for (extension, text) in (Table { name, stream, cases: vec![beats] }).files(command) {
            folder.add(format!("{name}.{extension}"), text);
        }
    }
    Ok(folder)
}

/// The meter of each fixed stage that has run. An exact stage's `sqnr_db` is null.
pub fn stage_meters(chain: &Chain) -> Vec<Value> {
    let of_stage = |&(stage, name): &(Stage, &str)| {
        chain.meter_of(stage).map(|meter| json!({ "stage": name, "sqnr_db": meter.sqnr_db(), "saturation": meter.saturation() }))
    };
    Stage::ALL.iter().filter_map(of_stage).collect()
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

/// A source for each stimulus and a checker for each expected signal, around an empty module.
fn testbench(
    (block, inputs, outputs): &(&str, Vec<&str>, Vec<&str>),
    signals: &BTreeMap<String, Recorded>,
    command: &str,
) -> [(&'static str, String); 3] {
    let (mut ports, mut wiring) = (String::new(), String::new());
    let sides = [
        (inputs, "bt_source", ["input ", "output"]),
        (outputs, "bt_checker", ["output", "input "]),
    ];
    for (name, module, [along, against]) in sides
        .into_iter()
        .flat_map(|(names, module, way)| names.iter().map(move |name| (name, module, way)))
    {
        let (bits, beats) = (signals[*name].stream.width(), signals[*name].beats.len());
        ports += &format!(
            ",\n    {along} logic {name}_valid,\n    {against} logic {name}_ready,\n    {along} logic [{}:0] {name}_data",
            bits - 1
        );
        wiring += &format!(
            "  logic {name}_valid, {name}_ready, {name}_done;\n  logic [{}:0] {name}_data;\n  \
             {module} #(.FILE(\"{name}.hex\"), .BITS({bits}), .BEATS({beats})) u_{name} (\n      \
             .clk, .rst_n, .valid({name}_valid), .ready({name}_ready), .data({name}_data), .done({name}_done));\n",
            bits - 1
        );
    }
    let each = |form: fn(&str) -> String, joint| {
        inputs.iter().chain(outputs).map(|name| form(name)).collect::<Vec<_>>().join(joint)
    };
    let bench = include_str!("stream_tb.sv.in")
        .replace("@COMMAND@", command)
        .replace("@BLOCK@", block)
        .replace("@WIRING@\n", &wiring)
        .replace("@DONE@", &each(|name| format!("{name}_done"), " && "))
        .replace("@MOVES@", &each(|name| format!("{name}_valid && {name}_ready"), " || "));
    let module = format!(
        "// Put your {block} here. tb.sv fails until this module gives the expected beats.\n\
         module my_{block} (\n    input  logic clk,\n    input  logic rst_n{ports}\n);\nendmodule\n"
    );
    [("tb.sv", bench), ("dut.sv", module), ("files.f", "dut.sv\ntb.sv\n".into())]
}
