//! The scenario keys of antenna selection. The doc comments are the descriptions in the JSON
//! Schema.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

settings! {
    /// Intra-site CoMP: the sectors of one site, each with `cell.antennas` antennas, send two
    /// layers to one UE.
    SelectionSettings {
        /// The UE's angle from each sector's boresight, in degrees. The first is the serving
        /// sector.
        angles_deg: Vec<f64> = vec![60.0, -60.0, 180.0],
        /// The 3 dB beamwidth of the sector pattern, in degrees. The SNR is defined on boresight.
        beamwidth_deg: f64 = 70.0,
        /// The maximum attenuation of the sector pattern (front-to-back ratio), in dB.
        backlobe_db: f64 = 20.0,
        /// The transmission scheme.
        scheme: Scheme = Scheme::NjpApi,
        /// For njp-apj and njp-api: the number of antennas to select, 2 or 4.
        selected: usize = 4,
        /// For the njp schemes: the antenna search algorithm.
        antenna_search: AntennaSearch = AntennaSearch::Full,
        /// The selection criterion on one subcarrier.
        criterion: Criterion = Criterion::Pqrd,
        /// How the criterion is combined over the subcarriers of a subband.
        over: Over = Over::Avg,
        /// Whether to combine the precoder with large-delay CDD.
        cdd: bool = false,
        /// The feedback delay from the channel measurement to the transmission, in ms.
        delay_ms: u64 = 0,
    }
}

choices! {
    /// How the sectors serve the UE.
    Scheme {
        /// No CoMP: the first sector serves the UE, and the others interfere with random precoders.
        NoComp,
        /// Coordinated scheduling and beamforming: the other sectors use the precoders that
        /// interfere least.
        CsCb,
        /// Conventional joint transmission: each sector has its own precoder, and they are searched
        /// jointly.
        CjpPj,
        /// Like cjp-pj, but each sector's precoder is chosen independently.
        CjpPi,
        /// Two selected antennas transmit, without precoding.
        NjpA,
        /// The selected antennas share one precoder. Antennas and precoder are searched jointly.
        NjpApj,
        /// Like njp-apj, but the antennas are selected first, and then the precoder.
        NjpApi,
    }
}

choices! {
    /// The antenna search algorithm.
    AntennaSearch {
        /// Exhaustive search over all subsets.
        Full,
        /// Each sector gets a quota of antennas, from the largest diagonal entries of R in the
        /// sectors' QR decompositions. All subsets that meet the quotas are searched.
        Saj,
        /// The quotas of saj, but each sector's antennas are chosen independently.
        Sai,
        /// Greedy: the antennas with the highest received power.
        MaxP,
        /// Greedy: the strongest antenna, then at each step the one least correlated with those
        /// chosen.
        MinC,
        /// Greedy: the strongest antenna, then at each step the one that spans the largest area
        /// with those chosen.
        MaxA,
    }
}

choices! {
    /// The selection criterion: the squared free distance, relative to the constellation's, or a
    /// lower bound on it.
    Criterion {
        /// The smallest singular value.
        Svd,
        /// The smallest diagonal entry of R in the QR decomposition.
        Qrd,
        /// The largest QRD bound over all column permutations.
        Pqrd,
        /// The exact free distance.
        Exact,
    }
}

choices! {
    /// How the criterion is combined over the subcarriers of a subband.
    Over {
        /// The minimum.
        Min,
        /// The mean.
        Avg,
        /// The value on the central subcarrier.
        Centre,
    }
}
