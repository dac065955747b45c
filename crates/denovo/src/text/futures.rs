//! A plan for several futures, and what planning for them is worth.

use denovo_model::format::{money, number};
use denovo_model::{Commitment, Model, Objective, Plan, Status};
use indexmap::IndexMap;

use super::layout::{Text, between, count, in_unit, percent};
use crate::commands::risk::RiskAnswer;

/// Of more futures, only the worst and the best are listed.
const MOST_FUTURES: usize = 20;

/// How an objective sums the futures up, unless by their mean.
pub(super) fn tail_name(objective: &Objective) -> Option<String> {
    match objective.tail {
        1.0 => None,
        0.0 => Some("worst future".into()),
        share => Some(format!("worst {}", percent(share))),
    }
}

impl Text {
    /// What each plan commits to, in a column under its name.
    pub(super) fn commitments(&mut self, model: &Model, plans: &[(&str, &Plan)]) {
        self.commitments_under("Commit to this, whatever the future", model, plans);
    }

    fn commitments_under(&mut self, heading: &str, model: &Model, plans: &[(&str, &Plan)]) {
        self.heading(heading);
        let mut rows: IndexMap<Vec<&str>, Vec<f64>> = IndexMap::new();
        for (at, (_, plan)) in plans.iter().enumerate() {
            for Commitment {
                period,
                decision,
                id,
                label,
                supplier,
                quantity,
                ..
            } in model.commitments(plan)
            {
                let key = vec![
                    period.unwrap_or_default(),
                    decision,
                    label,
                    supplier.unwrap_or_default(),
                    id,
                ];
                rows.entry(key).or_insert_with(|| vec![0.0; plans.len()])[at] += quantity;
            }
        }
        if rows.is_empty() {
            return self.line(" nothing");
        }
        rows.sort_by_cached_key(|key, _| {
            model.spec().periods.iter().position(|name| name == key[0])
        });
        let shown: Vec<usize> = (0..4)
            .filter(|&at| rows.keys().any(|key| !key[at].is_empty()))
            .collect();
        let header = shown
            .iter()
            .map(|&at| ["period", "decision", "of", "from"][at]);
        let header: Vec<_> = header.chain(plans.iter().map(|&(name, _)| name)).collect();
        let cells = rows.iter().map(|(key, amounts)| {
            let names = shown.iter().map(|&at| key[at].to_owned());
            names
                .chain(amounts.iter().map(|&amount| number(amount)))
                .collect()
        });
        self.table(&header, shown.len(), cells);
    }

    /// The bill and the objectives of a plan in each future.
    pub(super) fn outcomes(&mut self, model: &Model, plan: &Plan) {
        // Objectives that differ only in their tails are the same in any one future.
        let goals = &model.spec().objectives;
        let is_first = |&k: &usize| {
            !goals[..k].iter().any(|goal| {
                (&goal.maximize, &goal.minimize) == (&goals[k].maximize, &goals[k].minimize)
            })
        };
        let shown: Vec<usize> = (0..goals.len()).filter(is_first).collect();
        let header = ["bill"]
            .into_iter()
            .chain(shown.iter().map(|&k| goals[k].id.as_str()));
        let rows = model.outcomes(plan).into_iter().map(|row| {
            let values = shown
                .iter()
                .map(|&k| model.objectives()[k].format(row.values[k]));
            (
                model.objectives()[0].sign * row.values[0],
                [money(row.spend)].into_iter().chain(values).collect(),
            )
        });
        self.by_future(model, &header.collect::<Vec<_>>(), rows.collect());
    }

    /// A table with the worst future first. `rows` has a gain and the cells for each future.
    fn by_future(&mut self, model: &Model, header: &[&str], rows: Vec<(f64, Vec<String>)>) {
        self.heading("What each future then brings");
        let mut rows: Vec<_> = model.futures().iter().zip(rows).collect();
        rows.sort_by(|a, b| a.1.0.total_cmp(&b.1.0));
        let unshown = rows.len().saturating_sub(MOST_FUTURES);
        let middle = rows.len().min(MOST_FUTURES) / 2;
        rows.drain(middle..middle + unshown);
        let cells = rows.into_iter().map(|(future, (_, cells))| {
            [vec![future.id.clone(), percent(future.chance)], cells].concat()
        });
        self.table(&[&["future", "chance"], header].concat(), 1, cells);
        if unshown > 0 {
            self.line(format!(
                " These are the worst and the best. --json lists the {} between them.",
                number(unshown as f64)
            ));
        }
    }
}

