//! Every sentence of a warehouse's explanation, and those that a network adds to a store's.

use serde_json::{Value, json};

use crate::checker::{available, is_allowed, supplier, takes_orders};
use crate::claims::{Claim, Reader, is_figure};
use crate::problem::{random, unexplained};
use crate::{alone, codes, list, number, plan, purchase, shipment, shipments};

struct Facts {
    item: Value,
    result: Value,
    /// The store that is being read about, or else the warehouse.
    store: Option<usize>,
}

impl std::fmt::Display for Facts {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "at {:?} of {}", self.store, self.item)
    }
}

fn read(text: &str) -> Option<f64> {
    text.split(' ').next()?.parse().ok()
}

impl Facts {
    fn reply(&self) -> &Value {
        self.store.map_or(&self.result["warehouse"], |store| &self.result["stores"][store])
    }

    fn explanation(&self) -> &Value {
        &self.reply()["explanation"]
    }

    fn shipped(&self) -> f64 {
        shipments(&self.result).iter().sum()
    }

    fn left(&self) -> f64 {
        available(&self.item, &self.result) - self.shipped()
    }

    fn requested(&self) -> f64 {
        list(&self.result["stores"])
            .iter()
            .map(|own| number(&own["explanation"]["shipment"]["with_plenty"]))
            .sum()
    }

    /// The shipments if there is just enough today, and far more tomorrow.
    fn with_plenty(&self) -> Vec<f64> {
        let mut item = unexplained(self.item.clone());
        let due = [0, 1].map(|period| json!({"quantity": 1e5, "arrives_in": period}));
        item["warehouse"]["stock"]["open_orders"] = json!(due);
        shipments(&plan(&item))
    }

    fn suppliers(&self) -> &[Value] {
        list(&self.item["warehouse"]["suppliers"])
    }

    fn ships(&self, units: &str, stores: &str) -> Option<bool> {
        let served = shipments(&self.result).iter().filter(|&&units| units > 0.0).count();
        Some(read(units)? == self.shipped() && read(stores)? == served as f64)
    }

    /// The words are those of the periods up to the last that is counted.
    fn draws(&self, units: &str, periods: &str) -> Option<bool> {
        let (sum, outlook) = (&self.explanation()["calculation"], &self.explanation()["warehouse"]);
        let last = sum["last_period"].as_u64()? as usize;
        let drawn: f64 =
            list(&outlook["shipments"])[..=last].iter().map(|own| number(&own["requested"])).sum();
        let has_customers = !self.item["warehouse"]["forecast"].is_null();
        let is_sum = if has_customers {
            drawn < number(&sum["demand"])
        } else {
            is_figure(&drawn.to_string(), number(&sum["demand"]))
        };
        Some(
            is_sum
                && periods.ends_with(&format!(" {last}"))
                && (read(units)? - number(&sum["demand"])).abs() <= 0.5,
        )
    }

    /// The total of a list such as "5 on hand and 3 on order", if each part is true.
    fn stock(&self, parts: &str) -> Option<f64> {
        let (sum, stock) = (&self.explanation()["calculation"], &self.item["warehouse"]["stock"]);
        let due = list(&stock["open_orders"])
            .iter()
            .filter(|own| number(&own["arrives_in"]) <= number(&sum["last_period"]));
        let on_order: f64 = due.map(|own| number(&own["quantity"])).sum();
        let part = |part: &str| {
            let units = read(part.trim_start_matches("less "))?;
            match part {
                _ if part.ends_with(" on hand") => {
                    (units == number(&stock["on_hand"])).then_some(units)
                }
                _ if part.ends_with(" on order") => (units == on_order).then_some(units),
                _ if part.ends_with(" owed") => {
                    (units == number(&stock["backorders"])).then_some(-units)
                }
                _ => ((units - number(&sum["lost_before_delivery"])).abs() <= 0.5).then_some(units),
            }
        };
        parts.split(", ").flat_map(|part| part.split(" and ")).map(part).sum()
    }

    fn sum(&self, added: &str, stock: &str, need: &str) -> Option<bool> {
        let (buffer, owed) = added
            .split_once(" and ")
            .map_or((added, Some(0.0)), |(buffer, owed)| (buffer, self.stock(owed)));
        let (sum, drawn) = (
            &self.explanation()["calculation"],
            self.explanation()["summary"].as_str()?.split("to draw ").nth(1)?,
        );
        let total = read(drawn)? + read(buffer)? - owed? - self.stock(stock)?;
        Some((total - read(need)?).abs() < 1e-6 && read(need)? == number(&sum["need"]))
    }

