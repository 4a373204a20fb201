//! Every figure and sentence about waste, on random requests. The supplier takes an order only
//! today, so a shelf of single units can play all that follows.

use rand::RngExt;
use serde_json::{Value, json};

use super::Shelf;
use crate::claims::{Claim, Reader, is_figure};
use crate::problem::random;
use crate::{find, number, recommend, with};

const PERIODS: usize = 9;
const HOLDING: f64 = 0.02;
const SHORTAGE: f64 = 3.0;
/// A price of 1 and a disposal of 0.25.
const WASTE: f64 = 1.25;

struct Facts {
    request: Value,
    reply: Value,
    paths: Vec<Vec<usize>>,
    shelf: Shelf,
    /// An open order's arrival, units and expiry.
    due: (usize, usize, usize),
    lead_time: usize,
    life: usize,
    takes_newest: bool,
    waits: bool,
}

impl std::fmt::Display for Facts {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "{}\n{}", self.request, self.reply)
    }
}

/// Means over the paths, by period.
#[derive(Default)]
struct Books {
    waste: [f64; PERIODS],
    short: [f64; PERIODS],
    /// Closing stock by expiry.
    left: [[f64; 2 * PERIODS]; PERIODS],
    /// The waste, of which no path counts more than was on hand or on order with that expiry.
    waste_of_lots: [f64; PERIODS],
}

impl Facts {
    fn draw(seed: u64) -> Self {
        let random = &mut random(seed);
        let (life, lead_time) = (random.random_range(1..=5), random.random_range(0..3));
        let paths: Vec<Vec<usize>> = (0..[1, 4, 30][seed as usize % 3])
            .map(|_| (0..PERIODS).map(|_| random.random_range(0..6)).collect())
            .collect();
        let mut shelf = Shelf::default();
        for _ in 0..random.random_range(0..7) {
            shelf.receive(random.random_range(1..9), random.random_range(0..6));
        }
        let arrival = random.random_range(1..4);
        let due = (arrival, random.random_range(0..9), arrival + random.random_range(0..3));
        let (takes_newest, waits) = (random.random_bool(0.4), random.random_bool(0.3));
        let mut stock = shelf.stock(0);
        stock["open_orders"] =
            json!([{"quantity": due.1, "arrives_in": due.0, "expires_in": due.2}]);
        let request = json!({
            "forecast": {"samples": paths}, "stock": stock, "horizon_end": "stop", "explain": "full",
            "costs": {"holding": HOLDING, "shortage": SHORTAGE, "disposal": WASTE - 1.0},
            "unmet_demand": if waits { "backordered" } else { "lost" },
            "suppliers": [{"id": "farm", "unit_price": 1, "lead_time": lead_time, "order_periods": [0], "pack_sizes": [random.random_range(1..5)]}],
            "shelf_life": {"periods": life, "newest_first_share": u8::from(takes_newest)},
        });
        Self {
            reply: recommend(&request),
            request,
            paths,
            shelf,
            due,
            lead_time,
            life,
            takes_newest,
            waits,
        }
    }

    fn lot(&self, expiry: usize) -> usize {
        let due = if self.due.2 == expiry { self.due.1 } else { 0 };
        due + self.shelf.units.iter().filter(|&&own| own == expiry).count()
    }

    fn play(&self, order: f64) -> Books {
        let (mut books, weight) = (Books::default(), 1.0 / self.paths.len() as f64);
        for path in &self.paths {
            let mut shelf = self.shelf.clone();
            for (period, &demand) in path.iter().enumerate() {
                let ordered = (self.lead_time, order as usize, self.lead_time + self.life - 1);
                for (_, units, expiry) in
                    [self.due, ordered].into_iter().filter(|due| due.0 == period)
                {
                    shelf.receive(units, expiry);
                }
                let lost =
                    (0..demand).filter(|_| shelf.sell(self.takes_newest, self.waits)).count();
                let waste = shelf.discard(period);
                books.short[period] += weight * (lost + shelf.owed) as f64;
                books.waste[period] += weight * waste as f64;
                books.waste_of_lots[period] += weight * waste.min(self.lot(period)) as f64;
                shelf.units.iter().for_each(|&expiry| books.left[period][expiry] += weight);
            }
        }
        books
    }

