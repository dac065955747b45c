//! What is owned and used of each resource.

use denovo_model::{CapacityRow, Kind, Model, Plan, Resource};

use super::{ByPeriod, Line, lines};

columns_with_record! {
    /// What is owned and used of one resource in one period.
    ResourceLoad in "capacity" of Line<'_, CapacityRow<'_>>, |row| {
        /// The future, in a model with futures.
        future: Option<String>, "Future" Text in Future = row.future;
        /// The period, in a model with periods.
        period: Option<String>, "Period" Text in Period = row.period;
        /// The resource's id.
        resource: String, "Resource" Text = row.resource;
        /// Its name, or else its id.
        name "Name" Text, shown = row.written().label();
        /// How many there are.
        owned: f64, "Owned" Number in Count = row.owned;
        /// How many are ordered.
        acquired: f64, "Acquire" Number in Count = row.acquired;
        /// How many are let go.
        released: f64, "Release" Number in Count = row.released;
        /// What those owned give without overtime. In `fullest`, this column includes overtime.
        available: f64, "Available" Number in Capacity = row.available;
        /// What is used, with set-ups and overtime.
        used: f64, "Used" Number in Capacity = row.used;
        /// The part of that which is overtime.
        overtime: f64, "Overtime" Number in Capacity = row.overtime;
        /// What its capacity is counted in.
        unit "Unit" Text, shown = &row.written().unit;
        /// All that it costs. A sale counts below 0.
        cost: f64, "Cost" Money in Currency = row.cost;
    }
}

/// A row for each period and resource.
pub fn capacity<'a>(model: &'a Model, plan: &'a Plan) -> ByPeriod<'a, CapacityRow<'a>> {
    ByPeriod {
        model,
        rows: lines(model, plan, model.capacity(plan)),
        subjects: model.resources().len(),
    }
}

impl<'a> Line<'a, CapacityRow<'_>> {
    /// The resource as the model has it.
    pub fn written(&self) -> &'a Resource {
        &self.model.resources()[self.resource_index]
    }

    /// Each change above zero in the number owned.
    pub fn changes(&self) -> impl Iterator<Item = ResourceChange<'a>> {
        let (model, t) = (self.model, self.period_index);
        let changes = Kind::of_resources().map(move |kind| {
            let decision = kind.of(self.resource_index);
            let count = self.plan.decisions.at(t, decision);
            let lead_time = model.system().activity(decision).lead_time();
            ResourceChange {
                verb: kind.row().verb,
                adds: kind.adds(),
                name: self.written().label(),
                period: model.period_name(t),
                ready: (lead_time > 0)
                    .then(|| model.period_name(model.system().timeline().later(t, lead_time)?)),
                count,
                cost: count * model.system().terms(t, decision).price,
            }
        });
        changes.filter(|change| change.count > 0.0)
    }
}

/// A decision that changes how many of a resource are owned.
pub struct ResourceChange<'a> {
    /// What is done.
    pub verb: &'static str,
    /// There are more for it.
    pub adds: bool,
    /// The resource's name.
    pub name: &'a str,
    /// When it is decided.
    pub period: Option<&'a str>,
    /// If it takes effect later: in which period, unless that is after the last.
    pub ready: Option<Option<&'a str>>,
    /// Of how many.
    pub count: f64,
    /// A sale counts below 0.
    pub cost: f64,
}

/// All of a plan's changes, or `None` if its model allows none.
pub fn resource_changes<'a>(model: &'a Model, plan: &'a Plan) -> Option<Vec<ResourceChange<'a>>> {
    let mut possible = model.system().adjustments();
    possible.find(|activity| activity.decision.kind().is_of_resources())?;
    Some(
        capacity(model, plan)
            .rows
            .iter()
            .flat_map(Line::changes)
            .collect(),
    )
}

/// The verbs of all kinds of changes.
pub fn change_verbs() -> Vec<&'static str> {
    Kind::of_resources().map(|kind| kind.row().verb).collect()
}
