//! A link as a scenario states it. The comments are the descriptions in the JSON Schema.

use std::sync::Arc;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub use super::choices::*;
use crate::abstraction::Tables;
use crate::array::{ArraySettings, MeasuredGain};
use crate::channel::ChannelSettings;
use crate::impairments::ImpairmentSettings;
use crate::light::{LightSettings, RoomSettings};
use crate::selection::SelectionSettings;
use crate::system::{NetworkSettings, PicoSettings, SchedulerSettings, Site, TrafficSettings};
use crate::uplink::{JointDetector, PilotFilter, PuschSettings, UplinkSettings};

settings! {
    /// One point of a scenario.
    LinkSettings {
        /// What is simulated. Each study reads only some of the other settings.
        study: Study = Study::Downlink,
        /// The mean energy of a data resource element at one antenna, over the noise's, in dB.
        /// Precoding gain does not count (TS 36.101 §8.1.1).
        snr_db: f64 = 10.0,
        /// Whether `snr_db` counts the interferers as noise, and so is an SINR.
        snr_includes_interference: bool = false,
        /// With a drop's number, this fixes its channel, noise and bits.
        seed: u64 = 1,
        /// The serving cell.
        cell: CellSettings = CellSettings::default(),
        /// The user's data.
        pdsch: PdschSettings = PdschSettings::default(),
        /// The propagation from each cell to the terminal.
        channel: ChannelSettings = ChannelSettings::default(),
        /// The terminal, or on the uplink each base station.
        receiver: ReceiverSettings = ReceiverSettings::default(),
        /// The faults of the radios at both ends.
        impairments: ImpairmentSettings = ImpairmentSettings::default(),
        /// Retransmissions.
        harq: HarqSettings = HarqSettings::default(),
        /// What the terminal reports, and the cell follows.
        feedback: FeedbackSettings = FeedbackSettings::default(),
        /// The cell's transmission points, and how it cooperates with the interferers.
        comp: CompSettings = CompSettings::default(),
        /// Other cells, with the serving cell's antennas and channel model.
        interferers: Vec<InterfererSettings> = Vec::new(),
        /// For pusch and uplink-comp: what each user sends.
        pusch: PuschSettings = PuschSettings::default(),
        /// For uplink-comp: the users, the stations and the pilots.
        uplink: UplinkSettings = UplinkSettings::default(),
        /// For antenna-selection: the sectors, and how they cooperate.
        selection: SelectionSettings = SelectionSettings::default(),
        /// For system: the sites, the propagation and the users.
        network: NetworkSettings = NetworkSettings::default(),
        /// For system: small cells among the sites.
        picos: PicoSettings = PicoSettings::default(),
        /// For system: what the users ask for.
        traffic: TrafficSettings = TrafficSettings::default(),
        /// For system: how the cells share out their resource blocks.
        scheduler: SchedulerSettings = SchedulerSettings::default(),
        /// For beamforming and reciprocity: the array and its calibration.
        array: ArraySettings = ArraySettings::default(),
        /// For visible-light: the room, its LEDs and its users.
        room: RoomSettings = RoomSettings::default(),
        /// For visible-light: the precoder and the signal.
        light: LightSettings = LightSettings::default(),
        /// How long each point runs.
        run: RunSettings = RunSettings::default(),
        /// What the settings' files hold.
        #[serde(skip)]
        inputs: Inputs = Inputs::default(),
    }
}

/// What a scenario's reader takes from other files.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Inputs {
    /// Those of `receiver.tables_file`, or built-in ones that are for the receiver.
    pub tables: Option<Arc<Tables>>,
    /// Those of `network.sites_file`.
    pub sites: Option<Arc<[Site]>>,
    /// Those of `array.gains_file`, by antenna.
    pub gains: Option<Arc<[MeasuredGain]>>,
}

settings! {
    /// The serving cell.
    CellSettings {
        /// Its bandwidth in resource blocks: 6, 15, 25, 50, 75 or 100.
        prbs: usize = 25,
        /// Its antennas: 1, 2, 4 or 8.
        antennas: usize = 1,
        /// Its identity, 0 to 503.
        id: usize = 0,
        /// Its cyclic prefix.
        prefix: PrefixName = PrefixName::Normal,
        /// Whether the guard follows each symbol, and repeats its head. This is an experiment, and not LTE.
        postfix: bool = false,
        /// The symbols of the control region: 1 to 3, or on 6 resource blocks 2 to 4.
        control_symbols: usize = 2,
        /// Its transmitter's error vector magnitude in %, as noise on all that it sends.
        evm_pct: f64 = 0.0,
        /// Its CRS ports. Without it, one for each antenna, but with DMRS two at most.
        crs_ports: Option<usize> = None,
        /// The FFT size in the time domain. Without it, the usual one, but at least 512.
        fft_size: Option<usize> = None,
        /// The CSI-RS configuration, 0 to 19. Without it there is none, unless feedback needs it.
        csi_rs: Option<usize> = None,
        /// The CSI-RS ports. Without it, one for each antenna.
        csi_rs_ports: Option<usize> = None,
        /// The subframes with CSI-RS.
        csi_rs_subframes: Vec<usize> = vec![2, 7],
        /// A CSI-RS configuration, 0 to 9, that is sent with zero power.
        muted_csi_rs: Option<usize> = None,
        /// The subframes with that.
        muted_subframes: Vec<usize> = vec![3, 8],
        /// The subframes with no CRS after the control region.
        mbsfn_subframes: Vec<usize> = Vec::new(),
    }
}

