//! The settings of a scenario. The doc comments become the descriptions in the JSON Schema.

use std::sync::Arc;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub use super::choices::*;
use crate::abstraction::Tables;
use crate::array::{ArraySettings, MeasuredGain};
use crate::channel::ChannelSettings;
use crate::impairments::ImpairmentSettings;
use crate::light::{LightSettings, RoomSettings};
use crate::replacement::Replacement;
use crate::selection::SelectionSettings;
use crate::system::{NetworkSettings, PicoSettings, SchedulerSettings, Site, TrafficSettings};
use crate::uplink::{JointDetector, PilotFilter, PuschSettings, UplinkSettings};

settings! {
    /// The settings of one simulated point.
    LinkSettings {
        /// The study to run. Each study reads only some of the other settings.
        study: Study = Study::Downlink,
        /// Es/N0 of a data resource element at one receive antenna, in dB. Precoding gain is not
        /// included (TS 36.101 §8.1.1).
        snr_db: f64 = 10.0,
        /// Whether `snr_db` is an SINR, which counts the interferers as noise.
        snr_includes_interference: bool = false,
        /// The random seed. With a drop's number, it determines the channel, the noise and the
        /// payload.
        seed: u64 = 1,
        /// The serving cell.
        cell: CellSettings = CellSettings::default(),
        /// The UE's PDSCH.
        pdsch: PdschSettings = PdschSettings::default(),
        /// The propagation channel from each cell to the UE.
        channel: ChannelSettings = ChannelSettings::default(),
        /// The receiver: the UE, or on the uplink each eNodeB.
        receiver: ReceiverSettings = ReceiverSettings::default(),
        /// RF impairments of the transmitter and the receiver.
        impairments: ImpairmentSettings = ImpairmentSettings::default(),
        /// HARQ retransmissions.
        harq: HarqSettings = HarqSettings::default(),
        /// The UE's CSI reports (CQI, PMI and RI), which the eNodeB follows.
        feedback: FeedbackSettings = FeedbackSettings::default(),
        /// Coordinated multipoint (CoMP): point selection and coordinated precoding.
        comp: CompSettings = CompSettings::default(),
        /// Interfering cells. They use the serving cell's antenna count and channel model.
        interferers: Vec<InterfererSettings> = Vec::new(),
        /// For pusch and uplink-comp: each UE's PUSCH.
        pusch: PuschSettings = PuschSettings::default(),
        /// For uplink-comp: the UEs, the eNodeBs and the pilots.
        uplink: UplinkSettings = UplinkSettings::default(),
        /// For antenna-selection: the sectors, and how they cooperate.
        selection: SelectionSettings = SelectionSettings::default(),
        /// For system: the sites, the propagation and the users.
        network: NetworkSettings = NetworkSettings::default(),
        /// For system: small cells among the sites.
        picos: PicoSettings = PicoSettings::default(),
        /// For system: the traffic model.
        traffic: TrafficSettings = TrafficSettings::default(),
        /// For system: the scheduler.
        scheduler: SchedulerSettings = SchedulerSettings::default(),
        /// For beamforming and reciprocity: the array and its calibration.
        array: ArraySettings = ArraySettings::default(),
        /// For visible-light: the room, its LEDs and its users.
        room: RoomSettings = RoomSettings::default(),
        /// For visible-light: the precoder and the signal.
        light: LightSettings = LightSettings::default(),
        /// How long each point runs.
        run: RunSettings = RunSettings::default(),
        /// The contents of the files that the settings name.
        #[serde(skip)]
        inputs: Inputs = Inputs::default(),
    }
}

/// Data that the scenario loader reads from other files.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Inputs {
    /// The link abstraction tables: from `receiver.tables_file`, or built in for this receiver.
    pub tables: Option<Arc<Tables>>,
    /// The sites from `network.sites_file`.
    pub sites: Option<Arc<[Site]>>,
    /// The gains from `array.gains_file`, by antenna.
    pub gains: Option<Arc<[MeasuredGain]>>,
    /// The user's block, which takes the place of a stage of the receiver.
    pub replacement: Option<Arc<dyn Replacement>>,
}

