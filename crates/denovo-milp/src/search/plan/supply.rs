//! The amounts that a batch or an order may have, and what each gains.

use denovo_model::Terms;
use denovo_model::tolerance::{INTEGRALITY, ROW_ERROR, SAME_QUANTITY};

/// A batch or an order that comes in at one stage.
pub(super) struct Supply<'a> {
    pub(super) terms: &'a Terms,
    /// The amount is a multiple of this, unless it is 0.
    pub(super) step: f64,
    pub(super) least: f64,
    pub(super) most: f64,
    /// What the relaxation has.
    pub(super) hint: f64,
    /// For each unit by which it differs from `hint`.
    pub(super) loss_per_unit_off: f64,
    pub(super) gain_per_unit: f64,
    pub(super) gain_if_any: f64,
    pub(super) gain_of_cost: f64,
    pub(super) shares: Vec<Share>,
    /// What one lot holds, and what it gains. `gain_per_unit` counts a unit's share of a full one.
    pub(super) lot: Option<(f64, f64)>,
}

/// A supply's part in a limit that it shares with other items.
#[derive(Clone, Copy)]
pub(super) struct Share {
    pub(super) per_unit: f64,
    pub(super) if_any: f64,
    pub(super) room: f64,
    /// The loss for each unit beyond `room`.
    pub(super) fine: f64,
    /// The fine is too high to be worth paying.
    pub(super) is_firm: bool,
}

impl Supply<'_> {
    pub(super) fn up(&self, amount: f64) -> f64 {
        let amount = amount.max(self.terms.min_lot.unwrap_or(0.0));
        match self.step {
            0.0 => amount,
            step => (amount / step * (1.0 - SAME_QUANTITY)).ceil() * step,
        }
    }

    /// For a solver's amount, whose dust must not cost a whole step.
    pub(super) fn up_from_solved(&self, amount: f64) -> f64 {
        self.up(amount - INTEGRALITY * self.step.min(1.0))
    }

    pub(super) fn down(&self, amount: f64) -> f64 {
        let amount = match self.step {
            0.0 => amount,
            step => (amount / step * (1.0 + SAME_QUANTITY)).floor() * step,
        };
        let least = self.terms.min_lot.unwrap_or(0.0) * (1.0 - SAME_QUANTITY);
        if amount >= least.max(ROW_ERROR) {
            amount
        } else {
            0.0
        }
    }

    /// Makes `least` an amount that is allowed.
    pub(super) fn round_least(&mut self) {
        if self.least > 0.0 {
            let up = self.up(self.least);
            self.least = if up <= self.most * (1.0 + SAME_QUANTITY) {
                up
            } else {
                self.down(self.most)
            };
        }
    }

    /// The largest amount that stays within the shares that `counts`.
    pub(super) fn fitting(&self, counts: impl Fn(&Share) -> bool) -> f64 {
        let shares = self.shares.iter().filter(|share| counts(share));
        let fits = shares.map(|share| match share.room - share.if_any {
            room if share.per_unit > 0.0 => room / share.per_unit,
            room if share.per_unit == 0.0 && room < -ROW_ERROR => 0.0,
            _ => f64::INFINITY,
        });
        self.down(fits.fold(self.most, f64::min))
    }

    pub(super) fn gain(&self, amount: f64) -> f64 {
        let is_any = f64::from(amount > 0.0);
        let fines = self.shares.iter().map(|share| {
            let beyond = share.per_unit * amount + share.if_any * is_any - share.room;
            share.fine * (beyond - ROW_ERROR).max(0.0)
        });
        let tier = self.terms.tier_at(amount);
        let cost =
            tier.offset + tier.price * amount + is_any * self.terms.fixed_cost.unwrap_or(0.0);
        let of_room_in_last_lot = self.lot.map_or(0.0, |(size, gain)| {
            gain * ((amount / size * (1.0 - SAME_QUANTITY)).ceil() - amount / size)
        });
        of_room_in_last_lot
            + self.gain_per_unit * amount
            + self.gain_if_any * is_any
            + self.gain_of_cost * cost
            - fines.sum::<f64>()
            - self.loss_per_unit_off * (amount - self.hint).abs()
    }
}
