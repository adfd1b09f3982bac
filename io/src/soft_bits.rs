//! Files of LLRs: K + 4 rows of d0, d1 and d2 for each block.

use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};
use bittrue_files::{
    Array, Content, Element, Limit, MAX_NUMBERS, NotText, Numbers, is_packed, parse_numbers,
    read_bytes,
};
use bittrue_golden::{BlockSize, Codeword};
use clap::ValueEnum;

use crate::Encoding;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Order {
    /// d0, d1 and d2 of the first row, then of the second
    Rows,
    /// All of a block's d0, then its d1, then its d2
    Streams,
}

/// Little-endian numbers without a header, as GNU Radio's File Sink and MATLAB's `fwrite` write them.
#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Raw {
    F32,
    F64,
    I8,
    I16,
    I32,
}

impl Raw {
    fn element(self) -> Element {
        match self {
            Self::F32 => Element::Single,
            Self::F64 => Element::Double,
            Self::I8 => Element::Signed(1),
            Self::I16 => Element::Signed(2),
            Self::I32 => Element::Signed(4),
        }
    }
}

fn is_long(columns: usize) -> bool {
    columns >= BlockSize::MIN.bits()
}

fn is_stream(length: usize) -> bool {
    BlockSize::new(length.saturating_sub(4)).is_ok()
}

fn is_block(length: usize) -> bool {
    length.is_multiple_of(3) && is_stream(length / 3)
}

