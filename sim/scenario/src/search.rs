//! Finding the two neighbouring points of a curve between which it passes a level.

use bittrue_sim::next_level;

use crate::Error;

/// A coarse run has a point's drops divided by this.
pub(crate) const COARSE_RUN_DIVISOR: u64 = 8;

/// Bisects `count` points with coarse runs, and then runs points in full until two neighbours
/// bracket the level or the points end. `is_above(point, is_coarse)` should hold for the first
/// points.
pub(crate) fn bracket(
    count: usize,
    mut is_above: impl FnMut(usize, bool) -> Result<bool, Error>,
) -> Result<(), Error> {
    // The search starts between a place before the first point, and the last.
    let last = count as f64 - 1.0;
    let mut coarse = vec![(-1.0, true), (last, false)];
    while let Some(middle) =
        next_level(&coarse, (0.0, 1.0), |short, enough| coarse[enough].0 - coarse[short].0 <= 1.0)
    {
        coarse.push((middle.ceil(), is_above(middle.ceil() as usize, true)?));
    }
    let start = coarse.iter().filter(|it| !it.1).map(|it| it.0).fold(last, f64::min);
    let mut run = Vec::new();
    while let Some(point) =
        next_level(&run, (start, 1.0), |_, _| true).filter(|it| (0.0..=last).contains(it))
    {
        run.push((point, is_above(point as usize, false)?));
    }
    Ok(())
}

/// The approximate number of runs in a search of `count` points, if a coarse run costs as much as a
/// full one.
pub(crate) fn full_runs(count: usize) -> f64 {
    (count as f64).min(2.0 + (count as f64).log2())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_two_neighbours_are_run_in_full_even_if_the_coarse_runs_mislead() {
        for (truth, coarse) in
            (0..=12).flat_map(|truth| (0..=12).map(move |coarse| (truth, coarse)))
        {
            let mut full = Vec::new();
            let is_above = |point, is_coarse: bool| {
                full.extend((!is_coarse).then_some(point));
                Ok(point < if is_coarse { coarse } else { truth })
            };
            bracket(12, is_above).unwrap();
            assert!(
                full.contains(&truth.min(11)) && full.contains(&truth.saturating_sub(1)),
                "{truth} {coarse}"
            );
            assert!(truth != coarse || full.len() <= 2);
        }
    }
}
