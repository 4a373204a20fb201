//! Validates a whole order request: its own fields, and the rules that span its parts.

use std::collections::HashSet;

use super::check::Check;
use super::{OrderRequest, SupplierRequest, ValidOrder, customer_orders};
use crate::api::faults::{At, Faults, number};
use crate::api::limits;
use crate::api::problem::FaultCode;
use crate::demand::Drawing;
use crate::inventory::{
    Calendar, Clock, Costs, CustomerOrders, HorizonEnd, Item, Rules, Shortage, Step, Supplier,
    UnmetDemand,
};
use crate::order::{Options, WarningCode};
use crate::wording::counted;

impl OrderRequest {
    /// `at` is where the request stands in a larger one.
    pub(crate) fn validate(&self, at: At, faults: &mut Faults) -> Option<ValidOrder> {
        let mut valid = self.validate_fields(at, faults)?;
        let check = &mut Check::new(faults, valid.item.step, valid.item.calendar);
        super::method::check_support(at, &valid.item, &valid.options, check)?;
        customer_orders::warn_of_distant(&valid.item, check);
        valid.warnings.append(&mut check.warnings);
        Some(ValidOrder { item: valid.item.with_customer_orders(), ..valid })
    }

    /// The item is not checked against its method, and its demand is still the forecast alone.
    pub(crate) fn validate_fields(&self, at: At, faults: &mut Faults) -> Option<ValidOrder> {
        let faults_before = faults.count();
        if let Some(id) = &self.id {
            faults.id(at.field("id"), id);
        }
        let step = read_step(at.field("quantity_step"), self.quantity_step, faults);
        self.check_size(at, faults);
        let check = &mut Check { faults, warnings: Vec::new(), step, calendar: None };
        check.calendar = self.calendar.as_ref().map(|calendar| {
            let (at, period) = (at.field("calendar"), calendar.period);
            let start = check.date(at.field("start"), &calendar.start);
            start.filter(|_| check.faults.is_sound(at)).map(|start| Calendar { start, period })
        });
        let seed = self
            .seed
            .filter(|&seed| check.faults.whole(at.field("seed"), seed, 0..=limits::SEED))
            .unwrap_or(0) as u64;
        let rules = self.rules(at.field("rules"), check);
        let suppliers = self.suppliers(at.field("suppliers"), check);
        let periods = self.forecast.length(&suppliers);
        let demand = self.forecast.validate(
            at.field("forecast"),
            periods,
            Drawing { seed, correlation: 0.0, fine: rules.any() },
            check,
        );
        let stock = self.stock.validate(at.field("stock"), periods, check);
        let given = self.customer_orders.as_deref().unwrap_or_default();
        let customer_orders = CustomerOrders::new(
            customer_orders::validate(given, at.field("customer_orders"), check),
            self.forecast.includes_customer_orders == Some(true),
        );
        let backorder_share = self.backorder_share(at, check);
        let costs = self.costs(at, &suppliers, periods, check);
        self.check_prices(check);
        if let Some(periods) = periods.filter(|_| check.faults.is_sound(at.field("suppliers"))) {
            check_reach(at.field("forecast"), periods, &suppliers, check);
            self.check_arbitrage(at.field("costs"), &costs, &suppliers, periods, check);
        }
        let shelf_life = self.validate_shelf_life(at, check);
        if shelf_life.is_some() {
            self.check_waste(at, &costs, &stock, &suppliers, check);
        }
        let options = self.options(at, check);
        let item = Item {
            demand: demand.filter(|_| check.faults.count() == faults_before)?,
            customer_orders,
            stock,
            costs,
            unmet_demand: self.unmet_demand,
            shortage: Shortage::with_backorder_share(backorder_share),
            horizon_end: self.horizon_end.unwrap_or_default(),
            suppliers,
            supplier_selection: self.supplier_selection.unwrap_or_default(),
            rules,
            shelf_life,
            step,
            calendar: check.calendar.flatten(),
            clock: Clock::Periods,
            seed,
        };
        Some(ValidOrder {
            id: self.id.clone(),
            item: item.with_clock(),
            options,
            warnings: std::mem::take(&mut check.warnings),
        })
    }

    /// The options for this request's method on a valid item. The method is asked for at
    /// `at_method`, and the item stands at `at_item`.
    pub(crate) fn options_for(
        &self,
        item: &Item,
        at_method: At,
        at_item: At,
        check: &mut Check,
    ) -> Option<Options> {
        let options = self.options(at_method, check);
        super::method::check_support(at_item, item, &options, check).map(|()| options)
    }

    fn check_size(&self, at: At, faults: &mut Faults) {
        for (name, size, least) in [
            ("unit_weight", self.unit_weight, 0.0),
            ("unit_volume", self.unit_volume, 0.0),
            ("units_per_pallet", self.units_per_pallet, limits::LEAST_LOAD),
        ] {
            size.inspect(|&size| _ = faults.range(at.field(name), size, least..=limits::LOAD));
        }
    }

