//! Writes a file whole, or leaves what was there.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::cli::planner::paths::split_sheet;

/// Finds out before the work whether its result could be kept.
pub fn check(path: &Path, inputs: &[&Option<PathBuf>]) -> Result<(), String> {
    let real = |path: &Path| fs::canonicalize(path).ok().filter(|path| path.is_file());
    let mut inputs = inputs.iter().copied().flatten();
    if real(path).is_some() && inputs.any(|input| real(&split_sheet(input).0) == real(path)) {
        return Err(format!("{} is one of the inputs; write to another file", path.display()));
    }
    if path.is_dir() {
        return Err(format!("{} is a folder; name a file in it", path.display()));
    }
    draft(path).map(drop).map_err(|error| unwritable(path, &error))
}

pub fn write(
    path: &Path,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), String> {
    let fill = |file: &File| {
        let mut out = BufWriter::new(file);
        content(&mut out)?;
        out.flush()
    };
    let written = draft(path).and_then(|draft| match draft {
        Some((draft, target)) => {
            fill(draft.as_file())?;
            draft.as_file().sync_all()?;
            draft.persist(target).map(drop).map_err(|refusal| refusal.error)
        }
        None => fill(&File::options().write(true).open(path)?),
    });
    written.map_err(|error| unwritable(path, &error))
}

fn unwritable(path: &Path, error: &io::Error) -> String {
    let remedy = match error.kind() {
        io::ErrorKind::NotFound => {
            return format!("cannot write {}: its folder does not exist", path.display());
        }
        io::ErrorKind::PermissionDenied => "; if it is open in a spreadsheet, close it",
        _ => "",
    };
    format!("cannot write {}: {error}{remedy}", path.display())
}

/// A new file beside the one that it will replace. A pipe or a device gets none.
fn draft(path: &Path) -> io::Result<Option<(NamedTempFile, PathBuf)>> {
    let existing = path.metadata().ok();
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        return Ok(None);
    }
    let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let mut builder = tempfile::Builder::new();
    builder.prefix(".replenish-");
    // As for any new file, the umask then decides who may read it.
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    let draft = builder.tempfile_in(target.parent().unwrap_or(&target))?;
    if let Some(metadata) = existing {
        if metadata.permissions().readonly() {
            return Err(io::Error::other("it is read-only"));
        }
        draft.as_file().set_permissions(metadata.permissions())?;
    }
    Ok(Some((draft, target)))
}
