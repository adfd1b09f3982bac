//! The matched filter of one PSS, TS 36.211 §6.11.1: y(n) = Σ x(n − 127 + i) p*(i) / 128, where
//! p is the PSS's OFDM symbol at 1.92 Msample/s, with unit power and without its CP.

use anyhow::Result;
use bittrue_golden::downlink::blocks::pss;
use bittrue_golden::downlink::{CellId, Complex64};
use bittrue_golden::internals::float_dft;

use super::samples::{complex, fields, input_bits, nearest_code, output_bits, samples};
use crate::case::Beats;
use crate::entry::Kind::{Integer, Word};
use crate::entry::{Answer, PlainStream, Setting, Settings, Standalone};
use crate::rng::StimulusRng;

const POINTS: usize = 128;
const OUTPUTS: &[&str] = &["complex", "magnitude", "power"];

const SETTINGS: &[Setting] = &[
    Setting::new("n_id_2", Integer(0, 2), "0", "Which of the three PSSs").tried_at(&[0, 1, 2]),
    Setting::new("output", Word(OUTPUTS), "complex", "The output: y, its magnitude or its power"),
    input_bits("12"),
    output_bits("48"),
];

#[derive(Debug)]
pub(super) struct PssCorrelator;

fn symbol(n_id_2: usize) -> Result<Vec<Complex64>> {
    let (sequence, mut bins) = (pss(CellId::new(n_id_2)?), vec![Complex64::ZERO; POINTS]);
    let (half, scale) = (sequence.len() / 2, (sequence.len() as f64).sqrt());
    let places = (POINTS - half..POINTS).chain(1..=half);
    places.zip(sequence).for_each(|(bin, value)| bins[bin] = value / scale);
    float_dft(&mut bins, true);
    Ok(bins)
}

impl Standalone for PssCorrelator {
    fn settings(&self) -> &[Setting] {
        SETTINGS
    }

    fn streams(&self, settings: &Settings) -> Result<[Vec<PlainStream>; 2]> {
        let output = fields(settings.count("output") == 0, settings.bits("output_bits"));
        Ok([
            vec![PlainStream::new("samples", fields(true, settings.bits("input_bits")), None)],
            vec![PlainStream::new("correlation", output, None)],
        ])
    }

    fn data_kinds(&self) -> &[&'static str] {
        &["each PSS in noise", "tone", "impulse", "zeros", "extremes"]
    }

    fn stimulus(
        &self,
        settings: &Settings,
        kind: &str,
        rng: &mut StimulusRng,
    ) -> Result<Vec<Beats>> {
        let (bits, has_pss) = (settings.bits("input_bits"), kind == self.data_kinds()[0]);
        let mut samples = samples(if has_pss { "noise" } else { kind }, 9 * POINTS, bits, rng);
        for (n_id_2, third) in samples.chunks_mut(3 * POINTS).enumerate().filter(|_| has_pss) {
            let gain =
                Complex64::from_polar(f64::from(1 << bits) / 8.0, rng.below(628) as f64 / 100.0);
            for (sample, value) in third[rng.below(POINTS)..].iter_mut().zip(symbol(n_id_2)?) {
                let sum = Complex64::new(sample[0] as f64, sample[1] as f64) / 2.0 + gain * value;
                *sample = [sum.re, sum.im].map(|part| nearest_code(part, bits));
            }
        }
        Ok(vec![samples.into_iter().collect()])
    }

    fn model(&self, settings: &Settings, stimulus: &[Beats]) -> Result<Vec<Answer>> {
        let (symbol, samples) = (symbol(settings.count("n_id_2"))?, complex(&stimulus[0]));
        let (output, mut floats) = (OUTPUTS[settings.count("output")], Vec::new());
        for n in 0..samples.len() {
            let pairs = samples[..=n].iter().rev().zip(symbol.iter().rev());
            let sum = pairs.map(|(x, p)| x * p.conj()).sum::<Complex64>() / POINTS as f64;
            match output {
                "complex" => floats.extend([sum.re, sum.im]),
                "magnitude" => floats.push(sum.norm()),
                _ => floats.push(sum.norm_sqr()),
            }
        }
        let (width, bits) = (floats.len() / samples.len(), settings.bits("output_bits"));
        Ok(vec![Answer::quantised(floats, width, |it| nearest_code(it, bits))])
    }

    fn keeps_state(&self) -> bool {
        true
    }
}
