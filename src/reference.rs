//! Writes the manual's command reference from the command line's own definition.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::{env, fs};

use clap::{Arg, Command, CommandFactory};

const PAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/reference/commands.md");
/// The generated part of the page follows this.
const MARK: &str = "-->\n";
/// The page's introduction describes these, which nearly every command has.
const COMMON: [&str; 4] = ["help", "json", "design", "set"];

fn spelling(argument: &Arg) -> String {
    let long = argument.get_long().into_iter();
    let longs = long.chain(argument.get_visible_aliases().unwrap_or_default());
    let short = argument.get_short().map(|it| format!("-{it}"));
    let flags = Vec::from_iter(short.into_iter().chain(longs.map(|it| format!("--{it}"))));
    let value = argument.get_value_names().filter(|_| argument.get_action().takes_values());
    format!("{} {}", flags.join(", "), value.unwrap_or_default().join(" ")).trim().into()
}

fn row(argument: &Arg) -> String {
    let help = argument.get_help().expect("every argument has help").to_string();
    let mut meaning = help.replace(" [default: ", " (default: ").replace(']', ")") + ".";
    if argument.get_action().takes_values() {
        for value in argument.get_possible_values().iter().filter(|it| !it.is_hide_set()) {
            let help = value.get_help().map_or(String::new(), |help| format!(": {help}"));
            write!(meaning, "<br>`{}`{help}", value.get_name()).unwrap();
        }
        if let [first, ..] = argument.get_default_values() {
            let break_ = if meaning.contains("<br>") { "<br>" } else { " " };
            write!(meaning, "{break_}The default is `{}`.", first.display()).unwrap();
        }
    }
    let cells = [format!("`{}`", spelling(argument)), meaning].map(|it| it.replace('|', "\\|"));
    format!("| {} |\n", cells.join(" | "))
}

/// `shown` has each table of the earlier commands, with the first command that has it.
fn section(command: &mut Command, shown: &mut BTreeMap<String, String>) -> String {
    let (name, usage) = (command.get_name().to_string(), command.render_usage().to_string());
    let about = command.get_about().expect("every command has help");
    let mut text =
        format!("\n## {name}\n\n{about}.\n\n`{}`\n", usage.trim_start_matches("Usage: "));
    let mut groups: Vec<(Option<&str>, String)> = Vec::new();
    let is_own =
        |it: &&Arg| !it.is_hide_set() && !it.get_long().is_some_and(|it| COMMON.contains(&it));
    for argument in command.get_arguments().filter(is_own) {
        match groups.iter_mut().find(|(heading, _)| *heading == argument.get_help_heading()) {
            Some((_, rows)) => *rows += &row(argument),
            None => groups.push((argument.get_help_heading(), row(argument))),
        }
    }
    for (heading, rows) in groups {
        let first = shown.entry(rows.clone()).or_insert(name.clone());
        if let Some(heading) = heading.filter(|_| *first != name) {
            write!(text, "\n{heading}: as in [`{first}`](#{first}).\n").unwrap();
        } else {
            text.extend(heading.map(|heading| format!("\n{heading}:\n")));
            write!(text, "\n| argument | meaning |\n|---|---|\n{rows}").unwrap();
        }
    }
    text
}

#[test]
fn the_generated_command_reference_is_up_to_date() {
    let (mut command, mut shown) = (crate::Arguments::command(), BTreeMap::new());
    command.build();
    let old = fs::read_to_string(PAGE).unwrap();
    let mut new = old[..old.find(MARK).unwrap() + MARK.len()].to_string();
    let commands = command.get_subcommands_mut().filter(|it| it.get_name() != "help");
    new.extend(commands.map(|it| section(it, &mut shown)));
    if env::var_os("BITTRUE_GENERATE").is_some() {
        fs::write(PAGE, new).unwrap();
    } else {
        assert!(old == new, "{PAGE} is out of date; run scripts/generate");
    }
}
