//! From decoded code blocks to a checked transport block.

use bittrue_golden::downlink::blocks::Segmentation;
use bittrue_golden::{BlockSize, Design};

use super::histories::{most_blocks, tbs_for};
use super::tag::{TAG, refusal_tag, tags};
use super::{Carried, Layout, as_values, axi_interface};
use crate::bit_string::to_bytes;
use crate::blocks::Block;
use crate::blocks::turbo_decoder::Refusal;
use crate::case::{Beats, Case};
use crate::dice::Dice;
use crate::interface::Field;

pub(in crate::blocks) const BLOCK: Block = Block {
    name: "assembler",
    summary: "Code blocks to the transport block's bytes, with its CRC checked",
    takes_every_size: false,
    interface: |design| {
        let bits = Field::in_rows(&[Field::flag("bit")], design.fields().output_width);
        axi_interface((bits, &[TAG, &[("crc_ok", 1), ("iterations", 6)]].concat()), answer_fields())
    },
    cases,
};

pub(super) fn answer_fields() -> (Vec<Field>, Layout<'static>) {
    (
        vec![Field::unsigned("byte", 8)],
        &[("error", 3), ("crc_ok", 1), ("iterations", 6), ("process", 4)],
    )
}

/// The packet that answers a transmission.
pub(super) struct Answer {
    /// None if it was refused.
    pub(super) bits: Vec<bool>,
    pub(super) crc_ok: bool,
    pub(super) iterations: u32,
    pub(super) error: Option<Refusal>,
}

impl Answer {
    pub(super) fn refused(refusal: Refusal) -> Self {
        Self { bits: Vec::new(), crc_ok: false, iterations: 0, error: Some(refusal) }
    }

    pub(super) fn push_onto(&self, beats: &mut Beats, process: usize) {
        let mut bytes: Vec<_> = to_bytes(&self.bits).into_iter().map(i64::from).collect();
        bytes.resize(bytes.len().max(1), 0);
        let (error, is_good) =
            (self.error.map_or(0, |it| it as i64), self.crc_ok && self.error.is_none());
        beats.push_packet(
            &bytes,
            1,
            &[error, is_good.into(), self.iterations.into(), process as i64],
            Carried::Last,
        );
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Damage {
    Intact,
    /// Only the transport block's own CRC can show this.
    AnUnnoticedWrongBit,
    /// Only a code block's flag shows this.
    ABadCodeBlock,
    OnesForFiller,
    AShortPacket,
}

fn cases(design: &Design, sizes: &[BlockSize], dice: &mut Dice) -> Vec<Case> {
    use Damage::{ABadCodeBlock, AShortPacket, AnUnnoticedWrongBit, Intact, OnesForFiller};
    let (mut stimulus, mut expected) = (Beats::default(), Beats::default());
    let refusal = [&refusal_tag(9, Refusal::Setting)[..], &[0, 0]].concat();
    stimulus.push_packet(&[0], design.fields().output_width, &refusal, Carried::Every);
    Answer::refused(Refusal::Setting).push_onto(&mut expected, 9);
    let mut cases = vec![Case::new("a refused packet", stimulus, expected)];

    let largest = sizes.iter().copied().fold(BlockSize::MIN, BlockSize::max);
    for tbs in [8, 16, 496, tbs_for(largest, most_blocks(largest, 3), dice)] {
        let damages = [Intact, AnUnnoticedWrongBit, ABadCodeBlock, OnesForFiller, AShortPacket];
        cases.extend(damages.map(|damage| case(design, tbs, damage, dice)));
    }
    for &size in sizes {
        cases.push(case(design, tbs_for(size, 1, dice), Intact, dice));
    }
    cases
}

fn case(design: &Design, tbs: usize, damage: Damage, dice: &mut Dice) -> Case {
    let segmentation = Segmentation::new(tbs).expect("the size is legal");
    let (mut blocks, process) = (segmentation.split(&dice.bits(tbs)), dice.below(16));
    // The first of several, so that its verdict must outlast the good ones after it.
    let victim = &mut blocks[0];
    match damage {
        Damage::AnUnnoticedWrongBit => victim[segmentation.filler + dice.below(32)] ^= true,
        Damage::OnesForFiller => victim[..segmentation.filler].fill(true),
        _ => {}
    }
    let error = (damage == Damage::AShortPacket).then_some(Refusal::Short);
    let (mut stimulus, mut expected, mut iterations) = (Beats::default(), Beats::default(), 0);
    for (number, (block, tag)) in blocks.iter().zip(tags(segmentation, process, error)).enumerate()
    {
        let (is_good, own) = (number > 0 || damage != Damage::ABadCodeBlock, dice.between(1, 63));
        let user = [&tag[..], &[is_good.into(), own]].concat();
        stimulus.push_packet(
            &as_values(block),
            design.fields().output_width,
            &user,
            Carried::Every,
        );
        iterations = iterations.max(own as u32);
    }
    let (bits, holds) = segmentation.join(blocks.iter().map(Vec::as_slice));
    let crc_ok = holds && damage != Damage::ABadCodeBlock;
    Answer { bits, crc_ok, iterations, error }.push_onto(&mut expected, process);
    Case::new(format!("TBS = {tbs}, {damage}"), stimulus, expected)
}

impl std::fmt::Display for Damage {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::Intact => "intact",
            Self::AnUnnoticedWrongBit => "a wrong bit in a code block that is called good",
            Self::ABadCodeBlock => "a code block that is called bad",
            Self::OnesForFiller => "filler decoded as ones",
            Self::AShortPacket => "from a short packet",
        })
    }
}