pub(super) fn risk(model: &Model, budget: Option<f64>, risk: &RiskAnswer) -> Text {
    let (mut text, objective) = (Text::about(model, budget), &model.objectives()[risk.k]);
    let amount = |value: f64| in_unit(objective, value);
    let summed = tail_name(objective).map_or("as a mean over the futures".into(), |tail| {
        format!("in the {tail}")
    });
    let (best, forecast) = (
        &*risk.plan.plan,
        risk.forecast_plan.as_ref().map(|named| &*named.plan),
    );
    text.line(format!(
        "Best {}: {}, {summed} ({})",
        objective.id,
        amount(best.values[risk.k]),
        risk.plan.status
    ));
    text.plan_caveat("This plan", &risk.plan);
    let plans: Vec<_> = [("best plan", Some(best)), ("forecast's plan", forecast)]
        .into_iter()
        .filter_map(|(name, plan)| Some((name, plan?)))
        .collect();
    match risk.plan.status {
        Status::Optimal => text.commitments(model, &plans),
        _ => text.commitments_under(
            "What the plans found commit to; others may be better",
            model,
            &plans,
        ),
    }
    let interval = |figure: &str| {
        let row = risk.intervals.iter().find(|row| row.figure == figure);
        row.map_or_else(String::new, |row| {
            between([row.at_least, row.at_most], &amount)
        })
    };

    let outcomes: Vec<_> = plans.iter().map(|(_, plan)| model.outcomes(plan)).collect();
    let rows = risk.hindsight.values().enumerate().map(|(future, known)| {
        let values = outcomes
            .iter()
            .map(|rows| Some(rows[future].values[risk.k]))
            .chain([*known]);
        let cells = values.map(|value| value.map_or("-".into(), |value| objective.format(value)));
        (
            objective.sign * outcomes[0][future].values[risk.k],
            cells.collect(),
        )
    });
    let header: Vec<_> = plans
        .iter()
        .map(|&(name, _)| name)
        .chain(["had it been known"])
        .collect();
    text.by_future(model, &header, rows.collect());

    text.heading("Planning for the forecast alone");
    let promise = risk.forecast_value.map(|value| {
        format!(
            " The best plan for the unchanged model promises {}.",
            amount(value)
        )
    });
    text.line(promise.unwrap_or(" No best plan was found for the unchanged model.".into()));
    if let Some((plan, loss)) = forecast.zip(risk.value_of_hedging) {
        text.line(match loss {
            _ if risk.verdict == "undecided" => format!(
                " Whether hedging pays is undecided.\n With its commitments, the best is {}.\n With any, it is {}.",
                interval("forecast_plan"),
                interval("plan")
            ),
            _ if risk.reason.is_some() => format!(
                " With its commitments, the best is {}.\n So hedging is worth {}.",
                interval("forecast_plan"),
                interval("value_of_hedging")
            ),
            0.0 => " Its commitments are as good as the best, so hedging gains nothing.".into(),
            _ => format!(
                " Its commitments really come to {}, so hedging is worth {}.",
                amount(plan.values[risk.k]),
                amount(loss)
            ),
        });
    } else if !risk.breaks_in.is_empty() {
        let named = risk.breaks_in[..risk.breaks_in.len().min(MOST_FUTURES)].join(", ");
        text.line(format!(
            " With its commitments there is no plan in {}: {named}.",
            count(risk.breaks_in.len(), "future")
        ));
    } else if risk.forecast_value.is_some() {
        text.line(" What its commitments really come to was not found.");
    }
    text.heading("A perfect forecast");
    let has_bounds = model.has_bounds_on_all_futures();
    text.line(match risk.value_of_information {
        Some(worth) if risk.reason.is_none() && has_bounds => format!(
            " Knowing the future before you commit would be worth {}, if each future must then keep the bounds by itself.",
            amount(worth)
        ),
        Some(worth) if risk.reason.is_none() => format!(
            " Knowing the future before you commit would be worth {}. No forecast is worth more.",
            amount(worth)
        ),
        Some(_) => format!(" Knowing the future before you commit would be worth {}.", interval("value_of_information")),
        None => " Its worth is not known, since some future has no best plan of its own.".into(),
    });
    if let Some(reason) = &risk.reason {
        text.line(format!(
            "\nThese figures are of the best plans found, and are not all proven: {reason}."
        ));
    }
    text
}
