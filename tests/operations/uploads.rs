//! The routes for planners' files: what they make of them, and the limits that they keep.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use rust_xlsxwriter::Workbook;
use serde_json::{Value, json};

use crate::common::{Server, faults};
use crate::gzip::pack;
use crate::process::Process;
use crate::wire::*;

const READ: &str = "/v1/tables/read";
const WRITE: &str = "/v1/tables/write";
/// The least that the settings allow. A file may unpack to an eighth of it, and have a 64th in cells.
const CEILING: usize = 128 << 20;
const FORECAST: &str = "id,period,mean\ntea,0,5\ntea,1,6\n";

/// It has its own process, because the ceiling is for all that a process holds.
fn read_in_least_memory(request: &Value) -> Value {
    let process = Process::serve(&["--max-memory-bytes", &CEILING.to_string(), "--threads", "2"]);
    let reply = Wire::to(&process.address).post(READ, request.to_string()).reply();
    assert_eq!(reply.status, 200, "{}", reply.json());
    reply.json()
}

fn text(name: &str, text: &str) -> Value {
    json!({"name": name, "text": text})
}

fn bytes(name: &str, bytes: &[u8]) -> Value {
    json!({"name": name, "base64": STANDARD.encode(bytes)})
}

/// With defaults for all that an items table would give.
fn upload(files: &[Value]) -> Value {
    let defaults =
        [("on_hand", "0"), ("holding", "1"), ("shortage", "9"), ("unmet_demand", "lost")];
    json!({"files": files, "options": defaults.map(|(name, value)| json!({"name": name, "value": value}))})
}

fn read(server: &Server, request: &Value) -> Value {
    let (status, reply) = server.post(READ, request);
    assert_eq!(status, 200, "{reply}");
    reply
}

fn error(reply: &Value) -> &str {
    reply["error"].as_str().unwrap_or_default()
}

fn each<'a>(list: &'a Value, field: &str) -> Vec<&'a str> {
    list.as_array().unwrap().iter().map(|entry| entry[field].as_str().unwrap_or("-")).collect()
}

#[test]
fn columns_are_explained_and_take_corrections() {
    let server = Server::start();
    let mut request = upload(&[text("b.csv", "SKU;Shelf;MOQ\ntea;2;10"), text("a.csv", FORECAST)]);
    let reply = read(&server, &request);
    assert_eq!(each(&reply["tables"], "role"), ["items", "forecast"]);
    assert_eq!(each(&reply["tables"][0]["columns"], "read_as"), ["id", "-", "min_order"]);
    assert_eq!(reply["tables"][1]["columns"][2]["examples"], json!(["5", "6"]));
    assert_eq!(reply["items"][0]["request"]["stock"]["on_hand"], 0.0);

    let options = request["options"].as_array_mut().unwrap();
    options.push(json!({"name": "column", "value": "on_hand=Shelf"}));
    options.push(json!({"name": "ignore_column", "value": "MOQ"}));
    let reply = read(&server, &request);
    assert_eq!(each(&reply["tables"][0]["columns"], "read_as"), ["id", "on_hand", "-"]);
    let item = &reply["items"][0]["request"];
    assert_eq!(item["stock"]["on_hand"], 2.0);
    assert_eq!(item["forecast"]["mean"], json!([5.0, 6.0]));
    assert_eq!(server.post(RECOMMEND, item).0, 200);
}

#[test]
fn each_sheet_of_a_workbook_is_a_table() {
    let mut book = Workbook::new();
    for (name, rows) in [("Plan", FORECAST), ("Shop", "id,on_hand\ntea,7")] {
        let sheet = book.add_worksheet().set_name(name).unwrap();
        sheet.write_row_matrix(0, 0, rows.lines().map(|line| line.split(','))).unwrap();
    }
    let request = upload(&[bytes("week.xlsx", &book.save_to_buffer().unwrap())]);
    let reply = read(&Server::start(), &request);
    assert_eq!(each(&reply["tables"], "sheet"), ["Plan", "Shop"]);
    assert_eq!(reply["items"][0]["request"]["stock"]["on_hand"], 7.0, "{reply}");
}

