//! The synchronisation and reference signals, TS 36.211 §5.5, §6.10 and §6.11.

use anyhow::{Result, ensure};
use bittrue_golden::downlink::blocks::PuschDmrs;
use bittrue_golden::downlink::{Allocation, CellId, CyclicPrefix, blocks};

use crate::catalogue::settings::{
    CELL_ID, CELL_SETTINGS, CP, CSI_CONFIG, CSI_PORTS, DCI_CYCLIC_SHIFT, L_PRB, N_PRB, N_SCID,
    PORTS, PRBS, SUBFRAME,
};
use crate::catalogue::signals::{CRS, CSI_RS, DMRS, GRID_FORMAT, POSITIONS, PSS, SSS};
use crate::entry::Kind::{Bits, Complex, Flag, Integer, OneOf};
use crate::entry::{Entry, Form, Parameter, Pilots, Tapped};
use crate::model::fields::{self, cell, count_or, flag, subframe};
use crate::model::{Model, Outputs, Record};

const VALUES: Parameter =
    Parameter::new("values", Complex(GRID_FORMAT), "Reference signal value at each RE of pos");

pub(super) const ENTRIES: &[Entry] = &[
    Entry::in_chain(
        "pss",
        "Primary synchronisation signal (PSS), TS 36.211 §6.11.1",
        Tapped::downlink(&[], &[PSS]).depending_on(&["cell_id"]).only_with(&[("subframe", "0,5")]),
    )
    .model(
        &[Form::new(
            &[Parameter::new("n_id_2", Integer(0, 2), "N_ID^(2): the cell identity modulo 3")],
            &[PSS.named("d")],
            pss,
        )],
        r#"{"n_id_2": 1}"#,
    )
    .reads(&[&["grid_bits"]]),
    Entry::in_chain(
        "sss",
        "Secondary synchronisation signal (SSS), TS 36.211 §6.11.2",
        Tapped::downlink(&[], &[SSS])
            .depending_on(&["cell_id", "subframe"])
            .only_with(&[("subframe", "0,5")]),
    )
    .model(
        &[Form::new(
            &[CELL_ID],
            &[
                Parameter::new("n", OneOf(&[62]), "Sequence length"),
                Parameter::new(
                    "sf0",
                    Bits,
                    "SSS of subframe 0; bit 0 stands for +1, and bit 1 for -1",
                ),
                Parameter::new("sf5", Bits, "SSS of subframe 5, coded likewise"),
            ],
            sss,
        )],
        r#"{"cell_id": 301}"#,
    )
    .reads(&[&["grid_bits"]]),
    Entry::in_chain(
        "crs",
        "Cell-specific reference signal (CRS), TS 36.211 §6.10.1",
        Tapped::downlink(&[], &[CRS]).depending_on(CELL_SETTINGS),
    )
    .model(
        &[Form::new(
            &[
                CELL_ID,
                N_PRB,
                SUBFRAME,
                Parameter::new("port", Integer(0, 3), "Antenna port"),
                PORTS.optional(),
                CP,
            ],
            &[POSITIONS, CRS.named("values")],
            crs,
        )],
        r#"{"cell_id": 7, "n_prb": 6, "subframe": 1, "port": 1, "ports": 2, "cp": "extended"}"#,
    )
    .reads(&[&["grid_bits"]]),
    Entry::in_chain(
        "dmrs",
        "UE-specific reference signal (DMRS) of ports 7 to 14, TS 36.211 §6.10.3",
        Tapped::downlink(&[], &[DMRS])
            .depending_on(&["n_prb", "extended_cp", "cell_id", "subframe"])
            .needing(Pilots::Dmrs),
    )
    .model(
        &[Form::new(
            &[
                CELL_ID,
                N_PRB,
                SUBFRAME,
                Parameter::new("port", Integer(7, 14), "Antenna port"),
                PRBS,
                N_SCID,
                CP,
            ],
            &[POSITIONS, DMRS.named("values")],
            dmrs,
        )],
        r#"{"cell_id": 7, "n_prb": 6, "subframe": 1, "port": 8, "prbs": [1, 2], "n_scid": 1}"#,
    )
    .reads(&[&["grid_bits"]]),
    Entry::in_chain(
        "csi_rs",
        "CSI reference signal (CSI-RS) of ports 15 to 22, TS 36.211 §6.10.5",
        Tapped::downlink(&[], &[CSI_RS])
            .depending_on(&["n_prb", "extended_cp", "cell_id", "subframe"])
            .needing(Pilots::CsiRs),
    )
    .model(
        &[Form::new(
            &[
                CELL_ID,
                N_PRB,
                SUBFRAME,
                Parameter::new("port", Integer(15, 22), "Antenna port"),
                CSI_CONFIG,
                CSI_PORTS,
                CP,
            ],
            &[POSITIONS, VALUES],
            csi_rs,
        )],
        r#"{"cell_id": 7, "n_prb": 6, "subframe": 1, "port": 16, "csi_config": 1, "csi_ports": 4}"#,
    )
    .reads(&[&["grid_bits"]]),
    Entry::in_chain(
        "pusch_dmrs",
        "Demodulation reference signal (DMRS) of the PUSCH, TS 36.211 §5.5.2.1",
        Tapped::downlink(
            &[],
            &[Parameter::new(
                "pusch_dmrs",
                Complex(GRID_FORMAT),
                "DMRS of both slots over the whole band, without hopping or cyclic shifts",
            )],
        )
        .depending_on(&["n_prb", "extended_cp", "cell_id", "subframe"]),
    )
    .model(
        &[Form::new(
            &[
                CELL_ID,
                SUBFRAME,
                L_PRB,
                CP,
                Parameter::new(
                    "delta_ss",
                    Integer(0, 29),
                    "Offset Δss of the sequence-shift pattern; 0 by default",
                )
                .optional(),
                Parameter::new("group_hopping", Flag, "Enables sequence-group hopping").optional(),
                Parameter::new("sequence_hopping", Flag, "Enables sequence hopping").optional(),
                Parameter::new(
                    "cyclic_shift",
                    Integer(0, 7),
                    "cyclicShift, as configured by higher layers; 0 by default",
                )
                .optional(),
                DCI_CYCLIC_SHIFT,
            ],
            &[
                Parameter::new(
                    "slot0",
                    Complex(GRID_FORMAT),
                    "DMRS of the first slot, in subcarrier order",
                ),
                Parameter::new(
                    "slot1",
                    Complex(GRID_FORMAT),
                    "DMRS of the second slot, in subcarrier order",
                ),
            ],
            pusch_dmrs,
        )],
        r#"{"cell_id": 7, "subframe": 1, "L_prb": 3, "delta_ss": 4, "group_hopping": true,
            "cyclic_shift": 2, "dci_cyclic_shift": 3}"#,
    )
    .reads(&[&["grid_bits"]]),
];

