//! The uplink as a scenario states it. The comments are the descriptions in the JSON Schema.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

settings! {
    /// What each user sends on the uplink.
    PuschSettings {
        /// Its resource blocks, a product of 2s, 3s and 5s. Without it, all.
        prbs: Option<usize> = None,
        /// The first of them. Without it, they lie in the middle of the band.
        first_prb: Option<usize> = None,
        /// The modulation and coding scheme, 0 to 28, unless `format` is given.
        mcs: usize = 6,
        /// A modulation and a code rate in place of an MCS, such as "16qam 2/3" or "qpsk uncoded".
        format: Option<String> = None,
    }
}

settings! {
    /// Users who send on the same subcarriers, and the stations that hear them.
    UplinkSettings {
        /// The users: 1 to 12. User n belongs to station n, counted round.
        users: usize = 3,
        /// The stations: 1 to 12, on a circle round their common edge. Each has `receiver.antennas`.
        stations: usize = 3,
        /// Where the users are, from 0.05, near their own station, to 1, the common edge. The SNR is that at the edge.
        position: f64 = 1.0,
        /// The power of the distance with which a gain falls.
        path_loss_exponent: f64 = 2.0,
        /// Or each link's mean gain in dB, by station and then by user.
        gains_db: Vec<f64> = Vec::new(),
        /// Whether data is DFT-spread, as on the PUSCH, and not plain OFDM.
        spreads: bool = true,
        /// How the users' pilots are kept apart.
        pilots: PilotDesign = PilotDesign::Shifts,
        /// Their base sequence.
        sequence: Sequence = Sequence::Lte,
        /// For combs: the subcarriers from one of a user's pilots to the next. Without it, one for each user.
        comb_spacing: Option<usize> = None,
        /// For shifts: the samples from one user's to the next's. Without it, those with the least leakage.
        shift: Option<usize> = None,
        /// The taps, a sample apart, that a channel is taken to have at most.
        taps: usize = 20,
        /// A pilot's energy over a data symbol's, at a fixed total.
        pilot_boost: f64 = 1.0,
        /// Or the rule that chooses it.
        boost_rule: BoostRule = BoostRule::Given,
        /// The one subcarrier, from 0, on which the estimate's error is counted. Without it, all.
        watched_subcarrier: Option<usize> = None,
    }
}

choices! {
    /// A way to keep users' pilots apart.
    PilotDesign {
        /// Frequency-orthogonal: each user has every so many subcarriers.
        Combs,
        /// Code-orthogonal: all use all subcarriers, each with a cyclic shift of its own.
        Shifts,
    }
}

choices! {
    /// A base sequence of pilots.
    Sequence {
        /// The PUSCH's DMRS.
        Lte,
        /// Frank-Zadoff-Chu with root 1, extended from the largest prime below its length.
        ZadoffChu,
        /// A constant, so that the pilots are phase shifts alone.
        PhaseShift,
    }
}

choices! {
    /// A rule for the pilots' boost.
    BoostRule {
        /// `pilot_boost`.
        Given,
        /// The one that loses least SNR, by the whole closed-form error.
        Numerical,
        /// √(users · data symbols / (filter gain · pilot symbols)), which keeps the noise part alone.
        ClosedForm,
    }
}

choices! {
    /// An estimator of several users' channels.
    PilotFilter {
        /// The true channels.
        Ideal,
        /// For combs: least squares, and straight lines between and beyond the pilots.
        Linear,
        /// The MMSE filter that knows the taps' powers and the noise.
        Optimal,
        /// The one for equal taps and `design_snr_db`.
        Mismatched,
        /// The same with no model of the other users.
        Simplified,
    }
}

choices! {
    /// A detector of several users.
    JointDetector {
        /// Each station detects its own users, and counts the others as noise.
        Separate,
        /// Zero forcing.
        Zf,
        /// MMSE that takes the estimate for the truth.
        Naive,
        /// MMSE that counts the estimate's error as noise.
        ErrorAware,
        /// The same, with the error that a channel of equal taps would leave.
        WorstCase,
    }
}
