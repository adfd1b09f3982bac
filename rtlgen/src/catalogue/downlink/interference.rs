//! The receiver's blocks that deal with other cells and with timing offsets.

use anyhow::{Result, ensure};
use bittrue_golden::downlink::blocks::{Canceller, Covariance, SlopeEstimator};
use bittrue_golden::downlink::{
    Allocation, CodewordFormat, Modulation, Pdsch, Received, Scheme, Signal, Subframe,
};
use bittrue_golden::steps::{CancelCrs, EstimateSlope, RemoveSlope, Whiten};

use crate::catalogue::settings::{
    ANTENNAS, CELL_ID, CELL_SETTINGS, CHANNEL_KEYS, CODEBOOK, CP, LAYERS, N_FFT, N_PRB, PORTS,
    SAMPLE_KEYS, SCHEME, SUBFRAME,
};
use crate::catalogue::signals::{
    ADC, ADC_FORMAT, CHANNEL, CHANNEL_FORMAT, DMRS_CHANNEL, FFT_FORMAT, NOISE_FORMAT, RECEIVED_GRID,
};
use crate::entry::Kind::{Complex, Integer, Integers, Real, Reals};
use crate::entry::{Disturbance, Entry, Form, Parameter, Pilots, Tapped};
use crate::model::fields::{self, cell, complex, count_or, fft_size};
use crate::model::{Model, Output, Outputs, Record};

const CANCELLED: Parameter = Parameter::new(
    "cancelled",
    Complex(ADC_FORMAT),
    "Samples after cancellation, indexed [subframe][antenna][sample]",
);
const LEVEL_GRID: Parameter =
    Parameter::new("level_grid", Complex(FFT_FORMAT), "Received grid with the phase slope removed");
const WHITE_GRID: Parameter =
    Parameter::new("white_grid", Complex(FFT_FORMAT), "Whitened received grid");
const WHITE_CHANNEL: Parameter =
    Parameter::new("white_channel", Complex(CHANNEL_FORMAT), "Whitened channel estimate");
const WHITE_NOISE: Parameter =
    Parameter::new("white_noise", Reals(NOISE_FORMAT), "Noise variance after whitening");

pub(super) const ENTRIES: &[Entry] = &[
    Entry::in_chain(
        "crs_canceller",
        "CRS-IC: cancels an interfering cell's CRS, PSS and SSS in the time domain",
        Tapped::downlink(
            &[ADC],
            &[
                Parameter::new(
                    "cell_offsets",
                    Integers,
                    "Per subframe: the interferer's delay in samples, and its CFO in 2^-32 \
                     cycles per sample",
                ),
                CANCELLED,
            ],
        )
        .depending_on(&["n_prb", "extended_cp", "ports", "cell_id"])
        .disturbed_by(Disturbance::BlankCell),
    )
    .model(
        &[Form::new(
            &[
                CELL_ID,
                N_PRB,
                PORTS,
                ANTENNAS,
                ADC.named("samples"),
                SUBFRAME.optional(),
                CP,
                N_FFT.optional(),
                Parameter::new(
                    "average_subframes",
                    Integer(1, 40),
                    "Length of the channel's moving average, in subframes; 4 by default",
                )
                .optional(),
                Parameter::new(
                    "average_pilots",
                    Integer(0, 24),
                    "Pilots on each side in the average over frequency; 4 by default",
                )
                .optional(),
            ],
            &[
                CANCELLED,
                Parameter::new(
                    "delay",
                    Real(None),
                    "Estimated delay of the interferer in seconds; null until it is found",
                ),
                Parameter::new(
                    "frequency_offset",
                    Real(None),
                    "Estimated CFO of the interferer, in Hz",
                ),
            ],
            crs_canceller,
        )],
        r#"{"cell_id": 7, "n_prb": 6, "subframe": 1, "ports": 1, "antennas": 1, "n_fft": 128,
            "average_subframes": 2, "average_pilots": 4, "samples": {"repeat": 1920,
            "of": [0.5, -0.25]}}"#,
    )
    .reads(&[SAMPLE_KEYS, &["channel_bits", "phase_bits"]]),
    Entry::in_chain(
        "offset_estimator",
        "Estimates the timing offset from the DMRS, and removes its phase slope",
        Tapped::downlink(
            &[RECEIVED_GRID],
            &[
                Parameter::new("slope", Integers, "Phase decrease per subcarrier, in 2^-32 cycles"),
                LEVEL_GRID,
            ],
        )
        .depending_on(CELL_SETTINGS)
        .only_with(&[("extended_cp", "0")])
        .without_fit_of(&["slope"])
        .needing(Pilots::Dmrs)
        .disturbed_by(Disturbance::TimingOffset),
    )
    .model(
        &[Form::new(
            &[
                CELL_ID,
                N_PRB,
                SUBFRAME,
                RECEIVED_GRID.named("grid"),
                CP,
                Parameter::new(
                    "spacing",
                    Integer(1, 1200),
                    "Distance between the correlated pilots, in subcarriers; 5 by default",
                )
                .optional(),
                Parameter::new(
                    "bundle_prbs",
                    Integer(0, 100),
                    "PRB bundle size: the PRBs that share a precoder; 1 by default",
                )
                .optional(),
            ],
            &[
                Parameter::new("delay", Real(None), "Estimated timing offset, in seconds"),
                LEVEL_GRID,
            ],
            offset_estimator,
        )],
        r#"{"cell_id": 7, "n_prb": 6, "subframe": 1, "spacing": 5, "bundle_prbs": 1,
            "grid": {"repeat": 1008, "of": [0.5, -0.25]}}"#,
    )
    .reads(&[CHANNEL_KEYS, &["phase_bits"]]),
    Entry::in_chain(
        "irc",
        "Interference rejection combining (IRC): whitening ahead of the MMSE detector",
        Tapped::downlink(
            &[RECEIVED_GRID, CHANNEL, DMRS_CHANNEL],
            &[WHITE_GRID, WHITE_CHANNEL, WHITE_NOISE],
        )
        .depending_on(CELL_SETTINGS)
        .without_fit_of(&["white_grid", "white_channel", "white_noise"])
        .disturbed_by(Disturbance::LoadedCell),
    )
    .model(
        &[Form::new(
            &[
                CELL_ID,
                N_PRB,
                PORTS,
                SUBFRAME,
                SCHEME,
                RECEIVED_GRID.named("grid"),
                CHANNEL,
                CP,
                LAYERS,
                CODEBOOK,
                Parameter::new(
                    "loading_bits",
                    Integer(0, 12),
                    "Relative diagonal loading of the covariance, 2^-loading_bits; 6 by default",
                )
                .optional(),
            ],
            &[WHITE_GRID, WHITE_CHANNEL, WHITE_NOISE],
            irc,
        )],
        r#"{"cell_id": 7, "n_prb": 6, "subframe": 1, "ports": 1, "scheme": "single",
            "layers": 1, "loading_bits": 6, "grid": {"repeat": 2016, "of": [0.5, -0.25]},
            "channel": {"repeat": 2016, "of": [0.5, -0.25]}}"#,
    )
    .reads(&[CHANNEL_KEYS, &["matrix_bits"]]),
];

