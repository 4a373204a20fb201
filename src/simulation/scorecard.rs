//! Adds items up into groups and a whole, for a simulation and a recorded ledger alike.

use std::collections::HashMap;

use super::accounts::{Account, Accounting, Entry, Flat, Journal, Known, Line, Statement};
use super::score::{Scope, Score};
use super::setup::Role;
use crate::inventory::Costs;

/// What the KPIs need to know about an item besides its periods.
#[derive(Clone, Debug)]
pub struct Listing {
    pub id: Option<String>,
    pub group: Option<String>,
    pub accounting: Accounting,
    pub known: Known,
    pub role: Role,
}

/// The items of a request and their groups.
pub struct Roster {
    /// In the request's order.
    pub listings: Vec<Listing>,
    /// The items group by group, so that one group at a time is open.
    pub order: Vec<usize>,
    pub groups: Vec<(String, Scope)>,
    group_of: Vec<Option<usize>>,
    pub overall: Scope,
    pub periods: usize,
    pub warm_up: usize,
}

impl Roster {
    pub fn new(listings: Vec<Listing>, periods: usize, warm_up: usize) -> Self {
        let empty = Scope::new(periods - warm_up);
        let (mut groups, mut places) = (Vec::new(), HashMap::new());
        let place = |listing: &Listing| {
            let name = listing.group.clone()?;
            let place = *places.entry(name.clone()).or_insert(groups.len());
            if place == groups.len() {
                groups.push((name, empty.clone()));
            }
            groups[place].1 = groups[place].1.clone().with(listing);
            Some(place)
        };
        let group_of: Vec<_> = listings.iter().map(place).collect();
        let mut order: Vec<_> = (0..listings.len()).collect();
        order.sort_by_key(|&item| group_of[item]);
        let overall = listings.iter().fold(empty, |scope, listing| scope.with(listing));
        Self { listings, order, groups, group_of, overall, periods, warm_up }
    }

    pub fn scope_of(&self, item: usize) -> Scope {
        Scope::new(self.overall.periods).with(&self.listings[item])
    }
}

/// One policy's periods for a run of [`Roster::order`], in one replication.
pub struct Page<'a> {
    warm_up: usize,
    /// Each with the place of its journal.
    accounts: Vec<(Account<'a>, usize)>,
    journals: Vec<(Option<usize>, Journal)>,
}

impl<'a> Page<'a> {
    /// `demand` gives the path of the page's `k`th item, in stock units.
    pub fn new<'d>(
        roster: &'a Roster,
        items: &[usize],
        demand: impl Fn(usize) -> &'d [f64],
    ) -> Self {
        let mut journals: Vec<(Option<usize>, Journal)> = Vec::new();
        let account = |(k, &item): (usize, &usize)| {
            let group = roster.group_of[item];
            if journals.last().is_none_or(|(last, _)| *last != group) {
                journals.push((group, Journal::new(roster.periods)));
            }
            let measured = &demand(k)[roster.warm_up..];
            let Listing { accounting, role, .. } = &roster.listings[item];
            (Account::new(accounting, role.has_customers(), measured), journals.len() - 1)
        };
        let accounts = items.iter().enumerate().map(account).collect();
        Self { warm_up: roster.warm_up, accounts, journals }
    }

    /// Enters periods of the page's `k`th item, from `first` on. `costs` discount their
    /// charges. All items enter the same runs of periods, in order.
    #[inline(always)]
    pub fn enter(&mut self, k: usize, first: usize, lines: &mut [Line], costs: Option<&Costs>) {
        let (account, journal) = &mut self.accounts[k];
        let measured = self.warm_up.saturating_sub(first).min(lines.len());
        account.add(&lines[measured..]);
        if let Some(costs) = costs.filter(|costs| costs.discount_factor < 1.0) {
            for (period, line) in (first..).zip(lines.iter_mut()) {
                let entry = Entry::read(line);
                Entry { charges: entry.charges.times(costs.discount(period)), ..entry }.write(line);
            }
        }
        account.add_discounted(&lines[measured..]);
        self.journals[*journal].1.enter(first, lines);
    }
}

/// Every policy's scores, by policy.
pub struct Scorecard<'a> {
    roster: &'a Roster,
    baseline: usize,
    pub overall: Vec<Score>,
    /// By group or item, then by policy.
    pub groups: Vec<Vec<Score>>,
    pub items: Vec<Vec<Score>>,
    /// The sum over all items and replications.
    pub journals: Vec<Journal>,
    /// The group whose pages are coming in, and the groups before it in this replication.
    open_group: (Option<usize>, Vec<Journal>),
    closed_groups: Vec<Journal>,
}

impl<'a> Scorecard<'a> {
    pub fn new(roster: &'a Roster, policies: usize, baseline: usize) -> Self {
        let overall = vec![Score::default(); policies];
        Self {
            roster,
            baseline,
            groups: vec![overall.clone(); roster.groups.len()],
            items: vec![overall.clone(); roster.listings.len()],
            overall,
            journals: Vec::new(),
            open_group: (None, Vec::new()),
            closed_groups: Vec::new(),
        }
    }

    /// Takes each policy's page for these items. Pages come in the roster's order, and the one with
    /// its last item ends a replication.
    pub fn add(&mut self, items: &[usize], mut pages: Vec<Page>) {
        for (k, &item) in items.iter().enumerate() {
            let close = |page: &mut Page| {
                let (account, journal) = &page.accounts[k];
                let statement = account.close();
                page.journals[*journal].1.sums += statement.sums;
                statement
            };
            let statements: Vec<_> = pages.iter_mut().map(close).collect();
            score(&mut self.items[item], &self.roster.scope_of(item), &statements, self.baseline);
        }
        let mut parts: Vec<_> = pages.into_iter().map(|page| page.journals.into_iter()).collect();
        while let Some((groups, journals)) =
            parts.iter_mut().map(Iterator::next).collect::<Option<(Vec<_>, Vec<_>)>>()
        {
            if groups[0] != self.open_group.0 {
                self.close_group();
                self.open_group.0 = groups[0];
            }
            merge(&mut self.open_group.1, journals);
        }
        if items.last() == self.roster.order.last() {
            self.close_group();
            let journals = std::mem::take(&mut self.closed_groups);
            let statements = self.close(&journals);
            score(&mut self.overall, &self.roster.overall, &statements, self.baseline);
            merge(&mut self.journals, journals);
        }
    }

    fn close(&self, journals: &[Journal]) -> Vec<Statement> {
        journals.iter().map(|journal| journal.close(self.roster.warm_up)).collect()
    }

    fn close_group(&mut self) {
        let (group, journals) = std::mem::take(&mut self.open_group);
        if let Some(group) = group {
            let statements = self.close(&journals);
            score(
                &mut self.groups[group],
                &self.roster.groups[group].1,
                &statements,
                self.baseline,
            );
        }
        merge(&mut self.closed_groups, journals);
    }
}

fn score(scores: &mut [Score], scope: &Scope, statements: &[Statement], baseline: usize) {
    for (score, own) in scores.iter_mut().zip(statements) {
        score.add(scope, own, &statements[baseline]);
    }
}

fn merge(sums: &mut Vec<Journal>, journals: Vec<Journal>) {
    if sums.is_empty() {
        *sums = journals;
    } else {
        sums.iter_mut().zip(&journals).for_each(|(sum, journal)| sum.merge(journal));
    }
}
