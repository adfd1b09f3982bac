//! The blocks of the downlink's transmitter.

use anyhow::{Result, anyhow, ensure};
use bittrue_golden::downlink::blocks::{self, ControlRegion, PuschDmrs, Segmentation, Tap};
use bittrue_golden::downlink::{
    Allocation, CellId, CodewordFormat, Pdcch, Pdsch, Prefix, Scheme, transport_block_size,
};
use bittrue_rtlgen::to_hex;
use serde_json::{Value, json};

use super::fields::{self, cell, complex, count_or, flag, positions, subframe, values, word_or};
use super::{Context, Model, model};
use crate::downlink_names;
use crate::input::record::Record;

#[rustfmt::skip]
pub(super) const MODELS: &[Model] = &[
    model("tbs_table", "i_tbs [layers]", "tbs", tbs_table),
    model("mcs", "mcs n_prb [mcs_table] [layers]", "Qm i_tbs tbs", mcs),
    model("segmentation", "tbs", "C K_plus K_minus C_plus C_minus F", segmentation),
    model("dlsch", "tbs tb Qm G [NL] [rv] [N_IR]", "C coded", dlsch),
    model("gold", "c_init n", "c", gold),
    model("scrambler", "c_init n bits", "scrambled", scrambler),
    model("qam", "Qm n bits", "symbols", qam),
    model("precoder", "ports scheme symbols [layers] [codebook]", "precoded", precoder),
    model("pss", "n_id_2", "d", pss),
    model("sss", "cell_id", "n sf0 sf5", sss),
    model("crs", "cell_id n_prb subframe port [ports] [cp]", "pos values", crs),
    model("dmrs", "cell_id n_prb subframe port prbs [n_scid] [cp]", "pos values", dmrs),
    model("csi_rs", "cell_id n_prb subframe port csi_config csi_ports [cp]", "pos values", csi_rs),
    model("pusch_dmrs", "cell_id subframe L_prb [cp] [delta_ss] [group_hopping] [sequence_hopping] [cyclic_shift] [dci_cyclic_shift]", "slot0 slot1", pusch_dmrs),
    model("pbch", "cell_id n_prb ports sfn [cp] [phich_extended] [phich_resource]", "n scrambled pos", pbch),
    model("pcfich", "cell_id n_prb subframe cfi [cp]", "scrambled pos", pcfich),
    model("pdcch", "cell_id n_prb ports subframe cfi rnti dci_bits dci aggregation first_cce [cp] [phich_extended] [phich_resource]", "scrambled pos", pdcch),
    model("pdsch_grid", "cell_id n_prb ports subframe cfi rnti scheme prbs codewords [cp] [layers] [codebook] [n_scid] [csi_config] [csi_ports]", "ctrl_symbols n_re grid", |record, context| grid(record, context, false)),
    model("grid", "cell_id n_prb ports subframe cfi rnti scheme prbs codewords [cp] [layers] [codebook] [n_scid] [csi_config] [csi_ports] [sfn] [phich_extended] [phich_resource]", "ctrl_symbols n_re grid", |record, context| grid(record, context, true)),
    model("ofdm", "n_prb grid [cp] [n_fft] [cell_id] [subframe]", "samples", ofdm),
];

fn tbs_table(record: &Record, _: &mut Context) -> Result<Value> {
    let (i_tbs, layers) = (record.count("i_tbs")?, count_or(record, "layers", 1)?);
    Ok(
        json!({ "tbs": (1..=110).map(|prbs| transport_block_size(i_tbs, prbs, layers)).collect::<Result<Value, _>>()? }),
    )
}

fn mcs(record: &Record, _: &mut Context) -> Result<Value> {
    let (modulation, i_tbs) = downlink_names::mcs_table(&word_or(record, "mcs_table", "64qam")?)?
        .entry(record.count("mcs")?)?;
    let tbs = transport_block_size(i_tbs, record.count("n_prb")?, count_or(record, "layers", 1)?)?;
    Ok(json!({ "Qm": modulation.bits(), "i_tbs": i_tbs, "tbs": tbs }))
}

fn segmentation(record: &Record, _: &mut Context) -> Result<Value> {
    let Segmentation { larger, smaller, filler } = Segmentation::new(record.count("tbs")?)?;
    let (k_minus, c_minus) = smaller.map_or((0, 0), |(size, count)| (size.bits(), count));
    Ok(
        json!({ "C": larger.1 + c_minus, "K_plus": larger.0.bits(), "K_minus": k_minus, "C_plus": larger.1, "C_minus": c_minus, "F": filler }),
    )
}

fn dlsch(record: &Record, _: &mut Context) -> Result<Value> {
    let format = fields::transport_format(record, record.count("G")?)?;
    let coded = format.encode(&record.bits("tb", format.tbs)?)?;
    Ok(json!({ "C": Segmentation::new(format.tbs)?.sizes().count(), "coded": to_hex(&coded) }))
}

pub(super) fn c_init(record: &Record) -> Result<u32> {
    u32::try_from(record.count("c_init")?)
        .ok()
        .filter(|seed| seed >> 31 == 0)
        .ok_or_else(|| anyhow!("c_init must fit in 31 bits"))
}

fn gold(record: &Record, _: &mut Context) -> Result<Value> {
    Ok(json!({ "c": to_hex(&blocks::gold(c_init(record)?, record.length("n")?)) }))
}

fn scrambler(record: &Record, _: &mut Context) -> Result<Value> {
    Ok(
        json!({ "scrambled": to_hex(&blocks::scramble(&record.bits("bits", record.count("n")?)?, c_init(record)?, 0)) }),
    )
}

