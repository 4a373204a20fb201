use std::io::Write;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::process::{Process, replenish};
use crate::wire::*;

fn healthcheck(address: &str) -> Option<i32> {
    replenish().arg("healthcheck").env("REPLENISH_LISTEN", address).output().unwrap().status.code()
}

#[test]
fn sigterm_finishes_what_was_admitted_refuses_the_rest_and_exits_0() {
    let process = Process::serve(&[]);
    let address = &process.address.clone();
    assert_eq!(healthcheck(address), Some(0));
    let mut idle = Wire::to(address);
    let expected = idle.post(RECOMMEND, ORDER).reply().body;
    let mut admitted = Wire::to(address);
    admitted.write(head(RECOMMEND, ORDER.len(), "")).write(&ORDER[..10]);
    eventually(|| metric(address, "memory_reserved_bytes") == 10.0);

    process.terminate();
    assert!(idle.is_closed());
    Wire::to(address).get("/readyz", "").assert_refusal(503, "shutting_down");
    assert_eq!(Wire::to(address).get("/healthz", "").status, 200);
    assert_eq!(healthcheck(address), Some(1));
    Wire::to(address).post(RECOMMEND, ORDER).reply().assert_refusal(503, "shutting_down");
    assert_eq!(admitted.write(&ORDER[10..]).reply().body, expected);
    assert_eq!(process.wait().0.code(), Some(0));
}

#[test]
fn during_the_delay_it_is_not_ready_but_still_answers() {
    let process = Process::serve(&["--shutdown-delay-ms", "60000"]);
    process.terminate();
    eventually(|| Wire::to(&process.address).get("/readyz", "").status == 503);
    let reply = Wire::to(&process.address).post(RECOMMEND, ORDER).reply();
    assert_eq!((reply.status, reply.header("connection")), (200, Some("close")));
}

#[test]
fn work_that_outlasts_the_bound_gets_503_and_the_exit_is_still_0() {
    let process = Process::serve(&["--shutdown-timeout-ms", "100", "--threads", "1"]);
    let mut waiting = start_endless_batch(&process.address);
    process.terminate();
    waiting.reply().assert_refusal(503, "shutting_down");
    drop(waiting);
    assert_eq!(process.wait().0.code(), Some(0));
}

#[test]
fn under_load_every_request_that_was_taken_gets_its_whole_answer() {
    let process = Process::serve(&[]);
    let (address, answered) = (&process.address.clone(), &AtomicUsize::new(0));
    let expected = &Wire::to(address).post(RECOMMEND, ORDER).reply().body;
    let request = &(head(RECOMMEND, ORDER.len(), "") + ORDER);
    std::thread::scope(|scope| {
        for mut wire in [(); 8].map(|()| Wire::to(address)) {
            scope.spawn(move || {
                for _ in 0..100_000 {
                    let sent = wire.0.get_mut().write_all(request.as_bytes());
                    let Ok(reply) = sent.and_then(|()| wire.try_reply()) else { break };
                    if reply.status != 200 {
                        return reply.assert_refusal(503, "shutting_down");
                    }
                    assert_eq!(&reply.body, expected);
                    answered.fetch_add(1, Relaxed);
                }
            });
        }
        eventually(|| answered.load(Relaxed) >= 100);
        process.terminate();
    });
    let (status, logs) = process.wait();
    assert_eq!(status.code(), Some(0));
    assert_eq!(logs.matches("status=200").count(), 1 + answered.load(Relaxed));
    assert!(!logs.contains("status=499"), "a request was dropped");
}
