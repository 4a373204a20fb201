//! What must hold of every answer, on seeded random problems.

use rand::RngExt;
use replenish::stop::Stop;
use serde_json::{Value, json};

use crate::problem::Feature::{self, *};
use crate::problem::{Problem, random, some_of};
use crate::{number, quantity, recommend, with};

const ANY: [Feature; 20] = [
    LeadTime,
    Lost,
    Mixed,
    Forbidden,
    Discount,
    Pack,
    SeveralPacks,
    MinOrder,
    MaxOrder,
    PriceBreak,
    Review,
    RandomLeadTime,
    SecondSupplier,
    SlowerSupplier,
    Common,
    MinStock,
    MaxStock,
    SoftMaxStock,
    CycleServiceLevel,
    FillRate,
];

/// Problems with forecasts in turn as laws and as samples, and both ends of the horizon.
fn requests(count: u64, always: &[Feature], sometimes: &[Feature]) -> Vec<(Problem, Value)> {
    let draw = |seed: u64| {
        let random = &mut random(1000 + seed);
        let problem =
            Problem::draw(8, &[always, &some_of(sometimes, 0.2, random)].concat(), random);
        let mut request = problem.request();
        if seed.is_multiple_of(2) {
            request["forecast"] = json!({"samples": problem.samples(100, 1.0, random)});
        }
        if seed % 4 < 2 && problem.discount == 1.0 {
            request["horizon_end"] = "continue".into();
        }
        (problem, request)
    };
    (0..count).map(draw).collect()
}

#[test]
fn an_order_is_made_of_whole_packs_within_its_terms() {
    for (problem, request) in requests(300, &[], &ANY) {
        let reply = recommend(&request);
        let orders = problem.orders(&reply);
        assert_eq!(reply["quantity"], orders.iter().sum::<i64>());
        assert!(!problem.common || orders.contains(&0), "{request}");
        for order in reply["orders"].as_array().unwrap() {
            let supplier =
                &problem.suppliers[order["supplier"].as_str().unwrap().parse::<usize>().unwrap()];
            let (quantity, packs) =
                (order["quantity"].as_i64().unwrap(), order["packs"].as_array().unwrap());
            assert!(quantity > 0 && supplier.accepts(quantity) && supplier.is_open(0), "{request}");
            assert!(
                packs.iter().all(|packs| supplier.packs.contains(&packs["size"].as_i64().unwrap()))
            );
            assert_eq!(
                packs
                    .iter()
                    .map(|packs| number(&packs["size"]) * number(&packs["count"]))
                    .sum::<f64>(),
                quantity as f64
            );
            assert!((number(&order["unit_price"]) - supplier.unit_price(quantity)).abs() < 1e-12);
        }
    }
}

#[test]
fn scaling_all_costs_changes_nothing() {
    for (problem, request) in requests(120, &[], &ANY) {
        for factor in [1e-4, 730.0] {
            let mut scaled = problem.clone();
            for amount in [
                &mut scaled.holding,
                &mut scaled.shortage,
                &mut scaled.backorder,
                &mut scaled.salvage,
            ] {
                *amount *= factor;
            }
            for supplier in &mut scaled.suppliers {
                (supplier.order_cost, supplier.price) =
                    (supplier.order_cost * factor, supplier.price * factor);
                supplier.price_break =
                    supplier.price_break.map(|(from, price)| (from, price * factor));
            }
            let scaled = with(
                &scaled.request(),
                json!({"forecast": request["forecast"], "horizon_end": request["horizon_end"]}),
            );
            assert_eq!(
                problem.orders(&recommend(&scaled)),
                problem.orders(&recommend(&request)),
                "{request}"
            );
        }
    }
}

#[test]
fn the_explanation_never_changes_the_decision() {
    for (_, request) in requests(120, &[], &ANY) {
        let plain = recommend(&request);
        for depth in ["summary", "full"] {
            let mut explained =
                recommend(&with(&request, json!({"explain": depth, "proposed_quantity": 7})));
            assert!(!explained.to_string().contains("null"), "{request}");
            explained.as_object_mut().unwrap().remove("explanation").unwrap();
            assert_eq!(explained, plain, "{request}");
        }
    }
}

/// How many of the problems that order something order again, once that order is open; and of how many.
fn second_orders(requests: Vec<(Problem, Value)>) -> (usize, usize) {
    let orders_again = |(_, mut request): (Problem, Value)| {
        let order = recommend(&request)["orders"].get(0)?.clone();
        let open = json!({"quantity": order["quantity"], "arrives_in": order["arrives_in"]});
        request["stock"]["open_orders"].as_array_mut()?.push(open);
        Some(quantity(&request) > 0.0)
    };
    let outcomes: Vec<_> = requests.into_iter().filter_map(orders_again).collect();
    (outcomes.iter().filter(|&&again| again).count(), outcomes.len())
}

