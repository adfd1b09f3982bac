//! The blocks of the downlink's transmitter.

use anyhow::Result;
use bittrue_golden::downlink::blocks::Tap;
use bittrue_golden::downlink::{Allocation, CodewordFormat, Pdsch, Scheme, Signal, blocks};
use bittrue_golden::steps::{Modulate, Precode, Precoding, ResourceGrid};

use crate::catalogue::settings::{
    BIT_COUNT, C_INIT, CELL_ID, CFI, CODEBOOK, CP, CSI_CONFIG, CSI_PORTS, GRID_KEYS, GRID_SETTINGS,
    LAYERS, MOST, N_FFT, N_PRB, N_SCID, PHICH_EXTENDED, PHICH_RESOURCE, PORTS, PRBS, QM, RNTI,
    SAMPLE_SETTINGS, SCHEME, SFN, SUBFRAME,
};
use crate::catalogue::signals::{
    CODED, CRS, CSI_RS, DMRS, GRID, GRID_FORMAT, PRECODED, PSS, SAMPLES, SCRAMBLED,
    SCRAMBLING_SEQUENCE, SSS, SYMBOLS, TRANSPORT_BLOCK,
};
use crate::entry::Kind::{Complex, Integer, Records};
use crate::entry::{Entry, Form, Parameter, Tapped};
use crate::model::fields::{self, cell, complex, subframe};
use crate::model::{Model, Output, Outputs, Record};

const CODEWORDS: Parameter = Parameter::new(
    "codewords",
    Records,
    "One per code word: tbs, tb, Qm, and optionally rv and N_IR. The output adds G and scrambled",
);
const CONTROL_SYMBOLS: Parameter =
    Parameter::new("ctrl_symbols", Integer(1, 4), "Number of OFDM symbols in the control region");
const ELEMENTS: Parameter = Parameter::new("n_re", Integer(0, i64::MAX), "Number of PDSCH REs");
const PDSCH_GRID: Parameter = Parameter::new(
    "pdsch_grid",
    Complex(GRID_FORMAT),
    "Grid with only the PDSCH and reference signals, indexed [antenna][symbol][subcarrier]",
);
const SCRAMBLER: Form =
    Form::new(&[C_INIT, BIT_COUNT, CODED.named("bits")], &[SCRAMBLED], |record, _| {
        scrambler(record, "bits")
    });

