//! Choosing the levels at which to run a falling error-rate curve, so as to find where it meets a target.

/// A curve with an error floor above the target never meets it.
const MOST_POINTS: usize = 16;

/// A walk along a curve.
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
        let by_level = |a: &&(f64, f64), b: &&(f64, f64)| a.0.total_cmp(&b.0);
        let above = done.iter().filter(|point| point.1 > self.target).max_by(by_level);
        let below = done.iter().filter(|point| point.1 <= self.target).min_by(by_level);
        let stride = self.step_db * f64::from(1 << done.len().saturating_sub(2).min(4));
        match (above, below) {
            _ if done.len() == MOST_POINTS => None,
            (None, None) => Some(self.start_db),
            (Some(&(level, _)), None) => Some(level + stride),
            (None, Some(&(level, _))) => Some(level - stride),
            (Some(&(left, _)), Some(&(right, rate))) => {
                let is_close = rate > 0.0 && right - left < 1.01 * self.step_db;
                (!is_close).then_some((left + right) / 2.0)
            }
        }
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
    fn a_waterfall_is_found_from_either_side_and_a_floor_is_not() {
        let waterfall = |level: f64| (10f64.powf(-4.0 * level).min(1.0) * 1e4).floor() / 1e4;
        for start in [-5.0, 0.47, 6.0] {
            assert!((found(start, waterfall).unwrap() - 0.5).abs() < 0.005, "{start}");
        }
        assert_eq!(found(0.0, |_| 0.02), None);
    }
}
