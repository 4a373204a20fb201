//! Every sentence about a joint order. Seasons of one period are costed plainly; in longer plans the
//! sentences are held to the reply's own figures, which other tests check.

use serde_json::{Value, json};

use crate::brute_force::{self, outcome};
use crate::claims::{Claim, Reader, holes, is_figure};
use crate::{list, number, order, properties, with};

struct Facts {
    request: Value,
    reply: Value,
    /// The reply without the budget.
    unlimited: Value,
    is_plain: bool,
    /// The item or the purchase order that is being read about.
    index: usize,
}

impl std::fmt::Display for Facts {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "at {} of {}", self.index, self.request)
    }
}

impl Facts {
    fn quantity(&self, item: usize) -> f64 {
        number(&self.reply["results"][item]["quantity"])
    }

    fn cost(&self, item: usize, units: f64) -> f64 {
        let item = &self.request["items"][item];
        let line = [(&item["suppliers"][0], units)];
        outcome(item, if units > 0.0 { &line } else { &[] }).cost
    }

    /// What the item would order if nothing were shared.
    fn wish(&self, item: usize) -> f64 {
        number(&order(&json!({"items": [self.request["items"][item]]}))["results"][0]["quantity"])
    }

    fn purchase(&self) -> &Value {
        &self.reply["purchase_orders"][self.index]
    }

    fn terms(&self) -> &Value {
        &self.request["suppliers"][self.index]
    }

    fn purchase_from(&self, id: &str) -> Option<&Value> {
        list(&self.reply["purchase_orders"]).iter().find(|order| order["supplier"] == id)
    }

    fn customers(&self) -> impl Iterator<Item = usize> {
        let names = |item: &usize| {
            let suppliers = list(&self.request["items"][*item]["suppliers"]);
            suppliers.iter().any(|terms| terms["id"] == self.purchase()["supplier"])
        };
        (0..list(&self.request["items"]).len()).filter(names)
    }

    /// The purchase order's items that would order by themselves, and what that would save them.
    fn wishes(&self) -> (usize, f64) {
        let wishes =
            self.customers().map(|item| (item, self.wish(item))).filter(|wish| wish.1 > 0.0);
        let savings: Vec<_> =
            wishes.map(|(item, units)| self.cost(item, 0.0) - self.cost(item, units)).collect();
        (savings.len(), savings.iter().sum())
    }

    /// Whether the item's order lies `units` from `other`, at the cost that `ending` gives.
    fn is_moved(&self, other: impl Fn() -> f64, units: f64, ending: &str) -> bool {
        let (item, own) = (self.index, self.quantity(self.index));
        !self.is_plain
            || (own - other() == units
                && adds(ending, self.cost(item, own) - self.cost(item, other())))
    }

    fn has_cuts(&self, rule: &str, s: &[&str]) -> Option<bool> {
        let cuts: Vec<_> =
            list(&self.purchase()["cuts"]).iter().filter(|cut| cut["rule"] == rule).collect();
        let cost = cuts.iter().map(|cut| number(&cut["cost"])).sum();
        Some(s[0].parse::<usize>() == Ok(cuts.len()) && adds(s[1].trim_start_matches('s'), cost))
    }

    fn added(&self, rule: &str) -> Vec<&Value> {
        list(&self.purchase()["lines"]).iter().filter(|line| line["added_for"] == rule).collect()
    }
}

fn adds(ending: &str, cost: f64) -> bool {
    match holes(", which adds {} to the {}expected costs", ending) {
        Some(parts) => is_figure(parts[0], cost),
        None => ending.is_empty() && cost < 1e-6,
    }
}

/// A figure, and the rest of its sentence.
fn and_ending(text: &str) -> Option<(f64, &str)> {
    let (figure, ending) = text.split_at(text.find(',').unwrap_or(text.len()));
    Some((figure.parse().ok()?, ending))
}

