//! The fields of an upload, and their validation.

use std::collections::HashSet;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::options::Choices;
use crate::api::faults::{At, Faults, excerpt};
use crate::api::problem::FaultCode;
use crate::tables::Input;

const MOST_FILES: usize = 16;
pub const MOST_TABLES: usize = 64;
const MOST_OPTIONS: usize = 256;
const LONGEST_OPTION: usize = 8_192;

/// What the tables are read for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum TablesPurpose {
    #[default]
    Orders,
    Promotion,
    Simulation,
}

/// A planner's files, to be read as the command line reads them.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct ReadTablesRequest {
    /// The kind of request to make of them; default `orders`.
    purpose: Option<TablesPurpose>,
    /// Each under its own name.
    #[schema(max_items = 16)]
    files: Vec<UploadedFile>,
    /// What the files hold. For a file that is not named here, that is judged from its header.
    #[schema(max_items = 64)]
    tables: Option<Vec<TableRole>>,
    /// Corrections and defaults. The reply lists those that there are.
    #[schema(max_items = 256)]
    options: Option<Vec<TableOptionValue>>,
}

/// A file, with either `text` or `base64`.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct UploadedFile {
    /// How messages name it. Nothing on the service's disk is opened.
    #[schema(min_length = 1, max_length = 256)]
    name: String,
    /// Its content, if that is text. The size of the body limits it.
    #[schema(max_length = 1073741824)]
    text: Option<String>,
    /// Its bytes, in Base64 with padding. The size of the body limits them.
    #[schema(max_length = 1073741824)]
    base64: Option<String>,
}

/// What one file, or one sheet of a workbook, holds.
#[derive(Clone, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct TableRole {
    /// The name of one of `files`.
    #[schema(min_length = 1, max_length = 256)]
    pub file: String,
    /// The sheet, in a workbook that has several.
    #[schema(min_length = 1, max_length = 256)]
    pub sheet: Option<String>,
    /// One of the reply's `roles`, such as `history` or `items`. Without it, the table is not used.
    #[schema(min_length = 1, max_length = 256)]
    pub role: Option<String>,
}

/// A flag of the command line.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct TableOptionValue {
    /// As in the reply's `options`: `lead_time` stands for `--lead-time`.
    #[schema(min_length = 1, max_length = 256)]
    pub name: String,
    /// As it would be typed. A switch takes none.
    #[schema(max_length = 8192)]
    pub value: Option<String>,
}

pub struct Upload {
    pub purpose: TablesPurpose,
    pub files: Vec<(String, Input)>,
    pub tables: Vec<TableRole>,
    pub options: Vec<TableOptionValue>,
}

impl ReadTablesRequest {
    pub fn validate(self, faults: &mut Faults) -> Option<Upload> {
        let purpose = self.purpose.unwrap_or_default();
        let (tables, options) = (self.tables.unwrap_or_default(), self.options.unwrap_or_default());
        let [at_files, at_tables, at_options] =
            ["files", "tables", "options"].map(|name| At::Field(&At::Root, name));
        let fits = faults.length(at_files, self.files.len(), 0..=MOST_FILES)
            & faults.length(at_tables, tables.len(), 0..=MOST_TABLES)
            & faults.length(at_options, options.len(), 0..=MOST_OPTIONS);
        if !fits {
            return None;
        }
        let (choices, mut names) = (Choices::of(purpose), HashSet::new());
        for (index, file) in self.files.iter().enumerate() {
            faults.unique_id(at_files.index(index).field("name"), &file.name, &mut names);
        }
        for (index, table) in tables.iter().enumerate() {
            table.check(at_tables.index(index), &names, choices, faults);
        }
        for (index, option) in options.iter().enumerate() {
            option.check(at_options.index(index), choices, faults);
        }
        let files = self.files.into_iter().enumerate();
        let files = files.filter_map(|(index, file)| file.open(at_files.index(index), faults));
        Some(Upload { purpose, files: files.collect(), tables, options })
    }
}

impl UploadedFile {
    fn open(self, at: At, faults: &mut Faults) -> Option<(String, Input)> {
        let bytes = match (self.text, self.base64.map(|text| STANDARD.decode(text))) {
            (Some(text), None) => text.into_bytes(),
            (None, Some(Ok(bytes))) => bytes,
            (None, Some(Err(_))) => {
                let detail = "this is not Base64; send it with padding and without line breaks";
                faults.add(at.field("base64"), FaultCode::InvalidValue, detail);
                return None;
            }
            _ => {
                faults.add(at, FaultCode::Conflict, "send either text or base64 for a file");
                return None;
            }
        };
        Some((self.name.clone(), Input::bytes(self.name, bytes)))
    }
}

impl TableRole {
    fn check(&self, at: At, files: &HashSet<&str>, choices: &Choices, faults: &mut Faults) {
        if !files.contains(&*self.file) {
            let detail = "no file has this name; use a name from files";
            faults.add(at.field("file"), FaultCode::UnknownReference, detail);
        }
        if let Some(sheet) = &self.sheet {
            faults.id(at.field("sheet"), sheet);
        }
        if let Some(role) = self.role.as_deref().filter(|role| !choices.has_role(role)) {
            let roles: Vec<_> = choices.roles.iter().map(|role| &*role.name).collect();
            let detail = format!("{:?} is not one of {}", excerpt(role, 40), roles.join(", "));
            faults.add(at.field("role"), FaultCode::InvalidValue, detail);
        }
    }
}

impl TableOptionValue {
    fn check(&self, at: At, choices: &Choices, faults: &mut Faults) {
        let name = excerpt(&self.name, 40);
        let option = choices.options.iter().find(|option| option.name == self.name);
        let (field, code, detail) = match (option.map(|option| option.is_switch), &self.value) {
            (None, _) => (
                "name",
                FaultCode::InvalidValue,
                format!(
                    "there is no option {name:?}; the reply to a request without any lists them"
                ),
            ),
            (Some(true), Some(_)) => {
                ("value", FaultCode::Conflict, format!("{name} is a switch; leave out its value"))
            }
            (Some(false), None) => {
                ("value", FaultCode::MissingField, format!("{name} needs a value; send it as text"))
            }
            (_, Some(value)) if value.chars().count() > LONGEST_OPTION => (
                "value",
                FaultCode::TooLarge,
                format!("the value of {name} is too long; use up to {LONGEST_OPTION} characters"),
            ),
            _ => return,
        };
        faults.add(at.field(field), code, detail);
    }
}
