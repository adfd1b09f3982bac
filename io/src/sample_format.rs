//! The ways in which raw samples are stored.

use bittrue_files::Element;
use clap::ValueEnum;

/// How a sample is stored: I, then Q.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum SampleFormat {
    /// 32-bit floats
    #[value(alias = "fc32", alias = "cfile")]
    Cf32,
    /// 16-bit integers
    #[value(alias = "sc16", alias = "cs16")]
    Ci16,
    /// 8-bit integers
    #[value(alias = "sc8", alias = "cs8")]
    Ci8,
    /// 8-bit integers with an offset, as from an RTL-SDR
    Cu8,
    /// 64-bit floats
    #[value(alias = "fc64")]
    Cf64,
}

impl SampleFormat {
    pub fn name(self) -> String {
        self.to_possible_value().map(|value| value.get_name().into()).unwrap_or_default()
    }

    pub(crate) fn element(self) -> Element {
        match self {
            Self::Ci8 => Element::Signed(1),
            Self::Cu8 => Element::Unsigned(1),
            Self::Ci16 => Element::Signed(2),
            Self::Cf32 => Element::Single,
            Self::Cf64 => Element::Double,
        }
    }

    /// The largest magnitude of I or Q. For floats it is taken to be 1.
    pub fn full_scale(self) -> f64 {
        match self {
            Self::Ci8 | Self::Cu8 => 128.0,
            Self::Ci16 => 32768.0,
            Self::Cf32 | Self::Cf64 => 1.0,
        }
    }

    pub(crate) fn is_float(self) -> bool {
        matches!(self, Self::Cf32 | Self::Cf64)
    }

    pub(crate) fn bytes(self) -> usize {
        2 * self.element().bytes()
    }

    /// The stored value that stands for 0.
    pub(crate) fn zero(self) -> f64 {
        if self == Self::Cu8 { 127.5 } else { 0.0 }
    }
}