#[test]
fn a_table_is_left_out_only_on_request() {
    let server = Server::start();
    let mut request = upload(&[text("a.csv", FORECAST), text("b.csv", "x,y2\n1,2")]);
    assert!(error(&read(&server, &request)).starts_with("b.csv: its header does not show"));
    request["tables"] = json!([{"file": "b.csv", "role": "forecast"}]);
    assert!(error(&read(&server, &request)).contains("both read as forecast"));
    request["tables"] = json!([{"file": "b.csv"}]);
    assert_eq!(each(&read(&server, &request)["items"], "id"), ["tea"]);
}

#[test]
fn a_role_is_not_guessed_where_two_would_look_alike() {
    let server = Server::start();
    for (name, header, role) in [
        ("a.csv", "id,date,quantity", "history"),
        ("forecast.csv", "id,date,quantity", "-"),
        ("a.csv", "id,2027-01-04,2027-01-11", "-"),
        ("Sales 2027.csv", "id,2027-01-04,2027-01-11", "history"),
        ("a.csv", "id,quantity,arrives_on", "open_orders"),
        ("a.csv", "id,quantity,due_date", "-"),
        ("Open orders.csv", "id,quantity,due_date", "open_orders"),
        ("a.csv", "supplier,min_value,order_cost", "suppliers"),
        ("a.csv", "sku,supplier,order_cost", "items"),
    ] {
        let reply = read(&server, &upload(&[text(name, &format!("{header}\nx,1,1"))]));
        assert_eq!(each(&reply["tables"], "role"), [role], "{name}: {header}");
    }
}

#[test]
fn rows_without_dates_are_taken_in_order_on_request() {
    let server = Server::start();
    for (role, title, pointer) in
        [("forecast", "mean", "/mean"), ("history", "sales", "/history/sales")]
    {
        let mut request = upload(&[text("a.csv", &format!("id,{title}\na,5\nb,1\na,3\nb,2"))]);
        request["tables"] = json!([{"file": "a.csv", "role": role}]);
        assert!(error(&read(&server, &request)).contains("--rows periods"));
        request["options"]
            .as_array_mut()
            .unwrap()
            .push(json!({"name": "rows", "value": "periods"}));
        let reply = read(&server, &request);
        let forecast = &reply["items"][0]["request"]["forecast"];
        assert_eq!(forecast.pointer(pointer), Some(&json!([5.0, 3.0])), "{reply}");
    }
}

#[test]
fn no_name_or_option_reaches_the_disk() {
    let (server, path) = (Server::start(), "examples/tables/forecast.csv");
    let reply = read(&server, &upload(&[text(path, FORECAST)]));
    assert_eq!(each(&reply["items"], "id"), ["tea"]);
    for name in each(&reply["roles"], "name").into_iter().chain(["request", "output", "server"]) {
        let (_, refusal) =
            server.post(READ, &json!({"files": [], "options": [{"name": name, "value": path}]}));
        assert_eq!(faults(&refusal), [("/options/0/name", "invalid_value")], "{name}");
    }
}

#[test]
fn a_malformed_upload_is_refused_at_its_fields() {
    let request = json!({
        "files": [{"name": "a", "base64": "%"}, {"name": "a"}],
        "tables": [{"file": "b", "role": "packs"}],
        "options": [{"name": "holding"}, {"name": "week_ending", "value": "no"}],
    });
    let expected = [
        ("/files/0/base64", "invalid_value"),
        ("/files/1", "conflict"),
        ("/files/1/name", "duplicate"),
        ("/options/0/value", "missing_field"),
        ("/options/1/value", "conflict"),
        ("/tables/0/file", "unknown_reference"),
        ("/tables/0/role", "invalid_value"),
    ];
    assert_eq!(faults(&Server::start().post(READ, &request).1), expected);
}