    /// What is said of ordering so many units instead.
    fn other(&self, units: &str, effect: &str) -> Option<bool> {
        let units = read(units)?;
        let other = list(&self.explanation()["alternatives"])
            .iter()
            .rfind(|own| number(&own["quantity"]) == units)?;
        let (extra, breaks) = (number(&other["extra_cost"]), list(&other["breaks"]));
        let terms = supplier(&self.item["warehouse"], &other["supplier"]);
        let keeps_terms = units == 0.0
            || terms.is_some_and(|terms| is_allowed(terms, units) && takes_orders(terms, 0));
        let Some(money) = effect.strip_prefix("cost the warehouse and its stores ") else {
            let is_by_rule = breaks.iter().any(|rule| {
                !["pack_sizes", "min_order", "max_order", "order_day"]
                    .contains(&rule.as_str().unwrap())
            });
            return Some(effect.starts_with("break ") && (!keeps_terms || is_by_rule));
        };
        let (money, risk) =
            money.split_once(", ").map_or((money, false), |(money, _)| (money, true));
        let is_said = match money.split_once(' ')? {
            ("about", "the same") => extra == 0.0,
            (figure, "more") => is_figure(figure, extra),
            (figure, _) => is_figure(figure, -extra) && risk,
        };
        Some(
            is_said
                && (keeps_terms || list(&self.reply()["orders"]).len() > 1)
                && risk != breaks.is_empty(),
        )
    }

    fn next_order_day(&self) -> Option<u64> {
        (0..50).find(|&period| self.suppliers().iter().any(|terms| takes_orders(terms, period)))
    }

    /// The least by which the store's shipment can grow.
    fn next_pack(&self) -> Option<f64> {
        let (terms, own) =
            (supplier(&self.item["stores"][self.store?], &"dc".into())?, shipment(self.reply()));
        (1..99).map(f64::from).find(|more| is_allowed(terms, own + more))
    }
}

fn claims() -> Vec<Claim<Facts>> {
    vec![
        ("Order nothing.", |f, _| Some(f.reply()["quantity"] == 0)),
        ("Order {}.", |f, s| {
            let is_named = |order: &Value| {
                s[0].contains(&format!("{} ", order["quantity"]))
                    && s[0].contains(&format!("from {}", order["supplier"].as_str().unwrap()))
            };
            Some(
                !list(&f.reply()["orders"]).is_empty()
                    && list(&f.reply()["orders"]).iter().all(is_named),
            )
        }),
        ("{} are expected to draw {} in {}, against {}.", |f, s| {
            Some(f.draws(s[1], s[2])? && f.stock(s[3]).is_some() && purchase(&f.result) == 0.0)
        }),
        ("The stores are expected to draw {} in {}.", |f, s| {
            Some(f.draws(s[0], s[1])? && f.item["warehouse"]["forecast"].is_null())
        }),
        ("The stores and the warehouse's own customers are expected to draw {} in {}.", |f, s| {
            f.draws(s[0], s[1])
        }),
        ("Plus a buffer of {}, less {}, that makes {}.", |f, s| f.sum(s[0], s[1], s[2])),
        ("With {}, that becomes {}.", |f, s| {
            let has = |name: &str| f.suppliers().iter().any(|terms| !terms[name].is_null());
            let names = [
                ("packs", "pack_sizes"),
                ("minimum", "min_order"),
                ("maximum", "max_order"),
                ("cost", "order_cost"),
                ("break", "price_breaks"),
                ("terms", "price_breaks"),
            ];
            Some(
                names.iter().any(|(word, name)| s[0].contains(word) && has(name))
                    && read(s[1])? == purchase(&f.result),
            )
        }),
        ("The stores keep buffers of their own, which this leaves out.", |f, _| {
            let has_buffer = |store: &Value| {
                list(&store["forecast"]["samples"]).len() != 1
                    || store["suppliers"][0].as_object().unwrap().len() > 3
                    || store["rules"] != json!({})
            };
            Some(list(&f.item["stores"]).iter().any(has_buffer))
        }),
        ("Today no supplier{} takes orders; the next order day is period {}.", |f, s| {
            Some(f.next_order_day()? as f64 == read(s[1])?)
        }),
        ("Today no supplier takes orders; there is no later order day.", |f, _| {
            Some(f.next_order_day().is_none())
        }),
        ("An order placed today would arrive after the season.", |f, _| {
            Some(
                f.item["stores"][0]["horizon_end"] == "stop"
                    && f.suppliers().iter().all(|terms| number(&terms["lead_time"]) >= 8.0),
            )
        }),
        ("The proposed {} is the recommendation.", |f, s| Some(read(s[0])? == purchase(&f.result))),
        ("The proposed {} would {}.", |f, s| {
            Some(
                f.other(s[0], s[1])?
                    && read(s[0])? == number(&f.item["warehouse"]["proposed_quantity"]),
            )
        }),
        ("The best order today, {}, would {}.", |f, s| {
            Some(f.other(s[0], s[1])? && purchase(&f.result) == 0.0)
        }),
        ("Ordering {} would {}.", |f, s| f.other(s[0], s[1])),
        ("Ship nothing today: no store asks for any.", |f, _| {
            Some(f.shipped() + f.with_plenty().iter().sum::<f64>() == 0.0)
        }),
        ("Ship {} to {} today, which is all that is asked for.", |f, s| {
            Some(f.ships(s[0], s[1])? && f.shipped() == f.requested())
        }),
        ("Ship {} to {} today: the stores ask for {}, and there is no more.", |f, s| {
            Some(f.ships(s[0], s[1])? && read(s[2])? == f.requested() && f.left() == 0.0)
        }),
        ("Ship {} to {} today, and keep {}, although the stores ask for {}.", |f, s| {
            Some(f.ships(s[0], s[1])? && read(s[2])? == f.left() && read(s[3])? == f.requested())
        }),
        ("Ship nothing today{} the stores ask for {}.", |f, s| {
            let is_kept = s[0] == format!(", and keep {}, although", f.left());
            Some(
                f.shipped() == 0.0
                    && read(s[1].split(',').next()?)? == f.requested()
                    && (is_kept || f.left() == 0.0),
            )
        }),
        ("One more unit at the warehouse today would save no money.", |f, _| {
            Some(f.explanation()["warehouse"]["unit_value"] == 0.0)
        }),
        ("One more unit at the warehouse today would save about {}.", |f, s| {
            Some(is_figure(s[0], number(&f.explanation()["warehouse"]["unit_value"])))
        }),
        ("dc ships all that the store asks for.", |f, _| {
            Some(shipment(f.reply()) == shipment(&alone(&f.item["stores"][f.store?])))
        }),
        ("With plenty at dc, the store would get {}.", |f, s| {
            Some(read(s[0])? == f.with_plenty()[f.store?] && read(s[0])? > shipment(f.reply()))
        }),
        ("dc has {} to ship, and its stores ask for {}.", |f, s| {
            Some(read(s[0])? == available(&f.item, &f.result) && read(s[1])? == f.requested())
        }),
        ("It keeps {}, which is expected to do more good later than here today.", |f, s| {
            Some(read(s[0])? == f.left() && f.left() >= f.next_pack()?)
        }),
        (
            "Other stores get {}: stock goes to service targets and min_stock first, and then where it saves most.",
            |f, s| Some(read(s[0])? == f.shipped() - shipment(f.reply())),
        ),
        ("What is left, {}, is too little for a larger shipment.", |f, s| {
            Some(read(s[0])? == f.left() && f.left() < f.next_pack()?)
        }),
        ("By itself the store would order {}.", |f, s| {
            Some(read(s[0])? == number(&alone(&f.item["stores"][f.store?])["quantity"]))
        }),
        (
            "Here it counts only what stock costs beyond what it would at dc, which must hold whatever it does not ship.",
            |f, _| {
                Some(
                    number(&f.item["warehouse"]["costs"]["holding"]) > 0.0
                        || f.item["stores"][0]["horizon_end"] == "stop",
                )
            },
        ),
    ]
}

