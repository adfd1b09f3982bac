//! Draws the mutants of a campaign, and builds them into one source.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::sync::Arc;

use bittrue_mutate::{FaultKind, Mutant, SELECTOR_PACKAGE, Source, VhdlSource, probed_widths};
use bittrue_rtlgen::StimulusRng;

use crate::cache::{cached, scratch_directory};
use crate::compile::{Sources, VERILOG_2005, model_files};
use crate::error::{At, Error};
use crate::simulator::Build;
use crate::tools::Toolchain;
use crate::vhdl;

/// The random stream of the sample, after those of the cases and the plans.
const SAMPLE_STREAM: u64 = 1 << 56;

/// By the number of a site.
type Widths = BTreeMap<usize, [usize; 2]>;

/// The faults of a campaign. The first is selected by 1.
pub(super) struct Sample {
    pub(super) source: Source,
    pub(super) mutants: Vec<Mutant>,
    /// The files that have elaborated code.
    pub(super) files: BTreeSet<String>,
    /// For VHDL, which has no `source`: each mutant's file.
    vhdl_edits: Arc<[vhdl::Edit]>,
}

/// `text` in the language that the files of `build` have.
pub(super) fn in_language_of(build: &Build, text: &str) -> String {
    match build.sources.flags.iter().any(|flag| flag == VERILOG_2005) {
        true => format!("`begin_keywords \"1364-2005\"\n{text}\n`end_keywords\n"),
        false => text.into(),
    }
}

/// `build` with `text` in the place of its files.
fn with_text(build: &Build, text: &str) -> Result<Build, Error> {
    let (text, mut build) = (in_language_of(build, text), build.clone());
    let file =
        |text: &str| Ok(cached("mutants", text, |path| fs::write(path, text).at(path))?.into());
    build.sources.files =
        [SELECTOR_PACKAGE, &text].map(file).into_iter().collect::<Result<_, Error>>()?;
    (build.sources.traces, build.sources.has_other_blocks) = (false, false);
    Ok(build)
}

/// The C++ of `text` in the harness of `build`.
fn verilated(tools: &Toolchain, build: &Build, text: &str) -> Result<String, Error> {
    let (build, scratch) = (with_text(build, text)?, scratch_directory()?);
    build.sources.verilate(tools, &build.harness(), scratch.path())?;
    model_files(scratch.path())?.iter().map(|path| fs::read_to_string(path).at(path)).collect()
}

/// Tries `attempt` without more and more sites, until Verilator accepts it. A site is left out if an
/// error names its line: the parser does not know types, nor which functions must be constant.
fn without_rejected<T>(
    source: &Source,
    mut attempt: impl FnMut(&BTreeSet<usize>) -> Result<T, Error>,
) -> Result<T, Error> {
    let mut rejected = BTreeSet::new();
    loop {
        let error = match attempt(&rejected) {
            Err(error) => error,
            done => return done,
        };
        let (before, Error::Failed { log, .. }) = (rejected.len(), &error) else {
            return Err(error);
        };
        for (number, site) in source.sites().iter().enumerate() {
            if site.lines.clone().any(|line| log.contains(&format!("{}:{line}:", site.file))) {
                rejected.insert(number);
            }
        }
        if rejected.len() == before {
            return Err(error);
        }
    }
}

/// The widths at each site that elaboration keeps in `build`.
fn elaborated(tools: &Toolchain, build: &Build, source: &Source) -> Result<Widths, Error> {
    without_rejected(source, |rejected| {
        let sites = (0..source.sites().len()).filter(|site| !rejected.contains(site));
        Ok(probed_widths(&verilated(tools, build, &source.probed(sites))?))
    })
}

