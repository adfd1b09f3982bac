//! The PUSCH's blocks, TS 36.212 §5.2.2 and TS 36.211 §5.3 to §5.6.

use anyhow::{Result, ensure};
use bittrue_golden::downlink::blocks::Wiener;
use bittrue_golden::downlink::{Modulation, Signal};
use bittrue_golden::steps::{
    ChannelEstimate, EqualisePusch, EstimatePusch, PuschGrid, ScFdmaDemodulate, ScFdmaModulate,
    SoftSymbols, Spread,
};
use bittrue_golden::uplink::Pusch;

use super::downlink::transmitter::scrambler;
use super::settings::{
    BIT_COUNT, C_INIT, CELL_ID, CHANNEL_KEYS, CP, DCI_CYCLIC_SHIFT, DECODER_KEYS, DEMAPPER_KEYS, G,
    GRID_KEYS, HARQ_KEYS, L_PRB, N_FFT, N_PRB, PUSCH_SETTINGS, QM, RATE_MATCHING_SETTINGS, RV,
    SAMPLE_KEYS, SUBFRAME, TBS, TRANSPORT_SETTINGS,
};
use super::signals::{
    ADC, AGC_GAIN, CHANNEL, CODED, DECODED, DECODED_BLOCKS, DEMAP_FORMAT, DESCRAMBLED, EQUALISED,
    GRID, GRID_FORMAT, MEASURED_CHANNEL, NOISE, RECEIVED_GRID, SAMPLES, SCRAMBLED,
    SCRAMBLING_SEQUENCE, SOFT_BITS, SOFT_BUFFER, SYMBOLS, TRANSPORT_BLOCK, WEIGHTS,
};
use super::transport::coding::{C, dlsch};
use super::transport::decoding::{CRC_OK, ITERATIONS, NEW_DATA, PROCESS, combine, decode};
use super::transport::demapper::{DEMAPPER, DEMAPPER_EXAMPLE, DESCRAMBLER, DESCRAMBLER_EXAMPLE};
use super::transport::demapper_corners;
use crate::entry::Kind::{Bits, Complex, Integer, Reals};
use crate::entry::{Entry, Form, Parameter, Tapped};
use crate::model::fields::{cell, complex, count_or, fft_size, reals};
use crate::model::{Model, Outputs, Record};

/// The design point of the Wiener filters, EVA70: the range of delays in µs, and the Doppler in Hz.
pub(crate) const DELAYS_US: [f64; 2] = [-0.25, 2.26];
pub(crate) const DOPPLER_HZ: f64 = 70.0;

const FIRST_PRB: Parameter = Parameter::new(
    "first_prb",
    Integer(0, 99),
    "First PRB of the PUSCH; by default the allocation is centred in the band",
)
.optional();
const INTERLEAVED: Parameter =
    Parameter::new("interleaved", Bits, "Code word after the channel interleaver");
const SPREAD: Parameter = Parameter::new(
    "spread",
    Complex(GRID_FORMAT),
    "DFT output, indexed [SC-FDMA symbol][subcarrier]",
);
const DEINTERLEAVED: Parameter =
    Parameter::new("deinterleaved", Reals(DEMAP_FORMAT), "Deinterleaved LLRs, in code word order");

