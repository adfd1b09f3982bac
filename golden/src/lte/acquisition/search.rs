//! Finds one cell after another.

use std::ops::RangeInclusive;

use super::detected::DetectedCell;
use super::narrowband::Narrowband;
use super::{crs, pss, sss};

/// A score is minus the logarithm of a probability with which noise reaches it. A search tries about
/// e¹² hypotheses of the SSS, and for each candidate about e⁵ of the CRS.
const SSS_THRESHOLD: f64 = 14.0;
const CRS_THRESHOLD: f64 = 20.0;
/// The candidates whose CRS are tested, before the search for one more cell is given up.
const TESTED_CANDIDATES: usize = 12;

/// Up to `most` cells with a CFO in `offsets`, the strongest first.
///
/// Each cell's PSS and SSS are cancelled before the search for the next.
pub(crate) fn find_cells(
    mut samples: Narrowband,
    offsets: RangeInclusive<f64>,
    most: usize,
) -> Vec<DetectedCell> {
    let mut cells: Vec<DetectedCell> = Vec::new();
    while cells.len() < most {
        let peaks = pss::peaks(&samples, &offsets);
        let mut candidates = Vec::from_iter(peaks.iter().map(|it| sss::identify(&samples, it)));
        candidates
            .retain(|it| it.score > SSS_THRESHOLD && cells.iter().all(|known| known.id != it.id));
        candidates.sort_by(|a, b| b.score.total_cmp(&a.score));
        let confirmed = candidates.iter().take(TESTED_CANDIDATES).find_map(|candidate| {
            let measured =
                candidate.offset_aliases().filter_map(|it| crs::measure(&samples, candidate, it));
            let (score, cell) = measured.max_by(|a, b| a.0.total_cmp(&b.0))?;
            (score > CRS_THRESHOLD).then_some((candidate, cell))
        });
        let Some((candidate, cell)) = confirmed else { break };
        sss::cancel(&mut samples, candidate, cell.frequency_offset);
        cells.push(cell);
    }
    cells.sort_by(|a, b| b.rsrp.total_cmp(&a.rsrp));
    cells
}
