//! The model as a C library. `include/bittrue.h` is its interface, and documents each function.
//!
//! # Safety
//!
//! In every function, a model is null or comes from `bt_open` and is used by one thread at a time;
//! an input is null or has `count` values; and a text is null or ends in a zero byte.

mod boundary;
mod codes;
mod model;
mod shorthands;

use std::ffi::{CString, c_char};
use std::{mem, ptr};

use anyhow::{Context, ensure};
use serde_json::Value;

use boundary::{MAX_VALUES, guarded, last_error, model_at, text_at, values_at};
use model::{Input, Model};

/// What `bt_get` gives where there is no value. No result has it.
const NO_VALUE: i32 = i32::MIN;

#[unsafe(no_mangle)]
unsafe extern "C" fn bt_open(design: *const c_char, settings: *const c_char) -> *mut Model {
    let model = guarded("bt_open", || unsafe { Model::open(text_at(design)?, text_at(settings)?) });
    model.map_or(ptr::null_mut(), |model| Box::into_raw(Box::new(model)))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bt_close(model: *mut Model) {
    if !model.is_null() {
        drop(unsafe { Box::from_raw(model) });
    }
}

#[unsafe(no_mangle)]
extern "C" fn bt_error() -> *const c_char {
    last_error()
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bt_design_value(model: *mut Model, field: *const c_char) -> i32 {
    guarded("bt_design_value", || unsafe { model_at(model)?.design_value(text_at(field)?) })
        .unwrap_or(-1)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bt_push(model: *mut Model, value: i32) -> i32 {
    let count = guarded("bt_push", || {
        let pushed = &mut unsafe { model_at(model) }?.pushed;
        ensure!(pushed.len() < MAX_VALUES, "an input has at most {MAX_VALUES} values");
        pushed.push(value);
        Ok(pushed.len() as i32)
    });
    count.unwrap_or(-1)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bt_result(model: *mut Model) -> *const i32 {
    guarded("bt_result", || Ok(unsafe { model_at(model) }?.result.as_ptr())).unwrap_or(ptr::null())
}

fn element(values: &[i32], index: i32) -> anyhow::Result<i32> {
    let value = usize::try_from(index).ok().and_then(|index| values.get(index));
    value
        .copied()
        .with_context(|| format!("there are {} values, and none at index {index}", values.len()))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bt_get(model: *mut Model, index: i32) -> i32 {
    guarded("bt_get", || element(&unsafe { model_at(model) }?.result, index)).unwrap_or(NO_VALUE)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bt_get_soft(model: *mut Model, index: i32) -> i32 {
    let value = guarded("bt_get_soft", || {
        let model = unsafe { model_at(model) }?;
        if model.soft.is_none() && model.scalar("iterations").is_some() {
            model.soft = model.codes("soft").ok();
        }
        element(model.soft.as_deref().unwrap_or_default(), index)
    });
    value.unwrap_or(NO_VALUE)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bt_crc_ok(model: *mut Model) -> i32 {
    let crc_ok = guarded("bt_crc_ok", || {
        unsafe { model_at(model) }?.scalar("crc_ok").context("the last block checked no CRC")
    });
    crc_ok.unwrap_or(-1)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bt_iterations(model: *mut Model) -> i32 {
    let iterations = guarded("bt_iterations", || {
        unsafe { model_at(model) }?.scalar("iterations").context("the last block was no decoder")
    });
    iterations.unwrap_or(-1)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bt_flush(model: *mut Model, process: i32) -> i32 {
    let flushed = guarded("bt_flush", || {
        let number = process.try_into().ok().with_context(|| format!("process is {process}"))?;
        unsafe { model_at(model) }?.blocks.flush(number)
    });
    flushed.map_or(-1, |()| 0)
}

/// Keeps an input of the next block. After a failure none is left, so that no block runs on a part of them.
unsafe fn set(
    function: &str,
    (model, field): (*mut Model, *const c_char),
    input: impl FnOnce() -> anyhow::Result<Input>,
) -> i32 {
    let kept = guarded(function, || {
        let mut fields = mem::take(&mut unsafe { model_at(model) }?.fields);
        let field = unsafe { text_at(field) }?.to_string();
        let input = input().with_context(|| field.clone())?;
        fields.retain(|it| it.0 != field);
        fields.push((field, input));
        unsafe { model_at(model) }?.fields = fields;
        Ok(())
    });
    kept.map_or(-1, |()| 0)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bt_set(model: *mut Model, field: *const c_char, value: i32) -> i32 {
    unsafe { set("bt_set", (model, field), || Ok(Input::Codes(vec![value]))) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bt_set_values(
    model: *mut Model,
    field: *const c_char,
    values: *const i32,
    count: i32,
) -> i32 {
    let input = || unsafe { values_at(model, (values, count)) }.map(Input::Codes);
    unsafe { set("bt_set_values", (model, field), input) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bt_set_text(
    model: *mut Model,
    field: *const c_char,
    text: *const c_char,
) -> i32 {
    let input = || {
        let text = unsafe { text_at(text) }?.trim();
        // A number stays text, as hex digits may look like one. A record reads numbers in text too.
        let is_json = text.starts_with(['[', '{', '"']) || ["true", "false"].contains(&text);
        Ok(Input::Json(if is_json { serde_json::from_str(text)? } else { text.into() }))
    };
    unsafe { set("bt_set_text", (model, field), input) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bt_run(model: *mut Model, block: *const c_char) -> i32 {
    let ran = guarded("bt_run", || {
        let model = unsafe { model_at(model) }?;
        let fields = mem::take(&mut model.fields);
        model.forget();
        let block = unsafe { text_at(block) }?;
        model.run(block, fields).with_context(|| block.to_string())
    });
    ran.map_or(-1, |()| 0)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bt_output(model: *mut Model, field: *const c_char) -> i32 {
    let length = guarded("bt_output", || {
        let model = unsafe { model_at(model) }?;
        model.result.clear();
        model.result = model.codes(unsafe { text_at(field) }?)?;
        Ok(model.result.len() as i32)
    });
    length.unwrap_or(-1)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bt_output_json(model: *mut Model, field: *const c_char) -> *const c_char {
    let text = guarded("bt_output_json", || {
        let model = unsafe { model_at(model) }?;
        let output = model.output(unsafe { text_at(field) }?)?.0.clone();
        model.json = CString::new(Value::from(output).to_string())?;
        Ok(model.json.as_ptr())
    });
    text.unwrap_or(c"".as_ptr())
}