settings! {
    /// The serving cell.
    CellSettings {
        /// The bandwidth in PRBs: 6, 15, 25, 50, 75 or 100.
        prbs: usize = 25,
        /// The number of transmit antennas: 1, 2, 4 or 8.
        antennas: usize = 1,
        /// The physical cell ID, 0 to 503.
        id: usize = 0,
        /// The cyclic prefix (CP).
        prefix: PrefixName = PrefixName::Normal,
        /// Replaces the CP with a cyclic postfix, which follows the symbol and repeats its start.
        /// This is an experiment and not part of LTE.
        postfix: bool = false,
        /// The OFDM symbols in the control region: 1 to 3, or 2 to 4 with 6 PRBs.
        control_symbols: usize = 2,
        /// The transmitter's EVM in %, modelled as Gaussian noise on every resource element.
        evm_pct: f64 = 0.0,
        /// The number of CRS ports. Default: one per antenna, but at most two with DMRS.
        crs_ports: Option<usize> = None,
        /// The FFT size of a time-domain simulation. Default: the bandwidth's usual size, but at
        /// least 512.
        fft_size: Option<usize> = None,
        /// The CSI-RS configuration, 0 to 19. Default: no CSI-RS, unless feedback needs it.
        csi_rs: Option<usize> = None,
        /// The number of CSI-RS ports. Default: one per antenna.
        csi_rs_ports: Option<usize> = None,
        /// The subframes with CSI-RS.
        csi_rs_subframes: Vec<usize> = vec![2, 7],
        /// The zero-power CSI-RS configuration, 0 to 9.
        muted_csi_rs: Option<usize> = None,
        /// The subframes with zero-power CSI-RS.
        muted_subframes: Vec<usize> = vec![3, 8],
        /// The MBSFN subframes, which have no CRS after the control region.
        mbsfn_subframes: Vec<usize> = Vec::new(),
    }
}

settings! {
    /// The UE's PDSCH.
    PdschSettings {
        /// Transmission mode 6, 8, 9 or 10. It sets the scheme and the reference signals, and sends
        /// one layer with the subband PMIs that the UE chose `feedback.delay_ms` earlier.
        mode: Option<usize> = None,
        /// The transmission scheme. Default: single with one antenna, diversity with two or four,
        /// and dmrs with eight.
        scheme: Option<SchemeName> = None,
        /// The number of layers, or with RI reports the maximum. Two or more layers carry two
        /// codewords. Default: 2 for cdd, otherwise 1.
        layers: Option<usize> = None,
        /// The precoder of the schemes codebook and dmrs, unless PMI is reported.
        precoder: PrecoderName = PrecoderName::Fixed,
        /// The index of the fixed precoder, counted among those that a UE can report.
        codebook_index: usize = 0,
        /// The PRBs that share a precoder. Default: the whole band; 1 for svd; the standard's
        /// subband size if `mode` is set.
        subband_prbs: Option<usize> = None,
        /// The modulation and coding scheme, unless `format` is given or CQI is reported.
        mcs: usize = 9,
        /// The MCS of subframes 0 to 9, in place of `mcs`.
        mcs_by_subframe: Vec<usize> = Vec::new(),
        /// The MCS and CQI tables.
        mcs_table: TableName = TableName::Qam64,
        /// A modulation and a code rate in place of an MCS, such as "16qam 2/3" or "qpsk uncoded".
        format: Option<String> = None,
        /// With `format`: splits a codeword into blocks of at most this many bits, each with its
        /// own HARQ.
        max_block_bits: Option<usize> = None,
        /// The type of resource allocation.
        allocation: AllocationName = AllocationName::Localised,
        /// The first allocated PRB.
        first_prb: usize = 0,
        /// The number of allocated PRBs. Default: all from `first_prb` on.
        prbs: Option<usize> = None,
        /// The subframes of each radio frame that carry the PDSCH.
        subframes: Vec<usize> = (0..10).collect(),
        /// With dmrs and random precoders: a co-scheduled UE on port 8 takes half of the power.
        co_scheduled: bool = false,
        /// With dmrs: the PDSCH's power relative to the CRS, in dB.
        power_db: f64 = 0.0,
    }
}

