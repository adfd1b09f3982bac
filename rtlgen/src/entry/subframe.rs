//! Where a catalogue entry sits in the downlink or PUSCH chain.

use std::collections::BTreeMap;

use bittrue_golden::downlink::blocks::Tap;
use bittrue_golden::{Design, Error};

use super::parameter::Parameter;

/// The chain that a subframe runs through.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Link {
    /// The downlink.
    Downlink,
    /// The PUSCH.
    Uplink,
}

/// The reference signals that a block needs in its subframe.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pilots {
    /// Only the CRS, which every subframe has.
    Crs,
    /// The UE-specific DMRS.
    Dmrs,
    /// The CSI-RS.
    CsiRs,
}

/// The impairment that is added to a block's stimulus.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Disturbance {
    /// An interferer with the next cell ID sends the same format, at equal power.
    LoadedCell,
    /// The subframe arrives late.
    TimingOffset,
    /// An interferer with the next cell ID sends only CRS, PSS and SSS, at +6 dB, with a delay
    /// and a CFO.
    BlankCell,
}

/// Adds a signal that is no part of the chain to a subframe's, whose transport blocks have these sizes.
pub(crate) type Derive = fn(&Design, &[usize], &mut BTreeMap<String, Tap>) -> Result<(), Error>;

/// The signals on either side of a block of the chain.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Tapped {
    /// Its chain.
    pub link: Link,
    /// Its stimulus. A signal that the subframe lacks is left out.
    pub inputs: &'static [Parameter],
    /// Further inputs that it may take in a simulated link, and that its vectors lack.
    pub loop_inputs: &'static [Parameter],
    /// Its expected outputs.
    pub outputs: &'static [Parameter],
    /// The outputs on which a simulated link fits no gain: a noisy angle is no basis for a fit, and
    /// outputs that share a scale of the block's own choice must keep it.
    pub unfitted: &'static [&'static str],
    /// What its subframe has, unless the user chooses another.
    pub pilots: Pilots,
    /// The spatial layers of its subframe, unless the user chooses a scheme.
    pub layers: usize,
    /// Whether its internal words can overflow, in a way that follows from its architecture.
    pub saturates_inside: bool,
    /// Whether in a streaming design its outputs depend on the subframes since the reset.
    has_state: bool,
    pub(crate) disturbance: Option<Disturbance>,
    pub(crate) derive: Option<Derive>,
    /// Replaces its signals by those of an input whose products are exact halves, or nearly.
    pub(crate) halves: Option<Derive>,
    /// The settings that its outputs depend on, beside its inputs.
    pub settings: &'static [&'static str],
    /// A setting that changes only how long its streams are.
    pub length: Option<&'static str>,
    /// A setting and its values in the subframes that use the block, if not all do.
    pub(crate) used_with: &'static [(&'static str, &'static str)],
}

impl Tapped {
    /// In the downlink.
    pub const fn downlink(inputs: &'static [Parameter], outputs: &'static [Parameter]) -> Self {
        Self {
            link: Link::Downlink,
            inputs,
            loop_inputs: &[],
            outputs,
            unfitted: &[],
            pilots: Pilots::Crs,
            layers: 1,
            saturates_inside: false,
            has_state: false,
            disturbance: None,
            derive: None,
            halves: None,
            settings: &[],
            length: None,
            used_with: &[],
        }
    }

    /// In the PUSCH's chain.
    pub const fn uplink(inputs: &'static [Parameter], outputs: &'static [Parameter]) -> Self {
        Self { link: Link::Uplink, ..Self::downlink(inputs, outputs) }
    }

    /// In a subframe with these pilots.
    pub const fn needing(self, pilots: Pilots) -> Self {
        Self { pilots, ..self }
    }

    /// In a subframe with so many spatial layers.
    pub const fn on_layers(self, layers: usize) -> Self {
        Self { layers, ..self }
    }

    pub(crate) const fn with_loop_inputs(self, loop_inputs: &'static [Parameter]) -> Self {
        Self { loop_inputs, ..self }
    }

    pub(crate) const fn without_fit_of(self, unfitted: &'static [&'static str]) -> Self {
        Self { unfitted, ..self }
    }

    pub(crate) const fn saturating_inside(self) -> Self {
        Self { saturates_inside: true, ..self }
    }

    pub(crate) const fn with_state(self) -> Self {
        Self { has_state: true, ..self }
    }

    /// Whether its outputs depend on the subframes since the reset.
    pub(crate) fn carries_state(&self, design: &Design) -> bool {
        self.has_state && (design.is_streaming() || self.gives("agc_gain"))
    }

    /// Whether `signal` is one of its outputs.
    pub fn gives(&self, signal: &str) -> bool {
        self.outputs.iter().any(|it| it.name == signal)
    }

    /// With the settings that its outputs depend on. Each gets a coverpoint.
    pub const fn depending_on(self, settings: &'static [&'static str]) -> Self {
        Self { settings, ..self }
    }

    /// With the setting that says how long its streams are.
    pub const fn as_long_as(self, setting: &'static str) -> Self {
        Self { length: Some(setting), ..self }
    }

    pub(crate) const fn only_with(
        self,
        used_with: &'static [(&'static str, &'static str)],
    ) -> Self {
        Self { used_with, ..self }
    }

    pub(crate) const fn with_halves(self, halves: Derive) -> Self {
        Self { halves: Some(halves), ..self }
    }

    pub(crate) const fn disturbed_by(self, disturbance: Disturbance) -> Self {
        Self { disturbance: Some(disturbance), ..self }
    }

    pub(crate) const fn derived_by(self, derive: Derive) -> Self {
        Self { derive: Some(derive), ..self }
    }

    /// Whether its signals differ from frame to frame. Without an input, they would only repeat.
    pub fn follows_frames(&self) -> bool {
        !self.inputs.is_empty()
    }
}
