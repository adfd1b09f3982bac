//! Proves that a mutant is equivalent to the original, so that `qualify` need not count it.
//!
//! Both copies start in the same arbitrary state, and in reset. Later resets come at any time, and
//! each lasts at least [`Interface::reset_cycles`]. Valid and ready are low in reset, `settings`
//! changes only then, and an offered beat stays until it is accepted. The inputs are otherwise free.
//! The copies are *equivalent* if, out of reset, they always agree on each sink's valid, on its data
//! while it is valid, and on each source's ready while that is valid.
//!
//! Yosys elaborates each copy, and this crate builds their miter as an and-inverter graph. Random
//! simulation finds the registers that differ, and the others are merged. ABC then proves the rest
//! by signal correspondence, k-induction or property-directed reachability (PDR), or finds more
//! that differ.
//!
//! A select out of range gives an arbitrary value, which the copies share only if all its operands
//! are equal. A large memory gives arbitrary data, which they share only if they read the same
//! address and have always written alike.

mod aig;
mod aiger;
mod blast;
mod circuit;
mod compare;
mod environment;
mod interface;
mod miter;
mod netlist;
mod refine;
mod simulate;
#[cfg(test)]
mod tests;
mod words;
mod yosys;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

pub use interface::{Interface, Sink};

use crate::circuit::Circuit;
use crate::miter::Pair;
use crate::yosys::Yosys;

const TIME_LIMIT: Duration = Duration::from_secs(60);

/// Why a design cannot be modelled.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// It has a construct of which there is no sound model.
    #[error("the prover cannot model {0}")]
    Unsupported(String),
    /// Yosys rejected it, or failed.
    #[error("Yosys failed: {0}")]
    Yosys(String),
    /// Yosys did not start, or the scratch folder is not usable.
    #[error("the prover cannot run: {0}")]
    Io(#[from] std::io::Error),
}

type Result<T> = std::result::Result<T, Error>;

/// What is known of a mutant.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// No input can tell it from the original.
    Equivalent,
    /// Some input can. That may need illegal data, or rest on the model of memories and X.
    Counterexample {
        /// The length of the trace, reset included. It need not be the shortest.
        cycles: usize,
    },
    /// Neither was shown, for this reason.
    Undecided(String),
}

/// Compares mutants with one original. Several threads may use it at once.
pub struct Prover<'a> {
    yosys: &'a (dyn Fn() -> Command + Sync),
    scratch: PathBuf,
    harness: String,
    interface: Interface,
    original: Circuit,
    time_limit: Duration,
}

impl<'a> Prover<'a> {
    /// Models the preprocessed source `original` inside `harness`, the module `bt_harness`.
    ///
    /// `yosys` makes a command that runs Yosys, with `read_slang` and ABC, from any folder. Each job
    /// makes a folder in `scratch`, and removes it.
    pub fn new(
        yosys: &'a (dyn Fn() -> Command + Sync),
        scratch: &Path,
        original: &str,
        harness: &str,
        interface: Interface,
    ) -> Result<Self> {
        let netlist = Yosys::new(yosys, job_folder(scratch))?.elaborate(original, harness)?;
        let original = blast::blast(&netlist, &interface)?;
        let (scratch, harness) = (scratch.into(), harness.into());
        Ok(Self { yosys, scratch, harness, interface, original, time_limit: TIME_LIMIT })
    }

    /// Sets how long the search for one proof may take, in place of a minute.
    pub fn with_time_limit(self, time_limit: Duration) -> Self {
        Self { time_limit, ..self }
    }

    /// Compares the preprocessed source `mutant` with the original.
    pub fn prove(&self, mutant: &str) -> Verdict {
        self.decide(mutant).unwrap_or_else(|error| Verdict::Undecided(error.to_string()))
    }

    fn decide(&self, mutant: &str) -> Result<Verdict> {
        let yosys = Yosys::new(self.yosys, job_folder(&self.scratch))?;
        let mutant = blast::blast(&yosys.elaborate(mutant, &self.harness)?, &self.interface)?;
        refine::decide(
            &Pair::new(&self.original, &mutant, &self.interface),
            &yosys,
            self.time_limit,
        )
    }
}

/// A name that no other job has, even one of another prover or process.
fn job_folder(scratch: &Path) -> PathBuf {
    static JOBS: AtomicUsize = AtomicUsize::new(0);
    scratch.join(format!("proof-{}-{}", std::process::id(), JOBS.fetch_add(1, Ordering::Relaxed)))
}
