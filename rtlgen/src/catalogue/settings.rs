//! The settings that several blocks have, and the groups of design keys that blocks read.

use crate::entry::Kind::{Flag, Integer, Integers, OneOf, Word};
use crate::entry::Parameter;
use crate::model::MAX_LENGTH;

/// The most values that a block is asked to make.
pub const MOST: i64 = MAX_LENGTH as i64;

// The cell and the subframe.
pub const CELL_ID: Parameter =
    Parameter::new("cell_id", Integer(0, 503), "The physical cell identity");
pub const N_PRB: Parameter =
    Parameter::new("n_prb", OneOf(&[6, 15, 25, 50, 75, 100]), "The bandwidth, in resource blocks");
pub const PORTS: Parameter = Parameter::new("ports", OneOf(&[1, 2, 4]), "The cell's CRS ports");
pub const CP: Parameter =
    Parameter::new("cp", Word(&["normal", "extended"]), "The cyclic prefix; normal by default")
        .optional();
pub const N_FFT: Parameter = Parameter::new(
    "n_fft",
    OneOf(&[128, 256, 384, 512, 768, 1024, 1152, 1536, 2048, 2304, 3072, 3456, 4096]),
    "The FFT size; the sample rate is 15 kHz times this",
);
pub const SFN: Parameter = Parameter::new("sfn", Integer(0, 1023), "The system frame number");
pub const SUBFRAME: Parameter = Parameter::new("subframe", Integer(0, 9), "The subframe's number");
pub const CFI: Parameter = Parameter::new("cfi", Integer(1, 3), "The control format indicator");
pub const PHICH_EXTENDED: Parameter =
    Parameter::new("phich_extended", Flag, "Whether the PHICH has the extended duration")
        .optional();
pub const PHICH_RESOURCE: Parameter = Parameter::new(
    "phich_resource",
    Integer(0, 3),
    "Ng of 1/6, 1/2, 1 or 2, as the MIB codes it; 2 by default",
)
.optional();
pub const CSI_CONFIG: Parameter =
    Parameter::new("csi_config", Integer(0, 19), "The CSI-RS configuration");
pub const CSI_PORTS: Parameter =
    Parameter::new("csi_ports", OneOf(&[1, 2, 4, 8]), "The CSI-RS ports");
pub const ANTENNAS: Parameter =
    Parameter::new("antennas", Integer(1, MOST), "The receive antennas");

// A transmission.
pub const RNTI: Parameter = Parameter::new("rnti", Integer(0, 0xFFFF), "The UE's RNTI");
pub const PRBS: Parameter = Parameter::new("prbs", Integers, "The allocated resource blocks");
pub const SCHEME: Parameter = Parameter::new(
    "scheme",
    Word(&["single", "diversity", "cdd", "spatial", "dmrs"]),
    "The transmission scheme",
);
pub const LAYERS: Parameter =
    Parameter::new("layers", Integer(1, 8), "The layers of cdd, spatial and dmrs; 1 by default")
        .optional();
pub const CODEBOOK: Parameter = Parameter::new(
    "codebook",
    Integer(0, 15),
    "The codebook index, or n_SCID with dmrs; 0 by default",
)
.optional();
pub const N_SCID: Parameter =
    Parameter::new("n_scid", Integer(0, 1), "The DMRS scrambling identity; 0 by default")
        .optional();
pub const QM: Parameter =
    Parameter::new("Qm", OneOf(&[2, 4, 6, 8]), "The bits of a modulation symbol");
pub const C_INIT: Parameter =
    Parameter::new("c_init", Integer(0, (1 << 31) - 1), "The Gold sequence's seed");
pub const BIT_COUNT: Parameter = Parameter::new(
    "n",
    Integer(0, i64::MAX),
    "The number of bits, if they are given as hex digits",
)
.optional();
pub const L_PRB: Parameter =
    Parameter::new("L_prb", Integer(1, 110), "The PUSCH's resource blocks");
pub const DCI_CYCLIC_SHIFT: Parameter = Parameter::new(
    "dci_cyclic_shift",
    Integer(0, 7),
    "The cyclic shift field of the PUSCH's grant",
)
.optional();

// Coding.
pub const TBS: Parameter =
    Parameter::new("tbs", Integer(1, 4_000_000), "The transport block's bits, without its CRC");
pub const G: Parameter = Parameter::new("G", Integer(0, 4_000_000), "The code word's bits");
pub const NL: Parameter = Parameter::new(
    "NL",
    Integer(1, 4),
    "N_L: the code word's layers, or 2 with transmit diversity; 1 by default",
)
.optional();
pub const RV: Parameter =
    Parameter::new("rv", Integer(0, 3), "The redundancy version; 0 by default").optional();
pub const N_IR: Parameter = Parameter::new(
    "N_IR",
    Integer(0, i64::MAX),
    "The soft buffer's size for the transport block; no limit by default",
)
.optional();
pub const K: Parameter = Parameter::new(
    "K",
    Integer(0, i64::MAX),
    "The code block size, one of the 188 from 40 to 6144",
);
pub const FILLER: Parameter = Parameter::new(
    "F",
    Integer(0, i64::MAX),
    "The filler bits at the block's start; none by default",
)
.optional();
pub const NCB: Parameter = Parameter::new(
    "Ncb",
    Integer(0, i64::MAX),
    "The circular buffer's length; all of it by default",
)
.optional();

/// The decoder's lanes, and with them the widths of its addresses.
pub const LANE_KEYS: &[&str] = &["lanes", "lane_rule"];
/// Its state metrics.
pub const METRIC_KEYS: &[&str] = &["llr_bits", "extrinsic_bits", "metric_style", "metric_bits"];
/// All that a decoded bit depends on.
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
/// The receiver's samples, and what is made of them.
pub const SAMPLE_KEYS: &[&str] = &["coefficient_bits", "adc_bits", "fft_bits"];
