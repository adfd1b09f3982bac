//! A network as a scenario states it. The defaults are case 1 of TR 36.814 annex A.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

settings! {
    /// The sites, the propagation and the users.
    NetworkSettings {
        /// The sites of a hexagonal grid: 1, 7 or 19.
        sites: usize = 19,
        /// In their place, a table with the columns x_m and y_m, and any of azimuth_deg, height_m,
        /// power_dbm and downtilt_deg. With azimuths, a row is one sector.
        sites_file: Option<String> = None,
        /// Those of a site: 3, or 1 that sends all round.
        sectors: usize = 3,
        /// Between neighbouring sites of the grid.
        spacing_m: f64 = 500.0,
        /// Whether the grid repeats on all sides, so that no site is at an edge.
        wrap_around: bool = true,
        /// Users are no further from a site. Without it, the corner of its hexagon.
        radius_m: Option<f64> = None,
        /// And no nearer.
        min_distance_m: f64 = 35.0,
        /// With full buffers: the mean users of a sector, with those of its pico cells.
        users: usize = 10,
        /// A sector's power.
        power_dbm: f64 = 46.0,
        /// Its antenna's gain, less the cable's loss.
        gain_dbi: f64 = 14.0,
        /// That antenna's pattern.
        pattern: Pattern = Pattern::Tilted,
        /// Its tilt.
        downtilt_deg: f64 = 15.0,
        /// Its height. A terminal's is 1.5 m.
        height_m: f64 = 32.0,
        /// The path loss at 1 km.
        path_loss_db: f64 = 128.1,
        /// What ten times the distance adds.
        path_loss_slope_db: f64 = 37.6,
        /// The loss into a building, on every link.
        penetration_db: f64 = 20.0,
        /// The shadowing's deviation. A site's sectors have the same.
        shadowing_db: f64 = 8.0,
        /// Its correlation between two sites.
        shadowing_correlation: f64 = 0.5,
        /// Over this distance, its correlation between two places falls to 1/e.
        shadowing_distance_m: f64 = 50.0,
        /// The terminal's.
        noise_figure_db: f64 = 9.0,
        /// The cells whose signal fades at a terminal, the strongest first. The others are white noise.
        faded_cells: usize = 8,
    }
}

choices! {
    /// A sector's antenna pattern, TR 36.814 Table A.2.1.1-2.
    Pattern {
        /// 70° wide and 10° high, and at most 25 dB down.
        #[serde(rename = "3d")]
        Tilted,
        /// 70° wide, and at most 20 dB down.
        #[serde(rename = "2d")]
        Flat,
    }
}

settings! {
    /// Small cells that send all round, at random places (TR 36.814 §A.2.1.1.2, model 1).
    PicoSettings {
        /// Their mean number in a sector.
        per_sector: usize = 0,
        /// Each one's power.
        power_dbm: f64 = 30.0,
        /// Its antenna's gain.
        gain_dbi: f64 = 5.0,
        /// Range expansion: a user joins one that is so much weaker than its best sector.
        bias_db: f64 = 0.0,
        /// The share of the users that lie within 40 m of one.
        hotspot_share: f64 = 0.0,
        /// In so many of each 8 subframes the sectors send only their CRS.
        blank_subframes: u64 = 0,
    }
}

settings! {
    /// What the users ask for.
    TrafficSettings {
        /// FTP model 1: so many users arrive in a sector each second, fetch a file and leave.
        /// Without it, every buffer is always full.
        files_per_second: Option<f64> = None,
        /// A file's size in millions of bytes.
        file_mbytes: f64 = 0.5,
    }
}

settings! {
    /// How the cells share out their resource blocks.
    SchedulerSettings {
        /// Who gets them.
        policy: Policy = Policy::RoundRobin,
        /// The subframes over which proportional-fair averages a user's rate.
        window_ms: f64 = 100.0,
        /// The BLER of first transmissions that the outer loop aims at.
        target_bler: f64 = 0.1,
        /// How far that loop steps down after an error. At 0 it is off.
        step_db: f64 = 0.5,
        /// A user who hears another sector of its site within so many dB of its own may be served by
        /// both, as `selection` says.
        joint_within_db: Option<f64> = None,
    }
}

choices! {
    /// A way to share a cell among its users.
    Policy {
        /// The whole band to each in turn.
        RoundRobin,
        /// Each subband to the user whose rate there is highest against its own average.
        ProportionalFair,
        /// Each subband to the user whose rate there is highest.
        BestCqi,
    }
}

/// A row of `network.sites_file`. What it lacks, `network` says.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Site {
    /// Metres east and north.
    pub place: [f64; 2],
    /// Clockwise from north, if it is one sector.
    pub azimuth_deg: Option<f64>,
    /// Its antenna's height.
    pub height_m: Option<f64>,
    /// Its power.
    pub power_dbm: Option<f64>,
    /// Its tilt.
    pub downtilt_deg: Option<f64>,
}
