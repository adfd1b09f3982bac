//! A bare Viterbi decoder. Its stimulus has only errors that every decoder of the code corrects, so
//! the path metrics and the traceback are the DUT's own affair.

use anyhow::Result;
use bittrue_golden::Design;
use bittrue_golden::downlink::blocks::convolutional_encode;
use bittrue_golden::downlink::{Chain, Signal, Stages};
use bittrue_golden::internals::circular_buffer;
use bittrue_golden::steps::Viterbi;

use crate::case::Beats;
use crate::entry::Kind::Integer;
use crate::entry::{Answer, PlainStream, Setting, Settings, Standalone};
use crate::interface::Field;
use crate::rng::StimulusRng;

/// The code words of a case.
const PACKETS: usize = 8;
/// One value in so many has the wrong sign at full strength. The free distance is 15.
const STRONG_ERROR_SPACING: usize = 16;
/// One in so many is erased, or has the wrong sign at the least strength.
const WEAK_ERROR_SPACING: usize = 4;

const SETTINGS: &[Setting] = &[
    Setting::new("length", Integer(24, 4096), "40", "The bits of a message, its CRC included")
        .tried_at(&[24, 37, 40, 43, 64, 67, 76, 128]),
    Setting::new(
        "input_bits",
        Integer(2, 16),
        "4",
        "Word length of the LLRs; 2 for hard decisions",
    ),
];

#[derive(Debug)]
pub(super) struct ViterbiDecoder;

impl Standalone for ViterbiDecoder {
    fn settings(&self) -> &[Setting] {
        SETTINGS
    }

    fn streams(&self, settings: &Settings) -> Result<[Vec<PlainStream>; 2]> {
        let llrs = ["d0", "d1", "d2"].map(|name| Field::signed(name, settings.bits("input_bits")));
        let packet = Some(settings.count("length"));
        Ok([
            vec![PlainStream::new("llrs", llrs.into(), packet)],
            vec![PlainStream::new("decoded", vec![Field::flag("bit")], packet)],
        ])
    }

    fn data_kinds(&self) -> &[&'static str] {
        &["no errors", "few strong errors", "many weak errors", "erasures", "the least strength"]
    }

    fn stimulus(
        &self,
        settings: &Settings,
        kind: &str,
        rng: &mut StimulusRng,
    ) -> Result<Vec<Beats>> {
        let (length, max) =
            (settings.count("length"), (1 << (settings.bits("input_bits") - 1)) - 1);
        // A DUT with hard decisions has no weak errors and no erasures.
        let (spacing, wrong, right) = match kind {
            "few strong errors" => (STRONG_ERROR_SPACING, -max, max),
            "many weak errors" if max >= 7 => (WEAK_ERROR_SPACING, -1, max),
            "erasures" if max > 1 => (WEAK_ERROR_SPACING, 0, max),
            "the least strength" => (1, 1, 1),
            _ => (1, max, max),
        };
        let mut values = Vec::new();
        for _ in 0..PACKETS {
            let (coded, first) =
                (convolutional_encode(&rng.bits(length), 3 * length), rng.below(spacing));
            let mut llrs = vec![0; 3 * length];
            for (place, bit) in circular_buffer(length).zip(coded) {
                let level = if place % spacing == first { wrong } else { right };
                llrs[place] = if bit { -level } else { level };
            }
            values.extend(llrs);
        }
        Ok(vec![values.chunks(3).map(|row| row.iter().copied()).collect()])
    }

    fn model(&self, settings: &Settings, stimulus: &[Beats]) -> Result<Vec<Answer>> {
        let (length, mut answer) = (settings.count("length"), Answer::default());
        let mut chain = Chain::new(&Design::default(), Stages::NONE);
        for llrs in stimulus[0].values().chunks(3 * length) {
            let sent = circular_buffer(length).take(llrs.len()).map(|place| llrs[place] as f64);
            let bits = chain.run(Viterbi { soft: &Signal::from_reals(sent), length, offset: 0 })?;
            bits.unwrap_or(vec![false; length])
                .iter()
                .for_each(|&bit| answer.expected.push([bit.into()]));
        }
        Ok(vec![answer])
    }

    fn keeps_state(&self) -> bool {
        false
    }
}
