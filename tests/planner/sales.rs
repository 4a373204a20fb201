//! Sales as tills and ERPs export them give the history that their numbers add up to.

use std::sync::Arc;

use jiff::ToSpan;
use jiff::civil::{Date, date};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use replenish::PeriodLength::{self, Day, Month, Week};
use replenish::tables::demand::{DemandFiles, MissingSales, Timing};
use replenish::tables::fields::Given;
use replenish::tables::items::{Extras, ItemFiles, Items};
use replenish::tables::table::Reading;
use replenish::tables::{Input, Notes};
use serde_json::{Value, json};

use crate::{Desk, TERMS, answer, request, written};

const MONDAY: Date = date(2027, 1, 4);

/// For each id: when now is, and the sales with their stock-outs.
fn histories(text: &str, demand: DemandFiles) -> Result<Value, String> {
    let history = Some(Input::bytes("s.csv", text.into()));
    let defaults = [("on_hand", "0"), ("holding", "1"), ("unmet_demand", "lost")];
    let files = ItemFiles {
        demand: DemandFiles { history, pools_seasonality: false, ..demand },
        defaults: Given(defaults.map(|(name, value)| (name.into(), value.into())).into()),
        ..ItemFiles::default()
    };
    let items = Items::read(&files, Extras::default(), &Reading::new(Arc::new(Notes::default())))?;
    let item = |at: usize| {
        let request = written(items.request(at)?.0);
        let history = &request["forecast"]["history"];
        Ok((
            items.all[at].id.clone(),
            json!([request["calendar"]["start"], history["sales"], history["in_stock"]]),
        ))
    };
    (0..items.all.len()).map(item).collect()
}

fn by(period: PeriodLength) -> DemandFiles {
    DemandFiles {
        timing: Timing { period: Some(period), ..Timing::default() },
        ..DemandFiles::default()
    }
}

fn read(text: &str) -> Result<Value, String> {
    histories(text, DemandFiles::default())
}

fn daily(days: impl Iterator<Item = i32>) -> String {
    days.fold("id,date,sales\n".into(), |text, day| format!("{text}a,{},2\n", MONDAY + day.days()))
}

#[test]
fn lines_in_any_order_add_up_to_whole_periods() {
    for seed in 0..12 {
        let mut random = Pcg64Mcg::seed_from_u64(seed);
        let first = MONDAY + random.random_range(0..40).days();
        let mut lines: Vec<(usize, Date, i32)> = Vec::new();
        for day in (0..random.random_range(70..100)).map(|day: i32| first + day.days()) {
            lines.push((0, day, 1));
            lines.extend((day == first).then_some((1, day, 1)));
            for _ in 0..random.random_range(0..4) {
                lines.push((random.random_range(0..2), day, random.random_range(-2..9)));
            }
        }
        let end = lines.last().unwrap().1.tomorrow().unwrap();
        if seed % 2 == 0 {
            lines.shuffle(&mut random);
        }
        let rows = (0..).zip(&lines).map(|(at, (item, day, units))| match seed % 3 {
            0 => format!("{at},i{item},{units},{day}\n"),
            1 => format!("{at},i{item},{units},{} {}:05\n", day.strftime("%d/%m/%Y"), 8 + at % 9),
            _ => format!("{at},i{item},{units},{day}T1{}:00:00Z\n", at % 9),
        });
        let number = if seed % 3 == 0 { "InvoiceNo" } else { "id" };
        let text = format!("{number},StockCode,Quantity,InvoiceDate\n{}", rows.collect::<String>());
        for period in [Day, Week, Month] {
            let is_start = |day: &Date| match period {
                Day => true,
                Week => day.weekday() == MONDAY.weekday(),
                Month => day.day() == 1,
            };
            let starts: Vec<_> =
                first.series(1.day()).take_while(|day| *day <= end).filter(is_start).collect();
            let expected = |item| {
                let total = |pair: &[Date]| {
                    let within = lines
                        .iter()
                        .filter(|line| line.0 == item && (pair[0]..pair[1]).contains(&line.1));
                    f64::from(within.map(|line| line.2).sum::<i32>())
                };
                json!([
                    starts.last().unwrap().to_string(),
                    starts.windows(2).map(total).collect::<Vec<_>>(),
                    null
                ])
            };
            let found = if period == Day { read(&text) } else { histories(&text, by(period)) };
            assert_eq!(found, Ok(json!({"i0": expected(0), "i1": expected(1)})), "seed {seed}");
        }
    }
}

#[test]
fn a_slow_mover_begins_with_the_table_and_a_new_item_with_its_first_sale() {
    let rows = (0..40).map(|day| {
        let items = [("old", true), ("slow", day % 15 == 9), ("new", day >= 36)];
        let sold = items.into_iter().filter(|item| item.1);
        sold.map(|(id, _)| format!("{day},{id},{},1\n", MONDAY + day.days())).collect::<String>()
    });
    let found = read(&format!("receipt,sku,date,qty\n{}", rows.collect::<String>())).unwrap();
    assert_eq!(
        ["old", "slow", "new"].map(|id| found[id][1].as_array().unwrap().len()),
        [40, 40, 4]
    );
}

