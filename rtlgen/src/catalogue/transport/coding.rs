//! The transmitter's coding of a transport block, TS 36.212 §5.1, and its tables.

use anyhow::Result;
use bittrue_golden::downlink::blocks::Segmentation;
use bittrue_golden::downlink::transport_block_size;
use bittrue_golden::{BlockSize, Codeword, Crc, turbo_encode};

use crate::catalogue::settings::{
    BIT_COUNT, CODE_BLOCK_SETTINGS, FILLER, G, K, MOST, N_IR, NCB, NL, QM, RATE_MATCHING_SETTINGS,
    RV, TBS, TRANSPORT_SETTINGS,
};
use crate::catalogue::signals::{CODE_BLOCKS, CODED, TRANSPORT_BLOCK, TURBO_CODED, code_streams};
use crate::entry::Kind::{Bits, Integer, Integers, OneOf, Word};
use crate::entry::{Entry, Form, Parameter, Tapped};
use crate::model::fields::{self, count_or, word_or};
use crate::model::{Model, Outputs, Record, downlink_names};

const D: [Parameter; 3] = code_streams(Bits);
const I_TBS: Parameter = Parameter::new(
    "i_tbs",
    Integer(0, 33),
    "TBS index I_TBS: the row of TS 36.213 Table 7.1.7.2.1-1",
);
const OWN_LAYERS: Parameter = Parameter::new(
    "layers",
    Integer(1, 4),
    "Number of layers that carry the code word; 1 by default",
)
.optional();
const TRANSPORT_CRC: Parameter = Parameter::new(
    "transport_crc",
    Bits,
    "CRC parity bits, in the order in which they are appended",
);
const QPP: Parameter = Parameter::new(
    "qpp",
    Integers,
    "Interleaver index π(i) = (f1·i + f2·i²) mod K for each i, in 13 bits",
);
pub(crate) const C: Parameter = Parameter::new("C", Integer(0, i64::MAX), "Number of code blocks");

