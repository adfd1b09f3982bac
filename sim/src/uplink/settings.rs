//! The uplink's scenario keys. The doc comments are the descriptions in the JSON Schema.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

settings! {
    /// The PUSCH allocation and transport format of each UE.
    PuschSettings {
        /// The number of PRBs, a product of 2s, 3s and 5s. Default: the whole band.
        prbs: Option<usize> = None,
        /// The first PRB. Default: the allocation is centred in the band.
        first_prb: Option<usize> = None,
        /// The MCS index, 0 to 28. Ignored if `format` is given.
        mcs: usize = 6,
        /// A modulation and a code rate in place of an MCS, such as "16qam 2/3" or "qpsk uncoded".
        format: Option<String> = None,
    }
}

settings! {
    /// Uplink CoMP: UEs that transmit on the same subcarriers, and the eNodeBs that receive them.
    UplinkSettings {
        /// The number of UEs, 1 to 12. UE n belongs to eNodeB n modulo `stations`.
        users: usize = 3,
        /// The number of eNodeBs, 1 to 12, on a circle around their common cell edge. Each has
        /// `receiver.antennas` antennas.
        stations: usize = 3,
        /// A UE's distance from its own eNodeB, from 0.05 (close to it) to 1 (the common cell
        /// edge). The SNR is defined at the cell edge.
        position: f64 = 1.0,
        /// The path loss exponent.
        path_loss_exponent: f64 = 2.0,
        /// The mean gain of each link in dB, listed by eNodeB and then by UE. Replaces the
        /// geometry.
        gains_db: Vec<f64> = Vec::new(),
        /// Whether the data is DFT-spread (SC-FDMA, as on the PUSCH). If false, it is plain OFDM.
        spreads: bool = true,
        /// How the UEs' pilots are made orthogonal.
        pilots: PilotDesign = PilotDesign::Shifts,
        /// The pilots' base sequence.
        sequence: Sequence = Sequence::Lte,
        /// For combs: the spacing of a UE's pilots, in subcarriers. Default: the number of UEs.
        comb_spacing: Option<usize> = None,
        /// For shifts: the cyclic shift between consecutive UEs, in samples. Default: the shift
        /// with the least leakage.
        shift: Option<usize> = None,
        /// The assumed length of the channel impulse response, in sample-spaced taps.
        taps: usize = 20,
        /// The ratio of pilot to data symbol energy. The total energy stays fixed.
        pilot_boost: f64 = 1.0,
        /// How the pilot boost is chosen.
        boost_rule: BoostRule = BoostRule::Given,
        /// Measure the channel estimate's MSE only on this subcarrier, counted from 0. Default: all
        /// subcarriers.
        watched_subcarrier: Option<usize> = None,
    }
}

choices! {
    /// How the UEs' pilots are made orthogonal.
    PilotDesign {
        /// Frequency-orthogonal: each UE has its own comb of subcarriers.
        Combs,
        /// Code-orthogonal: each UE uses all subcarriers, with its own cyclic shift.
        Shifts,
    }
}

choices! {
    /// The pilots' base sequence.
    Sequence {
        /// The DMRS sequence of the LTE PUSCH.
        Lte,
        /// Frank-Zadoff-Chu with root 1, cyclically extended from the largest prime below its
        /// length.
        ZadoffChu,
        /// A constant, so that the pilots consist of the cyclic shifts' phase ramps only.
        PhaseShift,
    }
}

choices! {
    /// How the pilot boost is chosen.
    BoostRule {
        /// Use `pilot_boost`.
        Given,
        /// Minimise the SNR loss numerically, using the complete closed-form MSE.
        Numerical,
        /// √(UEs · data symbols / (filter gain · pilot symbols)), which considers only the MSE due
        /// to noise.
        ClosedForm,
    }
}

choices! {
    /// The multi-user channel estimator.
    PilotFilter {
        /// Perfect CSI.
        Ideal,
        /// For combs only: LS estimates with linear interpolation and extrapolation.
        Linear,
        /// LMMSE with the true power delay profile and noise variance.
        Optimal,
        /// LMMSE designed for a uniform power delay profile and for `design_snr_db`.
        Mismatched,
        /// Like mismatched, but the filter ignores the other UEs.
        Simplified,
    }
}

choices! {
    /// The multi-user detector.
    JointDetector {
        /// No cooperation: each eNodeB detects its own UEs and treats the others as noise.
        Separate,
        /// Joint zero forcing.
        Zf,
        /// Joint MMSE that treats the channel estimate as exact.
        Naive,
        /// Joint MMSE that adds the channel estimate's MSE to the noise variance.
        ErrorAware,
        /// Like error-aware, but it assumes the MSE of a uniform power delay profile.
        WorstCase,
    }
}
