//! A block's cases, without what only our own RTL is bound to do.

use bittrue_golden::{BlockSize, Design};

use super::{Block, as_read, turbo_decoder};
use crate::case::{Beats, Case};
use crate::dice::Dice;
use crate::interface::Stream;

/// No packet is refused, every value lies in the model's range, and each beat has its packet's
/// settings. The model's answers are the same.
pub(crate) fn plain_cases(
    block: &Block,
    design: &Design,
    sizes: &[BlockSize],
    dice: &mut Dice,
) -> Vec<Case> {
    let interface = (block.interface)(design);
    let mut cases = match block.name == turbo_decoder::BLOCK.name {
        true => turbo_decoder::cases_of_one_setting(design, sizes, dice),
        false => (block.cases)(design, sizes, dice),
    };
    let error = interface.output.layout().position(|(field, ..)| field.name == "error");
    cases
        .retain(|case| error.is_none_or(|error| case.expected.iter().all(|beat| beat[error] == 0)));
    cases.iter_mut().for_each(|case| case.stimulus = cleaned(&interface.input, &case.stimulus));
    cases
}

fn cleaned(stream: &Stream, beats: &Beats) -> Beats {
    let mut first = None;
    let clean = |beat| {
        let (beat, settings): (&[i64], &[i64]) = (beat, *first.get_or_insert(beat));
        let value = |(place, (field, ..)): (usize, (&crate::Field, _, _))| match field.used_bits {
            Some(bits) => as_read(beat[place], bits),
            None if field.port.contains("tuser") => settings[place],
            None => beat[place],
        };
        if beat.last() == Some(&1) {
            first = None;
        }
        stream.layout().enumerate().map(value).collect::<Vec<_>>()
    };
    beats.iter().map(clean).collect()
}
