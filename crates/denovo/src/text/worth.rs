//! The few limits and prices that matter, in the model's names and units.

use denovo_model::format::number;
use denovo_model::{LimitGroup, Model, Objective, Status};
use indexmap::IndexMap;

use super::layout::{Text, count, in_unit, signed, with_unit};
use crate::commands::worth::{DiscountRow, LimitRow, PriceRow, WorthAnswer};
use crate::commands::worth_names::{in_period, limit_name, price_name};

const MOST_ROWS: usize = 8;
/// Shadow prices have each their own unit, so they are compared over this share of the limit, or over one unit.
const USUAL_STEP: f64 = 0.01;
/// A price with less room than this share of it, either way, is as good as fixed.
const NO_ROOM: f64 = 1e-3;

pub(super) fn describe(model: &Model, budget: Option<f64>, worth: &WorthAnswer) -> Text {
    let (mut text, objective) = (Text::about(model, budget), &model.objectives()[worth.k]);
    let best = in_unit(objective, worth.plan.objectives[worth.k]);
    text.line(format!(
        "Best {}: {best} ({})",
        objective.id, worth.plan.status
    ));
    if let Some(sum) = &worth.compromise {
        let values = model.objectives()[..worth.k]
            .iter()
            .zip(worth.plan.objectives.values());
        let values: Vec<_> = values
            .map(|(goal, &value)| format!("{} {}", goal.id, goal.format(value)))
            .collect();
        text.line(format!(
            "That is {sum}, in a plan with {}.",
            values.join(", ")
        ));
    }
    text.plan_caveat("This plan", &worth.plan);
    if worth.has_all_limits || !worth.limits.is_empty() {
        limits(&mut text, model, worth);
    }
    if !worth.discounts.is_empty() {
        text.heading("The next discounts");
        worth
            .discounts
            .iter()
            .take(3)
            .for_each(|row| text.line(discount(model, objective, row)));
    }
    for (heading, is_bought) in [("Selling prices", false), ("Buying prices", true)] {
        let rows: Vec<_> = worth
            .prices
            .iter()
            .filter(|row| row.source.is_some() == is_bought)
            .collect();
        if !rows.is_empty() {
            text.heading(format!("{heading} between which this plan stands"));
            prices(&mut text, model, rows);
        }
    }
    if !model.futures().is_empty() {
        text.line("\nEach limit moves in all futures at once. For the ranges of prices, name one future with --scenario.");
    }
    text.line("\nEach figure is for one change at a time. --out FILE.xlsx has them all, and --out FILE.png a chart.");
    text
}

fn change_of(objective: &Objective, change: f64) -> String {
    with_unit(signed(objective.format(change)), objective.unit.as_deref())
}

/// The step over which a row is shown. A shadow price is not taken past the end of its range.
fn shown_step(row: &LimitRow, objective: &Objective, asked: Option<f64>) -> Option<f64> {
    row.step.or_else(|| {
        let direction = (objective.sign * row.worth?).signum();
        let end = if direction > 0.0 { row.to } else { row.from };
        let room = end.map_or(f64::INFINITY, |end| (end - row.value).abs());
        Some(
            direction
                * asked
                    .unwrap_or((USUAL_STEP * row.value.abs()).max(1.0))
                    .min(room),
        )
    })
}

fn is_of_item(row: &LimitRow) -> bool {
    row.found.limit.group() == LimitGroup::Item
}

