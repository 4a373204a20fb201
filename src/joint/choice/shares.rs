//! Gives equal items equal shares when a limit keeps them under their floors.
//!
//! The search knows only the quantities that were priced, and those lie several packs apart.

use std::collections::BTreeMap;

use super::market::{Market, Plan};
use crate::joint::menu::{Choice, Menu, Pick, Sheet};

/// A rise in the total shortfall that is only float error, or the error of reading between picks.
const SAME_SHORTFALL: f64 = 1e-6;

/// What items must have in common to be equal: supplier, sizes, packs, price and shortfalls.
fn likeness(menu: &Menu, sheet: &Sheet) -> Option<Vec<u64>> {
    let terms = &menu.member.item.suppliers[sheet.own];
    let (first, floor) =
        (sheet.picks.first()?, sheet.picks.iter().find(|pick| pick.shortfall == 0.0)?);
    let figures = [menu.nothing.shortfall, first.shortfall, first.value, floor.value];
    let counts = [sheet.link as i64, terms.packs.divisor(), first.quantity, floor.quantity];
    let figures = figures.into_iter().chain(sheet.load).map(f64::to_bits);
    Some(figures.chain(counts.map(i64::cast_unsigned)).collect())
}

/// Any quantity that the supplier takes, up to the sheet's largest.
fn pick_of(menu: &Menu, sheet: &Sheet, quantity: i64) -> Option<Pick> {
    if quantity == 0 {
        return Some(menu.nothing);
    }
    let is_taken = menu.member.item.suppliers[sheet.own].round_up(quantity) == quantity;
    match sheet.picks.binary_search_by_key(&quantity, |pick| pick.quantity) {
        Ok(at) => Some(sheet.picks[at]),
        Err(above) if is_taken => {
            let ends = [sheet.picks.get(above.checked_sub(1)?)?, sheet.picks.get(above)?];
            Some(menu.between(sheet, ends, quantity))
        }
        Err(_) => None,
    }
}

impl Market<'_> {
    /// The result keeps every limit too.
    pub fn shared_equally(&self, plan: Plan) -> Plan {
        let choices = &plan.choices;
        let is_short = |item: usize| self.menus[item].pick(&choices[item]).shortfall > 0.0;
        if !(0..choices.len()).any(is_short) {
            return plan;
        }
        let mut equals = BTreeMap::<_, Vec<_>>::new();
        for (item, menu) in self.menus.iter().enumerate() {
            let at_home = || menu.sheets.iter().position(|sheet| sheet.link == menu.home);
            let place = choices[item].map(|(place, _)| place).or_else(at_home);
            if let Some(place) = place.filter(|&place| menu.sheets[place].beside.is_empty())
                && let Some(key) = likeness(menu, &menu.sheets[place])
            {
                equals.entry(key).or_default().push((item, place));
            }
        }
        let mut shared = choices.clone();
        for group in equals.values().filter(|group| group.iter().any(|&(item, _)| is_short(item))) {
            for (item, choice) in self.equal_shares(group, choices).into_iter().flatten() {
                shared[item] = choice;
            }
        }
        self.plan(shared).unwrap_or(plan)
    }

    /// The group's total in shares within a pack of each other, unless the suppliers' terms forbid
    /// those, or they would fall further short.
    fn equal_shares(
        &self,
        group: &[(usize, usize)],
        choices: &[Choice],
    ) -> Option<Vec<(usize, Choice)>> {
        let own = |item: usize| self.menus[item].pick(&choices[item]);
        let (menu, mut largest_first) = (self.menus[group[0].0], group.to_vec());
        let sheet = &menu.sheets[group[0].1];
        let pack = menu.member.item.suppliers[sheet.own].packs.divisor();
        let packs = group.iter().map(|&(item, _)| own(item).quantity / pack).sum::<i64>();
        let (each, spare) = (packs / group.len() as i64, packs % group.len() as i64);
        largest_first.sort_by_key(|&(item, _)| -own(item).quantity);
        let (mut shares, mut added_shortfall) = (Vec::new(), 0.0);
        for (rank, (item, place)) in (0..).zip(largest_first) {
            let quantity = pack * (each + i64::from(rank < spare));
            let pick = pick_of(self.menus[item], &self.menus[item].sheets[place], quantity)?;
            // One sheet judges all, so that where its picks lie makes no difference.
            let shortfall =
                |quantity: i64| pick_of(menu, sheet, quantity).map(|pick| pick.shortfall);
            added_shortfall += shortfall(quantity)? - shortfall(own(item).quantity).unwrap_or(0.0);

            shares.push((item, (quantity > 0).then_some((place, pick))));
        }
        (added_shortfall <= SAME_SHORTFALL).then_some(shares)
    }
}