fn qam(record: &Record, context: &mut Context) -> Result<Value> {
    let symbols = context
        .chain
        .modulate(&record.bits("bits", record.count("n")?)?, fields::modulation(record)?)?;
    Ok(json!({ "symbols": values(&symbols) }))
}

fn precoder(record: &Record, context: &mut Context) -> Result<Value> {
    let precoded = context.chain.precode(
        &record.each("symbols", complex)?,
        fields::scheme(record)?,
        cell(record)?.ports,
    )?;
    Ok(json!({ "precoded": values(&precoded) }))
}

fn pss(record: &Record, context: &mut Context) -> Result<Value> {
    let member = record.count("n_id_2")?;
    ensure!(member < 3, "n_id_2 is {member}, but must be 0 to 2");
    Ok(json!({ "d": values(&context.chain.grid_values(blocks::pss(CellId::new(member)?))) }))
}

fn sss(record: &Record, _: &mut Context) -> Result<Value> {
    let [first, second] = [false, true]
        .map(|is_subframe_5| cell(record).map(|cell| blocks::sss(cell.id, is_subframe_5)));
    Ok(json!({ "n": 62, "sf0": to_hex(&first?), "sf5": to_hex(&second?) }))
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

fn crs(record: &Record, context: &mut Context) -> Result<Value> {
    let (subframe, port) = (subframe(record)?, port(record, 0, count_or(record, "ports", 4)?)?);
    Ok(fields::pilots(&context.chain, &blocks::crs(subframe.cell(), subframe.number(), port)))
}

fn dmrs(record: &Record, context: &mut Context) -> Result<Value> {
    let (subframe, allocation) =
        (subframe(record)?, Allocation::localised(record.each("prbs", Record::count)?));
    let (cell, prbs) = (subframe.cell(), allocation.slot(0));
    ensure!(
        prbs.iter().all(|&prb| prb < cell.bandwidth.prbs()),
        "prbs must lie within the bandwidth"
    );
    let layer = port(record, 7, if cell.prefix == Prefix::Normal { 8 } else { 2 })?;
    Ok(fields::pilots(
        &context.chain,
        &blocks::dmrs(cell, subframe.number(), layer, count_or(record, "n_scid", 0)? != 0, prbs),
    ))
}

fn csi_rs(record: &Record, context: &mut Context) -> Result<Value> {
    let ports = blocks::csi_rs(&subframe(record)?);
    Ok(fields::pilots(&context.chain, &ports[port(record, 15, ports.len())?]))
}

fn pusch_dmrs(record: &Record, context: &mut Context) -> Result<Value> {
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
        dmrs.values(2 * subframe.number() + slot).map(|it| values(&context.chain.grid_values(it)))
    });
    Ok(json!({ "slot0": first?, "slot1": second? }))
}

fn pbch(record: &Record, _: &mut Context) -> Result<Value> {
    let cell = *subframe(record)?.cell();
    let bits = blocks::pbch_bits(&cell, record.count("sfn")?);
    Ok(
        json!({ "n": bits.len(), "scrambled": to_hex(&bits), "pos": positions(blocks::pbch_elements(&cell)) }),
    )
}

fn pcfich(record: &Record, _: &mut Context) -> Result<Value> {
    let subframe = subframe(record)?;
    let bits = blocks::pcfich_bits(subframe.cell(), subframe.number(), record.count("cfi")?);
    Ok(
        json!({ "scrambled": to_hex(&bits), "pos": positions(ControlRegion::new(&subframe).pcfich) }),
    )
}

fn pdcch(record: &Record, _: &mut Context) -> Result<Value> {
    let (subframe, bits) = (subframe(record)?, record.bits("dci", record.count("dci_bits")?)?);
    let message = Pdcch::new(
        fields::rnti(record)?,
        bits,
        record.count("aggregation")?,
        record.count("first_cce")?,
    );
    let elements = ControlRegion::new(&subframe).elements_of(&message)?.to_vec();
    Ok(
        json!({ "scrambled": to_hex(&message.scrambled_bits(&subframe)), "pos": positions(elements) }),
    )
}

/// With `is_whole`, the synchronisation signals, the PBCH and the PCFICH are there too.
fn grid(record: &Record, Context { chain, .. }: &mut Context, is_whole: bool) -> Result<Value> {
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
    let grids = if is_whole {
        chain.resource_grid(&subframe, &[], &[(&pdsch, data)])?
    } else {
        chain.pdsch_grid(&subframe, &pdsch, &data)?
    };

    let elements = blocks::pdsch_elements(&subframe, &pdsch).len();
    let Some(Tap::Bits(scrambled)) = chain.take_taps().remove("scrambled") else {
        unreachable!("a PDSCH is scrambled")
    };
    let (count, mut scrambled) = (given.len(), scrambled.into_iter());
    let with_bits = |(number, (codeword, format)): (usize, (Record, &CodewordFormat))| {
        let length =
            elements * Scheme::layers_of(scheme, number, count).len() * format.modulation.bits();
        codeword.with(json!({ "G": length, "scrambled": to_hex(&scrambled.by_ref().take(length).collect::<Vec<_>>()) }))
    };
    Ok(json!({
        "ctrl_symbols": subframe.control_symbols(),
        "n_re": elements,
        "codewords": given.into_iter().zip(&pdsch.codewords).enumerate().map(with_bits).collect::<Value>(),
        "grid": fields::grids(&grids, subframe.cell().elements()),
    }))
}

fn ofdm(record: &Record, context: &mut Context) -> Result<Value> {
    Ok(
        json!({ "samples": values(&context.chain.ofdm(&cell(record)?, fields::fft_size(record)?, &complex(record, "grid")?)?) }),
    )
}
