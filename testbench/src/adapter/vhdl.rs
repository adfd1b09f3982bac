//! An adapter as a VHDL-93 architecture, from its declarations to its last statement.

use std::fmt::Write;

use bittrue_scoreboard::Argument;

use super::netlist::{Cell, Logic, Netlist, OUTPUT_NAMES, Syntax};
use crate::user_module::{Formal, Module, VhdlType};

const SYNTAX: Syntax =
    Syntax { levels: ["'0'", "'1'"], brackets: ['(', ')'], operators: ["not ", " and ", " or "] };
/// The module's clock may lag by delta cycles, so a register's output must lag by more.
const CLOCK_TO_OUTPUT: &str = "after 1 ns";

pub(crate) fn literal(argument: &Argument) -> String {
    match argument {
        Argument::Integer(value) => value.to_string(),
        Argument::Flag(flag) => flag.to_string(),
        Argument::Literal(text) => text.clone(),
    }
}

#[derive(Default)]
struct Architecture {
    signals: String,
    statements: String,
}

impl Architecture {
    fn declare(&mut self, name: &str, width: usize) {
        let _ = writeln!(
            self.signals,
            "  signal {name} : std_logic_vector({} downto 0) := (others => '0');",
            width - 1
        );
    }

    fn assign(&mut self, name: &str, bits: &[Logic]) {
        for (place, bit) in bits.iter().enumerate() {
            let _ = writeln!(self.statements, "  {name}({place}) <= {};", bit.text(&SYNTAX));
        }
    }

    fn wire(&mut self, name: String, bits: &[Logic]) -> String {
        self.declare(&name, bits.len());
        self.assign(&name, bits);
        name
    }

    fn clocked(&mut self, edge: &str, statement: &str) {
        let _ = writeln!(
            self.statements,
            "  process (clk) begin\n    if {edge}_edge(clk) then {statement} end if;\n  end process;"
        );
    }

    fn cell(&mut self, name: &str, width: usize, cell: &Cell) {
        self.declare(name, width);
        match cell {
            Cell::Wire(bits) => self.assign(name, bits),
            Cell::Register(bits) => {
                let next = self.wire(format!("{name}_next"), bits);
                self.clocked("rising", &format!("{name} <= {next} {CLOCK_TO_OUTPUT};"));
            }
            Cell::Counter { first, clear, counts, is_on_falling_edge } => {
                let control =
                    self.wire(format!("{name}_control"), &[clear.clone(), counts.clone()]);
                let statement = format!(
                    "if {control}(0) = '1' then {name} <= std_logic_vector(to_unsigned({first}, {width})) {CLOCK_TO_OUTPUT};\n      \
                     elsif {control}(1) = '1' then {name} <= std_logic_vector(unsigned({name}) + 1) {CLOCK_TO_OUTPUT}; end if;"
                );
                self.clocked(if *is_on_falling_edge { "falling" } else { "rising" }, &statement);
            }
            Cell::Memory { write, write_address, write_data, read_address } => {
                let parts = [
                    ("write", std::slice::from_ref(write)),
                    ("to", write_address),
                    ("data", write_data),
                    ("from", read_address),
                ];
                let [write, to, data, from] =
                    parts.map(|(part, bits)| self.wire(format!("{name}_{part}"), bits));
                let [to, from] =
                    [to, from].map(|it| format!("words(to_integer(to_01(unsigned({it}))))"));
                // In a variable, a word needs no driver for each of its bits.
                let _ = writeln!(
                    self.statements,
                    "  process (clk, {name}_from)\n    type memory is array (0 to {}) of std_logic_vector({name}'range);\n    \
                     variable words : memory;\n  begin\n    if rising_edge(clk) and {write}(0) = '1' then {to} := {data}; end if;\n    \
                     {name} <= {from} {CLOCK_TO_OUTPUT};\n  end process;",
                    (1usize << read_address.len()) - 1
                );
            }
        }
    }

    /// Joins `port` to a signal of another type than `std_logic`, and returns that.
    fn converted(
        &mut self,
        port: &str,
        kind: &VhdlType,
        (width, is_input): (usize, bool),
    ) -> String {
        let own = format!("{port}_typed");
        let (subtype, to_port, from_port) = match kind {
            VhdlType::Bit => {
                ("bit".into(), format!("to_bit({port}(0))"), format!("(0 => to_stdulogic({own}))"))
            }
            VhdlType::Boolean => (
                "boolean".into(),
                format!("{port}(0) = '1'"),
                format!("\"1\" when {own} else \"0\""),
            ),
            VhdlType::Integer { range, low, high } => {
                let sign = if *low < 0 { "signed" } else { "unsigned" };
                // Idle data is random, and may lie outside the range.
                let to_port = format!("clamped(to_integer(to_01({sign}({port}))), {low}, {high})");
                (
                    format!("integer range {range}"),
                    to_port,
                    format!("std_logic_vector(to_{sign}({own}, {width}))"),
                )
            }
        };
        let _ = writeln!(self.signals, "  signal {own} : {subtype};");
        let (to, from) = if is_input { (&*own, to_port) } else { (port, from_port) };
        let _ = writeln!(self.statements, "  {to} <= {from};");
        own
    }
}

pub(super) fn body(module: &Module, netlist: &Netlist) -> String {
    let (mut text, mut associations) = (Architecture::default(), Vec::new());
    netlist.cells.iter().for_each(|(name, width, cell)| text.cell(name, *width, cell));
    for (number, (port, formal)) in module.ports.0.iter().zip(&module.formals).enumerate() {
        let own = format!("port{number}");
        text.declare(&own, port.width);
        text.assign(&own, &netlist.inputs[number]);
        match formal {
            Formal::Typed(name, kind) => {
                let signal = text.converted(&own, kind, (port.width, module.is_input[number]));
                associations.push(format!("{name} => {signal}"));
            }
            Formal::Bits(names) => {
                associations.extend(
                    names
                        .iter()
                        .enumerate()
                        .map(|(place, name)| format!("{name} => {own}({place})")),
                );
            }
            Formal::Vector | Formal::Element { .. } => {}
        }
    }
    for (name, bits) in OUTPUT_NAMES.iter().zip(&netlist.outputs) {
        text.assign(name, bits);
    }
    let generics =
        module.arguments.iter().map(|(name, value)| format!("{name} => {}", literal(value)));
    let generics = Some(Vec::from_iter(generics).join(", ")).filter(|it| !it.is_empty());
    format!(
        "{}begin\n  dut : entity work.{}{}\n    port map (\n      {});\n{}",
        text.signals,
        module.sources.top,
        generics.map_or(String::new(), |it| format!("\n    generic map ({it})")),
        associations.join(",\n      "),
        text.statements
    )
}
