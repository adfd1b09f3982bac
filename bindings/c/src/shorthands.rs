//! The functions that run one block in one call. Each only renames its arguments to the fields of
//! the catalogue's entry.

use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};

use crate::boundary::apply;
use crate::codes::checked_code;
use crate::model::{Input, Model};

const NO_CRC: i32 = -1;
const STREAMS: [&str; 3] = ["d0", "d1", "d2"];

/// Each function takes a model, an input array and integer settings, and returns its result's length.
macro_rules! shorthands {
    ($(fn $name:ident($model:ident, $values:ident $(, $setting:ident)*) $body:block)*) => {$(
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name(
            model: *mut Model, input: *const i32, count: i32, $($setting: i32),*
        ) -> i32 {
            let block = |$model: &mut Model, $values: Vec<i32>| $body;
            unsafe { apply(stringify!($name), model, (input, count), block) }
        }
    )*};
}

shorthands! {
    fn bt_crc_attach(model, bits, crc) {
        let settings = json!({ "type": crc_name(crc)? });
        Ok([bits.clone(), model.call("crc", settings, [("bits", bits)], "crc")?].concat())
    }

    fn bt_turbo_encode(model, bits) {
        let d0 = model.call("turbo_encoder", json!({}), [("c", bits)], "d0")?;
        let (d1, d2) = (model.codes("d1")?, model.codes("d2")?);
        Ok((0..d0.len()).flat_map(|row| [d0[row], d1[row], d2[row]]).collect())
    }

    fn bt_rate_match(model, rows, e, rv, filler, n_cb) {
        let size = (rows.len() / 3).saturating_sub(4);
        let settings = json!({ "K": size, "E": e, "rv": rv, "F": filler, "Ncb": limit(n_cb) });
        model.call("rate_match", settings, columns(&rows)?, "e")
    }

    fn bt_encode_transport(model, bits, g, qm, layers, rv, n_ir) {
        let mut settings = coding(bits.len() as i32, qm, layers, rv, n_ir);
        settings["G"] = g.into();
        model.call("dlsch", settings, [("tb", bits)], "coded")
    }

    fn bt_scramble(model, bits, c_init) {
        model.call("scrambler", json!({ "c_init": c_init }), [("bits", bits)], "scrambled")
    }

    fn bt_modulate(model, bits, qm) {
        model.call("qam", json!({ "Qm": qm }), [("bits", bits)], "symbols")
    }

    fn bt_fft(model, samples, n_prb, extended_prefix) {
        let cp = if extended_prefix == 0 { "normal" } else { "extended" };
        model.call("fft", json!({ "n_prb": n_prb, "cp": cp }), [("samples", samples)], "grid")
    }

    fn bt_demap(model, symbols, qm) {
        ensure!(symbols.len().is_multiple_of(3), "count must be a multiple of 3");
        let signals = [
            ("equalised", symbols.chunks(3).flat_map(|it| [it[0], it[1]]).collect()),
            ("weights", symbols.chunks(3).map(|it| it[2]).collect()),
        ];
        model.call("demapper", json!({ "Qm": qm }), signals, "soft")
    }

    fn bt_descramble(model, soft, c_init) {
        model.call("descrambler", json!({ "c_init": c_init }), [("soft", soft)], "descrambled")
    }

    fn bt_combine(model, soft, process, new_data, tbs, qm, layers, rv, n_ir) {
        let settings = of_process(coding(tbs, qm, layers, rv, n_ir), process, new_data);
        model.call("harq", settings, [("descrambled", soft)], "soft_buffer")
    }

    fn bt_scale(model, rows, filler) {
        model.call("scaler", json!({ "F": filler }), [("soft_buffer", rows)], "decoder_input")
    }

    fn bt_turbo_decode(model, rows, iterations, crc, early_stop) {
        let format = model.design().llr_format();
        rows.iter().enumerate().try_for_each(|code| checked_code(code, format).map(drop))?;
        let settings = json!({
            "crc": (crc != NO_CRC).then(|| crc_name(crc)).transpose()?,
            "iteration_limit": limit(iterations),
            "early_stop": early_stop != 0,
            "trace": false,
        });
        model.call("turbo_decoder", settings, columns(&rows)?, "bits")
    }

    fn bt_decode_transport(model, soft, process, new_data, tbs, qm, layers, rv, n_ir) {
        let settings = of_process(coding(tbs, qm, layers, rv, n_ir), process, new_data);
        model.call("dlsch_decoder", settings, [("descrambled", soft)], "tb")
    }
}

impl Model {
    /// The codes of `output`, when `block` has run.
    fn call<const N: usize>(
        &mut self,
        block: &str,
        settings: Value,
        signals: [(&str, Vec<i32>); N],
        output: &str,
    ) -> Result<Vec<i32>> {
        let settings = settings.as_object().cloned().into_iter().flatten();
        let signals = signals.map(|(name, codes)| (name.into(), Input::Codes(codes)));
        self.run(block, settings.map(|(name, value)| (name, Input::Json(value))).chain(signals))?;
        self.codes(output)
    }
}

/// The name of the CRC with this code in bittrue.h, which `bt_crc_attacher` uses too.
fn crc_name(number: i32) -> Result<&'static str> {
    let name = usize::try_from(number).ok().and_then(|it| ["24A", "24B", "16", "8"].get(it));
    name.copied().with_context(|| format!("crc is {number}, which is none of BT_CRC24A to BT_CRC8"))
}

/// An optional limit, where 0 means no limit.
fn limit(value: i32) -> Option<i32> {
    (value != 0).then_some(value)
}

fn coding(tbs: i32, qm: i32, layers: i32, rv: i32, n_ir: i32) -> Value {
    json!({ "tbs": tbs, "Qm": qm, "NL": layers, "rv": rv, "N_IR": limit(n_ir) })
}

fn of_process(mut settings: Value, process: i32, new_data: i32) -> Value {
    (settings["process"], settings["new_data"]) = (process.into(), (new_data != 0).into());
    settings
}

/// Splits interleaved rows into the streams d0, d1 and d2.
fn columns(rows: &[i32]) -> Result<[(&'static str, Vec<i32>); 3]> {
    ensure!(rows.len().is_multiple_of(3), "count must be 3 (K + 4)");
    Ok([0, 1, 2].map(|column| (STREAMS[column], rows.chunks(3).map(|row| row[column]).collect())))
}
