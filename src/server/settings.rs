//! Settings, layered: the defaults, a file, `REPLENISH_*` variables, flags.

use std::net::SocketAddr;
use std::ops::RangeInclusive;
use std::path::Path;

use serde::Deserialize;
use toml::{Table, Value};

use crate::api::faults::nearest;

const DEFAULTS: &str = include_str!("../../config/default.toml");
const PREFIX: &str = "REPLENISH_";
/// Names the settings file, so it is not itself a setting.
pub const CONFIG_VARIABLE: &str = "REPLENISH_CONFIG";

/// `config/default.toml` describes each field.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Settings {
    pub listen: SocketAddr,
    pub threads: usize,
    pub max_body_bytes: usize,
    pub work_timeout_ms: u64,
    pub log_level: LogLevel,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum LogLevel {
    Error,
    Warn,
    Info,
    Debug,
    Trace,
}

impl Default for Settings {
    fn default() -> Self {
        Self::load(None, [], []).expect("the built-in settings are valid")
    }
}

impl Settings {
    /// `flags` are setting names with their values as typed. An error names the value's source.
    pub fn load(
        file: Option<&Path>,
        variables: impl IntoIterator<Item = (String, String)>,
        flags: impl IntoIterator<Item = (&'static str, String)>,
    ) -> Result<Self, String> {
        let mut layers =
            Layers(DEFAULTS.parse().map_err(|error| format!("built-in settings: {error}"))?);
        if let Some(path) = file {
            let source = path.display();
            let text = std::fs::read_to_string(path)
                .map_err(|error| format!("cannot read {source}: {error}"))?;
            let table: Table = text
                .trim_start_matches('\u{feff}')
                .parse()
                .map_err(|error| format!("{source}: {error}"))?;
            for (name, value) in table {
                layers.set(&name, value).map_err(|error| format!("{source}: {error}"))?;
            }
        }
        for (variable, text) in variables {
            if let Some(name) =
                variable.strip_prefix(PREFIX).filter(|_| variable != CONFIG_VARIABLE)
            {
                layers
                    .set_text(&name.to_lowercase(), text)
                    .map_err(|error| format!("{variable}: {error}"))?;
            }
        }
        for (name, text) in flags {
            layers
                .set_text(name, text)
                .map_err(|error| format!("--{}: {error}", name.replace('_', "-")))?;
        }
        layers.settings()
    }

    fn check(self) -> Result<Self, String> {
        let within = |value: u64, allowed: RangeInclusive<u64>| match allowed.contains(&value) {
            true => Ok(()),
            false => Err(format!("it must be from {} to {}", allowed.start(), allowed.end())),
        };
        within(self.threads as u64, 0..=1024)?;
        within(self.max_body_bytes as u64, 1024..=u32::MAX.into())?;
        within(self.work_timeout_ms, 1..=86_400_000)?;
        Ok(self)
    }
}

/// Valid after every change, so that an error belongs to the value just set.
struct Layers(Table);

impl Layers {
    fn set_text(&mut self, name: &str, text: String) -> Result<(), String> {
        let value = match self.0.get(name) {
            Some(Value::String(_)) => Value::String(text),
            _ => text.trim().parse().unwrap_or(Value::String(text)),
        };
        self.set(name, value)
    }

    fn set(&mut self, name: &str, value: Value) -> Result<(), String> {
        let Some(slot) = self.0.get_mut(name) else {
            let meant = nearest(name, self.0.keys().map(String::as_str)).unwrap_or_default();
            return Err(format!("{name:?} is not a setting; did you mean {meant:?}?"));
        };
        *slot = value.clone();
        let example = if name == "listen" { "; write it like 127.0.0.1:8080" } else { "" };
        self.settings().map(drop).map_err(|error| format!("{name} is {value}: {error}{example}"))
    }

    fn settings(&self) -> Result<Settings, String> {
        let settings: Result<Settings, _> = self.0.clone().try_into();
        settings.map_err(|error| error.message().to_owned())?.check()
    }
}