fn pss(record: &Record, model: &mut Model) -> Result<Outputs> {
    let member = record.count("n_id_2")?;
    Ok(outputs! { "d": model.chain.grid_values(blocks::pss(CellId::new(member)?)) })
}

fn sss(record: &Record, _: &mut Model) -> Result<Outputs> {
    let [first, second] = [false, true]
        .map(|is_subframe_5| cell(record).map(|cell| blocks::sss(cell.id, is_subframe_5)));
    Ok(outputs! { "n": 62usize, "sf0": Vec::from(first?), "sf5": Vec::from(second?) })
}

/// The port's number among the `count` from `first`.
fn port(record: &Record, first: usize, count: usize) -> Result<usize> {
    let port = record.count("port")?;
    ensure!(
        (first..first + count).contains(&port),
        "port is {port}, but must be {first} to {}",
        first + count - 1
    );
    Ok(port - first)
}

fn crs(record: &Record, model: &mut Model) -> Result<Outputs> {
    let (subframe, port) = (subframe(record)?, port(record, 0, count_or(record, "ports", 4)?)?);
    Ok(fields::pilots(&model.chain, &blocks::crs(subframe.cell(), subframe.number(), port)))
}

fn dmrs(record: &Record, model: &mut Model) -> Result<Outputs> {
    let (subframe, allocation) =
        (subframe(record)?, Allocation::localised(record.each("prbs", Record::count)?));
    let (cell, prbs) = (subframe.cell(), allocation.slot(0));
    ensure!(
        prbs.iter().all(|&prb| prb < cell.bandwidth.prbs()),
        "prbs must lie within the bandwidth"
    );
    let layer = port(record, 7, if cell.prefix == CyclicPrefix::Normal { 8 } else { 2 })?;
    Ok(fields::pilots(
        &model.chain,
        &blocks::dmrs(cell, subframe.number(), layer, count_or(record, "n_scid", 0)? != 0, prbs),
    ))
}

fn csi_rs(record: &Record, model: &mut Model) -> Result<Outputs> {
    let ports = blocks::csi_rs(&subframe(record)?);
    Ok(fields::pilots(&model.chain, &ports[port(record, 15, ports.len())?]))
}

fn pusch_dmrs(record: &Record, model: &mut Model) -> Result<Outputs> {
    let subframe = subframe(record)?;
    let dmrs = PuschDmrs {
        id: subframe.cell().id,
        prefix: subframe.cell().prefix,
        prbs: record.count("L_prb")?,
        delta_ss: count_or(record, "delta_ss", 0)?,
        group_hopping: flag(record, "group_hopping")?,
        sequence_hopping: flag(record, "sequence_hopping")?,
        cyclic_shift: count_or(record, "cyclic_shift", 0)?,
        dci_cyclic_shift: count_or(record, "dci_cyclic_shift", 0)?,
    };
    let [first, second] = [0, 1].map(|slot| {
        dmrs.values(2 * subframe.number() + slot).map(|it| model.chain.grid_values(it))
    });
    Ok(outputs! { "slot0": first?, "slot1": second? })
}