/// Whether blocks follow one another in an array of this shape.
fn holds_blocks(shape: &[usize]) -> bool {
    match *shape {
        [] | [_] | [_, 3] => true,
        [rows, length] => is_block(length) || rows.is_multiple_of(3) && is_stream(length),
        [_, 3, length] | [_, length, 3] => is_stream(length),
        _ => false,
    }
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
    /// From text, a workbook, or NumPy's or MATLAB's array; or from `raw` numbers.
    pub fn read(path: &Path, raw: Option<Raw>) -> Result<Self> {
        Self::read_as(path, raw.map(Raw::element))
    }

    /// The same, for raw numbers of any type.
    pub fn read_as(path: &Path, raw: Option<Element>) -> Result<Self> {
        let bytes = read_bytes(path, Limit::NUMBERS)?;
        Self::parse_as(bytes, raw).with_context(|| path.display().to_string())
    }

    /// `read` of a file's bytes.
    pub fn parse(bytes: Vec<u8>, raw: Option<Raw>) -> Result<Self> {
        Self::parse_as(bytes, raw.map(Raw::element))
    }

    fn parse_as(bytes: Vec<u8>, raw: Option<Element>) -> Result<Self> {
        if let Some(raw) = raw {
            ensure!(!is_packed(&bytes), "this is no raw file; leave out --raw");
            return Self::of_raw(bytes, raw);
        }
        match Content::of(bytes, Limit::NUMBERS) {
            Ok(Content::Text(text)) => Self::of_text(text),
            Ok(Content::Array(array)) => Self::of_array(array),
            Err(error) if matches!(error.downcast_ref(), Some(NotText::Binary)) => {
                bail!("{error}; for raw 32-bit floats pass --raw-f32, and for other numbers --raw")
            }
            Err(error) => Err(error),
        }
    }

    fn of_raw(bytes: Vec<u8>, element: Element) -> Result<Self> {
        let (length, width) = (bytes.len(), element.bytes());
        ensure!(length % width == 0, "{length} bytes are no whole number of {width}-byte values");
        ensure!(
            length / width <= MAX_NUMBERS,
            "it is too large: a file has at most {MAX_NUMBERS} LLRs; split it"
        );
        let values: Vec<_> = element.read(&bytes, false).collect();
        drop(bytes);
        if let Some(index) = values.iter().position(|value| value.is_nan()) {
            bail!("the value at byte {} is NaN, which is not an LLR", width * index);
        }
        Self::of_table(values, 1, None)
    }

    fn of_array(array: Array) -> Result<Self> {
        ensure!(!array.is_complex, "the array is complex, but LLRs are real; demap it first");
        if let Some(index) = array.numbers.iter().position(|value| value.is_nan()) {
            bail!("value {index}, counting along the rows from 0, is NaN, which is not an LLR");
        }
        // NumPy's first axis counts the blocks, and MATLAB's last.
        let reversed: Vec<_> = array.shape.iter().rev().copied().collect();
        let array = match (holds_blocks(&array.shape), holds_blocks(&reversed), &array.shape[..]) {
            (true, false, _) | (true, _, [] | [_] | [_, 3] | [3, _]) => array,
            (false, true, _) => array.transposed(),
            _ => bail!(
                "the array is {}, which leaves open where its blocks are; save K + 4 rows of 3 for each",
                array.size()
            ),
        };
        let columns = array.shape.get(1..).and_then(<[_]>::last).copied().unwrap_or(1);
        Self::of_table(array.numbers, columns, None)
    }

    fn of_text(text: String) -> Result<Self> {
        let numbers = parse_numbers(&text, &["d0", "d1", "d2"], |columns| {
            matches!(columns, 1 | 3) || is_long(columns)
        })?;
        drop(text);
        let rows = numbers.rows();
        let Numbers { first_line, columns, mut values } = numbers;
        // A block has a multiple of four rows, so one more that reads 0, 1, 2 is pandas's header.
        if rows % 4 == 1
            && !is_long(columns)
            && values.iter().take(columns).zip(0..).all(|(&value, n)| value == f64::from(n))
        {
            values.drain(..columns);
        }
        Self::of_table(values, columns, Some(first_line))
    }

    fn of_table(values: Vec<f64>, columns: usize, first_line: Option<usize>) -> Result<Self> {
        let rows = values.len() / columns;
        let ordinary = || values.iter().filter(|value| value.is_normal());
        let lost = ordinary().filter(|&&value| !(value as f32).is_normal()).count();
        ensure!(
            2 * lost <= ordinary().count(),
            "most values lie outside 1e-38 to 1e38; rescale them"
        );
        let lines_are_streams = rows.is_multiple_of(3) && is_stream(columns);
        let evident_order = match columns {
            3 => Some(Order::Rows),
            _ => (lines_are_streams && !is_block(columns)).then_some(Order::Streams),
        };
        let line_length = (is_long(columns) && rows > 1).then_some(columns);
        Ok(Self {
            values: values.iter().map(|&value| value as f32).collect(),
            first_line,
            evident_order,
            line_length,
        })
    }

    /// The values, as the file has them.
    pub fn values(&self) -> &[f32] {
        &self.values
    }

    /// Converts the file's codes, of word length `bits`, to signed LLRs.
    pub fn convert(&mut self, encoding: Encoding, bits: u32) -> Result<()> {
        for (index, value) in self.values.iter_mut().enumerate() {
            *value = encoding.value(*value, bits).with_context(|| {
                format!(
                    "value {index}, counting along the rows from 0, is {value}, which is {}",
                    encoding.misfit(bits)
                )
            })?;
        }
        Ok(())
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
        ensure!(count > 0, "there are no LLRs");
        let start = self.first_line.map_or(String::new(), |line| format!(" from line {line} on"));
        if let Some(size) = asked {
            let needed = 3 * size.stream_length();
            ensure!(
                count.is_multiple_of(needed),
                "there are {count} LLRs{start}, but a block of K = {size} has {needed}: {} rows of d0, d1, d2, the tail included",
                size.stream_length()
            );
            return Ok(size);
        }
        ensure!(
            count.is_multiple_of(3),
            "there are {count} LLRs{start}, which is no whole number of rows of d0, d1, d2"
        );
        let rows = match (self.line_length, self.evident_order) {
            (None, _) => count / 3,
            (Some(length), Some(Order::Streams)) => length,
            (Some(length), _) => {
                bail!("lines of {length} LLRs leave the block size open; pass -k")
            }
        };
        let lacks_tail =
            if BlockSize::new(rows).is_ok() { ". Are the four tail rows missing?" } else { "" };
        BlockSize::new(rows.saturating_sub(4)).map_err(|error| {
            anyhow!("{rows} rows{start} are not the K + 4 of one block: {error}. For several blocks, pass -k{lacks_tail}")
        })
    }

    /// How many blocks of this size it holds.
    pub fn count(&self, size: BlockSize) -> usize {
        self.values.len() / (3 * size.stream_length())
    }

    /// The blocks, with each value multiplied by `sign`.
    pub fn blocks(&self, size: BlockSize, order: Order, sign: f32) -> Vec<Codeword<f32>> {
        (0..self.count(size)).map(|number| self.block(number, size, order, sign)).collect()
    }

    /// Block `number`, with each value multiplied by `sign`.
    pub fn block(&self, number: usize, size: BlockSize, order: Order, sign: f32) -> Codeword<f32> {
        let length = size.stream_length();
        let values = &self.values[3 * length * number..];
        let mut block = Codeword::filled(size, 0.0);
        for (index, value) in block.values_mut().iter_mut().enumerate() {
            let place = if order == Order::Rows { index } else { index % 3 * length + index / 3 };
            *value = sign * values[place];
        }
        block
    }
}