/// The classes of faults take turns. Within a class, every statement has one before any has two.
fn in_drawn_order(mut all: Vec<Mutant>, seed: u64) -> Vec<Mutant> {
    let rng = &mut StimulusRng::new(seed, SAMPLE_STREAM);
    rng.shuffle(&mut all);
    let mut by_statement = BTreeMap::<_, Vec<Mutant>>::new();
    all.into_iter()
        .for_each(|it| by_statement.entry((it.kind, it.statement)).or_default().push(it));
    let mut rounds =
        Vec::from_iter(by_statement.into_values().flat_map(|own| own.into_iter().enumerate()));
    rng.shuffle(&mut rounds);
    rounds.sort_by_key(|&(round, _)| round);

    let mut drawn = BTreeMap::<FaultKind, usize>::new();
    let turn = |(_, mutant): (usize, Mutant)| {
        (*drawn.entry(mutant.kind).and_modify(|it| *it += 1).or_default(), mutant)
    };
    let mut turns = Vec::from_iter(rounds.into_iter().map(turn));
    turns.sort_by_key(|&(turn, _)| turn);
    turns.into_iter().map(|(_, mutant)| mutant).collect()
}

impl Sample {
    /// Up to `count` mutants of the code that elaboration keeps in `build`.
    pub(super) fn draw(
        tools: &Toolchain,
        build: &Build,
        count: usize,
        seed: u64,
    ) -> Result<Self, Error> {
        if build.sources.is_vhdl {
            return Self::draw_vhdl(build, count, seed);
        }
        let source = Source::new(build.sources.preprocessed(tools)?);
        let widths = elaborated(tools, build, &source)?;
        let all = widths.iter().flat_map(|(&site, &widths)| source.mutants(site, widths));
        let all = in_drawn_order(all.collect(), seed);
        let mutants = without_rejected(&source, |rejected| {
            let mutants = Vec::from_iter(
                all.iter().filter(|it| !rejected.contains(&it.site)).take(count).cloned(),
            );
            verilated(tools, build, &source.instrumented(&mutants)).map(|_| mutants)
        })?;
        let files = widths.keys().map(|&site| source.sites()[site].file.clone()).collect();
        Ok(Self { source, mutants, files, vhdl_edits: Arc::default() })
    }

    /// The same in the files that the top entity needs. A mutant that does not compile is passed over.
    fn draw_vhdl(build: &Build, count: usize, seed: u64) -> Result<Self, Error> {
        let (Sources { files, directory, .. }, mut source) =
            (&build.sources, VhdlSource::default());
        let used = vhdl::used_files(&build.sources)?;
        for file in used.iter().map(|&number| &files[number]) {
            let bytes = fs::read(directory.join(file)).at(file)?;
            source.add(&file.to_string_lossy(), String::from_utf8_lossy(&bytes).into());
        }
        let (program, all) = (build.vhdl_program()?, in_drawn_order(source.mutants(), seed));
        let edit = |mutant: Mutant| {
            let (file, text) = source.mutated(&mutant);
            Some((mutant, (used[file], text))).filter(|(_, edit)| program.accepts(edit))
        };
        let (mutants, edits): (_, Vec<_>) = all.into_iter().filter_map(edit).take(count).unzip();
        Ok(Self {
            source: Source::new(String::new()),
            mutants,
            files: BTreeSet::new(),
            vhdl_edits: edits.into(),
        })
    }

    /// The numbers of the mutants that lie in the code of `build`, which has the same sources.
    pub(super) fn within(&self, tools: &Toolchain, build: &Build) -> Result<Vec<usize>, Error> {
        let sites = elaborated(tools, build, &self.source)?;
        Ok((1..)
            .zip(&self.mutants)
            .filter(|(_, it)| sites.contains_key(&it.site))
            .map(|it| it.0)
            .collect())
    }

    /// `build` with all the mutants in it.
    pub(super) fn planted_in(&self, build: &Build) -> Result<Build, Error> {
        if build.sources.is_vhdl {
            let sources =
                Sources { vhdl_mutants: self.vhdl_edits.clone(), ..build.sources.clone() };
            return Ok(Build { sources, ..build.clone() });
        }
        with_text(build, &self.source.instrumented(&self.mutants))
    }
}
