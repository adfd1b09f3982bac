//! De-rate-matching into the soft buffers.

use anyhow::Result;
use bittrue_golden::{BlockSize, Design};

use super::axi::{AxiPacket, TuserOn, axi_ports, row_fields};
use super::harq_corners;
use super::harq_sequences::{
    Channel, HarqSequence, TestTransmission, harq_sequences, max_code_blocks, tbs_for,
};
use super::tag::{refusal_tag, tags};
use super::transmission::{HarqProcesses, Transmission, version};
use crate::case::{Beats, TestCase};
use crate::catalogue::settings::HARQ_KEYS;
use crate::catalogue::sizes::lte_rtl;
use crate::coverage::Coverpoint;
use crate::entry::{Constraints, Entry};
use crate::interface::{BlockPorts, Field, as_read};
use crate::rng::StimulusRng;
use crate::tuser::{TAG, TRANSMISSION};

pub(super) const ENTRIES: &[Entry] = &[Entry::with_rtl(
    "harq_combiner",
    "Segmentation, de-rate-matching and HARQ combining, with the soft buffers",
    lte_rtl!(ports, model, cases)
        .covering(coverpoints)
        .with_corners(|it, rng| {
            corner_sequences(it, rng)
                .iter()
                .map(|sequence| case(it.design, sequence, rng))
                .collect()
        })
        .with_random(|it, size, rng| case(it.design, &harq_corners::random(it, size, rng), rng)),
)
.reads(&[HARQ_KEYS, KEYS])];

pub(super) const KEYS: &[&str] = &["input_width", "soft_buffers", "max_tbs"];

pub(super) fn ports(design: &Design) -> BlockPorts {
    let (words, rows) = (design.words(), design.fields().input_width);
    axi_ports(
        (vec![Field::padded("soft", words.demap)], &TRANSMISSION),
        (row_fields(words.harq, rows), &TAG),
    )
}

fn cases(design: &Design, sizes: &[BlockSize], rng: &mut StimulusRng) -> Vec<TestCase> {
    sequences(design, sizes, rng).iter().map(|sequence| case(design, sequence, rng)).collect()
}

pub(super) fn sequences(
    design: &Design,
    sizes: &[BlockSize],
    rng: &mut StimulusRng,
) -> Vec<HarqSequence> {
    let mut all = harq_sequences(design, sizes, rng);
    for &size in sizes.iter().filter(|&&size| max_code_blocks(size, 4) > 1) {
        let tbs = tbs_for(size, max_code_blocks(size, 4), rng);
        let attempt = TestTransmission::new(design, tbs, 400, rng);
        let few = attempt
            .with(|it| it.format.coded_bits = it.format.layers * it.format.modulation.bits());
        all.push(HarqSequence::new("code blocks of unequal shares", vec![attempt]));
        all.push(HarqSequence::new("code blocks that get no bits", vec![few]));
    }
    if sizes.contains(&BlockSize::MAX) {
        all.push(largest(design, rng));
    }
    all
}

pub(super) fn coverpoints(design: &Design) -> Vec<Coverpoint> {
    let mut points = harq_corners::coverpoints(design);
    points.push(Coverpoint::full_scale("stimulus", &["soft"], design.words().demap));
    let saturation = Coverpoint::full_scale("expected", &["d0", "d1", "d2"], design.words().harq);
    points.push(saturation.needing(&["rv", "modulation", "extra_layers", "process", "tbs"]));
    points
}

pub(super) fn corner_sequences(it: &Constraints, rng: &mut StimulusRng) -> Vec<HarqSequence> {
    let mut all = harq_corners::corners(it, usize::MAX, rng);
    // G has 20 bits, and so many repetitions saturate a soft buffer of any word length.
    let longest =
        TestTransmission::new(it.design, 16, 100, rng).through(Channel::Noisy(10)).with(|sent| {
            let unit = sent.format.layers * sent.format.modulation.bits();
            sent.format.coded_bits = ((1 << 20) - 1) / unit * unit;
        });
    all.push(HarqSequence::new("the longest code word", vec![longest]));
    all
}

/// Checks that the largest transport block does not overrun into the next HARQ process's buffer.
fn largest(design: &Design, rng: &mut StimulusRng) -> HarqSequence {
    let next = 1 % design.fields().soft_buffers;
    let neighbour = TestTransmission::new(design, 256, 30, rng).with(|it| it.process = next);
    let large = TestTransmission::new(design, usize::MAX, 800, rng).with(|it| it.process = 0);
    let again = neighbour.with(|it| (it.flush, it.format.rv) = (false, version(2)));
    HarqSequence::new("around the largest block", vec![neighbour, large, again])
}

pub(super) fn case(design: &Design, sequence: &HarqSequence, rng: &mut StimulusRng) -> TestCase {
    let (words, mut stimulus) = (design.words(), Beats::default());
    let max = words.demap.max();
    for attempt in &sequence.attempts {
        let receive = |bit: bool| match attempt.channel {
            Channel::Noisy(percent) => {
                let thousandths = if bit { -1000 } else { 1000 } + rng.noise(10 * percent);
                words.demap.fit(thousandths * max / 3000)
            }
            Channel::FullScale => rng.pick(&[-max - 1, -max, max, max]),
            Channel::Silent => 0,
        };
        let (sent, fields) =
            (&attempt.transmission, attempt.coded().into_iter().map(receive).collect::<Vec<_>>());
        stimulus.push_packet(&fields, 1, &sent.sideband(&[]), TuserOn::First);
    }
    TestCase::modelled(&sequence.label, design, stimulus, model)
}

pub(super) fn model(design: &Design, stimulus: &Beats) -> Result<Beats> {
    let (words, width) = (design.words(), 3 * design.fields().input_width);
    let (mut processes, mut expected) = (HarqProcesses::new(design), Beats::default());
    for AxiPacket { data, user } in AxiPacket::all_in(stimulus, 1)? {
        let sent = &Transmission::of_sideband(&user, 0);
        let soft: Vec<_> = data.iter().map(|&field| as_read(field, words.demap.bits())).collect();
        match processes.combine(sent, &soft) {
            Err(refusal) => expected.push_packet(
                &[0],
                width,
                &refusal_tag(sent.process, refusal),
                TuserOn::Every,
            ),
            Ok(accepted) => {
                let tags = tags(accepted.segmentation, sent.process, accepted.error);
                for (soft_buffer, tag) in
                    processes.buffers[sent.process].code_blocks().iter().zip(tags)
                {
                    expected.push_packet(
                        &soft_buffer.codes_in(words.harq),
                        width,
                        &tag,
                        TuserOn::Every,
                    );
                }
            }
        }
    }
    Ok(expected)
}
