//! A lit room and its link as a scenario states them. Places are in metres from the floor's middle.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

settings! {
    /// A room whose LEDs shine down from the ceiling, on detectors that face up.
    RoomSettings {
        /// Along x.
        length_m: f64 = 5.0,
        /// Along y.
        width_m: f64 = 5.0,
        /// From the floor to the LEDs.
        height_m: f64 = 3.0,
        /// Each LED's x.
        leds_x_m: Vec<f64> = vec![-1.0, -1.0, 1.0, 1.0],
        /// And its y.
        leds_y_m: Vec<f64> = vec![-1.0, 1.0, -1.0, 1.0],
        /// Each one's optical power.
        led_dbm: f64 = 20.0,
        /// At this angle from its axis it is half as bright.
        half_power_deg: f64 = 70.0,
        /// The users, at random places in each subframe, unless their places are given.
        users: usize = 4,
        /// Each user's x.
        users_x_m: Vec<f64> = Vec::new(),
        /// And its y.
        users_y_m: Vec<f64> = Vec::new(),
        /// Their detectors' height.
        desk_m: f64 = 0.0,
        /// A detector's area.
        detector_cm2: f64 = 1.0,
        /// It sees no LED that is further from its axis.
        field_of_view_deg: f64 = 45.0,
        /// The refractive index of its concentrator.
        lens_index: f64 = 1.5,
        /// The ways that light takes.
        paths: Paths = Paths::LineOfSight,
        /// The share of the light that the surfaces throw back.
        reflectivity: f64 = 0.6,
        /// The diffuse light's time constant. Without it, that of an integrating sphere.
        decay_ns: Option<f64> = None,
    }
}

settings! {
    /// How the LEDs serve the users together.
    LightSettings {
        /// Their precoder.
        precoder: Precoder = Precoder::ExactSelector,
        /// The gain that counts as 1, so that the SNR is the total power over the noise.
        reference: Reference = Reference::UnderLed,
        /// What carries the data.
        waveform: Waveform = Waveform::None,
        /// Its modulation and code rate, such as "16qam 1/2" or "qpsk uncoded".
        format: String = "qpsk 1/2".into(),
        /// Its FFT size: 16, 32 and so on to 1024.
        fft_size: usize = 64,
        /// Its highest frequency: half of the sample rate.
        bandwidth_mhz: f64 = 10.0,
        /// For dco: the bias, in deviations of an LED's mean signal.
        bias: f64 = 3.0,
        /// The LEDs saturate so many of those above darkness. Without it, never.
        ceiling: Option<f64> = None,
    }
}

choices! {
    /// The ways from an LED to a detector.
    Paths {
        /// The straight one.
        LineOfSight,
        /// Those by the room's surfaces.
        Diffuse,
        /// Both.
        Hybrid,
    }
}

choices! {
    /// A precoder, or a rule that chooses one on each subcarrier.
    Precoder {
        /// Hᴴ.
        Conjugate,
        /// The pseudo-inverse.
        Zf,
        /// Hᴴ·(H·Hᴴ + K·σ²·I)⁻¹.
        Mmse,
        /// Conjugate or MMSE, by Luo's formula on the eigenvalues.
        ThesisSelector,
        /// The one of the three whose users' exact SINRs give the most capacity.
        ExactSelector,
    }
}

choices! {
    /// A gain that counts as 1.
    Reference {
        /// That right under an LED.
        UnderLed,
        /// The root mean square of each subframe's channel matrix.
        Mean,
        /// 1 itself.
        Absolute,
    }
}

choices! {
    /// A signal that is real and not negative.
    Waveform {
        /// None: only the capacities at DC are worked out.
        None,
        /// OFDM on a bias, and clipped.
        Dco,
        /// OFDM on the odd subcarriers, and clipped at 0.
        Aco,
    }
}
