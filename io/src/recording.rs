//! Recordings of complex samples. SigMF, WAV and raw ones are streamed; arrays and text are read whole.

use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use bittrue_files::{Array, Content, Limit, decode_text, is_packed, open, parse_complex};
use bittrue_golden::downlink::Complex64;
use clap::ValueEnum;
use hound::WavReader;

use crate::SampleFormat;
use crate::raw::Start;
use crate::sigmf::Metadata;

/// The start of a recording is kept, to be read again in other ways: 30 ms at the highest usual rate.
const HEAD_BYTES: u64 = 8 << 20;
const CHUNK_SAMPLES: usize = 1 << 14;

/// An open recording.
pub struct Recording {
    pub path: PathBuf,
    /// What the recording's metadata or extension states about it.
    pub format: Option<SampleFormat>,
    /// Whether its own bytes say what they are, so that no other format can be right.
    pub tells_its_format: bool,
    pub sample_rate: Option<f64>,
    /// Its length, if it is a file.
    pub bytes: Option<u64>,
    /// The number of antennas, if its metadata states it. It has one sample of each in turn.
    pub antennas: Option<usize>,
    is_big_endian: bool,
    head: Vec<u8>,
    rest: Box<dyn Read>,
}

impl Recording {
    /// `path` may be either file of a SigMF pair, or their common stem.
    pub fn open(path: &Path) -> Result<Self> {
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let meta = Metadata::of(path, &extension)?;
        let path = meta.as_ref().map_or(path, |meta| &meta.dataset);
        let mut recording = Self {
            path: path.into(),
            format: SampleFormat::from_str(&extension, true).ok(),
            tells_its_format: false,
            sample_rate: None,
            bytes: path.metadata().ok().filter(|it| it.is_file()).map(|it| it.len()),
            antennas: None,
            is_big_endian: false,
            head: Vec::new(),
            rest: open(path)?,
        };
        let place = || path.display().to_string();
        if let Some(meta) = &meta {
            (recording.rest, recording.bytes) =
                meta.samples(recording.rest, recording.bytes).with_context(place)?;
        }
        recording.fill_head().with_context(|| format!("cannot read {}", place()))?;
        ensure!(!recording.head.is_empty(), "{} is empty", place());
        match meta {
            Some(Metadata { format, is_big_endian, sample_rate, channels, .. }) => {
                let (format, antennas) = (Some(format), Some(channels));
                Ok(Self { format, is_big_endian, sample_rate, antennas, ..recording })
            }
            // Raw samples may start with any bytes.
            None if recording.format.is_some() => Ok(recording),
            None if recording.head.starts_with(b"RIFF") => recording.of_wav().with_context(place),
            None if is_packed(&recording.head) || is_text(&recording.head) => {
                recording.of_numbers().with_context(place)
            }
            None => Ok(recording),
        }
    }

    fn fill_head(&mut self) -> io::Result<usize> {
        self.head.clear();
        self.rest.by_ref().take(HEAD_BYTES).read_to_end(&mut self.head)
    }

    /// Two channels, I and Q.
    fn of_wav(mut self) -> Result<Self> {
        let wav = bittrue_files::guarded(|| WavReader::new(Cursor::new(&self.head)));
        let wav = wav.context("this WAV file is damaged")?.context("as a WAV file")?;
        let (spec, parts) = (wav.spec(), u64::from(wav.len()));
        let format = match (spec.channels, spec.sample_format, spec.bits_per_sample) {
            (2, hound::SampleFormat::Int, 8) => SampleFormat::Cu8,
            (2, hound::SampleFormat::Int, 16) => SampleFormat::Ci16,
            (2, hound::SampleFormat::Float, 32) => SampleFormat::Cf32,
            _ => bail!("a WAV file needs two channels, I and Q, of 8 or 16 bits or of floats"),
        };
        let start = wav.into_inner().position() as usize;
        let data = Cursor::new(self.head.split_off(start)).chain(self.rest);
        // A recorder that was stopped leaves the length at 0.
        let bytes = if parts == 0 { u64::MAX } else { parts * format.element().bytes() as u64 };
        self.rest = Box::new(data.take(bytes));
        self.fill_head()?;
        let sample_rate = Some(spec.sample_rate.into());
        Ok(Self { format: Some(format), tells_its_format: true, sample_rate, ..self })
    }

