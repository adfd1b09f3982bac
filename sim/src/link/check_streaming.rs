//! What a streaming design, such as `rx20`, cannot be simulated with.

use bittrue_golden::Design;

use super::check::{Refusal, ensure};
use super::settings::{Correction, EstimatorName, LinkSettings, Study};
use crate::channel::Domain;

pub(crate) fn check_architecture(settings: &LinkSettings, design: &Design) -> Result<(), Refusal> {
    let receiver = &settings.receiver;
    let corrections = [receiver.channel_correction, receiver.pmi_correction];
    let rules = [
        (
            matches!(settings.study, Study::Downlink | Study::Pusch),
            "study",
            "runs only the studies downlink and pusch",
        ),
        (settings.abstraction().is_none(), "receiver.abstraction", "has no link abstraction"),
        (
            receiver.estimator == EstimatorName::Wiener,
            "receiver.estimator",
            "has only its own wiener estimator",
        ),
        (settings.channel.domain != Domain::Frequency, "channel.domain", "needs samples"),
        (!settings.cell.postfix, "cell.postfix", "needs a cyclic prefix"),
        (settings.pdsch.mode.is_none(), "pdsch.mode", "has no CoMP feedback"),
        (
            corrections == [Correction::Off; 2],
            "receiver.channel_correction receiver.pmi_correction",
            "tracks its timing itself",
        ),
    ];
    rules.into_iter().filter(|_| design.is_streaming()).try_for_each(|(holds, keys, rule)| {
        ensure(
            holds,
            keys,
            format_args!(
                "a streaming design {rule}; change that setting, or set architecture = \"block\""
            ),
        )
    })
}
