//! The plans that one command has found, from which each further search starts.

use std::sync::Arc;

use denovo_milp::{Outcome, Score};
use denovo_model::Plan;

use crate::Study;
use crate::study::Floor;

/// It grows only between rounds of parallel searches, so that no answer depends on the threads.
#[derive(Default)]
pub(crate) struct Pool {
    pub(crate) plans: Vec<Arc<Plan>>,
}

impl Pool {
    pub(crate) fn add(&mut self, plans: impl IntoIterator<Item = Arc<Plan>>) {
        for plan in plans {
            if self
                .plans
                .iter()
                .all(|known| known.decisions != plan.decisions)
            {
                self.plans.push(plan);
            }
        }
    }

    /// The first with the highest score, of those that are valid in `study` and keep the floors.
    pub(crate) fn best(
        &self,
        study: &Study,
        score: &Score,
        floors: &[Floor],
    ) -> Option<&Arc<Plan>> {
        let mut ranked = Vec::from_iter(self.plans.iter().map(|plan| (score.at(plan), plan)));
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut plans = ranked.into_iter().map(|(_, plan)| plan);
        plans.find(|plan| study.keeps(plan, floors) && study.model.allows(plan, study.budget))
    }

    /// Maximises `score`. However soon that is stopped, its plan is no worse than those known.
    pub(crate) fn ask(&self, study: &Study, score: impl Into<Score>, floors: &[Floor]) -> Outcome {
        let score = score.into();
        let start = self.best(study, &score, floors);
        study.ask_above(score, floors, start)
    }
}

impl Study<'_> {
    pub(crate) fn keeps(&self, plan: &Plan, floors: &[Floor]) -> bool {
        self.model.system().reaches(plan, floors)
    }
}
