//! Warnings for the keys of a design that a run does not use.

use bittrue_fixtures::named_design;
use bittrue_golden::{Design, DesignFields};
use bittrue_jobs::decoders::Decoder;
use bittrue_rtlgen::{DESIGN_FILE, core};
use bittrue_sim::warnings::Part;
use serde_json::{Value, json};

use crate::options::DesignOptions;
use crate::output::warn;

/// The keys in which `design` is not the default.
fn changed_keys(design: &Design) -> Vec<String> {
    let (usual, own) = (json!(DesignFields::default()), json!(design.fields()));
    let own = own.as_object().into_iter().flatten();
    own.filter(|&(key, value)| usual[key] != *value).map(|(key, _)| key.clone()).collect()
}

/// `design` with `key` as `other` has it, if that is another design and a legal one.
fn with_key_of(other: &Design, design: &Design, key: &str) -> Option<Design> {
    let mut fields = json!(design.fields());
    *fields.get_mut(key)? = json!(other.fields())[key].take();
    Design::new(serde_json::from_value(fields).ok()?).ok().filter(|it| it != design)
}

impl DesignOptions {
    /// For a run of which it is known which keys it `reads`.
    pub fn warn_of_unread(&self, reads: impl Fn(&str) -> bool) {
        for key in self.set_keys().iter().filter(|key| !reads(key)) {
            if let Some(part) = Part::of(key) {
                warn(format_args!("{key} is not used by this run; {}", part.readers()));
            }
        }
        self.warn_of_unread_in_file(reads);
    }

    /// The same for `--design` alone. A named design has keys for every command, and is warned of
    /// only if it changes nothing.
    pub fn warn_of_unread_in_file(&self, reads: impl Fn(&str) -> bool) {
        let (Some(path), Ok(Some(design))) = (&self.design, self.named()) else { return };
        let (changed, set) = (changed_keys(&design), self.set_keys());
        let changed = Vec::from_iter(changed.into_iter().filter(|key| !set.contains(key)));
        if named_design(&path.to_string_lossy()).is_some() && changed.iter().any(|key| reads(key)) {
            return;
        }
        let unread = Vec::from_iter(changed.into_iter().filter(|key| !reads(key))).join(", ");
        if !unread.is_empty() {
            warn(format_args!("this run does not use these keys of {}: {unread}", path.display()));
        }
    }

    /// For a run of these `decoders` alone. It may have an iteration limit of its own.
    pub fn warn_of_unread_by(&self, decoders: &[Decoder], has_own_limit: bool) {
        self.warn_of_unread(|key| match Part::of(key) {
            Some(Part::Iterations) => !has_own_limit,
            Some(Part::Decoder) => decoders.iter().any(|it| it.is_quantised()),
            Some(Part::Hardware) => decoders.contains(&Decoder::Rtl),
            _ => false,
        });
    }

    /// For a run that makes `what` from `design`. `is_same` says whether another would make the same.
    pub fn warn_of_same(&self, design: &Design, what: &str, is_same: impl Fn(&Design) -> bool) {
        let is_idle = |other: &Design, key: &str| {
            with_key_of(other, design, key).is_some_and(|it| is_same(&it))
        };
        let start = self.named().ok().flatten().unwrap_or_default();
        for key in self.set_keys().iter().filter(|key| is_idle(&start, key)) {
            warn(format_args!("{key} changes nothing in {what}"));
        }
        self.warn_of_unread_in_file(|key| !is_idle(&Design::default(), key));
    }

    pub fn warn_of_unused_in_rtl(&self, design: &Design) {
        let sources = |design: &Design| -> Value {
            let mut sums = core(design).manifest()["files"].take();
            sums[DESIGN_FILE].take();
            sums
        };
        self.warn_of_same(design, "the RTL", |other| sources(other) == sources(design));
    }
}
