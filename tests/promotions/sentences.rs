//! Every sentence about a solved promotion, against the checker and brute force.

use serde_json::{Value, json};

use crate::brute_force::{best, outcomes, tiny};
use crate::checker::{Outcome, plan_outcome, scenarios, store_outcome};
use crate::claims::{Claim, Reader, holes};
use crate::{is_close, list, number, optimize, with};

struct Facts {
    request: Value,
    reply: Value,
    /// The store and the item that are being read about.
    place: (usize, String),
}

impl std::fmt::Display for Facts {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "at {:?} of {}", self.place, self.request)
    }
}

fn is_rounded(text: &str, value: f64) -> bool {
    text.parse::<f64>().is_ok_and(|read| (read - value).abs() < 0.0051)
}

impl Facts {
    fn row(&self, item: &str) -> &Value {
        let rows = list(&self.request["stores"][self.place.0]["demand"]);
        rows.iter().find(|row| row["item"] == item).unwrap_or(&Value::Null)
    }

    fn mean(&self, row: &Value) -> f64 {
        scenarios(&self.request, row).iter().map(|(demand, chance)| demand * chance).sum()
    }

    fn contents(&self, pack: &Value, item: &str) -> f64 {
        let pack = list(&self.request["packs"]).iter().find(|known| known["id"] == *pack);
        pack.and_then(|pack| pack["contents"][item].as_f64()).unwrap_or(0.0)
    }

    fn packs(&self) -> &[Value] {
        list(&self.reply["stores"][self.place.0]["packs"])
    }

    /// An item of the store if it gets these units.
    fn given(&self, item: &str, units: f64) -> Outcome {
        let packs = json!({"packs": [{"contents": {item: 1}}], "objective": "leftover"});
        let row =
            if self.row(item).is_null() { json!({"item": item}) } else { self.row(item).clone() };
        store_outcome(&with(&self.request, packs), &json!({"demand": [row]}), &[units])
    }

    /// An item of the store as planned, and with one of this pack fewer.
    fn with_and_without(&self, item: &str, pack: &str) -> [Outcome; 2] {
        let units = |line: &Value| number(&line["count"]) * self.contents(&line["pack"], item);
        let units: f64 = self.packs().iter().map(units).sum();
        [units, units - self.contents(&pack.into(), item)].map(|units| self.given(item, units))
    }

    /// The fewest units that meet the target of the item that is being read about.
    fn need(&self) -> f64 {
        (0..99)
            .map(f64::from)
            .find(|&units| self.given(&self.place.1, units).broken_rules == 0)
            .unwrap()
    }
}

const CLAIMS: &[Claim<Facts>] = &[
    ("The plan buys {} unit{} in {} pack{}.", |f, s| {
        let each = |line: &Value| {
            ["a", "b", "c"].map(|item| f.contents(&line["pack"], item)).iter().sum::<f64>()
        };
        let units: f64 = list(&f.reply["purchase_order"])
            .iter()
            .map(|line| number(&line["count"]) * each(line))
            .sum();
        let is_priced =
            s[3].split_once(" for ").is_none_or(|(_, value)| is_rounded(value, 2.5 * units));
        Some(
            is_rounded(s[0], units)
                && is_rounded(s[2], plan_outcome(&f.request, &f.reply).packs)
                && is_priced,
        )
    }),
    ("Expect {} unit{} left over and {} in lost sales, a fill rate of {}%.", |f, s| {
        let plan = plan_outcome(&f.request, &f.reply);
        let rows = list(&f.request["stores"]).iter().flat_map(|store| list(&store["demand"]));
        let demand: f64 = rows.map(|row| f.mean(row)).sum();
        let understated =
            100.0 * (1.0 - plan.lost_sales / demand.max(1e-9)) - s[3].parse::<f64>().ok()?;
        Some(
            is_rounded(s[0], plan.leftover)
                && is_rounded(s[2], plan.lost_sales)
                && (-1e-6..0.1001).contains(&understated),
        )
    }),
    ("The expected cost is {}: {} in lost margin, {} on leftover.", |f, s| {
        let cost = plan_outcome(&with(&f.request, json!({"objective": "cost"})), &f.reply).value;
        Some(
            is_rounded(s[0], cost)
                && (s[1].parse::<f64>().ok()? + s[2].parse::<f64>().ok()? - cost).abs() < 0.011,
        )
    }),
    ("Pack {} causes the most leftover: {}.", |f, s| {
        let packs = list(&f.reply["explanation"]["leftover_by_pack"]);
        let most = packs.iter().map(|pack| number(&pack["leftover"])).fold(0.0, f64::max);
        Some(packs[0]["pack"] == s[0] && is_rounded(s[1], most))
    }),
    ("No plan within the rules has {}.", |f, s| {
        let objective = match s[0] {
            "less leftover" => "leftover",
            "fewer lost sales" => "lost_sales",
            "a lower expected cost" => "cost",
            _ => return None,
        };
        let request = with(&f.request, json!({"objective": objective}));
        Some(is_close(
            best(&outcomes(&request), f64::MAX)?.0,
            plan_outcome(&request, &f.reply).value,
        ))
    }),
    ("The stock on hand, {}, already exceeds mean demand.", |f, s| {
        let row = f.row(&f.place.1);
        Some(is_rounded(s[0], row["on_hand"].as_f64()?) && row["on_hand"].as_f64()? > f.mean(row))
    }),
    ("Its target takes a stock of {}, more than its mean demand.", |f, s| {
        let row = f.row(&f.place.1);
        let stock = row["on_hand"].as_f64().unwrap_or(0.0) + f.need();
        Some(is_rounded(s[0], stock) && stock > f.mean(row))
    }),
    ("Pack {} brings {} unit{}; with one pack fewer, {}.", |f, s| {
        let line = f.packs().iter().find(|line| line["pack"] == s[0])?;
        let misses = |item: &str| f.with_and_without(item, s[0])[1].broken_rules > 0;
        let effect =
            if let Some(need) = s[3].strip_prefix("it would be under its minimum order of ") {
                is_rounded(need, f.need()) && misses(&f.place.1)
            } else if let Some(item) = s[3].strip_suffix(" would miss its target") {
                misses(item)
            } else {
                let parts = holes("{} would lose {} more in sales", s[3])?;
                let [with, without] = f.with_and_without(parts[0], s[0]);
                is_rounded(parts[1], without.lost_sales - with.lost_sales)
            };
        Some(
            effect
                && is_rounded(s[1], number(&line["count"]) * f.contents(&line["pack"], &f.place.1)),
        )
    }),
];

#[test]
fn every_sentence_is_known_and_true() {
    let mut reader = Reader::new(CLAIMS.to_vec());
    for (seed, objective) in (0..240).zip(["leftover", "lost_sales", "cost"].into_iter().cycle()) {
        let request = with(&tiny(seed), json!({"objective": objective}));
        let reply = optimize(&request);
        if reply["status"] != "optimal" {
            continue;
        }
        let mut facts = Facts { request, reply: reply.clone(), place: (0, String::new()) };
        reader.read(&facts, reply["explanation"]["summary"].as_str().unwrap());
        for (store, plan) in list(&reply["stores"]).iter().enumerate() {
            for item in list(&plan["items"]) {
                facts.place = (store, item["item"].as_str().unwrap().into());
                reader.read(&facts, item["overstock"]["message"].as_str().unwrap_or_default());
            }
        }
    }
    reader.finish();
}