settings! {
    /// The receiver.
    ReceiverSettings {
        /// The number of receive antennas: 1 to 8.
        antennas: usize = 1,
        /// Floating or fixed point. The transmitter is always floating point.
        arithmetic: ArithmeticName = ArithmeticName::Float,
        /// The channel estimator.
        estimator: EstimatorName = EstimatorName::Wiener,
        /// The PRB bundle size: the PRBs that the receiver assumes to share a precoder. With DMRS,
        /// it is used by the wiener, linear and joint estimators and by the timing offset
        /// estimator.
        bundle_prbs: usize = 1,
        /// The MIMO detector.
        detector: DetectorName = DetectorName::Mmse,
        /// The turbo decoding algorithm of a floating-point receiver.
        decoder: DecoderName = DecoderName::MaxLogMap,
        /// Whether the receiver tracks the carrier frequency offset (CFO) on the CRS.
        tracks_frequency: bool = false,
        /// For irc: the resource elements on which the interference covariance is estimated.
        covariance: CovarianceName = CovarianceName::Pilots,
        /// Diagonal loading: a covariance's diagonal is multiplied by 1 + 2^-loading_bits. The
        /// range is 0 to 12.
        loading_bits: u32 = 6,
        /// The timing offset correction that is applied to the DMRS before channel estimation.
        channel_correction: Correction = Correction::Off,
        /// The timing offset correction that is applied to the CSI-RS before PMI selection.
        pmi_correction: Correction = Correction::Off,
        /// The timing offset estimator.
        offset_estimator: OffsetEstimatorName = OffsetEstimatorName::AngleOfSum,
        /// The distance in subcarriers between the two DMRS that the timing offset estimator
        /// compares. Its unambiguous range is ±33.3 µs divided by this distance.
        offset_spacing: usize = 5,
        /// How the receiver treats the CRS of interferers that send almost blank subframes.
        crs_interference: CrsInterference = CrsInterference::Ignore,
        /// For cancel: the subframes over which an interferer's channel is averaged, 1 to 40.
        average_subframes: usize = 4,
        /// For cancel: the pilots on each side over which it is averaged, 0 to 24. They are three
        /// subcarriers apart.
        average_pilots: usize = 4,
        /// The link abstraction that predicts block errors in place of decoding. Default: none, or
        /// miesm in the system study.
        abstraction: Option<AbstractionName> = None,
        /// A file of tables from `bittrue abstraction`, for a receiver that has no built-in ones.
        tables_file: Option<String> = None,
        /// For uplink-comp: the eNodeB's channel estimation filter.
        pilot_filter: PilotFilter = PilotFilter::Optimal,
        /// The SNR in dB for which a mismatched or simplified filter is designed.
        design_snr_db: f64 = 20.0,
        /// For uplink-comp: the multi-user detector.
        joint_detector: JointDetector = JointDetector::ErrorAware,
    }
}

settings! {
    /// Coordinated multipoint (CoMP): point selection and coordinated precoding.
    CompSettings {
        /// In mode 10: how the cells' precoders are chosen. Each interferer's own UE vetoes one
        /// precoder at random.
        cooperation: Cooperation = Cooperation::Alone,
        /// In mode 10: the number of remote radio heads, each with the macro cell's mean received
        /// power. The best point transmits each subframe.
        radio_heads: usize = 0,
        /// Whether the macro cell is a candidate for point selection beside its radio heads.
        macro_serves: bool = true,
        /// The delay of the radio heads relative to the receiver's timing, in µs. Without radio
        /// heads, it delays the serving cell.
        offset_us: f64 = 0.0,
        /// The PMIs that the metric `pmi_share` counts.
        watched_pmis: Vec<usize> = Vec::new(),
    }
}