/// The cell is the interferer. Samples run by subframe, and then by antenna. The delay is in seconds.
fn crs_canceller(record: &Record, model: &mut Model) -> Result<Outputs> {
    let (size, samples) = (fft_size(record)?, complex(record, "samples")?.complex());
    let (subframes, pilots) =
        (count_or(record, "average_subframes", 4)?, count_or(record, "average_pilots", 4)?);
    let mut canceller = Canceller::new(cell(record)?, size, subframes, pilots)?;
    let (length, first) =
        (record.length("antennas")? * size.subframe_samples(), count_or(record, "subframe", 0)?);
    ensure!(!samples.is_empty(), "samples is empty");
    let mut cancelled = Vec::new();
    for (number, samples) in (first..).zip(samples.chunks(length)) {
        let samples = Signal::from_complex(samples.iter().copied());
        cancelled.extend(
            model
                .chain
                .run(CancelCrs {
                    canceller: &mut canceller,
                    subframe: number % 10,
                    samples: &samples,
                    gain_change: 1.0,
                })?
                .complex(),
        );
    }
    let [delay, frequency_offset] = [0, 1].map(|n| canceller.offsets().map(|offsets| offsets[n]));
    Ok(outputs! {
        "cancelled": Signal::from_complex(cancelled),
        "delay": delay,
        "frequency_offset": frequency_offset,
    })
}

/// A PDSCH over the band, of which only the pilots matter.
fn over_the_band(subframe: &Subframe, scheme: Scheme) -> Pdsch {
    let codewords = vec![CodewordFormat::new(0, Modulation::Qpsk); scheme.streams().clamp(1, 2)];
    Pdsch::new(0, Allocation::localised(0..subframe.cell().bandwidth.prbs()), scheme, codewords)
}

fn offset_estimator(record: &Record, Model { chain, .. }: &mut Model) -> Result<Outputs> {
    let (subframe, grid) = (fields::subframe(record)?, complex(record, "grid")?);
    let pdsch = over_the_band(&subframe, Scheme::Dmrs { layers: 1, scrambling_id: false });
    let (spacing, bundle) = (count_or(record, "spacing", 5)?, count_or(record, "bundle_prbs", 1)?);
    let estimator = SlopeEstimator { spacing, bundle, averages_angles: false };
    let slope =
        chain.run(EstimateSlope { plan: &pdsch.plan(&subframe)?, grids: &grid, estimator })?;
    Ok(outputs! {
        "delay": slope.delay(),
        "level_grid": chain.run(RemoveSlope { cell: subframe.cell(), grids: &grid, slope })?,
    })
}

fn irc(record: &Record, Model { chain, .. }: &mut Model) -> Result<Outputs> {
    let subframe = fields::subframe(record)?;
    let pilots = over_the_band(&subframe, fields::scheme(record)?).plan(&subframe)?.pilots();
    let (grid, channel) = (complex(record, "grid")?, complex(record, "channel")?);
    ensure!(
        channel.len() == pilots.len() * grid.len(),
        "channel must be as long as grid, for each of {} ports",
        pilots.len()
    );
    let white = chain.run(Whiten {
        received: &Received::known(&subframe, grid, channel, 1.0)?,
        covariance: Covariance::Pilots(&pilots),
        loading_bits: count_or(record, "loading_bits", 6)? as u32,
    })?;
    let noise = Output::Reals(vec![white.noise_power()]);
    Ok(outputs! {
        "white_channel": white.channel(),
        "white_grid": white.values(),
        "white_noise": noise,
    })
}
