//! The reason for a shortfall, in the model's own names.

use denovo_model::format::money;
use denovo_model::{Cause, Decision, Model};

use super::obstacle::{Obstacle, Owned};
use super::reason::Reason;

pub(super) struct Words<'a> {
    pub(super) cause: Cause,
    /// The id of what stands in the way.
    pub(super) limit: Option<&'a str>,
    pub(super) sentence: String,
    /// What it has in common with the same cause of other products.
    pub(super) heading: String,
}

/// Of the periods and futures in which a product is short, the one where its price comes closest to its cost.
#[derive(Clone, Copy)]
pub(super) struct Closest {
    period: usize,
    cost: f64,
    price: f64,
    /// The others have the same figures.
    is_typical: bool,
}

impl Closest {
    pub(super) fn new(period: usize, cost: f64, price: f64) -> Self {
        Self {
            period,
            cost,
            price,
            is_typical: true,
        }
    }

    pub(super) fn or(self, other: Self) -> Self {
        let is_alike = (self.cost - other.cost)
            .abs()
            .max((self.price - other.price).abs())
            < 0.005;
        let is_closer = other.cost - other.price < self.cost - self.price;
        Self {
            is_typical: self.is_typical && is_alike,
            ..if is_closer { other } else { self }
        }
    }

    fn describe(self, model: &Model) -> String {
        let future = model
            .future_at(self.period)
            .map(|id| format!(" in the future {id}"));
        let period = model
            .period_name(self.period)
            .map(|name| format!(" in {name}"));
        let place: String = period.into_iter().chain(future).collect();
        let place = (!self.is_typical).then(|| format!("{place}, where it does best"));
        let [cost, price] = [self.cost, self.price].map(money);
        format!(
            "it costs at least {cost} and sells for {price}{}",
            place.unwrap_or_default()
        )
    }
}

impl<'a> Words<'a> {
    fn new(cause: Cause, limit: Option<&'a str>, sentence: impl Into<String>) -> Self {
        let sentence = sentence.into();
        Self {
            cause,
            limit,
            heading: sentence.clone(),
            sentence,
        }
    }

    /// With more in its sentence, under the same heading.
    fn and(mut self, more: &str) -> Self {
        self.sentence += more;
        self
    }
}

/// For product `j`.
pub(super) fn of(model: &Model, j: usize, reason: Reason, closest: Closest) -> Words<'_> {
    let unpaid = || Words::new(Cause::DoesNotPay, None, "it does not pay");
    match reason {
        Reason::BelowCost => unpaid().and(&format!(": {}", closest.describe(model))),
        Reason::NotWorthIt => unpaid().and(", with lot sizes, fixed costs and stock"),
        Reason::Blocked(obstacle, None) => blocked(model, j, obstacle),
        // No one limit is named, since lifting it would make no room.
        Reason::Blocked(obstacle, Some(other)) => Words {
            limit: None,
            ..blocked(model, j, obstacle)
                .and(&format!("; also, {}", blocked(model, j, other).sentence))
        },
        Reason::NearlyBlocked(obstacle) => {
            let words = blocked(model, j, obstacle);
            let sentence = format!("there is no room for enough to pay: {}", words.sentence);
            Words { sentence, ..words }
        }
        Reason::Fraction => Words::new(
            Cause::Lots,
            Some(model.item_id(j)),
            "less than a whole unit is missing",
        ),
        Reason::Objectives => {
            Words::new(Cause::Objectives, None, "the objectives weigh against it")
        }
        Reason::Unknown => Words::new(Cause::Unknown, None, "no reason was found"),
    }
}

fn blocked(model: &Model, j: usize, obstacle: Obstacle) -> Words<'_> {
    let item_of = |decision| model.system().activity(decision).store;
    let about = |cause, item: usize, [before, after]: [&str; 2]| {
        let sentence = format!("{before}{}{after}", model.item_label(item));
        Words::new(cause, Some(model.item_id(item)), sentence)
    };
    match obstacle {
        Obstacle::LeadTime(decision) => lead_time(model, j, decision),
        Obstacle::NoSource(item) => about(
            Cause::Supply,
            item,
            ["there is no more ", ", and no way to get it"],
        ),
        Obstacle::Max(order @ Decision::Order(_)) => about(
            Cause::Supply,
            item_of(order),
            ["the supply of ", " is used up"],
        ),
        Obstacle::Max(making) => about(
            Cause::Capacity,
            item_of(making),
            ["", " is at its batch.max"],
        ),
        Obstacle::Resource(resource, owned) => full(model, resource, owned),
        Obstacle::Storage(item) => about(Cause::Capacity, item, ["the store of ", " is full"]),
        Obstacle::Life(item) => about(
            Cause::ShelfLife,
            item,
            ["", " does not keep for long enough"],
        ),
        Obstacle::SafetyStock(item) => about(
            Cause::SafetyStock,
            item,
            ["what is left of ", " must stay in store"],
        ),
        Obstacle::Lot(item) => about(
            Cause::Lots,
            item,
            ["another lot of ", " is too much, and may not be left over"],
        ),
        Obstacle::Kept(decision) => about(
            Cause::Kept,
            item_of(decision),
            ["", " is held to the kept plan"],
        ),
        Obstacle::Committed(decision) => Words {
            heading: "no more was committed".into(),
            ..about(
                Cause::Committed,
                item_of(decision),
                [
                    "no more ",
                    " was committed, for the sake of the other futures",
                ],
            )
        },
        Obstacle::Rule(constraint) => {
            let id = &model.spec().constraints[constraint].id;
            Words::new(
                Cause::Rule,
                Some(id),
                format!("the rule {id} is at its limit"),
            )
        }
        Obstacle::Budget => Words::new(Cause::Budget, None, "the budget does not allow more"),
    }
}

fn lead_time(model: &Model, j: usize, decision: Decision) -> Words<'_> {
    let activity = model.system().activity(decision);
    let what = match activity.store == j {
        true => "none".into(),
        false => format!("no more {}", model.item_label(activity.store)),
    };
    let verb = if matches!(decision, Decision::Make(_)) {
        "be made"
    } else {
        "arrive"
    };
    let first = model.spec().periods.get(activity.lead_time());
    let when = first.map_or("in time".into(), |name| format!("before {name}"));
    Words {
        cause: Cause::LeadTime,
        limit: Some(model.item_id(activity.store)),
        sentence: format!("a lead time: {what} can {verb} {when}"),
        heading: "a lead time is too long".into(),
    }
}

fn full(model: &Model, position: usize, owned: Owned) -> Words<'_> {
    let (resource, can_grow) = (
        &model.resources()[position],
        model.system().can_grow(position),
    );
    let name = resource.label();
    let sentence = match (owned, can_grow) {
        (Owned::Fewer, _) => format!("the plan lets some of {name} go"),
        (Owned::None, _) => format!("the plan has no {name}"),
        (Owned::Some, true) => format!("{name} is full, and the plan adds no more"),
        (Owned::Some, false) => format!("{name} is full"),
    };
    Words::new(Cause::Capacity, Some(&resource.id), sentence)
}