pub(super) const ENTRIES: &[Entry] = &[
    Entry::in_chain(
        "gold",
        "Length-31 Gold sequence generator, TS 36.211 §7.2",
        Tapped::downlink(&[], &[SCRAMBLING_SEQUENCE])
            .depending_on(&["c_init"])
            .as_long_as("coded_bits"),
    )
    .model(
        &[Form::new(
            &[C_INIT, Parameter::new("n", Integer(0, MOST), "Sequence length")],
            &[SCRAMBLING_SEQUENCE.named("c")],
            gold,
        )],
        r#"{"c_init": 5, "n": 20}"#,
    ),
    Entry::in_chain(
        "scrambler",
        "Bit scrambler: XORs a code word with the Gold sequence, TS 36.211 §6.3.1",
        Tapped::downlink(&[CODED, SCRAMBLING_SEQUENCE], &[SCRAMBLED])
            .depending_on(&["c_init"])
            .as_long_as("coded_bits"),
    )
    .model(&[SCRAMBLER], r#"{"c_init": 5, "n": 8, "bits": "f0"}"#),
    Entry::in_chain(
        "qam",
        "Modulation mapper for QPSK to 256-QAM, TS 36.211 §7.1",
        Tapped::downlink(&[SCRAMBLED], &[SYMBOLS]).depending_on(&["qm"]).as_long_as("elements"),
    )
    .model(
        &[Form::new(&[QM, BIT_COUNT, SCRAMBLED.named("bits")], &[SYMBOLS], qam)],
        r#"{"Qm": 4, "n": 16, "bits": "1e2d"}"#,
    )
    .reads(&[GRID_KEYS]),
    Entry::in_chain(
        "precoder",
        "Layer mapping and precoding, TS 36.211 §6.3.3 and §6.3.4",
        Tapped::downlink(&[SYMBOLS], &[PRECODED]).depending_on(&["ports"]).as_long_as("elements"),
    )
    .model(
        &[Form::new(
            &[
                PORTS,
                SCHEME,
                Parameter::new(
                    "symbols",
                    Complex(GRID_FORMAT),
                    "Modulation symbols, as one list per code word",
                ),
                LAYERS,
                CODEBOOK,
            ],
            &[PRECODED],
            precoder,
        )],
        r#"{"ports": 4, "scheme": "cdd", "layers": 2, "codebook": 0, "symbols": [{"repeat": 8,
            "of": [0.5, -0.25]}, {"repeat": 8, "of": [0.5, -0.25]}]}"#,
    )
    .reads(&[GRID_KEYS]),
    Entry::in_chain(
        "grid",
        "RE mapping: the complete resource grid of a subframe",
        Tapped::downlink(
            &[
                PRECODED,
                Parameter::new(
                    "pbch_precoded",
                    Complex(GRID_FORMAT),
                    "Precoded PBCH symbols, indexed [RE][antenna port]",
                ),
                Parameter::new(
                    "pcfich_precoded",
                    Complex(GRID_FORMAT),
                    "Precoded PCFICH symbols, indexed [RE][antenna port]",
                ),
                Parameter::new(
                    "pdcch_precoded",
                    Complex(GRID_FORMAT),
                    "Precoded PDCCH symbols, indexed [RE][antenna port]",
                ),
                PSS,
                SSS,
                CRS,
                DMRS,
                CSI_RS,
            ],
            &[GRID],
        )
        .depending_on(GRID_SETTINGS),
    )
    .model(
        &[Form::new(
            &[
                CELL_ID,
                N_PRB,
                PORTS,
                SUBFRAME,
                CFI,
                RNTI,
                SCHEME,
                PRBS,
                CODEWORDS,
                CP,
                LAYERS,
                CODEBOOK,
                N_SCID,
                CSI_CONFIG.optional(),
                CSI_PORTS.optional(),
                SFN.optional(),
                PHICH_EXTENDED,
                PHICH_RESOURCE,
            ],
            &[CONTROL_SYMBOLS, ELEMENTS, GRID],
            |record, model| grid(record, model, true),
        )],
        r#"{"cell_id": 7, "n_prb": 6, "subframe": 1, "ports": 2, "cfi": 2, "rnti": 61,
            "scheme": "dmrs", "layers": 1, "codebook": 0, "prbs": [0, 1], "codewords": [{"tbs": 16,
            "tb": "a5c3", "Qm": 2, "rv": 0, "N_IR": 9000}], "sfn": 3, "csi_config": 0,
            "csi_ports": 2}"#,
    )
    .reads(&[GRID_KEYS]),
    Entry::in_chain(
        "pdsch_grid",
        "PDSCH transmitter, from transport blocks to a grid with reference signals",
        Tapped::downlink(&[TRANSPORT_BLOCK], &[PDSCH_GRID]).depending_on(&[
            "n_prb",
            "extended_cp",
            "ports",
            "cell_id",
            "subframe",
            "cfi",
            "rnti",
            "qm",
            "tbs",
            "k",
            "filler",
            "code_blocks",
            "smaller_blocks",
            "rv",
            "n_ir",
        ]),
    )
    .model(
        &[Form::new(
            &[
                CELL_ID,
                N_PRB,
                PORTS,
                SUBFRAME,
                CFI,
                RNTI,
                SCHEME,
                PRBS,
                CODEWORDS,
                CP,
                LAYERS,
                CODEBOOK,
                N_SCID,
                CSI_CONFIG.optional(),
                CSI_PORTS.optional(),
            ],
            &[CONTROL_SYMBOLS, ELEMENTS, PDSCH_GRID.named("grid")],
            |record, model| grid(record, model, false),
        )],
        r#"{"cell_id": 7, "n_prb": 6, "subframe": 1, "ports": 2, "cfi": 2, "rnti": 61,
            "scheme": "spatial", "layers": 1, "codebook": 1, "prbs": [0, 1],
            "codewords": [{"tbs": 16, "tb": "a5c3", "Qm": 2, "rv": 0, "N_IR": 9000}]}"#,
    )
    .reads(&[GRID_KEYS]),
    Entry::in_chain(
        "ofdm",
        "OFDM modulator: IFFT and cyclic prefix (CP) insertion, TS 36.211 §6.12",
        Tapped::downlink(&[GRID], &[SAMPLES]).depending_on(SAMPLE_SETTINGS),
    )
    .model(
        &[Form::new(
            &[N_PRB, GRID, CP, N_FFT.optional(), CELL_ID.optional(), SUBFRAME.optional()],
            &[SAMPLES],
            ofdm,
        )],
        r#"{"n_prb": 6, "n_fft": 128, "grid": {"repeat": 1008, "of": [0.5, -0.25]}}"#,
    )
    .reads(&[GRID_KEYS, &["fft_bits", "dac_bits"]]),
];

