//! Tables that have a likely reading and a right one. They are read rightly, or refused.

use crate::{Desk, Run, TERMS};

const FORECAST: &str = "id,date,mean\nA,2027-03-01,20\nA,2027-03-08,20\nA,2027-03-15,20\n";

fn run(files: &[(&str, &str)], flags: &str) -> Run {
    let desk = Desk::default();
    desk.write("f.csv", FORECAST);
    files.iter().for_each(|(name, text)| _ = desk.write(name, text));
    desk.run(&format!("recommend {flags} {TERMS}"))
}

fn with_forecast(text: &str, flags: &str) -> Run {
    run(&[("f.csv", text)], &format!("--forecast f.csv {flags}"))
}

fn with_items(text: &str) -> Run {
    run(&[("i.csv", text)], "--forecast f.csv --items i.csv")
}

fn with_orders(text: &str) -> Run {
    run(&[("o.csv", text)], "--forecast f.csv --open-orders o.csv")
}

#[test]
fn no_column_of_demand_is_dropped_in_silence() {
    let noted = FORECAST.replace("mean", "mean,remark").replace("20\n", "20,x\n");
    with_forecast(&noted, "").ends(0).says("not used: \"remark\"");
    with_forecast("id,2027-03-01 (promo),2027-03-08,2027-03-15\nA,500,9,9\n", "")
        .ends(2)
        .says("(promo)");
    let priced = FORECAST.replace("mean", "forecast,price_mean").replace("20\n", "20,2\n");
    with_forecast(&priced, "").ends(2).says("--model forecast");
    with_forecast("id,year,period,mean\nA,2026,2,5\nA,2027,1,9\n", "").ends(2).says("2027-W09");
    let sales = "id,date,sales,out_of_stock\nA,2027-03-01,4,0\nA,2027-03-08,0,1\n";
    run(&[("s.csv", sales)], "--history s.csv").ends(2).says("in_stock");
}

#[test]
fn a_column_that_is_not_read_proves_no_decimal_mark() {
    with_items("id;on_hand;version\nA;1.200;2.1\n").ends(1).says("--decimal");
}

#[test]
fn a_flag_does_not_hide_a_column_that_was_meant_to_be_read() {
    with_items("id,Lead time (months)\nA,14\n").ends(2).says("--column lead_time");
}

#[test]
fn pack_sizes_with_a_comma_are_not_one_number() {
    with_items("id,pack_size\nA,\"12,144\"\n").ends(1).says("between several, put |");
}

#[test]
fn open_orders_that_could_be_counted_wrongly_are_refused() {
    with_orders("item,quantity,open_quantity,arrives_in\nA,100,10,0\n")
        .ends(2)
        .says("still to come");
    with_orders("id,store,quantity,arrives_in\nA,north,5,0\nA,south,99,1\n")
        .ends(2)
        .says("item=id");
    let stray = with_orders("id,quantity,arrives_in\nA,5,0\n,120,1\n").ends(1);
    assert!(stray.column("error")[1].contains("o.csv, row 3"));
}

#[test]
fn weeks_that_may_be_named_by_their_last_day_get_a_hint() {
    let days = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];
    for (date, day) in (1..).zip(days) {
        let weeks = format!("id,date,mean\nA,2027-03-0{date},20\nA,2027-03-{:02},20\n", date + 7);
        let notes = with_forecast(&weeks, "").ends(0).notes;
        assert_eq!(notes.contains(&format!("each {day} is taken")), day != "Monday", "{notes}");
    }
    let numbered = "id,period,mean\nA,0,20\nA,1,20\n";
    let notes = with_forecast(numbered, "--start 2027-03-07 --period week").ends(0).notes;
    assert!(!notes.contains("--week-ending"), "{notes}");
}

#[test]
fn other_names_for_the_same_periods_give_the_same_order() {
    let expected = with_forecast(FORECAST, "").ends(0).out;
    let sundays = "id,date,mean\nA,2027-03-07,20\nA,2027-03-14,20\nA,2027-03-21,20\n";
    with_forecast(sundays, "").ends(0).says("--week-ending");
    assert_eq!(with_forecast(sundays, "--week-ending").ends(0).out, expected);
    let numbers = "id,period,mean\nA,202709,20\nA,202710,20\nA,202711,20\n";
    with_forecast(numbers, "").ends(2).says("--period week");
    assert_eq!(with_forecast(numbers, "--period week").ends(0).out, expected);
    let months = "id,month,mean\nA,202612,20\nA,202701,20\n";
    assert_eq!(with_forecast(months, "").ends(0).column("arrives_on"), ["2027-01-01"]);
}

