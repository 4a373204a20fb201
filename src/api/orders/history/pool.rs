//! Seasons and effects that many items learn together.

use std::collections::BTreeMap;

use super::HistoryRequest;
use crate::api::faults::{At, Faults};
use crate::api::orders::OrderRequest;
use crate::api::orders::check::Check;
use crate::demand::history::{Season, patterns};
use crate::inventory::{PeriodLength, Step};

/// Fills in the seasons and effects that each history lacks with those that it finds with all
/// histories of its season length and `season_group`. Each comes with its calendar's period. Faulty
/// ones are left alone.
pub(crate) fn pool_histories<'a>(
    histories: impl IntoIterator<Item = (&'a mut HistoryRequest, Option<PeriodLength>)>,
) {
    let mut pools: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (request, period) in histories {
        let faults = &mut Faults::default();
        let check = &mut Check::new(faults, Step::ONE, None);
        if let Some(history) = request.read(At::Root, period, check) {
            let key = (history.season.length(), request.season_group.clone());
            pools.entry(key).or_default().push((request, history));
        }
    }
    for pool in pools.into_values() {
        let found = patterns(&pool.iter().map(|(_, history)| history).collect::<Vec<_>>());
        for ((request, history), pattern) in pool.into_iter().zip(found) {
            if let Season::Length(length @ 2..) = history.season {
                // Factors of 1 say that there is no season, and still tell how long a year is.
                request.season_factors =
                    Some(pattern.season.iter().copied().cycle().take(length).collect());
            }
            if let Season::Length(_) = history.year {
                request.yearly_factors = Some(pattern.year).filter(|factors| factors.len() > 1);
            }
            request.price_elasticity = pattern.price_elasticity;
            for (event, factor) in request.events.iter_mut().flatten().zip(pattern.event_factors) {
                event.factor = factor;
            }
        }
    }
}

impl HistoryRequest {
    /// Only the fields that pooling fills in.
    #[cfg(any(feature = "cli", feature = "server"))]
    pub(crate) fn into_pooled(self) -> Self {
        let Self { season_factors, yearly_factors, events, price_elasticity, .. } = self;
        Self { season_factors, yearly_factors, events, price_elasticity, ..Self::default() }
    }

    /// Takes what pooling found for a copy of this history.
    #[cfg(any(feature = "cli", feature = "server"))]
    pub(crate) fn adopt(&mut self, pooled: &Self) {
        self.season_factors.clone_from(&pooled.season_factors);
        self.yearly_factors.clone_from(&pooled.yearly_factors);
        self.events.clone_from(&pooled.events);
        self.price_elasticity = pooled.price_elasticity;
    }
}

/// What `pool_seasonality` does: writes pooled seasons and effects into the items that have a history.
/// Afterwards each can be answered alone, here or by a remote service.
pub(crate) fn pool_seasonality<'a>(items: impl IntoIterator<Item = &'a mut OrderRequest>) {
    pool_histories(items.into_iter().filter_map(|item| {
        let period = item.calendar.as_ref().map(|calendar| calendar.period);
        Some((item.forecast.history.as_mut()?, period))
    }));
}
