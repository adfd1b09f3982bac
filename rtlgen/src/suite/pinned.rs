//! Moves the usual subframe to where the user has pinned its settings.

use anyhow::{Result, ensure};

use super::Request;
use crate::coverage::Bin;
use crate::rng::StimulusRng;
use crate::vectors::{Knob, Setup};

/// The tries for each pinned setting, as moving one can move another.
const TRIES: usize = 24;
/// The random stream that picks among the pinned values.
const STREAM: u64 = (1 << 32) - 1;

impl Setup {
    /// The same, moved as little as it takes to keep to the pins of `request`.
    pub fn within(mut self, block: &str, request: &Request) -> Result<Self> {
        let Request { limits, seed, .. } = request;
        self.has_floats = request.has_floats;
        request.check_pins(block, &self.settings()?.keys().map(String::as_str).collect())?;
        let rng = &mut StimulusRng::new(*seed, STREAM);
        let breach = |setup: &Self| -> Result<Option<String>> {
            let mut settings = setup.settings()?.into_iter();
            Ok(settings.find(|(name, value)| !limits.allows(name, *value)).map(|it| it.0))
        };
        for _ in 0..TRIES * limits.names().count() {
            let Some(name) = breach(&self)? else { break };
            let (mut moved, value) = (self.clone(), limits.allowed(&name, i64::MIN, rng));
            let movers =
                Vec::from_iter(Knob::ALL.into_iter().filter(|it| it.moves().contains(&&*name)));
            moved.aim(&name, &Bin::named("", value..=value), &movers, limits, rng);
            self = if moved.settings().is_ok() { moved } else { self };
        }
        let breach = breach(&self)?.map(|name| format!("{name} = {}", limits.list(&name)));
        ensure!(
            breach.is_none(),
            "no legal subframe has {} and the other settings",
            breach.unwrap_or_default()
        );
        Ok(self)
    }
}
