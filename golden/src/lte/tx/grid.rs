//! From transport blocks and control messages to a subframe's resource grid.

use super::precoder::Precode;
use super::qam::Modulate;
use crate::error::{Error, require};
use crate::fixed::{Datapath, Iq, Number, Signal};
use crate::lte::chain::{Chain, Step, Tap, fast_stage};
use crate::lte::config::{Cell, Element, Modulation, Precoders, Scheme, pbch_elements};
use crate::lte::control::{ControlRegion, Mib, Pdcch, pbch_bits, pcfich_bits};
use crate::lte::schedule::{Pdsch, Plan, Subframe, csi_rs};
use crate::lte::signals::{Pilot, gold, scramble, sync_signals};

/// The contents of a grid. Where they share an RE, a later part overwrites an earlier one on every
/// antenna.
#[derive(Default)]
struct Parts {
    /// Each channel's REs, and its precoded symbols by RE and then by port.
    precoded: Vec<(Vec<Element>, Signal)>,
    /// Each reference signal's tap name, and its pilots on each antenna.
    pilots: Vec<(&'static str, Vec<Vec<Pilot>>)>,
}

/// The grid of each antenna, one after another, with the CRS and any CSI-RS.
///
/// Port 0, 7 and 15 are on the first antenna, ports 1, 8 and 16 on the second, and so on. The PSS
/// and SSS are on the first alone. The PHICH's REs stay empty.
pub struct ResourceGrid<'a> {
    /// The subframe.
    pub subframe: &'a Subframe,
    /// The PDCCH's messages. `None` also leaves out the PSS, SSS, PBCH and PCFICH.
    pub control: Option<&'a [Pdcch]>,
    /// Each PDSCH, with its transport blocks.
    pub data: &'a [(&'a Pdsch, Vec<Vec<bool>>)],
}

impl Step for ResourceGrid<'_> {
    type With<'a> = ResourceGrid<'a>;
    type Output = Signal;

    fn built_in(self, chain: &mut Chain) -> Result<Signal, Error> {
        let Self { subframe, control, data } = self;
        let mut parts = Parts::default();
        if let Some(messages) = control {
            add_control(chain, subframe, messages, &mut parts)?;
        }
        for (pdsch, blocks) in data {
            add_data(chain, subframe, pdsch, blocks, &mut parts)?;
        }
        if control.is_some() {
            let signals =
                ["sss", "pss"].into_iter().zip(sync_signals(&subframe.cell, subframe.number));
            parts.pilots.extend(signals.map(|(name, pilots)| (name, vec![pilots])));
        }
        assemble(chain, subframe, parts)
    }
}

/// The output of [`CodedGrid`].
#[derive(Clone, Debug)]
pub struct Mapped {
    /// Each antenna's grid.
    pub grids: Signal,
    /// The symbols of each codeword.
    pub symbols: Vec<Signal>,
}

/// [`ResourceGrid`] without control channels, for codewords that are coded already.
pub struct CodedGrid<'a> {
    /// The subframe.
    pub subframe: &'a Subframe,
    /// Each PDSCH, with the G bits of each of its codewords.
    pub data: &'a [(&'a Plan<'a>, &'a [Vec<bool>])],
}

impl Step for CodedGrid<'_> {
    type With<'a> = CodedGrid<'a>;
    type Output = Mapped;

    fn built_in(self, chain: &mut Chain) -> Result<Mapped, Error> {
        let Self { subframe, data } = self;
        let (mut parts, mut symbols) = (Parts::default(), Vec::new());
        for (plan, coded) in data {
            symbols.extend(add_coded(chain, plan, coded, &mut parts)?);
        }
        Ok(Mapped { grids: assemble(chain, subframe, parts)?, symbols })
    }
}

fn add_control(
    chain: &mut Chain,
    subframe: &Subframe,
    messages: &[Pdcch],
    parts: &mut Parts,
) -> Result<(), Error> {
    let (cell, region) = (&subframe.cell, ControlRegion::new(subframe));
    let mut channels =
        vec![("pcfich_", region.pcfich.clone(), pcfich_bits(cell, subframe.number, subframe.cfi))];
    if subframe.number == 0 {
        chain.tap_bits("mib", &Mib::bits_of(cell, subframe.frame));
        channels.push(("pbch_", pbch_elements(cell), pbch_bits(cell, subframe.frame)));
    }
    for message in messages {
        chain.tap_bits("dci", &message.bits);
        channels.push((
            "pdcch_",
            region.elements_of(message)?.into(),
            message.scrambled_bits(subframe),
        ));
    }
    for (channel, elements, bits) in channels {
        let precoded = chain.on_channel(channel, |chain| {
            chain.tap_bits("scrambled", &bits);
            let symbols = chain.run(Modulate { bits: &bits, modulation: Modulation::Qpsk })?;
            let precoding = &Scheme::for_control(cell.ports).precoding(cell.ports, symbols.len());
            chain.run(Precode { codewords: &[symbols], precoding })
        })?;
        parts.precoded.push((elements, precoded));
    }
    Ok(())
}

