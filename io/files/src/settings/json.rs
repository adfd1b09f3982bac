//! JSON, as from MATLAB's `jsonencode` or Python's `json.dump`.

use anyhow::{Result, anyhow};

use super::quoted;

/// The object in `text` as an inline table of TOML 1.1, which differs in little but its colons.
pub(super) fn inline_table(text: &str) -> Result<String> {
    serde_json::from_str::<serde_json::Value>(text).map_err(|why| anyhow!("as JSON: {why}"))?;
    let (blank, mut rest) = text.split_at(text.len() - text.trim_start().len());
    let mut toml = format!("{{{blank}");
    rest = &rest[1..];
    while let Some(start) = rest.find('"') {
        toml += &outside_strings(&rest[..start]);
        let mut strings = serde_json::Deserializer::from_str(&rest[start..]).into_iter::<String>();
        toml += &quoted(&strings.next().transpose()?.unwrap_or_default());
        rest = &rest[start + strings.byte_offset()..];
    }
    Ok(toml + &outside_strings(rest))
}

fn outside_strings(text: &str) -> String {
    text.replace(':', "=").replace("null", "[]")
}
