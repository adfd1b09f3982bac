//! Converts between the fixed-point integers that C passes and the real values of a block's record.

use anyhow::{Context, Result, bail, ensure};
use bittrue_golden::{Design, Format};
use bittrue_rtlgen::entry::{Kind, Parameter};
use bittrue_rtlgen::model::Output;
use serde_json::Value;

/// The most negative integer is clamped to the symmetric range, as in the RTL.
pub(crate) fn checked_code((place, &code): (usize, &i32), format: Format) -> Result<i64> {
    let (code, max, bits) = (i64::from(code), format.max(), format.bits());
    ensure!(
        (-max - 1..=max).contains(&code),
        "value {place} is {code}, which does not fit in {bits} bits with a sign"
    );
    Ok(code.max(-max))
}

/// A record's field from its codes. A signal that is never quantised takes them as they are.
pub(crate) fn field_of(codes: &[i32], input: &Parameter, design: &Design) -> Result<Value> {
    let format = input.format(design);
    let number = |(place, &code): (usize, &i32)| match (input.kind, format) {
        (Kind::Bits, _) if !matches!(code, 0 | 1) => {
            bail!("value {place} is {code}, but a bit is 0 or 1")
        }
        (_, Some(format)) => Ok(format.value(checked_code((place, &code), format)?).into()),
        (_, None) => Ok(code.into()),
    };
    let mut numbers: Vec<Value> = codes.iter().enumerate().map(number).collect::<Result<_>>()?;
    let count = numbers.len();
    ensure!(!input.is_scalar() || count == 1, "it takes one value, and not {count}");
    Ok(match input.kind {
        Kind::Flag => (codes[0] != 0).into(),
        Kind::Complex(_) => {
            ensure!(count.is_multiple_of(2), "count must be a multiple of 2, for re and im");
            numbers.chunks(2).collect()
        }
        _ if input.is_scalar() => numbers.remove(0),
        _ => numbers.into(),
    })
}

/// The codes of an output, whose rows follow each other.
pub(crate) fn codes_of(output: &Output, format: Option<Format>) -> Result<Vec<i32>> {
    const NO_CODES: &str = "it has no codes; bt_output_json gives it";
    let whole = |value: i64| i32::try_from(value).context(NO_CODES);
    let code = |&value: &f64| whole(format.context(NO_CODES)?.quantise(value));
    match output {
        Output::Plain(Value::Null) => Ok(Vec::new()),
        Output::Plain(Value::Bool(flag)) => Ok(vec![i32::from(*flag)]),
        Output::Plain(Value::Number(number)) => Ok(vec![match (number.as_i64(), format) {
            (Some(value), None) => whole(value)?,
            _ => code(&number.as_f64().context(NO_CODES)?)?,
        }]),
        Output::Bits(bits) => Ok(bits.iter().map(|&bit| bit.into()).collect()),
        Output::Integers(values) => values.iter().copied().map(whole).collect(),
        Output::Reals(values) => values.iter().map(code).collect(),
        Output::Complex(values) => {
            values.iter().flat_map(|it| [&it.re, &it.im]).map(code).collect()
        }
        Output::List(rows) => {
            Ok(rows.iter().map(|row| codes_of(row, format)).collect::<Result<Vec<_>>>()?.concat())
        }
        Output::Plain(_) | Output::Singles(_) | Output::Record(_) => bail!(NO_CODES),
    }
}
