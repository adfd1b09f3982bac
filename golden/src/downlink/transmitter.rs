//! From transport blocks and control messages to a subframe's resource grid.

use num_complex::Complex64;

use super::cell::{Cell, Subframe};
use super::chain::{Chain, Tap, stage};
use super::control::{Mib, Pdcch, pbch_bits, pcfich_bits};
use super::control_region::ControlRegion;
use super::layout::{Element, pbch_elements, sync_elements};
use super::modulation::Modulation;
use super::pdsch::Pdsch;
use super::precoding::Scheme;
use super::reference_signals::{Pilot, crs, csi_rs, dmrs};
use super::sequences::{gold, pss, scramble, sss};
use crate::datapath::{Datapath, Iq, Number, Signal};
use crate::error::{Error, require};

/// What goes into a grid. A later part replaces an earlier one on every antenna.
#[derive(Default)]
struct Parts {
    /// Elements, and for each of them what every port sends.
    precoded: Vec<(Vec<Element>, Signal)>,
    /// The name of a signal, and its values for each antenna.
    pilots: Vec<(&'static str, Vec<Vec<Pilot>>)>,
}

impl Chain {
    /// The grid of each antenna, one after another: the CRS, any CSI-RS, PSS, SSS and PBCH, the
    /// PCFICH, the `control` messages, and each PDSCH of `data` with its transport blocks.
    ///
    /// Port 0, 7 and 15 are on the first antenna, ports 1, 8 and 16 on the second, and so on.
    /// The PSS and SSS are on the first alone. The PHICH's elements stay empty.
    pub fn resource_grid(
        &mut self,
        subframe: &Subframe,
        control: &[Pdcch],
        data: &[(&Pdsch, Vec<Vec<bool>>)],
    ) -> Result<Signal, Error> {
        let mut parts = Parts::default();
        self.add_control(subframe, control, &mut parts)?;
        for (pdsch, blocks) in data {
            self.add_data(subframe, pdsch, blocks, &mut parts)?;
        }
        if subframe.number.is_multiple_of(5) {
            let id = subframe.cell.id;
            let secondary = sss(id, subframe.number == 5)
                .map(|bit| Complex64::from(if bit { -1.0 } else { 1.0 }));
            let mut elements = sync_elements(&subframe.cell);
            for (name, values) in [("sss", secondary), ("pss", pss(id))] {
                let pilots = values
                    .into_iter()
                    .zip(elements.by_ref())
                    .map(|(value, element)| Pilot { element, value });
                parts.pilots.push((name, vec![pilots.collect()]));
            }
        }
        self.map(subframe, parts)
    }

    /// The grids with nothing but one PDSCH and the reference signals.
    #[doc(hidden)]
    pub fn pdsch_grid(
        &mut self,
        subframe: &Subframe,
        pdsch: &Pdsch,
        blocks: &[Vec<bool>],
    ) -> Result<Signal, Error> {
        let mut parts = Parts::default();
        self.add_data(subframe, pdsch, blocks, &mut parts)?;
        self.map(subframe, parts)
    }

    /// Known values as a fixed-point grid holds them.
    #[doc(hidden)]
    pub fn grid_values(&self, values: impl IntoIterator<Item = Complex64>) -> Signal {
        let (values, words) = (Signal::from_complex(values), *self.design.words());
        let path = Datapath::<crate::datapath::Exact>::new(words);
        match self.fixed.contains(super::Stage::Grid) {
            true => path.write_iq(path.read_iq(&values, words.grid), words.grid),
            false => values,
        }
    }

    fn add_control(
        &mut self,
        subframe: &Subframe,
        messages: &[Pdcch],
        parts: &mut Parts,
    ) -> Result<(), Error> {
        let (cell, region) = (&subframe.cell, ControlRegion::new(subframe));
        let mut channels = vec![(
            "pcfich_",
            region.pcfich.clone(),
            pcfich_bits(cell, subframe.number, subframe.cfi),
        )];
        if subframe.number == 0 {
            self.tap_bits("mib", &Mib::bits_of(cell, subframe.frame));
            channels.push(("pbch_", pbch_elements(cell), pbch_bits(cell, subframe.frame)));
        }
        for message in messages {
            self.tap_bits("dci", &message.bits);
            channels.push((
                "pdcch_",
                region.elements_of(message)?.into(),
                message.scrambled_bits(subframe),
            ));
        }
        for (channel, elements, bits) in channels {
            let precoded = self.on_channel(channel, |chain| {
                chain.tap_bits("scrambled", &bits);
                let symbols = chain.modulate(&bits, Modulation::Qpsk)?;
                chain.precode(&[symbols], Scheme::for_control(cell.ports), cell.ports)
            })?;
            parts.precoded.push((elements, precoded));
        }
        Ok(())
    }

