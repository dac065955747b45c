//! Plans that may beat the baseline once a price has moved, and where each does.

use std::collections::HashSet;
use std::sync::{Arc, Mutex, PoisonError};

use denovo_model::tolerance::CLEARLY_OVER;
use denovo_model::{Limit, Plan, PlanKey};

use crate::Study;

/// A plan at today's prices.
pub(super) struct Rival {
    pub(super) plan: Plan,
    /// The limits that it breaks at those prices.
    pub(super) broken: Vec<Limit>,
}

/// Every plan that any search has met. One found for one price often ends the range of another.
#[derive(Default)]
pub(super) struct Rivals(Mutex<(Vec<Arc<Rival>>, HashSet<PlanKey>)>);

impl Rivals {
    /// Prices a plan of a changed model as the study's model would, and keeps it.
    pub(super) fn add(&self, study: &Study, plan: &Plan) -> Option<Arc<Rival>> {
        let model = study.model;
        let plan = model.evaluate(plan.decisions.clone()).ok()?;
        let broken = model
            .usage(&plan, study.budget)
            .into_iter()
            .filter(|usage| usage.is_broken);
        let rival = Arc::new(Rival {
            broken: broken.map(|usage| usage.limit).collect(),
            plan,
        });
        let (all, keys) = &mut *self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if keys.insert(rival.plan.key()) {
            all.push(Arc::clone(&rival));
        }
        Some(rival)
    }

    /// Those added after the first `count`.
    pub(super) fn since(&self, count: usize) -> Vec<Arc<Rival>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).0[count..].to_vec()
    }
}

/// What a plan has to spare in a limit, or has over the baseline, as the price moves away from today's.
#[derive(Clone, Copy, Debug)]
pub(super) struct Margin {
    pub(super) today: f64,
    /// Per unit of distance.
    pub(super) rate: f64,
    /// The size of the sum that it is the rest of.
    pub(super) size: f64,
}

impl Margin {
    pub(super) fn at(&self, distance: f64) -> f64 {
        if self.rate == 0.0 {
            self.today
        } else {
            self.today + self.rate * distance
        }
    }

    pub(super) fn zero(&self) -> f64 {
        -self.today / self.rate
    }
}

/// Where a rival is allowed and better.
pub(super) enum Window {
    /// Just beyond this distance. `is_by_limit`: it is better before that, but not allowed.
    Opens {
        at: f64,
        is_by_limit: bool,
    },
    /// Nowhere: it fails in one way before `at`, and in another after it. Within `blur` of the end of a limit, the
    /// solver cannot tell whether it is allowed.
    Split {
        at: f64,
        blur: f64,
    },
    Shut,
}

impl Window {
    /// The window beyond `near`. A lead of less than `noise` within `far` is none.
    pub(super) fn of(lead: Margin, limits: &[Margin], noise: f64, [near, far]: [f64; 2]) -> Self {
        let (mut opens, mut closes, mut last_shut) = (near, f64::INFINITY, near);
        for limit in limits {
            if limit.rate > 0.0 {
                opens = opens.max(limit.zero());
                // The solver must be able to tell that the rival is not allowed there.
                last_shut = last_shut.max(limit.zero() - CLEARLY_OVER * limit.size / limit.rate);
            } else if limit.rate < 0.0 {
                closes = closes.min(limit.zero());
            } else if limit.today < 0.0 {
                return Self::Shut;
            }
        }
        let leads_from = if lead.rate > 0.0 { lead.zero() } else { near };
        let (first, last) = (opens.max(leads_from), closes.min(far).max(opens));
        if first <= closes && lead.at(first).max(lead.at(last)) > noise {
            return Self::Opens {
                at: last_shut.max(leads_from),
                is_by_limit: opens > leads_from,
            };
        } else if lead.rate < 0.0 {
            closes = closes.min((noise - lead.today) / lead.rate);
        }
        let moving = limits.iter().filter(|limit| limit.rate != 0.0);
        let blur =
            (moving.map(|limit| CLEARLY_OVER * limit.size / limit.rate.abs())).fold(0.0, f64::max);
        match closes < first + blur {
            true => Self::Split {
                at: (closes.max(near).min(far) + first.min(far)) / 2.0,
                blur,
            },
            false => Self::Shut,
        }
    }
}
