//! The model as a C library. `include/bittrue.h` is its interface, and documents each function.
//!
//! # Safety
//!
//! In every function, a model is null or comes from `bt_open` and is used by one thread at a time;
//! an input is null or has `count` values; and a text is null or ends in a zero byte.

mod boundary;
mod model;
mod receive;
mod transmit;

use std::ffi::c_char;
use std::ptr;

use anyhow::{Context, ensure};

use boundary::{MOST_VALUES, apply, guarded, last_error, model_at, text_at};
use model::{Coding, Model};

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
        ensure!(pushed.len() < MOST_VALUES, "an input has at most {MOST_VALUES} values");
        pushed.push(value);
        Ok(pushed.len() as i32)
    });
    count.unwrap_or(-1)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bt_result(model: *mut Model) -> *const i32 {
    guarded("bt_result", || Ok(unsafe { model_at(model) }?.answer.values.as_ptr()))
        .unwrap_or(ptr::null())
}

fn element(values: &[i32], index: i32) -> anyhow::Result<i32> {
    let value = usize::try_from(index).ok().and_then(|index| values.get(index));
    value
        .copied()
        .with_context(|| format!("there are {} values, and none at index {index}", values.len()))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bt_get(model: *mut Model, index: i32) -> i32 {
    guarded("bt_get", || element(&unsafe { model_at(model) }?.answer.values, index))
        .unwrap_or(NO_VALUE)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bt_get_soft(model: *mut Model, index: i32) -> i32 {
    guarded("bt_get_soft", || element(&unsafe { model_at(model) }?.answer.soft, index))
        .unwrap_or(NO_VALUE)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bt_crc_ok(model: *mut Model) -> i32 {
    let crc_ok = guarded("bt_crc_ok", || {
        unsafe { model_at(model) }?.answer.crc_ok.context("the last block checked no CRC")
    });
    crc_ok.map_or(-1, i32::from)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bt_iterations(model: *mut Model) -> i32 {
    let iterations = guarded("bt_iterations", || {
        unsafe { model_at(model) }?.answer.iterations.context("the last block was no decoder")
    });
    iterations.map_or(-1, u32::cast_signed)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bt_flush(model: *mut Model, process: i32) -> i32 {
    guarded("bt_flush", || unsafe { model_at(model) }?.flush(process)).map_or(-1, |()| 0)
}

/// Each block takes a model, an input and its own whole numbers, and returns its result's length.
macro_rules! blocks {
    ($($name:ident($($setting:ident),*) = $block:expr;)*) => {$(
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name(model: *mut Model, input: *const i32, count: i32, $($setting: i32),*) -> i32 {
            unsafe { apply(stringify!($name), model, (input, count), $block) }
        }
    )*};
}

blocks! {
    bt_crc_attach(crc) = |_, bits| transmit::crc_attach(bits, crc);
    bt_turbo_encode() = |_, bits| transmit::turbo_encode(bits);
    bt_rate_match(e, rv, filler, n_cb) = |_, coded| transmit::rate_match(coded, e, rv, filler, n_cb);
    bt_encode_transport(g, qm, layers, rv, n_ir) = |_, bits| transmit::encode_transport(bits, g, Coding { qm, layers, rv, n_ir });
    bt_scramble(c_init) = |_, bits| transmit::scramble(bits, c_init);
    bt_modulate(qm) = |model, bits| model.modulate(bits, qm);
    bt_fft(n_prb, extended_prefix) = |model, samples| model.fft(samples, n_prb, extended_prefix != 0);
    bt_demap(qm) = |model, symbols| model.demap(symbols, qm);
    bt_descramble(c_init) = |model, soft| model.descramble(soft, c_init);
    bt_combine(process, new_data, tbs, qm, layers, rv, n_ir) =
        |model, soft| model.combine(soft, (process, new_data != 0), tbs, Coding { qm, layers, rv, n_ir });
    bt_scale(filler) = |model, held| model.scale(held, filler);
    bt_turbo_decode(iterations, crc, early_stop) = |model, soft| model.turbo_decode(soft, iterations, crc, early_stop != 0);
    bt_decode_transport(process, new_data, tbs, qm, layers, rv, n_ir) =
        |model, soft| model.decode_transport(soft, (process, new_data != 0), tbs, Coding { qm, layers, rv, n_ir });
}
