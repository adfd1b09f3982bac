//! The combinational cells of Yosys.

use super::{Blaster, unsupported};
use crate::Result;
use crate::aig::{Aig, Lit};
use crate::circuit::{Call, Leaf};
use crate::netlist::{Bit, Cell};
use crate::words::{inverted, resized};

/// Cells that choose among their operands, where an X stands for a choice that is out of range.
const SELECTORS: [&str; 4] = ["$mux", "$pmux", "$bmux", "$shiftx"];

fn has_x(cell: &Cell) -> bool {
    ["A", "B"].iter().any(|port| cell.port(port).iter().any(|bit| bit.is_x()))
}

impl Blaster<'_> {
    /// Bit `n` of a bitwise cell. Bit by bit, a vector may feed its own higher bits without a loop.
    pub(super) fn bitwise(&mut self, cell: &Cell, n: usize) -> Result<Option<Lit>> {
        let signed = cell.flag("A_SIGNED") && (cell.port("B").is_empty() || cell.flag("B_SIGNED"));
        let mut operand = |port, n| {
            let bits = cell.port(port);
            let bit = bits.get(n).or(bits.last().filter(|_| signed));
            self.bit(bit.copied().unwrap_or(Bit::Constant('0')))
        };
        let kind = cell.kind.as_str();
        let select = match kind {
            "$buf" | "$pos" => return operand("A", n).map(Some),
            "$not" => return Ok(Some(!operand("A", n)?)),
            "$and" | "$or" | "$xor" | "$xnor" => Lit::FALSE,
            "$mux" if !has_x(cell) => operand("S", 0)?,
            "$bwmux" => operand("S", n)?,
            _ => return Ok(None),
        };
        if kind.ends_with("mux") && select.node() == 0 {
            return operand(if select == Lit::TRUE { "B" } else { "A" }, n).map(Some);
        }
        let (a, b) = (operand("A", n)?, operand("B", n)?);
        let logic = &mut self.circuit.logic;
        Ok(Some(match kind {
            "$and" => logic.and(a, b),
            "$or" => logic.or(a, b),
            "$xor" => logic.xor(a, b),
            "$xnor" => !logic.xor(a, b),
            _ => logic.mux(select, b, a),
        }))
    }

    /// The whole output of any other cell. Where it is X, it is a call of `key` on the cell's inputs.
    pub(super) fn operator(&mut self, cell: &Cell, key: String) -> Result<Vec<Lit>> {
        let width = cell.port("Y").len();
        let selects = SELECTORS.contains(&cell.kind.as_str());
        // A selector's X inputs count as 0 here, and are tracked as a mask.
        let mut operand = |port| -> Result<Vec<Lit>> {
            let is_masked = |bit: Bit| selects && bit.is_x();
            let lit = |&bit| if is_masked(bit) { Ok(Lit::FALSE) } else { self.bit(bit) };
            cell.port(port).iter().map(lit).collect()
        };
        let (a, b) = (operand("A")?, operand("B")?);
        let s = self.word(cell.port("S"))?;
        let logic = &mut self.circuit.logic;
        let (value, known) = if selects {
            let mask = |port| -> Vec<_> {
                cell.port(port).iter().map(|bit| Lit::constant(!bit.is_x())).collect()
            };
            let known = known_bits(logic, cell, [&mask("A"), &mask("B")], [&b, &s]);
            (select(logic, cell, [&a, &b, &s]), known)
        } else if let Some((value, is_known)) = compute(logic, cell, [&a, &b, &s]) {
            (resized(&value, width, false), vec![is_known; width])
        } else {
            return unsupported(&format!("the operator `{}`", cell.kind), cell);
        };
        if known.iter().all(|&it| it == Lit::TRUE) {
            return Ok(value);
        }
        let call = Call { key, operands: [a, b, s].concat(), memory: None };
        let unknown = self.circuit.call(call, width);
        Ok((0..width).map(|n| self.circuit.logic.mux(known[n], value[n], unknown[n])).collect())
    }
}

/// The output of one of the `SELECTORS`, which is 0 out of range.
fn select(logic: &mut Aig<Leaf>, cell: &Cell, [a, b, s]: [&[Lit]; 3]) -> Vec<Lit> {
    let width = cell.port("Y").len();
    match cell.kind.as_str() {
        "$shiftx" => logic.shift(a, b, cell.flag("B_SIGNED"), width),
        "$bmux" => logic.shift_right(a, (s, width), Lit::FALSE, width),
        _ => b.chunks(width).zip(s).fold(a.to_vec(), |rest, (b, &s)| logic.choose(s, b, &rest)),
    }
}

