//! The settings that several blocks have, and the groups of design keys that blocks read.

use crate::entry::Kind::{Flag, Integer, Integers, OneOf, Word};
use crate::entry::Parameter;
use crate::model::MAX_LENGTH;

/// The maximum length of a generated output.
pub const MOST: i64 = MAX_LENGTH as i64;

// The cell and the subframe.
pub const CELL_ID: Parameter =
    Parameter::new("cell_id", Integer(0, 503), "Physical cell identity (PCI)");
pub const N_PRB: Parameter =
    Parameter::new("n_prb", OneOf(&[6, 15, 25, 50, 75, 100]), "Cell bandwidth, in PRBs");
pub const PORTS: Parameter =
    Parameter::new("ports", OneOf(&[1, 2, 4]), "Number of CRS antenna ports");
pub const CP: Parameter =
    Parameter::new("cp", Word(&["normal", "extended"]), "Cyclic prefix (CP); normal by default")
        .optional();
pub const N_FFT: Parameter = Parameter::new(
    "n_fft",
    OneOf(&[128, 256, 384, 512, 768, 1024, 1152, 1536, 2048, 2304, 3072, 3456, 4096]),
    "FFT size; the sample rate is n_fft × 15 kHz",
);
pub const SFN: Parameter = Parameter::new("sfn", Integer(0, 1023), "System frame number (SFN)");
pub const SUBFRAME: Parameter =
    Parameter::new("subframe", Integer(0, 9), "Subframe number within the radio frame");
pub const CFI: Parameter = Parameter::new("cfi", Integer(1, 3), "Control format indicator (CFI)");
pub const PHICH_EXTENDED: Parameter =
    Parameter::new("phich_extended", Flag, "Extended PHICH duration; false by default").optional();
pub const PHICH_RESOURCE: Parameter = Parameter::new(
    "phich_resource",
    Integer(0, 3),
    "PHICH resource as coded in the MIB: 0 to 3 mean Ng = 1/6, 1/2, 1, 2; code 2 by default",
)
.optional();
pub const CSI_CONFIG: Parameter =
    Parameter::new("csi_config", Integer(0, 19), "CSI-RS configuration index, TS 36.211 §6.10.5.2");
pub const CSI_PORTS: Parameter =
    Parameter::new("csi_ports", OneOf(&[1, 2, 4, 8]), "Number of CSI-RS antenna ports");
pub const ANTENNAS: Parameter =
    Parameter::new("antennas", Integer(1, MOST), "Number of receive antennas");

// A transmission.
pub const RNTI: Parameter = Parameter::new("rnti", Integer(0, 0xFFFF), "RNTI of the UE");
pub const PRBS: Parameter = Parameter::new("prbs", Integers, "Indices of the allocated PRBs");
pub const SCHEME: Parameter = Parameter::new(
    "scheme",
    Word(&["single", "diversity", "cdd", "spatial", "dmrs"]),
    "Transmission scheme: single port, SFBC, large-delay CDD, codebook or DMRS-based",
);
pub const LAYERS: Parameter = Parameter::new(
    "layers",
    Integer(1, 8),
    "Number of layers, for the schemes cdd, spatial and dmrs; 1 by default",
)
.optional();
pub const CODEBOOK: Parameter = Parameter::new(
    "codebook",
    Integer(0, 15),
    "Codebook index (PMI), or n_SCID for the scheme dmrs; 0 by default",
)
.optional();
pub const N_SCID: Parameter =
    Parameter::new("n_scid", Integer(0, 1), "DMRS scrambling identity n_SCID; 0 by default")
        .optional();
pub const QM: Parameter =
    Parameter::new("Qm", OneOf(&[2, 4, 6, 8]), "Modulation order, in bits per symbol");
pub const C_INIT: Parameter = Parameter::new(
    "c_init",
    Integer(0, (1 << 31) - 1),
    "Initial value of the Gold sequence generator",
);
pub const BIT_COUNT: Parameter =
    Parameter::new("n", Integer(0, i64::MAX), "Number of bits, if they are given as hex digits")
        .optional();
pub const L_PRB: Parameter =
    Parameter::new("L_prb", Integer(1, 110), "Number of PRBs allocated to the PUSCH");
