//! Refuses rules and objectives that reward what a program could collect without earning it.

use crate::expression::Measure;
use crate::{Kind, Model};

/// Why the first of the `rewarded` measures that may not be rewarded may not, if there is one.
pub(crate) fn reward_fault(
    model: &Model,
    mut rewarded: impl Iterator<Item = Measure>,
) -> Option<String> {
    let cause = rewarded.find_map(|measure| model.system.inexact_reward(measure))?;
    Some(match cause {
        Measure::AnyMade(_, j) => {
            let id = model.item_id(j);
            format!(
                "it rewards `any({id})`, which a speck would earn; give `{id}` a `batch.min`, or whole units"
            )
        }
        Measure::Ordered(_, source) => {
            let id = &model.suppliers()[model.sources()[source].supplier?].id;
            let offer = model.source_name(source);
            format!(
                "it rewards `any({id})`, which a speck of an order would earn; give `{offer}` a `min_order` or a `pack`"
            )
        }
        Measure::Cost(_, source) => format!(
            "it rewards a larger `cost` of `{}`, which can be modelled only at a flat price; \
             state it with `bought(...)` instead",
            model.source_name(source)
        ),
        Measure::Overtime(_, resource) => {
            let id = &model.resources()[resource].id;
            format!("it rewards `overtime({id})`, or a cost that holds it, which could be booked without being worked; state it with `used({id})` instead")
        }
        Measure::Missing(_, item) => {
            let id = model.item_id(item);
            format!("it rewards the penalty on the safety stock of `{id}`, which could be booked without any shortage; state it with `stock({id})` instead")
        }
        Measure::Adjusted(Kind::Route, _, at) => {
            let id = model.item_id(model.system.routes()[at].product);
            format!("it rewards what the lots of `{id}` take, and they could be run empty; give `{id}` whole units")
        }
        Measure::Spend(t) if model.system.resources().any(|r| model.system.capacity(t, r).premium > 0.0) => {
            "it rewards a larger bill, which holds overtime that could be booked without being worked; state it with `used(...)`, `units` or `revenue` instead".into()
        }
        _ => "it rewards a larger bill, which can be modelled only when every price is flat; \
              state it with `used(...)`, `units` or `revenue` instead"
            .into(),
    })
}
