use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Output, Stdio};

use serde_json::{Value, json};

use crate::common::Server;
use crate::process::replenish;
use crate::wire::*;

fn start(flags: &[&str]) -> Child {
    let mut command = replenish();
    command
        .arg("batch")
        .args(flags)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    command.spawn().unwrap()
}

fn run(flags: &[&str], input: impl Into<Vec<u8>>) -> (Output, Vec<Value>) {
    let (mut child, input) = (start(flags), input.into());
    let mut stdin = child.stdin.take().unwrap();
    std::thread::spawn(move || stdin.write_all(&input));
    let output = child.wait_with_output().unwrap();
    let results = output.stdout.lines().map(|line| line.unwrap().parse().unwrap()).collect();
    (output, results)
}

fn item(number: usize) -> Value {
    let mut item = heavy_item(3 + number % 4, "none");
    item["id"] = format!("item-{number}").into();
    item["unmet_demand"] = "backordered".into();
    item["stock"]["on_hand"] = if number % 50 == 7 { json!("none") } else { json!(number % 40) };
    item
}

#[test]
fn the_results_are_the_service_s_in_order_on_any_number_of_threads() {
    let items: Vec<_> = (0..500).map(item).collect();
    let served = Server::start().post(BATCH, &json!({"items": items})).1;
    let input: String = items.iter().map(|item| format!("{item}\n")).collect();
    for (flags, status) in [(&["--threads", "1"][..], 0), (&["--threads", "5", "--strict"], 1)] {
        let (output, results) = run(flags, input.as_str());
        assert_eq!(json!(results), served["results"]);
        assert_eq!(output.status.code(), Some(status));
        let summary = String::from_utf8(output.stderr).unwrap();
        assert!(summary.contains("10 of 500 lines got an error; the first is line 8"), "{summary}");
    }
}

#[test]
fn a_bad_line_costs_only_itself() {
    let (good, long) = (item(1).to_string(), "x".repeat(1 << 20));
    let text = format!("\u{feff}{good}\r\n\r\n  \n{long}\n{{\"id\":\n{good}\n");
    let (_, results) =
        run(&["--max-line-bytes", "2000"], [text.as_bytes(), b"\xe9\n", good.as_bytes()].concat());
    let codes: Vec<_> =
        results.iter().map(|result| result["error"]["code"].as_str().unwrap_or("ok")).collect();
    assert_eq!(codes, ["ok", "body_too_large", "malformed_json", "ok", "malformed_json", "ok"]);

    let (empty, results) = run(&["--strict"], "");
    assert!(empty.status.success() && results.is_empty());
    let (utf16, results) = run(&[], *b"\xff\xfe{\0}\0\n\0");
    assert!(utf16.status.code() == Some(2) && results.is_empty());
}

#[test]
fn a_result_comes_before_the_input_ends_and_a_closed_output_is_a_failure() {
    let mut child = start(&[]);
    let (mut input, output) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    let mut results = BufReader::new(output).lines();
    for number in 0..3 {
        // What follows a line, be it blank lines or the start of another, must not hold it back.
        let after = ["", "\n \n", " "][number];
        input.write_all(format!("{}\n{after}", item(number)).as_bytes()).unwrap();
        assert!(results.next().unwrap().unwrap().contains(&format!("item-{number}")));
    }
    drop(results);
    // Another test's child may hold the pipe for a moment while it starts.
    eventually(|| writeln!(input, "{}", item(4)).is_err());
    assert_eq!(child.wait().unwrap().code(), Some(2));
}

/// The second thread gets further ahead than it may, and has to be woken.
#[test]
fn results_that_wait_for_a_slow_line_all_come_out() {
    let slow = heavy_item(300, "summary");
    let input = format!("{slow}\n{}{}\n", "\n".repeat(400_000), item(1));
    let (_, results) = run(&["--threads", "2"], input);
    assert!(results.len() == 2 && results[1]["id"] == "item-1", "{results:?}");
}

#[cfg(target_os = "linux")]
#[test]
fn memory_does_not_grow_with_the_input() {
    let mut child = start(&["--threads", "2"]);
    let (mut input, output) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    let line = format!("{}{}\n", " ".repeat(100_000), item(1));
    let writer = std::thread::spawn(move || {
        (0..2000).for_each(|_| input.write_all(line.as_bytes()).unwrap());
        input
    });
    assert_eq!(BufReader::new(output).lines().take(2000).count(), 2000);
    let peak = crate::process::peak_bytes(child.id()).unwrap();
    drop(writer.join());
    assert!(child.wait().unwrap().success() && peak < 50 << 20, "{peak} bytes for 200 MB");
}
