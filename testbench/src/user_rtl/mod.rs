//! The user's RTL as the DUT, connected through a port map.

pub(crate) mod batch;
pub(crate) mod beats;
pub(crate) mod case;
pub(crate) mod decoder;
pub(crate) mod export;
pub(crate) mod player;
mod qualify;
mod regression;
mod report;

use std::path::Path;
use std::sync::OnceLock;

use anyhow::Result;
use bittrue_scoreboard::{BlindSpots, PortMap, Vectors, proposal};

use crate::simulator::{Build, Simulator};
use crate::tools::Toolchain;
use batch::{Batch, Reference};
use case::{Case, Dut};
pub use decoder::UserDecoder;
pub use regression::UserRegression;
pub use report::{UserReport, UserRun};

/// A port map for the block of `vectors`, from the ports of the module that `map` names.
pub fn proposed_map(
    tools: &Toolchain,
    map: &PortMap,
    directory: &Path,
    vectors: &Vectors,
) -> Result<String> {
    let module = Dut::new(tools, map, directory.into()).module(vectors)?;
    Ok(proposal(vectors, (&module.sources.top, &map.sources), &module.ports, &module.is_input))
}

/// The user's module, compiled for one set of vectors. A [`UserRegression`] plays many.
#[derive(Debug)]
pub struct UserRtl {
    case: Case,
    simulator: Simulator,
}

impl UserRtl {
    /// Compiles the top module of `map`, whose paths start at `directory`, or takes it from the cache.
    pub fn new(
        tools: &Toolchain,
        map: &PortMap,
        directory: &Path,
        vectors: &Vectors,
        on_build: &dyn Fn(),
    ) -> Result<Self> {
        let dut = Dut::new(tools, map, directory.into());
        let case = dut.case(dut.module(vectors)?, vectors)?;
        case.wiring.check_tolerance()?;
        Ok(Self { simulator: case.build().simulator(tools, on_build)?, case })
    }

    /// Plays the vectors at full rate, with stalls, and after resets in mid-stream. A failure
    /// leaves its waveform in `vcd`. `progress` gets the tests done, their total, and the next.
    pub fn verify(
        &self,
        seed: u64,
        vcd: &Path,
        progress: &dyn Fn(usize, usize, &str),
    ) -> Result<UserReport> {
        let batch = Batch::new(vec![self.case.clone()], false, Default::default(), (seed, 0));
        let programs =
            batch.programs(&batch.tests, false, &|_: &Build| Ok(self.simulator.clone()))?;
        let reference = Reference { case: &self.case, calibration: &OnceLock::new() };
        let bins = batch.shape.conditions(&batch.tests).added_to(Default::default());
        let mut report = UserReport { passed: true, cases: 1, bins, ..UserReport::default() };
        for (number, test) in batch.tests.iter().enumerate() {
            progress(number, batch.tests.len(), test.runs[0].conditions);
            let (judged, failure) = batch.play(test, &programs, 0, reference)?;
            judged.into_iter().for_each(|judged| report.add(judged));
            if let Some(failure) = failure {
                (report.passed, report.vcd) =
                    (false, Some(batch.dump(test, (&programs, reference), &failure, vcd)?));
                break;
            }
        }
        Ok(report.with_blind_spots(&self.case, &BlindSpots::of(&self.case.wiring)))
    }
}
