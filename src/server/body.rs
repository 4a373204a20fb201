//! Bodies on their way in and out: sizes, gzip, and the memory they hold.

use std::future::poll_fn;
use std::io::{self, Read, Write};
use std::pin::Pin;

use axum::body::{Body, Bytes, HttpBody};
use axum::http::{HeaderMap, header};
use flate2::Compression;
use flate2::bufread::MultiGzDecoder;
use flate2::write::GzEncoder;
use serde::Serialize;

use super::memory::Hold;
use crate::api::problem::{Problem, ProblemCode};
use crate::stop::Stop;

/// Memory is reserved, and the stop signal polled, this many bytes at a time.
const STEP: usize = 64 << 10;
/// A smaller reply fits in one packet as it is.
const WORTH_PACKING: usize = 1024;

pub fn too_large(limit: usize) -> Problem {
    let detail =
        format!("the body is over {limit} bytes; split it, or raise the max_body_bytes setting");
    Problem::new(ProblemCode::BodyTooLarge, detail)
}

/// Checks the type and encoding of a request's body, and tells whether it is gzip.
pub fn is_gzipped_json(headers: &HeaderMap) -> Result<bool, Problem> {
    let text = |name| headers.get(name).map(|value| value.to_str().unwrap_or("?"));
    let refuse = |detail| Err(Problem::new(ProblemCode::UnsupportedMediaType, detail));
    let media_type = text(header::CONTENT_TYPE).and_then(|value| value.split(';').next());
    if !media_type.is_some_and(|name| is_json(name.trim())) {
        return refuse("send the header Content-Type: application/json");
    }
    match text(header::CONTENT_ENCODING).unwrap_or_default().to_ascii_lowercase().as_str() {
        "" | "identity" => Ok(false),
        "gzip" | "x-gzip" => Ok(true),
        _ => refuse("send the body as it is, or with Content-Encoding: gzip"),
    }
}

/// `application/json`, or a type with the suffix `+json` (RFC 6839).
fn is_json(media_type: &str) -> bool {
    media_type.split_once('/').is_some_and(|(kind, subtype)| {
        let syntax = subtype.rsplit_once('+').map_or(subtype, |(_, suffix)| suffix);
        kind.eq_ignore_ascii_case("application") && syntax.eq_ignore_ascii_case("json")
    })
}

pub fn accepts_gzip(headers: &HeaderMap) -> bool {
    let lists = headers.get_all(header::ACCEPT_ENCODING).into_iter();
    lists.filter_map(|list| list.to_str().ok()).flat_map(|list| list.split(',')).any(|entry| {
        let (name, weight) = entry.split_once(';').unwrap_or((entry, ""));
        let weight = weight.split_once('=').and_then(|(_, weight)| weight.trim().parse().ok());
        name.trim().eq_ignore_ascii_case("gzip") && weight != Some(0.0)
    })
}

pub async fn next_chunk(body: &mut Body) -> Result<Option<Bytes>, Problem> {
    let frame = poll_fn(|context| Pin::new(&mut *body).poll_frame(context)).await.transpose();
    let frame = frame.map_err(|_| {
        Problem::new(ProblemCode::UnreadableBody, "the body broke off; send it again")
    })?;
    Ok(frame.map(|frame| frame.into_data().unwrap_or_default()))
}

/// Reserves bytes as they arrive: a length that is only declared holds nothing.
pub async fn read(body: &mut Body, limit: usize, hold: &mut Hold) -> Result<Vec<u8>, Problem> {
    let mut bytes = Vec::with_capacity((body.size_hint().lower() as usize).min(STEP));
    while let Some(chunk) = next_chunk(body).await? {
        if bytes.len() + chunk.len() > limit {
            return Err(too_large(limit));
        }
        hold.receive(chunk.len())?;
        bytes.extend_from_slice(&chunk);
    }
    Ok(bytes)
}

/// The unpacked bytes, or `None` if there are more than `limit`.
pub fn unpack(
    packed: &[u8],
    limit: usize,
    hold: &mut Hold,
    stop: &Stop,
) -> Result<Option<Vec<u8>>, Problem> {
    let (mut reader, mut bytes) = (MultiGzDecoder::new(packed), Vec::new());
    while bytes.len() <= limit {
        stop.check()?;
        let count = reader.by_ref().take(STEP as u64).read_to_end(&mut bytes).map_err(|error| {
            let detail = format!(
                "the body is not whole gzip ({error}); pack it again, or leave out Content-Encoding"
            );
            Problem::new(ProblemCode::UnreadableBody, detail)
        })?;
        if count == 0 {
            return Ok(Some(bytes));
        }
        hold.grow(count)?;
    }
    Ok(None)
}

/// The JSON of `value`, which fails as soon as it outgrows the memory that is left.
pub fn write(value: &impl Serialize, hold: &mut Hold, stop: &Stop) -> Result<Vec<u8>, Problem> {
    let mut out = Metered::new(hold, stop);
    let written = serde_json::to_writer(&mut out, value);
    out.finish(written.map_err(io::Error::from))
}

/// The gzip of `json`, if that is worth the time.
pub fn pack(json: &[u8], hold: &mut Hold, stop: &Stop) -> Result<Option<Vec<u8>>, Problem> {
    if json.len() < WORTH_PACKING {
        return Ok(None);
    }
    let mut out = Metered::new(hold, stop);
    let mut encoder = GzEncoder::new(&mut out, Compression::fast());
    let written = encoder.write_all(json).and_then(|()| encoder.try_finish());
    drop(encoder);
    out.finish(written).map(Some)
}

/// A buffer that reserves what it takes.
struct Metered<'a> {
    bytes: Vec<u8>,
    reserved: usize,
    hold: &'a mut Hold,
    stop: &'a Stop,
    refusal: Option<Problem>,
}

impl<'a> Metered<'a> {
    fn new(hold: &'a mut Hold, stop: &'a Stop) -> Self {
        Self { bytes: Vec::with_capacity(4096), reserved: 0, hold, stop, refusal: None }
    }

    #[cold]
    fn reserve(&mut self, needed: usize) -> io::Result<()> {
        // The first step is taken even when stopped: work that has finished keeps its answer.
        let wanted = if self.reserved == 0 { Ok(()) } else { self.stop.check() };
        let more = needed.max(STEP);
        if let Err(problem) = wanted.map_err(Problem::from).and_then(|()| self.hold.grow(more)) {
            self.refusal = Some(problem);
            return Err(io::ErrorKind::OutOfMemory.into());
        }
        self.reserved += more;
        Ok(())
    }

    fn finish(self, written: io::Result<()>) -> Result<Vec<u8>, Problem> {
        written.map(|()| self.bytes).map_err(|error| {
            self.refusal
                .unwrap_or_else(|| Problem::new(ProblemCode::InternalError, error.to_string()))
        })
    }
}

impl Write for Metered<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_all(bytes).map(|()| bytes.len())
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        if self.bytes.len() + bytes.len() > self.reserved {
            self.reserve(bytes.len())?;
        }
        self.bytes.extend_from_slice(bytes);
        Ok(())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// `bytes` as a body that keeps its reservation until the client has taken it.
pub fn holding(bytes: Vec<u8>, mut hold: Hold) -> Body {
    struct Held {
        bytes: Vec<u8>,
        _hold: Hold,
    }

    impl AsRef<[u8]> for Held {
        fn as_ref(&self) -> &[u8] {
            &self.bytes
        }
    }

    hold.keep_for_reply(bytes.len());
    Bytes::from_owner(Held { bytes, _hold: hold }).into()
}
