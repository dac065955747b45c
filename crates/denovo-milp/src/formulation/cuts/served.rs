//! Rows that a relaxation breaks when it opens a switch only part of the way.
//!
//! Take an item, a window of periods, some of the sales that need the item, and some of its switched supplies. Those
//! sales are covered by what was in store, by the other supplies, and by each chosen supply that is switched on; and
//! a supply covers no more than those sales can be from its period on. These are the (l, S) inequalities of lot
//! sizing, on echelon stock. In one period they are as tight as a copy of the sales for each tier.

use denovo_model::tolerance::INTEGRALITY;

use super::ceilings::{Ceiling, Ceilings};
use super::if_broken;
use super::ledgers::{Ledger, Sale, Supply};
use crate::program::{Added, Row, negated};

/// Longer windows are tried only up to the end of the horizon.
const LONGEST_WINDOW: usize = 12;

/// The rows of one item that `values` break.
pub(super) fn broken(ledgers: &[Ledger], ceilings: &Ceilings, values: &[f64]) -> Vec<Row> {
    let mut rows = Vec::new();
    for first in 0..ledgers.len() {
        let carried = ledgers[first + 1..]
            .iter()
            .take_while(|ledger| !ledger.stocks.is_empty())
            .count();
        let window = |length: usize| Window {
            ledgers: &ledgers[first..first + length],
            ceilings,
            values,
        };
        let mut found = window(1).broken();
        let lengths =
            (2..=carried + 1).filter(|&length| length <= LONGEST_WINDOW || length == carried + 1);
        let longer = lengths.flat_map(|length| window(length).broken());
        found.extend(longer.max_by(|a, b| a.0.total_cmp(&b.0)));
        rows.extend(found.into_iter().map(|(_, row)| row));
    }
    rows
}

struct Window<'a> {
    ledgers: &'a [Ledger],
    ceilings: &'a Ceilings<'a>,
    values: &'a [f64],
}

/// By period: the ceiling of each sale that is counted, and which supplies stand by their switch.
#[derive(Clone, PartialEq)]
struct Selection {
    sales: Vec<Vec<Option<Ceiling>>>,
    supplies: Vec<Vec<bool>>,
}

impl Window<'_> {
    /// Broken rows, each with its excess over its length.
    fn broken(&self) -> Vec<(f64, Row)> {
        let is_partly_on = |supply: &Supply| {
            self.quantity(supply) > INTEGRALITY && self.values[supply.switch] < 1.0 - INTEGRALITY
        };
        let (first, mut choices) = (&self.ledgers[0].supplies, Vec::new());
        if !first.iter().any(is_partly_on)
            || self.ledgers.iter().any(|ledger| ledger.free.is_infinite())
        {
            return Vec::new();
        }
        let alone = first
            .iter()
            .filter(|supply| self.ledgers.len() == 1 && is_partly_on(supply))
            .map(|supply| Some(supply.switch));
        for only in alone.chain([None]) {
            let is_seed = |supply: &Supply| {
                only.map_or(self.values[supply.switch] < 1.0 - INTEGRALITY, |only| {
                    only == supply.switch
                })
            };
            let supplies = self
                .ledgers
                .iter()
                .map(|ledger| ledger.supplies.iter().map(is_seed).collect())
                .collect();
            let sales = self
                .ledgers
                .iter()
                .map(|ledger| {
                    ledger
                        .sales
                        .iter()
                        .map(|sale| (self.delivered(sale) > 0.0).then(|| Ceiling::fixed(sale.most)))
                        .collect()
                })
                .collect();
            let mut choice = Selection { sales, supplies };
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

    fn delivered(&self, sale: &Sale) -> f64 {
        self.values[sale.column] - sale.late.map_or(0.0, |late| self.values[late])
    }

    fn quantity(&self, supply: &Supply) -> f64 {
        supply
            .quantities
            .iter()
            .map(|&column| self.values[column])
            .sum()
    }

    /// In one period, a sale that is not counted is at least its minimum, and what is free need not be supplied.
    fn base(&self, choice: &Selection) -> f64 {
        let [ledger] = self.ledgers else { return 0.0 };
        ledger
            .sales
            .iter()
            .zip(&choice.sales[0])
            .filter(|(_, ceiling)| ceiling.is_none())
            .map(|(sale, _)| sale.least)
            .sum::<f64>()
            - ledger.free
    }

    /// By period: the most that a supply which arrives then can cover.
    fn coverable(&self, choice: &Selection) -> Vec<f64> {
        let (mut coverable, mut later) = (vec![0.0; self.ledgers.len()], self.base(choice));
        for t in (0..self.ledgers.len()).rev() {
            later += choice.sales[t]
                .iter()
                .flatten()
                .map(|ceiling| ceiling.level)
                .sum::<f64>();
            coverable[t] = later.max(0.0);
        }
        coverable
    }

    fn choose_supplies(&self, choice: &mut Selection) {
        for ((t, ledger), coverable) in self.ledgers.iter().enumerate().zip(self.coverable(choice))
        {
            for (supply, is_chosen) in ledger.supplies.iter().zip(&mut choice.supplies[t]) {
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

    fn choose_sales(&self, choice: &mut Selection) {
        let mut on = 0.0;
        for (t, ledger) in self.ledgers.iter().enumerate() {
            let chosen = ledger
                .supplies
                .iter()
                .zip(&choice.supplies[t])
                .filter(|(_, is_chosen)| **is_chosen);
            on += chosen
                .map(|(supply, _)| self.values[supply.switch])
                .sum::<f64>();
            for (sale, counted) in ledger.sales.iter().zip(&mut choice.sales[t]) {
                let otherwise = if self.ledgers.len() == 1 {
                    sale.least * (1.0 - on)
                } else {
                    0.0
                };
                let ceiling = self.ceiling(sale, on);
                let gain = sale.amount * self.delivered(sale) - ceiling.height(on, self.values);
                *counted = (gain > otherwise).then_some(ceiling);
            }
        }
    }

    /// The ceiling that does most for a row whose switches add up to `on`.
    fn ceiling(&self, sale: &Sale, on: f64) -> Ceiling {
        self.ceilings.lowest(sale.column, on).map_or_else(
            || Ceiling::fixed(sale.most),
            |ceiling| ceiling.times(sale.amount),
        )
    }

    fn row_if_broken(&self, choice: &Selection) -> Option<(f64, Row)> {
        let mut terms = negated(&self.ledgers[0].stocks);
        let mut bound = if self.ledgers.len() == 1 {
            -self.base(choice)
        } else {
            self.ledgers.iter().map(|ledger| ledger.free).sum()
        };
        for ((t, ledger), coverable) in self.ledgers.iter().enumerate().zip(self.coverable(choice))
        {
            for (sale, ceiling) in ledger.sales.iter().zip(&choice.sales[t]) {
                if let Some(ceiling) = ceiling {
                    terms.push((sale.column, sale.amount));
                    terms.extend(sale.late.map(|late| (late, -sale.amount)));
                    terms.extend(negated(&ceiling.rise));
                    bound += ceiling.constant;
                }
            }
            terms.extend(negated(&ledger.unswitched));
            for (supply, &is_chosen) in ledger.supplies.iter().zip(&choice.supplies[t]) {
                match is_chosen {
                    true => terms.push((supply.switch, -coverable)),
                    false => terms.extend(supply.quantities.iter().map(|&column| (column, -1.0))),
                }
            }
        }
        if_broken(Added::Served, terms, bound, self.values)
    }
}
