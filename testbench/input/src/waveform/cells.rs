//! The values in a dump's cells, as `$fdisplay`, a logic analyser or a spreadsheet writes them.

use clap::ValueEnum;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Radix {
    Bin,
    Oct,
    Dec,
    Hex,
}

impl Radix {
    /// From the Radix line of a Vivado ILA.
    pub(super) fn named(name: &str) -> Option<Self> {
        match name.to_lowercase().rsplit(' ').next()? {
            "binary" => Some(Self::Bin),
            "octal" => Some(Self::Oct),
            "signed" | "unsigned" => Some(Self::Dec),
            "hex" => Some(Self::Hex),
            _ => None,
        }
    }
}

fn is_unknown(digit: u8) -> bool {
    matches!(digit.to_ascii_lowercase(), b'x' | b'z' | b'u' | b'w' | b'?')
}

/// The radix that a cell names, as in `8'h1f` or `1Fh`, and its digits.
fn marked(cell: &str) -> Option<(Radix, &str)> {
    if let Some((_, rest)) = cell.split_once('\'') {
        let (mark, digits) = rest.trim_start_matches(['s', 'S']).split_at_checked(1)?;
        let marks = [("b", Radix::Bin), ("o", Radix::Oct), ("d", Radix::Dec), ("h", Radix::Hex)];
        return Some((marks.iter().find(|(known, _)| mark.eq_ignore_ascii_case(known))?.1, digits));
    }
    cell.strip_suffix(['h', 'H'])
        .filter(|digits| !digits.is_empty())
        .map(|digits| (Radix::Hex, digits))
}

/// A whole number in decimal, perhaps as a spreadsheet or NumPy writes it: `-3`, `3,0`, `3.0e+00`.
fn decimal(cell: &str) -> Option<i128> {
    let whole = |value: &f64| value.fract() == 0.0 && value.abs() < 2f64.powi(53);
    let float = || cell.replace(',', ".").replace('\u{2212}', "-").parse().ok().filter(whole);
    cell.parse().ok().or_else(|| float().map(|value| value as i128))
}

/// Whether it could be a value or a time.
pub(super) fn is_value(cell: &str) -> bool {
    let is_digit = |byte: u8| byte.is_ascii_hexdigit() || is_unknown(byte) || byte == b'_';
    let number = cell.trim_end_matches(['f', 'p', 'n', 'u', 'm', 's', ' ']).replace(',', ".");
    marked(cell).map_or(cell, |(_, digits)| digits).bytes().all(is_digit)
        || decimal(cell).is_some()
        || number.parse::<f64>().is_ok()
}

/// How a column's cells are written.
#[derive(Clone, Copy)]
pub(super) struct Notation {
    pub(super) radix: Radix,
    /// Whether all start with `0x` or `0b`. Otherwise `0x1` has an X in it, and `0b1` is hex.
    is_prefixed: bool,
}

/// Writes a cell's bits, the highest first, without leading zeros; or 64 of them for a negative
/// number, which is told by `true`. An empty cell is X. `None` if it is no whole number.
pub(super) fn read_bits(
    cell: &str,
    Notation { radix, is_prefixed }: Notation,
    bits: &mut Vec<u8>,
) -> Option<bool> {
    bits.clear();
    let cell = if is_prefixed { cell.get(2..).unwrap_or_default() } else { cell };
    let (radix, digits) = marked(cell).unwrap_or((radix, cell));
    let width = match radix {
        _ if digits.bytes().all(is_unknown) || digits.eq_ignore_ascii_case("nan") => {
            bits.push(b'x');
            return Some(false);
        }
        Radix::Dec => {
            let value = decimal(digits).filter(|&value| value >= i64::MIN.into())?;
            let length = if value < 0 { 64 } else { (128 - value.leading_zeros()).max(1) };
            bits.extend((0..length).rev().map(|place| b'0' + (value >> place & 1) as u8));
            return Some(value < 0);
        }
        Radix::Bin => 1,
        Radix::Oct => 3,
        Radix::Hex => 4,
    };
    for digit in digits.bytes().filter(|&digit| digit != b'_') {
        let value =
            if is_unknown(digit) { None } else { Some(char::from(digit).to_digit(1 << width)?) };
        bits.extend(
            (0..width)
                .rev()
                .map(|place| value.map_or(b'x', |value| b'0' + (value >> place & 1) as u8)),
        );
    }
    let zeros = bits.iter().take_while(|&&bit| bit == b'0').count();
    // An X that leads would spread to the bits above it.
    let spare = usize::from(bits.get(zeros).is_none_or(|&bit| bit == b'x'));
    bits.drain(..zeros.saturating_sub(spare));
    Some(false)
}

/// What a column's cells show of their radix.
#[derive(Clone, Default)]
pub(super) struct Evidence {
    has_letters: bool,
    has_sign_or_point: bool,
    has_high_digits: bool,
    has_leading_zeros: bool,
    longest: usize,
    cells: usize,
    /// The numbers of cells that start with `0x`, and with `0b`.
    prefixed: [usize; 2],
}

impl Evidence {
    pub(super) fn add(&mut self, cell: &str) {
        if marked(cell).is_none() && !cell.bytes().all(is_unknown) {
            self.cells += 1;
            if let [b'0', mark, digits @ ..] = cell.as_bytes()
                && !digits.is_empty()
            {
                let is_bit = |&digit: &u8| b"01_".contains(&digit) || is_unknown(digit);
                self.prefixed[0] += usize::from(mark.eq_ignore_ascii_case(&b'x'));
                self.prefixed[1] +=
                    usize::from(mark.eq_ignore_ascii_case(&b'b') && digits.iter().all(is_bit));
            }
            self.has_sign_or_point |= cell.contains(['-', '+', '.', ',', '\u{2212}']);
            self.has_letters |=
                cell.bytes().any(|byte| matches!(byte.to_ascii_lowercase(), b'a'..=b'f'));
            self.has_high_digits |= cell.bytes().any(|byte| matches!(byte, b'2'..=b'9'));
            self.has_leading_zeros |= cell.len() > 1 && cell.starts_with('0');
            self.longest = self.longest.max(cell.len());
        }
    }

    /// `stated` is the radix that the file or the user gives, and `width` the bits that the name does.
    pub(super) fn notation(&self, stated: Option<Radix>, width: Option<usize>) -> Notation {
        let prefixes = self.prefixed.iter().zip([Radix::Hex, Radix::Bin]);
        // In hex, b is a digit.
        let mut prefixes = prefixes.filter(|it| it.1 == Radix::Hex || stated != Some(Radix::Hex));
        match prefixes.find(|&(&count, _)| count > 0 && count == self.cells) {
            Some((_, radix)) => Notation { radix, is_prefixed: true },
            None => {
                Notation { radix: stated.unwrap_or_else(|| self.radix(width)), is_prefixed: false }
            }
        }
    }

    fn radix(&self, width: Option<usize>) -> Radix {
        let fills_width =
            width.map_or(self.has_leading_zeros && self.longest > 2, |width| width == self.longest);
        match self {
            Self { has_sign_or_point: true, .. } => Radix::Dec,
            Self { has_letters: true, .. } => Radix::Hex,
            Self { has_high_digits: false, .. } if fills_width => Radix::Bin,
            Self { has_leading_zeros: true, .. } => Radix::Hex,
            _ => Radix::Dec,
        }
    }
}
