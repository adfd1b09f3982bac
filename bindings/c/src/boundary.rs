//! The FFI boundary: reads C's pointers, and turns errors and panics into messages.

use std::cell::RefCell;
use std::ffi::{CStr, CString, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};

use anyhow::{Context, Result, anyhow, ensure};

use crate::model::Model;

#[cfg(not(panic = "unwind"))]
compile_error!("a panic must unwind, or it ends the caller's simulator");

/// The longest input or result.
pub(crate) const MAX_VALUES: usize = 1 << 24;

thread_local! {
    static LAST_ERROR: RefCell<CString> = RefCell::default();
}

pub(crate) fn last_error() -> *const c_char {
    LAST_ERROR.try_with(|error| error.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

/// The result of `work`, or `None` and a message for `bt_error`.
pub(crate) fn guarded<T>(function: &str, work: impl FnOnce() -> Result<T>) -> Option<T> {
    let result = catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|_| Err(anyhow!("a fault in bittrue itself")));
    let keep = |error| {
        let message =
            CString::new(format!("{function}: {error:#}").replace('\0', " ")).unwrap_or_default();
        // A thread that is exiting has already lost its thread-local storage.
        let _ = LAST_ERROR.try_with(|last| last.replace(message));
    };
    result.map_err(keep).ok()
}

pub(crate) unsafe fn model_at<'a>(model: *mut Model) -> Result<&'a mut Model> {
    unsafe { model.as_mut() }.context("the model is null")
}

/// A null pointer reads as an empty string.
pub(crate) unsafe fn text_at<'a>(text: *const c_char) -> Result<&'a str> {
    if text.is_null() {
        Ok("")
    } else {
        unsafe { CStr::from_ptr(text) }.to_str().context("a text is not UTF-8")
    }
}

/// A copy of the input, as that may be the last result; or, if it is null, the values that were pushed.
pub(crate) unsafe fn values_at(
    model: *mut Model,
    (input, count): (*const i32, i32),
) -> Result<Vec<i32>> {
    let length = usize::try_from(count).ok().filter(|length| (1..=MAX_VALUES).contains(length));
    let given = length
        .filter(|_| !input.is_null())
        .map(|length| unsafe { std::slice::from_raw_parts(input, length) }.to_vec());
    let values = given.unwrap_or(std::mem::take(&mut unsafe { model_at(model) }?.pushed));
    let length =
        length.with_context(|| format!("count is {count}, but must lie from 1 to {MAX_VALUES}"))?;
    ensure!(
        values.len() == length,
        "the input is null, and {} values were pushed where count is {count}",
        values.len()
    );
    Ok(values)
}

/// Runs `block` on the input, and keeps its result.
pub(crate) unsafe fn apply(
    function: &str,
    model: *mut Model,
    input: (*const i32, i32),
    block: impl FnOnce(&mut Model, Vec<i32>) -> Result<Vec<i32>>,
) -> i32 {
    let length = guarded(function, || {
        let values = unsafe { values_at(model, input) };
        let model = unsafe { model_at(model) }?;
        model.forget();
        model.result = block(model, values?)?;
        Ok(model.result.len() as i32)
    });
    length.unwrap_or(-1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_an_error_and_leaves_no_stale_result() {
        let model = &mut Model::open("", "").unwrap();
        model.result = vec![1];
        let length =
            unsafe { apply("bt_block", model, ([0].as_ptr(), 1), |_, _| panic!("planted")) };
        assert_eq!((length, &model.result[..]), (-1, &[][..]));
        assert_eq!(unsafe { CStr::from_ptr(last_error()) }, c"bt_block: a fault in bittrue itself");
    }
}