settings! {
    /// HARQ retransmissions. The round trip takes at least 8 ms.
    HarqSettings {
        /// The maximum number of transmissions of a transport block: 1 to 4.
        transmissions: usize = 1,
        /// Incremental redundancy or Chase combining.
        combining: CombiningName = CombiningName::Incremental,
        /// The redundancy version of each transmission, for incremental combining.
        redundancy_versions: Vec<usize> = vec![0, 2, 3, 1],
        /// The number of HARQ processes: 1 to 8. With fewer than 8, some subframes stay unused.
        processes: usize = 8,
        /// N_IR, the soft buffer size of a transport block, in LLRs. Default: unlimited.
        soft_buffer_bits: Option<usize> = None,
    }
}

settings! {
    /// The UE's CSI reports, which the eNodeB follows.
    FeedbackSettings {
        /// Reports a CQI for each codeword, which sets its MCS.
        cqi: bool = false,
        /// Reports a PMI for each subband.
        pmi: bool = false,
        /// Reports a rank indicator (RI), which sets the number of layers.
        ri: bool = false,
        /// The delay from a measurement to its first use, in ms.
        delay_ms: u64 = 8,
        /// The reporting period in ms.
        period_ms: u64 = 1,
        /// The back-off in dB that is subtracted from the SINRs before the CQI is chosen.
        margin_db: f64 = 2.0,
    }
}

settings! {
    /// An interfering cell. Unless it is blank, it is fully loaded.
    InterfererSettings {
        /// The physical cell ID. Default: the serving cell's ID plus the interferer's position in
        /// the list.
        cell_id: Option<usize> = None,
        /// The dominant interferer proportion (DIP): this cell's power over the total of noise and
        /// interference, in dB. Give one of dip_db, inr_db and relative_db.
        dip_db: Option<f64> = None,
        /// The interference-to-noise ratio (INR) in dB.
        inr_db: Option<f64> = None,
        /// The received power relative to the serving cell's, in dB.
        relative_db: Option<f64> = None,
        /// The bandwidth in PRBs. Default: the serving cell's.
        prbs: Option<usize> = None,
        /// Draws QPSK, 16-QAM or 64-QAM for each subframe, instead of always sending 16-QAM.
        random_modulation: bool = false,
        /// The transmission scheme, with random precoders. Default: the serving cell's.
        scheme: Option<SchemeName> = None,
        /// Sends almost blank subframes (ABS): the CRS, but no data.
        blank: bool = false,
        /// Also sends the PSS and SSS, which the CRS canceller needs. The serving cell then sends
        /// them too.
        sends_sync: bool = false,
        /// The probability that a subband has two layers, from 0 to 1.
        two_layer_share: f64 = 0.0,
        /// The PRBs that share a rank and a precoder.
        subband_prbs: usize = 6,
        /// The timing offset relative to the serving cell, from 0 to 1 ms.
        delay_ms: f64 = 0.0,
        /// The carrier frequency offset (CFO) relative to the serving cell, within ±15000 Hz.
        offset_hz: f64 = 0.0,
    }
}

settings! {
    /// How long each point runs.
    RunSettings {
        /// The maximum number of subframes with data, rounded up to whole drops. A drop is one
        /// independent channel realisation.
        subframes: u64 = 2000,
        /// Ends a point early, once it has this many block errors (bit errors if uncoded) and at
        /// least 16 drops.
        errors: Option<u64> = None,
        /// The subframes with data that are counted in each drop. Default: 12 per HARQ process; 16
        /// if the subframes are independent; 400 in the system study.
        drop_subframes: Option<u64> = None,
    }
}
