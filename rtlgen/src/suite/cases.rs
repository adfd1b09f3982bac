//! The suite of a block that has RTL.

use std::collections::BTreeSet;

use anyhow::{Context, Result, bail, ensure};
use bittrue_golden::Design;

use super::{Effort, Request, Suite};
use crate::case::TestCase;
use crate::coverage::{Coverpoint, Limits, Observed, Tally};
use crate::entry::{Constraints, Entry, Rtl};
use crate::interface::BlockPorts;
use crate::rng::StimulusRng;
use crate::vectors::{VectorSet, make_plain, narrow, plain_cases};

/// The block sizes of one batch, at most.
const BATCH_SIZES: usize = 24;
/// The first random stream of the batches that are not the usual ones.
const CORNER_STREAM: u64 = 1 << 32;

/// Test cases on the ports of a block's RTL.
#[derive(Debug)]
pub struct CaseSuite {
    block: &'static Entry,
    rtl: &'static Rtl,
    request: Request,
    ports: BlockPorts,
    /// Whether the cases suit the user's RTL: one row a beat, legal packets, and values in range.
    is_plain: bool,
    /// The sizes of the usual cases, and of the random ones.
    usual_sizes: Vec<usize>,
    sizes: Vec<usize>,
    settings: Vec<Coverpoint>,
    tally: Tally,
}

fn groups(sizes: &[usize]) -> usize {
    sizes.len().div_ceil(BATCH_SIZES).max(1)
}

/// Every group has both small and large sizes, so that all take about as long.
fn group(sizes: &[usize], number: usize) -> Vec<usize> {
    sizes.iter().copied().skip(number % groups(sizes)).step_by(groups(sizes)).collect()
}

impl CaseSuite {
    /// For the built-in RTL. `sizes` are those of `-k`.
    pub fn new(block: &'static Entry, request: Request, sizes: Option<&[usize]>) -> Result<Self> {
        Self::with(block, request, sizes, false)
    }

    /// For the user's RTL, which has the input `fields`. A setting that it lacks keeps its default.
    pub fn for_user(
        block: &'static Entry,
        mut request: Request,
        sizes: Option<&[usize]>,
        (fields, is_plain): (&BTreeSet<String>, bool),
    ) -> Result<Self> {
        for point in block.coverpoints(&request.design) {
            let is_free = !fields.contains(&point.name) && !request.limits.has(&point.name);
            if let Some(default) = point.default.filter(|_| is_free) {
                request.limits.pin(&point.name, [default]);
            }
        }
        Self::with(block, request, sizes, is_plain)
    }

    /// `new`, but with `is_plain` for the user's RTL.
    pub fn with(
        block: &'static Entry,
        mut request: Request,
        sizes: Option<&[usize]>,
        is_plain: bool,
    ) -> Result<Self> {
        let rtl = block.rtl().with_context(|| format!("{} has no RTL", block.name))?;
        if is_plain {
            request.design = narrow(&request.design);
        }
        let mut settings = block.coverpoints(&request.design);
        settings.retain(|point| point.is_setting);
        request.check_pins(block.name, &settings.iter().map(Coverpoint::name).collect())?;

        let allowed = |sizes: Vec<usize>| {
            Vec::from_iter(sizes.into_iter().filter(|&it| request.limits.allows("k", it as i64)))
        };
        let asked = sizes.filter(|_| !rtl.takes_every_size || is_plain);
        let (design, family) = (&request.design, rtl.sizes.map_or(Vec::new(), |it| (it.all)()));
        let largest = rtl.all_sizes(design).pop().unwrap_or(usize::MAX);
        if let Some(size) = asked.into_iter().flatten().find(|&&size| size > largest) {
            bail!("K = {size} is over the design's max_block_size, which is {largest}");
        }
        let all = allowed(asked.map_or_else(|| rtl.all_sizes(design), Vec::from));
        ensure!(!all.is_empty() || rtl.sizes.is_none(), "k is pinned to no legal block size");
        let mut usual_sizes = allowed(asked.map_or_else(|| rtl.verified_sizes(design), Vec::from));
        if usual_sizes.is_empty() {
            usual_sizes.extend(all.first());
        }
        if all.len() < family.len() && !request.limits.has("k") {
            request.limits.pin("k", all.iter().map(|&size| size as i64));
        }
        let tally = Tally::new(block.coverpoints(&request.design), &request.limits, is_plain);
        let ports = rtl.ports(&request.design);
        for field in ports.inputs.iter().flat_map(|port| &port.stream.fields) {
            let (name, range) = (&field.name, field.range());
            ensure!(
                request.limits.lie_in(name, &range),
                "{name} must lie from {} to {}",
                range.start(),
                range.end()
            );
        }
        Ok(Self { block, rtl, request, ports, is_plain, usual_sizes, sizes: all, settings, tally })
    }

