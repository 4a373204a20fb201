//! The columns of the items table. A pointer into `/supplier` is for the row's own supplier.

use super::ItemRow;
use crate::tables::fields::Kind::{
    Choice, Date, List, Number, PriceBreak, Share, Text, Weekday, Whole, YesOrNo,
};
use crate::tables::fields::{Field, FlagSet, slot};

pub const METHODS: &[&str] = &["auto", "dp", "oh-ieca", "eh-ieca", "rdp", "eca", "rca"];
pub const EXPLAIN: &[&str] = &["none", "summary", "full"];

pub struct OrderColumns;

#[rustfmt::skip]
impl FlagSet for OrderColumns {
    type Target = ItemRow;
    const HEADING: &'static str = "Columns of the items table; each flag fills an absent column or an empty cell";
    const FIELDS: &'static [Field<ItemRow>] = &[
        Field::new(&["on_hand", "stock", "stock_on_hand"], slot!(ItemRow.order: stock.on_hand), Number)
            .help("Units in stock now").required()
            .spelled(&["qty_on_hand", "quantity_on_hand", "on_hand_qty", "on_hand_quantity", "soh", "qoh", "current_stock", "closing_stock", "stock_qty", "stock_quantity", "stock_level", "units_in_stock", "inventory", "physical_stock"])
            .signs(&["onhand", "available", "freestock", "instock", "balance"]),
        Field::new(&["on_order"], slot!(ItemRow: erp.on_order), Number)
            .help("Units ordered and not yet received; those without a date arrive with the lead time")
            .spelled(&["qty_on_order", "quantity_on_order", "on_order_qty", "on_order_quantity", "units_on_order", "open_order_qty", "open_po_qty", "qty_on_purch_order", "qty_on_po", "incoming", "incoming_qty"])
            .signs(&["onorder", "openorder", "openpo", "onpo", "poqty", "purchaseorder", "outstanding", "ordered", "onpurch", "qtydue", "dueqty", "quantitydue", "duequantity", "unitsdue"])
            .perhaps(&["due", "due_in", "po", "expected_qty", "qty_expected"]),
        Field::new(&["in_transit"], slot!(ItemRow: erp.in_transit), Number)
            .help("The same, for units that have been shipped")
            .spelled(&["qty_in_transit", "quantity_in_transit", "in_transit_qty", "in_transit_quantity", "units_in_transit", "stock_in_transit"])
            .signs(&["transit", "inbound", "incoming", "ontheway"]),
        Field::new(&["on_order_includes_transit"], slot!(ItemRow: erp.on_order_includes_transit), YesOrNo)
            .help("For an item that has both: whether on_order counts the units in transit too"),
        Field::new(&["holding", "holding_cost"], slot!(ItemRow.order: costs.holding), Number)
            .help("The cost of keeping one unit for one period").required().or(&["holding_rate"]),
        Field::new(&["holding_rate"], slot!(ItemRow: erp.holding_rate), Share)
            .help("Instead of holding: its cost for a year as a share of unit_price, as in 25%").common()
            .spelled(&["carrying_rate", "annual_holding_rate", "yearly_holding_rate", "holding_cost_rate"]),
        Field::new(&["shortage", "shortage_cost"], slot!(ItemRow.order: costs.shortage), Number)
            .help("The cost of one lost unit, or of one backordered unit for one period").common(),
        Field::new(&["selling_price"], slot!(ItemRow: extra.accounting?.selling_price), Number)
            .help("What a customer pays for one unit; without shortage or a service target, the margin stands for shortage").common()
            .spelled(&["retail_price", "sales_price", "sale_price", "sell_price"]).incidental(),
        Field::new(&["unmet_demand"], slot!(ItemRow.order: unmet_demand), Choice(&["lost", "backordered", "mixed", "forbidden"]))
            .help("What becomes of demand that finds no stock").required(),
        Field::new(&["lead_time"], slot!(ItemRow: supplier.lead_time), Whole)
            .help("Periods from order to arrival").common()
            .or(&["lead_time_days", "lead_time_weeks", "lead_time_probabilities"])
            .signs(&["leadtime", "leaddays", "deliverytime", "deliverydays", "transittime", "transitdays"]),
        Field::new(&["lead_time_days"], slot!(ItemRow: erp.lead_time_days).refused_at("/supplier/lead_time_days"), Whole)
            .help("Instead: calendar days from order to arrival").common()
            .spelled(&["lead_time_in_days", "lead_time_d", "lead_days", "lt_days", "supplier_lead_time_days", "delivery_time_days", "planned_delivery_time"]),
        Field::new(&["lead_time_weeks"], slot!(ItemRow: erp.lead_time_weeks).refused_at("/supplier/lead_time_weeks"), Number)
            .help("Instead: weeks from order to arrival, whatever the periods are")
            .spelled(&["lead_time_in_weeks", "lead_time_wks", "lt_weeks"]),
        Field::new(&["pack_size", "pack_sizes", "case_pack", "case_size"], slot!(ItemRow: supplier.pack_sizes), List(&Number))
            .help("Units in a pack; several as in 6|24").common()
            .spelled(&["units_per_case", "units_per_pack", "units_per_carton", "units_per_box", "qty_per_case", "pieces_per_case", "case_qty", "case_quantity", "pack_qty", "pack_quantity", "carton_qty", "order_multiple", "rounding_value", "units/case", "units/pack", "units/carton", "units/box", "qty/case", "pcs/case"])
            .signs(&["percase", "perpack", "percarton", "perbox", "casepack", "innerpack", "cartonsize", "boxsize", "multiple", "lotsize", "batchsize"])
            .perhaps(&["pack", "case", "carton", "box", "outer", "inner", "pack_of", "case_count", "pack_count", "box_qty", "outer_qty", "qty/pack", "qty/box", "qty/carton", "pcs/pack", "pcs/box", "pcs/carton"]),
        Field::new(&["order_cost"], slot!(ItemRow: supplier.order_cost), Number)
            .help("The cost of placing one order").common(),
        Field::new(&["min_order", "moq", "minimum_order"], slot!(ItemRow: supplier.min_order), Number)
            .help("The smallest order, in units").common()
            .spelled(&["min_order_qty", "min_order_quantity", "minimum_order_qty", "minimum_order_quantity", "minimum_lot_size"])
            .signs(&["minorder", "minimumorder", "moq"]),
        Field::new(&["review_period"], slot!(ItemRow: supplier.review_period), Whole)
            .help("Periods from one order day to the next").common(),
        Field::new(&["fill_rate"], slot!(ItemRow.order: rules?.fill_rate), Share)
            .help("The least share of demand to serve from stock").common(),
        Field::new(&["average_fill_rate"], slot!(ItemRow.order: rules?.average_fill_rate), Share)
            .help("The share of demand to serve from stock in the long run, at least cost").common(),
        Field::new(&["cycle_service_level"], slot!(ItemRow.order: rules?.cycle_service_level), Share)
            .help("The least chance of no shortage between two deliveries")
            .or(&["fill_rate", "average_fill_rate"]).signs(&["servicelevel", "servicetarget", "targetservice"]),
        Field::new(&["min_stock"], slot!(ItemRow.order: rules?.min_stock), Number)
            .help("The least expected closing stock")
            .signs(&["safetystock", "safetyqty", "bufferstock", "minimumstock", "minimuminventory", "mininventory"]),
        Field::new(&["max_stock"], slot!(ItemRow.order: rules?.max_stock), Number)
            .help("The most stock just after a delivery")
            .or(&["soft_max_stock"]).signs(&["maximumstock", "maximuminventory", "maxinventory", "shelfcapacity"]),
        Field::new(&["soft_max_stock"], slot!(ItemRow.order: rules?.soft_max_stock), Number)
            .help("The same, but it gives way to min_stock and the service targets"),
        Field::new(&["supplier", "supplier_id", "vendor"], slot!(ItemRow: supplier.id), Text)
            .help("The supplier; an item with several has a row for each")
            .spelled(&["supplier_no", "supplier_number", "supplier_code", "vendor_id", "vendor_no", "vendor_number", "vendor_code", "supplier_name", "vendor_name"]),
        Field::new(&["unit_price"], slot!(ItemRow: supplier.unit_price), Number)
            .help("What the supplier charges for one unit")
            .spelled(&["purchase_price", "buy_price", "buying_price", "supplier_price"]),
        Field::new(&["unit_cost"], slot!(ItemRow: extra.accounting?.unit_cost), Number)
            .help("What one unit is valued at; it stands for unit_price in derived costs and order_value")
            .spelled(&["cost_price", "standard_cost", "average_cost"]).incidental(),
        Field::new(&["description"], slot!(ItemRow: erp.description), Text)
            .help("Any text; it is repeated beside the item's order")
            .spelled(&["item_description", "product_description", "material_description", "item_name", "product_name", "name", "desc", "title"]).incidental(),
        Field::new(&["price_breaks"], slot!(ItemRow: supplier.price_breaks), List(&PriceBreak))
            .help("Quantities and the prices from there on, as in 100:9|500:8.5"),
        Field::new(&["max_order"], slot!(ItemRow: supplier.max_order), Number)
            .help("The largest order, in units")
            .spelled(&["max_order_qty", "max_order_quantity", "maximum_order_qty", "maximum_order_quantity"]),
        Field::new(&["lead_time_probabilities"], slot!(ItemRow: supplier.lead_time_probabilities), List(&Share))
            .help("The chances of a lead time of 0, 1, 2, ... periods, as in 0|0.8|0.2"),
        Field::new(&["next_review_in"], slot!(ItemRow: supplier.next_review_in), Whole)
            .help("Periods until the next order day"),
        Field::new(&["order_periods"], slot!(ItemRow: supplier.order_periods), List(&Whole))
            .help("The only periods in which to order, as in 0|3|7"),
        Field::new(&["order_weekdays"], slot!(ItemRow: supplier.order_weekdays), List(&Weekday))
            .help("With daily periods: the order days, as in mon|thu"),
        Field::new(&["working_weekdays"], slot!(ItemRow: supplier.working_weekdays), List(&Weekday))
            .help("With daily periods: the days that the lead time counts"),
        Field::new(&["closed_dates"], slot!(ItemRow: supplier.closed_dates), List(&Date))
            .help("With daily periods: the dates on which the supplier is closed"),
        Field::new(&["supplier_selection"], slot!(ItemRow.order: supplier_selection), Choice(&["dynamic", "common"]))
            .help("Whether the supplier may change between orders"),
        Field::new(&["backorders"], slot!(ItemRow.order: stock.backorders), Number)
            .help("Units owed to customers")
            .spelled(&["backorder_qty", "backorder_quantity", "qty_backordered", "backordered"]).signs(&["backorder", "backlog"]),
        Field::new(&["reserved"], slot!(ItemRow: erp.reserved), Number)
            .help("Units of on_hand that are promised to customers; those without a date are due now")
            .spelled(&["reserved_qty", "qty_reserved", "reserved_quantity", "allocated", "allocated_qty", "qty_allocated", "committed", "qty_committed", "qty_on_sales_order", "customer_orders"])
            .signs(&["reserved", "allocated", "committed", "salesorder", "customerorder"]),
        Field::new(&["includes_customer_orders"], slot!(ItemRow.order: forecast.includes_customer_orders), YesOrNo)
            .help("Whether the forecast counts the customer orders already"),
        Field::new(&["overdue"], slot!(ItemRow.order: stock.overdue), Choice(&["expect", "ignore"]))
            .help("What to do about open orders that are past due"),
        Field::new(&["shelf_life", "shelf_life_periods"], slot!(ItemRow: life.periods).refused_at("/supplier/shelf_life"), Whole)
            .help("Periods in which a unit can be sold, from its arrival on")
            .spelled(&["product_life"]),
        Field::new(&["shelf_life_days"], slot!(ItemRow: life.days).refused_at("/supplier/shelf_life_days"), Whole)
            .help("For goods that expire: the days on which a unit can be sold, from its arrival on").common()
            .or(&["shelf_life", "shelf_life_weeks", "shelf_life_months"])
            .spelled(&["shelf_life_in_days", "shelf_life_d", "shelf_life_period_in_days", "days_shelf_life", "days_of_shelf_life", "life_days", "product_life_days", "expiry_days", "expiration_days", "best_before_days", "use_by_days", "sell_by_days"])
            .signs(&["shelflife", "productlife", "storagelife", "remaininglife", "lifeonreceipt", "expiry", "expiration", "expire", "bestbefore", "useby", "sellby"])
            .perhaps(&["life", "lifetime", "days_fresh", "freshness_days", "keeps", "keeps_for", "mlor"]),
        Field::new(&["shelf_life_weeks"], slot!(ItemRow: life.weeks).refused_at("/supplier/shelf_life_weeks"), Number)
            .help("The same in weeks, whatever the periods are")
            .spelled(&["shelf_life_in_weeks", "shelf_life_wks"]),
        Field::new(&["shelf_life_months"], slot!(ItemRow: life.months).refused_at("/supplier/shelf_life_months"), Number)
            .help("The same in months")
            .spelled(&["shelf_life_in_months", "shelf_life_mths"]),
        Field::new(&["newest_first_share"], slot!(ItemRow: life.newest_first_share).refused_at("/shelf_life/newest_first_share"), Share)
            .help("With a shelf life: the share of demand that takes the newest stock")
            .spelled(&["lifo_share"]).signs(&["newestfirst", "lifo"]),
        Field::new(&["disposal", "disposal_cost"], slot!(ItemRow: life.disposal).refused_at("/costs/disposal"), Number)
            .help("With a shelf life: the cost of throwing one unit away, beside its price; below 0 for what it still fetches")
            .spelled(&["disposal_cost_per_unit", "unit_disposal_cost", "disposal_fee"]).signs(&["disposal"]),
        Field::new(&["expires_on"], slot!(ItemRow: life.expires_on), Date)
            .help("The last day on which on_hand sells, if all of it is one lot"),
        Field::new(&["expires_in"], slot!(ItemRow: life.expires_in), Whole)
            .help("Instead: its last period"),
        Field::new(&["backorder_share"], slot!(ItemRow.order: backorder_share), Share)
            .help("With mixed: the share of unmet demand that waits"),
        Field::new(&["backorder_cost"], slot!(ItemRow.order: costs.backorder), Number)
            .help("With mixed: the cost of one backordered unit for one period"),
        Field::new(&["horizon_end"], slot!(ItemRow.order: horizon_end), Choice(&["continue", "stop"]))
            .help("Whether the item sells on after the forecast"),
        Field::new(&["salvage"], slot!(ItemRow.order: costs.salvage), Number)
            .help("With stop: what an unsold unit fetches"),
        Field::new(&["discount_factor"], slot!(ItemRow.order: costs.discount_factor), Share)
            .help("What one period's delay multiplies a cost by"),
        Field::new(&["quantity_step"], slot!(ItemRow.order: quantity_step), Number)
            .help("The smallest quantity, such as 0.001 for kilograms"),
        Field::new(&["spread"], slot!(ItemRow.order: forecast.spread), Number)
            .help("A factor of 1 or more that widens the forecast"),
        Field::new(&["correlation"], slot!(ItemRow.order: forecast.correlation), Number)
            .help("Between consecutive periods, for a forecast without paths"),
        Field::new(&["repeat_last"], slot!(ItemRow.order: forecast.repeat_last), Whole)
            .help("Past the forecast, only its last so many periods repeat"),
        Field::new(&["forecast_periods"], slot!(ItemRow.order: forecast.periods), Whole)
            .help("With --history: how far to forecast"),
        Field::new(&["season_length"], slot!(ItemRow.order: forecast.history?.season_length), Whole)
            .help("With --history: the periods in a season"),
        Field::new(&["season_group"], slot!(ItemRow.order: forecast.history?.season_group), Text)
            .help("With --history: items share a season only within their group"),
        Field::new(&["expected_sales"], slot!(ItemRow.order: forecast.history?.expected_sales), Number)
            .help("With --history, for a new item: your guess of its sales in one period"),
        Field::new(&["proposed_quantity"], slot!(ItemRow.order: proposed_quantity), Number)
            .help("Your own order, to be priced beside the recommendation"),
        Field::new(&["method"], slot!(ItemRow.order: method), Choice(METHODS))
            .help("How to find the order"),
        Field::new(&["robustness"], slot!(ItemRow.order: robustness), Number)
            .help("The robustness factor of oh-ieca and eh-ieca"),
        Field::new(&["explain"], slot!(ItemRow.order: explain), Choice(EXPLAIN))
            .help("How much to explain"),
        Field::new(&["seed"], slot!(ItemRow.order: seed), Whole)
            .help("For anything drawn at random"),
    ];
}
