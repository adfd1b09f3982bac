//! Flip-flops on the rising edge of the harness's clock, and their asynchronous resets.

use super::{Blaster, Pending, unsupported};
use crate::Result;
use crate::aig::Lit;
use crate::circuit::Leaf;
use crate::netlist::{Bit, Cell};

impl<'a> Blaster<'a> {
    /// Bit `n` of the output of a flip-flop, which drives `net`.
    pub(super) fn state(&mut self, cell: &'a Cell, n: usize, net: usize) -> Result<Lit> {
        match cell.kind.as_str() {
            "$dff" | "$dffe" | "$aldff" | "$aldffe" => {}
            "$dlatch" => return unsupported("a latch", cell),
            kind => return unsupported(&format!("a register of type `{kind}`"), cell),
        }
        let Some(&(name, wire, bit)) = self.variables.get(&net) else {
            return unsupported("a register without a name", cell);
        };
        let digit = wire.attributes.get("init").and_then(|it| it.chars().rev().nth(bit));
        let initial = digit.and_then(|it| Bit::Constant(it).value());
        let (number, state) = self.circuit.register(name, bit, initial);
        self.pending.push(Pending::Register { number, cell, bit: n, state });
        let Some((reset, value)) = self.asynchronous_reset(cell, n)? else { return Ok(state) };
        let logic = &mut self.circuit.logic;
        let acts = logic.input(Leaf::ResetActs);
        let reset = logic.and(reset, acts);
        Ok(logic.mux(reset, value, state))
    }

    pub(super) fn next_state(&mut self, cell: &Cell, n: usize, state: Lit) -> Result<Lit> {
        self.check_clock(cell)?;
        let mut next = self.bit(cell.port("D")[n])?;
        if let Some(enable) = self.control(cell, "EN")? {
            next = self.circuit.logic.mux(enable, next, state);
        }
        if let Some((reset, value)) = self.asynchronous_reset(cell, n)? {
            next = self.circuit.logic.mux(reset, value, next);
        }
        Ok(next)
    }

    pub(super) fn check_clock(&mut self, cell: &Cell) -> Result<()> {
        if self.control(cell, "CLK")? == Some(self.clock) && cell.flag("CLK_POLARITY") {
            return Ok(());
        }
        unsupported("a gated, derived or falling-edge clock", cell)
    }

    /// Whether a one-bit port is active, if the cell has it.
    fn control(&mut self, cell: &Cell, port: &str) -> Result<Option<Lit>> {
        let Some(&bit) = cell.port(port).first() else { return Ok(None) };
        let level = self.bit(bit)?;
        Ok(Some(if cell.flag(&format!("{port}_POLARITY")) { level } else { !level }))
    }

    /// Its condition and value. Any reset but the harness's could pulse between two clock edges.
    fn asynchronous_reset(&mut self, cell: &Cell, n: usize) -> Result<Option<(Lit, Lit)>> {
        let reset = self.control(cell, "ALOAD")?;
        let Some(reset) = reset.filter(|&it| it != Lit::FALSE) else { return Ok(None) };
        let value = self.bit(cell.port("AD")[n])?;
        if reset != !self.reset_n || value.node() != 0 {
            return unsupported("an asynchronous reset from logic, or to a variable", cell);
        }
        Ok(Some((reset, value)))
    }
}