pub const DCI_CYCLIC_SHIFT: Parameter = Parameter::new(
    "dci_cyclic_shift",
    Integer(0, 7),
    "DMRS cyclic shift field of the uplink grant; 0 by default",
)
.optional();

// Coding.
pub const TBS: Parameter = Parameter::new(
    "tbs",
    Integer(1, 4_000_000),
    "Transport block size (TBS) in bits, without the CRC",
);
pub const G: Parameter =
    Parameter::new("G", Integer(0, 4_000_000), "Number of coded bits in the code word");
pub const NL: Parameter = Parameter::new(
    "NL",
    Integer(1, 4),
    "N_L of rate matching: the code word's layers, or 2 for transmit diversity; 1 by default",
)
.optional();
pub const RV: Parameter =
    Parameter::new("rv", Integer(0, 3), "Redundancy version (RV); 0 by default").optional();
pub const N_IR: Parameter = Parameter::new(
    "N_IR",
    Integer(0, i64::MAX),
    "Soft buffer size for the transport block, in LLRs; no limit by default",
)
.optional();
pub const K: Parameter = Parameter::new(
    "K",
    Integer(0, i64::MAX),
    "Code block size in bits, one of the 188 sizes from 40 to 6144",
);
pub const FILLER: Parameter = Parameter::new(
    "F",
    Integer(0, i64::MAX),
    "Number of filler bits at the start of the code block; 0 by default",
)
.optional();
pub const NCB: Parameter = Parameter::new(
    "Ncb",
    Integer(0, i64::MAX),
    "Circular buffer length; the full buffer by default",
)
.optional();

/// The keys that set the number of SISO lanes, and so the address widths.
pub const LANE_KEYS: &[&str] = &["lanes", "lane_rule"];
/// The keys that set the format of the state metrics.
pub const METRIC_KEYS: &[&str] = &["llr_bits", "extrinsic_bits", "metric_style", "metric_bits"];
/// Every key that can change a decoded bit.
pub const DECODER_KEYS: &[&str] = &[
    "lanes",
    "lane_rule",
    "warm_up",
    "iterations",
    "llr_bits",
    "extrinsic_bits",
    "extrinsic_scale",
];
/// The soft buffer's format, whose binary point is the demapper's.
pub const HARQ_KEYS: &[&str] = &["demap_bits", "harq_bits"];
/// The demapper's formats.
pub const DEMAPPER_KEYS: &[&str] =
    &["coefficient_bits", "symbol_bits", "weight_bits", "demap_bits"];
/// The transmitter's grid.
pub const GRID_KEYS: &[&str] = &["coefficient_bits", "grid_bits"];
/// The received grid and its channel.
pub const CHANNEL_KEYS: &[&str] = &["coefficient_bits", "fft_bits", "channel_bits"];
/// The word lengths of the ADC and the FFT.
pub const SAMPLE_KEYS: &[&str] = &["coefficient_bits", "adc_bits", "fft_bits"];

// The settings of a subframe that its blocks depend on.
pub const CODE_BLOCK_SETTINGS: &[&str] = &["k", "code_blocks", "smaller_blocks"];
pub const RATE_MATCHING_SETTINGS: &[&str] =
    &["k", "filler", "code_blocks", "smaller_blocks", "coded_bits", "rv", "n_ir", "share_unit"];
pub const TRANSPORT_SETTINGS: &[&str] = &[
    "tbs",
    "k",
    "filler",
    "code_blocks",
    "smaller_blocks",
    "coded_bits",
    "rv",
    "n_ir",
    "share_unit",
];
pub const SAMPLE_SETTINGS: &[&str] = &["n_prb", "extended_cp", "ports"];
pub const CELL_SETTINGS: &[&str] = &["n_prb", "extended_cp", "ports", "cell_id", "subframe"];
pub const GRID_SETTINGS: &[&str] = &["n_prb", "extended_cp", "ports", "cell_id", "subframe", "cfi"];
pub const PUSCH_SETTINGS: &[&str] =
    &["n_prb", "extended_cp", "subcarriers", "first_subcarrier", "antennas", "cell_id", "subframe"];
