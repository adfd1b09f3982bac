//! The modulo unit.

use std::num::NonZeroU16;

use bittrue_golden::internals::modulo;
use bittrue_golden::{BlockSize, Design};

use super::Block;
use crate::case::Case;
use crate::dice::Dice;
use crate::interface::{Field, Interface, Stream};

pub(super) const BLOCK: Block = Block {
    name: "modulo",
    summary: "The remainder of a 35-bit dividend by a 13-bit divisor",
    takes_every_size: false,
    interface,
    cases,
};

const DIVIDEND_BITS: u32 = 35;
const DIVISOR_BITS: u32 = 13;
const MAX_DIVIDEND: i64 = (1 << DIVIDEND_BITS) - 1;

fn interface(_: &Design) -> Interface {
    let operands =
        [Field::unsigned("dividend", DIVIDEND_BITS), Field::unsigned("divisor", DIVISOR_BITS)];
    Interface::new(
        Stream::input(operands).with_handshake("valid_i", "ready_o"),
        Stream::output([Field::unsigned("remainder", DIVISOR_BITS)]),
    )
}

fn cases(_: &Design, _: &[BlockSize], dice: &mut Dice) -> Vec<Case> {
    let around_powers = |bits| {
        (0..=bits).flat_map(|n| [(1 << n) - 1, 1 << n]).filter(move |&x: &i64| x >> bits == 0)
    };
    let extremes = around_powers(DIVISOR_BITS)
        .skip(1)
        .flat_map(|divisor| around_powers(DIVIDEND_BITS).map(move |dividend| [dividend, divisor]));
    let mut cases = vec![case("around the powers of two".into(), extremes.collect())];
    for first in (0..1 << DIVISOR_BITS).step_by(1024) {
        let divisors = i64::max(first, 1)..first + 1024;
        let label = format!("every divisor from {} to {}", divisors.start, divisors.end - 1);
        let operands = divisors.flat_map(|divisor| {
            let multiple = dice.between(1, MAX_DIVIDEND / divisor) * divisor;
            [MAX_DIVIDEND, multiple, multiple - 1, dice.between(0, MAX_DIVIDEND)]
                .map(|dividend| [dividend, divisor])
        });
        cases.push(case(label, operands.collect()));
    }
    cases
}

fn case(label: String, operands: Vec<[i64; 2]>) -> Case {
    let remainders = operands.iter().map(|&[dividend, divisor]| {
        let divisor = NonZeroU16::new(divisor as u16).expect("divisors start at 1");
        [i64::from(modulo(dividend as u64, divisor))]
    });
    Case::new(label, operands.iter().copied().collect(), remainders.collect())
}
