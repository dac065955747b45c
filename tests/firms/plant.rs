//! The oracle's own reading and bookkeeping of resources and backlog.

use serde_json::Value;

use super::books::{Choices, SLACK};
use super::firm::{Firm, Reader};

/// A resource in one period.
pub(super) struct Resource {
    pub(super) id: String,
    count: f64,
    capacity: f64,
    owned: [f64; 2],
    price: f64,
    upkeep: f64,
    most_overtime: f64,
    overtime_price: f64,
    /// Its cost and its lead time.
    pub(super) acquire: Option<(f64, usize)>,
    pub(super) release_cost: Option<f64>,
    value: f64,
    /// By item: what a unit takes, and what a batch takes.
    loads: Vec<[f64; 2]>,
}

/// All 0 for a product that has none.
#[derive(Default)]
pub(super) struct Backlog {
    pub(super) cost: f64,
    pub(super) opening: f64,
    /// What may be owed at the end of this period, and at the very end.
    pub(super) max: f64,
    pub(super) closing: f64,
}

/// One resource in one period of a plan.
#[derive(Clone, Copy)]
pub(super) struct Holding {
    pub(super) owned: f64,
    pub(super) used: f64,
    pub(super) overtime: f64,
    pub(super) cost: f64,
    /// The change in what those owned are worth.
    pub(super) revalued: f64,
}

impl Reader<'_> {
    pub(super) fn resource(&self, row: &Value, t: usize) -> Resource {
        let (id, number) = (row["id"].as_str().unwrap(), |key| {
            self.number(row, "resource", key, t)
        });
        let or_zero = |key| number(key).unwrap_or(0.0);
        let loads = |item: &&Value| {
            [&item["recipe"], &item["batch"]["uses"]].map(|table| table[id].as_f64().unwrap_or(0.0))
        };
        Resource {
            id: id.to_owned(),
            count: number("count").unwrap_or(1.0),
            capacity: or_zero("capacity"),
            owned: [or_zero("min"), number("max").unwrap_or(f64::INFINITY)],
            price: or_zero("price"),
            upkeep: or_zero("upkeep"),
            most_overtime: or_zero("overtime.max"),
            overtime_price: or_zero("overtime.price"),
            acquire: number("acquire.cost")
                .map(|cost| (cost, or_zero("acquire.lead_time") as usize)),
            release_cost: number("release.cost"),
            value: or_zero("value"),
            loads: self.items.iter().map(loads).collect(),
        }
    }

    pub(super) fn backlog(&self, row: &Value, t: usize) -> Backlog {
        let number = |key| self.number(row, "product", key, t);
        match number("backlog.cost") {
            None => Backlog::default(),
            Some(cost) => Backlog {
                cost,
                opening: number("backlog.opening").unwrap_or(0.0),
                max: number("backlog.max").unwrap_or(f64::INFINITY),
                closing: number("backlog.closing").unwrap_or(0.0),
            },
        }
    }
}

impl Firm {
    /// Resource `r` in each period, unless a limit on owning or using it is broken.
    pub(super) fn holdings(&self, choices: &Choices, r: usize) -> Option<Vec<Holding>> {
        let mut arriving = vec![0.0; self.periods.len()];
        let mut owned = self.periods[0].resources[r].count;
        let mut holdings = Vec::new();
        for (t, period) in self.periods.iter().enumerate() {
            let resource = &period.resources[r];
            let (acquired, released) = (choices.acquired[t][r], choices.released[t][r]);
            let mut cost = 0.0;
            (acquired.fract() + released.fract() == 0.0).then_some(())?;
            if acquired > 0.0 {
                let (price, lead_time) = resource.acquire?;
                *arriving.get_mut(t + lead_time)? += acquired;
                cost += price * acquired;
            }
            if released > 0.0 {
                cost += resource.release_cost? * released;
            }
            owned += arriving[t] - released;
            let loads = resource
                .loads
                .iter()
                .zip(&choices.made[t])
                .filter(|pair| *pair.1 > 0.0);
            let used: f64 = loads.map(|([each, once], made)| each * made + once).sum();
            let overtime = (used - resource.capacity * owned).max(0.0);
            let is_allowed = (resource.owned[0]..=resource.owned[1]).contains(&owned);
            (is_allowed && overtime <= resource.most_overtime * owned + SLACK).then_some(())?;
            cost += resource.upkeep * owned
                + resource.price * (used - overtime)
                + resource.overtime_price * overtime;
            let revalued = resource.value * (arriving[t] - released);
            holdings.push(Holding {
                owned,
                used,
                overtime,
                cost,
                revalued,
            });
        }
        Some(holdings)
    }

    /// The most of item `i` that may be owed at the end of period `t`.
    pub(super) fn most_late(&self, t: usize, i: usize) -> f64 {
        let backlog = &self.periods[t].items[i].backlog;
        match t + 1 == self.periods.len() {
            true => backlog.max.min(backlog.closing),
            false => backlog.max,
        }
    }
}
