//! Settings, layered: the defaults, a file, `REPLENISH_*` variables, flags.

use std::fmt;
use std::net::SocketAddr;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use toml::{Table, Value};

use crate::api::faults::nearest;

const DEFAULTS: &str = include_str!("../../config/default.toml");
const PREFIX: &str = "REPLENISH_";
/// Names the settings file, so it is not itself a setting.
pub(crate) const CONFIG_VARIABLE: &str = "REPLENISH_CONFIG";
/// The key that the command line sends to a service.
const CLIENT_KEY_VARIABLE: &str = "REPLENISH_CLIENT_KEY";
const DAY_MS: u64 = 86_400_000;

/// `config/default.toml` describes each field.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Settings {
    pub listen: SocketAddr,
    pub threads: usize,
    pub api_keys: Secret,
    pub api_keys_file: PathBuf,
    pub allow_unauthenticated: bool,
    pub cors_origins: Vec<String>,
    pub max_memory_bytes: usize,
    pub max_body_bytes: usize,
    pub max_requests: usize,
    pub max_long_requests: usize,
    pub max_connections: usize,
    pub header_timeout_ms: u64,
    pub body_timeout_ms: u64,
    pub work_timeout_ms: u64,
    pub idle_timeout_ms: u64,
    pub shutdown_delay_ms: u64,
    pub shutdown_timeout_ms: u64,
    pub log_level: LogLevel,
    pub log_format: LogFormat,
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

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum LogFormat {
    Text,
    Json,
}

/// Text that `Debug` does not show.
#[derive(Clone, Deserialize)]
#[serde(transparent)]
pub struct Secret(pub(super) String);

impl From<&str> for Secret {
    fn from(text: &str) -> Self {
        Self(text.into())
    }
}

impl fmt::Debug for Secret {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("(hidden)")
    }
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
            for (name, value) in read_table(path)? {
                layers.set(&name, value).map_err(|error| format!("{}: {error}", path.display()))?;
            }
        }
        for (variable, text) in variables {
            if let Some(name) = variable.strip_prefix(PREFIX)
                && ![CONFIG_VARIABLE, CLIENT_KEY_VARIABLE].contains(&variable.as_str())
                // As a template leaves it. It must not switch off the keys of a file.
                && !text.is_empty()
                && !is_service_link(name, &text)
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
        within(self.max_memory_bytes as u64, 128 << 20..=1 << 44)?;
        within(self.max_body_bytes as u64, 1024..=u32::MAX.into())?;
        for count in [self.max_requests, self.max_long_requests, self.max_connections] {
            within(count as u64, 1..=1_000_000)?;
        }
        within(self.header_timeout_ms, 1..=DAY_MS)?;
        within(self.body_timeout_ms, 1..=DAY_MS)?;
        within(self.work_timeout_ms, 1..=DAY_MS)?;
        within(self.idle_timeout_ms, 1..=DAY_MS)?;
        within(self.shutdown_delay_ms, 0..=DAY_MS)?;
        within(self.shutdown_timeout_ms, 0..=DAY_MS)?;
        if !self.cors_origins.iter().all(|origin| is_origin(origin)) {
            return Err("write each like https://planning.example.com, without a path, or *".into());
        }
        Ok(self)
    }
}

/// The text of a file that a person saved.
pub(super) fn read_text(path: &Path) -> Result<String, String> {
    let text = std::fs::read_to_string(path).map_err(|error| match error.kind() {
        std::io::ErrorKind::InvalidData => {
            format!("cannot read {}: save it as UTF-8", path.display())
        }
        _ => format!("cannot read {}: {error}", path.display()),
    })?;
    Ok(text.trim_start_matches('\u{feff}').into())
}

fn read_table(path: &Path) -> Result<Table, String> {
    let text = read_text(path)?;
    // The parser's own report quotes the line, which may hold a key.
    text.parse().map_err(|error: toml::de::Error| {
        let before = text.bytes().take(error.span().map_or(0, |span| span.start));
        let line = 1 + before.filter(|&byte| byte == b'\n').count();
        format!("{}, line {line}: {}", path.display(), error.message())
    })
}

/// Kubernetes sets variables such as `REPLENISH_SERVICE_HOST` for a Service named `replenish`.
fn is_service_link(name: &str, value: &str) -> bool {
    ["SERVICE_HOST", "SERVICE_PORT", "PORT_"].iter().any(|part| name.contains(part))
        || (name.ends_with("PORT") && value.contains("://"))
}

fn is_origin(text: &str) -> bool {
    let is_host = |host: &str| {
        !host.is_empty() && host.chars().all(|c| c.is_ascii_alphanumeric() || "-._:[]".contains(c))
    };
    text == "*"
        || text.strip_prefix("https://").or(text.strip_prefix("http://")).is_some_and(is_host)
}

/// Valid after every change, so that an error belongs to the value just set.
struct Layers(Table);

impl Layers {
    fn set_text(&mut self, name: &str, text: String) -> Result<(), String> {
        let value = match self.0.get(name) {
            Some(Value::String(_)) => Value::String(text),
            Some(Value::Array(_)) if !text.trim_start().starts_with('[') => {
                let entries = text.split(',').map(str::trim).filter(|entry| !entry.is_empty());
                entries.collect::<Vec<_>>().into()
            }
            _ => text.trim().parse().unwrap_or(Value::String(text)),
        };
        self.set(name, value)
    }

    fn set(&mut self, name: &str, value: Value) -> Result<(), String> {
        let Some(slot) = self.0.get_mut(name) else {
            let meant = nearest(name, self.0.keys().map(String::as_str)).unwrap_or_default();
            return Err(match strsim::jaro_winkler(name, meant) > 0.8 {
                true => format!("{name:?} is not a setting; did you mean {meant:?}?"),
                false => format!("{name:?} is not a setting; `replenish serve --help` lists them"),
            });
        };
        *slot = value.clone();
        self.settings().map(drop).map_err(|error| match name {
            "api_keys" => "api_keys must be one text, like \"erp:KEY,dashboard:KEY\"".into(),
            "listen" => format!("{name} is {value}: {error}; write it like 127.0.0.1:8080"),
            _ => format!("{name} is {value}: {error}"),
        })
    }

    fn settings(&self) -> Result<Settings, String> {
        let settings: Result<Settings, _> = self.0.clone().try_into();
        let in_words = |error: toml::de::Error| match error.message().trim_end() {
            text if text.ends_with("usize") || text.ends_with("u64") => {
                "it must be a whole number of 0 or more, in digits alone".to_owned()
            }
            text => text.to_owned(),
        };
        settings.map_err(in_words)?.check()
    }
}
