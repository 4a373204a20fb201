//! What `/metrics` reports. `docs/operations.md` lists the names.

use prometheus::core::Collector;
use prometheus::{
    HistogramOpts, HistogramVec, IntCounter, IntCounterVec, IntGauge, IntGaugeVec, Opts, Registry,
    TextEncoder,
};

use super::memory::Memory;
use super::watchdog::resident_bytes;

const SECONDS: [f64; 18] = [
    0.00025, 0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1.0, 2.5, 5.0, 10.0,
    30.0, 100.0, 300.0,
];

pub struct Metrics {
    registry: Registry,
    pub requests: IntCounterVec,
    pub latency: HistogramVec,
    pub refusals: IntCounterVec,
    pub decisions: IntCounter,
    pub queued: IntGaugeVec,
    pub running: IntGaugeVec,
    pub connections: IntGauge,
    reserved: IntGauge,
    resident: IntGauge,
    ceiling: IntGauge,
}

impl Metrics {
    pub fn new() -> prometheus::Result<Self> {
        fn add<M: Collector + Clone + 'static>(
            to: &Registry,
            metric: prometheus::Result<M>,
        ) -> prometheus::Result<M> {
            metric.and_then(|metric| to.register(Box::new(metric.clone())).map(|()| metric))
        }
        let registry = Registry::new_custom(Some("replenish".into()), None)?;
        let counters =
            |name, help, labels| add(&registry, IntCounterVec::new(Opts::new(name, help), labels));
        let by_lane =
            |name, help| add(&registry, IntGaugeVec::new(Opts::new(name, help), &["lane"]));
        let gauge = |name, help| add(&registry, IntGauge::new(name, help));
        let latency = HistogramOpts::new(
            "request_duration_seconds",
            "From a request's headers to its reply.",
        );
        let refusals = counters("refusals_total", "Refused requests, by problem code.", &["code"])?;
        // An alert on a rate misses the first event of a series that does not start at 0.
        for code in
            ["overloaded", "deadline_exceeded", "internal_error", "rate_limited", "unauthorized"]
        {
            refusals.with_label_values(&[code]);
        }
        Ok(Self {
            requests: counters(
                "requests_total",
                "Requests; status 499 means that the client left.",
                &["route", "status"],
            )?,
            latency: add(
                &registry,
                HistogramVec::new(latency.buckets(SECONDS.into()), &["route"]),
            )?,
            refusals,
            decisions: add(
                &registry,
                IntCounter::new("decisions_total", "Items that got a recommendation."),
            )?,
            queued: by_lane("queue_depth", "Admitted requests that wait for a thread.")?,
            running: by_lane("running_requests", "Requests being solved.")?,
            connections: gauge("open_connections", "Open connections.")?,
            reserved: gauge(
                "memory_reserved_bytes",
                "Memory that requests and replies have reserved.",
            )?,
            resident: gauge("memory_resident_bytes", "The size of the process; 0 where unknown.")?,
            ceiling: gauge("memory_ceiling_bytes", "The max_memory_bytes setting.")?,
            registry,
        })
    }

    pub fn render(&self, memory: &Memory) -> String {
        self.reserved.set(memory.held() as i64);
        self.resident.set(resident_bytes().unwrap_or(0) as i64);
        self.ceiling.set(memory.ceiling as i64);
        TextEncoder::new().encode_to_string(&self.registry.gather()).unwrap_or_default()
    }
}

/// Counts in a gauge until it is dropped.
pub struct Counted(IntGauge);

impl Counted {
    pub fn new(gauge: &IntGauge) -> Self {
        gauge.inc();
        Self(gauge.clone())
    }
}

impl Drop for Counted {
    fn drop(&mut self) {
        self.0.dec();
    }
}
