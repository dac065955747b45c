//! `denovo metaoptimum`

use denovo_criteria::{Metaoptimum, Payoff, ShiRatios, Study, collapse_of_design};
use denovo_milp::Outcome;
use denovo_model::{Model, Status};
use indexmap::IndexMap;
use serde::Serialize;

use crate::answer::{Answer, NamedPlan, NoPlan, is_settled, reason, status};
use crate::effort::Effort;
use crate::error::Error;
use crate::rows::{by_objective, by_product};
use crate::workbench::{Case, Workbench};

/// The budget that reaches every ideal at once, and the best design within the budget at hand.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct MetaoptimumAnswer {
    /// `optimal` if every part is proven, or else `feasible`.
    pub status: Status,
    /// The best value of each objective within the budget.
    pub ideal: IndexMap<String, f64>,
    /// The cheapest plan that reaches it all.
    pub metaoptimum: Option<NamedPlan>,
    /// Its bill, B*.
    pub metaoptimal_budget: Option<f64>,
    /// The budget over B*.
    pub ratio: Option<f64>,
    /// The plan within the budget whose largest shortfall is smallest.
    pub design: Option<NamedPlan>,
    /// One minus that shortfall.
    pub attainment: Option<f64>,
    /// Why there is no metaoptimum.
    pub reason: Option<String>,
    /// Objectives whose ideals no budget reaches together.
    pub conflict: Vec<String>,
    /// The limits that the metaoptimum, scaled by the ratio, would break.
    pub scaling_breaks: Vec<String>,
    /// Shi's ratios, where they are defined.
    pub shi: Option<ShiAnswer>,
    #[serde(skip)]
    pub(crate) table: Payoff,
    #[serde(skip)]
    pub(crate) design_search: Outcome,
}

/// Shi's optimum-path ratios.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ShiAnswer {
    /// B**, the bill for `synthetic_products`.
    pub synthetic_budget: f64,
    /// Each product at its largest quantity over the single-objective plans.
    pub synthetic_products: IndexMap<String, f64>,
    /// S, the weighted mean bill of those plans.
    pub mean_spend: f64,
    /// The six ratios, by formula.
    pub ratios: IndexMap<String, f64>,
}

impl Workbench {
    /// Finds the metaoptimum and the design. `weights` are those of S in Shi's ratios, and equal by default.
    pub fn metaoptimum(
        &self,
        case: &Case,
        weights: Option<&[(String, f64)]>,
        effort: &Effort,
    ) -> Result<Answer<MetaoptimumAnswer>, Error> {
        let mut answer = self.study(case, effort, |study| {
            let weights = crate::choice::weights(weights, study.model())?;
            Ok(match study.metaoptimum_and_design() {
                Ok(found) => Ok(find(study, found, &weights)),
                Err(none) => Err(NoPlan::explained(study, &none)),
            })
        })?;
        if let Ok(MetaoptimumAnswer {
            table,
            design: Some(design),
            ..
        }) = &answer.found
        {
            let collapse = collapse_of_design(
                &answer.model,
                &table.ideal,
                &table.nadir,
                &design.plan.values,
            );
            answer.warnings.extend(collapse);
        }
        Ok(answer)
    }
}

fn find(
    study: &Study,
    found: (Payoff, Metaoptimum, Outcome),
    weights: &[f64],
) -> MetaoptimumAnswer {
    let model = study.model();
    let (table, meta, design) = found;
    let plan = meta.outcome.plan.as_ref();
    let shi = plan.and_then(|plan| study.shi_ratios(&table, plan, weights));
    let (conflict, breaks) = (meta.conflict.iter(), meta.scaling_breaks.iter());
    MetaoptimumAnswer {
        status: status(table.is_proven() && is_settled(&meta.outcome) && design.is_optimal()),
        ideal: by_objective(model, &table.ideal),
        metaoptimum: NamedPlan::of(model, &meta.outcome),
        metaoptimal_budget: plan.map(|plan| plan.needed_budget()),
        ratio: meta.ratio,
        design: NamedPlan::of(model, &design),
        attainment: (design.plan.as_ref()).map(|plan| table.attainment(model, plan)),
        reason: plan.is_none().then(|| reason(&meta.outcome).into()),
        conflict: conflict
            .map(|&k| model.objectives()[k].id.clone())
            .collect(),
        scaling_breaks: breaks.map(|&limit| model.describe(limit)).collect(),
        shi: shi.map(|shi| named_ratios(model, &shi)),
        table,
        design_search: design,
    }
}

fn named_ratios(model: &Model, shi: &ShiRatios) -> ShiAnswer {
    let ratios = shi.ratios.iter();
    ShiAnswer {
        synthetic_budget: shi.synthetic.spend,
        synthetic_products: by_product(model, &shi.synthetic.quantities),
        mean_spend: shi.mean_spend,
        ratios: ratios.map(|r| (r.formula.into(), r.value)).collect(),
    }
}
