//! Choosing the levels at which to run a curve, so as to find where it meets a target.

/// A curve with an error floor above the target never meets it.
const MAX_POINTS: usize = 16;

/// A level that was run, and whether the target needs a higher one.
pub type Tried = (f64, bool);

/// The next level of a bracketing search. It steps by `stride` until the target is bracketed, and
/// then bisects until `is_close` accepts the indices in `tried` of the bracket's ends.
pub fn next_level(
    tried: &[Tried],
    (start, stride): (f64, f64),
    is_close: impl Fn(usize, usize) -> bool,
) -> Option<f64> {
    let (places, level) = (0..tried.len(), |place: usize| tried[place].0);
    let by_level = |&a: &usize, &b: &usize| level(a).total_cmp(&level(b));
    let short = places.clone().filter(|&place| tried[place].1).max_by(by_level);
    let is_beyond = |&place: &usize| short.is_none_or(|short| level(place) > level(short));
    match (short, places.filter(is_beyond).min_by(by_level)) {
        (None, None) => Some(start),
        (Some(short), None) => Some(level(short) + stride),
        (None, Some(enough)) => Some(level(enough) - stride),
        (Some(short), Some(enough)) => {
            (!is_close(short, enough)).then(|| (level(short) + level(enough)) / 2.0)
        }
    }
}

/// A walk along a falling error-rate curve.
pub struct Search {
    /// The first level.
    pub start_db: f64,
    /// The widest gap between two points that is interpolated.
    pub step_db: f64,
    /// The rate that is looked for.
    pub target: f64,
}

impl Search {
    /// The next level, from each level so far and its rate. Steps grow until the target is passed,
    /// and the gap is then halved until it is narrow and has errors at both ends.
    pub fn next(&self, done: &[(f64, f64)]) -> Option<f64> {
        let tried = Vec::from_iter(done.iter().map(|&(level, rate)| (level, rate > self.target)));
        let stride = self.step_db * f64::from(1 << done.len().saturating_sub(2).min(4));
        let is_close = |left: usize, right: usize| {
            done[right].1 > 0.0 && done[right].0 - done[left].0 < 1.01 * self.step_db
        };
        next_level(&tried, (self.start_db, stride), is_close).filter(|_| done.len() != MAX_POINTS)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::statistics::crossing;

    fn found(start_db: f64, curve: fn(f64) -> f64) -> Option<f64> {
        let (search, mut done) = (Search { start_db, step_db: 0.1, target: 0.01 }, Vec::new());
        while let Some(level) = search.next(&done) {
            done.push((level, curve(level)));
        }
        done.sort_by(|a, b| a.0.total_cmp(&b.0));
        crossing(&done, search.target).map(|it| it.position)
    }

    #[test]
    fn a_waterfall_is_found_from_either_side_and_an_error_floor_ends_the_search() {
        let waterfall = |level: f64| (10f64.powf(-4.0 * level).min(1.0) * 1e4).floor() / 1e4;
        for start in [-5.0, 0.47, 6.0] {
            assert!((found(start, waterfall).unwrap() - 0.5).abs() < 0.005, "{start}");
        }
        assert_eq!(found(0.0, |_| 0.02), None);
    }
}
