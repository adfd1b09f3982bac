//! The RTL of a catalogue entry: its ports, its transaction-level model, and its test cases.

use std::fmt;

use anyhow::Result;
use bittrue_golden::{Cycles, Design};

use crate::case::{Beats, TestCase};
use crate::coverage::{Coverpoint, Limits};
use crate::interface::BlockPorts;
use crate::rng::StimulusRng;
use crate::suite::Effort;

type PortsOf = dyn Fn(&Design) -> BlockPorts + Sync;
type Answer = dyn Fn(&Design, &[Beats]) -> Result<Vec<Beats>> + Sync;
type CasesOf = dyn Fn(&Design, &[usize], &mut StimulusRng) -> Vec<TestCase> + Sync;
type Corners = fn(&Constraints, &mut StimulusRng) -> Vec<TestCase>;
type Random = fn(&Constraints, usize, &mut StimulusRng) -> TestCase;

/// What a block's corner cases and random cases keep to. One that does not is left out.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Constraints<'a> {
    /// The design.
    pub design: &'a Design,
    /// The block sizes that may be used, rising.
    pub sizes: &'a [usize],
    /// The values that the other settings may have.
    pub limits: &'a Limits,
    /// Whether the longest cases are wanted too.
    pub effort: Effort,
}

/// A block's RTL. Its sources are found under `hdl/`, by its module's name.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Rtl {
    pub(crate) ports: &'static PortsOf,
    answer: &'static Answer,
    pub(crate) cases: &'static CasesOf,
    pub(crate) plain_cases: Option<&'static CasesOf>,
    pub(crate) corners: Option<Corners>,
    pub(crate) random: Option<Random>,
    pub(crate) coverpoints: fn(&Design) -> Vec<Coverpoint>,
    /// What holds for every legal beat of its first input, in SystemVerilog on the fields' names.
    /// A proof that a mutant is equivalent may assume it.
    pub legal_input: Option<fn(&Design) -> String>,
    /// The block sizes that its cases can be made for, if they depend on any.
    pub sizes: Option<&'static Sizes>,
    /// Whether `verify` gives it all sizes, whichever are asked for. That is for quick blocks
    /// with faults that only a few sizes show.
    pub takes_every_size: bool,
    /// Whether it is another block on a bus, which `verify` and `qualify` take only when it is named.
    pub is_optional: bool,
    /// The cycle counts that `verify` reports.
    pub timing: Option<Timing>,
}

/// The block sizes of one family of codes, in bits and rising.
#[derive(Debug)]
pub struct Sizes {
    /// Every legal size.
    pub all: fn() -> Vec<usize>,
    /// The largest that a design's RTL takes.
    pub largest: fn(&Design) -> usize,
    /// The default sizes of `verify`.
    pub verified: &'static [usize],
    /// The default sizes of `vectors`.
    pub written: &'static [usize],
}

impl Sizes {
    /// `sizes`, with the largest that `design` takes in the place of all that are larger.
    pub fn capped(&self, design: &Design, sizes: &[usize]) -> Vec<usize> {
        let mut sizes = Vec::from_iter(sizes.iter().map(|&it| it.min((self.largest)(design))));
        sizes.dedup();
        sizes
    }
}

/// How a block's speed is measured.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Timing {
    /// For each size, one block alone and then a stream of them.
    Latency {
        /// A block that takes the longest.
        case: fn(&Design, usize, &mut StimulusRng) -> TestCase,
        /// The cycle model.
        predicted: fn(&Design, usize) -> Prediction,
    },
    /// A stream of the largest packets, whenever the largest size is verified.
    Throughput(fn(&Design, &mut StimulusRng) -> (TestCase, Timed)),
}

/// What the cycle model says of one size.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Prediction {
    /// The lanes that it uses.
    pub lanes: usize,
    /// For a block alone.
    pub alone: Cycles,
    /// From block to block in a stream.
    pub streaming: usize,
}

/// The sizes of the packet that measures throughput.
#[derive(Clone, Copy, Debug)]
pub struct Timed {
    /// The transport block's bits.
    pub tbs: usize,
    /// G.
    pub coded_bits: usize,
    /// C.
    pub code_blocks: usize,
}

