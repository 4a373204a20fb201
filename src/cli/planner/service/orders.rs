//! Many independent orders: in parallel here, or in chunks through a service.

use rayon::prelude::*;
use serde::Deserialize;
use serde_json::value::RawValue;

use super::remote::Remote;
use super::{BATCH, Received, Service};
use crate::api::joint::JointReply;
use crate::api::orders::{BatchResult, OrderRequest};
use crate::api::problem::{ProblemCode, isolated};
use crate::cli::planner::terminal::Progress;
use crate::stop::Stop;
use crate::tables::Failure;
use crate::tables::orders::refusal;
use crate::tables::sheets::to_json;

/// A chunk ends at either size.
const CHUNK_ITEMS: usize = 250;
const CHUNK_BYTES: usize = 4 << 20;
/// A gateway that times out on this many single items in a row has lost the service.
const HOPELESS_TIMEOUTS: usize = 3;

/// What the chunks so far have shown.
struct Pace {
    most_items: usize,
    gateway_timeouts: usize,
}

pub enum Question<'a> {
    Typed(Box<OrderRequest>),
    Json(&'a str),
    /// There is nothing to ask, and this is the result.
    Settled(Box<BatchResult>),
}

/// Each result in the JSON of a reply, with its own text.
pub fn split_results(reply: &str) -> Result<Vec<Received<BatchResult>>, String> {
    #[derive(Deserialize)]
    struct Reply<'a> {
        #[serde(borrow)]
        results: Vec<&'a RawValue>,
    }
    let reply: Reply = serde_json::from_str(reply).map_err(super::strange)?;
    reply.results.iter().map(|result| Received::parse(result.get().into())).collect()
}

impl Received<JointReply> {
    pub fn results(&self) -> Result<Vec<Received<BatchResult>>, String> {
        match &self.sent {
            Some(json) => split_results(json),
            None => Ok(self.reply.results.iter().cloned().map(Received::from).collect()),
        }
    }
}

impl Service {
    /// Each question is made only when its turn comes, and `digest` keeps what is needed of its
    /// result, so the requests of a large table are never all in memory.
    pub fn decide<'a, T: Send>(
        &self,
        count: usize,
        question: impl Fn(usize) -> Question<'a> + Sync,
        digest: impl Fn(usize, Received<BatchResult>) -> T + Sync,
    ) -> Result<Vec<T>, String> {
        let progress = Progress::items(count);
        let Self::Remote(remote) = self else {
            let answer = |at| {
                let result = answer_here(question(at));
                progress.advance(1);
                digest(at, result.into())
            };
            return Ok((0..count).into_par_iter().map(answer).collect());
        };
        let mut digests = Vec::with_capacity(count);
        let mut pace = Pace { most_items: CHUNK_ITEMS, gateway_timeouts: 0 };
        while digests.len() < count {
            let (mut settled, mut chunk, mut bytes) = (Vec::new(), Vec::new(), 0);
            while digests.len() + settled.len() < count
                && chunk.len() < pace.most_items
                && bytes < CHUNK_BYTES
            {
                let (json, result) = match question(digests.len() + settled.len()) {
                    Question::Typed(request) => (Some(to_json(&request)), None),
                    Question::Json(json) => (Some(json.to_owned()), None),
                    Question::Settled(result) => (None, Some(Received::from(*result))),
                };
                bytes += json.as_ref().map_or(0, String::len);
                chunk.extend(json);
                settled.push(result);
            }
            let mut answers = send(remote, &chunk, &mut pace, &progress)?.into_iter();
            progress.advance(settled.len());
            for result in settled.into_iter().filter_map(|result| result.or_else(|| answers.next()))
            {
                digests.push(digest(digests.len(), result));
            }
        }
        Ok(digests)
    }
}

fn answer_here(question: Question) -> BatchResult {
    let stop = Stop::default();
    match question {
        Question::Typed(request) => match isolated(|| request.recommend(&stop)) {
            Ok(recommendation) => recommendation.into(),
            Err(problem) => refusal(request.id, problem),
        },
        Question::Json(json) => BatchResult::of(json.as_bytes(), &stop),
        Question::Settled(result) => *result,
    }
}

/// A chunk that is too large or too slow for the service, or its gateway, is halved, and so are those after it.
fn send(
    remote: &Remote,
    chunk: &[String],
    pace: &mut Pace,
    progress: &Progress,
) -> Result<Vec<Received<BatchResult>>, String> {
    if chunk.len() > pace.most_items {
        let parts = chunk.chunks(pace.most_items).map(|part| send(remote, part, pace, progress));
        return Ok(parts.collect::<Result<Vec<_>, _>>()?.into_iter().flatten().collect());
    }
    if chunk.is_empty() {
        return Ok(Vec::new());
    }
    let body = format!("{{\"items\":[{}]}}", chunk.join(","));
    let problem = match remote.post(BATCH.path, &body, progress) {
        Ok(reply) => {
            pace.gateway_timeouts = 0;
            let results = Some(split_results(&reply)?).filter(|all| all.len() == chunk.len());
            return results.ok_or_else(|| super::strange("it has another number of results"));
        }
        Err(Failure::Broken(why)) => return Err(why),
        Err(Failure::Refused(problem)) => problem,
    };
    match (problem.code, chunk) {
        (ProblemCode::BodyTooLarge | ProblemCode::DeadlineExceeded, [item]) => {
            pace.gateway_timeouts += usize::from(problem.status == 504);
            if pace.gateway_timeouts == HOPELESS_TIMEOUTS {
                return Err("the gateway times out (504) even on single items; check that the service behind it runs, or raise the gateway's time limit".into());
            }
            Ok(vec![BatchResult::refused(item.as_bytes(), problem).into()])
        }
        (ProblemCode::BodyTooLarge | ProblemCode::DeadlineExceeded, _) => {
            pace.most_items = chunk.len().div_ceil(2);
            send(remote, chunk, pace, progress)
        }
        _ => Err(format!("the service refused the items: {}", problem.detail)),
    }
}
