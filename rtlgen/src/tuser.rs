//! The layouts of `tuser`. The blocks' ports take them from here, and so does the RTL, through
//! its packages.

use std::fmt::Write;

use crate::interface::Field;

/// Unsigned fields, from bit 0 up.
pub(crate) struct Layout {
    name: &'static str,
    /// The layout that it extends, which takes its low bits.
    base: Option<&'static Layout>,
    own: &'static [(&'static str, u32)],
}

const fn layout(name: &'static str, own: &'static [(&'static str, u32)]) -> Layout {
    Layout { name, base: None, own }
}

pub(crate) const NOTHING: Layout = layout("nothing", &[]);
pub(crate) const DECODER_SETTINGS: Layout =
    layout("settings", &[("size", 13), ("iterations", 6), ("crc", 2), ("no_early_stop", 1)]);
pub(crate) const DECODER_RESULT: Layout =
    layout("result", &[("error", 3), ("crc_ok", 1), ("iterations", 6)]);

pub(crate) const MODULATION: Layout = layout("demapping", &[("modulation", 2)]);
pub(crate) const SEED: Layout = layout("scrambling", &[("c_init", 31)]);
pub(crate) const TRANSMISSION: Layout = layout(
    "transmission",
    &[
        ("tbs", 19),
        ("coded_bits", 20),
        ("buffer_bits", 24),
        ("modulation", 2),
        ("extra_layers", 2),
        ("rv", 2),
        ("process", 4),
        ("new_data", 1),
        ("flush", 1),
    ],
);
pub(crate) const RECEPTION: Layout =
    Layout { name: "reception", base: Some(&TRANSMISSION), own: SEED.own };
/// The sideband that goes with a code block from the HARQ combiner to the assembler.
pub(crate) const TAG: Layout = layout(
    "tag",
    &[
        ("size", 13),
        ("filler", 6),
        ("segmented", 1),
        ("ends_transport", 1),
        ("process", 4),
        ("error", 3),
    ],
);
pub(crate) const DECODED_TAG: Layout =
    Layout { name: "decoded", base: Some(&TAG), own: &[("crc_ok", 1), ("iterations", 6)] };
pub(crate) const VERDICT: Layout =
    Layout { name: "verdict", base: Some(&DECODER_RESULT), own: &[("process", 4)] };
pub(crate) const CRC_KIND: Layout = layout("attaching", &[("crc", 2)]);
pub(crate) const MATCHING: Layout =
    layout("matching", &[("length", 20), ("rv", 2), ("filler", 6), ("limit", 15)]);
pub(crate) const REFUSAL: Layout = layout("refusal", &[("error", 3)]);

/// Why a block refuses a packet, with the code that it reports. The first that applies counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Refusal {
    Size = 1,
    Setting = 2,
    Short = 3,
    Long = 4,
    /// A soft buffer could not be read from external memory.
    Memory = 5,
}

impl Layout {
    pub(crate) fn fields(&self) -> impl Iterator<Item = Field> + use<> {
        let mut fields = self.base.map_or(Vec::new(), |base| base.fields().collect());
        fields.extend(self.own.iter().map(|&(name, bits)| Field::unsigned(name, bits)));
        fields.into_iter()
    }

    fn width(&self) -> usize {
        self.fields().map(|field| field.width()).sum()
    }

    /// Its SystemVerilog: the width, a function that packs it, and one that reads each field.
    fn declarations(&self) -> String {
        let (name, bits) = (self.name, format!("{}_BITS", self.name.to_uppercase()));
        let mut text = format!("  localparam int {bits} = {};\n", self.width());
        if self.fields().count() == 1 {
            return text;
        }
        let base = self.base.map(|base| (base.name, base.width() as u32));
        let parts = Vec::from_iter(base.iter().chain(self.own));
        let argument = |&&(part, width): &&_| format!("input logic [{}:0] {part}_i", width - 1u32);
        let arguments = Vec::from_iter(parts.iter().map(argument)).join(",\n      ");
        let packed = Vec::from_iter(parts.iter().rev().map(|(part, _)| format!("{part}_i")));
        let _ = writeln!(
            text,
            "  function automatic logic [{bits}-1:0] {name}_of(\n      {arguments});\n    \
             {name}_of = {{{}}};\n  endfunction",
            packed.join(", ")
        );
        let reader = |part: &str, lowest: u32, width: u32| {
            format!(
                "  function automatic logic [{}:0] {name}_{part}(input logic [{bits}-1:0] tuser);\n    \
                 {name}_{part} = tuser[{lowest}+:{width}];\n  endfunction\n",
                width - 1
            )
        };
        text.extend(base.map(|(base, width)| reader(base, 0, width)));
        let mut lowest = 0;
        for field in self.fields() {
            text += &reader(&field.name, lowest, field.bits);
            lowest += field.bits;
        }
        text
    }
}

/// The part of a package that declares `layouts`. A block uses only some of it.
pub(crate) fn declarations(layouts: &[&Layout]) -> String {
    format!(
        "  // The layouts of tuser. NAME_of packs one, lowest field first; NAME_FIELD reads a field.\n  \
         /* verilator lint_off UNUSED */\n{}  /* verilator lint_on UNUSED */\n",
        String::from_iter(layouts.iter().map(|layout| layout.declarations()))
    )
}
