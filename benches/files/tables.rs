//! The tables that are read, and the same numbers as requests.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use replenish::api::orders::OrderRequest;
use serde_json::json;

pub const PATHS: usize = 100;
pub const PERIODS: usize = 12;

pub struct Case {
    pub name: &'static str,
    /// Few make the file small, which is the hard case for memory.
    pub decimals: usize,
    pub is_shuffled: bool,
}

impl Case {
    fn demand(&self, row: usize) -> f64 {
        let mut random = Pcg64Mcg::seed_from_u64(row as u64);
        let mean = (2 + row / (PATHS * PERIODS) % 30) as f64;
        let noise: f64 = (0..3).map(|_| random.random_range(-1.0..1.0)).sum();
        let scale = 10_f64.powi(self.decimals as i32);
        ((mean + noise * mean.sqrt()).max(0.0) * scale).round() / scale
    }

    /// As statsforecast's `simulate` writes it.
    pub fn write_forecast(&self, path: &Path, items: usize) -> io::Result<()> {
        let mut rows: Vec<_> = (0..(items * PATHS * PERIODS) as u32).collect();
        if self.is_shuffled {
            rows.shuffle(&mut Pcg64Mcg::seed_from_u64(0));
        }
        let mut out = BufWriter::new(File::create(path)?);
        writeln!(out, "unique_id,ds,sample_id,model")?;
        for row in rows.into_iter().map(|row| row as usize) {
            let (item, path, day) =
                (row / (PATHS * PERIODS), row / PERIODS % PATHS, row % PERIODS + 1);
            writeln!(out, "{item},2099-03-{day:02},{path},{}", self.demand(row))?;
        }
        out.flush()
    }

    pub fn request(&self, item: usize) -> OrderRequest {
        let path =
            |path| (0..PERIODS).map(|t| self.demand((item * PATHS + path) * PERIODS + t)).collect();
        let request = json!({
            "id": item.to_string(),
            "forecast": {"samples": (0..PATHS).map(path).collect::<Vec<Vec<_>>>()},
            "calendar": {"start": "2099-03-01", "period": "day"},
            "stock": {"on_hand": item % 40},
            "costs": {"holding": 0.1, "shortage": 4},
            "unmet_demand": unmet_demand(item),
            "suppliers": [{"id": "default", "lead_time": item % 3, "pack_sizes": [6]}],
        });
        serde_json::from_value(request).expect("a well-formed request")
    }
}

fn unmet_demand(item: usize) -> &'static str {
    ["lost", "backordered"][item % 2]
}

pub fn write_items(path: &Path, items: usize) -> io::Result<()> {
    let row = |item| format!("{item},{},0.1,4,{},{},6\n", item % 40, unmet_demand(item), item % 3);
    let rows: String = (0..items).map(row).collect();
    std::fs::write(
        path,
        format!("id,on_hand,holding,shortage,unmet_demand,lead_time,pack_size\n{rows}"),
    )
}
