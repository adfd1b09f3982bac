//! A stream's beats as `$readmemh`, Xilinx .coe, Intel .mif and CSV.

use std::fmt::Write;

use crate::case::{ANY, Beats};
use crate::interface::{Field, Stream};

/// The beats of one stream in all cases.
pub(super) struct Table<'a> {
    pub(super) stream: &'a Stream,
    pub(super) cases: &'a [Beats],
}

impl Table<'_> {
    /// Each format's extension and text.
    pub(super) fn files(&self, command: &str) -> [(&'static str, String); 4] {
        let words: Vec<_> =
            self.cases.iter().flat_map(|beats| beats.iter()).map(|beat| self.hex(beat)).collect();
        let header = |comment| format!("{comment} {command}\n{}", packing(self.stream, comment));
        let (width, depth) = (self.stream.width(), words.len());
        let addressed: String = words
            .iter()
            .enumerate()
            .map(|(address, word)| format!("{address} : {word};\n"))
            .collect();
        let mif_header = format!(
            "WIDTH = {width};\nDEPTH = {depth};\nADDRESS_RADIX = UNS;\nDATA_RADIX = HEX;\n"
        );
        let coe_header = "memory_initialization_radix=16;\nmemory_initialization_vector=\n";
        [
            ("hex", format!("{}{}\n", header("//"), words.join("\n"))),
            ("coe", format!("{}{coe_header}{};\n", header(";"), words.join(",\n"))),
            ("mif", format!("{}{mif_header}CONTENT BEGIN\n{addressed}END;\n", header("--"))),
            ("csv", self.csv()),
        ]
    }

    fn hex(&self, beat: &[i64]) -> String {
        let digits: String =
            self.stream.pack(beat).iter().rev().map(|word| format!("{word:08x}")).collect();
        digits[digits.len() - self.stream.width().div_ceil(4)..].into()
    }

    fn csv(&self) -> String {
        let mut text = String::from("case");
        for (field, element, _) in self.stream.layout() {
            let _ = match field.element {
                Some(_) => write!(text, ",{}_{element}", field.name),
                None => write!(text, ",{}", field.name),
            };
        }
        for (case, beats) in self.cases.iter().enumerate() {
            for beat in beats.iter() {
                let _ = write!(text, "\n{case}");
                for &value in beat {
                    let _ = if value == ANY { write!(text, ",") } else { write!(text, ",{value}") };
                }
            }
        }
        text + "\n"
    }
}

/// Each format's extension and text, for a memory of complex numbers whose parts have so many
/// `bits`. One of `blocks` follows another. `about` is the first comment.
pub fn complex_memory(
    about: &str,
    bits: u32,
    blocks: &[Vec<[i64; 2]>],
) -> [(&'static str, String); 4] {
    let stream = Stream::output(["re", "im"].map(|name| Field::signed(name, bits)));
    let beats: Vec<Beats> = blocks.iter().map(|block| block.iter().copied().collect()).collect();
    Table { stream: &stream, cases: &beats }.files(about)
}

/// A line for each beat, with its values in LSBs.
pub(super) fn float_table(stream: &Stream, floats: &[f64]) -> String {
    // Adding 0 turns -0 into 0.
    let cell = |value: &f64| ((100.0 * value).round() / 100.0 + 0.0).to_string();
    let line = |beat: &[f64]| Vec::from_iter(beat.iter().map(cell)).join(" ") + "\n";
    floats.chunks(stream.layout().count()).map(line).collect()
}

/// Comment lines that spell out where each field lies in a word.
pub(super) fn packing(stream: &Stream, comment: &str) -> String {
    let line = |(field, _, lowest): (&Field, usize, usize)| {
        let kind = if field.signed { "signed" } else { "unsigned" };
        let array = field
            .element
            .map_or(String::new(), |of| format!(", {} bits a {of}, {of} 0 lowest", field.bits));
        format!(
            "{comment} [{}:{lowest}] {}, {kind}{array}\n",
            lowest + field.width() - 1,
            field.name
        )
    };
    stream.layout().filter(|&(_, element, _)| element == 0).map(line).collect()
}
