//! The options that stand on the command line, as opposed to those at their defaults.

use std::collections::BTreeMap;

use clap::parser::ValueSource;
use clap::{ArgMatches, Args, Command, Error, FromArgMatches};

/// Each option's values, by its field's name. It must be the first field of its command, because
/// the others take their values away.
#[derive(Clone, Default)]
pub struct Given(BTreeMap<String, Vec<String>>);

impl Given {
    pub fn has(&self, field: &str) -> bool {
        self.0.contains_key(field)
    }

    /// The first value of an option, quoted for a shell.
    pub fn value(&self, field: &str) -> Option<String> {
        self.0.get(field)?.first().map(|it| quoted(it))
    }

    /// Those that `T` has, quoted for a shell, without the fields that are `left_out`.
    pub fn options_of<T: Args>(&self, left_out: &[&str]) -> String {
        let (command, mut words) = (T::augment_args(Command::new("")), Vec::new());
        for argument in
            command.get_arguments().filter(|it| !left_out.contains(&it.get_id().as_str()))
        {
            let short = argument.get_short().map(|letter| format!("-{letter}"));
            let Some(name) = argument.get_long().map(|long| format!("--{long}")).or(short) else {
                continue;
            };
            for value in self.0.get(argument.get_id().as_str()).into_iter().flatten() {
                words.push(name.clone());
                words.extend(argument.get_action().takes_values().then(|| quoted(value)));
            }
        }
        words.iter().flat_map(|word| [" ", word]).collect()
    }
}

fn quoted(word: &str) -> String {
    let is_plain = word.chars().all(|it| it.is_ascii_alphanumeric() || "_-+=:,./".contains(it));
    if is_plain && !word.is_empty() {
        word.into()
    } else {
        shlex::try_quote(word).unwrap_or_default().into()
    }
}

impl FromArgMatches for Given {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, Error> {
        let ids = matches.ids().map(|id| id.as_str());
        let given = ids.filter(|id| matches.value_source(id) == Some(ValueSource::CommandLine));
        let values =
            |id| matches.get_raw(id).into_iter().flatten().map(|it| it.to_string_lossy().into());
        Ok(Self(given.map(|id| (id.into(), values(id).collect())).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), Error> {
        Self::from_arg_matches(matches).map(|given| *self = given)
    }
}

impl Args for Given {
    fn augment_args(command: Command) -> Command {
        command
    }

    fn augment_args_for_update(command: Command) -> Command {
        command
    }
}
