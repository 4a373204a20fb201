//! Reads JSON into a request type and validates it, reporting every fault at once.

use serde::de::{DeserializeOwned, IgnoredAny};
use utoipa::ToSchema;

use super::faults::{At, Faults};
use super::problem::{FaultCode, Problem, ProblemCode};
use super::shape::Shape;

/// Parses `body` and validates the result.
///
/// A well-formed body is parsed once. Any other is walked against `T`'s schema, which finds every
/// field of the wrong shape and puts a placeholder there, so that `validate` can still check the rest.
pub fn read<T, V>(
    body: &[u8],
    validate: impl FnOnce(T, &mut Faults) -> Option<V>,
) -> Result<V, Problem>
where
    T: DeserializeOwned + ToSchema,
{
    read_with_raw_list(body, None, validate)
}

/// As [`read`], but leaves alone the entries of the top-level list `raw_list`, which `T` holds as
/// raw JSON so that each can fail by itself.
pub fn read_with_raw_list<T, V>(
    body: &[u8],
    raw_list: Option<&str>,
    validate: impl FnOnce(T, &mut Faults) -> Option<V>,
) -> Result<V, Problem>
where
    T: DeserializeOwned + ToSchema,
{
    let text = decode(body)?;
    let mut faults = Faults::default();
    let request = match serde_json::from_str(text) {
        // serde would also take a list as the fields in order.
        Ok(request) if text.starts_with('{') => Some(request),
        _ => reread(text, raw_list, &mut faults)?,
    };
    let validated = request.and_then(|request| validate(request, &mut faults));
    faults.finish(validated)
}

fn decode(body: &[u8]) -> Result<&str, Problem> {
    let refuse = |detail: String| Problem::new(ProblemCode::MalformedJson, detail);
    if matches!(body, [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] | [0, ..] | [_, 0, ..]) {
        return Err(refuse("the body looks like UTF-16; send it as UTF-8".into()));
    }
    let text = str::from_utf8(body).map_err(|error| {
        refuse(format!("byte {} is not UTF-8; send the body as UTF-8", error.valid_up_to()))
    })?;
    Ok(text.trim_start_matches('\u{feff}').trim_start_matches([' ', '\t', '\r', '\n']))
}

#[cold]
fn reread<T>(text: &str, raw_list: Option<&str>, faults: &mut Faults) -> Result<Option<T>, Problem>
where
    T: DeserializeOwned + ToSchema,
{
    if let Err(error) = serde_json::from_str::<IgnoredAny>(text) {
        let hint = if text.contains("NaN") || text.contains("Infinity") {
            "JSON has no NaN or Infinity, so replace them with numbers"
        } else {
            "send one JSON object"
        };
        return Err(Problem::new(ProblemCode::MalformedJson, format!("{error}; {hint}")));
    }
    let repaired = Shape::of::<T>().repair(text.trim_end(), raw_list, faults);
    let request = serde_json::from_str(&repaired);
    if let Err(error) = &request
        && faults.count() == 0
    {
        faults.add(
            At::Root,
            FaultCode::InvalidValue,
            format_args!("{error}; see /docs for the request's form"),
        );
    }
    Ok(request.ok())
}
