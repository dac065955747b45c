//! Rows that every plan keeps, and that a relaxation breaks when it opens a switch only part of the way.
//!
//! Take an item, a window of periods, some of the sales that need the item, and some of its switched supplies. Those
//! sales are covered by what was in store, by the other supplies, and by each chosen supply that is switched on; and
//! a supply covers no more than those sales can be from its period on. These are the (l, S) inequalities of lot
//! sizing, on echelon stock. In one period they are as tight as a copy of the sales for each tier.

use std::collections::BTreeMap;

use denovo_model::tolerance::{BROKEN_CUT, INTEGRALITY};
use denovo_model::{Measure, Model};

use super::table::Table;
use crate::program::{Program, Role, Row, RowName, Terms, sum_at};

/// Longer windows are tried only up to the end of the horizon.
const LONGEST_WINDOW: usize = 12;
/// An item that goes into more products than this would give rows too dense to be worth it.
const MOST_USERS: usize = 400;

/// A product's sales in a period, in units of the item that goes into it.
struct Sale {
    column: usize,
    amount: f64,
    least: f64,
    most: f64,
}

/// Columns that are 0 unless a switch is on.
struct Supply {
    quantities: Vec<usize>,
    switch: usize,
    most: f64,
}

/// What takes and brings one item in one period, itself or inside the products that it goes into.
#[derive(Default)]
struct Cell {
    sales: Vec<Sale>,
    supplies: Vec<Supply>,
    unswitched: Terms,
    free: f64,
    /// What is in store at the start.
    stocks: Terms,
}

/// For each item that has a switched supply, one or two runs of cells, with a cell per period.
pub(crate) struct Cuts(Vec<Vec<Cell>>);

