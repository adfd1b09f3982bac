//! One of our blocks in Verilator, for stimulus that is not its own cases.

use bittrue_golden::Design;
use bittrue_rtlgen::{Beats, Block, Interface};

use crate::error::Error;
use crate::plan::packed;
use crate::rtl::Rtl;
use crate::simulator::{Ending, Script, Simulator};
use crate::tools::Toolchain;

/// A design's RTL of one block, ready to run.
#[derive(Debug)]
pub struct RtlBlock {
    interface: Interface,
    simulator: Simulator,
    _rtl: Rtl,
}

impl RtlBlock {
    /// Compiles it, after calling `on_build`, or takes it from the cache.
    pub fn new(
        tools: &Toolchain,
        design: &Design,
        block: &Block,
        on_build: &dyn Fn(),
    ) -> Result<Self, Error> {
        let (rtl, interface) = (Rtl::of(design)?, (block.interface)(design));
        Ok(Self {
            simulator: rtl.simulator(tools, block, &interface, on_build)?,
            interface,
            _rtl: rtl,
        })
    }

    /// The values of its output beats for `packets`, after a reset. There must be `due` of them.
    pub fn play(&self, packets: &[Beats], due: usize) -> Result<Vec<Vec<i64>>, Error> {
        let stimulus = vec![packed(&self.interface.input, packets)];
        let script =
            Script { stimulus, due: vec![due, usize::MAX, usize::MAX], ..Script::default() };
        let observed = self.simulator.play(&[script], 0)?.remove(0);
        if observed.ending != Ending::Finished {
            let log =
                format!("the RTL refused its input or did not finish ({:?})", observed.ending);
            return Err(Error::Failed { task: "the simulation".into(), log });
        }
        Ok(observed.streams[0]
            .beats()
            .map(|(_, words)| self.interface.output.unpack(words).collect())
            .collect())
    }
}
