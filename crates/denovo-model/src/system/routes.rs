//! What goes with making a product: the alternatives that its units take, and the lots that hold them.

use super::{Activity, Decision, Flow, Kind, System};
use crate::Decisions;
use crate::tolerance::SAME_QUANTITY;

/// The subject of one decision of [`Kind::Route`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Route {
    /// What is made.
    pub product: usize,
    /// The position of its entry in `either`, and the store that it draws on. `None` for the product's lots.
    pub way: Option<(usize, usize)>,
}

impl System {
    /// By product, with its alternatives before its lots.
    pub fn routes(&self) -> &[Route] {
        &self.routes
    }

    /// The activities of a product's routes.
    pub fn routes_of(&self, j: usize) -> &[Activity] {
        let [first, end] =
            [j, j + 1].map(|j| self.routes.partition_point(|route| route.product < j));
        &self.activities_of_kind(Kind::Route)[first..end]
    }

    /// `None` for a product's lots.
    pub(super) fn entry_of(&self, route: &Activity) -> Option<usize> {
        Some(self.routes[route.decision.parts().1].way?.0)
    }

    /// For each entry of a product's `either`: its ways, whose amounts add up to what is made.
    pub fn alternatives(&self, j: usize) -> impl Iterator<Item = &[Activity]> {
        let groups = self
            .routes_of(j)
            .chunk_by(|a, b| self.entry_of(a) == self.entry_of(b));
        groups.filter(|ways| self.entry_of(&ways[0]).is_some())
    }

    /// For each entry of a product's `either`: the least that one of its ways costs.
    pub fn cheapest_ways(
        &self,
        j: usize,
        cost: impl Fn(&Activity) -> f64,
    ) -> impl Iterator<Item = f64> {
        self.alternatives(j)
            .filter_map(move |ways| ways.iter().map(&cost).reduce(f64::min))
    }

    /// The number of a product's lots, and the most that one holds in a period, if it has a `batch.lot`.
    pub fn lots(&self, t: usize, j: usize) -> Option<(&Activity, f64)> {
        let size = self.terms(t, Decision::Make(j)).lot?;
        Some((self.routes_of(j).last()?, size))
    }

    /// The making of a product, and then its routes.
    pub fn making_with_routes(&self, j: usize) -> impl Iterator<Item = &Activity> {
        [self.activity(Decision::Make(j))]
            .into_iter()
            .chain(self.routes_of(j))
    }

    /// All that making a product can take of other items.
    pub fn inputs_of(&self, j: usize) -> impl Iterator<Item = &Flow> {
        self.making_with_routes(j).flat_map(Activity::inputs)
    }

    /// The fewest lots that hold so much of a product, in all futures that share them.
    pub fn fewest_lots(&self, t: usize, j: usize, made: f64) -> f64 {
        let sizes = self
            .sharing(t, Decision::Make(j))
            .filter_map(|t| self.terms(t, Decision::Make(j)).lot);
        sizes
            .map(|size| (made / size * (1.0 - SAME_QUANTITY)).ceil())
            .fold(0.0, f64::max)
    }

    /// Whether nothing speaks for more lots than the fewest. They could serve to be rid of an item.
    pub fn needs_only_fewest_lots(&self, t: usize, lots: &Activity) -> bool {
        self.sharing(t, lots.decision).all(|t| {
            let can_be_spared = |flow: &Flow| {
                let source = self.stores[flow.store].bought_as_used;
                self.keeping(t, flow.store).may_leave_over
                    || source.is_some_and(|source| self.costs_price_times_use(t, source))
            };
            let measure = lots.decision.at(t);
            !self.is_rewarded(measure)
                && self.pin(measure).is_none()
                && lots.inputs().all(can_be_spared)
        })
    }

    /// A solver leaves any number of lots that cost it nothing.
    pub(crate) fn drop_spare_lots(&self, decisions: &mut Decisions) {
        for j in self
            .routes
            .iter()
            .filter(|route| route.way.is_none())
            .map(|route| route.product)
        {
            for t in self.periods() {
                if let Some((lots, _)) = self
                    .lots(t, j)
                    .filter(|(lots, _)| self.needs_only_fewest_lots(t, lots))
                {
                    let fewest = self.fewest_lots(t, j, decisions.made[t][j]);
                    let count = decisions.at_mut(t, lots.decision);
                    *count = count.min(fewest);
                }
            }
        }
    }
}