    fn chosen(&self) -> Books {
        self.play(number(&self.reply["quantity"]))
    }

    fn waste(&self, order: f64) -> f64 {
        self.play(order).waste[..self.lead_time + self.life].iter().sum()
    }

    fn figure(&self, pointer: &str) -> f64 {
        number(
            &self.reply["explanation"]
                .pointer(pointer)
                .unwrap_or_else(|| panic!("{pointer}: {self}"))
                .clone(),
        )
    }

    fn assert_near(&self, pointer: &str, expected: f64) {
        let found = self.figure(pointer);
        assert!(
            (found - expected).abs() <= 1e-5 * expected.abs() + 1e-9,
            "{pointer} is {found}, not {expected}: {self}"
        );
    }

    fn saving_of_longer_life(&self) -> f64 {
        let longer =
            recommend(&with(&self.request, json!({"shelf_life": {"periods": self.life + 1}})));
        self.figure("/expected_cost/total")
            - number(&longer["explanation"]["expected_cost"]["total"])
    }
}

#[test]
fn the_figures_are_those_of_a_shelf_of_single_units() {
    let mut attention = 0;
    for facts in (0..150).map(Facts::draw) {
        let (books, explanation) = (facts.chosen(), &facts.reply["explanation"]);
        let left = |period: usize| books.left[period].iter().sum::<f64>();
        facts.assert_near("/expected_cost/waste", WASTE * books.waste.iter().sum::<f64>());
        facts.assert_near("/expected_cost/holding", HOLDING * (0..PERIODS).map(left).sum::<f64>());
        facts.assert_near("/expected_cost/shortage", SHORTAGE * books.short.iter().sum::<f64>());
        facts.assert_near("/expected_cost/leftover", left(PERIODS - 1));
        for period in 0..PERIODS {
            facts.assert_near(&format!("/projection/{period}/waste"), books.waste[period]);
            let shown = explanation["projection"][period]["stock_by_life"].as_array().unwrap();
            for (life, units) in books.left[period][period + 1..].iter().enumerate() {
                assert!((shown.get(life).map_or(0.0, number) - units).abs() < 1e-4, "{facts}");
            }
        }
        for (index, other) in explanation["alternatives"].as_array().unwrap().iter().enumerate() {
            let waste = facts.waste(number(&other["quantity"]));
            facts.assert_near(&format!("/alternatives/{index}/expected_waste"), waste);
            facts.assert_near(&format!("/alternatives/{index}/waste_cost"), WASTE * waste);
        }
        facts.assert_near(
            "/shelf_life/expected_waste",
            facts.waste(number(&facts.reply["quantity"])),
        );
        let at_risk: Vec<_> =
            (0..PERIODS).filter(|&period| books.waste_of_lots[period] > 0.0).collect();
        assert_eq!(
            explanation["shelf_life"]["lots"].as_array().unwrap().len(),
            at_risk.len(),
            "{facts}"
        );
        for (index, &expiry) in at_risk.iter().enumerate() {
            let field = |name: &str| format!("/shelf_life/lots/{index}/{name}");
            facts.assert_near(&field("expires_in"), expiry as f64);
            facts.assert_near(&field("quantity"), facts.lot(expiry) as f64);
            facts.assert_near(&field("expected_waste"), books.waste_of_lots[expiry]);
        }

        let part = |name: &str| facts.figure(&format!("/calculation/{name}"));
        facts.assert_near(
            "/calculation/expiring",
            books.waste[..part("last_period") as usize].iter().sum(),
        );
        let need = part("demand") + part("buffer") + part("expiring")
            - (part("on_hand") + part("on_order") + part("lost_before_delivery"));
        assert!((need - part("need")).abs() < 1e-3, "{facts}");

        let (waste, held) =
            (books.waste_of_lots.iter().sum::<f64>(), facts.shelf.units.len() + facts.due.1);
        let margin = waste - (0.1 * held as f64).max(1.0);
        let is_raised = explanation["attention"].as_array().unwrap().contains(&json!("expiring"));
        assert!(is_raised == (margin > 0.0) || margin.abs() < 1e-4, "{facts}");
        attention += u32::from(is_raised);
    }
    assert!((20..130).contains(&attention), "{attention}");
}

