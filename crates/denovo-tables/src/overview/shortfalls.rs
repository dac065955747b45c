//! The demand that a plan leaves unserved, and why.

use std::ops::Range;

use denovo_model::format::tidy;
use denovo_model::{Decision, Model, Plan, Shortfall};
use indexmap::IndexMap;

use super::evidence::{Evidence, Question};
use super::reason::Reason;
use super::slack::Slack;
use super::wording::{self, Closest};

/// A smaller share of a demand is the solver's rounding.
const NEGLIGIBLE: f64 = 1e-6;
/// A reason takes time for each period of the calendar. They are looked for until their number times the periods is this.
const MOST_WORK: usize = 500_000;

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

/// The rows, and for each a few words under which the same cause is counted for all products.
pub(super) fn list(
    model: &Model,
    plan: &Plan,
    budget: Option<f64>,
    aim: &[usize],
    unit_costs: &[f64],
) -> (Vec<Shortfall>, Vec<String>) {
    let (system, mut tallies) = (model.system(), Tallies::new());
    let question = Question {
        system,
        plan,
        budget,
        aim,
        unit_costs,
        slack: &Slack::new(system, plan),
    };
    let mut tries = 0..MOST_WORK / system.timeline().length();
    for future in 0..system.timeline().paths().len() {
        count(question, future, &mut tries, &mut tallies);
    }
    let mut by_product = vec![(0.0, 0.0); system.product_count()];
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
    let size = |(row, _): &(Shortfall, String)| {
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
    rows.into_iter().unzip()
}

/// Adds what is short in one future.
fn count(question: Question, future: usize, tries: &mut Range<usize>, tallies: &mut Tallies) {
    let Question { system, plan, .. } = question;
    let mut evidence = None;
    for j in 0..system.product_count() {
        for t in system.timeline().path(future) {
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
                system.timeline().in_calendar(t),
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
                tally.quantity += system.timeline().chance_at(t) * units;
                tally.lost_revenue += system.timeline().chance_at(t) * units * price;
                tally.periods = tally.periods.start.min(at)..tally.periods.end.max(at + 1);
                tally.closest = tally.closest.or(closest);
            };
            if sellable > 0.0 {
                let least = evidence.least_cost(j, sellable);
                let reason = tries.next().map(|_| evidence.reason(t, j, sellable, least));
                add(
                    reason.unwrap_or((Reason::Unknown, false)),
                    sellable,
                    least.each,
                );
            }
            if short - sellable > dust {
                add((Reason::Fraction, true), short - sellable, 0.0);
            }
        }
    }
}

fn row(
    model: &Model,
    (j, reason, established): (usize, Reason, bool),
    tally: &Tally,
) -> (Shortfall, String) {
    let words = wording::of(model, j, reason, tally.closest);
    let period = |t: usize| model.period_name(t).map(Into::into);
    let doubt = if established || reason == Reason::Unknown {
        ""
    } else {
        "likely "
    };
    let row = filled!(Shortfall {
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
    });
    let heading = match reason {
        Reason::Unknown => "for no reason that was found".into(),
        _ => format!("{doubt}because {}", words.heading),
    };
    (row, heading)
}
