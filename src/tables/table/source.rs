//! A file's content as UTF-8, whatever it was saved as.

use std::fs::File;
use std::io::{self, Read};
use std::path::PathBuf;
use std::sync::Arc;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::read::MultiGzDecoder;

use super::{Limits, Reading, parquet};
use crate::tables::input::{Input, Origin};

const BLOCK: usize = 1 << 16;
const ZIP: &[u8] = b"PK\x03\x04";
const GZIP: &[u8] = b"\x1F\x8B";
const PARQUET: &[u8] = b"PAR1\x15";

pub enum Source {
    /// UTF-8, of this many bytes.
    File(PathBuf, u64),
    /// UTF-8.
    Memory(Arc<Vec<u8>>),
    Text(String),
}

pub enum Content {
    Text(Source),
    Workbook(Arc<Vec<u8>>),
    /// A Parquet file, as CSV text whose numbers have decimal points.
    Converted(Source),
}

impl Source {
    pub fn reader(&self) -> io::Result<Box<dyn Read + '_>> {
        Ok(match self {
            Self::File(path, _) => Box::new(File::open(path)?),
            Self::Memory(bytes) => Box::new(&bytes[..]),
            Self::Text(text) => Box::new(text.as_bytes()),
        })
    }

    pub fn size(&self) -> u64 {
        match self {
            Self::File(_, size) => *size,
            Self::Memory(bytes) => bytes.len() as u64,
            Self::Text(text) => text.len() as u64,
        }
    }

    /// The first lines, without a byte-order mark or the space before them.
    pub fn start(&self) -> String {
        let head = self.reader().and_then(|reader| read_at_most(reader, 256)).unwrap_or_default();
        String::from_utf8_lossy(&head).trim_start_matches('\u{feff}').trim_start().to_owned()
    }

    pub fn into_text(self) -> io::Result<String> {
        let text = match self {
            Self::Text(text) => text,
            plain => String::from_utf8(read_all(plain.reader()?, Limits::default())?)
                .map_err(io::Error::other)?,
        };
        Ok(text.strip_prefix('\u{feff}').map(str::to_owned).unwrap_or(text))
    }
}

impl Content {
    pub fn load(input: &Input, reading: &Reading) -> Result<Self, String> {
        let file = &input.file;
        let unreadable = |error: io::Error| format!("cannot read {file}: {error}");
        let read_all = |reader: &mut dyn Read| read_all(reader, reading.limits).map_err(unreadable);
        let mut bytes = match &input.origin {
            Origin::Stream(open) => Arc::new(read_all(&mut open())?),
            Origin::Memory(bytes) if is_plain(&bytes[..]).map_err(unreadable)? => {
                return Ok(Self::Text(Source::Memory(Arc::clone(bytes))));
            }
            Origin::Memory(bytes) => Arc::clone(bytes),
            Origin::Disk(path) => {
                let metadata = path.metadata().map_err(unreadable)?;
                if metadata.is_file() && File::open(path).and_then(is_plain).map_err(unreadable)? {
                    return Ok(Self::Text(Source::File(path.clone(), metadata.len())));
                }
                Arc::new(read_all(&mut File::open(path).map_err(unreadable)?)?)
            }
        };
        if bytes.starts_with(GZIP) {
            bytes = Arc::new(read_all(&mut MultiGzDecoder::new(&bytes[..]))?);
        }
        if bytes.starts_with(PARQUET) {
            let text = parquet::to_text(bytes, file, reading);
            return Ok(Self::Converted(Source::Text(
                text.map_err(|why| format!("{file}: {why}"))?,
            )));
        }
        if bytes.starts_with(ZIP) {
            return Ok(Self::Workbook(bytes));
        }
        if let Some(kind) = foreign_format(&bytes) {
            return Err(format!("{file} is {kind}; save it as CSV or xlsx"));
        }
        if is_plain(&bytes[..]).map_err(unreadable)? {
            return Ok(Self::Text(Source::Memory(bytes)));
        }
        let text = decode(&bytes, file, reading)?;
        let text = match has_bare_return(text.as_bytes()) {
            true => text.replace("\r\n", "\n").replace('\r', "\n"),
            false => text,
        };
        Ok(Self::Text(Source::Text(text)))
    }
}

