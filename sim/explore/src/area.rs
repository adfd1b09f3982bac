//! Area from synthesis, and a linear model that estimates it.

use bittrue_fixtures::with_settings;
use bittrue_golden::{Design, MetricStyle, Schedule};
use serde::Serialize;

/// Synthesis results: settings applied to `default`, the LUTs in each FPGA family, and then the
/// block RAMs.
/// `scripts/measure-areas` writes the file.
const MEASURED: &str = include_str!("../areas.csv");
const TERMS: usize = 17;
/// A lower bound on the weights, so that no term is free even where the data cannot show its cost.
const MIN_WEIGHT: f64 = 1.0;

/// An FPGA family. The discriminant is its column in `areas.csv`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Family {
    /// Xilinx 7-series.
    Xc7 = 1,
    /// Lattice ECP5.
    Ecp5 = 2,
}

/// The resources that synthesis reports.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub struct Area {
    /// LUTs, which the search minimises.
    pub luts: usize,
    /// Block RAMs of 18 kbit.
    pub block_rams: usize,
    /// Flip-flops.
    pub flip_flops: usize,
    /// DSP slices.
    pub dsps: usize,
}

/// The area model's terms: how each part of the decoder scales with a design's parameters.
#[derive(Clone, Copy, Debug)]
pub(crate) struct AreaTerms([f64; TERMS]);

impl AreaTerms {
    pub(crate) fn of(design: &Design) -> Self {
        let fields = design.fields();
        let [llr, extrinsic, soft, metric] =
            [fields.llr_bits, fields.extrinsic_bits, fields.soft_bits, design.metric_bits()]
                .map(f64::from);
        let lanes = fields.lanes as f64;
        let one_if = |holds: bool| f64::from(u8::from(holds));
        let second_units = one_if(fields.schedule == Schedule::Latency);
        let second_block = (fields.blocks_in_flight as f64 - 1.0) * (1.0 - second_units);
        let scale_adders = f64::from(design.extrinsic_scale().0.count_ones())
            - one_if(fields.extrinsic_scale == 1.0);
        let windowed = one_if(fields.window > 0);
        // Longer windows go to block RAM.
        let rows_in_luts = fields.window as f64 * one_if(fields.window <= 64);
        Self([
            1.0,
            lanes,
            lanes * metric,
            lanes * llr,
            lanes * extrinsic,
            second_units,
            lanes * metric * second_units,
            second_block,
            lanes * metric * second_block,
            lanes * metric * one_if(fields.metric_style == MetricStyle::Sticky),
            lanes * metric * one_if(fields.warm_up > 0),
            lanes * metric * scale_adders * (1.0 + second_units),
            (fields.input_width as f64 - 1.0) * llr,
            (fields.output_width as f64 - 1.0) * soft,
            windowed,
            lanes * metric * windowed,
            lanes * metric * rows_in_luts / 16.0,
        ])
    }
}

/// The LUT count as a weighted sum of the terms.
pub(crate) struct AreaModel([f64; TERMS]);

/// The area model's relative error in leave-one-out cross-validation.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct EstimateError {
    /// The number of designs in the cross-validation.
    pub designs: usize,
    /// The RMS error.
    pub rms: f64,
    /// The largest error.
    pub worst: f64,
}

/// Each design, with its LUTs and its block RAMs.
fn measured(family: Family) -> Vec<(Design, f64, usize)> {
    let row = |line: &str| {
        let cells: Vec<_> = line.split(',').collect();
        let design = with_settings(
            &Design::default(),
            &Vec::from_iter(cells[0].split(' ').map(String::from)),
        )
        .ok()?;
        Some((
            design,
            cells[family as usize].parse().ok()?,
            cells[family as usize + 2].parse().ok()?,
        ))
    };
    MEASURED.lines().skip(1).map(|line| row(line).expect("the table is sound")).collect()
}

impl AreaModel {
    /// Fits the model for an FPGA family, and cross-validates it.
    pub(crate) fn new(family: Family) -> (Self, EstimateError) {
        let all = Vec::from_iter(measured(family).iter().map(|it| (AreaTerms::of(&it.0), it.1)));
        let error = |left_out: usize| {
            let (terms, luts) = &all[left_out];
            (Self::fit(&[&all[..left_out], &all[left_out + 1..]].concat()).of(terms) / luts - 1.0)
                .abs()
        };
        let errors: Vec<_> = (0..all.len()).map(error).collect();
        let rms = (errors.iter().map(|error| error * error).sum::<f64>() / all.len() as f64).sqrt();
        (
            Self::fit(&all),
            EstimateError {
                designs: all.len(),
                rms,
                worst: errors.into_iter().fold(0.0, f64::max),
            },
        )
    }

    /// Minimises the squared relative error by coordinate descent.
    fn fit(samples: &[(AreaTerms, f64)]) -> Self {
        let (mut weights, mut residuals) = ([0.0; TERMS], vec![1.0; samples.len()]);
        for part in (0..TERMS).cycle().take(3000 * TERMS) {
            let column = || samples.iter().map(|(terms, luts)| terms.0[part] / luts);
            let along: f64 = column().zip(&residuals).map(|(own, residual)| own * residual).sum();
            let step = (along / column().map(|own| own * own).sum::<f64>().max(f64::MIN_POSITIVE))
                .max(MIN_WEIGHT - weights[part]);
            weights[part] += step;
            residuals.iter_mut().zip(column()).for_each(|(residual, own)| *residual -= step * own);
        }
        Self(weights)
    }

    pub(crate) fn of(&self, terms: &AreaTerms) -> f64 {
        self.0.iter().zip(terms.0).map(|(weight, part)| weight * part).sum()
    }
}

impl AreaTerms {
    /// Whether every term is at least that of `other`, and one is larger.
    pub(crate) fn contains(&self, other: &Self) -> bool {
        self.0 != other.0 && self.0.iter().zip(other.0).all(|(&own, other)| own >= other)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::block_rams::{RAM_TOLERANCE, estimated_block_rams};

    #[test]
    fn the_estimate_of_block_rams_is_near_what_synthesis_found() {
        for family in [Family::Xc7, Family::Ecp5] {
            for (design, _, found) in measured(family) {
                let ratio = estimated_block_rams(&design, family) as f64 / found as f64;
                assert!((0.8..=RAM_TOLERANCE).contains(&ratio), "{ratio} {family:?} {design:?}");
            }
        }
    }

    #[test]
    fn the_area_model_is_accurate_in_cross_validation() {
        for family in [Family::Xc7, Family::Ecp5] {
            let (_, error) = AreaModel::new(family);
            assert!(error.designs > 20 && error.rms < 0.06 && error.worst < 0.15, "{error:?}");
        }
    }
}
