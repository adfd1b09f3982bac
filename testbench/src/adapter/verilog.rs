//! An adapter as SystemVerilog.

use std::fmt::Write;

use bittrue_scoreboard::Argument;

use super::netlist::{Cell, Logic, Netlist, OUTPUT_NAMES, Syntax};
use crate::user_module::{Formal, Module};

const SYNTAX: Syntax =
    Syntax { levels: ["1'b0", "1'b1"], brackets: ['[', ']'], operators: ["!", " & ", " | "] };

pub(crate) fn literal(argument: &Argument) -> String {
    match argument {
        Argument::Integer(value) => value.to_string(),
        Argument::Flag(flag) => u8::from(*flag).to_string(),
        Argument::Literal(text) => text.clone(),
    }
}

/// Verilator limits the length of a line.
fn concatenation(bits: &[Logic]) -> String {
    let highest_first = Vec::from_iter(bits.iter().rev().map(|it| it.text(&SYNTAX)));
    format!(
        "{{{}}}",
        Vec::from_iter(highest_first.chunks(8).map(|line| line.join(", "))).join(",\n    ")
    )
}

fn statement(name: &str, width: usize, cell: &Cell) -> String {
    match cell {
        Cell::Wire(bits) => format!("  assign {name} = {};\n", concatenation(bits)),
        Cell::Register(bits) => {
            format!("  always @(posedge clk) {name} <= {};\n", concatenation(bits))
        }
        Cell::Counter { first, clear, counts, is_on_falling_edge } => {
            let edge = if *is_on_falling_edge { "negedge" } else { "posedge" };
            let [clear, counts] = [clear, counts].map(|it| it.text(&SYNTAX));
            format!(
                "  always @({edge} clk) if ({clear}) {name} <= {first}; else if ({counts}) {name} <= {name} + 1'b1;\n"
            )
        }
        Cell::Memory { write, write_address, write_data, read_address } => {
            let (last, write) = ((1usize << read_address.len()) - 1, write.text(&SYNTAX));
            let [to, data, from] =
                [write_address, write_data, read_address].map(|it| concatenation(it));
            format!(
                "  logic [{}:0] {name}_words[0:{last}];\n  always @(posedge clk) if ({write}) {name}_words[{to}] <= {data};\n  \
                 assign {name} = {name}_words[{from}];\n",
                width - 1
            )
        }
    }
}

pub(super) fn body(module: &Module, netlist: &Netlist) -> String {
    let (mut signals, mut statements, mut connections) = (String::new(), String::new(), Vec::new());
    for (name, width, cell) in &netlist.cells {
        let _ = writeln!(signals, "  logic [{}:0] {name};", width - 1);
        statements += &statement(name, *width, cell);
    }
    for (number, (port, formal)) in module.ports.0.iter().zip(&module.formals).enumerate() {
        let (top, is_input, own) =
            (port.width - 1, module.is_input[number], format!("port{number}"));
        let signal = if is_input { concatenation(&netlist.inputs[number]) } else { own.clone() };
        if !is_input {
            let _ = writeln!(signals, "  wire [{top}:0] {own};");
        }
        let Formal::Element { array, index, count } = formal else {
            connections.push(format!(".\\{} ({signal})", port.name));
            continue;
        };
        let (first, last) = (number - index, count - 1);
        if *index == 0 {
            let _ = writeln!(signals, "  wire [{top}:0] array{first}[0:{last}];");
            connections.push(format!(".\\{array} (array{first})"));
        }
        // Arrays are joined from left to right, whichever way their indices run.
        let element =
            format!("array{first}[$increment(dut.\\{array} ) > 0 ? {} : {index}]", last - index);
        let (to, from) = if is_input { (element, signal) } else { (own, element) };
        let _ = writeln!(statements, "  assign {to} = {from};");
    }
    for (name, bits) in OUTPUT_NAMES.iter().zip(&netlist.outputs) {
        let _ = writeln!(statements, "  assign {name} = {};", concatenation(bits));
    }
    let arguments =
        module.arguments.iter().map(|(name, value)| format!(".{name}({})", literal(value)));
    let arguments = Some(Vec::from_iter(arguments).join(", ")).filter(|it| !it.is_empty());
    format!(
        "{signals}  {} {}dut (\n  {}\n  );\n{statements}",
        module.sources.top,
        arguments.map_or(String::new(), |it| format!("#({it}) ")),
        connections.join(",\n  ")
    )
}
