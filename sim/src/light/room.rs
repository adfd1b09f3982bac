//! The optical channel of a room.

use std::f64::consts::{LN_2, TAU};

use bittrue_golden::downlink::Complex64;
use bittrue_golden::downlink::blocks::Matrix;
use rand::RngExt;

use super::settings::{Paths, RoomSettings};
use crate::figure::Map;
use crate::link::check::{Refusal, ensure, within};
use crate::runner::TrialRng;

const LIGHT_M_PER_S: f64 = 299_792_458.0;

type Place = [f64; 2];

fn places<'a>(xs: &'a [f64], ys: &'a [f64]) -> impl Iterator<Item = Place> + 'a {
    xs.iter().zip(ys).map(|(&x, &y)| [x, y])
}

impl RoomSettings {
    pub(super) fn check(&self) -> Result<(), Refusal> {
        for (key, value, range) in [
            ("room.length_m", self.length_m, 0.1..=1000.0),
            ("room.width_m", self.width_m, 0.1..=1000.0),
            ("room.height_m", self.height_m, 0.1..=100.0),
            ("room.desk_m", self.desk_m, 0.0..=self.height_m - 0.05),
            ("room.led_dbm", self.led_dbm, -30.0..=60.0),
            ("room.half_power_deg", self.half_power_deg, 1.0..=89.0),
            ("room.users", self.users as f64, 1.0..=64.0),
            ("room.detector_cm2", self.detector_cm2, 1e-4..=100.0),
            ("room.field_of_view_deg", self.field_of_view_deg, 1.0..=90.0),
            ("room.lens_index", self.lens_index, 1.0..=4.0),
            ("room.reflectivity", self.reflectivity, 0.01..=0.99),
            ("room.decay_ns", self.decay_ns.unwrap_or(0.0), 0.0..=1e4),
        ] {
            within(key, value, range)?;
        }
        for (what, xs, ys, counts) in [
            ("leds", &self.leds_x_m, &self.leds_y_m, 1..=256),
            ("users", &self.users_x_m, &self.users_y_m, 0..=64),
        ] {
            let keys = [format!("room.{what}_x_m"), format!("room.{what}_y_m")];
            let why = format_args!(
                "{} and {} must be equally long, with {} to {} numbers",
                keys[0],
                keys[1],
                counts.start(),
                counts.end()
            );
            ensure(xs.len() == ys.len() && counts.contains(&xs.len()), &keys.join(" "), why)?;
            for (key, values, side) in [(&keys[0], xs, self.length_m), (&keys[1], ys, self.width_m)]
            {
                values.iter().try_for_each(|&value| {
                    within(key, value, -side / 2.0..=side / 2.0).map(drop)
                })?;
            }
        }
        Ok(())
    }

    pub(super) fn user_count(&self) -> usize {
        if self.users_x_m.is_empty() { self.users } else { self.users_x_m.len() }
    }

    pub(super) fn user_places(&self, rng: &mut TrialRng) -> Vec<Place> {
        let anywhere = std::iter::repeat_with(|| {
            [self.length_m, self.width_m].map(|side| side * (rng.random::<f64>() - 0.5))
        });
        places(&self.users_x_m, &self.users_y_m).chain(anywhere).take(self.user_count()).collect()
    }

    /// The frequency response from an LED to a photodetector at a horizontal distance of `horizontal`
    /// metres.
    pub(super) fn gain(&self, horizontal: f64, hertz: f64) -> Complex64 {
        let (vertical, area) = (self.height_m - self.desk_m, 1e-4 * self.detector_cm2);
        let (distance, view) = (vertical.hypot(horizontal), self.field_of_view_deg.to_radians());
        let (order, cosine) =
            (-LN_2 / self.half_power_deg.to_radians().cos().ln(), vertical / distance);
        let concentrator =
            if cosine >= view.cos() { (self.lens_index / view.sin()).powi(2) } else { 0.0 };
        let direct = (order + 1.0) * area / (TAU * distance * distance)
            * cosine.powf(order + 1.0)
            * concentrator;

        let [length, width, height] = [self.length_m, self.width_m, self.height_m];
        let surface = 2.0 * (length * width + length * height + width * height);
        // The mean time between reflections, which is also the diffuse light's delay after the
        // direct path.
        let flight = 4.0 * length * width * height / surface / LIGHT_M_PER_S;
        let decay = self.decay_ns.map_or(-flight / self.reflectivity.ln(), |ns| 1e-9 * ns);
        let diffuse = area / surface * self.reflectivity / (1.0 - self.reflectivity);
        let diffuse = Complex64::from_polar(diffuse, -TAU * hertz * flight)
            / Complex64::new(1.0, TAU * hertz * decay);
        Complex64::cis(-TAU * hertz * distance / LIGHT_M_PER_S)
            * match self.paths {
                Paths::LineOfSight => direct.into(),
                Paths::Diffuse => diffuse,
                Paths::Hybrid => direct + diffuse,
            }
    }

    /// The channel matrix, with a row per user and a column per LED.
    pub(super) fn channel(&self, users: &[Place], hertz: f64) -> Matrix {
        Matrix::from_fn(users.len(), self.leds_x_m.len(), |user, led| {
            self.gain(
                (users[user][0] - self.leds_x_m[led]).hypot(users[user][1] - self.leds_y_m[led]),
                hertz,
            )
        })
    }

    /// A map of the DC gain, summed over all LEDs.
    pub(super) fn map(&self) -> Map {
        let (area, leds) = (
            [[0.0; 2], [self.length_m, self.width_m]],
            places(&self.leds_x_m, &self.leds_y_m).collect(),
        );
        Map::new("Gain (millionths)", area, leds, |place| {
            1e6 * self.channel(&[place], 0.0).sum().re
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lambertian_gain_integrates_to_the_power_in_a_cone() {
        for half_power_deg in [20.0, 60.0, 70.0] {
            let room = RoomSettings {
                half_power_deg,
                field_of_view_deg: 90.0,
                lens_index: 1.0,
                ..Default::default()
            };
            let rings = (0..4000).map(|n| 1e-3 * (f64::from(n) + 0.5));
            let caught: f64 =
                rings.map(|radius| room.gain(radius, 0.0).re / 1e-4 * TAU * radius * 1e-3).sum();
            // The disc has a radius of 4 m and is 3 m below the LED. An infinite floor would
            // receive all the power.
            let order = 0.5f64.log(half_power_deg.to_radians().cos());
            assert!((caught - (1.0 - 0.6f64.powf(order + 1.0))).abs() < 1e-6);
        }
    }

    #[test]
    fn the_diffuse_response_is_the_transform_of_an_exponential() {
        let room =
            RoomSettings { paths: Paths::Diffuse, decay_ns: Some(20.0), ..Default::default() };
        let times = (0..100_000).map(|n| 1e-11 * (f64::from(n) + 0.5));
        let transform: Complex64 = times
            .map(|t| Complex64::from_polar((-t / 20e-9).exp() / 20e-9, -TAU * 8e6 * t) * 1e-11)
            .sum();
        let at_dc = 1e-4 / 110.0 * 1.5;
        assert!((room.gain(1.0, 8e6).norm() / (at_dc * transform.norm()) - 1.0).abs() < 1e-6);
    }
}
