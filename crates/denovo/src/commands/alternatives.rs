//! `denovo alternatives`

use std::sync::Arc;

use denovo_criteria::{
    Alternatives, Amount, AmountRange, Feature, Leeway, Loss, PlanOption, Timed,
};
use denovo_model::{Model, Plan, Status, did_you_mean, is_named};
use denovo_report::{Drawing, RangeBar};
use indexmap::IndexMap;
use serde::Serialize;

use super::solve::Chosen;
use super::thresholds::feature_names;
use crate::answer::{Answer, NamedPlan, NoPlan, status};
use crate::choice::{Choice, by_position};
use crate::differences::differences;
use crate::effort::Effort;
use crate::error::{Error, amount};
use crate::table_files::{HasTables, TableFiles};
use crate::workbench::{Case, Workbench};

/// The share of a time limit for the plan that the others are measured against.
const PLAN_SHARE: f64 = 0.25;
const USUAL_LOSS: Loss = Loss::Share(0.01);
const USUAL_COUNT: usize = 3;
const KINDS: [&str; 4] = ["product", "material", "resource", "supplier"];

/// By default, everything about the plans within 1% of the objective that is optimised, and three of them.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct AlternativesQuestion {
    /// Objectives, each with what it may lose. An empty id stands for the one that is optimised, or else the first.
    pub within: Vec<(String, Loss)>,
    /// How many unlike plans to look for.
    pub count: Option<usize>,
    /// Only the ranges and options of these kinds, ids or patterns.
    pub only: Vec<String>,
}

/// What must be, and what may differ, among the good plans.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct AlternativesAnswer {
    /// `optimal` if the plan and every range and option are proven, and otherwise `feasible`.
    pub status: Status,
    /// The plan of `solve`.
    pub plan: NamedPlan,
    /// The worst value of a good plan, for each objective that is bounded. Options are judged by the first.
    pub at_worst: IndexMap<String, f64>,
    /// What good plans make and use.
    pub ranges: Vec<RangeRow>,
    /// The best plans with other numbers of resources, and without each supplier.
    pub options: Vec<OptionRow>,
    /// Good plans that are unlike the plan and each other.
    pub alternatives: Vec<Alternative>,
    #[serde(skip)]
    pub(crate) k: usize,
    #[serde(skip)]
    pub(crate) found: Alternatives,
}

/// Another good plan.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Alternative {
    /// What it does differently, in words.
    pub differs: String,
    /// It is `feasible`, since it was not chosen to be best.
    #[serde(flatten)]
    pub plan: NamedPlan,
}

denovo_tables::record! {
    /// How far an amount can differ among good plans.
    #[derive(Clone, Debug, PartialEq, Serialize)]
    RangeRow in "ranges" {
        /// `product` for what is made, and `material` for what is used.
        kind: &'static str, "Kind" Text;
        /// Its id.
        id: String, "Id" Text;
        /// The amount in the plan, over all periods.
        plan: f64, "Plan" Number in Item;
        /// The least found in a good plan.
        least: Option<f64>, "Least" Number in Item;
        /// The most found, or null if it is proven to have no end.
        most: Option<f64>, "Most" Number in Item;
        /// `optimal` if both are proven.
        status: Status, "Status" Text;
        /// If `least` is not proven: what no good plan is below.
        least_bound: Option<f64>, "Never below" Number in Item;
        /// If `most` is not proven: what no good plan is above.
        most_bound: Option<f64>, "Never above" Number in Item;
    }
}

denovo_tables::record! {
    /// The best plan with a number of a resource, or without a supplier.
    #[derive(Clone, Debug, PartialEq, Serialize)]
    OptionRow in "options" {
        /// `resource` or `supplier`.
        kind: &'static str, "Kind" Text;
        /// Its id.
        id: String, "Id" Text;
        /// The number acquired in all, or 0 for doing without the supplier.
        count: usize, "Count" Id;
        /// The best value found of the first objective that is bounded, where the others keep their bounds.
        best: Option<f64>, "Best" Number in Objective;
        /// Whether a good plan takes this option. It is null if that is undecided.
        is_good: Option<bool>, "Good" Flag;
        /// `optimal` if `best` is proven. A null then means that there is no such plan.
        status: Status, "Status" Text;
        /// Otherwise, no plan with this option is better than this.
        bound: Option<f64>, "Bound" Number in Objective;
        /// From this period on, its plan has taken in more cash than the best that acquires none.
        paid_back_in: Option<String>, "Paid back in" Text in Period;
    }
}

