//! The SystemVerilog that joins the user's ports to the harness's.

use anyhow::{Result, bail, ensure};
use bittrue_scoreboard::{Bit, Channel, Wire, Wiring};

use super::module::Module;
use crate::harness::HarnessConfig;

/// What drives each bit of each input port.
struct Drivers<'a> {
    module: &'a Module,
    bits: Vec<Vec<Option<String>>>,
}

fn not(wire: &Wire) -> &'static str {
    if wire.is_inverted { "!" } else { "" }
}

/// From bits with the lowest first. Verilator limits the length of a line.
fn concatenation(bits: &[String]) -> String {
    let highest_first: Vec<_> = bits.iter().rev().map(String::as_str).collect();
    format!(
        "{{{}}}",
        highest_first.chunks(8).map(|line| line.join(", ")).collect::<Vec<_>>().join(",\n    ")
    )
}

impl Drivers<'_> {
    /// `signal` gives what drives each bit of `wire`.
    fn drive(&mut self, wire: &Wire, role: &str, signal: impl Fn(usize) -> String) -> Result<()> {
        for (number, &bit) in wire.bits.iter().enumerate() {
            let Bit::Of(port, place) = bit else {
                bail!("{role} is a constant; leave it out, or name an input")
            };
            let name = &self.module.ports.0[port].name;
            ensure!(
                self.module.is_input[port],
                "{role} is on {name}, which is an output, but must be on an input"
            );
            let (driver, signal) =
                (&mut self.bits[port][place], format!("{}{}", not(wire), signal(number)));
            ensure!(
                driver.replace(signal).is_none(),
                "{role} is on bits of {name} that are mapped already"
            );
        }
        Ok(())
    }

    /// The bits of `wire`, which the module must drive.
    fn read(&self, wire: &Wire, role: &str) -> Result<Vec<String>> {
        let bit = |&bit: &Bit| match bit {
            Bit::Fixed(level) => Ok(format!("{}1'b{}", not(wire), u8::from(level))),
            Bit::Of(port, _) if self.module.is_input[port] => {
                bail!(
                    "{role} is on {}, which is an input, but must be on an output",
                    self.module.ports.0[port].name
                )
            }
            Bit::Of(port, place) => Ok(format!("{}port{port}[{place}]", not(wire))),
        };
        wire.bits.iter().map(bit).collect()
    }

    /// A handshake signal of the module's, which is high if it has none.
    fn flag(&self, wire: Option<&Wire>, role: &str) -> Result<Vec<String>> {
        wire.map_or(Ok(vec!["1'b1".into()]), |wire| self.read(wire, role))
    }

    fn instance(&self) -> Result<String> {
        let Module { sources, parameters, ports, is_input, .. } = self.module;
        let (mut wires, mut connections, mut loose) = (String::new(), Vec::new(), Vec::new());
        for (number, (port, drivers)) in ports.0.iter().zip(&self.bits).enumerate() {
            let signal = if is_input[number] {
                loose.extend(drivers.iter().all(Option::is_none).then_some(port.name.as_str()));
                concatenation(
                    &drivers
                        .iter()
                        .map(|it| it.clone().unwrap_or("1'b0".into()))
                        .collect::<Vec<_>>(),
                )
            } else {
                wires += &format!("  wire [{}:0] port{number};\n", port.width - 1);
                format!("port{number}")
            };
            connections.push(format!(".\\{} ({signal})", port.name));
        }
        ensure!(
            loose.is_empty(),
            "nothing drives {}; map it, or hold it at a value under [tie]",
            loose.join(", ")
        );
        let parameters: Vec<_> =
            parameters.iter().map(|(name, value)| format!(".{name}({value})")).collect();
        Ok(format!(
            "{wires}  {} #({}) dut (\n  {}\n  );\n",
            sources.top,
            parameters.join(", "),
            connections.join(",\n  ")
        ))
    }
}

/// Each tie without a value takes the next 64 bits of the port `settings`.
pub(super) fn harness_body(
    module: &Module,
    wiring: &Wiring,
    ties: &[(Wire, Option<i64>)],
    config: &HarnessConfig,
) -> Result<String> {
    let bits = module.ports.0.iter().map(|port| vec![None; port.width]).collect();
    let mut drivers = Drivers { module, bits };
    wiring
        .clock
        .iter()
        .try_for_each(|clock| drivers.drive(clock, "the clock", |_| "clk".into()))?;
    wiring
        .reset
        .iter()
        .try_for_each(|reset| drivers.drive(reset, "the reset", |_| "(!rst_n)".into()))?;
    let role = |channel: &Channel, part: &str| format!("{part} of {}", channel.name);

    let mut ready = Vec::new();
    for (number, (input, mut lowest)) in wiring.inputs().zip(config.input_offsets()).enumerate() {
        if let Some(valid) = &input.valid {
            drivers.drive(valid, &role(input, "valid"), |_| format!("in_valid[{number}]"))?;
        }
        ready.extend(drivers.flag(input.ready.as_ref(), &role(input, "ready"))?);
        for slot in &input.slots {
            drivers.drive(&slot.wire, &role(input, &slot.field), |bit| {
                format!("in_data[{}]", lowest + bit)
            })?;
            lowest += slot.wire.bits.len();
        }
    }
    let (mut valid, mut data) = (Vec::new(), Vec::new());
    for (number, (output, lowest)) in wiring.outputs().zip(config.output_offsets()).enumerate() {
        if let Some(ready) = &output.ready {
            drivers.drive(ready, &role(output, "ready"), |_| format!("out_ready[{number}]"))?;
        }
        valid.extend(drivers.flag(output.valid.as_ref(), &role(output, "valid"))?);
        data.resize(lowest, "1'b0".into());
        for slot in &output.slots {
            data.extend(drivers.read(&slot.wire, &role(output, &slot.field))?);
        }
    }
    let mut lowest = 0;
    for (wire, value) in ties {
        drivers.drive(wire, "a tie", |bit| match value {
            Some(value) => format!("1'b{}", value >> bit.min(63) & 1),
            None => format!("settings[{}]", lowest + bit.min(63)),
        })?;
        lowest += if value.is_none() { 64 } else { 0 };
    }
    // A module may have no input stream.
    ready.push("1'b0".into());
    let [ready, valid, data] = [ready, valid, data].map(|bits| concatenation(&bits));
    let instance = drivers.instance()?;
    Ok(format!(
        "{instance}  assign in_ready = {ready};\n  assign out_valid = {valid};\n  assign out_data = {data};\n"
    ))
}
