//! A built-in block in Verilator, driven with the caller's stimulus.

use bittrue_golden::Design;
use bittrue_rtlgen::{Beats, BlockPorts, Entry};

use crate::builtin_rtl::{Rtl, rtl_of};
use crate::check::packed;
use crate::error::Error;
use crate::harness::PROBE_SLOTS;
use crate::simulator::{Ending, RunSpec, Simulator};
use crate::tools::Toolchain;

/// A design's RTL of one block, ready to run.
#[derive(Debug)]
pub struct RtlBlock {
    ports: BlockPorts,
    simulator: Simulator,
    _rtl: Rtl,
}

impl RtlBlock {
    /// Compiles it, after calling `on_build`, or takes it from the cache.
    pub fn new(
        tools: &Toolchain,
        design: &Design,
        block: &Entry,
        on_build: &dyn Fn(),
    ) -> Result<Self, Error> {
        let (rtl, ports) = (Rtl::of(design)?, rtl_of(block)?.ports(design));
        Ok(Self { simulator: rtl.simulator(tools, block, &ports, on_build)?, ports, _rtl: rtl })
    }

    /// The values of its first output's beats for `packets` on its first input, after a reset. There
    /// must be `due` of them, and none on any other output.
    pub fn play(&self, packets: &[Beats], due: usize) -> Result<Vec<Vec<i64>>, Error> {
        let BlockPorts { inputs, outputs, .. } = &self.ports;
        let mut stimulus = vec![packed(&inputs[0].stream, packets)];
        stimulus.resize(inputs.len(), Vec::new());
        let due = [vec![due], vec![0; outputs.len() - 1], vec![usize::MAX; PROBE_SLOTS]].concat();
        let run_spec = RunSpec { stimulus, due, ..RunSpec::default() };
        let observed = self.simulator.play(&[run_spec], 0)?.remove(0);
        if observed.ending != Ending::Finished {
            let log =
                format!("the RTL refused its input or did not finish ({:?})", observed.ending);
            return Err(Error::Failed { task: "the simulation".into(), log });
        }
        Ok(observed.streams[0]
            .beats()
            .map(|(_, words)| outputs[0].stream.unpack(words).collect())
            .collect())
    }
}
