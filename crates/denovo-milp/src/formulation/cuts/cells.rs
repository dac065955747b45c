//! What takes and what brings each item, period by period.

use std::collections::BTreeMap;

use denovo_model::{FlowKind, Measure, Model};

use crate::formulation::table::Table;
use crate::program::{Program, Role, Terms};

/// An item that goes into more products than this would give rows too dense to be worth it.
const MOST_USERS: usize = 400;

/// A product's sales in a period, in units of the item that goes into it.
pub(super) struct Sale {
    pub(super) column: usize,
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
pub(super) struct Cell {
    pub(super) sales: Vec<Sale>,
    pub(super) supplies: Vec<Supply>,
    pub(super) unswitched: Terms,
    pub(super) free: f64,
    /// What is in store at the start.
    pub(super) stocks: Terms,
}

/// For each item that has a switched supply, one or two runs of cells, with a cell per period.
pub(super) fn runs_of_cells(model: &Model, program: &Program) -> Vec<Vec<Cell>> {
    let mut columns = Table::new(model, Vec::new());
    for (position, column) in program.columns.iter().enumerate() {
        match column.role {
            Role::Measure(measure) => columns[measure].push(position),
            Role::Buy(at) | Role::Stretch(at) => {
                columns[Measure::Ordered(at.period, at.source)].push(position)
            }
            _ => {}
        }
    }
    let mut switches = vec![None; program.columns.len()];
    program
        .links
        .iter()
        .for_each(|link| switches[link.quantity] = Some(link.switch));
    let layout = Layout {
        model,
        program,
        columns,
        switches,
    };
    let mut families = Vec::new();
    for (item, holders) in contents(model).into_iter().enumerate() {
        let periods = 0..model.period_count();
        if !holders.is_empty() {
            families.push(
                periods
                    .clone()
                    .map(|t| layout.cell(t, item, &holders, &[]))
                    .collect::<Vec<_>>(),
            );
        }
        // What the direct users can make may be far less than what the sales above them would take.
        let users = &model.network().users[item];
        if users
            .iter()
            .any(|&(user, _)| !model.network().sells_what_it_makes[user])
        {
            families.push(
                periods
                    .map(|t| layout.cell(t, item, &[(item, 1.0)], users))
                    .collect(),
            );
        }
    }
    families.retain(|cells| cells.iter().any(|cell| !cell.supplies.is_empty()));
    families
}

/// By item: itself and every product that it goes into, at any depth, with the amount. Empty if those are too many.
fn contents(model: &Model) -> Vec<Terms> {
    let network = model.network();
    let mut contents = vec![Terms::new(); model.item_count()];
    for item in network
        .users_first
        .iter()
        .copied()
        .chain(model.products().len()..model.item_count())
    {
        let mut holders = BTreeMap::from([(item, 1.0)]);
        for &(user, amount) in &network.users[item] {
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

struct Layout<'a> {
    model: &'a Model,
    program: &'a Program,
    columns: Table<Vec<usize>>,
    /// By column.
    switches: Vec<Option<usize>>,
}

impl Layout<'_> {
    /// What `users` make counts as a sale.
    fn cell(
        &self,
        t: usize,
        item: usize,
        holders: &[(usize, f64)],
        users: &[(usize, f64)],
    ) -> Cell {
        let (model, mut cell) = (self.model, Cell::default());
        let sale = |measure: Measure, amount: f64| {
            self.columns[measure].iter().map(move |&column| {
                let range = self.program.columns[column];
                Sale {
                    column,
                    amount,
                    least: amount * range.low,
                    most: amount * range.high,
                }
            })
        };
        cell.sales.extend(
            users
                .iter()
                .flat_map(|&(user, amount)| sale(Measure::Made(t, user), amount)),
        );
        for &(holder, amount) in holders {
            let times = |measure: Measure, factor: f64| {
                self.columns[measure]
                    .iter()
                    .map(move |&column| (column, factor))
            };
            cell.free += amount * model.period(t).items[holder].free;
            cell.stocks.extend(
                t.checked_sub(1)
                    .into_iter()
                    .flat_map(|before| times(Measure::Stock(before, holder), amount)),
            );
            for flow in &model.network().flows[holder] {
                let Some(cause) = flow.cause(t) else { continue };
                match flow.kind {
                    FlowKind::Sale => cell
                        .sales
                        .extend(sale(model.network().sold(t, holder), amount)),
                    FlowKind::Arrival | FlowKind::Output if holder == item => {
                        times(cause, 1.0)
                            .for_each(|(column, _)| self.add_supply(&mut cell, column));
                    }
                    // Making a holder only moves the item from one holder to the next.
                    FlowKind::Output => {}
                    // A row holds if it counts all that comes, whatever it leaves out of what goes.
                    _ if flow.fills() => cell.unswitched.extend(times(cause, amount * flow.amount)),
                    _ => {}
                }
            }
        }
        // A flat price has no column, so there the item comes in any amount.
        if model.network().sources_of[item]
            .iter()
            .any(|&source| model.costs_price_times_use(t, source))
        {
            cell.free = f64::INFINITY;
        }
        cell.sales.retain(|sale| sale.most.is_finite());
        cell
    }

    fn add_supply(&self, cell: &mut Cell, column: usize) {
        let most = self.program.columns[column].high;
        let Some(switch) = self.switches[column] else {
            return cell.unswitched.push((column, 1.0));
        };
        match cell
            .supplies
            .iter_mut()
            .find(|supply| supply.switch == switch)
        {
            Some(supply) => {
                supply.quantities.push(column);
                supply.most += most;
            }
            None => cell.supplies.push(Supply {
                quantities: vec![column],
                switch,
                most,
            }),
        }
    }
}