impl Rtl {
    /// `answer` is the model: it takes the beats of each input port from a reset on, and gives
    /// those of each output port. `cases` gives corner cases first, and then random ones.
    pub const fn new(
        ports: &'static PortsOf,
        answer: &'static Answer,
        cases: &'static CasesOf,
    ) -> Self {
        Self {
            ports,
            answer,
            cases,
            plain_cases: None,
            corners: None,
            random: None,
            legal_input: None,
            coverpoints: |_| Vec::new(),
            sizes: None,
            takes_every_size: false,
            is_optional: false,
            timing: None,
        }
    }

    /// With cases for these sizes, of which they always get one at least.
    pub const fn with_sizes(self, sizes: &'static Sizes) -> Self {
        Self { sizes: Some(sizes), ..self }
    }

    /// See [`takes_every_size`](Self::takes_every_size).
    pub const fn on_every_size(self) -> Self {
        Self { takes_every_size: true, ..self }
    }

    /// See [`is_optional`](Self::is_optional).
    pub const fn optional(self) -> Self {
        Self { is_optional: true, ..self }
    }

    /// Sets separate cases for the user's RTL, which need not handle illegal packets.
    pub const fn with_plain_cases(self, cases: &'static CasesOf) -> Self {
        Self { plain_cases: Some(cases), ..self }
    }

    /// With the bins that its stimulus must hit.
    pub const fn covering(self, coverpoints: fn(&Design) -> Vec<Coverpoint>) -> Self {
        Self { coverpoints, ..self }
    }

    /// With directed cases that `verify` and a sign-off add to the usual ones, whose bits are fixed.
    pub const fn with_corners(self, corners: Corners) -> Self {
        Self { corners: Some(corners), ..self }
    }

    /// With a constrained-random case for any one of its sizes.
    pub const fn with_random(self, random: Random) -> Self {
        Self { random: Some(random), ..self }
    }

    /// See [`legal_input`](Self::legal_input).
    pub const fn assuming(self, legal_input: fn(&Design) -> String) -> Self {
        Self { legal_input: Some(legal_input), ..self }
    }

    /// With cycle counts.
    pub const fn timed(self, timing: Timing) -> Self {
        Self { timing: Some(timing), ..self }
    }

    /// Its ports in a design.
    pub fn ports(&self, design: &Design) -> BlockPorts {
        (self.ports)(design)
    }

    /// The model's beats for each output port. There must be `stimulus` for each input port, and
    /// each value must fit in its field.
    pub(crate) fn answer(&self, design: &Design, stimulus: &[Beats]) -> Result<Vec<Beats>> {
        (self.answer)(design, stimulus)
    }

    /// Its cases for some of its sizes.
    pub fn cases(&self, design: &Design, sizes: &[usize], rng: &mut StimulusRng) -> Vec<TestCase> {
        (self.cases)(design, sizes, rng)
    }

    /// All its sizes in a design.
    pub fn all_sizes(&self, design: &Design) -> Vec<usize> {
        self.sizes.map_or(Vec::new(), |sizes| sizes.capped(design, &(sizes.all)()))
    }

    /// The sizes that `verify` gives it if none are asked for.
    pub fn verified_sizes(&self, design: &Design) -> Vec<usize> {
        match self.sizes {
            Some(sizes) if !self.takes_every_size => sizes.capped(design, sizes.verified),
            _ => self.all_sizes(design),
        }
    }

    /// Whether its stimulus changes with the size.
    pub fn depends_on_sizes(&self, design: &Design) -> bool {
        let stimulus = |size| {
            let cases = self.cases(design, &[size], &mut StimulusRng::new(0, 0));
            Vec::from_iter(cases.into_iter().map(|case| case.stimulus))
        };
        matches!(self.all_sizes(design)[..], [first, second, ..] if stimulus(first) != stimulus(second))
    }
}

impl fmt::Debug for Rtl {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Rtl").field("sizes", &self.sizes).finish_non_exhaustive()
    }
}
