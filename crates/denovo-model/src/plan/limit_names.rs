//! What the limits on a plan are called, in the user's own names.

use crate::format::number;
use crate::{Bound, Decision, Kind, Limit, LimitKind, LimitNumber, Measure, Model};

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
        let rule = (kind == LimitKind::Rule)
            .then(|| &self.system.rules[self.system.rule_position(index, t)]);
        let is_for_all = matches!(
            kind,
            LimitKind::LeadTime | LimitKind::BatchLeadTime | LimitKind::Count
        ) || rule.is_some_and(|rule| rule.start.is_none());
        let is_in_period = matches!(limit, Limit::InPeriod { .. })
            && kind != LimitKind::Budget
            && rule.is_none_or(|rule| rule.period.is_some());
        let period = self
            .period_name(t)
            .filter(|_| is_in_period)
            .map(|name| format!(" in {name}"));
        let future = self
            .future_at(t)
            .filter(|_| self.futures().len() > 1)
            .map(|id| format!(" in the future {id}"));
        let places = [period, future]
            .into_iter()
            .flatten()
            .filter(|_| !is_for_all);
        [what].into_iter().chain(places).collect()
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
            LimitKind::Kept => {
                let decision = self.system.activities.get(index)?.decision;
                let amount = number(self.system.kept.as_ref()?.at(t, decision)?);
                format!(
                    "the kept plan's {amount} {}",
                    self.describe_decision(decision)
                )
            }
            LimitKind::Commit => {
                let decision = self.system.activities.get(index)?.decision;
                format!("the committed amount {}", self.describe_decision(decision))
            }
            LimitKind::SafetyTarget => format!(
                "storage.safety {} of {}",
                number(self.system.safety_level(t, index)?),
                item?
            ),
            LimitKind::Either | LimitKind::Route => {
                let route = self.system.routes().get(index)?;
                let id = self.item_id(route.product);
                match (kind, route.way) {
                    (LimitKind::Either, Some((entry, _))) => {
                        let ways = Vec::from_iter(
                            self.products()[route.product].either[entry]
                                .keys()
                                .map(String::as_str),
                        );
                        format!("{} for each unit of {id}", ways.join(" or "))
                    }
                    (_, Some((_, store))) => {
                        format!("whole units of {id} with {}", self.store_id(store))
                    }
                    (_, None) => format!("whole lots of {id}"),
                }
            }
            LimitKind::Lot => {
                let (id, size) = (item?, self.system.terms(t, Decision::Make(index)).lot?);
                format!("batch.lot {} of {id}", number(size))
            }
            LimitKind::EmptyLot => format!("no empty lots of {}", item?),
            LimitKind::Allocation => {
                let allocation = self.system.activities_of_kind(Kind::Allocate).get(index)?;
                let amount = self.system.range(allocation.decision.at(t), None).0;
                format!(
                    "the allocation of {} of {}",
                    number(amount),
                    self.store_id(allocation.store)
                )
            }
            LimitKind::Budget => "the budget".into(),
            _ => self.describe_resource(kind, index, t)?,
        })
    }

    fn describe_resource(&self, kind: LimitKind, index: usize, t: usize) -> Option<String> {
        let resource = self.resources().get(index)?;
        let (id, capacity) = (&resource.id, self.system.capacity(t, index));
        let (each, count) = (number(capacity.each), number(resource.count_at_start()));
        let how_many = match self.system.can_grow(index) {
            true => "each",
            false if resource.count_at_start() == 1.0 => "the one",
            false => &format!("each of the {count}"),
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
            _ => {
                let change =
                    Kind::of_resources().find(|change| change.row().limit == Some(kind))?;
                match self.system.range(change.at(t, index), None).1 {
                    0.0 => format!("no way to {} {id}", change.row().verb),
                    _ => format!("whole numbers of {id}"),
                }
            }
        })
    }

    fn describe_decision(&self, decision: Decision) -> String {
        format!(
            "{} of {}",
            decision.kind().row().done,
            self.subject_id(decision)
        )
    }

    fn describe_rule(&self, index: usize, t: usize) -> Option<String> {
        let constraint = self.spec.constraints.get(index)?;
        let rule = &self.system.rules[self.system.rule_position(index, t)];
        let text = match (
            rule.written_bound,
            crate::expression::bound_of(&constraint.rule),
        ) {
            (Some(bound), Some((before, usual))) if usual != Some(bound) => {
                format!("{before} {bound}")
            }
            _ => constraint.rule.clone(),
        };
        Some(format!("rule {} ({text})", constraint.id))
    }
}
