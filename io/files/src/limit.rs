//! How large a file may be.

use std::io::Read;

use anyhow::{Result, ensure};

/// The most numbers in a table or an array. As doubles, they take 512 MB.
pub const MAX_NUMBERS: usize = 1 << 26;

/// The most bytes of a kind of file, once it is unpacked.
#[derive(Clone, Copy, Debug)]
pub struct Limit {
    bytes: u64,
    kind: &'static str,
}

impl Limit {
    /// Designs, scenarios and port maps.
    pub const SETTINGS: Self = Self { bytes: 1 << 18, kind: "a design, scenario or port map" };
    /// What a scenario names, and metadata.
    pub const TABLE: Self = Self { bytes: 1 << 24, kind: "such a file" };
    /// A line of a file that is streamed.
    pub const LINE: Self = Self { bytes: 1 << 25, kind: "a line" };
    /// LLRs and samples that are read whole.
    pub const NUMBERS: Self = Self { bytes: 1 << 28, kind: "a file of numbers" };
    /// Any other file that is read into memory.
    pub const DATA: Self = Self { bytes: 1 << 30, kind: "a file that is not streamed" };

    /// Refuses more `bytes` than it allows.
    pub fn check(self, bytes: u64) -> Result<()> {
        let (amount, unit) = match self.bytes {
            ..0x10_0000 => (self.bytes >> 10, "kB"),
            _ => (self.bytes >> 20, "MB"),
        };
        ensure!(bytes <= self.bytes, "it is too large: {} has at most {amount} {unit}", self.kind);
        Ok(())
    }

    /// `source`, which ends once it is known to be too long.
    pub(crate) fn cut<R: Read>(self, source: R) -> std::io::Take<R> {
        source.take(self.bytes + 1)
    }

    /// All of `source`.
    pub fn read(self, source: impl Read) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.check(self.cut(source).read_to_end(&mut bytes)? as u64)?;
        Ok(bytes)
    }
}
