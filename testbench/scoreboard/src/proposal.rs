//! Proposes a port map from the names, the widths and the directions of a module's ports.

use std::fmt::Write;

use crate::port_map::FORMAT;
use crate::ports::{Port, Ports};
use crate::vectors::{Field, Signal, Vectors};

/// The words that a role's port may have in its name, the most telling first.
const CLOCK: &[&str] = &["clk", "clock", "aclk", "ck"];
const RESET: &[&str] = &["rst", "reset", "areset", "arst", "srst"];
const LOW_RESET: &[&str] = &["rstn", "resetn", "aresetn", "arstn", "nreset", "nrst", "rstb"];
const LOW: &[&str] = &["n", "ni", "an", "b", "l"];
const VALID: &[&str] =
    &["valid", "tvalid", "vld", "dv", "iv", "ov", "stb", "en", "enable", "we", "wr"];
const READY: &[&str] = &["ready", "tready", "rdy", "ir", "ordy"];
const MARKS: [(&str, &[&str]); 3] = [
    ("first", &["first", "sop", "sof", "sync"]),
    ("last", &["last", "tlast", "eop", "eof"]),
    ("keep", &["keep", "tkeep", "be"]),
];
const PARTS: [(&str, &[&str]); 2] =
    [("re", &["re", "real", "ire", "ore", "i"]), ("im", &["im", "imag", "iim", "oim", "q"])];
const DATA: &[&str] = &["tdata", "data", "sample", "result", "din", "dout"];
/// A port with one of these words is the last choice for any role.
const SIDEBAND: &[&str] = &["config", "cfg", "ctrl", "control", "status", "event", "debug"];

/// The words of a name such as `s_axis_tvalid`, `InValid` or `i_ce`, in lower case.
fn words(name: &str) -> Vec<String> {
    let (mut spaced, mut before) = (String::new(), '_');
    for letter in name.chars() {
        spaced.extend((before.is_lowercase() && letter.is_uppercase()).then_some('_'));
        spaced.extend(letter.to_lowercase());
        before = letter;
    }
    spaced.split('_').map(String::from).collect()
}

/// The ports that have no role yet, each with whether it is an input.
struct Unused<'a>(Vec<(&'a Port, bool)>);

impl<'a> Unused<'a> {
    fn take(&mut self, is_input: bool, fits: impl Fn(&Port) -> bool) -> Option<&'a Port> {
        let place = self.0.iter().position(|&(port, side)| side == is_input && fits(port))?;
        Some(self.0.remove(place).0)
    }

    fn named(
        &mut self,
        is_input: bool,
        wanted: &[&str],
        fits: fn(&Port) -> bool,
    ) -> Option<&'a Port> {
        let has = |port: &Port, word: &str| {
            port.name.eq_ignore_ascii_case(word) || words(&port.name).iter().any(|it| it == word)
        };
        wanted.iter().find_map(|word| self.take(is_input, |port| fits(port) && has(port, word)))
    }

    fn flag(&mut self, is_input: bool, wanted: &[&str]) -> Option<&'a Port> {
        self.named(is_input, wanted, |port| port.width == 1)
    }

    /// The ports of I and Q, if both are there. A lone `i` would more likely mean "input".
    fn parts(&mut self, is_input: bool) -> Option<[&'a Port; 2]> {
        let im = self.named(is_input, PARTS[1].1, |port| port.width > 1)?;
        let re = self.named(is_input, PARTS[0].1, |port| port.width > 1);
        self.0.extend(re.is_none().then_some((im, is_input)));
        Some([re?, im])
    }

    /// One with a telling name, or else the widest.
    fn data(&mut self, is_input: bool) -> Option<&'a Port> {
        let widest = self.0.iter().filter(|it| it.1 == is_input).map(|it| it.0.width).max();
        self.named(is_input, DATA, |_| true)
            .or_else(|| self.take(is_input, |port| Some(port.width) == widest))
    }

    /// The lines of a signal's data. The `main` signal of a side may take any port.
    fn data_lines(&mut self, signal: &Signal, is_main: bool) -> String {
        let (side, mut lines) = (signal.is_input, String::new());
        let mut fields = Vec::from_iter(signal.fields.iter().filter(|field| field.name != "last"));
        if let Some([re, im]) =
            signal.field("im").filter(|_| is_main).and_then(|_| self.parts(side))
        {
            lines += &format!("re = {:?}\nim = {:?}\n", re.name, im.name);
            fields.retain(|field| !["re", "im"].contains(&&*field.name));
        }
        fields.retain(|field| {
            let own = [&*field.port, &*field.name, signal.name.trim_end_matches('s')];
            let is_alone = signal.fields.iter().filter(|it| it.port == field.port).count() == 1;
            let port =
                self.named(side, &own[usize::from(!is_alone)..2 + usize::from(is_alone)], |_| true);
            port.map(|port| lines += &format!("{} = {:?}\n", field.name, port.name)).is_none()
        });
        let (control, data): (Vec<&Field>, _) = fields.into_iter().partition(|it| it.is_control());
        let port = (is_main && !data.is_empty()).then(|| self.data(side)).flatten();
        match (port, &data[..]) {
            (Some(port), [only]) => {
                let bits = only.width();
                if port.width > bits && port.width.is_multiple_of(bits) && (bits == 1 || !side) {
                    let _ = writeln!(
                        lines,
                        "per_beat = {}\n# order = \"highest_first\"",
                        port.width / bits
                    );
                }
                let _ = writeln!(lines, "{} = {:?}", only.name, port.name);
            }
            (Some(port), _) if port.width >= data.len() => {
                let (width, base) =
                    (port.width / data.len(), port.range.map_or(0, |it| it.0.min(it.1)) as usize);
                for (number, field) in data.iter().enumerate() {
                    let low = base + number * width;
                    let _ = writeln!(
                        lines,
                        "{} = \"{}[{}:{low}]\"  # a guess",
                        field.name,
                        port.name,
                        low + width - 1
                    );
                }
            }
            _ => data.iter().for_each(|field| {
                lines += &format!("# {} = \"\"  # no port was found\n", field.name)
            }),
        }
        lines + &String::from_iter(control.iter().map(|field| format!("# {} = \"\"\n", field.name)))
    }
}

