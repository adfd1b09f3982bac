//! The ports of a module or a waveform, and the expressions that name their bits.

use anyhow::{Context, Result, bail, ensure};
use bittrue_fixtures::suggestion;

/// A port, a variable of a waveform, or a column of a table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Port {
    /// Its name, without a range.
    pub name: String,
    /// Its bits.
    pub width: usize,
    /// The numbers of its highest and its lowest bit, as declared.
    pub range: Option<(i64, i64)>,
    /// Whether its width is only that of the values seen, so that it has zeros above.
    pub is_elastic: bool,
}

impl Port {
    /// From a name that may end in a range, such as `data[7:0]`, `data [3]` or `data(3)`. Without a
    /// `width` it is the range's, or else elastic.
    pub fn declared(text: &str, width: Option<usize>) -> Self {
        let span = |(left, right): (i64, i64)| left.abs_diff(right) as usize + 1;
        // After the name of a word of a memory, `[3]` is no range.
        let ranged =
            split_range(text).filter(|&(_, range)| width.is_none_or(|it| it == span(range)));
        let (name, range) = ranged.map_or((text, None), |(name, range)| (name, Some(range)));
        let width = width.or(range.map(span));
        let name = name.trim_start_matches('\\').replace(' ', "");
        Self { name, width: width.unwrap_or(1), range, is_elastic: width.is_none() }
    }

    /// The declared number of each bit, the lowest first.
    fn numbers(&self, least_width: usize) -> impl Iterator<Item = i64> {
        let (left, right) = self.range.unwrap_or_default();
        let width = if self.is_elastic { self.width.max(least_width) } else { self.width };
        (0..width as i64).map(move |n| if left < right { right - n } else { right + n })
    }
}

fn split_range(text: &str) -> Option<(&str, (i64, i64))> {
    let (name, range) = text.trim().strip_suffix([']', ')'])?.rsplit_once(['[', '('])?;
    let (left, right) = range.split_once(':').or(range.split_once("..")).unwrap_or((range, range));
    let number = |text: &str| text.trim().parse::<i16>().ok().map(i64::from);
    Some((name.trim(), (number(left)?, number(right)?)))
}

/// One bit of a wire.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bit {
    /// A port's number, and the place in it, from its lowest bit.
    Of(usize, usize),
    /// A constant.
    Fixed(bool),
}

/// What an expression names.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Wire {
    /// The lowest first.
    pub bits: Vec<Bit>,
    /// Whether each is inverted.
    pub is_inverted: bool,
}

impl Wire {
    /// Its value, given each port's bits; `None` if one is X or Z. It has at most 64.
    pub fn read(&self, level: &impl Fn(usize, usize) -> Option<bool>) -> Option<u64> {
        self.bits.iter().rev().try_fold(0, |value, &bit| {
            let bit = match bit {
                Bit::Of(port, place) => level(port, place)?,
                Bit::Fixed(bit) => bit,
            };
            Some(value << 1 | u64::from(bit != self.is_inverted))
        })
    }
}

/// Which of the equal parts of each port is meant: its number, and how many there are.
pub(crate) type Lane = (usize, usize);

/// The ports that a port map may name.
#[derive(Clone, Debug, Default)]
pub struct Ports(pub Vec<Port>);

impl Ports {
    /// The ports that `name` means: one, or one for each piece of a vector. Letter case counts only
    /// where it must.
    fn named(&self, name: &str) -> Vec<usize> {
        let name = &name.replace(' ', "");
        let all = |fits: &dyn Fn(&str) -> bool| -> Vec<_> {
            (0..self.0.len()).filter(|&port| fits(&self.0[port].name)).collect()
        };
        let exact = all(&|own| own == name);
        if exact.is_empty() { all(&|own| own.eq_ignore_ascii_case(name)) } else { exact }
    }

    /// Whether every name in an expression is a port.
    pub fn has(&self, expression: &str) -> bool {
        terms(expression).all(|term| {
            matches!(term, "0" | "1")
                || [term, base_name(term)]
                    .iter()
                    .any(|name| !self.named(name).is_empty() || !self.elements(name).is_empty())
        })
    }

    /// A wire of one bit.
    pub(crate) fn flag(&self, expression: &str) -> Result<Wire> {
        let wire = self.wire(expression, (0, 1), 1)?;
        ensure!(
            wire.bits.len() == 1,
            "{expression} has {} bits, but must have one",
            wire.bits.len()
        );
        Ok(wire)
    }

    /// The same for a `key` of the map that may be absent.
    pub(crate) fn optional_flag(&self, key: &str, text: &Option<String>) -> Result<Option<Wire>> {
        text.as_ref().map(|text| self.flag(text)).transpose().context(key.to_string())
    }

    /// The elements of the unpacked array `name`, the lowest first.
    fn elements(&self, name: &str) -> Vec<usize> {
        (0..).map_while(|index| self.named(&format!("{name}[{index}]")).pop()).collect()
    }

