//! Damaged tables are read or refused, and never end in a panic.

use std::io::{Cursor, Read, Write};
use std::panic::catch_unwind;
use std::sync::Arc;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use replenish::PeriodLength::{Day, Month, Week};
use replenish::tables::demand::{
    Demand, DemandFiles, Measure, MissingSales, RowMeaning, Timing, moment,
};
use replenish::tables::fields::Given;
use replenish::tables::items::{Extras, ItemFiles, Items};
use replenish::tables::promotion::{self, PromotionFiles};
use replenish::tables::table::{Limits, Reading};
use replenish::tables::{Failure, Input, Notes};

use crate::containers::{PARQUET, gzip};

const SALES: &[&str] = &[
    "id,date,sales,closing_stock\na,2027-01-04,4,1\na,2027-01-11,5,0\nb,2027-01-11,1,2\n",
    "id,InvoiceDate,StockCode,Quantity\n1,2027-01-04 09:00,a,3\n2,2027-01-04 11:00,a,-1\n3,2027-02-28 09:00,b,2\n",
    "Year;Month;Day;SKU;Qty;Sales\n2027;1;4;a;3;7,5\n2027;1;5;a;1;2,5\n",
    "date,a,b\n04/01/2027,1,2\n05/01/2027,3,4\n",
    "id,d_1,d_2,d_3\na,1,2,3\nb,4,5,6\n",
    "id,week,sales,price,promo\na,202701,4,2,0\na,202702,5,1,1\na,202703,,1,yes\n",
];
const FORECASTS: &[&str] = &[
    "id,ds,M,M-lo-80,M-hi-80\na,2027-03-01,5,1,9\na,2027-03-08,5,1,9\n",
    "id,date,quantile,value\na,2027-03,0.1,1\na,2027-03,0.9,7\na,2027-04,0.1,1\na,2027-04,0.9,7\n",
    ",,y,y\n,,0.9,0.9\n,,lower,upper\nid,time,,\na,2027-03-01/2027-03-07,1,9\na,2027-03-08/2027-03-14,1,9\n",
    "id,forecast_timestamp,forecast_value,confidence_level,pi_lower,pi_upper\na,1803859200,5,0.9,1,9\na,1803945600,5,0.9,1,9\n",
    "1,2,3\n4,5,6\n",
    r#"[{"item_id":"a","start_date":"2027-03-01","samples":[[1,2],[3,4]]}]"#,
];
const ITEMS: &str = "id,on_hand,On order,Lead time (days),holding_rate,unit_price,selling_price,pack_size,closed_dates,arrives_week1,reserved\na,3,7,14,25%,2,5,6|12,2027-03-02,1,2\nb,0,,7,,1,2,,,,\n";
const ORDERS: &str = "po,item,quantity,eta\n1,a,5,2027-03-09\n2,b,5,\n";
const PACKS: &str = "pack,S,M\nrun,1,2\n";
const STORES: &[&str] = &["store,S,M\nx,4,8\n", "store,item,scenario,mean\nx,S,1,4\nx,S,2,5\n"];
#[rustfmt::skip]
const ODDITIES: &[&str] = &[
    "", "\"", "\n", "\r", ",", ";", "\0", "é", "１２", "-", ":", "%", ".", "0", "-1", "53", "NaN", "1e308",
    "-1e308", "1,234", "999999", "-999999", "9223372036854775807", "-9223372036854775808", "1900-01-01",
    "2999-12-31", "2027-01-31", "2027-W53", "12:30", "Total", "id", "date", "year", "store", "item", "mean",
    "lower", "sample", "time", "receipt", "in_stock", "p50", "XFD1048576", "A1:XFD1048576",
];

fn damage(bytes: &[u8], random: &mut Pcg64Mcg) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    for _ in 0..random.random_range(1..4) {
        let at = random.random_range(0..=bytes.len());
        let is_edge = |byte: &u8| b",;\n\"<>".contains(byte);
        let start = bytes[..at].iter().rposition(is_edge).map_or(0, |edge| edge + 1);
        let end = bytes[at..].iter().position(is_edge).map_or(bytes.len(), |edge| at + edge);
        let oddity = ODDITIES.choose(random).unwrap().bytes();
        match random.random_range(0..10) {
            0..6 => drop(bytes.splice(start..end, oddity)),
            6 => drop(bytes.splice(at..at, oddity)),
            7 => drop(bytes.splice(at..at, bytes[at / 2..at].to_vec())),
            8 => bytes.truncate(at),
            _ => drop(bytes.drain(at / 2..at)),
        }
    }
    bytes
}

fn damage_parquet(random: &mut Pcg64Mcg) -> Vec<u8> {
    let mut bytes = PARQUET.choose(random).unwrap().to_vec();
    for _ in 0..random.random_range(1..3) {
        let at = random.random_range(5..bytes.len() - 5);
        match random.random_bool(0.8) {
            true => bytes[at] = random.random(),
            // The largest size that a header can state.
            false => bytes[at..at + 5].copy_from_slice(b"\xFE\xFF\xFF\xFF\x0F"),
        }
    }
    bytes
}

