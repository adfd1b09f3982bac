//! A bare FFT or IFFT. Its model is the exact transform, rounded once.

use anyhow::{Result, ensure};
use bittrue_golden::internals::float_dft;

use super::samples::{complex, fields, input_bits, nearest_code, output_bits, samples};
use crate::case::Beats;
use crate::entry::Kind::{Flag, Integer, Word};
use crate::entry::{Answer, PlainStream, Setting, Settings, Standalone};
use crate::rng::StimulusRng;

const ORDERS: &[&str] = &["natural", "bit_reversed", "centred"];
/// A case has at least so many transforms, and so many samples.
const CASE_SIZE: [usize; 2] = [3, 1024];

const SETTINGS: &[Setting] = &[
    Setting::new("points", Integer(2, 8192), "128", "The length N of the transform")
        .tried_at(&[16, 32, 64, 128, 256, 512, 1024, 2048]),
    Setting::new("inverse", Flag, "false", "Whether it is the IFFT").tried_at(&[0, 1]),
    Setting::new(
        "order",
        Word(ORDERS),
        "natural",
        "The output's order; centred has DC in the middle",
    ),
    Setting::new("input_order", Word(ORDERS), "natural", "The input's order"),
    Setting::new(
        "scaling",
        Word(&["unitary", "none", "1/n"]),
        "unitary",
        "The gain: 1/√N, 1 or 1/N",
    ),
    input_bits("12"),
    output_bits("32"),
];

#[derive(Debug)]
pub(super) struct Dft;

/// The index in natural order of each value of a packet, if the setting `name` gives its order.
fn indices(settings: &Settings, name: &str) -> impl Iterator<Item = usize> + use<> {
    let (points, order) = (settings.count("points"), ORDERS[settings.count(name)]);
    (0..points).map(move |n| match order {
        "bit_reversed" => n.reverse_bits() >> (usize::BITS - points.ilog2()),
        "centred" => (n + points.div_ceil(2)) % points,
        _ => n,
    })
}

impl Standalone for Dft {
    fn settings(&self) -> &[Setting] {
        SETTINGS
    }

    fn streams(&self, settings: &Settings) -> Result<[Vec<PlainStream>; 2]> {
        let points = settings.count("points");
        let is_reversed = ["order", "input_order"].iter().any(|it| settings.count(it) == 1);
        ensure!(points.is_power_of_two() || !is_reversed, "bit reversal needs a power of two");
        let stream =
            |(name, bits)| PlainStream::new(name, fields(true, settings.bits(bits)), Some(points));
        Ok([("samples", "input_bits"), ("bins", "output_bits")].map(|it| vec![stream(it)]))
    }

    fn data_kinds(&self) -> &[&'static str] {
        &["noise", "tone", "impulse", "zeros"]
    }

    fn stimulus(
        &self,
        settings: &Settings,
        kind: &str,
        rng: &mut StimulusRng,
    ) -> Result<Vec<Beats>> {
        let (points, bits) = (settings.count("points"), settings.bits("input_bits"));
        let transforms = 0..CASE_SIZE[0].max(CASE_SIZE[1] / points);
        Ok(vec![transforms.flat_map(|_| samples(kind, points, bits, rng)).collect()])
    }

    fn model(&self, settings: &Settings, stimulus: &[Beats]) -> Result<Vec<Answer>> {
        let (points, mut floats) = (settings.count("points"), Vec::new());
        let divisor = [(points as f64).sqrt(), 1.0, points as f64][settings.count("scaling")];
        for packet in complex(&stimulus[0]).chunks(points) {
            let mut values = Vec::from(packet);
            indices(settings, "input_order").zip(packet).for_each(|(n, &it)| values[n] = it);
            float_dft(&mut values, settings.is_on("inverse"));
            let ordered = indices(settings, "order").map(|n| values[n] / divisor);
            floats.extend(ordered.flat_map(|it| [it.re, it.im]));
        }
        Ok(vec![Answer::quantised(floats, 2, |it| nearest_code(it, settings.bits("output_bits")))])
    }

    fn keeps_state(&self) -> bool {
        false
    }
}
