//! Which changes of a subframe's settings a module can be expected to follow.
//!
//! A module knows a setting if it is told it, if it can work it out from those that it knows, or if
//! the setting has its usual value. A subframe is played only if the module knows every setting
//! that its block depends on.

use std::collections::BTreeSet;

use crate::coverage::Constants;
use crate::entry::{Standalone, Tapped};

/// A setting, and others that together fix it.
const DERIVATIONS: &[(&str, &[&str])] = &[
    ("n_prb", &["fft_size"]),
    ("c_init", &["rnti", "subframe", "cell_id"]),
    ("tbs", &["k", "filler", "code_blocks", "smaller_blocks"]),
    ("n_ir", &["ncb"]),
    ("phase_step", &["frequency_offset", "fft_size"]),
    ("layers", &["ports"]),
    ("share_unit", &["qm", "layers"]),
    ("elements", &["coded_bits"]),
    ("elements", &["subcarriers", "extended_cp"]),
    ("elements", &["n_prb", "cfi", "subframe", "ports", "extended_cp"]),
    ("coded_bits", &["subcarriers", "extended_cp", "qm"]),
    ("coded_bits", &["n_prb", "cfi", "subframe", "ports", "extended_cp", "qm"]),
];
/// A setting, and one that alone gives a module no reason to work it out.
const INCIDENTAL: [(&str, &str); 2] = [("coded_bits", "qm"), ("phase_step", "fft_size")];
/// A module that is told the TBS, but not K, does the segmentation itself.
const SEGMENTATION: [&str; 4] = ["k", "filler", "code_blocks", "smaller_blocks"];

/// What a port map tells the user's module of each subframe.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Exposure {
    /// The constants that it gives the module, as parameters, on tied inputs or with the data.
    pub constants: BTreeSet<String>,
    /// Those among them that need another build when they change.
    pub built_in: BTreeSet<String>,
    /// Those among them that are on tied inputs, and so change only during a reset.
    pub tied: BTreeSet<String>,
    /// The block's signals that it maps.
    pub signals: BTreeSet<String>,
    /// Whether an input marks the end of each subframe.
    pub marks_subframes: bool,
    /// The builds that a regression may take.
    pub max_builds: usize,
}

impl Exposure {
    /// A module that is told all that its block depends on, while it runs.
    pub fn of_all(tapped: &Tapped) -> Self {
        let settings = tapped.settings.iter().copied().chain(tapped.length);
        let constants = settings.flat_map(|name| match name {
            "share_unit" => vec!["qm", "layers"],
            "elements" => vec!["coded_bits"],
            _ => vec![name],
        });
        Self {
            constants: constants.map(String::from).collect(),
            signals: tapped.inputs.iter().map(|signal| signal.name.into()).collect(),
            ..Self::default()
        }
    }

    /// A module that is told each setting of `block` that its stimulus can vary, while it runs.
    pub fn of_standalone(block: &dyn Standalone) -> Self {
        let varied = block.settings().iter().filter(|it| !it.tried.is_empty());
        Self { constants: varied.map(|it| it.name().into()).collect(), ..Self::default() }
    }

    /// Whether a coverpoint is a setting, or is on a signal that is mapped.
    pub(super) fn sees(&self, point: &str) -> bool {
        point.split_once(" of ").is_none_or(|(_, signal)| self.signals.contains(signal))
    }

    pub(super) fn tells(&self, tapped: &Tapped, name: &str) -> bool {
        self.constants.contains(name)
            || name == "c_init" && self.signals.contains("scrambling_sequence")
            || self.marks_subframes && tapped.length == Some(name)
    }

    /// Whether the module knows all that it needs of a subframe with these `settings`.
    pub(super) fn can_follow(
        &self,
        tapped: &Tapped,
        usual: &Constants,
        settings: &Constants,
    ) -> bool {
        // The bandwidth gives the size of a PUSCH that fills it.
        let fills_band = |it: &Constants| it.get("subcarriers") == Some(&(12 * it["n_prb"]));
        let follows_band = self.tells(tapped, "n_prb") && fills_band(usual) && fills_band(settings);
        let is_told =
            |name: &str| self.tells(tapped, name) || name == "subcarriers" && follows_band;
        let is_plain = |name: &str| is_told(name) || usual.get(name) == settings.get(name);
        let is_derived = |name: &str| {
            let mut derivations = DERIVATIONS.iter().filter(|(derived, _)| *derived == name);
            // The usual values alone cannot tell of a change.
            derivations.any(|(_, from)| {
                from.iter().all(|it| is_plain(it) && settings.contains_key(*it))
                    && from.iter().any(|it| is_told(it) && !INCIDENTAL.contains(&(name, it)))
            })
        };
        let segments = self.constants.contains("tbs") && !is_told("k");
        let is_known = |name: &str| {
            is_plain(name) || is_derived(name) || segments && SEGMENTATION.contains(&name)
        };
        tapped.settings.iter().copied().chain(tapped.length).all(is_known)
    }
}
