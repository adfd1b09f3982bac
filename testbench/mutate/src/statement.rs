//! Walks modules, packages and their statements, and finds the sites that can be mutated.
//!
//! Parameters, loop headers, case labels, initial blocks and assertions are left alone.

use std::collections::{BTreeMap, BTreeSet};

use crate::expression::{Expression, is_reset};
use crate::mutant::{Role, Site};
use crate::tokens::{Cursor, Span};

const MAX_DEPTH: usize = 200;

/// Where a statement stands.
#[derive(Clone, Copy, Default)]
struct Context<'a> {
    function: Option<&'a str>,
    /// Under an `if` that tests a reset.
    is_in_reset: bool,
    /// In code that is not mutated.
    is_exempt: bool,
    depth: usize,
}

struct Walker<'a> {
    cursor: Cursor<'a>,
    /// Each with the function that it is in.
    sites: Vec<(Site, Option<&'a str>)>,
    /// The names that each function's body has.
    functions: BTreeMap<&'a str, BTreeSet<&'a str>>,
    /// The names in parameters' values, whose functions must stay constant.
    constant_names: BTreeSet<&'a str>,
}

pub(crate) fn sites(source: &str) -> Vec<Site> {
    let mut walker = Walker {
        cursor: Cursor::new(source),
        sites: Vec::new(),
        functions: BTreeMap::new(),
        constant_names: BTreeSet::new(),
    };
    while !walker.cursor.is_at_end() {
        walker.item();
    }
    let Walker { sites, mut functions, mut constant_names, .. } = walker;
    while let Some(called) = constant_names.iter().find_map(|name| functions.remove(name)) {
        constant_names.extend(called);
    }
    let is_variable =
        |function: &Option<&str>| function.is_none_or(|it| !constant_names.contains(it));
    sites.into_iter().filter(|(_, function)| is_variable(function)).map(|(site, _)| site).collect()
}