const CLAIMS: &[Claim<Facts>] = &[
    ("With the joint order, that becomes {}.", |f, s| Some(is_figure(s[0], f.quantity(f.index)))),
    ("Waiving {} for today, an order of {} would cost {} less.", |f, s| {
        let Ok(units) = s[1].parse::<f64>() else {
            // A proposal cannot name its suppliers.
            return Some(s[1].contains(" from "));
        };
        let mut request = f.request.clone();
        request["items"][f.index]["proposed_quantity"] = units.into();
        let reply = order(&request);
        let other = list(&reply["results"][f.index]["explanation"]["alternatives"]).last()?;
        Some(is_figure(s[2], -number(&other["extra_cost"])) && other["breaks"].is_array())
    }),
    ("Without it the item would ask for {}, which costs {} less.", |f, s| {
        let mut item = f.request["items"][f.index].clone();
        let reasons = list(&f.reply["results"][f.index]["explanation"]["reasons"]);
        let rule =
            reasons.iter().find(|reason| reason["code"] == "rule_binds")?["rule"].as_str()?;
        item["rules"][rule] = Value::Null;
        let alone = &order(&json!({"items": [item]}))["results"][0];
        Some(is_figure(s[0].split(' ').next()?, number(&alone["quantity"])))
    }),
    ("Joining today's order from {} saves {}, against leaving it out.", |f, s| {
        let saving = || f.cost(f.index, 0.0) - f.cost(f.index, f.quantity(f.index));
        Some(
            !list(&f.purchase_from(s[0])?["lines"]).is_empty()
                && (!f.is_plain || is_figure(s[1], saving())),
        )
    }),
    ("Left out of today's order from {}, the item would be further from its rules.", |f, _| {
        Some(
            !list(&f.reply["results"][f.index]["explanation"]["alternatives"][0]["breaks"])
                .is_empty(),
        )
    }),
    (
        "The item would join an order from {}, but none is placed today; that purchase order says why.",
        |f, s| {
            Some(
                list(&f.purchase_from(s[0])?["lines"]).is_empty()
                    && (!f.is_plain || f.wish(f.index) > 0.0),
            )
        },
    ),
    ("Of these, {} are only there to reach the minimum order value of {}.", |f, s| {
        let ending = &s[1][s[1].find(',').unwrap_or(s[1].len())..];
        Some(f.is_moved(|| f.wish(f.index), s[0].parse().ok()?, ending))
    }),
    (
        "Of these, {} are only there to fill the truck from {}, which saves freight later.",
        |f, s| {
            let line = list(&f.purchase_from(s[1])?["lines"])
                .iter()
                .find(|line| line["item"] == f.index)?;
            Some(
                !f.is_plain
                    && line["added_for"] == "truck"
                    && is_figure(s[0], number(&line["added"])),
            )
        },
    ),
    ("The budget cuts the order by {}.", |f, s| {
        let (units, ending) = and_ending(s[0])?;
        Some(f.is_moved(|| number(&f.unlimited["results"][f.index]["quantity"]), -units, ending))
    }),
    ("Room on the trucks from {} cuts the order by {}.", |f, s| {
        let (units, ending) = and_ending(s[1])?;
        Some(
            f.purchase_from(s[0])?["load"].is_object()
                && f.is_moved(|| f.wish(f.index), -units, ending),
        )
    }),
    ("Order nothing from {} today.", |f, s| {
        Some(f.purchase()["supplier"] == s[0] && list(&f.purchase()["lines"]).is_empty())
    }),
    ("Order {} line{} from {}, worth {}.", |f, s| {
        let order = f.purchase();
        Some(
            s[0].parse::<usize>() == Ok(list(&order["lines"]).len())
                && order["supplier"] == s[2]
                && is_figure(s[3], number(&order["value"])),
        )
    }),
    ("No item that could be planned names it.", |f, _| Some(f.customers().count() == 0)),
    ("It has no shared costs, so each line stands by itself.", |f, _| {
        Some(number(&f.purchase()["costs"]["total"]) == number(&f.purchase()["costs"]["lines"]))
    }),
    ("With no order, {} item{} would break a service or stock rule.", |f, s| {
        let breaks = |item: &usize| {
            !list(&f.reply["results"][*item]["explanation"]["alternatives"][0]["breaks"]).is_empty()
        };
        Some(f.customers().filter(breaks).count() >= s[0].parse::<usize>().ok()?)
    }),
    ("Putting the order off until period {} would cost about {} more.", |f, s| {
        Some(!f.is_plain && s[0].parse::<u32>().ok()? > 0 && s[1].parse::<f64>().ok()? >= 0.0)
    }),
    ("Waiting until period {} costs about {} less than ordering {} item{} now.", |f, s| {
        Some(
            !f.is_plain
                && s[1].parse::<f64>().ok()? >= 0.0
                && f.customers().count() >= s[2].parse::<usize>().ok()?,
        )
    }),
    ("The lines save {}, against shared costs of {}.", |f, s| {
        let saving =
            || f.customers().map(|item| f.cost(item, 0.0) - f.cost(item, f.quantity(item))).sum();
        let costs = &f.purchase()["costs"];
        Some(
            is_figure(s[1], number(&costs["total"]) - number(&costs["lines"]))
                && (!f.is_plain || is_figure(s[0], saving())),
        )
    }),
    ("It takes no order today that would come in time.", |f, _| {
        let is_open = |item: usize| {
            let suppliers = list(&f.request["items"][item]["suppliers"]);
            suppliers.iter().any(|terms| {
                terms["id"] == f.purchase()["supplier"] && number(&terms["next_review_in"]) == 0.0
            })
        };
        Some(!f.customers().any(is_open))
    }),
    ("No order reaches the min_value of {} within {}.", |f, s| {
        let (minimum, budget) = (number(&f.terms()["min_value"]), f.request["budget"].as_f64());
        let is_limited = match s[1] {
            "the trucks and the items' own limits" => f.terms()["truck"]["max_count"].is_number(),
            "the items' own limits and any budget" => true,
            limit => is_figure(limit.strip_prefix("the budget of ")?, budget?) && budget? < minimum,
        };
        Some(
            is_figure(s[0], minimum)
                && is_limited
                && (!f.is_plain || !brute_force::can_order(&f.request, f.index)),
        )
    }),
    ("No item would gain by an order from it.", |f, _| Some(!f.is_plain || f.wishes().1 < 1e-6)),
    (
        "The need of {} item{} is worth {}, against a minimum of {}; waiting costs less than making that up.",
        |f, s| {
            let minimum = number(&f.terms()["min_value"]);
            let value = |item: usize| {
                f.wish(item)
                    * crate::checker::price(&f.request["items"][item]["suppliers"][0], f.wish(item))
            };
            let is_counted = !f.is_plain
                || (s[0].parse::<usize>() == Ok(f.wishes().0)
                    && is_figure(s[2], f.customers().map(value).sum()));
            Some(is_counted && is_figure(s[3], minimum) && s[2].parse::<f64>().ok()? < minimum)
        },
    ),
    (
        "An order for {} item{} would save {}, but not enough once its trucks, the budget and other suppliers' minimums are counted.",
        |f, s| {
            Some(
                !f.is_plain
                    || (s[0].parse::<usize>() == Ok(f.wishes().0) && is_figure(s[2], f.wishes().1)),
            )
        },
    ),
    ("An order for {} item{} would save {}, against shared costs of {}.", |f, s| {
        let shared = number(&f.terms()["order_cost"]) + number(&f.terms()["truck"]["cost"]);
        Some(
            is_figure(s[3], shared)
                && (!f.is_plain
                    || (s[0].parse::<usize>() == Ok(f.wishes().0)
                        && is_figure(s[2], f.wishes().1))),
        )
    }),
    ("The budget cuts {} item{}.", |f, s| f.has_cuts("budget", s)),
    ("No further truck is allowed, and that cuts {} item{}.", |f, s| {
        Some(
            f.purchase()["load"]["trucks"] == f.terms()["truck"]["max_count"]
                && f.has_cuts("truck", s)?,
        )
    }),
    ("A further truck would not pay, and that cuts {} item{}.", |f, s| f.has_cuts("truck", s)),
    (
        "To reach the minimum of {}, the packs that add least to the costs are added to {} line{}.",
        |f, s| {
            let (lines, minimum) = (f.added("min_value"), number(&f.terms()["min_value"]));
            let items = lines.iter().map(|line| number(&line["item"]) as usize);
            let costs =
                items.map(|item| f.cost(item, f.quantity(item)) - f.cost(item, f.wish(item)));
            let is_reached = number(&f.purchase()["value"]) >= minimum - 1e-9;
            Some(
                is_figure(s[0], minimum)
                    && is_reached
                    && s[1].parse::<usize>() == Ok(lines.len())
                    && (!f.is_plain || adds(s[2].trim_start_matches('s'), costs.sum())),
            )
        },
    ),
    (
        "The order is {} short of the minimum of {}; the surcharge of {} is the better way.",
        |f, s| {
            let minimum = number(&f.terms()["min_value"]);
            Some(
                is_figure(s[0], minimum - number(&f.purchase()["value"]))
                    && is_figure(s[1], minimum)
                    && is_figure(s[2], number(&f.terms()["below_min_surcharge"])),
            )
        },
    ),
    ("Spare room goes to {} line{}, which saves freight later.", |f, s| {
        Some(!f.is_plain && s[0].parse::<usize>() == Ok(f.added("truck").len()))
    }),
    ("The orders take {} of the budget of {}.", |f, s| {
        Some(is_figure(s[0], spent(&f.reply)) && is_figure(s[1], number(&f.request["budget"])))
    }),
    ("The budget of {} holds the orders to {} instead of {}.", |f, s| {
        let (wanted, ending) = and_ending(s[2])?;
        let is_unlimited = !f.is_plain || {
            let [with, without] =
                [&f.reply, &f.unlimited].map(|reply| brute_force::cost_of(&f.request, reply));
            (wanted - spent(&f.unlimited)).abs() < 1e-6 && adds(ending, with - without)
        };
        Some(
            is_figure(s[0], number(&f.request["budget"]))
                && is_figure(s[1], spent(&f.reply))
                && is_unlimited,
        )
    }),
    ("One more unit of budget would earn about {}.", |f, s| {
        Some(is_figure(s[0], number(&f.reply["budget"]["marginal_return"])))
    }),
];

