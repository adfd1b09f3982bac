//! Writes mutants into the source. No line changes its number.

use std::collections::BTreeMap;
use std::fmt::Write;

use crate::mutant::{Change, Mutant, Role, Source, with_stuck_bit};
use crate::tokens::Cursor;

/// The variable that selects a mutant, from the simulator's argument `+mutant=N`. Instrumented
/// source needs this before it.
pub const SELECTOR_PACKAGE: &str = "package bt_mutation;
  longint unsigned selected = from_arguments();
  function automatic longint unsigned from_arguments();
    int number;
    return $value$plusargs(\"mutant=%d\", number) != 0 ? 64'(number) : 0;
  endfunction
endpackage
";

/// Verilog-2005 has neither packages nor `$bits`, so these name their language.
const SELECTOR: &str = "`begin_keywords \"1800-2017\" bt_mutation::selected `end_keywords";
const BITS: &str = "`begin_keywords \"1800-2017\" $bits `end_keywords";

/// A probe compares the selector with a constant that holds this tag, its site and a width.
const PROBE_TAG: u64 = 0xb17 << (2 * FIELD_BITS);
const FIELD_BITS: u32 = 24;

/// What goes before a site's expression, and after its statement.
#[derive(Default)]
struct Insertions {
    alternatives: String,
    holds: String,
}

impl Source {
    /// The text with one fault.
    pub fn mutated(&self, mutant: &Mutant) -> String {
        self.with_faults([(mutant.site, "1'b1".into(), mutant.edit.clone())])
    }

    /// The text with all of `mutants`. `+mutant=1` selects the first, and 0 none.
    pub fn instrumented(&self, mutants: &[Mutant]) -> String {
        let selected = |(number, it): (usize, &Mutant)| {
            (it.site, format!("{SELECTOR} == {number}"), it.edit.clone())
        };
        self.with_faults((1..).zip(mutants).map(selected))
    }

    /// The text with a probe at each of `sites`. The probes that elaboration keeps, and their
    /// targets' widths, can be read from the simulator's output with [`probed_widths`].
    pub fn probed(&self, sites: impl IntoIterator<Item = usize>) -> String {
        let probe = |number: usize| {
            let (site, tag) = (&self.sites[number], PROBE_TAG | (number as u64) << FIELD_BITS);
            let value = &self.text[site.span.clone()];
            let (bits, other) = match &site.role {
                Role::Assignment { target, .. } => (
                    format!("{BITS} ({})", Cursor::on_one_line(&self.text[target.clone()])),
                    format!("~{}", with_stuck_bit(value, (0, 1), false)),
                ),
                Role::Condition => ("0".into(), format!("!({value})")),
                Role::Value => ("0".into(), format!("~({value})")),
            };
            (number, format!("{SELECTOR} == 64'h{tag:x} + {bits}"), Change::Expression(other))
        };
        self.with_faults(sites.into_iter().map(probe))
    }

    /// Each fault is a site, the condition that activates it, and its change.
    fn with_faults(&self, faults: impl IntoIterator<Item = (usize, String, Change)>) -> String {
        let mut insertions = BTreeMap::<_, Insertions>::new();
        for (site, condition, change) in faults {
            let own = insertions.entry(site).or_default();
            let _ = match change {
                Change::Expression(other) => {
                    write!(own.alternatives, "{condition} ? ({}) : ", Cursor::on_one_line(&other))
                }
                Change::Hold(it) => write!(own.holds, " if ({condition}) {it} <= {it};"),
            };
        }
        let (mut text, mut done) = (String::new(), 0);
        let mut insert = |at: usize, more: &str| {
            text.extend([&self.text[std::mem::replace(&mut done, at)..at], more]);
        };
        for (site, Insertions { alternatives, holds }) in insertions {
            let site = &self.sites[site];
            if let (Role::Assignment { target, .. }, false) = (&site.role, holds.is_empty()) {
                insert(target.start, " begin ");
            }
            insert(site.span.start, &format!(" {alternatives}("));
            insert(site.span.end, ")");
            if !holds.is_empty() {
                insert(site.end, &format!("{holds} end "));
            }
        }
        insert(self.text.len(), "");
        text
    }
}

/// Each probe in the C++ that Verilator made of [`Source::probed`]: its site, and the narrowest and
/// the widest of its target's instances.
pub fn probed_widths(cpp: &str) -> BTreeMap<usize, [usize; 2]> {
    let mut widths = BTreeMap::new();
    for after in cpp.split("0x").skip(1) {
        let digits = after.split(|it: char| !it.is_ascii_hexdigit()).next().unwrap_or_default();
        let field = |code: u64| (code % (1 << FIELD_BITS)) as usize;
        let is_probe = |code: &u64| code >> (2 * FIELD_BITS) << (2 * FIELD_BITS) == PROBE_TAG;
        if let Some(code) = u64::from_str_radix(digits, 16).ok().filter(is_probe) {
            let [narrowest, widest] =
                widths.entry(field(code >> FIELD_BITS)).or_insert([field(code); 2]);
            (*narrowest, *widest) = (field(code).min(*narrowest), field(code).max(*widest));
        }
    }
    widths
}