pub(super) const ENTRIES: &[Entry] = &[
    Entry::in_chain(
        "ulsch",
        "UL-SCH encoder without UCI, from transport block to code word, TS 36.212 §5.2.2",
        Tapped::uplink(&[TRANSPORT_BLOCK], &[CODED]).depending_on(TRANSPORT_SETTINGS),
    )
    .model(
        &[Form::new(&[TBS, TRANSPORT_BLOCK.named("tb"), QM, G, RV], &[C, CODED], dlsch)],
        r#"{"tbs": 16, "tb": "a5c3", "Qm": 4, "G": 160, "rv": 3}"#,
    ),
    Entry::in_chain(
        "pusch_interleaver",
        "PUSCH channel interleaver, TS 36.212 §5.2.2.8",
        Tapped::uplink(&[CODED], &[INTERLEAVED]).depending_on(&[
            "subcarriers",
            "extended_cp",
            "qm",
        ]),
    )
    .model(
        &[Form::new(&[N_PRB, QM, CODED, L_PRB.optional(), CP], &[INTERLEAVED], interleave)],
        r#"{"n_prb": 6, "L_prb": 1, "Qm": 2,
            "coded": "0123456789ab0123456789ab0123456789ab0123456789ab0123456789ab0123456789ab"}"#,
    ),
    Entry::in_chain(
        "pusch_scrambler",
        "PUSCH bit scrambler, TS 36.211 §5.3.1",
        Tapped::uplink(&[INTERLEAVED, SCRAMBLING_SEQUENCE], &[SCRAMBLED])
            .depending_on(&["c_init"])
            .as_long_as("coded_bits"),
    )
    .model(
        &[Form::new(&[C_INIT, BIT_COUNT, INTERLEAVED], &[SCRAMBLED], |record, _| {
            scrambler(record, "interleaved")
        })],
        r#"{"c_init": 5, "n": 8, "interleaved": "f0"}"#,
    ),
    Entry::in_chain(
        "pusch_dft",
        "Transform precoding (DFT spreading), TS 36.211 §5.3.3",
        Tapped::uplink(&[SYMBOLS], &[SPREAD]).depending_on(&["subcarriers", "extended_cp"]),
    )
    .model(
        &[Form::new(&[N_PRB, SYMBOLS, L_PRB.optional(), CP], &[SPREAD], spread)],
        r#"{"n_prb": 6, "L_prb": 2, "symbols": {"repeat": 288, "of": [0.5, -0.25]}}"#,
    )
    .reads(&[GRID_KEYS, &["fft_bits"]]),
    Entry::in_chain(
        "pusch_grid",
        "RE mapping of the PUSCH and its DMRS, TS 36.211 §5.3.4",
        Tapped::uplink(&[SPREAD], &[GRID]).depending_on(&[
            "n_prb",
            "extended_cp",
            "subcarriers",
            "first_subcarrier",
            "cell_id",
            "subframe",
        ]),
    )
    .model(
        &[Form::new(
            &[CELL_ID, N_PRB, SUBFRAME, SPREAD, L_PRB.optional(), FIRST_PRB, CP, DCI_CYCLIC_SHIFT],
            &[GRID],
            grid,
        )],
        r#"{"cell_id": 7, "n_prb": 6, "subframe": 1, "L_prb": 2, "first_prb": 1,
            "spread": {"repeat": 288, "of": [0.5, -0.25]}}"#,
    )
    .reads(&[&["grid_bits"]]),
    Entry::in_chain(
        "sc_fdma",
        "SC-FDMA modulator: IFFT, half-subcarrier shift and CP insertion, TS 36.211 §5.6",
        Tapped::uplink(&[GRID], &[SAMPLES]).depending_on(&["n_prb", "extended_cp"]),
    )
    .model(
        &[Form::new(&[N_PRB, GRID, CP, N_FFT.optional()], &[SAMPLES], sc_fdma)],
        r#"{"n_prb": 6, "grid": {"repeat": 1008, "of": [0.5, -0.25]}}"#,
    )
    .reads(&[GRID_KEYS, &["fft_bits", "dac_bits"]]),
    Entry::in_chain(
        "pusch_fft",
        "SC-FDMA demodulator: removes the CP and the half-subcarrier shift, then the FFT",
        Tapped::uplink(&[ADC], &[RECEIVED_GRID])
            .depending_on(&["n_prb", "extended_cp", "antennas"])
            .saturating_inside(),
    )
    .model(
        &[Form::new(&[N_PRB, ADC, CP, N_FFT.optional()], &[RECEIVED_GRID], fft)],
        r#"{"n_prb": 6, "adc": {"repeat": 1920, "of": [0.5, -0.25]}}"#,
    )
    .reads(&[SAMPLE_KEYS]),
    Entry::in_chain(
        "pusch_estimator",
        "Channel and noise estimation from the DMRS, with Wiener filters for EVA70, or in a streaming design from its bank",
        Tapped::uplink(&[RECEIVED_GRID, AGC_GAIN], &[CHANNEL, NOISE, MEASURED_CHANNEL]).depending_on(PUSCH_SETTINGS).with_state(),
    )
    .model(
        &[Form::new(
            &[
                CELL_ID,
                N_PRB,
                SUBFRAME,
                RECEIVED_GRID,
                L_PRB.optional(),
                FIRST_PRB,
                CP,
                DCI_CYCLIC_SHIFT,
            ],
            &[CHANNEL, NOISE],
            estimate,
        )],
        r#"{"cell_id": 7, "n_prb": 6, "subframe": 1, "L_prb": 2, "first_prb": 1,
            "received_grid": {"repeat": 1008, "of": [0.5, -0.25]}}"#,
    )
    .reads(&[CHANNEL_KEYS]),
    Entry::in_chain(
        "pusch_equaliser",
        "Frequency-domain MMSE equaliser, followed by the IDFT",
        Tapped::uplink(&[RECEIVED_GRID, CHANNEL, NOISE], &[EQUALISED, WEIGHTS]).depending_on(&[
            "n_prb",
            "extended_cp",
            "subcarriers",
            "first_subcarrier",
            "antennas",
        ]),
    )
    .model(
        &[Form::new(
            &[N_PRB, RECEIVED_GRID, CHANNEL, NOISE, L_PRB.optional(), FIRST_PRB, CP],
            &[EQUALISED, WEIGHTS],
            equalise,
        )],
        r#"{"n_prb": 6, "L_prb": 2, "received_grid": {"repeat": 1008, "of": [0.1, 0.05]},
            "channel": {"repeat": 1008, "of": [0.5, -0.25]}, "noise": 0.01}"#,
    )
    .reads(&[CHANNEL_KEYS, &["symbol_bits", "weight_bits"]]),
    Entry::in_chain(
        "pusch_demapper",
        "Soft demapper: max-log LLRs of the equalised PUSCH symbols",
        Tapped::uplink(&[EQUALISED, WEIGHTS], &[SOFT_BITS])
            .depending_on(&["qm"])
            .as_long_as("elements")
            .with_halves(demapper_corners::halves_taps),
    )
    .model(&[DEMAPPER], DEMAPPER_EXAMPLE)
    .reads(&[DEMAPPER_KEYS]),
    Entry::in_chain(
        "pusch_descrambler",
        "LLR descrambler: negates each LLR where the Gold sequence is 1",
        Tapped::uplink(&[SOFT_BITS, SCRAMBLING_SEQUENCE], &[DESCRAMBLED])
            .depending_on(&["c_init"])
            .as_long_as("coded_bits"),
    )
    .model(&[DESCRAMBLER], DESCRAMBLER_EXAMPLE)
    .reads(&[&["demap_bits"]]),
    Entry::in_chain(
        "pusch_deinterleaver",
        "PUSCH channel deinterleaver: the inverse of TS 36.212 §5.2.2.8",
        Tapped::uplink(&[DESCRAMBLED], &[DEINTERLEAVED]).depending_on(&[
            "subcarriers",
            "extended_cp",
            "qm",
        ]),
    )
    .model(
        &[Form::new(
            &[N_PRB, QM, DESCRAMBLED, L_PRB.optional(), CP],
            &[DEINTERLEAVED],
            deinterleave,
        )],
        r#"{"n_prb": 6, "L_prb": 1, "Qm": 2, "descrambled": {"repeat": 288, "of": 1.5}}"#,
    )
    .reads(&[&["demap_bits"]]),
    Entry::in_chain(
        "pusch_harq",
        "De-rate-matching and HARQ combining into the soft buffer",
        Tapped::uplink(&[DEINTERLEAVED], &[SOFT_BUFFER]).depending_on(RATE_MATCHING_SETTINGS),
    )
    .model(
        &[Form::new(
            &[TBS, QM, DEINTERLEAVED, RV, PROCESS, NEW_DATA],
            &[SOFT_BUFFER],
            |record, model| combine(record, model, "deinterleaved"),
        )],
        r#"{"tbs": 16, "Qm": 2, "rv": 2, "deinterleaved": {"repeat": 120, "of": 1.5}}"#,
    )
    .reads(&[HARQ_KEYS]),
    Entry::in_chain(
        "ulsch_decoder",
        "HARQ combining, turbo decoding and CRC check, from LLRs to transport block",
        Tapped::uplink(&[DEINTERLEAVED], &[DECODED_BLOCKS, DECODED])
            .depending_on(TRANSPORT_SETTINGS),
    )
    .model(
        &[Form::new(
            &[TBS, QM, DEINTERLEAVED, RV, PROCESS, NEW_DATA],
            &[DECODED.named("tb"), CRC_OK, ITERATIONS],
            |record, model| decode(record, model, "deinterleaved"),
        )],
        r#"{"tbs": 16, "Qm": 2, "rv": 2, "deinterleaved": {"repeat": 120, "of": 1.5}}"#,
    )
    .reads(&[HARQ_KEYS, DECODER_KEYS, &["llr_mean"]]),
];

