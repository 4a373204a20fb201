//! A load generator on one thread, light enough to share the machine, that checks every reply.

use std::io;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use memchr::memmem;
use replenish::api::orders::recommend;
use replenish::stop::Stop;
use serde_json::Value;
use tokio::net::TcpStream;
use tokio::task::JoinSet;
use tokio::time::{sleep, sleep_until, timeout};

use crate::wire::{RECOMMEND, head};

/// A reply that takes longer counts as lost.
const PATIENCE: Duration = Duration::from_secs(30);

/// Requests as they go on the wire, each with its right answer.
#[derive(Clone)]
pub struct Cases(Arc<[(String, Vec<u8>)]>);

impl Cases {
    /// Variants of `request` with different answers, so that a crossed reply shows.
    pub fn of(request: &Value) -> Self {
        let variant = |number| {
            let body = crate::orders::with(request, "id", &format!("item-{number}")).to_string();
            let answer = recommend(body.as_bytes(), &Stop::default()).expect("a valid request");
            (head(RECOMMEND, body.len(), "") + &body, serde_json::to_vec(&answer).expect("JSON"))
        };
        Self((0..31).map(variant).collect())
    }

    pub fn answered_with(&self, answer: &str) -> Self {
        Self(self.0.iter().map(|(request, _)| (request.clone(), answer.into())).collect())
    }
}

#[derive(Clone, Copy)]
pub enum Pace {
    /// Each client sends again as soon as it has a reply.
    Eager,
    /// The same, but it waits as `Retry-After` says.
    Polite,
    /// Requests arrive at this rate per second, whatever the replies, while a client is free.
    Rate(f64),
}

#[derive(Debug, Default)]
pub struct Tally {
    pub sent: u64,
    pub right: u64,
    /// Those that came before the time was up.
    pub right_in_time: u64,
    /// 503 with `Retry-After`.
    pub refused: u64,
    pub wrong: u64,
    pub lost: u64,
}

impl Tally {
    pub fn assert_sound(&self) {
        assert!(self.wrong + self.lost == 0 && self.right > 0, "{self:?}");
    }
}

pub fn load(address: &str, cases: &Cases, clients: usize, pace: Pace, seconds: f64) -> Tally {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
    runtime.expect("a runtime").block_on(async {
        let mut streams = Vec::new();
        for _ in 0..clients {
            streams.push(connect(address).await.expect("a connection"));
        }
        let (started, address) = (Instant::now(), address.to_owned());
        let run = Arc::new(Run {
            address,
            cases: cases.clone(),
            pace,
            started,
            ends: started + Duration::from_secs_f64(seconds),
            next: 0.into(),
            tally: Mutex::default(),
        });
        let client = |stream| Arc::clone(&run).client(stream);
        streams.into_iter().map(client).collect::<JoinSet<_>>().join_all().await;
        std::mem::take(&mut *run.tally.lock().expect("no panic"))
    })
}

struct Run {
    address: String,
    cases: Cases,
    pace: Pace,
    started: Instant,
    ends: Instant,
    next: AtomicU64,
    tally: Mutex<Tally>,
}

impl Run {
    async fn client(self: Arc<Self>, stream: TcpStream) {
        let (mut stream, mut reply) = (Some(stream), Vec::with_capacity(8192));
        loop {
            let number = self.next.fetch_add(1, Relaxed);
            if let Pace::Rate(rate) = self.pace {
                let due = self.started + Duration::from_secs_f64(number as f64 / rate);
                if due > Instant::now() {
                    sleep_until(due.min(self.ends).into()).await;
                }
            }
            if Instant::now() >= self.ends {
                return;
            }
            let (request, answer) = &self.cases.0[number as usize % self.cases.0.len()];
            let outcome = timeout(PATIENCE, self.exchange(&mut stream, request, &mut reply)).await;
            let parts = outcome.ok().and_then(Result::ok).map(|body_at| reply.split_at(body_at));
            if self.count(parts, answer) && matches!(self.pace, Pace::Polite) {
                sleep(Duration::from_secs(1)).await;
            }
        }
    }

    /// Tells whether the reply is a refusal.
    fn count(&self, reply: Option<(&[u8], &[u8])>, answer: &[u8]) -> bool {
        let mut tally = self.tally.lock().expect("no panic");
        tally.sent += 1;
        match reply {
            None => tally.lost += 1,
            Some((head, body)) if head.starts_with(b"HTTP/1.1 200") && body == answer => {
                tally.right += 1;
                tally.right_in_time += u64::from(Instant::now() < self.ends);
            }
            Some((head, _)) if head.starts_with(b"HTTP/1.1 503") && has(head, "retry-after: 1") => {
                tally.refused += 1;
                return true;
            }
            Some(_) => tally.wrong += 1,
        }
        false
    }

    /// Tells where the body starts in `reply`. A stream that cannot be used again is dropped.
    async fn exchange(
        &self,
        kept: &mut Option<TcpStream>,
        request: &str,
        reply: &mut Vec<u8>,
    ) -> io::Result<usize> {
        let stream = match kept.take() {
            Some(stream) => stream,
            None => connect(&self.address).await?,
        };
        let mut unsent = request.as_bytes();
        while !unsent.is_empty() {
            stream.writable().await?;
            unsent = &unsent[unless_blocked(stream.try_write(unsent))?..];
        }
        reply.clear();
        loop {
            stream.readable().await?;
            unless_blocked(stream.try_read_buf(reply))?;
            if let Some(body_at) = whole(reply) {
                *kept = (!has(&reply[..body_at], "connection: close")).then_some(stream);
                return Ok(body_at);
            }
        }
    }
}

async fn connect(address: &str) -> io::Result<TcpStream> {
    let stream = TcpStream::connect(address.parse::<std::net::SocketAddr>().expect("an address"));
    let stream = stream.await?;
    stream.set_nodelay(true).map(|()| stream)
}

fn unless_blocked(moved: io::Result<usize>) -> io::Result<usize> {
    match moved {
        Ok(0) => Err(io::ErrorKind::UnexpectedEof.into()),
        Err(error) if error.kind() == io::ErrorKind::WouldBlock => Ok(0),
        moved => moved,
    }
}

fn has(head: &[u8], header: &str) -> bool {
    memmem::find(head, header.as_bytes()).is_some()
}

/// Where the body starts, once all of it is there.
fn whole(reply: &[u8]) -> Option<usize> {
    let body_at = memmem::find(reply, b"\r\n\r\n")? + 4;
    let mut lines = str::from_utf8(&reply[..body_at]).ok()?.lines();
    let length: usize =
        lines.find_map(|line| line.strip_prefix("content-length: "))?.parse().ok()?;
    (reply.len() >= body_at + length).then_some(body_at)
}
