//! A map of 32-bit registers, from which the RTL's package and the driver's C header are written.

use std::fmt::Write;

use crate::interface::Field;

/// Its offset is four times its place in the map.
pub(super) struct Register {
    name: &'static str,
    about: &'static str,
    /// From bit 0 up.
    fields: Vec<Field>,
    constant: Option<u32>,
}

impl Register {
    /// One whose value is a single number.
    pub(super) fn new(name: &'static str, about: &'static str) -> Self {
        Self { name, about, fields: Vec::new(), constant: None }
    }

    pub(super) fn with(mut self, fields: impl IntoIterator<Item = Field>) -> Self {
        self.fields.extend(fields);
        self
    }

    pub(super) fn with_flags(self, names: &[&'static str]) -> Self {
        self.with(names.iter().map(|name| Field::flag(name)))
    }

    pub(super) fn reading(self, constant: u32) -> Self {
        Self { constant: Some(constant), ..self }
    }

    /// With one more field, which always has this value.
    pub(super) fn with_constant(self, name: &'static str, bits: u32, value: u32) -> Self {
        let lowest: u32 = self.fields.iter().map(|it| it.bits).sum();
        let constant = self.constant.unwrap_or(0) | value << lowest;
        self.with([Field::unsigned(name, bits)]).reading(constant)
    }
}

pub(super) struct RegisterMap {
    /// The start of every name that is written.
    pub(super) name: &'static str,
    pub(super) module: &'static str,
    pub(super) registers: Vec<Register>,
    /// The values that fields can have, by name.
    pub(super) codes: Vec<(&'static str, u8)>,
}

impl RegisterMap {
    fn by_offset(&self) -> impl Iterator<Item = (usize, &Register)> {
        (0..).step_by(4).zip(&self.registers)
    }

    /// `<name>_map_pkg`.
    pub(super) fn package(&self) -> String {
        let Self { name, module, .. } = self;
        let mut text = format!(
            "// The byte offsets of the registers of {module}, and their fields from the top down.\n\
             // Written by `bittrue rtl --design design.toml`.\n\
             package {name}_map_pkg;\n  /* verilator lint_off UNUSED */\n"
        );
        for (offset, Register { name, fields, constant, .. }) in self.by_offset() {
            let fields = Vec::from_iter(fields.iter().rev().map(|it| &*it.name)).join(", ");
            let comment = if fields.is_empty() { fields } else { format!("  // {{{fields}}}") };
            let _ = writeln!(text, "  localparam logic [7:0] {name} = 8'h{offset:02x};{comment}");
            if let Some(value) = constant {
                let _ = writeln!(text, "  localparam logic [31:0] {name}_VALUE = 32'h{value:08x};");
            }
        }
        text + "  /* verilator lint_on UNUSED */\nendpackage\n"
    }

    pub(super) fn c_header(&self) -> String {
        let (module, prefix) = (self.module, self.name.to_uppercase());
        let mut text = format!(
            "/* The registers of {module}. Written by `bittrue rtl --design design.toml`.\n \
             * Each has 32 bits. A field's value is (register & MASK) >> SHIFT. */\n\
             #ifndef {prefix}_REGISTERS_H\n#define {prefix}_REGISTERS_H\n"
        );
        for (offset, Register { name, about, fields, constant }) in self.by_offset() {
            let name = format!("{prefix}_{name}");
            let _ = writeln!(text, "\n/* {about}. */\n#define {name}_OFFSET 0x{offset:02x}u");
            text.extend(constant.map(|value| format!("#define {name}_VALUE 0x{value:08x}u\n")));
            let mut lowest = 0;
            for field in fields {
                let name = format!("{name}_{}", field.name.to_uppercase());
                let mask = u32::MAX >> (32 - field.bits) << lowest;
                let _ = writeln!(text, "#define {name}_SHIFT {lowest}");
                let _ = writeln!(text, "#define {name}_MASK 0x{mask:08x}u");
                lowest += field.bits;
            }
        }
        text += "\n/* The values of the fields that hold a code. */\n";
        text.extend(
            self.codes.iter().map(|(name, code)| format!("#define {prefix}_{name} {code}u\n")),
        );
        text + "\n#endif\n"
    }
}
