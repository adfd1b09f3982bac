//! The parts of a report's page. All text that goes in is escaped.

use html_escape::encode_text;

use super::table::Table;

pub fn page(title: &str, body: &str) -> String {
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{}</title>\n<style>\n{}</style>\n</head>\n<body>\n{body}</body>\n</html>\n",
        encode_text(title),
        include_str!("report.css"),
    )
}

pub fn element(tag: &str, class: &str, text: &str) -> String {
    format!("<{tag} class=\"{class}\">{}</{tag}>\n", encode_text(text))
}

/// Nothing, if there is no body.
pub fn section(heading: &'static str, body: Option<String>) -> String {
    body.map(|body| format!("<h2>{heading}</h2>\n{body}")).unwrap_or_default()
}

pub fn html_table(table: Table) -> String {
    let line = |tag: &str, cells: &[String]| {
        let cells = cells.iter().enumerate().map(|(column, cell)| {
            let class = if column < table.words { " class=\"word\"" } else { "" };
            format!("<{tag}{class}>{}</{tag}>", encode_text(cell))
        });
        format!("<tr>{}</tr>\n", cells.collect::<String>())
    };
    let rows: String = table.rows.iter().map(|row| line("td", row)).collect();
    format!("<div class=\"sheet\"><table>\n{}{rows}</table></div>\n", line("th", &table.header))
}
