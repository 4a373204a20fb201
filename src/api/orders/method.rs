//! Validates what is asked about an item: the method and its settings.

use super::check::Check;
use super::{OrderRequest, dates};
use crate::api::faults::At;
use crate::api::problem::FaultCode;
use crate::inventory::{Item, SupplierSelection, UnmetDemand};
use crate::order::{Method, Options};

impl OrderRequest {
    pub(super) fn options(&self, at: At, check: &mut Check) -> Options {
        let (method, at_robustness) = (self.method.unwrap_or_default(), at.field("robustness"));
        let robustness =
            self.robustness.filter(|&r| check.faults.range(at_robustness, r, 0.0..=1.0));
        if robustness.is_some()
            && !matches!(method, Method::OhIeca | Method::EhIeca)
            && check.faults.is_sound(at.field("method"))
        {
            let name = method.name();
            check.conflict(
                at_robustness,
                format_args!("robustness is for the methods oh-ieca and eh-ieca, not {name}; remove it, and use forecast.spread"),
            );
        }
        Options {
            method,
            robustness: robustness.unwrap_or(0.0),
            explain: self.explain.unwrap_or_default(),
            proposed_quantity: self
                .proposed_quantity
                .map(|units| check.whole_quantity(at.field("proposed_quantity"), units, 0)),
        }
    }
}

/// `None`, with faults, if the method cannot honour all that the item asks for.
pub(crate) fn check_support(
    at: At,
    item: &Item,
    options: &Options,
    check: &mut Check,
) -> Option<()> {
    let faults_before = check.faults.count();
    if matches!(options.method, Method::Auto | Method::Dp) {
        dates::check_span(at, item, check);
        return (check.faults.count() == faults_before).then_some(());
    }
    if item.days_to_plan().is_some() {
        let why = format!("the method {} plans whole periods", options.method.name());
        dates::warn_of_rounding(&why, "use the method auto", check);
    }
    let mut support = Support { method: options.method, item, check };
    support.shortage(at);
    support.rules(at.field("rules"));
    support.suppliers(at.field("suppliers"));
    if item.shelf_life.is_some() {
        support.refuse(at.field("shelf_life"), "shelf_life", "remove it");
    }
    support.horizon(at);
    (check.faults.count() == faults_before).then_some(())
}

/// What one of the thesis's methods can honour.
struct Support<'a, 'b> {
    method: Method,
    item: &'a Item,
    check: &'a mut Check<'b>,
}

impl Support<'_, '_> {
    fn refuse(&mut self, at: At, rule: &str, remedy: &str) {
        let method = self.method.name();
        let detail =
            format!("the method {method} cannot honour {rule}; use the method auto, or {remedy}");
        self.check.faults.add(at, FaultCode::UnsupportedRule, detail);
    }

    fn shortage(&mut self, request: At) {
        let (at, remedy) = (request.field("unmet_demand"), "send lost or backordered");
        match self.item.unmet_demand {
            UnmetDemand::Mixed => self.refuse(at, "mixed unmet_demand", remedy),
            UnmetDemand::Forbidden => self.refuse(at, "forbidden unmet_demand", remedy),
            UnmetDemand::Lost if self.item.stock.backorders > 0.0 => self.refuse(
                request.field("stock").field("backorders"),
                "backorders while unmet_demand is lost",
                "take them off on_hand",
            ),
            UnmetDemand::Lost | UnmetDemand::Backordered => {}
        }
    }

    fn rules(&mut self, at: At) {
        let rules = self.item.rules;
        let is_own = self.item.unmet_demand != UnmetDemand::Forbidden;
        let all = [
            ("min_stock", rules.min_stock),
            ("max_stock", rules.max_stock),
            ("soft_max_stock", rules.soft_max_stock),
            ("cycle_service_level", rules.cycle_service_level.filter(|_| is_own)),
            ("fill_rate", rules.fill_rate),
            ("average_fill_rate", rules.average_fill_rate),
        ];
        for (name, _) in all.into_iter().filter(|(_, value)| value.is_some()) {
            self.refuse(at.field(name), name, "remove the rule");
        }
    }

    fn suppliers(&mut self, list: At) {
        let item = self.item;
        if self.method != Method::Rdp && item.suppliers.len() > 1 {
            self.refuse(list, "several suppliers", "rdp, or send one supplier");
        }
        let must_match =
            self.method == Method::Rdp && item.supplier_selection == SupplierSelection::Dynamic;
        let first = item.suppliers.iter().find(|supplier| !supplier.schedule.is_random());
        for (index, supplier) in item.suppliers.iter().enumerate() {
            let (at, schedule) = (list.index(index), &supplier.schedule);
            if supplier.prices.len() > 1 {
                self.refuse(at.field("price_breaks"), "price_breaks", "remove them");
            }
            if schedule.counts_days() && item.days_to_plan().is_some() {
                let name = "lead_time_days";
                self.refuse(
                    at.field(name),
                    "lead_time_days within weeks or months",
                    "send lead_time",
                );
            }
            let other = first.map(|first| &first.schedule).filter(|_| must_match);
            if schedule.is_random() {
                let name = "lead_time_probabilities";
                self.refuse(at.field(name), name, "send one lead_time");
            } else if let Some(other) = other.filter(|other| !other.delivers_with(schedule)) {
                let is_same = other.lead_times == schedule.lead_times;
                let name = if is_same { "working_weekdays" } else { "lead_time" };
                let rule = format!("suppliers that differ in {name}");
                self.refuse(at.field(name), &rule, "set supplier_selection to common");
            }
        }
    }

    fn horizon(&mut self, request: At) {
        let (item, method) = (self.item, self.method);
        if item.costs.discount_factor < 1.0 && !matches!(method, Method::Eca | Method::Rca) {
            let name = "discount_factor";
            self.refuse(request.field("costs").field(name), name, "remove it");
        }
        let (periods, most) = (item.demand.periods(), method.most_periods());
        let longest = item.quickest_arrival() + most;
        if periods > longest {
            let detail = format!(
                "the forecast has {periods} periods, but the method {} plans at most {most} from the first delivery; use the method auto, or send at most {longest}",
                method.name()
            );
            self.check.faults.add(request.field("forecast"), FaultCode::TooLarge, detail);
        }
    }
}
