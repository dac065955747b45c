//! What takes and what brings each item, period by period.

use std::collections::BTreeMap;

use denovo_model::{Decision, FlowKind, Kind, Measure, System};

use crate::formulation::table::ByMeasure;
use crate::program::{Coefficients, Program, Role};

/// An item that goes into more products than this would give rows too dense to be worth it.
const MOST_USERS: usize = 400;

/// A product's sales in a period, in units of the item that goes into it.
pub(super) struct Sale {
    pub(super) column: usize,
    /// The column of what is owed at the end. What is delivered is at least the sale less that.
    pub(super) late: Option<usize>,
    pub(super) amount: f64,
    pub(super) least: f64,
    pub(super) most: f64,
}

/// Columns that are 0 unless a switch is on.
pub(super) struct Supply {
    pub(super) quantities: Vec<usize>,
    pub(super) switch: usize,
    pub(super) most: f64,
}

/// What takes and brings one item in one period, itself or inside the products that it goes into.
#[derive(Default)]
pub(super) struct Ledger {
    pub(super) sales: Vec<Sale>,
    pub(super) supplies: Vec<Supply>,
    pub(super) unswitched: Coefficients,
    pub(super) free: f64,
    /// What is in store at the start.
    pub(super) stocks: Coefficients,
}

/// For each item that has a switched supply, one or two runs of ledgers, with a ledger per period.
pub(super) fn runs_of_ledgers(system: &System, program: &Program) -> Vec<Vec<Ledger>> {
    let mut columns = ByMeasure::new(system, Vec::new());
    for (position, column) in program.columns.iter().enumerate() {
        match column.role {
            Role::Measure(measure) => columns[measure].push(position),
            Role::Buy(at) | Role::Stretch(at) => {
                columns[Measure::Ordered(at.period, at.source)].push(position)
            }
            _ => {}
        }
    }
    let index = ColumnIndex {
        system,
        program,
        columns,
        switches: program.switch_of_each(),
    };
    let mut runs = Vec::new();
    for (item, holders) in contents(system).into_iter().enumerate() {
        let users: Coefficients = steady_users(system, item).collect();
        // What the direct users can make may be far less than what the sales above them would take.
        let has_far_sales = (users.iter()).any(|&(user, _)| !system.sells_what_it_makes(user));
        for path in system.timeline().paths() {
            let run = |holders: &[_], users: &[_]| -> Vec<Ledger> {
                (path.clone().map(|t| index.ledger(t, item, holders, users))).collect()
            };
            runs.extend((!holders.is_empty()).then(|| run(&holders, &[])));
            runs.extend(has_far_sales.then(|| run(&[(item, 1.0)], &users)));
        }
    }
    runs.retain(|ledgers| ledgers.iter().any(|ledger| !ledger.supplies.is_empty()));
    runs
}

/// The products of which each unit takes the same amount of an item in every period.
fn steady_users(system: &System, item: usize) -> impl Iterator<Item = (usize, f64)> {
    let uses = system.stores()[item].uses();
    let steady = uses
        .filter(|flow| flow.is_steady() && !flow.is_per_batch() && flow.cause.kind() == Kind::Make);
    steady.map(|flow| (system.activity(flow.cause).store, -flow.amount))
}

/// Those that it goes into with no delay. Inside any other it would be in no store for a while.
fn instant_users(system: &System, item: usize) -> impl Iterator<Item = (usize, f64)> {
    steady_users(system, item).filter(|&(user, _)| {
        let flows = &system.activity(Decision::Make(user)).flows;
        flows.iter().all(|flow| flow.lag == 0)
    })
}

/// By item: itself and every product that it goes into, at any depth, with the amount. Empty if those are too many.
fn contents(system: &System) -> Vec<Coefficients> {
    let mut contents = vec![Coefficients::new(); system.item_count()];
    for item in system.users_first() {
        let mut holders = BTreeMap::from([(item, 1.0)]);
        for (user, amount) in instant_users(system, item) {
            contents[user]
                .iter()
                .for_each(|&(holder, each)| *holders.entry(holder).or_default() += amount * each);
        }
        if holders.len() <= MOST_USERS {
            contents[item] = holders.into_iter().collect();
        }
    }
    contents
}

struct ColumnIndex<'a> {
    system: &'a System,
    program: &'a Program,
    columns: ByMeasure<Vec<usize>>,
    /// By column.
    switches: Vec<Option<usize>>,
}

impl ColumnIndex<'_> {
    /// What `users` make counts as a sale.
    fn ledger(
        &self,
        t: usize,
        item: usize,
        holders: &[(usize, f64)],
        users: &[(usize, f64)],
    ) -> Ledger {
        let (system, mut ledger) = (self.system, Ledger::default());
        let sale = |measure: Measure, amount: f64| {
            self.columns[system.first_of(measure)]
                .iter()
                .map(move |&column| {
                    let range = self.program.columns[column];
                    let late = match measure {
                        Measure::Sold(t, j) if system.can(Kind::Owe.of(j)) => {
                            self.columns[Kind::Owe.at(t, j)].first().copied()
                        }
                        _ => None,
                    };
                    Sale {
                        column,
                        late,
                        amount,
                        least: if late.is_some() {
                            0.0
                        } else {
                            amount * range.low
                        },
                        most: amount * range.high,
                    }
                })
        };
        ledger.sales.extend(
            users
                .iter()
                .flat_map(|&(user, amount)| sale(Measure::Made(t, user), amount)),
        );
        for &(holder, amount) in holders {
            let times = |measure: Measure, factor: f64| {
                self.columns[system.first_of(measure)]
                    .iter()
                    .map(move |&column| (column, factor))
            };
            ledger.free += amount * system.keeping(t, holder).free;
            ledger.stocks.extend(
                system
                    .timeline()
                    .before(t)
                    .into_iter()
                    .flat_map(|before| times(Measure::Stock(before, holder), amount)),
            );
            for flow in &system.stores()[holder].flows {
                let Some((cause, each)) = system.timeline().term(flow, t) else {
                    continue;
                };
                match flow.kind {
                    FlowKind::Sale => ledger.sales.extend(sale(system.sold(t, holder), amount)),
                    FlowKind::Arrival | FlowKind::Output if holder == item => {
                        times(cause, 1.0)
                            .for_each(|(column, _)| self.add_supply(&mut ledger, column));
                    }
                    // Making a holder only moves the item from one holder to the next.
                    FlowKind::Output => {}
                    // It is part of the sale.
                    FlowKind::Backlog => {}
                    // A row holds if it counts all that comes, whatever it leaves out of what goes.
                    _ if flow.fills() => ledger.unswitched.extend(times(cause, amount * each)),
                    _ => {}
                }
            }
        }
        // A flat price has no column, so there the item comes in any amount.
        if system.stores()[item]
            .bought_as_used()
            .is_some_and(|source| system.costs_price_times_use(t, source))
        {
            ledger.free = f64::INFINITY;
        }
        ledger.sales.retain(|sale| sale.most.is_finite());
        ledger
    }

    fn add_supply(&self, ledger: &mut Ledger, column: usize) {
        let most = self.program.columns[column].high;
        let Some(switch) = self.switches[column] else {
            return ledger.unswitched.push((column, 1.0));
        };
        match ledger
            .supplies
            .iter_mut()
            .find(|supply| supply.switch == switch)
        {
            Some(supply) => {
                supply.quantities.push(column);
                supply.most += most;
            }
            None => ledger.supplies.push(Supply {
                quantities: vec![column],
                switch,
                most,
            }),
        }
    }
}
