//! Every sentence about an order, on random requests. A new sentence fails until it has a claim here.

mod choice;
mod facts;
mod stock;

use rand::RngExt;
use serde_json::{Value, json};

use crate::claims::Reader;
use crate::problem::Feature::*;
use crate::problem::{Problem, Supplier, random, some_of};
use crate::{number, recommend, with};
use facts::Facts;

const CASES: u64 = 1200;

/// An ordinary item, or one of the odd kinds that have sentences of their own.
fn draw(seed: u64) -> Facts {
    let (random, kind) = (&mut random(seed), seed % 20);
    let terms = [
        LeadTime,
        LeadTime,
        Lost,
        Mixed,
        Pack,
        SeveralPacks,
        MinOrder,
        MaxOrder,
        PriceBreak,
        Review,
    ];
    let others =
        [RandomLeadTime, SecondSupplier, SlowerSupplier, SlowerSupplier, Common, Forbidden];
    let rules = [MinStock, MaxStock, SoftMaxStock, CycleServiceLevel, FillRate];
    let mut features = some_of(&terms, 0.25, random);
    features.extend(some_of(&others, 0.12, random));
    features.extend(some_of(&rules, if seed.is_multiple_of(3) { 0.35 } else { 0.0 }, random));
    match kind {
        0 => features.retain(|feature| [LeadTime, Review].contains(feature)),
        1 => features = vec![Lost, SlowerSupplier, FillRate],
        2 => features = vec![Lost, SlowerSupplier, Review],
        3 => features.retain(|feature| terms.contains(feature)),
        _ => {}
    }
    let mut problem = Problem::draw(8, &features, random);
    let mut samples = problem.samples([1, 3, 40, 40][random.random_range(0..4)], 1.0, random);
    let mut changes = json!({"explain": "summary"});
    let mut each = |change: &mut dyn FnMut(usize, usize, f64) -> f64| {
        for (index, path) in samples.iter_mut().enumerate() {
            (0..8).for_each(|period| path[period] = change(index, period, path[period]));
        }
    };
    match kind {
        0 => changes["method"] = ["oh-ieca", "rdp", "eca", "rca"][seed as usize / 20 % 4].into(),
        1 => problem.suppliers[0].price += 3.0,
        2 => {
            problem.suppliers[0].price += 12.0;
            problem.suppliers[0].review = (1, seed as usize / 20 % 2);
            problem.suppliers[1].review = (1, 0);
            problem.suppliers[1].lead_times = vec![0.0, 0.0, 0.0, 1.0];
        }
        3 => changes["rules"] = json!({"average_fill_rate": 0.97}),
        4 => each(&mut |_, _, units| units * 15.0 + f64::from(random.random_range(0..15))),
        5 => {
            each(&mut |path, _, units| if path % 2 == 0 { 6.0 + units } else { units });
            (problem.suppliers[0].order_cost, problem.holding) = (8.0, 0.1);
        }
        6 => {
            each(&mut |_, _, units| if random.random_bool(0.03) { units } else { 0.0 });
            problem.suppliers.iter_mut().for_each(|supplier| supplier.price_break = None);
            (problem.holding, problem.salvage) = (0.002, problem.base_price() - 0.001);
        }
        7 => each(&mut |_, period, units| if period < 4 || seed % 40 == 7 { 0.0 } else { units }),
        8 => problem.net_stock = 90.0,
        9 => (problem.suppliers[0].min_order, problem.suppliers[0].max_order) = (60, None),
        10 => {
            let twin = problem.suppliers[0].clone();
            problem.suppliers.truncate(1);
            problem.suppliers.push(Supplier { price: twin.price + 4.0, price_break: None, ..twin });
            problem.suppliers[1].lead_times.insert(0, 0.0);
        }
        11 => changes["method"] = "dp".into(),
        12 => changes["proposed_quantity"] = random.random_range(0..8).into(),
        13 if problem.suppliers.len() == 1 => problem.suppliers[0].review = (1, 99),
        _ => {}
    }
    if seed == 0 {
        // Lots of 4 and of 6 cost the same here, and the two methods choose differently.
        let terms = Supplier {
            lead_times: vec![1.0],
            order_cost: 8.0,
            review: (1, 0),
            ..problem.suppliers[0].clone()
        };
        (problem.suppliers, samples) = (vec![terms], vec![vec![2.0; 8]]);
        (problem.net_stock, problem.due, problem.holding) = (0.0, vec![0.0; 8], 1.0);
        (problem.shortage, problem.backorder) = (9.0, 9.0);
    }
    if kind != 0 && kind != 13 && random.random_bool(0.5) {
        changes["horizon_end"] = "continue".into();
    }
    if random.random_bool(0.3) {
        changes["calendar"] = json!({"start": "2027-02-15", "period": "week"});
    }
    changes["forecast"] = json!({"samples": samples});
    let mut request = with(&problem.request(), changes);
    if problem.suppliers[0].review.1 == 99 {
        let never = json!({"order_periods": [], "review_period": null, "next_review_in": null});
        request["suppliers"][0] = with(&request["suppliers"][0], never);
    }
    let weight = 1.0 / samples.len() as f64;
    let paths = samples.iter().map(|path| (weight, path.repeat(4))).collect();
    let reply = recommend(&request);
    Facts { reply, problem, request, paths, reason: Value::Null, asked: Default::default() }
}

