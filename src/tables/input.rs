//! Where a table comes from.

use std::io::Read;
use std::path::PathBuf;
use std::sync::Arc;

#[derive(Clone)]
pub struct Input {
    /// How messages name the file.
    pub(super) file: String,
    /// The sheet to read, if the file is a workbook. Without one, the likeliest is read.
    pub(super) sheet: Option<String>,
    pub(super) origin: Origin,
}

#[derive(Clone)]
pub(super) enum Origin {
    Disk(PathBuf),
    Memory(Arc<Vec<u8>>),
    Stream(fn() -> Box<dyn Read>),
}

impl Input {
    pub fn file(path: PathBuf) -> Self {
        Self { file: path.display().to_string(), sheet: None, origin: Origin::Disk(path) }
    }

    /// The name is only for messages: nothing on disk is opened.
    pub fn bytes(name: impl Into<String>, bytes: Vec<u8>) -> Self {
        Self { file: name.into(), sheet: None, origin: Origin::Memory(Arc::new(bytes)) }
    }

    /// What can be read only once, such as a pipe. It is opened when its turn comes.
    pub fn stream(name: impl Into<String>, open: fn() -> Box<dyn Read>) -> Self {
        Self { file: name.into(), sheet: None, origin: Origin::Stream(open) }
    }

    pub fn with_sheet(self, sheet: Option<&str>) -> Self {
        Self { sheet: sheet.map(Into::into), ..self }
    }

    /// `plan.xlsx`, or `plan.xlsx#Stock` where a sheet is asked for.
    pub fn name(&self) -> String {
        match &self.sheet {
            Some(sheet) => format!("{}#{sheet}", self.file),
            None => self.file.clone(),
        }
    }
}
