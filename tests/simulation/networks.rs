//! Warehouses and their stores, against a plain simulator and the route that plans them.

use replenish::api::network::network;

use crate::*;

const HOLDING: f64 = 0.05;

fn store(id: &str, lead_time: usize, changes: Value) -> Value {
    let suppliers = [json!({"id": "dc", "lead_time": lead_time})];
    with(item(json!({"id": id, "forecast": {"mean": vec![4; 6]}, "suppliers": suppliers})), changes)
}

fn warehouse(on_hand: f64, lead_time: usize, changes: Value) -> Value {
    let terms = json!({
        "id": "dc", "stock": {"on_hand": on_hand}, "costs": {"holding": HOLDING},
        "suppliers": [{"id": "factory", "lead_time": lead_time, "unit_price": 2}]
    });
    with(terms, changes)
}

fn request(warehouse: Value, stores: Vec<Value>, policies: Value) -> Value {
    json!({"networks": [{"id": "tea", "warehouse": warehouse, "stores": stores}], "policies": policies})
}

/// A place of the plain simulator.
struct Place {
    on_hand: f64,
    lead_time: usize,
    /// By period of arrival.
    due: Vec<f64>,
    cost: f64,
}

impl Place {
    fn new(on_hand: f64, lead_time: usize) -> Self {
        Self { on_hand, lead_time, due: vec![0.0; 99], cost: 0.0 }
    }

    fn position(&self) -> f64 {
        self.on_hand + self.due.iter().sum::<f64>()
    }

    fn receive(&mut self, now: usize) {
        self.on_hand += std::mem::take(&mut self.due[now]);
    }

    fn order(&mut self, now: usize, quantity: f64) {
        self.due[now + self.lead_time] += quantity;
        self.receive(now);
    }

    fn sell(&mut self, demand: f64) {
        let sold = demand.min(self.on_hand);
        self.on_hand -= sold;
        self.cost += 0.2 * self.on_hand + 3.0 * (demand - sold);
    }

    /// Before the deliveries of period `now`.
    fn stock(&self, now: usize) -> Value {
        let due = self.due[now..].iter().enumerate().filter(|(_, quantity)| **quantity > 0.0);
        let orders = due.map(|(wait, quantity)| json!({"quantity": quantity, "arrives_in": wait}));
        json!({"on_hand": self.on_hand, "open_orders": orders.collect::<Vec<_>>()})
    }
}

/// In proportion, and then a unit each to those with the smallest share, who take turns if equal.
fn rationed(wishes: &[f64], stock: f64, now: usize) -> Vec<f64> {
    let total: f64 = wishes.iter().sum();
    if total <= stock {
        return wishes.to_vec();
    }
    let mut given: Vec<_> = wishes.iter().map(|wish| (wish * stock / total).floor()).collect();
    let asking: Vec<_> = (0..wishes.len()).filter(|&k| wishes[k] > 0.0).collect();
    let mut queue: Vec<_> = (0..asking.len()).map(|k| asking[(k + now) % asking.len()]).collect();
    queue.sort_by(|&a, &b| (given[a] / wishes[a]).total_cmp(&(given[b] / wishes[b])));
    let left = stock - given.iter().sum::<f64>();
    queue.into_iter().take(left as usize).for_each(|k| given[k] += 1.0);
    given
}

