//! Named API keys, each with an optional rate limit. No message here quotes a key.

use std::net::IpAddr;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use axum::http::{HeaderMap, header};
use constant_time_eq::constant_time_eq_n;

use super::locked;
use super::settings::{Settings, read_text};

const SHORTEST: usize = 16;
const LONGEST: usize = 256;

/// A key filled up with zeros, so that comparing it does not tell its length either.
type Padded = [u8; LONGEST];

pub struct Keys(Vec<Key>);

pub struct Key {
    pub name: Arc<str>,
    secret: Padded,
    limit: Option<RateLimit>,
}

impl Keys {
    /// Fails without keys if `address` can be reached from other machines, unless that is allowed.
    pub fn load(settings: &Settings, address: IpAddr) -> Result<Self, String> {
        let mut keys = Self(Vec::new());
        for (index, entry) in settings.api_keys.0.split([',', '\n']).enumerate() {
            keys.add(entry).map_err(|error| format!("api_keys, entry {}: {error}", index + 1))?;
        }
        let file = &settings.api_keys_file;
        if !file.as_os_str().is_empty() {
            let before = keys.0.len();
            // A key that was given here by mistake must not reach the log.
            let text =
                read_text(file).map_err(|error| match file.to_string_lossy().contains(':') {
                    true => {
                        "cannot read api_keys_file; it takes a path, and keys go in api_keys".into()
                    }
                    false => error,
                })?;
            let is_entries = |(_, line): &(usize, &str)| !line.trim_start().starts_with('#');
            for (index, line) in text.lines().enumerate().filter(is_entries) {
                (line.split(',').try_for_each(|entry| keys.add(entry)))
                    .map_err(|error| format!("{}, line {}: {error}", file.display(), index + 1))?;
            }
            if keys.0.len() == before {
                return Err(format!("{} has no keys; add a line name:key", file.display()));
            }
        }
        if keys.is_empty()
            && !address.to_canonical().is_loopback()
            && !settings.allow_unauthenticated
        {
            return Err(format!(
                "listening on {address} without keys would let anyone in; set REPLENISH_API_KEYS \
                 to name:key, or give --api-keys-file, or --allow-unauthenticated"
            ));
        }
        Ok(keys)
    }

    fn add(&mut self, entry: &str) -> Result<(), &'static str> {
        let entry = entry.trim();
        if entry.is_empty() || entry.starts_with('#') {
            return Ok(());
        }
        let (name, secret, rate) = match entry.split(':').map(str::trim).collect::<Vec<_>>()[..] {
            [name, secret] => (name, secret, None),
            [name, secret, rate] => (name, secret, Some(rate)),
            _ => return Err("write it as name:key or name:key:requests_per_second"),
        };
        let is_made_of = |text: &str, marks: &str| {
            text.chars().all(|c| c.is_ascii_alphanumeric() || marks.contains(c))
        };
        if !(1..=64).contains(&name.len()) || !is_made_of(name, "-._") {
            return Err("a name has 1 to 64 letters, digits or -._");
        }
        let secret =
            pad(secret).filter(|_| secret.len() >= SHORTEST && is_made_of(secret, "-._~+/="));
        let secret = secret.ok_or(
            "a key has 16 to 256 letters, digits or -._~+/=; `openssl rand -hex 24` makes one",
        )?;
        let limit = rate.map(|rate| {
            let rate = rate.parse().ok().filter(|rate| (0.001..=1e6).contains(rate));
            rate.map(RateLimit::new).ok_or("the rate is a number from 0.001 to 1000000")
        });
        if self.0.iter().any(|key| &*key.name == name || key.secret == secret) {
            return Err("its name or its key is already in use; give each caller its own");
        }
        self.0.push(Key { name: name.into(), secret, limit: limit.transpose()? });
        Ok(())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The key that a request carries. Every key is compared in full, whichever one matches.
    pub fn find(&self, headers: &HeaderMap) -> Option<&Key> {
        let (scheme, token) = headers.get(header::AUTHORIZATION)?.to_str().ok()?.split_once(' ')?;
        let token = pad(token.trim()).filter(|_| scheme.eq_ignore_ascii_case("bearer"))?;
        self.0.iter().fold(None, |found, key| {
            if constant_time_eq_n(&key.secret, &token) { Some(key) } else { found }
        })
    }
}

fn pad(text: &str) -> Option<Padded> {
    let mut padded = [0; LONGEST];
    padded.get_mut(..text.len())?.copy_from_slice(text.as_bytes());
    Some(padded)
}

impl Key {
    /// Counts a request, or says how long to wait before the next.
    pub fn spend(&self) -> Result<(), Duration> {
        self.limit.as_ref().map_or(Ok(()), |limit| limit.spend(Instant::now()))
    }
}

/// A token bucket that holds one second of requests, kept as the time when it is full again.
struct RateLimit {
    interval: Duration,
    burst: Duration,
    full_at: Mutex<Instant>,
}

impl RateLimit {
    fn new(per_second: f64) -> Self {
        let interval = Duration::from_secs_f64(1.0 / per_second);
        let burst = interval * (per_second as u32).max(1);
        Self { interval, burst, full_at: Mutex::new(Instant::now()) }
    }

    fn spend(&self, now: Instant) -> Result<(), Duration> {
        let mut full_at = locked(&self.full_at);
        let owed = full_at.saturating_duration_since(now) + self.interval;
        if owed > self.burst {
            return Err(owed - self.burst);
        }
        *full_at = now + owed;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rate_limit_gives_a_burst_and_then_its_rate() {
        for (rate, burst, in_a_minute) in
            [(0.1, 1, 6), (1.0, 1, 60), (7.0, 7, 420), (50.0, 50, 3000)]
        {
            let (limit, start) = (RateLimit::new(rate), Instant::now());
            assert_eq!((0..100).filter(|_| limit.spend(start).is_ok()).count(), burst);
            assert_eq!(limit.spend(start), Err(Duration::from_secs_f64(1.0 / rate)));
            let times = (1..=60_001).map(|ms| start + Duration::from_millis(ms));
            assert_eq!(times.filter(|&now| limit.spend(now).is_ok()).count(), in_a_minute);
        }
    }

    #[test]
    fn only_loopback_goes_without_keys() {
        let mut settings = Settings::default();
        let allows = |settings: &Settings, address: &str| {
            Keys::load(settings, address.parse().unwrap()).is_ok()
        };
        assert!(["127.0.0.1", "127.8.0.1", "::1"].iter().all(|address| allows(&settings, address)));
        assert!(!["0.0.0.0", "::", "192.0.2.1"].iter().any(|address| allows(&settings, address)));
        settings.allow_unauthenticated = true;
        assert!(allows(&settings, "0.0.0.0"));
        (settings.allow_unauthenticated, settings.api_keys) =
            (false, "erp:0123456789abcdef".into());
        assert!(allows(&settings, "0.0.0.0"));
    }
}
