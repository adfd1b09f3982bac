//! The blocks of the downlink's receiver.

use anyhow::{Result, ensure};
use bittrue_golden::downlink::blocks::Window;
use bittrue_golden::downlink::{Received, Signal};
use bittrue_golden::steps::{
    Agc, Decimate, Derotate, Detect, DetectMl, EstimateFromCrs, Estimator, MeasureCfo, Observation,
    OfdmDemodulate, Precoding, SearchCell, SoftSymbols,
};

use crate::catalogue::settings::{
    ANTENNAS, CELL_ID, CELL_SETTINGS, CHANNEL_KEYS, CODEBOOK, CP, LAYERS, N_FFT, N_PRB, PORTS, QM,
    SAMPLE_KEYS, SCHEME, SUBFRAME,
};
use crate::catalogue::signals::{
    ADC, ADC_FORMAT, AGC_GAIN, CHANNEL, CHANNEL_FORMAT, DEMAP_FORMAT, DMRS_CHANNEL, EQUALISED,
    FFT_FORMAT, LAYER_CHANNEL, MEASURED_CHANNEL, NOISE, RECEIVED_GRID, WEIGHTS,
};
use crate::entry::Kind::{Complex, Flag, Integer, Integers, OneOf, Real, Reals, Word};
use crate::entry::{Entry, Form, Parameter, Tapped};
use crate::model::fields::{self, cell, complex, count_or, fft_size, word_or};
use crate::model::{Model, Outputs, Record, downlink_names};

const RADIO: Parameter = Parameter::new(
    "radio",
    Complex(Some(|design| design.words().radio)),
    "The radio's samples of one subframe, indexed [antenna][sample]",
);
const FOUND_CELL: Parameter = Parameter::new(
    "found_cell",
    Integers,
    "In a streaming design: the cell ID, 1 for the extended CP, the subframe, its first sample, and \
     the CFO's phase step",
);
const NARROWBAND: Parameter = Parameter::new(
    "narrowband",
    Complex(FFT_FORMAT),
    "Samples of one antenna, decimated to 1.92 Msample/s",
);
const DEROTATED: Parameter = Parameter::new(
    "derotated",
    Complex(ADC_FORMAT),
    "CFO-corrected samples, indexed [antenna][sample]",
);
const ELEMENTS: Parameter =
    Parameter::new("elements", Complex(FFT_FORMAT), "Received PDSCH REs, indexed [RE][antenna]");
const ELEMENT_CHANNEL: Parameter = Parameter::new(
    "element_channel",
    Complex(CHANNEL_FORMAT),
    "Channel estimate at the PDSCH REs, indexed [RE][antenna][port]",
);
const ML_LLRS: Parameter = Parameter::new(
    "ml_llrs",
    Reals(DEMAP_FORMAT),
    "Max-log LLRs, indexed [RE][layer][bit]; a positive LLR means bit 0",
);
const SLOT_PHASE: Parameter = Parameter::new(
    "slot_phase",
    Integers,
    "Phase advance of port 0's channel from one slot to the next, in 2^-32 cycles",
);
const CFO: Parameter =
    Parameter::new("frequency_offset", Real(None), "Carrier frequency offset (CFO), in Hz");

const WINDOW: Parameter = Parameter::new(
    "window",
    Integer(0, 144),
    "How long before the CP's end the FFT window opens, in Ts of 1 / 30.72 MHz; 32 by default",
)
.optional();
const WINDOW_ROTATED: Parameter = Parameter::new(
    "window_rotated",
    Flag,
    "Whether a cyclic shift cancels the early window's phase slope; true by default",
)
.optional();

/// Unlike their vectors, the models of the blocks before the FFT take a stream of any length.
const ONE_ANTENNA: &str = "Samples of one antenna, as one continuous stream of any length";
const SAME_ORDER: &str = "One output sample for each input sample";

