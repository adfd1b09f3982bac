//! The lexer, and a cursor over its tokens.

use std::ops::Range;

/// Longest first.
const OPERATORS: [&str; 36] = [
    "<<<=", ">>>=", "<<<", ">>>", "===", "!==", "==?", "!=?", "<<=", ">>=", "<<", ">>", "<=", ">=",
    "==", "!=", "&&", "||", "**", "~&", "~|", "~^", "^~", "+:", "-:", "::", "++", "--", "+=", "-=",
    "*=", "|=", "&=", "^=", "'(", "'{",
];

/// A range of bytes in the source.
pub(crate) type Span = Range<usize>;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Token<'a> {
    pub(crate) text: &'a str,
    pub(crate) start: usize,
    /// Where it was before preprocessing.
    pub(crate) file: &'a str,
    pub(crate) line: usize,
}

impl Token<'_> {
    pub(crate) fn end(&self) -> usize {
        self.start + self.text.len()
    }

    pub(crate) fn is_name(&self) -> bool {
        self.text.starts_with(|it: char| it.is_ascii_alphabetic() || "_$\\".contains(it))
    }

    pub(crate) fn is_number(&self) -> bool {
        self.text.trim_start_matches('\'').starts_with(|it: char| it.is_ascii_alphanumeric())
            && !self.is_name()
    }
}

fn is_word(it: char) -> bool {
    it.is_ascii_alphanumeric() || "_$".contains(it)
}

/// The length of the start of `text` whose characters all satisfy `test`.
fn run_of(text: &str, test: impl Fn(char) -> bool) -> usize {
    text.find(|it| !test(it)).unwrap_or(text.len())
}

fn through(text: &str, end: &str) -> usize {
    text[1..].find(end).map_or(text.len(), |at| 1 + at + end.len())
}

/// A literal such as `12`, `'1` or `8'sh 7f`.
fn number_length(text: &str) -> usize {
    let size = run_of(text, |it| it.is_ascii_digit() || "_.".contains(it));
    let Some(based) = text[size..].strip_prefix('\'').filter(|it| it.starts_with(is_word)) else {
        return size;
    };
    let base = run_of(based, |it| "sS".contains(it));
    let has_base = based[base..].starts_with(|it| "bodhBODH".contains(it));
    let digits = based[base + usize::from(has_base)..].trim_start_matches(' ');
    text.len() - digits.len() + run_of(digits, |it| is_word(it) || has_base && it == '?')
}

fn string_length(text: &str) -> usize {
    let mut is_escaped = false;
    let ends = |(_, it): &(usize, char)| {
        let was_escaped = std::mem::replace(&mut is_escaped, false);
        is_escaped = *it == '\\' && !was_escaped;
        *it == '"' && !was_escaped
    };
    text.char_indices().skip(1).find(ends).map_or(text.len(), |(at, _)| at + 1)
}

/// The length of the white space, comment, attribute or directive that starts `text`, if one does.
fn blank_length(text: &str) -> Option<usize> {
    let is_attribute = text.strip_prefix("(*").is_some_and(|it| !it.trim_start().starts_with(')'));
    match text.chars().next()? {
        it if it.is_whitespace() => Some(it.len_utf8()),
        '/' if text.starts_with("/*") => Some(through(text, "*/")),
        '(' if is_attribute => Some(through(text, "*)")),
        it if it == '`' || text.starts_with("//") => Some(through(text, "\n")),
        _ => None,
    }
}

fn token_length(text: &str) -> usize {
    let operator = OPERATORS.iter().find(|it| text.starts_with(**it));
    match (operator, text.chars().next().unwrap_or_default()) {
        (Some(operator), _) => operator.len(),
        (_, '"') => string_length(text),
        (_, '\\') => through(text, " "),
        (_, '0'..='9' | '\'') => number_length(text).max(1),
        (_, it) if is_word(it) => run_of(text, is_word),
        (_, it) => it.len_utf8(),
    }
}

