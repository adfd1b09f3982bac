//! Value change dumps: IEEE 1364-2005, clause 18, with the nine levels of VHDL.
//!
//! The `vcd` crate is the reference in this reader's tests. docs/architecture.md says why it is not
//! the reader.

use std::collections::HashMap;
use std::io::Read;

use anyhow::{Context, Result, bail, ensure};

use super::tokens::Tokens;
use super::{Declarations, Listener, Variable, Waveform, time_text};

const WIDEST_VARIABLE: usize = 1 << 22;
/// Progress is reported once in this many time steps.
const PROGRESS_STEPS: u64 = 1 << 12;
/// An ILA holds 131072 samples at most.
const MAX_SAMPLES: u64 = 1 << 20;

/// What follows the header.
#[derive(Debug, PartialEq, Eq)]
pub enum Event<'a> {
    /// The time of the next changes.
    Time { time: u64, bytes_read: u64 },
    /// A key's new digits, the most significant first. They may be fewer than its width.
    Change(usize, &'a [u8]),
}

pub struct Vcd {
    tokens: Tokens,
    /// The file's length, or 0 if that is not known.
    bytes: u64,
    variables: Vec<Variable>,
    /// Each key's code and width.
    signals: Vec<(Vec<u8>, usize)>,
    exponent: Option<i32>,
    /// The scopes that its header opens.
    scopes: usize,
}

/// The signals that are listened to, by the first two bytes of their codes: each one's code, key and width.
struct Watch(Vec<Vec<(Vec<u8>, usize, usize)>>);

fn start(code: &[u8]) -> usize {
    code.iter().take(2).fold(0, |start, &byte| start << 8 | usize::from(byte))
}

fn is_level(byte: u8) -> bool {
    matches!(
        byte.to_ascii_lowercase(),
        b'0' | b'1' | b'x' | b'z' | b'u' | b'w' | b'l' | b'h' | b'-'
    )
}

fn text(word: &[u8]) -> String {
    String::from_utf8_lossy(&word[..word.len().min(40)]).escape_debug().to_string()
}

impl Vcd {
    /// Reads the header.
    pub fn new(source: Box<dyn Read>, bytes: u64) -> Result<Self> {
        let mut vcd = Self {
            tokens: Tokens::new(source),
            bytes,
            variables: Vec::new(),
            signals: Vec::new(),
            exponent: None,
            scopes: 0,
        };
        vcd.read_header().with_context(|| format!("line {}", vcd.tokens.line))?;
        Ok(vcd)
    }

    /// The words up to the next `$end`.
    fn command(&mut self) -> Result<Vec<String>> {
        let mut words = Vec::new();
        loop {
            match self.tokens.next()? {
                [] => bail!("the file ends before a command's $end; it is cut short"),
                word if word.eq_ignore_ascii_case(b"$end") => return Ok(words),
                word if words.len() < 16 => words.push(String::from_utf8_lossy(word).into()),
                _ => {}
            }
        }
    }

    fn read_header(&mut self) -> Result<()> {
        let (mut header, mut keys) = (Declarations::default(), HashMap::new());
        loop {
            let keyword = String::from_utf8_lossy(self.tokens.next()?)
                .trim_start_matches('\u{feff}')
                .to_lowercase();
            if keyword.is_empty() && !self.tokens.is_at_end {
                continue;
            }
            ensure!(!keyword.is_empty(), "the file ends before $enddefinitions; it is cut short");
            ensure!(
                keyword.starts_with('$'),
                "\"{}\" is no command of a VCD header",
                text(keyword.as_bytes())
            );
            match (keyword.as_str(), &self.command()?[..]) {
                ("$enddefinitions", _) => {
                    self.variables = header.variables;
                    return Ok(());
                }
                ("$scope", words) => {
                    self.scopes += 1;
                    header.enter(words.iter().skip(1).map(String::as_str).collect())?
                }
                ("$upscope", _) => header.leave(),
                ("$timescale", words) => self.exponent = exponent(&words.concat().to_lowercase()),
                ("$var", [kind, ..]) if kind == "port" => {
                    bail!("this is an extended VCD; record it with $dumpvars")
                }
                ("$var", [_, width, code, name @ ..]) if !name.is_empty() => {
                    let width =
                        width.parse::<usize>().ok().filter(|&width| width <= WIDEST_VARIABLE);
                    let width =
                        width.context("a $var has no width, or one of over 4194304 bits")?.max(1);
                    let key = *keys.entry(code.clone()).or_insert_with(|| {
                        self.signals.push((code.clone().into(), width));
                        self.signals.len() - 1
                    });
                    header.declare(&name.join(" "), width, key)?;
                }
                ("$var", _) => bail!("a $var needs a type, a width, a code and a name"),
                _ => {}
            }
        }
    }

