//! An item's stock as the periods go by. Whatever plays periods keeps its stock here.

use super::{Item, Served, serve};

/// The stock on each of several paths, side by side. `Stocks<[f64; 1]>` is a single shelf.
#[derive(Clone, Debug)]
pub struct Stocks<Row = Vec<f64>> {
    /// Below 0 while units are owed.
    net: Row,
    backorder_share: f64,
}

impl Stocks {
    /// The item's stock of today on `width` paths.
    pub fn new(item: &Item, width: usize) -> Self {
        Self {
            net: vec![item.stock.net(); width],
            backorder_share: item.shortage.backorder_share(),
        }
    }

    /// Back to today.
    #[inline(always)]
    pub fn restart(&mut self, item: &Item) {
        self.net.fill(item.stock.net());
    }
}

impl Stocks<[f64; 1]> {
    pub fn single(item: &Item) -> Self {
        Self { net: [item.stock.net()], backorder_share: item.shortage.backorder_share() }
    }

    #[inline(always)]
    pub fn serve_one(&mut self, demand: f64) -> Served {
        let served = serve(self.net[0], demand, self.backorder_share);
        self.net[0] = served.net;
        served
    }
}

impl<Row: AsRef<[f64]> + AsMut<[f64]>> Stocks<Row> {
    /// Each path's stock less the units owed.
    #[inline(always)]
    pub fn net(&self) -> &[f64] {
        self.net.as_ref()
    }

    /// A delivery on every path. One below 0 is stock that went missing.
    #[inline(always)]
    pub fn receive(&mut self, quantity: f64) {
        self.receive_each(std::iter::repeat(quantity));
    }

    #[inline(always)]
    pub fn receive_each(&mut self, quantities: impl Iterator<Item = f64>) {
        self.net.as_mut().iter_mut().zip(quantities).for_each(|(net, quantity)| *net += quantity);
    }

    /// Meets each path's demand, and shows `record` the outcome beside that path's entry of `books`.
    #[inline(always)]
    pub fn serve<Book>(
        &mut self,
        demand: &[f64],
        books: impl IntoIterator<Item = Book>,
        mut record: impl FnMut(Book, Served),
    ) {
        let share = self.backorder_share;
        for ((net, &demand), book) in self.net.as_mut().iter_mut().zip(demand).zip(books) {
            let served = serve(*net, demand, share);
            *net = served.net;
            record(book, served);
        }
    }
}
