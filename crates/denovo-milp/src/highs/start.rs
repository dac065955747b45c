//! Where HiGHS wrongly finds no plan at all, it calls its start optimal. So it is asked again without one.

use denovo_model::tolerance::BOUND_MARGIN;

use super::{Attempt, Claim, End};
use crate::program::Program;
use crate::settings::Stop;

/// Such a fault shows at once, while a true search for the one plan on a floor can take as long as the proof.
const NODES: u32 = 100;

impl Attempt {
    /// If `claim` is that nothing beats the start: what HiGHS says in its place, unless it bears the claim out.
    ///
    /// It must not deny that there is a plan, neither with the switches of the start nor with all of them free.
    pub(super) fn denial_of_start(
        &self,
        claim: &Claim,
        program: &Program,
        stop: &Stop,
    ) -> Option<Claim> {
        let start = self.start.as_ref().filter(|_| self.is_mip())?;
        let score = program.score(start);
        if claim.bound > score + BOUND_MARGIN * score.abs() {
            return None;
        }
        let free = Self {
            start: None,
            enough: None,
            max_nodes: Some(NODES),
            wants_any_plan: true,
            ..self.clone()
        };
        let mut near = free.clone();
        for column in program.switches() {
            near.columns[column].restrict(start[column].round(), start[column].round());
        }
        for attempt in [Some(free), program.switches().next().map(|_| near)]
            .into_iter()
            .flatten()
        {
            match attempt.run(program, stop) {
                Claim {
                    values: Some(_), ..
                } => return None,
                Claim {
                    end: End::NodeLimit,
                    ..
                } => {}
                Claim { end, .. } => return Some(Claim::nothing(end)),
            }
        }
        None
    }
}
