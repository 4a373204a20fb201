//! Forecasts from R, BigQuery, statsmodels, NeuralProphet and sktime keep their spread.

use serde_json::{Value, json};

use crate::{Desk, Run, TERMS, answer, request};

/// The header over the same row for two weeks.
fn run(header: &str, row: &str, flags: &str) -> Run {
    let table = format!("{header}\n2027-03-01,{row}\n2027-03-08,{row}\n");
    Desk::default()
        .write("f", table)
        .run(&format!("recommend --forecast f --id a {TERMS} --format jsonl {flags}"))
}

fn quantiles(levels: &[f64], values: &[f64]) -> Value {
    json!({"quantiles": {"levels": levels, "values": [values, values]}})
}

#[test]
fn each_tools_titles_give_their_levels() {
    let interval = |low, high| quantiles(&[low, 0.5, high], &[12.5, 20.0, 29.5]);
    let around_mean = |low, high| {
        let mut forecast = quantiles(&[low, high], &[12.5, 29.5]);
        forecast["mean"] = json!([20, 20]);
        forecast
    };
    let moments = json!({"mean": [20, 20], "std_dev": [6, 6]});
    let (three, bigquery) =
        ("20,12.5,29.5", "prediction_interval_lower_bound,prediction_interval_upper_bound");
    for (header, row, expected) in [
        ("date,Point.Forecast,Lo.80,Hi.80", three, interval(0.1, 0.9)),
        ("\"\",Point Forecast,Lo 95,Hi 95", three, interval(0.025, 0.975)),
        ("date,.model,.mean,95%_lower,95%_upper", "ets,20,12.5,29.5", around_mean(0.025, 0.975)),
        ("date,.mean,X90._lower,X90._upper", three, around_mean(0.05, 0.95)),
        ("date,forecast,lower_5,upper_95", three, interval(0.05, 0.95)),
        ("date,forecast,Lower bound (90%),Upper bound (90%)", three, interval(0.05, 0.95)),
        (
            &format!("forecast_timestamp,forecast_value,confidence_level,{bigquery}"),
            "20,0.9,12.5,29.5",
            around_mean(0.05, 0.95),
        ),
        (",mean,mean_se,mean_ci_lower,mean_ci_upper", "20,6,8,32", moments.clone()),
        (
            ",mean,mean_se,mean_ci_lower,mean_ci_upper,obs_ci_lower,obs_ci_upper",
            "20,1,18,22,12.5,29.5",
            around_mean(0.025, 0.975),
        ),
        (",mean,pi_lower,pi_upper", three, around_mean(0.025, 0.975)),
        (",predicted_mean,lower y,upper y", three, around_mean(0.025, 0.975)),
        (
            "ds,y,yhat1,yhat1 5.0%,yhat1 95.0%,trend,season_yearly",
            ",20,12.5,29.5,18,2",
            interval(0.05, 0.95),
        ),
        (
            "Weekly forecast\n,y,y,\n,0.8,0.8,\n,lower,upper,",
            "12.5,29.5,",
            quantiles(&[0.1, 0.9], &[12.5, 29.5]),
        ),
        (",y,y,y\n,0.5,0.05,0.95", three, interval(0.05, 0.95)),
        (
            ",y,y\n,0.9,0.9\n,lower,upper\ntime,,",
            "12.5,29.5",
            quantiles(&[0.05, 0.95], &[12.5, 29.5]),
        ),
    ] {
        assert_eq!(
            run(header, row, "").ends(0).lines(),
            [answer(&request("a", expected))],
            "{header}"
        );
    }
}

#[test]
fn a_spread_is_never_dropped_for_a_poisson_guess() {
    for (header, row, flags, words) in [
        ("date,mean,p90", "20,40", "", "\"p90\" seems to give the forecast's spread"),
        ("date,mean,low,high", "20,5,40", "", "\"low\" seems to give"),
        ("date,forecast,lcl,ucl", "20,5,40", "--model forecast", "\"lcl\" seems to give"),
        ("date,sales,.mean", "\"N(20, 400)\",20", "", "\"sales\" seems to give"),
        ("date,forecast,lower_bound,upper_bound", "20,5,40", "", "--interval-width"),
    ] {
        run(header, row, flags).ends(2).says(words);
    }
    run("date,mean,p90", "20,40", "--ignore-column p90").ends(0).says("Poisson");
    run("ds,A,B,B-lo-80,B-hi-80", "20,21,5,40", "--model A").ends(0).says("Poisson");
}

#[test]
fn a_column_for_each_item_is_not_taken_for_a_model() {
    let desk = Desk::default();
    let line = format!("recommend --forecast f {TERMS} --format jsonl");
    desk.write("f", "date,a,b\n2027-03-01,5,1\n2027-03-08,8,x\n")
        .run(&line)
        .ends(2)
        .says("--item-columns");
    let run = desk.run(&format!("{line} --item-columns")).ends(1).says("row 3, column b");
    assert_eq!(run.lines()[0], answer(&request("a", json!({"mean": [5, 8]}))));
}

#[test]
fn a_weekday_that_is_always_missing_is_closed_and_one_lost_day_is_not() {
    let forecast = |is_kept: fn(&i32) -> bool, flags: &str| {
        let days: String =
            (1..=20).filter(is_kept).map(|day| format!("a,2027-03-{day:02},9\n")).collect();
        let line = format!("recommend --forecast f {TERMS} --format jsonl {flags}");
        Desk::default().write("f", format!("id,date,mean\n{days}")).run(&line)
    };
    let means: Vec<_> = (0..=20).map(|day| if day % 7 == 0 { 0 } else { 9 }).collect();
    let mut expected = request("a", json!({"mean": means}));
    expected["calendar"] = json!({"start": "2027-02-28", "period": "day"});
    assert_eq!(
        forecast(|day| day % 7 != 0, "--start 2027-02-28").ends(0).says("Sundays").lines(),
        [answer(&expected)]
    );
    forecast(|&day| day != 7, "").ends(1).says("nothing for 2027-03-07");
}
