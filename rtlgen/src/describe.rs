//! An entry as data, for `bittrue blocks` and for what is generated from that.

use bittrue_golden::Design;
use serde_json::{Value, json};

use crate::entry::{Entry, Kind, Parameter, Stimulus, standalone};
use crate::interface::Port;

impl Entry {
    /// All that the catalogue knows of it, with the formats and widths of `design`.
    pub fn describe(&self, design: &Design) -> Value {
        let parameters =
            |all: &[Parameter]| Value::from_iter(all.iter().map(|it| parameter(it, design)));
        let signatures = self.signatures().into_iter();
        let model = signatures.map(
            |it| json!({ "inputs": parameters(&it.inputs), "outputs": parameters(&it.outputs) }),
        );
        let [inputs, outputs] = match &self.stimulus {
            Stimulus::Subframe(tapped) => [tapped.inputs, tapped.outputs].map(parameters),
            Stimulus::Standalone(block) => standalone::usual_streams(*block).map(|side| {
                side.iter().map(|it| port(&Port { name: it.name, stream: it.stream() })).collect()
            }),
            Stimulus::Cases(rtl) => {
                let ports = rtl.ports(design);
                [ports.inputs, ports.outputs].map(|side| side.iter().map(port).collect())
            }
        };
        json!({
            "name": self.name,
            "aliases": self.aliases,
            "has_rtl": self.rtl().is_some(),
            "summary": self.summary,
            "module": self.rtl().map(|_| self.module()),
            "rtl_block": self.rtl_block,
            "design_keys": self.design_keys.concat(),
            "coverpoints": Value::from_iter(self.coverpoints(design).iter().map(|it| {
                json!({ "name": it.name(), "is_setting": it.is_setting, "bins": Vec::from_iter(it.labels()) })
            })),
            "model": Value::from_iter(model),
            "streams": { "inputs": inputs, "outputs": outputs },
        })
    }
}

fn parameter(it: &Parameter, design: &Design) -> Value {
    let kind = match it.kind {
        Kind::Integer(..) | Kind::OneOf(_) => "integer",
        Kind::Word(_) => "word",
        Kind::Flag => "flag",
        Kind::Real(_) => "real",
        Kind::Bits => "bits",
        Kind::Integers => "integers",
        Kind::Reals(_) => "reals",
        Kind::Complex(_) => "complex",
        Kind::Records => "records",
    };
    let mut description = json!({
        "name": it.name,
        "kind": kind,
        "values": it.values(design),
        "about": it.about,
        "required": it.is_required,
    });
    if let Some(format) = it.format(design) {
        description["bits"] = format.bits().into();
        description["fraction_bits"] = format.fraction_bits().into();
    }
    if it.signal != it.name {
        description["stream"] = it.signal.into();
    }
    description
}

fn port(Port { name, stream }: &Port) -> Value {
    let mut description = stream.describe();
    description["name"] = (*name).into();
    description
}
