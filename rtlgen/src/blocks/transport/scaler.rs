//! The scaler between the soft buffer and the decoder.

use bittrue_golden::downlink::{Chain, Signal, Stages};
use bittrue_golden::steps::Scale;
use bittrue_golden::{BlockSize, Design};

use super::tag::TAG;
use super::{Carried, as_read, axi_interface, row_fields};
use crate::blocks::Block;
use crate::case::{Beats, Case};
use crate::dice::Dice;
use crate::package::field_bits;

pub(in crate::blocks) const BLOCK: Block = Block {
    name: "soft_scaler",
    summary: "One gain for a code block, from its soft buffer to the decoder's input",
    takes_every_size: false,
    interface: |design| {
        let rows = design.fields().input_width;
        axi_interface(
            (row_fields(design.words().harq, rows), TAG),
            (row_fields(design.llr_format(), rows), TAG),
        )
    },
    cases,
};

/// Draws the field at a place in a block.
type Fill<'a> = &'a dyn Fn(usize, &mut Dice) -> i64;

fn cases(design: &Design, sizes: &[BlockSize], dice: &mut Dice) -> Vec<Case> {
    let format = design.words().harq;
    let (max, mut cases) =
        (format.max(), vec![case(design, "a refused packet", (0, 0), &|_, _| 0, dice)]);
    let fills: [(&str, Fill); 7] = [
        ("all zero", &|_, _| 0),
        ("one least step", &|place, _| -i64::from(place == 7)),
        ("values of -1 to 1", &|_, dice| dice.between(-1, 1)),
        ("full scale", &|_, dice| dice.pick(&[-max - 1, -max, max])),
        ("an outlier among least steps", &|place, _| if place % 101 == 3 { max } else { 1 }),
        ("mostly punctured", &|_, dice| {
            if dice.below(5) == 0 { dice.signed(format.bits()) } else { 0 }
        }),
        ("random bits in the padding too", &|_, dice| dice.signed(field_bits(format))),
    ];
    let smallest = sizes.iter().copied().fold(BlockSize::MAX, BlockSize::min).bits();
    cases.extend(fills.iter().map(|&(what, fill)| case(design, what, (smallest, 0), fill, dice)));
    // Short blocks give many gains, and with them exact halves.
    let random = (0..60).map(|_| (BlockSize::MIN, false));
    for (size, is_full) in
        random.chain(sizes.iter().flat_map(|&size| [(size, false), (size, true)]))
    {
        let (level, filler) =
            ((max >> dice.below(format.bits() as usize)).max(1), dice.below(size.bits().min(64)));
        let noise = |_, dice: &mut Dice| format.fit(dice.noise(level));
        let (what, fill): (_, Fill) = if is_full { fills[3] } else { ("noise", &noise) };
        cases.push(case(design, what, (size.bits(), filler), fill, dice));
    }
    cases
}

fn case(
    design: &Design,
    what: &str,
    (size, filler): (usize, usize),
    fill: Fill,
    dice: &mut Dice,
) -> Case {
    let (format, width) = (design.words().harq, 3 * design.fields().input_width);
    let rows = if size == 0 { 1 } else { size + 4 };
    let fields: Vec<_> = (0..3 * rows).map(|place| fill(place, dice)).collect();
    let held =
        Signal::from_codes(fields.iter().map(|&it| as_read(it, format.bits())), format, false);
    let scaled = Chain::new(design, Stages::ALL)
        .run(Scale { held: &held, filler })
        .expect("the scaler takes any block")
        .codes_in(design.llr_format());

    let mut tag: Vec<_> = TAG.iter().map(|&(_, bits)| dice.below(1 << bits) as i64).collect();
    tag[..2].copy_from_slice(&[size as i64, filler as i64]);
    let (mut stimulus, mut expected) = (Beats::default(), Beats::default());
    stimulus.push_packet(&fields, width, &tag, Carried::First);
    expected.push_packet(&scaled, width, &tag, Carried::Every);
    Case::new(format!("K = {size}, {what}"), stimulus, expected)
}
