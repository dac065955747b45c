//! Upper bounds on what is made and ordered, from limits, rules, the budget and the need.
//!
//! They are derived anew for each query, so that none outlives the budget it came from.

use denovo_model::tolerance::BOUND_MARGIN;
use denovo_model::{Flow, FlowKind, Linear, Measure, Model, PriceList, Pricing};

use super::balance::needs_no_balance;
use super::table::Table;

/// Bounds only tighten from pass to pass, so stopping early is safe.
const PASSES: usize = 8;

/// Infinity stands where nothing says.
#[derive(Clone)]
pub(super) struct Reach {
    /// Of what is made, sold, ordered and in store.
    pub(super) most: Table<f64>,
    /// Of each order: the most that can be used of it.
    pub(super) need: Table<f64>,
}

impl Reach {
    /// Bounds that some best plan keeps, and the tighter ones of plans that make nothing beyond demand.
    pub(super) fn proven_and_useful(model: &Model, budget: Option<f64>) -> (Self, Self) {
        let mut proven = Self {
            most: within_limits(model, budget),
            need: Table::new(model, f64::INFINITY),
        };
        let can_make_less = can_make_less(model);
        proven.cap_by_need(model, |j| can_make_less[j]);
        let mut useful = proven.clone();
        if !model.is_plain() {
            useful.cap_by_need(model, |j| !is_wanted_over(model, |t| Measure::Made(t, j)));
        }
        (proven, useful)
    }

    fn cap_by_need(&mut self, model: &Model, can_make_less: impl Fn(usize) -> bool) {
        let network = model.network();
        let caused = flows_by_maker(model);
        let has_yields = (0..caused.len()).any(|j| brings_others(&caused, j));
        // The need for what a product yields may shrink after the product's turn.
        for _ in 0..if has_yields { 3 } else { 1 } {
            for &j in network
                .users_first
                .iter()
                .filter(|&&j| !network.sells_what_it_makes[j] && can_make_less(j))
            {
                let outputs = caused[j].iter().filter(|(_, flow)| flow.fills());
                let needs: Vec<_> = outputs
                    .map(|(item, flow)| (self.needs(model, *item), flow))
                    .collect();
                for t in 0..model.period_count() {
                    let need = needs
                        .iter()
                        .filter_map(|(needs, flow)| Some(needs.get(t + flow.lag)? / flow.amount))
                        .fold(0.0, f64::max);
                    let most = &mut self.most[Measure::Made(t, j)];
                    *most = most.min(batch_for(model, t, j, need));
                }
            }
        }
        for item in (0..model.item_count()).filter(|&item| !network.sources_of[item].is_empty()) {
            let needs = self.needs(model, item);
            for (t, need) in needs.iter().enumerate() {
                for (placed, source) in model.arrivals(t, item) {
                    let ordered = Measure::Ordered(placed, source);
                    let free = if model.follows_use(source) {
                        model.period(t).items[item].free
                    } else {
                        0.0
                    };
                    let is_wanted = is_wanted(model, ordered)
                        || model.is_rewarded(Measure::Cost(placed, source));
                    if model.follows_use(source) || !is_wanted {
                        self.need[ordered] = need - free;
                    }
                }
            }
        }
    }

    /// By period: the most that can be used, then or later, of what comes of an item in that period.
    fn needs(&self, model: &Model, item: usize) -> Vec<f64> {
        let is_stored = model.period(0).items[item].storage.is_some();
        let mut needs = vec![0.0; model.period_count()];
        let mut later = if is_stored && is_wanted_over(model, |t| Measure::Stock(t, item)) {
            f64::INFINITY
        } else {
            0.0
        };
        for (t, need) in needs.iter_mut().enumerate().rev() {
            let drains = model.network().flows[item]
                .iter()
                .filter(|flow| !flow.fills());
            let taken = drains.filter_map(|flow| Some(-flow.amount * self.most[flow.cause(t)?]));
            *need = taken.sum::<f64>() + later + Measure::Stock(t, item).range(model, None).0;
            later = if is_stored { *need } else { 0.0 };
        }
        needs
    }
}

