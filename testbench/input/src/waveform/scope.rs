//! Finding a port map's ports among a recording's variables.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Result, anyhow, bail, ensure};
use bittrue_fixtures::suggestion;
use bittrue_scoreboard::{Port, PortMap, Ports};

use super::Variable;

/// What simulators and logic analysers put between the names of a path.
pub(super) const PATH_MARKS: [char; 3] = ['.', '/', '|'];

/// The variables of one instance, under their names within it.
#[derive(Default)]
pub struct Scope {
    pub path: String,
    pub ports: Ports,
    /// A sentence for each of those that lie outside it.
    pub borrowed: Vec<String>,
    /// Each port's key in the recording.
    pub(super) keys: Vec<usize>,
}

/// Each way to cut a path into a scope and a name within it.
fn cuts(path: &str) -> impl Iterator<Item = (&str, &str)> {
    let within =
        path.match_indices(PATH_MARKS).map(|(place, _)| (&path[..place], &path[place + 1..]));
    [("", path)].into_iter().chain(within)
}

fn dotted(path: &str) -> String {
    path.trim_matches(PATH_MARKS).replace(PATH_MARKS, ".").to_lowercase()
}

impl Scope {
    /// The scope that has most of the map's ports, among those whose path ends in the map's `scope`.
    /// Of an instance and those within it, the outermost is taken. Any other tie is an error.
    pub fn find(variables: &[Variable], map: &PortMap) -> Result<Option<Self>> {
        let names = map.port_names();
        let mut scopes = Self::all(variables, &names);
        if let Some(asked) = &map.scope {
            let paths: Vec<_> = scopes.keys().copied().take(20).collect();
            scopes.retain(|path, _| cuts(path).any(|(_, end)| dotted(end) == dotted(asked)));
            ensure!(
                !scopes.is_empty() || paths.is_empty(),
                "no scope {asked} has these ports; {}",
                suggestion(asked, "scopes that have some", &paths)
            );
        }
        let Some(fewest) = scopes.values().map(|scope| map.misses(&scope.ports)).min() else {
            return Ok(None);
        };
        let mut best = scopes.into_values().filter(|scope| map.misses(&scope.ports) == fewest);
        let Some(mut outermost) = best.next() else { return Ok(None) };
        if let Some(rival) =
            best.find(|other| cuts(&other.path).all(|(outer, _)| outer != outermost.path))
        {
            bail!(
                "both {} and {} have these ports; choose with --scope",
                outermost.path,
                rival.path
            );
        }
        // Its other variables make the advice when a port is missing.
        for variable in variables {
            let (path, name) = cuts(&variable.port.name).last().unwrap_or_default();
            if path == outermost.path && !names.contains(&name.to_lowercase()) {
                outermost.add(name, variable);
            }
        }
        Ok(Some(outermost))
    }

    /// `find` for a logic analyser's probes, each of which has its own net's path. A port that the
    /// best scope lacks is taken from the one other that has it.
    pub fn find_probes(variables: &[Variable], map: &PortMap) -> Result<Option<Self>> {
        let names = map.port_names();
        let (mut scope, tie) = match Self::find(variables, map) {
            Ok(Some(scope)) => (scope, None),
            Err(tie) if map.scope.is_none() => (Self::default(), Some(tie)),
            other => return other,
        };
        let scopes = Self::all(variables, &names);
        let has = |scope: &Self, name: &str| {
            scope.ports.0.iter().any(|port| port.name.eq_ignore_ascii_case(name))
        };
        for name in Vec::from_iter(names.iter().filter(|name| !has(&scope, name))) {
            let mut owners = scopes.values().filter(|other| has(other, name));
            let Some(owner) = owners.next() else { continue };
            if let Some(rival) = owners.next() {
                return Err(tie.unwrap_or_else(|| {
                    anyhow!(
                        "both {} and {} have a probe {name}; write its path in the map",
                        owner.path,
                        rival.path
                    )
                }));
            }
            for (port, &key) in owner.ports.0.iter().zip(&owner.keys) {
                if port.name.eq_ignore_ascii_case(name) {
                    scope.add(&port.name, &Variable { port: port.clone(), key });
                }
            }
            scope.borrowed.push(format!("{name} is taken from {}", owner.path));
        }
        Ok(Some(scope))
    }

    /// Every variable, under its whole name.
    pub fn whole(variables: &[Variable]) -> Self {
        let mut scope = Self::default();
        variables.iter().for_each(|variable| scope.add(&variable.port.name, variable));
        scope
    }

    fn all<'a>(variables: &'a [Variable], names: &BTreeSet<String>) -> BTreeMap<&'a str, Self> {
        let mut scopes = BTreeMap::new();
        for variable in variables {
            for (path, name) in
                cuts(&variable.port.name).filter(|(_, name)| names.contains(&name.to_lowercase()))
            {
                scopes
                    .entry(path)
                    .or_insert_with(|| Self { path: path.into(), ..Self::default() })
                    .add(name, variable);
            }
        }
        scopes
    }

    fn add(&mut self, name: &str, variable: &Variable) {
        let port = Port { name: name.into(), ..variable.port.clone() };
        // A scope may be declared twice.
        if !self
            .ports
            .0
            .iter()
            .zip(&self.keys)
            .any(|(known, &key)| key == variable.key && *known == port)
        {
            self.ports.0.push(port);
            self.keys.push(variable.key);
        }
    }
}