fn read_at_most(reader: impl Read, most: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(most as u64).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn read_all(reader: impl Read, limits: Limits) -> io::Result<Vec<u8>> {
    let bytes = read_at_most(reader, limits.unpacked_bytes.saturating_add(1))?;
    limits.check_bytes(bytes.len()).map_err(io::Error::other)?;
    Ok(bytes)
}

fn foreign_format(bytes: &[u8]) -> Option<&'static str> {
    let formats: [(&[u8], _); 5] = [
        (b"\xD0\xCF\x11\xE0", "an xls workbook, or one with a password"),
        (PARQUET, "a Parquet file"),
        (GZIP, "compressed twice"),
        (b"\x93NUMPY", "a NumPy array"),
        (b"%PDF-", "a PDF"),
    ];
    formats.into_iter().find(|(magic, _)| bytes.starts_with(magic)).map(|(_, kind)| kind)
}

fn has_bare_return(bytes: &[u8]) -> bool {
    memchr::memchr_iter(b'\r', bytes).any(|at| bytes.get(at + 1).is_some_and(|&next| next != b'\n'))
}

/// Whether the file can be streamed as it is.
fn is_plain(mut file: impl Read) -> io::Result<bool> {
    let mut block = read_at_most(&mut file, BLOCK)?;
    let is_binary =
        block.contains(&0) || block.starts_with(ZIP) || foreign_format(&block).is_some();
    if is_binary || has_bare_return(&block) {
        return Ok(false);
    }
    loop {
        let valid = Encoding::utf8_valid_up_to(&block);
        // A block may end inside a character.
        if block.len() - valid > 3 {
            return Ok(false);
        }
        block.drain(..valid);
        if (&mut file).take(BLOCK as u64).read_to_end(&mut block)? == 0 {
            return Ok(block.is_empty());
        }
    }
}

fn decode(bytes: &[u8], file: &str, reading: &Reading) -> Result<String, String> {
    let (marked, bytes) = match Encoding::for_bom(bytes) {
        Some((encoding, length)) => (Some(encoding), &bytes[length..]),
        None => (unmarked_utf16(bytes), bytes),
    };
    let valid = Encoding::utf8_valid_up_to(bytes);
    let row = memchr::memchr_iter(b'\n', &bytes[..valid]).count() + 1;
    let encoding = match marked.or((valid == bytes.len()).then_some(UTF_8)).or(reading.encoding) {
        Some(encoding) => encoding,
        None if looks_western(bytes) => {
            reading.note(format_args!(
                "{file} is not UTF-8 (row {row}), so it is read as windows-1252; if its letters come out wrong, pass --encoding"
            ));
            WINDOWS_1252
        }
        None => {
            return Err(format!(
                "{file}, row {row}: the text is not UTF-8; save it as UTF-8, or name its code page, as in --encoding windows-1251"
            ));
        }
    };
    match encoding.decode_without_bom_handling_and_without_replacement(bytes) {
        Some(text) if !text.starts_with('\0') => Ok(text.into_owned()),
        _ => Err(format!(
            "{file} is not valid {}; save it again as UTF-8, or pass the right --encoding",
            encoding.name()
        )),
    }
}

/// Separators and digits have a zero byte in UTF-16, always on the same side.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = &bytes[..bytes.len().min(400)];
    let is_zero = |side| {
        head.iter().skip(side).step_by(2).filter(|&&byte| byte == 0).count() * 4 > head.len()
    };
    [(1, UTF_16LE), (0, UTF_16BE)].into_iter().find(|(side, _)| is_zero(*side)).map(|found| found.1)
}

/// Western text has its accents among plain letters. Other scripts come in runs, and UTF-8 with a
/// damaged byte has sound characters too.
fn looks_western(bytes: &[u8]) -> bool {
    let has_runs = bytes.split(u8::is_ascii).any(|run| run.len() > 3);
    !has_runs && bytes.utf8_chunks().all(|chunk| chunk.valid().is_ascii())
}
