//! Transmit beamforming with a uniform linear array, calibrated by inverting each RF chain's gain.

use bittrue_golden::downlink::Complex64;
use bittrue_golden::downlink::blocks::Matrix;
use itertools::Itertools;

use super::ofdm::{MimoLink, Ofdm};
use super::pattern::{Pattern, chebyshev, phase_step};
use super::{ArraySettings, Calibration, check, pilot_noise};
use crate::drop_seed::{DropSeed, Purpose};
use crate::figure::{Content, Figure};
use crate::impairments::{ChainGain, End, RfChains};
use crate::link::LinkSettings;
use crate::link::check::{Refusal, ensure, within};
use crate::measurements::Trial;
use crate::transport::Counts;

/// The number of subcarriers on which the pattern is evaluated.
const PATTERNS: usize = 5;
const LOWEST_DRAWN_DB: f64 = -50.0;

#[derive(Debug)]
pub(crate) struct Beamforming {
    calibration: Calibration,
    /// `None` if each drop draws them at random.
    gains: Option<Vec<ChainGain>>,
    weights: Vec<Complex64>,
}

/// The array of one drop. Both fields are indexed by antenna and subcarrier.
struct Calibrated {
    gains: Vec<Vec<Complex64>>,
    /// The real and imaginary parts of the quantised calibration coefficients.
    codes: Vec<Vec<[i64; 2]>>,
}

fn given_gains(settings: &LinkSettings) -> Result<Option<Vec<ChainGain>>, Refusal> {
    let ArraySettings { gains_db, phases_deg, subcarriers, .. } = &settings.array;
    let (keys, last) = ("array.gains_db array.phases_deg", (subcarriers - 1) as f64);
    ensure(
        gains_db.len() == phases_deg.len(),
        keys,
        "each antenna needs one value in array.gains_db and one in array.phases_deg",
    )?;
    let Some(measured) = &settings.inputs.gains else {
        gains_db
            .iter()
            .try_for_each(|&db| within("array.gains_db", db, -100.0..=100.0).map(drop))?;
        return Ok((!gains_db.is_empty()).then(|| {
            gains_db
                .iter()
                .zip(phases_deg)
                .map(|(&db, &degrees)| ChainGain::flat(db, degrees))
                .collect()
        }));
    };
    ensure(
        gains_db.is_empty(),
        keys,
        "array.gains_file also gives the gains; use only one of them",
    )?;
    for &[subcarrier, ..] in measured.iter().flatten() {
        let why = format_args!(
            "the table has subcarrier {subcarrier}, but they count from 0 to {last}; renumber them, or set array.subcarriers"
        );
        ensure((0.0..=last).contains(&subcarrier), "array.gains_file", why)?;
    }
    let gain = |rows: &Vec<[f64; 3]>| {
        ChainGain::through(rows.iter().map(|&[k, db, degrees]| (k / last, [db, degrees])).collect())
    };
    Ok(Some(measured.iter().map(gain).collect()))
}

impl Beamforming {
    pub(crate) fn new(settings: &LinkSettings) -> Result<Self, Refusal> {
        let array = &settings.array;
        within("array.subcarriers", array.subcarriers, 2..=4096)?;
        let gains = given_gains(settings)?;
        let antennas = gains.as_ref().map(Vec::len).or(array.antennas).unwrap_or(8);
        ensure(
            array.antennas.is_none_or(|it| it == antennas),
            "array.antennas",
            format_args!("the gains are for {antennas} antennas; remove array.antennas"),
        )?;
        let default =
            if array.gains_file.is_some() { Calibration::Ideal } else { Calibration::TestDevice };
        let calibration = array.calibration.unwrap_or(default);
        check(settings, antennas, calibration)?;
        let why = "for beamforming, the calibration must be none, test-device or ideal";
        ensure(
            !matches!(calibration, Calibration::Relative | Calibration::Optimised),
            "array.calibration",
            why,
        )?;
        within("array.spacing", array.spacing, 0.1..=10.0)?;
        within("array.steer_deg", array.steer_deg, -90.0..=90.0)?;
        within("array.coefficient_bits", array.coefficient_bits, 2..=32)?;
        let taper = match array.taper_db {
            Some(db) => chebyshev(antennas, within("array.taper_db", db, 5.0..=100.0)?),
            None => vec![1.0; antennas],
        };
        let back = phase_step(array.spacing, array.steer_deg).conj();
        Ok(Self {
            calibration,
            gains,
            weights: taper.into_iter().zip(0..).map(|(size, n)| size * back.powi(n)).collect(),
        })
    }

    /// The approximate run time of a drop, in microseconds.
    pub(crate) fn cost(&self, array: &ArraySettings) -> f64 {
        (self.weights.len() * (array.subcarriers * array.pilot_symbols / 100 + 50)) as f64
    }

