//! The files that flags name.

use std::io;
use std::path::{Path, PathBuf};

use crate::tables::Input;

/// `plan.xlsx#Stock` is a file and one of its sheets.
pub fn split_sheet(path: &Path) -> (PathBuf, Option<&str>) {
    match path.to_str().and_then(|text| text.rsplit_once('#')) {
        Some((file, sheet)) if !path.exists() => (file.into(), Some(sheet)),
        _ => (path.into(), None),
    }
}

/// `-` is standard input.
pub fn whole_file(path: &Path) -> Input {
    match path == Path::new("-") {
        true => Input::stream("standard input", || Box::new(io::stdin().lock())),
        false => Input::file(path.into()),
    }
}

/// The table that a flag names, if it was given.
pub fn table(path: &Option<PathBuf>) -> Option<Input> {
    let (file, sheet) = split_sheet(path.as_ref()?);
    Some(whole_file(&file).with_sheet(sheet))
}
