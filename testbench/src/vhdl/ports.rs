//! An entity's ports, from the run-time types that GHDL prints after elaboration.

use std::collections::BTreeMap;

use anyhow::Result;
use bittrue_scoreboard::{Argument, Port};

use super::ghdl::{Ghdl, Library};
use crate::adapter::vhdl_literal;
use crate::compile::Sources;
use crate::error::run;
use crate::user_module::{Declared, Formal, VhdlType};

const STANDARDS: [&str; 2] = ["--std=08", "--std=93c"];

/// The ports of the top entity of `sources`, whose flags get the first standard in which it compiles.
pub(crate) fn elaborate(
    sources: &mut Sources,
    arguments: &[(String, Argument)],
) -> Result<Vec<Declared>> {
    let (ghdl, files) =
        (Ghdl::find()?, Vec::from_iter(sources.files.iter().map(|it| sources.directory.join(it))));
    let analyse = |standard: &str| {
        let flags = [&[standard.into()], &sources.flags[..]].concat();
        Library::new(&ghdl, &flags, &sources.top, |_| Ok(files.clone()))
            .map(|library| (library, flags))
    };
    let (library, flags) =
        analyse(STANDARDS[0]).or_else(|error| analyse(STANDARDS[1]).map_err(|_| error))?;
    sources.flags = flags;
    let mut command = library.simulation(&sources.directory);
    command.args(arguments.iter().map(|(name, value)| format!("-g{name}={}", option_value(value))));
    command.args(["--stop-time=0ns", "--dump-rti", "--disp-tree=port", "--assert-level=none"]);
    Ok(ports(&run(&format!("elaborating {}", sources.top), &mut command)?))
}

/// A generic's value as GHDL's `-g` takes it: a string without its quotes, and a bit string in binary.
fn option_value(argument: &Argument) -> String {
    let text = vhdl_literal(argument);
    let Some((base, digits)) = text.strip_suffix('"').and_then(|it| it.split_once('"')) else {
        return text;
    };
    let bits = match base.to_lowercase().as_str() {
        "x" => 4,
        "o" => 3,
        _ => return digits.into(),
    };
    digits
        .chars()
        .filter_map(|it| it.to_digit(16))
        .map(|digit| format!("{digit:0bits$b}"))
        .collect()
}

/// The definition of each type and subtype. That of a record is the list of its elements.
#[derive(Default)]
struct Types<'a> {
    definitions: BTreeMap<&'a str, &'a str>,
    records: BTreeMap<&'a str, Vec<(&'a str, &'a str)>>,
}

fn ports(dump: &str) -> Vec<Declared> {
    let (mut types, mut record, mut subtypes) = (Types::default(), "", BTreeMap::new());
    for (kind, rest) in dump
        .lines()
        .filter_map(|line| line.trim().strip_prefix("ghdl_rtik_")?.split_once([':', ',']))
    {
        let (definition, declaration) =
            (rest.trim().split_once(" is "), rest.rsplit_once("; ").map_or(rest, |it| it.1));
        match (kind, definition, declaration.trim().split_once(": ")) {
            ("type_record" | "type_unbounded_record", Some((name, _)), _) => record = name,
            ("element", _, Some(element)) => types.records.entry(record).or_default().push(element),
            // The top entity's ports come first.
            ("port", _, Some((name, rest))) => {
                subtypes.entry(name).or_insert(rest.split(" := ").next().unwrap_or(rest));
            }
            (_, Some((name, definition)), _) if kind.contains("type") => {
                types.definitions.insert(name, definition);
            }
            _ => {}
        }
    }
    let modes = dump.lines().filter_map(|line| {
        line.strip_prefix("+-").or(line.strip_prefix("`-"))?.split_once(" [port ")
    });
    let leaves = |(name, mode): (&str, &str)| {
        types.leaves((name, name), subtypes.get(name)?, &[], mode == "in]")
    };
    modes.filter_map(leaves).flatten().collect()
}

/// The bounds in `7 downto 0` or `0 to 7`.
fn bounds(range: &str) -> Option<(i64, i64)> {
    let (left, right) = range.split_once(" downto ").or(range.split_once(" to "))?;
    let bounds = (left.trim().parse().ok()?, right.trim().parse().ok()?);
    (bounds.0 == bounds.1 || (bounds.0 > bounds.1) == range.contains("downto")).then_some(bounds)
}

impl Types<'_> {
    /// The ports of a map that lie in the object `formal`, whose `name` has brackets in place of
    /// parentheses. `ranges` come from the subtype of an object around it. `None` for other types.
    fn leaves(
        &self,
        (name, formal): (&str, &str),
        subtype: &str,
        ranges: &[&str],
        is_input: bool,
    ) -> Option<Vec<Declared>> {
        let (mark, constraint) = subtype.trim().split_once(' ').unwrap_or((subtype.trim(), ""));
        let own = constraint.split(['(', ')']).map(str::trim).filter(|it| !it.is_empty());
        let ranges = Vec::from_iter(ranges.iter().copied().chain(own));
        let leaf = |width, range, formal| {
            Some(vec![(
                Port { name: name.into(), width, range, is_elastic: false },
                is_input,
                formal,
            )])
        };
        let typed = |width, kind| leaf(width, None, Formal::Typed(formal.into(), kind));
        match (mark, self.definitions.get(mark), self.records.get(mark)) {
            ("std_logic" | "std_ulogic", ..) => leaf(1, None, Formal::Bits(vec![formal.into()])),
            ("bit", ..) => typed(1, VhdlType::Bit),
            ("boolean", ..) => typed(1, VhdlType::Boolean),
            ("integer", ..) => {
                let range = ranges
                    .first()
                    .map_or("-2147483648 to 2147483647", |it| it.trim_start_matches("range "));
                let (left, right) = bounds(range)?;
                let (low, high) = (left.min(right), left.max(right));
                let width =
                    64 - high.max(!low).max(1).leading_zeros() as usize + usize::from(low < 0);
                typed(width, VhdlType::Integer { range: range.into(), low, high })
            }
            (_, _, Some(elements)) => {
                let element = |(element, subtype): &(&str, &str)| {
                    self.leaves(
                        (&format!("{name}.{element}"), &format!("{formal}.{element}")),
                        subtype,
                        &[],
                        is_input,
                    )
                };
                elements.iter().map(element).collect::<Option<Vec<_>>>().map(|all| all.concat())
            }
            (_, Some(definition), _) => {
                let Some((_, element)) =
                    definition.strip_prefix("array ").and_then(|it| it.split_once(" of "))
                else {
                    return self.leaves(
                        (name, formal),
                        Some(definition).filter(|it| !it.starts_with(mark))?,
                        &ranges,
                        is_input,
                    );
                };
                let own_range = definition.split(['(', ')']).nth(1).and_then(bounds);
                let (left, right) = ranges.first().map_or(own_range, |it| bounds(it))?;
                let (low, inner) = (left.min(right), ranges.get(1..).unwrap_or_default());
                let of_index = |index: i64| {
                    self.leaves(
                        (&format!("{name}[{}]", index - low), &format!("{formal}({index})")),
                        element,
                        inner,
                        is_input,
                    )
                };
                let elements =
                    (low..=left.max(right)).map(of_index).collect::<Option<Vec<_>>>()?.concat();
                if !["std_logic", "std_ulogic"].contains(&element.trim()) {
                    return Some(elements);
                }
                let bits = (0..elements.len() as i64)
                    .map(|place| format!("{formal}({})", right + place * (left - right).signum()));
                leaf(elements.len(), Some((left, right)), Formal::Bits(bits.collect()))
            }
            _ => None,
        }
    }
}
