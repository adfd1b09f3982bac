//! The last lines about the user's RTL, which `verify` and `compare` share.

/// What a pass does not show, a line each.
pub fn limits(unchecked: &[String], never_saturated: &[String], passed: bool) -> String {
    let line = |names: &[String], text: &str| match names {
        [_, ..] if passed => format!("{text}: {}\n", names.join(", ")),
        _ => String::new(),
    };
    line(unchecked, "Not compared")
        + &line(never_saturated, "Never at full scale, so saturation is not tested")
}

pub fn pass_line(passed: bool, subject: &str, block: &str, tolerance: u32) -> String {
    match (passed, tolerance) {
        (false, _) => format!("FAIL: {subject} differs from the model's {block}"),
        (true, 0) => format!("PASS: {subject} matches the model's {block} bit for bit"),
        (true, _) => format!("PASS: {subject} matches the model's {block} within {tolerance} LSB"),
    }
}
