//! `deploy/haproxy.cfg` in front of two replicas, one of which stops under load.
//!
//! The replicas share a port on two loopback addresses. A small name server stands in for Docker's.

use std::net::{TcpListener, UdpSocket};
use std::process::{Child, Command, Stdio};

use crate::client::{Cases, Pace, load};
use crate::process::{Process, replenish};
use crate::rate;
use crate::wire::{ORDER, RECOMMEND, Wire, eventually, head, metric};

const HOSTS: [[u8; 4]; 2] = [[127, 0, 0, 2], [127, 0, 0, 3]];
/// As in docker-compose.yml.
const SHUTDOWN_DELAY_MS: &str = "3000";

pub fn has_haproxy() -> bool {
    Command::new("haproxy").arg("-v").output().is_ok()
}

pub fn run() {
    stop_one("SIGTERM", 5.0, |replica| {
        replica.terminate();
        assert_eq!(replica.wait().0.code(), Some(0));
    });
    stop_one("SIGKILL", 2.0, drop);
    stop_balancer();
}

/// As `docker compose down` does, while a request is under way.
fn stop_balancer() {
    let replica = replica(HOSTS[0], "0");
    let mut balancer = Balancer::start(port_of(&replica));
    let is_ready = |mut wire: Wire| wire.post(RECOMMEND, ORDER).reply().status == 200;
    eventually(|| Wire::try_to(&balancer.address).is_ok_and(is_ready));
    let mut wire = Wire::to(&balancer.address);
    // More than the balancer buffers, so the replica shows that the request has begun.
    let padding = " ".repeat(1 << 20);
    wire.write(head(RECOMMEND, padding.len() + ORDER.len(), "") + &padding);
    eventually(|| metric(&replica.address, "memory_reserved_bytes") > 0.0);
    let signal = format!("kill -USR1 {}", balancer.child.id());
    assert!(Command::new("sh").args(["-c", &signal]).status().expect("a shell").success());
    eventually(|| Wire::try_to(&balancer.address).is_err());
    assert_eq!(wire.write(ORDER).reply().status, 200);
    drop(wire);
    assert!(balancer.child.wait().expect("to end").success());
    println!("SIGUSR1 to the balancer: it answered the request that was under way, and ended");
}

fn replica(host: [u8; 4], port: &str) -> Process {
    let address = format!("{}:{port}", std::net::Ipv4Addr::from(host));
    let flags = ["--listen", &address, "--shutdown-delay-ms", SHUTDOWN_DELAY_MS];
    Process::spawn(replenish().args(flags))
}

fn port_of(replica: &Process) -> &str {
    replica.address.rsplit(':').next().expect("a port")
}

fn stop_one(signal: &str, seconds: f64, stop: fn(Process)) {
    let leaving = replica(HOSTS[0], "0");
    let staying = replica(HOSTS[1], port_of(&leaving));
    let balancer = Balancer::start(port_of(&leaving));

    let decisions = |replica: &Process| metric(&replica.address, "decisions_total");
    let body = rate::usual_request().to_string();
    eventually(|| {
        _ = Wire::try_to(&balancer.address).map(|mut wire| wire.post(RECOMMEND, &body).try_reply());
        decisions(&leaving) > 0.0 && decisions(&staying) > 0.0
    });
    let cases = Cases::of(&rate::usual_request());
    let run = || load(&balancer.address, &cases, 16, Pace::Eager, seconds);
    let tallies = std::thread::scope(|scope| {
        let before = decisions(&leaving);
        let stopping = scope.spawn(move || {
            eventually(|| decisions(&leaving) > before + 50.0);
            stop(leaving);
        });
        // However slow the machine is, the load outlasts the replica.
        let mut tallies = vec![run()];
        while !stopping.is_finished() && tallies.len() < 20 {
            tallies.push(run());
        }
        tallies
    });
    assert!(tallies.iter().all(|tally| tally.right == tally.sent), "{signal}: {tallies:?}");
    let sent: u64 = tallies.iter().map(|tally| tally.sent).sum();
    println!("{signal} to one of two replicas: all {sent} requests got their right answer");
}

struct Balancer {
    address: String,
    child: Child,
}

impl Balancer {
    fn start(replica_port: &str) -> Self {
        let free = TcpListener::bind("127.0.0.1:0").and_then(|listener| listener.local_addr());
        let address = free.expect("a port").to_string();
        let child = Command::new("haproxy")
            .args(["-q", "-db", "-f", concat!(env!("CARGO_MANIFEST_DIR"), "/deploy/haproxy.cfg")])
            .env("BALANCER_LISTEN", &address)
            .env("BALANCER_DNS", start_name_server())
            .env("BALANCER_REPLICAS", format!("replenish:{replica_port}"))
            .stdout(Stdio::null())
            .spawn();
        Self { address, child: child.expect("haproxy is installed") }
    }
}

impl Drop for Balancer {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

/// Answers every question with `HOSTS` (RFC 1035, section 4), and gives its own address.
fn start_name_server() -> String {
    let socket = UdpSocket::bind("127.0.0.1:0").expect("a port");
    let address = socket.local_addr().expect("an address").to_string();
    std::thread::spawn(move || {
        let mut query = [0; 512];
        while let Ok((_, asker)) = socket.recv_from(&mut query) {
            let name_length = query[12..].iter().position(|&byte| byte == 0).unwrap_or(0);
            let (id, question) = (&query[..2], &query[12..12 + name_length + 5]);
            let header = [0x81, 0x80, 0, 1, 0, HOSTS.len() as u8, 0, 0, 0, 0];
            let mut reply = [id, &header, question].concat();
            for host in HOSTS {
                // The question's name, type A, class IN, 60 seconds, 4 bytes.
                reply.extend([0xC0, 12, 0, 1, 0, 1, 0, 0, 0, 60, 0, 4].into_iter().chain(host));
            }
            _ = socket.send_to(&reply, asker);
        }
    });
    address
}
