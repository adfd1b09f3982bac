//! Faults in VHDL: edits of single tokens in assignments and conditions.

use std::ops::Range;

use crate::expression::quoted;
use crate::mutant::{Change, FaultKind, Mutant};
use crate::tokens::{Span, Token};

/// Each operator, and the one that takes its place.
const SWAPS: [(&str, &str); 14] = [
    ("+", "-"),
    ("-", "+"),
    ("*", "+"),
    ("and", "or"),
    ("or", "and"),
    ("xor", "or"),
    ("not", ""),
    ("=", "/="),
    ("/=", "="),
    ("<", "<="),
    ("<=", "<"),
    (">", ">="),
    (">=", ">"),
    ("shift_right", "shift_left"),
];
/// What comes before a statement, and the first words of those that are not mutated.
const SEPARATORS: [&str; 7] = [";", "begin", "then", "else", "loop", "generate", "is"];
const PASSED_OVER: [&str; 12] = [
    "constant",
    "signal",
    "variable",
    "shared",
    "generic",
    "port",
    "assert",
    "report",
    "for",
    "type",
    "subtype",
    "attribute",
];

fn tokens(text: &str) -> Vec<Token<'_>> {
    let (mut tokens, mut start, mut line) = (Vec::<Token>::new(), 0, 1);
    while let Some(first) = text[start..].chars().next() {
        let (rest, is_word) =
            (&text[start..], |it: char| it.is_alphanumeric() || "_#.".contains(it));
        let through = |end: &str| rest[1..].find(end).map_or(rest.len(), |at| 1 + at + end.len());
        let (length, is_blank) = match first {
            _ if rest.starts_with("--") => (through("\n"), true),
            _ if rest.starts_with("/*") => (through("*/"), true),
            _ if first.is_whitespace() => (first.len_utf8(), true),
            '"' => (through("\""), false),
            '\'' if rest.as_bytes().get(2) == Some(&b'\'') && !rest.starts_with("'(") => (3, false),
            _ if is_word(first) => (rest.find(|it| !is_word(it)).unwrap_or(rest.len()), false),
            _ if ["<=", ">=", "/=", ":=", "=>", "**"].iter().any(|it| rest.starts_with(it)) => {
                (2, false)
            }
            _ => (first.len_utf8(), false),
        };
        tokens.extend((!is_blank).then_some(Token {
            text: &rest[..length],
            start,
            file: "",
            line,
        }));
        (start, line) = (start + length, line + rest[..length].matches('\n').count());
    }
    tokens
}

fn is(token: &Token, words: &[&str]) -> bool {
    words.iter().any(|word| token.text.eq_ignore_ascii_case(word))
}

/// A fault: its class, its line, its description, and the text that takes the place of a span.
type Fault = (FaultKind, usize, String, Span, String);

/// The faults of single tokens. A number in a range is left alone, as it would change a length.
fn token_faults(tokens: &[Token], within: Range<usize>) -> impl Iterator<Item = Fault> {
    let has_range = tokens[within.clone()].iter().any(|it| is(it, &["to", "downto"]));
    within.filter_map(move |at| {
        let token = &tokens[at];
        let swap = SWAPS.iter().find(|(from, _)| is(token, &[from])).map(|it| it.1.to_string());
        let is_arithmetic = is(token, &["+", "-", "*"]);
        let (kind, other) = match (token.text, token.text.parse::<u32>()) {
            ("'0'", _) => (FaultKind::Constant, "'1'".into()),
            ("'1'", _) => (FaultKind::Constant, "'0'".into()),
            (_, Ok(number)) if !has_range && !is(&tokens[at - 1], &[","]) => {
                (FaultKind::Constant, (number ^ 1).to_string())
            }
            _ => (FaultKind::Operator, swap.filter(|_| !(has_range && is_arithmetic))?),
        };
        let change = match other.as_str() {
            "" => format!("{} is lost", quoted(token.text)),
            _ => format!("{} is {}", quoted(token.text), quoted(&other)),
        };
        Some((kind, token.line, change, token.start..token.end(), other))
    })
}

