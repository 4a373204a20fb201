//! Where results go, and in what format.

pub mod file;

use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use clap::ValueEnum;

use crate::tables::sheets::{Sheet, parquet, workbook};

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub struct Destination {
    /// Write to this file, whole or not at all, in the format of its ending [default: print CSV]
    #[arg(long, short, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// The format, where no ending gives it. json is the API's reply
    #[arg(long)]
    format: Option<Format>,
    /// Which of the result's tables to write [default: the first, or in xlsx all]
    #[arg(long, value_name = "NAME")]
    table: Option<String>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    Csv,
    Tsv,
    Xlsx,
    #[value(alias = "ndjson")]
    Jsonl,
    Json,
    Parquet,
}

pub struct Results {
    pub sheets: Vec<Sheet>,
    /// The API's reply.
    pub reply: String,
    /// Its results for each item, which as JSON lines stand in for the first sheet.
    pub lines: Option<Vec<String>>,
}

impl Destination {
    fn path(&self) -> Option<&Path> {
        self.output.as_deref().filter(|path| *path != Path::new("-"))
    }

    fn format(&self) -> Result<Format, String> {
        match (self.format, self.path().and_then(Path::extension)) {
            (Some(format), _) => Ok(format),
            (None, None) => Ok(Format::Csv),
            (None, Some(ending)) => Format::from_str(&ending.to_string_lossy(), true).map_err(|_| {
                let ending = ending.display();
                format!("--output: .{ending} is not csv, tsv, xlsx, parquet, jsonl or json; use one, or pass --format")
            }),
        }
    }

    pub fn is_json(&self) -> bool {
        matches!(self.format(), Ok(Format::Json | Format::Jsonl))
    }

    /// Whether the table with this name, which is not the first, will be written.
    pub fn takes(&self, name: &str) -> bool {
        self.table.as_ref().map_or(self.format() == Ok(Format::Xlsx), |table| table == name)
    }

    /// Refuses before the work what would fail after it. `tables` are the result's.
    pub fn check(&self, tables: &[&str], inputs: &[&Option<PathBuf>]) -> Result<(), String> {
        let format = self.format()?;
        if let Some(table) = self.table.as_deref().filter(|table| !tables.contains(table)) {
            return Err(format!("--table: \"{table}\" is not one of {}", tables.join(", ")));
        }
        if inputs.iter().filter(|input| input.as_deref() == Some(Path::new("-"))).count() > 1 {
            return Err("only one file can come from standard input; name the others".into());
        }
        match self.path() {
            Some(path) => file::check(path, inputs),
            None if format == Format::Xlsx && io::stdout().is_terminal() => {
                Err("a workbook cannot be printed; pass --output FILE.xlsx".into())
            }
            None if format == Format::Parquet && io::stdout().is_terminal() => {
                Err("Parquet cannot be printed; pass --output FILE.parquet".into())
            }
            None => Ok(()),
        }
    }

    pub fn write(&self, Results { mut sheets, reply, lines }: Results) -> Result<(), String> {
        let format = self.format()?;
        let chosen = sheets.iter().position(|sheet| Some(sheet.name) == self.table.as_deref());
        let kept = sheets.remove(chosen.unwrap_or(0));
        sheets.retain(|sheet| chosen.is_none() && !sheet.rows.is_empty());
        sheets.insert(0, kept);
        let content = |out: &mut dyn Write| match (format, lines) {
            (Format::Csv, _) => sheets[0].write_separated(out, b','),
            (Format::Tsv, _) => sheets[0].write_separated(out, b'\t'),
            (Format::Json, _) => writeln!(out, "{reply}"),
            (Format::Jsonl, Some(lines)) if chosen.unwrap_or(0) == 0 => {
                lines.iter().try_for_each(|line| writeln!(out, "{line}"))
            }
            (Format::Jsonl, _) => sheets[0].write_json_lines(out),
            (Format::Parquet, _) => {
                out.write_all(&parquet::to_bytes(&sheets[0]).map_err(io::Error::other)?)
            }
            (Format::Xlsx, _) => {
                let too_large = |error| io::Error::other(format!("{error} Write CSV instead"));
                out.write_all(&workbook::to_bytes(&sheets).map_err(too_large)?)
            }
        };
        match self.path() {
            Some(path) => file::write(path, content),
            None => print(content),
        }
    }
}

pub fn print(content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), String> {
    let mut out = BufWriter::new(io::stdout().lock());
    match content(&mut out).and_then(|()| out.flush()) {
        // A reader such as `head` has seen enough.
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("cannot write the results: {error}"))
        }
        _ => Ok(()),
    }
}