fn gold(record: &Record, _: &mut Model) -> Result<Outputs> {
    Ok(outputs! { "c": blocks::gold(fields::c_init(record)?, record.length("n")?) })
}

pub(crate) fn scrambler(record: &Record, input: &str) -> Result<Outputs> {
    Ok(outputs! {
        "scrambled": blocks::scramble(
            &record.counted_bits(input, "n")?,
            fields::c_init(record)?,
            0,
        ) ,
    })
}

fn qam(record: &Record, model: &mut Model) -> Result<Outputs> {
    let symbols = model.chain.run(Modulate {
        bits: &record.counted_bits("bits", "n")?,
        modulation: fields::modulation(record)?,
    })?;
    Ok(outputs! { "symbols": symbols })
}

fn precoder(record: &Record, model: &mut Model) -> Result<Outputs> {
    let (codewords, scheme) = (&record.each("symbols", complex)?, fields::scheme(record)?);
    let elements = codewords.iter().map(Signal::len).sum::<usize>() / scheme.streams().max(1);
    let precoding = &Precoding::new(scheme, cell(record)?.ports, elements)?;
    let precoded = model.chain.run(Precode { codewords, precoding })?;
    Ok(outputs! { "precoded": precoded })
}

/// With `is_whole`, the synchronisation signals, the PBCH and the PCFICH are there too.
fn grid(record: &Record, model: &mut Model, is_whole: bool) -> Result<Outputs> {
    let mut chain = model.chain.clone().with_taps();
    let (subframe, scheme, given) =
        (subframe(record)?, fields::scheme(record)?, record.each("codewords", Record::object)?);
    let read = |codeword: &Record| {
        let mut format = CodewordFormat::new(codeword.count("tbs")?, fields::modulation(codeword)?);
        (format.rv, format.soft_buffer_bits) =
            (fields::rv(codeword)?, codeword.optional("N_IR", Record::count)?);
        Ok((format, codeword.bits("tb", format.tbs)?))
    };
    let (formats, data): (Vec<_>, Vec<_>) = given.iter().map(read).collect::<Result<_>>()?;
    let pdsch = Pdsch::new(
        fields::rnti(record)?,
        Allocation::localised(record.each("prbs", Record::count)?),
        scheme,
        formats,
    );
    let control = is_whole.then_some(&[][..]);
    let grids =
        chain.run(ResourceGrid { subframe: &subframe, control, data: &[(&pdsch, data)] })?;

    let elements = blocks::pdsch_elements(&subframe, &pdsch).len();
    let Some(Tap::Bits(scrambled)) = chain.take_taps().remove("scrambled") else {
        unreachable!("a PDSCH is scrambled")
    };
    let (count, mut scrambled) = (given.len(), scrambled.into_iter());
    let with_bits = |(number, (codeword, format)): (usize, (Record, &CodewordFormat))| {
        let length =
            elements * Scheme::layers_of(scheme, number, count).len() * format.modulation.bits();
        Output::Record(codeword.with(outputs! {
            "G": length,
            "scrambled": scrambled.by_ref().take(length).collect::<Vec<_>>(),
        }))
    };
    Ok(outputs! {
        "ctrl_symbols": subframe.control_symbols(),
        "n_re": elements,
        "codewords": given.into_iter().zip(&pdsch.codewords).enumerate().map(with_bits).collect::<Vec<_>>(
        ),
        "grid": fields::grids(&grids, subframe.cell().elements()),
    })
}

fn ofdm(record: &Record, model: &mut Model) -> Result<Outputs> {
    Ok(outputs! {
        "samples": model.chain.ofdm(
            &cell(record)?,
            fields::fft_size(record)?,
            &complex(record, "grid")?,
        )? ,
    })
}
