//! Intervals for error rates, and for where a curve crosses a target.

/// The two-sided 95 % point of the normal distribution.
pub const Z_95: f64 = 1.959_964;

/// Q(x): the probability that a standard normal value exceeds `x`.
pub fn gaussian_tail(x: f64) -> f64 {
    libm::erfc(x * std::f64::consts::FRAC_1_SQRT_2) / 2.0
}

/// The x, from 0 to 8, at which Q(x) is `tail`.
pub fn gaussian_point(tail: f64) -> f64 {
    (0..40).fold(0.0, |x, step| {
        Some(x + 4.0 / 2f64.powi(step)).filter(|&it| gaussian_tail(it) > tail).unwrap_or(x)
    })
}

/// Wilson's 95 % score interval of a rate, which stays meaningful with few errors or none.
pub(crate) fn rate_interval(errors: u64, trials: u64) -> (f64, f64) {
    wilson(errors as f64, trials as f64, Z_95)
}

/// Wilson's interval at the confidence of ±`z` σ.
pub(crate) fn wilson(errors: f64, trials: f64, z: f64) -> (f64, f64) {
    let lower_end = |events: f64| {
        let root = (events * (1.0 - events / trials) + z * z / 4.0).sqrt();
        if events <= 0.0 { 0.0 } else { (events + z * z / 2.0 - z * root) / (trials + z * z) }
    };
    (lower_end(errors), 1.0 - lower_end(trials - errors))
}

/// The quantile of Student's t that corresponds to the normal quantile `z`, by Fisher's expansion
/// (Abramowitz and Stegun, 26.7.5).
pub(crate) fn student(z: f64, freedom: f64) -> f64 {
    let odd_powers =
        |factors: &[f64]| z * factors.iter().fold(0.0, |sum, factor| sum * z * z + factor);
    let terms = [
        odd_powers(&[79.0, 776.0, 1482.0, -1920.0, -945.0]) / 92160.0,
        odd_powers(&[3.0, 19.0, 17.0, -15.0]) / 384.0,
        odd_powers(&[5.0, 16.0, 3.0]) / 96.0,
        odd_powers(&[1.0, 1.0]) / 4.0,
    ];
    z + terms.iter().fold(0.0, |sum, term| (sum + term) / freedom)
}

/// Where a curve reaches a level, on the straight line between two of its points.
pub struct Interpolated {
    /// The x value of the crossing.
    pub position: f64,
    /// For each of the two points used: its index, and d position / d value. A rate's value is its
    /// logarithm.
    pub sensitivities: [(usize, f64); 2],
}

impl Interpolated {
    /// Between point number `first` and the next, each as (position, value). `None` if a value is
    /// not finite, as the logarithm of a rate without errors is not.
    pub fn between(
        first: usize,
        [(x0, y0), (x1, y1)]: [(f64, f64); 2],
        level: f64,
    ) -> Option<Self> {
        let fall = Some(y0 - y1).filter(|fall| fall.is_finite())?;
        let (share, slope) = ((y0 - level) / fall, (x1 - x0) / fall);
        Some(Self {
            position: x0 + share * (x1 - x0),
            sensitivities: [(first, (1.0 - share) * slope), (first + 1, share * slope)],
        })
    }
}

/// The last crossing of `target` by `curve`, which is (position, rate) by rising position.
/// There is none without a point on each side that has errors: nothing is extrapolated.
pub fn crossing(curve: &[(f64, f64)], target: f64) -> Option<Interpolated> {
    let above = curve.iter().rposition(|&(_, rate)| rate > target)?;
    let ends = [curve[above], *curve.get(above + 1)?];
    Interpolated::between(above, ends.map(|(position, rate)| (position, rate.ln())), target.ln())
}

/// Linear interpolation between `knots`, which are sorted by x, and constant beyond them. `point`
/// gives a knot's x and values.
pub(crate) fn interpolate<K, const N: usize>(
    knots: &[K],
    x: f64,
    point: impl Fn(&K) -> (f64, [f64; N]),
) -> [f64; N] {
    let above = knots.partition_point(|knot| point(knot).0 < x);
    match (above.checked_sub(1).map(|below| point(&knots[below])), knots.get(above).map(&point)) {
        (Some((x0, y0)), Some((x1, y1))) => {
            std::array::from_fn(|n| y0[n] + (y1[n] - y0[n]) * (x - x0) / (x1 - x0))
        }
        _ => point(&knots[above.min(knots.len() - 1)]).1,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_end_of_an_interval_is_1_96_sigma_from_the_count() {
        for (errors, trials) in [(0, 10), (10, 100), (100, 100_000_000), (0, 1_000_000_000), (7, 7)]
        {
            let (low, high) = rate_interval(errors, trials);
            for (rate, side) in [(low, 1.0), (high, -1.0)] {
                let mean = rate * trials as f64;
                let distance = errors as f64 - mean;
                assert!((distance - side * 1.96 * (mean * (1.0 - rate)).sqrt()).abs() < 1e-3);
            }
            assert!(low < high);
        }
    }

    #[test]
    fn student_t_quantiles_match_the_tables() {
        for (freedom, point) in [(2.0, 4.303), (5.0, 2.571), (15.0, 2.131), (1e6, 1.96)] {
            assert!((student(Z_95, freedom) / point - 1.0).abs() < 0.01, "{freedom}");
        }
    }

    #[test]
    fn a_crossing_is_interpolated_and_never_extrapolated() {
        let curve = [(0.0, 1.0), (1.0, 0.1), (2.0, 0.001), (3.0, 0.0)];
        assert!((crossing(&curve, 0.01).unwrap().position - 1.5).abs() < 1e-12);
        assert!(crossing(&curve, 1e-4).is_none());
        assert!(crossing(&curve[2..], 0.01).is_none());
    }
}
