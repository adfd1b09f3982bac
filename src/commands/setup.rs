//! `bittrue setup`.

use anyhow::Result;
use bittrue_golden::InstructionSet;
use bittrue_jobs::BUILD;
use bittrue_testbench::{Ghdl, SynthesisTools, Toolchain, cache_directory, known_answers};
use serde_json::json;

use super::Outcome;
use crate::output::{note, print, print_json, warn};

pub fn run(json: bool) -> Result<Outcome> {
    let tools = Toolchain::find_or_install(&|text| note(text))?;
    let answers = known_answers(&tools, &|| note("checking the simulator on known answers"))?;
    let wrong = Vec::from_iter(answers.iter().filter(|it| !it.passed).map(|it| it.design));
    let mut found =
        vec![("verilator", tools.verilator_info()), ("compiler", tools.compiler_info())];
    // A machine without Python, or without a network, can still simulate.
    let synthesis = SynthesisTools::find_or_install(&|text| note(text))
        .inspect_err(|error| warn(format_args!("`synth` will not work: {error}")));
    let synthesis: Vec<_> = synthesis.iter().flat_map(SynthesisTools::info).collect();
    found.extend(synthesis.iter().map(|(name, path, version)| (*name, (*path, version.as_str()))));
    let ghdl = Ghdl::find_or_install(&|text| note(text))
        .inspect_err(|error| warn(format_args!("VHDL will not work: {error}")));
    found.extend(ghdl.iter().map(|it| ("ghdl", it.info())));
    let (cache, instructions) =
        (cache_directory()?.display().to_string(), InstructionSet::best().to_string());
    if json {
        let tools = found.iter().map(|(name, (path, version))| json!({ "name": name, "path": path.to_string_lossy(), "version": version }));
        print_json([
            json!({ "tools": tools.collect::<Vec<_>>(), "cache": cache, "instruction_set": instructions, "build": BUILD }),
            json!({ "passed": wrong.is_empty(), "known_answers": answers }),
        ])?;
    } else {
        for (name, (path, version)) in found {
            print(format_args!("{name:11}{version}, {}", path.display()))?;
        }
        print(format_args!("cache      {cache}\nprocessor  {instructions}\nbuild      {BUILD}"))?;
        print(match wrong.join(", ").as_str() {
            "" => format!(
                "self-test  the simulator gives the known answers of {} designs",
                answers.len()
            ),
            wrong => format!(
                "FAIL: this simulator is wrong about {wrong}, so its verdicts cannot be trusted. \
                 Choose another with BITTRUE_VERILATOR"
            ),
        })?;
    }
    Ok(Outcome::of_check(wrong.is_empty()))
}
