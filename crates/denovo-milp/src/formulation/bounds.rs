//! Upper bounds on what is made and ordered, from limits, rules, the budget and the need.
//!
//! They are derived anew for each query, so that none outlives the budget it came from.

use denovo_model::tolerance::BOUND_MARGIN;
use denovo_model::{
    Decision, Flow, FlowKind, Keeping, Kind, Linear, Measure, Pricing, System, Terms,
};

use super::table::ByMeasure;

/// Bounds only tighten from pass to pass, so stopping early is safe.
const PASSES: usize = 8;

/// Infinity stands where nothing says.
#[derive(Clone)]
pub(super) struct Reach {
    /// Of each decision, stock and set-up.
    pub(super) most: ByMeasure<f64>,
    /// Of each order: the most that can be used of it.
    pub(super) need: ByMeasure<f64>,
}

impl Reach {
    /// Bounds that some best plan keeps, and the tighter ones of plans that make nothing beyond demand.
    pub(super) fn proven_and_useful(system: &System, budget: Option<f64>) -> (Self, Self) {
        let mut proven = Self {
            most: within_limits(system, budget),
            need: ByMeasure::new(system, f64::INFINITY),
        };
        let can_make_less = can_make_less(system);
        proven.cap_by_need(system, |j| can_make_less[j]);
        let mut useful = proven.clone();
        useful.cap_by_need(system, |j| !is_making_wanted(system, j));
        (proven, useful)
    }

    fn cap_by_need(&mut self, system: &System, can_make_less: impl Fn(usize) -> bool) {
        let has_yields = (system.stores().iter()).any(|store| store.yields().next().is_some());
        // The need for what a product yields may shrink after the product's turn.
        for _ in 0..if has_yields { 3 } else { 1 } {
            for j in system.users_first().filter(|&j| j < system.product_count()) {
                if !system.sells_what_it_makes(j) && can_make_less(j) {
                    self.cap_making(system, j);
                }
                self.cap_routes(system, j);
            }
        }
        for item in (0..system.item_count()).filter(|&item| system.stores()[item].is_bought()) {
            self.cap_orders(system, item);
        }
    }

    fn cap_making(&mut self, system: &System, j: usize) {
        let flows = system.activity(Decision::Make(j)).flows.iter();
        let outputs: Vec<_> = (flows.filter(|flow| flow.fills()))
            .map(|flow| (self.needs(system, flow.store), flow))
            .collect();
        let mut enough = vec![0.0; system.periods().len()];
        for t in system.periods() {
            let need = |(needs, flow): &(Vec<f64>, &Flow)| {
                let amount =
                    Some(system.timeline().amount(flow, t)).filter(|&amount| amount > 0.0)?;
                Some(needs[system.timeline().later(t, flow.lag)?] / amount)
            };
            let need = outputs.iter().filter_map(need).fold(0.0, f64::max);
            enough[t] = batch_for(system, t, j, need);
        }
        take_largest_of_shared(system, Decision::Make(j), &mut enough);
        for (t, enough) in enough.into_iter().enumerate() {
            let most = &mut self.most[Measure::Made(t, j)];
            *most = most.min(enough);
        }
    }

    /// No way takes more units than are made, and no lot of whole units is empty.
    fn cap_routes(&mut self, system: &System, j: usize) {
        let is_whole = system.activity(Decision::Make(j)).is_whole;
        for route in system.routes_of(j) {
            for t in system.periods() {
                let made = self.most[Measure::Made(t, j)];
                let enough = match system
                    .lots(t, j)
                    .filter(|(lots, _)| lots.decision == route.decision)
                {
                    Some(_) if system.needs_only_fewest_lots(t, route) => {
                        system.fewest_lots(t, j, made)
                    }
                    Some(_) if !is_whole => f64::INFINITY,
                    _ => made,
                };
                let most = &mut self.most[route.decision.at(t)];
                *most = most.min(enough);
            }
        }
    }