pub(super) const ENTRIES: &[Entry] = &[
    Entry::in_chain(
        "adc",
        "Automatic gain control (AGC) and ADC quantisation",
        Tapped::downlink(&[], &[ADC]),
    )
    .model(
        &[Form::new(
            &[
                N_FFT,
                Parameter::new(
                    "samples",
                    Complex(None),
                    "Analogue baseband signal of one antenna, at any level",
                ),
            ],
            &[ADC],
            adc,
        )],
        r#"{"n_fft": 128, "samples": {"repeat": 64, "of": [0.5, -0.25]}}"#,
    )
    .reads(&[&["adc_bits"]]),
    Entry::in_chain(
        "agc",
        "Digital AGC and DC removal, which a streaming design has in place of the analogue AGC",
        Tapped::downlink(&[RADIO], &[ADC, AGC_GAIN]).depending_on(&["n_prb", "ports"]).with_state(),
    )
    .model(
        &[Form::new(&[N_FFT, RADIO, ANTENNAS.optional(), N_PRB.optional()], &[ADC], agc)],
        r#"{"n_fft": 128, "radio": {"repeat": 1920, "of": [0.53, -0.27]}}"#,
    )
    .reads(&[&["adc_bits", "coefficient_bits"]]),
    Entry::in_chain(
        "decimator",
        "Decimation filter to 1.92 Msample/s, for cell search",
        Tapped::downlink(&[ADC], &[NARROWBAND]).depending_on(&["n_prb", "ports"]),
    )
    .model(
        &[Form::new(
            &[N_FFT, ADC.named("samples").described(ONE_ANTENNA)],
            &[NARROWBAND],
            decimator,
        )],
        r#"{"n_fft": 256, "samples": {"repeat": 64, "of": [0.5, -0.25]}}"#,
    )
    .reads(&[SAMPLE_KEYS]),
    Entry::in_chain(
        "cell_search",
        "Cell search: cell ID, timing and carrier frequency offset (CFO) from PSS and SSS",
        Tapped::downlink(
            &[NARROWBAND],
            &[Parameter::new(
                "pss_correlation",
                Complex(Some(|design| design.words().statistic)),
                "Correlation with each of the three PSS sequences in turn, from sample 160 on",
            ), FOUND_CELL],
        )
        .depending_on(&["extended_cp"]),
    )
    .model(
        &[Form::new(
            &[NARROWBAND.named("samples")],
            &[
                CELL_ID,
                Parameter::new("cp", CP.kind, "Detected cyclic prefix"),
                Parameter::new(
                    "subframe",
                    OneOf(&[0, 5]),
                    "Subframe in which the cell was detected",
                ),
                Parameter::new(
                    "start",
                    Integer(i64::MIN, i64::MAX),
                    "First sample of that subframe; all outputs are null if no cell is found",
                ),
                CFO,
            ],
            cell_search,
        )],
        r#"{"samples": {"repeat": 700, "of": [0.5, -0.25]}}"#,
    )
    .reads(&[&["coefficient_bits", "fft_bits", "phase_bits"]]),
    Entry::in_chain(
        "nco",
        "CFO correction with a numerically controlled oscillator (NCO)",
        Tapped::downlink(&[ADC], &[DEROTATED]).depending_on(&["n_prb", "ports", "phase_step"]).with_state(),
    )
    .model(
        &[Form::new(
            &[N_FFT, ADC.named("samples").described(ONE_ANTENNA), CFO],
            &[DEROTATED.described(SAME_ORDER)],
            nco,
        )],
        r#"{"n_fft": 128, "samples": {"repeat": 64, "of": [0.5, -0.25]},
            "frequency_offset": 250.5}"#,
    )
    .reads(&[&["coefficient_bits", "adc_bits", "phase_bits"]]),
    Entry::in_chain(
        "fft",
        "OFDM demodulator: CP removal and the FFT of each symbol",
        Tapped::downlink(&[DEROTATED], &[RECEIVED_GRID]).depending_on(&[
            "n_prb",
            "extended_cp",
            "ports",
            "window",
            "window_rotated",
        ])
        .saturating_inside(),
    )
    .model(
        &[Form::new(
            &[N_PRB, DEROTATED.named("samples"), CP, N_FFT.optional(), WINDOW, WINDOW_ROTATED],
            &[RECEIVED_GRID.named("grid")],
            fft,
        )],
        r#"{"n_prb": 6, "n_fft": 128, "samples": {"repeat": 1920, "of": [0.5, -0.25]}}"#,
    )
    .reads(&[SAMPLE_KEYS]),
    Entry::in_chain(
        "estimator",
        "Channel and noise estimation: least squares (LS) and linear interpolation, or in a streaming design the bank of Wiener filters",
        Tapped::downlink(&[RECEIVED_GRID, AGC_GAIN], &[CHANNEL, NOISE, DMRS_CHANNEL, MEASURED_CHANNEL])
            .depending_on(CELL_SETTINGS).with_state(),
    )
    .model(
        &[Form::new(
            &[CELL_ID, N_PRB, PORTS, SUBFRAME, RECEIVED_GRID.named("grid"), CP],
            &[CHANNEL, NOISE],
            estimator,
        )],
        r#"{"cell_id": 7, "n_prb": 6, "subframe": 1, "ports": 2, "grid": {"repeat": 1008,
            "of": [0.5, -0.25]}}"#,
    )
    .reads(&[CHANNEL_KEYS]),
    Entry::in_chain(
        "cfo_estimator",
        "Estimates the residual CFO, within ±1 kHz, from the CRS of a subframe's two slots",
        Tapped::downlink(&[RECEIVED_GRID], &[SLOT_PHASE]).depending_on(CELL_SETTINGS).without_fit_of(&["slot_phase"]),
    )
    .model(
        &[Form::new(
            &[CELL_ID, N_PRB, SUBFRAME, RECEIVED_GRID.named("grid"), CP],
            &[CFO],
            cfo_estimator,
        )],
        r#"{"cell_id": 7, "n_prb": 6, "subframe": 1, "grid": {"repeat": 1008, "of": [0.5, -0.25]}}"#,
    )
    .reads(&[CHANNEL_KEYS]),
    Entry::in_chain(
        "detector",
        "Equaliser and MIMO detector: MRC, SFBC (Alamouti) combining, ZF or MMSE",
        Tapped::downlink(&[ELEMENTS, ELEMENT_CHANNEL, NOISE], &[EQUALISED, WEIGHTS])
            .with_loop_inputs(&[LAYER_CHANNEL])
            .depending_on(&["ports"])
            .as_long_as("elements"),
    )
    .model(
        &[Form::new(
            &[
                PORTS,
                ANTENNAS,
                SCHEME,
                ELEMENTS,
                ELEMENT_CHANNEL.named("channel"),
                NOISE,
                LAYERS,
                CODEBOOK,
                Parameter::new(
                    "detector",
                    Word(&["mmse", "zf"]),
                    "MIMO detector for more than one layer; mmse by default",
                )
                .optional(),
            ],
            &[EQUALISED, WEIGHTS],
            detector,
        )],
        r#"{"ports": 2, "antennas": 2, "scheme": "cdd", "layers": 2, "codebook": 0,
            "detector": "zf", "elements": {"repeat": 8, "of": [0.5, -0.25]},
            "channel": {"repeat": 16, "of": [0.5, -0.25]}, "noise": 0.01}"#,
    )
    .reads(&[CHANNEL_KEYS, &["matrix_bits", "symbol_bits", "weight_bits"]]),
    Entry::in_chain(
        "ml_detector",
        "Max-log maximum-likelihood (ML) MIMO detector. Its vectors have an antenna for each port",
        Tapped::downlink(&[ELEMENTS, LAYER_CHANNEL, NOISE], &[ML_LLRS])
            .depending_on(&["qm", "ports"])
            .as_long_as("elements")
            .on_layers(2),
    )
    .model(
        &[Form::new(&[ANTENNAS, QM, ELEMENTS, LAYER_CHANNEL, NOISE], &[ML_LLRS], ml_detector)],
        r#"{"antennas": 2, "Qm": 4, "elements": {"repeat": 8, "of": [0.5, -0.25]},
            "layer_channel": {"repeat": 16, "of": [0.5, -0.25]}, "noise": 0.01}"#,
    )
    .reads(&[CHANNEL_KEYS, &["matrix_bits", "demap_bits"]]),
];