#[test]
fn a_file_may_unpack_to_its_limit_and_no_further() {
    let unpacking_to = |size: usize| {
        let row = format!("# {}\n", "x".repeat(1021));
        let mut content = FORECAST.to_owned() + &row.repeat(size / row.len());
        content.truncate(size);
        read_in_least_memory(&upload(&[bytes("a.csv.gz", &pack(&content))]))
    };
    assert_eq!(each(&unpacking_to(CEILING / 8)["items"], "id"), ["tea"]);
    assert!(error(&unpacking_to(CEILING / 8 + 1)).contains("unpacks to over 16 MiB"));
}

#[test]
fn a_table_may_have_its_limit_of_cells_and_no_more() {
    const WIDTH: usize = 1024;
    let with_rows = |rows: usize| {
        let header = format!("id,period,mean{}\n", ",".repeat(WIDTH - 3));
        let rows = (1..rows).map(|row| format!("item-{row},0,5\n"));
        read_in_least_memory(&upload(&[text("a.csv", &(header + &rows.collect::<String>()))]))
    };
    let most = CEILING / 64 / WIDTH;
    assert_eq!(with_rows(most)["items"].as_array().unwrap().len(), most - 1);
    assert!(error(&with_rows(most + 1)).contains("over 2097152 cells"));
}

#[test]
fn an_upload_may_have_its_limit_of_items_and_no_more() {
    let with_items = |count: usize| {
        let rows: String = (0..count).map(|item| format!("item-{item},0,5\n")).collect();
        read_in_least_memory(&upload(&[text("a.csv", &format!("id,period,mean\n{rows}"))]))
    };
    assert_eq!(with_items(8192)["items"].as_array().unwrap().len(), 8192);
    assert!(error(&with_items(8193)).contains("over 8192 items"));
}

#[test]
fn uploads_keep_to_the_keys_the_body_limit_and_the_deadline() {
    let request = upload(&[text("a.csv", FORECAST)]);
    let keyed = Server::with(|settings| {
        settings.api_keys = "a:0123456789abcdef".into();
    });
    assert_eq!([READ, WRITE].map(|path| keyed.post(path, &request).0), [401, 401]);

    let rows: String = (0..300_000).map(|item| format!("{item},0,5\n")).collect();
    let long = upload(&[text("a.csv", &format!("id,period,mean\n{rows}"))]).to_string();
    let narrow = Server::with(|settings| settings.max_body_bytes = 1 << 20);
    Wire::to(&narrow.url).post(READ, &long).reply().assert_refusal(413, "body_too_large");
    let hurried = Server::with(|settings| settings.work_timeout_ms = 10);
    Wire::to(&hurried.url).post(READ, &long).reply().assert_refusal(503, "deadline_exceeded");
    await_long_jobs(&hurried.url, 0);
}

#[test]
fn written_text_stays_text() {
    let server = Server::start();
    let sheets = |quantity: &str| {
        json!([{"name": "orders", "columns": [
            {"title": "id", "cells": ["=1+1", "007"]},
            {"title": "quantity", "is_numeric": true, "cells": [quantity, ""]},
        ]}])
    };
    let write = |format: &str, quantity: &str| {
        server.post(WRITE, &json!({"format": format, "sheets": sheets(quantity)})).1
    };
    let csv = STANDARD.decode(write("csv", "2.5")["base64"].as_str().unwrap()).unwrap();
    assert_eq!(csv, b"id,quantity\n'=1+1,2.5\n007,\n");

    let file = json!({"name": "a.xlsx", "base64": write("xlsx", "2.5")["base64"]});
    let columns = &read(&server, &json!({"files": [file]}))["tables"][0]["columns"];
    assert_eq!(columns[0]["examples"], json!(["=1+1", "007"]));
    assert_eq!(faults(&write("csv", "NaN")), [("/sheets/0/columns/1/cells/0", "invalid_value")]);
}
