//! The signals that pass from one block of the chain to another.

use crate::entry::Kind::{Bits, Complex, Integers, Real, Reals};
use crate::entry::{FormatOf, Kind, Parameter};

pub const GRID_FORMAT: Option<FormatOf> = Some(|design| design.words().grid);
pub const DAC_FORMAT: Option<FormatOf> = Some(|design| design.words().dac);
pub const ADC_FORMAT: Option<FormatOf> = Some(|design| design.words().adc);
pub const FFT_FORMAT: Option<FormatOf> = Some(|design| design.words().fft);
pub const CHANNEL_FORMAT: Option<FormatOf> = Some(|design| design.words().channel);
pub const NOISE_FORMAT: Option<FormatOf> = Some(|design| design.words().noise);
pub const SYMBOL_FORMAT: Option<FormatOf> = Some(|design| design.words().symbol);
pub const WEIGHT_FORMAT: Option<FormatOf> = Some(|design| design.words().weight);
pub const DEMAP_FORMAT: Option<FormatOf> = Some(|design| design.words().demap);
pub const HARQ_FORMAT: Option<FormatOf> = Some(|design| design.words().harq);
pub const LLR_FORMAT: Option<FormatOf> = Some(|design| design.llr_format());

// The transmitter.
pub const TRANSPORT_BLOCK: Parameter =
    Parameter::new("transport_block", Bits, "The transport block, without its CRC");
pub const CODE_BLOCKS: Parameter =
    Parameter::new("code_blocks", Bits, "Each code block's K bits, with filler as zeros");
pub const TURBO_CODED: Parameter =
    Parameter::new("turbo_coded", Bits, "Each code block's K + 4 rows of d0, d1 and d2");
pub const CODED: Parameter = Parameter::new("coded", Bits, "The code word's G bits");
pub const SCRAMBLING_SEQUENCE: Parameter = Parameter::new(
    "scrambling_sequence",
    Bits,
    "The Gold sequence c(n), a bit for each of the code word's",
);
pub const SCRAMBLED: Parameter =
    Parameter::new("scrambled", Bits, "The code word after scrambling");
pub const SYMBOLS: Parameter =
    Parameter::new("symbols", Complex(GRID_FORMAT), "The modulation symbols");
pub const PRECODED: Parameter = Parameter::new(
    "precoded",
    Complex(GRID_FORMAT),
    "What each port sends, by resource element and then by port",
);
pub const PSS: Parameter =
    Parameter::new("pss", Complex(GRID_FORMAT), "The 62 values of the PSS, by subcarrier");
pub const SSS: Parameter =
    Parameter::new("sss", Complex(GRID_FORMAT), "The 62 values of the SSS, by subcarrier");
pub const CRS: Parameter =
    Parameter::new("crs", Complex(GRID_FORMAT), "The CRS, by port, symbol and subcarrier");
pub const DMRS: Parameter =
    Parameter::new("dmrs", Complex(GRID_FORMAT), "The DMRS, by port, symbol and subcarrier");
pub const CSI_RS: Parameter =
    Parameter::new("csi_rs", Complex(GRID_FORMAT), "The CSI-RS, by port, symbol and subcarrier");
pub const GRID: Parameter = Parameter::new(
    "grid",
    Complex(GRID_FORMAT),
    "The resource grid, by antenna, symbol and subcarrier",
);
pub const SAMPLES: Parameter = Parameter::new(
    "samples",
    Complex(DAC_FORMAT),
    "A subframe's samples with their cyclic prefixes, by antenna",
);

// The receiver.
pub const ADC: Parameter =
    Parameter::new("adc", Complex(ADC_FORMAT), "The ADC's samples, by antenna");
pub const RECEIVED_GRID: Parameter = Parameter::new(
    "received_grid",
    Complex(FFT_FORMAT),
    "The received grid, by antenna, symbol and subcarrier",
);
pub const CHANNEL: Parameter = Parameter::new(
    "channel",
    Complex(CHANNEL_FORMAT),
    "The channel estimate, by port, antenna, symbol and subcarrier",
);
pub const DMRS_CHANNEL: Parameter = Parameter::new(
    "dmrs_channel",
    Complex(CHANNEL_FORMAT),
    "The estimate from DMRS, by layer, antenna, symbol and subcarrier",
);
pub const NOISE: Parameter =
    Parameter::new("noise", Real(NOISE_FORMAT), "The noise power in a resource element");
pub const EQUALISED: Parameter = Parameter::new(
    "equalised",
    Complex(SYMBOL_FORMAT),
    "Unbiased symbols, by resource element and then by layer",
);
pub const WEIGHTS: Parameter =
    Parameter::new("weights", Reals(WEIGHT_FORMAT), "The SNR of each symbol");
pub const SOFT_BITS: Parameter =
    Parameter::new("soft_bits", Reals(DEMAP_FORMAT), "Qm LLRs for each symbol; positive means 0");
pub const DESCRAMBLED: Parameter =
    Parameter::new("descrambled", Reals(DEMAP_FORMAT), "The LLRs after descrambling");
pub const SOFT_BUFFER: Parameter = Parameter::new(
    "soft_buffer",
    Reals(HARQ_FORMAT),
    "Each code block's K + 4 rows of d0, d1 and d2",
);
pub const DECODED_BLOCKS: Parameter =
    Parameter::new("decoded_blocks", Bits, "Each code block's K decisions");
pub const DECODED: Parameter =
    Parameter::new("decoded", Bits, "The decoded transport block, without its CRC");

/// The three streams of one code block.
pub const fn code_streams(kind: Kind) -> [Parameter; 3] {
    [
        Parameter::new("d0", kind, "K + 4 values of the systematic stream"),
        Parameter::new("d1", kind, "K + 4 values of the first encoder's parity"),
        Parameter::new("d2", kind, "K + 4 values of the second encoder's parity"),
    ]
}

pub const POSITIONS: Parameter =
    Parameter::new("pos", Integers, "The symbol and the subcarrier of each resource element");
