//! An item's stock as the periods go by. Whatever plays periods keeps its stock here.

use super::{Ages, Item, OpenOrder, Served, serve};

/// The stock on each of several paths, side by side. `Stocks<[f64; 1]>` is a single shelf.
#[derive(Clone, Debug)]
pub struct Stocks<Row = Vec<f64>> {
    /// Below 0 while units are owed.
    net: Row,
    backorder_share: f64,
    /// `None` unless it was asked for, and the goods expire.
    ages: Option<Box<Ages>>,
}

impl Stocks {
    /// The item's stock of today on `width` paths.
    pub fn new(item: &Item, width: usize) -> Self {
        Self {
            net: vec![item.stock.net(); width],
            backorder_share: item.shortage.backorder_share(),
            ages: None,
        }
    }

    /// Back to today.
    #[inline(always)]
    pub fn restart(&mut self, item: &Item) {
        self.net.fill(item.stock.net());
        self.ages.iter_mut().for_each(|ages| ages.restart());
    }
}

impl Stocks<[f64; 1]> {
    pub fn single(item: &Item) -> Self {
        Self {
            net: [item.stock.net()],
            backorder_share: item.shortage.backorder_share(),
            ages: None,
        }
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

    /// Keeps today's stock by expiry too, if the item has a shelf life. Deliveries then come by
    /// [`Self::receive_lot`], and each demand is followed by [`Self::sell_from_lots`] and [`Self::discard`].
    pub fn with_ages(self, item: &Item) -> Self {
        let ages = item.shelf_life.map(|_| Box::new(Ages::new(item, self.net().len())));
        Self { ages, ..self }
    }

    #[inline(always)]
    pub fn ages(&self) -> Option<&Ages> {
        self.ages.as_deref()
    }

    /// Each path's delivery, which sells until the end of the period `expiry`.
    #[inline(always)]
    pub fn receive_lot(&mut self, quantities: impl Iterator<Item = f64> + Clone, expiry: usize) {
        if let Some(ages) = &mut self.ages {
            ages.receive(self.net.as_ref(), quantities.clone(), expiry);
        }
        self.receive_each(quantities);
    }

    /// The open orders that are due, on every path.
    pub fn receive_open_orders(&mut self, item: &Item, is_due: impl Fn(&OpenOrder) -> bool) {
        for order in item.stock.open_orders.iter().filter(|order| is_due(order)) {
            let expiry = item.expiry_of(order).unwrap_or(usize::MAX);
            self.receive_lot(std::iter::repeat(order.quantity), expiry);
        }
    }

    /// Takes the demand that was just served out of the lots: `oldest_first` of it from the oldest
    /// stock, and the rest from the newest.
    #[inline(always)]
    pub fn sell_from_lots(&mut self, oldest_first: &[f64]) {
        if let Some(ages) = &mut self.ages {
            ages.sell(self.net.as_ref(), oldest_first);
        }
    }

    /// Throws away what cannot be sold after `period`, and gives each path's waste; nothing if
    /// there are no ages.
    #[inline(always)]
    pub fn discard(&mut self, period: usize) -> &[f64] {
        let Some(ages) = &mut self.ages else { return &[] };
        ages.discard(self.net.as_mut(), period);
        ages.waste()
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
