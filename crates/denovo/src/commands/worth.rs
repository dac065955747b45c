//! `denovo worth`

use denovo_criteria::{
    LimitWorth, NextDiscount, PriceRange, Scale, Study, Timed, Worth, WorthScope,
};
use denovo_model::{Model, Status};
use serde::Serialize;

use super::worth_question::{WorthQuestion, with_compromise};
use crate::answer::{Answer, NamedPlan, NoPlan};
use crate::choice::scales;
use crate::effort::Effort;
use crate::error::{Error, amount};
use crate::workbench::{Case, Workbench};

/// The share of a time limit for the payoff table that scales a weighted sum.
const PAYOFF_SHARE: f64 = 0.3;

/// The best plan in one objective, what holds it back, and how far prices can move before it is wrong.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct WorthAnswer {
    /// `optimal` if the plan and every figure are proven, and otherwise `feasible`.
    pub status: Status,
    /// The id of the objective.
    pub objective: String,
    /// If weights were given, the sum that `objective` stands for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub compromise: Option<String>,
    /// The plan that every figure is measured from.
    pub plan: NamedPlan,
    /// The budget, each rule, and each `min` and `max`, in each period.
    pub limits: Vec<LimitRow>,
    /// Each selling and buying price, in each period.
    pub prices: Vec<PriceRow>,
    /// The nearest discounts that more money would reach.
    pub discounts: Vec<DiscountRow>,
    /// How many solves it took. That depends on the timing of the threads, so the JSON leaves it out.
    #[serde(skip)]
    pub solves: usize,
    #[serde(skip)]
    pub(crate) k: usize,
    #[serde(skip)]
    pub(crate) scenario: String,
    /// The step that was asked for.
    #[serde(skip)]
    pub(crate) step: Option<f64>,
    #[serde(skip)]
    pub(crate) has_all_limits: bool,
}

denovo_tables::record! {
    /// What one limit is worth.
    #[derive(Clone, Debug, PartialEq, Serialize)]
    LimitRow in "limits" {
        /// `budget`, `constraint`, `product`, `material`, `offer` or `resource`.
        kind: &'static str, "Kind" Text;
        /// Whose limit it is.
        id: Option<String>, "Id" Text;
        /// Which of its limits, such as `max`.
        key: Option<&'static str>, "Key" Text;
        /// The period's name, if the limit holds in one.
        period: Option<String>, "Period" Text in Period;
        /// The limit as it stands.
        value: f64, "Now" Number in Limit;
        /// How far it was moved. A shadow price has no step.
        step: Option<f64>, "Step" Number in Limit;
        /// The objective's change per unit added to `value`, unless that is not known or is lost in the gap.
        worth: Option<f64>, "Worth" Number in Objective;
        /// The lowest value at which a shadow price holds.
        from: Option<f64>, "From" Number in Limit;
        /// The highest.
        to: Option<f64>, "To" Number in Limit;
        /// `optimal` if `worth` is proven.
        status: Status, "Status" Text;
        /// The least that an unproven worth can be.
        at_least: Option<f64>, "At least" Number in Objective;
        /// The most.
        at_most: Option<f64>, "At most" Number in Objective;
        /// Where `worth` is not proven: the shadow price if fractions were allowed everywhere.
        estimate: Option<f64>, "Estimate" Number in Objective;
    }
    and {
        #[serde(skip)]
        pub(crate) found: LimitWorth,
    }
}

denovo_tables::record! {
    /// The values of one price between which the plan stays affordable and optimal.
    #[derive(Clone, Debug, PartialEq, Serialize)]
    PriceRow in "prices" {
        /// `product` for a selling price, and `material` or `offer` for a buying price.
        kind: &'static str, "Kind" Text;
        /// Whose price it is.
        id: String, "Id" Text;
        /// The period's name.
        period: Option<String>, "Period" Text in Period;
        /// The price.
        value: f64, "Price" Number in CurrencyEach;
        /// The lowest, unless the plan stands all the way down to 0.
        from: Option<f64>, "From" Number in CurrencyEach;
        /// The highest, if there is one.
        to: Option<f64>, "To" Number in CurrencyEach;
        /// `optimal` if the range is exact, `feasible` if it holds to within the gap, or else only part was looked at.
        status: Status, "Status" Text;
        /// What the plan sells or orders at this price.
        quantity: f64, "Quantity" Number in Item;
    }
    and {
        #[serde(skip)]
        pub(crate) item: usize,
        #[serde(skip)]
        pub(crate) source: Option<usize>,
    }
}

denovo_tables::record! {
    /// A lower price that a larger budget would reach.
    #[derive(Clone, Debug, PartialEq, Serialize)]
    DiscountRow in "discounts" {
        /// The id of the material or the offer.
        id: String, "Id" Text;
        /// The period's name.
        period: Option<String>, "Period" Text in Period;
        /// What the plan orders.
        ordered: f64, "Ordered" Number in Item;
        /// The quantity from which the price is lower.
        from: f64, "From" Number in Item;
        /// That price.
        price: f64, "Price" Number in CurrencyEach;
        /// The least to add to the budget for a plan that reaches it and is no worse.
        more_money: f64, "More money" Money in Currency;
        /// The objective's change in the best plan for that budget.
        change: f64, "Change" Number in Objective;
        /// Whether that best plan takes the discount. If not, the money does more elsewhere.
        taken: bool, "Taken" Flag;
        /// `optimal` if the figures are proven.
        status: Status, "Status" Text;
    }
    and {
        #[serde(skip)]
        pub(crate) source: usize,
    }
}

