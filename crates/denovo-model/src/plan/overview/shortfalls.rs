//! The demand that a plan leaves unserved, and why.

use std::ops::Range;

use indexmap::IndexMap;
use serde::Serialize;

use super::evidence::{Evidence, Question, Reason};
use super::slack::Slack;
use super::wording::{self, Closest};
use crate::format::tidy;
use crate::{Decision, Model, Plan};

/// A smaller share of a demand is the solver's rounding.
const NEGLIGIBLE: f64 = 1e-6;

/// The units of one product that go unserved for one reason.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Shortfall {
    /// The product's id.
    pub product: String,
    /// How many units.
    pub quantity: f64,
    /// What they would have sold for.
    pub lost_revenue: f64,
    /// The first period that is short, in a model with periods.
    pub from: Option<String>,
    /// The last.
    pub to: Option<String>,
    /// The kind of reason.
    pub cause: Cause,
    /// The id of the resource, item or rule that stands in the way, if just one does.
    pub limit: Option<String>,
    /// The reason was checked against the plan. Otherwise it is only likely.
    pub established: bool,
    /// The reason in words. It begins with `likely` unless it is established, or none was found.
    pub reason: String,
    /// The product's position in the model.
    #[serde(skip)]
    pub product_index: usize,
    /// A few words under which the same cause is counted for all products.
    #[serde(skip)]
    pub(super) heading: String,
}

/// Why demand goes unserved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Cause {
    /// The units would cost more than they sell for.
    DoesNotPay,
    /// They cannot be had in time.
    LeadTime,
    /// The money is spent.
    Budget,
    /// A resource or a store is full, or a batch is at its `max`.
    Capacity,
    /// No more of an item can be bought.
    Supply,
    /// A rule is at its bound.
    Rule,
    /// An amount is held to that of an earlier plan.
    Kept,
    /// Nothing stands in the way, but the objectives weigh against it.
    Objectives,
    /// Less than a whole unit is missing, or the next lot is too large and may not be left over.
    Lots,
    /// It could be had earlier, but would not keep.
    ShelfLife,
    /// What there is must stay in store.
    SafetyStock,
    /// No more was committed, and that is the same in all futures.
    Committed,
    /// No reason was found.
    Unknown,
}

/// The units with one reason, summed over periods and futures.
struct Tally {
    quantity: f64,
    lost_revenue: f64,
    /// In the calendar.
    periods: Range<usize>,
    closest: Closest,
}

/// By product, reason, and whether that is established.
type Tallies = IndexMap<(usize, Reason, bool), Tally>;

pub(super) fn list(
    model: &Model,
    plan: &Plan,
    budget: Option<f64>,
    aim: &[usize],
    unit_costs: &[f64],
) -> Vec<Shortfall> {
    let (system, mut tallies) = (&model.system, Tallies::new());
    let question = Question {
        system,
        plan,
        budget,
        aim,
        unit_costs,
        slack: &Slack::new(system, plan),
    };
    (0..system.timeline.paths().len()).for_each(|future| count(question, future, &mut tallies));
    let mut by_product = vec![(0.0, 0.0); system.product_count];
    for (&(j, ..), tally) in &tallies {
        by_product[j] = (
            by_product[j].0 + tally.lost_revenue,
            by_product[j].1 + tally.quantity,
        );
    }
    let mut rows: Vec<_> = tallies
        .iter()
        .map(|(&key, tally)| row(model, key, tally))
        .collect();
    let size = |row: &Shortfall| {
        (
            by_product[row.product_index],
            !row.product_index,
            row.quantity,
        )
    };
    rows.sort_by(|a, b| {
        size(b)
            .partial_cmp(&size(a))
            .unwrap_or(std::cmp::Ordering::Equal)
    });
    rows
}

/// Adds what is short in one future.
fn count(question: Question, future: usize, tallies: &mut Tallies) {
    let Question { system, plan, .. } = question;
    let mut evidence = None;
    for j in 0..system.product_count {
        for t in system.timeline.path(future) {
            let demand = system.demand(t, j).unwrap_or(0.0);
            let (short, dust) = (demand - plan.decisions.sold[t][j], NEGLIGIBLE * demand);
            if short <= dust {
                continue;
            }
            let evidence = evidence.get_or_insert_with(|| Evidence::new(question, future));
            let sellable = match system.activity(Decision::Sell(j)).is_whole {
                true => (short + NEGLIGIBLE).floor(),
                false => short,
            };
            let (price, at) = (
                system.terms(t, Decision::Sell(j)).price,
                system.timeline.in_calendar(t),
            );
            let mut add = |(reason, established), units: f64, cost: f64| {
                let closest = Closest::new(t, cost, price);
                let first = Tally {
                    quantity: 0.0,
                    lost_revenue: 0.0,
                    periods: at..at + 1,
                    closest,
                };
                let tally = tallies.entry((j, reason, established)).or_insert(first);
                tally.quantity += system.timeline.chance_at(t) * units;
                tally.lost_revenue += system.timeline.chance_at(t) * units * price;
                tally.periods = tally.periods.start.min(at)..tally.periods.end.max(at + 1);
                tally.closest = tally.closest.or(closest);
            };
            if sellable > 0.0 {
                let least = evidence.least_cost(j, sellable);
                add(evidence.reason(t, j, sellable, least), sellable, least.each);
            }
            if short - sellable > dust {
                add((Reason::Fraction, true), short - sellable, 0.0);
            }
        }
    }
}

fn row(model: &Model, (j, reason, established): (usize, Reason, bool), tally: &Tally) -> Shortfall {
    let words = wording::of(model, j, reason, tally.closest);
    let period = |t: usize| model.period_name(t).map(Into::into);
    let doubt = if established || reason == Reason::Unknown {
        ""
    } else {
        "likely "
    };
    Shortfall {
        product: model.item_id(j).into(),
        quantity: tidy(tally.quantity, 100.0 * tally.quantity),
        lost_revenue: tidy(tally.lost_revenue, 100.0 * tally.lost_revenue),
        from: period(tally.periods.start),
        to: period(tally.periods.end - 1),
        cause: words.cause,
        limit: words.limit.map(Into::into),
        established,
        reason: format!("{doubt}{}", words.sentence),
        product_index: j,
        heading: match reason {
            Reason::Unknown => "for no reason that was found".into(),
            _ => format!("{doubt}because {}", words.heading),
        },
    }
}
