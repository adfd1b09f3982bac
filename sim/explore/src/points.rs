//! The designs that are reported, and their Pareto front.

use bittrue_golden::Design;
use serde::{Serialize, Serializer};

use crate::area::Area;
use crate::loss::Loss;
use crate::requirements::{Requirements, Speed};

/// Why a design is reported.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Role {
    /// It is the smallest design that meets the requirements.
    Chosen,
    /// No design meets the requirements, and this one comes nearest.
    Nearest,
    /// The search started from it.
    Start,
    /// It was a contender, or shows a trade-off.
    Other,
}

/// A design with its measured loss, area and speed.
#[derive(Clone, Debug, Serialize)]
pub struct Point {
    /// Why it is reported.
    pub role: Role,
    /// The largest of `losses`, on trials that the search has not seen. `None` if one is not known.
    #[serde(flatten)]
    pub loss: Option<Loss>,
    /// The decoder's area. `None` only for a nearest design that would take long to synthesise.
    #[serde(flatten)]
    pub area: Option<Area>,
    /// For a link, the sum of the front end's word lengths.
    pub front_end_bits: Option<u32>,
    /// The area model's estimate of its LUTs.
    pub estimated_luts: usize,
    /// Its speed at the assumed clock rate.
    #[serde(flatten)]
    pub speed: Speed,
    /// Whether it is fast enough.
    pub meets_speed: bool,
    /// Whether the whole confidence interval of every loss lies within the budget.
    pub meets_loss: bool,
    /// Whether it is Pareto-optimal in loss, LUTs, block RAMs and speed.
    pub on_front: bool,
    /// The loss in each condition. `None` where it never reaches the target BLER.
    pub losses: Vec<Option<Loss>>,
    /// The design.
    #[serde(serialize_with = "fields")]
    pub design: Design,
}

fn fields<S: Serializer>(design: &Design, serializer: S) -> Result<S::Ok, S::Error> {
    design.fields().serialize(serializer)
}

/// The condition with the largest loss.
pub(crate) fn worst(losses: &[Option<Loss>]) -> usize {
    let size = |place: &usize| losses[*place].as_ref().map_or(f64::MAX, |loss| loss.loss_db);
    (0..losses.len()).max_by(|a, b| size(a).total_cmp(&size(b))).unwrap_or(0)
}

pub(crate) fn within_loss_budget(losses: &[Option<Loss>], requirements: &Requirements) -> bool {
    losses
        .iter()
        .all(|loss| loss.as_ref().is_some_and(|loss| loss.upper_db() <= requirements.max_loss_db))
}

/// Marks the Pareto front, and sorts by area. Latency counts only if there is a requirement on it.
pub(crate) fn mark_front(points: &mut [Point], requirements: &Requirements) {
    let costs = |point: &Point| {
        let latency = requirements.latency_us.map_or(0.0, |_| point.speed.latency_us);
        Some([
            point.area?.luts as f64,
            point.area?.block_rams as f64,
            point.loss.as_ref()?.loss_db,
            -point.speed.throughput_mbps,
            latency,
            point.front_end_bits.unwrap_or(0).into(),
        ])
    };
    points.sort_by(|a, b| costs(a).partial_cmp(&costs(b)).unwrap_or(std::cmp::Ordering::Equal));
    let all: Vec<_> = points.iter().filter_map(costs).collect();
    for point in points {
        let is_beaten = |own: [f64; 6]| {
            all.iter().any(|&other| {
                other != own && other.iter().zip(own).all(|(&other, own)| other <= own)
            })
        };
        point.on_front = costs(point).is_some_and(|own| !is_beaten(own));
    }
}