settings! {
    /// The user's data.
    PdschSettings {
        /// Transmission mode 6, 8, 9 or 10: one layer, with the subband PMI that the terminal chose
        /// `feedback.delay_ms` before. It sets the scheme and the reference signals.
        mode: Option<usize> = None,
        /// How it uses the antennas. Without it, single on one antenna, diversity on two or four,
        /// and dmrs on eight.
        scheme: Option<SchemeName> = None,
        /// Its layers; with rank reports, the most. Two or more carry two code words. Without it,
        /// 2 for cdd, and otherwise 1.
        layers: Option<usize> = None,
        /// The precoder of the schemes codebook and dmrs, unless PMI is reported.
        precoder: PrecoderName = PrecoderName::Fixed,
        /// The fixed precoder, counted among those that a terminal can report.
        codebook_index: usize = 0,
        /// The resource blocks that share a precoder. Without it, all; for svd, one; in a mode, the standard's.
        subband_prbs: Option<usize> = None,
        /// The modulation and coding scheme, unless `format` is given or CQI is reported.
        mcs: usize = 9,
        /// The MCS of subframes 0 to 9, in place of `mcs`.
        mcs_by_subframe: Vec<usize> = Vec::new(),
        /// The table of `mcs` and of CQI.
        mcs_table: TableName = TableName::Qam64,
        /// A modulation and a code rate in place of an MCS, such as "16qam 2/3" or "qpsk uncoded".
        format: Option<String> = None,
        /// With `format`: cuts a code word into blocks of at most so many bits, each with its own HARQ.
        max_block_bits: Option<usize> = None,
        /// Where its resource blocks lie.
        allocation: AllocationName = AllocationName::Localised,
        /// Its first resource block.
        first_prb: usize = 0,
        /// Its resource blocks. Without it, all from the first.
        prbs: Option<usize> = None,
        /// The subframes of each frame that carry it.
        subframes: Vec<usize> = (0..10).collect(),
        /// With dmrs and random precoders: another user on port 8 takes half of the power.
        co_scheduled: bool = false,
        /// With dmrs: its power over the CRS's, in dB.
        power_db: f64 = 0.0,
    }
}

settings! {
    /// The terminal.
    ReceiverSettings {
        /// Its antennas: 1 to 8.
        antennas: usize = 1,
        /// Its arithmetic. The transmitter is always float.
        arithmetic: ArithmeticName = ArithmeticName::Float,
        /// How it knows the channel.
        estimator: EstimatorName = EstimatorName::Wiener,
        /// With DMRS, for wiener, linear, joint and the timing offset: the resource blocks that it takes to share a precoder.
        bundle_prbs: usize = 1,
        /// How it separates layers and interference.
        detector: DetectorName = DetectorName::Mmse,
        /// The turbo decoder of a float receiver.
        decoder: DecoderName = DecoderName::MaxLogMap,
        /// Whether it follows the frequency offset that its CRS shows.
        tracks_frequency: bool = false,
        /// For irc: what it measures the interference on.
        covariance: CovarianceName = CovarianceName::Pilots,
        /// A covariance's diagonal is raised by one part in 2 to this power: 0 to 12.
        loading_bits: u32 = 6,
        /// Whether it takes a timing offset out of the DMRS before it estimates the channel.
        channel_correction: Correction = Correction::Off,
        /// Whether it takes one out of the CSI-RS before it chooses precoders.
        pmi_correction: Correction = Correction::Off,
        /// How it estimates that offset.
        offset_estimator: OffsetEstimatorName = OffsetEstimatorName::AngleOfSum,
        /// The subcarriers between the two DMRS of a pair. Offsets beyond 33.3 µs over this wrap round.
        offset_spacing: usize = 5,
        /// What it does about the CRS of blank interferers.
        crs_interference: CrsInterference = CrsInterference::Ignore,
        /// For cancel: the subframes that an interferer's channel is averaged over, 1 to 40.
        average_subframes: usize = 4,
        /// And the pilots to each side, three subcarriers apart: 0 to 24.
        average_pilots: usize = 4,
        /// What says whether a block decodes. Without it, the chain itself; in system, miesm.
        abstraction: Option<AbstractionName> = None,
        /// The tables that `bittrue abstraction` made for this receiver, unless they are built in.
        tables_file: Option<String> = None,
        /// For uplink-comp: how a station estimates the users' channels.
        pilot_filter: PilotFilter = PilotFilter::Optimal,
        /// The SNR that a mismatched or simplified filter is made for.
        design_snr_db: f64 = 20.0,
        /// For uplink-comp: how the users are told apart.
        joint_detector: JointDetector = JointDetector::ErrorAware,
    }
}