#[test]
fn every_sentence_is_known_and_true() {
    let mut reader = Reader::new([stock::CLAIMS, choice::CLAIMS].concat());
    for seed in 0..CASES {
        let mut facts = draw(seed);
        let reply = facts.reply.clone();
        let explanation = &reply["explanation"];
        reader.read(&facts, explanation["summary"].as_str().unwrap());
        let is_about_order = |warning: &&Value| {
            ["rules_conflict", "beyond_forecast"].iter().any(|code| warning["code"] == *code)
        };
        let warnings = reply["warnings"].as_array().unwrap().iter().filter(is_about_order);
        for reason in explanation["reasons"].as_array().unwrap().iter().chain(warnings) {
            facts.reason = reason.clone();
            reader.read(&facts, reason["message"].as_str().unwrap());
        }
    }
    reader.finish();
}

#[test]
fn the_calculation_adds_up_and_no_open_order_goes_untold() {
    for facts in (0..300).map(draw) {
        let part = |name: &str| number(facts.field(&format!("/calculation/{name}")));
        let need = part("demand") + part("buffer") + part("backorders")
            - (part("on_hand") + part("on_order") + part("lost_before_delivery"));
        assert!((need - part("need")).abs() < 1e-5, "{facts}");
        assert_eq!(part("need") + part("adjustment"), facts.total(), "{facts}");
        assert_eq!(facts.field("/calculation/decided_by").is_null(), part("adjustment") == 0.0);
        let first = facts.field("/reasons/0");
        let tells_late = first["message"].as_str().unwrap().contains("come after that");
        let has_late = facts.problem.due.iter().sum::<f64>() > part("on_order");
        assert!(tells_late == has_late || first["code"] == "no_demand", "{facts}");
    }
}

/// Terms act together, so now and then the named one neither moves the order by itself nor is missed.
#[test]
fn the_named_term_nearly_always_changes_the_order() {
    let (mut named, mut idle) = (0, 0);
    for facts in (0..300).map(draw) {
        let term = match facts.field("/calculation/decided_by").as_str() {
            None | Some("several_terms" | "method") => continue,
            Some("price_break") => "price_breaks",
            Some(term) => term,
        };
        let mut suppliers = facts.request["suppliers"].clone();
        suppliers.as_array_mut().unwrap().iter_mut().for_each(|one| one[term] = Value::Null);
        let is_idle = facts.ask_without_terms(term)["quantity"]
            == *facts.field("/calculation/need")
            && facts.ask(json!({"suppliers": suppliers}))["quantity"] == facts.reply["quantity"];
        (named, idle) = (named + 1, idle + i32::from(is_idle));
    }
    assert!(named > 60 && idle * 15 < named, "{idle} of {named}");
}

#[test]
fn attention_follows_the_reasons_and_warnings() {
    let mut seen = std::collections::BTreeSet::new();
    for facts in (0..300).map(draw) {
        let has = |list: &Value, code: &str| crate::find(list, "code", code).is_some();
        let flags = [
            ("stockout_before_delivery", has(facts.field("/reasons"), "early_stockout")),
            ("expedite", has(facts.field("/reasons"), "expedite")),
            ("rules_conflict", has(&facts.reply["warnings"], "rules_conflict")),
            ("overstock", has(facts.field("/reasons"), "overstock")),
        ];
        let raised: Vec<_> =
            flags.iter().filter(|(_, is_raised)| *is_raised).map(|flag| flag.0).collect();
        assert_eq!(*facts.field("/attention"), json!(raised), "{facts}");
        seen.extend(raised);
    }
    assert_eq!(seen.len(), 4);
}
