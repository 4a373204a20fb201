//! A request with a list of parts, such as stores, that goes on without those that are at fault.

use std::collections::BTreeMap;

use super::fields::entry_of;
use super::{Failure, Listener};
use crate::api::problem::Fault;

/// A refusal lists only so many faults. Past this many refusals, the tables are wrong throughout.
const MOST_ROUNDS: usize = 10;

/// A reply, and why some rows of the tables had no part in it.
pub struct Outcome<Reply> {
    pub reply: Reply,
    pub left_out: Vec<String>,
}

pub struct Parts<Request, Part> {
    request: Request,
    /// The list's name in a refusal's pointers.
    name: &'static str,
    list: fn(&mut Request) -> &mut Vec<Part>,
    /// For each part in the list, its number among all.
    numbers: Vec<usize>,
    /// Why the others are left out.
    pub faults: Vec<String>,
}

impl<Request, Part> Parts<Request, Part> {
    /// Puts the sound parts into the request's list.
    pub fn new(
        request: Request,
        name: &'static str,
        list: fn(&mut Request) -> &mut Vec<Part>,
        all: impl IntoIterator<Item = Result<Part, String>>,
    ) -> Self {
        let mut parts = Self { request, name, list, numbers: Vec::new(), faults: Vec::new() };
        for (number, part) in all.into_iter().enumerate() {
            match part {
                Ok(part) => {
                    list(&mut parts.request).push(part);
                    parts.numbers.push(number);
                }
                Err(fault) => parts.faults.push(fault),
            }
        }
        parts
    }

    /// `locate` words the faults of a part, by its number, and `place` finds any other pointer in
    /// the tables or flags.
    pub fn ask<Reply>(
        mut self,
        mut ask: impl FnMut(&Request) -> Result<Reply, Failure>,
        listener: &dyn Listener,
        locate: impl Fn(usize, &[Fault]) -> String,
        place: impl Fn(&str) -> String,
    ) -> Result<Outcome<Reply>, String> {
        let mut failure =
            Failure::Broken(format!("nothing was written; mend these {} first", self.name));
        for _ in 0..MOST_ROUNDS {
            if self.numbers.is_empty() {
                break;
            }
            let refusal = match ask(&self.request) {
                Ok(reply) => return Ok(Outcome { reply, left_out: self.faults }),
                Err(refusal) => refusal,
            };
            if let Err(lasting) = self.leave_out(refusal, &locate) {
                failure = lasting;
                break;
            }
        }
        listener.faults(&self.faults);
        Err(failure.explain(listener, place))
    }

    /// Removes the parts that were refused, unless something else was too.
    fn leave_out(
        &mut self,
        failure: Failure,
        locate: impl Fn(usize, &[Fault]) -> String,
    ) -> Result<(), Failure> {
        let mut problem = match failure {
            Failure::Refused(problem) if !problem.errors.is_empty() => problem,
            failure => return Err(failure),
        };
        let (list, mut refused) = (format!("/{}", self.name), BTreeMap::<_, Vec<_>>::new());
        problem.errors.retain(|fault| {
            let part = entry_of(&fault.pointer, &list).filter(|(at, _)| *at < self.numbers.len());
            let Some((at, within)) = part else { return true };
            refused.entry(at).or_default().push(Fault { pointer: within.into(), ..fault.clone() });
            false
        });
        if !problem.errors.is_empty() {
            return Err(Failure::Refused(problem));
        }
        self.faults.extend(refused.iter().map(|(&at, faults)| locate(self.numbers[at], faults)));
        for &at in refused.keys().rev() {
            self.numbers.remove(at);
            (self.list)(&mut self.request).remove(at);
        }
        Ok(())
    }
}
