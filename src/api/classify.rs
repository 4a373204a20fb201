//! `POST /v1/problems/classify`, without the HTTP.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::faults::{At, Faults};
use super::json;
use super::problem::{FaultCode, Problem};
use crate::notation::{
    ClassEchelons, ClassHorizon, ClassItems, ClassObjective, ClassPolicy, ClassServiceLevel,
    ClassShortage, ClassTimeAxis, ProblemClass,
};
use crate::stop::Stop;

/// In characters.
const LONGEST_NOTATION: usize = 256;

/// A class of inventory problems. Give `notation` or `problem`.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct ClassifyRequest {
    /// Six fields between `||`, their sub-fields between `;`, as in
    /// `1;φ;φ||0;D||S;B;φ||C||D;U||S;S;M`. For φ, `-` will do.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(max_length = 256)]
    pub notation: Option<String>,
    /// The six fields by name.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub problem: Option<ProblemClass>,
}

/// A class of problems in all its forms, and where it is solved.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Classification {
    /// In the notation of the thesis's table 2.2.
    pub notation: String,
    /// The six fields by name.
    pub problem: ProblemClass,
    /// The six fields in words.
    pub description: String,
    /// The path of the route that solves it. Left out if none does.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub route: Option<String>,
    /// How to use that route, or why there is none.
    pub advice: String,
    /// What was assumed in reading the notation.
    pub assumptions: Vec<String>,
}

/// Answers the JSON of a [`ClassifyRequest`].
pub fn classify(body: &[u8], _: &Stop) -> Result<Classification, Problem> {
    json::read(body, |request, faults| validate(&request, faults)).map(describe)
}

impl ClassifyRequest {
    /// The class that this notation stands for.
    pub fn from_notation(notation: impl Into<String>) -> Self {
        Self { notation: Some(notation.into()), problem: None }
    }

    /// The class with these fields.
    pub fn from_problem(problem: ProblemClass) -> Self {
        Self { notation: None, problem: Some(problem) }
    }

    /// Validates the request and answers it.
    pub fn classify(&self) -> Result<Classification, Problem> {
        Faults::gather(|faults| validate(self, faults)).map(describe)
    }
}

fn describe((class, assumptions): (ProblemClass, Vec<String>)) -> Classification {
    let (route, advice) = match obstacles(&class).as_slice() {
        [] => {
            let (route, advice) = route(&class);
            (Some(route.into()), advice)
        }
        obstacles => (None, format!("No route solves this class: {}.", obstacles.join("; "))),
    };
    Classification {
        notation: class.to_string(),
        problem: class,
        description: class.in_words(),
        route,
        advice,
        assumptions,
    }
}

fn validate(request: &ClassifyRequest, faults: &mut Faults) -> Option<(ProblemClass, Vec<String>)> {
    let at = At::Root.field("notation");
    let (code, details) = match (&request.notation, request.problem) {
        (None, Some(class)) => return Some((class, Vec::new())),
        (None, None) => {
            (FaultCode::MissingField, vec!["notation is missing; send it, or problem".into()])
        }
        (Some(_), Some(_)) => {
            (FaultCode::Conflict, vec!["notation and problem are both given; keep one".into()])
        }
        (Some(notation), None) if notation.chars().count() > LONGEST_NOTATION => {
            let detail = format!("notation is too long; use at most {LONGEST_NOTATION} characters");
            (FaultCode::TooLarge, vec![detail])
        }
        (Some(notation), None) => {
            let reading = ProblemClass::read(notation);
            if reading.faults.is_empty() {
                return Some((reading.class, reading.assumed));
            }
            (FaultCode::InvalidValue, reading.faults)
        }
    };
    details.into_iter().for_each(|detail| faults.add(at, code, detail));
    None
}

/// Whether the promotion routes can plan it: one order, whose shortfall is lost.
fn is_promotion(class: &ProblemClass) -> bool {
    class.parameters.horizon == Some(ClassHorizon::SinglePeriod)
        && matches!(class.customers.shortage, None | Some(ClassShortage::Lost))
        && class.customers.service_level != Some(ClassServiceLevel::CycleServiceLevel)
}

fn obstacles(class: &ProblemClass) -> Vec<&'static str> {
    let network = class.network;
    let all = [
        (
            !matches!(network.echelons, None | Some(ClassEchelons::Single))
                || network.structure.is_some(),
            "each location is planned by itself, as one echelon",
        ),
        (network.special_measure.is_some(), "transshipment and subcontracting are not modelled"),
        (
            class.time.axis == Some(ClassTimeAxis::Continuous)
                || class.control.policy == Some(ClassPolicy::ContinuousReview),
            "stock is reviewed in discrete periods, though short ones come close to continuous review",
        ),
        (
            class.objective == Some(ClassObjective::Multiple) && !is_promotion(class),
            "objectives are traded off only for one period with lost sales and no cycle service level",
        ),
    ];
    all.into_iter().filter(|(holds, _)| *holds).map(|(_, obstacle)| obstacle).collect()
}

fn route(class: &ProblemClass) -> (&'static str, String) {
    let is_joint = class.parameters.items == Some(ClassItems::Joint);
    let (route, advice) = if class.objective == Some(ClassObjective::Multiple) {
        ("/v1/promotions/frontier", "It gives the trade-off between leftover and lost sales.")
    } else if is_joint && is_promotion(class) {
        ("/v1/promotions/optimize", "Send the packs of all suppliers as one list.")
    } else if is_joint {
        ("/v1/orders/joint", "Send the items, and what they share under suppliers.")
    } else {
        ("/v1/orders/recommend", "Send one item, or many independent ones to /v1/orders/batch.")
    };
    let is_once = class.parameters.horizon == Some(ClassHorizon::SinglePeriod);
    let more = [
        (
            is_once && route.starts_with("/v1/orders"),
            " For one period, end the forecast with it and set horizon_end to stop.",
        ),
        (
            class.objective == Some(ClassObjective::Profit),
            " The least cost is the most profit when the cost of a lost sale includes its margin.",
        ),
    ];
    let more = more.into_iter().filter(|(applies, _)| *applies).map(|(_, sentence)| sentence);
    (route, std::iter::once(advice).chain(more).collect())
}
