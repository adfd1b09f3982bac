//! NumPy's .npy.

use anyhow::{Context, Result, bail, ensure};
use npyz::{DType, Endianness, NpyHeader, Order, TypeChar};

use super::{Array, Element, checked_shape};
use crate::guarded;

pub(super) const MAGIC: &[u8] = b"\x93NUMPY";
const DAMAGED: &str = "this NumPy file is damaged or cut short";
const NO_NUMBERS: &str = "this NumPy array has fields, text or objects; save its numbers alone";

pub(super) fn parse(bytes: &[u8]) -> Result<Array> {
    check_header(bytes)?;
    let mut data = bytes;
    let header = guarded(|| NpyHeader::from_reader(&mut data).ok()).flatten().context(DAMAGED)?;
    let DType::Plain(kind) = header.dtype() else { bail!(NO_NUMBERS) };
    let is_complex = kind.type_char() == TypeChar::Complex;
    let width = 1 + usize::from(is_complex);
    let element = match (kind.type_char(), kind.size_field() as usize / width) {
        (TypeChar::Int, bytes @ 1..=8) => Element::Signed(bytes),
        (TypeChar::Uint | TypeChar::Bool, bytes @ 1..=8) => Element::Unsigned(bytes),
        (TypeChar::Float | TypeChar::Complex, 4) => Element::Single,
        (TypeChar::Float | TypeChar::Complex, 8) => Element::Double,
        (TypeChar::Float | TypeChar::Complex, _) => {
            bail!("this NumPy array's type is {kind}; save it in single or double precision")
        }
        _ => bail!(NO_NUMBERS),
    };
    let (mut shape, count) = checked_shape(header.shape(), width)?;
    let wanted = count * element.bytes();
    ensure!(data.len() >= wanted, "{DAMAGED}: it has {} of its {wanted} bytes", data.len());
    ensure!(data.len() == wanted, "more follows this NumPy array; save one array to a file");
    let is_fortran = header.order() == Order::Fortran;
    if is_fortran {
        shape.reverse();
    }
    let numbers = element.read(data, kind.endianness() == Endianness::Big).collect();
    let is_signed = !matches!(element, Element::Unsigned(_));
    let array = Array { shape, numbers, is_complex, is_signed };
    Ok(if is_fortran { array.transposed() } else { array })
}

/// The library trusts a header's length, and is extremely slow on nested brackets.
fn check_header(bytes: &[u8]) -> Result<()> {
    let (length, rest) = match bytes[MAGIC.len()..] {
        [1, _, low, high, ref rest @ ..] | [2 | 3, _, low, high, 0, 0, ref rest @ ..] => {
            (u16::from_le_bytes([low, high]), rest)
        }
        _ => bail!(DAMAGED),
    };
    let header = rest.get(..length.into()).context(DAMAGED)?;
    ensure!(header.iter().filter(|byte| b"{([".contains(byte)).count() <= 2, NO_NUMBERS);
    Ok(())
}
