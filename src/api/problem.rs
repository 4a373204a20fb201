//! The table of refusals (RFC 9457).

use std::panic::{AssertUnwindSafe, catch_unwind};

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::stop::Stopped;

/// Why a request was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum ProblemCode {
    MalformedJson,
    UnreadableBody,
    Unauthorized,
    NotFound,
    MethodNotAllowed,
    RequestTimeout,
    BodyTooLarge,
    UnsupportedMediaType,
    InvalidRequest,
    RateLimited,
    InternalError,
    Overloaded,
    DeadlineExceeded,
    ShuttingDown,
}

impl ProblemCode {
    fn status_and_title(self) -> (u16, &'static str) {
        match self {
            Self::MalformedJson => (400, "Malformed JSON"),
            Self::UnreadableBody => (400, "Unreadable body"),
            Self::Unauthorized => (401, "Missing or wrong key"),
            Self::NotFound => (404, "Not found"),
            Self::MethodNotAllowed => (405, "Method not allowed"),
            Self::RequestTimeout => (408, "Request timeout"),
            Self::BodyTooLarge => (413, "Body too large"),
            Self::UnsupportedMediaType => (415, "Unsupported media type"),
            Self::InvalidRequest => (422, "Invalid request"),
            Self::RateLimited => (429, "Rate limit reached"),
            Self::InternalError => (500, "Internal error"),
            Self::Overloaded => (503, "Overloaded"),
            Self::DeadlineExceeded => (503, "Deadline exceeded"),
            Self::ShuttingDown => (503, "Shutting down"),
        }
    }
}

/// What is wrong with one field.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum FaultCode {
    UnknownField,
    MissingField,
    WrongType,
    InvalidValue,
    OutOfRange,
    WrongLength,
    TooLarge,
    Duplicate,
    Conflict,
    UnknownReference,
    ForecastTooShort,
    UnsupportedRule,
}

/// One broken rule of a request.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Fault {
    /// The field, as a JSON pointer (RFC 6901) into the request, or into the item of a batch.
    pub pointer: String,
    /// The kind of fault.
    pub code: FaultCode,
    /// What is wrong and what to send instead.
    pub detail: String,
}

/// A refusal, sent as `application/problem+json`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Problem {
    /// The kind of refusal, in words.
    pub title: String,
    /// The HTTP status.
    pub status: u16,
    /// The kind of refusal, for programs.
    pub code: ProblemCode,
    /// What happened and what to do about it.
    pub detail: String,
    /// With status 422: the faults found, 100 at most.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub errors: Vec<Fault>,
}

impl Problem {
    pub fn new(code: ProblemCode, detail: impl Into<String>) -> Self {
        let (status, title) = code.status_and_title();
        Self { title: title.into(), status, code, detail: detail.into(), errors: Vec::new() }
    }
}

impl std::fmt::Display for Problem {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{}: {}", self.title, self.detail)
    }
}

impl std::error::Error for Problem {}

impl From<Stopped> for Problem {
    fn from(_: Stopped) -> Self {
        Self::new(
            ProblemCode::DeadlineExceeded,
            "the work was stopped before it finished; send it in smaller requests",
        )
    }
}

/// Runs `work`, turning a panic into a refusal so that it fails this work alone.
pub fn isolated<T>(work: impl FnOnce() -> Result<T, Problem>) -> Result<T, Problem> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| {
        Err(Problem::new(
            ProblemCode::InternalError,
            "the service failed on this request; please report it with the request attached",
        ))
    })
}

/// A reply could not be written.
impl From<serde_json::Error> for Problem {
    fn from(error: serde_json::Error) -> Self {
        Self::new(ProblemCode::InternalError, error.to_string())
    }
}