    fn add_data(
        &mut self,
        subframe: &Subframe,
        pdsch: &Pdsch,
        blocks: &[Vec<bool>],
        parts: &mut Parts,
    ) -> Result<(), Error> {
        let (elements, codewords) = pdsch.plan(subframe)?;
        require(
            blocks.len() == codewords.len(),
            "there must be a transport block for each code word",
        )?;
        let mut symbols = Vec::new();
        for (plan, block) in codewords.iter().zip(blocks) {
            self.tap_bits("transport_block", block);
            let coded = plan.format.encode_observed(block, |block, codeword| {
                self.tap_bits("code_blocks", block);
                self.tap_bits("turbo_coded", codeword);
            })?;
            self.tap_bits("coded", &coded);
            self.record("scrambling_sequence", || {
                Tap::Bits(gold(plan.c_init).take(coded.len()).collect())
            });
            let scrambled = scramble(&coded, plan.c_init, 0);
            self.tap_bits("scrambled", &scrambled);
            symbols.push(self.modulate(&scrambled, plan.format.modulation)?);
        }
        parts.precoded.push((elements, self.precode(&symbols, pdsch.scheme, subframe.cell.ports)?));
        if let Scheme::Dmrs { layers, scrambling_id } = pdsch.scheme {
            let of_layer = |layer| {
                dmrs(
                    &subframe.cell,
                    subframe.number,
                    layer,
                    scrambling_id,
                    pdsch.allocation.slot(0),
                )
            };
            parts.pilots.push(("dmrs", (0..layers).map(of_layer).collect()));
        }
        Ok(())
    }

    fn map(&mut self, subframe: &Subframe, mut parts: Parts) -> Result<Signal, Error> {
        let cell = &subframe.cell;
        let mut is_taken = vec![false; cell.elements()];
        let mut elements = parts.precoded.iter().flat_map(|(elements, _)| elements);
        let overlaps =
            elements.any(|element| std::mem::replace(&mut is_taken[element.index(cell)], true));
        require(!overlaps, "two transmissions share a resource element")?;
        parts.pilots.push((
            "crs",
            (0..cell.ports.count()).map(|port| crs(cell, subframe.number, port)).collect(),
        ));
        parts.pilots.push(("csi_rs", csi_rs(subframe)));
        for (name, antennas) in parts.pilots.iter().filter(|(_, antennas)| !antennas.is_empty()) {
            let values = self.grid_values(antennas.iter().flatten().map(|pilot| pilot.value));
            self.tap(name, &values);
        }
        let grids = stage!(self, Grid, |path| map(path, cell, &parts));
        self.tap("grid", &grids);
        Ok(grids)
    }
}

fn map<N: Number>(path: &Datapath<N>, cell: &Cell, parts: &Parts) -> Signal {
    let format = path.words.grid;
    // Every port that carries data has a reference signal.
    let antennas = parts.pilots.iter().map(|(_, antennas)| antennas.len()).fold(1, usize::max);
    let mut grids = vec![vec![Iq::default(); cell.elements()]; antennas];
    for (elements, precoded) in parts.precoded.iter().filter(|(elements, _)| !elements.is_empty()) {
        for (element, ports) in elements
            .iter()
            .zip(path.read_iq(precoded, format).chunks(precoded.len() / elements.len()))
        {
            grids
                .iter_mut()
                .zip(ports)
                .for_each(|(grid, &value)| grid[element.index(cell)] = value);
        }
    }
    for (_, antennas) in &parts.pilots {
        for pilot in antennas.iter().flatten() {
            grids.iter_mut().for_each(|grid| grid[pilot.element.index(cell)] = Iq::default());
        }
        for (grid, pilots) in grids.iter_mut().zip(antennas) {
            for Pilot { element, value } in pilots {
                grid[element.index(cell)] =
                    Iq::new(value.re, value.im).map(|part| N::from_real(part, format));
            }
        }
    }
    path.write_iq(grids.concat(), format)
}
