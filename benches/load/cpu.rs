//! Processor time, which other load on the machine hardly changes.

/// The seconds that a process has used, on Linux; otherwise NaN.
pub fn seconds(process_id: u32) -> f64 {
    let stat = std::fs::read_to_string(format!("/proc/{process_id}/stat")).unwrap_or_default();
    let Some((_, fields)) = stat.rsplit_once(") ") else { return f64::NAN };
    let user_and_system = fields.split(' ').skip(11).take(2);
    user_and_system.map(|ticks| ticks.parse().unwrap_or(f64::NAN)).sum::<f64>() / 100.0
}
