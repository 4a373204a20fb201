//! Each tool's table gives the answer that its numbers give through the API.

use serde_json::{Value, json};

use crate::{Desk, TERMS, answer, request, written};

const WEEKS: [&str; 3] = ["2027-03-01", "2027-03-08", "2027-03-15"];
const PATHS: [[f64; 3]; 4] =
    [[4.0, 9.5, 2.0], [-1.0, 7.0, 8.0], [6.25, 12.0, 5.0], [3.0, 5.0, 0.0]];
const QUANTILES: [[f64; 3]; 3] = [[2.0, 5.0, 9.0], [4.0, 8.5, 15.0], [-1.0, 3.0, 7.0]];

#[track_caller]
fn check(table: &str, flags: &str, expected: &Value) {
    let desk = Desk::default();
    let run = desk
        .write("f", table)
        .run(&format!("recommend --forecast f {TERMS} --format jsonl {flags}"));
    assert_eq!(run.ends(0).lines(), [answer(expected)], "{table}");
}

fn joined(values: impl IntoIterator<Item = f64>) -> String {
    values.into_iter().map(|value| value.to_string()).collect::<Vec<_>>().join(",")
}

/// A header over a row for each week, in which `{week}` and `{values}` are filled in.
fn table(header: &str, row: &str, values: impl Fn(usize) -> String) -> String {
    let rows = (0..3).map(|t| row.replace("{week}", WEEKS[t]).replace("{values}", &values(t)));
    format!("{header}\n{}\n", rows.collect::<Vec<_>>().join("\n"))
}

#[test]
fn a_long_table_in_any_row_order() {
    for stride in [1, 5, 7, 11] {
        let cells = (0..12).map(|at| at * stride % 12).map(|at| (at / 3, at % 3));
        // Path 10 comes after path 9, though not as text.
        let rows: String =
            cells.map(|(p, t)| format!("a,{},{},{}\n", WEEKS[t], p + 8, PATHS[p][t])).collect();
        check(
            &format!("unique_id,ds,sample_id,AutoETS\n{rows}"),
            "",
            &request("a", json!({"samples": PATHS})),
        );
    }
}

#[test]
fn wide_and_transposed_samples() {
    let mut expected = request("a", json!({"samples": PATHS}));
    let by_period = |t: usize| joined(PATHS.map(|path| path[t]));
    let transposed: Vec<_> = (0..3).map(|t| PATHS.map(|path| path[t])).collect();
    let matrix = PATHS.map(joined).join("\n");
    let gluonts =
        json!([{"item_id": "a", "start_date": "2027-03-01/2027-03-07", "samples": PATHS}]);
    check(&table("ds,y_s0,y_s1,y_s2,y_s3", "{week},{values}", by_period), "--id a", &expected);
    check(&format!("{}\n{matrix}", WEEKS.join(",")), "--id a", &expected);
    check(&gluonts.to_string(), "", &expected);
    let prophet = json!({"yhat": transposed, "trend": transposed}).to_string();
    check(&prophet, "--id a --start 2027-03-01 --period week", &expected);
    expected.as_object_mut().unwrap().remove("calendar");
    check(&matrix, "--id a --rows paths", &expected);
    check(&format!("0,1,2\n{matrix}"), "--id a --rows paths", &expected);
    check(&table("0,1,2,3", "{values}", by_period), "--id a --rows periods", &expected);
    let desk = Desk::default();
    desk.write("f", matrix).run(&format!("recommend --forecast f {TERMS}")).ends(2).says("--rows");
}

#[test]
fn a_path_that_counts_up_is_not_taken_for_a_header() {
    for (matrix, flags, paths) in [
        ("1,2,3\n4,5,6\n", "", json!([[1, 2, 3], [4, 5, 6]])),
        ("1,2,3\n4,5,6\n", "--first-row titles", json!([[4, 5, 6]])),
        ("0,1,2\n4,5,6\n", "", json!([[4, 5, 6]])),
        ("0,1,2\n4,5,6\n", "--first-row data", json!([[0, 1, 2], [4, 5, 6]])),
        ("1,2,3,4,5\n4,5,6,7,8\n", "", json!([[4, 5, 6, 7, 8]])),
    ] {
        let mut expected = request("a", json!({"samples": paths}));
        expected.as_object_mut().unwrap().remove("calendar");
        check(matrix, &format!("--id a --rows paths {flags}"), &expected);
    }
}

