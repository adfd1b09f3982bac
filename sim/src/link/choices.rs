//! The enumerated values of the settings. The doc comments go into the JSON Schema.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

choices! {
    /// What a scenario simulates.
    Study {
        /// The PDSCH from an eNodeB to one UE.
        Downlink,
        /// The PUSCH from one UE to its eNodeB.
        Pusch,
        /// The PUSCH of several UEs, detected jointly by cooperating eNodeBs.
        UplinkComp,
        /// Joint transmission from the sectors of a site, with transmit antenna selection.
        AntennaSelection,
        /// A system-level simulation of a network's downlink, with link abstraction.
        System,
        /// A linear array whose RF chains are calibrated for beamforming.
        Beamforming,
        /// A massive MIMO array that precodes its downlink from uplink estimates (TDD reciprocity).
        Reciprocity,
        /// Multi-user visible light communication from the LEDs of a room.
        VisibleLight,
    }
}

choices! {
    /// A cyclic prefix.
    PrefixName {
        /// Normal CP: seven symbols per slot.
        Normal,
        /// Extended CP: six symbols per slot.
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
        /// No precoding: layer n is sent on antenna n.
        Identity,
        /// A random codebook entry for each subband and subframe.
        Random,
        /// The strongest singular vectors of the true channel, with no feedback delay. This is the
        /// upper bound.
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
    /// A type of resource allocation.
    AllocationName {
        /// Contiguous PRBs.
        Localised,
        /// Distributed virtual resource blocks, which hop between the slots.
        Distributed,
    }
}

choices! {
    /// A receiver's arithmetic.
    ArithmeticName {
        /// Floating point.
        Float,
        /// Bit-exact fixed point, with the design's word lengths.
        Fixed,
    }
}

choices! {
    /// A channel estimator.
    EstimatorName {
        /// Perfect CSI: the true channel and noise power.
        Ideal,
        /// Least squares (LS) at the pilots, with linear interpolation.
        LeastSquares,
        /// Wiener (LMMSE) filters, given the delay range and the Doppler frequency.
        Wiener,
        /// LS with linear interpolation in frequency and then in time, without any averaging.
        Linear,
        /// Joint LS estimation from the DMRS of the serving cell and the interferers.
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
        /// MMSE-IRC (interference rejection combining), with the estimate that `covariance`
        /// selects.
        Irc,
        /// Biased MMSE for one layer, with the covariance of the received data.
        BiasedMmse,
        /// Enhanced IRC, whose covariance is built from each interferer's channel estimate.
        EIrc,
        /// Symbol-level interference cancellation: the interferers that are clearer than the wanted
        /// signal are detected and subtracted before E-IRC.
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
    /// A type of HARQ combining.
    CombiningName {
        /// Incremental redundancy: each transmission has its own redundancy version.
        Incremental,
        /// Chase combining: each transmission repeats the same bits.
        Chase,
    }
}

choices! {
    /// How the serving point's and the interferers' precoders are coordinated.
    Cooperation {
        /// No cooperation: the strongest beam for the UE, and random precoders at the interferers.
        Alone,
        /// The strongest beam for the UE, and each interferer's weakest beam.
        PowerOnly,
        /// LC-CCIMP: the strongest beam for the UE, and then for each interferer in turn the
        /// precoder that costs the least SINR.
        Greedy,
        /// O-CCIMP: the combination of precoders with the highest SINR after IRC.
        Exhaustive,
    }
}

choices! {
    /// The resource elements on which the interference covariance is estimated.
    CovarianceName {
        /// The pilots' residuals after channel estimation, in a PRB and its two neighbours.
        Pilots,
        /// The deviation of the DMRS from its mean on each subcarrier, within the PRB.
        Dmrs,
        /// The PRB's data, including the wanted signal.
        Data,
    }
}

choices! {
    /// The timing offset that a correction uses.
    Correction {
        /// No correction.
        Off,
        /// The offset estimated from the DMRS.
        Estimated,
        /// The true offset.
        Ideal,
    }
}

choices! {
    /// How the timing offset is estimated from pairs of DMRS.
    OffsetEstimatorName {
        /// The angle of the sum of the pairs' conjugate products, which needs one arctangent.
        AngleOfSum,
        /// The mean of the products' angles, which noise biases towards 0.
        MeanOfAngles,
    }
}

choices! {
    /// How a receiver treats the CRS of cells that send almost blank subframes.
    CrsInterference {
        /// No mitigation.
        Ignore,
        /// Sets the LLRs of the affected resource elements to zero. Their positions are given to
        /// the receiver.
        Erase,
        /// Synchronises to each such cell, and subtracts its CRS, PSS and SSS from the samples.
        Cancel,
        /// Removes the interference from the simulation, as the bound for any canceller.
        Perfect,
    }
}

choices! {
    /// A link abstraction, which predicts block errors from SINRs.
    AbstractionName {
        /// No abstraction: every block is decoded.
        None,
        /// Exponential effective SINR mapping (EESM).
        Eesm,
        /// Mutual information effective SINR mapping (MIESM).
        Miesm,
    }
}

impl DetectorName {
    /// Whether it needs each interferer's channel.
    pub(super) fn needs_interferer_csi(self) -> bool {
        matches!(self, Self::EIrc | Self::Slic)
    }
}
