//! Hands a stage's inputs to the user's block, and takes its outputs back.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use anyhow::{Context, Result, bail, ensure};
use bittrue_golden::downlink::{Complex64, Signal};
use bittrue_golden::{Codeword, Design, Format, Llr};
use bittrue_rtlgen::coverage::Constants;
use bittrue_rtlgen::entry::{Parameter, Settings};
use bittrue_rtlgen::{VectorSet, catalogue};
use bittrue_scoreboard::{self as scoreboard, Fit, Vectors, judge, recovered};

use super::{BlockInTheLoop, Model};
use crate::function::{Call, Function, Shape};
use crate::user_rtl::batch::Calibration;
use crate::user_rtl::decoder::decisions;
use crate::user_rtl::player::Player;

/// The constants with which a module's gain or latency may change.
const CALIBRATED_BY: [&str; 5] = ["points", "fft_size", "n_prb", "subcarriers", "qm"];

/// By their names in the catalogue.
pub(super) type Signals = BTreeMap<String, Signal>;

fn shape(name: &str, signal: &Signal) -> Shape {
    Shape {
        name: name.into(),
        columns: 1 + usize::from(signal.is_complex()),
        is_complex: signal.is_complex(),
    }
}

/// A signal like `ours` with these parts.
fn with_parts(ours: &Signal, parts: Vec<f64>) -> Signal {
    match ours.is_complex() {
        true => Signal::from_complex(parts.chunks(2).map(|it| Complex64::new(it[0], it[1]))),
        false => Signal::from_reals(parts),
    }
}

/// Calls `function` on real values. An output that it leaves out stays ours, but not all may.
fn called(
    function: &Function,
    constants: &Constants,
    [inputs, outputs]: [Vec<(&str, &Signal)>; 2],
) -> Result<Signals> {
    let call = Call {
        settings: constants
            .iter()
            .map(|(name, &value)| (name.clone(), vec![value], false))
            .collect(),
        inputs: inputs.iter().map(|(name, it)| (shape(name, it), it.reals())).collect(),
        has_codes: false,
        outputs: outputs.iter().map(|(name, it)| shape(name, it)).collect(),
    };
    let mut signals = Signals::new();
    for (number, (&(name, ours), parts)) in outputs.iter().zip(function.call(&call)?).enumerate() {
        let given = with_parts(ours, parts);
        if number == 0 || !given.is_empty() {
            ensure!(
                given.len() == ours.len(),
                "it gave {} values of {name}, but must give {}",
                given.len(),
                ours.len()
            );
            signals.insert(name.into(), given);
        }
    }
    Ok(signals)
}

impl BlockInTheLoop {
    /// The outputs that the block gives, for the inputs among our `signals`.
    pub(super) fn outputs(
        &self,
        design: &Design,
        constants: Constants,
        signals: &Signals,
    ) -> Result<Signals> {
        self.calls.fetch_add(1, Ordering::Relaxed);
        let tapped = catalogue::find(self.block)?.tapped().context("it is no block of a chain")?;
        // An angle brings its own format, and a signal of bits has none.
        let present = |it: &Parameter| {
            let signal = signals.get(it.name)?;
            Some((it.name, signal, it.format(design).or_else(|| Some(signal.codes()?.1))))
        };
        let sides = [[tapped.inputs, tapped.loop_inputs].concat(), tapped.outputs.into()]
            .map(|side| Vec::from_iter(side.iter().filter_map(present)));
        Ok(match &self.model {
            Model::Function(function) => called(
                function,
                &constants,
                sides.map(|side| side.iter().map(|it| (it.0, it.1)).collect()),
            )?,
            Model::Rtl(player) => {
                let plain =
                    |is_input: bool, &(name, signal, format): &(&str, &Signal, Option<Format>)| {
                        let Some(format) = format else {
                            let bits = signal.as_reals().iter().map(|&it| it as i64).collect();
                            return scoreboard::Signal::plain(name, is_input, (&["bit"], 1), bits);
                        };
                        let fields: &[_] =
                            if signal.is_complex() { &["re", "im"] } else { &["value"] };
                        scoreboard::Signal::plain(
                            name,
                            is_input,
                            (fields, format.bits()),
                            signal.codes_in(format),
                        )
                    };
                let streams = [true, false]
                    .into_iter()
                    .zip(&sides)
                    .flat_map(|(is_input, side)| side.iter().map(move |it| plain(is_input, it)));
                let vectors = Vectors {
                    block: self.block.into(),
                    is_chain: true,
                    signals: streams.collect(),
                    constants,
                };
                let mut codes = self.played(player, &vectors.with_design(design))?;
                let theirs = |&(name, ours, format): &(&str, &Signal, Option<Format>)| {
                    let codes = codes.remove(name)?.into_iter().map(|it| it.round() as i64);
                    Some((name.into(), Signal::from_codes(codes, format?, ours.is_complex())))
                };
                sides[1].iter().filter_map(theirs).collect()
            }
        })
    }

    /// The ADC's output for these samples, which have the AGC's gain.
    pub(super) fn convert(&self, design: &Design, analogue: &Signal) -> Result<Signal> {
        self.calls.fetch_add(1, Ordering::Relaxed);
        let Model::Function(function) = &self.model else {
            bail!("an ADC's input is analogue, so only a function can take its place")
        };
        let (sides, format) =
            (["analogue", "adc"].map(|name| vec![(name, analogue)]), design.words().adc);
        let samples =
            called(function, &Constants::new(), sides)?.remove("adc").context("it gave no adc")?;
        Ok(Signal::from_codes(
            samples.as_reals().iter().map(|&it| format.quantise(it)),
            format,
            true,
        ))
    }