#[test]
fn places_that_follow_simple_rules_match_a_plain_simulator() {
    let mut all_refused = 0.0;
    for seed in 0..60 {
        let (random, has_customers) = (&mut random(seed), seed % 3 == 0);
        let demands: Vec<_> = (0..4).map(|_| poisson_path(4.0, 30, random)).collect();
        let mut dc = Place::new(20.0, random.random_range(0..4));
        let mut places: Vec<_> =
            (0..3).map(|_| Place::new(10.0, random.random_range(0..3))).collect();
        let cover = f64::from(random.random_range(1..5));
        let own = json!({
            "demand": demands[3], "forecast": {"mean": vec![4; 6]}, "unmet_demand": "lost",
            "costs": {"holding": 0.2, "shortage": 3}
        });
        let own = if has_customers { own } else { json!({"costs": {"holding": 0.2}}) };
        let settings = json!({"policy_settings": [{"policy": "p", "cover": cover}]});
        let stores = (0..3)
            .map(|k| store(["a", "b", "c"][k], places[k].lead_time, json!({"demand": demands[k]})));
        let policies = json!([{"name": "p", "type": "days_of_cover", "cover": 3}]);
        let reply = simulate(&request(
            warehouse(20.0, dc.lead_time, with(own, settings)),
            stores.collect(),
            policies,
        ));
        let run = &reply["policies"][0];
        let level = cover * if has_customers { 16.0 } else { 12.0 };
        for now in 0..30 {
            places.iter_mut().chain([&mut dc]).for_each(|place| place.receive(now));
            let wishes: Vec<_> =
                places.iter().map(|own| (12.0 - own.position()).max(0.0)).collect();
            let asked: f64 = wishes.iter().sum();
            dc.order(now, (level + asked - dc.position()).max(0.0));
            let given = rationed(&wishes, dc.on_hand, now);
            let shipped: f64 = given.iter().sum();
            dc.on_hand -= shipped;
            dc.sell(if has_customers { demands[3][now] } else { 0.0 });
            for ((place, given), demand) in places.iter_mut().zip(given).zip(&demands) {
                place.order(now, given);
                place.sell(demand[now]);
            }
            assert_close(&run["periods"][now]["shipped"], shipped);
            assert_close(&run["periods"][now]["not_shipped"], asked - shipped);
            all_refused += asked - shipped;
        }
        for (found, place) in
            run["items"].as_array().unwrap().iter().zip([&dc].into_iter().chain(&places))
        {
            assert_close(&found["costs"]["total"], place.cost);
        }
        assert_close(
            &run["costs"]["total"],
            dc.cost + places.iter().map(|own| own.cost).sum::<f64>(),
        );
    }
    assert!(all_refused > 1000.0, "{all_refused}");
}

#[test]
fn the_network_policy_orders_what_the_route_would() {
    let demands = [7, 8].map(|seed| poisson_path(5.0, 5, &mut random(seed)));
    let (mut dc, mut places) = (Place::new(6.0, 2), [Place::new(10.0, 0), Place::new(10.0, 1)]);
    let stores = |places: &[Place; 2], of: &dyn Fn(usize) -> Value| {
        vec![store("a", places[0].lead_time, of(0)), store("b", places[1].lead_time, of(1))]
    };
    let simulated = stores(&places, &|k| json!({"demand": demands[k]}));
    let reply = simulate(&request(
        warehouse(6.0, 2, json!({})),
        simulated,
        json!([{"name": "p", "type": "network"}]),
    ));
    let run = &reply["policies"][0];
    for now in 0..5 {
        let item = json!({
            "warehouse": warehouse(0.0, 2, json!({"stock": dc.stock(now)})),
            "stores": stores(&places, &|k| json!({"stock": places[k].stock(now)}))
        });
        let plan = call(network, &json!({"items": [item]}))["results"][0].take();
        let given = [0, 1].map(|k| number(&plan["stores"][k]["quantity"]));
        dc.order(now, number(&plan["warehouse"]["quantity"]));
        dc.on_hand -= given[0] + given[1];
        for ((place, given), demand) in places.iter_mut().zip(given).zip(&demands) {
            place.order(now, given);
            place.sell(demand[now]);
        }
        let period = &run["periods"][now];
        assert_close(&period["shipped"], given[0] + given[1]);
        assert_close(
            &period["ordered"],
            number(&plan["warehouse"]["quantity"]) + given[0] + given[1],
        );
        assert_close(&period["on_hand"], dc.on_hand + places[0].on_hand + places[1].on_hand);
        assert_close(&period["not_shipped"], 0.0);
    }
}

