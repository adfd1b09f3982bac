//! The blocks of the downlink's receiver.

use anyhow::{Result, ensure};
use bittrue_golden::downlink::blocks::{Tap, gold};
use bittrue_golden::downlink::{Signal, SoftBuffer};
use bittrue_golden::steps::{
    Decimate, DecodeTransport, Demap, Derotate, Detect, EstimateFromCrs, Estimator, OfdmDemodulate,
    Scale, SearchCell, SoftSymbols, Viterbi,
};

use super::downlink_names;
use super::fields::{self, cell, complex, count_or, fft_size, reals, word_or};
use super::transmitter::c_init;
use super::{Block, Model, Outputs, Record, block};

#[rustfmt::skip]
pub(super) const BLOCKS: &[Block] = &[
    block("adc", "n_fft samples", "adc", adc),
    block("decimator", "n_fft samples", "narrowband", decimator),
    block("cell_search", "samples", "cell_id cp subframe start frequency_offset", cell_search),
    block("nco", "n_fft samples frequency_offset", "derotated", nco),
    block("fft", "n_prb samples [cp] [n_fft]", "grid", fft),
    block("estimator", "cell_id n_prb ports subframe grid [cp]", "channel noise", estimator),
    block("detector", "ports antennas scheme elements channel noise [layers] [codebook] [detector]", "equalised weights", detector),
    block("demapper", "Qm equalised weights", "soft", demapper),
    block("descrambler", "c_init soft", "descrambled", descrambler),
    block("harq", "tbs Qm transmissions [NL] [N_IR]", "soft_buffer", |record, model| combine(record, model, false)),
    block("scaler", "soft_buffer [F]", "decoder_input", scaler),
    block("dlsch_decoder", "tbs Qm transmissions [NL] [N_IR]", "tb crc_ok iterations", |record, model| combine(record, model, true)),
    block("viterbi", "n soft", "bits", viterbi),
];

fn adc(record: &Record, model: &mut Model) -> Result<Outputs> {
    Ok(
        outputs! { "adc": model.chain.adc(fft_size(record)?, &[complex(record, "samples")?.complex()]) },
    )
}

fn decimator(record: &Record, model: &mut Model) -> Result<Outputs> {
    Ok(
        outputs! { "narrowband": model.chain.run(Decimate { size: fft_size(record)?, samples: &complex(record, "samples")? })? },
    )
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
    Ok(
        outputs! { "grid": model.chain.run(OfdmDemodulate { cell: &cell(record)?, size: fft_size(record)?, samples: &complex(record, "samples")? })? },
    )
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

fn detector(record: &Record, model: &mut Model) -> Result<Outputs> {
    let inputs = [
        &complex(record, "elements")?,
        &complex(record, "channel")?,
        &Signal::from_reals([record.real("noise")?]),
    ];
    let (scheme, detector) = (
        (fields::scheme(record)?, cell(record)?.ports),
        downlink_names::detector(&word_or(record, "detector", "mmse")?)?,
    );
    let SoftSymbols { symbols, weights } = model.chain.run(Detect {
        elements: inputs[0],
        channel: inputs[1],
        noise: inputs[2],
        antennas: record.length("antennas")?,
        scheme: scheme.0,
        ports: scheme.1,
        detector,
    })?;
    Ok(outputs! { "equalised": symbols, "weights": weights })
}

fn demapper(record: &Record, model: &mut Model) -> Result<Outputs> {
    let soft = model.chain.run(Demap {
        symbols: &complex(record, "equalised")?,
        weights: &reals(record, "weights")?,
        modulation: fields::modulation(record)?,
    })?;
    Ok(outputs! { "soft": soft })
}

fn descrambler(record: &Record, _: &mut Model) -> Result<Outputs> {
    let mut soft = reals(record, "soft")?;
    soft.negate_where(&gold(c_init(record)?, soft.len()));
    Ok(outputs! { "descrambled": soft })
}

/// Each of `transmissions` has `soft` and `rv`.
fn combine(
    record: &Record,
    Model { chain, .. }: &mut Model,
    reports_block: bool,
) -> Result<Outputs> {
    let (mut buffer, mut results) = (SoftBuffer::default(), Outputs::new());
    for transmission in record.each("transmissions", Record::object)? {
        let soft = reals(&transmission, "soft")?;
        let mut format = fields::transport_format(record, soft.len())?;
        format.rv = fields::rv(&transmission)?;
        let block = chain.run(DecodeTransport {
            format: &format,
            new_data: false,
            soft: &soft,
            buffer: &mut buffer,
        })?;
        results = match chain.take_taps().remove("soft_buffer") {
            Some(Tap::Values(held)) if !reports_block => outputs! { "soft_buffer": held },
            _ => {
                outputs! { "tb": block.bits, "crc_ok": block.crc_ok, "iterations": block.iterations }
            }
        };
    }
    ensure!(!results.is_empty(), "transmissions is empty");
    Ok(results)
}

fn scaler(record: &Record, model: &mut Model) -> Result<Outputs> {
    Ok(
        outputs! { "decoder_input": model.chain.run(Scale { held: &reals(record, "soft_buffer")?, filler: count_or(record, "F", 0)? })? },
    )
}

fn viterbi(record: &Record, model: &mut Model) -> Result<Outputs> {
    let length = record.count("n")?;
    ensure!((7..=1000).contains(&length), "n is {length}, but must be 7 to 1000");
    Ok(
        outputs! { "bits": model.chain.run(Viterbi { soft: &reals(record, "soft")?, length, offset: 0 })? },
    )
}