/// The limits whose worth is not known, but which hold back the plan with fractions. Each stands once, with the period
/// in which it is worth most.
fn estimates(text: &mut Text, model: &Model, worth: &WorthAnswer) {
    let objective = &model.objectives()[worth.k];
    let mut limits = IndexMap::<_, Vec<(&LimitRow, f64)>>::new();
    for row in worth.limits.iter().filter(|row| row.worth.is_none()) {
        if let Some(estimate) = row.estimate.filter(|&estimate| estimate != 0.0) {
            let per_unit = estimate * row.found.limit.loosening;
            limits
                .entry((row.kind, &row.id, row.key))
                .or_default()
                .push((row, per_unit));
        }
    }
    let mut rows: Vec<_> = limits.into_values().collect();
    rows.iter_mut()
        .for_each(|periods| periods.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs())));
    let gain = |periods: &[(&LimitRow, f64)]| -> f64 {
        periods
            .iter()
            .map(|(row, per_unit)| (per_unit * row.step.unwrap_or(1.0)).abs())
            .sum()
    };
    rows.sort_by(|a, b| {
        is_of_item(a[0].0)
            .cmp(&is_of_item(b[0].0))
            .then(gain(b).total_cmp(&gain(a)))
    });
    let cells = |periods: &Vec<(&LimitRow, f64)>| {
        let (row, per_unit) = periods[0];
        let now = with_unit(
            number(row.value),
            denovo_tables::limits::unit(model, &row.found.limit),
        );
        let others = Some(periods.len() - 1).filter(|&others| others > 0);
        vec![
            limit_name(model, row),
            now,
            change_of(objective, per_unit),
            others.map(|more| count(more, "period")).unwrap_or_default(),
        ]
    };
    if !rows.is_empty() {
        text.line("Estimates, not proven: what loosening a limit by one unit would bring if fractions were allowed.");
        text.table(
            &["limit", "now", &objective.id, "also in"],
            1,
            rows.iter().take(MOST_ROWS).map(cells),
        );
    }
}

fn limits(text: &mut Text, model: &Model, worth: &WorthAnswer) {
    let objective = &model.objectives()[worth.k];
    // One more of a resource brings its upkeep with it, and so can do harm.
    let is_worthless = |row: &LimitRow| {
        row.worth.is_some_and(|worth| {
            worth == 0.0 || (row.key == Some("count") && objective.sign * worth < 0.0)
        })
    };
    let figures = |row| {
        Some((
            row,
            shown_step(row, objective, worth.step)?,
            row.worth.filter(|_| !is_worthless(row))?,
        ))
    };
    let mut ranked: Vec<(&LimitRow, f64, f64)> = worth.limits.iter().filter_map(figures).collect();
    ranked.sort_by(|a, b| (b.1 * b.2).abs().total_cmp(&(a.1 * a.2).abs()));
    if ranked.len() > MOST_ROWS {
        ranked.sort_by_key(|(row, ..)| is_of_item(row));
    }
    text.heading("What holds it back");
    estimates(text, model, worth);
    if let Some(&(row, step, per_unit)) = ranked.first() {
        let amount = |value: f64| {
            with_unit(
                number(value),
                denovo_tables::limits::unit(model, &row.found.limit),
            )
        };
        let about = if row.status == Status::Optimal {
            ""
        } else {
            "about "
        };
        text.line(format!(
            "{}: {} {} would change {} by {about}{}.",
            limit_name(model, row),
            amount(step.abs()),
            if step > 0.0 { "more" } else { "less" },
            objective.id,
            change_of(objective, step * per_unit)
        ));
        limit_table(
            text,
            model,
            objective,
            &ranked[..ranked.len().min(MOST_ROWS)],
        );
    } else if worth.limits.is_empty() {
        text.line("The model has no budget, rule, min or max.");
    }
    let with = |is: &dyn Fn(&LimitRow) -> bool| worth.limits.iter().filter(|row| is(row)).count();
    let unknown = |status: Status| with(&|row| row.worth.is_none() && row.status == status);
    let others = [
        (
            ranked.len().saturating_sub(MOST_ROWS),
            "Worth less than these",
        ),
        (with(&is_worthless), "Worth nothing"),
        (
            unknown(Status::Feasible),
            "Too small to tell within the gap",
        ),
        (unknown(Status::Infeasible), "No plan once moved"),
        (unknown(Status::Unbounded), "No end to the gain once moved"),
        (unknown(Status::Limit), "Not reached in time"),
        (unknown(Status::Failed), "Not solved"),
    ];
    for (limits, what) in others.into_iter().filter(|&(limits, _)| limits > 0) {
        text.line(format!("{what}: {}.", count(limits, "limit")));
    }
}

