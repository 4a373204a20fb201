//! `POST /v1/tables/read` and `/v1/tables/write`, without the HTTP.
//!
//! An upload is a command line whose files are in memory: its roles and options become the flags of
//! [`super::arguments`], and the same reader makes the same requests.

mod download;
mod glance;
mod options;
mod record;
mod reply;
mod request;
mod requests;

use std::path::PathBuf;
use std::sync::Arc;

pub use download::{WriteTablesReply, WriteTablesRequest, write};
use glance::{Glance, MOST_COLUMNS};
use options::Choices;
use record::{Meanings, Record};
pub use reply::ReadTablesReply;
use reply::{ReadColumn, ReadTable};
pub use request::ReadTablesRequest;
use request::{MOST_TABLES, TableRole, TablesPurpose, Upload};
use requests::parsed;

use super::Input;
use super::arguments::ReadingFlags;
use super::input::Origin;
use super::table::{Limits, Reading};
use crate::api::faults::{MAX_ID_LENGTH, excerpt};
use crate::api::json;
use crate::api::problem::Problem;
use crate::stop::Stop;

/// What a number takes once it is read.
const CELL_BYTES: usize = 16;
/// What an item takes beside its numbers: its rows, its request and the JSON of that.
const ITEM_BYTES: usize = 4 << 10;
const KEY_NAMES: &[&str] = &["id", "store", "item"];
/// What a column of demand can be called. Other tables name their own fields.
const DEMAND_NAMES: &[&str] = &["date", "sales", "in_stock", "closing_stock", "mean", "std_dev"];

/// A file or a sheet.
struct Found {
    stated: TableRole,
    input: Input,
    glance: Glance,
}

/// Answers the JSON of a [`ReadTablesRequest`]. `room` is the memory that its files may fill, in bytes.
pub fn read(body: &[u8], room: usize, stop: &Stop) -> Result<ReadTablesReply, Problem> {
    let upload = json::read(body, ReadTablesRequest::validate)?;
    let (choices, record) = (Choices::of(upload.purpose), Arc::new(Record::new(stop)));
    // A faulty option is reported below. The headers are still worth showing.
    let is_reading = |option: &&request::TableOptionValue| {
        ["column", "ignore_column", "encoding"].contains(&&*option.name)
    };
    let flags = choices.parse(std::iter::empty(), upload.options.iter().filter(is_reading));
    let first_look = flags.and_then(|flags| parsed::<ReadingFlags>(&flags));
    let first_look = first_look
        .map_or_else(|_| Reading::new(record.clone()), |flags| flags.reading(record.clone()));
    let tables = find_tables(&upload, &within(room, first_look), &record, stop)?;
    record.take();

    let made = check_roles(&tables, &upload).and_then(|()| {
        let roles = tables.iter().enumerate();
        let roles = roles.filter_map(|(at, table)| Some((at, table.stated.role.as_deref()?)));
        let flags = choices.parse(roles, upload.options.iter())?;
        let reading = within(room, parsed::<ReadingFlags>(&flags)?.reading(record.clone()));
        let table = |number: &Option<PathBuf>| {
            let number: usize = number.as_ref()?.to_str()?.parse().ok()?;
            Some(tables.get(number)?.input.clone())
        };
        requests::make(upload.purpose, &flags, &table, &reading)
    });
    stop.check()?;
    let mut kept = record.take();
    let describe = |table: Found| {
        let meanings = kept.tables.remove(&table.glance.name);
        table.describe(meanings)
    };
    Ok(ReadTablesReply {
        tables: tables.into_iter().map(describe).collect(),
        notes: kept.notes,
        roles: choices.roles.clone(),
        options: choices.options.clone(),
        ..made.unwrap_or_else(|why| ReadTablesReply { error: Some(why), ..Default::default() })
    })
}

/// A workbook is in memory twice, as its parts and as text.
fn within(room: usize, reading: Reading) -> Reading {
    let limits = Limits {
        unpacked_bytes: room / 2,
        cells: (room / CELL_BYTES) as u64,
        items: room / ITEM_BYTES,
    };
    Reading { limits, ..reading }
}