#[test]
fn a_missing_day_is_not_added_as_0_unless_the_shop_was_closed() {
    let without_sundays = daily((0..20).filter(|day| day % 7 != 6));
    assert_eq!(
        histories(&without_sundays, by(Week)),
        Ok(json!({"a": ["2027-01-25", [12.0, 12.0, 12.0], null]}))
    );
    assert_eq!(read(&without_sundays).unwrap()["a"][1][6], 0.0);
    let gapped = daily((0..21).filter(|&day| day != 9));
    assert!(
        histories(&gapped, by(Week))
            .unwrap_err()
            .contains("nothing for 2027-01-13; pass --missing-sales")
    );
    let unknown = DemandFiles { missing_sales: Some(MissingSales::Unknown), ..by(Week) };
    assert_eq!(
        histories(&gapped, unknown),
        Ok(json!({"a": ["2027-01-25", [14.0, 12.0, 14.0], [true, false, true]]}))
    );
    assert!(histories(&daily(2..8), by(Week)).unwrap_err().contains("no whole week"));
    let desk = Desk::default();
    let line = format!("recommend --history s.csv --period week {TERMS}");
    desk.write("s.csv", daily(3..23))
        .run(&line)
        .ends(0)
        .says("only part of the week of 2027-01-04")
        .says("only part of the week of 2027-01-25");
}

#[test]
fn a_replay_adds_up_days_as_the_history_does() {
    let desk = Desk::default();
    let weeks: String = (0..6).map(|week| format!("a,{},14\n", MONDAY + week.weeks())).collect();
    desk.write("weeks.csv", format!("id,date,sales\n{weeks}")).write("days.csv", daily(0..45));
    let replay = |file| {
        let line = format!(
            "simulate --history {file} --start 2027-02-01 --period week {TERMS} --table periods"
        );
        desk.run(&line).ends(0).out
    };
    assert_eq!(replay("days.csv"), replay("weeks.csv"));
}

#[test]
fn other_shapes_of_the_same_sales() {
    let expected = Ok(
        json!({"7_a": ["2027-01-11", [4.0, 6.0], null], "7_b": ["2027-01-11", [1.0, 0.0], null]}),
    );
    for text in [
        "date,7_a,7_b,Total\n2026-12-28,4,1,5\n2027-01-04,6,0,6\n",
        "Year,Week,id,sales\n2026,53,7_a,4\n2027,1,7_a,6\n2026,53,7_b,1\n2027,01,7_b,0\n",
        "year,month,day,id,y\n2026,12,28,7_a,4\n2027,1,4,7_a,6\n2026,Dec,28,7_b,1\n2027,Jan,4,7_b,0\n",
        "id,date,store_nbr,item_nbr,unit_sales\n0,2026-12-28,7,a,4\n1,2026-12-28,7,b,1\n2,2027-01-04,7,a,6\n3,2027-01-04,7,b,0\n",
        "id,store,item,2026-12-28,2027-01-04\n1,7,a,4,6\n2,7,b,1,0\n",
        "id,product,date,sales\n7_a,Shirt,2026-12-28,4\n7_b,Shirt,2026-12-28,1\n7_a,Shirt,2027-01-04,6\n7_b,Shirt,2027-01-04,0\n",
        "SKU,Date,Sales,Qty\n7_a,2026-12-28,$100,4\n7_a,2027-01-04,$150,6\n7_b,2026-12-28,$25,1\n7_b,2027-01-04,$0,0\n",
        "SKU;Date;Sales;Units\n7_a;28.12.2026;9,96;4\n7_a;4.1.2027;14,94;6\n7_b;28.12.2026;2,49;1\n7_b;4.1.2027;0;0\n",
    ] {
        assert_eq!(read(text), expected, "{text}");
    }
    assert_eq!(
        read("id,year,month,sales\na,2026,Dec,3\na,2027,January,5\n"),
        Ok(json!({"a": ["2027-02-01", [3.0, 5.0], null]}))
    );
    assert_eq!(
        histories(
            "id,d_1,d_2,d_10\na,3,5,1\n",
            DemandFiles { missing_sales: Some(MissingSales::Zero), ..by(Day) }
        )
        .unwrap()["a"][1][9],
        1.0
    );
    let ledger = "id,date,sales,Closing stock\na,2026-12-28,4,9\na,2027-01-04,9,0\n";
    assert_eq!(read(ledger), Ok(json!({"a": ["2027-01-11", [4.0, 9.0], [true, false]]})));
}

