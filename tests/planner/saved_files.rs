//! Files as people save them give the same orders as clean ones.

use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};

use crate::{Desk, EXAMPLE, Run};

const FILES: [&str; 3] = ["forecast.csv", "items.csv", "open-orders.csv"];

/// The example, with an accent in an id and a figure over a thousand.
fn desk() -> Desk {
    let desk = Desk::default();
    FILES.iter().for_each(|file| _ = desk.edit(file, "coffee", "café"));
    desk.edit("items.csv", "filters-100,60,", "filters-100,1260.5,");
    desk
}

fn orders(desk: &Desk, flags: &str) -> String {
    desk.run(&format!("{EXAMPLE} --format jsonl {flags}")).ends(0).out
}

fn with_header(text: &str, change: impl Fn(&str) -> String) -> String {
    let (header, rows) = text.split_once('\n').unwrap();
    format!("{}\n{rows}", change(header))
}

fn with_dates(text: &str, format: &str) -> String {
    let cell = |cell: &str| {
        cell.parse()
            .map_or(cell.to_owned(), |date: jiff::civil::Date| date.strftime(format).to_string())
    };
    text.lines()
        .map(|line| line.split(',').map(cell).collect::<Vec<_>>().join(",") + "\n")
        .collect()
}

#[test]
fn text_in_other_spellings() {
    let clean = orders(&desk(), "");
    let changes: &[fn(&str) -> String] = &[
        |text| format!("\u{feff}{}", text.replace('\n', "\r\n")),
        |text| text.replace('\n', "\r"),
        |text| text.replace(',', "\t"),
        |text| text.replace(',', " , "),
        |text| text.replace(',', ";").replace('.', ",").replace("1260", "1.260"),
        |text| format!("sep=;\n{}", text.replace(',', ";").replace("1260", "1\u{a0}260")),
        |text| text.replace("1260.5", "\"1,260.5\"").replace("00417", "=\"00417\""),
        |text| format!("Weekly export, all stores\n\n{}", text.replace('\n', "\n\n,,,\n")),
        |text| with_header(text, |header| header.to_uppercase().replace('_', " ")),
        |text| with_dates(text, "%d.%m.%Y"),
        |text| with_dates(text, "%-d %b %Y"),
        |text| with_dates(text, "%Y%m%d"),
    ];
    for change in changes {
        let desk = desk();
        FILES.iter().for_each(|file| _ = desk.write(file, change(&desk.read(file))));
        assert_eq!(orders(&desk, ""), clean, "{}", desk.read("items.csv"));
    }
}

#[test]
fn text_in_other_encodings() {
    let clean = orders(&desk(), "");
    let encoders: &[fn(&str) -> Vec<u8>] = &[
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| encoding_rs::WINDOWS_1252.encode(text).0.into(),
    ];
    for encode in encoders {
        let desk = desk();
        FILES.iter().for_each(|file| _ = desk.write(file, encode(&desk.read(file))));
        assert_eq!(orders(&desk, ""), clean);
    }
    let desk = desk();
    for file in FILES {
        desk.write(
            file,
            encoding_rs::WINDOWS_1251.encode(&desk.read(file).replace("café", "кофе")).0,
        );
    }
    desk.run(EXAMPLE).ends(2).says("items.csv, row 2").says("--encoding");
    assert_eq!(orders(&desk, "--encoding windows-1251"), clean.replace("café", "кофе"));
}

#[test]
fn sheets_of_one_workbook() {
    let (desk, mut book) = (desk(), Workbook::new());
    let (day, zeros) =
        (Format::new().set_num_format("dd/mm/yyyy"), Format::new().set_num_format("00000"));
    for file in FILES {
        let sheet = book.add_worksheet().set_name(file.trim_end_matches(".csv")).unwrap();
        sheet.write(0, 0, "Week 9").unwrap();
        for (row, line) in (2..).zip(desk.read(file).lines()) {
            for (column, cell) in (1..).zip(line.split(',')) {
                match (cell.parse::<f64>(), ExcelDateTime::parse_from_str(cell)) {
                    (Ok(number), _) if cell == "00417" => {
                        sheet.write_with_format(row, column, number, &zeros)
                    }
                    (Ok(number), _) => sheet.write(row, column, number),
                    (_, Ok(date)) => sheet.write_with_format(row, column, &date, &day),
                    _ => sheet.write(row, column, cell),
                }
                .unwrap();
            }
        }
    }
    book.save(desk.path("plan.xlsx")).unwrap();
    let line = "recommend --forecast plan.xlsx --items plan.xlsx --open-orders plan.xlsx#open-orders --format jsonl";
    assert_eq!(desk.run(line).ends(0).out, orders(&desk, ""));
    desk.run(&line.replace("#open-orders", "#stock"))
        .ends(2)
        .says("it has forecast, items, open-orders");
}

#[test]
fn standard_input() {
    let desk = desk();
    let mut command =
        desk.command(&format!("{} --format jsonl", EXAMPLE.replace("forecast.csv", "-")));
    let run = Run::of(command.stdin(std::fs::File::open(desk.path("forecast.csv")).unwrap()));
    assert_eq!(run.ends(0).out, orders(&desk, ""));
}

#[test]
fn what_a_file_leaves_open_takes_a_flag() {
    let (desk, clean) = (desk(), orders(&desk(), ""));
    desk.edit("open-orders.csv", "2027-03-09", "03/09/2027");
    desk.run(EXAMPLE)
        .ends(2)
        .says("open-orders.csv, row 2, column arrives_on")
        .says("--date-order");
    assert_eq!(orders(&desk, "--date-order mdy"), clean);

    desk.write("stock.csv", "id;on_hand\noat-milk;1.200\n");
    let line = format!(
        "recommend --forecast forecast.csv --items stock.csv --only-listed {} --format jsonl",
        crate::TERMS
    );
    desk.run(&line).ends(1).says("stock.csv, row 2, column on_hand").says("--decimal");
    let on_hand = |mark| {
        desk.run(&format!("{line} --decimal {mark}")).lines()[0]["explanation"]["basis"]["on_hand"]
            .as_f64()
    };
    assert_eq!([on_hand("point"), on_hand("comma")], [Some(1.2), Some(1200.0)]);
}
