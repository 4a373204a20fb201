//! A running service, asked again while it is busy.

use std::net::IpAddr;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use reqwest::blocking::{Client, Response};
use reqwest::header::{AUTHORIZATION, CONTENT_TYPE, HeaderMap, HeaderValue};
use reqwest::{StatusCode, Url};

use super::replies::{complaint, retry_after};
use crate::api::problem::{Problem, ProblemCode};
use crate::cli::planner::terminal::{Progress, say};
use crate::tables::Failure;

pub const KEY_VARIABLE: &str = "REPLENISH_CLIENT_KEY";
const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);
const FIRST_PAUSE: Duration = Duration::from_millis(250);
const LONGEST_PAUSE: Duration = Duration::from_secs(15);

pub struct Remote {
    client: Client,
    /// Without a slash at its end.
    url: String,
    patience: Duration,
    /// Until it has, a failure to connect is more likely a wrong address than a restart.
    has_answered: AtomicBool,
}

/// An attempt that is worth repeating.
struct Setback {
    why: String,
    /// The pause that the service asked for.
    asked: Option<Duration>,
    /// The refusal, if the work ran out of time.
    timeout: Option<Problem>,
}

pub fn parse_url(text: &str) -> Result<Url, String> {
    let is_plain = |url: &Url| {
        ["http", "https"].contains(&url.scheme()) && url.query().or(url.fragment()).is_none()
    };
    Url::parse(text)
        .ok()
        .filter(is_plain)
        .ok_or_else(|| "write it as in http://127.0.0.1:8080".into())
}

impl Remote {
    pub fn new(url: &Url, patience: Duration) -> Result<Self, String> {
        if !url.username().is_empty() || url.password().is_some() {
            return Err(format!(
                "--server takes no user or password; put the key in {KEY_VARIABLE}"
            ));
        }
        let host = url.host_str().unwrap_or_default().trim_matches(['[', ']']);
        let is_local = host == "localhost" || host.parse().is_ok_and(|ip: IpAddr| ip.is_loopback());
        let is_secure = url.scheme() == "https";
        let mut headers = HeaderMap::new();
        headers.insert(CONTENT_TYPE, HeaderValue::from_static("application/json"));
        if let Some(key) = std::env::var(KEY_VARIABLE).ok().filter(|key| !key.trim().is_empty()) {
            let mut value = HeaderValue::from_str(&format!("Bearer {}", key.trim()))
                .map_err(|_| format!("{KEY_VARIABLE} has characters that no key has"))?;
            value.set_sensitive(true);
            headers.insert(AUTHORIZATION, value);
            if !is_secure && !is_local {
                say(format_args!("the key goes to {host} unencrypted; https would protect it"));
            }
        }
        #[allow(deprecated, reason = "ring has no post-quantum key exchange, but builds anywhere")]
        let _ = rustls::crypto::ring::default_provider().install_default();
        let mut builder = Client::builder()
            .user_agent(concat!("replenish/", env!("CARGO_PKG_VERSION")))
            .default_headers(headers)
            .redirect(reqwest::redirect::Policy::none())
            .connect_timeout(CONNECT_TIMEOUT)
            .timeout(patience);
        if !is_secure {
            // So that it works on a system without certificates.
            builder = builder.tls_certs_only([]);
        }
        if is_local {
            builder = builder.no_proxy();
        }
        let client = builder.build().map_err(|error| format!("--server: {}", cause(&error)))?;
        let url = url.as_str().trim_end_matches('/').to_owned();
        Ok(Self { client, url, patience, has_answered: AtomicBool::new(false) })
    }

    /// The service keeps no state, so a request may be sent any number of times.
    pub fn post(&self, path: &str, body: &str, progress: &Progress) -> Result<String, Failure> {
        let (url, started) = (format!("{}{path}", self.url), Instant::now());
        let (mut pause, mut is_first, mut has_timed_out) = (FIRST_PAUSE, true, false);
        loop {
            let Setback { why, asked, timeout } = match self.attempt(&url, path, body, is_first)? {
                Ok(reply) => return Ok(reply),
                Err(setback) => setback,
            };
            let wait = asked.unwrap_or(pause).max(pause);
            let is_late = started.elapsed().saturating_add(wait) > self.patience;
            match timeout {
                // Work that ran out of time twice is too long, not unlucky.
                Some(problem) if has_timed_out || is_late => return Err(Failure::Refused(problem)),
                timeout => has_timed_out |= timeout.is_some(),
            }
            if is_late {
                let most = self.patience.as_secs();
                return Err(Failure::Broken(format!(
                    "{url}: {why}; no answer within {most} s, so try later or raise --timeout-seconds"
                )));
            }
            if is_first {
                progress.say(format_args!("{url}: {why}; trying again"));
            }
            std::thread::sleep(wait);
            (pause, is_first) = ((pause * 2).min(LONGEST_PAUSE), false);
        }
    }

    fn attempt(
        &self,
        url: &str,
        path: &str,
        body: &str,
        is_first: bool,
    ) -> Result<Result<String, Setback>, Failure> {
        let read = |response: Response| {
            Ok((response.status(), response.headers().clone(), response.text()?))
        };
        let broken = |why: String| Err(Failure::Broken(format!("{url}: {why}")));
        let (status, headers, text) =
            match self.client.post(url).body(body.to_owned()).send().and_then(read) {
                Ok(parts) => parts,
                Err(error)
                    if self.has_answered.load(Ordering::Relaxed)
                        || is_first && !error.is_connect() =>
                {
                    return Ok(Err(Setback { why: cause(&error), asked: None, timeout: None }));
                }
                Err(error) => {
                    return broken(format!("{}; check that the service runs there", cause(&error)));
                }
            };
        self.has_answered.store(true, Ordering::Relaxed);
        let problem = serde_json::from_str::<Problem>(&text).ok();
        let again = |timeout| {
            Ok(Err(Setback { why: status.to_string(), asked: retry_after(&headers), timeout }))
        };
        match (status.as_u16(), problem) {
            (200, _) => Ok(Ok(text)),
            (504, _) => {
                let detail = "a gateway stopped waiting for the service (504); raise its time limit, or send less at once";
                again(Some(Problem {
                    status: 504,
                    ..Problem::new(ProblemCode::DeadlineExceeded, detail)
                }))
            }
            (408 | 429 | 502 | 503, problem) => {
                again(problem.filter(|problem| problem.code == ProblemCode::DeadlineExceeded))
            }
            (400 | 413 | 422 | 500, Some(problem)) => Err(Failure::Refused(problem)),
            // A proxy has its own limit, and its own words.
            (413, None) => {
                let detail = StatusCode::PAYLOAD_TOO_LARGE.to_string();
                Err(Failure::Refused(Problem::new(ProblemCode::BodyTooLarge, detail)))
            }
            _ => broken(format!("{status}; {}", complaint(status, &headers, url, path))),
        }
    }
}

/// The innermost error is the one that says what happened.
fn cause(error: &(dyn std::error::Error + 'static)) -> String {
    error.source().map_or_else(|| error.to_string(), cause)
}