pub(super) const ENTRIES: &[Entry] = &[
    Entry::in_chain(
        "tbs_table",
        "Transport block size (TBS) table, TS 36.213 §7.1.7.2",
        Tapped::downlink(
            &[],
            &[Parameter::new(
                "tbs_table",
                Integers,
                "Single-layer TBS in 17 bits, ordered by I_TBS, then by 1 to 110 PRBs",
            )],
        ),
    )
    .model(
        &[Form::new(
            &[I_TBS, OWN_LAYERS],
            &[Parameter::new("tbs", Integers, "TBS for 1 to 110 PRBs")],
            tbs_table,
        )],
        r#"{"i_tbs": 3, "layers": 2}"#,
    ),
    Entry::in_chain(
        "mcs",
        "Modulation order and TBS of an MCS index, TS 36.213 §7.1.7",
        Tapped::downlink(
            &[],
            &[Parameter::new("mcs_table", Integers, "Qm in 4 bits and I_TBS in 6, for each MCS")],
        ),
    )
    .model(
        &[Form::new(
            &[
                Parameter::new("mcs", Integer(0, 28), "MCS index I_MCS"),
                Parameter::new("n_prb", Integer(1, 110), "Number of allocated PRBs"),
                Parameter::new(
                    "mcs_table",
                    Word(&["64qam", "256qam"]),
                    "MCS table; 64qam by default",
                )
                .optional(),
                OWN_LAYERS,
            ],
            &[QM, I_TBS, TBS],
            mcs,
        )],
        r#"{"mcs": 9, "n_prb": 6, "mcs_table": "256qam", "layers": 1}"#,
    ),
    Entry::in_chain(
        "crc",
        "CRC calculation, TS 36.212 §5.1.1",
        Tapped::downlink(&[TRANSPORT_BLOCK], &[TRANSPORT_CRC]).as_long_as("tbs"),
    )
    .model(
        &[Form::new(
            &[
                Parameter::new(
                    "type",
                    Word(&["24A", "24B", "16", "8"]),
                    "CRC generator polynomial",
                ),
                BIT_COUNT,
                TRANSPORT_BLOCK.named("bits"),
            ],
            &[
                Parameter::new("L", OneOf(&[8, 16, 24]), "Number of parity bits"),
                TRANSPORT_CRC.named("crc"),
            ],
            crc,
        )],
        r#"{"type": "24A", "n": 8, "bits": "80"}"#,
    )
    .built_as("crc_attacher"),
    Entry::in_chain(
        "segmentation",
        "Code block segmentation and CRC attachment, TS 36.212 §5.1.2",
        Tapped::downlink(&[TRANSPORT_BLOCK], &[CODE_BLOCKS]).depending_on(&[
            "tbs",
            "k",
            "filler",
            "code_blocks",
            "smaller_blocks",
        ]),
    )
    .model(
        &[Form::new(
            &[TBS, TRANSPORT_BLOCK.optional()],
            &[
                C,
                Parameter::new("K_plus", Integer(0, i64::MAX), "K+, the larger code block size"),
                Parameter::new(
                    "K_minus",
                    Integer(0, i64::MAX),
                    "K-, the smaller code block size, or 0",
                ),
                Parameter::new("C_plus", Integer(0, i64::MAX), "Number of code blocks of size K+"),
                Parameter::new(
                    "C_minus",
                    Integer(0, i64::MAX),
                    "Number of code blocks of size K-, which come first",
                ),
                Parameter::new(
                    "F",
                    Integer(0, i64::MAX),
                    "Number of filler bits in the first code block",
                ),
                CODE_BLOCKS.optional(),
            ],
            segmentation,
        )],
        r#"{"tbs": 7000}"#,
    ),
    Entry::in_chain(
        "qpp",
        "QPP interleaver of the turbo code, TS 36.212 §5.1.3.2.3",
        Tapped::downlink(&[], &[QPP]).depending_on(&["k"]),
    )
    .model(
        &[Form::new(
            &[K],
            &[
                Parameter::new("f1", Integer(0, i64::MAX), "Linear coefficient of the QPP"),
                Parameter::new("f2", Integer(0, i64::MAX), "Quadratic coefficient of the QPP"),
                QPP.named("pi"),
            ],
            qpp,
        )],
        r#"{"K": 48}"#,
    ),
    Entry::in_chain(
        "turbo_encoder",
        "Rate-1/3 turbo encoder, TS 36.212 §5.1.3.2",
        Tapped::downlink(&[CODE_BLOCKS], &[TURBO_CODED]).depending_on(CODE_BLOCK_SETTINGS),
    )
    .model(
        &[
            Form::new(
                &[K.optional(), Parameter::new("c", Bits, "One code block; filler bits are 0")],
                &[D[0], D[1], D[2]],
                turbo_encoder,
            ),
            Form::new(&[TBS, CODE_BLOCKS], &[TURBO_CODED], encode_blocks),
        ],
        r#"{"K": 40, "c": "0123456789"}"#,
    )
    .built_as("block_encoder"),
    Entry::in_chain(
        "rate_match",
        "Rate matching of the turbo code, TS 36.212 §5.1.4.1",
        Tapped::downlink(&[TURBO_CODED], &[CODED]).depending_on(RATE_MATCHING_SETTINGS),
    )
    .model(
        &[
            Form::new(
                &[
                    K,
                    D[0],
                    D[1],
                    D[2],
                    Parameter::new("E", Integer(0, MOST), "Rate matching output length, in bits"),
                    RV,
                    FILLER,
                    NCB,
                ],
                &[Parameter::new("e", Bits, "The E rate-matched bits")],
                rate_match,
            ),
            Form::new(&[TBS, QM, G, TURBO_CODED, NL, RV, N_IR], &[CODED], match_blocks),
        ],
        r#"{"K": 40, "d0": {"repeat": 44, "of": 1}, "d1": {"repeat": 44, "of": 0},
            "d2": "0123456789a0", "E": 100, "rv": 1, "F": 8, "Ncb": 150}"#,
    )
    .built_as("rate_matcher"),
    Entry::in_chain(
        "dlsch",
        "DL-SCH encoder, from transport block to code word, TS 36.212 §5.3.2",
        Tapped::downlink(&[TRANSPORT_BLOCK], &[CODED]).depending_on(TRANSPORT_SETTINGS),
    )
    .model(
        &[Form::new(&[TBS, TRANSPORT_BLOCK.named("tb"), QM, G, NL, RV, N_IR], &[C, CODED], dlsch)],
        r#"{"tbs": 16, "tb": "a5c3", "Qm": 4, "G": 160, "NL": 2, "rv": 3, "N_IR": 9000}"#,
    ),
];

fn crc(record: &Record, _: &mut Model) -> Result<Outputs> {
    let crc: Crc = record.text("type")?.parse()?;
    Ok(outputs! { "L": crc.length(), "crc": crc.parity(&record.counted_bits("bits", "n")?) })
}