const CLAIMS: &[Claim<Facts>] = &[
    ("By the end of period {}, about {} will expire unsold, at a cost of {}.", |facts, said| {
        let waste = facts.waste(number(&facts.reply["quantity"]));
        let is_last = said[0].parse() == Ok(facts.lead_time + facts.life - 1);
        Some(is_last && is_figure(said[1], waste) && is_figure(said[2], WASTE * waste))
    }),
    ("Without today's order, about {} would.", |facts, said| {
        Some(is_figure(said[0], facts.waste(0.0)))
    }),
    ("Of stock and open orders, {} will be thrown away.", |facts, said| {
        let mut waste = facts.chosen().waste_of_lots;
        let is_true = |part: &str| {
            if let Some(rest) = crate::claims::holes("about {} of other lots", part) {
                return Some(is_figure(rest[0], waste.iter().sum()));
            }
            let lot =
                crate::claims::holes("about {} of the {} whose last sale is in period {}", part)?;
            let expiry: usize = lot[2].parse().ok()?;
            Some(
                is_figure(lot[0], std::mem::take(&mut waste[expiry]))
                    && lot[1].parse() == Ok(facts.lot(expiry)),
            )
        };
        let parts = said[0].split(", ").flat_map(|part| part.split(" and "));
        Some(parts.map(is_true).all(|verdict| verdict == Some(true)))
    }),
    (
        "If deliveries kept for one more period, the costs over the forecast would be about {} lower.",
        |facts, said| {
            Some(
                (said[0].parse::<f64>().ok()? - facts.saving_of_longer_life()).abs()
                    < 0.006 * facts.saving_of_longer_life() + 1e-3,
            )
        },
    ),
    ("Plus a buffer of {} and {} expiring first, less {}, that makes {}.", |facts, said| {
        let last = facts.figure("/calculation/last_period") as usize;
        let waste: f64 = facts.chosen().waste[..last].iter().sum();
        Some((said[1].parse::<f64>().ok()? - waste).abs() <= 0.5001)
    }),
    ("Expected demand in {}, less {} expiring first.", |facts, said| {
        let last = facts.figure("/calculation/last_period") as usize;
        let waste: f64 = facts.chosen().waste[..last].iter().sum();
        Some((said[1].parse::<f64>().ok()? - waste).abs() <= 0.5001)
    }),
];

#[test]
fn every_sentence_about_waste_is_true() {
    let mut reader = Reader::new(CLAIMS.to_vec());
    for facts in (0..150).map(Facts::draw) {
        let explanation = &facts.reply["explanation"];
        for code in ["waste", "expiring", "longer_life"] {
            let reason = find(&explanation["reasons"], "code", code);
            reason.inspect(|reason| reader.read(&facts, reason["message"].as_str().unwrap()));
        }
        let summary = explanation["summary"].as_str().unwrap().split_inclusive(". ");
        summary
            .filter(|sentence| sentence.contains("expir"))
            .for_each(|sentence| reader.read(&facts, sentence));
    }
    reader.finish();
}

#[test]
fn with_later_orders_too_what_is_received_is_sold_wasted_or_left() {
    for seed in 0..40 {
        let facts = Facts::draw(seed);
        let supplier = json!([{"id": "farm", "unit_price": 1, "order_cost": seed % 3, "pack_sizes": [1 + seed % 4]}]);
        let changes = json!({"suppliers": supplier, "unmet_demand": "backordered", "horizon_end": "continue", "shelf_life": {"newest_first_share": 0.4}});
        let reply = recommend(&with(&facts.request, changes));
        let mut net = facts.shelf.units.len() as f64;
        for (period, row) in
            reply["explanation"]["projection"].as_array().unwrap().iter().enumerate()
        {
            let received = number(&row["expected_order"])
                + if period == facts.due.0 { facts.due.1 as f64 } else { 0.0 };
            net += received - number(&row["demand"]["mean"]) - number(&row["waste"]);
            assert!((net - number(&row["stock"]["mean"])).abs() < 1e-2, "{seed} {period}: {reply}");
        }
    }
}
