//! A real service on a loopback socket, for every test binary.
#![allow(dead_code, reason = "each test binary uses a part")]

use replenish::server::{Settings, serve};
use serde_json::Value;
use tokio::sync::oneshot;

pub struct Server {
    pub url: String,
    pub client: reqwest::blocking::Client,
    /// Dropping it shuts the service down.
    _running: oneshot::Sender<()>,
}

impl Server {
    pub fn start() -> Self {
        Self::with(|_| {})
    }

    pub fn with(change: impl FnOnce(&mut Settings)) -> Self {
        let mut settings = Settings::default();
        change(&mut settings);
        let runtime = tokio::runtime::Runtime::new().unwrap();
        let listener = runtime.block_on(tokio::net::TcpListener::bind("127.0.0.1:0")).unwrap();
        let url = format!("http://{}", listener.local_addr().unwrap());
        let (running, dropped) = oneshot::channel();
        std::thread::spawn(move || {
            runtime.block_on(serve(listener, &settings, async { _ = dropped.await }))
        });
        Self { url, client: client(), _running: running }
    }

    pub fn get(&self, path: &str) -> reqwest::blocking::Response {
        self.client.get(format!("{}{path}", self.url)).send().unwrap()
    }

    pub fn send(
        &self,
        path: &str,
        body: impl Into<reqwest::blocking::Body>,
    ) -> reqwest::blocking::Response {
        let request = self.client.post(format!("{}{path}", self.url));
        request.header("content-type", "application/json").body(body).send().unwrap()
    }

    /// The status and the reply.
    pub fn post(&self, path: &str, body: &Value) -> (u16, Value) {
        let response = self.send(path, body.to_string());
        (response.status().as_u16(), response.json().unwrap())
    }
}

/// A client for plain HTTP, which needs none of the system's certificates.
#[allow(deprecated, reason = "no TLS is spoken here")]
pub fn client() -> reqwest::blocking::Client {
    _ = rustls::crypto::ring::default_provider().install_default();
    let builder = reqwest::blocking::Client::builder().tls_certs_only([]);
    builder.no_proxy().timeout(None).build().unwrap()
}

/// The pointer and code of each fault in a problem, sorted.
pub fn faults(problem: &Value) -> Vec<(&str, &str)> {
    let errors = problem["errors"].as_array().unwrap_or_else(|| panic!("no errors in {problem}"));
    let mut faults: Vec<_> = errors
        .iter()
        .map(|e| (e["pointer"].as_str().unwrap(), e["code"].as_str().unwrap()))
        .collect();
    faults.sort_unstable();
    faults
}
