//! Keeps track of what drives each bit of the module's inputs.

use anyhow::{Result, bail, ensure};
use bittrue_scoreboard::{Bit, Operand, Wire};

use super::netlist::{HIGH, LOW, Logic, Word, bit};
use crate::user_module::Module;

pub(super) struct Drivers<'a> {
    module: &'a Module,
    bits: Vec<Vec<Option<Logic>>>,
}

fn polarised(wire: &Wire, logic: Logic) -> Logic {
    if wire.is_inverted { !logic } else { logic }
}

/// Each setting has 64 bits of the harness's port `settings`.
pub(super) fn operand_bits(operand: Operand, width: usize) -> Word {
    let own = |place: usize| match operand {
        Operand::Fixed(value) => Logic::Level(value >> place & 1 == 1),
        Operand::Setting(number) => bit("settings", 64 * number + place),
    };
    (0..width).map(|place| own(place.min(63))).collect()
}

impl<'a> Drivers<'a> {
    pub(super) fn new(module: &'a Module) -> Self {
        Self { module, bits: module.ports.0.iter().map(|port| vec![None; port.width]).collect() }
    }

    fn driver(&mut self, bit: Bit, role: &str) -> Result<(&mut Option<Logic>, &'a str)> {
        let Bit::Of(port, place) = bit else {
            bail!("{role} is a constant; leave it out, or name an input")
        };
        let name = &self.module.ports.0[port].name;
        ensure!(
            self.module.is_input[port],
            "{role} is on {name}, which is an output, but must be on an input"
        );
        Ok((&mut self.bits[port][place], name))
    }

    pub(super) fn drive(
        &mut self,
        wire: &Wire,
        role: &str,
        signal: impl IntoIterator<Item = Logic>,
    ) -> Result<()> {
        for (&bit, logic) in wire.bits.iter().zip(signal) {
            let (driver, name) = self.driver(bit, role)?;
            let is_new = driver.replace(polarised(wire, logic)).is_none();
            ensure!(is_new, "{role} is on bits of {name} that are mapped already");
        }
        Ok(())
    }

    /// While `is_active`, `wire` has `operand`. At other times it has its own driver, or is inactive.
    pub(super) fn overlay(
        &mut self,
        wire: &Wire,
        is_active: &Logic,
        operand: Operand,
    ) -> Result<()> {
        for (&bit, logic) in wire.bits.iter().zip(operand_bits(operand, wire.bits.len())) {
            let (driver, _) = self.driver(bit, "a step")?;
            let otherwise = driver.take().unwrap_or(polarised(wire, LOW));
            *driver = Some(is_active.select(polarised(wire, logic), otherwise));
        }
        Ok(())
    }

    /// The bits of `wire`, which the module must drive.
    pub(super) fn read(&self, wire: &Wire, role: &str) -> Result<Word> {
        let own = |&own: &Bit| match own {
            Bit::Fixed(level) => Ok(Logic::Level(level)),
            Bit::Of(port, _) if self.module.is_input[port] => {
                let name = &self.module.ports.0[port].name;
                bail!("{role} is on {name}, which is an input, but must be on an output")
            }
            Bit::Of(port, place) => Ok(bit(&format!("port{port}"), place)),
        };
        wire.bits.iter().map(|it| Ok(polarised(wire, own(it)?))).collect()
    }

    /// A handshake signal of the module's, which is high if it has none.
    pub(super) fn flag(&self, wire: Option<&Wire>, role: &str) -> Result<Logic> {
        wire.map_or(Ok(HIGH), |wire| Ok(self.read(wire, role)?.remove(0)))
    }

    /// What drives each port. The unused bits of a mapped input are low.
    pub(super) fn finish(self) -> Result<Vec<Word>> {
        let ports = || self.module.ports.0.iter().zip(&self.module.is_input).zip(&self.bits);
        let loose =
            ports().filter(|((_, is_input), bits)| **is_input && bits.iter().all(Option::is_none));
        let loose = Vec::from_iter(loose.map(|((port, _), _)| port.name.as_str()));
        ensure!(
            loose.is_empty(),
            "nothing drives {}; map it, or hold it at a value under [tie]",
            loose.join(", ")
        );
        let word = |((_, &is_input), bits): ((_, &bool), &Vec<Option<Logic>>)| {
            bits.iter().filter(|_| is_input).map(|it| it.clone().unwrap_or(LOW)).collect()
        };
        Ok(ports().map(word).collect())
    }
}
