//! Finding the two neighbouring points of a curve between which it passes a level.

use crate::Error;

/// A scout has one in so many of a point's drops.
pub(crate) const SCOUT_SHARE: u64 = 8;

/// Bisects `count` points by scouts, and then runs in full from there until two neighbours lie on
/// either side, or the points end. `is_above(point, is_scout)` should hold for the first ones.
pub(crate) fn bracket(
    count: usize,
    mut is_above: impl FnMut(usize, bool) -> Result<bool, Error>,
) -> Result<(), Error> {
    let (mut low, mut high) = (0, count - 1);
    while low < high {
        let middle = (low + high) / 2;
        (low, high) = if is_above(middle, true)? { (middle + 1, high) } else { (low, middle) };
    }
    let side = is_above(low, false)?;
    let onwards: Vec<_> = if side { (low + 1..count).collect() } else { (0..low).rev().collect() };
    for point in onwards {
        if is_above(point, false)? != side {
            break;
        }
    }
    Ok(())
}

/// About how many runs a search of `count` points makes, if a scout costs as much as a full one.
pub(crate) fn full_runs(count: usize) -> f64 {
    (count as f64).min(2.0 + (count as f64).log2())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_two_neighbours_are_run_in_full_even_if_the_scouts_mislead() {
        for (truth, scouted) in
            (0..=12).flat_map(|truth| (0..=12).map(move |scouted| (truth, scouted)))
        {
            let mut full = Vec::new();
            let is_above = |point, is_scout: bool| {
                full.extend((!is_scout).then_some(point));
                Ok(point < if is_scout { scouted } else { truth })
            };
            bracket(12, is_above).unwrap();
            assert!(
                full.contains(&truth.min(11)) && full.contains(&truth.saturating_sub(1)),
                "{truth} {scouted}"
            );
            assert!(truth != scouted || full.len() <= 2);
        }
    }
}