fn limit_table(
    text: &mut Text,
    model: &Model,
    objective: &Objective,
    rows: &[(&LimitRow, f64, f64)],
) {
    let mut header = vec!["limit", "now", "change", &objective.id, "per unit"];
    let has_ranges = rows.iter().any(|(row, ..)| row.step.is_none());
    let has_doubts = rows.iter().any(|(row, ..)| row.status != Status::Optimal);
    header.extend(
        has_ranges
            .then_some(["holds from", "to"])
            .into_iter()
            .flatten(),
    );
    header.extend(has_doubts.then_some("not proven"));
    let cells = |&(row, step, per_unit): &(&LimitRow, f64, f64)| {
        let unit = denovo_tables::limits::unit(model, &row.found.limit);
        let mut cells = vec![
            limit_name(model, row),
            with_unit(number(row.value), unit),
            with_unit(signed(number(step)), unit),
            change_of(objective, step * per_unit),
            number(per_unit * step.signum()),
        ];
        let range = [row.from, row.to].map(|end| {
            if row.step.is_none() {
                end_of(end)
            } else {
                String::new()
            }
        });
        cells.extend(has_ranges.then_some(range).into_iter().flatten());
        let ends = if step > 0.0 {
            [row.at_least, row.at_most]
        } else {
            [row.at_most, row.at_least]
        };
        let [least, most] =
            ends.map(|end| end.map_or("?".into(), |end| signed(objective.format(end * step))));
        cells.extend((row.status != Status::Optimal).then(|| format!("{least} to {most}")));
        cells
    };
    text.table(&header, 1, rows.iter().map(cells));
}

fn end_of(end: Option<f64>) -> String {
    end.map_or("any".into(), number)
}

fn discount(model: &Model, objective: &Objective, row: &DiscountRow) -> String {
    let unit = model.item_unit(model.sources()[row.source].item);
    let (change, id) = (change_of(objective, row.change), &objective.id);
    format!(
        "{}: {} more reaches the price of {} from {}; the plan orders {}. {}{}",
        in_period(model.source_label(row.source), row.period.as_deref()),
        model.money(row.more_money),
        number(row.price),
        with_unit(number(row.from), unit),
        number(row.ordered),
        match row.taken {
            true => format!("That changes {id} by {change}"),
            false => format!("But that money does more elsewhere: {change} of {id}"),
        },
        if row.status == Status::Optimal {
            "."
        } else {
            " (not proven)."
        },
    )
}

fn prices(text: &mut Text, model: &Model, rows: Vec<&PriceRow>) {
    let rooms = |row: &PriceRow| {
        [row.from, row.to].map(|end| {
            end.map_or(f64::INFINITY, |end| {
                (end - row.value).abs() / row.value.max(f64::MIN_POSITIVE)
            })
        })
    };
    let (known, open): (Vec<_>, Vec<_>) = rows
        .into_iter()
        .partition(|row| matches!(row.status, Status::Optimal | Status::Feasible));
    // Where time ran out, those that concern nothing in the plan would be all that is shown.
    let is_idle = |row: &&PriceRow| {
        !open.is_empty() && row.quantity == 0.0 && rooms(row) == [f64::INFINITY; 2]
    };
    let (idle, known): (Vec<_>, Vec<_>) = known.into_iter().partition(is_idle);
    let (fixed, mut known): (Vec<_>, Vec<_>) = known
        .into_iter()
        .partition(|row| rooms(row).iter().all(|&room| room < NO_ROOM));
    let nearest = |row: &PriceRow| rooms(row).into_iter().fold(f64::INFINITY, f64::min);
    known.sort_by(|a, b| nearest(a).total_cmp(&nearest(b)));
    let cells = |row: &&PriceRow| {
        vec![
            price_name(model, row),
            number(row.quantity),
            end_of(row.from),
            number(row.value),
            end_of(row.to),
        ]
    };
    if !known.is_empty() {
        text.table(
            &["", "quantity", "from", "now", "to"],
            1,
            known.iter().take(MOST_ROWS).map(cells),
        );
    }
    let others = [
        (
            known.len().saturating_sub(MOST_ROWS) + idle.len(),
            if known.is_empty() {
                "Of no account to this plan"
            } else {
                "With more room than these"
            },
        ),
        (
            fixed.len(),
            "Less than 0.1% of room either way, as when the plan spends all it may",
        ),
        (open.len(), "Not settled, for want of time or of precision"),
    ];
    for (prices, what) in others.into_iter().filter(|&(prices, _)| prices > 0) {
        text.line(format!("{what}: {}.", count(prices, "price")));
    }
    if known
        .iter()
        .chain(&fixed)
        .any(|row| row.status == Status::Feasible)
    {
        text.line(
            "These ranges are not proven: within them the plan is best only to within the gap.",
        );
    }
}