/// Which bits of a selector's output are not X, given those of its ports A and B.
fn known_bits(
    logic: &mut Aig<Leaf>,
    cell: &Cell,
    [known_a, known_b]: [&[Lit]; 2],
    [b, s]: [&[Lit]; 2],
) -> Vec<Lit> {
    let is_shift = cell.kind == "$shiftx";
    let known = select(logic, cell, [known_a, if is_shift { b } else { known_b }, s]);
    let mut spoilt = Lit::constant(is_shift && known_b.contains(&Lit::FALSE));
    // Without this attribute, Yosys has checked that the items of a case exclude each other.
    if cell.attributes.contains_key("parallel_case") {
        let mut earlier = Lit::FALSE;
        for &item in s {
            let overlaps = logic.and(earlier, item);
            (spoilt, earlier) = (logic.or(spoilt, overlaps), logic.or(earlier, item));
        }
    }
    known.into_iter().map(|bit| logic.and(bit, !spoilt)).collect()
}

/// A cell's value, to be cut or zero-extended to its width, and whether that is defined.
fn compute(logic: &mut Aig<Leaf>, cell: &Cell, [a, b, s]: [&[Lit]; 3]) -> Option<(Vec<Lit>, Lit)> {
    let (kind, width) = (cell.kind.as_str(), cell.port("Y").len());
    let a_signed = cell.flag("A_SIGNED");
    let signed = a_signed && cell.flag("B_SIGNED");
    let both = |width| (resized(a, width, signed), resized(b, width, signed));
    let (x, y) = both(width);
    let wide_a = resized(a, a.len().max(width), a_signed);
    let value = match kind {
        "$neg" => logic.negate_if(Lit::TRUE, &wide_a),
        "$add" => logic.add(&x, &y, Lit::FALSE).0,
        "$sub" => logic.subtract(&x, &y).0,
        "$mul" => logic.multiply(&x, &y),
        "$div" | "$mod" => {
            let (x, y) = both(a.len().max(b.len()).max(width));
            let [x_sign, y_sign] =
                [&x, &y].map(|it| logic.and(Lit::constant(signed), it[it.len() - 1]));
            let (x, y) = (logic.negate_if(x_sign, &x), logic.negate_if(y_sign, &y));
            let (quotient, remainder) = logic.divide(&x, &y);
            let (sign, magnitude) = if kind == "$div" {
                (logic.xor(x_sign, y_sign), quotient)
            } else {
                (x_sign, remainder)
            };
            return Some((logic.negate_if(sign, &magnitude), logic.any(b)));
        }
        "$pow" => return Some((Vec::new(), Lit::FALSE)),
        "$shl" | "$sshl" => logic.shift_left(&wide_a[..width], b),
        "$shr" | "$sshr" => {
            let sign = wide_a.last().filter(|_| a_signed && kind == "$sshr");
            logic.shift_right(&wide_a, (b, 1), sign.copied().unwrap_or(Lit::FALSE), width)
        }
        "$shift" => logic.shift(&wide_a, b, cell.flag("B_SIGNED"), width),
        "$demux" => {
            let hits: Vec<_> = (0..width / a.len()).map(|n| logic.is(s, n)).collect();
            (0..width).map(|n| logic.and(hits[n / a.len()], a[n % a.len()])).collect()
        }
        _ => {
            let (x, y) = both(a.len().max(b.len()));
            vec![predicate(logic, kind, [&x, &y], signed)?]
        }
    };
    Some((value, Lit::TRUE))
}

/// The cells with a one-bit result. The operands are extended to the same width.
fn predicate(logic: &mut Aig<Leaf>, kind: &str, [a, b]: [&[Lit]; 2], signed: bool) -> Option<Lit> {
    Some(match kind {
        "$eq" | "$eqx" => !logic.differ(a, b),
        "$ne" | "$nex" => logic.differ(a, b),
        "$lt" => logic.less(a, b, signed),
        "$ge" => !logic.less(a, b, signed),
        "$gt" => logic.less(b, a, signed),
        "$le" => !logic.less(b, a, signed),
        "$reduce_or" | "$reduce_bool" => logic.any(a),
        "$logic_not" => !logic.any(a),
        "$reduce_and" => !logic.any(&inverted(a)),
        "$reduce_xor" | "$reduce_xnor" => a
            .iter()
            .fold(Lit::constant(kind == "$reduce_xnor"), |parity, &bit| logic.xor(parity, bit)),
        "$logic_and" | "$logic_or" => {
            let (a, b) = (logic.any(a), logic.any(b));
            if kind == "$logic_and" { logic.and(a, b) } else { logic.or(a, b) }
        }
        _ => return None,
    })
}
