//! Text tables.

/// Columns as wide as their cells: the first set left, and the others right.
pub fn table<const N: usize>(
    header: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
) -> String {
    let rows: Vec<_> = [header.map(String::from)].into_iter().chain(rows).collect();
    let width =
        |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: [usize; N] = std::array::from_fn(width);
    let line = |row: &[String; N]| {
        let cells =
            row.iter().zip(widths).enumerate().map(|(column, (cell, width))| match column {
                0 => format!("{cell:<width$}"),
                _ => format!("  {cell:>width$}"),
            });
        cells.collect::<String>().trim_end().to_string()
    };
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}

/// The meters of the chain's stages, as `bittrue_rtlgen::stage_meters` gives them.
pub fn stage_table(stages: &[serde_json::Value]) -> String {
    let rows = stages.iter().map(|stage| {
        let sqnr =
            stage["sqnr_db"].as_f64().map_or("exact".into(), |decibels| format!("{decibels:.1}"));
        let saturation = 100.0 * stage["saturation"].as_f64().unwrap_or_default();
        [stage["stage"].as_str().unwrap_or_default().into(), sqnr, format!("{saturation:.3}")]
    });
    table(["stage", "SQNR dB", "saturated %"], rows)
}
