//! Mapping a module to a family's cells with Yosys.

use std::collections::BTreeMap;

use bittrue_files::Temporary;
use bittrue_golden::Design;
use bittrue_rtlgen::{Part, core};
use serde::Deserialize;

use super::{SynthesisTools, Target, kept};
use crate::cache::scratch_directory;
use crate::error::{Error, run};

#[derive(Deserialize)]
struct Statistics {
    design: DesignStatistics,
}

#[derive(Deserialize)]
struct DesignStatistics {
    num_cells_by_type: BTreeMap<String, usize>,
}

/// One module of a design's core, to be mapped by Yosys.
pub(super) struct Mapping<'a> {
    tools: &'a SynthesisTools,
    pub(super) scratch: Temporary,
    script: String,
    /// Its key in the cache.
    pub(super) key: String,
    say: &'a dyn Fn(&str),
}

impl<'a> Mapping<'a> {
    /// `options` are those of `read_slang`.
    pub(super) fn new(
        tools: &'a SynthesisTools,
        design: &Design,
        (top, options): (&str, &str),
        target: Target,
        say: &'a dyn Fn(&str),
    ) -> Result<Self, Error> {
        let (scratch, core, list) =
            (scratch_directory()?, core(design), Part::of_module(top).file_list());
        core.write(scratch.path(), false)?;
        // ABC's check of its own result changes nothing, and aborts on some sound netlists.
        let script = format!(
            "read_slang -j 1 --top {top} -f {list}{options}; scratchpad -set abc9.verify 0; {}; check -assert; \
             tee -q -o cells.json stat -json; write_json netlist.json",
            target.mapping(top)
        );
        // Designs that differ only in what the module is not built from share a result.
        let (manifest, names) = (core.manifest(), core.file(list).unwrap_or_default());
        let sums: String = String::from_utf8_lossy(names)
            .lines()
            .map(|name| manifest["files"][name].to_string())
            .collect();
        let key = format!("{sums} {:?} {script}", tools.info().map(|tool| tool.2));
        Ok(Self { tools, scratch, script, key, say })
    }

    pub(super) fn write_netlist(&self) -> Result<(), Error> {
        let folder = self.scratch.path();
        if !folder.join("netlist.json").exists() {
            (self.say)("mapping with Yosys; its first run on a machine takes two minutes more");
            run(
                "synthesis",
                self.tools.yosys().current_dir(folder).args(["-q", "-p", &self.script]),
            )?;
        }
        Ok(())
    }

    pub(super) fn cells(&self) -> Result<BTreeMap<String, usize>, Error> {
        let file = self.scratch.path().join("cells.json");
        let statistics: Statistics = kept(&self.key, &file, || self.write_netlist())?;
        Ok(statistics.design.num_cells_by_type)
    }
}