    fn cap_orders(&mut self, system: &System, item: usize) {
        let needs = self.needs(system, item);
        for source in system.stores()[item].sources() {
            let lead_time = system.activity(Decision::Order(source)).lead_time();
            let need = |placed: usize| {
                let (t, ordered) = (
                    system.timeline().later(placed, lead_time)?,
                    Measure::Ordered(placed, source),
                );
                if system.follows_use(source) {
                    return Some(needs[t] - system.keeping(t, item).free);
                }
                (!is_wanted(system, ordered) && !system.is_rewarded(Measure::Cost(placed, source)))
                    .then(|| needs[t])
            };
            let mut needs: Vec<f64> = system
                .periods()
                .map(|t| need(t).unwrap_or(f64::INFINITY))
                .collect();
            take_largest_of_shared(system, Decision::Order(source), &mut needs);
            for (t, need) in needs.into_iter().enumerate() {
                let known = &mut self.need[Measure::Ordered(t, source)];
                *known = if need.is_finite() { need } else { *known };
            }
        }
    }

    /// By period: the most that can be used, then or later, of what comes of an item in that period.
    fn needs(&self, system: &System, item: usize) -> Vec<f64> {
        let (timeline, is_stored) = (system.timeline(), system.is_stored(item));
        let is_owed = system.can(Kind::Owe.of(item));
        let is_wanted_in_store = is_stored && is_wanted_over(system, |t| Measure::Stock(t, item));
        if is_wanted_in_store || is_wanted_over(system, |t| Kind::Discard.at(t, item)) {
            return vec![f64::INFINITY; system.periods().len()];
        }
        let mut needs = vec![0.0; system.periods().len()];
        for t in system.periods().rev() {
            // Waste is no need, and a late delivery counts when it is sold.
            let is_needed = |flow: &&Flow| {
                !flow.fills() && !matches!(flow.kind, FlowKind::Removal | FlowKind::Backlog)
            };
            let drains = system.caused(system.stores()[item].flows.iter().filter(is_needed), t);
            let taken = drains
                .filter(|term| term.1 < 0.0)
                .map(|(measure, amount)| -amount * self.most[measure]);
            let later = timeline
                .later(t, 1)
                .filter(|_| is_stored)
                .map_or(0.0, |next| needs[next]);
            needs[t] = taken.sum::<f64>() + later + system.wanted_stock(t, item);
        }
        for t in system.periods().filter(|_| is_owed) {
            let before = timeline
                .before(t)
                .map(|before| self.most[Kind::Owe.at(before, item)]);
            needs[t] += before.unwrap_or(system.keeping(t, item).owed);
        }
        needs
    }
}

/// What is committed must do for the future that needs most. `needs` is by period.
fn take_largest_of_shared(system: &System, decision: Decision, needs: &mut [f64]) {
    for t in system
        .timeline()
        .path(0)
        .filter(|&t| system.is_committed(t, decision))
    {
        let sharing = system.sharing(t, decision);
        let largest = sharing.clone().map(|t| needs[t]).fold(0.0, f64::max);
        sharing.for_each(|t| needs[t] = largest);
    }
}

/// The smallest amount that can be made, and is at least `need`.
fn batch_for(system: &System, t: usize, j: usize, need: f64) -> f64 {
    let is_whole = system.activity(Decision::Make(j)).is_whole;
    let step = match system.terms(t, Decision::Make(j)).multiple {
        Some(multiple) if is_whole && multiple.fract() != 0.0 => return f64::INFINITY,
        multiple => multiple.or(is_whole.then_some(1.0)),
    };
    let amount = need.max(system.smallest_batch(t, j));
    step.map_or(amount, |step| (amount / step).ceil() * step)
}

/// Whether less of `measure` could break a rule or a pin, or worsen an objective.
fn is_wanted(system: &System, measure: Measure) -> bool {
    system.is_rewarded(measure) || system.pin(measure).is_some()
}