#[test]
fn quantiles_and_intervals() {
    let deciles = [0.1, 0.5, 0.9];
    for (header, row, flags, levels) in [
        ("unique_id,ds,ETS-lo-90,ETS,ETS-hi-90", "a,{week},{values}", "", [0.05, 0.5, 0.95]),
        (
            "unique_id,ds,B,B-lo-80,B-hi-80,A-lo-80,A,A-hi-80",
            "a,{week},2,1,3,{values}",
            "--model A",
            deciles,
        ),
        (
            "item_id,timestamp,target_name,predictions,0.1,0.5,0.9",
            "a,{week},target,99,{values}",
            "",
            deciles,
        ),
        ("item_id,date,p10,p50,p90", "a,{week}T00:00:00Z,{values}", "", deciles),
        ("ds,y_q0.100,y_q0.500,y_q0.900", "{week},{values}", "--id a", deciles),
        (
            ",ds,trend,trend_lower,trend_upper,yhat_lower,yhat,yhat_upper",
            "0,{week},1,0,2,{values}",
            "--id a",
            deciles,
        ),
        (
            "ds,yhat_lower,yhat,yhat_upper",
            "{week},{values}",
            "--id a --interval-width 0.95",
            [0.025, 0.5, 0.975],
        ),
    ] {
        let expected = request("a", json!({"quantiles": {"levels": levels, "values": QUANTILES}}));
        check(&table(header, row, |t| joined(QUANTILES[t])), flags, &expected);
    }
    let forecast = json!({"quantiles": {"levels": deciles, "values": QUANTILES}, "mean": [5, 9, 4], "repeat_last": 1});
    let with_means = |t: usize| format!("{},{}", [5, 9, 4][t], joined(QUANTILES[t]));
    let autogluon =
        table("item_id,timestamp,mean,0.1,0.5,0.9", "a,{week} 00:00:00,{values}", with_means);
    check(&autogluon, "--repeat-last 1", &request("a", forecast));
    let rows = (0..9).map(|at| {
        format!("a,{},{},{}\n", WEEKS[at % 3], deciles[2 - at / 3], QUANTILES[at % 3][2 - at / 3])
    });
    let expected = request("a", json!({"quantiles": {"levels": deciles, "values": QUANTILES}}));
    check(&format!("id,date,quantile,value\n{}", rows.collect::<String>()), "", &expected);
}

#[test]
fn means_down_or_across() {
    let expected = request("a", json!({"mean": [5, 8, 3]}));
    check("SKU,Week,Forecast\na,2027-W09,5\na,2027-W10,8\na,2027-W11,3\n", "", &expected);
    check("SKU,Name,1 Mar 2027,8 Mar 2027,15 Mar 2027\na,Tea,5,8,3\n", "", &expected);
    let table = table("Code,When,mean,std", "a,{week},{values}", |t| format!("{},4", [5, 8, 3][t]));
    let expected = request("a", json!({"mean": [5, 8, 3], "std_dev": [4, 4, 4]}));
    check(&table, "--column id=Code --column date=When", &expected);
}

#[test]
fn history_in_front_of_a_forecast_is_not_taken_for_the_future() {
    let week = |t: i64| jiff::civil::date(2027, 3, 1) + jiff::Span::new().weeks(t);
    let values = |t: i64| if t < 0 { "50,60,70".into() } else { joined(QUANTILES[t as usize]) };
    let rows: String = (-40..3).map(|t| format!("{},{}\n", week(t), values(t))).collect();
    let table = format!("ds,yhat_lower,yhat,yhat_upper\n{rows}");
    Desk::default()
        .write("f", &table)
        .run(&format!("recommend --forecast f {TERMS}"))
        .ends(2)
        .says("--start");
    let forecast = json!({"quantiles": {"levels": [0.1, 0.5, 0.9], "values": QUANTILES}});
    check(&table, "--id a --start 2027-03-01", &request("a", forecast));
}

#[test]
fn sales_share_their_season_as_in_a_pooled_batch() {
    let sales = |item: usize| {
        (0..36).map(move |t| (5 + item + t * 7 % 3 + usize::from(t % 4 == 1) * 12) as f64)
    };
    let week = |t: usize| jiff::civil::date(2027, 3, 1) - jiff::Span::new().weeks(36 - t as i64);
    let rows = (0..3).flat_map(|item| {
        sales(item)
            .enumerate()
            .map(move |(t, sold)| format!("7,{item},{},{sold},{}\n", week(t), t != 30))
    });
    let desk = Desk::default();
    desk.write("s.csv", format!("store,product,week,sales,in_stock\n{}", rows.collect::<String>()));
    let items = [0, 1, 2].map(|item| {
        let in_stock: Vec<_> = (0..36).map(|t| t != 30).collect();
        let history = json!({"sales": sales(item).collect::<Vec<_>>(), "in_stock": in_stock, "season_length": 4});
        request(&format!("7_{item}"), json!({"history": history}))
    });
    let replies = [("", true), ("--no-pool-seasonality", false)].map(|(flag, is_pooled)| {
        let batch = json!({"items": items, "pool_seasonality": is_pooled}).to_string();
        let reply =
            written(replenish::api::orders::batch(batch.as_bytes(), &Default::default()).unwrap());
        let run = desk.run(&format!(
            "recommend --history s.csv {TERMS} --season-length 4 --format json {flag}"
        ));
        assert_eq!(run.ends(0).lines()[0], reply);
        assert_eq!(
            desk.write("b.json", batch).run("recommend b.json --format json").lines()[0],
            reply
        );
        reply
    });
    assert_ne!(replies[0], replies[1]);
}

#[test]
fn a_gap_in_sales_is_not_guessed() {
    let desk = Desk::default();
    desk.write("s.csv", "id,date,sales\na,2027-02-01,4\na,2027-02-08,6\na,2027-02-22,5\n");
    let line = format!("recommend --history s.csv {TERMS} --format jsonl");
    desk.run(&line).ends(1).says("nothing for 2027-02-15; pass --missing-sales");
    for (meaning, is_known) in [("zero", true), ("unknown", false)] {
        let history = json!({"sales": [4, 6, 0, 5], "in_stock": [true, true, is_known, true]});
        let run =
            desk.run(&format!("{line} --missing-sales {meaning} --no-pool-seasonality")).ends(0);
        assert_eq!(run.lines(), [answer(&request("a", json!({"history": history})))]);
    }
}
