//! Proves that a mutant cannot be told from the original at the ports.

use std::path::Path;
use std::process::Command;
use std::time::Duration;

use bittrue_mutate::{Mutant, Source};
use bittrue_prove::{Interface, Prover, Sink, Verdict};
use serde::Serialize;

use super::sample::in_language_of;
use crate::harness::Role;
use crate::simulator::Build;

/// What came of the attempt to prove a mutant equivalent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Proof {
    /// No input tells it from the original.
    Equivalent,
    /// Some input seems to. That input may be one that is not legal.
    Counterexample,
    /// The prover reached its limit, or could not read the RTL.
    Undecided,
    /// No attempt was made.
    NotTried,
}

/// A prover for each variant of the RTL; `None` for one that it cannot model.
pub(super) struct Provers<'a> {
    source: &'a Source,
    variants: Vec<(&'a Build, Option<Prover<'a>>)>,
}

impl<'a> Provers<'a> {
    pub(super) fn new(
        yosys: &'a (dyn Fn() -> Command + Sync),
        (scratch, time_limit): (&Path, Duration),
        builds: &'a [Build],
        source: &'a Source,
    ) -> Self {
        let prover = |build: &Build| {
            let sink = |it: &crate::harness::Sink| Sink {
                bits: it.bits,
                stalls: it.stalls,
                is_probe: it.role == Role::Probe,
            };
            let interface = Interface {
                source_bits: build.config.sources.iter().map(|it| it.bits).collect(),
                sinks: build.config.sinks.iter().map(sink).collect(),
                reset_cycles: build.config.reset_cycles,
            };
            Prover::new(
                yosys,
                scratch,
                &in_language_of(build, source.text()),
                &build.harness(),
                interface,
            )
            .ok()
            .map(|prover| prover.with_time_limit(time_limit))
        };
        Self { source, variants: builds.iter().map(|build| (build, prover(build))).collect() }
    }

    /// A mutant is equivalent only if it is so in every variant.
    pub(super) fn prove(&self, mutant: &Mutant) -> Proof {
        let (text, mut proof) = (self.source.mutated(mutant), Proof::NotTried);
        for (build, prover) in &self.variants {
            match prover.as_ref().map(|it| it.prove(&in_language_of(build, &text))) {
                Some(Verdict::Equivalent) => proof = Proof::Equivalent,
                Some(Verdict::Counterexample { .. }) => return Proof::Counterexample,
                _ => return Proof::Undecided,
            }
        }
        proof
    }
}