/// The tables that the caller named, and those of the other files with their likely roles.
fn find_tables(
    upload: &Upload,
    reading: &Reading,
    record: &Record,
    stop: &Stop,
) -> Result<Vec<Found>, Problem> {
    let mut all = Vec::new();
    for (name, file) in &upload.files {
        let look = |stated: TableRole| {
            stop.check()?;
            let input = file.clone().with_sheet(stated.sheet.as_deref());
            Ok::<_, Problem>(Found { glance: Glance::at(&input, reading), stated, input })
        };
        let stated: Vec<_> = upload.tables.iter().filter(|table| table.file == *name).collect();
        if !stated.is_empty() {
            for table in stated {
                all.push(look(table.clone())?);
            }
            continue;
        }
        let unstated = |sheet| look(TableRole { file: name.clone(), sheet, role: None });
        record.take();
        let whole = unstated(None)?;
        let sheets = record.take().sheets;
        let found = match sheets.len() {
            0 | 1 => vec![whole],
            _ => {
                let sheets = sheets.into_iter().take(MOST_TABLES.saturating_sub(all.len()));
                sheets.map(|sheet| unstated(Some(sheet))).collect::<Result<_, _>>()?
            }
        };
        all.extend(found.into_iter().map(|table| table.with_likely_role(upload.purpose)));
    }
    Ok(all)
}

/// A table is left out only if the caller says so.
fn check_roles(tables: &[Found], upload: &Upload) -> Result<(), String> {
    for (at, Found { stated, glance, .. }) in tables.iter().enumerate() {
        let (name, role) = (&glance.name, &stated.role);
        if role.is_none() && !upload.tables.iter().any(|table| table.file == stated.file) {
            let open =
                || format!("{name}: its header does not show what it holds; choose its role");
            return Err(glance.fault.clone().unwrap_or_else(open));
        }
        let rival = tables[..at].iter().find(|other| other.stated.role == *role);
        if let (Some(role), Some(rival)) = (role, rival) {
            return Err(format!(
                "{} and {name} are both read as {role}; choose another role for one, or leave it out",
                rival.glance.name
            ));
        }
    }
    Ok(())
}

impl Found {
    fn with_likely_role(mut self, purpose: TablesPurpose) -> Self {
        let is_json = matches!(&self.input.origin, Origin::Memory(bytes)
            if matches!(bytes.trim_ascii_start().first(), Some(b'{' | b'[')));
        self.stated.role = match &self.glance.fault {
            None => {
                self.glance.role(self.stated.sheet.as_ref().unwrap_or(&self.stated.file), purpose)
            }
            Some(_) => is_json.then(|| "forecast".into()),
        };
        self
    }

    fn describe(self, meanings: Option<Meanings>) -> ReadTable {
        let Self { stated: TableRole { file, sheet, role }, glance, .. } = self;
        let is_read = meanings.is_some();
        let Meanings { titles, mut columns, mut names } = meanings
            .unwrap_or_else(|| Meanings { titles: glance.titles.clone(), ..Meanings::default() });
        if names.is_empty() && matches!(role.as_deref(), Some("forecast" | "history" | "actual")) {
            names.extend(DEMAND_NAMES.iter().map(|&name| name.into()));
        }
        names.retain(|name| !KEY_NAMES.contains(&&**name));
        names.splice(..0, KEY_NAMES.iter().map(|&name| name.into()));
        // The reader of a role may take another row for the header.
        let rows = if titles == glance.titles { &glance.rows[..] } else { &[] };
        let column = |(at, title): (usize, &String)| ReadColumn {
            title: excerpt(title, MAX_ID_LENGTH),
            read_as: columns.remove(&at).map(|name| excerpt(&name, MAX_ID_LENGTH)),
            examples: rows.iter().map(|row| row[at].clone()).collect(),
        };
        let columns = titles.iter().take(MOST_COLUMNS).enumerate().map(column).collect();
        ReadTable { file, sheet, role, is_read, columns, names }
    }
}