fn is_wanted_over(system: &System, measure: impl Fn(usize) -> Measure) -> bool {
    system.periods().any(|t| is_wanted(system, measure(t)))
}

fn is_making_wanted(system: &System, j: usize) -> bool {
    (system.making_with_routes(j))
        .any(|activity| is_wanted_over(system, |t| activity.decision.at(t)))
}

/// By product: whether what is made beyond the need can be left unmade, with no harm from the inputs set free.
fn can_make_less(system: &System) -> Vec<bool> {
    let is_dropped = |item: usize| {
        system
            .periods()
            .all(|t| system.keeping(t, item).may_leave_over)
            || (system.can(Kind::Discard.of(item))
                && !is_wanted_over(system, |t| Kind::Discard.at(t, item)))
    };
    let mut is_harmless: Vec<bool> = (0..system.item_count())
        .map(|item| is_dropped(item) || can_buy_less(system, item))
        .collect();
    let mut can_make_less = vec![false; system.product_count()];
    for j in system
        .users_first()
        .rev()
        .filter(|&j| j < system.product_count())
    {
        let making = system.activity(Decision::Make(j));
        can_make_less[j] =
            !is_making_wanted(system, j) && system.inputs_of(j).all(|flow| is_harmless[flow.store]);
        is_harmless[j] &= is_dropped(j)
            || system.is_never_made(j)
            || (can_make_less[j]
                && follows_its_users(system, j)
                && making.by_products().next().is_none());
    }
    can_make_less
}

/// Whether all that comes of an item is chosen, and any order of it can be a little smaller at no loss.
fn can_buy_less(system: &System, item: usize) -> bool {
    let shrinks = |list: &Terms| {
        list.smallest_order() == 0.0
            && (list.breaks.is_empty() || list.pricing == Some(Pricing::Incremental))
    };
    let is_flexible = |source: usize| {
        system
            .periods()
            .all(|t| shrinks(system.price_list(t, source)))
            && !is_wanted_over(system, |t| Measure::Ordered(t, source))
            && !is_wanted_over(system, |t| Measure::Cost(t, source))
    };
    let is_unreserved = |keeping: &Keeping| {
        keeping.free == 0.0
            && keeping
                .storage
                .is_none_or(|storage| storage.min.or(storage.safety).or(storage.life).is_none())
    };
    let store = &system.stores()[item];
    store.yields().next().is_none()
        && !system.has_committed_supply(item)
        && system
            .periods()
            .map(|t| system.keeping(t, item))
            .all(is_unreserved)
        && !is_wanted_over(system, |t| Measure::Stock(t, item))
        && store.sources().all(is_flexible)
}

/// Whether a product can be made less by just the amount that a user of it no longer takes.
fn follows_its_users(system: &System, j: usize) -> bool {
    let is_whole = |decision| system.activity(decision).is_whole;
    let takes_whole =
        |flow: &Flow| is_whole(flow.cause) && flow.is_steady() && flow.amount.fract() == 0.0;
    (!is_whole(Decision::Make(j)) || system.stores()[j].uses().all(takes_whole))
        && system
            .periods()
            .all(|t| !system.terms(t, Decision::Make(j)).has_lots())
        && !is_wanted_over(system, |t| Measure::AnyMade(t, j))
}

