//! The script that draws the charts of the page and of the HTML report.
//!
//! It is plotly.js 3.0.1 (MIT, see `LICENSE-plotly`) in its basic edition, which has scatter, bar
//! and pie charts. The file is the one in npm's `plotly.js-basic-dist-min`, packed with `gzip -9n`.
//! `.ci/checks/page.sh` compares the two.

use flate2::read::GzDecoder;

pub const SCRIPT_GZIP: &[u8] = include_bytes!("plotly-basic.min.js.gz");

pub fn script() -> String {
    std::io::read_to_string(GzDecoder::new(SCRIPT_GZIP)).expect("the embedded script is sound")
}