/// The PUSCH of a record. Without `L_prb` it takes the whole band; other fields have defaults too.
fn pusch(record: &Record) -> Result<Pusch> {
    let cell = cell(record)?;
    let prbs = count_or(record, "L_prb", cell.bandwidth.prbs())?;
    let first = count_or(record, "first_prb", cell.bandwidth.prbs().saturating_sub(prbs) / 2)?;
    let modulation = Modulation::new(count_or(record, "Qm", 2)?)?;
    let pusch = Pusch::new(cell, first..first + prbs, modulation)?
        .in_subframe(count_or(record, "subframe", 0)?)?;
    Ok(pusch.of_user(0, count_or(record, "dci_cyclic_shift", 0)?)?)
}

fn interleave(record: &Record, _: &mut Model) -> Result<Outputs> {
    let order = Vec::from_iter(pusch(record)?.interleaving());
    let coded = record.bits("coded", order.len())?;
    Ok(outputs! { "interleaved": Vec::from_iter(order.into_iter().map(|place| coded[place])) })
}

fn spread(record: &Record, model: &mut Model) -> Result<Outputs> {
    let step = Spread { pusch: &pusch(record)?, symbols: &complex(record, "symbols")? };
    Ok(outputs! { "spread": model.chain.run(step)? })
}