#[test]
fn no_unit_is_made_or_lost_and_packs_stay_whole() {
    let packs = json!([{"id": "dc", "lead_time_probabilities": [0.5, 0.5], "pack_sizes": [3], "review_period": 2}]);
    for end in ["continue", "stop"] {
        let forecast = json!({"mean": vec![4; 6], "std_dev": vec![2; 6]});
        let common = json!({"horizon_end": end, "quantity_step": 0.5, "forecast": forecast});
        let stores = [
            json!({"suppliers": packs, "unmet_demand": "backordered"}),
            json!({"suppliers": packs, "shelf_life": {"periods": 2}, "costs": {"holding": 0.2, "shortage": 3, "disposal": 1}}),
        ];
        let stores = ["a", "b"]
            .into_iter()
            .zip(stores)
            .map(|(id, own)| store(id, 0, with(own, common.clone())));
        let policies = json!([
            {"name": "a", "type": "network"}, {"name": "b", "type": "engine"},
            {"name": "c", "type": "order_up_to", "level": 16}
        ]);
        let all = request(warehouse(7.0, 3, json!({})), stores.collect(), policies);
        let reply = simulate(&with(all, json!({"replications": 1})));
        for run in reply["policies"].as_array().unwrap() {
            let mut stock = 27.0;
            for period in run["periods"].as_array().unwrap() {
                let of = |field: &str| number(&period[field]);
                stock += of("received") - of("shipped") - of("sales") - of("waste");
                assert!((stock - of("on_hand")).abs() < 1e-6, "{period}");
                assert_eq!(of("shipped") % 3.0, 0.0, "{period}");
            }
            assert!(series(run, "shipped").iter().sum::<f64>() >= 6.0, "{run}");
        }
    }
}

#[test]
fn a_warehouse_that_plans_alone_keeps_its_service_level() {
    let stores = ["a", "b", "c"]
        .map(|id| store(id, 1, json!({"unmet_demand": "backordered", "method": "dp"})));
    let policy = |level: f64| json!({"name": level.to_string(), "type": "engine", "warehouse_service_level": level});
    let all =
        request(warehouse(30.0, 2, json!({})), stores.to_vec(), json!([policy(0.6), policy(0.95)]));
    let reply = simulate(&with(all, json!({"periods": 150, "replications": 1})));
    for (run, level) in reply["policies"].as_array().unwrap().iter().zip([0.6, 0.95]) {
        let in_full = series(run, "not_shipped").iter().filter(|&&units| units == 0.0).count();
        assert!(
            (in_full as f64 / 150.0 - level).abs() < 0.3 * (1.1 - level),
            "{in_full} at {level}"
        );
    }
}

#[test]
fn totals_count_each_customer_and_each_sale_once() {
    let selling = |demand: [u32; 2]| json!({"demand": demand, "stock": {"on_hand": 0}, "accounting": {"selling_price": 5}});
    let product = |id: &str| {
        let stores = [store("a", 0, selling([4, 9])), store("b", 0, selling([2, 3]))];
        let own = json!({"policy_settings": [{"policy": "p", "level": 0}]});
        json!({"id": id, "warehouse": warehouse(30.0, 1, own), "stores": stores})
    };
    let reply = simulate(&json!({
        "items": [item(with(selling([0, 0]), json!({"id": "salt", "suppliers": [{"id": "s", "unit_price": 2}]})))],
        "networks": [product("tea"), product("rice")], "cover_targets": {"target": 2, "slow": 9},
        "policies": [{"name": "p", "type": "order_up_to", "level": 6}]
    }));
    let (run, value) =
        (&reply["policies"][0], |kpis: &Value, name: &str| kpis[name]["value"].clone());
    let ids = |list: &str| {
        run[list]
            .as_array()
            .unwrap()
            .iter()
            .map(|part| part["id"].as_str().unwrap())
            .collect::<Vec<_>>()
    };
    assert_eq!(ids("items"), ["salt", "tea/dc", "tea/a", "tea/b", "rice/dc", "rice/a", "rice/b"]);
    assert_eq!((ids("groups"), codes(&reply)), (vec!["dc", "a", "b"], vec![]));
    assert_close(&value(&run["kpis"], "beta_service_level"), 15.0 / 18.0);
    assert_close(&value(&run["kpis"], "alpha_service_level"), 8.0 / 10.0);
    assert_close(&value(&run["kpis"], "availability"), 1.0);
    assert_close(&run["kpis"]["profit_parts"]["revenue"], 5.0 * 30.0);
    assert_close(&run["kpis"]["profit_parts"]["cost_of_goods"], 2.0 * 30.0);
    // Each warehouse ships 12 and then 6, and closes with 18 and 12: at most two periods' demand.
    let dc = &run["groups"][0]["kpis"];
    assert_close(&value(dc, "inventory_turnover"), 18.0 / 15.0);
    assert_close(&value(dc, "inventory_quality_ratio"), 1.0);
    assert_eq!(
        dc["left_out"][1],
        json!({"kpi": "beta_service_level", "reason": "it has no customers of its own"})
    );
}

