//! Today's fixed resources against a portfolio designed for the same money.

use denovo_milp::Outcome;
use denovo_model::{Invalid, Model};

use crate::given::with_todays_resources;
use crate::time::Timed;
use crate::{Extent, Front, Payoff, Study};

/// The share of the time left for the payoff table of the given system, which has no price lists to choose from.
const GIVEN_SHARE: f64 = 0.2;
/// The share of the time left after that for the table of the designed system. Two single plans share the rest.
const DESIGNED_SHARE: f64 = 0.5;
/// The share of a time limit for all but the fronts, where those are wanted.
const BEFORE_FRONTS: f64 = 0.4;
const GIVEN_SIDE: &str = "with the given amounts as supply limits";

/// Both systems at their best. Where a model's quantities decide its orders, the bills of the given system's plans
/// leave out the materials, which are paid for already.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Comparison {
    /// What the given amounts cost, with the rest of the bill of `given_plan`.
    pub given_spend: f64,
    /// The payoff table of the given system.
    pub given: Payoff,
    /// The design of the given system: its most balanced plan.
    pub given_plan: Outcome,
    /// The budget of the designed system: the study's, or else `given_spend`.
    pub budget: f64,
    /// The payoff table of the designed system.
    pub designed: Payoff,
    /// The design within that budget.
    pub design: Outcome,
    /// The cheapest design that reaches the given system's whole ideal. Infeasible if there is none.
    pub matching: Outcome,
    /// The fronts of the given and the designed system, if they were asked for and both have one.
    pub fronts: Option<[Front; 2]>,
}

impl Study<'_> {
    /// Compares the two systems. The inner error says which has no plan, and why.
    pub fn compare(&self) -> Result<Result<Comparison, Outcome>, Invalid> {
        self.compare_systems(false)
    }

    /// Like [`Study::compare`], and perhaps with both fronts.
    #[doc(hidden)]
    pub fn compare_systems(
        &self,
        has_fronts: bool,
    ) -> Result<Result<Comparison, Outcome>, Invalid> {
        let compare = |today: Study, paid: f64, side: &'static str| {
            let share = if has_fronts { BEFORE_FRONTS } else { 1.0 };
            let mut found =
                self.with_share(share)
                    .compare_with(today.with_share(share), paid, side)?;
            let front =
                |study: Study| has_fronts.then(|| study.front(Extent::Sample, &|_| {}).ok())?;
            let fronts = front(today.with_share(0.5)).zip(front(self.at(Some(found.budget))));
            found.fronts = fronts.map(Into::into);
            Ok(found)
        };
        if !self.model.futures().is_empty() {
            return Err(Invalid::because(
                "`compare` needs one set of prices and demands, and the model has several futures; name one with --scenario, or use `denovo risk`".into(),
            ));
        } else if let Some(workshop) = self.model.workshop() {
            let (fixed, paid) = workshop.given_system()?;
            return Ok(compare(self.of(&fixed), paid, GIVEN_SIDE));
        }
        // Where only the plant is given, both systems buy their materials freely, within the same budget.
        if self.model.has_only_plant_given() {
            let fixed = Model::new(with_todays_resources(self.model))?;
            return Ok(compare(
                self.of(&fixed).at(self.budget),
                0.0,
                "with today's count of each resource",
            ));
        }
        let given = self.with_share(GIVEN_SHARE).given_firm()?;
        Ok(given
            .map_err(on_side(GIVEN_SIDE))
            .and_then(|(fixed, purchase)| {
                let mut comparison = compare(self.of(&fixed), 0.0, GIVEN_SIDE)?;
                comparison.given_plan = comparison.given_plan.resting_on(&purchase);
                Ok(comparison)
            }))
    }

    /// `paid` is what the system of `today` costs beyond the bills of its plans.
    fn compare_with(
        &self,
        today: Study,
        paid: f64,
        given_side: &'static str,
    ) -> Result<Comparison, Outcome> {
        let payoff = |study: Study, share: f64, side: &'static str| {
            study
                .payoff_in(share)
                .map_err(|none| on_side(side)(study.with_cause(none)))
        };
        let given = payoff(today, GIVEN_SHARE, given_side)?;
        let given_plan = today.with_share(GIVEN_SHARE / 2.0).design(&given);
        let given_spend = paid + given_plan.plan.as_ref().map_or(0.0, |plan| plan.spend);
        let budget = self.budget.unwrap_or(given_spend);
        let de_novo = self.at(Some(budget));
        let designed = payoff(de_novo, DESIGNED_SHARE, "in the designed system")?;
        let matching = self.with_share(0.5).cheapest_ideal(&given);
        let design = de_novo.design(&designed);
        Ok(Comparison {
            given_spend,
            given,
            given_plan,
            budget,
            designed,
            design,
            matching,
            fronts: None,
        })
    }
}

fn on_side(side: &'static str) -> impl Fn(Outcome) -> Outcome {
    move |none| {
        let reason = none.reason.as_deref().unwrap_or_default();
        Outcome::without_plan(none.status, &format!("{side}: {reason}"))
    }
}