#[test]
fn what_sales_leave_open_names_its_flag() {
    let repeated = "id,date,sales\na,2026-12-28,4\na,2027-01-04,5\na,2027-01-04,1\n";
    for (text, words) in [
        (repeated, "--sum-rows"),
        (
            "receipt,sku,date,qty\n1,a,2027-01-04,1\n2,a,2027-01-05,1\n3,a,2028-01-05,1\n",
            "correct the date 2028-01-05",
        ),
        ("sku,week,sales,price\na,2027-W01,99.96,24.99\na,2027-W02,124.95,24.99\n", "holds money"),
        (
            "sku,week,sales,No. of units\na,2027-W01,99.96,4\na,2027-W02,124.95,5\n",
            "--column sales=\"No. of units\"",
        ),
        ("receipt,Artikel,date,qty\n1,a,2027-01-04,4\n2,b,2027-01-04,4\n", "--column id=HEADER"),
        ("date,a,b,c\n2027-01-04,#N/A!,1,1\n2027-01-05,2,1,1\n", "row 2, column a"),
        ("id,date,sales,qty\na,2026-12-28,100,4\na,2027-01-04,150,6\n", "--column sales=\"qty\""),
        ("id,date,sales\na,2026-12-28,$100\na,2027-01-04,$150\n", "holds money"),
        ("id,date,sales,stock\na,2026-12-28,4,9\na,2027-01-04,9,0\n", "--column closing_stock="),
        ("receipt,sku,date,qty,type\n1,a,2027-01-04,4,Sale\n2,a,2027-01-05,4,Return\n", "below 0"),
        ("receipt,id,store,date,qty\n1,a,x,2027-01-04,4\n2,a,y,2027-01-04,4\n", "--column item=id"),
    ] {
        let error = read(text).unwrap_err();
        assert!(error.contains(words), "{error}");
    }
    let summed = histories(repeated, DemandFiles { sums_rows: true, ..DemandFiles::default() });
    assert_eq!(summed, Ok(json!({"a": ["2027-01-11", [4.0, 6.0], null]})));
}

#[test]
fn events_and_prices_as_columns_or_as_tables() {
    let (desk, sales) = (Desk::default(), [20, 22, 61, 19, 21, 33, 30, 20]);
    let row = |week: usize| {
        let sold = sales.get(week).map(i32::to_string).unwrap_or_default();
        format!("a,{},{sold}", MONDAY + (week as i32).weeks())
    };
    let prices = [4, 4, 4, 4, 4, 3, 3, 4, 4, 3];
    let planned =
        (0..10).map(|week| format!("{},{},{}\n", row(week), prices[week], u8::from(week % 7 == 2)));
    desk.write("all.csv", format!("id,date,sales,price,promo\n{}", planned.collect::<String>()));
    desk.write(
        "s.csv",
        format!("id,date,sales\n{}", (0..8).map(|week| row(week) + "\n").collect::<String>()),
    );
    desk.write("e.csv", "id,event,start,end\n,promo,2027-01-20,2027-01-24\na,promo,2027-03-08,\n");
    desk.write(
        "p.csv",
        "id,date,price\na,2027-03-08,3\na,2026-01-01,4\na,2027-02-08,3\na,2027-02-22,4\n",
    );
    let history = json!({"sales": sales, "prices": prices, "events": [{"name": "promo", "periods": [-6, 1]}]});
    let expected = [answer(&request("a", json!({"history": history})))];
    assert_ne!(expected[0], answer(&request("a", json!({"history": {"sales": sales}}))));
    let run = |files| {
        desk.run(&format!(
            "recommend --history {files} --no-pool-seasonality {TERMS} --format jsonl"
        ))
    };
    assert_eq!(run("all.csv").ends(0).lines(), expected);
    assert_eq!(run("s.csv --events e.csv --prices p.csv").ends(0).lines(), expected);
    desk.write("e.csv", "store,event,date\nnorth,promo,2027-03-08\n");
    run("s.csv --events e.csv").ends(2).says("the items have no \"north\"");
}

#[test]
fn an_item_without_sales_needs_a_guess() {
    let desk = Desk::default();
    desk.write("s.csv", "id,2027-02-15,2027-02-22\nold,4,6\n")
        .write("i.csv", "id,expected_sales\nold,\nnew,12\nother,\n");
    let line = format!(
        "recommend --history s.csv --items i.csv --no-pool-seasonality {TERMS} --format jsonl"
    );
    let run = desk.run(&line).ends(1).says("other: i.csv, row 4");
    assert_eq!(
        run.lines()[1],
        answer(&request("new", json!({"history": {"sales": [], "expected_sales": 12}})))
    );
}

#[test]
fn new_items_take_their_forecast_beside_the_others_sales() {
    let desk = Desk::default();
    desk.write("s.csv", "id,2027-02-15,2027-02-22\nold,4,6\nnew,0,1\n");
    desk.write("f.csv", "id,2027-02-22,2027-03-01,2027-03-08\nnew,99,5,8\nnewer,99,7,7\n");
    let line = format!(
        "recommend --history s.csv --forecast f.csv --no-pool-seasonality {TERMS} --format jsonl"
    );
    let expected = [
        request("old", json!({"history": {"sales": [4, 6]}})),
        request("new", json!({"mean": [5, 8]})),
        request("newer", json!({"mean": [7, 7]})),
    ];
    assert_eq!(desk.run(&line).ends(0).lines(), expected.each_ref().map(answer));
    desk.write("i.csv", "id\nold\nnew\n");
    desk.run(&format!("{line} --items i.csv")).ends(1).says("f.csv, row 3: i.csv does not list");
}
