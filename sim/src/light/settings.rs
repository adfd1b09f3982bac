//! The scenario keys of visible light. Positions are in metres from the centre of the floor.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

settings! {
    /// A room with downward-facing LEDs on the ceiling and upward-facing photodetectors.
    RoomSettings {
        /// The room's length along x, in metres.
        length_m: f64 = 5.0,
        /// The room's width along y, in metres.
        width_m: f64 = 5.0,
        /// The height of the LEDs above the floor, in metres.
        height_m: f64 = 3.0,
        /// The x coordinate of each LED, in metres from the room's centre.
        leds_x_m: Vec<f64> = vec![-1.0, -1.0, 1.0, 1.0],
        /// The y coordinate of each LED, in metres from the room's centre.
        leds_y_m: Vec<f64> = vec![-1.0, 1.0, -1.0, 1.0],
        /// The optical power of each LED, in dBm.
        led_dbm: f64 = 20.0,
        /// The LEDs' semi-angle at half power, in degrees.
        half_power_deg: f64 = 70.0,
        /// The number of users, placed at random in every subframe. Ignored if their coordinates
        /// are given.
        users: usize = 4,
        /// The x coordinate of each user, in metres from the room's centre.
        users_x_m: Vec<f64> = Vec::new(),
        /// The y coordinate of each user, in metres from the room's centre.
        users_y_m: Vec<f64> = Vec::new(),
        /// The height of the photodetectors above the floor, in metres.
        desk_m: f64 = 0.0,
        /// The area of a photodetector, in cm².
        detector_cm2: f64 = 1.0,
        /// A photodetector's field of view: the largest angle of incidence that it receives, in
        /// degrees.
        field_of_view_deg: f64 = 45.0,
        /// The refractive index of the optical concentrator.
        lens_index: f64 = 1.5,
        /// The propagation paths that are modelled.
        paths: Paths = Paths::LineOfSight,
        /// The reflectivity of the room's surfaces.
        reflectivity: f64 = 0.6,
        /// The decay time constant of the diffuse light, in ns. Default: that of the
        /// integrating-sphere model.
        decay_ns: Option<f64> = None,
    }
}

settings! {
    /// The precoder and the waveform of the visible-light link.
    LightSettings {
        /// The precoder, or the rule that selects it.
        precoder: Precoder = Precoder::ExactSelector,
        /// The channel's normalisation. At the reference gain, the SNR is the total transmit power
        /// over the noise power.
        reference: Reference = Reference::UnderLed,
        /// The optical OFDM waveform.
        waveform: Waveform = Waveform::None,
        /// The modulation and code rate, such as "16qam 1/2" or "qpsk uncoded".
        format: String = "qpsk 1/2".into(),
        /// The FFT size: a power of two from 16 to 1024.
        fft_size: usize = 64,
        /// The modulation bandwidth in MHz, which is half the sample rate.
        bandwidth_mhz: f64 = 10.0,
        /// For dco: the DC bias, in units of σ, the RMS drive signal of an average LED.
        bias: f64 = 3.0,
        /// The level at which the LEDs saturate, in units of σ above zero light. Default: no
        /// saturation.
        ceiling: Option<f64> = None,
    }
}

choices! {
    /// The propagation paths from an LED to a photodetector.
    Paths {
        /// The direct path only.
        LineOfSight,
        /// The reflections from the room's surfaces only.
        Diffuse,
        /// The direct path and the reflections.
        Hybrid,
    }
}

choices! {
    /// A precoder, or a rule that selects one on each subcarrier.
    Precoder {
        /// Conjugate (matched filter) precoding, Hᴴ.
        Conjugate,
        /// Zero forcing, with the pseudo-inverse of H.
        Zf,
        /// MMSE precoding, Hᴴ·(H·Hᴴ + K·σ²·I)⁻¹ for K users.
        Mmse,
        /// Selects conjugate or MMSE by Luo's capacity formula, which uses the eigenvalues of H·Hᴴ.
        ThesisSelector,
        /// Selects conjugate, ZF or MMSE by the sum capacity from the users' exact SINRs.
        ExactSelector,
    }
}

choices! {
    /// The reference gain, by which the channel matrix is divided.
    Reference {
        /// The DC gain directly under an LED.
        UnderLed,
        /// The RMS entry of each subframe's channel matrix at DC.
        Mean,
        /// No normalisation.
        Absolute,
    }
}

choices! {
    /// A real, non-negative waveform for intensity modulation.
    Waveform {
        /// No waveform: only the capacities at DC are computed.
        None,
        /// DC-biased optical OFDM (DCO-OFDM).
        Dco,
        /// Asymmetrically clipped optical OFDM (ACO-OFDM), with data on the odd subcarriers.
        Aco,
    }
}
