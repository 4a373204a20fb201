//! How large a file may become once it is opened.

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// The most bytes that one file may unpack to, or take as text in memory. A plain UTF-8 file is
    /// read as a stream, at any size.
    pub unpacked_bytes: usize,
    /// The most cells in one table, empty ones included.
    pub cells: u64,
    /// The most items in a table of demand, and the most rows in the items table.
    pub items: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self { unpacked_bytes: 1 << 30, cells: 10_000_000_000, items: usize::MAX }
    }
}

impl Limits {
    pub fn check_bytes(&self, bytes: usize) -> Result<(), String> {
        let most = match self.unpacked_bytes {
            most if bytes <= most => return Ok(()),
            most if most.is_multiple_of(1 << 30) => format!("{} GiB", most >> 30),
            most if most.is_multiple_of(1 << 20) => format!("{} MiB", most >> 20),
            most => format!("{most} bytes"),
        };
        Err(format!("it unpacks to over {most}; split it, or save it as a CSV file in UTF-8"))
    }

    #[inline]
    pub fn check_cells(&self, cells: u64) -> Result<(), String> {
        match cells <= self.cells {
            true => Ok(()),
            false => Err(format!("it has over {} cells; split it by item", self.cells)),
        }
    }
}
