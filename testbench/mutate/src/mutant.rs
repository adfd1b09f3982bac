//! The sites of a source, and the faults that each can have.

use std::ops::RangeInclusive;

use serde::Serialize;

use crate::expression::{Edit, quoted};
use crate::statement::sites;
use crate::tokens::{Cursor, Span};

/// The classes of the fault model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum FaultKind {
    /// A wrong operator, or a lost negation or term.
    Operator,
    /// A literal that is off by one.
    Constant,
    /// A lost top bit, or a lost sign extension.
    Width,
    /// A bit of an assignment, or a condition, that never changes.
    StuckBit,
    /// A register that keeps its value in reset.
    MissingReset,
}

/// What a site's expression is for.
#[derive(Clone, Debug)]
pub(crate) enum Role {
    Assignment { target: Span, is_reset: bool },
    Condition,
    Value,
}

/// An expression that can be mutated.
#[derive(Clone, Debug)]
pub struct Site {
    /// Its file.
    pub file: String,
    /// Its lines.
    pub lines: RangeInclusive<usize>,
    pub(crate) span: Span,
    /// The end of the token that follows it.
    pub(crate) end: usize,
    pub(crate) role: Role,
    pub(crate) edits: Vec<Edit>,
}

#[derive(Clone, Debug)]
pub(crate) enum Change {
    /// The site's expression becomes this one.
    Expression(String),
    /// After the site's assignment, this register is given its own value again.
    Hold(String),
}

/// One fault at one site.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Mutant {
    /// Its file.
    pub file: String,
    /// Its line.
    pub line: usize,
    /// Its class.
    pub kind: FaultKind,
    /// What it changes.
    pub change: String,
    /// The number of its site.
    #[serde(skip)]
    pub site: usize,
    /// The same, but the rows of a table of constants all have the number of its first.
    #[serde(skip)]
    pub statement: usize,
    #[serde(skip)]
    pub(crate) edit: Change,
}

/// Preprocessed source, with `` `line`` directives.
#[derive(Clone, Debug)]
pub struct Source {
    pub(crate) text: String,
    pub(crate) sites: Vec<Site>,
}

/// `value` with a bit forced to `level`. The mask is signed, so that it leaves a signed value signed.
pub(crate) fn with_stuck_bit(value: &str, (bit, bits): (usize, usize), level: bool) -> String {
    let mask = format!("({bits}'sd0 | $signed({bits}'d1 << {bit}))");
    if level { format!("(({value}) | {mask})") } else { format!("(({value}) & ~{mask})") }
}

/// The parts of a concatenation, or else the whole.
fn registers(target: &str) -> Vec<String> {
    let (mut cursor, mut parts) = (Cursor::new(target), Vec::new());
    if !cursor.eat("{") {
        return vec![Cursor::on_one_line(target)];
    }
    while !cursor.is_at_end() {
        let first = cursor.look(0);
        cursor.skip_to(&[",", "}"]);
        parts.push(Cursor::on_one_line(cursor.text(&cursor.span_from(first))));
        cursor.advance();
    }
    parts
}

impl Source {
    /// Finds the sites of `text`.
    pub fn new(text: String) -> Self {
        Self { sites: sites(&text), text }
    }

    /// Its text, without a fault.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Its sites, in order.
    pub fn sites(&self) -> &[Site] {
        &self.sites
    }

    fn is_constant(&self, site: &Site) -> bool {
        Cursor::names_in(&self.text[site.span.clone()]).next().is_none()
    }

    /// The first of the sites up to `site` that all give one target a constant.
    fn first_row(&self, site: usize) -> usize {
        let target = |site: &Site| match &site.role {
            Role::Assignment { target, .. } if self.is_constant(site) => {
                Some(&self.text[target.clone()])
            }
            _ => None,
        };
        let own = target(&self.sites[site]);
        site - self.sites[..site]
            .iter()
            .rev()
            .take_while(|it| own.is_some() && target(it) == own)
            .count()
    }

    /// Every mutant of a site. If that is an assignment, its target has from `narrowest` to
    /// `widest` bits, depending on the instance.
    pub fn mutants(&self, site: usize, [narrowest, widest]: [usize; 2]) -> Vec<Mutant> {
        let Site { file, lines, span, role, edits, .. } = &self.sites[site];
        let statement = self.first_row(site);
        let mutant = |line, kind, change, edit| Mutant {
            file: file.clone(),
            line,
            kind,
            change,
            site,
            statement,
            edit,
        };
        let edited = |it: &Edit| {
            let around =
                [span.start..it.span.start, it.span.end..span.end].map(|it| &self.text[it]);
            let edit = Change::Expression(format!("{} {} {}", around[0], it.text, around[1]));
            mutant(it.line, it.kind, it.description.clone(), edit)
        };
        let mut mutants = Vec::from_iter(edits.iter().map(edited));
        let Role::Assignment { target, is_reset } = role else { return mutants };
        let (line, target) = (*lines.start(), &self.text[target.clone()]);
        if *is_reset {
            mutants.extend(registers(target).into_iter().map(|register| {
                let change = format!("{} is not reset", quoted(&register));
                mutant(line, FaultKind::MissingReset, change, Change::Hold(register))
            }));
            return mutants;
        }
        // Half of a constant's stuck bits would change nothing, and its literals have faults already.
        if self.is_constant(&self.sites[site]) {
            return mutants;
        }
        // A mask that is wider than the target would widen the arithmetic of the original too.
        let name = quoted(target);
        for (bit, level) in (0..narrowest).flat_map(|bit| [(bit, false), (bit, true)]) {
            let (kind, change) = match (bit + 1 == widest, level) {
                _ if widest == 1 => {
                    (FaultKind::StuckBit, format!("{name} is stuck at {}", u8::from(level)))
                }
                (true, false) => (FaultKind::Width, format!("{name} loses its top bit, {bit}")),
                _ => (
                    FaultKind::StuckBit,
                    format!("bit {bit} of {name} is stuck at {}", u8::from(level)),
                ),
            };
            let stuck = with_stuck_bit(&self.text[span.clone()], (bit, narrowest), level);
            mutants.push(mutant(line, kind, change, Change::Expression(stuck)));
        }
        mutants
    }
}
