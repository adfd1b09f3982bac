//! The system level's scenario keys. The defaults are case 1 of TR 36.814 annex A.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

settings! {
    /// The network layout, the large-scale propagation and the UEs.
    NetworkSettings {
        /// The number of sites on the hexagonal grid: 1, 7 or 19.
        sites: usize = 19,
        /// A table of sites that replaces the grid, with the columns x_m and y_m, and optionally
        /// azimuth_deg, height_m, power_dbm and downtilt_deg. With azimuths, each row is one
        /// sector.
        sites_file: Option<String> = None,
        /// The sectors per site: 3, or 1 for an omnidirectional site.
        sectors: usize = 3,
        /// The inter-site distance of the grid, in metres.
        spacing_m: f64 = 500.0,
        /// Whether the grid wraps around, so that no site lies at the edge of the network.
        wrap_around: bool = true,
        /// The maximum distance from a UE to its nearest site, in metres. Default: the distance to
        /// a corner of the site's hexagon.
        radius_m: Option<f64> = None,
        /// The minimum distance from a UE to a site, in metres.
        min_distance_m: f64 = 35.0,
        /// With full buffers: the mean number of UEs per sector, including those of its pico cells.
        users: usize = 10,
        /// The transmit power of a sector, in dBm.
        power_dbm: f64 = 46.0,
        /// The gain of a sector's antenna less the cable loss, in dBi.
        gain_dbi: f64 = 14.0,
        /// The antenna pattern of a sector.
        pattern: Pattern = Pattern::Tilted,
        /// The downtilt of a sector's antenna, in degrees.
        downtilt_deg: f64 = 15.0,
        /// The height of a sector's antenna, in metres. A UE's is 1.5 m.
        height_m: f64 = 32.0,
        /// The path loss at 1 km, in dB.
        path_loss_db: f64 = 128.1,
        /// The increase in path loss per decade of distance, in dB.
        path_loss_slope_db: f64 = 37.6,
        /// The building penetration loss on every link, in dB.
        penetration_db: f64 = 20.0,
        /// The standard deviation of the log-normal shadowing, in dB. The sectors of a site share
        /// their shadowing.
        shadowing_db: f64 = 8.0,
        /// The correlation of the shadowing between two sites.
        shadowing_correlation: f64 = 0.5,
        /// The decorrelation distance of the shadowing, at which its autocorrelation is 1/e, in
        /// metres.
        shadowing_distance_m: f64 = 50.0,
        /// The UE's noise figure, in dB.
        noise_figure_db: f64 = 9.0,
        /// How many of a UE's strongest cells have fast fading. The others are modelled as white
        /// noise.
        faded_cells: usize = 8,
    }
}

choices! {
    /// A sector's antenna pattern, TR 36.814 Table A.2.1.1-2.
    Pattern {
        /// Beamwidths of 70° in azimuth and 10° in elevation, with at most 25 dB of attenuation.
        #[serde(rename = "3d")]
        Tilted,
        /// A beamwidth of 70° in azimuth, with at most 20 dB of attenuation.
        #[serde(rename = "2d")]
        Flat,
    }
}

settings! {
    /// Omnidirectional pico cells at random positions (TR 36.814 §A.2.1.1.2, model 1).
    PicoSettings {
        /// The mean number of pico cells per macro sector.
        per_sector: usize = 0,
        /// The transmit power of a pico cell, in dBm.
        power_dbm: f64 = 30.0,
        /// The antenna gain of a pico cell, in dBi.
        gain_dbi: f64 = 5.0,
        /// The cell range expansion bias in dB, which is added to a pico cell's power in cell
        /// selection.
        bias_db: f64 = 0.0,
        /// The fraction of the UEs that are placed within 40 m of a pico cell.
        hotspot_share: f64 = 0.0,
        /// The almost blank subframes (ABS) in every 8, in which the macro sectors transmit only
        /// their CRS.
        blank_subframes: u64 = 0,
    }
}

settings! {
    /// The traffic model.
    TrafficSettings {
        /// FTP model 1: the arrival rate of UEs per sector. Each downloads one file and leaves.
        /// Default: full-buffer traffic.
        files_per_second: Option<f64> = None,
        /// The file size, in units of 10⁶ bytes.
        file_mbytes: f64 = 0.5,
    }
}

settings! {
    /// The scheduler and its link adaptation.
    SchedulerSettings {
        /// The scheduling policy.
        policy: Policy = Policy::RoundRobin,
        /// The time constant over which proportional-fair averages a UE's rate, in ms.
        window_ms: f64 = 100.0,
        /// The target BLER of first transmissions, for outer-loop link adaptation (OLLA).
        target_bler: f64 = 0.1,
        /// The OLLA's step down after a block error, in dB. 0 disables the OLLA.
        step_db: f64 = 0.5,
        /// Enables joint transmission, as configured in `selection`, for a UE that receives a
        /// co-sited sector within this many dB of its serving sector.
        joint_within_db: Option<f64> = None,
    }
}

choices! {
    /// The scheduling policy.
    Policy {
        /// Each UE in turn gets the whole band.
        RoundRobin,
        /// Each subband goes to the UE with the highest ratio of instantaneous to average rate.
        ProportionalFair,
        /// Each subband goes to the UE with the highest instantaneous rate.
        BestCqi,
    }
}

/// A row of `network.sites_file`. Missing values are taken from `network`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Site {
    /// Metres east and north.
    pub place: [f64; 2],
    /// Clockwise from north. If it is given, the row is a single sector.
    pub azimuth_deg: Option<f64>,
    /// The antenna height.
    pub height_m: Option<f64>,
    /// The transmit power.
    pub power_dbm: Option<f64>,
    /// The antenna's downtilt.
    pub downtilt_deg: Option<f64>,
}
