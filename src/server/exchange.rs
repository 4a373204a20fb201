//! One JSON request and its reply: what every solving route does around its work.

use std::future::poll_fn;
use std::pin::Pin;

use axum::body::{Body, HttpBody};
use axum::extract::Request;
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::{IntoResponse, Response};
use serde::Serialize;

use super::pool::Pool;
use crate::api::problem::{Problem, ProblemCode};
use crate::stop::Stop;

/// What the handlers share.
pub struct Service {
    pub pool: Pool,
    pub max_body_bytes: usize,
}

impl Service {
    /// Reads the body, then parses, solves and serialises on the pool.
    pub async fn answer<T: Serialize + 'static>(
        &self,
        request: Request,
        work: fn(&[u8], &Stop) -> Result<T, Problem>,
    ) -> Result<Response, Problem> {
        let (head, body) = request.into_parts();
        let body = read_body(body, self.max_body_bytes).await?;
        require_json(&head.headers)?;
        let reply = self.pool.run(move |stop| {
            serde_json::to_vec(&work(&body, stop)?)
                .map_err(|error| Problem::new(ProblemCode::InternalError, error.to_string()))
        });
        Ok(([(header::CONTENT_TYPE, "application/json")], reply.await?).into_response())
    }
}

fn require_json(headers: &HeaderMap) -> Result<(), Problem> {
    let declared = headers.get(header::CONTENT_TYPE).and_then(|value| value.to_str().ok());
    let media_type = declared.and_then(|value| value.split(';').next()).unwrap_or_default();
    if media_type.trim().eq_ignore_ascii_case("application/json") {
        return Ok(());
    }
    Err(Problem::new(
        ProblemCode::UnsupportedMediaType,
        "send the header Content-Type: application/json",
    ))
}

async fn read_body(mut body: Body, limit: usize) -> Result<Vec<u8>, Problem> {
    let (mut bytes, mut received) = (Vec::new(), 0);
    while let Some(frame) = poll_fn(|context| Pin::new(&mut body).poll_frame(context)).await {
        let frame = frame.map_err(|_| {
            Problem::new(ProblemCode::UnreadableBody, "the body broke off; send it again")
        })?;
        let data = frame.into_data().unwrap_or_default();
        received += data.len();
        if received <= limit {
            bytes.extend_from_slice(&data);
        } else if received / 2 > limit {
            // Up to here the excess is read and dropped, so that the client gets to see the refusal.
            break;
        }
    }
    if received > limit {
        let detail = format!(
            "the body is over {limit} bytes; split it, or raise the max_body_bytes setting"
        );
        return Err(Problem::new(ProblemCode::BodyTooLarge, detail));
    }
    Ok(bytes)
}

impl IntoResponse for Problem {
    fn into_response(self) -> Response {
        let status = StatusCode::from_u16(self.status).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR);
        let body = serde_json::to_vec(&self).unwrap_or_default();
        (status, [(header::CONTENT_TYPE, "application/problem+json")], body).into_response()
    }
}
