//! From transport blocks and control messages to a subframe's resource grid.

use num_complex::Complex64;

use crate::error::{Error, require};
use crate::fixed::{Datapath, Exact, Iq, Number, Signal};
use crate::lte::chain::{Chain, Stage, Tap, fast_stage};
use crate::lte::config::{Cell, Element, Modulation, Precoders, Scheme, Subframe, pbch_elements};
use crate::lte::control::{ControlRegion, Mib, Pdcch, pbch_bits, pcfich_bits};
use crate::lte::schedule::{Pdsch, Plan};
use crate::lte::signals::{Pilot, csi_rs, gold, scramble, sync_signals};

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
        let signals = ["sss", "pss"].into_iter().zip(sync_signals(&subframe.cell, subframe.number));
        parts.pilots.extend(signals.map(|(name, pilots)| (name, vec![pilots])));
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

    /// The grids with the reference signals, and each of `data` with its code words, coded already.
    /// Also the symbols of each code word.
    #[doc(hidden)]
    pub fn coded_grid(
        &mut self,
        subframe: &Subframe,
        data: &[(&Plan, &[Vec<bool>])],
    ) -> Result<(Signal, Vec<Signal>), Error> {
        let (mut parts, mut symbols) = (Parts::default(), Vec::new());
        for (plan, coded) in data {
            symbols.extend(self.add_coded(plan, coded, &mut parts)?);
        }
        Ok((self.map(subframe, parts)?, symbols))
    }

    /// Known values as a fixed-point grid holds them.
    #[doc(hidden)]
    pub fn grid_values(&self, values: impl IntoIterator<Item = Complex64>) -> Signal {
        let (values, words) = (Signal::from_complex(values), *self.design.words());
        let path = Datapath::<Exact>::new(words);
        match self.fixed.contains(Stage::Grid) {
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
        let plan = pdsch.plan(subframe)?;
        require(
            blocks.len() == plan.codewords.len(),
            "there must be a transport block for each code word",
        )?;
        let mut coded = Vec::new();
        for (codeword, block) in plan.codewords.iter().zip(blocks) {
            self.tap_bits("transport_block", block);
            coded.push(codeword.format.encode_observed(block, |block, codeword| {
                self.tap_bits("code_blocks", block);
                self.tap_bits("turbo_coded", codeword);
            })?);
        }
        self.add_coded(&plan, &coded, parts).map(drop)
    }

    fn add_coded(
        &mut self,
        plan: &Plan,
        coded: &[Vec<bool>],
        parts: &mut Parts,
    ) -> Result<Vec<Signal>, Error> {
        let lengths = plan.codewords.iter().map(|codeword| codeword.format.coded_bits);
        require(lengths.eq(coded.iter().map(Vec::len)), "each code word must have G bits")?;
        let mut symbols = Vec::new();
        for (codeword, coded) in plan.codewords.iter().zip(coded) {
            self.tap_bits("coded", coded);
            self.record("scrambling_sequence", || Tap::Bits(gold(codeword.c_init, coded.len())));
            let scrambled = scramble(coded, codeword.c_init, 0);
            self.tap_bits("scrambled", &scrambled);
            symbols.push(self.modulate(&scrambled, codeword.format.modulation)?);
        }
        parts
            .precoded
            .push((plan.elements.clone(), self.precode_with(&symbols, &plan.precoding())));
        let layers = plan.pdsch.dmrs(plan.subframe);
        if !layers.is_empty() {
            let beamed = plan.pdsch.precoders.as_ref().map(|precoders| beamed(&layers, precoders));
            parts.pilots.push(("dmrs", beamed.unwrap_or(layers)));
        }
        Ok(symbols)
    }

    fn map(&mut self, subframe: &Subframe, mut parts: Parts) -> Result<Signal, Error> {
        let cell = &subframe.cell;
        let mut is_taken = vec![false; cell.elements()];
        let mut elements = parts.precoded.iter().flat_map(|(elements, _)| elements);
        let overlaps =
            elements.any(|element| std::mem::replace(&mut is_taken[element.index(cell)], true));
        require(!overlaps, "two transmissions share a resource element")?;
        parts
            .pilots
            .push(("crs", (0..cell.ports.count()).map(|port| subframe.crs(port)).collect()));
        parts.pilots.push(("csi_rs", csi_rs(subframe)));
        for (name, antennas) in parts.pilots.iter().filter(|(_, antennas)| !antennas.is_empty()) {
            let values = antennas.iter().flatten().map(|pilot| pilot.value);
            if self.has_taps() {
                self.tap(name, &self.grid_values(values));
            }
        }
        let grids = fast_stage!(self, Grid, |path| map(path, cell, &parts));
        self.tap("grid", &grids);
        Ok(grids)
    }
}

/// What each antenna sends of the pilots of `layers`.
fn beamed(layers: &[Vec<Pilot>], precoders: &Precoders) -> Vec<Vec<Pilot>> {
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
