//! Parses an expression, and lists the edits that put a fault into it.
//!
//! Every edit keeps the expression's width and signedness, so that a mutant and the original can be
//! the two branches of one `?:` without changing each other.

use crate::mutant::FaultKind;
use crate::tokens::{Cursor, Span, Token};

/// Binary operators by rising precedence, IEEE 1800-2017 Table 11-2.
const PRECEDENCE: [&[&str]; 11] = [
    &["||"],
    &["&&"],
    &["|"],
    &["^", "~^", "^~"],
    &["&"],
    &["==", "!=", "===", "!==", "==?", "!=?"],
    &["<", "<=", ">", ">=", "inside"],
    &["<<", ">>", "<<<", ">>>"],
    &["+", "-"],
    &["*", "/", "%"],
    &["**"],
];
const UNARY: [&str; 11] = ["!", "~", "-", "+", "&", "|", "^", "~&", "~|", "~^", "^~"];
/// Deeper nesting is skipped, which bounds the stack.
const MAX_DEPTH: usize = 200;

fn mistaken_for(operator: &str) -> Option<&'static str> {
    Some(match operator {
        "+" => "-",
        "-" | "*" => "+",
        "/" => "%",
        "%" => "/",
        "<" => "<=",
        "<=" => "<",
        ">" => ">=",
        ">=" => ">",
        "==" => "!=",
        "!=" => "==",
        "&&" => "||",
        "||" => "&&",
        "&" | "^" => "|",
        "|" => "&",
        "<<" | "<<<" | ">>>" => ">>",
        ">>" => "<<",
        _ => return None,
    })
}

/// Whether `text` is a reset signal or its inverse, going by its name.
pub(crate) fn is_reset(text: &str) -> bool {
    let tokens = Cursor::names_in(text).map(str::to_lowercase);
    let is_reset_word = |it: &str| {
        let word = it.trim_end_matches('n').trim_start_matches(['a', 'n', 's', 'i']);
        ["rst", "reset"].contains(&word)
    };
    matches!(&Vec::from_iter(tokens)[..], [name] if name.split('_').any(is_reset_word))
}

/// One fault: `span` is replaced by `text`.
#[derive(Clone, Debug)]
pub(crate) struct Edit {
    pub(crate) span: Span,
    pub(crate) text: String,
    pub(crate) kind: FaultKind,
    pub(crate) line: usize,
    pub(crate) description: String,
}

/// Source text on one line, and no longer than a report can show.
pub(crate) fn quoted(text: &str) -> String {
    let line = Cursor::on_one_line(text);
    match line.char_indices().nth(60) {
        Some((end, _)) => format!("`{}…`", &line[..end]),
        None => format!("`{line}`"),
    }
}

/// Wrong values for a literal: one more and one less, in the same size and base.
fn neighbours(literal: &str) -> Option<Vec<String>> {
    let plain = literal.replace(['_', ' '], "").to_lowercase();
    let (size, based) = plain.split_once('\'').unwrap_or(("", &plain));
    if plain.starts_with('\'') && ["0", "1"].contains(&based) {
        return Some(vec![if based == "0" { "'1" } else { "'0" }.into()]);
    }
    let digits = based.trim_start_matches('s');
    let radix = [('b', 2), ('o', 8), ('d', 10), ('h', 16)].map(|(letter, radix)| {
        digits.strip_prefix(letter).filter(|_| plain.contains('\'')).map(|digits| (digits, radix))
    });
    let (digits, radix) = radix.into_iter().flatten().next().unwrap_or((digits, 10));
    let (value, bits) = (u128::from_str_radix(digits, radix).ok()?, size.parse().unwrap_or(31u32));
    let fitting = [value.checked_add(1), value.checked_sub(1)].into_iter().flatten();
    let prefix = &plain[..plain.len() - digits.len()];
    let written = |value: u128| match radix {
        2 => format!("{prefix}{value:b}"),
        8 => format!("{prefix}{value:o}"),
        10 => format!("{prefix}{value}"),
        _ => format!("{prefix}{value:x}"),
    };
    Some(fitting.filter(|it| it.checked_shr(bits).unwrap_or(0) == 0).map(written).collect())
}

/// Each method returns the span of what it parsed, or `None` if it does not know that syntax.
pub(crate) struct Expression<'a, 'c> {
    cursor: &'c mut Cursor<'a>,
    pub(crate) edits: Vec<Edit>,
    depth: usize,
}

impl<'a, 'c> Expression<'a, 'c> {
    pub(crate) fn new(cursor: &'c mut Cursor<'a>) -> Self {
        Self { cursor, edits: Vec::new(), depth: 0 }
    }

    fn edit(&mut self, at: Token, span: &Span, kind: FaultKind, text: String, change: &str) {
        let description = format!("{} {change}", quoted(self.cursor.text(span)));
        self.edits.push(Edit { span: span.clone(), text, kind, line: at.line, description });
    }

    pub(crate) fn stick_condition(&mut self, first: Token, span: &Span) {
        if !is_reset(self.cursor.text(span)) {
            self.edit(first, span, FaultKind::StuckBit, "1'b0".into(), "is stuck at false");
            self.edit(first, span, FaultKind::StuckBit, "1'b1".into(), "is stuck at true");
        }
    }

    pub(crate) fn conditional(&mut self) -> Option<Span> {
        self.depth += 1;
        (self.depth < MAX_DEPTH).then_some(())?;
        let (first, condition) = (self.cursor.look(0), self.binary(0)?);
        if self.cursor.eat("?") {
            self.stick_condition(first, &condition);
            self.conditional()?;
            self.cursor.expect(":")?;
            self.conditional()?;
        }
        self.depth -= 1;
        Some(self.cursor.span_from(first))
    }