settings! {
    /// The cell's transmission points, and how it cooperates with the interferers.
    CompSettings {
        /// In mode 10: how precoders are chosen. Each interferer's own user vetoes a random one.
        cooperation: Cooperation = Cooperation::Alone,
        /// In mode 10: further points, each as strong as the cell on average. The best sends each subframe.
        radio_heads: usize = 0,
        /// Whether the cell itself is a candidate beside its radio heads.
        macro_serves: bool = true,
        /// How much later than the receiver's timing the radio heads arrive, in µs; with none, the cell.
        offset_us: f64 = 0.0,
        /// The PMIs whose share the figure `pmi_share` counts.
        watched_pmis: Vec<usize> = Vec::new(),
    }
}

settings! {
    /// Retransmissions. A process waits at least 8 ms for its answer.
    HarqSettings {
        /// The most transmissions of a block: 1 to 4.
        transmissions: usize = 1,
        /// What a retransmission carries.
        combining: CombiningName = CombiningName::Incremental,
        /// The redundancy version of each transmission, for incremental combining.
        redundancy_versions: Vec<usize> = vec![0, 2, 3, 1],
        /// The processes: 1 to 8. With fewer than 8, some subframes stay unused.
        processes: usize = 8,
        /// N_IR, the soft bits that the terminal keeps for a block. Without it, all.
        soft_buffer_bits: Option<usize> = None,
    }
}

settings! {
    /// What the terminal reports, and the cell follows.
    FeedbackSettings {
        /// A channel quality for each code word, which sets its MCS.
        cqi: bool = false,
        /// A precoder for each subband.
        pmi: bool = false,
        /// The number of layers.
        ri: bool = false,
        /// From a measurement to its first use.
        delay_ms: u64 = 8,
        /// From one measurement to the next.
        period_ms: u64 = 1,
        /// How far under the constellation's capacity a CQI stays, in dB.
        margin_db: f64 = 2.0,
    }
}

settings! {
    /// Another cell. It fills its band.
    InterfererSettings {
        /// Its identity. Without it, the serving cell's plus its place in the list.
        cell_id: Option<usize> = None,
        /// Its power over that of noise and all interferers together, in dB.
        dip_db: Option<f64> = None,
        /// Or its power over the noise's, in dB.
        inr_db: Option<f64> = None,
        /// Or its power over the serving cell's, in dB.
        relative_db: Option<f64> = None,
        /// Its bandwidth in resource blocks. Without it, the serving cell's.
        prbs: Option<usize> = None,
        /// Whether each subframe draws QPSK, 16-QAM or 64-QAM, and is not always 16-QAM.
        random_modulation: bool = false,
        /// Its scheme. Without it, the serving cell's. Precoders are random.
        scheme: Option<SchemeName> = None,
        /// Whether it sends only its CRS.
        blank: bool = false,
        /// Whether it sends its PSS and SSS too, which a canceller needs. Then so does the serving cell.
        sends_sync: bool = false,
        /// How often a subband has two layers, from 0 to 1.
        two_layer_share: f64 = 0.0,
        /// The resource blocks that share a rank and a precoder.
        subband_prbs: usize = 6,
        /// How much later than the serving cell's its subframes arrive, from 0 to 1 ms.
        delay_ms: f64 = 0.0,
        /// How much higher its carrier is, within ±15000 Hz.
        offset_hz: f64 = 0.0,
    }
}

settings! {
    /// How long each point runs.
    RunSettings {
        /// The most subframes with data, rounded up to whole drops.
        subframes: u64 = 2000,
        /// Ends a point sooner, once it has this many wrong blocks (uncoded: bits) and 16 drops.
        errors: Option<u64> = None,
        /// The subframes with data that are counted in each drop. Without it, 12 for each HARQ
        /// process, or 16 if no subframe depends on another; in system, 400.
        drop_subframes: Option<u64> = None,
    }
}