/// By product: each item that making it brings or takes, with the flow.
pub(crate) fn flows_by_maker(model: &Model) -> Vec<Vec<(usize, Flow)>> {
    let mut caused = vec![Vec::new(); model.products().len()];
    for (item, flows) in model.network().flows.iter().enumerate() {
        for &flow in flows {
            if let Some(j) = flow.maker() {
                caused[j].push((item, flow));
            }
        }
    }
    caused
}

/// Whether making a product brings anything but the product.
fn brings_others(caused: &[Vec<(usize, Flow)>], j: usize) -> bool {
    caused[j]
        .iter()
        .any(|(_, flow)| flow.fills() && flow.kind != FlowKind::Output)
}

/// The smallest amount that can be made, and is at least `need`.
fn batch_for(model: &Model, t: usize, j: usize, need: f64) -> f64 {
    let is_whole = model.products()[j].integer;
    let step = match model.period(t).products[j].batch.multiple {
        Some(multiple) if is_whole && multiple.fract() != 0.0 => return f64::INFINITY,
        multiple => multiple.or(is_whole.then_some(1.0)),
    };
    let amount = need.max(model.smallest_batch(t, j));
    step.map_or(amount, |step| (amount / step).ceil() * step)
}

/// Whether less of `measure` could break a rule or a pin, or worsen an objective.
fn is_wanted(model: &Model, measure: Measure) -> bool {
    model.is_rewarded(measure) || model.pin(measure).is_some()
}

fn is_wanted_over(model: &Model, measure: impl Fn(usize) -> Measure) -> bool {
    (0..model.period_count()).any(|t| is_wanted(model, measure(t)))
}

/// By product: whether what is made beyond the need can be left unmade, with no harm from the inputs set free.
fn can_make_less(model: &Model) -> Vec<bool> {
    let (network, count) = (model.network(), model.products().len());
    let periods = || (0..model.period_count()).map(|t| model.period(t));
    let shrinks = |list: &PriceList| {
        list.smallest_order() == 0.0
            && (list.breaks.is_empty() || list.pricing == Some(Pricing::Incremental))
    };
    let can_buy_less = |item: usize| {
        let is_flexible = |&source: &usize| {
            periods().all(|period| shrinks(&period.lists[source]))
                && !is_wanted_over(model, |t| Measure::Ordered(t, source))
                && !is_wanted_over(model, |t| Measure::Cost(t, source))
        };
        let is_chosen = |flow: &Flow| [FlowKind::Arrival, FlowKind::Output].contains(&flow.kind);
        network.flows[item]
            .iter()
            .filter(|flow| flow.fills())
            .all(is_chosen)
            && periods().all(|period| period.items[item].free == 0.0)
            && !is_wanted_over(model, |t| Measure::Stock(t, item))
            && network.sources_of[item].iter().all(is_flexible)
    };
    let is_dropped = |item: usize| periods().all(|period| period.items[item].may_leave_over);
    let mut is_harmless: Vec<bool> = (0..model.item_count())
        .map(|item| is_dropped(item) || can_buy_less(item))
        .collect();
    let caused = flows_by_maker(model);
    let mut can_make_less = vec![false; count];
    for &j in network.users_first.iter().rev() {
        can_make_less[j] = !is_wanted_over(model, |t| Measure::Made(t, j))
            && caused[j]
                .iter()
                .all(|(item, flow)| flow.fills() || is_harmless[*item]);
        let is_whole = |j: usize| model.products()[j].integer;
        let follows_its_users = (!is_whole(j)
            || network.users[j]
                .iter()
                .all(|&(user, amount)| is_whole(user) && amount.fract() == 0.0))
            && periods().all(|period| {
                period.products[j]
                    .batch
                    .min
                    .or(period.products[j].batch.multiple)
                    .is_none()
            })
            && !is_wanted_over(model, |t| Measure::AnyMade(t, j));
        is_harmless[j] &= is_dropped(j)
            || network.is_never_made[j]
            || (can_make_less[j] && follows_its_users && !brings_others(&caused, j));
    }
    can_make_less
}

