//! A request without an answer, in terms of the files that it came from.

use super::Listener;
use crate::api::problem::Problem;

pub enum Failure {
    /// The request is at fault.
    Refused(Problem),
    /// The service gave no answer.
    Broken(String),
}

impl Failure {
    /// Tells the listener each fault after the `place` of its pointer, and returns the closing message.
    pub fn explain(self, listener: &dyn Listener, place: impl Fn(&str) -> String) -> String {
        let problem = match self {
            Self::Broken(why) => return why,
            Self::Refused(problem) => problem,
        };
        let placed = |pointer: &str, detail: &str| match place(pointer) {
            place if place.is_empty() => detail.to_owned(),
            place => format!("{place}: {detail}"),
        };
        match &problem.errors[..] {
            [] => placed("", &problem.detail),
            [fault] => placed(&fault.pointer, &fault.detail),
            faults => {
                let faults = faults.iter().map(|fault| placed(&fault.pointer, &fault.detail));
                listener.faults(&faults.collect::<Vec<_>>());
                "nothing was written; mend these faults first".into()
            }
        }
    }

    /// For a request that came as JSON.
    pub fn explain_in(self, listener: &dyn Listener, file: &str) -> String {
        self.explain(listener, |pointer| {
            if pointer.is_empty() { file.into() } else { format!("{file}, at {pointer}") }
        })
    }
}