impl Cuts {
    pub(crate) fn new(model: &Model, program: &Program) -> Self {
        let is_scaled = program
            .columns
            .iter()
            .any(|column| column.unit != 1.0 && !matches!(column.role, Role::Least(_)));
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
        for (item, holders) in contents(model)
            .into_iter()
            .enumerate()
            .filter(|_| !is_scaled)
        {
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
        Self(families)
    }

    /// Rows that `values` break.
    pub(crate) fn broken_by(&self, values: &[f64]) -> Vec<Row> {
        let mut rows = Vec::new();
        for cells in &self.0 {
            for first in 0..cells.len() {
                let carried = cells[first + 1..]
                    .iter()
                    .take_while(|cell| !cell.stocks.is_empty())
                    .count();
                let window = |length: usize| Window {
                    cells: &cells[first..first + length],
                    values,
                };
                let mut found = window(1).broken();
                let lengths = (2..=carried + 1)
                    .filter(|&length| length <= LONGEST_WINDOW || length == carried + 1);
                let longer = lengths.flat_map(|length| window(length).broken());
                found.extend(longer.max_by(|a, b| a.0.total_cmp(&b.0)));
                rows.extend(found.into_iter().map(|(_, row)| row));
            }
        }
        rows
    }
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
            let is_product = holder < model.products().len();
            let sold = is_product.then(|| model.network().sold(t, holder));
            cell.sales
                .extend(sold.into_iter().flat_map(|sold| sale(sold, amount)));
            cell.free += amount * model.period(t).items[holder].free;
            cell.stocks.extend(
                t.checked_sub(1)
                    .into_iter()
                    .flat_map(|before| times(Measure::Stock(before, holder), amount)),
            );
            for &(j, each) in &model.network().yielders[holder] {
                cell.unswitched
                    .extend(times(Measure::Made(t, j), amount * each));
            }
            let orders = model
                .arrivals(t, holder)
                .map(|(placed, source)| Measure::Ordered(placed, source));
            if holder != item {
                cell.unswitched
                    .extend(orders.flat_map(|order| times(order, amount)));
                continue;
            }
            for (column, _) in orders
                .chain(is_product.then_some(Measure::Made(t, item)))
                .flat_map(|measure| times(measure, 1.0))
            {
                self.add_supply(&mut cell, column);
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

struct Window<'a> {
    cells: &'a [Cell],
    values: &'a [f64],
}

/// By period: which sales are counted, and which supplies stand by their switch.
#[derive(Clone, PartialEq)]
struct Choice {
    sales: Vec<Vec<bool>>,
    supplies: Vec<Vec<bool>>,
}

impl Window<'_> {
    /// Broken rows, each with its excess over its length.
    fn broken(&self) -> Vec<(f64, Row)> {
        let is_partly_on = |supply: &Supply| {
            self.quantity(supply) > INTEGRALITY && self.values[supply.switch] < 1.0 - INTEGRALITY
        };
        let (first, mut choices) = (&self.cells[0].supplies, Vec::new());
        if !first.iter().any(is_partly_on) || self.cells.iter().any(|cell| cell.free.is_infinite())
        {
            return Vec::new();
        }
        let alone = first
            .iter()
            .filter(|supply| self.cells.len() == 1 && is_partly_on(supply))
            .map(|supply| Some(supply.switch));
        for only in alone.chain([None]) {
            let is_seed = |supply: &Supply| {
                only.map_or(self.values[supply.switch] < 1.0 - INTEGRALITY, |only| {
                    only == supply.switch
                })
            };
            let supplies = self
                .cells
                .iter()
                .map(|cell| cell.supplies.iter().map(is_seed).collect())
                .collect();
            let sales = self
                .cells
                .iter()
                .map(|cell| {
                    cell.sales
                        .iter()
                        .map(|sale| self.values[sale.column] > 0.0)
                        .collect()
                })
                .collect();
            let mut choice = Choice { sales, supplies };
            if only.is_none() {
                self.choose_supplies(&mut choice);
            }
            for _ in 0..2 {
                self.choose_sales(&mut choice);
                self.choose_supplies(&mut choice);
            }
            if !choices.contains(&choice) {
                choices.push(choice);
            }
        }
        choices
            .iter()
            .filter_map(|choice| self.row_if_broken(choice))
            .collect()
    }

    fn quantity(&self, supply: &Supply) -> f64 {
        supply
            .quantities
            .iter()
            .map(|&column| self.values[column])
            .sum()
    }

    /// In one period, a sale that is not counted is at least its minimum, and what is free need not be supplied.
    fn base(&self, choice: &Choice) -> f64 {
        let [cell] = self.cells else { return 0.0 };
        cell.sales
            .iter()
            .zip(&choice.sales[0])
            .filter(|(_, is_counted)| !**is_counted)
            .map(|(sale, _)| sale.least)
            .sum::<f64>()
            - cell.free
    }

    /// By period: the most that a supply which arrives then can cover.
    fn coverable(&self, choice: &Choice) -> Vec<f64> {
        let (mut coverable, mut later) = (vec![0.0; self.cells.len()], self.base(choice));
        for (t, cell) in self.cells.iter().enumerate().rev() {
            later += cell
                .sales
                .iter()
                .zip(&choice.sales[t])
                .filter(|(_, is_counted)| **is_counted)
                .map(|(sale, _)| sale.most)
                .sum::<f64>();
            coverable[t] = later.max(0.0);
        }
        coverable
    }

    fn choose_supplies(&self, choice: &mut Choice) {
        for ((t, cell), coverable) in self.cells.iter().enumerate().zip(self.coverable(choice)) {
            for (supply, is_chosen) in cell.supplies.iter().zip(&mut choice.supplies[t]) {
                let (quantity, covered) = (
                    self.quantity(supply),
                    self.values[supply.switch] * coverable,
                );
                // An idle supply stands by its switch too, or the next relaxation would just move over to it.
                *is_chosen = if quantity.max(covered) < INTEGRALITY {
                    coverable < supply.most
                } else {
                    quantity > covered
                };
            }
        }
    }

    fn choose_sales(&self, choice: &mut Choice) {
        let mut on = 0.0;
        for (t, cell) in self.cells.iter().enumerate() {
            let chosen = cell
                .supplies
                .iter()
                .zip(&choice.supplies[t])
                .filter(|(_, is_chosen)| **is_chosen);
            on += chosen
                .map(|(supply, _)| self.values[supply.switch])
                .sum::<f64>();
            for (sale, is_counted) in cell.sales.iter().zip(&mut choice.sales[t]) {
                let otherwise = if self.cells.len() == 1 {
                    sale.least * (1.0 - on)
                } else {
                    0.0
                };
                *is_counted = sale.amount * self.values[sale.column] - sale.most * on > otherwise;
            }
        }
    }

    fn row_if_broken(&self, choice: &Choice) -> Option<(f64, Row)> {
        let negated = |terms: &Terms| {
            terms
                .iter()
                .map(|&(column, c)| (column, -c))
                .collect::<Terms>()
        };
        let mut terms = negated(&self.cells[0].stocks);
        for ((t, cell), coverable) in self.cells.iter().enumerate().zip(self.coverable(choice)) {
            let counted = cell
                .sales
                .iter()
                .zip(&choice.sales[t])
                .filter(|(_, is_counted)| **is_counted);
            terms.extend(
                counted
                    .map(|(sale, _)| (sale.column, sale.amount))
                    .chain(negated(&cell.unswitched)),
            );
            for (supply, &is_chosen) in cell.supplies.iter().zip(&choice.supplies[t]) {
                match is_chosen {
                    true => terms.push((supply.switch, -coverable)),
                    false => terms.extend(supply.quantities.iter().map(|&column| (column, -1.0))),
                }
            }
        }
        let bound = if self.cells.len() == 1 {
            -self.base(choice)
        } else {
            self.cells.iter().map(|cell| cell.free).sum()
        };
        let size: f64 = terms
            .iter()
            .map(|&(column, c)| (c * self.values[column]).abs())
            .sum();
        let excess = sum_at(&terms, self.values) - bound;
        if excess <= BROKEN_CUT * (size + 1.0) {
            return None;
        }
        terms.sort_by_key(|&(column, _)| column);
        let merged = terms
            .chunk_by(|a, b| a.0 == b.0)
            .map(|same| (same[0].0, same.iter().map(|term| term.1).sum::<f64>()));
        let terms: Terms = merged.filter(|&(_, c)| c != 0.0).collect();
        Some((
            excess / (terms.len() as f64).sqrt(),
            Row::at_most(RowName::Other("served"), terms, bound),
        ))
    }
}