/// What no valid plan within `budget` goes above.
fn within_limits(model: &Model, budget: Option<f64>) -> Table<f64> {
    let (mut least, mut most) = (Table::new(model, 0.0), Table::new(model, f64::INFINITY));
    for t in 0..model.period_count() {
        let products =
            (0..model.products().len()).flat_map(|j| [Measure::Made(t, j), Measure::Sold(t, j)]);
        let orders = (0..model.sources().len()).map(|source| Measure::Ordered(t, source));
        for measure in products
            .chain(orders)
            .chain((0..model.item_count()).map(|item| Measure::Stock(t, item)))
        {
            let (low, high) = measure.range(model, budget);
            (least[measure], most[measure]) =
                model.pin(measure).map_or((low, high), |pin| (pin, pin));
        }
    }
    let mut limits = at_most_zero(model, budget);
    for _ in 0..PASSES {
        let mut is_settled = true;
        for limit in &limits {
            let lowest = |&(measure, c): &(Measure, f64)| {
                c * if c > 0.0 {
                    least[measure]
                } else {
                    most[measure]
                }
            };
            let size = limit.constant.abs()
                + limit
                    .terms
                    .iter()
                    .map(|term| lowest(term).abs())
                    .sum::<f64>();
            let room =
                BOUND_MARGIN * size - limit.constant - limit.terms.iter().map(lowest).sum::<f64>();
            for &(measure, c) in limit.terms.iter().filter(|&&(_, c)| c > 0.0) {
                let is_whole = matches!(measure, Measure::Made(_, j) | Measure::Sold(_, j) if model.products()[j].integer);
                let bound = least[measure] + room.max(0.0) / c;
                let bound = if is_whole { bound.floor() } else { bound };
                is_settled &= bound >= 0.99 * most[measure];
                most[measure] = most[measure].min(bound);
            }
        }
        if is_settled {
            break;
        } else if model.period_count() > 1 {
            // Stock carries bounds both ways through time.
            limits.reverse();
        }
    }
    most
}

/// Functions of quantities alone that no valid plan takes above zero.
fn at_most_zero(model: &Model, budget: Option<f64>) -> Vec<Linear> {
    let mut limits: Vec<Linear> = budget
        .map(|budget| below(model, &model.spend().plus(-budget)))
        .into_iter()
        .collect();
    for t in 0..model.period_count() {
        for (item, keeping) in model.period(t).items.iter().enumerate() {
            if let Some(&source) = model.network().sources_of[item]
                .first()
                .filter(|&&source| model.follows_use(source))
            {
                let max = model.price_list(t, source).max;
                limits
                    .extend(max.map(|max| model.network().used(t, item).plus(-max - keeping.free)));
            } else if !needs_no_balance(model, t, item) {
                let left = model.left_over(t, item);
                limits.push(left.times(-1.0));
                limits.extend((!keeping.may_leave_over).then_some(left));
            }
        }
    }
    for rule in model.rules() {
        for (sign, bound) in [(1.0, rule.high), (-1.0, rule.low)]
            .into_iter()
            .filter(|(_, bound)| bound.is_finite())
        {
            limits.push(below(model, &rule.left.plus(-bound).times(sign)));
        }
    }
    limits
}

/// A function of quantities alone that is never above `linear`.
fn below(model: &Model, linear: &Linear) -> Linear {
    let part = |&(measure, c): &(Measure, f64)| match measure {
        Measure::Spend(t) => below(model, &model.bill(t).times(c)),
        Measure::AnyMade(..) | Measure::AnyOrdered(..) => Linear::constant(c.min(0.0)),
        Measure::Cost(t, source) => {
            // A valid model rewards a cost only at a flat price, which is then the lowest too.
            let (list, item) = (model.price_list(t, source), model.sources()[source].item);
            let quantity = match model.follows_use(source) {
                true => model
                    .network()
                    .used(t, item)
                    .plus(-model.period(t).items[item].free),
                false => Linear::of([(Measure::Ordered(t, source), 1.0)]),
            };
            quantity
                .times(c * list.lowest_price())
                .plus(c.min(0.0) * list.order_cost.unwrap_or(0.0))
        }
        _ => Linear::of([(measure, c)]),
    };
    let parts: Vec<Linear> = linear.terms.iter().map(part).collect();
    Linear::combine(parts.iter().map(|part| (1.0, part))).plus(linear.constant)
}
