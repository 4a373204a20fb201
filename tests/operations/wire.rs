//! A client that controls each byte it sends, and the requests that these tests share.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use serde_json::{Value, json};

pub const RECOMMEND: &str = "/v1/orders/recommend";
pub const BATCH: &str = "/v1/orders/batch";
pub const SIMULATIONS: &str = "/v1/simulations";
pub const ORDER: &str = include_str!("../../examples/order.json");
/// Only a test that is about to fail waits this long.
const PATIENCE: Duration = Duration::from_secs(60);

/// A small request for much work.
pub fn heavy_item(periods: usize, explain: &str) -> Value {
    json!({
        "forecast": {"mean": vec![9; periods]},
        "stock": {"on_hand": 5},
        "costs": {"holding": 0.1, "shortage": 4},
        "unmet_demand": "lost",
        "suppliers": [{"id": "depot", "lead_time": 2, "order_cost": 3}],
        "explain": explain,
    })
}

pub fn batch_of(item: &str, count: usize) -> String {
    format!(r#"{{"items":[{}]}}"#, vec![item; count].join(","))
}

/// A batch that takes far longer than any test.
pub fn endless_batch() -> String {
    batch_of(&heavy_item(300, "summary").to_string(), 20_000)
}

/// A simulation that takes far longer than any test.
pub fn endless_simulation() -> String {
    let policies = json!([{"name": "engine", "type": "engine"}]);
    let mut item = heavy_item(100, "none");
    item.as_object_mut().unwrap().remove("explain");
    json!({"items": [item], "policies": policies, "periods": 500, "replications": 1000}).to_string()
}

pub fn head(path: &str, length: usize, more_headers: &str) -> String {
    format!(
        "POST {path} HTTP/1.1\r\nhost: test\r\ncontent-type: application/json\r\n\
         content-length: {length}\r\n{more_headers}\r\n"
    )
}

pub struct Wire(pub BufReader<TcpStream>);

#[derive(Debug)]
pub struct Reply {
    pub status: u16,
    headers: Vec<String>,
    pub body: Vec<u8>,
}

impl Wire {
    /// Takes an address or a URL.
    pub fn to(address: &str) -> Self {
        Self::try_to(address).unwrap()
    }

    pub fn try_to(address: &str) -> io::Result<Self> {
        let stream = TcpStream::connect(address.trim_start_matches("http://"))?;
        stream.set_read_timeout(Some(PATIENCE))?;
        stream.set_nodelay(true)?;
        Ok(Self(BufReader::new(stream)))
    }

    pub fn write(&mut self, bytes: impl AsRef<[u8]>) -> &mut Self {
        self.0.get_mut().write_all(bytes.as_ref()).unwrap();
        self
    }

    pub fn post(&mut self, path: &str, body: impl AsRef<[u8]>) -> &mut Self {
        self.post_with(path, "", body)
    }

    pub fn post_with(&mut self, path: &str, headers: &str, body: impl AsRef<[u8]>) -> &mut Self {
        self.write([head(path, body.as_ref().len(), headers).as_bytes(), body.as_ref()].concat())
    }

    pub fn get(&mut self, path: &str, headers: &str) -> Reply {
        self.write(format!("GET {path} HTTP/1.1\r\nhost: test\r\n{headers}\r\n")).reply()
    }

    pub fn reply(&mut self) -> Reply {
        self.try_reply().unwrap()
    }

    pub fn try_reply(&mut self) -> io::Result<Reply> {
        let lines =
            self.0.by_ref().lines().take_while(|line| !line.as_ref().is_ok_and(String::is_empty));
        let headers: Vec<_> = lines.collect::<Result<_, _>>()?;
        let status = headers.first().ok_or(io::ErrorKind::UnexpectedEof)?[9..12].parse().unwrap();
        let mut reply = Reply { status, headers, body: Vec::new() };
        reply
            .body
            .resize(reply.header("content-length").map_or(0, |text| text.parse().unwrap()), 0);
        self.0.read_exact(&mut reply.body).map(|()| reply)
    }

    pub fn is_closed(&mut self) -> bool {
        matches!(self.0.read(&mut [0]), Ok(0))
    }
}

impl Reply {
    pub fn header(&self, name: &str) -> Option<&str> {
        self.headers.iter().find_map(|line| line.strip_prefix(name)?.strip_prefix(": "))
    }

    pub fn json(&self) -> Value {
        serde_json::from_slice(&self.body).unwrap()
    }

    #[track_caller]
    pub fn assert_refusal(&self, status: u16, code: &str) {
        let problem = self.json();
        assert_eq!((self.status, problem["code"].as_str()), (status, Some(code)), "{problem:.300}");
        assert_eq!(self.header("content-type"), Some("application/problem+json"));
        let can_retry = matches!(code, "overloaded" | "shutting_down" | "rate_limited");
        assert_eq!(self.header("retry-after").is_some(), can_retry);
    }
}

/// The value of a series, named as `/metrics` writes it but without the prefix.
pub fn metric(address: &str, series: &str) -> f64 {
    let text = String::from_utf8(Wire::to(address).get("/metrics", "").body).unwrap();
    let prefix = format!("replenish_{series} ");
    text.lines()
        .find_map(|line| line.strip_prefix(&prefix))
        .map_or(0.0, |value| value.parse().unwrap())
}

#[track_caller]
pub fn eventually(mut is_so: impl FnMut() -> bool) {
    let started = Instant::now();
    while !is_so() {
        assert!(started.elapsed() < PATIENCE, "it never happened");
        std::thread::sleep(Duration::from_millis(5));
    }
}

#[track_caller]
pub fn await_long_jobs(address: &str, count: usize) {
    eventually(|| metric(address, r#"running_requests{lane="long"}"#) == count as f64);
}

/// A client that waits for an endless batch, once that is running.
pub fn start_endless_batch(address: &str) -> Wire {
    let mut wire = Wire::to(address);
    wire.post(BATCH, endless_batch());
    await_long_jobs(address, 1);
    wire
}

pub fn temporary_file(name: &str, text: &str) -> PathBuf {
    let path = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::write(&path, text).unwrap();
    path
}
