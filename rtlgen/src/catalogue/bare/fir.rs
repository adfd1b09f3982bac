//! A FIR filter with real taps: exact sums, one shift, one rounding.

use anyhow::{Result, ensure};
use bittrue_golden::{Format, Overflow, Rounding};

use super::samples::{fields, input_bits, output_bits, samples};
use crate::case::Beats;
use crate::entry::Kind::{Flag, Integer, Integers, Word};
use crate::entry::{Answer, PlainStream, Setting, Settings, Standalone};
use crate::rng::StimulusRng;

const ROUNDINGS: &[&str] = &["half_away", "floor", "toward_zero", "half_even", "half_up"];
/// A case has so many outputs, and more for a long filter.
const OUTPUTS: usize = 512;

const SETTINGS: &[Setting] = &[
    Setting::new("taps", Integers, "-1,0,9,16,9,0,-1", "The taps h(0), h(1) and so on"),
    Setting::new("shift", Integer(0, 40), "5", "The low bits of the sum that are rounded off"),
    Setting::new("rounding", Word(ROUNDINGS), "half_away", "The rounding; floor is truncation"),
    Setting::new(
        "overflow",
        Word(&["saturate", "symmetric", "wrap"]),
        "saturate",
        "The overflow mode; symmetric never gives the most negative code",
    ),
    Setting::new("decimation", Integer(1, 64), "1", "Only the last of so many outputs is kept")
        .tried_at(&[1, 2, 3, 4, 8, 16]),
    Setting::new("complex", Flag, "false", "Whether a sample has the fields re and im"),
    input_bits("12"),
    output_bits("12"),
];

#[derive(Debug)]
pub(super) struct Fir;

impl Standalone for Fir {
    fn settings(&self) -> &[Setting] {
        SETTINGS
    }

    fn streams(&self, settings: &Settings) -> Result<[Vec<PlainStream>; 2]> {
        let taps = &settings.lists["taps"];
        let fits = taps.len() <= 4096 && taps.iter().all(|tap| tap.abs() <= 1 << 24);
        ensure!(fits, "a filter has at most 4096 taps, of at most 25 bits");
        let stream = |(name, bits)| {
            PlainStream::new(name, fields(settings.is_on("complex"), settings.bits(bits)), None)
        };
        Ok([("samples", "input_bits"), ("filtered", "output_bits")].map(|it| vec![stream(it)]))
    }

    fn data_kinds(&self) -> &[&'static str] {
        &["noise", "tone", "impulse", "zeros", "extremes", "the largest sums"]
    }

    fn stimulus(
        &self,
        settings: &Settings,
        kind: &str,
        rng: &mut StimulusRng,
    ) -> Result<Vec<Beats>> {
        let (taps, bits) = (&settings.lists["taps"], settings.bits("input_bits"));
        let count = (OUTPUTS + 4 * taps.len()) * settings.count("decimation");
        let mut samples = samples(kind, count, bits, rng);
        if kind == "the largest sums" {
            // Each sample has its tap's sign, or the opposite. The gaps move the decimator's phase.
            for (number, run) in samples.chunks_mut(taps.len() + 1).enumerate() {
                for (sample, tap) in run.iter_mut().zip(taps.iter().rev()) {
                    let is_negative = (*tap < 0) ^ (number % 2 == 1);
                    *sample =
                        [if is_negative { -1 << (bits - 1) } else { (1 << (bits - 1)) - 1 }; 2];
                }
            }
        }
        let width = 1 + settings.count("complex");
        Ok(vec![samples.iter().map(|sample| sample[..width].iter().copied()).collect()])
    }

    fn model(&self, settings: &Settings, stimulus: &[Beats]) -> Result<Vec<Answer>> {
        let (shift, step) = (settings.bits("shift"), settings.count("decimation"));
        let (rounding, bias) = match ROUNDINGS[settings.count("rounding")] {
            "half_away" => (Rounding::HalfAway, 0),
            "toward_zero" => (Rounding::TowardZero, 0),
            "half_even" => (Rounding::HalfEven, 0),
            "half_up" => (Rounding::Floor, 1 << shift >> 1),
            _ => (Rounding::Floor, 0),
        };
        let overflow = [Overflow::Saturate, Overflow::Symmetric, Overflow::Wrap];
        let format = Format::new(
            settings.bits("output_bits"),
            0,
            rounding,
            overflow[settings.count("overflow")],
        )?;
        let (samples, mut answer) = (Vec::from_iter(stimulus[0].iter()), Answer::default());
        for n in (step - 1..samples.len()).step_by(step) {
            let sum = |part: usize| {
                let products = samples[..=n].iter().rev().zip(&settings.lists["taps"]);
                products.map(|(sample, tap)| sample[part] * tap).sum::<i64>()
            };
            let sums = Vec::from_iter((0..samples[n].len()).map(sum));
            answer.expected.push(sums.iter().map(|sum| format.convert(sum + bias, shift)));
            answer.floats.extend(sums.iter().map(|&sum| sum as f64 / (1u64 << shift) as f64));
        }
        Ok(vec![answer])
    }

    fn keeps_state(&self) -> bool {
        true
    }
}
