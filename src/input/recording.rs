//! Recordings of complex samples: SigMF, or raw.

use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use bittrue_golden::downlink::Complex64;
use clap::ValueEnum;
use serde_json::Value;

use super::text::{open, read_text};

/// The start of a recording is kept, to be read again in other ways: 30 ms at the highest usual rate.
const HEAD_BYTES: u64 = 8 << 20;
const CHUNK_SAMPLES: usize = 1 << 14;

/// How a sample is stored: I, then Q.
#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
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

    fn part_bytes(self) -> usize {
        match self {
            Self::Ci8 | Self::Cu8 => 1,
            Self::Ci16 => 2,
            Self::Cf32 => 4,
            Self::Cf64 => 8,
        }
    }

    /// The value of little-endian `bytes`.
    fn part(self, bytes: &[u8]) -> f64 {
        match (self, bytes) {
            (Self::Ci8, &[byte]) => (byte as i8).into(),
            (Self::Cu8, &[byte]) => f64::from(byte) - 127.5,
            (_, &[low, high]) => i16::from_le_bytes([low, high]).into(),
            (_, &[a, b, c, d]) => f32::from_le_bytes([a, b, c, d]).into(),
            _ => bytes.try_into().map_or(f64::NAN, f64::from_le_bytes),
        }
    }
}

/// An open recording.
pub struct Recording {
    pub path: PathBuf,
    /// What its metadata or its extension says.
    pub format: Option<SampleFormat>,
    pub sample_rate: Option<f64>,
    /// Its length, if it is a file.
    pub bytes: Option<u64>,
    is_big_endian: bool,
    head: Vec<u8>,
    rest: Box<dyn Read>,
}

impl Recording {
    /// `path` may be either file of a SigMF pair, or their common stem.
    pub fn open(path: &Path) -> Result<Self> {
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        ensure!(
            extension != "sigmf" || !path.exists(),
            "{} is a SigMF archive; unpack it with tar first",
            path.display()
        );
        let meta_path = match extension.as_str() {
            "sigmf-meta" => Some(path.into()),
            "sigmf-data" | "sigmf" => {
                Some(path.with_extension("sigmf-meta")).filter(|meta| meta.exists())
            }
            _ => Some(path.with_added_extension("sigmf-meta"))
                .filter(|meta| meta.exists() && !path.exists()),
        };
        let mut recording = Self {
            path: path.into(),
            format: SampleFormat::from_str(&extension, true).ok(),
            sample_rate: None,
            bytes: None,
            is_big_endian: false,
            head: Vec::new(),
            rest: Box::new(io::empty()),
        };
        let mut header_bytes = 0;
        if let Some(meta_path) = meta_path {
            header_bytes = recording
                .read_metadata(&meta_path)
                .with_context(|| meta_path.display().to_string())?;
        }
        let mut file = open(&recording.path)?;
        io::copy(&mut file.by_ref().take(header_bytes), &mut io::sink())
            .and_then(|_| file.by_ref().take(HEAD_BYTES).read_to_end(&mut recording.head))
            .with_context(|| format!("cannot read {}", recording.path.display()))?;
        ensure!(!recording.head.is_empty(), "{} is empty", recording.path.display());
        recording.bytes =
            recording.path.metadata().ok().filter(|it| it.is_file()).map(|it| it.len());
        recording.rest = file;
        Ok(recording)
    }

    /// Returns the bytes before the first sample.
    fn read_metadata(&mut self, meta_path: &Path) -> Result<u64> {
        let meta: Value = serde_json::from_str(&read_text(meta_path)?)?;
        let field = |object: &Value, name: &str| {
            let members = object.as_object().into_iter().flatten();
            members
                .into_iter()
                .find(|(key, _)| key.trim().eq_ignore_ascii_case(name))
                .map_or(Value::Null, |(_, value)| value.clone())
        };
        let number = |value: Value| value.as_f64().or_else(|| value.as_str()?.trim().parse().ok());
        let global = field(&meta, "global");
        let datatype = field(&global, "core:datatype");
        let datatype = datatype
            .as_str()
            .ok_or_else(|| anyhow!("global has no core:datatype"))?
            .trim()
            .to_lowercase();
        self.is_big_endian = datatype.ends_with("_be");
        let format =
            SampleFormat::from_str(datatype.trim_end_matches("_be").trim_end_matches("_le"), true);
        self.format = Some(format.map_err(|_| {
            anyhow!("core:datatype is {datatype:?}, but must be cf32, cf64, ci16, ci8 or cu8")
        })?);
        self.sample_rate = number(field(&global, "core:sample_rate"));
        if number(field(&global, "core:num_channels")).is_some_and(|channels| channels != 1.0) {
            bail!("there are several channels; save one of them alone");
        }
        self.path = match field(&global, "core:dataset").as_str() {
            Some(name) => meta_path.with_file_name(name),
            None => meta_path.with_extension("sigmf-data"),
        };
        Ok(number(field(&field(&meta, "captures")[0], "core:header_bytes")).unwrap_or(0.0) as u64)
    }

    /// The samples of its start alone.
    pub fn head(&self, format: SampleFormat) -> Samples<'_> {
        Samples::new(Box::new(Cursor::new(&self.head)), format, self.is_big_endian)
    }

    /// All its samples. This works once.
    pub fn all(&mut self, format: SampleFormat) -> Samples<'_> {
        Samples::new(
            Box::new(Cursor::new(&self.head).chain(&mut self.rest)),
            format,
            self.is_big_endian,
        )
    }
}

/// Samples on their way from a file.
pub struct Samples<'a> {
    reader: Box<dyn Read + 'a>,
    format: SampleFormat,
    is_big_endian: bool,
    pub bytes_read: u64,
    pub has_signal: bool,
    /// Why reading ended early.
    pub error: Option<anyhow::Error>,
}

impl<'a> Samples<'a> {
    fn new(reader: Box<dyn Read + 'a>, format: SampleFormat, is_big_endian: bool) -> Self {
        Self { reader, format, is_big_endian, bytes_read: 0, has_signal: false, error: None }
    }

    pub fn count(&self) -> u64 {
        self.bytes_read / (2 * self.format.part_bytes() as u64)
    }

    pub fn ends_in_mid_sample(&self) -> bool {
        !self.bytes_read.is_multiple_of(2 * self.format.part_bytes() as u64)
    }

    /// Appends some more to `samples`, and says whether there may be more still.
    pub fn read(&mut self, samples: &mut Vec<Complex64>) -> bool {
        let (width, first) = (self.format.part_bytes(), self.count());
        let (wanted, mut bytes) = (2 * width * CHUNK_SAMPLES, Vec::new());
        self.error =
            self.reader.by_ref().take(wanted as u64).read_to_end(&mut bytes).err().map(Into::into);
        self.bytes_read += bytes.len() as u64;
        if self.is_big_endian {
            bytes.chunks_mut(width).for_each(<[u8]>::reverse);
        }
        for (number, sample) in (first..).zip(bytes.chunks_exact(2 * width)) {
            let sample = Complex64::new(
                self.format.part(&sample[..width]),
                self.format.part(&sample[width..]),
            );
            if sample.is_nan() || sample.l1_norm() > 1e100 {
                self.error = Some(anyhow!(
                    "sample {number} is not a finite number when read as {}",
                    self.format.name()
                ));
                break;
            }
            self.has_signal |= sample != Complex64::ZERO;
            samples.push(sample);
        }
        self.error.is_none() && bytes.len() == wanted
    }
}
