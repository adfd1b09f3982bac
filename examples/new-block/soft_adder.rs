//! The sum of two streams of LLRs.

use anyhow::{Result, ensure};
use bittrue_golden::Design;

use crate::entry::{Entry, Rtl};
use crate::{Beats, BlockPorts, Field, StimulusRng, Stream, TestCase};

pub(super) const ENTRIES: &[Entry] = &[Entry::with_rtl(
    "soft_adder",
    "The saturated sum of two streams of LLRs",
    Rtl::new(&ports, &model, &cases),
)
.reads(&[&["llr_bits"]])];

fn ports(design: &Design) -> BlockPorts {
    let llr = |name| [Field::signed(name, design.llr_format().bits())];
    BlockPorts::named(
        [
            ("old", Stream::input(llr("old")).with_handshake("old_valid_i", "old_ready_o")),
            ("new", Stream::input(llr("new")).with_handshake("new_valid_i", "new_ready_o")),
        ],
        [("sum", Stream::output(llr("sum")).with_handshake("sum_valid_o", "sum_ready_i"))],
    )
}

fn model(design: &Design, inputs: &[Beats]) -> Result<Vec<Beats>> {
    ensure!(inputs[0].len() == inputs[1].len(), "old and new must have as many beats");
    let pairs = inputs[0].iter().zip(inputs[1].iter());
    Ok(vec![pairs.map(|(old, new)| [design.llr_format().fit(old[0] + new[0])]).collect()])
}

fn cases(design: &Design, _: &[usize], rng: &mut StimulusRng) -> Vec<TestCase> {
    let (bits, max) = (design.llr_format().bits(), design.llr_format().max());
    let corners = [-max - 1, -max, -1, 0, 1, max];
    let extremes = corners.iter().flat_map(|&old| corners.map(|new| [old, new])).collect();
    let random = (0..1000).map(|_| [rng.signed(bits), rng.signed(bits)]).collect();
    let case = |(label, pairs): (&str, Vec<[i64; 2]>)| {
        let inputs = [0, 1].map(|side| pairs.iter().map(|pair| [pair[side]]).collect());
        let expected = model(design, &inputs).expect("both have a beat for each pair");
        TestCase::of_ports(label, inputs.into(), expected)
    };
    [("extremes", extremes), ("random", random)].map(case).into()
}
