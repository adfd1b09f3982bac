//! The blocks of the downlink's transmitter.

use anyhow::{Result, anyhow, ensure};
use bittrue_golden::downlink::blocks::{self, ControlRegion, PuschDmrs, Segmentation, Tap};
use bittrue_golden::downlink::{
    Allocation, CellId, CodewordFormat, Pdcch, Pdsch, Prefix, Scheme, Signal, transport_block_size,
};
use bittrue_golden::steps::{Modulate, Precode, Precoding, ResourceGrid};

use super::downlink_names;
use super::fields::{self, cell, complex, count_or, flag, positions, subframe, word_or};
use super::{Block, Model, Output, Outputs, Record, block};

#[rustfmt::skip]
pub(super) const BLOCKS: &[Block] = &[
    block("tbs_table", "i_tbs [layers]", "tbs", tbs_table),
    block("mcs", "mcs n_prb [mcs_table] [layers]", "Qm i_tbs tbs", mcs),
    block("segmentation", "tbs", "C K_plus K_minus C_plus C_minus F", segmentation),
    block("dlsch", "tbs tb Qm G [NL] [rv] [N_IR]", "C coded", dlsch),
    block("gold", "c_init n", "c", gold),
    block("scrambler", "c_init [n] bits", "scrambled", scrambler),
    block("qam", "Qm [n] bits", "symbols", qam),
    block("precoder", "ports scheme symbols [layers] [codebook]", "precoded", precoder),
    block("pss", "n_id_2", "d", pss),
    block("sss", "cell_id", "n sf0 sf5", sss),
    block("crs", "cell_id n_prb subframe port [ports] [cp]", "pos values", crs),
    block("dmrs", "cell_id n_prb subframe port prbs [n_scid] [cp]", "pos values", dmrs),
    block("csi_rs", "cell_id n_prb subframe port csi_config csi_ports [cp]", "pos values", csi_rs),
    block("pusch_dmrs", "cell_id subframe L_prb [cp] [delta_ss] [group_hopping] [sequence_hopping] [cyclic_shift] [dci_cyclic_shift]", "slot0 slot1", pusch_dmrs),
    block("pbch", "cell_id n_prb ports sfn [cp] [phich_extended] [phich_resource]", "n scrambled pos", pbch),
    block("pcfich", "cell_id n_prb subframe cfi [cp]", "scrambled pos", pcfich),
    block("pdcch", "cell_id n_prb ports subframe cfi rnti [dci_bits] dci aggregation first_cce [cp] [phich_extended] [phich_resource]", "scrambled pos", pdcch),
    block("pdsch_grid", "cell_id n_prb ports subframe cfi rnti scheme prbs codewords [cp] [layers] [codebook] [n_scid] [csi_config] [csi_ports]", "ctrl_symbols n_re grid", |record, model| grid(record, model, false)),
    block("grid", "cell_id n_prb ports subframe cfi rnti scheme prbs codewords [cp] [layers] [codebook] [n_scid] [csi_config] [csi_ports] [sfn] [phich_extended] [phich_resource]", "ctrl_symbols n_re grid", |record, model| grid(record, model, true)),
    block("ofdm", "n_prb grid [cp] [n_fft] [cell_id] [subframe]", "samples", ofdm),
];

fn tbs_table(record: &Record, _: &mut Model) -> Result<Outputs> {
    let (i_tbs, layers) = (record.count("i_tbs")?, count_or(record, "layers", 1)?);
    Ok(
        outputs! { "tbs": (1..=110).map(|prbs| transport_block_size(i_tbs, prbs, layers)).collect::<Result<Vec<_>, _>>()? },
    )
}

fn mcs(record: &Record, _: &mut Model) -> Result<Outputs> {
    let (modulation, i_tbs) = downlink_names::mcs_table(&word_or(record, "mcs_table", "64qam")?)?
        .entry(record.count("mcs")?)?;
    let tbs = transport_block_size(i_tbs, record.count("n_prb")?, count_or(record, "layers", 1)?)?;
    Ok(outputs! { "Qm": modulation.bits(), "i_tbs": i_tbs, "tbs": tbs })
}

fn segmentation(record: &Record, _: &mut Model) -> Result<Outputs> {
    let Segmentation { larger, smaller, filler } = Segmentation::new(record.count("tbs")?)?;
    let (k_minus, c_minus) = smaller.map_or((0, 0), |(size, count)| (size.bits(), count));
    Ok(
        outputs! { "C": larger.1 + c_minus, "K_plus": larger.0.bits(), "K_minus": k_minus, "C_plus": larger.1, "C_minus": c_minus, "F": filler },
    )
}

fn dlsch(record: &Record, _: &mut Model) -> Result<Outputs> {
    let format = fields::transport_format(record, record.count("G")?)?;
    let coded = format.encode(&record.bits("tb", format.tbs)?)?;
    Ok(outputs! { "C": Segmentation::new(format.tbs)?.sizes().count(), "coded": coded })
}

pub(super) fn c_init(record: &Record) -> Result<u32> {
    u32::try_from(record.count("c_init")?)
        .ok()
        .filter(|seed| seed >> 31 == 0)
        .ok_or_else(|| anyhow!("c_init must fit in 31 bits"))
}

fn gold(record: &Record, _: &mut Model) -> Result<Outputs> {
    Ok(outputs! { "c": blocks::gold(c_init(record)?, record.length("n")?) })
}

fn scrambler(record: &Record, _: &mut Model) -> Result<Outputs> {
    Ok(
        outputs! { "scrambled": blocks::scramble(&record.counted_bits("bits", "n")?, c_init(record)?, 0) },
    )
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

fn pss(record: &Record, model: &mut Model) -> Result<Outputs> {
    let member = record.count("n_id_2")?;
    ensure!(member < 3, "n_id_2 is {member}, but must be 0 to 2");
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
    let layer = port(record, 7, if cell.prefix == Prefix::Normal { 8 } else { 2 })?;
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

fn pbch(record: &Record, _: &mut Model) -> Result<Outputs> {
    let cell = *subframe(record)?.cell();
    let bits = blocks::pbch_bits(&cell, record.count("sfn")?);
    Ok(
        outputs! { "n": bits.len(), "scrambled": bits, "pos": positions(blocks::pbch_elements(&cell)) },
    )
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

/// With `is_whole`, the synchronisation signals, the PBCH and the PCFICH are there too.
fn grid(record: &Record, Model { chain, .. }: &mut Model, is_whole: bool) -> Result<Outputs> {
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
        Output::Record(codeword.with(outputs! { "G": length, "scrambled": scrambled.by_ref().take(length).collect::<Vec<_>>() }))
    };
    Ok(outputs! {
        "ctrl_symbols": subframe.control_symbols(),
        "n_re": elements,
        "codewords": given.into_iter().zip(&pdsch.codewords).enumerate().map(with_bits).collect::<Vec<_>>(),
        "grid": fields::grids(&grids, subframe.cell().elements()),
    })
}

fn ofdm(record: &Record, model: &mut Model) -> Result<Outputs> {
    Ok(
        outputs! { "samples": model.chain.ofdm(&cell(record)?, fields::fft_size(record)?, &complex(record, "grid")?)? },
    )
}
