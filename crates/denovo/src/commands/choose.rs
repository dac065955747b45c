//! `denovo choose`

use denovo_criteria::{Candidate, Candidates, Statement, Undecidable};
use denovo_model::format::number;
use denovo_model::{Model, Status};
use denovo_report::Drawing;
use indexmap::IndexMap;
use serde::Serialize;

use crate::answer::{Answer, NamedPlan, NoPlan, reason, status};
use crate::choice::{ScaleName, scales};
use crate::effort::Effort;
use crate::error::{Error, amount};
use crate::rows::by_objective;
use crate::table_files::{HasTables, TableFiles};
use crate::workbench::{Case, Workbench};

/// What is known of the weights. By default all are allowed.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Preferences {
    /// Linear rules on the weights, such as `profit >= 2 * co2`.
    pub prefer: Vec<String>,
    /// Objectives, each with the least and the most that a unit of it is worth in the first objective.
    pub rates: Vec<(String, [Option<f64>; 2])>,
    /// What each objective is divided by before it is weighted.
    pub scale: Option<ScaleName>,
    /// Or a number for every objective to be divided by.
    pub scales: Option<Vec<(String, f64)>>,
}

/// The plans that are best at some of the allowed weights, and the one with the least regret.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ChooseAnswer {
    /// `optimal` if every figure is proven, and otherwise `feasible`.
    pub status: Status,
    /// Why one is not proven.
    pub reason: Option<String>,
    /// It is proven that `plans` are all.
    pub complete: bool,
    /// Otherwise, where it is known: at no allowed weights does another plan beat the best of them by more than this score.
    pub missed_at_most: Option<f64>,
    /// What each objective is divided by.
    pub scales: IndexMap<String, f64>,
    /// The largest share first.
    pub plans: Vec<RatedPlan>,
    /// Of all plans, the one with the least regret.
    pub safest: RatedPlan,
    #[serde(skip)]
    found: Candidates,
}

/// A plan, and how it fares over the allowed weights.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct RatedPlan {
    /// What to make and what to buy.
    #[serde(flatten)]
    pub plan: NamedPlan,
    /// The share of the allowed weights at which it is best. Unless that is proven, it is the most that the share can be.
    pub share: f64,
    /// The share is proven.
    pub share_proven: bool,
    /// The centroid of those weights, if they have volume.
    pub weights: Option<IndexMap<String, f64>>,
    /// With two objectives: the worth of a unit of the second, in the first, between which it is best.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rates: Option<(f64, Option<f64>)>,
    /// The most by which its score falls short of the best. Unless that is proven, it is the least that this can be.
    pub regret: f64,
    /// The most that it can be, where known.
    pub regret_at_most: Option<f64>,
}

#[derive(Clone)]
pub(crate) struct ChoiceLine<'a> {
    pub(crate) number: usize,
    pub(crate) rated: &'a RatedPlan,
    pub(crate) is_safest: bool,
    weights: Option<Vec<f64>>,
}

denovo_tables::columns! {
    "choices" of ChoiceLine<'_>, |line| {
        /// The plan's number, from 1 for the largest share.
        plan "Plan" Id = line.number;
        /// Whether the plan is proven.
        status "Status" Text = &line.rated.plan.status;
        /// It has the least regret.
        safest "Safest" Flag = line.is_safest;
        /// The share of the allowed weights at which it is best, or unless that is proven, the most that this can be.
        share "Share" Share = line.rated.share;
        /// The share is proven.
        share_proven "Share proven" Flag = line.rated.share_proven;
        /// The most by which its score falls short of the best, or unless that is proven, the least that this can be.
        regret "Regret" Number = line.rated.regret;
        /// The most that its regret can be, where known.
        regret_at_most "Regret at most" Number = line.rated.regret_at_most;
        /// The centroid of the weights at which it is best.
        weight_<id> "Weight" Number = line.weights.as_deref();
        /// With two objectives: the least worth of a unit of the second, in the first, at which it is best.
        rate_from "Rate from" Number = line.rated.rates.map(|rates| rates.0);
        /// The most, if there is one.
        rate_to "Rate to" Number = line.rated.rates.and_then(|rates| rates.1);
        /// The plan's bill.
        spend "Bill" Money in Currency = line.rated.plan.spend;
        /// The value of each objective.
        objective_<id> "Objective" Number in Objective = &line.rated.plan.plan.values[..];
    }
}

impl ChooseAnswer {
    /// The plans, and then the safest unless it is among them.
    pub(crate) fn lines(&self) -> Vec<ChoiceLine<'_>> {
        let is_safest = |rated: &RatedPlan| rated.plan.plan == self.safest.plan.plan;
        let apart = Some(&self.safest).filter(|_| !self.plans.iter().any(is_safest));
        let lines = self
            .plans
            .iter()
            .chain(apart)
            .zip(1..)
            .map(|(rated, number)| ChoiceLine {
                number,
                rated,
                is_safest: is_safest(rated),
                weights: rated
                    .weights
                    .as_ref()
                    .map(|weights| weights.values().copied().collect()),
            });
        lines.collect()
    }
}

impl HasTables for ChooseAnswer {
    fn tables(&self, files: &mut TableFiles) -> Result<(), Error> {
        let lines = self.lines();
        files.add(&lines)?;
        files.add_made(
            lines
                .iter()
                .map(|line| (line.number, &*line.rated.plan.plan)),
        )
    }

