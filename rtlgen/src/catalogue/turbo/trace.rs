//! The extrinsic LLRs that `verify` monitors inside the decoder, in the order in which they appear.

use std::iter::once;
use std::ops::Range;

use bittrue_golden::{BlockSize, Design, HalfIteration, Llr, Schedule};

use crate::case::{ANY, Beats};
use crate::interface::{Field, Probe, Stream};
use crate::package::Widths;

/// The rows whose extrinsic LLRs the forward and the backward recursion emit in one cycle.
pub(super) type Rows = [Option<usize>; 2];

fn both_passes_emit(design: &Design) -> bool {
    design.fields().schedule == Schedule::Latency
}

pub(super) fn probe(design: &Design) -> Probe {
    let widths = Widths::of(design);
    let extrinsics =
        |name| Field::signed(name, widths.extrinsic).per("lane", widths.lanes).on(name);
    // The released probes were those of the backward pass, which a design with a window lacks.
    let [half, slot] = match design.fields().window {
        0 => ["backward_half", "backward_slot"],
        _ => ["llr_half", "llr_slot"],
    };
    let mut fields = vec![
        Field::unsigned("half_iteration", 7).on(half),
        Field::unsigned("row", widths.row).on("llr_row"),
        extrinsics("extrinsic"),
    ];
    if both_passes_emit(design) {
        fields.extend([
            Field::unsigned("forward_row", widths.row).on("forward_row"),
            extrinsics("forward_extrinsic"),
        ]);
        fields.extend(["forward_emits", "backward_emits"].map(|name| Field::flag(name).on(name)));
    }
    Probe {
        stream: Stream { valid: Some("llr_valid"), ..Stream::output(fields) },
        slot,
        slots: widths.slots,
    }
}

/// The cycles of a half-iteration in which either recursion emits extrinsic LLRs.
pub(super) fn emitted_rows(design: &Design, size: BlockSize) -> Vec<Rows> {
    let (rows, warm_up) = (design.rows_for(size), design.warm_up_for(size));
    if let window @ 1.. = design.fields().window {
        let windows = (0..rows).step_by(window).map(|first| first..rows.min(first + window));
        return windows.flat_map(Iterator::rev).map(|row| [None, Some(row)]).collect();
    }
    if !both_passes_emit(design) {
        let runs = (0..rows - warm_up).rev().chain((rows - warm_up..rows).rev());
        return runs.map(|row| [None, Some(row)]).collect();
    }
    // Each pass emits in these of its steps, and the backward pass is late for an odd row count.
    let run = |forward: Range<usize>, backward: Range<usize>| {
        (0..=rows).map(move |cycle| {
            let backward_step = cycle.checked_sub(rows % 2).filter(|step| backward.contains(step));
            [forward.contains(&cycle).then_some(cycle), backward_step.map(|step| rows - 1 - step)]
        })
    };
    let first = run(rows.div_ceil(2)..rows - warm_up, rows / 2..rows - warm_up);
    first.chain(run(0..warm_up, 0..warm_up)).filter(|rows| *rows != [None, None]).collect()
}

pub(super) fn trace(design: &Design, order: &[Rows], halves: &[HalfIteration<Llr>]) -> Beats {
    let rows = order.iter().flatten().flatten().count();
    let mut trace = Beats::default();
    for (number, half) in halves.iter().enumerate() {
        let with_extrinsics = |row: Option<usize>| {
            let extrinsic = move |lane: usize| half.extrinsics.get(lane * rows + row?);
            let lanes = (0..design.lanes().count()).map(extrinsic);
            once(row.map_or(ANY, |row| row as i64))
                .chain(lanes.map(|llr| llr.map_or(ANY, |llr| llr.code().into())))
        };
        for &[forward, backward] in order {
            let mut beat: Vec<_> = once(number as i64).chain(with_extrinsics(backward)).collect();
            if both_passes_emit(design) {
                beat.extend(
                    with_extrinsics(forward)
                        .chain([forward, backward].map(|row| row.is_some().into())),
                );
            }
            trace.push(beat);
        }
    }
    trace
}
