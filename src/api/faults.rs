//! Collects every fault of a request, so that one reply names them all.

use std::collections::HashSet;
use std::fmt::{self, Display};
use std::ops::RangeInclusive;

use super::problem::{Fault, FaultCode, Problem, ProblemCode};
use crate::wording::counted;

/// The most faults listed in one reply; the rest are counted.
pub const MAX_LISTED: usize = 100;
/// The longest id or name, in characters.
pub const MAX_ID_LENGTH: usize = 256;

/// A place in a request. It lives on the stack and becomes text only when there is a fault.
#[derive(Clone, Copy, Debug)]
pub enum At<'a> {
    Root,
    Field(&'a At<'a>, &'a str),
    Index(&'a At<'a>, usize),
}

impl<'a> At<'a> {
    pub fn field(&'a self, name: &'a str) -> Self {
        Self::Field(self, name)
    }

    pub fn index(&'a self, index: usize) -> Self {
        Self::Index(self, index)
    }

    /// The place as a sentence names it: `holding`, `samples[3][0]`.
    pub fn name(&self) -> String {
        match self {
            Self::Root => "the request".into(),
            Self::Field(_, name) => excerpt(name, 60),
            Self::Index(parent, index) => format!("{}[{index}]", parent.name()),
        }
    }
}

/// The JSON pointer.
impl Display for At<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Root => Ok(()),
            Self::Field(parent, name) => {
                let name = excerpt(name, MAX_ID_LENGTH);
                write!(out, "{parent}/{}", name.replace('~', "~0").replace('/', "~1"))
            }
            Self::Index(parent, index) => write!(out, "{parent}/{index}"),
        }
    }
}

/// The start of a caller's text, so that a reply does not echo megabytes.
pub fn excerpt(text: &str, characters: usize) -> String {
    match text.char_indices().nth(characters) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.into(),
    }
}

/// A number for a message: 1e300 does not become 301 digits.
pub fn number(value: f64) -> String {
    if value != 0.0 && !(1e-6..1e16).contains(&value.abs()) {
        format!("{value:e}")
    } else {
        value.to_string()
    }
}

/// The candidate that `word` most resembles.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word = excerpt(word, 60).to_lowercase();
    let likeness = |candidate: &str| strsim::jaro_winkler(&word, &candidate.to_lowercase());
    candidates.into_iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b)))
}

/// The faults found so far. Each check returns whether it passed.
#[derive(Debug, Default)]
pub struct Faults {
    listed: Vec<Fault>,
    unlisted: usize,
    /// Places that hold a placeholder, because what was sent had the wrong shape.
    replaced: Vec<String>,
}

impl Faults {
    /// What `validate` gives if it finds no fault; otherwise a 422 with every fault.
    pub(crate) fn gather<T>(validate: impl FnOnce(&mut Self) -> Option<T>) -> Result<T, Problem> {
        let mut faults = Self::default();
        let validated = validate(&mut faults);
        faults.finish(validated)
    }

    pub fn add(&mut self, at: At, code: FaultCode, detail: impl Display) {
        if self.listed.len() == MAX_LISTED {
            self.unlisted += 1;
            return;
        }
        let pointer = at.to_string();
        let is_under = |place: &String| {
            let rest = pointer.strip_prefix(place.as_str());
            rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
        };
        if !self.replaced.iter().any(is_under) {
            self.listed.push(Fault { pointer, code, detail: detail.to_string() });
        }
    }

    /// A fault after which nothing more is worth saying about that place.
    pub(super) fn add_final(&mut self, at: At, code: FaultCode, detail: impl Display) {
        self.add(at, code, detail);
        if self.replaced.len() < MAX_LISTED {
            self.replaced.push(at.to_string());
        }
    }

    /// How many faults there are. Compare two counts to see whether a part was sound.
    pub fn count(&self) -> usize {
        self.listed.len() + self.unlisted
    }

