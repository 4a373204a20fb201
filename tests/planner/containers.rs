//! Workbooks, Parquet and gzip: what their cells mean, and how large they may be.

use std::io::Write;
use std::sync::Arc;

use replenish::tables::table::{Limits, Reading, Table};
use replenish::tables::{Input, Notes};
use rust_xlsxwriter::{Format, Formula, Workbook, Worksheet};

use crate::{Desk, EXAMPLE, Run, TERMS};

/// Written by pyarrow. `files/write.py` has their contents.
pub const PARQUET: [&[u8]; 3] = [
    include_bytes!("files/snappy.parquet"),
    include_bytes!("files/zstd.parquet"),
    include_bytes!("files/types.parquet"),
];

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}

fn workbook(text: &str, change: impl FnOnce(&mut Worksheet)) -> Vec<u8> {
    let mut book = Workbook::new();
    let sheet = book.add_worksheet();
    for (row, line) in (0..).zip(text.lines()) {
        sheet.write_row(row, 0, line.split(',')).unwrap();
    }
    change(sheet);
    book.save_to_buffer().unwrap()
}

/// The header and the rows, with commas between the cells.
fn cells(bytes: &[u8], limits: Limits) -> Result<Vec<String>, String> {
    let reading = Reading { limits, ..Reading::new(Arc::new(Notes::default())) };
    let table = Table::open(&Input::bytes("t", bytes.into()), &reading, &|_| false)?;
    let mut rows = vec![table.heading.titles.join(",")];
    table.for_each(|row| {
        let cells: Vec<_> = (0..table.heading.titles.len()).map(|at| row.text(at)).collect();
        rows.push(cells.join(","));
        Ok(())
    })?;
    Ok(rows)
}

fn with_items(items: impl AsRef<[u8]>) -> Run {
    let desk = Desk::default();
    desk.write("f.csv", "id,2027-03-01,2027-03-08\na,20,20\nb,20,20\n").write("i", items);
    desk.run(&format!("recommend --forecast f.csv --items i {TERMS}"))
}

#[test]
fn a_merged_cell_holds_for_each_of_its_rows() {
    let merged = |last_row, last_column| {
        workbook("id,pack_size,on_hand\na,,\nb,,", |sheet| {
            sheet.merge_range(1, 1, last_row, last_column, "", &Format::new()).unwrap();
            sheet.write(1, 1, 24).unwrap();
        })
    };
    assert_eq!(with_items(merged(9, 1)).ends(0).out, with_items("id,pack_size\na,24\nb,24\n").out);
    with_items(merged(1, 2))
        .ends(1)
        .says("row 2, column on_hand: one number is merged across columns");
}

#[test]
fn a_merged_quantity_is_not_counted_twice() {
    let orders = workbook("id,quantity,arrives_in\na,,0\na,,1", |sheet| {
        sheet.merge_range(1, 1, 2, 1, "", &Format::new()).unwrap();
        sheet.write(1, 1, 35).unwrap();
    });
    let desk = Desk::default();
    desk.write("f.csv", "id,2027-03-01,2027-03-08\na,20,20\n").write("o", orders);
    desk.run(&format!("recommend --forecast f.csv --open-orders o {TERMS}"))
        .ends(2)
        .says("row 3, column quantity: one quantity is merged");
}

#[test]
fn a_formula_counts_only_with_its_result() {
    let with = |column, formula: Formula| {
        with_items(workbook("id,on_hand,supplier,remark\na,9,acme,\nb,9,acme,", |sheet| {
            _ = sheet.write_formula(1, column, formula).unwrap()
        }))
    };
    let clean = with_items("id,on_hand,supplier\na,9,acme\nb,9,acme\n").out;
    assert_eq!(with(1, Formula::new("4+5").set_result("9")).ends(0).out, clean);
    assert_eq!(with(3, Formula::new("4+5")).ends(0).out, clean);
    with(1, Formula::new("4+5"))
        .ends(1)
        .says("row 2, column on_hand: the formula has no stored result");
    with(2, Formula::new("C3")).ends(1).says("row 2, column supplier: the formula");
}