    fn of_numbers(mut self) -> Result<Self> {
        let advice = "only raw, WAV and SigMF recordings are streamed";
        Limit::NUMBERS.check(self.bytes.unwrap_or(0)).context(advice)?;
        let bytes =
            Limit::NUMBERS.read(Cursor::new(&self.head).chain(self.rest)).context(advice)?;
        let parts = match Content::of(bytes, Limit::NUMBERS)? {
            Content::Text(text) => parse_complex(&text)?,
            Content::Array(array) => parts(array)?,
        };
        let bytes = Vec::from_iter(parts.into_iter().map(f64::to_le_bytes)).into_flattened();
        (self.bytes, self.rest) = (Some(bytes.len() as u64), Box::new(Cursor::new(bytes)));
        self.fill_head()?;
        Ok(Self { format: Some(SampleFormat::Cf64), tells_its_format: true, ..self })
    }

    /// Its first bytes, which can be read in any way and from any thread.
    pub fn start(&self) -> Start<'_> {
        let is_raw = !self.tells_its_format && self.antennas.is_none();
        Start { bytes: &self.head, is_big_endian: self.is_big_endian, is_raw, length: self.bytes }
    }

    /// The samples of its start alone.
    pub fn head(&self, format: SampleFormat) -> Samples<'_> {
        self.start().samples(format, 0)
    }

    /// All its samples. It can be called only once.
    pub fn all(&mut self, format: SampleFormat) -> Samples<'_> {
        self.all_after(format, 0)
    }

    /// The same after a `header` of so many bytes.
    pub fn all_after(&mut self, format: SampleFormat, header: usize) -> Samples<'_> {
        let head = Cursor::new(self.head.get(header..).unwrap_or_default());
        Samples::new(Box::new(head.chain(&mut self.rest)), format, self.is_big_endian)
    }
}

/// Whether a file that starts so is text. Raw samples soon have a control character.
fn is_text(head: &[u8]) -> bool {
    decode_text(&head[..head.len().min(1 << 16)]).is_ok_and(|text| {
        let is_numeric = |c: &char| c.is_ascii_digit() || " \t\n,;.+-".contains(*c);
        2 * text.chars().filter(is_numeric).count() > text.chars().count()
    })
}

/// Interleaved I and Q.
fn parts(array: Array) -> Result<Vec<f64>> {
    ensure!(
        array.is_signed,
        "its numbers have no sign; subtract their offset, and save them as floats"
    );
    match (array.is_complex, &array.shape[..]) {
        (true, [] | [_]) | (false, [_, 2]) => Ok(array.numbers),
        (false, [2, _]) => Ok(array.transposed().numbers),
        (true, _) => bail!("the array is {}; save one antenna's samples alone", array.size()),
        (false, _) => {
            bail!(
                "the array is {} and real; save complex samples, or two columns, I and Q",
                array.size()
            )
        }
    }
}

/// A streaming reader of samples.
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
    pub(crate) fn new(
        reader: Box<dyn Read + 'a>,
        format: SampleFormat,
        is_big_endian: bool,
    ) -> Self {
        Self { reader, format, is_big_endian, bytes_read: 0, has_signal: false, error: None }
    }

    pub fn count(&self) -> u64 {
        self.bytes_read / self.format.bytes() as u64
    }

    pub fn ends_in_mid_sample(&self) -> bool {
        !self.bytes_read.is_multiple_of(self.format.bytes() as u64)
    }

    /// Appends some more to `samples`, and says whether there may be more still.
    pub fn read(&mut self, samples: &mut Vec<Complex64>) -> bool {
        let (format, first) = (self.format, self.count());
        let (wanted, mut bytes) = (format.bytes() * CHUNK_SAMPLES, Vec::new());
        self.error =
            self.reader.by_ref().take(wanted as u64).read_to_end(&mut bytes).err().map(Into::into);
        self.bytes_read += bytes.len() as u64;
        let parts = format.element().read(&bytes, self.is_big_endian);
        let parts: Vec<_> = parts.map(|part| part - format.zero()).collect();
        for (number, &[i, q]) in (first..).zip(parts.as_chunks().0) {
            let sample = Complex64::new(i, q);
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