impl<'a> Walker<'a> {
    fn names_since(&self, start: usize) -> BTreeSet<&'a str> {
        self.cursor.since(start).iter().filter(|it| it.is_name()).map(|it| it.text).collect()
    }

    /// One step outside procedures.
    fn item(&mut self) {
        let (start, plain) = (self.cursor.position(), Context::default());
        match self.cursor.advance().text {
            "assign" => while self.assignment(plain).is_some() && self.cursor.eat(",") {},
            "wire" => self.net_declaration(),
            "always" | "always_ff" | "always_comb" | "always_latch" => self.statement(plain),
            "initial" | "final" => self.statement(Context { is_exempt: true, ..plain }),
            "function" => self.function("endfunction"),
            "task" => self.function("endtask"),
            "parameter" | "localparam" | "#" => {
                match self.cursor.peek() {
                    "(" => self.cursor.skip_group(),
                    _ => self.cursor.skip_to(&[";", ")"]),
                }
                self.constant_names.extend(self.names_since(start));
            }
            "import" | "export" | "assert" | "assume" | "cover" | "modport" => {
                self.cursor.skip_past(";");
            }
            "." if ["(", ","].contains(&self.cursor.look(-2).text) => self.port_connection(),
            _ => {}
        }
    }

    /// `wire [3:0] a = x, b = y;`. A port's declaration ends at a direction or at its bracket.
    fn net_declaration(&mut self) {
        loop {
            self.cursor.skip_to(&["=", ";", ")", "input", "output", "inout"]);
            if self.cursor.peek() != "=" {
                return;
            }
            let equals = self.cursor.position();
            self.cursor.rewind(equals - 1);
            if self.assignment(Context::default()).is_none() {
                self.cursor.rewind(equals + 1);
            }
        }
    }

    /// Only an expression with an operator is surely on an input, and so may be changed.
    fn port_connection(&mut self) {
        self.cursor.advance();
        let start = self.cursor.position();
        let is_named = self.cursor.eat("(");
        let is_plain = |text: &str| {
            text.starts_with('{') || !text.contains(['&', '|', '!', '~', '?', '=', '<'])
        };
        if is_named && self.site(Role::Value, Context::default(), &[")"]).is_some() {
            self.sites.pop_if(|(site, _)| is_plain(self.cursor.text(&site.span)));
        }
        self.cursor.rewind(start);
    }

    fn function(&mut self, end: &str) {
        self.cursor.skip_to(&["(", ";"]);
        let (name, start) = (self.cursor.look(-1).text, self.cursor.position());
        self.cursor.skip_past(";");
        while !self.cursor.is_at_end() && !self.cursor.eat(end) {
            self.statement(Context { function: Some(name), ..Context::default() });
        }
        let names = self.names_since(start);
        self.functions.entry(name).or_default().extend(names);
    }

    /// Always takes a token, if there is one.
    fn statement(&mut self, context: Context<'a>) {
        let context = Context { depth: context.depth + 1, ..context };
        let (start, exempt) = (self.cursor.position(), Context { is_exempt: true, ..context });
        match self.cursor.advance().text {
            _ if context.depth > MAX_DEPTH => {}
            "" | ";" => {}
            "begin" => self.block(context),
            "if" => self.branch(context),
            "case" | "casez" | "casex" => self.case(context),
            "unique" | "unique0" | "priority" => self.statement(context),
            "for" | "foreach" | "repeat" | "@" | "#" => {
                self.cursor.skip_group();
                self.statement(context);
            }
            // A fault in one of these could keep it from ending.
            "do" | "forever" => self.statement(exempt),
            "while" | "assert" | "assume" | "cover" => {
                self.cursor.skip_to(&["("]);
                self.cursor.skip_group();
                if self.cursor.peek() != "else" {
                    self.statement(exempt);
                }
                if self.cursor.since(start)[0].text != "while" && self.cursor.eat("else") {
                    self.statement(exempt);
                }
            }
            "return" => {
                self.site(Role::Value, context, &[";"]);
                self.cursor.skip_past(";");
            }
            _ if self.cursor.eat(":") => self.statement(context),
            _ => {
                self.cursor.rewind(start);
                self.assignment(context);
                self.cursor.rewind(start);
                self.cursor.skip_past(";");
            }
        }
    }

    fn block(&mut self, context: Context<'a>) {
        self.skip_label();
        while !self.cursor.is_at_end() && !self.cursor.eat("end") {
            self.statement(context);
        }
        self.skip_label();
    }

    fn skip_label(&mut self) {
        if self.cursor.eat(":") {
            self.cursor.advance();
        }
    }

    /// A bracketed expression, whose span is returned whether or not it is understood.
    fn bracketed(&mut self, role: Role, context: Context<'a>) -> Span {
        let (start, first) = (self.cursor.position(), self.cursor.advance());
        self.site(role, context, &[")"]);
        self.cursor.rewind(start);
        self.cursor.skip_group();
        first.start..self.cursor.look(-1).end().max(first.start)
    }

    fn branch(&mut self, context: Context<'a>) {
        let condition = self.bracketed(Role::Condition, context);
        let is_in_reset = context.is_in_reset || is_reset(self.cursor.text(&condition));
        self.statement(Context { is_in_reset, ..context });
        if self.cursor.eat("else") {
            self.statement(context);
        }
    }

    fn case(&mut self, context: Context<'a>) {
        self.bracketed(Role::Value, context);
        while !self.cursor.is_at_end() && !self.cursor.eat("endcase") {
            if !self.cursor.eat("default") {
                self.cursor.skip_to(&[":"]);
            }
            self.cursor.eat(":");
            self.statement(context);
        }
    }

    /// `target = value` or `target <= value`. It stops before the `;` or `,` that follows.
    fn assignment(&mut self, context: Context<'a>) -> Option<()> {
        let target = Expression::new(&mut self.cursor).primary()?;
        let is_nonblocking = self.cursor.eat("<=");
        (is_nonblocking || self.cursor.eat("=")).then_some(())?;
        if self.cursor.eat("#") {
            self.cursor.skip_group();
        }
        let role = Role::Assignment { target, is_reset: is_nonblocking && context.is_in_reset };
        self.site(role, context, &[";", ","])
    }

    /// The expression that comes next, if one of `ends` follows it.
    fn site(&mut self, role: Role, context: Context<'a>, ends: &[&str]) -> Option<()> {
        let first = self.cursor.look(0);
        let mut expression = Expression::new(&mut self.cursor);
        let span = expression.conditional()?;
        match role {
            Role::Condition => expression.stick_condition(first, &span),
            Role::Assignment { .. } => expression.lose_sign(first, &span),
            Role::Value => {}
        }
        let (edits, next) = (expression.edits, self.cursor.look(0));
        ends.contains(&next.text).then_some(())?;
        let (file, lines) = (first.file.into(), first.line..=next.line);
        let site = Site { file, lines, span, end: next.end(), role, edits };
        self.sites.extend((!context.is_exempt).then_some((site, context.function)));
        Some(())
    }
}
