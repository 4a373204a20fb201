//! Stock that expires, against a plain simulator of single units.

use crate::*;

/// A shelf on which each unit is its last period of sale.
#[derive(Clone, Debug)]
struct Case {
    demand: Vec<f64>,
    life: usize,
    /// The life of the supplier's deliveries.
    delivered_life: usize,
    lead_time: usize,
    newest_first_share: f64,
    waits: bool,
    lots: Vec<usize>,
}

#[derive(Default)]
struct Day {
    /// The periods that each unit sold had left.
    sold: Vec<usize>,
    received: usize,
    wasted: usize,
    lost: usize,
    shelf: Vec<usize>,
    owed: usize,
    /// As (arrival, last period of sale, units).
    coming: Vec<(usize, usize, usize)>,
}

const PRICE: f64 = 2.0;
const DISPOSAL: f64 = 0.5;

impl Case {
    fn random(periods: usize, random: &mut Pcg64) -> Self {
        let life = random.random_range(1..6);
        Self {
            demand: poisson_path(4.0, periods, random),
            life,
            delivered_life: [life, random.random_range(1..14)][random.random_range(0..2)],
            lead_time: random.random_range(0..3),
            newest_first_share: f64::from(random.random::<bool>()),
            waits: random.random(),
            lots: (0..random.random_range(0..12)).map(|_| random.random_range(0..7)).collect(),
        }
    }

    /// Period 0, before its deliveries. The first open order has the item's life.
    fn start(&self) -> Day {
        let coming = vec![(1, self.life, 3), (2, 3, 4)];
        Day {
            shelf: self.lots.clone(),
            owed: 2 * usize::from(self.waits),
            coming,
            ..Day::default()
        }
    }

    /// The order request of period `now`, which opens with the close of `before`.
    fn request(&self, now: usize, before: &Day) -> Value {
        let lot = |last: &usize| json!({"quantity": 1, "expires_in": last - now});
        let open_order = |&(arrival, last, units): &(usize, usize, usize)| {
            let order = json!({"quantity": units, "arrives_in": arrival - now});
            let is_usual = last + 1 == arrival + self.life;
            if is_usual { order } else { with(order, json!({"expires_in": last - now})) }
        };
        let mut supplier = json!({"id": "s", "lead_time": self.lead_time, "unit_price": PRICE});
        if self.delivered_life != self.life {
            supplier["shelf_life"] = json!({"periods": self.delivered_life});
        }
        json!({
            "forecast": {"mean": vec![4; 8]}, "suppliers": [supplier],
            "shelf_life": {"periods": self.life, "newest_first_share": self.newest_first_share},
            "stock": {
                "on_hand": before.shelf.len(), "backorders": before.owed,
                "lots": before.shelf.iter().map(lot).collect::<Vec<_>>(),
                "open_orders": before.coming.iter().map(open_order).collect::<Vec<_>>()
            },
            "costs": {"holding": 0.1, "shortage": 3, "disposal": DISPOSAL},
            "unmet_demand": if self.waits { "backordered" } else { "lost" }
        })
    }

    fn simulated(&self, policy: Value, changes: Value) -> Value {
        let what_happens = json!({"demand": self.demand, "accounting": {"selling_price": 5}});
        let item = with(self.request(0, &self.start()), what_happens);
        let request = json!({"items": [item], "policies": [with(json!({"name": "p"}), policy)]});
        simulate(&with(request, changes))["policies"][0].take()
    }

    /// `order` gives a period's order from the close of the period before.
    fn play(&self, random: &mut Pcg64, order: impl Fn(usize, &Day) -> usize) -> Vec<Day> {
        let mut days = vec![self.start()];
        for (now, &demand) in self.demand.iter().enumerate() {
            let before = &days[now];
            let (shelf, coming) = (before.shelf.clone(), before.coming.clone());
            let mut day = Day { shelf, coming, owed: before.owed, ..Day::default() };
            // Those who wait get the oldest of what has come when the order is placed.
            day.coming.sort_by_key(|due| due.1);
            let arrival = now + self.lead_time;
            day.coming.push((arrival, arrival + self.delivered_life - 1, order(now, before)));
            day.serve_those_waiting(now);
            for (_, last, units) in
                day.coming.extract_if(.., |due| due.0 == now).collect::<Vec<_>>()
            {
                day.shelf.extend(vec![last; units]);
                day.received += units;
                day.serve_those_waiting(now);
            }
            for _ in 0..demand as usize {
                match day.sell(now, random.random_bool(self.newest_first_share)) {
                    true => {}
                    false if self.waits => day.owed += 1,
                    false => day.lost += 1,
                }
            }
            day.wasted = day.shelf.extract_if(.., |last| *last == now).count();
            day.coming.retain(|due| due.2 > 0);
            days.push(day);
        }
        days.split_off(1)
    }
}