    /// `name`, `name[7:0]`, `name[3]` or `{high, low}`, perhaps after `!`. An elastic port is taken
    /// to have at least `lane_width` bits in each lane.
    pub(crate) fn wire(&self, expression: &str, lane: Lane, lane_width: usize) -> Result<Wire> {
        let terms: Vec<_> = terms(expression).collect();
        let least_width = if terms.len() == 1 { lane_width * lane.1 } else { 1 };
        let mut bits = Vec::new();
        for term in terms.into_iter().rev() {
            bits.extend(self.term(term, lane, least_width)?);
        }
        Ok(Wire { bits, is_inverted: expression.trim().starts_with(['!', '~']) })
    }

    fn term(&self, term: &str, (lane, lanes): Lane, least_width: usize) -> Result<Vec<Bit>> {
        if let "0" | "1" = term {
            return Ok(vec![Bit::Fixed(term == "1")]);
        }
        let slice = split_range(term).filter(|_| self.named(term).is_empty());
        let name = slice.map_or(term, |(name, _)| name);
        let reach = slice.map_or(least_width, |(_, (left, right))| {
            (left.max(right).max(0) as usize + 1) * lanes
        });
        let mut numbered = Vec::new();
        for port in self.named(name) {
            let numbers = self.0[port].numbers(reach).enumerate();
            numbered.extend(numbers.map(|(place, number)| (number, Bit::Of(port, place))));
        }
        if numbered.is_empty() && slice.is_none() {
            let bits = |port: usize| (0..self.0[port].width).map(move |place| Bit::Of(port, place));
            numbered.extend((0..).zip(self.elements(name).into_iter().flat_map(bits)));
        }
        if numbered.is_empty() {
            let names: Vec<_> = self.0.iter().map(|port| port.name.as_str()).take(60).collect();
            bail!("there is no port {name:?}; {}", suggestion(name, "ports", &names));
        }
        if self.named(name).len() > 1 {
            numbered.sort_by_key(|&(number, _)| number);
            let is_whole = numbered.windows(2).all(|pair| pair[0].0 + 1 == pair[1].0);
            ensure!(
                is_whole,
                "several ports are called {name}, and they are not the pieces of one vector"
            );
        }
        let width = numbered.len() / lanes;
        ensure!(
            width * lanes == numbered.len(),
            "the {} bits of {name} are not {lanes} equal lanes",
            numbered.len()
        );
        // A slice is numbered as in the lowest lane.
        let place = |wanted: i64| {
            let place = numbered[..width].iter().position(|&(number, _)| number == wanted);
            let within = if lanes > 1 { "a lane of " } else { "" };
            place.with_context(|| format!("{within}{name} has {width} bits, and no bit {wanted}"))
        };
        let (high, low) = match slice {
            Some((_, (left, right))) => (place(left)?, place(right)?),
            None => (width - 1, 0),
        };
        let places = (0..=high.abs_diff(low)).map(|n| if high < low { low - n } else { low + n });
        Ok(places.map(|place| numbered[lane * width + place].1).collect())
    }
}

pub(crate) fn terms(expression: &str) -> impl Iterator<Item = &str> {
    let inner =
        expression.trim().trim_start_matches(['-', '!', '~', '{', ' ']).trim_end_matches('}');
    inner.split(',').map(str::trim)
}

pub(crate) fn base_name(term: &str) -> &str {
    split_range(term).map_or(term, |(name, _)| name)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ports() -> Ports {
        let declared = [("a [11:4]", 8), ("up[0:3]", 4), ("b[1]", 1), ("b[0]", 1), ("word[2]", 4)];
        Ports(declared.map(|(name, width)| Port::declared(name, Some(width))).into())
    }

    #[test]
    fn expressions_name_the_bits_that_verilog_would() {
        let levels = [0b1011_0010, 0b0011, 1, 0, 0b0110];
        let read = |text, lane| {
            let wire = ports().wire(text, lane, 1).unwrap();
            wire.read(&|port, place| Some(levels[port] >> place & 1 == 1)).unwrap()
        };
        for (text, value) in [
            ("a", 0b1011_0010),
            ("A[7:4]", 0b0010),
            ("a[4:7]", 0b0100),
            ("up[1:2]", 0b01),
            ("b", 0b10),
            ("!{b[1], word[2], 1}", 0b01_0010),
            ("word[2][2:0]", 0b110),
        ] {
            assert_eq!(read(text, (0, 1)), value, "{text}");
        }
        assert_eq!([read("a", (1, 2)), read("a[7:5]", (1, 2))], [0b1011, 0b101]);
    }

    #[test]
    fn a_bit_that_is_not_there_is_refused() {
        for (text, lanes) in [("a[3]", 1), ("a[8]", 2), ("a", 3), ("c", 1), ("", 1), ("a[", 1)] {
            assert!(ports().wire(text, (0, lanes), 1).is_err(), "{text}");
        }
    }
}
