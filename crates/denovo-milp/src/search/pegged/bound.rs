//! The bound that any prices give: each group takes what pays at those prices, whatever the rows say.
//!
//! It is worked out in double precision from the relaxation's own numbers, so a solver's error can only loosen it.

use denovo_model::Measure;
use denovo_model::tolerance::{FLOAT_ERROR, SOLVED_BOUND_MARGIN};

use super::layout::{Layout, Member};
use super::network::WIDTH;
use super::solver::{State, span};
use crate::program::{Role, RowName};

/// A column is wide if it may be this many times what it is, and what it usually is.
const WIDE: f64 = 4.0;

struct Prices<'a> {
    layout: &'a Layout,
    rows: Vec<f64>,
    needs: &'a [f32],
}

/// By row: the state's price, as the bound takes it.
pub(super) fn mended_prices(layout: &Layout, state: &State) -> Vec<f64> {
    Prices::new(layout, state).rows
}

/// No plan with its columns in the state's ranges scores more.
pub(super) fn bound(layout: &Layout, state: &State) -> f64 {
    let prices = Prices::new(layout, state);
    let worth = layout
        .rows
        .iter()
        .zip(&prices.rows)
        .map(|(row, price)| row.bound * price);
    let groups = layout.groups.iter().map(|group| {
        let members = &layout.members[span(&group.members)];
        let opened = |member: &Member| {
            prices.of_lane(member) + best(prices.gain(member), state.ranges[member.column as usize])
        };
        let (first, range) = (&members[0], state.ranges[members[0].column as usize]);
        match group.is_switched {
            true => best(
                prices.gain(first) + members[1..].iter().map(opened).sum::<f64>(),
                range,
            ),
            false => opened(first),
        }
    });
    let terms = worth.chain(groups).chain([layout.program.offset]);
    let (sum, size) = terms.fold((0.0, 0.0), |(sum, size), term| {
        (sum + term, size + term.abs())
    });
    if sum.is_nan() {
        f64::INFINITY
    } else {
        sum + SOLVED_BOUND_MARGIN * size
    }
}

fn best(gain: f64, (low, high): (f64, f64)) -> f64 {
    match gain {
        0.0 => 0.0,
        _ if gain > 0.0 => {
            if high == 0.0 {
                0.0
            } else {
                gain * high
            }
        }
        _ => gain * low,
    }
}

impl<'a> Prices<'a> {
    fn new(layout: &'a Layout, state: &'a State) -> Self {
        let rows = layout.rows.iter().zip(&state.point.prices);
        let mut prices = Self {
            layout,
            rows: rows.map(|(row, price)| price.max(row.lowest)).collect(),
            needs: state.point.need_prices.as_flattened(),
        };
        prices.mend(state);
        prices
    }

    fn charge(&self, from: u32, to: u32) -> f64 {
        let entries = self.layout.entries[from as usize..to as usize].iter();
        entries.map(|&(row, c)| c * self.rows[row as usize]).sum()
    }

    /// For a unit of the column itself.
    fn gain(&self, member: &Member) -> f64 {
        let own = self.layout.gains[member.column as usize];
        let pegs = self.layout.entries[member.pegged as usize..member.entries.end as usize].iter();
        let pegged: f64 = pegs
            .map(|&(need, c)| c * f64::from(self.needs[need as usize]))
            .sum();
        let gain = own - self.charge(member.entries.start, member.pegged) - pegged;
        // The prices of a minimum's rows have been made to add up to its gain.
        let is_least = matches!(
            self.layout.program.columns[member.column as usize].role,
            Role::Least(_)
        );
        if is_least && gain.abs() <= FLOAT_ERROR * own {
            0.0
        } else {
            gain
        }
    }

    /// What all the shares that pay would gain.
    fn of_lane(&self, member: &Member) -> f64 {
        let layout = self.layout;
        let shared =
            layout.gains[member.column as usize] - self.charge(member.entries.start, member.own);
        let price = |chunk: u32, at: usize| f64::from(self.needs[chunk as usize * WIDTH + at]);
        let needs = &layout.needs[member.node as usize..][..member.shares.len()];
        let gain = |(at, &need): (usize, &f32)| {
            let inputs = layout.inputs[span(&member.inputs)]
                .iter()
                .map(|&(amount, first)| {
                    let place = layout.places[first as usize + at / WIDTH][at % WIDTH];
                    amount * f64::from(self.needs[place as usize])
                });
            let beside = member.beside.map_or(0.0, |beside| price(beside, at));
            f64::from(need)
                * (shared + price(member.node, at) - beside - inputs.sum::<f64>()).max(0.0)
        };
        needs.as_flattened().iter().enumerate().map(gain).sum()
    }

    /// A wide column would magnify the least error in its prices, so they are moved until it gains nothing. Any prices
    /// give a bound, so that is safe.
    fn mend(&mut self, state: &State) {
        let layout = self.layout;
        for member in layout.wide.iter().map(|&at| &layout.members[at]) {
            let (at, gain) = (member.column as usize, self.gain(member));
            let entries =
                layout.entries[member.entries.start as usize..member.pegged as usize].iter();
            if matches!(layout.program.columns[at].role, Role::Least(_)) {
                let (charged, count) = (layout.gains[at] - gain, entries.len() as f64);
                for &(row, c) in entries {
                    let price = &mut self.rows[row as usize];
                    *price = layout.gains[at]
                        * if charged > 0.0 {
                            *price / charged
                        } else {
                            1.0 / (c * count)
                        };
                }
            } else if state.ranges[at].1
                > WIDE * state.point.amounts[at].max(layout.scales.sizes[at])
            {
                let (takes, eases) = (
                    |is_balance: bool, c: f64| is_balance && c > 0.0,
                    |is_balance: bool, c: f64| !is_balance && c < 0.0,
                );
                match layout.program.columns[at].role {
                    Role::Measure(Measure::Adjusted(kind, ..)) if kind.is_of_resources() => {
                        self.charge_to(member, |is_balance, _| is_balance)
                    }
                    Role::Owned(..) => {
                        self.charge_to(member, eases);
                        self.charge_to(member, takes);
                    }
                    _ => {
                        self.charge_to(member, takes);
                        self.charge_to(member, eases);
                    }
                }
            }
        }
    }

    /// Takes away what a member gains, by the prices of the rows that `is_moved` picks: by being a balance, and its entry.
    fn charge_to(&mut self, member: &Member, is_moved: impl Fn(bool, f64) -> bool) {
        let (layout, gain) = (self.layout, self.gain(member));
        let is_balance =
            |row: u32| matches!(layout.program.rows[row as usize].name, RowName::Cover(..));
        let entries = layout.entries[member.entries.start as usize..member.pegged as usize].iter();
        let moved = entries.filter(|&&(row, c)| gain > 0.0 && is_moved(is_balance(row), c));
        // A price that falls loses a share of itself, so that none falls below 0.
        let room = |prices: &[f64], row: u32, c: f64| match c < 0.0 && !is_balance(row) {
            true => prices[row as usize].max(0.0),
            false => layout.scales.prices[row as usize],
        };
        let weight: f64 = moved
            .clone()
            .map(|&(row, c)| c.abs() * room(&self.rows, row, c))
            .sum();
        for &(row, c) in moved.filter(|_| weight > 0.0) {
            let change =
                c.signum() * room(&self.rows, row, c) * gain / weight * (1.0 + SOLVED_BOUND_MARGIN);
            self.rows[row as usize] =
                (self.rows[row as usize] + change).max(layout.rows[row as usize].lowest);
        }
    }
}