    /// Whether the place, and all under it, is as the caller sent it and has no fault.
    pub fn is_sound(&self, at: At) -> bool {
        if self.listed.is_empty() {
            return true;
        }
        let (place, overlaps) = (format!("{at}/"), |a: &str, b: &str| a.starts_with(b));
        let is_under = |fault: &Fault| overlaps(&format!("{}/", fault.pointer), &place);
        let is_above = |replaced: &String| overlaps(&place, &format!("{replaced}/"));
        self.unlisted == 0
            && !self.listed.iter().any(is_under)
            && !self.replaced.iter().any(is_above)
    }

    #[inline]
    pub fn range(&mut self, at: At, value: f64, allowed: RangeInclusive<f64>) -> bool {
        let fits = allowed.contains(&value);
        if !fits {
            self.out_of_range(at, value, allowed);
        }
        fits
    }

    #[cold]
    fn out_of_range(&mut self, at: At, value: f64, allowed: RangeInclusive<f64>) {
        if self.listed.len() == MAX_LISTED {
            self.unlisted += 1;
            return;
        }
        let remedy = if value < *allowed.start() {
            format!("{} or more", number(*allowed.start()))
        } else {
            format!("{} or less", number(*allowed.end()))
        };
        let detail = format!("{} is {}; it must be {remedy}", at.name(), number(value));
        self.add(at, FaultCode::OutOfRange, detail);
    }

    /// Checks a whole number.
    pub fn whole(&mut self, at: At, value: i64, allowed: RangeInclusive<i64>) -> bool {
        self.range(at, value as f64, *allowed.start() as f64..=*allowed.end() as f64)
    }

    /// Checks every number of a list.
    pub fn each(&mut self, at: At, values: &[f64], allowed: RangeInclusive<f64>) -> bool {
        let checks = values.iter().enumerate();
        checks
            .fold(true, |fits, (i, &value)| self.range(at.index(i), value, allowed.clone()) & fits)
    }

    /// Checks the number of entries in a list.
    pub fn length(&mut self, at: At, length: usize, allowed: RangeInclusive<usize>) -> bool {
        if allowed.contains(&length) {
            return true;
        }
        let (code, remedy) = if length < *allowed.start() {
            (FaultCode::WrongLength, format!("at least {}", allowed.start()))
        } else {
            (FaultCode::TooLarge, format!("at most {}", allowed.end()))
        };
        let entries = counted(length, "entry");
        self.add(at, code, format_args!("{} has {entries}; send {remedy}", at.name()));
        false
    }

    /// Checks the length of an id or a name.
    pub fn id(&mut self, at: At, id: &str) -> bool {
        let length = id.chars().count();
        let fits = (1..=MAX_ID_LENGTH).contains(&length);
        if !fits {
            let code = if length == 0 { FaultCode::InvalidValue } else { FaultCode::TooLarge };
            let name = at.name();
            self.add(
                at,
                code,
                format_args!("{name} has {length} characters; use 1 to {MAX_ID_LENGTH}"),
            );
        }
        fits
    }

    /// Checks an id, and that it is not among those `seen` before.
    pub fn unique_id<'a>(&mut self, at: At, id: &'a str, seen: &mut HashSet<&'a str>) -> bool {
        if !self.id(at, id) {
            return false;
        }
        let is_new = seen.insert(id);
        if !is_new {
            let remedy = "send each entry once, under its own id";
            self.add(
                at,
                FaultCode::Duplicate,
                format_args!("{id:?} is already in this list; {remedy}"),
            );
        }
        is_new
    }

    /// The validated value if nothing was wrong; otherwise a 422 with every fault.
    pub fn finish<T>(self, validated: Option<T>) -> Result<T, Problem> {
        let detail = match (self.count(), validated) {
            (0, Some(value)) => return Ok(value),
            (0, None) => {
                let detail = "the request was refused without a reason; please report it";
                return Err(Problem::new(ProblemCode::InternalError, detail));
            }
            (1, _) => self.listed[0].detail.clone(),
            (count, _) if self.unlisted == 0 => {
                format!("the request has {count} faults; see errors")
            }
            (count, _) => {
                format!("the request has {count} faults; errors lists the first {MAX_LISTED}")
            }
        };
        Err(Problem { errors: self.listed, ..Problem::new(ProblemCode::InvalidRequest, detail) })
    }
}