    fn rules(&self, at: At, check: &mut Check) -> Rules {
        let given = self.rules.clone().unwrap_or_default();
        let mut quantity = |name: &str, units: Option<f64>| {
            units.map(|units| check.quantity(at.field(name), units))
        };
        let (min_stock, max_stock) =
            (quantity("min_stock", given.min_stock), quantity("max_stock", given.max_stock));
        let soft_max_stock = quantity("soft_max_stock", given.soft_max_stock);
        let mut share =
            |name: &str, share: Option<f64>| share.map(|share| check.share(at.field(name), share));
        let (alpha, beta) = (
            share("cycle_service_level", given.cycle_service_level),
            share("fill_rate", given.fill_rate),
        );
        let average = share("average_fill_rate", given.average_fill_rate);
        // A floor of 0 asks for nothing.
        let floor = |value: Option<f64>| value.filter(|&value| value > 0.0);
        Rules {
            min_stock: floor(min_stock),
            max_stock,
            soft_max_stock,
            cycle_service_level: if self.unmet_demand == UnmetDemand::Forbidden {
                Some(1.0)
            } else {
                floor(alpha)
            },
            fill_rate: floor(beta),
            average_fill_rate: floor(average),
        }
    }

    pub(crate) fn suppliers(&self, at: At, check: &mut Check) -> Vec<Supplier> {
        let Some(given) = self
            .suppliers
            .as_ref()
            .filter(|given| check.faults.length(at, given.len(), 1..=limits::SUPPLIERS))
        else {
            return vec![
                SupplierRequest { id: "default".into(), ..SupplierRequest::default() }
                    .validate(at, check),
            ];
        };
        let mut ids = HashSet::new();
        let validate = |(index, supplier)| {
            let (at, supplier): (At, &SupplierRequest) = (at.index(index), supplier);
            match given.len() {
                1 => check.faults.id(at.field("id"), &supplier.id),
                _ => check.faults.unique_id(at.field("id"), &supplier.id, &mut ids),
            };
            supplier.validate(at, check)
        };
        given.iter().enumerate().map(validate).collect()
    }

    fn backorder_share(&self, request: At, check: &mut Check) -> f64 {
        let at = request.field("backorder_share");
        let share = self.backorder_share.map(|share| check.share(at, share));
        match (self.unmet_demand, share) {
            (UnmetDemand::Mixed, Some(share)) => return share,
            (UnmetDemand::Mixed, None) => check.missing(at, "backorder_share is missing; unmet_demand is mixed, so send the share that waits, from 0 to 1"),
            (_, Some(_)) if check.faults.is_sound(request.field("unmet_demand")) => {
                check.conflict(at, "backorder_share needs unmet_demand to be mixed; change that, or remove backorder_share");
            }
            _ => {}
        }
        if self.unmet_demand == UnmetDemand::Lost { 0.0 } else { 1.0 }
    }

    fn costs(
        &self,
        request: At,
        suppliers: &[Supplier],
        periods: Option<usize>,
        check: &mut Check,
    ) -> Costs {
        let (given, at, step) = (&self.costs, request.field("costs"), check.step.size());
        let targets = self.rules.iter().flat_map(|rules| {
            [rules.cycle_service_level, rules.fill_rate, rules.average_fill_rate]
        });
        let is_priced_by_rule = self.unmet_demand == UnmetDemand::Forbidden
            || targets.flatten().any(|target| target != 0.0);
        let is_clear = check.faults.is_sound(request.field("unmet_demand"));
        if given.shortage.is_none()
            && !is_priced_by_rule
            && is_clear
            && check.faults.is_sound(request.field("rules"))
        {
            check.missing(at.field("shortage"), "shortage is missing; send the cost of a unit short, or set rules.fill_rate or rules.cycle_service_level");
        }
        if given.backorder.is_some()
            && is_clear
            && matches!(self.unmet_demand, UnmetDemand::Backordered | UnmetDemand::Forbidden)
        {
            check.conflict(at.field("backorder"), "costs.backorder needs unmet_demand to be mixed; when all demand waits, costs.shortage is its price, so remove costs.backorder");
        }
        let shortage = check.money(at.field("shortage"), given.shortage);
        let mut signed = |name: &str, amount: Option<f64>| {
            amount.filter(|&amount| {
                check.faults.range(at.field(name), amount, -limits::MONEY..=limits::MONEY)
            })
        };
        let (salvage, disposal) =
            (signed("salvage", given.salvage), signed("disposal", given.disposal));
        let discount_factor = given
            .discount_factor
            .filter(|&factor| check.faults.range(at.field("discount_factor"), factor, 0.01..=1.0));
        Costs {
            holding: step * check.money(at.field("holding"), Some(given.holding)),
            lost_sale: step * shortage,
            backorder: step
                * check.money(at.field("backorder"), given.backorder.or(Some(shortage))),
            salvage: step * salvage.unwrap_or(0.0),
            disposal: step * disposal.unwrap_or(0.0),
            base_price: within_reach(suppliers, periods)
                .map(|supplier| supplier.prices[0].price)
                .fold(f64::MAX, f64::min),
            discount_factor: discount_factor.unwrap_or(1.0),
        }
    }