/// The line and the file of a directive such as `` `line 3 "a.sv" 0``.
fn line_directive(text: &str) -> Option<(usize, &str)> {
    let (line, rest) = text.strip_prefix("`line ")?.split_once(" \"")?;
    Some((line.parse().ok()?, rest.rsplit_once('"')?.0))
}

pub(crate) struct Cursor<'a> {
    source: &'a str,
    tokens: Vec<Token<'a>>,
    next: usize,
}

impl<'a> Cursor<'a> {
    pub(crate) fn new(source: &'a str) -> Self {
        let (mut tokens, mut start, mut line, mut file) = (Vec::new(), 0, 1, "");
        while start < source.len() {
            let blank = blank_length(&source[start..]);
            let text = &source[start..][..blank.unwrap_or_else(|| token_length(&source[start..]))];
            tokens.extend(blank.is_none().then_some(Token { text, start, file, line }));
            (line, file) =
                line_directive(text).unwrap_or((line + text.matches('\n').count(), file));
            start += text.len();
        }
        Self { source, tokens, next: 0 }
    }

    pub(crate) fn is_at_end(&self) -> bool {
        self.next >= self.tokens.len()
    }

    /// The token `ahead` of the next. Beyond either end, it is empty.
    pub(crate) fn look(&self, ahead: isize) -> Token<'a> {
        let token = self.next.checked_add_signed(ahead).and_then(|at| self.tokens.get(at));
        token.copied().unwrap_or(Token { start: self.source.len(), ..Token::default() })
    }

    pub(crate) fn peek(&self) -> &'a str {
        self.look(0).text
    }

    pub(crate) fn advance(&mut self) -> Token<'a> {
        let token = self.look(0);
        self.next = self.tokens.len().min(self.next + 1);
        token
    }

    /// Takes the next token if it is `text`.
    pub(crate) fn eat(&mut self, text: &str) -> bool {
        self.peek() == text && !self.advance().text.is_empty()
    }

    pub(crate) fn expect(&mut self, text: &str) -> Option<()> {
        self.eat(text).then_some(())
    }

    pub(crate) fn position(&self) -> usize {
        self.next
    }

    pub(crate) fn rewind(&mut self, position: usize) {
        self.next = position;
    }

    /// The tokens from `position` up to the next.
    pub(crate) fn since(&self, position: usize) -> &[Token<'a>] {
        &self.tokens[position..self.next]
    }

    /// From the start of `first` to the end of the last token that was taken.
    pub(crate) fn span_from(&self, first: Token) -> Span {
        first.start..self.look(-1).end()
    }

    pub(crate) fn text(&self, span: &Span) -> &'a str {
        &self.source[span.clone()]
    }

    /// Takes one token, or a whole bracket.
    pub(crate) fn skip_group(&mut self) {
        let mut depth = 0;
        loop {
            depth += match self.advance().text {
                "(" | "[" | "{" | "'(" | "'{" => 1,
                ")" | "]" | "}" => -1,
                _ => 0,
            };
            if depth <= 0 || self.is_at_end() {
                return;
            }
        }
    }

    /// Stops before the first of `ends` that is in no bracket.
    pub(crate) fn skip_to(&mut self, ends: &[&str]) {
        while !self.is_at_end() && !ends.contains(&self.peek()) {
            self.skip_group();
        }
    }

    pub(crate) fn skip_past(&mut self, end: &str) {
        self.skip_to(&[end]);
        self.advance();
    }
}

/// Questions about a piece of source.
impl Cursor<'_> {
    pub(crate) fn names_in(text: &str) -> impl Iterator<Item = &str> {
        Cursor::new(text).tokens.into_iter().filter(Token::is_name).map(|token| token.text)
    }

    pub(crate) fn is_one_group(text: &str) -> bool {
        let mut cursor = Cursor::new(text);
        cursor.skip_group();
        cursor.is_at_end()
    }

    /// Without comments, directives and line breaks.
    pub(crate) fn on_one_line(text: &str) -> String {
        let (mut line, mut end) = (String::new(), None);
        for token in Cursor::new(text).tokens {
            line.extend(end.filter(|&end| end < token.start).map(|_| ' '));
            line += token.text;
            end = Some(token.end());
        }
        line
    }
}
