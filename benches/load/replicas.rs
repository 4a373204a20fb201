//! `deploy/haproxy.cfg` in front of two replicas, one of which stops under load.
//!
//! The replicas share a port on two loopback addresses. A small name server stands in for Docker's.

use std::net::{TcpListener, UdpSocket};
use std::process::{Child, Command, Stdio};

use crate::client::{Cases, Pace, load};
use crate::process::{Process, replenish};
use crate::rate;
use crate::wire::{RECOMMEND, Wire, eventually, metric};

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
}

fn stop_one(signal: &str, seconds: f64, stop: fn(Process)) {
    let replica = |host: [u8; 4], port: &str| {
        let address = format!("{}:{port}", std::net::Ipv4Addr::from(host));
        Process::spawn(replenish().args([
            "--listen",
            &address,
            "--shutdown-delay-ms",
            SHUTDOWN_DELAY_MS,
        ]))
    };
    let leaving = replica(HOSTS[0], "0");
    let port = leaving.address.rsplit(':').next().expect("a port").to_owned();
    let staying = replica(HOSTS[1], &port);
    let balancer = Balancer::start(&port);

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