    /// Beside a supplier with a price, one without looks free.
    fn check_prices(&self, check: &mut Check) {
        let suppliers = self.suppliers.as_deref().unwrap_or_default();
        if suppliers.iter().any(|supplier| supplier.unit_price.is_some_and(|price| price > 0.0))
            && let Some(SupplierRequest { id, .. }) =
                suppliers.iter().find(|one| one.unit_price.is_none())
        {
            let message = format!(
                "{id} has no unit_price, so it counts as free beside the others; send its price, or 0"
            );
            check.warn(WarningCode::MissingPrice, message);
        }
    }

    /// Refuses costs under which a unit that is never sold would earn money.
    fn check_arbitrage(
        &self,
        at: At,
        costs: &Costs,
        suppliers: &[Supplier],
        periods: usize,
        check: &mut Check,
    ) {
        if !check.faults.is_sound(at) {
            return;
        }
        let stops = self.horizon_end == Some(HorizonEnd::Stop);
        let lowest = |suppliers: &mut dyn Iterator<Item = &Supplier>| {
            suppliers.map(Supplier::lowest_price).fold(f64::MAX, f64::min)
        };
        let (price, step) =
            (lowest(&mut within_reach(suppliers, Some(periods))), check.step.size());
        if stops && costs.salvage > price {
            let [salvage, price] = [costs.salvage, price]
                .map(|per_step| number(crate::wording::tidy(per_step / step)));
            return check.conflict(at.field("salvage"), format_args!("salvage ({salvage}) is above the lowest unit_price ({price}), so unsold stock would earn money; send the supplier's unit_price, or lower salvage"));
        }
        let saving = costs.base_price
            - lowest(
                &mut within_reach(suppliers, Some(periods))
                    .filter(|supplier| supplier.most.is_none()),
            );
        let (factor, last) = (costs.discount_factor, costs.discount(periods - 1));
        let keeping = match stops {
            true => {
                costs.holding * (1.0 - last * factor) / (1.0 - factor)
                    + last * (costs.base_price - costs.salvage)
            }
            false => costs.holding / (1.0 - factor),
        };
        if factor < 1.0 && saving > keeping {
            check.conflict(at.field("discount_factor"), "with this discount_factor, the saving in price_breaks is more than holding a unit ever costs; add the cost of capital to costs.holding");
        }
    }
}

pub(crate) fn read_step(at: At, size: Option<f64>, faults: &mut Faults) -> Step {
    let Some(size) = size.filter(|&size| faults.range(at, size, 0.000_001..=1e6)) else {
        return Step::ONE;
    };
    Step::new(size).unwrap_or_else(|| {
        faults.add(
            at,
            FaultCode::InvalidValue,
            format_args!("quantity_step is {size}; use at most six decimals"),
        );
        Step::ONE
    })
}

/// A supplier that is left out sets no price for the others to be measured against.
fn within_reach(suppliers: &[Supplier], periods: Option<usize>) -> impl Iterator<Item = &Supplier> {
    let is_in_time = move |supplier: &&Supplier| {
        periods.is_none_or(|periods| supplier.schedule.earliest_arrival(0) < periods)
    };
    let is_any = suppliers.iter().any(|supplier| is_in_time(&supplier));
    suppliers.iter().filter(move |supplier| !is_any || is_in_time(supplier))
}

fn check_reach(at: At, periods: usize, suppliers: &[Supplier], check: &mut Check) {
    let arrival = |supplier: &Supplier| supplier.schedule.earliest_arrival(0);
    let quickest = suppliers.iter().map(arrival).min().unwrap_or(0);
    if quickest >= periods {
        let detail = format!(
            "the forecast has {}, but the quickest order arrives in period {quickest}; send at least {} periods",
            counted(periods, "period"),
            quickest + 1
        );
        return check.faults.add(at, FaultCode::ForecastTooShort, detail);
    }
    for supplier in suppliers.iter().filter(|supplier| arrival(supplier) >= periods) {
        let (id, period) = (&supplier.id, arrival(supplier));
        check.warn(WarningCode::SupplierLeftOut, format!("{id} is left out: its order would arrive in period {period}, past the forecast; send at least {} periods to include it", period + 1));
    }
}
