//! Pareto fronts: every nondominated point, a well-spread sample, or the corners of a continuous front.

mod corners;
mod hypervolume;
mod probe;
mod search;
mod zones;

use denovo_milp::Outcome;

use crate::{Payoff, Study};

/// How many points a sample has unless told otherwise.
const DEFAULT_POINTS: usize = 200;
/// The share of a time limit for the payoff table.
const PAYOFF_SHARE: f64 = 1.0 / 3.0;

/// How much of a front to find.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Extent {
    /// A sample of 200 points, or all corners of a continuous front.
    #[default]
    Sample,
    /// At most this many points.
    AtMost(usize),
    /// Every point. A front that mixes whole and continuous quantities has no end, and is sampled.
    All,
}

/// Nondominated points, and how much of the front they are.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Front {
    /// The table that the search started from.
    pub payoff: Payoff,
    /// Each point once with its plan, best in the first objective first.
    pub points: Vec<Outcome>,
    /// It is proven that no point is missing; for a continuous front, no corner.
    pub is_complete: bool,
    /// Every proof behind it was checked apart from the solver.
    pub is_checked: bool,
    /// The points are the corners of a continuous front.
    pub has_corners: bool,
    /// The outcome that ended the search early, if one did.
    pub stopped_by: Option<Outcome>,
    /// Per objective, the smallest difference that was told apart.
    pub resolution: Vec<f64>,
    /// No plan beats its nearest point by more than this share of an objective's range.
    pub largest_gap: Option<f64>,
    /// The share of the box from `reference_point` to the ideal that the points dominate.
    pub hypervolume: Option<f64>,
    /// The worst value of each objective among the points, worsened by a tenth of its range.
    pub reference_point: Vec<f64>,
    /// Why the front is not complete.
    pub note: Option<String>,
}

/// What a search hands back.
struct Found {
    points: Vec<Outcome>,
    resolution: Vec<f64>,
    /// Zero once nothing is left to search.
    gap: Option<f64>,
    /// The values lie on the lattice that `resolution` gives, or are corners.
    is_exact: bool,
    is_checked: bool,
    stopped_by: Option<Outcome>,
}

impl Study<'_> {
    /// Searches the front. `progress` is told the number of points so far.
    pub fn front(
        &self,
        extent: Extent,
        progress: &(dyn Fn(usize) + Sync),
    ) -> Result<Front, Outcome> {
        let has_corners = self.model.system().is_mixable();
        // Corners are of no use unless they are proven, and the table's rows are the first of them.
        let payoff = if has_corners {
            self.payoff()
        } else {
            self.payoff_in(PAYOFF_SHARE)
        }?;
        let is_countable = self.model.system().is_whole()
            || probe::free_objective(self).is_some()
            || (0..self.count()).all(|k| self.model.system().step(self.gain(k)).is_some());
        let limit = match extent {
            Extent::AtMost(limit) => limit.max(1),
            Extent::All if is_countable => usize::MAX,
            _ if has_corners => usize::MAX,
            _ => DEFAULT_POINTS,
        };
        let search = if has_corners {
            corners::search
        } else {
            search::search
        };
        let Found {
            mut points,
            resolution,
            mut gap,
            is_exact,
            is_checked,
            stopped_by,
        } = search(self, &payoff, limit, progress);
        let is_proven = payoff.is_proven() && points.iter().all(Outcome::is_optimal);
        // Only the search of zones allows for points that are not proven.
        gap = gap.filter(|_| is_proven || !has_corners);
        gap = gap.filter(|_| points.len() <= limit);
        points.truncate(limit);

        let gains = |point: &Outcome| {
            point
                .plan
                .as_ref()
                .map_or(Vec::new(), |plan| self.model.system().gains(plan))
        };
        points.sort_by(|a, b| {
            gains(b)
                .partial_cmp(&gains(a))
                .unwrap_or(std::cmp::Ordering::Equal)
        });
        let (hypervolume, reference) = hypervolume::share(
            &points.iter().map(gains).collect::<Vec<_>>(),
            &payoff.ideal_gains(self.model),
        );
        let is_complete = is_proven && is_exact && gap == Some(0.0) && stopped_by.is_none();
        let note = (!is_complete).then(|| match &stopped_by {
            Some(stop) => format!("the search ended early: {}", stop.reason.as_deref().unwrap_or("no reason given")),
            None if !is_proven => "solves stopped within the allowed gap, so a point may be dominated".into(),
            None if !is_countable && !has_corners => {
                "a sample: continuous quantities meet whole ones, discounts or order limits, so the front has no end"
                    .into()
            }
            None if gap == Some(0.0) => "an objective has no step that the solver can resolve".into(),
            None => "a sample".into(),
        });
        let reference_point = self
            .model
            .objectives()
            .iter()
            .zip(reference)
            .map(|(goal, gain)| goal.sign * gain)
            .collect();
        Ok(Front {
            payoff,
            points,
            is_complete,
            is_checked,
            has_corners,
            stopped_by,
            resolution,
            largest_gap: gap,
            hypervolume,
            reference_point,
            note,
        })
    }
}
