//! Why a model has no plan: the least budget that would do, or a few limits that conflict.

use std::collections::HashSet;

use denovo_milp::{Fractions, Outcome, Score, has_no_fractional_plan, least_fractional_bill};
use denovo_model::{Limit, Model, Plan, Status};

use crate::Study;
use crate::time::Timed;

/// From this many items times periods on, a reason cannot wait for full searches.
const LARGE_FIRM: usize = 100;
/// A search for the cause in a large firm gives up its proof after this many nodes.
const MAX_NODES: u32 = 20;
/// It names a budget that would do, once that is within this share of the least.
const BUDGET_GAP: f64 = 0.1;
/// A reason names this many limits, each with all its periods, and counts the rest.
const MOST_NAMED: usize = 12;

/// The cause of an infeasible study.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Explanation {
    /// A sentence in the user's own names.
    pub reason: String,
    /// The least budget with a plan, if money is all that is missing.
    pub least_budget: Option<f64>,
    /// Otherwise limits that no plan keeps together, though lifting any one of them would let a plan keep the rest.
    /// In a large firm that plan may need fractions.
    pub conflict: Vec<Limit>,
}

impl Explanation {
    fn stopped() -> Self {
        Self {
            reason: "no plan keeps every rule; the search for the cause was stopped".into(),
            ..Self::default()
        }
    }
}