#[derive(Clone)]
pub(crate) struct AlternativeLine<'a>(usize, &'a Plan, Option<&'a str>);

denovo_tables::columns! {
    "good_plans" of AlternativeLine<'_>, |line| {
        /// 0 for the plan itself, and then the alternatives from 1.
        plan "Plan" Id = line.0;
        /// The plan's bill.
        spend "Bill" Money in Currency = line.1.spend;
        /// The value of each objective.
        objective_<id> "Objective" Number in Objective = &line.1.values[..];
        /// What it does differently, in words.
        differs "What differs" Text = line.2;
    }
}

impl HasTables for AlternativesAnswer {
    fn tables(&self, files: &mut TableFiles) -> Result<(), Error> {
        let others = self.alternatives.iter().zip(1..);
        let others = others
            .map(|(other, number)| AlternativeLine(number, &other.plan.plan, Some(&other.differs)));
        let lines = Vec::from_iter(
            [AlternativeLine(0, &self.plan.plan, None)]
                .into_iter()
                .chain(others),
        );
        files.add(&self.ranges)?;
        files.add(&self.options)?;
        files.add(&lines)?;
        files.add_made(lines.iter().map(|line| (line.0, line.1)))
    }

    fn check_figure(_: usize) -> Result<(), Error> {
        Ok(())
    }

    /// Of the products, or without any, of the materials.
    fn drawing(&self, model: &Model) -> Option<(Drawing, Option<String>)> {
        let is_made = |range: &AmountRange| matches!(range.amount, Amount::Made(_));
        let has_products = self.found.ranges.iter().any(is_made);
        let bar = |range: &AmountRange| RangeBar {
            name: match range.amount {
                Amount::Made(j) => model.products()[j].label().into(),
                Amount::Used(i) => model.materials()[i].label().into(),
            },
            plan: range.in_plan,
            found: [range.least, range.most].map(|end| end.found.unwrap_or(range.in_plan)),
            bounds: [
                range.least.limit().unwrap_or(0.0),
                range.most.limit().unwrap_or(f64::INFINITY),
            ],
        };
        let bars = self
            .found
            .ranges
            .iter()
            .filter(|range| is_made(range) == has_products)
            .map(bar);
        let good = self.at_worst.iter().filter_map(|(id, &value)| {
            let goal = &model.objectives()[model.objective_index(id).ok()?];
            let side = if goal.sign > 0.0 { "least" } else { "most" };
            Some(format!(
                "{} of at {side} {}",
                goal.label(),
                goal.format(value)
            ))
        });
        let good = format!("a good plan has {}", Vec::from_iter(good).join(" and "));
        Some((
            Drawing::Ranges(
                bars.collect(),
                if has_products {
                    "Quantity made"
                } else {
                    "Quantity used"
                },
            ),
            Some(good),
        ))
    }
}

impl AlternativesQuestion {
    fn losses(&self, model: &Model, optimised: usize) -> Result<Vec<(usize, Loss)>, Error> {
        let mut within = self.within.clone();
        within.extend(within.is_empty().then(|| (String::new(), USUAL_LOSS)));
        for (id, loss) in &mut within {
            if id.is_empty() {
                id.clone_from(&model.objectives()[optimised].id);
            }
            if let Loss::Amount(size) | Loss::Share(size) = *loss {
                amount(&format!("--within: the loss of `{id}`"), size)?;
            }
        }
        by_position("--within", &within, model)
    }

    fn has(&self, (kind, id): (&str, &str)) -> bool {
        self.only.is_empty() || self.only.iter().any(|name| names(name, (kind, id)))
    }

    fn check_only(&self, model: &Model) -> Result<(), Error> {
        let ids = (0..model.item_count()).map(|item| model.item_id(item));
        let ids = ids.chain(
            model
                .resources()
                .iter()
                .map(|resource| resource.id.as_str()),
        );
        let ids = ids.chain(
            model
                .suppliers()
                .iter()
                .map(|supplier| supplier.id.as_str()),
        );
        let known = Vec::from_iter(
            KINDS
                .into_iter()
                .map(|kind| (kind, kind))
                .chain(ids.map(|id| ("", id))),
        );
        match self
            .only
            .iter()
            .find(|name| !known.iter().any(|&subject| names(name, subject)))
        {
            Some(name) => Err(Error::usage(format!(
                "--only: `{name}` is no id of an item, a resource or a supplier, and none of the kinds {}{}",
                KINDS.join(", "),
                did_you_mean(name, known.iter().map(|&(_, id)| id))
            ))),
            None => Ok(()),
        }
    }
}