fn turbo_encoder(record: &Record, _: &mut Model) -> Result<Outputs> {
    record.optional("K", |record, _| fields::block_size(record))?;
    Ok(fields::stream_outputs(&turbo_encode(&record.counted_bits("c", "K")?)?))
}

fn rate_match(record: &Record, _: &mut Model) -> Result<Outputs> {
    let ((matcher, rv), length, sent) = (
        fields::matcher(record)?,
        fields::block_size(record)?.stream_length(),
        record.length("E")?,
    );
    let [d0, d1, d2] = ["d0", "d1", "d2"].map(|name| record.bits(name, length));
    Ok(outputs! { "e": matcher.select(&Codeword::from_streams([&d0?, &d1?, &d2?])?, rv, sent) })
}

fn qpp(record: &Record, _: &mut Model) -> Result<Outputs> {
    let qpp = fields::block_size(record)?.qpp();
    Ok(outputs! { "f1": qpp.f1(), "f2": qpp.f2(), "pi": Vec::from_iter(qpp.indices()) })
}

fn tbs_table(record: &Record, _: &mut Model) -> Result<Outputs> {
    let (i_tbs, layers) = (record.count("i_tbs")?, count_or(record, "layers", 1)?);
    Ok(outputs! {
        "tbs": (1..=110).map(|prbs| transport_block_size(i_tbs, prbs, layers)).collect::<Result<Vec<_>,
        _>>()?,
    })
}

fn mcs(record: &Record, _: &mut Model) -> Result<Outputs> {
    let (modulation, i_tbs) = downlink_names::mcs_table(&word_or(record, "mcs_table", "64qam")?)?
        .entry(record.count("mcs")?)?;
    let tbs = transport_block_size(i_tbs, record.count("n_prb")?, count_or(record, "layers", 1)?)?;
    Ok(outputs! { "Qm": modulation.bits(), "i_tbs": i_tbs, "tbs": tbs })
}

fn segmentation(record: &Record, _: &mut Model) -> Result<Outputs> {
    let tbs = record.count("tbs")?;
    let sizes @ Segmentation { larger, smaller, filler } = Segmentation::new(tbs)?;
    let (k_minus, c_minus) = smaller.map_or((0, 0), |(size, count)| (size.bits(), count));
    let mut outputs = outputs! {
        "C": larger.1 + c_minus,
        "K_plus": larger.0.bits(),
        "K_minus": k_minus,
        "C_plus": larger.1,
        "C_minus": c_minus,
        "F": filler,
    };
    if let Some(bits) = record.optional("transport_block", |it, name| it.bits(name, tbs))? {
        outputs.extend(outputs! { "code_blocks": sizes.split(&bits).concat() });
    }
    Ok(outputs)
}

pub(crate) fn dlsch(record: &Record, _: &mut Model) -> Result<Outputs> {
    let format = fields::transport_format(record, record.count("G")?)?;
    let coded = format.encode(&record.bits("tb", format.tbs)?)?;
    Ok(outputs! { "C": Segmentation::new(format.tbs)?.sizes().count(), "coded": coded })
}

/// The field `name`, cut into `length` bits for each code block of the record's transport block.
fn of_each_block(
    record: &Record,
    name: &str,
    length: fn(BlockSize) -> usize,
) -> Result<Vec<Vec<bool>>> {
    let lengths = Vec::from_iter(Segmentation::new(record.count("tbs")?)?.sizes().map(length));
    let mut bits = record.bits(name, lengths.iter().sum())?.into_iter();
    Ok(lengths.into_iter().map(|length| bits.by_ref().take(length).collect()).collect())
}

fn encode_blocks(record: &Record, _: &mut Model) -> Result<Outputs> {
    let mut coded = Vec::new();
    for block in of_each_block(record, "code_blocks", BlockSize::bits)? {
        coded.extend_from_slice(turbo_encode(&block)?.values());
    }
    Ok(outputs! { "turbo_coded": coded })
}

fn match_blocks(record: &Record, _: &mut Model) -> Result<Outputs> {
    let blocks = of_each_block(record, "turbo_coded", |size| 3 * size.stream_length())?;
    let blocks = blocks.iter().map(|bits| Codeword::from_rows(bits.as_chunks().0.into()));
    let format = fields::transport_format(record, record.count("G")?)?;
    Ok(outputs! { "coded": format.rate_match(&blocks.collect::<Result<Vec<_>, _>>()?)? })
}