    /// Tells `hear` of every time, and of each change of the `keys`.
    pub fn read(&mut self, keys: &[usize], hear: impl FnMut(Event) -> Result<()>) -> Result<()> {
        let mut watch = Watch(vec![Vec::new(); 1 << 16]);
        for &key in keys {
            let (code, width) = &self.signals[key];
            watch.0[start(code)].push((code.clone(), key, *width));
        }
        match self.read_changes(&watch, hear) {
            Err(_) if self.tokens.is_at_end => {
                bail!("the file is cut short in line {}", self.tokens.line)
            }
            result => result.with_context(|| format!("line {}", self.tokens.line)),
        }
    }

    fn read_changes(
        &mut self,
        watch: &Watch,
        mut hear: impl FnMut(Event) -> Result<()>,
    ) -> Result<()> {
        let mut digits = Vec::new();
        loop {
            match self.tokens.next()? {
                [] => return Ok(()),
                [level, code @ ..] if !code.is_empty() && is_level(*level) => {
                    watch.change(code, &[*level])?.map_or(Ok(()), &mut hear)?
                }
                [kind @ (b'b' | b'B' | b'r' | b'R' | b's' | b'S'), value @ ..] => {
                    digits.clear();
                    // A real or a string is no word of bits.
                    digits.extend_from_slice(if kind.eq_ignore_ascii_case(&b'b') {
                        value
                    } else {
                        b"x"
                    });
                    watch.change(self.tokens.next()?, &digits)?.map_or(Ok(()), &mut hear)?;
                }
                [b'#', number @ ..] => {
                    let time = str::from_utf8(number).ok().and_then(|number| number.parse().ok());
                    let time = time.with_context(|| format!("\"#{}\" is no time", text(number)))?;
                    hear(Event::Time { time, bytes_read: self.tokens.bytes_read })?;
                }
                word if word.eq_ignore_ascii_case(b"$comment") => drop(self.command()?),
                [b'$', ..] => {}
                word => bail!("\"{}\" is no value change", text(word)),
            }
        }
    }
}

impl Watch {
    #[inline]
    fn change<'a>(&self, code: &[u8], digits: &'a [u8]) -> Result<Option<Event<'a>>> {
        ensure!(!code.is_empty(), "a value has no code");
        let is_same = |own: &[u8]| own.len() == code.len() && (code.len() <= 2 || own == code);
        if let Some(&(_, key, width)) = self.0[start(code)].iter().find(|(own, ..)| is_same(own)) {
            ensure!(
                digits.len() <= width,
                "a value has {} bits, but its variable has {width}",
                digits.len()
            );
            return Ok(Some(Event::Change(key, digits)));
        }
        Ok(None)
    }
}

/// Of a time scale such as `10ns`.
fn exponent(scale: &str) -> Option<i32> {
    let unit = scale.trim_start_matches(['1', '0']);
    let thousands = ["s", "ms", "us", "ns", "ps", "fs"].iter().position(|&known| known == unit)?;
    Some((scale.len() - unit.len()) as i32 - 1 - 3 * thousands as i32)
}

impl Waveform for Vcd {
    fn variables(&self) -> &[Variable] {
        &self.variables
    }

    /// Vivado's ILA puts all probes in one scope, `dut`, under their nets' paths.
    fn is_capture(&self) -> bool {
        let is_probe = |variable: &Variable| {
            let (scope, net) = variable.port.name.split_once('.').unwrap_or_default();
            net.contains('/') || scope == "dut" && !net.contains('.')
        };
        self.scopes == 1 && self.variables.iter().any(is_probe)
    }

    fn play(&mut self, listener: &mut Listener) -> Result<()> {
        let (mut now, mut steps, bytes) = (0, 0, self.bytes);
        self.read(&listener.keys(), |event| {
            let (time, bytes_read) = match event {
                Event::Change(key, digits) => {
                    listener.change(key, digits);
                    return Ok(());
                }
                Event::Time { time, bytes_read } => (time, bytes_read),
            };
            ensure!(time >= now, "the time goes back from {now} to {time}");
            let before = std::mem::replace(&mut now, time);
            if listener.sampler.has_clock() {
                if time > before {
                    listener.sampler.settle(before);
                }
            } else if steps > 0 {
                ensure!(
                    time <= MAX_SAMPLES,
                    "without a clock each time step is a sample, and {time} are too many; \
                     give the map a clock"
                );
                (before..time).for_each(|step| listener.sampler.settle(step));
            }
            steps += 1;
            if steps % PROGRESS_STEPS == 0 {
                (listener.progress)(bytes_read as f64 / bytes.max(bytes_read) as f64);
            }
            Ok(())
        })?;
        // A last time without changes only marks the end.
        if listener.sampler.has_changes() {
            listener.sampler.settle(now);
        }
        Ok(())
    }

    fn when(&self, time: u64) -> String {
        time_text(time, self.exponent)
    }
}
