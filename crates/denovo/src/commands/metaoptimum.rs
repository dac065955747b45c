//! `denovo metaoptimum`

use clap::Args;
use denovo_criteria::{Metaoptimum, ShiRatios, Study};
use denovo_model::{Model, Status};
use serde_json::{Value, json};

use super::ideal::{caveats, status};
use crate::answer::{Answer, Reply};
use crate::args::Case;
use crate::choice::weights;
use crate::json::{by_objective, by_product, outcome};
use crate::solving::no_plan;
use crate::text::{Text, percent, reason};

#[derive(Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    pub(super) case: Case,
    /// The weights of S in Shi's ratios, such as profit=2,quality=1 [default: equal]
    #[arg(long, value_name = "A=W,B=W")]
    weights: Option<String>,
}

pub(super) fn run(arguments: &Arguments, study: &Study) -> Reply {
    let model = study.model();
    let weights = weights(arguments.weights.as_deref(), model)?;
    let payoff = match study.payoff() {
        Ok(payoff) => payoff,
        Err(none) => return Ok(no_plan(study, &none)),
    };
    let (meta, design) = rayon::join(|| study.metaoptimum(&payoff), || study.design(&payoff));
    let attainment = design
        .plan
        .as_ref()
        .map(|plan| payoff.attainment(model, plan));
    let shi = meta
        .outcome
        .plan
        .as_ref()
        .and_then(|plan| study.shi_ratios(&payoff, plan, &weights));

    let mut text = Text::about(model, study.budget());
    caveats(&mut text, model, &payoff, "");
    describe(&mut text, model, &meta);
    text.line(match attainment {
        Some(share) => format!("The design attains {} of the ideal.", percent(share)),
        None => format!("No design was found: {}.", reason(&design)),
    });
    text.caveat("The design", &design);
    let plans = [("metaoptimum", &meta.outcome), ("design", &design)];
    let plans: Vec<_> = plans
        .iter()
        .filter_map(|(name, outcome)| Some((*name, outcome.plan.as_deref()?)))
        .collect();
    text.side_by_side(model, Some(&payoff.ideal), &plans);
    if let Some(shi) = &shi {
        text.heading("Shi's ratios");
        let (synthetic, mean) = (
            model.money(shi.synthetic.spend),
            model.money(shi.mean_spend),
        );
        text.line(format!(
            " B** = {synthetic} pays for each product at its largest single-objective quantity."
        ));
        text.line(format!(
            " S = {mean} is the weighted mean bill of the single-objective plans."
        ));
        let rows = shi
            .ratios
            .iter()
            .map(|ratio| vec![ratio.formula.into(), format!("{:.6}", ratio.value)]);
        text.table(&["formula", "value"], 1, rows);
    }

    let is_settled = matches!(meta.outcome.status, Status::Optimal | Status::Infeasible);
    let json = json!({
        "status": status(payoff.is_proven() && is_settled && design.is_optimal()),
        "ideal": by_objective(model, &payoff.ideal),
        "metaoptimum": outcome(model, &meta.outcome),
        "metaoptimal_budget": meta.outcome.plan.as_ref().map(|plan| plan.spend),
        "ratio": meta.ratio,
        "design": outcome(model, &design),
        "attainment": attainment,
        "reason": meta.outcome.plan.is_none().then(|| reason(&meta.outcome)),
        "conflict": meta.conflict.iter().map(|&k| &model.objectives()[k].id).collect::<Vec<_>>(),
        "scaling_breaks": meta.scaling_breaks.iter().map(|&limit| model.describe(limit)).collect::<Vec<_>>(),
        "shi": shi.map(|shi| shi_json(model, &shi)),
    });
    Ok(Answer::new(json, text))
}

fn describe(text: &mut Text, model: &Model, meta: &Metaoptimum) {
    let Some(plan) = &meta.outcome.plan else {
        let verdict = if meta.conflict.is_empty() {
            "No metaoptimum was found"
        } else {
            "There is no metaoptimum"
        };
        return text.line(format!("{verdict}: {}.", reason(&meta.outcome)));
    };
    text.line(format!(
        "The metaoptimum reaches every ideal at once, and costs B* = {}.",
        model.money(plan.spend)
    ));
    text.caveat("It", &meta.outcome);
    if let Some(ratio) = meta.ratio {
        text.line(format!("The optimum-path ratio is B/B* = {ratio:.6}."));
    }
    if let [first, others @ ..] = &meta.scaling_breaks[..] {
        let others = if others.is_empty() {
            String::new()
        } else {
            format!(" and {} more", others.len())
        };
        text.line(format!(
            "Scaling it by the ratio gives no valid plan: that breaks {}{others}.",
            model.describe(*first)
        ));
    }
}

fn shi_json(model: &Model, shi: &ShiRatios) -> Value {
    json!({
        "synthetic_budget": shi.synthetic.spend,
        "synthetic_products": by_product(model, &shi.synthetic.quantities),
        "mean_spend": shi.mean_spend,
        "ratios": shi.ratios.iter().map(|ratio| (ratio.formula, ratio.value)).collect::<Value>(),
    })
}
