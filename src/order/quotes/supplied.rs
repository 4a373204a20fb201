//! A store's side of a network: what each shipment from its warehouse costs it, if later ones come
//! in full.

use super::quote::{Point, Quote, Sheet};
use super::routine::{Reorder, routine};
use crate::inventory::{Item, SupplierSelection};
use crate::order::decision::selection::Shortlist;
use crate::order::decision::{Model, Planner, warnings};
use crate::order::explain::{Setting, explain};
use crate::order::horizon::timeline::Timeline;
use crate::order::rollout::compliance::Compliance;
use crate::order::rollout::score::{Orders, Score};
use crate::order::{Explain, Method, Options, Recommendation, tuning};
use crate::stop::{Stop, Stopped};

/// An item of which one supplier may be short of stock.
pub struct Supplied<'a> {
    /// By the day, if it is to be planned so.
    pub item: &'a Item,
    pub options: Options,
    /// That supplier, if the item has it.
    pub warehouse: Option<usize>,
}

/// A shipment, compared with the one that the store wishes for.
#[derive(Clone, Debug)]
pub struct Offer {
    pub quantity: i64,
    /// The shipment, and the best orders from the other suppliers beside it.
    pub orders: Orders,
    pub cost: f64,
    /// The cost without what only steers to the rules.
    pub money: f64,
    /// How much further the floors are missed, as in a joint order.
    pub shortfall: f64,
}

pub struct StoreQuote {
    /// Ascending from no shipment to the wish.
    pub offers: Vec<Offer>,
    pub routine: Vec<Reorder>,
    /// What steers to an average fill rate, per step of unmet demand.
    pub unmet_price: f64,
}

