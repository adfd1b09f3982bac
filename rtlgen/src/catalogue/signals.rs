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
    Parameter::new("transport_block", Bits, "Transport block, without its CRC");
pub const CODE_BLOCKS: Parameter =
    Parameter::new("code_blocks", Bits, "K bits of each code block; filler bits are 0");
pub const TURBO_CODED: Parameter = Parameter::new(
    "turbo_coded",
    Bits,
    "Encoder output: K + 4 rows of (d0, d1, d2) per code block",
);
pub const CODED: Parameter =
    Parameter::new("coded", Bits, "The G rate-matched bits of the code word");
pub const SCRAMBLING_SEQUENCE: Parameter =
    Parameter::new("scrambling_sequence", Bits, "Gold sequence c(n), one bit per coded bit");
pub const SCRAMBLED: Parameter = Parameter::new("scrambled", Bits, "Scrambled code word");
pub const SYMBOLS: Parameter =
    Parameter::new("symbols", Complex(GRID_FORMAT), "Modulation symbols");
pub const PRECODED: Parameter = Parameter::new(
    "precoded",
    Complex(GRID_FORMAT),
    "Precoded symbols, indexed [RE][antenna port]",
);
pub const PSS: Parameter =
    Parameter::new("pss", Complex(GRID_FORMAT), "The 62 PSS values, in subcarrier order");
pub const SSS: Parameter =
    Parameter::new("sss", Complex(GRID_FORMAT), "The 62 SSS values, in subcarrier order");
pub const CRS: Parameter = Parameter::new(
    "crs",
    Complex(GRID_FORMAT),
    "CRS values, ordered by port, then OFDM symbol, then subcarrier",
);
pub const DMRS: Parameter = Parameter::new(
    "dmrs",
    Complex(GRID_FORMAT),
    "DMRS values, ordered by port, then OFDM symbol, then subcarrier",
);
pub const CSI_RS: Parameter = Parameter::new(
    "csi_rs",
    Complex(GRID_FORMAT),
    "CSI-RS values, ordered by port, then OFDM symbol, then subcarrier",
);
pub const GRID: Parameter = Parameter::new(
    "grid",
    Complex(GRID_FORMAT),
    "Resource grid, indexed [antenna][symbol][subcarrier]",
);
pub const SAMPLES: Parameter = Parameter::new(
    "samples",
    Complex(DAC_FORMAT),
    "Time-domain samples of one subframe, CPs included, indexed [antenna][sample]",
);

// The receiver.
pub const AGC_GAIN: Parameter = Parameter::new(
    "agc_gain",
    Integers,
    "In a streaming design: the base-2 logarithm of the AGC's power gain, once for each subframe",
);
pub const MEASURED_CHANNEL: Parameter = Parameter::new(
    "measured_channel",
    Integers,
    "In a streaming design: the first delay bin, the bin after the last, the Doppler class, the SNR \
     exponent, and the timing and CFO corrections",
);
pub const ADC: Parameter =
    Parameter::new("adc", Complex(ADC_FORMAT), "ADC output, indexed [antenna][sample]");
pub const RECEIVED_GRID: Parameter = Parameter::new(
    "received_grid",
    Complex(FFT_FORMAT),
    "Received resource grid, indexed [antenna][symbol][subcarrier]",
);
pub const CHANNEL: Parameter = Parameter::new(
    "channel",
    Complex(CHANNEL_FORMAT),
    "Channel estimate, indexed [port][antenna][symbol][subcarrier]",
);
pub const DMRS_CHANNEL: Parameter = Parameter::new(
    "dmrs_channel",
    Complex(CHANNEL_FORMAT),
    "DMRS channel estimate, indexed [layer][antenna][symbol][subcarrier]",
);
pub const NOISE: Parameter =
    Parameter::new("noise", Real(NOISE_FORMAT), "Noise variance σ² per RE");
pub const LAYER_CHANNEL: Parameter = Parameter::new(
    "layer_channel",
    Complex(CHANNEL_FORMAT),
    "Channel estimate times the precoder, at the PDSCH REs, indexed [RE][antenna][layer]",
);
pub const EQUALISED: Parameter = Parameter::new(
    "equalised",
    Complex(SYMBOL_FORMAT),
    "Unbiased equalised symbols, indexed [RE][layer]",
);
pub const WEIGHTS: Parameter = Parameter::new(
    "weights",
    Reals(WEIGHT_FORMAT),
    "Post-equalisation SNR of each symbol, linear, which scales its LLRs",
);
pub const SOFT_BITS: Parameter = Parameter::new(
    "soft_bits",
    Reals(DEMAP_FORMAT),
    "Qm LLRs per symbol; a positive LLR means bit 0",
);
pub const DESCRAMBLED: Parameter =
    Parameter::new("descrambled", Reals(DEMAP_FORMAT), "Descrambled LLRs");
pub const SOFT_BUFFER: Parameter = Parameter::new(
    "soft_buffer",
    Reals(HARQ_FORMAT),
    "HARQ soft buffer: K + 4 rows of LLRs (d0, d1, d2) per code block",
);
pub const DECODED_BLOCKS: Parameter =
    Parameter::new("decoded_blocks", Bits, "K hard decisions of each code block");
pub const DECODED: Parameter =
    Parameter::new("decoded", Bits, "Decoded transport block, without its CRC");

/// The three streams of one code block.
pub const fn code_streams(kind: Kind) -> [Parameter; 3] {
    [
        Parameter::new("d0", kind, "Systematic stream: K + 4 values, tail included"),
        Parameter::new(
            "d1",
            kind,
            "Parity of the first constituent encoder: K + 4 values, tail included",
        ),
        Parameter::new(
            "d2",
            kind,
            "Parity of the second constituent encoder: K + 4 values, tail included",
        ),
    ]
}

pub const POSITIONS: Parameter = Parameter::new(
    "pos",
    Integers,
    "OFDM symbol and subcarrier index of each resource element (RE)",
);
