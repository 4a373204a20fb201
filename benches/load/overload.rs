//! Ten times capacity: every request gets its right answer or a 503, and the work goes on.

use crate::client::{Cases, Pace, load};
use crate::process::Process;
use crate::wire::heavy_item;
use crate::{cpu, rate};

/// The places in the queue. There are ten times as many clients.
const PLACES: usize = 64;
const ROUNDS: usize = 2;
const SECONDS: f64 = 2.5;

pub fn run() {
    let service = Process::serve(&["--max-requests", &PLACES.to_string()]);
    println!(
        "{:46} {:>8} {:>8} {:>9} {:>8} {:>14}",
        "", "offered", "right/s", "refused/s", "of peak", "CPU an answer"
    );
    let tenfold_rate = ("ten times the rate", (|peak| Pace::Rate(10.0 * peak)) as Overload);
    let polite = ("ten times the clients, who heed Retry-After", (|_| Pace::Polite) as Overload);
    let heavy = Cases::of(&heavy_item(52, "summary"));
    compare("52 periods of lost sales", &service, &heavy, &[tenfold_rate]);
    let usual = Cases::of(&rate::usual_request());
    compare("100 paths of 12 periods", &service, &usual, &[polite, tenfold_rate]);
    println!("target: above 0.80 of the peak, with no wrong or lost answer");
}

/// The pace for a given peak rate.
type Overload = fn(f64) -> Pace;

#[derive(Clone, Copy, Default)]
struct Rates {
    sent: f64,
    right: f64,
    refused: f64,
    cpu_seconds_each: f64,
}

fn compare(name: &str, service: &Process, cases: &Cases, overloads: &[(&str, Overload)]) {
    let keep_better = |best: &mut Rates, clients, pace| {
        let before = cpu::seconds(service.id());
        let tally = load(&service.address, cases, clients, pace, SECONDS);
        tally.assert_sound();
        let [sent, right, refused] =
            [tally.sent, tally.right_in_time, tally.refused].map(|count| count as f64 / SECONDS);
        let cpu_seconds_each = (cpu::seconds(service.id()) - before) / tally.right as f64;
        if right > best.right {
            *best = Rates { sent, right, refused, cpu_seconds_each };
        }
    };
    let (mut peak, mut overloaded) = (Rates::default(), vec![Rates::default(); overloads.len()]);
    for _ in 0..ROUNDS {
        keep_better(&mut peak, PLACES / 2, Pace::Eager);
        for ((_, pace), best) in overloads.iter().zip(&mut overloaded) {
            keep_better(best, 10 * PLACES, pace(peak.right));
        }
    }
    let print = |name: &str, rates: Rates| {
        println!(
            "{name:46} {:7.1}x {:8.0} {:9.0} {:8.2} {:11.0} us",
            rates.sent / peak.right,
            rates.right,
            rates.refused,
            rates.right / peak.right,
            rates.cpu_seconds_each * 1e6
        );
    };
    print(&format!("{name}: peak"), peak);
    for ((name, _), rates) in overloads.iter().zip(overloaded) {
        print(&format!("  {name}"), rates);
    }
}