impl Day {
    fn sell(&mut self, now: usize, newest: bool) -> bool {
        self.shelf.sort_unstable();
        let place = self.shelf.len().checked_sub(1).map(|last| if newest { last } else { 0 });
        self.sold.extend(place.map(|place| self.shelf.remove(place) - now));
        place.is_some()
    }

    fn serve_those_waiting(&mut self, now: usize) {
        while self.owed > 0 && self.sell(now, false) {
            self.owed -= 1;
        }
    }

    fn up_to(&self, level: usize) -> usize {
        let coming: usize = self.coming.iter().map(|due| due.2).sum();
        (level + self.owed).saturating_sub(self.shelf.len() + coming)
    }
}

fn total(days: &[Day], figure: impl Fn(&Day) -> usize) -> f64 {
    days.iter().map(figure).sum::<usize>() as f64
}

#[test]
fn the_books_agree_with_single_units() {
    let mut all_waste = 0.0;
    for seed in 0..150 {
        let random = &mut random(seed);
        let (case, level) = (Case::random(40, random), random.random_range(6..30));
        let run = case.simulated(
            json!({"type": "order_up_to", "level": level}),
            json!({"warm_up": seed % 3}),
        );
        let days = case.play(random, |_, before| before.up_to(level));
        for (found, day) in run["periods"].as_array().unwrap().iter().zip(&days) {
            let (wasted, held) = (day.wasted as f64, day.shelf.len() as f64);
            assert_close(&found["waste"], wasted);
            assert_close(&found["on_hand"], held);
            assert_close(&found["sales"], day.sold.len() as f64);
            assert_close(&found["costs"]["waste"], (PRICE + DISPOSAL) * wasted);
            let short = (day.lost + day.owed) as f64;
            assert_close(&found["costs"]["total"], 0.1 * held + 3.0 * short + 2.5 * wasted);
        }
        let (kpis, days) = (&run["kpis"], &days[seed as usize % 3..]);
        let wasted = total(days, |day| day.wasted);
        assert_close(&kpis["waste"]["value"], wasted);
        assert_close(&kpis["waste_share"]["value"], wasted / total(days, |day| day.received));
        assert_close(&kpis["profit_parts"]["obsolescence"], (PRICE + DISPOSAL) * wasted);
        let life = total(days, |day| day.sold.iter().sum()) / total(days, |day| day.sold.len());
        assert_close(&kpis["remaining_life"]["value"], life);
        all_waste += wasted;
    }
    assert!(all_waste > 5000.0, "{all_waste}");
}

#[test]
fn a_mix_of_customers_wastes_what_single_units_do() {
    let random = &mut random(1);
    let terms = Case::random(60, random);
    let case = Case { life: 4, delivered_life: 4, lead_time: 1, newest_first_share: 0.4, ..terms };
    let run =
        case.simulated(json!({"type": "order_up_to", "level": 15}), json!({"replications": 400}));
    let mut play = |_| total(&case.play(random, |_, before| before.up_to(15)), |day| day.wasted);
    let wastes: Vec<_> = (0..400).map(&mut play).collect();
    let (found, error) = (&run["kpis"]["waste"], (variance(&wastes) / 400.0).sqrt());
    assert!((number(&found["value"]) - mean(&wastes)).abs() < 5.0 * error, "{found} {wastes:?}");
    let reach = number(&found["high"]) - number(&found["value"]);
    assert!((reach / (1.96 * error) - 1.0).abs() < 0.2, "{found} {error}");
}

#[test]
fn the_engine_is_told_each_days_lots_unless_it_ignores_them() {
    for seed in 0..8 {
        let (random, ignores) = (&mut random(seed), seed % 4 == 3);
        let case = Case::random(8, random);
        let days = case.play(random, |now, before| {
            let mut request = with(case.request(now, before), json!({"explain": "none"}));
            if ignores {
                forget(&mut request, &["shelf_life", "lots", "expires_in"]);
            }
            number(&recommend(&request)["quantity"]) as usize
        });
        let run =
            case.simulated(json!({"type": "engine", "ignore_shelf_life": ignores}), json!({}));
        let figures =
            |of: fn(&Day) -> usize| days.iter().map(|day| of(day) as f64).collect::<Vec<_>>();
        assert_eq!(series(&run, "received"), figures(|day| day.received), "{case:?}");
        assert_eq!(series(&run, "waste"), figures(|day| day.wasted), "{case:?}");
    }
}

fn forget(value: &mut Value, names: &[&str]) {
    match value {
        Value::Array(list) => list.iter_mut().for_each(|entry| forget(entry, names)),
        Value::Object(fields) => {
            fields.retain(|name, _| !names.contains(&name.as_str()));
            fields.values_mut().for_each(|field| forget(field, names));
        }
        _ => {}
    }
}

