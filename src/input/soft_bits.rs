//! Files of soft bits: K + 4 rows of d0, d1 and d2 for each block.

use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};
use bittrue_golden::{BlockSize, Codeword};
use clap::ValueEnum;

use super::text::{read_bytes, read_text};
use bittrue_fixtures::{Numbers, parse_numbers};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Order {
    /// d0, d1 and d2 of the first row, then of the second
    Rows,
    /// All of a block's d0, then its d1, then its d2
    Streams,
}

/// A file's values, in the order in which they stand.
pub struct SoftBits {
    values: Vec<f32>,
    /// Where a text's numbers start, which shows a first row that was taken for a title.
    first_line: Option<usize>,
    /// The order, if the file's shape leaves no choice.
    evident_order: Option<Order>,
    /// The values on a line, if each line is a stream or a block.
    line_length: Option<usize>,
}

impl SoftBits {
    pub fn from_text(path: &Path) -> Result<Self> {
        let text = read_text(path).map_err(|error| {
            match error.root_cause().to_string().contains("binary data") {
                true => anyhow!("{error:#}; for raw 32-bit floats, pass --raw-f32"),
                false => error,
            }
        })?;
        Self::parse(&text).with_context(|| path.display().to_string())
    }

    /// Little-endian 32-bit floats, as GNU Radio's file sink writes them.
    pub fn from_raw_f32(path: &Path) -> Result<Self> {
        let bytes = read_bytes(path)?;
        let (words, rest) = bytes.as_chunks();
        ensure!(
            rest.is_empty(),
            "{}: {} bytes are no whole number of 32-bit floats",
            path.display(),
            bytes.len()
        );
        let values: Vec<_> = words.iter().copied().map(f32::from_le_bytes).collect();
        if let Some(index) = values.iter().position(|value| value.is_nan()) {
            bail!(
                "{}: the value at byte {} is NaN, which is no soft bit",
                path.display(),
                4 * index
            );
        }
        Ok(Self { values, first_line: None, evident_order: None, line_length: None })
    }

    fn parse(text: &str) -> Result<Self> {
        let is_long = |columns: usize| columns >= BlockSize::MIN.bits();
        let numbers = parse_numbers(text, &["d0", "d1", "d2"], |columns| {
            matches!(columns, 1 | 3) || is_long(columns)
        })?;
        let rows = numbers.rows();
        let Numbers { first_line, columns, mut values } = numbers;
        // A block has a multiple of four rows, so one more that reads 0, 1, 2 is pandas's header.
        if rows % 4 == 1
            && !is_long(columns)
            && values.iter().take(columns).zip(0..).all(|(&value, n)| value == f64::from(n))
        {
            values.drain(..columns);
        }
        let ordinary = || values.iter().filter(|value| value.is_normal());
        let lost = ordinary().filter(|&&value| !(value as f32).is_normal()).count();
        ensure!(
            2 * lost <= ordinary().count(),
            "most values lie outside 1e-38 to 1e38; rescale them"
        );
        let lines_are_streams =
            is_long(columns) && rows % 3 == 0 && BlockSize::new(columns - 4).is_ok();
        let may_be_blocks =
            columns % 3 == 0 && BlockSize::new((columns / 3).saturating_sub(4)).is_ok();
        let evident_order = match columns {
            3 => Some(Order::Rows),
            _ => (lines_are_streams && !may_be_blocks).then_some(Order::Streams),
        };
        let line_length = (is_long(columns) && rows > 1).then_some(columns);
        Ok(Self {
            values: values.iter().map(|&value| value as f32).collect(),
            first_line: Some(first_line),
            evident_order,
            line_length,
        })
    }

    /// The order to read in, given what the user asked for.
    pub fn order(&self, asked: Option<Order>) -> Result<Order> {
        match (self.evident_order, asked) {
            (Some(Order::Rows), Some(Order::Streams)) => {
                bail!("three columns are d0, d1 and d2; leave out --order streams")
            }
            (Some(Order::Streams), Some(Order::Rows)) => {
                bail!("each line is a whole stream; leave out --order rows")
            }
            (evident, asked) => Ok(evident.or(asked).unwrap_or(Order::Rows)),
        }
    }

    pub fn order_is_open(&self) -> bool {
        self.evident_order.is_none()
    }

    /// The block size: `asked` if the file holds whole blocks of it, else the one that it shows.
    pub fn size(&self, asked: Option<BlockSize>) -> Result<BlockSize> {
        let count = self.values.len();
        ensure!(count > 0, "there are no soft bits");
        let start = self.first_line.map_or(String::new(), |line| format!(" from line {line} on"));
        if let Some(size) = asked {
            let needed = 3 * size.stream_length();
            ensure!(
                count.is_multiple_of(needed),
                "there are {count} soft bits{start}, but a block of K = {size} has {needed}: {} rows of d0, d1, d2, the tail included",
                size.stream_length()
            );
            return Ok(size);
        }
        ensure!(
            count.is_multiple_of(3),
            "there are {count} soft bits{start}, which is no whole number of rows of d0, d1, d2"
        );
        let rows = match (self.line_length, self.evident_order) {
            (None, _) => count / 3,
            (Some(length), Some(Order::Streams)) => length,
            (Some(length), _) => {
                bail!("lines of {length} soft bits leave the block size open; pass -k")
            }
        };
        let lacks_tail =
            if BlockSize::new(rows).is_ok() { ". Are the four tail rows missing?" } else { "" };
        BlockSize::new(rows.saturating_sub(4)).map_err(|error| {
            anyhow!("{rows} rows{start} are not the K + 4 of one block: {error}. For several blocks, pass -k{lacks_tail}")
        })
    }

    /// The blocks, each value multiplied by `sign`.
    pub fn blocks(&self, size: BlockSize, order: Order, sign: f32) -> Vec<Codeword<f32>> {
        let length = size.stream_length();
        let block = |values: &[f32]| {
            let mut block = Codeword::filled(size, 0.0);
            for (index, value) in block.values_mut().iter_mut().enumerate() {
                *value = sign
                    * values
                        [if order == Order::Rows { index } else { index % 3 * length + index / 3 }];
            }
            block
        };
        self.values.chunks_exact(3 * length).map(block).collect()
    }
}