fn adc(record: &Record, model: &mut Model) -> Result<Outputs> {
    Ok(outputs! {
        "adc": model.chain.adc(fft_size(record)?, &[complex(record, "samples")?.complex()]),
    })
}

fn agc(record: &Record, model: &mut Model) -> Result<Outputs> {
    let (size, radio) = (fft_size(record)?, &complex(record, "radio")?);
    let level = size.adc_level(12 * count_or(record, "n_prb", size.points())?);
    let antennas = count_or(record, "antennas", 1)?;
    Ok(outputs! { "adc": model.chain.run(Agc { size, radio, antennas, level })?.samples })
}

fn decimator(record: &Record, model: &mut Model) -> Result<Outputs> {
    Ok(outputs! {
        "narrowband": model.chain.run(
            Decimate { size: fft_size(record)?, samples: &complex(record, "samples")? },
        )? ,
    })
}

fn cell_search(record: &Record, model: &mut Model) -> Result<Outputs> {
    let found = model.chain.run(SearchCell { narrowband: &complex(record, "samples")? })?;
    Ok(outputs! {
        "cell_id": found.map(|it| it.id.number()),
        "cp": found.map(|it| downlink_names::prefix_name(it.prefix)),
        "subframe": found.map(|it| it.subframe),
        "start": found.map(|it| it.start),
        "frequency_offset": found.map(|it| it.frequency_offset()),
    })
}

