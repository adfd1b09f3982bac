//! RTL blocks with one input and one output, and with the turbo code's sizes.

use std::ops::Deref;

use bittrue_golden::{BlockSize, Design};

use crate::Folder;
use crate::case::{Beats, Locator, TestCase};
use crate::catalogue;
use crate::catalogue::sizes::{TURBO_SIZES, block_sizes};
use crate::core::Part;
use crate::entry::{Entry, Rtl};
use crate::interface::{BlockPorts, Probe, Stream};
use crate::rng::StimulusRng;
use crate::vectors::case_vectors;

/// One RTL block. An [`Entry`] supersedes it, and it dereferences to one.
#[derive(Debug)]
pub struct Block {
    /// Its name on the command line and in the docs. Its module is `bt_<name>`.
    pub name: &'static str,
    /// What it does, in a line.
    pub summary: &'static str,
    /// Whether `verify` gives it all sizes, whichever are asked for.
    pub takes_every_size: bool,
    /// Its ports in a design.
    pub interface: fn(&Design) -> Interface,
    /// Its cases for some block sizes, of which there is at least one: extremes, then random ones.
    pub cases: fn(&Design, &[BlockSize], &mut StimulusRng) -> Vec<Case>,
}

macro_rules! block {
    ($name:ident) => {{
        const ENTRY: &Entry = catalogue::named(stringify!($name));
        const RTL: &Rtl = ENTRY.rtl().expect("a released block keeps its RTL");
        Block {
            name: ENTRY.name,
            summary: ENTRY.summary,
            takes_every_size: RTL.takes_every_size,
            interface: |design| RTL.ports(design).into(),
            cases: |design, sizes, rng| {
                RTL.cases(design, &bits_of(sizes), rng).into_iter().map(Case::from).collect()
            },
        }
    }};
}

/// The decoder's description.
pub const DECODER: Block = block!(turbo_decoder);
/// The receiver's description.
pub const RECEIVER: Block = block!(dlsch_receiver);

fn bits_of(sizes: &[BlockSize]) -> Vec<usize> {
    sizes.iter().map(|size| size.bits()).collect()
}

impl Block {
    /// The first twenty RTL blocks. [`catalogue::with_rtl`] has all.
    pub const ALL: &[&Block] = &[
        &block!(modulo),
        &block!(qpp_setup),
        &block!(qpp_forward),
        &block!(qpp_reverse),
        &block!(interleaver),
        &block!(deinterleaver),
        &block!(extract),
        &block!(alpha),
        &block!(beta),
        &block!(llr),
        &block!(turbo_decoder),
        &block!(crc_attacher),
        &block!(block_encoder),
        &block!(rate_matcher),
        &block!(soft_demapper),
        &block!(soft_descrambler),
        &block!(harq_combiner),
        &block!(soft_scaler),
        &block!(assembler),
        &block!(dlsch_receiver),
    ];

    /// The block that has the RTL of a block of the model.
    pub fn for_stage(stage: &str) -> Option<&'static Self> {
        Self::named(catalogue::all().find(|entry| entry.name == stage)?.rtl_block?)
    }

    /// The sources that it needs.
    pub fn part(&self) -> Part {
        Part::of_module(&self.module())
    }

    /// The block of this name.
    pub fn named(name: &str) -> Option<&'static Self> {
        Self::ALL.iter().copied().find(|block| block.name == name)
    }

    /// The name of its module.
    pub fn module(&self) -> String {
        format!("bt_{}", self.name)
    }
}

/// A program may have made the block itself, so the entry is made anew. Entries are never freed.
impl Deref for Block {
    type Target = Entry;

    fn deref(&self) -> &'static Entry {
        let Self { name, summary, takes_every_size, interface, cases } = *self;
        let ports = Box::leak(Box::new(move |design: &Design| interface(design).into()));
        let cases =
            Box::leak(Box::new(move |design: &Design, sizes: &[usize], rng: &mut StimulusRng| {
                cases(design, &block_sizes(sizes), rng).into_iter().map(TestCase::from).collect()
            }));
        let unknown = Rtl::new(ports, &|_, _| anyhow::bail!("this block has no model"), cases);
        let known = catalogue::lookup(name).and_then(Entry::rtl).copied().unwrap_or(unknown);
        let mut rtl = known.with_sizes(&TURBO_SIZES);
        (rtl.ports, rtl.cases, rtl.takes_every_size) =
            (unknown.ports, unknown.cases, takes_every_size);
        Box::leak(Box::new(Entry::with_rtl(name, summary, rtl)))
    }
}

/// [`BlockPorts`] with one input and one output.
#[derive(Clone, Debug)]
pub struct Interface {
    /// The stimulus.
    pub input: Stream,
    /// The response.
    pub output: Stream,
    /// The internal signals that are monitored.
    pub probe: Option<Probe>,
    /// Input ports tied to 1.
    pub tied_high: &'static [&'static str],
    /// The timeout: a block that transfers no beat for this many cycles has hung.
    pub patience: usize,
}

impl Interface {
    /// See [`BlockPorts::instance`].
    pub fn instance(&self, module: &str, input: [&str; 3], output: [&str; 3]) -> String {
        BlockPorts::from(self.clone())
            .instance(module, &[input, output].map(|it| it.map(String::from)))
    }
}

impl From<BlockPorts> for Interface {
    fn from(
        BlockPorts { mut inputs, mut outputs, probe, tied_high, patience, .. }: BlockPorts,
    ) -> Self {
        Self {
            input: inputs.remove(0).stream,
            output: outputs.remove(0).stream,
            probe,
            tied_high,
            patience,
        }
    }
}

impl From<Interface> for BlockPorts {
    fn from(Interface { input, output, probe, tied_high, patience }: Interface) -> Self {
        Self { probe, tied_high, patience, ..Self::new(input, output) }
    }
}

/// A [`TestCase`] with one input and one output.
pub struct Case {
    /// What it tests, in a few words.
    pub label: String,
    /// The input beats.
    pub stimulus: Beats,
    /// The output beats.
    pub expected: Beats,
    /// The beats of the block's probe.
    pub trace: Beats,
    /// Where each output beat belongs.
    pub place_of_output: Locator,
    /// Where each beat of the trace belongs.
    pub place_of_trace: Locator,
}

impl Case {
    /// All its beats, as a measure of how long it takes.
    pub fn beats(&self) -> usize {
        self.stimulus.len() + self.expected.len() + self.trace.len()
    }
}

impl From<TestCase> for Case {
    fn from(case: TestCase) -> Self {
        let TestCase {
            label,
            mut stimulus,
            mut expected,
            trace,
            place_of_output,
            place_of_trace,
            ..
        } = case;
        Self {
            label,
            stimulus: stimulus.remove(0),
            expected: expected.remove(0),
            trace,
            place_of_output,
            place_of_trace,
        }
    }
}

impl From<Case> for TestCase {
    fn from(
        Case { label, stimulus, expected, trace, place_of_output, place_of_trace }: Case,
    ) -> Self {
        Self { trace, place_of_output, place_of_trace, ..Self::new(label, stimulus, expected) }
    }
}

/// See [`case_vectors`].
pub fn vectors(block: &Block, design: &Design, sizes: &[BlockSize], seed: u64) -> Folder {
    case_vectors(block, design, &bits_of(sizes), seed, false).expect("a block has RTL")
}

/// The same, for the user's RTL.
pub fn plain_vectors(block: &Block, design: &Design, sizes: &[BlockSize], seed: u64) -> Folder {
    case_vectors(block, design, &bits_of(sizes), seed, true).expect("a block has RTL")
}
