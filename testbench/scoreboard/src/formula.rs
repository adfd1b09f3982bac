//! Whole-number formulas in a port map or a block file, such as `clog2(fft_size) + 1`.

use std::collections::BTreeMap;

use anyhow::{Context, Result, bail, ensure};
use bittrue_files::suggestion;

/// The operators, from the weakest binding to the strongest, as in Verilog.
const OPERATORS: [&[&str]; 4] = [&["=="], &["<<", ">>"], &["+", "-"], &["*", "/", "%"]];
const FUNCTION: &str = "clog2";
const MAX_TOKENS: usize = 200;

fn is_word(it: char) -> bool {
    it.is_alphanumeric() || it == '_'
}

fn tokens(text: &str) -> Vec<&str> {
    let (mut rest, mut tokens) = (text.trim(), Vec::new());
    while let Some(first) = rest.chars().next() {
        let operator = OPERATORS.iter().copied().flatten().find(|it| rest.starts_with(**it));
        let word = rest.find(|it| !is_word(it)).unwrap_or(rest.len());
        let (token, after) =
            rest.split_at(operator.map_or(word.max(first.len_utf8()), |it| it.len()));
        tokens.push(token);
        rest = after.trim_start();
    }
    tokens
}

/// The constants that a formula names, in lower case.
pub(crate) fn names(text: &str) -> Vec<String> {
    let names = tokens(text).into_iter().filter(|it| it.starts_with(|it: char| it.is_alphabetic()));
    names.map(str::to_lowercase).filter(|name| name != FUNCTION).collect()
}

/// The value of a formula of whole numbers and `constants`. Division rounds down.
pub fn evaluate(text: &str, constants: &BTreeMap<String, i64>) -> Result<i64> {
    let tokens = tokens(text);
    ensure!(tokens.len() <= MAX_TOKENS, "the formula is too long");
    let mut parser = Parser { tokens: &tokens, constants };
    let value = parser.operation(0)?;
    ensure!(
        parser.tokens.is_empty(),
        "{text:?} is no formula: {} is out of place",
        parser.tokens[0]
    );
    Ok(value)
}

struct Parser<'a> {
    tokens: &'a [&'a str],
    constants: &'a BTreeMap<String, i64>,
}

impl Parser<'_> {
    fn operation(&mut self, level: usize) -> Result<i64> {
        let Some(operators) = OPERATORS.get(level) else { return self.operand() };
        let mut left = self.operation(level + 1)?;
        while let Some(&operator) = self.tokens.first().filter(|it| operators.contains(it)) {
            self.tokens = &self.tokens[1..];
            let right = self.operation(level + 1)?;
            let power = u32::try_from(right).ok().and_then(|it| 2i64.checked_pow(it));
            let result = match operator {
                "==" => Some((left == right).into()),
                "<<" => power.and_then(|it| left.checked_mul(it)),
                ">>" => power.map(|it| left.div_euclid(it)),
                "+" => left.checked_add(right),
                "-" => left.checked_sub(right),
                "*" => left.checked_mul(right),
                "/" => left.checked_div_euclid(right),
                _ => left.checked_rem_euclid(right),
            };
            left = result.with_context(|| format!("{left} {operator} {right} has no value"))?;
        }
        Ok(left)
    }

    fn operand(&mut self) -> Result<i64> {
        let token =
            self.tokens.split_off_first().context("a formula ends too early")?.to_lowercase();
        Ok(match token.as_str() {
            "-" => self.operand()?.wrapping_neg(),
            FUNCTION => (self.operand()?.max(1) as u64).next_power_of_two().ilog2().into(),
            "(" => {
                let value = self.operation(0)?;
                ensure!(self.tokens.split_off_first() == Some(&")"), "a bracket is not closed");
                value
            }
            name if name.starts_with(char::is_alphabetic) => {
                *self.constants.get(name).with_context(|| {
                    let names = Vec::from_iter(self.constants.keys().map(String::as_str));
                    format!(
                        "there is no constant {name:?}; {}",
                        suggestion(name, "constants", &names)
                    )
                })?
            }
            number => match number
                .strip_prefix("0x")
                .map_or(number.parse(), |it| i64::from_str_radix(it, 16))
            {
                Ok(value) => value,
                Err(_) => bail!("{number} is no whole number or constant"),
            },
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formulas_have_verilogs_precedence_and_never_panic() {
        let constants = &BTreeMap::from([("k".to_string(), 40)]);
        for (text, value) in [
            ("K + 2 * 3", 46),
            ("1 << k / 8 - 1", 16),
            ("clog2(k) + 0x10", 22),
            ("-(k % 7)", -5),
            ("k == 40", 1),
        ] {
            assert_eq!(evaluate(text, constants).unwrap(), value, "{text}");
        }
        for text in ["", "k k", "(k", "k / 0", "1 << 63", "q", "1.5", "k +", "é"] {
            assert!(evaluate(text, constants).is_err(), "{text}");
        }
        assert_eq!(names("clog2(N_prb) - 0x1f"), ["n_prb"]);
    }
}
