//! The reader on bytes in memory, held against the command line on the same bytes in files.

use std::sync::Arc;

use replenish::api::orders::BatchResult;
use replenish::stop::Stop;
use replenish::tables::demand::DemandFiles;
use replenish::tables::fields::Given;
use replenish::tables::items::{Extras, ItemFiles, Items};
use replenish::tables::orders::{self, Answer};
use replenish::tables::table::Reading;
use replenish::tables::{Input, Notes};

use crate::Desk;

fn files(desk: &Desk, items: &str) -> ItemFiles {
    let held = |name: &str| Some(Input::bytes(name, std::fs::read(desk.path(name)).unwrap()));
    ItemFiles {
        items: held(items),
        open_orders: held("open-orders.csv"),
        demand: DemandFiles { forecast: held("forecast.csv"), ..DemandFiles::default() },
        ..ItemFiles::default()
    }
}

/// The orders as CSV, and the reader's notes.
fn recommend(files: &ItemFiles) -> Result<(String, Vec<String>), String> {
    let notes = Arc::new(Notes::default());
    let items = Items::read(files, Extras::default(), &Reading::new(notes.clone()))?;
    let answer = |at| {
        let recommendation = items.request(at).unwrap().0.recommend(&Stop::default()).unwrap();
        Answer::from(&BatchResult::from(recommendation)).with(items.facts(at))
    };
    let (answers, mut csv) = ((0..items.all.len()).map(answer).collect::<Vec<_>>(), Vec::new());
    orders::sheet(&answers).write_separated(&mut csv, b',').unwrap();
    Ok((String::from_utf8(csv).unwrap(), notes.take()))
}

#[test]
fn text_and_workbooks_give_the_orders_and_notes_of_the_command_line() {
    let desk = Desk::default();
    let text = desk.read("items.csv");
    let utf16 =
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    desk.write("utf16.csv", utf16);
    let mut book = rust_xlsxwriter::Workbook::new();
    let sheet = book.add_worksheet();
    for (row, line) in (0..).zip(text.lines()) {
        sheet.write_row(row, 0, line.split(',')).unwrap();
    }
    desk.write("items.xlsx", book.save_to_buffer().unwrap());
    for items in ["items.csv", "utf16.csv", "items.xlsx"] {
        let line = format!(
            "recommend --forecast forecast.csv --items {items} --open-orders open-orders.csv"
        );
        let run = desk.run(&line).ends(0);
        let (csv, notes) = recommend(&files(&desk, items)).unwrap();
        assert_eq!(csv, run.out, "{items}");
        let said: Vec<_> = run.notes.lines().map(|line| &line["replenish: ".len()..]).collect();
        // The last line is the tally of the orders.
        assert_eq!(notes, said[..said.len() - 1], "{items}");
    }
}

#[test]
fn a_name_is_not_taken_for_a_path() {
    let desk = Desk::default();
    let name = desk.path("items.csv").display().to_string();
    let items = Some(Input::bytes(&name, Vec::new()));
    let error = recommend(&ItemFiles { items, ..files(&desk, "items.csv") }).unwrap_err();
    assert!(error.starts_with(&format!("{name} is empty")), "{error}");
}

#[test]
fn a_default_for_an_unknown_column_is_refused() {
    let defaults = Given(vec![("holdings".into(), "1".into())]);
    let files = ItemFiles { defaults, ..files(&Desk::default(), "items.csv") };
    assert!(recommend(&files).unwrap_err().starts_with("\"holdings\" is not one of on_hand, "));
}