#[test]
fn parquet_and_gzip_give_the_orders_of_their_text() {
    let text = "id,date,sales\n007,2027-02-08,4\n007,2027-02-15,\n007,2027-02-22,1.125\n";
    let orders = |bytes: &[u8]| {
        let line = format!("recommend --history s {TERMS} --missing-sales unknown");
        Desk::default().write("s", bytes).run(&line).ends(0).out
    };
    for bytes in [PARQUET[0], PARQUET[1], &gzip(text.as_bytes())] {
        assert_eq!(orders(bytes), orders(text.as_bytes()));
    }
    assert_eq!(
        cells(PARQUET[2], Limits::default()).unwrap(),
        [
            "text,flag,small,unsigned,single,decimal,day,local,utc,list.list.element",
            "a \"b\", c,true,-3,18446744073709551615,0.1,-12.5,2027-03-01,2027-03-01T09:30:00,2027-03-01T09:30:00Z,#TYPE!",
            ",,,,,,,,,#TYPE!",
        ]
    );
}

#[test]
fn parquet_headers_cannot_ask_for_the_whole_stack_or_memory() {
    // A version, then a list of 100,000 groups, each with the next as its child.
    let footer = [
        &b"\x15\x02\x19\xFC\xA0\x8D\x06"[..],
        &b"\x35\x02\x18\x01g\x15\x02\0".repeat(100_000),
        b"\0",
    ]
    .concat();
    let nested =
        [&b"PAR1\x15"[..], &footer, &(footer.len() as u32).to_le_bytes(), b"PAR1"].concat();
    assert!(cells(&nested, Limits::default()).unwrap_err().contains("over 100 lists and structs"));
    // The first page is a dictionary, and its number of entries follows its two sizes.
    let mut crowded = PARQUET[0].to_vec();
    assert_eq!(crowded[10..13], [0x4C, 0x15, 0x02]);
    crowded[12] = 0x7E;
    assert!(cells(&crowded, Limits::default()).unwrap_err().contains("a page is damaged"));
}

#[test]
fn orders_in_parquet_are_those_of_the_csv() {
    let desk = Desk::default();
    desk.run(&format!("{EXAMPLE} -o orders.parquet")).ends(0);
    desk.run(&format!("{EXAMPLE} -o orders.csv")).ends(0);
    let read = |name| {
        let rows =
            cells(&std::fs::read(desk.path(name)).unwrap(), Limits::default()).unwrap().join(",");
        rows.split(',')
            .map(|cell| cell.parse::<f64>().map_or(cell.into(), |number| number.to_string()))
            .collect::<Vec<_>>()
    };
    assert_eq!(read("orders.parquet"), read("orders.csv"));
}

#[test]
fn limits_hold_at_their_figure_and_refuse_past_it() {
    let text = "id,date,sales\na,1,4\na,2,5\na,3,6\n";
    let book = workbook(text, |_| {});
    for bytes in [text.as_bytes(), &gzip(text.as_bytes()), &book, PARQUET[0]] {
        let with = |count| cells(bytes, Limits { cells: count, ..Limits::default() });
        assert_eq!(with(12).unwrap().len(), 4);
        assert!(with(11).unwrap_err().contains("over 11 cells"));
    }
    let mut archive = zip::ZipArchive::new(std::io::Cursor::new(&book)).unwrap();
    let unpacked: u64 = (0..archive.len()).map(|at| archive.by_index(at).unwrap().size()).sum();
    for (bytes, size) in [(&gzip(text.as_bytes()), text.len()), (&book, unpacked as usize)] {
        let with = |unpacked_bytes| cells(bytes, Limits { unpacked_bytes, ..Limits::default() });
        assert_eq!(with(size).unwrap().len(), 4);
        assert!(with(size - 1).unwrap_err().contains("unpacks to over"));
    }
    let small = Limits { unpacked_bytes: 60, ..Limits::default() };
    assert!(cells(PARQUET[1], small).unwrap_err().contains("unpacks to over 60 bytes"));
}
