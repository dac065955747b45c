//! What the limits on a plan are called, in the user's own names.

use crate::format::number;
use crate::{Bound, Decision, Limit, LimitKind, LimitNumber, Measure, Model};

impl Model {
    /// Every limit that a user wrote and that can rule out a plan, except the budget.
    pub fn limits(&self) -> Vec<Limit> {
        self.system.limits()
    }

    /// A limit in the user's own names.
    pub fn describe(&self, limit: Limit) -> String {
        let Some((kind, index, t)) = limit.parts() else {
            return "the budget".into();
        };
        let Some(what) = self
            .describe_number(limit)
            .or_else(|| self.describe_other(kind, index, t))
        else {
            return "a limit of another model".into();
        };
        match (limit, self.period_name(t)) {
            (Limit::InPeriod { .. }, Some(name))
                if !matches!(
                    kind,
                    LimitKind::LeadTime | LimitKind::BatchLeadTime | LimitKind::Count
                ) =>
            {
                format!("{what} in {name}")
            }
            _ => what,
        }
    }

    fn describe_number(&self, limit: Limit) -> Option<String> {
        let LimitNumber {
            key,
            measure,
            bound,
        } = self.system.number_of(limit)?;
        let (key, id) = match (measure, bound) {
            (Measure::Ordered(_, source), Bound::Max) => ("supply limit", self.source_name(source)),
            (Measure::Ordered(_, source), _) => (key, self.source_name(source)),
            _ => (key, self.store_id(measure.parts().2)),
        };
        let unset = if key == "min" { 0.0 } else { f64::INFINITY };
        let value = self.system.bound(measure, bound).unwrap_or(unset);
        Some(format!("{key} {} of {id}", number(value)))
    }

    fn describe_other(&self, kind: LimitKind, index: usize, t: usize) -> Option<String> {
        self.system.periods().contains(&t).then_some(())?;
        let item = (index < self.item_count()).then(|| self.item_id(index));
        Some(match kind {
            LimitKind::Rule => self.describe_rule(index, t)?,
            LimitKind::Whole => format!("whole units of {}", item?),
            LimitKind::LeadTime => {
                let periods = number(self.sources().get(index)?.lead_time as f64);
                format!("lead_time {periods} of {}", self.source_name(index))
            }
            LimitKind::NotMade => format!("no recipe to make {}", item?),
            LimitKind::NotSold => format!("no sales of the part {}", item?),
            LimitKind::Shortage => format!("no shortage of {}", item?),
            LimitKind::LeftOver => format!("nothing left over of {}", item?),
            LimitKind::BatchLeadTime => {
                let periods = self.products().get(index)?.batch?.lead_time?;
                format!("batch.lead_time {} of {}", number(periods), item?)
            }
            LimitKind::Life => {
                let (item, life) = (item?, self.system.life(t, index)?);
                format!("storage.life {life} of {item}")
            }
            LimitKind::Discard => format!("nothing thrown away of {}", item?),
            LimitKind::Backlog => format!("no backlog of {}", item?),
            LimitKind::Delivered => format!("no more owed of {} than was sold", item?),
            LimitKind::Kept => self.describe_kept(index, t)?,
            _ => self.describe_resource(kind, index, t)?,
        })
    }

    fn describe_resource(&self, kind: LimitKind, index: usize, t: usize) -> Option<String> {
        let resource = self.resources().get(index)?;
        let (id, capacity) = (&resource.id, self.system.capacity(t, index));
        let (each, count) = (number(capacity.each), number(resource.count_at_start()));
        let how_many = match self.system.can(Decision::Acquire(index)) {
            true => "each",
            false if resource.count_at_start() == 1.0 => "the one",
            false => &format!("each of the {count}"),
        };
        let change = |verb: &str, change: Decision| match self.system.range(change.at(t), None).1 {
            0.0 => format!("no way to {verb} {id}"),
            _ => format!("whole numbers of {id}"),
        };
        Some(match kind {
            LimitKind::Capacity if capacity.overtime > 0.0 => {
                format!(
                    "capacity {each} and overtime {} of {how_many} {id}",
                    number(capacity.overtime)
                )
            }
            LimitKind::Capacity => format!("capacity {each} of {how_many} {id}"),
            LimitKind::NormalTime => format!("capacity {each} before overtime of {how_many} {id}"),
            LimitKind::Count => format!("count {count} of {id}"),
            LimitKind::Acquire => change("acquire", Decision::Acquire(index)),
            LimitKind::Release => change("release", Decision::Release(index)),
            _ => return None,
        })
    }

    fn describe_kept(&self, position: usize, t: usize) -> Option<String> {
        let activity = self.system.activities.get(position)?;
        let amount = number(self.system.kept.as_ref()?.at(t, activity.decision)?);
        let (what, id) = match activity.decision {
            Decision::Order(source) => ("ordered", self.source_name(source)),
            Decision::Acquire(_) => ("acquired", self.store_id(activity.store)),
            Decision::Release(_) => ("released", self.store_id(activity.store)),
            _ => ("made", self.store_id(activity.store)),
        };
        Some(format!("the kept plan's {amount} {what} of {id}"))
    }

    fn describe_rule(&self, index: usize, t: usize) -> Option<String> {
        let constraint = self.spec.constraints.get(index)?;
        let entry = self
            .spec
            .calendar
            .iter()
            .find(|entry| entry.constraint.as_ref() == Some(&constraint.id));
        let text = match (
            entry.and_then(|entry| *entry.values.get(t)?),
            crate::expression::bound_of(&constraint.rule),
        ) {
            (Some(bound), Some((before, _))) => format!("{before} {bound}"),
            _ => constraint.rule.clone(),
        };
        Some(format!("rule {} ({text})", constraint.id))
    }
}