#[test]
fn stores_with_shared_paths_meet_the_same_future() {
    let own = json!({"forecast": {"samples": [[0, 0], [10, 10]]}});
    let stores = vec![store("a", 0, own.clone()), store("b", 0, own)];
    let mut all = request(
        warehouse(0.0, 1, json!({})),
        stores,
        json!([{"name": "p", "type": "order_up_to", "level": 0}]),
    );
    let costs =
        |all: &Value| [1, 2].map(|k| simulate(all)["policies"][0]["items"][k]["total_cost"].take());
    let [a, b] = costs(&all);
    assert_ne!(a, b);
    all["networks"][0]["shared_paths"] = json!(true);
    let [a, b] = costs(&all);
    assert_eq!(a, b);
}

#[test]
fn a_fault_points_at_its_place() {
    let stores = ["a", "b"].map(|id| store(id, 1, json!({}))).to_vec();
    let good =
        request(warehouse(9.0, 1, json!({})), stores, json!([{"name": "p", "type": "network"}]));
    for (holder, field, value, pointer) in [
        ("/networks/0/stores/1/costs", "holding", json!(-1), ""),
        ("/networks/0/stores/1", "id", json!("a"), ""),
        ("/networks/0/stores/1", "id", json!("dc"), ""),
        ("/networks/0/stores/1", "quantity_step", json!(2), ""),
        ("/networks/0/stores/1", "method", json!("rdp"), ""),
        ("/networks/0/warehouse", "shelf_life", json!({"periods": 3}), ""),
        ("/networks/0/warehouse", "demand", json!(vec![1; 6]), "/networks/0/warehouse/forecast"),
        ("/networks/0/warehouse", "stok", json!(1), ""),
        ("/networks/0", "stores", json!([]), ""),
        ("/networks/0", "stores", json!(vec![item(json!({})); 5000]), ""),
        ("/policies/0", "type", json!("joint"), ""),
        ("/policies/0", "method", json!("rdp"), ""),
        ("/policies/0", "warehouse_service_level", json!(0.9), ""),
        ("", "suppliers", json!([{"id": "factory"}]), "/networks"),
        ("", "networks", json!([]), "/items"),
        ("", "replications", json!(100_000), ""),
    ] {
        let mut bad = good.clone();
        bad.pointer_mut(holder).unwrap()[field] = value;
        let errors = refusal(simulations::simulate, &bad)["errors"].take();
        let expected =
            if pointer.is_empty() { format!("{holder}/{field}") } else { pointer.into() };
        assert_eq!((&errors[0]["pointer"], errors.get(1)), (&json!(expected), None), "{errors}");
    }
}

#[test]
fn the_example_gives_one_reply_on_any_number_of_threads() {
    let example =
        serde_json::from_str(include_str!("../../examples/simulation-network.json")).unwrap();
    let short = with(example, json!({"periods": 3, "warm_up": 0, "replications": 2}));
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| simulate(&short))
    });
    assert_eq!((&one, codes(&one)), (&three, vec![]));
}