    /// The unitary FFT of each of the `windows`, from a bare FFT. `None` if the stimulus is only recorded.
    pub(super) fn transform(
        &self,
        design: &Design,
        windows: &Signal,
        points: usize,
    ) -> Result<Option<Signal>> {
        self.calls.fetch_add(1, Ordering::Relaxed);
        let player = match &self.model {
            Model::Rtl(player) => player,
            Model::Function(function) => {
                let (constants, sides) = (
                    [("points".into(), points as i64)].into(),
                    ["samples", "bins"].map(|name| vec![(name, windows)]),
                );
                return Ok(called(function, &constants, sides)?.remove("bins"));
            }
        };
        let (entry, mut given) = (catalogue::find("dft")?, self.settings.clone());
        let all = entry.standalone_block().context("it is no bare block")?.settings();
        given.entry("points".into()).or_insert(points.to_string());
        let Settings { numbers: own, .. } = Settings::new(all, &given)?;
        ensure!(
            own["points"] == points as i64,
            "the map has {} points, but the link's FFT has {points}; set cell.prbs and cell.fft_size",
            own["points"]
        );
        ensure!(
            own["inverse"] + own["input_order"] == 0,
            "the receiver needs a forward FFT with its input in natural order"
        );
        given.retain(|name, _| ["points", "input_bits"].contains(&&**name));

        // The ADC's full scale is the input's.
        let adc = design.words().adc;
        let scale =
            2f64.powi(own["input_bits"] as i32 - adc.bits() as i32 + adc.fraction_bits() as i32);
        let beats = windows
            .as_reals()
            .chunks(2)
            .map(|parts| parts.iter().map(|it| (it * scale).floor() as i64))
            .collect();
        let mut vectors = Vectors::of_set(&VectorSet::answering(
            entry,
            &Settings::new(all, &given)?,
            vec![beats],
        )?)?;
        vectors.constants = own;
        let bins = self.played(player, &vectors.with_design(design))?.remove("bins");
        let format = design.words().fft;
        Ok(bins.map(|parts| {
            Signal::from_codes(parts.iter().map(|it| format.quantise(it / scale)), format, true)
        }))
    }

    /// The hard decisions on blocks of one size. `None` if the stimulus is only recorded.
    pub(super) fn decode(
        &self,
        design: &Design,
        blocks: &[Codeword<Llr>],
    ) -> Result<Option<Vec<Vec<bool>>>> {
        self.calls.fetch_add(1, Ordering::Relaxed);
        let iterations = design.iterations().count();
        let function = match &self.model {
            Model::Rtl(player) => return decisions(player, design, blocks, iterations),
            Model::Function(function) => function,
        };
        let decide = |block: &Codeword<Llr>| {
            let (size, shape) = (block.size().bits(), |name: &str, columns| Shape {
                name: name.into(),
                columns,
                is_complex: false,
            });
            let bits = function.call(&Call {
                settings: [("k", size as i64), ("iterations", iterations.into())]
                    .map(|(name, value)| (name.into(), vec![value], false))
                    .into(),
                inputs: vec![(
                    shape("llrs", 3),
                    block.values().iter().map(|it| it.code().into()).collect(),
                )],
                has_codes: true,
                outputs: vec![shape("bits", 1)],
            })?;
            let are_bits =
                bits[0].len() == size && bits[0].iter().all(|&it| it == 0.0 || it == 1.0);
            ensure!(
                are_bits,
                "it gave {} values, but must give {size} bits of 0 or 1",
                bits[0].len()
            );
            Ok(bits[0].iter().map(|&it| it == 1.0).collect())
        };
        blocks.iter().map(decide).collect::<Result<_>>().map(Some)
    }

    /// The module's outputs in the model's order and LSBs; none if the stimulus is only recorded.
    fn played(&self, player: &Player, vectors: &Vectors) -> Result<BTreeMap<String, Vec<f64>>> {
        let key = Vec::from_iter(
            CALIBRATED_BY.iter().filter_map(|name| vectors.constants.get(*name).copied()),
        );
        let calibrations = || self.calibrations.lock().expect("no holder panics");
        let known = calibrations().get(&key).cloned();
        let Some((mut wiring, captures)) = player.play(vectors, known.as_deref())? else {
            return Ok(BTreeMap::new());
        };
        let calibration = match known {
            Some(calibration) => calibration,
            None => {
                let verdicts = judge(&wiring, &captures, &|it| format!("cycle {}", it.cycle));
                if let Some(verdict) = verdicts.iter().find(|it| !it.passed) {
                    bail!(
                        "the module does not do this block's work; `bittrue verify` tells more.\n{verdict}"
                    );
                }
                let mut calibration = Calibration::of(&wiring, &verdicts);
                calibration.fits = calibration.fits.into_iter().map(Fit::of_format).collect();
                let calibration = Arc::new(calibration);
                if !self.is_calibrated.load(Ordering::Relaxed) {
                    calibrations().insert(key, calibration.clone());
                }
                calibration
            }
        };
        wiring.latency = wiring.latency.or(calibration.latency);
        let signals = recovered(&wiring, &captures, &calibration.fits)
            .context("the module did not give all its beats")?;
        Ok(signals.into_iter().collect())
    }
}