impl Supplied<'_> {
    fn looks_ahead(&self) -> bool {
        self.options.method == Method::Auto
    }

    fn with_planner<T>(
        &self,
        suppliers: &[usize],
        stop: &Stop,
        work: impl FnOnce(&Planner) -> Result<T, Stopped>,
    ) -> Result<T, Stopped> {
        let model = Model::solve(self.item, suppliers, None, self.looks_ahead(), stop)?;
        let result = work(&Planner::new(&model, self.looks_ahead(), stop)?)?;
        stop.check().map(|()| result)
    }

    /// The routine is for the periods before `until`, on the forecast's paths `origins`.
    pub fn quote(
        &self,
        until: usize,
        origins: &[usize],
        stop: &Stop,
    ) -> Result<StoreQuote, Stopped> {
        let shortlist = Shortlist::new(self.item, self.looks_ahead(), stop)?;
        self.with_planner(&shortlist.suppliers, stop, |planner| {
            let wish = &planner.orders;
            // A worse supplier is still of use when the warehouse is short.
            let needs_all = !shortlist.left_aside.is_empty()
                && self.item.supplier_selection == SupplierSelection::Dynamic
                && self.warehouse.is_some_and(|warehouse| wish[warehouse] > 0);
            let offers = match needs_all {
                true => {
                    let all = self.item.suppliers_within_reach();
                    self.with_planner(&all, stop, |planner| Ok(self.offers(planner, wish)))?
                }
                false => self.offers(planner, wish),
            };
            let unmet_price = planner.timeline.unmet_price;
            Ok(StoreQuote { offers, routine: routine(planner, until, origins), unmet_price })
        })
    }

    fn offers(&self, planner: &Planner, wish: &Orders) -> Vec<Offer> {
        let full = |quantity| Offer {
            quantity,
            orders: wish.clone(),
            cost: 0.0,
            money: 0.0,
            shortfall: 0.0,
        };
        let Some(warehouse) = self.warehouse.filter(|&warehouse| wish[warehouse] > 0) else {
            return vec![full(0)];
        };
        let (rules, best) = (&self.item.rules, planner.score(wish, &self.item.rules));
        let sheet = |quantity: i64| {
            let mut beside = wish.clone();
            beside[warehouse] = quantity;
            if quantity < wish[warehouse] {
                beside = planner.best_beside(warehouse, beside);
            }
            // Whatever the engine passed over as sampling error is no gain.
            let score = Score { sampling_margin: 0.0, ..planner.score(&beside, rules) };
            let best = Score { sampling_margin: 0.0, ..best };
            let point = Point::new(quantity, &score, &best, quantity == wish[warehouse]);
            Sheet { supplier: warehouse, beside, points: vec![point] }
        };
        let quantities = self.quantities(planner, wish, warehouse);
        let sheets: Vec<_> = quantities.into_iter().map(sheet).collect();
        let mut quote = Quote { best: wish.clone(), nothing: sheets[0].points[0], sheets };
        if rules.cycle_service_level.or(rules.min_stock).is_some() {
            quote.measure_shortfalls(planner);
        }
        let offer = |Sheet { beside, points, .. }: Sheet| {
            let Point { quantity, cost, money, shortfall, .. } = points[0];
            Offer { quantity, orders: beside, cost, money, shortfall }
        };
        quote.sheets.into_iter().map(offer).collect()
    }

    /// Closely spaced below the wish and ever wider further off, with the edges of terms and floors.
    fn quantities(&self, planner: &Planner, wish: &[i64], warehouse: usize) -> Vec<i64> {
        let (item, most) = (self.item, wish[warehouse]);
        let terms = &item.suppliers[warehouse];
        let spread = item.demand.deviation(0..terms.schedule.latest_arrival(0) + 1);
        let finest = (spread / tuning::SHIPMENTS_PER_DEVIATION)
            .max(most as f64 / tuning::FINEST_CUTS_IN_SHIPMENT) as i64;
        let finest = finest.max(terms.packs.divisor());
        let cuts = std::iter::successors(Some(0), |&cut: &i64| {
            Some(cut + (cut / tuning::EVEN_CUTS).max(finest)).filter(|&cut| cut < most)
        });
        let mut quantities: Vec<_> = cuts.map(|cut| terms.round_down(most - cut)).collect();
        quantities.extend([0, terms.least]);
        let floor = item
            .rules
            .has_floor()
            .then(|| planner.compliance().bounds(wish, warehouse, &item.rules).least);
        let edges = terms.prices[1..].iter().map(|tier| tier.min_quantity).chain(floor);
        quantities
            .extend(edges.flat_map(|edge| [terms.round_down(edge - 1), terms.round_up(edge)]));
        quantities.retain(|&quantity| quantity <= most);
        quantities.sort_unstable();
        quantities.dedup();
        quantities
    }

    /// The reply for these orders, and the steps that the store would order by itself if that had
    /// to be worked out. `asked` is the item in the caller's periods, and `wish` its full shipment.
    pub fn answer(
        &self,
        asked: &Item,
        orders: &[i64],
        wish: &[i64],
        stop: &Stop,
    ) -> Result<(Recommendation, Option<Orders>), Stopped> {
        let (item, plain) = (self.item, Recommendation::new(asked, orders, self.options.method));
        let mut shortlist = Shortlist::new(item, self.looks_ahead(), stop)?;
        let is_left_out =
            |supplier: usize| orders[supplier] > 0 && !shortlist.suppliers.contains(&supplier);
        if (0..orders.len()).any(is_left_out) {
            shortlist = Shortlist::of(item.suppliers_within_reach());
        }
        let cause = "the warehouse has too little stock to do better";
        if self.options.explain == Explain::None && item.rules.average_fill_rate.is_none() {
            let timeline = Timeline::new(item, &shortlist.suppliers, None);
            let compliance = || Box::new(Compliance::new(&timeline));
            let mut warnings = warnings::on_timeline(&timeline, compliance, orders);
            warnings::put_down_to(cause, &mut warnings, compliance, item, [orders, wish]);
            return stop.check().map(|()| (Recommendation { warnings, ..plain }, None));
        }
        let model = Model::solve(item, &shortlist.suppliers, None, self.looks_ahead(), stop)?;
        let planner = &Planner::new(&model, self.looks_ahead(), stop)?;
        let mut warnings = warnings::about(planner, orders);
        warnings::put_down_to(cause, &mut warnings, || planner.compliance(), item, [orders, wish]);
        warnings::add_cut_average(cause, &mut warnings, planner, [orders, wish]);
        let explanation = match self.options.explain {
            Explain::None => None,
            _ => {
                let cut = self.warehouse.filter(|&warehouse| orders[warehouse] < wish[warehouse]);
                let (bids, setting) = (shortlist.into_bids(planner)?, Setting::Network { cut });
                Some(
                    explain(planner, orders, &bids, &self.options, setting)
                        .in_callers_periods(item),
                )
            }
        };
        stop.check()?;
        Ok((Recommendation { explanation, warnings, ..plain }, Some(planner.orders.clone())))
    }
}
