//! How long a small request takes while long work has every core.

use std::time::{Duration, Instant};

use crate::process::Process;
use crate::wire::*;
use crate::{instances, rate};

const REQUESTS: usize = 1000;
/// Lets the service's threads fall asleep, so that each request has to win a core back.
const PAUSE: Duration = Duration::from_millis(1);

pub fn run() {
    let service = Process::serve(&[]);
    let mut promotion = instances::linked(90, 90, 900, 1);
    promotion["time_limit_ms"] = 120_000.into();
    let (simulation, promotion) = (endless_simulation(), promotion.to_string());
    println!("{:24} {:>10} {:>16}", "beside", "median", "99th percentile");
    let idle = measure("nothing", &service.address);
    for (name, path, body, count) in [
        ("a promotion", "/v1/promotions/optimize", &promotion, 1),
        ("a simulation", SIMULATIONS, &simulation, 1),
        ("a batch", BATCH, &endless_batch(), 1),
        ("four simulations", SIMULATIONS, &simulation, 4),
    ] {
        let mut waiting: Vec<_> = (0..count).map(|_| Wire::to(&service.address)).collect();
        waiting.iter_mut().for_each(|wire| _ = wire.post(path, body));
        await_long_jobs(&service.address, count);
        measure(name, &service.address);
        let running = metric(&service.address, r#"running_requests{lane="long"}"#);
        assert!(running == count as f64, "{name} ended before the measurement did");
        drop(waiting);
        await_long_jobs(&service.address, 0);
    }
    println!("target: a 99th percentile of {:.1} ms at most", (10.0 * idle).max(10.0));
}

/// Prints a row, and gives the 99th percentile in milliseconds.
fn measure(name: &str, address: &str) -> f64 {
    let (mut wire, body) = (Wire::to(address), rate::usual_request().to_string());
    let time_one = |_| {
        std::thread::sleep(PAUSE);
        let started = Instant::now();
        assert_eq!(wire.post(RECOMMEND, &body).reply().status, 200);
        started.elapsed().as_secs_f64() * 1e3
    };
    let mut times: Vec<_> = (0..REQUESTS).map(time_one).collect();
    times.sort_by(f64::total_cmp);
    let (median, tail) = (times[REQUESTS / 2], times[REQUESTS * 99 / 100]);
    println!("{name:24} {median:7.2} ms {tail:13.2} ms");
    tail
}
