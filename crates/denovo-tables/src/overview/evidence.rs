//! What is known of a plan in one future, when the reasons for its shortfalls are sought.

use std::ops::Range;

use denovo_model::tolerance::SAME_QUANTITY;
use denovo_model::{Decision, Linear, Measure, Plan, System};

use super::costs::CostFloor;
use super::headroom::{Headroom, Leeway};
use super::slack::Slack;

/// What all futures share.
#[derive(Clone, Copy)]
pub(super) struct Question<'a> {
    pub(super) system: &'a System,
    pub(super) plan: &'a Plan,
    pub(super) budget: Option<f64>,
    /// The positions of the objectives that the plan was chosen for.
    pub(super) aim: &'a [usize],
    pub(super) unit_costs: &'a [f64],
    pub(super) slack: &'a Slack,
}

/// What the reasons in one future rest on.
pub(super) struct Evidence<'a> {
    pub(super) system: &'a System,
    pub(super) plan: &'a Plan,
    pub(super) path: Range<usize>,
    pub(super) unit_costs: &'a [f64],
    pub(super) slack: &'a Slack,
    /// If the commitments could grow, and with other futures to agree with, if they cannot.
    pub(super) room: Headroom<'a>,
    pub(super) held: Option<Headroom<'a>>,
    /// If there are alternatives: with each free to move.
    pub(super) rerouted: Option<Headroom<'a>>,
    /// By item: its position among users first.
    pub(super) ranks: Vec<usize>,
    /// By period of the calendar.
    pub(super) bills: Vec<Linear>,
    /// Of the budget. Without one it is infinite.
    pub(super) unspent: f64,
    pub(super) floor: CostFloor<'a>,
    pub(super) gains: Vec<&'a Linear>,
    pub(super) profit: Linear,
}

impl<'a> Evidence<'a> {
    pub(super) fn new(question: Question<'a>, future: usize) -> Self {
        let Question {
            system,
            plan,
            slack,
            ..
        } = question;
        let path = system.timeline().path(future);
        let headroom = |leeway| Headroom::new(system, plan, slack, path.clone(), leeway);
        let mut ranks = vec![0; system.item_count()];
        (system.users_first().enumerate()).for_each(|(rank, item)| ranks[item] = rank);
        let earnings = path.clone().flat_map(|t| {
            let sale = move |j| {
                (
                    Measure::Sold(t, j),
                    system.terms(t, Decision::Sell(j)).price,
                )
            };
            (0..system.product_count())
                .map(sale)
                .chain(system.revaluation(t).terms)
                .chain(system.penalties(t).times(-1.0).terms)
                .chain([(Measure::Spend(t), -1.0)])
        });
        let bill = &system.bill_in(plan, future);
        let gain = |&k: &usize| system.gain_in(k, future);
        Self {
            system,
            plan,
            unit_costs: question.unit_costs,
            slack,
            room: headroom(Leeway::Usual),
            rerouted: system
                .routes()
                .iter()
                .any(|route| route.way.is_some())
                .then(|| headroom(Leeway::Rerouting)),
            held: (system.timeline().paths().len() > 1)
                .then(|| headroom(Leeway::HeldToCommitments)),
            ranks,
            bills: path.clone().map(|t| system.bill(t)).collect(),
            unspent: (question.budget).map_or(f64::INFINITY, |budget| {
                (budget - bill).max(0.0) + SAME_QUANTITY * budget
            }),
            floor: CostFloor::new(system, plan, path.clone()),
            gains: question.aim.iter().filter_map(gain).collect(),
            profit: Linear::of(earnings),
            path,
        }
    }

    /// What the plan has to spare of an item at the end of a period.
    pub(super) fn free(&self, t: usize, item: usize) -> f64 {
        let (stock, spare) = (
            Measure::Stock(t, item),
            self.system.at_the_end(self.plan, t, item),
        );
        let above_least = spare - self.system.range(stock, None).0;
        above_least
            .min(self.slack.room(stock, -1.0, |_| true))
            .max(0.0)
    }
}
