//! The PBCH, the PCFICH and the PDCCH, TS 36.212 §5.3 and TS 36.211 §6.6 to §6.8.

use anyhow::Result;
use bittrue_golden::downlink::blocks::ControlRegion;
use bittrue_golden::downlink::{Pdcch, blocks};
use bittrue_golden::steps::Viterbi;

use crate::catalogue::settings::{
    CELL_ID, CFI, CP, HARQ_KEYS, N_PRB, PHICH_EXTENDED, PHICH_RESOURCE, PORTS, RNTI, SFN, SUBFRAME,
};
use crate::catalogue::signals::{DEMAP_FORMAT, POSITIONS};
use crate::entry::Kind::{Bits, Integer, OneOf, Reals};
use crate::entry::{Entry, Form, Parameter, Tapped};
use crate::model::fields::{self, positions, reals, subframe};
use crate::model::{Model, Outputs, Record};

const PBCH: Parameter = Parameter::new(
    "pbch_scrambled",
    Bits,
    "Scrambled PBCH bits of this radio frame: a quarter of the MIB's code word",
);
const PCFICH: Parameter =
    Parameter::new("pcfich_scrambled", Bits, "Scrambled CFI code word, 32 bits");
const DCI: Parameter = Parameter::new("dci", Bits, "Downlink control information (DCI) payload");
const PDCCH: Parameter =
    Parameter::new("pdcch_scrambled", Bits, "Scrambled code word of the PDCCH");
const PBCH_LLRS: Parameter =
    Parameter::new("pbch_descrambled", Reals(DEMAP_FORMAT), "Descrambled LLRs of the code word");
const PBCH_DECODED: Parameter = Parameter::new(
    "pbch_decoded",
    Bits,
    "Decoded message, CRC included; null if all LLRs are zero",
);

pub(super) const ENTRIES: &[Entry] = &[
    Entry::in_chain(
        "pbch",
        "PBCH encoding and scrambling of the MIB, TS 36.212 §5.3.1, TS 36.211 §6.6",
        Tapped::downlink(&[Parameter::new("mib", Bits, "The 24 bits of the MIB")], &[PBCH])
            .depending_on(&["cell_id", "ports", "extended_cp"])
            .only_with(&[("subframe", "0")]),
    )
    .model(
        &[Form::new(
            &[CELL_ID, N_PRB, PORTS, SFN, CP, PHICH_EXTENDED, PHICH_RESOURCE],
            &[
                Parameter::new("n", Integer(0, i64::MAX), "Number of scrambled bits"),
                PBCH.named("scrambled"),
                POSITIONS,
            ],
            pbch,
        )],
        r#"{"cell_id": 7, "n_prb": 6, "ports": 2, "sfn": 5, "phich_resource": 1}"#,
    ),
    Entry::in_chain(
        "pcfich",
        "PCFICH encoding and scrambling of the CFI, TS 36.212 §5.3.4, TS 36.211 §6.7",
        Tapped::downlink(&[], &[PCFICH]).depending_on(&["cell_id", "subframe", "cfi"]),
    )
    .model(
        &[Form::new(
            &[CELL_ID, N_PRB, SUBFRAME, CFI, CP],
            &[PCFICH.named("scrambled"), POSITIONS],
            pcfich,
        )],
        r#"{"cell_id": 7, "n_prb": 6, "subframe": 1, "cfi": 2}"#,
    ),
    Entry::in_chain(
        "pdcch",
        "PDCCH encoding and scrambling of a DCI, TS 36.212 §5.3.3, TS 36.211 §6.8",
        Tapped::downlink(&[DCI], &[PDCCH])
            .depending_on(&["n_prb", "extended_cp", "ports", "cell_id", "subframe", "cfi", "rnti"])
            .only_with(&[("cces", "4:99")]),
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
                Parameter::new(
                    "dci_bits",
                    Integer(0, i64::MAX),
                    "Number of DCI bits, if dci is given as hex digits",
                )
                .optional(),
                DCI,
                Parameter::new("aggregation", OneOf(&[1, 2, 4, 8]), "Aggregation level, in CCEs"),
                Parameter::new("first_cce", Integer(0, i64::MAX), "Index of the first CCE"),
                CP,
                PHICH_EXTENDED,
                PHICH_RESOURCE,
            ],
            &[PDCCH.named("scrambled"), POSITIONS],
            pdcch,
        )],
        r#"{"cell_id": 7, "n_prb": 6, "subframe": 1, "ports": 1, "cfi": 3, "rnti": 61,
            "dci_bits": 21, "dci": "abcd00", "aggregation": 2, "first_cce": 2,
            "phich_resource": 0}"#,
    ),
    Entry::in_chain(
        "viterbi",
        "De-rate-matching and Viterbi decoding of the tail-biting convolutional code",
        Tapped::downlink(&[PBCH_LLRS], &[PBCH_DECODED])
            .depending_on(&["extended_cp"])
            .only_with(&[("subframe", "0"), ("snr_db", "0:45")]),
    )
    .model(
        &[Form::new(
            &[
                Parameter::new("n", Integer(7, 1000), "Message length in bits, CRC included"),
                PBCH_LLRS.named("soft"),
            ],
            &[PBCH_DECODED.named("bits")],
            viterbi,
        )],
        r#"{"n": 40, "soft": {"repeat": 120, "of": 1}}"#,
    )
    .reads(&[HARQ_KEYS]),
];

fn pbch(record: &Record, _: &mut Model) -> Result<Outputs> {
    let cell = *subframe(record)?.cell();
    let bits = blocks::pbch_bits(&cell, record.count("sfn")?);
    Ok(outputs! {
        "n": bits.len(),
        "scrambled": bits,
        "pos": positions(blocks::pbch_elements(&cell)),
    })
}

fn pcfich(record: &Record, _: &mut Model) -> Result<Outputs> {
    let subframe = subframe(record)?;
    let bits = blocks::pcfich_bits(subframe.cell(), subframe.number(), record.count("cfi")?);
    Ok(outputs! { "scrambled": bits, "pos": positions(ControlRegion::new(&subframe).pcfich) })
}

fn pdcch(record: &Record, _: &mut Model) -> Result<Outputs> {
    let (subframe, bits) = (subframe(record)?, record.counted_bits("dci", "dci_bits")?);
    let message = Pdcch::new(
        fields::rnti(record)?,
        bits,
        record.count("aggregation")?,
        record.count("first_cce")?,
    );
    let elements = ControlRegion::new(&subframe).elements_of(&message)?.to_vec();
    Ok(outputs! { "scrambled": message.scrambled_bits(&subframe), "pos": positions(elements) })
}

fn viterbi(record: &Record, model: &mut Model) -> Result<Outputs> {
    let length = record.count("n")?;
    Ok(outputs! {
        "bits": model.chain.run(Viterbi { soft: &reals(record, "soft")?, length, offset: 0 })?,
    })
}