    fn check_figure(objectives: usize) -> Result<(), Error> {
        match objectives {
            2 | 3 => Ok(()),
            _ => Err(Error::usage(
                "the figure of the weights is for two or three objectives; name them with --objectives",
            )),
        }
    }

    fn drawing(&self, _: &Model) -> Option<(Drawing, Option<String>)> {
        let mut numbers = 1..;
        let choices = crate::findings::choices(&self.found, |_| numbers.next().unwrap_or_default());
        Some((Drawing::Weights(choices), None))
    }
}

impl Preferences {
    /// Reads the ends of a rate, as in `20:80`, `20:` or `:80`.
    pub fn parse_rate(text: &str) -> Result<[Option<f64>; 2], Error> {
        ends(text).ok_or_else(|| {
            Error::usage(
                "write LOW:HIGH, such as 20:80, with a decimal point; either end may be left out",
            )
        })
    }

    /// Each with its flag, as the user gave it.
    fn statements(&self, model: &Model) -> Result<Vec<(String, Statement)>, Error> {
        let mut all = Vec::new();
        for rule in &self.prefer {
            let flag = format!("--prefer \"{rule}\"");
            let rules = model
                .rule_on_weights(rule)
                .map_err(|fault| Error::usage(format!("{flag}: {fault}")))?;
            all.push((flag, Statement::Rule(rules)));
        }
        for (id, ends) in &self.rates {
            let [low, high] = ends.map(|end| {
                end.map(|end| number(end).replace(',', ""))
                    .unwrap_or_default()
            });
            let flag = format!("--rate {id}={low}:{high}");
            let refuse = |fault: &dyn std::fmt::Display| Error::usage(format!("{flag}: {fault}"));
            let k = model.objective_index(id).map_err(|fault| refuse(&fault))?;
            ends.iter().flatten().try_for_each(|&end| {
                amount("a rate", end)
                    .map(drop)
                    .map_err(|fault| refuse(&fault))
            })?;
            match *ends {
                _ if k == 0 => {
                    return Err(refuse(&format!(
                        "rates are counted in `{id}`, the first objective; give one for another"
                    )));
                }
                [Some(low), Some(high)] if low > high => {
                    return Err(refuse(
                        &"its ends are the wrong way round; write the lower first",
                    ));
                }
                _ => all.push((flag, Statement::Rate(k, *ends))),
            }
        }
        Ok(all)
    }
}

/// `LOW:HIGH`, with at least one of them.
pub(crate) fn ends(text: &str) -> Option<[Option<f64>; 2]> {
    let end = |end: &str| match end.trim() {
        "" => Some(None),
        end => end.replace('_', "").parse().ok().map(Some),
    };
    let (low, high) = text.split_once(':')?;
    Some([end(low)?, end(high)?]).filter(|ends| *ends != [None; 2])
}

impl Workbench {
    /// Finds the plans that are best at some of the weights that `preferences` allow, and the one with the least regret.
    pub fn choose(
        &self,
        case: &Case,
        preferences: &Preferences,
        effort: &Effort,
    ) -> Result<Answer<ChooseAnswer>, Error> {
        self.study(case, effort, |study| {
            let model = study.model();
            let (flags, statements): (Vec<_>, Vec<_>) =
                preferences.statements(model)?.into_iter().unzip();
            let (scale, given) = scales(preferences.scale, preferences.scales.as_deref(), model)?;
            match study.with_scales(&given).choose(&statements, scale, &[]) {
                Ok(found) => {
                    Ok(named(model, &found).ok_or_else(|| NoPlan::of(&found.safest.outcome)))
                }
                Err(Undecidable::NoPlan(none)) => Ok(Err(NoPlan::explained(study, &none))),
                Err(Undecidable::Contradiction(positions)) => {
                    Err(Error::usage(match positions[..] {
                        [only] => format!(
                            "no weights keep {}; they are at least 0, and add up to 1",
                            flags[only]
                        ),
                        _ => format!(
                            "these contradict each other: {}; change or drop one",
                            Vec::from_iter(positions.iter().map(|&at| flags[at].as_str()))
                                .join(" and ")
                        ),
                    }))
                }
            }
        })
    }
}

fn named(model: &Model, found: &Candidates) -> Option<ChooseAnswer> {
    let rated = |candidate: &Candidate| {
        Some(RatedPlan {
            plan: NamedPlan::of(model, &candidate.outcome)?,
            share: candidate.share,
            share_proven: candidate.is_share_proven,
            weights: (candidate.share > 0.0).then(|| by_objective(model, &candidate.centroid)),
            rates: (found.rates(candidate))
                .map(|[low, high]| (low, high.is_finite().then_some(high))),
            regret: candidate.regret.found?,
            regret_at_most: candidate.regret.limit(),
        })
    };
    let safest = &found.safest.outcome;
    let doubt = found
        .doubt
        .as_ref()
        .or(Some(safest).filter(|safest| !safest.is_optimal()));
    Some(ChooseAnswer {
        status: status(doubt.is_none()),
        reason: doubt.map(|doubt| reason(doubt).into()),
        complete: found.doubt.is_none(),
        missed_at_most: found.missed.filter(|_| found.doubt.is_some()),
        scales: by_objective(model, &found.scales),
        plans: found.plans.iter().map(rated).collect::<Option<_>>()?,
        safest: rated(&found.safest)?,
        found: found.clone(),
    })
}