fn grid(record: &Record, model: &mut Model) -> Result<Outputs> {
    let step = PuschGrid { pusch: &pusch(record)?, spread: &complex(record, "spread")? };
    Ok(outputs! { "grid": model.chain.run(step)? })
}

fn sc_fdma(record: &Record, model: &mut Model) -> Result<Outputs> {
    let step = ScFdmaModulate {
        cell: &cell(record)?,
        size: fft_size(record)?,
        grid: &complex(record, "grid")?,
    };
    Ok(outputs! { "samples": model.chain.run(step)? })
}

fn fft(record: &Record, model: &mut Model) -> Result<Outputs> {
    let step = ScFdmaDemodulate {
        cell: &cell(record)?,
        size: fft_size(record)?,
        samples: &complex(record, "adc")?,
    };
    Ok(outputs! { "received_grid": model.chain.run(step)? })
}

/// The estimator's filters.
pub(crate) fn wiener(pusch: &Pusch) -> Wiener {
    Wiener::new(1e-6 * DELAYS_US[0]..1e-6 * DELAYS_US[1], DOPPLER_HZ, pusch.cell().prefix.symbols())
}

fn estimate(record: &Record, model: &mut Model) -> Result<Outputs> {
    let (pusch, grids) = (&pusch(record)?, &complex(record, "received_grid")?);
    let ChannelEstimate { channel, noise } =
        model.chain.run(EstimatePusch { pusch, grids, wiener: &wiener(pusch) })?;
    Ok(outputs! { "channel": channel, "noise": noise.reals()[0] })
}

fn equalise(record: &Record, model: &mut Model) -> Result<Outputs> {
    let (pusch, grids) = (&pusch(record)?, &complex(record, "received_grid")?);
    let estimate = &ChannelEstimate {
        channel: complex(record, "channel")?,
        noise: Signal::from_reals([record.real("noise")?]),
    };
    let SoftSymbols { symbols, weights } =
        model.chain.run(EqualisePusch { pusch, grids, estimate })?;
    Ok(outputs! { "equalised": symbols, "weights": weights })
}

fn deinterleave(record: &Record, _: &mut Model) -> Result<Outputs> {
    let (order, soft) =
        (Vec::from_iter(pusch(record)?.deinterleaving()), reals(record, "descrambled")?.reals());
    ensure!(
        soft.len() == order.len(),
        "descrambled has {} LLRs, but this PUSCH has {}",
        soft.len(),
        order.len()
    );
    Ok(outputs! { "deinterleaved": Signal::from_reals(order.into_iter().map(|place| soft[place])) })
}
