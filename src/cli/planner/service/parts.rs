//! A request with a list of parts, such as stores, that goes on without those that are at fault.

use std::collections::BTreeMap;

use serde_json::Value;

use super::{Failure, Route, Service};
use crate::api::problem::Fault;
use crate::cli::planner::terminal::say_some;
use crate::tables::fields::entry_of;

/// A refusal lists only so many faults. Past this many refusals, the tables are wrong throughout.
const MOST_ROUNDS: usize = 10;

pub struct Parts {
    /// The list's name in the request.
    list: &'static str,
    /// Each part's number among all, and its JSON.
    sound: Vec<(usize, String)>,
    /// Why the others are left out.
    pub faults: Vec<String>,
}

impl Parts {
    pub fn new(list: &'static str, all: impl IntoIterator<Item = Result<String, String>>) -> Self {
        let mut parts = Self { list, sound: Vec::new(), faults: Vec::new() };
        for (at, part) in all.into_iter().enumerate() {
            match part {
                Ok(json) => parts.sound.push((at, json)),
                Err(fault) => parts.faults.push(fault),
            }
        }
        parts
    }

    /// `rest` is the request's other fields. `locate` words the faults of a part, by its number, and
    /// `place` finds any other pointer in the tables or flags.
    pub fn ask(
        &mut self,
        (service, route): (&Service, &Route),
        rest: &Value,
        locate: impl Fn(usize, &[Fault]) -> String,
        place: impl Fn(&str) -> String,
    ) -> Result<String, String> {
        let pointer = format!("/{}", self.list);
        for _ in 0..MOST_ROUNDS {
            if self.sound.is_empty() {
                break;
            }
            let mut problem = match service.ask(route, &self.body(rest)) {
                Ok(reply) => return Ok(reply),
                Err(Failure::Refused(problem)) if !problem.errors.is_empty() => problem,
                Err(failure) => return Err(self.give_up(failure, &place)),
            };
            let mut refused = BTreeMap::<_, Vec<_>>::new();
            problem.errors.retain(|fault| {
                let part =
                    entry_of(&fault.pointer, &pointer).filter(|(at, _)| *at < self.sound.len());
                let Some((at, within)) = part else { return true };
                refused
                    .entry(at)
                    .or_default()
                    .push(Fault { pointer: within.into(), ..fault.clone() });
                false
            });
            if !problem.errors.is_empty() {
                return Err(self.give_up(Failure::Refused(problem), &place));
            }
            self.faults
                .extend(refused.iter().map(|(&at, faults)| locate(self.sound[at].0, faults)));
            refused.keys().rev().for_each(|&at| _ = self.sound.remove(at));
        }
        Err(self.give_up(
            Failure::Broken(format!("nothing was written; mend these {} first", self.list)),
            &place,
        ))
    }

    fn give_up(&self, failure: Failure, place: &impl Fn(&str) -> String) -> String {
        say_some(&self.faults);
        failure.explain(place)
    }

    fn body(&self, rest: &Value) -> String {
        request_with(self.list, self.sound.iter().map(|(_, json)| json.as_str()), rest)
    }
}

/// The JSON of a request with these parts under the name `list`, and the fields of `rest`.
pub fn request_with<'a>(list: &str, parts: impl Iterator<Item = &'a str>, rest: &Value) -> String {
    let fields = rest.as_object().into_iter().flatten();
    let fields: String = fields.map(|(name, value)| format!(",\"{name}\":{value}")).collect();
    format!("{{\"{list}\":[{}]{fields}}}", parts.collect::<Vec<_>>().join(","))
}
