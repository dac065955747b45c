//! Lists every plan of a tiny firm whose decisions are whole numbers.

use super::books::{Choices, Judged};
use super::firm::Firm;

/// No listed plan makes more in a period, and no packed firm may.
pub(super) const MOST_MADE: usize = 3;

/// No firm may own more of a resource.
pub(super) const MOST_OWNED: usize = 2;

/// A firm that needs more trials than this is too large for a quick test.
const MAX_TRIALS: usize = 30_000;
const MAX_PLANS: usize = 2_500;

#[derive(Clone, Copy)]
enum Slot {
    Made(usize, usize),
    Sold(usize, usize),
    Ordered(usize, usize),
    Late(usize, usize),
    Discarded(usize, usize),
    Acquired(usize, usize),
    Released(usize, usize),
    /// All that concerns this item is chosen.
    Check(usize),
    CheckResource(usize),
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
    for (r, resource) in first.resources.iter().enumerate() {
        slots.extend(
            periods()
                .filter(|_| resource.acquire.is_some())
                .map(|t| Slot::Acquired(t, r)),
        );
        slots.extend(
            periods()
                .filter(|_| resource.release_cost.is_some())
                .map(|t| Slot::Released(t, r)),
        );
        slots.push(Slot::CheckResource(r));
    }
    for (i, item) in first.items.iter().enumerate() {
        slots.extend(periods().filter(|_| item.is_sold).map(|t| Slot::Sold(t, i)));
        for o in (0..first.offers.len()).filter(|&o| first.offers[o].item == i) {
            slots.extend(periods().map(|t| Slot::Ordered(t, o)));
        }
        slots.extend(
            periods()
                .filter(|&t| firm.most_late(t, i) > 0.0)
                .map(|t| Slot::Late(t, i)),
        );
        let is_perishable = item
            .storage
            .as_ref()
            .is_some_and(|storage| storage.life.is_some());
        slots.extend(
            periods()
                .filter(|_| is_perishable)
                .map(|t| Slot::Discarded(t, i)),
        );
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
                Slot::Late(t, i) => self.choices.late[t][i] = amount,
                Slot::Discarded(t, i) => self.choices.discarded[t][i] = amount,
                Slot::Acquired(t, r) => self.choices.acquired[t][r] = amount,
                Slot::Released(t, r) => self.choices.released[t][r] = amount,
                Slot::Check(_) | Slot::CheckResource(_) => {}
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
                .filter(|&made| made == 0.0 || t + periods[t].items[i].lead_time < periods.len())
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
            Slot::Late(t, i) => {
                let sold: f64 = self.choices.sold[..=t].iter().map(|sold| sold[i]).sum();
                up_to(
                    self.firm
                        .most_late(t, i)
                        .min(sold + periods[0].items[i].backlog.opening),
                )
                .collect()
            }
            Slot::Discarded(_, i) => up_to(self.firm.all_there_is(&self.choices, i)).collect(),
            // Acquiring one and releasing it at once gains nothing, so more than this is of no use.
            Slot::Acquired(..) | Slot::Released(..) => up_to(MOST_OWNED as f64).collect(),
            Slot::CheckResource(r) => {
                Vec::from_iter(self.firm.holdings(&self.choices, r).map(|_| 0.0))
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
        let item = &periods[0].items[offer.item];
        let kept = item
            .storage
            .as_ref()
            .map_or(0.0, |storage| storage.closing.max(storage.min));
        let first_sale = if item.backlog.max > 0.0 { 0 } else { t };
        let sold: f64 = self.choices.sold[first_sale..]
            .iter()
            .map(|sold| sold[offer.item])
            .sum();
        let used: f64 = (t..periods.len())
            .map(|s| self.firm.used(&self.choices, s, offer.item))
            .sum();
        let need = kept + sold + used + item.backlog.opening;
        let last_break = offer.prices[offer.prices.len() - 1].0;
        let pack = offer.amounts.multiple.unwrap_or(1.0);
        (need.max(last_break).max(offer.amounts.min) / pack).ceil() * pack
    }
}