#[test]
fn an_order_fed_back_leaves_nothing_to_order() {
    let terms = [
        Discount,
        Pack,
        SeveralPacks,
        MinOrder,
        PriceBreak,
        Review,
        MinStock,
        MaxStock,
        CycleServiceLevel,
        FillRate,
    ];
    let (again, of) =
        second_orders(requests(300, &[], &[&terms[..], &[LeadTime, Forbidden]].concat()));
    assert!(again == 0 && of > 100, "{again} of {of}");

    // The look-ahead is tuned from the stock it is given, so a near tie can fall the other way.
    let (again, of) = second_orders(requests(600, &[Lost, LeadTime], &terms));
    println!("under the look-ahead, {again} of {of} order again");
    assert!(again * 25 <= of, "{again} of {of}");
}

#[test]
fn one_and_four_threads_give_the_same_bytes() {
    let items: Vec<_> = requests(60, &[], &ANY)
        .into_iter()
        .map(|(_, request)| with(&request, json!({"explain": "full"})))
        .collect();
    let body = json!({"items": items}).to_string();
    let [one, four] = [1, 4].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        serde_json::to_string(
            &pool
                .install(|| replenish::api::orders::batch(body.as_bytes(), &Stop::default()))
                .unwrap(),
        )
        .unwrap()
    });
    assert!(one == four && !one.contains("\"error\""));
}

/// The coarse grid of a large volume must lead to the order that the fine grid of a small one does.
#[test]
fn a_thousand_times_the_volume_is_a_thousand_times_the_order() {
    let random = &mut random(9);
    for _ in 0..40 {
        let problem =
            Problem::draw(6, &some_of(&[LeadTime, MinOrder, Review], 0.4, random), random);
        let samples = problem.samples(7, 1.0, random);
        let at_scale = |scale: f64| {
            let mut scaled = problem.clone();
            scaled.net_stock *= scale;
            scaled.due.iter_mut().for_each(|units| *units *= scale);
            scaled.suppliers[0].order_cost *= scale;
            scaled.suppliers[0].min_order *= scale as i64;
            let samples: Vec<Vec<_>> = samples
                .iter()
                .map(|path| path.iter().map(|units| units * scale).collect())
                .collect();
            with(&scaled.request(), json!({"forecast": {"samples": samples}}))
        };
        let large = at_scale(1000.0);
        let reply = recommend(&with(
            &at_scale(1.0),
            json!({"explain": "summary", "proposed_quantity": (quantity(&large) / 1000.0).round()}),
        ));
        let extra = number(
            &crate::find(&reply["explanation"]["alternatives"], "kind", "proposed").unwrap()["extra_cost"],
        );
        assert!(
            extra < 0.005 * number(&reply["explanation"]["expected_cost"]["total"]),
            "{extra}: {large}"
        );
    }
}

/// Sizes from the smallest to the largest that are allowed, in any mixture.
#[test]
fn extreme_numbers_get_an_answer_or_a_refusal() {
    let random = &mut random(77);
    let mut answered = 0;
    for (_, mut request) in requests(400, &[], &ANY) {
        let mut pick = |choices: &[f64]| choices[random.random_range(0..choices.len())];
        let (money, units) = ([0.0, 1e-300, 1e-9, 0.3, 1e12], [0.0, 1.0, 7.0, 1e5, 1e9]);
        let demand = [0.0, 1e-300, 0.001, 2.5, 3e4, 1e9];
        request["forecast"] = match pick(&[0.0, 1.0, 2.0, 3.0]) as u8 {
            0 => {
                json!({"mean": [pick(&demand), pick(&demand), pick(&demand)], "std_dev": [pick(&demand), pick(&demand), pick(&demand)]})
            }
            1 => {
                json!({"samples": (0..12).map(|_| [pick(&demand), pick(&demand), -pick(&demand)]).collect::<Vec<_>>()})
            }
            2 => {
                json!({"quantiles": {"levels": [0.4, 0.41], "values": vec![[pick(&demand), pick(&demand)]; 3]}, "spread": 10})
            }
            _ => request["forecast"].clone(),
        };
        for (place, choices) in [
            ("/costs/holding", money),
            ("/costs/shortage", money),
            ("/suppliers/0/order_cost", money),
            ("/suppliers/0/unit_price", money),
            ("/stock/on_hand", units),
            ("/stock/backorders", units),
            ("/stock/open_orders/0/quantity", units),
            ("/suppliers/0/min_order", units),
            ("/suppliers/0/max_order", units),
            ("/suppliers/0/pack_sizes/0", units),
            ("/rules/min_stock", units),
            ("/rules/max_stock", units),
        ] {
            let (is_changed, value) = (pick(&[0.0, 0.0, 0.0, 1.0]) > 0.0, pick(&choices));
            request
                .pointer_mut(place)
                .filter(|_| is_changed)
                .into_iter()
                .for_each(|slot| *slot = value.into());
        }
        request["explain"] = "full".into();
        let outcome = std::panic::catch_unwind(|| {
            replenish::api::orders::recommend(request.to_string().as_bytes(), &Stop::default())
        });
        match outcome.unwrap_or_else(|_| panic!("{request}")) {
            Ok(reply) => {
                answered += 1;
                let text = serde_json::to_string(&reply).unwrap();
                assert!(
                    !text.contains("null") && !text.contains("NaN") && !text.contains(" inf"),
                    "{request}\n{text}"
                );
            }
            Err(problem) => assert_eq!(problem.status, 422, "{request}"),
        }
    }
    assert!(answered > 200, "{answered}");
}