fn nco(record: &Record, model: &mut Model) -> Result<Outputs> {
    let samples = &complex(record, "samples")?;
    let phase_step = fft_size(record)?.phase_step(record.real("frequency_offset")?);
    let turned = model.chain.run(Derotate { samples, length: samples.len(), phase_step })?;
    Ok(outputs! { "derotated": turned })
}

fn fft(record: &Record, model: &mut Model) -> Result<Outputs> {
    let is_rotated = record.optional("window_rotated", Record::flag)?.unwrap_or(true);
    let window = Window::new(count_or(record, "window", Window::EARLY.advance())?, is_rotated)?;
    Ok(outputs! {
        "grid": model.chain.clone().with_window(window).run(
            OfdmDemodulate {
                cell: &cell(record)?,
                size: fft_size(record)?,
                samples: &complex(record, "samples")?,
            },
        )? ,
    })
}

fn estimator(record: &Record, model: &mut Model) -> Result<Outputs> {
    let cell = cell(record)?;
    let received = model.chain.run(EstimateFromCrs {
        cell: &cell,
        subframe: record.count("subframe")?,
        symbols: cell.prefix.symbols(),
        grids: complex(record, "grid")?,
        estimator: Estimator::LeastSquares,
    })?;
    Ok(outputs! { "channel": received.channel(), "noise": received.noise_power() })
}

fn cfo_estimator(record: &Record, model: &mut Model) -> Result<Outputs> {
    let (subframe, grid) = (fields::subframe(record)?, complex(record, "grid")?);
    let received = &Received::known(&subframe, grid, Signal::from_complex([]), 1.0)?;
    Ok(outputs! { "frequency_offset": model.chain.run(MeasureCfo { received })? })
}

fn detector(record: &Record, model: &mut Model) -> Result<Outputs> {
    let SoftSymbols { symbols, weights } = model.chain.run(Detect {
        elements: &complex(record, "elements")?,
        channel: &complex(record, "channel")?,
        noise: &Signal::from_reals([record.real("noise")?]),
        antennas: record.count("antennas")?,
        scheme: fields::scheme(record)?,
        ports: cell(record)?.ports,
        detector: downlink_names::detector(&word_or(record, "detector", "mmse")?)?,
    })?;
    Ok(outputs! { "equalised": symbols, "weights": weights })
}

fn ml_detector(record: &Record, model: &mut Model) -> Result<Outputs> {
    let (elements, channel) = (complex(record, "elements")?, complex(record, "layer_channel")?);
    let (antennas, noise) = (record.length("antennas")?, record.real("noise")?);
    ensure!(noise > 0.0, "noise is {noise}, but must be over 0");
    let (count, layers) = (elements.len() / antennas, channel.len() / elements.len().max(1));
    ensure!(
        count > 0 && [elements.len(), channel.len()] == [1, layers].map(|it| it * antennas * count),
        "each element needs a value for each antenna, and a channel from each layer to each"
    );
    // The model's signals run by layer, then by antenna, and then by RE.
    let by_antenna = || (0..antennas).flat_map(|it| (it..elements.len()).step_by(antennas));
    let by_layer = (0..layers).flat_map(|layer| by_antenna().map(move |it| it * layers + layer));
    let observation = &Observation {
        values: &Signal::from_complex(by_antenna().map(|it| elements.as_complex()[it])),
        channel: &Signal::from_complex(by_layer.map(|it| channel.as_complex()[it])),
        noise: &Signal::from_reals([noise]),
        antennas,
        places: (0..count).collect(),
        precoding: &Precoding::identity(layers, count)?,
    };
    let layers = &vec![fields::modulation(record)?; layers];
    Ok(outputs! { "ml_llrs": model.chain.run(DetectMl { observation, layers })? })
}