#[test]
fn a_column_of_totals_is_no_item() {
    let desk = Desk::default();
    desk.write("p.csv", "pack,S,M,Total\nrun,1,2,3\n")
        .write("d.csv", "store,item,mean\nx,S,4\nx,M,8\n");
    let run = desk.run("promotion --packs p.csv --forecast d.csv --table purchase_order").ends(0);
    assert_eq!(run.column("units"), ["12"]);
}

/// Eight weeks of one item, with the cells that `cells` makes of each week's units.
fn with_sales(titles: &str, cells: impl Fn(u32) -> String) -> Run {
    let rows: Vec<_> = (1..9).map(|week| format!("A,2027-W0{week},{}", cells(10 + week))).collect();
    run(&[("s.csv", &format!("id,week,{titles}\n{}\n", rows.join("\n")))], "--history s.csv")
}

#[test]
fn money_is_not_taken_for_units_nor_weights_for_money() {
    for (title, price) in [("Units Ordered", 3.75), ("Items", 3.75), ("Qty Shipped", 8.0)] {
        let cells = |units: u32| format!("{},{units}", f64::from(units) * price);
        with_sales(&format!("Sales,{title}"), cells).ends(2).says("--column sales=");
    }
    with_sales("sales,price", |units| format!("{units}.25,0.25")).ends(0);
    with_sales("sales,Order Qty", |units| format!("{units},{}", units % 2 * 24)).ends(0);
}

#[test]
fn a_price_that_cannot_be_read_stops_no_order() {
    let items =
        with_items("id,Retail price\nA,ask us\n").ends(0).says("row 2, column Retail price");
    assert_eq!(items.column("quantity"), with_items("id\nA\n").column("quantity"));
    let cells = |units: u32| format!("{units},{}", if units == 16 { "tbd" } else { "3" });
    let sales = with_sales("sales,price", cells).ends(0).says("row 7, column price");
    assert_eq!(sales.out, with_sales("sales,price", |units| format!("{units},3")).out);
}

#[test]
fn orders_that_will_not_come_are_not_counted() {
    let with = |title: &str, cell: &str| {
        with_orders(&format!("id,qty,arrives_in,{title}\nA,40,1,{cell}\n"))
    };
    for (title, past, open) in [
        ("Qty Rcvd", "15", "0"),
        ("Delivered units", "40", ""),
        ("Cancelled", "yes", "no"),
        ("PO Status", "Canceled", "Not received"),
    ] {
        with(title, past).ends(2).says(&format!("--ignore-column \"{title}\""));
        assert_eq!(with(title, open).ends(0).out, with("remark", "x").out);
    }
}

#[test]
fn lines_of_several_kinds_or_stores_are_not_added_up() {
    let with = |title: &str, first: &str, second: &str| {
        let lines = format!(
            "receipt,sku,date,qty,{title}\n1,A,2027-03-01,{first}\n2,A,2027-03-02,{second}\n"
        );
        run(&[("s.csv", &lines)], "--history s.csv")
    };
    with("Order Status", "4,Paid", "2,Voided").ends(2).says("--ignore-column \"Order Status\"");
    with("Entry Type", "-4,Sale", "50,Purchase").ends(2).says("keep only the sales");
    with("type", "4,Sale", "2,Customer return").ends(2).says("below 0");
    with("Outlet", "4,Pier", "2,Mall").ends(2).says("--column store=\"Outlet\"");
    with("type", "4,Sale", "-1,Customer return").ends(0);
    with("Outlet", "4,Pier", "2,Pier").ends(0);
}

#[test]
fn a_range_is_not_dropped_for_a_poisson_guess() {
    let with = |titles: &str| {
        with_forecast(
            &FORECAST.replace("mean", &format!("mean,{titles}")).replace("20\n", "20,5,45\n"),
            "",
        )
    };
    for titles in ["Min,Max", "forecast_lb,forecast_ub", "L80,U80"] {
        with(titles).ends(2).says("--column p10=");
    }
    with("min_temperature,weight_lb").ends(0);
}

#[test]
fn an_erps_terms_are_read_or_asked_about() {
    assert_eq!(
        with_items("id,Units/Box\nA,18\n").ends(0).out,
        with_items("id,pack_size\nA,18\n").out
    );
    for (title, cell, name) in [
        ("Pack", "18", "pack_size"),
        ("Quantity due", "70", "on_order"),
        ("Safety stock", "9", "min_stock"),
        ("Service level", "97%", "cycle_service_level"),
        ("Maximum stock", "30", "max_stock"),
    ] {
        with_items(&format!("id,{title}\nA,{cell}\n")).ends(2).says(&format!("--column {name}="));
    }
}