    fn calibrated(&self, settings: &LinkSettings, drop_seed: DropSeed) -> Calibrated {
        let (array, antennas) = (&settings.array, self.weights.len());
        let mut chains =
            RfChains::new(&settings.impairments, End::Transmitter, antennas, drop_seed);
        if let Some(gains) = &self.gains {
            chains.gains.clone_from(gains);
        }
        let gains_at = |seconds| {
            chains.gains.iter().map(|gain| gain.over(array.subcarriers, seconds)).collect_vec()
        };
        let known = match self.calibration {
            Calibration::Ideal => gains_at(0.0),
            Calibration::TestDevice => {
                // The test device is at broadside, so its channel is the same from every antenna.
                let channel =
                    vec![Matrix::from_element(1, antennas, Complex64::ONE); array.subcarriers];
                let device = RfChains::of_gains(End::Receiver, vec![ChainGain::flat(0.0, 0.0)]);
                let link = MimoLink {
                    tx_chains: &chains,
                    channel: &channel,
                    rx_chains: &device,
                    seconds: 0.0,
                };
                let estimates = Ofdm::new(array).sound(
                    &link,
                    array.pilot_symbols,
                    pilot_noise(settings),
                    &mut drop_seed.rng(Purpose::Sounding, 0),
                );
                (0..antennas)
                    .map(|antenna| estimates.iter().map(|it| it[antenna]).collect())
                    .collect()
            }
            _ => vec![vec![Complex64::ONE; array.subcarriers]; antennas],
        };
        // Scale the coefficients so that the largest magnitude is full scale.
        let weakest = known.iter().flatten().map(|gain| gain.norm()).fold(f64::MAX, f64::min);
        let scale = weakest * ((1u64 << (array.coefficient_bits - 1)) - 1) as f64;
        let code = |gain: &Complex64| {
            [(scale / gain).re, (scale / gain).im].map(|part| part.round() as i64)
        };
        Calibrated {
            codes: known.iter().map(|gains| gains.iter().map(code).collect()).collect(),
            gains: gains_at(array.age_s),
        }
    }

    fn pattern(&self, array: &ArraySettings, gains: impl Iterator<Item = Complex64>) -> Pattern {
        Pattern::new(
            &gains.zip(&self.weights).map(|(gain, weight)| gain * weight).collect_vec(),
            array.spacing,
        )
    }

    pub(crate) fn trial(&self, settings: &LinkSettings, drop_seed: DropSeed) -> Trial {
        let (array, calibrated, mut counts) =
            (&settings.array, self.calibrated(settings, drop_seed), Counts::default());
        for k in (0..PATTERNS).map(|n| (2 * n + 1) * array.subcarriers / (2 * PATTERNS)) {
            let lobes = self.pattern(array, calibrated.corrected(k)).lobes();
            counts.add("beam_deg", lobes[0][0], 1.0);
            lobes.get(1).into_iter().for_each(|lobe| counts.add("side_lobe_db", lobe[1], 1.0));
        }
        counts.into_trial(false, false)
    }

    /// The patterns on the central subcarrier, and the coefficient table.
    pub(crate) fn figures(&self, settings: &LinkSettings, drop_seed: DropSeed) -> Vec<Figure> {
        let (array, calibrated, k) =
            (&settings.array, self.calibrated(settings, drop_seed), settings.array.subcarriers / 2);
        let line = |pattern: Pattern| {
            pattern
                .0
                .into_iter()
                .step_by(4)
                .map(|[degrees, db]| [degrees, db.max(LOWEST_DRAWN_DB)])
                .collect()
        };
        let mut lines = vec![(
            "uncalibrated",
            line(self.pattern(array, calibrated.gains.iter().map(|it| it[k]))),
        )];
        let mut figures = Vec::new();
        if self.calibration != Calibration::None {
            lines.push(("calibrated", line(self.pattern(array, calibrated.corrected(k)))));
            let content = Content::Coefficients {
                bits: array.coefficient_bits,
                by_antenna: calibrated.codes,
            };
            figures.push(Figure { name: "coefficients", content });
        }
        figures.push(Figure {
            name: "pattern",
            content: Content::Lines { axes: ["Angle (°)", "Power (dB)"], lines },
        });
        figures
    }
}

impl Calibrated {
    /// Each antenna's gain on subcarrier `k`, multiplied by its calibration coefficient.
    fn corrected(&self, k: usize) -> impl Iterator<Item = Complex64> {
        self.gains.iter().zip(&self.codes).map(move |(gains, codes)| {
            gains[k] * Complex64::new(codes[k][0] as f64, codes[k][1] as f64)
        })
    }
}