/// The damage is to the sheet inside, which the archive's checksum would otherwise shield.
fn damage_workbook(book: &[u8], random: &mut Pcg64Mcg) -> Vec<u8> {
    let mut archive = zip::ZipArchive::new(Cursor::new(book)).unwrap();
    let mut copy = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let stored =
        zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for name in [
        "_rels/.rels",
        "xl/_rels/workbook.xml.rels",
        "xl/workbook.xml",
        "xl/sharedStrings.xml",
        "xl/worksheets/sheet1.xml",
    ] {
        let mut part = Vec::new();
        archive.by_name(name).unwrap().read_to_end(&mut part).unwrap();
        if let Some(at) = memchr::memmem::find(&part, b"<sheetData>") {
            part = [&part[..at], &damage(&part[at..], random)].concat();
        }
        copy.start_file(name, stored).unwrap();
        copy.write_all(&part).unwrap();
    }
    copy.finish().unwrap().into_inner()
}

fn workbook() -> Vec<u8> {
    let mut book = rust_xlsxwriter::Workbook::new();
    let sheet = book.add_worksheet();
    sheet.write_row(0, 0, ["id", "period", "sales"]).unwrap();
    sheet.merge_range(1, 0, 2, 0, "a", &Default::default()).unwrap();
    sheet.write_row(1, 1, [1, 4]).unwrap().write(2, 1, 2).unwrap();
    sheet.write_formula(2, 2, rust_xlsxwriter::Formula::new("C2").set_result("4")).unwrap();
    book.save_to_buffer().unwrap()
}

/// Whether any request came of it.
fn read_case(seed: u64, book: &[u8]) -> bool {
    let random = &mut Pcg64Mcg::seed_from_u64(seed);
    let limits = Limits { unpacked_bytes: 1 << 20, cells: 100_000, ..Limits::default() };
    let reading = Reading { limits, ..Reading::new(Arc::new(Notes::default())) };
    let (target, sales) = (random.random_range(0..12), SALES.choose(random).unwrap().as_bytes());
    let mut table = |choices: &[&str], is_damaged: bool| {
        let bytes = choices.choose(random).unwrap().as_bytes();
        Input::bytes("t", if is_damaged { damage(bytes, random) } else { bytes.into() })
    };
    if target == 0 {
        let (packs, forecast) = (table(&[PACKS], seed.is_multiple_of(3)), table(STORES, true));
        let (settings, targets) = Default::default();
        let files =
            PromotionFiles { packs, forecast, items: None, proposed: None, settings, targets };
        return promotion::answer(&files, &reading, |_| Ok::<_, Failure>(())).is_ok();
    }
    let (items, open_orders) = (
        (target == 1).then(|| table(&[ITEMS], true)),
        (target == 2).then(|| table(&[ORDERS], true)),
    );
    let forecast = (1..6).contains(&target).then(|| table(FORECASTS, target > 2));
    let history = match target {
        0..=4 => None,
        6 => Some(damage_parquet(random)),
        7 => Some(damage_workbook(book, random)),
        8 if seed.is_multiple_of(4) => Some(damage(&gzip(sales), random)),
        _ => Some(damage(sales, random)),
    };
    let starts = ["2027-03-01", "2027-01-31", "1900-01-01", "2999-12-31", "2"];
    let timing = Timing {
        start: starts.get(random.random_range(0..20)).map(|start| moment(start).unwrap()),
        period: [Day, Week, Month].get(random.random_range(0..7)).copied(),
        week_ending: random.random_bool(0.05),
    };
    let demand = DemandFiles {
        forecast,
        history: history.map(|bytes| Input::bytes("s", bytes)),
        timing,
        rows: [RowMeaning::Paths, RowMeaning::Periods].get(random.random_range(0..4)).copied(),
        missing_sales: random.random_bool(0.3).then_some(MissingSales::Zero),
        sums_rows: random.random_bool(0.2),
        has_item_columns: random.random_bool(0.05),
        pools_seasonality: false,
        ..DemandFiles::default()
    };
    let defaults = [("on_hand", "0"), ("holding", "1"), ("unmet_demand", "lost")];
    let defaults = Given(defaults.map(|(name, value)| (name.into(), value.into())).into());
    let files = ItemFiles { items, open_orders, demand, defaults, ..ItemFiles::default() };
    let extras = Extras { is_replayed: random.random_bool(0.3), ..Extras::default() };
    let Ok(items) = Items::read(&files, extras, &reading) else { return false };
    if let Demand::Sales(sales) = &items.demand {
        (0..sales.table.series.len()).for_each(|item| drop(sales.later(item, Measure::Sales)));
    }
    let requests: Vec<_> =
        (0..items.all.len()).map(|at| (items.facts(at), items.request(at))).collect();
    requests.iter().any(|(_, request)| request.is_ok())
}

fn run_cases(seeds: std::ops::Range<u64>) {
    let book = workbook();
    let outcomes: Vec<_> =
        seeds.map(|seed| (seed, catch_unwind(|| read_case(seed, &book)).ok())).collect();
    let panics: Vec<_> = outcomes.iter().filter(|(_, outcome)| outcome.is_none()).collect();
    assert!(panics.is_empty(), "{panics:?}");
    let read = outcomes.iter().filter(|(_, outcome)| *outcome == Some(true)).count();
    assert!(read * 10 > outcomes.len(), "only {read} cases got past the first checks");
}

#[test]
fn some_damaged_tables() {
    run_cases(0..500);
}

/// `FUZZ_FROM` gives another first seed.
#[test]
#[ignore = "long; --include-ignored runs it"]
fn many_damaged_tables() {
    let first = std::env::var("FUZZ_FROM").map_or(500, |seed| seed.parse().unwrap());
    run_cases(first..first + 5_000);
}
