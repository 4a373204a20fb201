use std::process::Command;

use crate::process::{Process, replenish};
use crate::wire::*;

fn serve() -> Command {
    let mut command = replenish();
    command.arg("serve").env("REPLENISH_LISTEN", "127.0.0.1:0");
    command
}

#[track_caller]
fn assert_refuses_to_start(command: &mut Command, expected: &str) {
    let output = command.output().unwrap();
    let message = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(2), "{message}");
    assert!(message.contains(expected) && !message.contains("s3cret"), "{message}");
}

#[test]
fn a_flag_beats_a_variable_which_beats_the_file_which_beats_the_default() {
    let ceiling = |command: &mut Command| {
        let process = Process::spawn(command);
        metric(&process.address, "memory_ceiling_bytes")
    };
    let file = temporary_file("layers.toml", "\u{feff}max_memory_bytes = 200_000_000\r\n");
    let other = temporary_file("other-layers.toml", "max_memory_bytes = 300_000_000");
    let mut command = serve();
    assert_eq!(ceiling(&mut command), f64::from(1 << 30));
    assert_eq!(ceiling(command.env("REPLENISH_CONFIG", file)), 2e8);
    assert_eq!(ceiling(command.arg("--config").arg(other)), 3e8);
    assert_eq!(ceiling(command.env("REPLENISH_MAX_MEMORY_BYTES", "400000000")), 4e8);
    assert_eq!(ceiling(command.args(["--max-memory-bytes", "500000000"])), 5e8);
}

#[test]
fn an_invalid_setting_names_its_source_and_the_remedy() {
    for (flag, value, expected) in [
        ("--listen", "8080", "write it like 127.0.0.1:8080"),
        ("--threads", "many", "--threads: threads is \"many\""),
        ("--max-requests", "0", "it must be from 1 to"),
        ("--max-memory-bytes", "1024", "it must be from 134217728"),
        ("--log-format", "xml", "`text` or `json`"),
        ("--cors-origins", "https://a.example.com/", "without a path"),
        ("--config", "absent.toml", "cannot read absent.toml"),
        ("--api-keys-file", "absent.txt", "cannot read absent.txt"),
    ] {
        assert_refuses_to_start(serve().args([flag, value]), expected);
    }
    assert_refuses_to_start(serve().env("REPLENISH_THRAEDS", "2"), "did you mean \"threads\"");
    let file = temporary_file("invalid.toml", "work_timeout_ms = -1");
    assert_refuses_to_start(
        serve().arg("--config").arg(file),
        "invalid.toml: work_timeout_ms is -1",
    );
}

#[test]
fn an_invalid_key_is_refused_without_being_shown() {
    for (keys, expected) in [
        ("s3cret-0123456789", "entry 1: write it as name:key"),
        ("erp:s3cret", "16 to 256"),
        ("erp:s3cret-0123456789:fast", "the rate is a number"),
        (
            "erp:s3cret-0123456789,shop:s3cret-0123456789",
            "entry 2: its name or its key is already in use",
        ),
    ] {
        assert_refuses_to_start(serve().env("REPLENISH_API_KEYS", keys), expected);
    }
    for (flag, text, expected) in [
        ("--config", "\napi_keys = erp:s3cret-0123456789", "line 2"),
        ("--config", "api_keys = [\"erp:s3cret-0123456789\"]", "must be one text"),
        ("--api-keys-file", "# none yet", "has no keys"),
        ("--api-keys-file", "\nerp s3cret-0123456789", "line 2"),
    ] {
        assert_refuses_to_start(
            serve().arg(flag).arg(temporary_file("invalid-keys", text)),
            expected,
        );
    }
}

#[test]
fn listening_beyond_loopback_without_keys_is_refused() {
    assert_refuses_to_start(serve().args(["--listen", "0.0.0.0:0"]), "--allow-unauthenticated");
}

#[test]
fn an_address_in_use_is_named() {
    let taken = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let address = taken.local_addr().unwrap().to_string();
    assert_refuses_to_start(serve().args(["--listen", &address]), &format!("listen on {address}"));
}

#[test]
fn variables_that_kubernetes_adds_are_not_taken_for_settings() {
    let process = Process::spawn(serve().envs([
        ("REPLENISH_SERVICE_HOST", "127.0.0.1"),
        ("REPLENISH_SERVICE_PORT_HTTP", "80"),
        ("REPLENISH_PORT", "tcp://127.0.0.1:80"),
        ("REPLENISH_PORT_80_TCP_PROTO", "tcp"),
        ("REPLENISH_CORS_ORIGINS", "https://a.example.com, http://localhost:3000"),
    ]));
    let reply = Wire::to(&process.address).get("/healthz", "origin: http://localhost:3000\r\n");
    assert_eq!(reply.header("access-control-allow-origin"), Some("http://localhost:3000"));
    assert_refuses_to_start(serve().env("REPLENISH_PORT", "80"), "is not a setting");
}

#[test]
fn every_setting_but_the_keys_has_a_flag_that_states_its_default() {
    let help = String::from_utf8(serve().arg("-h").output().unwrap().stdout).unwrap();
    let settings: toml::Table = include_str!("../../config/default.toml").parse().unwrap();
    for (name, default) in settings.iter().filter(|(name, _)| *name != "api_keys") {
        let flag = name.replace('_', "-");
        let entry = help.split("  --").find(|entry| entry.starts_with(&flag)).expect(name);
        if let Some(number) = default.as_integer().filter(|_| name != "threads") {
            assert!(entry.contains(&format!("[default: {number}]")), "{entry}");
        }
    }
}

#[test]
fn an_empty_variable_and_the_clients_key_leave_the_files_keys_on() {
    let keys = temporary_file("two-keys.txt", "old:s3cret-0123456789,new:s3cret-9876543210");
    let file = temporary_file("keyed.toml", &format!("api_keys_file = {keys:?}"));
    let mut command = serve();
    command.arg("--config").arg(file).env("REPLENISH_API_KEYS_FILE", "");
    let process = Process::spawn(command.env("REPLENISH_CLIENT_KEY", "s3cret-0123456789"));
    let status =
        |header| Wire::to(&process.address).post_with(RECOMMEND, header, ORDER).reply().status;
    assert_eq!([status(""), status("authorization: Bearer s3cret-9876543210\r\n")], [401, 200]);
    let mistaken = "erp:s3cret-0123456789";
    assert_refuses_to_start(serve().env("REPLENISH_API_KEYS_FILE", mistaken), "it takes a path");
}