fn names(name: &str, (kind, id): (&str, &str)) -> bool {
    let name = name.trim();
    (!kind.is_empty() && name.strip_suffix('s').unwrap_or(name) == kind) || is_named(id, name)
}

fn amount_names(model: &Model, amount: Amount) -> (&'static str, &str) {
    match amount {
        Amount::Made(j) => ("product", &model.products()[j].id),
        Amount::Used(i) => ("material", &model.materials()[i].id),
    }
}

impl Workbench {
    /// Finds what the plans share, and where they differ, that are nearly as good as the one that `choice` leads to.
    pub fn alternatives(
        &self,
        case: &Case,
        choice: &Choice,
        question: &AlternativesQuestion,
        effort: &Effort,
    ) -> Result<Answer<AlternativesAnswer>, Error> {
        self.study(case, effort, |study| {
            let model = study.model();
            question.check_only(model)?;
            let losses = question.losses(model, Chosen::optimised(choice, model)?)?;
            let mut chosen = Chosen::find(&study.with_share(PLAN_SHARE), choice)?;
            if chosen.outcome.status == Status::Limit && study.has_time_left() {
                chosen = Chosen::find(study, choice)?;
            }
            let Some(plan) = NamedPlan::of(model, &chosen.outcome) else {
                return Ok(Err(NoPlan::explained(study, &chosen.outcome)));
            };
            let leeway = Leeway {
                losses: &losses,
                count: question.count.unwrap_or(USUAL_COUNT),
                has_range: &|amount| question.has(amount_names(model, amount)),
                has_option: &|feature| question.has(feature_names(model, feature)),
            };
            effort.monitor.hide_values();
            let found = study.alternatives(&plan.plan, &leeway);
            Ok(Ok(named(model, plan, &losses, found)))
        })
    }
}

fn range_row(model: &Model, range: &AmountRange) -> RangeRow {
    let (kind, id) = amount_names(model, range.amount);
    RangeRow {
        kind,
        id: id.into(),
        plan: range.in_plan,
        least: range.least.found,
        most: range.most.found,
        status: status(range.least.is_proven && range.most.is_proven),
        least_bound: range.least.bound,
        most_bound: range.most.bound,
    }
}

fn option_row(model: &Model, k: usize, option: &PlanOption) -> OptionRow {
    let ((kind, id), best) = (
        feature_names(model, option.feature),
        option.best.times(model.objectives()[k].sign),
    );
    OptionRow {
        kind,
        id: id.into(),
        count: if let Feature::Resource(_, count) = option.feature {
            count
        } else {
            0
        },
        best: best.found,
        is_good: option.is_good,
        status: best.status(),
        bound: best.bound,
        paid_back_in: option
            .paid_back_in
            .and_then(|t| model.period_name(t))
            .map(Into::into),
    }
}

fn named(
    model: &Model,
    plan: NamedPlan,
    losses: &[(usize, Loss)],
    found: Alternatives,
) -> AlternativesAnswer {
    let (k, ids) = (
        losses[0].0,
        losses
            .iter()
            .map(|&(k, _)| model.objectives()[k].id.clone()),
    );
    let ranges = Vec::from_iter(found.ranges.iter().map(|range| range_row(model, range)));
    let options = Vec::from_iter(
        found
            .options
            .iter()
            .map(|option| option_row(model, k, option)),
    );
    let mut statuses = ranges
        .iter()
        .map(|row| row.status)
        .chain(options.iter().map(|row| row.status))
        .chain([plan.status]);
    let alternative = |other: &Arc<Plan>| Alternative {
        differs: differences(model, &plan.plan, other),
        plan: NamedPlan::new(model, other, Status::Feasible),
    };
    AlternativesAnswer {
        status: status(statuses.all(|status| status == Status::Optimal)),
        at_worst: ids.zip(found.at_worst.iter().copied()).collect(),
        alternatives: found.plans.iter().map(alternative).collect(),
        plan,
        ranges,
        options,
        k,
        found,
    }
}