fn add_data(
    chain: &mut Chain,
    subframe: &Subframe,
    pdsch: &Pdsch,
    blocks: &[Vec<bool>],
    parts: &mut Parts,
) -> Result<(), Error> {
    let plan = pdsch.plan(subframe)?;
    require(
        blocks.len() == plan.codewords.len(),
        "there must be a transport block for each code word",
    )?;
    let mut coded = Vec::new();
    for (codeword, block) in plan.codewords.iter().zip(blocks) {
        chain.tap_bits("transport_block", block);
        coded.push(codeword.format.encode_observed(block, |block, codeword| {
            chain.tap_bits("code_blocks", block);
            chain.tap_bits("turbo_coded", codeword);
        })?);
    }
    add_coded(chain, &plan, &coded, parts).map(drop)
}

fn add_coded(
    chain: &mut Chain,
    plan: &Plan,
    coded: &[Vec<bool>],
    parts: &mut Parts,
) -> Result<Vec<Signal>, Error> {
    let lengths = plan.codewords.iter().map(|codeword| codeword.format.coded_bits);
    require(lengths.eq(coded.iter().map(Vec::len)), "each code word must have G bits")?;
    let mut symbols = Vec::new();
    for (codeword, coded) in plan.codewords.iter().zip(coded) {
        chain.tap_bits("coded", coded);
        chain.record("scrambling_sequence", || Tap::Bits(gold(codeword.c_init, coded.len())));
        let scrambled = scramble(coded, codeword.c_init, 0);
        chain.tap_bits("scrambled", &scrambled);
        symbols.push(
            chain.run(Modulate { bits: &scrambled, modulation: codeword.format.modulation })?,
        );
    }
    parts.precoded.push((
        plan.elements.clone(),
        chain.run(Precode { codewords: &symbols, precoding: &plan.precoding() })?,
    ));
    let layers = plan.pdsch.dmrs(plan.subframe);
    if !layers.is_empty() {
        let precoded_pilots =
            plan.pdsch.precoders.as_ref().map(|precoders| precoded_pilots(&layers, precoders));
        parts.pilots.push(("dmrs", precoded_pilots.unwrap_or(layers)));
    }
    Ok(symbols)
}

fn assemble(chain: &mut Chain, subframe: &Subframe, mut parts: Parts) -> Result<Signal, Error> {
    let cell = &subframe.cell;
    let mut is_taken = vec![false; cell.elements()];
    let mut elements = parts.precoded.iter().flat_map(|(elements, _)| elements);
    let overlaps =
        elements.any(|element| std::mem::replace(&mut is_taken[element.index(cell)], true));
    require(!overlaps, "two transmissions share a resource element")?;
    parts.pilots.push(("crs", (0..cell.ports.count()).map(|port| subframe.crs(port)).collect()));
    parts.pilots.push(("csi_rs", csi_rs(subframe)));
    for (name, antennas) in parts.pilots.iter().filter(|(_, antennas)| !antennas.is_empty()) {
        let values = antennas.iter().flatten().map(|pilot| pilot.value);
        if chain.has_taps() {
            chain.tap(name, &chain.grid_values(values));
        }
    }
    let grids = fast_stage!(chain, Grid, |path| map(path, cell, &parts));
    chain.tap("grid", &grids);
    Ok(grids)
}

/// Each antenna's share of the layers' DMRS, after beamforming.
fn precoded_pilots(layers: &[Vec<Pilot>], precoders: &Precoders) -> Vec<Vec<Pilot>> {
    let of_antenna = |antenna: usize| {
        let pilots = layers.iter().enumerate().flat_map(|(layer, pilots)| {
            pilots.iter().map(move |&Pilot { element, value }| Pilot {
                element,
                value: value * precoders.at(element.subcarrier)[(antenna, layer)],
            })
        });
        pilots.collect()
    };
    (0..precoders.at(0).nrows()).map(of_antenna).collect()
}

fn map<N: Number>(path: &Datapath<N>, cell: &Cell, parts: &Parts) -> Signal {
    let (format, plane) = (path.words.grid, cell.elements());
    // Every port that carries data has a reference signal.
    let antennas = parts.pilots.iter().map(|(_, antennas)| antennas.len()).fold(1, usize::max);
    let mut grids = vec![Iq::default(); antennas * plane];
    for (elements, precoded) in parts.precoded.iter().filter(|(elements, _)| !elements.is_empty()) {
        let (ports, precoded) = (precoded.len() / elements.len(), path.port(precoded, format));
        for (port, grid) in grids.chunks_mut(plane).enumerate().take(ports) {
            for (number, element) in elements.iter().enumerate() {
                grid[element.index(cell)] = precoded.iq(number * ports + port);
            }
        }
    }
    for (_, antennas) in &parts.pilots {
        for grid in grids.chunks_mut(plane) {
            antennas.iter().flatten().for_each(|it| grid[it.element.index(cell)] = Iq::default());
        }
        for (grid, pilots) in grids.chunks_mut(plane).zip(antennas) {
            for Pilot { element, value } in pilots {
                let value = Iq::new(value.re, value.im).map(|part| N::from_real(part, format));
                grid[element.index(cell)] = grid[element.index(cell)] + value;
            }
        }
    }
    path.write_iq(grids, format)
}
