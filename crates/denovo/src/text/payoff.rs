//! The texts of `denovo ideal` and `denovo metaoptimum`.

use denovo_model::Model;
use denovo_model::format::money;

use super::layout::{Text, percent};
use super::plan::objective_label;
use crate::answer::reason;
use crate::commands::ideal::Ideal;
use crate::commands::metaoptimum::{MetaoptimumAnswer, ShiAnswer};

pub(super) fn ideal(model: &Model, budget: Option<f64>, ideal: &Ideal) -> Text {
    let (objectives, payoff) = (model.objectives(), &ideal.table);
    let row = |label: String, values: &[f64], bill: String| -> Vec<String> {
        let values = objectives
            .iter()
            .zip(values)
            .map(|(objective, &value)| objective.format(value));
        [label].into_iter().chain(values).chain([bill]).collect()
    };
    let best = objectives.iter().zip(payoff.plans());
    let rows = best.map(|(objective, plan)| {
        row(
            format!("best {}", objective.id),
            &plan.values,
            money(plan.spend),
        )
    });
    let nadir = if objectives.len() > 2 {
        "nadir (estimate)"
    } else {
        "nadir"
    };
    let bounds = [
        row("ideal".into(), &payoff.ideal, String::new()),
        row(nadir.into(), &payoff.nadir, String::new()),
    ];
    let labels: Vec<_> = objectives.iter().map(objective_label).collect();
    let header: Vec<_> = ["plan"]
        .into_iter()
        .chain(labels.iter().map(String::as_str))
        .chain(["bill"])
        .collect();

    let mut text = Text::about(model, budget);
    text.payoff_caveats(model, payoff, "");
    text.whether_checked(payoff.is_checked());
    text.heading("Payoff table");
    text.table(&header, 1, rows.chain(bounds));
    text
}

pub(super) fn metaoptimum(model: &Model, budget: Option<f64>, found: &MetaoptimumAnswer) -> Text {
    let mut text = Text::about(model, budget);
    text.payoff_caveats(model, &found.table, "");
    verdict(&mut text, model, found);
    text.line(match found.attainment {
        Some(share) => format!("The design attains {} of the ideal.", percent(share)),
        None => format!("No design was found: {}.", reason(&found.design_search)),
    });
    text.caveat("The design", &found.design_search);
    let plans = [
        ("metaoptimum", &found.metaoptimum),
        ("design", &found.design),
    ];
    let plans: Vec<_> = plans
        .iter()
        .filter_map(|(name, plan)| Some((*name, &*plan.as_ref()?.plan)))
        .collect();
    text.side_by_side(model, Some(&found.table.ideal), &plans);
    if let Some(shi) = &found.shi {
        ratios(&mut text, model, shi);
    }
    text
}

fn verdict(text: &mut Text, model: &Model, found: &MetaoptimumAnswer) {
    let Some(plan) = &found.metaoptimum else {
        let verdict = match found.conflict.is_empty() {
            true => "No metaoptimum was found",
            false => "There is no metaoptimum",
        };
        let reason = found.reason.as_deref().unwrap_or_default();
        return text.line(format!("{verdict}: {reason}."));
    };
    text.line(format!(
        "The metaoptimum reaches every ideal at once, and costs B* = {}.",
        model.money(plan.plan.needed_budget())
    ));
    text.plan_caveat("It", plan);
    if let Some(ratio) = found.ratio {
        text.line(format!("The optimum-path ratio is B/B* = {ratio:.6}."));
    }
    if let [first, others @ ..] = &found.scaling_breaks[..] {
        let others = match others.len() {
            0 => String::new(),
            many => format!(" and {many} more"),
        };
        text.line(format!(
            "Scaling it by the ratio gives no valid plan: that breaks {first}{others}."
        ));
    }
}

fn ratios(text: &mut Text, model: &Model, shi: &ShiAnswer) {
    text.heading("Shi's ratios");
    text.line(format!(
        " B** = {} pays for each product at its largest single-objective quantity.",
        model.money(shi.synthetic_budget)
    ));
    text.line(format!(
        " S = {} is the weighted mean bill of the single-objective plans.",
        model.money(shi.mean_spend)
    ));
    let rows = shi.ratios.iter();
    let rows = rows.map(|(formula, value)| vec![formula.clone(), format!("{value:.6}")]);
    text.table(&["formula", "value"], 1, rows);
}
