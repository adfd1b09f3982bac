//! The modulo unit.

use std::num::NonZeroU16;

use anyhow::{Context, Result};
use bittrue_golden::internals::modulo;
use bittrue_golden::{BlockSize, Design};

use crate::case::{Beats, TestCase};
use crate::catalogue::sizes::lte_rtl;
use crate::coverage::{Bin, Coverpoint};
use crate::entry::Kind::Integer;
use crate::entry::{Entry, Form, Parameter};
use crate::interface::{BlockPorts, Field, Stream};
use crate::model::{Model, Outputs, Record};
use crate::rng::StimulusRng;

pub(super) const ENTRIES: &[Entry] = &[Entry::with_rtl(
    "modulo",
    "Modulo unit: the remainder of a 35-bit dividend and a 13-bit divisor",
    lte_rtl!(ports, model, cases).covering(coverpoints).assuming(|_| "divisor != 0".into()),
)
.model(
    &[Form::new(
        &[
            Parameter::new("dividend", Integer(0, MAX_DIVIDEND), "Unsigned dividend"),
            Parameter::new("divisor", Integer(1, (1 << DIVISOR_BITS) - 1), "Unsigned divisor"),
        ],
        &[Parameter::new("remainder", Integer(0, (1 << DIVISOR_BITS) - 2), "dividend mod divisor")],
        of_record,
    )],
    r#"{"dividend": 1234, "divisor": 7}"#,
)];

const DIVIDEND_BITS: u32 = 35;
const DIVISOR_BITS: u32 = 13;
const MAX_DIVIDEND: i64 = (1 << DIVIDEND_BITS) - 1;

fn ports(_: &Design) -> BlockPorts {
    let operands =
        [Field::unsigned("dividend", DIVIDEND_BITS), Field::unsigned("divisor", DIVISOR_BITS)];
    BlockPorts::new(
        Stream::input(operands).with_handshake("valid_i", "ready_o"),
        Stream::output([Field::unsigned("remainder", DIVISOR_BITS)]),
    )
}

fn coverpoints(_: &Design) -> Vec<Coverpoint> {
    let toggles = |stream, field: &'static str, bits| {
        Coverpoint::new(field, Bin::toggles(bits), move |seen| seen.values(stream, &[field]))
    };
    let ends = vec![Bin::named("0", 0..=0), Bin::named("the divisor less 1", 1..=1)];
    let at_an_end = Coverpoint::new("remainder at an end", ends, |seen| {
        let pairs =
            seen.values("expected", &["remainder"]).into_iter().zip(seen.setting("divisor"));
        pairs
            .map(|(remainder, divisor)| if remainder == 0 { 0 } else { divisor - remainder })
            .collect()
    });
    vec![
        toggles("stimulus", "dividend", DIVIDEND_BITS),
        toggles("stimulus", "divisor", DIVISOR_BITS),
        toggles("expected", "remainder", DIVISOR_BITS),
        at_an_end,
    ]
}

fn cases(design: &Design, _: &[BlockSize], rng: &mut StimulusRng) -> Vec<TestCase> {
    let around_powers = |bits| {
        (0..=bits).flat_map(|n| [(1 << n) - 1, 1 << n]).filter(move |&x: &i64| x >> bits == 0)
    };
    let extremes = around_powers(DIVISOR_BITS)
        .skip(1)
        .flat_map(|divisor| around_powers(DIVIDEND_BITS).map(move |dividend| [dividend, divisor]));
    let mut cases =
        vec![TestCase::modelled("around the powers of two", design, extremes.collect(), model)];
    for first in (0..1 << DIVISOR_BITS).step_by(1024) {
        let divisors = i64::max(first, 1)..first + 1024;
        let label = format!("every divisor from {} to {}", divisors.start, divisors.end - 1);
        let operands = divisors.flat_map(|divisor| {
            let multiple = rng.between(1, MAX_DIVIDEND / divisor) * divisor;
            [MAX_DIVIDEND, multiple, multiple - 1, rng.between(0, MAX_DIVIDEND)]
                .map(|dividend| [dividend, divisor])
        });
        cases.push(TestCase::modelled(label, design, operands.collect(), model));
    }
    cases
}

fn remainder(dividend: i64, divisor: i64) -> Result<i64> {
    let divisor = NonZeroU16::new(divisor as u16).context("a divisor of 0 has no remainder")?;
    Ok(modulo(dividend as u64, divisor).into())
}

fn of_record(record: &Record, _: &mut Model) -> Result<Outputs> {
    let (dividend, divisor) = (record.count("dividend")?, record.count("divisor")?);
    Ok(outputs! { "remainder": remainder(dividend as i64, divisor as i64)? })
}

fn model(_: &Design, stimulus: &Beats) -> Result<Beats> {
    stimulus.iter().map(|beat| Ok([remainder(beat[0], beat[1])?])).collect()
}