fn spent(reply: &Value) -> f64 {
    list(&reply["purchase_orders"]).iter().map(|order| number(&order["value"])).sum()
}

#[test]
fn every_sentence_is_known_and_true() {
    let plain = (0..300).map(|seed| (brute_force::request(seed, false), true));
    let longer = (0..40).map(|seed| (properties::request(seed, 4, 3), false));
    let budgeted = (40..50).map(|seed| {
        (with(properties::request(seed, 4, 3), json!({"suppliers": [], "budget": 900})), false)
    });
    let mut reader = Reader::new(CLAIMS.to_vec());
    for (mut request, is_plain) in plain.chain(longer).chain(budgeted) {
        for item in request["items"].as_array_mut().unwrap() {
            item["explain"] = "summary".into();
        }
        let reply = order(&request);
        let has_budget = request["budget"].is_number();
        let unlimited = if has_budget {
            order(&with(request.clone(), json!({"budget": 1e9})))
        } else {
            Value::Null
        };
        let mut facts = Facts { request, reply: reply.clone(), unlimited, is_plain, index: 0 };
        reader.read(&facts, reply["budget"]["summary"].as_str().unwrap_or_default());
        let joint =
            ["joins_order", "waits_for_order", "fills_minimum", "fills_truck", "cut_by_limit"];
        for (index, result) in list(&reply["results"]).iter().enumerate() {
            facts.index = index;
            for reason in list(&result["explanation"]["reasons"]) {
                // The rest of an item's reasons are those of a single order.
                let is_joint = |sentence: &&str| {
                    joint.iter().any(|code| reason["code"] == *code)
                        || ["the joint order", "Waiving", "would ask"]
                            .iter()
                            .any(|words| sentence.contains(words))
                };
                let sentences = reason["message"].as_str().unwrap().split_inclusive(". ");
                sentences.filter(is_joint).for_each(|sentence| reader.read(&facts, sentence));
            }
        }
        for (index, purchase) in list(&reply["purchase_orders"]).iter().enumerate() {
            facts.index = index;
            reader.read(&facts, purchase["summary"].as_str().unwrap());
            for reason in &list(&purchase["reasons"])[1..] {
                reader.read(&facts, reason["message"].as_str().unwrap());
            }
        }
    }
    reader.finish();
}
