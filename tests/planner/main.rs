//! The planner's commands, run as a user runs them. What they read from tables is held against the
//! API's answer to the same request, written out by hand.

mod bad_input;
#[path = "../common/mod.rs"]
mod common;
mod containers;
mod erp;
mod forecasts;
mod fuzz;
mod in_memory;
mod items;
mod joint;
mod manual;
mod misreads;
mod network;
mod outputs;
mod promotion;
mod remote;
mod sales;
mod saved_files;
mod shelf_life;
mod simulate;
mod tools;

use std::collections::HashMap;
use std::path::PathBuf;
use std::process::Command;

use replenish::api::orders::BatchResult;
use replenish::stop::Stop;
use serde_json::{Value, json};

/// The flags for all that [`request`] says beside the forecast.
pub const TERMS: &str = "--on-hand 3 --holding 0.1 --shortage 4 --unmet-demand lost --lead-time 1";
pub const EXAMPLE: &str =
    "recommend --forecast forecast.csv --items items.csv --open-orders open-orders.csv";

/// A folder that starts with the examples in it.
pub struct Desk(tempfile::TempDir);

pub struct Run {
    pub status: i32,
    pub out: String,
    pub notes: String,
}

impl Default for Desk {
    fn default() -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        for folder in ["examples", "examples/tables"] {
            let entries = std::fs::read_dir(format!("{}/{folder}", env!("CARGO_MANIFEST_DIR")));
            for entry in entries.unwrap().flatten().filter(|entry| entry.path().is_file()) {
                std::fs::copy(entry.path(), desk.0.path().join(entry.file_name())).unwrap();
            }
        }
        desk
    }
}

impl Desk {
    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn edit(&self, name: &str, from: &str, to: &str) -> &Self {
        let text = self.read(name);
        assert!(text.contains(from), "{name} has no {from}");
        self.write(name, text.replace(from, to))
    }

    /// Spaces part the arguments, except in double quotes.
    pub fn command(&self, line: &str) -> Command {
        let mut words = csv::ReaderBuilder::new();
        let words = words.has_headers(false).delimiter(b' ').from_reader(line.as_bytes());
        let words = words.into_records().next().unwrap().unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_replenish"));
        command.args(words.iter().filter(|word| !word.is_empty()));
        command.current_dir(self.0.path()).env_remove("REPLENISH_CLIENT_KEY");
        command
    }

    pub fn run(&self, line: &str) -> Run {
        Run::of(&mut self.command(line))
    }
}

impl Run {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self {
            status: output.status.code().unwrap(),
            out: text(output.stdout),
            notes: text(output.stderr),
        }
    }

    #[track_caller]
    pub fn ends(self, status: i32) -> Self {
        assert_eq!(self.status, status, "{}", self.notes);
        assert_eq!(self.out.is_empty() && status == 2, status == 2, "{}", self.out);
        self
    }

    #[track_caller]
    pub fn says(self, words: &str) -> Self {
        assert!(self.notes.contains(words), "no {words:?} in:\n{}", self.notes);
        self
    }

    pub fn column(&self, title: &str) -> Vec<String> {
        let rows = csv::Reader::from_reader(self.out.as_bytes()).into_deserialize();
        rows.map(|row: Result<HashMap<String, String>, _>| row.unwrap()[title].clone()).collect()
    }

    pub fn lines(&self) -> Vec<Value> {
        self.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

pub fn request(id: &str, forecast: Value) -> Value {
    json!({
        "id": id,
        "forecast": forecast,
        "calendar": {"start": "2027-03-01", "period": "week"},
        "stock": {"on_hand": 3},
        "costs": {"holding": 0.1, "shortage": 4},
        "unmet_demand": "lost",
        "suppliers": [{"id": "default", "lead_time": 1}],
    })
}

/// A reply as it reads after being written.
pub fn written(reply: impl serde::Serialize) -> Value {
    serde_json::from_str(&serde_json::to_string(&reply).unwrap()).unwrap()
}

pub fn answer(request: &Value) -> Value {
    let result = BatchResult::of(request.to_string().as_bytes(), &Stop::default());
    assert_eq!(result.error, None);
    written(result)
}
