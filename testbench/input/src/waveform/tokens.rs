//! A tokeniser that reads text of any length in constant memory.

use std::io::{self, ErrorKind, Read};

/// Also the longest word: the value of a vector of as many bits.
const BUFFER_BYTES: usize = 1 << 22;

pub(super) struct Tokens {
    source: Box<dyn Read>,
    buffer: Vec<u8>,
    next: usize,
    end: usize,
    pub(super) bytes_read: u64,
    /// That of the last word.
    pub(super) line: u64,
    /// Whether the source has ended, perhaps within the last word.
    pub(super) is_at_end: bool,
}

impl Tokens {
    pub(super) fn new(source: Box<dyn Read>) -> Self {
        Self {
            source,
            buffer: vec![0; BUFFER_BYTES],
            next: 0,
            end: 0,
            bytes_read: 0,
            line: 1,
            is_at_end: false,
        }
    }

    /// The next word, which is empty at the end.
    #[inline]
    pub(super) fn next(&mut self) -> io::Result<&[u8]> {
        loop {
            while self.next < self.end && self.buffer[self.next] <= b' ' {
                self.line += u64::from(self.buffer[self.next] == b'\n');
                self.next += 1;
            }
            let rest = &self.buffer[self.next..self.end];
            let length =
                rest.iter().position(|&byte| byte <= b' ').or(self.is_at_end.then_some(rest.len()));
            if let Some(length) = length {
                self.next += length;
                return Ok(&self.buffer[self.next - length..self.next]);
            }
            self.refill()?;
        }
    }

    #[cold]
    fn refill(&mut self) -> io::Result<()> {
        self.buffer.copy_within(self.next..self.end, 0);
        (self.next, self.end) = (0, self.end - self.next);
        if self.end == BUFFER_BYTES {
            return Err(io::Error::new(ErrorKind::InvalidData, "a word is longer than 4 MiB"));
        }
        let count = self.source.read(&mut self.buffer[self.end..])?;
        self.end += count;
        self.bytes_read += count as u64;
        self.is_at_end = count == 0;
        Ok(())
    }
}