    /// The design that its cases are for.
    pub fn design(&self) -> &Design {
        &self.request.design
    }

    /// The block's ports in that design.
    pub fn ports(&self) -> &BlockPorts {
        &self.ports
    }

    /// The sizes of each batch of usual cases.
    pub fn usual_groups(&self) -> impl Iterator<Item = Vec<usize>> {
        (0..groups(&self.usual_sizes)).map(|number| group(&self.usual_sizes, number))
    }

    /// The usual cases come first, then the corners, and then a random case for each size.
    pub fn cases(&self, batch: usize) -> Vec<TestCase> {
        let Request { design, seed, limits, effort, .. } = &self.request;
        let Some(after_usual) = batch.checked_sub(groups(&self.usual_sizes)) else {
            let rng = &mut StimulusRng::new(*seed, 2 * batch as u64);
            return self.usual_cases(&group(&self.usual_sizes, batch), rng);
        };
        let rng = &mut StimulusRng::new(*seed, CORNER_STREAM + after_usual as u64);
        let constraints = Constraints { design, sizes: &self.sizes, limits, effort: *effort };
        let mut cases = match (after_usual.checked_sub(1), self.rtl.random) {
            (None, _) => self.rtl.corners.map_or(Vec::new(), |corners| corners(&constraints, rng)),
            (Some(number), Some(random)) => {
                let sizes = group(&self.sizes, number).into_iter();
                sizes.map(|size| random(&constraints, size, rng)).collect()
            }
            (Some(number), None) => {
                return self.usual_cases(&group(&self.usual_sizes, number), rng);
            }
        };
        if self.is_plain {
            make_plain(&mut cases, &self.ports);
        }
        cases.retain(|case| self.keeps_to(limits, case, ""));
        cases
    }

    /// These take their sizes from `sizes` alone, and have a few others for their corners.
    fn usual_cases(&self, sizes: &[usize], rng: &mut StimulusRng) -> Vec<TestCase> {
        let Request { design, limits, .. } = &self.request;
        let mut cases = match self.is_plain {
            true => plain_cases(self.rtl, &self.ports, design, sizes, rng),
            false => self.rtl.cases(design, sizes, rng),
        };
        cases.retain(|case| self.keeps_to(limits, case, "k"));
        cases
    }

    /// Whether every setting of `case` is within `limits`, but for the one that is `exempt`.
    fn keeps_to(&self, limits: &Limits, case: &TestCase, exempt: &str) -> bool {
        let seen = Observed::of_case(case, &self.ports);
        let mut pinned =
            self.settings.iter().filter(|it| limits.has(&it.name) && it.name != exempt);
        pinned.all(|it| (it.sample)(&seen).iter().all(|&value| limits.allows(&it.name, value)))
    }
}

impl Suite for CaseSuite {
    fn batches(&self) -> usize {
        let random = match (self.rtl.random, self.request.effort) {
            (Some(_), _) => groups(&self.sizes),
            (None, Effort::Signoff) => groups(&self.usual_sizes),
            (None, Effort::Regression) => 0,
        };
        groups(&self.usual_sizes) + 1 + random
    }

    fn vector_sets(&self, batch: usize) -> Result<Vec<VectorSet>> {
        let of_case = |case| VectorSet::of_cases(self.block, &self.ports, vec![case]);
        Ok(self.cases(batch).into_iter().map(of_case).collect())
    }

    fn tally(&self) -> &Tally {
        &self.tally
    }

    fn varied(&self) -> Vec<String> {
        let free = self.settings.iter().filter(|it| !self.request.limits.has(&it.name));
        free.map(|it| it.name.clone()).collect()
    }

    fn not_varied(&self) -> Vec<String> {
        let limits = &self.request.limits;
        let pinned = self.settings.iter().filter(|it| limits.has(&it.name));
        pinned.map(|it| format!("{} = {}", it.name, limits.list(&it.name))).collect()
    }

    fn is_continuous(&self) -> Option<bool> {
        Some(true)
    }
}