    fn binary(&mut self, lowest: usize) -> Option<Span> {
        let (first, mut left) = (self.cursor.look(0), self.unary()?);
        loop {
            let operator = self.cursor.look(0);
            let level = PRECEDENCE.iter().position(|it| it.contains(&operator.text));
            let Some(level) = level.filter(|&level| level >= lowest) else { return Some(left) };
            self.cursor.advance();
            if operator.text == "inside" {
                self.cursor.skip_group();
            } else {
                let right = self.binary(level + 1)?;
                self.mutate_binary(operator, [left, right]);
            }
            left = self.cursor.span_from(first);
        }
    }

    fn mutate_binary(&mut self, operator: Token, [left, right]: [Span; 2]) {
        let (whole, [a, b]) =
            (left.start..right.end, [left, right].map(|it| self.cursor.text(&it)));
        if let Some(other) = mistaken_for(operator.text) {
            let change = format!("has `{other}` for `{}`", operator.text);
            self.edit(
                operator,
                &whole,
                FaultKind::Operator,
                format!("(({a}) {other} ({b}))"),
                &change,
            );
        }
        for (kept, lost) in
            [(a, b), (b, a)].into_iter().filter(|_| ["&&", "||"].contains(&operator.text))
        {
            let kind = if is_reset(lost) { FaultKind::MissingReset } else { FaultKind::Operator };
            self.edit(
                operator,
                &whole,
                kind,
                format!("(|({kept}))"),
                &format!("loses {}", quoted(lost)),
            );
        }
    }

    fn unary(&mut self) -> Option<Span> {
        let mut operators = Vec::new();
        while UNARY.contains(&self.cursor.peek()) {
            operators.push(self.cursor.advance());
        }
        let mut span = self.primary()?;
        for operator in operators.into_iter().rev() {
            let operand = self.cursor.text(&span);
            span.start = operator.start;
            let without = match operator.text {
                "!" => format!("(|({operand}))"),
                "~" | "-" => format!("({operand})"),
                _ => continue,
            };
            let change = format!("loses its `{}`", operator.text);
            self.edit(operator, &span, FaultKind::Operator, without, &change);
        }
        Some(span)
    }

    /// An operand, or the left side of an assignment.
    pub(crate) fn primary(&mut self) -> Option<Span> {
        let (first, own_edits) = (self.cursor.advance(), self.edits.len());
        match first.text {
            "(" => self.list(")")?,
            "{" => self.concatenation()?,
            _ if first.is_number() => self.mutate_literal(first),
            _ if first.is_name() => self.reference(first)?,
            _ => return None,
        }
        if self.cursor.eat("'(") {
            // What came before is the cast's size, which must stay constant.
            self.edits.truncate(own_edits);
            self.whole_operand(")")?;
        }
        Some(self.cursor.span_from(first))
    }

    /// An expression that is sized by its context alone, as that of a cast is.
    fn whole_operand(&mut self, close: &str) -> Option<()> {
        let (first, span) = (self.cursor.look(0), self.conditional()?);
        self.lose_sign(first, &span);
        self.cursor.expect(close)
    }

    pub(crate) fn lose_sign(&mut self, first: Token, span: &Span) {
        let text = self.cursor.text(span);
        let operand = text.strip_prefix("$signed").filter(|it| Cursor::is_one_group(it));
        if let Some(operand) = operand {
            let zero_extended = format!("$signed({{1'b0, {operand}}})");
            self.edit(first, span, FaultKind::Width, zero_extended, "is not sign-extended");
        }
    }

    fn mutate_literal(&mut self, literal: Token) {
        for other in neighbours(literal.text).unwrap_or_default() {
            let (span, change) = (literal.start..literal.end(), format!("is `{other}`"));
            self.edit(literal, &span, FaultKind::Constant, other, &change);
        }
    }

    fn list(&mut self, close: &str) -> Option<()> {
        while !self.cursor.eat(close) {
            self.conditional()?;
            self.cursor.eat(",");
        }
        Some(())
    }

    fn concatenation(&mut self) -> Option<()> {
        let own_edits = self.edits.len();
        self.conditional()?;
        if self.cursor.eat("{") {
            // That was a replication's count.
            self.edits.truncate(own_edits);
            self.list("}")?;
        }
        self.cursor.eat(",");
        self.list("}")
    }

    /// A name with its scopes, selects and arguments.
    fn reference(&mut self, name: Token) -> Option<()> {
        let own_edits = self.edits.len();
        loop {
            if self.cursor.eat("::") || self.cursor.eat(".") {
                // An index in a hierarchical name must stay constant.
                self.edits.truncate(own_edits);
                self.cursor.advance();
            } else if self.cursor.eat("[") {
                self.select()?;
            } else if self.cursor.eat("(") {
                self.list(")")?;
                if name.text.starts_with('$') && !name.text.ends_with("signed") {
                    self.edits.truncate(own_edits);
                }
            } else {
                return Some(());
            }
        }
    }

    /// The bounds of a range and the width of a part-select must stay constant.
    fn select(&mut self) -> Option<()> {
        let own_edits = self.edits.len();
        self.conditional()?;
        if self.cursor.peek() == ":" {
            self.edits.truncate(own_edits);
        }
        self.cursor.skip_to(&["]"]);
        self.cursor.expect("]")
    }
}