/// The faults of each assignment and condition of a file.
fn statements(text: &str) -> Vec<Vec<Fault>> {
    let (tokens, mut all, mut at, mut is_in_reset) = (tokens(text), Vec::new(), 1, false);
    let find = |from: usize, words: &[&str]| {
        (from..tokens.len()).find(|&it| is(&tokens[it], words)).unwrap_or(tokens.len() - 1)
    };
    let span = |range: &Range<usize>| tokens[range.start].start..tokens[range.end - 1].end();
    while at < tokens.len() {
        let first = &tokens[at];
        if is(first, &["if", "elsif"]) && !is(&tokens[at - 1], &["end"]) {
            let condition = at + 1..find(at, &["then", "generate"]).max(at + 2).min(tokens.len());
            let words = text.get(span(&condition)).unwrap_or_default().to_lowercase();
            is_in_reset = ["rst", "reset"].iter().any(|it| words.contains(it));
            let is_clock = ["_edge", "'event"].iter().any(|it| words.contains(it));
            if !is_clock && tokens.get(condition.end).is_some_and(|it| is(it, &["then"])) {
                let stuck = |level: &str| {
                    let change = format!("{} is always {level}", quoted(&text[span(&condition)]));
                    (FaultKind::StuckBit, first.line, change, span(&condition), level.into())
                };
                all.push(
                    token_faults(&tokens, condition.clone())
                        .chain(["true", "false"].map(stuck))
                        .collect(),
                );
            }
            at = condition.end;
            continue;
        }
        is_in_reset &= !is(first, &["else", "end"]);
        let (operator, end) =
            (find(at, &[&SEPARATORS[..], &["<=", ":=", ":", "=>"]].concat()), find(at, &[";"]));
        if is(first, &PASSED_OVER) && !is(first, &["for"]) {
            at = end;
        } else if is(&tokens[operator], &["<=", ":="])
            && at < operator
            && operator < end
            && !is(first, &PASSED_OVER)
        {
            let change = format!("{} is not reset", quoted(&text[span(&(at..operator))]));
            all.push(match is_in_reset {
                true => vec![(
                    FaultKind::MissingReset,
                    first.line,
                    change,
                    span(&(at..end)),
                    "null".into(),
                )],
                false => token_faults(&tokens, operator + 1..end).collect(),
            });
            at = end;
        } else if !is(first, &["process", "end"]) {
            at = operator.max(at);
        }
        at += 1;
    }
    all
}

/// The files of a design in VHDL.
#[derive(Clone, Debug, Default)]
pub struct VhdlSource {
    texts: Vec<String>,
    /// For each mutant, by its site: its file, and the text that it replaces.
    sites: Vec<(usize, Span)>,
    mutants: Vec<Mutant>,
}

impl VhdlSource {
    /// Adds a file, and finds its faults.
    pub fn add(&mut self, file: &str, text: String) {
        for faults in statements(&text) {
            let statement = self.sites.len();
            for (kind, line, change, span, other) in faults {
                let (site, edit) = (self.sites.len(), Change::Expression(other));
                self.mutants.push(Mutant {
                    file: file.into(),
                    line,
                    kind,
                    change,
                    site,
                    statement,
                    edit,
                });
                self.sites.push((self.texts.len(), span));
            }
        }
        self.texts.push(text);
    }

    /// Every mutant. Some may not compile.
    pub fn mutants(&self) -> Vec<Mutant> {
        self.mutants.clone()
    }

    /// The number of a mutant's file, and its text with that fault.
    pub fn mutated(&self, mutant: &Mutant) -> (usize, String) {
        let ((file, span), Change::Expression(other) | Change::Hold(other)) =
            (&self.sites[mutant.site], &mutant.edit);
        let mut text = self.texts[*file].clone();
        text.replace_range(span.clone(), other);
        (*file, text)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_assignments_and_conditions_get_faults() {
        let text = "architecture a of e is signal s : unsigned(W - 1 downto 0) := (others => '0'); begin -- a + b
            p : process (clk) begin if rising_edge(clk) then
            if rst = '1' then s <= (others => '0');
            else s <= s + 1; y <= x(W - 1 downto 1); end if; end if; end process; end;";
        let mut source = VhdlSource::default();
        source.add("e.vhd", text.into());
        let changes = Vec::from_iter(
            source.mutants.iter().map(|it| format!("{}: {}", it.line, it.change.replace('`', ""))),
        );
        let expected = [
            "3: = is /=",
            "3: '1' is '0'",
            "3: rst = '1' is always true",
            "3: rst = '1' is always false",
            "3: s is not reset",
            "4: + is -",
            "4: 1 is 0",
        ];
        assert_eq!(changes, expected);
        assert!(source.mutated(&source.mutants[4]).1.contains("then null;"));
    }
}