/// What no valid plan within `budget` goes above.
fn within_limits(system: &System, budget: Option<f64>) -> ByMeasure<f64> {
    let (mut least, mut most) = (
        ByMeasure::new(system, 0.0),
        ByMeasure::new(system, f64::INFINITY),
    );
    for t in system.periods() {
        let amounts = system
            .trade()
            .iter()
            .chain(system.adjustments())
            .map(|activity| activity.decision.at(t));
        for change in system
            .resources()
            .flat_map(|r| Kind::of_resources().map(move |kind| kind.of(r)))
        {
            most[change.at(t)] = 0.0;
        }
        let stocks = (0..system.stores().len()).map(|item| Measure::Stock(t, item));
        let set_ups = (0..system.product_count()).map(|j| Measure::AnyMade(t, j));
        for measure in amounts.chain(stocks).chain(set_ups) {
            let (low, high) = system.range(measure, budget);
            (least[measure], most[measure]) =
                system.pin(measure).map_or((low, high), |pin| (pin, pin));
        }
    }
    let mut limits = at_most_zero(system, budget);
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
                let is_whole = system.is_in_whole_units(measure);
                let bound = least[measure] + room.max(0.0) / c;
                let bound = if is_whole { bound.floor() } else { bound };
                is_settled &= bound >= 0.99 * most[measure];
                most[measure] = most[measure].min(bound);
            }
        }
        for decision in system.committed().map(|activity| activity.decision) {
            for sharing in system
                .timeline()
                .path(0)
                .map(|t| system.sharing(t, decision))
            {
                let least = sharing
                    .clone()
                    .map(|t| most[decision.at(t)])
                    .fold(f64::INFINITY, f64::min);
                sharing.for_each(|t| most[decision.at(t)] = least);
            }
        }
        if is_settled {
            break;
        } else if system.periods().len() > 1 {
            // Stock carries bounds both ways through time.
            limits.reverse();
        }
    }
    most
}

/// Functions of quantities alone that no valid plan takes above zero.
fn at_most_zero(system: &System, budget: Option<f64>) -> Vec<Linear> {
    let mut limits = Vec::new();
    for (budget, (_, bill)) in budget.into_iter().cycle().zip(system.bills()) {
        let mut spend = below(system, &bill.plus(-budget));
        // Buying and selling resources may go on without end, but cannot bring in more than this.
        let is_change =
            |measure| matches!(measure, Measure::Adjusted(kind, ..) if kind.is_of_resources());
        if spend
            .terms
            .iter()
            .any(|&(measure, cost)| is_change(measure) && cost < 0.0)
        {
            spend.terms.retain(|&(measure, _)| !is_change(measure));
            spend.constant -= system.most_from_sales();
        }
        limits.push(spend);
    }
    for condition in system.conditions() {
        limits.push(condition.excess());
        limits.extend(condition.is_exact().then(|| condition.excess().times(-1.0)));
    }
    for t in system.periods() {
        for (item, store) in system.stores().iter().enumerate() {
            let keeping = system.keeping(t, item);
            if let Some(source) = store.bought_as_used() {
                let max = system.price_list(t, source).max;
                limits.extend(max.map(|max| system.used(t, item).plus(-max - keeping.free)));
            } else if !system.needs_no_balance(t, item) {
                let left = system.left_over(t, item);
                limits.push(left.times(-1.0));
                limits.extend((!keeping.may_leave_over).then_some(left));
            }
        }
    }
    let of_rules = system.rules().iter().flat_map(|rule| rule.excesses());
    limits.extend(of_rules.map(|excess| below(system, &excess)));
    limits
}

/// A function of quantities alone that is never above `linear`.
fn below(system: &System, linear: &Linear) -> Linear {
    let part = |&(measure, c): &(Measure, f64)| match measure {
        Measure::Spend(t) => below(system, &system.bill(t).times(c)),
        Measure::AnyMade(..) | Measure::AnyOrdered(..) => Linear::constant(c.min(0.0)),
        Measure::Cost(t, source) => {
            // A valid model rewards a cost only at a flat price, which is then the lowest too.
            let (list, item) = (system.price_list(t, source), system.store_of(source));
            let quantity = match system.follows_use(source) {
                true => system.used(t, item).plus(-system.keeping(t, item).free),
                false => Linear::of([(Measure::Ordered(t, source), 1.0)]),
            };
            quantity
                .times(c * list.lowest_price())
                .plus(c.min(0.0) * list.fixed_cost.unwrap_or(0.0))
        }
        _ => Linear::of([(measure, c)]),
    };
    let parts: Vec<Linear> = linear.terms.iter().map(part).collect();
    Linear::combine(parts.iter().map(|part| (1.0, part))).plus(linear.constant)
}
