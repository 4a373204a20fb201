//! Each format, and files that are whole or untouched.

use calamine::{Data, Reader, Xlsx};

use crate::{Desk, EXAMPLE};

#[test]
fn the_table_says_what_the_reply_says() {
    let desk = Desk::default();
    desk.edit("items.csv", "oat-milk,64", "oat-milk,-4");
    let table = desk.run(&format!("{EXAMPLE} --explain full")).ends(0).says("4 items: 3 to order");
    let results = desk.run(&format!("{EXAMPLE} --explain full --format jsonl")).lines();
    for (title, pointer) in [
        ("id", "/id"),
        ("quantity", "/quantity"),
        ("supplier", "/orders/0/supplier"),
        ("arrives_in", "/orders/0/arrives_in"),
        ("arrives_on", "/orders/0/arrives_on"),
        ("fill_rate", "/explanation/service/fill_rate"),
        ("cycle_service_level", "/explanation/service/cycle_service_level"),
        ("reason", "/explanation/summary"),
        ("order_up_to", "/explanation/order_up_to"),
    ] {
        let cells = results.iter().map(|result| {
            let value = result.pointer(pointer).cloned().unwrap_or_else(|| "".into());
            value
                .as_f64()
                .map_or_else(|| value.as_str().unwrap().into(), |number| number.to_string())
        });
        assert_eq!(table.column(title), cells.collect::<Vec<_>>(), "{title}");
    }
    assert_eq!(
        table.column("packs")[0],
        format!("{} x 12", results[0]["quantity"].as_u64().unwrap() / 12)
    );
    assert!(table.column("warnings")[1].contains("on_hand is -4"));
}

#[test]
fn the_sheet_shows_a_shelf_that_will_be_empty() {
    let desk = Desk::default();
    let weeks: String =
        (1..=9).map(|week| format!("a,2027-W0{week},10,0\nb,2027-W0{week},10,0\n")).collect();
    desk.write("f.csv", format!("id,week,mean,std_dev\n{weeks}"));
    desk.write(
        "i.csv",
        "id,Description,on_hand,arrives_in_8,unit_price\na,Mug,15,200,2.5\nb,Cup,90,,\n",
    );
    let terms = "--holding 0.1 --shortage 4 --unmet-demand lost --lead-time 5";
    let run = desk.run(&format!("recommend --forecast f.csv --items i.csv {terms}")).ends(0);
    for (title, cells) in [
        ("quantity", ["10", "0"]),
        ("description", ["Mug", "Cup"]),
        ("on_hand", ["15", "90"]),
        ("on_order", ["200", "0"]),
        ("forecast_until_next_delivery", ["60", "60"]),
        ("periods_of_cover", ["1.5", "9"]),
        ("order_value", ["25", "0"]),
        ("stockout_on", ["2027-01-11", ""]),
        ("stockout_probability", ["1", ""]),
    ] {
        assert_eq!(run.column(title), cells, "{title}");
    }
    assert!(run.column("attention")[0].starts_with("stockout_before_delivery"));
}

#[test]
fn a_formula_stays_text_and_an_id_keeps_its_zeros() {
    let (desk, formula) = (Desk::default(), "=1+cmd|x");
    desk.edit("items.csv", "oat-milk", formula).edit("forecast.csv", "oat-milk", formula);
    desk.edit("items.csv", "roastery", "@roastery");
    for ending in ["csv", "TSV", "xlsx", "jsonl"] {
        assert_eq!(desk.run(&format!("{EXAMPLE} -o orders.{ending}")).ends(0).out, "");
    }
    let printed = desk.run(EXAMPLE);
    assert_eq!(desk.read("orders.csv"), printed.out);
    assert_eq!(
        [&printed.column("id")[1], &printed.column("supplier")[0]],
        ["'=1+cmd|x", "'@roastery"]
    );
    assert!(desk.read("orders.TSV").contains("\n'=1+cmd|x\t"));
    assert!(desk.read("orders.jsonl").contains("{\"id\":\"=1+cmd|x\","));
    let mut book: Xlsx<_> = calamine::open_workbook(desk.path("orders.xlsx")).unwrap();
    assert!(book.worksheet_formula("orders").unwrap().is_empty());
    let cells = book.worksheet_range("orders").unwrap();
    assert_eq!(
        [&cells[(2, 0)], &cells[(4, 0)]],
        [&Data::String(formula.into()), &Data::String("00417".into())]
    );
    assert_eq!(cells[(1, 1)], Data::Float(printed.column("quantity")[0].parse().unwrap()));
}

#[test]
fn a_run_that_fails_leaves_every_file_as_it_was() {
    let desk = Desk::default();
    desk.write("orders.csv", "yesterday");
    let files = || std::fs::read_dir(desk.path("")).unwrap().count();
    let (before, items) = (files(), desk.read("items.csv"));
    desk.run(&format!("{EXAMPLE} -o orders.csv --model none")).ends(2);
    desk.run(&format!("{EXAMPLE} -o ./items.csv")).ends(2).says("is one of the inputs");
    desk.run(&format!("{EXAMPLE} -o nowhere/orders.csv")).ends(2).says("folder does not exist");
    desk.run(&format!("{EXAMPLE} -o orders.pdf")).ends(2).says("--format");
    assert_eq!(
        (files(), desk.read("items.csv"), desk.read("orders.csv")),
        (before, items, "yesterday".into())
    );
}

#[cfg(unix)]
#[test]
fn a_write_that_is_cut_short_leaves_the_old_file() {
    let desk = Desk::default();
    desk.write("orders.json", "yesterday");
    let replenish = env!("CARGO_BIN_EXE_replenish");
    let script = format!("trap '' XFSZ; ulimit -f 1; exec \"$0\" {EXAMPLE} -o orders.json");
    let mut shell = std::process::Command::new("sh");
    crate::Run::of(shell.args(["-c", &script, replenish]).current_dir(desk.path("")))
        .ends(2)
        .says("cannot write orders.json");
    assert_eq!(desk.read("orders.json"), "yesterday");
}
