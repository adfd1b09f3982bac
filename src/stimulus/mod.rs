//! The stimulus that `vectors` writes and `verify` plays into a user's module.

mod subframe;
mod subject;

use std::cell::LazyCell;

use anyhow::{Context, Result};
use bittrue_golden::Design;
use bittrue_rtlgen::entry::Link;
use bittrue_rtlgen::{Folder, case_vectors};
use bittrue_sim::warnings::code_rate_warning;
use serde_json::Value;

use crate::options::{DesignOptions, Sizes};
use crate::output::verdicts::Extent;
use crate::output::warn;
pub use subframe::ScenarioOptions;
pub use subject::{Subject, all_blocks, parse_subject, subject_names};

#[derive(Clone)]
pub struct Stimulus {
    pub subject: Subject,
    pub design: Design,
    pub seed: u64,
    /// The code block sizes of `-k`.
    pub sizes: Option<Sizes>,
    /// The sizes that an RTL block gets without `-k`.
    pub usual_sizes: Vec<usize>,
    /// Whether malformed packets and out-of-range codes are left out.
    pub is_plain: bool,
    pub scenario: ScenarioOptions,
}

/// The sums of the files that hold a folder's values. The others repeat those, or name the command.
pub fn values_of(folder: &Folder) -> Value {
    let manifest = folder.manifest();
    let files = manifest["files"].as_object().into_iter().flatten();
    let holds_values =
        |name: &str| name.ends_with(".csv") || name.ends_with("-data") || name.starts_with("rtl/");
    let sums = files.filter(|(name, _)| holds_values(name)).map(|(_, sum)| sum);
    sums.chain([&manifest["streams"]]).cloned().collect()
}

impl Stimulus {
    pub fn folder(&self) -> Result<Folder> {
        let Self { design, seed, sizes, scenario, .. } = self;
        let block = self.subject.block();
        match self.subject.link() {
            Some(Link::Uplink) => scenario.uplink_vectors(block, design, *seed, sizes.as_ref()),
            Some(_) => scenario.vectors(block, design, *seed, sizes.as_ref()),
            None => block
                .and_then(|block| {
                    case_vectors(block, design, &self.block_sizes(), *seed, self.is_plain)
                })
                .context("this block has no stimulus"),
        }
    }

    fn block_sizes(&self) -> Vec<usize> {
        self.sizes.as_ref().map_or_else(|| self.usual_sizes.clone(), Sizes::bits)
    }

    /// Warns of each option and design key that is given, but without which the `essence` of the
    /// vectors would be the same.
    pub fn warn_of_unused(
        &self,
        options: &DesignOptions,
        essence: impl Fn(&Folder, &Design) -> Result<Value>,
    ) {
        // The largest size and the first frame show whatever the others would, in far less time.
        let mut probe = self.clone();
        probe.scenario.frames = 1;
        if self.subject.rtl().is_some() {
            (probe.sizes, probe.usual_sizes) =
                (None, self.block_sizes().pop().into_iter().collect());
        }
        let essence = |it: &Self| essence(&it.folder().ok()?, &it.design).ok();
        let own = LazyCell::new(|| essence(&probe));
        let is_same = |other: Self| essence(&other).is_some_and(|it| Some(it) == *own);

        let is_unused =
            |(option, scenario): &(String, ScenarioOptions)| match (self.subject, &**option) {
                (subject, _) if subject.rtl().is_some() => true,
                (subject, "--frames") => subject.is_table(),
                // The whole chain shows each of the others in its waveform.
                (Subject::Chain(_, Link::Downlink), option)
                    if !["--detector", "--codebook"].contains(&option) =>
                {
                    false
                }
                _ => {
                    let mut scenario = scenario.clone();
                    scenario.frames = 1;
                    is_same(Self { scenario, ..probe.clone() })
                }
            };
        let unused = self.scenario.each_undone().into_iter().filter(is_unused);
        let mut unused = Vec::from_iter(unused.map(|(option, _)| option));
        if let Some(rtl) = self.subject.rtl() {
            unused.extend(
                (self.sizes.is_some() && !rtl.depends_on_sizes(&self.design)).then(|| "-k".into()),
            );
        }
        let what = format!("the vectors of {}", self.subject.name());
        unused.iter().for_each(|option| warn(format_args!("{option} changes nothing in {what}")));
        options.warn_of_same(&self.design, &what, |design| {
            is_same(Self { design: design.clone(), ..probe.clone() })
        });
    }

    /// What a pass with the vectors in `folder` covers.
    pub fn extent(&self, folder: &Folder) -> Extent {
        let (manifest, seed) = (folder.manifest(), self.seed);
        let cases = manifest["cases"].as_array().map_or(1, Vec::len);
        let Some(rtl) = self.subject.rtl() else {
            return self.extent_of_subframes(&manifest, cases);
        };
        let mut extent = Extent::default();
        extent.played.push(format!("{cases} cases, from seed {seed}"));
        if rtl.depends_on_sizes(&self.design) {
            let Extent { played, not_played, .. } =
                Extent::of_sizes(&self.block_sizes(), rtl.all_sizes().len());
            extent.played.extend(played);
            extent.not_played.extend(not_played);
        }
        let spared = "bad packets and codes out of range; cases = \"all\" in the map adds them";
        extent.not_played.extend(self.is_plain.then(|| spared.into()));
        extent
    }

    fn extent_of_subframes(&self, manifest: &Value, count: usize) -> Extent {
        let constants = manifest["constants"].as_object().into_iter().flatten();
        let settings = constants.filter(|(_, value)| value.is_u64());
        let settings = Vec::from_iter(settings.map(|(name, value)| format!("{name} {value}")));
        let (snr, seed, plural) = (self.scenario.snr, self.seed, if count > 1 { "s" } else { "" });
        let played = vec![
            format!("{count} subframe{plural} at an SNR of {snr} dB, from seed {seed}"),
            settings.join(", "),
        ];
        let mut not_played = vec![
            "any other value of those settings, or a change of them; the subframe's options set most".into(),
            "fading, redundancy versions other than rv 0, and a limited soft buffer".to_string(),
        ];
        let more = "one subframe after another; --frames plays several";
        not_played.extend((count == 1 && !self.subject.is_table()).then(|| more.into()));
        Extent { played, not_played, ..Extent::default() }
    }

    /// Why the subframe's data does not decode, if it does not and the vectors reach that far.
    pub fn why_undecoded(&self, manifest: &Value) -> Option<String> {
        let decodes = manifest["streams"].get("decoded").is_some();
        let [tbs, coded_bits] = ["tbs", "coded_bits"].map(|it| manifest["constants"][it].as_u64());
        let why = match code_rate_warning(tbs? as usize, coded_bits? as usize) {
            Some(rate) => {
                format!("{rate}; lower --mcs, or choose a --subframe or --cfi with more room")
            }
            None => format!(
                "{} dB may be too little for this MCS; raise --snr, or the word lengths",
                self.scenario.snr
            ),
        };
        (decodes && manifest["crc_ok"] == false).then_some(why)
    }
}
