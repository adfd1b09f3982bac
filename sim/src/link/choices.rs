//! The words that a link's settings choose among. The comments go into the JSON Schema.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

choices! {
    /// What a scenario simulates.
    Study {
        /// A cell's PDSCH to its user.
        Downlink,
        /// One user's PUSCH to its base station.
        Pusch,
        /// Several users' PUSCH to stations that detect them together.
        UplinkComp,
        /// The sectors of a site, which send to one user together from selected antennas.
        AntennaSelection,
        /// The downlink of a network of cells and users, by link abstraction.
        System,
        /// A line of antennas, whose chains are calibrated to form a beam.
        Beamforming,
        /// A large array that precodes its downlink by what it measures of the uplink.
        Reciprocity,
        /// The LEDs of a room, which serve several users.
        VisibleLight,
    }
}

choices! {
    /// A cyclic prefix.
    PrefixName {
        /// Seven symbols a slot.
        Normal,
        /// Six.
        Extended,
    }
}

choices! {
    /// A transmission scheme.
    SchemeName {
        /// One port (transmission mode 1).
        Single,
        /// SFBC or SFBC-FSTD (mode 2).
        Diversity,
        /// Large-delay CDD (mode 3).
        Cdd,
        /// Precoding, demodulated with the CRS (modes 4 and 6).
        Codebook,
        /// Precoding, demodulated with DMRS (mode 9).
        Dmrs,
    }
}

choices! {
    /// Where a precoder comes from.
    PrecoderName {
        /// One codebook entry.
        Fixed,
        /// None: layer n leaves on antenna n.
        Identity,
        /// An entry drawn for each subband and subframe.
        Random,
        /// The strongest singular vectors of the true channel, with no delay: the bound.
        Svd,
    }
}

choices! {
    /// A table of MCS and CQI.
    TableName {
        /// Up to 64-QAM.
        #[serde(rename = "64qam")]
        Qam64,
        /// Up to 256-QAM.
        #[serde(rename = "256qam")]
        Qam256,
    }
}

choices! {
    /// A type of resource blocks.
    AllocationName {
        /// Side by side.
        Localised,
        /// Spread over the band, and hopping between the slots.
        Distributed,
    }
}

choices! {
    /// A receiver's arithmetic.
    ArithmeticName {
        /// Floating point.
        Float,
        /// The design's word lengths, bit-exact.
        Fixed,
    }
}

choices! {
    /// A source of channel knowledge.
    EstimatorName {
        /// The true channel and noise power.
        Ideal,
        /// Least squares at the pilots, and linear interpolation.
        LeastSquares,
        /// Wiener filters that know the span of the delays and the Doppler frequency.
        Wiener,
        /// Least squares, and straight lines over frequency and then time, with no averaging at all.
        Linear,
        /// Least squares for the serving cell's and the interferers' DMRS together.
        Joint,
    }
}

choices! {
    /// A detector. On one layer, zf, mmse and ml are all MRC, or with diversity Alamouti's combiner.
    DetectorName {
        /// Maximum-ratio combining of one layer.
        Mrc,
        /// Alamouti's combiner, for diversity.
        Alamouti,
        /// Zero forcing.
        Zf,
        /// Unbiased MMSE.
        Mmse,
        /// MMSE with the interference's covariance, as `covariance` measures it.
        Irc,
        /// One layer's MMSE estimate from the data's covariance, with its bias left in.
        BiasedMmse,
        /// IRC with a covariance that is built from each interferer's channel.
        EIrc,
        /// E-IRC after each clearer interferer's symbol has been decided and subtracted.
        Slic,
        /// Max-log maximum likelihood.
        Ml,
    }
}

choices! {
    /// A float turbo decoder.
    DecoderName {
        /// Max-log-MAP with extrinsics scaled by 0.75.
        MaxLogMap,
        /// Log-MAP.
        LogMap,
        /// MAP.
        Map,
    }
}

choices! {
    /// A kind of HARQ.
    CombiningName {
        /// Another redundancy version.
        Incremental,
        /// The same bits again.
        Chase,
    }
}

choices! {
    /// A way to choose precoders together with the interferers'.
    Cooperation {
        /// The strongest beam. The interferers choose theirs at random.
        Alone,
        /// The strongest beam, and each interferer's weakest.
        PowerOnly,
        /// LC-CCIMP: the strongest beam, and then for one interferer after another the one that costs least SINR.
        Greedy,
        /// O-CCIMP: the combination with the most SINR after IRC.
        Exhaustive,
    }
}

choices! {
    /// What the covariance of the interference is measured on.
    CovarianceName {
        /// What the estimate leaves of the pilots, in a resource block and its two neighbours.
        Pilots,
        /// How the DMRS differs from its mean on each subcarrier, in the resource block alone.
        Dmrs,
        /// The resource block's data, wanted signal included.
        Data,
    }
}

choices! {
    /// The timing offset that a correction goes by.
    Correction {
        /// None.
        Off,
        /// That which the DMRS shows.
        Estimated,
        /// The true one.
        Ideal,
    }
}

choices! {
    /// How pairs of DMRS give a timing offset.
    OffsetEstimatorName {
        /// The angle of their products' sum: one arctangent.
        AngleOfSum,
        /// The mean of their angles, which noise pulls towards 0.
        MeanOfAngles,
    }
}

choices! {
    /// What a receiver does about the CRS of blank cells.
    CrsInterference {
        /// Nothing.
        Ignore,
        /// It erases the soft bits of the elements that are hit, and is told which they are.
        Erase,
        /// It finds each cell, and subtracts its CRS, PSS and SSS from the samples.
        Cancel,
        /// They never arrive: the bound.
        Perfect,
    }
}

choices! {
    /// What says whether a block decodes.
    AbstractionName {
        /// The chain itself.
        None,
        /// Tables, at the exponential mean of its SINRs.
        Eesm,
        /// Tables, at the SINR that has their mean capacity.
        Miesm,
    }
}

impl DetectorName {
    /// Whether it needs each interferer's channel.
    pub(super) fn needs_interferer_csi(self) -> bool {
        matches!(self, Self::EIrc | Self::Slic)
    }
}
