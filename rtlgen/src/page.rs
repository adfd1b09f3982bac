//! A catalogue entry as text, for `bittrue blocks BLOCK` and the manual's block reference.

use std::fmt::Write;

use bittrue_golden::Design;

use crate::entry::{Entry, Parameter, Stimulus, standalone};
use crate::interface::Port;

/// Sentences about a block, and then tables.
#[derive(Debug)]
pub struct Page {
    name: &'static str,
    introduction: Vec<String>,
    tables: Vec<Table>,
}

#[derive(Debug)]
struct Table {
    title: String,
    header: [&'static str; 4],
    /// The second cell of each row is a name, which Markdown shows as code.
    rows: Vec<[String; 4]>,
}

impl Entry {
    /// The block's parameters, streams and Q formats, for the word lengths of `design`.
    pub fn page(&self, design: &Design) -> Page {
        let listed = |names: &[&str]| {
            Vec::from_iter(names.iter().map(|name| format!("`{name}`"))).join(", ")
        };
        let mut introduction = vec![format!("{}.", self.summary)];
        introduction
            .extend(self.rtl().map(|_| format!("Its RTL is the module `{}`.", self.module())));
        introduction
            .extend(self.rtl_block.map(|block| format!("The RTL block `{block}` implements it.")));
        introduction.extend(
            (!self.aliases.is_empty())
                .then(|| format!("It is also called {}.", listed(self.aliases))),
        );
        let keys = self.design_keys.concat();
        introduction.extend(
            (!keys.is_empty()).then(|| format!("It depends on the design keys {}.", listed(&keys))),
        );

        let points = self.coverpoints(design);
        for (is_setting, words) in
            [(true, "Its stimulus varies the settings"), (false, "It has coverage bins for")]
        {
            let names = Vec::from_iter(
                points.iter().filter(|it| it.is_setting == is_setting).map(|it| it.name()),
            );
            introduction
                .extend((!names.is_empty()).then(|| format!("{words} {}.", listed(&names))));
        }

        let parameters = |title: String, inputs: &[Parameter], outputs: &[Parameter]| {
            let row = |side: &str, it: &Parameter| {
                let side = if it.is_required { side.into() } else { format!("{side}, optional") };
                [side, it.name.into(), it.values(design), it.about.into()]
            };
            let rows = inputs
                .iter()
                .map(|it| row("in", it))
                .chain(outputs.iter().map(|it| row("out", it)));
            Table {
                title,
                header: ["direction", "name", "values", "description"],
                rows: rows.collect(),
            }
        };
        let mut tables = Vec::new();
        for (number, it) in self.signatures().iter().enumerate() {
            let title = if number == 0 {
                "Model inputs and outputs"
            } else {
                "Alternative model inputs and outputs"
            };
            tables.push(parameters(title.into(), &it.inputs, &it.outputs));
        }
        match &self.stimulus {
            Stimulus::Subframe(it) => {
                tables.push(parameters("Test vector streams".into(), it.inputs, it.outputs))
            }
            Stimulus::Standalone(block) => {
                let usual =
                    block.settings().iter().map(|it| format!("`{} = {}`", it.name(), it.usual));
                introduction
                    .push(format!("Its usual settings are {}.", Vec::from_iter(usual).join(", ")));
                for (side, streams) in
                    ["input", "output"].iter().zip(standalone::usual_streams(*block))
                {
                    tables.extend(streams.iter().map(|it| Table {
                        title: format!("Test vector {side} `{}`", it.name),
                        ..port_table(side, &Port { name: it.name, stream: it.stream() })
                    }));
                }
            }
            Stimulus::Cases(rtl) => {
                let ports = rtl.ports(design);
                tables.extend(ports.inputs.iter().map(|port| port_table("input", port)));
                tables.extend(ports.outputs.iter().map(|port| port_table("output", port)));
            }
        }
        Page { name: self.name, introduction, tables }
    }
}

fn port_table(side: &str, Port { name, stream }: &Port) -> Table {
    let handshake = Vec::from_iter(
        [stream.valid, stream.ready].into_iter().flatten().map(|it| format!("`{it}`")),
    );
    let handshake = match handshake.is_empty() {
        true => "qualified by its enable signals".into(),
        false => format!("with handshake {}", handshake.join(" and ")),
    };
    let mut rows = Vec::new();
    for fields in stream.fields.chunk_by(|a, b| a.port == b.port) {
        let mut lowest = 0;
        for field in fields {
            let bits = field.used_bits.unwrap_or(field.bits);
            let each = match (bits, field.signed) {
                (1, _) => "1 bit".into(),
                (_, true) => format!("{bits} bits, signed"),
                (_, false) => format!("{bits} bits"),
            };
            let values = field
                .element
                .map_or(each.clone(), |of| format!("{each}, per {of}, {of} 0 in the LSBs"));
            let place = format!("{}:{lowest}", lowest + field.width() - 1);
            rows.push([field.port.clone(), field.name.clone(), place, values]);
            lowest += field.width();
        }
    }
    Table {
        title: format!("RTL {side} stream `{name}`, {handshake}"),
        header: ["port", "field", "bits", "values"],
        rows,
    }
}

impl Page {
    /// For a terminal.
    pub fn text(&self) -> String {
        let mut text = format!("{}\n{}", self.name, self.introduction.join("\n"));
        for Table { title, rows, .. } in &self.tables {
            // Long lists of choices are ignored: they would push every description aside.
            let width = |column: usize| {
                rows.iter()
                    .map(|row| row[column].chars().count())
                    .filter(|&it| it <= 36)
                    .max()
                    .unwrap_or(0)
            };
            let (a, b, c) = (width(0), width(1), width(2));
            let _ = write!(text, "\n\n{title}:");
            for [first, second, third, fourth] in rows {
                let _ = write!(text, "\n  {first:a$}  {second:b$}  {third:c$}  {fourth}");
            }
        }
        text.replace('`', "")
    }

    /// As a section of the manual.
    pub fn markdown(&self) -> String {
        let mut text = format!("## {}\n\n{}\n", self.name, self.introduction.join(" "));
        for Table { title, header, rows } in &self.tables {
            let _ = writeln!(text, "\n{title}:\n\n| {} |\n|---|---|---|---|", header.join(" | "));
            for [first, name, third, fourth] in rows {
                let _ = writeln!(text, "| {first} | `{name}` | {third} | {fourth} |");
            }
        }
        text
    }
}