#[test]
fn what_is_received_is_sold_wasted_or_left_under_every_policy() {
    let own = item(json!({
        "forecast": {"mean": [4, 6, 2, 5, 4], "std_dev": [2, 3, 1, 2, 2]}, "quantity_step": 0.5,
        "unmet_demand": "mixed", "backorder_share": 0.4, "fixed_orders": vec![6; 12],
        "shelf_life": {"periods": 2, "newest_first_share": 0.3},
        "suppliers": [
            {"id": "slow", "lead_time_probabilities": [0.2, 0, 0.3, 0.5], "pack_sizes": [1.5], "unit_price": 0.4},
            {"id": "quick", "lead_time": 1, "unit_price": 0.5, "shelf_life": {"periods": 3}}
        ]
    }));
    let reply = simulate(&json!({
        "items": [own], "periods": 12, "replications": 2,
        "policies": [
            {"name": "a", "type": "engine"}, {"name": "b", "type": "fixed_orders"},
            {"name": "c", "type": "days_of_cover", "cover": 5, "supplier": "quick"}
        ]
    }));
    assert_eq!(codes(&reply), ["stock_age_assumed"]);
    for run in reply["policies"].as_array().unwrap() {
        let mut stock = 10.0;
        for period in run["periods"].as_array().unwrap() {
            let of = |field: &str| number(&period[field]);
            stock += of("received") - of("sales") - of("waste");
            assert!((stock - of("on_hand")).abs() < 1e-6, "{period}");
        }
        assert!(number(&run["kpis"]["waste"]["value"]) > 0.0);
    }
}

#[test]
fn weeks_with_a_life_in_days_waste_what_the_same_days_do() {
    let run = |period: &str, demand: Vec<f64>, orders: Vec<f64>| {
        let own = item(json!({
            "calendar": {"start": "2027-03-01", "period": period}, "shelf_life": {"days": 10},
            "demand": demand, "fixed_orders": orders,
            "stock": {"on_hand": 30, "lots": [{"quantity": 30, "expires_on": "2027-03-04"}]},
            "suppliers": [{"id": "s", "lead_time_days": 3, "unit_price": 1}]
        }));
        let policies = [json!({"name": "p", "type": "fixed_orders"})];
        simulate(&json!({"items": [own], "policies": policies}))["policies"][0].take()
    };
    let (demand, orders) = ([21.0, 7.0, 35.0, 14.0, 0.0, 28.0], [40.0, 25.0, 0.0, 50.0, 9.0, 30.0]);
    let weeks = run("week", demand.to_vec(), orders.to_vec());
    let on_mondays = |order| [order, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0];
    let days =
        run("day", demand.map(|week| [week / 7.0; 7]).concat(), orders.map(on_mondays).concat());
    let by_week: Vec<f64> =
        series(&days, "waste").chunks(7).map(|week| week.iter().sum()).collect();
    assert_eq!((series(&weeks, "waste"), by_week[0]), (by_week, 18.0));
    let life = number(&days["kpis"]["remaining_life"]["value"]);
    assert_close(&weeks["kpis"]["remaining_life"]["value"], life / 7.0);
}

#[test]
fn only_goods_that_expire_count_in_the_figures_of_waste() {
    let keeping = item(json!({"demand": [1, 1, 1], "fixed_orders": [50, 0, 0]}));
    let fresh = item(json!({
        "demand": [2, 3, 0], "fixed_orders": [8, 0, 0], "stock": {"on_hand": 0}, "shelf_life": {"periods": 2}
    }));
    let policies = [json!({"name": "p", "type": "fixed_orders"})];
    let run = &simulate(&json!({"items": [keeping, fresh], "policies": policies}))["policies"][0];
    assert_close(&run["kpis"]["waste_share"]["value"], 3.0 / 8.0);
    assert_close(&run["kpis"]["remaining_life"]["value"], 2.0 / 5.0);
    assert!(!run["items"][0]["kpis"].to_string().contains("waste"));
}

#[test]
fn a_recorded_pasts_waste_is_not_counted_twice() {
    let recorded = json!({"sales": [2, 3, 0], "receipts": [8, 0, 0], "closing_stock": [6, 0, 0]});
    let own = item(json!({
        "demand": [2, 3, 0], "recorded": recorded, "stock": {"on_hand": 0}, "shelf_life": {"periods": 2},
        "fixed_orders": [5, 4, 0], "suppliers": [{"id": "s", "unit_price": 1}]
    }));
    let policies =
        json!([{"name": "past", "type": "recorded"}, {"name": "p", "type": "fixed_orders"}]);
    let reply = simulate(&json!({"items": [own], "policies": policies}));
    assert_eq!(series(&reply["policies"][0], "waste"), [0.0, 3.0, 0.0]);
    assert_eq!(series(&reply["policies"][1], "on_hand"), [3.0, 4.0, 0.0]);
    assert_eq!(codes(&reply), ["stock_discrepancy"]);
}