#[test]
fn every_sentence_is_true() {
    let mut reader = Reader::new(claims());
    let own = ["shipped_in_full", "warehouse_short", "held_back", "stocked_in_store"];
    for seed in 0..50 {
        let mut item = random(seed);
        if seed == 0 {
            item["warehouse"]["proposed_quantity"] = purchase(&plan(&item)).into();
        }
        if seed == 1 {
            item["warehouse"] = json!({"id": "dc", "stock": {"on_hand": 9}, "costs": {"holding": 0.1}, "suppliers": [{"id": "mill", "lead_time": 9}]});
            item["stores"]
                .as_array_mut()
                .unwrap()
                .iter_mut()
                .for_each(|store| store["horizon_end"] = "stop".into());
        }
        let mut facts = Facts { result: plan(&item), item, store: None };
        for store in std::iter::once(None).chain((0..list(&facts.item["stores"]).len()).map(Some)) {
            facts.store = store;
            let (explanation, is_warehouse) = (facts.explanation(), store.is_none());
            let reasons = list(&explanation["reasons"])
                .iter()
                .filter(|reason| is_warehouse || own.contains(&reason["code"].as_str().unwrap()));
            reasons.for_each(|reason| reader.read(&facts, reason["message"].as_str().unwrap()));
            if is_warehouse {
                reader.read(&facts, explanation["summary"].as_str().unwrap());
            } else if own[1..].contains(&codes(&explanation["reasons"])[0]) {
                let verdict = explanation["summary"]
                    .as_str()
                    .unwrap()
                    .strip_suffix(explanation["reasons"][0]["message"].as_str().unwrap());
                reader.read(&facts, verdict.unwrap());
            }
        }
    }
    reader.finish();
}
