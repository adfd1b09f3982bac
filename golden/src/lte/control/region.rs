//! The RE mapping of the PCFICH, PHICH and PDCCH, TS 36.211 §6.2.4, §6.7.4, §6.8.5 and §6.9.3.

use super::coding::{CCE, Pdcch};
use crate::error::{Error, require};
use crate::fec::subblock_order;
use crate::lte::config::{Cell, Element, crs_predicate};
use crate::lte::schedule::Subframe;

/// A resource element group (REG).
type Reg = [Element; 4];

/// The REs of each control channel, in the order of its modulation symbols.
#[derive(Clone, Debug)]
pub struct ControlRegion {
    /// The PCFICH's 16 REs.
    pub pcfich: Vec<Element>,
    /// The PHICH's REs, 12 for each mapping unit.
    pub phich: Vec<Element>,
    /// The PDCCH's REs: 36 for each CCE, followed by those of any unused REGs.
    pub pdcch: Vec<Element>,
}

/// The REGs of one OFDM symbol, by ascending frequency. With one port they avoid the CRS of two.
fn groups(cell: &Cell, symbol: usize) -> Vec<Reg> {
    let is_crs = crs_predicate(cell, cell.ports.count().max(2));
    let elements =
        (0..cell.bandwidth.subcarriers()).map(|subcarrier| Element { symbol, subcarrier });
    elements.filter(|&element| !is_crs(element)).collect::<Vec<_>>().as_chunks().0.into()
}

pub(super) fn pcfich_elements(cell: &Cell) -> Vec<Element> {
    let (groups, prbs) = (groups(cell, 0), cell.bandwidth.prbs());
    (0..4)
        .flat_map(|quarter| groups[(cell.id.number() + quarter * prbs / 2) % (2 * prbs)])
        .collect()
}

impl ControlRegion {
    /// The region of a subframe.
    pub fn new(subframe: &Subframe) -> Self {
        let (cell, id) = (&subframe.cell, subframe.cell.id.number());
        let pcfich = pcfich_elements(cell);
        let mut free: Vec<_> =
            (0..subframe.control_symbols()).map(|symbol| groups(cell, symbol)).collect();
        free[0].retain(|group| !pcfich.contains(&group[0]));

        let phich_group = |unit: usize, third: usize| {
            let (symbol, reference) = match subframe.phich_symbols() {
                1 => (0, 0),
                2 => ((unit / 2 + third + 1) % 2, 1),
                _ => (third, 0),
            };
            let groups = &free[symbol];
            groups[(id * groups.len() / free[reference].len() + unit + third * groups.len() / 3)
                % groups.len()]
        };
        let factor = subframe.tdd.map_or(1, |it| it.phich_factor(subframe.number));
        let units = 0..factor * cell.phich.units(cell.bandwidth);
        let phich: Vec<_> =
            units.flat_map(|unit| (0..3).flat_map(move |third| phich_group(unit, third))).collect();

        // REGs are ordered time first, each by the lowest subcarrier that it spans.
        let mut in_order: Vec<(usize, Reg)> = Vec::new();
        for (symbol, free) in free.iter().enumerate() {
            let span = cell.bandwidth.subcarriers() / groups(cell, symbol).len();
            let unused = free.iter().filter(|group| !phich.contains(&group[0]));
            in_order.extend(unused.map(|&group| (group[0].subcarrier / span * span, group)));
        }
        in_order.sort();
        let mut by_quadruplet = vec![in_order[0].1; in_order.len()];
        let interleaved = subblock_order(in_order.len());
        for (place, &(_, group)) in in_order.iter().enumerate() {
            by_quadruplet[interleaved[(place + id) % in_order.len()]] = group;
        }
        Self { pcfich, phich, pdcch: by_quadruplet.concat() }
    }

    /// The REs of one message.
    pub fn elements_of(&self, message: &Pdcch) -> Result<&[Element], Error> {
        let (first, count) = (message.first_cce, message.aggregation);
        let fits = matches!(count, 1 | 2 | 4 | 8)
            && first.is_multiple_of(count)
            && first / count < self.cces() / count;
        let rule = format!(
            "a PDCCH of {count} CCEs from number {first} does not fit the {} of this control region",
            self.cces()
        );
        require(fits, &rule).map(|()| &self.pdcch[CCE * first..CCE * (first + count)])
    }

    /// The number of control channel elements.
    pub fn cces(&self) -> usize {
        self.pdcch.len() / CCE
    }
}
