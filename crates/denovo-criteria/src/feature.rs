//! The things that a plan can have or do without: a discount, a number of machines, a supplier.

use denovo_model::tolerance::{ON_THE_GRID, SPECK_OF_AN_ORDER};
use denovo_model::{Decision, Kind, Linear, Measure, Model, Plan, Pricing, System};

use crate::study::Floor;

/// With futures, a plan has one if it does in any future.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Feature {
    /// Some order from this source is at least this large.
    Discount(usize, f64),
    /// It acquires at least so many of this resource in all.
    Resource(usize, usize),
    /// It orders anything from this supplier.
    Supplier(usize),
}

/// Some of a model's plans: those of `model` that keep the floors.
pub(crate) struct Part {
    pub(crate) model: Model,
    pub(crate) floors: Vec<Floor>,
}

impl Part {
    pub(crate) fn above(model: &Model, floors: Vec<Floor>) -> Self {
        let aims = floors.iter().map(|floor| floor.0.clone());
        Self {
            model: model.what_if().aiming_at(aims),
            floors,
        }
    }

    /// The plans that acquire exactly so many of a resource, in every future.
    pub(crate) fn acquiring(model: &Model, resource: usize, count: usize) -> Self {
        let both = |total: Linear| [(total.times(-1.0), -(count as f64)), (total, count as f64)];
        Self::above(
            model,
            acquired(model.system(), resource)
                .into_iter()
                .flat_map(both)
                .collect(),
        )
    }
}

/// By future: how many of a resource are acquired in all. Futures that must agree count once.
fn acquired(system: &System, resource: usize) -> Vec<Linear> {
    let kinds = Kind::of_resources().filter(|kind| kind.adds());
    let in_period = |t: usize| {
        kinds
            .clone()
            .map(move |kind| (system.first_of(kind.at(t, resource)), 1.0))
    };
    let mut totals = Vec::from_iter(
        system
            .timeline()
            .paths()
            .map(|path| Linear::of(path.flat_map(in_period))),
    );
    totals.dedup();
    totals
}

/// The resources of which a plan can acquire whole ones.
pub(crate) fn growing(system: &System) -> impl Iterator<Item = usize> {
    (system.resources()).filter(|&r| system.can_grow(r) && system.has_whole_choice(r))
}

fn orders_from(system: &System, supplier: usize) -> impl Iterator<Item = (usize, usize)> {
    let sources = &system.sources_by_supplier()[supplier];
    (system.periods()).flat_map(move |t| sources.iter().map(move |&source| (t, source)))
}

impl Feature {
    /// The first of each resource, each supplier, and the rising discounts of each source that has any.
    pub fn all(model: &Model) -> Vec<Vec<Self>> {
        let system = model.system();
        let mut all = Vec::from_iter(growing(system).map(|r| vec![Self::Resource(r, 1)]));
        let suppliers = system.sources_by_supplier().iter().enumerate();
        all.extend(
            suppliers
                .filter(|(_, sources)| !sources.is_empty())
                .map(|(s, _)| vec![Self::Supplier(s)]),
        );
        for source in 0..system.source_count() {
            let lists = system.periods().map(|t| system.price_list(t, source));
            let mut starts = Vec::new();
            for list in lists.filter(|list| list.pricing == Some(Pricing::AllUnits)) {
                let pairs = list.tiers().zip(list.tiers().skip(1));
                starts.extend(
                    pairs
                        .filter(|(before, tier)| tier.price < before.price)
                        .map(|(_, tier)| tier.from),
                );
            }
            starts.sort_by(f64::total_cmp);
            starts.dedup();
            let levels =
                Vec::from_iter(starts.into_iter().map(|from| Self::Discount(source, from)));
            all.extend((!levels.is_empty()).then_some(levels));
        }
        all
    }

    /// The most of a resource that a plan acquires in any future.
    pub fn count_in(model: &Model, resource: usize, plan: &Plan) -> usize {
        let totals = acquired(model.system(), resource).into_iter();
        totals
            .map(|total| total.at(plan))
            .fold(0.0, f64::max)
            .round() as usize
    }

