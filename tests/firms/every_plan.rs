//! Lists every plan of a tiny firm whose decisions are whole numbers.

use super::books::{Choices, Judged};
use super::firm::Firm;

/// No listed plan makes more in a period, and no packed firm may.
pub(super) const MOST_MADE: usize = 3;

/// A firm that needs more trials than this is too large for a quick test.
const MAX_TRIALS: usize = 30_000;
const MAX_PLANS: usize = 2_500;

#[derive(Clone, Copy)]
enum Slot {
    Made(usize, usize),
    Sold(usize, usize),
    Ordered(usize, usize),
    /// All that concerns this item is chosen.
    Check(usize),
}

struct Walk<'a> {
    firm: &'a Firm,
    choices: Choices,
    trials: usize,
    plans: Vec<Judged>,
}

/// Whatever the budget. `None` if there are too many.
pub(super) fn every_plan(firm: &Firm) -> Option<Vec<Judged>> {
    let (first, periods) = (&firm.periods[0], || 0..firm.periods.len());
    let mut slots = Vec::new();
    for i in (0..first.items.len()).filter(|&i| first.items[i].is_made) {
        slots.extend(periods().map(|t| Slot::Made(t, i)));
    }
    for (i, item) in first.items.iter().enumerate() {
        slots.extend(periods().filter(|_| item.is_sold).map(|t| Slot::Sold(t, i)));
        for o in (0..first.offers.len()).filter(|&o| first.offers[o].item == i) {
            slots.extend(periods().map(|t| Slot::Ordered(t, o)));
        }
        slots.push(Slot::Check(i));
    }
    let mut walk = Walk {
        firm,
        choices: firm.idle(),
        trials: 0,
        plans: Vec::new(),
    };
    walk.choose(&slots)?;
    Some(walk.plans)
}

impl Walk<'_> {
    fn choose(&mut self, slots: &[Slot]) -> Option<()> {
        self.trials += 1;
        (self.trials < MAX_TRIALS && self.plans.len() < MAX_PLANS).then_some(())?;
        let Some((&slot, rest)) = slots.split_first() else {
            self.plans.extend(self.firm.judge(&self.choices));
            return Some(());
        };
        for amount in self.amounts(slot) {
            match slot {
                Slot::Made(t, i) => self.choices.made[t][i] = amount,
                Slot::Sold(t, i) => self.choices.sold[t][i] = amount,
                Slot::Ordered(t, o) => self.choices.ordered[t][o] = amount,
                Slot::Check(_) => {}
            }
            self.choose(rest)?;
        }
        Some(())
    }

    fn amounts(&self, slot: Slot) -> Vec<f64> {
        let periods = &self.firm.periods;
        let up_to = |most: f64| (0..=most as usize).map(|amount| amount as f64);
        match slot {
            Slot::Made(t, i) => up_to(MOST_MADE as f64)
                .filter(|&made| periods[t].items[i].batch.allow(made))
                .collect(),
            Slot::Sold(t, i) => {
                let [least, most] = periods[t].items[i].sales;
                up_to(most).filter(|&sold| sold >= least).collect()
            }
            Slot::Ordered(t, o) => {
                let offer = &periods[t].offers[o];
                let most = match offer.amounts.max {
                    _ if t + offer.lead_time >= periods.len() => 0.0,
                    f64::INFINITY => self.largest_useful_order(t, o),
                    most => most,
                };
                up_to(most)
                    .filter(|&amount| offer.amounts.allow(amount))
                    .collect()
            }
            Slot::Check(i) => self
                .firm
                .balances(&self.choices, i)
                .map(|_| 0.0)
                .into_iter()
                .collect(),
        }
    }

    /// The generator rewards buying only where offers have a `max`, so a larger order than this just adds cost.
    fn largest_useful_order(&self, t: usize, o: usize) -> f64 {
        let periods = &self.firm.periods;
        let offer = &periods[t].offers[o];
        let mut need = periods[0].items[offer.item]
            .storage
            .as_ref()
            .map_or(0.0, |storage| storage.closing);
        for (s, period) in periods.iter().enumerate().skip(t) {
            need += self.choices.sold[s][offer.item];
            for (maker, made) in period.items.iter().zip(&self.choices.made[s]) {
                need += maker
                    .recipe
                    .iter()
                    .find(|line| line.0 == offer.item)
                    .map_or(0.0, |line| line.1 * made);
            }
        }
        let last_break = offer.prices[offer.prices.len() - 1].0;
        let pack = offer.amounts.multiple.unwrap_or(1.0);
        (need.max(last_break).max(offer.amounts.min) / pack).ceil() * pack
    }
}
