//! The default port maps, for `--print-map` and for dumps without a map.

use std::fmt::Write;

use anyhow::{Result, bail};

use crate::port_map::FORMAT;
use crate::ports::Ports;
use crate::vectors::{Field, Signal, Vectors};

/// The map of the module in the vectors' own testbench, with a comment on each field.
pub fn template(vectors: &Vectors) -> String {
    let block = &vectors.block;
    let [clock, reset] = if vectors.is_chain { ["clk", "!rst_n"] } else { ["clk_i", "!rst_ni"] };
    let mut text = format!(
        "format = {FORMAT}\nblock = {block:?}\ntop = \"my_{block}\"\nsources = [\"my_{block}.sv\"]\n\
         clock = \"{clock}\"\nreset = \"{reset}\"  # \"!\" means active low\n\
         # latency = 1  # for an output without valid\n# tolerance = 1  # in LSBs\n# min_sqnr = 40  # in dB, for another arithmetic than the model's\n"
    );
    for signal in &vectors.signals {
        let side = if signal.is_input { "input" } else { "output" };
        let _ = writeln!(text, "\n[{}]  # {side}, {} beats", signal.name, signal.beats);
        for (key, port) in [("valid", &signal.valid), ("ready", &signal.ready)] {
            let _ = port.iter().try_for_each(|port| writeln!(text, "{key} = {port:?}"));
        }
        for field in &signal.fields {
            let kind = if field.signed { "signed" } else { "unsigned" };
            let array =
                if field.count > 1 { format!("{} times ", field.count) } else { String::new() };
            let bits = field.used_bits.unwrap_or(field.bits);
            let unit = if bits == 1 { "1 bit".into() } else { format!("{bits} bits, {kind}") };
            let _ = writeln!(text, "{} = {:?}  # {array}{unit}", field.name, place(signal, field));
        }
    }
    if !vectors.constants.is_empty() {
        let constants: Vec<_> = vectors.constants.keys().map(String::as_str).collect();
        let _ = writeln!(
            text,
            "\n[tie]  # inputs that are held, at a number or at one of these in quotes:\n# {}",
            constants.chunks(8).map(|line| line.join(", ")).collect::<Vec<_>>().join(",\n# ")
        );
    }
    text
}

fn place(signal: &Signal, field: &Field) -> String {
    let on_port: Vec<_> = signal.fields.iter().filter(|other| other.port == field.port).collect();
    let lowest = field.lsb.saturating_sub(on_port[0].lsb);
    match on_port.len() {
        1 => field.port.clone(),
        _ => format!("{}[{}:{lowest}]", field.port, lowest + field.width() - 1),
    }
}

/// The map of a dump of one signal. Its columns have the fields' names; or are the fields in order,
/// perhaps without those that say something of the whole packet; or are one packed word.
pub fn dump_template(signal: &Signal, ports: &Ports) -> Result<String> {
    let data = || signal.fields.iter().filter(|field| !field.is_control());
    let is_named = |field: &&Field| field.column_names().iter().all(|name| ports.has(name));
    let mut columns = ports.0.iter().map(|port| port.name.clone());
    let mut next = |field: &Field| columns.by_ref().take(field.count).collect();
    let fields: Vec<(&Field, Vec<String>)> = match ports.0.len() {
        _ if data().all(|field| is_named(&field)) => signal
            .fields
            .iter()
            .filter(is_named)
            .map(|field| (field, field.column_names()))
            .collect(),
        count if count == signal.columns() => {
            signal.fields.iter().map(|field| (field, next(field))).collect()
        }
        count
            if count == data().map(|field| field.count).sum::<usize>()
                && !(count == 1 && is_packed(signal, ports)) =>
        {
            data().map(|field| (field, next(field))).collect()
        }
        1 => {
            let slice = |field: &Field| {
                format!("{}[{}:{}]", ports.0[0].name, field.lsb + field.width() - 1, field.lsb)
            };
            signal.fields.iter().map(|field| (field, vec![slice(field)])).collect()
        }
        _ => bail!(
            "its columns are {}, but {} has {}; --map says which is which",
            ports.0.iter().map(|port| port.name.as_str()).collect::<Vec<_>>().join(", "),
            signal.name,
            signal.fields.iter().flat_map(Field::column_names).collect::<Vec<_>>().join(", ")
        ),
    };
    let key = |key: &str, name: &str| {
        if ports.has(name) { format!("{key} = {name:?}\n") } else { String::new() }
    };
    let valid = if ports.has("valid") { "valid" } else { "1" };
    let lines: String = fields
        .iter()
        .map(|(field, columns)| {
            format!("{} = {}\n", field.name, toml::Value::from(columns.clone()))
        })
        .collect();
    Ok(format!(
        "{}[{}]\nvalid = {valid:?}\n{}{lines}",
        key("clock", "clk"),
        signal.name,
        key("ready", "ready")
    ))
}

/// Whether the only column has bits above the only field of data, but is not merely its sign extended.
fn is_packed(signal: &Signal, ports: &Ports) -> bool {
    let whole = signal.fields.iter().map(|field| field.lsb + field.width()).max().unwrap_or(0);
    (signal.fields[0].width() + 1..=whole).contains(&ports.0[0].width)
}