impl Study<'_> {
    /// Explains a study that was found infeasible.
    pub fn explain(&self) -> Explanation {
        let mut explanation = self.in_one_future().unwrap_or_else(|| self.cause());
        for (_, clause) in self.model.parts_used_in_fractions().take(MOST_NAMED) {
            explanation.reason += &format!("; note that {clause}");
        }
        explanation
    }

    /// The cause in the first future that has no plan even by itself, with fractions and at any budget.
    fn in_one_future(&self) -> Option<Explanation> {
        let model = self.model;
        let futures = (0..model.futures().len()).filter(|_| model.futures().len() > 1);
        let mut certain = futures
            .take_while(|_| !self.is_stopped())
            .map(|at| (at, model.in_future(at)));
        let (future, certain) = certain
            .find(|(_, alone)| has_no_fractional_plan(alone, Fractions::All, self.solver))?;
        let mut cause = self.of(&certain).at(None).cause();
        cause.reason = format!(
            "the future {} has no plan, whatever is committed: {}",
            model.futures()[future].id,
            cause.reason
        );
        for limit in &mut cause.conflict {
            *limit = model
                .system()
                .in_each_future(*limit)
                .nth(future)
                .unwrap_or(*limit);
        }
        Some(cause)
    }

    /// The words for a budget that is too small for `plan`, or for every plan.
    fn too_small(&self, plan: Option<&Plan>) -> String {
        let model = self.model;
        let is_too_dear =
            |&at: &usize| least_fractional_bill(&model.in_future(at), self.solver) > self.budget;
        let dearest = match plan {
            Some(plan) => model
                .outcomes(plan)
                .iter()
                .position(|row| row.spend == plan.needed_budget()),
            None => (0..model.futures().len()).find(is_too_dear),
        };
        match dearest {
            Some(at) => format!(
                "the budget is too small for the future {}",
                model.futures()[at].id
            ),
            None => "the budget is too small".into(),
        }
    }

    fn cause(&self) -> Explanation {
        let model = self.model;
        let is_large =
            !model.is_plain() && model.item_count() * model.system().periods().len() >= LARGE_FIRM;
        let least = is_large
            .then(|| least_fractional_bill(model, self.solver))
            .flatten()
            .map(f64::floor);
        if let Some(least) = least.filter(|&least| self.budget.is_some_and(|budget| budget < least))
        {
            return Explanation {
                reason: format!(
                    "{}: no plan costs less than {}",
                    self.too_small(None),
                    model.money(least)
                ),
                ..Default::default()
            };
        }
        let suffices = |&fractions: &Fractions| {
            is_large && has_no_fractional_plan(model, fractions, self.solver)
        };
        if let Some(fractions) = [Fractions::All, Fractions::Amounts]
            .into_iter()
            .find(suffices)
        {
            return self.conflict(&|model| has_no_fractional_plan(model, fractions, self.solver));
        }
        let study = if is_large {
            self.with_max_nodes(MAX_NODES)
                .with_gap(self.allowed_gap().max(BUDGET_GAP))
        } else {
            *self
        };
        let cheapest = study.cheapest(&[]);
        let Some(plan) = &cheapest.plan else {
            let is_infeasible = |model: &Model| {
                study
                    .of(model)
                    .at(None)
                    .ask(Score::default(), &[], None)
                    .status
                    == Status::Infeasible
            };
            return match cheapest.status {
                Status::Infeasible => self.conflict(&is_infeasible),
                _ => Explanation::stopped(),
            };
        };
        let enough = model.money(denovo_model::format::up_to_a_cent(plan.needed_budget()));
        let small = self.too_small(Some(plan));
        let reason = match cheapest.is_optimal() {
            true => format!("{small}: the least that would do is {enough}"),
            false => format!("{small}: {enough} would do, and perhaps less"),
        };
        Explanation {
            reason,
            least_budget: cheapest.is_optimal().then_some(plan.needed_budget()),
            ..Default::default()
        }
    }

    /// `is_infeasible` is true only of a model that is proven to have no plan at any budget, as this one has not.
    fn conflict(&self, is_infeasible: &dyn Fn(&Model) -> bool) -> Explanation {
        let (model, limits) = (self.model, self.model.limits());
        let keeping_only = |kept: &[Limit]| {
            let kept: HashSet<_> = kept.iter().collect();
            model
                .what_if()
                .without(limits.iter().copied().filter(|limit| !kept.contains(limit)))
        };
        let conflict = self.narrow(&[], &limits, &|kept| is_infeasible(&keeping_only(kept)));
        let in_fractions = keeping_only(&conflict)
            .what_if()
            .without((0..model.products().len()).map(Limit::Whole));
        let is_whole = model.products().iter().any(|product| product.integer);
        let units = if is_whole && !is_infeasible(&in_fractions) {
            " in whole units"
        } else {
            ""
        };
        if self.is_stopped() {
            return Explanation::stopped();
        }
        let names = self.names(&conflict).join("; ");
        let reason = match conflict.len() {
            1 => format!("at any budget, no plan{units} keeps {names}; change it"),
            _ => format!("at any budget, no plan{units} keeps all of these: {names}; loosen one"),
        };
        Explanation {
            reason,
            conflict,
            ..Default::default()
        }
    }

    /// `none`, with its cause as the reason if it is infeasible.
    pub(crate) fn with_cause(&self, mut none: Outcome) -> Outcome {
        if none.status == Status::Infeasible {
            none.reason = Some(self.explain().reason.into());
        }
        none
    }

    /// The limits in the user's own names. One that stands in several periods is named once.
    fn names(&self, limits: &[Limit]) -> Vec<String> {
        let subject = |limit: &Limit| {
            limit
                .parts()
                .map(|(kind, index, t)| (kind, index, self.model.future_at(t)))
        };
        let mut groups: Vec<Vec<Limit>> = Vec::new();
        for limit in limits {
            match groups
                .iter_mut()
                .find(|group| subject(&group[0]) == subject(limit))
            {
                Some(group) => group.push(*limit),
                None => groups.push(vec![*limit]),
            }
        }
        let period = |limit: &Limit| limit.parts().map_or(0, |(.., period)| period);
        let name = |group: &Vec<Limit>| {
            let first = self.model.describe(group[0]);
            let later: Vec<_> = group[1..]
                .iter()
                .filter_map(|limit| self.model.period_name(period(limit)))
                .collect();
            let is_unbroken =
                period(&group[later.len()]).abs_diff(period(&group[0])) == later.len();
            match later.as_slice() {
                [] => first,
                [_, _, .., last] if is_unbroken => {
                    format!("{first}, and its like in each period to {last}")
                }
                _ => format!("{first}, and its like in {}", later.join(", ")),
            }
        };
        let mut names: Vec<_> = groups.iter().take(MOST_NAMED).map(name).collect();
        if groups.len() > MOST_NAMED {
            names.push(format!("and {} more", groups.len() - MOST_NAMED));
        }
        names
    }

    /// Junker's QuickXplain: a minimal part of `suspects` that conflicts together with `kept`.
    fn narrow(
        &self,
        kept: &[Limit],
        suspects: &[Limit],
        rules_out: &dyn Fn(&[Limit]) -> bool,
    ) -> Vec<Limit> {
        if suspects.len() <= 1 || self.is_stopped() {
            return suspects.to_vec();
        }
        let needed = |with: &[Limit], among: &[Limit]| {
            let kept = [kept, with].concat();
            if !with.is_empty() && rules_out(&kept) {
                Vec::new()
            } else {
                self.narrow(&kept, among, rules_out)
            }
        };
        let (early, late) = suspects.split_at(suspects.len() / 2);
        let from_late = needed(early, late);
        [needed(&from_late, early), from_late].concat()
    }
}