/// A key with one value, or with a list of them; or nothing.
fn listed(key: &str, values: &[String]) -> String {
    match values {
        [] => String::new(),
        [only] => format!("{key} = {only:?}\n"),
        _ => format!("{key} = {values:?}\n"),
    }
}

/// A map for the module `top` of `sources`. `is_input` has the direction of each of its `ports`.
pub fn proposal(
    vectors: &Vectors,
    (top, sources): (&str, &[String]),
    ports: &Ports,
    is_input: &[bool],
) -> String {
    let mut unused = Unused(ports.0.iter().zip(is_input.iter().copied()).collect());
    unused.0.sort_by_key(|(port, _)| words(&port.name).iter().any(|it| SIDEBAND.contains(&&**it)));
    let clocks =
        Vec::from_iter(std::iter::from_fn(|| unused.flag(true, CLOCK)).map(|it| it.name.clone()));
    let reset = |port: &Port| {
        let is_low =
            words(&port.name).iter().any(|it| LOW.contains(&&**it) || LOW_RESET.contains(&&**it));
        format!("{}{}", if is_low { "!" } else { "" }, port.name)
    };
    let resets = Vec::from_iter(
        std::iter::from_fn(|| unused.flag(true, &[RESET, LOW_RESET].concat())).map(reset),
    );
    let mut text = format!(
        "# Proposed from the names of the ports. Check each line.\nformat = {FORMAT}\nblock = {:?}\ntop = {top:?}\nsources = {sources:?}\n{}{}",
        vectors.block,
        listed("clock", &clocks),
        listed("reset", &resets)
    );
    let pulses = [
        ("enable = \"@\"", &["ce", "cen", "aclken"][..]),
        ("setup = [\"@ = 1\"]", &["load", "init"]),
        ("after = [\"@ = 1\", \"wait done\"]", &["start"]),
    ];
    let done = unused.flag(false, &["done"]).map_or("0".into(), |it| format!("wait {}", it.name));
    for (line, names) in pulses {
        let port = unused.flag(true, names);
        let line = port.map(|it| {
            line.replace("wait done", &done).replace(", \"0\"", "").replace('@', &it.name)
        });
        line.iter().for_each(|line| text += &format!("{line}\n"));
    }
    let mut ties = String::new();
    for name in vectors
        .constants
        .keys()
        .filter(|name| vectors.signals.iter().all(|it| it.field(name).is_none()))
    {
        let is_it = |port: &Port| {
            port.name.to_lowercase().trim_start_matches("i_").trim_end_matches("_i") == name
        };
        ties.extend(unused.take(true, is_it).map(|port| format!("{} = {name:?}\n", port.name)));
    }

    for signals in vectors.signals.chunk_by(|a, b| a.is_input == b.is_input) {
        let side = signals[0].is_input;
        let roles = [("valid", unused.flag(side, VALID)), ("ready", unused.flag(!side, READY))];
        let marks = MARKS.map(|(key, names)| {
            (
                key,
                if key == "keep" {
                    unused.named(side, names, |_| true)
                } else {
                    unused.flag(side, names)
                },
            )
        });
        let handshake = roles
            .iter()
            .chain(&marks)
            .filter_map(|(key, port)| Some(format!("{key} = {:?}\n", (*port)?.name)));
        let others =
            Vec::from_iter(signals[1..].iter().map(|it| (it, unused.data_lines(it, false))));
        let _ = write!(
            text,
            "\n[{}]\n{}{}",
            signals[0].name,
            String::from_iter(handshake),
            unused.data_lines(&signals[0], true)
        );
        for (signal, lines) in others {
            let comment = if lines.lines().all(|line| line.starts_with('#')) { "# " } else { "" };
            let valid = roles[0]
                .1
                .filter(|_| !side)
                .map_or(String::new(), |it| format!("{comment}valid = {:?}\n", it.name));
            let _ = write!(text, "\n{comment}[{}]\n{valid}{lines}", signal.name);
        }
    }
    let (inputs, outputs): (Vec<_>, Vec<_>) = unused.0.into_iter().partition(|it| it.1);
    ties.extend(inputs.iter().map(|(port, _)| format!("{:?} = 0  # a guess\n", port.name)));
    if !ties.is_empty() {
        let _ = write!(text, "\n[tie]\n{ties}");
    }
    text + &String::from_iter(
        outputs.iter().map(|(port, _)| format!("# The output {} is left open.\n", port.name)),
    )
}
