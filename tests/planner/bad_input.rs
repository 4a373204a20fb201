//! A fault names its file, row and column, and takes down no more than it must.

use crate::{Desk, EXAMPLE, TERMS};

#[test]
fn one_bad_item_leaves_the_others_as_they_were() {
    let clean = Desk::default().run(EXAMPLE).ends(0);
    for (file, from, to, words) in [
        (
            "items.csv",
            "500g,30,",
            "500g,many,",
            "items.csv, row 2, column on_hand: \"many\" is not a number",
        ),
        (
            "items.csv",
            "500g,30,",
            "500g,,",
            "row 2, column on_hand: the cell holds no value; fill it in, or pass --on-hand",
        ),
        ("items.csv", "30,0.05", "30,-1", "items.csv, row 2, column holding: holding is -1"),
        ("items.csv", "30,0.05", "30,0,05", "items.csv, row 2: the row has 10 cells"),
        (
            "items.csv",
            "lost,2,",
            "lost,1.5,",
            "row 2, column lead_time: \"1.5\" is not a whole number",
        ),
        ("items.csv", "lost,2,", "lost,20,", "forecast.csv, row 2: "),
        (
            "items.csv",
            "lost,2,",
            "gone,2,",
            "row 2, column unmet_demand: \"gone\" is not one of lost,",
        ),
        ("items.csv", "lost,2,12", "lost,2,-12", "items.csv, row 2, column pack_size: "),
        (
            "items.csv",
            "roastery,8\n",
            "roastery,8\ncoffee-500g,30,,,,,,roastery,\n",
            "row 6: the item is in row 2 already",
        ),
        (
            "items.csv",
            "roastery,8\n",
            "roastery,8\ncoffee-500g,31,,,,,,other,\n",
            "row 6, column on_hand: row 2 says otherwise",
        ),
        (
            "open-orders.csv",
            ",24,",
            ",-24,",
            "open-orders.csv, row 2, column quantity: quantity is -24",
        ),
        (
            "open-orders.csv",
            "24,2027-03-09",
            "24,soon",
            "row 2, column arrives_on: \"soon\" is not a date",
        ),
        (
            "forecast.csv",
            "500g,2027-03-08,22.0",
            "500g,2027-03-08,#DIV/0!",
            "forecast.csv, row 3, column AutoETS: ",
        ),
        (
            "forecast.csv",
            "500g,2027-03-08,22.0",
            "500g,2027-03-08,NaN",
            "row 3, column AutoETS: the cell holds no number",
        ),
        (
            "forecast.csv",
            "500g,2027-03-08,22.0",
            "500g,2027-03-08,1e300",
            "row 3, column AutoETS: 1e300 is too large",
        ),
        ("forecast.csv", "500g,2027-03-08", "500g,2027-03-01", "has 2027-03-01 in row 2 already"),
        (
            "forecast.csv",
            "500g,2027-03-08",
            "500g,2027-03-10",
            "row 3, column ds: 2027-03-10 falls inside the week",
        ),
    ] {
        let run = Desk::default().edit(file, from, to).run(EXAMPLE).ends(1).says(words);
        assert_eq!(run.column("quantity")[0], "");
        assert!(run.column("error")[0].contains(words));
        assert!(run.out.lines().skip(2).eq(clean.out.lines().skip(2)), "{words}");
    }
}

#[test]
fn no_row_is_dropped_silently() {
    let desk = Desk::default();
    desk.edit("items.csv", "00417", "417").edit("open-orders.csv", "coffee-500g", "tea");
    let run = desk.run(EXAMPLE).ends(1);
    assert_eq!(run.column("id"), ["coffee-500g", "oat-milk", "filters-100", "417", "00417", "tea"]);
    run.says("items.csv, row 5: forecast.csv has nothing for this item; it has \"00417\"")
        .says("forecast.csv, row 26: items.csv does not list this item; it has \"417\"")
        .says("open-orders.csv, row 2: items.csv does not list this item");

    let desk = Desk::default();
    desk.edit("items.csv", "oat-milk", "");
    let line = format!("{EXAMPLE} --only-listed");
    desk.run(&line)
        .ends(1)
        .says("items.csv, row 3, column id: the cell is empty")
        .says("passed over 1 item");
}

#[test]
fn an_open_order_that_lost_its_zeros_is_not_ordered_again() {
    let desk = Desk::default();
    let run = desk
        .edit("open-orders.csv", "00417", "417")
        .run(&format!("{EXAMPLE} --only-listed"))
        .ends(1);
    assert_eq!(
        run.says("row 3: the order for \"417\" may be for this item").column("quantity")[3],
        ""
    );
}

#[test]
fn a_table_that_cannot_be_understood_stops_the_run() {
    for (file, from, to, words) in [
        ("items.csv", "holding", "cost", "items.csv: there is no column holding"),
        ("items.csv", "lead_time", "Lead time (h)", "--column lead_time=\"Lead time (h)\""),
        ("items.csv", "pack_size", "pack_szie", "--ignore-column \"pack_szie\""),
        ("items.csv", "unit_price", "on_hand", "two columns are called \"on_hand\""),
        ("items.csv", "unit_price", "arrives_day3", "--column arrives_in_0="),
        ("items.csv", "oat-milk", "\"oat-milk", "items.csv, row 3, column id: a quote opens"),
        (
            "forecast.csv",
            "AutoETS-hi",
            "Theta-hi",
            "several forecasts (autoets, theta); choose one, as in --model",
        ),
        ("forecast.csv", ",ds,", ",when,", "--column date=HEADER"),
        ("open-orders.csv", "arrives_on", "ordered_on", "there is no column arrives_on"),
    ] {
        Desk::default().edit(file, from, to).run(EXAMPLE).ends(2).says(words);
    }
    for (content, words) in [
        (&b""[..], "is empty"),
        (b"id,ds,mean\n", "has a header but no rows"),
        (b"PK\x03\x04 and no more", "cannot be read as xlsx"),
        (b"PAR1\x15\x00", "Parquet"),
        (b"{\"yhat\": [[1, 2]", "a JSON forecast holds"),
        (b"ds,mean\n2027-03-01,4\n2027-03-08,5\n", "pass --id"),
    ] {
        Desk::default().write("forecast.csv", content).run(EXAMPLE).ends(2).says(words);
    }
}

#[test]
fn flags_are_checked_too() {
    let desk = Desk::default();
    for (flags, status, words) in [
        ("--order-cost free", 2, "--order-cost: \"free\" is not a number"),
        ("--order-cost 1,250", 2, "--decimal"),
        ("--order-cost -1", 1, "items.csv, row 2, with --order-cost: order_cost is -1"),
        ("--column on_hand=Stok", 2, "no table has a column \"Stok\""),
        ("--id tea", 2, "names its own items"),
        ("--no-pool-seasonality", 2, "--history"),
    ] {
        desk.run(&format!("{EXAMPLE} {flags}")).ends(status).says(words);
    }
    desk.run("recommend --forecast forecast.csv").ends(2).says("pass --items or --on-hand");
    desk.run(&format!("recommend --forecast nowhere.csv {TERMS}"))
        .ends(2)
        .says("cannot read nowhere.csv");
    desk.edit("items.csv", "lost,2,", "lost,,").run(EXAMPLE).ends(0).says("row 2: no lead_time");
}