impl Workbench {
    /// Finds what each limit is worth to an objective, by default the first, and the range of each price.
    ///
    /// Where a limit has no shadow price it is loosened by `step`, or else by 1% and at least 1.
    pub fn worth(
        &self,
        case: &Case,
        objective: Option<&str>,
        step: Option<f64>,
        effort: &Effort,
    ) -> Result<Answer<WorthAnswer>, Error> {
        let question = WorthQuestion {
            objective: objective.map(Into::into),
            step,
            ..WorthQuestion::default()
        };
        self.worth_of(case, &question, effort)
    }

    /// Like [`Workbench::worth`], for some of the limits, or for a weighted sum of objectives.
    pub fn worth_of(
        &self,
        case: &Case,
        question: &WorthQuestion,
        effort: &Effort,
    ) -> Result<Answer<WorthAnswer>, Error> {
        if question.step.is_some_and(|step| step <= 0.0) {
            return Err(Error::usage(
                "the step must be above 0; it is taken in the direction that loosens each limit",
            ));
        }
        let scope = WorthScope {
            step: question
                .step
                .map(|step| amount("the step", step))
                .transpose()?,
            has_limit: &|limit| question.has_limit(limit),
            has_prices: question.has_prices(),
        };
        let (written, budget) = self.resolve(case)?;
        question.check(&written, budget)?;
        let mut k =
            (question.objective.as_ref()).map_or(Ok(0), |id| written.objective_index(id.trim()))?;
        let progress = |count, total| {
            effort.monitor.hide_values();
            (effort.monitor).update(|done| (done.count, done.total) = (Some(count), Some(total)));
        };
        let mut model = written.clone();
        let found = effort.run(&written, |solver| {
            let (mut compromise, mut table) = (None, None);
            if let Some(weights) = &question.weights {
                let study = Study::new(&written, solver).at(budget);
                let mut factors = crate::choice::weights(Some(weights), &written)?;
                let (scale, given) = scales(question.scale, question.scales.as_deref(), &written)?;
                if ![Scale::None, Scale::Given].contains(&scale) {
                    match study.with_share(PAYOFF_SHARE).payoff() {
                        Ok(found) => table = Some(found),
                        Err(none) => return Ok(Err(NoPlan::explained(&study, &none))),
                    }
                }
                let scales = scale.of(&study.with_scales(&given), table.as_ref());
                factors
                    .iter_mut()
                    .zip(scales)
                    .for_each(|(factor, scale)| *factor /= scale);
                let (blended, words) = with_compromise(&written, &factors)?;
                (model, compromise, k) = (blended, Some(words), factors.len());
            }
            let study = Study::new(&model, solver).at(budget);
            let mut worth = match study.worth(k, scope, &progress) {
                Ok(worth) => worth,
                Err(none) => return Ok(Err(NoPlan::explained(&study, &none))),
            };
            if let Some(table) = table {
                worth.best = table.mark(worth.best);
            }
            let Some(plan) = NamedPlan::of(&model, &worth.best) else {
                return Ok(Err(NoPlan::of(&worth.best)));
            };
            Ok(Ok(WorthAnswer {
                status: crate::answer::status(is_proven(&worth)),
                objective: model.objectives()[k].id.clone(),
                compromise,
                plan,
                limits: worth
                    .limits
                    .into_iter()
                    .map(|row| limit_row(&model, row))
                    .collect(),
                prices: worth
                    .prices
                    .into_iter()
                    .map(|row| price_row(&model, row))
                    .collect(),
                discounts: worth
                    .discounts
                    .iter()
                    .map(|row| discount_row(&model, row))
                    .collect(),
                solves: solver.solves(),
                k,
                scenario: case.scenario_id().into(),
                step: scope.step,
                has_all_limits: question.kinds.is_empty() && question.limits.is_empty(),
            }))
        })?;
        Ok(Answer {
            found,
            warnings: self.warnings_for(&case.objectives),
            assumptions: self.assumptions(),
            model,
            budget,
        })
    }
}

fn is_proven(worth: &Worth) -> bool {
    worth.best.is_optimal()
        && (worth.limits.iter())
            .all(|row| matches!(row.status, Status::Optimal | Status::Infeasible))
        && worth.prices.iter().all(|row| row.status == Status::Optimal)
}

fn limit_row(model: &Model, found: LimitWorth) -> LimitRow {
    let limit = &found.limit;
    LimitRow {
        kind: limit.kind,
        id: limit.id.clone(),
        key: limit.key,
        period: limit
            .period
            .and_then(|t| model.period_name(t))
            .map(Into::into),
        value: limit.value,
        step: found.step,
        worth: found.worth,
        from: found.range[0],
        to: found.range[1],
        status: found.status,
        at_least: found.bounds[0],
        at_most: found.bounds[1],
        estimate: found.estimate.filter(|_| found.status != Status::Optimal),
        found,
    }
}

fn price_row(model: &Model, found: PriceRange) -> PriceRow {
    let price = found.price;
    PriceRow {
        kind: price.kind,
        id: price.id,
        period: model.period_name(price.period).map(Into::into),
        value: price.value,
        from: found.range[0],
        to: found.range[1],
        status: found.status,
        quantity: found.quantity,
        item: price.item,
        source: price.source,
    }
}

fn discount_row(model: &Model, found: &NextDiscount) -> DiscountRow {
    DiscountRow {
        id: model.source_name(found.source).into(),
        period: model.period_name(found.period).map(Into::into),
        ordered: found.ordered,
        from: found.from,
        price: found.price,
        more_money: found.more_money,
        change: found.change,
        taken: found.is_taken,
        status: found.status,
        source: found.source,
    }
}
