//! Input extraction.

use anyhow::Result;
use bittrue_golden::{BlockSize, Design};

use super::packets::{Packet, PacketMaker, packet_coverpoints, packet_stream};
use crate::case::{Beats, TestCase};
use crate::catalogue::settings::LANE_KEYS;
use crate::catalogue::sizes::lte_rtl;
use crate::entry::{Constraints, Entry};
use crate::interface::{BlockPorts, Field, Stream};
use crate::package::Widths;
use crate::rng::StimulusRng;
use crate::tuser::{DECODER_SETTINGS, Refusal};

pub(super) const ENTRIES: &[Entry] = &[Entry::with_rtl(
    "extract",
    "Input stage: checks a packet's settings and length, and maps its LLRs to banks",
    lte_rtl!(ports, model, cases)
        .covering(packet_coverpoints)
        .with_corners(|it, rng| {
            [1, 9, 30, 63].map(|count| random(it, it.sizes[0], [count; 2], rng)).into()
        })
        .with_random(|it, size, rng| random(it, size, [1, 63], rng)),
)
.reads(&[LANE_KEYS, &["llr_bits", "input_width"]])];

fn ports(design: &Design) -> BlockPorts {
    let Widths { llr, bank, row, input, .. } = Widths::of(design);
    let unsigned = |fields: &[(&'static str, u32)]| {
        fields.iter().map(|&(name, bits)| Field::unsigned(name, bits)).collect()
    };
    let fields: [Vec<Field>; 6] = [
        Field::in_rows(
            &["d0", "d1", "d2"].map(|name| Field::signed(name, llr).on("soft_o")),
            input,
        ),
        unsigned(&[("first", 1), ("last", 1)]),
        Field::in_rows(&[Field::flag("body").on("body_o")], input),
        unsigned(&[("bank", bank), ("row", row), ("tail", 2), ("error", 3)]),
        DECODER_SETTINGS.fields().collect(),
        unsigned(&[("lanes_log2", 3), ("rows", row), ("f1", 13), ("f2", 13)]),
    ];
    BlockPorts {
        tied_high: &["free_i"],
        ..BlockPorts::new(packet_stream(design), Stream::output(fields.concat()))
    }
}

fn cases(design: &Design, sizes: &[BlockSize], rng: &mut StimulusRng) -> Vec<TestCase> {
    let one_beat =
        |size| Packet { size, iterations: 1, crc: 0, no_early_stop: false, rows: vec![[0; 3]] };
    let mut cases = vec![case(
        design,
        "every size code".into(),
        &(0..1 << 13).map(one_beat).collect::<Vec<_>>(),
    )];
    let mut maker = PacketMaker { design, size: sizes[0], rng };
    // Longer than the hardware's counter can count.
    let endless = Packet {
        rows: vec![[1, 0, -1]; sizes[0].stream_length() + (design.fields().input_width << 14)],
        ..maker.noisy(0, 0, 1)
    };
    for (label, packet) in
        [maker.extremes(), maker.faulty(), vec![("a very long packet", endless)]].concat()
    {
        cases.push(case(design, format!("K = {}, {label}", sizes[0]), &[packet]));
    }
    for &size in sizes {
        cases.push(case(
            design,
            format!("K = {size}"),
            &[PacketMaker { design, size, rng }.noisy(2, 100, 1)],
        ));
    }
    cases
}

fn random(
    it: &Constraints,
    size: usize,
    iterations: [usize; 2],
    rng: &mut StimulusRng,
) -> TestCase {
    case(
        it.design,
        format!("K = {size}, random settings"),
        &[Packet::random(it, size, iterations, rng)],
    )
}

fn case(design: &Design, label: String, packets: &[Packet]) -> TestCase {
    let mut stimulus = Beats::default();
    packets.iter().for_each(|packet| stimulus.append(&packet.beats(design)));
    TestCase::modelled(label, design, stimulus, model)
}

fn model(design: &Design, stimulus: &Beats) -> Result<Beats> {
    let Widths { input: width, row: row_bits, .. } = Widths::of(design);
    let mut expected = Beats::default();
    for packet in Packet::all_in(design, stimulus)? {
        let looked_up = packet.read_size(design).map_or([0; 4], |size| {
            [
                design.lanes_for(size).log2() as usize,
                design.rows_for(size),
                size.qpp().f1(),
                size.qpp().f2(),
            ]
        });
        let (settings_error, rows) = (packet.read_settings(design).err(), looked_up[1]);
        let (usable, last_due) = (settings_error.is_none(), (packet.size + 3) / width);
        let soft: Vec<_> = packet.soft_rows(design).collect();
        for (beat, soft_rows) in soft.chunks(width).enumerate() {
            let (first_row, is_last) = (beat * width, (beat + 1) * width >= soft.len());
            let bank_of = |index: usize| (usable && index < packet.size).then(|| index / rows);
            let mut banks: Vec<_> =
                (first_row..first_row + width).filter_map(bank_of).map(Some).collect();
            banks.dedup();
            banks.resize(banks.len().max(1), None);
            let error = settings_error
                .or((beat > last_due).then_some(Refusal::Long))
                .or((is_last && beat < last_due).then_some(Refusal::Short));
            for (piece, &bank) in banks.iter().enumerate() {
                let ends_beat = piece + 1 == banks.len();
                let ends_tail = |encoder: usize| {
                    i64::from(
                        usable && ends_beat && beat == (packet.size + 1 + 2 * encoder) / width,
                    )
                };
                let body = (first_row..first_row + width)
                    .map(|index| bank.is_some() && bank_of(index) == bank);
                let row =
                    bank.map_or(0, |bank| first_row.wrapping_sub(bank * rows) % (1 << row_bits));

                let mut values = soft_rows.as_flattened().to_vec();
                values.resize(3 * width, 0);
                values.extend(
                    [beat == 0 && piece == 0, is_last && ends_beat]
                        .into_iter()
                        .chain(body)
                        .map(i64::from),
                );
                values.extend([
                    bank.unwrap_or(0) as i64,
                    row as i64,
                    ends_tail(0) | ends_tail(1) << 1,
                ]);
                values.push(error.map_or(0, |error| error as i64));
                expected.push(
                    values.into_iter().chain(packet.settings()).chain(looked_up.map(|x| x as i64)),
                );
            }
        }
    }
    Ok(expected)
}
