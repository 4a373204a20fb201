//! What the deployment files must agree on. `.ci/checks` runs them.

use replenish::server::Settings;

const BALANCER: &str = include_str!("../../deploy/haproxy.cfg");
const COMPOSE: &str = include_str!("../../docker-compose.yml");
const DOCKERFILE: &str = include_str!("../../Dockerfile");

/// The rest of the first line that has `start`.
fn after<'a>(text: &'a str, start: &str) -> &'a str {
    text.lines().find_map(|line| line.trim().strip_prefix(start)).expect(start).trim()
}

fn milliseconds(text: &str, setting: &str) -> u64 {
    1000 * after(text, setting).strip_suffix('s').unwrap().parse::<u64>().unwrap()
}

/// HAProxy 3.2.0 refuses resolvers that are named as a backend is, though later versions do not.
#[test]
fn no_two_sections_of_the_balancer_share_a_name() {
    let headings = BALANCER.lines().filter(|line| line.starts_with(char::is_alphabetic));
    let mut names: Vec<_> = headings.filter_map(|line| line.split_whitespace().nth(1)).collect();
    names.sort_unstable();
    assert!(names.len() >= 3 && names.windows(2).all(|pair| pair[0] != pair[1]), "{names:?}");
}

#[test]
fn the_balancer_outwaits_the_replicas_and_compose_outwaits_the_balancer() {
    let (settings, hard_stop) = (Settings::default(), milliseconds(BALANCER, "hard-stop-after"));
    assert!(milliseconds(BALANCER, "timeout server") > settings.work_timeout_ms);
    assert!(hard_stop >= settings.shutdown_timeout_ms);
    let (_, service) = COMPOSE.split_once("  balancer:").unwrap();
    assert!(milliseconds(service, "stop_grace_period:") > hard_stop);
}

/// A binary does not start on a glibc that is older than the one that it was built with.
#[test]
fn the_image_is_built_and_run_on_one_release_of_debian() {
    let (builder, runtime) =
        (after(DOCKERFILE, "ARG BUILD_IMAGE="), after(DOCKERFILE, "ARG RUNTIME_IMAGE="));
    let releases = [("trixie", "debian13"), ("forky", "debian14")];
    assert!(
        releases.iter().any(|(name, number)| builder.ends_with(name) && runtime.contains(number))
    );
    assert!(builder.contains(&format!("rust:{}", env!("CARGO_PKG_RUST_VERSION"))));
}
