//! Antenna selection as a scenario states it. The comments are the descriptions in the JSON Schema.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

settings! {
    /// The sectors of one site, each with `cell.antennas`, and how they send two layers to one user.
    SelectionSettings {
        /// For each sector, the user's angle from its boresight. The first is the user's own.
        angles_deg: Vec<f64> = vec![60.0, -60.0, 180.0],
        /// The sectors' pattern is 3 dB down at half of this. The SNR is that on boresight.
        beamwidth_deg: f64 = 70.0,
        /// And it is never further down than this.
        backlobe_db: f64 = 20.0,
        /// How they cooperate.
        scheme: Scheme = Scheme::NjpApi,
        /// For njp-apj and njp-api: the antennas that are selected, 2 or 4.
        selected: usize = 4,
        /// For the njp schemes: how they are found.
        antenna_search: AntennaSearch = AntennaSearch::Full,
        /// What a choice is judged by on one subcarrier.
        criterion: Criterion = Criterion::Pqrd,
        /// And over a subband.
        over: Over = Over::Avg,
        /// Whether large-delay CDD follows the precoder.
        cdd: bool = false,
        /// From the measurement to its use.
        delay_ms: u64 = 0,
    }
}

choices! {
    /// A way for sectors to serve one user.
    Scheme {
        /// The first serves it, and the others interfere through random precoders.
        NoComp,
        /// The others take the precoders that reach it least.
        CsCb,
        /// All send, each through a precoder of its own, and the precoders are searched together.
        CjpPj,
        /// The same, but each is chosen alone.
        CjpPi,
        /// Two selected antennas send, with no precoder.
        NjpA,
        /// Selected antennas send through one precoder, and both are searched together.
        NjpApj,
        /// The same, but the antennas are chosen first.
        NjpApi,
    }
}

choices! {
    /// A way to find antennas.
    AntennaSearch {
        /// Every set.
        Full,
        /// Every set with as many from each sector as it has of the largest diagonal entries of R.
        Saj,
        /// The best so many of each sector alone.
        Sai,
        /// The strongest.
        MaxP,
        /// The strongest, and then each time the least correlated.
        MinC,
        /// The strongest, and then each time the one that spans most area with those so far.
        MaxA,
    }
}

choices! {
    /// A bound on the free distance, over that of the constellation. All are squares.
    Criterion {
        /// The least singular value.
        Svd,
        /// The least diagonal entry of R.
        Qrd,
        /// The best of that over all orders of the columns.
        Pqrd,
        /// The free distance itself.
        Exact,
    }
}

choices! {
    /// How a subband's subcarriers count.
    Over {
        /// The worst alone.
        Min,
        /// Their mean.
        Avg,
        /// The central one alone.
        Centre,
    }
}