    /// Whether a plan has it.
    pub fn is_in(self, model: &Model, plan: &Plan) -> bool {
        let (system, ordered) = (model.system(), &plan.decisions.ordered);
        match self {
            Self::Discount(source, from) => ordered.iter().any(|orders| orders[source] >= from),
            Self::Resource(resource, count) => Self::count_in(model, resource, plan) >= count,
            Self::Supplier(s) => orders_from(system, s).any(|(t, source)| ordered[t][source] > 0.0),
        }
    }

    /// A plan has it if it keeps any one of these floors.
    pub(crate) fn ways(self, system: &System) -> Vec<Floor> {
        match self {
            Self::Discount(source, from) => {
                let is_open = |&t: &usize| {
                    let order = Measure::Ordered(t, source);
                    system.first_of(order) == order && system.allowed(order).1 >= from
                };
                let periods = system.periods().filter(is_open);
                periods
                    .map(|t| (system.order_size(t, source), from))
                    .collect()
            }
            Self::Resource(resource, count) => Vec::from_iter(
                acquired(system, resource)
                    .into_iter()
                    .map(|total| (total, count as f64)),
            ),
            Self::Supplier(supplier) => {
                let orders = || orders_from(system, supplier);
                let smallest =
                    orders().map(|(t, source)| system.price_list(t, source).smallest_order());
                let least = smallest.fold(f64::INFINITY, f64::min);
                let total =
                    Linear::of(orders().map(|(t, source)| (Measure::Ordered(t, source), 1.0)));
                vec![(
                    total,
                    if least > 0.0 {
                        least
                    } else {
                        SPECK_OF_AN_ORDER
                    },
                )]
            }
        }
    }

    /// Like [`Feature::ways`], less those of plans that would do no worse by just dropping it. An order that is only the
    /// cheapest for its use reaches a break from some use on, and to pad a smaller use gains nothing.
    pub(crate) fn ways_to_gain(self, system: &System) -> Vec<Floor> {
        let by_use = |way: Floor| match (self, &way.0.terms[..]) {
            (Self::Discount(source, from), &[(Measure::Ordered(t, _), _)])
                if system.follows_use(source) =>
            {
                let (item, list) = (system.store_of(source), system.price_list(t, source));
                let keeping = system.keeping(t, item);
                let (mut below, mut above) = (0.0, from + keeping.free);
                for _ in 0..f64::MANTISSA_DIGITS {
                    let used = f64::midpoint(below, above);
                    let reaches =
                        list.cheapest_order(used, keeping.free, keeping.may_leave_over) >= from;
                    *(if reaches { &mut above } else { &mut below }) = used;
                }
                (system.used(t, item), below)
            }
            _ => way,
        };
        self.ways(system).into_iter().map(by_use).collect()
    }

    /// The plans that do without it. With continuous quantities, that includes their limit at a break.
    pub(crate) fn without(self, model: &Model) -> Part {
        let system = model.system();
        let capped = |sources: &[usize], most: f64| Part {
            model: model.what_if().with_orders_up_to(sources, most),
            floors: Vec::new(),
        };
        match self {
            Self::Discount(source, from) => {
                capped(&[source], largest_order_below(system, source, from))
            }
            Self::Supplier(supplier) => capped(&system.sources_by_supplier()[supplier], 0.0),
            Self::Resource(resource, count) => {
                let fewer = |total: Linear| (total.times(-1.0), 1.0 - count as f64);
                Part::above(
                    model,
                    acquired(system, resource).into_iter().map(fewer).collect(),
                )
            }
        }
    }
}

fn largest_order_below(system: &System, source: usize, from: f64) -> f64 {
    let orders = Linear::of(system.periods().map(|t| (Measure::Ordered(t, source), 1.0)));
    let mut users = system.stores()[system.store_of(source)].users();
    match system.step(&orders) {
        Some(step) => ((from / step - ON_THE_GRID).ceil() - 0.5) * step,
        None if users.any(|(j, _)| system.activity(Decision::Make(j)).is_whole) => {
            from - SPECK_OF_AN_ORDER * from.min(1.0)
        }
        None => from,
    }
}
